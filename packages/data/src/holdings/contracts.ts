// What the exchanges specify for their best-known contracts, for statements that give only a symbol.

const SP500 = ["SPX", "^SPX", "^GSPC", "GSPC", "SP500", "S&P 500"];
const NASDAQ_100 = ["NDX", "^NDX", "NASDAQ100"];
const RUSSELL = ["RUT", "^RUT"];
const DOW = ["DJI", "^DJI", "DJIA"];

/** Options on an index are European. By root: the names that data may have for the index. */
const INDICES: Readonly<Record<string, readonly string[]>> = {
  SPX: SP500,
  SPXW: SP500,
  NDX: NASDAQ_100,
  NDXP: NASDAQ_100,
  RUT: RUSSELL,
  RUTW: RUSSELL,
  XSP: [],
};

/** By root: the gain for a point, and the index that it settles to. */
const FUTURES: Readonly<Record<string, readonly [number, (readonly string[])?]>> = {
  ...{
    ES: [50, SP500],
    MES: [5, SP500],
    NQ: [20, NASDAQ_100],
    MNQ: [2, NASDAQ_100],
    RTY: [50, RUSSELL],
    M2K: [5, RUSSELL],
  },
  ...{
    YM: [5, DOW],
    MYM: [0.5, DOW],
    CL: [1000],
    MCL: [100],
    NG: [10_000],
    GC: [100],
    MGC: [10],
    SI: [5000],
    HG: [25_000],
  },
  ...{ ZT: [2000], ZF: [1000], ZN: [1000], ZB: [1000] },
};

/** The root of /ESH26, ESH6, ES=F or "ES 20MAR26", if it is a known future's. */
export function futureRoot(symbol: string): string | undefined {
  const [, root = ""] =
    /^\/?([A-Z\d]{2,3}?)(?:[FGHJKMNQUVXZ]\d\d?(?:[:.]\w+)?|=F| .*)?$/.exec(symbol.toUpperCase()) ?? [];
  return Object.hasOwn(FUTURES, root) ? root : undefined;
}

export const pointValue = (symbol: string): number | undefined => FUTURES[futureRoot(symbol) ?? ""]?.[0];
export const isIndex = (symbol: string): boolean => Object.hasOwn(INDICES, symbol.replace(/^[$^.]/, "").toUpperCase());

/** The names under which data may have a contract's underlying, the nearest first. CL is a share too, so only a future has its root. */
export function underlyingNames(symbol: string, isFuture: boolean): string[] {
  const root = isFuture ? futureRoot(symbol) : undefined;
  if (root)
    return [
      ...(symbol.toUpperCase() === root ? [] : [symbol]),
      `${root}=F`,
      `${root}.F`,
      ...(FUTURES[root][1] ?? []),
      ...(FUTURES[root][1] ? [root] : []),
    ];
  return [symbol, ...(isIndex(symbol) ? INDICES[symbol.replace(/^[$^.]/, "").toUpperCase()] : [])];
}
