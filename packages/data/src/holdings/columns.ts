import { namesCurrency, normalName } from "../table/vocabulary.js";

/** The columns of a broker's table. */
export interface Columns {
  /** Those that name a holding, with the surest first. */
  readonly names: readonly number[];
  readonly quantity: number;
  readonly value?: number;
  readonly price?: number;
  readonly side?: number;
  readonly currency?: number;
  /** What kind of holding, or of row, it is. */
  readonly kinds: readonly number[];
}

const NAMES = [
  /^(stock|security|instrument|trading|local)?(symbol|ticker)s?(symbol|code|cusip|isin)?$|^(epic|tidm|ric|code|kurzel|simbolo|symbole|銘柄コード|代码)$/,
  /^(asset|instrument|financialinstrument|security|securityid|stock|holding|investment|product|produkt|fund|isin|cusip|sedol|wkn)s?$/,
  /^((security|investment|company|instrument|fund|stock|asset|holding)?(name|description)|company|bezeichnung|wertpapier|libelle|titre|nombre)$/,
];
const QUANTITIES = [
  /^(net|total|current|open)?(quantity|qty|shares|units)(held|owned|quantity)?$|^(no|num|number)(of)?(shares|units)$|^sharecount$/,
  /^(stuck(zahl)?|stuecke?|stucke|stucknominale?|anzahl|menge|bestand|quantite|cantidad|quantita|quantidade|aantal|antal|ilosc|数量|保有数量)$/,
  /^(positions?|pos|holdings?|nominal|size|balance)$/,
];
const VALUES = [
  /^(market|mkt|current|total|position)?val(ue)?(usd|eur|gbp|chf)?$|^(kurswert|marktwert|wert|valeur|valorisation|valor|waarde)$/,
  /^(amount|balance|betrag)$/,
];
const PRICE = /^((last|share|current|market|mark|close|closing|unit)?price|last|close|kurs|cours|koers)$/;
const SIDE = /^(side|longshort|ls|direction|positiontype)$/;
const KIND =
  /^((security|asset|holding|instrument|product|investment)?(type|class|category)|datadiscriminator|levelofdetail)$/;
/** A table of trades has symbols and quantities too. */
const TRADES = /^(transactiontype|action|buysell|settle(ment)?date|tradedate|proceeds|commissions?(andfees|fees)?)$/;

/** The columns, if these cells are the header of a table of holdings; "trades" if they head one of transactions. */
export function columnsOf(cells: readonly string[]): Columns | "trades" | undefined {
  const normal = cells.map(normalName);
  const all = (pattern: RegExp): number[] => normal.flatMap((name, j) => (pattern.test(name) ? [j] : []));
  const [quantity] = QUANTITIES.flatMap(all).filter(
    (j, _, found) => found.length > 1 || !NAMES[1].test(normal[j]) || all(NAMES[0]).length > 0,
  );
  const names = NAMES.flatMap(all).filter((j) => j !== quantity);
  if (quantity === undefined || names.length === 0) return undefined;
  const value = VALUES.flatMap(all).find((j) => j !== quantity);
  // A table of lots has the date of each purchase, but also what it is worth now.
  if (all(TRADES).length > (all(VALUES[0]).length > 0 ? 1 : 0)) return "trades";
  const currency = cells.findIndex(namesCurrency);
  return {
    names,
    quantity,
    value,
    price: all(PRICE)[0],
    side: all(SIDE)[0],
    currency: currency < 0 ? undefined : currency,
    kinds: all(KIND),
  };
}
