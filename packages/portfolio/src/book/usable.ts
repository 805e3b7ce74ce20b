// The rows that cannot be valued: left out where the user says so, and otherwise all refused at once.
import { InputError, type Note, suggest } from "@tailfolio/core-plugin";
import { amountText, isCash, isShare, symbolMatcher } from "@tailfolio/data";
import { listOf } from "./prose.js";
import { type Quoted, type Quotes, statedPrice } from "./quotes.js";

const MOST_NAMED = 50;
/** A value this many times what the data's price gives is of some other instrument, if the statement's other rows agree with the data. */
const MOST_RATIO = 8;

/** Adds the faults that only the data shows. */
export function withFaults(rows: readonly Quoted[], quotes: Quotes, isPriced: (asset: string) => boolean): Quoted[] {
  const { assets } = quotes.table.returns;
  const ratios = rows.map(({ row, asset }) => statedPrice(row) / quotes.quote(asset));
  const agreeing = ratios.filter((ratio) => ratio > 0.5 && ratio < 2).length;
  const isCurrent = 2 * agreeing >= ratios.filter((ratio) => ratio > 0).length;
  let missing = 0;
  return rows.map((each, k) => {
    const { row, asset, fault, priceUnit, valueUnit } = each;
    if (fault !== undefined || !isShare(row) || row.quantity === 0) return each;
    if (asset === undefined) {
      const [hint] = missing++ < MOST_NAMED ? (/Did you mean[^?]*\?/.exec(suggest(row.name, assets)) ?? []) : [];
      return { ...each, fault: `is not in the data${hint ? ` (${hint.replace("D", "d")})` : ""}` };
    }
    const isUnchecked = row.stated?.price === undefined && row.price === undefined && !isPriced(asset);
    const isOneUnit =
      [priceUnit, valueUnit].every((unit) => unit === undefined || unit === (quotes.unit(asset) ?? priceUnit)) &&
      !/^GB/.test(priceUnit ?? "") &&
      !/\.L$/.test(asset);
    if (!isUnchecked || !isCurrent || !isOneUnit || !(ratios[k] > MOST_RATIO || ratios[k] < 1 / MOST_RATIO))
      return each;
    const product = `${amountText(row.quantity)} × the data's price of ${amountText(quotes.quote(asset))}`;
    return {
      ...each,
      fault: `has a stated value of ${amountText(row.stated?.value ?? NaN)}, but ${product} is ${amountText(row.quantity * quotes.quote(asset))}`,
    };
  });
}

/** The rows that `skip` names. Of several with one name, such as a share and a warrant on it, only the faulty ones. */
export function skippedAmong(rows: readonly Quoted[], skip: readonly string[], note: Note): Set<Quoted> {
  const skipped = new Set<Quoted>();
  for (const name of skip) {
    const match = symbolMatcher([name]);
    const found = rows.filter(({ row, asset }) =>
      [row.name, ...(row.aliases ?? []), asset ?? row.name].some((each) => match(each)),
    );
    if (found.length === 0)
      note(
        `The holdings have no row ${name} to leave out. ${suggest(
          name,
          rows.map(({ row }) => row.name),
        )}`,
        { code: "holdings-skipped", options: ["skip"] },
      );
    const best = [
      found.filter(({ fault }) => fault),
      found.filter(({ row }) => !isShare(row) && match(row.name)),
      found.filter(({ row, asset }) => match(row.name) || match(asset ?? "")),
    ];
    for (const row of best.find(({ length }) => length > 0) ?? found) skipped.add(row);
  }
  return skipped;
}

export function noteSkipped(skipped: readonly Quoted[], quotes: Quotes, note: Note): void {
  if (skipped.length === 0) return;
  const named = skipped.map(({ row, asset, priceUnit, valueUnit }) => {
    const { name, quantity, stated = {} } = row;
    if (stated.value !== undefined) return `${name} (stated value ${amountText(stated.value, valueUnit)})`;
    const value =
      quantity * (isCash(row) ? 1 : isShare(row) ? (stated.price ?? row.price ?? quotes.quote(asset)) : NaN);
    return `${name} (${Number.isNaN(value) ? `quantity ${amountText(quantity)}, with no stated value` : `worth ${amountText(value, priceUnit ?? quotes.unit(asset))}`})`;
  });
  note(
    `Left out on request, so that no figure includes ${named.length > 1 ? "them" : "it"}: ${listOf(named, MOST_NAMED)}.`,
    {
      code: "holdings-skipped",
      assets: skipped.map(({ row }) => row.name),
    },
  );
}

export function refuseFaulty(
  rows: readonly Quoted[],
  assets: readonly string[],
  options: readonly string[] = [],
): void {
  const faulty = rows.filter(({ fault }) => fault !== undefined);
  if (faulty.length === 0) return;
  const reasons = [...new Set(faulty.map(({ row, fault }) => `${row.name} ${fault}`))];
  const names = [...new Set(faulty.map(({ row }) => row.name))];
  const more = reasons.length > MOST_NAMED ? `; and ${reasons.length - MOST_NAMED} more` : "";
  const lacksPrices = faulty.some(({ fault }) => fault?.includes("is not in the data"));
  const them = names.length > 1 ? "them" : "it";
  throw new InputError(
    `${names.length > 1 ? `${names.length} holdings` : "A holding"} cannot be valued: ${reasons.slice(0, MOST_NAMED).join("; ")}${more}. ` +
      `${lacksPrices ? `The data has ${listOf(assets, 6)}. Add the prices, correct the holdings` : `Correct ${them}`}, or leave ${them} out.`,
    {
      code: "unusable-holdings",
      assets: names,
      options: [...options, "skip"],
      values: names.length <= 12 && !names.some((name) => /[,"]/.test(name)) ? { skip: names.join(",") } : undefined,
    },
  );
}
