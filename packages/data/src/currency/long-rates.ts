// Tables with a row for each date and exchange rate, as central banks' services and data frames have them.
import { type Grid, rowTexts } from "../formats/grid.js";
import { looksLikeNumber } from "../table/numbers.js";
import { fieldOf, namesDates, normalName } from "../table/vocabulary.js";
import type { Reshape } from "../table/read-table.js";

const SEARCHED_ROWS = 30;
const COLUMNS = {
  rate: /^(obsvalue|(exchange|fx|spot|mid)?rate|spot|mid)$/,
  /** One unit of this currency is worth the rate. */
  unit: /^(currencydenom|(base|from|source)(cur(rency)?|ccy)?|(currency|ccy)(base|from))$/,
  quote: /^((quote|to|target|counter)(cur(rency)?|ccy)?|(currency|ccy)(quote|to))$/,
  currency: /^(currency(code)?|ccy|code|wahrung|devise)$/,
  pair: /^(key|serieskey|(currency|ccy|fx)?pair|symbol|ticker|series(id)?)$/,
  /** The rate is for 10 to this power of units, as in Norges Bank's tables. */
  power: /^unitmult$/,
};

/** Gives each row one name for its rate, such as EUR/USD, from the columns that say which it is. */
export const withPairNames: Reshape = (grid) => {
  for (let header = 0; header < Math.min(grid.rows, SEARCHED_ROWS); header++) {
    const names = rowTexts(grid, header);
    const find = (kind: keyof typeof COLUMNS): number =>
      names.findIndex((name) => COLUMNS[kind].test(normalName(name)));
    const [unit, currency, pair, power] = [find("unit"), find("currency"), find("pair"), find("power")];
    const quote = find("quote") >= 0 ? find("quote") : currency;
    const from = unit < 0 && quote !== currency ? currency : unit;
    const keys = from >= 0 && quote >= 0 ? [from, quote] : [pair >= 0 ? pair : quote];
    const date = names.findIndex(namesDates);
    const rate = find("rate") >= 0 ? find("rate") : rateColumn(names, [date, ...keys]);
    if (date < 0 || rate < 0 || keys[0] < 0 || looksLikeNumber(grid.text(header + 1, keys[0]))) continue;
    const nameOf = (row: number): string => {
      const [first, ...others] = keys.map((column) => grid.text(row, column));
      const units = 10 ** (power < 0 ? 0 : Number(grid.text(row, power)) || 0);
      return [units > 1 ? `${units} ${first}` : first, ...others].join("/");
    };
    return { grid: threeColumns(grid, header, date, nameOf, rate), options: { layout: "long", assetColumn: "pair" } };
  }
  return { grid };
};

function rateColumn(names: readonly string[], taken: readonly number[]): number {
  const free = names.flatMap((name, column) => (name === "" || taken.includes(column) ? [] : [column]));
  return free.length === 1 ? free[0] : (free.find((j) => /close|price/.test(fieldOf(names[j]) ?? "")) ?? -1);
}

function threeColumns(grid: Grid, header: number, date: number, nameOf: (row: number) => string, rate: number): Grid {
  const text = (row: number, column: number): string => {
    if (row < header || column > 2) return "";
    if (row === header) return ["date", "pair", "value"][column];
    return column === 1 ? nameOf(row).replace(/^\/$/, "") : grid.text(row, column === 0 ? date : rate);
  };
  return {
    rows: grid.rows,
    delimiter: grid.delimiter,
    dateSystem: grid.dateSystem,
    width: () => 3,
    text,
    plainNumber: (row, column, mark) => (column === 2 && row > header ? grid.plainNumber(row, rate, mark) : NaN),
    isTyped: (row, column) => column === 2 && grid.isTyped(row, rate),
  };
}
