// Today's market, as the instruments of one book see it.
import {
  type Factor,
  InputError,
  type Market,
  type Note,
  type Tenor,
  dayOf,
  lazy,
  suggest,
} from "@tailfolio/core-plugin";
import { type LoadedReturns, type SymbolMatcher, currencyOf, underlyingNames } from "@tailfolio/data";
import { type Factors, rateReturn } from "./factors.js";
import { type LevelData, Series, curveOf, levelsIn } from "./series.js";

export interface MarketRequest {
  readonly curve?: LevelData | readonly LevelData[];
  readonly impliedVolatility?: Readonly<Record<string, LevelData>>;
  /** Continuously compounded, for want of a curve. */
  readonly rate?: number;
  readonly window?: number;
}

const tenorName = (years: number): string => (years < 1 ? `${Number((12 * years).toFixed(1))}m` : `${years}y`);
const isCurves = (curve: NonNullable<MarketRequest["curve"]>): curve is readonly LevelData[] =>
  Array.isArray(curve) && curve.every((each) => typeof each === "object" && "dates" in each && "columns" in each);

/** The asset that an instrument is on, also where the data has it under another usual name, as SP500 for SPX. */
export function assetUnder(name: string, isFuture: boolean, match: SymbolMatcher): string | undefined {
  return underlyingNames(name, isFuture)
    .map(match.loosely)
    .find((asset) => asset !== undefined);
}

export class Markets {
  readonly #indices = new Map<string, Factor | undefined>();
  /** The underlyings whose implied volatility stands still. */
  readonly still = new Set<string>();
  readonly curve: () => readonly Tenor[];

  constructor(
    private readonly request: MarketRequest,
    private readonly table: LoadedReturns,
    private readonly factors: Factors,
    private readonly match: SymbolMatcher,
    private readonly note: Note,
  ) {
    const { curve, window } = request;
    this.curve = lazy(() => {
      if (curve === undefined) return [];
      const files = (isCurves(curve) ? curve : [curve]).map((each) => levelsIn(each, "curve", note));
      return curveOf(files, table.returns, window, note).map(({ years, level, changes }) => {
        const name = factors.add(tenorName(years), "rate", level, ({ returns }) => changes(returns).map(rateReturn));
        return { name, years, level };
      });
    });
    const { assets } = table.returns;
    for (const [given, data] of Object.entries(request.impliedVolatility ?? {})) {
      const asset = this.#underlying(given);
      if (asset === undefined)
        throw new InputError(
          `An implied volatility is given for ${given}, which is not in the data. ${suggest(given, assets)}`,
          { code: "unknown-asset", options: ["impliedVolatility"] },
        );
      this.#indices.set(asset, this.#index(asset, data));
    }
  }

  #underlying(name: string): string | undefined {
    return (
      this.match(name) ?? assetUnder(name, false, this.match) ?? (currencyOf(name) && this.factors.exchangeRate(name))
    );
  }

  #index(asset: string, data: LevelData): Factor {
    const about = { code: "bad-curve", options: ["impliedVolatility"] };
    const { dates, columns } = levelsIn(data, "impliedVolatility", this.note);
    const headings = Object.keys(columns);
    const heading = headings.length === 1 ? headings[0] : headings.find((each) => this.match(each) === asset);
    if (heading === undefined)
      throw new InputError(
        `The implied volatility of ${asset} has ${headings.length} series. Give one, or head it ${asset}.`,
        about,
      );
    if (columns[heading].some((value) => value !== null && !(value > 0)))
      throw new InputError(
        `The implied volatility of ${asset} has a value of zero or below. Give its levels, not its changes.`,
        about,
      );
    const series = new Series(dates, columns[heading]);
    const { returns } = this.table;
    const level = series.on(returns)[returns.dates.length];
    if (!(level > 0))
      throw new InputError(
        `The implied volatility of ${asset} ${series.extent}, and has no value on or shortly before ${returns.dates.at(-1)}. Give a fuller file.`,
        about,
      );
    const name = this.factors.add(`${asset} volatility`, "volatility", level, (table) => {
      const levels = series.on(table.returns);
      return levels.subarray(1).map((each, t) => each / levels[t] - 1);
    });
    return { name, level };
  }

  indexOf(underlying: string): Factor | undefined {
    return this.#indices.get(this.#underlying(underlying) ?? underlying);
  }

  /** @param worth Of one unit of the instrument's own currency, in money, once it is known which asset it is on. */
  of(worth: (asset: string) => number, note: Note): Market {
    const { table, factors, request } = this;
    const curve = this.curve();
    return {
      asOf: dayOf(table.returns.dates[table.returns.dates.length - 1]),
      curve,
      note,
      price: (wanted) => {
        const name = this.#underlying(wanted);
        const level = factors.levels.get(name as string);
        if (name !== undefined && level) return { name, level: level / worth(name) };
        const [hint] = /Did you mean[^?]*\?/.exec(suggest(wanted, table.returns.assets)) ?? [];
        const lack =
          name === undefined ? `is not in the data${hint ? ` (${hint.replace("D", "d")})` : ""}` : "has no price";
        throw new InputError(`is on ${wanted}, which ${lack}`, { options: name === undefined ? [] : ["prices"] });
      },
      volatilityIndex: (underlying) => {
        const index = this.indexOf(underlying);
        if (!index) this.still.add(this.#underlying(underlying) ?? underlying);
        return index;
      },
      rate: (years) => (curve.length === 0 ? (request.rate ?? 0) : rateOn(curve, years)),
    };
  }
}

/** The par yield as a continuous rate. Within two years that is the zero rate to a basis point or two. */
function rateOn(curve: readonly Tenor[], years: number): number {
  const above = curve.find((tenor) => tenor.years >= years) ?? curve[curve.length - 1];
  const below = curve.findLast((tenor) => tenor.years < years) ?? above;
  const par =
    below === above
      ? above.level
      : below.level + ((above.level - below.level) * (years - below.years)) / (above.years - below.years);
  const period = Math.min(Math.max(years, 1 / 365), 0.5);
  return Math.log1p(par * period) / period;
}
