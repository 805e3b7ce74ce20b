// What a statement says outside its tables of positions: balances of cash, loans and totals.
import { rowTexts } from "../formats/grid.js";
import { namesCurrency } from "../table/vocabulary.js";
import type { Money } from "./book.js";
import type { Cells } from "./cells.js";
import type { Table } from "./tables.js";
import {
  namesCash,
  namesLoan,
  namesOtherCash,
  namesOtherFigure,
  namesTotal,
  namesWorth,
  tradedCurrency,
  unitWithin,
} from "./words.js";

/** A labelled amount. */
export interface Figure extends Money {
  readonly label: string;
  readonly row: number;
}

export interface Summary {
  readonly cash: readonly Figure[];
  readonly totals: readonly Figure[];
}

const AMOUNT = [
  /^(current total|aktuell gesamt|ending ?cash)$/i,
  /^(total|gesamt|(cash |ending |closing )?balance|saldo|amount|betrag|quantity)\b/i,
  /value|wert/i,
];
/** Sections of flows and of the past, whose rows speak of cash too. */
const HISTORY =
  /performance|change|dividend|interest|deposits|withdraw|fees|tax|transaction|trades|activity|codes|notes|veränderung|zinsen/i;
const BALANCES = /cash|forex|balances|net asset|nettoverm|barsaldo|devisen|^crtt$/i;

/** Reads the tables that are not of positions, from one table of positions to the next. */
export function summaryOf(cells: Cells, tables: readonly Table[]): Summary {
  const rows = tables.flatMap((table) => table.rows.map((row) => rowTexts(cells.grid, row)));
  const named = rows.find((texts) =>
    texts.some((text) => /^(base|account|reporting) currency:?$|^basiswährung$/i.test(text)),
  );
  const base = named?.map(tradedCurrency).find(Boolean);
  const read = tables
    .filter(({ isSection, title = "" }) => !isSection || (BALANCES.test(title) && !HISTORY.test(title)))
    .map((table) => figuresIn(cells, table));
  const inBase = (figure: Figure): Figure => (figure.currency ? figure : { ...figure, currency: base });
  // Sections repeat the same cash. The best is the one that gives it by currency.
  const balances = read.map(balancesAmong).filter(({ length }) => length > 0);
  const cash = tables.some(({ isSection }) => isSection)
    ? (balances.find((figures) => figures.some(({ currency }) => currency)) ?? balances[0] ?? [])
    : balancesAmong(read.flat());
  const isWorth = (table: Table): boolean => !table.isSection || /net asset|nettoverm/i.test(table.title ?? "");
  const totals = tables
    .filter((table) => isWorth(table) && !namesCash(table.title ?? ""))
    .flatMap((table) => figuresIn(cells, table).filter(({ label }) => namesWorth(label)));
  return { cash: cash.map(inBase), totals: totals.map(inBase) };
}

