// The terms that a listed option's symbol or a bond's description spells out.
import { dayOf, isoDate, monthEnd } from "../calendar.js";

const MONTHS = "JAN FEB MAR APR MAY JUN JUL AUG SEP OCT NOV DEC".split(" ");
const MONTH = `(?:${MONTHS.join("|")})[A-Z]*`;
const fullYear = (text: string): number => (text.length === 2 ? 2000 + +text : +text);

/** Each gives the year, the month and the day, or the two that may stand either way round. */
const DATES: readonly [RegExp, (found: string[], isDayFirst: boolean) => (string | number)[]][] = [
  [/(?<![\d.])(\d{4})[-/](\d\d?)[-/](\d\d?)(?!\d)/, ([, year, month, day]) => [year, month, day]],
  [/(?<![\d.])(\d\d?)\.(\d\d?)\.(\d{4}|\d\d)(?!\d)/, ([, day, month, year]) => [year, month, day]],
  [
    /(?<![\d.])(\d\d?)[-/](\d\d?)[-/](\d{4}|\d\d)(?!\d)/,
    ([, a, b, year], isDayFirst) => (+a > 12 || (isDayFirst && +b <= 12) ? [year, b, a] : [year, a, b]),
  ],
  [
    new RegExp(String.raw`(?<![A-Z])(${MONTH})\.? ?(\d\d?)(?:, ?| ?'| (?=20\d\d|\d\d \$))(\d{4}|\d\d)(?![\d.])`),
    ([, month, day, year]) => [year, MONTHS.indexOf(month.slice(0, 3)) + 1, day],
  ],
  [
    new RegExp(String.raw`(?<![\d.])(\d\d?)[- ]?(${MONTH})[- ]?'?(20\d\d|\d\d)(?![\d.])`),
    ([, day, month, year]) => [year, MONTHS.indexOf(month.slice(0, 3)) + 1, day],
  ],
  [/(?<![\d.])(20\d\d|\d\d)([01]\d)([0-3]\d)(?![\d.])/, ([, year, month, day]) => [year, month, day]],
];

/** The date within a text, and the text without it. Slashes have the month first, as in America, unless that cannot be. */
export function dateWithin(text: string, isDayFirst = false): { date: string; rest: string } | undefined {
  const upper = text.toUpperCase();
  for (const [pattern, read] of DATES) {
    const found = pattern.exec(upper);
    const [year, month, day] = found ? read(found, isDayFirst) : [];
    const when = found ? dayOf(fullYear(String(year)), +month, +day) : NaN;
    if (found && !Number.isNaN(when)) return { date: isoDate(when), rest: upper.replace(found[0], " ").trim() };
  }
  return undefined;
}

export interface ListedOption {
  readonly underlying?: string;
  readonly right?: "call" | "put";
  readonly strike?: number;
  readonly expiry?: string;
}

export const rightOf = (text: string): ListedOption["right"] =>
  /^c$|\bcalls?\b/i.test(text) ? "call" : /^p$|\bputs?\b/i.test(text) ? "put" : undefined;

/**
 * From `AAPL  260619P00110000`, `-AAPL260619P110`, `AAPL 06/19/2026 110.00 P`, `AAPL 19JUN26 110 P`,
 * `AAPL Jun 19 '26 $110 Put` and their like. Undefined unless it has a date, a right and a strike.
 */
