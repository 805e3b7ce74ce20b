// Which of a table's columns give the quantity, the price and the value: those that agree with each other.
import type { Note } from "@tailfolio/core-plugin";
import { listOf, quoted } from "../notes.js";
import type { Cells } from "./cells.js";
import type { PositionTable } from "./tables.js";

export interface Figures {
  /** These add up to the quantity. */
  readonly quantities: readonly number[];
  readonly price?: number;
  readonly value?: number;
}

const SAMPLE = 200;

export function quantityIn(cells: Cells, row: number, [main, ...further]: readonly number[]): number {
  const more = further.reduce((total, j) => total + (cells.number(row, j) || 0), 0);
  return more === 0 ? cells.number(row, main) : (cells.number(row, main) || 0) + more;
}

export function chooseFigures(cells: Cells, { columns, rows, headings }: PositionTable, note: Note): Figures {
  const further = columns.further.filter((j) => rows.some((row) => cells.number(row, j)));
  const [alone, added] = [columns.quantity, [...columns.quantity, ...further]];
  const isBeyond = rows.some((row) =>
    further.some((j) => cells.number(row, j) > Math.abs(cells.number(row, alone[0]))),
  );
  const isApart = columns.isPartial || isBeyond;
  const ways = further.length === 0 ? [alone] : isApart ? [added, alone] : [alone, added];
  const orNone = (found: readonly number[]): readonly (number | undefined)[] =>
    found.length > 0 ? found : [undefined];
  const candidates = ways.flatMap((quantities) =>
    orNone(columns.value).flatMap((value) => orNone(columns.price).map((price) => ({ quantities, price, value }))),
  );
  const sample = further.length > 0 ? rows : rows.slice(0, SAMPLE);
  const agreements = candidates.map(({ quantities, price, value }) => {
    const agrees = (row: number): boolean => {
      const product = quantityIn(cells, row, quantities) * (cells.money(row, price, headings)?.value ?? NaN);
      const ratio = Math.abs((cells.money(row, value, headings)?.value ?? NaN) / product);
      return [1, 0.01].some((scale) => Math.abs(ratio / scale - 1) < 0.002);
    };
    return sample.filter(agrees).length;
  });
  const best = candidates[agreements.indexOf(Math.max(...agreements))];
  const named = listOf(further.map((j) => quoted(headings[j])));
  if (best.quantities.length > 1)
    note(`The shares under ${named} were added to those under ${quoted(headings[alone[0]])}.`, {
      code: "holdings-read",
      level: "info",
    });
  else if (further.length > 0 && Math.max(...agreements) === 0)
    note(
      `The shares under ${named} were taken to be among those under ${quoted(headings[alone[0]])}. If they are not, add them to that column.`,
      { code: "further-shares" },
    );
  return best;
}
