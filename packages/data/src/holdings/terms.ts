// What instrument a row holds, if it is not a share, and on what terms.
import { isMissing } from "../table/numbers.js";
import type { BookRow, Stated } from "./book.js";
import type { Cells } from "./cells.js";
import { BARE_COLUMNS, type ColumnRole, type Columns } from "./columns.js";
import { futureRoot, isIndex, pointValue } from "./contracts.js";
import { dateWithin, describedBond, listedOption, rightOf } from "./descriptions.js";
import { instrumentNamed } from "./words.js";

export interface Clues {
  readonly names: readonly string[];
  /** What the row's columns of types say, and the title above it. */
  readonly kinds: readonly string[];
  readonly quantity: number;
  readonly currency?: string;
  readonly stated: Stated;
}

/** They replace what the row itself gives for the same keys. */
export type Terms = { readonly name?: string; readonly stated?: Stated } & Readonly<Record<string, unknown>>;

interface Row extends Clues {
  text(role: ColumnRole): string;
  number(role: ColumnRole): number | undefined;
  date(role: ColumnRole): string | undefined;
  readonly isDayFirst: boolean;
  /** The stated value over quantity times price. */
  readonly ratio: number;
}

const isNear = (ratio: number, size: number, slack = 0.03): boolean => Math.abs(ratio / size - 1) < slack;

/** What a name alone spells out, as a listed option's symbol does. Empty for a share. */
export function termsInName({ name, quantity, currency }: BookRow): Terms {
  const terms = termsOf(undefined, BARE_COLUMNS, 0, { names: [name], kinds: [], quantity, currency, stated: {} });
  return Object.fromEntries(Object.entries(terms).filter(([, value]) => value !== undefined));
}

/** Empty for a share. */
export function termsOf(cells: Cells | undefined, columns: Columns, index: number, clues: Clues): Terms {
  const { names, kinds, quantity, stated, currency } = clues;
  const isDayFirst = /^(EUR|GB[Pp]|CHF|AUD|INR)$/.test(currency ?? stated.currency ?? "");
  const text = (role: ColumnRole): string =>
    [cells?.text(index, columns[role][0]) ?? ""].find((cell) => !isMissing(cell)) ?? "";
  const row: Row = {
    ...clues,
    text,
    number: (role) => [cells?.number(index, columns[role][0]) ?? NaN].find((value) => !Number.isNaN(value)),
    date: (role) =>
      /^[3-7]\d{4}$/.test(text(role)) ? serialDate(+text(role)) : dateWithin(text(role), isDayFirst)?.date,
    isDayFirst,
    ratio: Math.abs((stated.value ?? NaN) / (quantity * (stated.price ?? NaN))),
  };
  const type = kinds.map(instrumentNamed).find(Boolean);
  if (type !== undefined && !["option", "future", "bond"].includes(type)) return { type };
  if (type === "option" || rightOf(text("right")) || row.number("strike") || names.some(listedOption))
    return optionTerms(row);
  const bond = type === "future" ? undefined : bondTerms(row, type === "bond");
  if (bond) return bond;
  const hasMultiplier = (row.number("multiplier") || 1) !== 1;
  const isDated = /^\/|[FGHJKMNQUVXZ]\d\d?$/.test(names[0] ?? "") && futureRoot(names[0]) !== undefined;
  // A column of lot sizes says nothing of a share whose value is its quantity times its price.
  return type === "future" || isDated || (hasMultiplier && !isNear(row.ratio, 1)) ? futureTerms(row) : {};
}

/** A spreadsheet's days since the end of 1899. */
const serialDate = (serial: number): string => new Date((serial - 25_569) * 86_400_000).toISOString().slice(0, 10);