export function listedOption(symbol: string): ListedOption | undefined {
  if (symbol.length < 9 || !/\d/.test(symbol)) return undefined;
  const [, root, mark, digits, letter, figure] =
    /^(?:O:|[-.+ ])?([A-Z][A-Z\d./]{0,5}?)([ _]*)(\d{6})([CP])(\d+(?:\.\d+)?)$/i.exec(symbol) ?? [];
  if (root !== undefined) {
    // After an underscore the year comes last. The clearing house writes thousandths in eight digits.
    const expiry = dateWithin(mark === "_" ? digits.slice(4) + digits.slice(0, 4) : digits)?.date;
    const strike = /^\d{8}$/.test(figure) ? +figure / 1000 : +figure;
    return expiry ? { underlying: root.toUpperCase(), right: rightOf(letter), strike, expiry } : undefined;
  }
  const dated = dateWithin(symbol) ?? monthlyExpiry(symbol);
  if (!dated) return undefined;
  const words = dated.rest
    .replace(/\(\d+ SHS\)|^(\S+) 100 (?=.*\d)/g, "$1 ")
    .replace(/(?<=\d),(?=\d{3})/g, "")
    .replace(/(?<= [CP])(?=\d)|(?<=\d)(?=[CP]$)/g, " ")
    .split(/[\s$@]+/);
  const side = words.findLastIndex((word, k) => /^(CALL|PUT)$/.test(word) || (k > 0 && /^[CP]$/.test(word)));
  const strike = Number(words.findLast((word) => /^\d+([.,]\d+)?$/.test(word))?.replace(",", "."));
  const underlying =
    /\(([A-Z.]{1,6})\)/.exec(dated.rest)?.[1] ??
    words.find((word, k) => k !== side && /^[-.^/]?[A-Z]/.test(word))?.replace(/^[-.]/, "");
  return side >= 0 && strike > 0 && underlying
    ? { underlying, right: rightOf(words[side]), strike, expiry: dated.date }
    : undefined;
}

/** A month alone means its third Friday. */
function monthlyExpiry(symbol: string): { date: string; rest: string } | undefined {
  const found = new RegExp(String.raw`(?<![A-Z\d])(${MONTH}) ?'?(20\d\d|\d\d)(?![\d.])`).exec(symbol.toUpperCase());
  if (!found) return undefined;
  const [year, month] = [fullYear(found[2]), MONTHS.indexOf(found[1].slice(0, 3)) + 1];
  const fifteenth = monthEnd(year, month - 1) + 15;
  return {
    date: isoDate(fifteenth + ((((1 - fifteenth) % 7) + 7) % 7)),
    rest: symbol.toUpperCase().replace(found[0], " ").trim(),
  };
}

const FRACTIONS: Readonly<Record<string, string>> = {
  "¼": " 1/4",
  "½": " 1/2",
  "¾": " 3/4",
  "⅛": " 1/8",
  "⅜": " 3/8",
  "⅝": " 5/8",
  "⅞": " 7/8",
};
const BILL = /\b(T-?BILLS?|BILLS?|ZERO|STRIPS?)\b|^B\b/;

/** From `UST 1.75 11/15/29`, `T 1 3/4 11/15/29`, `US TREASURY NOTE 1.750% DUE 11/15/2029` or `T-Bill 03/21/24`. */
export function describedBond(
  description: string,
  isDayFirst: boolean,
): { coupon?: number; maturity: string } | undefined {
  if (description.length < 8 || !/\d/.test(description)) return undefined;
  const text = description.replace(/[¼½¾⅛⅜⅝⅞]/, (sign) => FRACTIONS[sign]).replace(/\b(DTD|DATED) +\S+/i, "");
  const dated = dateWithin(text, isDayFirst);
  if (!dated) return undefined;
  const { date: maturity, rest } = dated;
  const [, whole, above, below] = /(?:(?<![\w.,])(\d\d?) +)?(?<![\w.,])(\d)\/(\d\d?)\b/.exec(rest) ?? [];
  const figure =
    /(?<![\w.,])(\d{0,2}[.,]?\d+) ?%/.exec(rest) ??
    /(?<![\w.,])(\d\d?(?:[.,]\d+)?)(?![\w.,-]| ?(?:YR|YEAR|WEEK|MONTH))/.exec(rest);
  const percent = BILL.test(rest)
    ? 0
    : above
      ? Number(whole ?? 0) + +above / +below
      : figure
        ? Number(figure[1].replace(",", "."))
        : undefined;
  return { maturity, coupon: percent === undefined ? undefined : percent / 100 };
}
