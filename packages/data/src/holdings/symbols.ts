/** Brokers and vendors write BRK.B, BRK-B, BRK/B or BRK B, and a spreadsheet turns 0700 into 700. */
const plain = (symbol: string): string =>
  symbol
    .normalize("NFKC")
    .toLowerCase()
    .replace(/[ ./-]+/g, ".")
    .replace(/^0+(?=\d)|\.$/g, "");

/** The exchange that a vendor or a broker adds to a ticker: VOD.L, AAPL:xnas, NASDAQ:AAPL, AAPL_US_EQ, AAPL US Equity. */
const EXCHANGE =
  /\.(US|UK|L|DE|PA|AS|BR|MI|MC|SW|VI|ST|OL|CO|HE|TO|AX|NZ|HK|SS|SZ|KS|SI|NS|BO|SA|MX|JO|O|OQ|N)$|(?<=^\d{4})\.T$|:x[a-z]{3}$|:arcx$|^(NASDAQ|NYSE(ARCA)?|AMEX|BATS|LSE|LON|XETRA?|TSX|ASX|NSE|BSE):|(_US)?_EQ$|-EQ$| [A-Z]{2} Equity$/i;

/** The words of a name that a file gave, such as HistoricalData_AAPL or aapl_us_d. A ticker such as BRK-B has none. */
function wordsOf(asset: string): string[] {
  if (/^[\p{Lu}\d^=]+([./-][\p{Lu}\d]+)?$/u.test(asset)) return [];
  const words = asset
    .replace(/_[a-z]{2}_[dwmqy]$|_[dwmqy]$/, "")
    .split(/[\s_,()/\\]+/)
    .flatMap((word) => (/^[a-z\d]{1,5}[.-][a-z]{1,2}$/i.test(word) ? word : word.split(/[.-]/)));
  // In "Class A shares" and "a_file", the letter is no ticker.
  return words.filter(
    (word, k) =>
      word.length > 1 || words.length === 1 || (/[A-Z]/.test(word) && !/^(class|series)$/i.test(words[k - 1] ?? "")),
  );
}

export interface SymbolMatcher {
  /** The asset that is spelled like this, if exactly one is. */
  (symbol: string): string | undefined;
  /** Failing that, the one asset whose name holds the ticker as a word, or differs only by an exchange. */
  loosely(symbol: string): string | undefined;
}

/** Finds the asset that a broker's symbol stands for. */
export function symbolMatcher(assets: readonly string[]): SymbolMatcher {
  const exact = new Set(assets);
  const index = (keysOf: (asset: string) => readonly string[]): Map<string, string | undefined> => {
    const found = new Map<string, string | undefined>();
    for (const asset of exact)
      for (const key of new Set(keysOf(asset).map(plain))) found.set(key, found.has(key) ? undefined : asset);
    return found;
  };
  const spelt = index((asset) => [asset]);
  let within: Map<string, string | undefined> | undefined;
  const match = (symbol: string): string | undefined => (exact.has(symbol) ? symbol : spelt.get(plain(symbol)));
  const loosely = (symbol: string): string | undefined => {
    within ??= index((asset) => [asset, ...wordsOf(asset)].flatMap((word) => [word, word.replace(EXCHANGE, "")]));
    const ticker = symbol.replace(EXCHANGE, "");
    const found = match(symbol) ?? within.get(plain(symbol)) ?? match(ticker) ?? within.get(plain(ticker));
    // SAP.DE and SAP.L are two listings.
    const isOtherListing =
      ticker !== symbol &&
      /\./.test(symbol) &&
      found !== undefined &&
      !match(symbol) &&
      /\.\w+$/.test(found) &&
      EXCHANGE.test(found);
    return isOtherListing ? undefined : found;
  };
  return Object.assign(match, { loosely });
}
