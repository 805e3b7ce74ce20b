import { InputError, suggest } from "@tailfolio/core-plugin";
import { namesCurrency, namesDates, normalName } from "../table/vocabulary.js";
import { unitWithin } from "./words.js";

/** The headings that each column goes by, the surest first, without case, accents, punctuation or currency. */
const HEADINGS = {
  symbol: [
    /^(stock|security|instrument|trading|local|equity)?(symbol|symbool|symbole|simbolo|ticker)s?(symbol|code|cusip|isin)?$|^(epic|tidm|ric|kurzel|kortnamn|slice|scrip|(stock|security|asx)code|銘柄コード|(证券|股票)?代码|종목코드)$/,
    /^(code|codigo)$/,
    /^(asset|instrument|financialinstrument|security|securityid|stock|holding|investment|product[oe]?|produ[ki]t|prodotto|produto|fund|(code)?isin(code)?|cusip|sedol|wkn|valor(en)?n(umme)?r|isinwkn|wknisin)s?$/,
    /^((security|investment|company|instrument|fund|stock|asset|holding|product|scheme)?(name|description)|company|(wertpapier)?(bezeichnung|name)|beschreibung|wertpapier|libelle|titre|titel|nom|nombre|nome|titolo|naam|namn|navn|nazwa|ativo|銘柄名?|(证券|股票)?名称|종목명)$/,
  ],
  quantity: [
    /^(net|total|current|open|owned|position|holding|share|unit)?(quantity|qty|shares|units)(held|owned|quantity|total|nominal|face|par)?$|^(no|nr|num|number)(of)?(shares|units|contracts)$|^(share|unit)(count|balance)$/,
    /^(stu?e?cke?(zahl)?|stk|stu?e?cke?nom(inale?)?|stknom(inale?)?|stucknennwert|nominal(e)?stuck|anzahl(nominale?)?|anteile|menge|bestand|quantite|qte|nombredeparts|cantidad|titulos|participaciones|quantita|qta|quantidade|qtde?|aantal|antall?|volym|beholdning|maara|ilosc|liczba|pocet|mnozstvi|adet|количество|(保有|持仓|证券)?(数量|株数)|股票余额|持股|(보유)?수량)$/,
    /^(available|avail|free|settled|sellable)(quantity|qty|shares|units)$|^(quantity|qty|shares|units)(available|avail|free|settled)$/,
    /^(positions?|pos|holdings?|nominale?|nennwert|size|balance|contracts|(face|par)(value|amount)?)$/,
    /^(amount|volume|number|nombre)$/,
  ],
  price: [
    /^(last|current|latest|market|mkt|mark|close|closing|local|lasttraded?|(previous|prev)clos(e|ing))(share|unit|market)?price$|^(last|mark|ltp|cmp|nav|akt(ueller)?kurs|letzterkurs|schlu(ss|ß)(kurs)?|dernier(cours)?|coursactuel|ultimo(precio|prezzo)?|precioactual|p(rez)?zodimercato|slot(koers)?|senast(ekurs)?|sistekurs|現在値|(现|最新|市)价|현재가)$/,
    /^((share|unit)?price(pershare|share|perunit)?|close|closing|quote|bid(price)?|(bewertungs)?kurs|preis|cours|cloture|clotures|prix|koers|precio|cierre|cotizacion|prezzo|chiusura|preco|cotacao|cena|цена)$/,
  ],
  value: [
    /^(local(market)?value|(market)?valuelocal|lokalewaarde|valorlocal|valeurlocale|valorelocale)$/,
    /^(market|mkt|mark|current|cur|curr|present|closing|position|holding|latest)(market)?val(ue)?$|^(valuation|netliq|kurswert|marktwert|akt(ueller)?wert|depotwert|valorisation|valeur(actuelle|demarche)|valor(demercado|actual|atual)|valoredimercato|controvalore|marknadsvarde|markeds(verdi|værdi)|(時価)?評価額|(最新)?市值|평가금액)$/,
    /^((total)?val(ue)?|wert|gesamtwert|valeur|valore?|waarde|varde|verdi|værdi|wartosc|стоимость)$/,
    /^(amount|balance|betrag|montant|importe|equity)$/,
  ],
  currency: [
    /^(instrument|market|marketprice|security|position|local|trade)(currency|ccy)$|^(currencyprimary|cur|curr|whg|moeda|munt|waluta|通貨|币种)$/,
  ],
  valueCurrency: [/^((market)?value|valuation)(currency|ccy)$|^currency(market)?value$/],
  type: [
    /^(security|sec|asset|holding|instrument|product|investment)(type|class|category|kind)$|^(vermogenswertkategorie|wertpapier(art|typ)|anlage(art|klasse)|gattung|categoriedactifs?)$/,
    /^(type|class|category|kind|typ|art|kategorie|categorie|categoria|tipo|soort|strumento)$/,
  ],
  account: [
    /^account(name|nickname)$/,
    /^((client)?account(number|no|id|namenumber)?|acct|portfolio|depot(nummer)?|konto(nummer)?|compte|cuenta|conto|rekening|口座)$/,
  ],
  side: [/^(side|longshort|ls|(position)?direction|positiontype)$/],
  multiplier: [/^(mult|multipl|multiplier|multiplikator|contract(size|multiplier)|pointvalue|lotsize)$/],
  underlying: [/^(underlying(symbol|ticker)?|basiswert)$/],
  right: [/^(putcall|callput|right|optiontype|pc|cp)$/],
  strike: [/^(strike(price)?|exerciseprice|basispreis)$/],
  expiry: [/^(expiry|expiration|exp|expires)(date)?$|^(verfall(stag)?|lasttradingday)$/],
  exercise: [/^(exercise(style|type)?|optionstyle)$/],
  coupon: [/^(coupon(rate)?|cpn|kupon|zinssatz)$/],
  maturity: [/^(maturity(date)?|matures|falligkeit|echeance)$/],
  frequency: [/^((coupon|payment)frequency|frequency|freq)$/],
} as const;

