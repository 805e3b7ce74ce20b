/** What a column of an open-high-low-close table can hold, from the most to the least wanted. */
const FIELDS = {
  adjusted:
    /^(adj(usted)?(close|closing|price|last|prc)(price)?|adjusted|closeadj(usted)?|totalreturnindex|totreturnindex.*)$/,
  close:
    /^(close(last|price)?|closing(price)?|pxlast|lastprice|settle(ment)?(price)?|schluss(kurs)?|zamkniecie|cloture|dernier|cierre|ultimo|chiusura|fechamento|slot(koers)?|zuletzt|終値|收盘价?|종가|закрытие)$/,
  price:
    /^(last|prices?|(mth|dly)?prc|prcc[dm]|nav|(obs)?value|level|index|kurs|cours|prix|precio|preco|prezzo|koers)$/,
  return: /^((daily|weekly|monthly|simple|total|log|mth|dly)?ret(urn)?s?(pct)?|trt1m|rendite|rendement)$/,
  volume: /^((px|adj|total)?volumen?|wolumen|stuecke|stucke|umsatz|turnover|openint(erest)?|出来高|成交量|거래량)$/,
  dividend: /^((cash|ex)?dividend(s|en?|os?|amount|pershare)?|div(amt|cash))$/,
  delisting: /^(dlret|delret|delist(ing)?ret(urn)?)$/,
  other:
    /^((px|adj)?(open|high|low|mid|bid|ask)(price)?|vol|vwap|change|chg|(mth|dly|dl)?retx|shrout|bidlo|askhi|(stock)?splits?|capitalgains|erster|eroffnung|hoch|tief|otwarcie|najwyzszy|najnizszy|ouverture|plushaut|plusbas|apertura|abertura|ma[xs]+im[oa]|minim[oa]|始値|高値|安値|开盘价?|最高价?|最低价?|시가|고가|저가)$/,
};

/** One test for the thousands of names that are tickers. */
const ANY_FIELD = /* @__PURE__ */ new RegExp(
  Object.values(FIELDS)
    .map(({ source }) => source)
    .join("|"),
);

export type Field = keyof typeof FIELDS;
export const VALUE_FIELDS: readonly Field[] = ["adjusted", "close", "price", "return"];

/** A column's name without case, accents, punctuation, numbering or a unit in brackets. */
export function normalName(name: string): string {
  if (/^[a-z\d]*$/i.test(name)) return name.toLowerCase();
  const bare = name.replace(/(?<=\S)\s*[([][^)\]]*[)\]]$/, "").replace(/^\d\. /, "");
  return bare
    .normalize("NFD")
    .replace(/[^\p{L}\p{N}]/gu, "")
    .normalize("NFC")
    .toLowerCase();
}

export function fieldOf(name: string): Field | undefined {
  const normal = normalName(name);
  if (!ANY_FIELD.test(normal)) return undefined;
  return (Object.keys(FIELDS) as Field[]).find((field) => FIELDS[field].test(normal));
}

/** Whether a column has returns with dividends, which a raw price beside it lacks. */
export function namesTotalReturns(name: string): boolean {
  return /^((mth|dly)ret|totalreturns?(pct)?|trt1m)$/.test(normalName(name));
}

/** In CRSP's current format (CIZ) a period's return has the delisting in it. In the legacy one, RET has not. */
export function includesDelisting(name: string): boolean {
  return /^(mth|dly)retx?$/.test(normalName(name));
}

/** Whether a column's name is one that only CRSP's tables have. */
export function isCrspName(name: string): boolean {
  return /^(permno|(mth|dly)?prc|(mth|dly)?retx|dlret|delret)$/.test(normalName(name));
}

export function namesCurrency(name: string): boolean {
  return /^((price|quote|trading|local|iso)?currency(code)?|ccy|crncy|curcd[dm]?|wahrung|waehrung|devise|moneda|divisa|valuta)$/.test(
    normalName(name),
  );
}

export function namesDates(name: string): boolean {
  return /^((observation|trade|trading|price|asof|nav|cal|open|gmt|local)?(date|day|time)s?|datetime|timestamp|unix(time(stamp)?)?|datum|data|fecha|dato|datadate|(mth|dly)?caldt|(year)?month|week|year|(time)?period|yyyymm(dd)?|日付|日期|날짜|дата)$/.test(
    normalName(name),
  );
}

/** How surely a column holds tickers: 2 for a code, 1 for a name, 0 for neither. */
export function tickerRank(name: string): number {
  const normal = normalName(name);
  if (/^(tickers?|tic|symbols?|asset|ric|permno|isin|cusip|sedol|secid|security|instrument|stock)$/.test(normal))
    return 2;
  return Number(/^(name|company|fund|code|id|uniqueid|series|(series)?key|variable)$/.test(normal));
}

/** The ticker and the field in a name like AAPL.Close, Adj Close_AAPL or ('Close', 'AAPL'). */
export function splitName(name: string): { asset: string; field: string } | undefined {
  const bare = name.replace(/^\('(.*)', '(.*)'\)$/, "$1_$2");
  const cuts = [...bare.matchAll(/[ ._:|-]+/g)].map((cut) => [
    bare.slice(0, cut.index),
    bare.slice(cut.index + cut[0].length),
  ]);
  const fieldLast = cuts.find(([, field]) => fieldOf(field));
  if (fieldLast) return { asset: fieldLast[0], field: fieldLast[1] };
  const fieldFirst = cuts.findLast(([field]) => fieldOf(field));
  return fieldFirst && { asset: fieldFirst[1], field: fieldFirst[0] };
}
