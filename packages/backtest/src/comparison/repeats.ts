import { mean, standardDeviation } from "@tailfolio/core-stats";
import type { Metrics, Repeat, Spread, StrategyResult } from "../result/index.js";

export function summariseRepeats(strategies: readonly StrategyResult[]): Repeat[] {
  const names = new Set(strategies.flatMap(({ repeatOf }) => repeatOf ?? []));
  return [...names].map((name) => {
    const runs = strategies.filter(({ repeatOf }) => repeatOf === name);
    return { name, seeds: runs.map(({ seed }) => seed), metrics: spreadsOf(runs.map(({ metrics }) => metrics)) };
  });
}

export function spreadsOf(runs: readonly Metrics[]): Record<string, Spread | null> {
  return Object.fromEntries(
    Object.keys(runs[0]).map((key) => [key, spreadOf(runs.flatMap((metrics) => metrics[key] ?? []))]),
  );
}

/** Null for fewer than two values. */
export function spreadOf(values: readonly number[]): Spread | null {
  if (values.length < 2) return null;
  const [min, max] = [Math.min, Math.max].map((pick) => values.reduce((a, b) => pick(a, b)));
  return { mean: mean(values), standardDeviation: standardDeviation(values), min, max };
}
