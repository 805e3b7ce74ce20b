import type { Matrix } from "@tailfolio/core-linalg";
import { type Note, listOf } from "../notes.js";
import { type Panel, type RowRange, labelOf } from "./panel.js";

/** In calendar days, or rows where there are no dates. A regulator halts a stock for up to ten trading days. */
const LONGEST_HALT = { days: 21, rows: 15 };
const SHORTEST_RUN = 4;
/** A run must be less likely than this, at the rate at which the price stood still before. */
const UNLIKELY = 1e-5;
/** A bill fund or a pegged currency, with a yearly volatility below this, may stand still for months. */
const CALM = 0.02;

/**
 * Takes away the returns of zero that a vendor pads a dead stock with, from the row on which the run has grown too
 * long for a halt, and too long for this asset. Only earlier rows decide, so no window learns of a later death.
 * Returns the columns that it changed.
 */
export function dropPadding(
  returns: Matrix,
  panel: Panel,
  holdsPrices: boolean,
  range: RowRange,
  given: number | undefined,
  note: Note,
): Set<number> {
  const maxStale = given ?? (panel.dated ? LONGEST_HALT.days : LONGEST_HALT.rows);
  const dead = new Set<number>();
  const found = candidates(returns, panel, holdsPrices, range).flatMap((j) => {
    const spells = paddedRows(panel, holdsPrices, j, range.end, maxStale).filter(({ end }) => end > range.start);
    for (const { start, end } of spells)
      for (let t = Math.max(start, range.start); t < end; t++)
        returns.data[(t - range.start) * returns.columns + j] = NaN;
    const last = spells.at(-1);
    if (!last) return [];
    dead.add(j);
    const until = last.end < range.end ? ` to ${labelOf(panel, panel.days[last.end - 1])}` : " on";
    return [`${panel.assets[j]} (from ${labelOf(panel, last.since)}${until})`];
  });
  if (found.length === 0) return dead;
  note(
    `A price that is only repeated, as for a dead or suspended stock, would look riskless: ${listOf(found)}. After ${maxStale} ${panel.dated ? "days" : "rows"} such a price counts as missing, so windows with those dates leave the asset out.`,
    { code: "stale-prices", options: ["maxStale"], assets: [...dead].map((j) => panel.assets[j]) },
  );
  return dead;
}

/** The columns with a run of zeros worth a closer look. One that starts the range may have begun before it. */
function candidates({ rows, columns, data }: Matrix, panel: Panel, holdsPrices: boolean, range: RowRange): number[] {
  const isCandidate = new Uint8Array(columns);
  if (range.start > Number(holdsPrices)) for (let j = 0; j < columns; j++) isCandidate[j] = Number(data[j] === 0);
  // Every such run passes through one of these rows.
  for (let t = 0; t < rows; t += SHORTEST_RUN) {
    for (let j = 0, k = t * columns; j < columns; j++, k++) {
      if (data[k] !== 0 || isCandidate[j]) continue;
      let first = k;
      while (data[first - columns] === 0) first -= columns;
      let run = 1;
      while (run < SHORTEST_RUN && data[first + run * columns] === 0) run++;
      isCandidate[j] = Number(run === SHORTEST_RUN);
    }
  }
  return panel.assets.flatMap((_, j) => (isCandidate[j] ? [j] : []));
}

interface Spell {
  readonly start: number;
  end: number;
  /** The day of the last move. */
  readonly since: number;
}

function paddedRows(
  { days, dated, values }: Panel,
  holdsPrices: boolean,
  j: number,
  end: number,
  most: number,
): Spell[] {
  const spells: Spell[] = [];
  let spell: Spell | undefined;
  let [previous, firstDay, lastMove] = [NaN, NaN, NaN];
  let [moves, still, squares, run, longest] = [0, 0, 0, 0, 0];
  for (let t = 0; t < end; t++) {
    const value = values.data[t * values.columns + j];
    if (spell && (Number.isNaN(value) || value === (holdsPrices ? previous : 0))) {
      spell.end = t + 1;
      continue;
    }
    if (Number.isNaN(value)) continue;
    const move = holdsPrices ? value / previous - 1 : value;
    previous = value;
    if (Number.isNaN(firstDay)) firstDay = days[t];
    if (!Number.isFinite(move)) continue;
    if (move !== 0) {
      if (!spell) [still, longest] = [still + run, Math.max(longest, run)];
      [spell, run, lastMove] = [undefined, 0, days[t]];
      moves++;
      squares += move * move;
    } else if (++run >= Math.max(SHORTEST_RUN, 2 * longest) && days[t] - lastMove > most && moves >= SHORTEST_RUN) {
      const years = (lastMove - firstDay) / (dated ? 365 : 252);
      const isUnlikely = ((still + 1) / (still + moves + 2)) ** run < UNLIKELY;
      if (isUnlikely && squares > CALM ** 2 * years) spells.push((spell = { start: t, end: t + 1, since: lastMove }));
    }
  }
  return spells;
}
