// What one row of a table of positions is: a position, cash, a total, or nothing.
import { currencyOf } from "../currency/codes.js";
import { rowTexts } from "../formats/grid.js";
import { quoted } from "../notes.js";
import { looksLikeDate } from "../table/date-spellings.js";
import { isMissing, looksLikeNumber } from "../table/numbers.js";
import type { BookRow, Money, Stated } from "./book.js";
import type { Cells } from "./cells.js";
import { COLUMN_ROLES, type Columns } from "./columns.js";
import { type Figures, quantityIn } from "./figures.js";
import type { SymbolMatcher } from "./symbols.js";
import { type Terms, termsOf } from "./terms.js";
import {
  namesCash,
  namesLoan,
  namesOtherCash,
  namesOtherFigure,
  namesSale,
  namesShort,
  namesTotal,
  tradedCurrency,
  unitOf,
  unitWithin,
} from "./words.js";

export interface Reading {
  readonly cells: Cells;
  readonly columns: Columns;
  readonly figures: Figures;
  readonly match: SymbolMatcher;
  /** From the titles above the row. */
  readonly account?: string;
  readonly kind?: string;
}

export type Line = { readonly row: number } & (
  | { readonly is: "held"; readonly held: BookRow }
  /** Figures without a name: a lot of the position above, or a sum. */
  | { readonly is: "nameless"; readonly held: BookRow }
  | { readonly is: "total" }
);

const withoutEmpty = <Fields extends object>(fields: Fields): Fields =>
  Object.fromEntries(Object.entries(fields).filter(([, value]) => value !== undefined && value !== "")) as Fields;

/** Undefined for a title or a footnote. */
export function readRow(reading: Reading, row: number): Line | undefined {
  const { cells, columns, figures, match } = reading;
  const texts = rowTexts(cells.grid, row);
  const text = (column: number | undefined): string => cells.text(row, column);
  const isName = (name: string): boolean =>
    name !== "" &&
    (match(name) !== undefined || !(isMissing(name) || (/\d[-/.]\d+[-/.]\d/.test(name) && looksLikeDate(name))));
  const names = columns.symbol.map(text).filter(isName);
  const size = quantityIn(cells, row, figures.quantities);
  const isShort =
    columns.side.some((j) => namesShort(text(j)) || namesSale(text(j))) ||
    columns.type.some((j) => /^short$/i.test(text(j)) || namesSale(text(j))) ||
    (columns.signsOfTrades > 1 && texts.some((cell) => /^(sell|short)$/i.test(cell)));
  const quantity = isShort ? -Math.abs(size) : size;
  const [price, value] = [figures.price, figures.value].map((j) => cells.money(row, j, columns.headings));
  const isCounted = !Number.isNaN(quantity);
  const isKnown = names.some((name) => match(name) !== undefined);
  const isPriced = isCounted && price !== undefined && price.value > 0 && price.value !== 1;

  // Descriptions such as "Total Stock Market" and "Cash Converters" count only where no symbol stands before them.
  const hasSymbol = text(columns.symbol[0]) === names[0];
  const labels = hasSymbol && (isCounted || !looksLikeNumber(names[0])) ? names.slice(0, 1) : texts;
  const isBareTotal = (label: string): boolean => /^(sub-?|grand )?totals?:?$|.\s(sub-?)?total:?$/i.test(label);
  if (!(isKnown && hasSymbol && isCounted) && labels.some(isPriced && names.length > 0 ? isBareTotal : namesTotal)) {
    const isOnlyCash = labels.some((label) => /^total\s+cash$|^cash\s+total$/i.test(label.replace(/:$/, "")));
    if (!isOnlyCash && !(isKnown && isCounted && !labels.some(isBareTotal))) return { row, is: "total" };
  }

  const kinds = [...columns.type.map(text), reading.kind ?? ""].filter((kind) => !isMissing(kind));
  const own = unitOf(text(columns.currency[0]));
  const shared = { row, names, kinds, quantity, price, value, own };
  const isAtPar = !isCounted || price?.value === 1 || quantity === value?.value;
  const saysCash = kinds.some((kind) => namesCash(kind) || /^(forex|fx|currenc(y|ies)|devisen)$/i.test(kind));
  const code =
    names.length === 0
      ? undefined
      : (tradedCurrency(names[0]) ?? (names[0] === own && isAtPar ? currencyOf(own) : undefined));
  // A deposit has no ticker, and a money fund's ends in XX.
  const isSweep = price?.value === 1 && quantity === value?.value && (!hasSymbol || /XX$|\s|^\d+$/.test(names[0]));
  const isCashRow =
    isKnown && isCounted
      ? code !== undefined && saysCash && isAtPar
      : !isKnown &&
        (code !== undefined ||
          isSweep ||
          (saysCash && isAtPar && (isCounted ? price !== undefined || value !== undefined : price === undefined)) ||
          (!isPriced && (isAtPar ? [...labels, ...names] : labels).some(namesCash)));
  if (isCashRow || (!isCounted && hasSymbol && /^cash$/i.test(names[0]))) return cashLine(reading, shared, code);

  if (!isKnown && !price && labels.some(namesOtherFigure)) return undefined;
  if (!isCounted) {
    if (names.length === 0) return price ? line("nameless", reading, shared) : value && { row, is: "total" };
    const isRemark =
      ((isMissing(text(figures.quantities[0])) || looksLikeNumber(names[0])) && !value && !price) ||
      /\s.*\s/.test(text(figures.quantities[0]));
    if (!isKnown && isRemark) return undefined;
  }
  return line(names.length === 0 ? "nameless" : "held", reading, shared);
}

