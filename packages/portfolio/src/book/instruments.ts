// The instruments of one book, and what their valuation leaves out.
import { InputError, type Note } from "@tailfolio/core-plugin";
import { isCash, isShare } from "@tailfolio/data";
import type { Position } from "./book.js";
import type { MarketRequest, Markets } from "./market.js";
import { type Fault, type Opened, type Opening, openInstrument } from "./open-instruments.js";
import { listOf } from "./prose.js";
import type { Quoted } from "./quotes.js";
import { labelsOf } from "./simple-positions.js";
import { refuseFaulty } from "./usable.js";

/**
 * A position for each row that is neither a share nor cash. Results go by name, so one that has another's name and other
 * terms gets its type or a number added.
 * @throws InputError that names every row that cannot be valued, shares included.
 */
export function instrumentsAmong(rows: readonly Quoted[], opening: Opening): Map<Quoted, Position> {
  const known = new Map<string, (Opened & { readonly name: string }) | Fault>();
  const names = new Set(rows.flatMap(({ asset }) => asset ?? []));
  const positions = new Map<Quoted, Position>();
  const options = new Set<string>();
  const checked = rows.map((source) => {
    const { row, fault, priceUnit } = source;
    if (isShare(row) || isCash(row) || fault !== undefined) return source;
    const key = JSON.stringify([{ ...row, quantity: 0, labels: 0, stated: row.stated?.price }, priceUnit]);
    if (!known.has(key)) {
      let name = row.name;
      for (let count = 1; names.has(name); count++) name = `${row.name} ${row.type}${count > 1 ? ` ${count}` : ""}`;
      names.add(name);
      known.set(key, { name, ...openInstrument(source, opening) });
    }
    const unit = known.get(key) as (Opened & { name: string }) | Fault;
    if ("fault" in unit) {
      for (const option of unit.options ?? []) options.add(option);
      return { ...source, fault: unit.fault };
    }
    const currency = unit.currency ?? opening.money.code;
    const labels = labelsOf(row.labels, unit.type, currency);
    positions.set(source, { ...unit, currency, quantity: row.quantity, labels, value: row.quantity * unit.value + 0 });
    return source;
  });
  refuseFaulty(checked, opening.quotes.table.returns.assets, [...options]);
  const onCurve = [...positions.values()].filter(({ instrument }) =>
    instrument.factors.some((name) => opening.factors.kindOf(name) === "rate"),
  );
  const currencies = [...new Set(onCurve.flatMap(({ type, labels }) => (type === "bond" && labels.currency) || []))];
  if (currencies.length > 1)
    throw new InputError(
      `The bonds are in ${listOf(currencies)}, and one curve serves one currency. Leave the others out.`,
      { code: "unusable-holdings", options: ["skip"] },
    );
  return positions;
}

export function noteUnmodelled(
  { curve, impliedVolatility = {} }: MarketRequest,
  markets: Markets,
  used: ReadonlySet<string>,
  note: Note,
): void {
  if (markets.still.size > 0)
    note(
      `The implied volatility of options on ${listOf([...markets.still])} stands still, which leaves out the risk that it changes. Give a series such as the VIX for it to follow.`,
      { code: "not-modelled", values: { impliedVolatility: `${[...markets.still][0]}=FILE` } },
    );
  const idle = Object.keys(impliedVolatility).filter((name) => !used.has(markets.indexOf(name)?.name as string));
  if (idle.length > 0)
    note(`No option is on ${listOf(idle)}, so its implied volatility is not used.`, {
      code: "unused-option",
      options: ["impliedVolatility"],
    });
  if (curve !== undefined && !markets.curve().some(({ name }) => used.has(name)))
    note("No position is a bond or an option, so the curve is not used.", {
      code: "unused-option",
      options: ["curve"],
    });
}