export type ColumnRole = keyof typeof HEADINGS;
export const COLUMN_ROLES = Object.keys(HEADINGS) as readonly ColumnRole[];

/** For each role, the heading or the number from 1 of its column, or "none". */
export type NamedColumns = { readonly [Role in ColumnRole]?: string | number };

/** The columns of a broker's table: for each role those that may have it, the surest first. */
export type Columns = { readonly [Role in ColumnRole]: readonly number[] } & {
  readonly headings: readonly string[];
  /** Shares that the quantity may leave out: pledged, lent or not yet settled. */
  readonly further: readonly number[];
  /** The quantity is only of the shares that are free to sell. */
  readonly isPartial: boolean;
  /** Says whether a row is a position or one of its lots. */
  readonly detail: readonly number[];
  readonly dates: readonly number[];
  /** The date of the statement, where each row has one. */
  readonly asOf: readonly number[];
  /** How many headings only a table of trades has. */
  readonly signsOfTrades: number;
  /** It has today's price or an unrealised gain, as no table of trades does. */
  readonly isCurrent: boolean;
  readonly hasMarketValue: boolean;
};

const FURTHER =
  /pledge|unsettled|discrepant|collateral|onloan|loaned|^(shares|quantity|qty)?(lent|blocked|locked|frozen|pending|gesperrt)|^(quantity|qty)?t[12](quantity|qty|holdings?)?$/;
const NO_COUNT = /value|amount|price|cash|date|percent|pct|haircut/;
const TRADES =
  /^(transaction(type|date|code|id)|transcode|action|activity(type|date)?|buysell|bs|tradetype|proceeds|(order|trade|exec)id|ordernumber|transaktion(styp)?|geschaftsart)$/;
const OF_A_PURCHASE = /^(settle(ment)?date|commissions?(andfees|fees)?|commfee|fees)$/;
const UNREALISED = /unreali[sz]|^(current|last|market|mark)price$|^ltp$/;

/** A heading without the currency that it ends with, as in "Value in EUR" and "Last $". */
function bare(written: string): string {
  const heading = written.normalize("NFKC");
  const last = /[\s_]+(?:(?:in|en|em|i|w)\s+)?(\S{1,5})$/.exec(heading);
  const name = last && !last[1].endsWith(")") && unitWithin(last[1]) ? heading.slice(0, last.index) : heading;
  return /%|percent/i.test(heading) && !/coupon|kupon|price|kurs/i.test(heading) ? "%" : normalName(name);
}

