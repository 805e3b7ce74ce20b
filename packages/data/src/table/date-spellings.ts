import { dayOf } from "../calendar.js";
import { type Clock, SECONDS_PER_DAY } from "./clock.js";

/** A date as written. The year may have two digits, and a month or quarter has no day. */
export interface DateParts {
  readonly year: number;
  readonly month: number;
  readonly day?: number;
  /** Of a date that is written as one number. */
  readonly clock?: Clock;
}

/** Three numbers such as 01/02/2024 or 01-02-03, whose order only the whole column can tell. */
export type OpenDate = readonly [number, number, number];

/** The beginnings of the months' names in English, German, French, Spanish, Italian, Portuguese, Dutch and Polish. */
const MONTHS = [
  /^(jan|ene|gen|sty)/,
  /^(feb|fev|lut)/,
  /^(mar|mrz|maer|mrt|maa)/,
  /^(apr|avr|abr|kwi)/,
  /^(may|mai|mag|mei|maj)/,
  /^(jun|juin|giu|cze)/,
  /^(jul|juil|lug|lip)/,
  /^(aug|aou|ago|sie)/,
  /^(sep|set|wrz)/,
  /^(oct|okt|ott|out|paz)/,
  /^(nov|lis)/,
  /^(dec|dez|dic|gru)/,
];
/** The time and its zone are read apart from the date. */
const TIME = /(?:T|,?\s+)\d{1,2}:\d\d.*$|(?<=^\d{8})[ T]\d{6}$/i;
const WEEKDAY = /^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,?\s+/;

export function parseDate(text: string): DateParts | OpenDate | undefined {
  if (text.length < 5 || text.length > 60) return undefined;
  if (/^\d{4}-\d\d-\d\d$/.test(text)) return { year: +text.slice(0, 4), month: +text.slice(5, 7), day: +text.slice(8) };
  const date = text.replace(TIME, "");
  let match = /^(\d{4})\s?[-/.年년]\s?(\d\d?)\s?[-/.月월]\s?(\d\d?)[.日일Z]?$/.exec(date);
  if (match) return { year: +match[1], month: +match[2], day: +match[3] };
  if ((match = /^(\d\d?)([-/.]) ?(\d\d?)\2 ?(\d{4}|\d\d)\.?$/.exec(date))) return [+match[1], +match[3], +match[4]];
  if ((match = /^(\d{4})[-/:m](\d\d?)$/i.exec(date))) return { year: +match[1], month: +match[2] };
  if ((match = /^(\d\d?)[-/](\d{4})$/.exec(date))) return { year: +match[2], month: +match[1] };
  if ((match = /^(\d{4})[- :]?q([1-4])$/i.exec(date))) return { year: +match[1], month: 3 * +match[2] };
  if ((match = /^q([1-4])[- ]?(\d{4})$/i.exec(date))) return { year: +match[2], month: 3 * +match[1] };
  if (date !== text && (match = /^(\d{4})(\d\d)(\d\d)$/.exec(date)))
    return { year: +match[1], month: +match[2], day: +match[3] };
  return parseNamedMonth(date);
}