/** A label may stand before its amount, above it, or with it in one cell. */
function figuresIn(cells: Cells, { headings, rows, title = "", isSection }: Table): Figure[] {
  const isLedger =
    headings.some((heading) => /^(date|datum|(trade|settle\w*|run) ?date)$/i.test(heading)) && rows.length > 1;
  if (isLedger) return [];
  const amounts = AMOUNT.flatMap((pattern) => headings.flatMap((heading, j) => (pattern.test(heading) ? j : [])));
  const isOfCash = [title, ...headings].some(
    (text) => namesCash(text) || /^(forex|currency) balances|^balances?$|^saldo$/i.test(text),
  );
  let above = headings;
  return rows.flatMap((row): Figure[] => {
    const texts = rowTexts(cells.grid, row).map((text, j) => (isSection && j < 2 ? "" : text));
    const numbered = cells.numbered(row);
    const codes = texts.flatMap((text, j) => (tradedCurrency(text) ? j : []));
    // A section of balances has the base currency under "Currency", and the one that is held under "Description".
    const code = tradedCurrency(texts[codes.find((j) => !namesCurrency(headings[j] ?? "")) ?? codes[0]] ?? "");
    const at = (label: string, j: number): Figure[] => {
      const money = cells.money(row, j, headings);
      if (!money || texts[j].endsWith("%")) return [];
      const written = money.currency === "$" ? undefined : money.currency;
      return [{ label, row, value: money.value, currency: written ?? code ?? unitWithin(label) ?? money.currency }];
    };
    if (numbered.length === 0) {
      above = texts.filter(Boolean).length > 1 && !isSection ? texts : headings;
      return texts.flatMap((text) => {
        const [, label, amount = ""] = /^(.{3,40}?)\s*[:=]\s*(\S.{0,24})$/.exec(text) ?? [];
        const value = cells.parse(amount);
        return Number.isNaN(value) ? [] : { label, row, value, currency: unitWithin(amount) ?? unitWithin(label) };
      });
    }
    const isLabel = (text: string): boolean => namesCash(text) || namesWorth(text);
    const labelled = texts.flatMap((text, j) => {
      const column = isLabel(text)
        ? (amounts.find((k) => k > j && numbered.includes(k)) ?? numbered.find((k) => k > j))
        : undefined;
      return column === undefined || texts.slice(j + 1, column).some(isLabel)
        ? []
        : at(text.replace(/\s*:$/, ""), column);
    });
    if (labelled.length > 0) return labelled;
    const headed = isSection && title.length > 4 ? [] : numbered.filter((j) => isLabel(spaced(above[j] ?? "")));
    if (headed.length > 0 && !texts.some(namesTotal)) return headed.flatMap((j) => at(spaced(above[j]), j));
    const isBalance =
      code !== undefined && (isOfCash || rows.some((other) => other < row && namesCash(cells.text(other, 0))));
    // Under the title Cash, every line is some kind of it.
    const label = texts.find((text, j) => text !== "" && !numbered.includes(j) && !codes.includes(j));
    if (!isSection && /^cash( (balances?|summary))?:?$/i.test(title) && label !== undefined && !namesOtherFigure(label))
      return at(`${label} (cash)`, amounts.find((j) => numbered.includes(j)) ?? numbered[0]);
    const isFlow = isSection && !/balances|devisen/i.test(title);
    return isBalance && !isFlow && !texts.some(namesTotal)
      ? at(`${code} cash`, amounts.find((j) => numbered.includes(j)) ?? numbered[0])
      : [];
  });
}

const spaced = (heading: string): string => heading.replace(/(?<=[a-z])(?=[A-Z])/g, " ");

/** The balances among figures that also give their sum, or give one twice. */
function balancesAmong(figures: readonly Figure[]): Figure[] {
  const about = figures.filter(({ label }) => namesCash(label));
  const isSplit = about.some(({ label }) => /unsettled/i.test(label));
  const stated = about.filter(({ label }) => !namesOtherCash(isSplit ? label.replace(/\bsettled/i, "") : label));
  // What is free to spend is the balance only for want of another.
  const all =
    stated.length > 0
      ? stated
      : about
          .filter(({ label }) => /available|settled|verfügbar/i.test(label) && !/power|margin/i.test(label))
          .slice(0, 1);
  const loans = all.filter(({ label }) => namesLoan(label)).map((loan) => ({ ...loan, value: -Math.abs(loan.value) }));
  let balances = all.filter(({ label }) => !namesLoan(label));
  const narrow = (test: (figure: Figure) => boolean): void =>
    void (balances = balances.some(test) ? balances.filter(test) : balances);
  narrow(({ label }) => /ending|closing|^end/i.test(label));
  const isSum = ({ label }: Figure): boolean => namesTotal(label);
  const byCurrency = balances.filter((figure) => !isSum(figure) && figure.currency && figure.currency !== "$");
  const isConverted =
    new Set(byCurrency.map(({ currency }) => currency)).size > 1 ||
    byCurrency.some(({ label }) => balances.some((other) => !other.currency && other.label === label));
  narrow(isConverted ? (figure) => byCurrency.includes(figure) : isSum);
  const sum = balances.reduce((total, { value }) => total + value, 0);
  if (balances.length > 2) narrow(({ value }) => Math.abs(2 * value - sum) < 0.02);
  return [...balances, ...loans].filter(
    (figure, k, kept) =>
      figure.value !== 0 &&
      kept.findIndex(({ value, currency }) => value === figure.value && currency === figure.currency) === k,
  );
}
