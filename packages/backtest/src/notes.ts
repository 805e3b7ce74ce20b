// What a reader of a result must know, in sentences.
import { type Finding, finding, noteTo } from "@tailfolio/core-plugin";
import type { NoteCount } from "./blocks/job.js";
import type { Performance, StrategyResult } from "./result/index.js";
import type { Survey } from "./universe.js";

/** Beyond this many, the sentence gives a count, and the result's own lists keep the rest. */
const MAX_LISTED = 10;

export function listSome(items: readonly string[], separator = "; "): string {
  const rest = items.length > MAX_LISTED ? [`and ${items.length - MAX_LISTED} more`] : [];
  return [...items.slice(0, MAX_LISTED), ...rest].join(separator);
}

export function describeAbsences(
  { absences, entrants, shortened: { windows, rows } }: Survey,
  total: number,
): Finding[] {
  const items = absences.map(
    ({ asset, reason, rebalances, first, last }) =>
      `${asset} at ${rebalances} of ${total} rebalances, ${first} to ${last} (${reason})`,
  );
  return [
    items.length > 0
      ? finding(`Each window uses the assets with a full, varying history in it. Left out: ${listSome(items)}.`, {
          code: "left-out",
          assets: [...new Set(absences.map(({ asset }) => asset))],
        })
      : [],
    entrants.length > 0
      ? finding(
          `These members had a shorter past than the window, which was filled in from the others: ${listSome(entrants, ", ")}. Their own risk rests on their short histories.`,
          { code: "young-asset", assets: entrants },
        )
      : [],
    windows > 0
      ? finding(
          `${windows} of ${total} windows gave up ${rows === 1 ? "their first row" : `at most ${rows} rows`}, to keep in an asset that starts late.`,
          { code: "window", level: "info" },
        )
      : [],
  ].flat();
}

export function describeStrategy(
  { rebalances, forcedSales, returns, dates }: Performance,
  counts: readonly NoteCount[],
  total: number,
): Finding[] {
  const findings: Finding[] = [];
  const note = noteTo(findings);
  const fallbacks = rebalances.filter(({ status }) => status === "fallback");
  if (fallbacks.length > 0) {
    const [{ date, reason }] = fallbacks;
    note(
      `${fallbacks.length} of ${rebalances.length} rebalances failed and kept the holdings. The first was on ${date}: ${reason}`,
      { code: "fallback" },
    );
  }
  const breached = rebalances.filter(({ breaches }) => breaches);
  if (breached.length > 0) {
    const [{ date, breaches = [] }] = breached;
    note(
      `${breached.length} of ${rebalances.length} rebalances left a limit broken. The first was on ${date}: ${listSome(breaches)}.`,
      { code: "limit-breached", options: ["limits.maxTurnover"] },
    );
  }
  if (forcedSales.length > 0) {
    const sales = forcedSales.map(
      ({ asset, date, weight }) => `${asset} on ${date} (${(100 * weight).toFixed(1)}% of wealth)`,
    );
    note(
      `Sold at the last price and held as cash until the next rebalance, because the returns stop: ${listSome(sales)}.`,
      { code: "forced-sale", assets: [...new Set(forcedSales.map(({ asset }) => asset))] },
    );
  }
  if (returns.includes(-1))
    note(`All wealth was lost on ${dates[returns.indexOf(-1)]}, and nothing was traded after it.`, { code: "ruin" });
  const totals = new Map<string, NoteCount>();
  for (const [message, windows, about] of counts)
    totals.set(message, [message, (totals.get(message)?.[1] ?? 0) + windows, about]);
  for (const [message, windows, about] of totals.values())
    note(windows >= total ? message : `${message} (${windows} of ${total} windows)`, about);
  return findings;
}

/** 1/N is long the market, so it says nothing of a strategy that is not. */
export function describeNeutrals(strategies: readonly StrategyResult[]): Finding[] {
  const isNeutral = ({ rebalances }: StrategyResult): boolean =>
    rebalances.some(({ turnover }) => turnover > 0) &&
    rebalances.every(({ cash, status }) => status === "fallback" || Math.abs(1 - cash) < 0.1);
  const names = strategies
    .filter(
      (strategy) =>
        isNeutral(strategy) &&
        strategy.rebalances.some(({ weights }) => Object.values(weights).some((weight) => weight < 0)),
    )
    .map(({ name }) => name);
  if (names.length === 0) return [];
  const message = `${listSome(names)}: It is market neutral, but is compared with 1/N, which is long the market. Judge it against cash.`;
  return [finding(message, { code: "neutral-benchmark", values: { benchmark: "cash" } })];
}

/** The strategies' notes, each said once with the strategies that it concerns. */
export function gatherFindings(strategies: readonly StrategyResult[]): Finding[] {
  const owners = new Map<string, { first: Finding; names: string[] }>();
  for (const { name, findings } of strategies) {
    const { length } = findings;
    const rest = finding(`${length - MAX_LISTED} more notes are in the strategy's own record.`, { level: "info" });
    for (const each of length > MAX_LISTED ? [...findings.slice(0, MAX_LISTED), rest] : findings)
      owners.set(each.message, { first: each, names: [...(owners.get(each.message)?.names ?? []), name] });
  }
  return [...owners.values()].map(({ first, names }) => ({
    ...first,
    message: `${names.length > 1 && names.length === strategies.length ? "All strategies" : listSome(names)}: ${first.message}`,
  }));
}