function parseNamedMonth(text: string): DateParts | undefined {
  if (!/\p{L}{3}/u.test(text)) return undefined;
  const plain = text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase().replace(WEEKDAY, "");
  const words = plain.replace(/(?<=\d)(st|nd|rd|th|er)\b|\b(de|of)\b/g, "").match(/\d+|[^\d\s,./'-]+/g) ?? [];
  const names = words.filter((word) => !/^\d/.test(word));
  const month = 1 + MONTHS.findIndex((pattern) => pattern.test(names[0]));
  const numbers = words.filter((word) => /^\d/.test(word));
  if (names.length !== 1 || month === 0 || numbers.length < 1 || numbers.length > 2) return undefined;
  const [year, day] = numbers[0].length === 4 ? numbers : numbers.reverse();
  if (year.length !== 2 && year.length !== 4) return undefined;
  return { year: +year, month, day: day === undefined ? undefined : +day };
}

export function looksLikeDate(text: string): boolean {
  return parseDate(text) !== undefined;
}

/** Spreadsheets count days from 30 December 1899, or from 1 January 1904. The fraction is the time, to the second. */
export function momentOfSerial(serial: number, system: 1900 | 1904 = 1900): { day: number; seconds: number } {
  const seconds = Math.round(serial * SECONDS_PER_DAY);
  const origin = system === 1904 ? dayOf(1904, 1, 1) : dayOf(1899, 12, 30);
  return { day: origin + Math.floor(seconds / SECONDS_PER_DAY), seconds: seconds % SECONDS_PER_DAY };
}

/** A way to write a date as one number. Nothing in such a cell shows that it is a date. */
export interface NumericDates {
  readonly name: string;
  readonly pattern: RegExp;
  parts(text: string, system?: 1900 | 1904): DateParts;
}

function partsOfDay(day: number): DateParts {
  const date = new Date(day * 86_400_000);
  return { year: date.getUTCFullYear(), month: date.getUTCMonth() + 1, day: date.getUTCDate() };
}

function partsOfUnixTime(seconds: number): DateParts {
  const day = Math.floor(seconds / SECONDS_PER_DAY);
  return { ...partsOfDay(day), clock: { seconds: seconds - day * SECONDS_PER_DAY, offset: 0 } };
}

/** The first that fits a whole column is used. */
export const NUMERIC_DATES: readonly NumericDates[] = [
  {
    name: "YYYYMMDD",
    pattern: /^(1[789]|2[01])\d\d(0\d|1[012])[0-3]\d(\.0+)?$/,
    parts: (text) => ({ year: +text.slice(0, 4), month: +text.slice(4, 6), day: +text.slice(6, 8) }),
  },
  {
    name: "YYYYMMDDhhmm",
    pattern: /^(199|20[0-4])\d(0[1-9]|1[012])[0-3]\d[0-2]\d[0-5]\d([0-5]\d)?$/,
    parts: (text) => ({
      year: +text.slice(0, 4),
      month: +text.slice(4, 6),
      day: +text.slice(6, 8),
      clock: { seconds: 3600 * +text.slice(8, 10) + 60 * +text.slice(10, 12) + +text.slice(12) },
    }),
  },
  {
    name: "YYYYMM",
    pattern: /^(1[789]|2[01])\d\d\.?(0\d|1[012])(\.0+)?$/,
    parts: (text) => ({ year: +text.slice(0, 4), month: +text.slice(4).replace(/^\./, "") }),
  },
  { name: "years", pattern: /^(1[789]|20)\d\d$/, parts: (text) => ({ year: +text, month: 12 }) },
  {
    name: "spreadsheet serial numbers",
    pattern: /^([3-9]|[1-6]\d)\d{3}([.,]\d+)?$/,
    parts(text, system) {
      const { day, seconds } = momentOfSerial(Number(text.replace(",", ".")), system);
      return { ...partsOfDay(day), clock: { seconds } };
    },
  },
  {
    name: "Unix seconds, in UTC",
    pattern: /^(-?\d{8,10}|0)([.,]\d+)?$/,
    parts: (text) => partsOfUnixTime(parseInt(text)),
  },
  {
    name: "Unix milliseconds, in UTC",
    pattern: /^(-?\d{8,13}|0)([.,]0+)?$/,
    parts: (text) => partsOfUnixTime(parseInt(text) / 1e3),
  },
  {
    // An exchange may change the unit within one file.
    name: "Unix time in fractions of a second, in UTC",
    pattern: /^(\d{12,13}|\d{15,16}|\d{18,19})$/,
    parts: (text) => partsOfUnixTime(Math.round(+text / 1000 ** (Math.floor(text.length / 3) - 4)) / 1e3),
  },
];

/** A long whole number without the thousands separators or the ".0" that a spreadsheet or pandas may have given it. */
export function bareDigits(text: string): string {
  if (text.length < 9) return text;
  return /^\d{1,3}([,.'’\s])\d{3}(\1\d{3})+$/.test(text)
    ? text.replace(/\D/g, "")
    : text.replace(/^(\d{8,})[.,]0+$/, "$1");
}

export function looksLikeNumericDate(text: string): boolean {
  const digits = bareDigits(text);
  return NUMERIC_DATES.some(({ pattern }) => pattern.test(digits));
}
