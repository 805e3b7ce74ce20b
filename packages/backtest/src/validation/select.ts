// Following the strategy that did best so far: what tuning would have earned, with no knowledge of what came after.
import type { Vector } from "@tailfolio/core-linalg";
import { InputError, finding, said, suggest } from "@tailfolio/core-plugin";
import { holdingsAt } from "../accounting/holdings-at.js";
import { type LedgerTerms, type Order, delayed, keepLedger } from "../accounting/ledger.js";
import { LOWER_IS_BETTER, METRIC_NAMES, measure, pluginMetrics } from "../accounting/metrics.js";
import { describeStrategy } from "../notes.js";
import type { Performance, StrategyResult } from "../result/index.js";
import type { Prepared } from "../study/prepare.js";

export type Selector = (candidates: readonly Performance[], terms: LedgerTerms) => StrategyResult;

/** Checks the settings now, before a long run, and gives the function that adds the strategy. */
export function selector({ plan, runs, registry, market, size }: Prepared): Selector | undefined {
  const { select: metric, selectWindow, delay = 0, seed } = plan.settings;
  if (metric === undefined) return undefined;
  const known = [...METRIC_NAMES, ...pluginMetrics(registry).keys()];
  if (!known.includes(metric))
    throw new InputError(`There is no metric "${metric}" to select by. ${suggest(metric, known)}`);
  if (runs.length < 2)
    throw new InputError("Selection needs two or more strategies to choose among. Add one, or a grid.", {
      options: ["select"],
    });
  const needed = selectWindow ?? 2;
  const [first] = plan.schedule;
  const rows = plan.schedule.filter((row) => row + delay < market.returns.dates.length);
  if (rows[rows.length - 1] - first < needed)
    throw new InputError(
      `No rebalance has ${needed} periods behind it to select on: ${size.periods} are held in all. Use a shorter selectWindow or step.`,
    );
  const name = `best ${metric} ${selectWindow ? `of the last ${selectWindow}` : "so far"}`;
  return (candidates, terms) => {
    const tracks = candidates.map((candidate) => new Track(candidate, terms));
    const choices = rows.map((row) => {
      const end = row - first;
      return end < needed ? undefined : bestOf(tracks, metric, selectWindow ? end - selectWindow : 0, end);
    });
    const orders = rows.map((row, k): Order => {
      const followed = choices[k] ? [choices[k]] : tracks;
      const weights = market.returns.assets.map(() => 0);
      for (const track of followed)
        track.weightsAt(row + delay).forEach((weight, j) => (weights[j] += weight / followed.length));
      return { row, decision: { status: "ok", weights }, remarks: choices[k] && { followed: choices[k].name } };
    });
    // The band has already held back the strategy followed.
    const performance = keepLedger(name, delayed(orders, delay, market), { ...terms, band: undefined });
    const waited = choices.filter((choice) => !choice).length;
    const findings = [
      finding(
        `At ${waited} of ${rows.length} rebalances there was not yet a record to choose by, so it held equal parts of all the strategies.`,
        { code: "selection", level: "info" },
      ),
      ...describeStrategy(performance, [], rows.length),
    ];
    return {
      estimator: "none",
      objective: "select",
      limits: {},
      seed,
      ...performance,
      fallbacks: 0,
      ...said(findings),
    };
  };
}

/** The first of the best over periods `start` up to `end`, among those that still have wealth. */
function bestOf(tracks: readonly Track[], metric: string, start: number, end: number): Track | undefined {
  const sign = LOWER_IS_BETTER.includes(metric) ? -1 : 1;
  let best: Track | undefined;
  let highest = -Infinity;
  for (const track of tracks) {
    const score = sign * (track.score(metric, start, end) ?? NaN);
    if (score > highest) [best, highest] = [track, score];
  }
  return best;
}

/** A candidate's past. */
class Track {
  readonly name: string;
  readonly #returns: Vector;
  readonly #ruin: number;

  constructor(
    private readonly candidate: Performance,
    private readonly terms: LedgerTerms,
  ) {
    this.name = candidate.name;
    this.#returns = Float64Array.from(candidate.returns);
    this.#ruin = this.#returns.indexOf(-1);
  }

  score(metric: string, start: number, end: number): number | null {
    if (this.#ruin >= 0 && this.#ruin < end) return null;
    const { market, first, metrics, benchmark = [] } = this.terms;
    const record = {
      returns: this.#returns.subarray(start, end),
      riskFree: market.riskFree.subarray(first + start, first + end),
      periodsPerYear: market.returns.periodsPerYear,
    };
    const turnovers = this.candidate.rebalances.flatMap(({ period, turnover }) =>
      period >= start && period < end ? turnover : [],
    );
    const own = new Map([...metrics].filter(([name]) => name === metric));
    return measure(
      record,
      turnovers,
      own,
      Float64Array.from({ length: end - start }, (_, t) => benchmark[start + t]),
    )[metric];
  }

  /** What it holds at the start of row `row`, after any trade of its own. */
  weightsAt(row: number): Vector {
    return holdingsAt(this.candidate, row, this.terms);
  }
}
