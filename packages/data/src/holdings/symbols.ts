/** Brokers and vendors write BRK.B, BRK-B, BRK/B or BRK B, and a spreadsheet turns 0700 into 700. */
const plain = (symbol: string): string =>
  symbol
    .normalize("NFKC")
    .toLowerCase()
    .replace(/[ ./-]+/g, ".")
    .replace(/^0+(?=\d)|\.$/g, "");

/** Finds the asset that a broker's symbol stands for, if exactly one does. */
export function symbolMatcher(assets: readonly string[]): (symbol: string) => string | undefined {
  const exact = new Set(assets);
  const loose = new Map<string, string | undefined>();
  for (const asset of exact) loose.set(plain(asset), loose.has(plain(asset)) ? undefined : asset);
  return (symbol) => (exact.has(symbol) ? symbol : loose.get(plain(symbol)));
}
