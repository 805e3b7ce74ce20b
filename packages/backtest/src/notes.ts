// What a reader of a result must know, in sentences.
import type { NoteCount } from "./blocks/job.js";
import type { Performance, StrategyResult } from "./result/index.js";
import type { Survey } from "./universe.js";

/** Beyond this many, the sentence gives a count, and the result's own lists keep the rest. */
const MAX_LISTED = 10;

export function listSome(items: readonly string[], separator = "; "): string {
  const rest = items.length > MAX_LISTED ? [`and ${items.length - MAX_LISTED} more`] : [];
  return [...items.slice(0, MAX_LISTED), ...rest].join(separator);
}

export function describeAbsences({ absences, shortened: { windows, rows } }: Survey, total: number): string[] {
  const items = absences.map(
    ({ asset, reason, rebalances, first, last }) =>
      `${asset} at ${rebalances} of ${total} rebalances, ${first} to ${last} (${reason})`,
  );
  return [
    items.length > 0
      ? `Each window uses the assets with a full, varying history in it. Left out: ${listSome(items)}.`
      : [],
    windows > 0
      ? `${windows} of ${total} windows gave up ${rows === 1 ? "their first row" : `at most ${rows} rows`}, to keep in an asset that starts late.`
      : [],
  ].flat();
}

export function describeStrategy(
  { rebalances, forcedSales, returns, dates }: Performance,
  counts: readonly NoteCount[],
  total: number,
): string[] {
  const notes: string[] = [];
  const fallbacks = rebalances.filter(({ status }) => status === "fallback");
  if (fallbacks.length > 0) {
    const [{ date, reason }] = fallbacks;
    notes.push(
      `${fallbacks.length} of ${rebalances.length} rebalances failed and kept the holdings. The first was on ${date}: ${reason}`,
    );
  }
  const breached = rebalances.filter(({ breaches }) => breaches);
  if (breached.length > 0) {
    const [{ date, breaches = [] }] = breached;
    notes.push(
      `${breached.length} of ${rebalances.length} rebalances left a limit broken. The first was on ${date}: ${listSome(breaches)}.`,
    );
  }
  if (forcedSales.length > 0) {
    const sales = forcedSales.map(
      ({ asset, date, weight }) => `${asset} on ${date} (${(100 * weight).toFixed(1)}% of wealth)`,
    );
    notes.push(
      `Sold at the last price and held as cash until the next rebalance, because the returns stop: ${listSome(sales)}.`,
    );
  }
  if (returns.includes(-1))
    notes.push(`All wealth was lost on ${dates[returns.indexOf(-1)]}, and nothing was traded after it.`);
  const totals = new Map<string, number>();
  for (const [message, windows] of counts) totals.set(message, (totals.get(message) ?? 0) + windows);
  for (const [message, windows] of totals)
    notes.push(windows >= total ? message : `${message} (${windows} of ${total} windows)`);
  return notes;
}

/** The strategies' notes, each said once with the strategies that it concerns. */
export function gatherNotes(strategies: readonly StrategyResult[]): string[] {
  const owners = new Map<string, Set<string>>();
  for (const { name, notes } of strategies) {
    const shown =
      notes.length > MAX_LISTED
        ? [...notes.slice(0, MAX_LISTED), `${notes.length - MAX_LISTED} more notes are in the strategy's own record.`]
        : notes;
    for (const note of shown) owners.set(note, (owners.get(note) ?? new Set<string>()).add(name));
  }
  return [...owners].map(
    ([note, names]) =>
      `${names.size > 1 && names.size === strategies.length ? "All strategies" : listSome([...names])}: ${note}`,
  );
}
