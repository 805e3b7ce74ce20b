import { InputError } from "@tailfolio/core-plugin";
import { checkLimit } from "../limits.js";
import { type Note, info, listOf, quoted } from "../notes.js";
import type { Table } from "./table.js";

/** The assets of a long table, and which of them each row of its body belongs to. */
export interface Tickers {
  readonly names: readonly string[];
  readonly indices: Int32Array;
}

export function readTickers({ grid, body, dateColumn }: Table, column: number, note: Note): Tickers {
  if (dateColumn === undefined)
    throw new InputError("A table with a row for each price needs dates. Name their column.", {
      code: "no-dates",
      options: ["dateColumn"],
    });
  const numbers = new Map<string, number>();
  const indices = body.rows.map((row) => {
    const ticker = grid.text(row, column);
    if (ticker === "")
      throw new InputError(`Row ${row + 1} has no ticker. Fill it in, or remove the row.`, { code: "bad-row" });
    let index = numbers.get(ticker);
    if (index === undefined) {
      numbers.set(ticker, (index = numbers.size));
      checkLimit("assets", numbers.size);
    }
    return index;
  });
  return mergeSpellings({ names: [...numbers.keys()], indices }, body.dateIndices, note);
}

const plainSpelling = (name: string): string => name.normalize("NFKC").toLowerCase().replace(/\.$/, "");

/** "aapl" among rows of "AAPL" is the same asset, unless both have a row on one date, as "BP" and "BP." may. */
function mergeSpellings({ names, indices }: Tickers, dateIndices: Int32Array, note: Note): Tickers {
  const plain = names.map(plainSpelling);
  const spellings = new Map<string, number>();
  for (const key of plain) spellings.set(key, (spellings.get(key) ?? 0) + 1);
  if (spellings.size === names.length) return { names, indices };

  const counts = new Int32Array(names.length);
  const owners = new Map<string, number>();
  const distinct = new Set<string>();
  indices.forEach((index, t) => {
    if (spellings.get(plain[index]) === 1) return;
    counts[index]++;
    const slot = `${dateIndices[t]} ${plain[index]}`;
    if ((owners.get(slot) ?? index) !== index) distinct.add(plain[index]);
    owners.set(slot, index);
  });
  const commonest = new Map<string, number>();
  plain.forEach((key, index) => {
    if (!commonest.has(key) || counts[index] > counts[commonest.get(key) as number]) commonest.set(key, index);
  });
  const targets = plain.map((key, index) => (distinct.has(key) ? index : (commonest.get(key) as number)));
  const merged = targets.flatMap((target, index) =>
    target === index ? [] : [`${quoted(names[index])} as ${quoted(names[target])}`],
  );
  if (merged.length > 0) note(`Read ${listOf(merged)}, since they never share a date.`, info("table-layout"));
  const kept = new Map([...new Set(targets)].map((target, position) => [target, position]));
  return {
    names: [...kept.keys()].map((target) => names[target]),
    indices: indices.map((index) => kept.get(targets[index]) as number),
  };
}