function optionTerms(row: Row): Terms {
  const { names, kinds, stated, quantity, ratio } = row;
  const spelt = names.find(listedOption);
  const listed = spelt === undefined ? {} : listedOption(spelt);
  const underlying = row.text("underlying") || (listed?.underlying ?? names[0]);
  const right = [row.text("right"), ...kinds].map(rightOf).find(Boolean) ?? listed?.right;
  const [strike, expiry] = [row.number("strike") || listed?.strike, listed?.expiry ?? row.date("expiry")];
  const onFuture = kinds.some((kind) => /fop|futures?/i.test(kind)) || underlying?.startsWith("/");
  const multiplier =
    row.number("multiplier") ||
    [10, 50, 100, 1000].find((size) => isNear(ratio, size)) ||
    (onFuture ? pointValue(underlying) : undefined);
  const isEuropean = row.text("exercise") === "" ? isIndex(underlying ?? "") : /^e/i.test(row.text("exercise"));
  const implied =
    stated.price === undefined && stated.value !== undefined && (stated.currency ?? row.currency) === row.currency;
  return {
    // Under its underlying's symbol alone it would pass for the share.
    name:
      names[0] === underlying
        ? (spelt ?? [underlying, expiry, strike, right ?? "option"].filter(Boolean).join(" "))
        : undefined,
    ...{ type: "option", underlying, right, strike, expiry, multiplier },
    exercise: isEuropean ? "european" : undefined,
    onFuture: onFuture || undefined,
    stated: implied
      ? { ...stated, price: Math.abs((stated.value as number) / quantity / (multiplier ?? 100)) }
      : undefined,
  };
}

function futureTerms(row: Row): Terms {
  const { names, ratio } = row;
  const [known, given] = [pointValue(names[0] ?? ""), row.number("multiplier")];
  // Some brokers state the notional, which shows the multiplier. Others state the gain, which seldom gives a round one.
  const shown = [5, 10, 20, 25, 50, 100, 250, 500, 1000, 5000].find((size) => isNear(ratio, size, 0.001));
  return {
    type: "future",
    underlying: row.text("underlying") || names[0],
    multiplier: given || (known ?? shown),
    expiry: row.date("expiry"),
  };
}

const GOVERNMENT = /^(UST|T|B|UKT|DBR|OAT|BTPS?)\b|treas|\b(bills?|notes?|bonds?|gilt|bund)\b|%/i;
const NOT_FIXED = /\b(TIPS|TII|INFL\w*|INDEX-LINKED|FRN|FLOAT\w*|FLTG|VAR|PERP\w*|CONV\w*)\b/i;

function bondTerms(row: Row, isTyped: boolean): Terms | undefined {
  const { names, quantity, stated, ratio, currency } = row;
  const described = names
    .filter((name) => isTyped || GOVERNMENT.test(name) || isNear(ratio, 0.01, 0.12))
    .map((name) => describedBond(name, row.isDayFirst))
    .find(Boolean);
  const maturity = row.date("maturity") ?? (isTyped ? row.date("expiry") : undefined) ?? described?.maturity;
  const written = row.number("coupon");
  // The least coupon that is issued is an eighth of one per cent, and 12.5% is as rare.
  const coupon =
    written === undefined
      ? described?.coupon
      : written >= 0.125 || row.text("coupon").includes("%")
        ? written / 100
        : written;
  const hasTerms = maturity !== undefined && coupon !== undefined;
  // Funds of bonds are often classed as bonds. They are counted in shares, and go by a ticker.
  const isFund = Number.isNaN(ratio) ? /^[A-Z]{1,5}([.:]\w+)?$/i.test(names[0] ?? "") : ratio > 0.5 && ratio < 2;
  if (!hasTerms && (!isTyped || isFund)) return undefined;
  if (names.some((name) => NOT_FIXED.test(name)))
    return {
      type: "bond",
      stated: { ...stated, fault: "is a bond without a fixed coupon and face, which we cannot value" },
    };
  const isBill = coupon === undefined && row.kinds.some((kind) => /bill/i.test(kind));
  const frequency =
    row.number("frequency") ??
    (/^annual/i.test(row.text("frequency"))
      ? 1
      : /^quarter/i.test(row.text("frequency"))
        ? 4
        : /^(EUR|CHF)$/.test(currency ?? "") && row.text("frequency") === ""
          ? 1
          : undefined);
  // The value shows whether the quantity counts bonds of 1,000 or of 100, and whether the price is per 1 of face.
  const isPerOne = isNear(ratio, 1, 0.12) && (stated.price as number) < 2;
  const unit = isNear(ratio, 10, 0.12) ? 1000 : isNear(ratio, 1, 0.12) && !isPerOne ? 100 : 1;
  const implied =
    stated.price === undefined && stated.value !== undefined ? Math.abs((100 * stated.value) / quantity) : undefined;
  const price = isPerOne ? 100 * (stated.price as number) : implied;
  return {
    type: "bond",
    coupon: isBill ? 0 : coupon,
    maturity,
    frequency,
    quantity: quantity * unit,
    stated: price === undefined ? undefined : { ...stated, price },
  };
}