interface Parts {
  readonly row: number;
  readonly names: readonly string[];
  readonly kinds: readonly string[];
  readonly quantity: number;
  readonly price?: Money;
  readonly value?: Money;
  /** What the column of currencies says. */
  readonly own?: string;
}

function line(is: "held" | "nameless", reading: Reading, parts: Parts): Line {
  const { cells, columns, figures } = reading;
  const { row, names, kinds, quantity, price, value, own } = parts;
  const currency = price?.currency && price.currency !== "$" ? price.currency : (own ?? price?.currency);
  const fault = Number.isNaN(quantity)
    ? `has ${quoted(cells.text(row, figures.quantities[0]))} as its quantity, in row ${row + 1}`
    : undefined;
  const stated: Stated = withoutEmpty({ price: price?.value, ...statedValue(reading, row, value), fault });
  const { name = names[0]?.normalize() ?? `row ${row + 1}`, ...terms } = withoutEmpty(
    fault ? {} : termsOf(cells, columns, row, { names, kinds, quantity, currency, stated }),
  ) as Terms;
  const aliases = names.filter((other) => other.normalize() !== name);
  const held = withoutEmpty({
    name,
    quantity: fault ? 0 : quantity,
    currency,
    aliases: aliases.length > 0 ? aliases : undefined,
    labels: labelsOf(reading, row, kinds[0]),
    stated: Object.keys(stated).length > 0 || terms.type ? stated : undefined,
    ...terms,
  });
  return { row, is, held };
}

function statedValue({ cells, columns, figures }: Reading, row: number, value: Money | undefined): Stated {
  if (!value) return {};
  const currency = unitOf(cells.text(row, columns.valueCurrency[0])) ?? value.currency;
  const converted = columns.value
    .filter((j) => j !== figures.value)
    .map((j) => cells.money(row, j, columns.headings))
    .find((other) => other?.currency && other.currency !== "$" && other.currency !== currency);
  return withoutEmpty({ value: value.value, currency, converted });
}

function cashLine(
  reading: Reading,
  { row, names, quantity, value, own }: Parts,
  code: string | undefined,
): Line | undefined {
  const { cells, columns } = reading;
  const texts = rowTexts(cells.grid, row);
  const name = [...names, ...texts].find(namesCash) ?? names[0] ?? "cash";
  if (namesOtherCash(name) && Number.isNaN(quantity) && !/sweep|money market|fund/i.test(name)) return undefined;
  const stated = statedValue(reading, row, value);
  const heldIn = code ?? own ?? [name, ...names].map(unitWithin).find(Boolean);
  const numbers = cells.numbered(row).filter((j) => !columns.account.includes(j) && !columns.symbol.includes(j));
  const written = cells.money(row, columns.quantity[0], []);
  // The quantity of a currency is in that currency. Its value may be in the account's.
  const amount: Money | undefined =
    !Number.isNaN(quantity) && (heldIn !== undefined || !value) && (quantity !== 0 || !value)
      ? { value: quantity, currency: written?.currency === "$" ? (heldIn ?? "$") : (heldIn ?? written?.currency) }
      : value
        ? { value: value.value, currency: stated.currency === "$" ? (heldIn ?? "$") : (stated.currency ?? heldIn) }
        : numbers.length === 1
          ? {
              value: cells.money(row, numbers[0], [])?.value ?? NaN,
              currency: cells.money(row, numbers[0], columns.headings)?.currency ?? heldIn,
            }
          : undefined;
  if (!amount && numbers.length === 0) return undefined;
  const fault = amount ? undefined : `is cash, but row ${row + 1} does not show which number is the amount`;
  const sign = namesLoan(name) && amount && amount.value > 0 ? -1 : 1;
  const held = withoutEmpty({
    name,
    type: "cash",
    quantity: sign * (amount?.value ?? 0),
    currency: amount?.currency,
    heldIn: heldIn !== amount?.currency ? heldIn : undefined,
    labels: labelsOf(reading, row, undefined),
    stated: fault ? { fault } : value && { ...stated, value: sign * value.value },
  });
  return { row, is: "held", held };
}

/** The account, the type, and every other column of words, such as a sector. */
function labelsOf({ cells, columns, account }: Reading, row: number, type: string | undefined): BookRow["labels"] {
  const others = columns.headings.flatMap((heading, j) => {
    const text = cells.text(row, j);
    if (heading === "" || isMissing(text) || COLUMN_ROLES.some((role) => columns[role].includes(j))) return [];
    const isWords = /\p{L}/u.test(text) && !looksLikeNumber(text) && !looksLikeDate(text) && text !== heading;
    return isWords && !columns.detail.includes(j) && !/^header$/i.test(heading) ? [[heading.toLowerCase(), text]] : [];
  });
  const own = columns.account.map((j) => cells.text(row, j)).find((text) => !isMissing(text));
  const labels = withoutEmpty({ ...Object.fromEntries(others), account: own ?? account, type });
  return Object.keys(labels).length > 0 ? labels : undefined;
}
