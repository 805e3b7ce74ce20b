import { mean, standardDeviation } from "@tailfolio/core-stats";
import type { Repeat, Spread, StrategyResult } from "../result.js";

export function summariseRepeats(strategies: readonly StrategyResult[]): Repeat[] {
  const names = new Set(strategies.flatMap(({ repeatOf }) => repeatOf ?? []));
  return [...names].map((name) => {
    const runs = strategies.filter(({ repeatOf }) => repeatOf === name);
    const spreads = Object.keys(runs[0].metrics).map((key) => [
      key,
      spreadOf(runs.flatMap(({ metrics }) => metrics[key] ?? [])),
    ]);
    return { name, seeds: runs.map(({ seed }) => seed), metrics: Object.fromEntries(spreads) };
  });
}

/** Null for fewer than two values. */
export function spreadOf(values: readonly number[]): Spread | null {
  if (values.length < 2) return null;
  const [min, max] = [Math.min, Math.max].map((pick) => values.reduce((a, b) => pick(a, b)));
  return { mean: mean(values), standardDeviation: standardDeviation(values), min, max };
}