export function checkNamedColumns(named: NamedColumns): void {
  const unknown = Object.keys(named).find((role) => !Object.hasOwn(HEADINGS, role));
  if (unknown === undefined) return;
  throw new InputError(`Holdings have no column for "${unknown}". ${suggest(unknown, COLUMN_ROLES)}`, {
    options: ["holdingsColumns"],
  });
}

/** The column that the user named: none if the row has no such heading. */
export function columnNamed(cells: readonly string[], name: string | number): number[] {
  const text = String(name).trim().toLowerCase();
  const exact = cells.findIndex((cell) => cell.toLowerCase() === text);
  const found =
    exact >= 0 || /^\d+$/.test(text)
      ? exact
      : cells.findIndex((cell) => cell !== "" && normalName(cell) === normalName(text));
  if (found >= 0) return [found];
  return /^[1-9]\d*$/.test(text) && +text <= cells.length ? [+text - 1] : [];
}

/** The columns, if these cells are the header of a table of symbols and quantities. */
export function columnsOf(cells: readonly string[], named: NamedColumns = {}): Columns | undefined {
  const normal = cells.map(bare);
  const all = (test: RegExp): number[] => normal.flatMap((name, j) => (test.test(name) ? [j] : []));
  const given = (role: ColumnRole): number[] => (named[role] === undefined ? [] : columnNamed(cells, named[role]));
  const taken = COLUMN_ROLES.flatMap(given);
  const find = (role: ColumnRole, patterns: readonly RegExp[] = HEADINGS[role]): number[] =>
    given(role).length > 0 || named[role] === "none"
      ? given(role)
      : patterns.flatMap(all).filter((j) => !taken.includes(j));

  // "Code" is a remark where there is a symbol too.
  const symbols = find("symbol", all(HEADINGS.symbol[0]).length > 0 ? HEADINGS.symbol.toSpliced(1, 1) : undefined);
  const [price, values] = [find("price"), find("value")];
  // "Amount" may be money, so it is a quantity only where a price and a value can check it.
  const isCheckable = (j: number): boolean => price.length > 0 && values.some((other) => other !== j);
  const quantity = find("quantity").find(
    (j) =>
      taken.includes(j) ||
      (symbols.some((other) => other !== j) && (!HEADINGS.quantity[4].test(normal[j]) || isCheckable(j))),
  );
  if (quantity === undefined || symbols.length === 0) return undefined;
  const others = (columns: readonly number[]): number[] => columns.filter((j) => j !== quantity);
  const roles = Object.fromEntries(COLUMN_ROLES.map((role) => [role, others(find(role))])) as Record<
    ColumnRole,
    number[]
  >;
  const plainCurrency = named.currency === undefined ? cells.flatMap((cell, j) => (namesCurrency(cell) ? j : [])) : [];
  return {
    ...roles,
    symbol: others(symbols),
    quantity: [quantity],
    currency: [...roles.currency, ...plainCurrency],
    headings: cells,
    further: taken.includes(quantity) ? [] : others(all(FURTHER)).filter((j) => !NO_COUNT.test(normal[j])),
    isPartial: HEADINGS.quantity[2].test(normal[quantity]),
    detail: all(/^(datadiscriminator|levelofdetail)$/),
    dates: cells.flatMap((cell, j) => (namesDates(cell) || /^(run|execution|purchase)date$/.test(normal[j]) ? j : [])),
    asOf: all(/^((report|cob|statement|position|valuation|snapshot|asof)date|asof|stichtag)$/),
    signsOfTrades: 2 * all(TRADES).length + all(OF_A_PURCHASE).length,
    isCurrent: all(UNREALISED).length > 0,
    hasMarketValue: all(HEADINGS.value[1]).length > 0,
  };
}

/** Whether these cells head some other table, such as one of balances or dividends. */
export function headsOtherTable(cells: readonly string[]): boolean {
  const isHeading = (cell: string): boolean =>
    namesCurrency(cell) ||
    namesDates(cell) ||
    /^(description|balance|amount|account|saldo|betrag|(market|total)?value|(ending)?cash(balance)?)$/.test(bare(cell));
  return cells.filter(isHeading).length >= 2;
}

/** The columns of a table that has only names and numbers, and no header. */
export const BARE_COLUMNS = /* @__PURE__ */ columnsOf(["Symbol", "Quantity"]) as Columns;
