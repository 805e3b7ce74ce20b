// A statement's own total, from sums that may be of an account, a section or all of it, with or without the cash.
import { type Book, type BookRow, type Money, isCash } from "./book.js";

/** A row, and which table and which stretch between two sums it stands in. */
export interface Placed {
  readonly held: BookRow;
  readonly table: number;
  readonly stretch: number;
}

/** A sum in each of its columns of values. One outside the tables has no stretch. */
export interface Sum {
  readonly amounts: readonly Money[];
  readonly table: number;
  readonly stretch?: number;
}

/** Its value is not its quantity times its price, and no currency is named for it: it is in the account's. */
const isConverted = ({ quantity, type, stated = {} }: BookRow): boolean =>
  type === undefined &&
  !stated.currency &&
  Math.abs(Math.log(Math.abs((stated.value ?? NaN) / quantity / (stated.price ?? NaN)))) > 0.03;

function valuesOf(row: BookRow, areConverted: boolean): Money[] {
  const { quantity, currency, stated = {}, type } = row;
  const own =
    stated.value !== undefined
      ? {
          value: quantity < 0 ? -Math.abs(stated.value) : stated.value,
          currency: stated.currency ?? (areConverted ? undefined : currency),
        }
      : { value: quantity * (isCash(row) ? 1 : type === undefined ? (stated.price ?? NaN) : NaN), currency };
  return stated.converted ? [own, stated.converted] : [own];
}

const named = (currency: string | undefined): string | undefined => (currency === "$" ? undefined : currency);

export function totalOf(rows: readonly Placed[], sums: readonly Sum[]): Book["total"] {
  if (sums.length === 0) return undefined;
  const areConverted = rows.some(({ held }) => isConverted(held));
  const values = rows.map(({ held }) => valuesOf(held, areConverted));
  const fits = (money: Money, currency: string | undefined): boolean =>
    !named(money.currency) || money.currency === currency;
  const currencies = new Set(values.flatMap((all) => all.map(({ currency }) => named(currency))));
  for (const currency of [...currencies].sort((a, b) => Number(a === undefined) - Number(b === undefined))) {
    const pick = (all: readonly Money[]): number =>
      (all.find((money) => money.currency === currency) ?? all.find((money) => fits(money, currency)))?.value ?? NaN;
    const amounts = values.map(pick);
    const stated = sums
      .map((sum) => ({ ...sum, value: pick(currency ? sum.amounts : sum.amounts.slice(0, 1)) }))
      .filter(({ value }) => !Number.isNaN(value));
    if (stated.length === 0 || amounts.some(Number.isNaN)) continue;
    const unexplained = gapOf(rows, amounts, stated);
    // A sum with no currency over rows that have one may be in the account's own, and then says nothing of them.
    const isAmbiguous =
      currency !== undefined &&
      sums.every((sum) => !sum.amounts[0].currency) &&
      rows.some(({ held }) => held.stated?.value === undefined && !isCash(held));
    if (unexplained !== 0 && isAmbiguous) return undefined;
    const value = amounts.reduce((total, amount) => total + amount, unexplained);
    return { value, ...(currency && { currency }), ...(unexplained !== 0 && { unexplained }) };
  }
  // The rows cannot be added up here, so only a summary's total will serve.
  const outside = sums.filter(({ stretch }) => stretch === undefined);
  if (new Set(outside.map(({ table }) => table)).size !== 1) return undefined;
  const [largest] = outside.flatMap(({ amounts }) => amounts).sort((a, b) => b.value - a.value);
  return largest.currency || currencies.size === 1 ? largest : undefined;
}

/** By how much the largest sum that no natural group of rows gives exceeds the rows that it most likely covers. */
function gapOf(
  rows: readonly Placed[],
  amounts: readonly number[],
  sums: readonly (Sum & { value: number })[],
): number {
  const groups = new Map<string, number>();
  rows.forEach(({ held, table, stretch }, k) => {
    const { account, type } = held.labels ?? {};
    const keys = [
      "all",
      `table ${table}`,
      `stretch ${stretch}`,
      `account ${account}`,
      `type ${type}`,
      `name ${held.name}`,
      `side ${held.quantity > 0}`,
    ];
    for (const key of keys.flatMap((each) => [each, `${each} ${isCash(held) ? "cash" : "invested"}`]))
      groups.set(key, (groups.get(key) ?? 0) + amounts[k]);
  });
  const rounding = rows.length * (amounts.every(Number.isInteger) ? 0.5 : 0.01);
  const all = [...groups.values()];
  const isExplained = (value: number): boolean =>
    all.some((sum) => Math.abs(sum - value) <= rounding + 1e-5 * Math.abs(value));
  const largest = sums
    .toSorted((a, b) => Math.abs(b.value) - Math.abs(a.value))
    .find(({ value }) => value !== 0 && !isExplained(value));
  if (!largest) return 0;
  const near = ["all", `table ${largest.table}`, `stretch ${largest.stretch}`].flatMap((key) => groups.get(key) ?? []);
  return near.map((sum) => largest.value - sum).reduce((a, b) => (Math.abs(b) < Math.abs(a) ? b : a));
}
