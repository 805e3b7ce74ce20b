// Notes on what a study allows, but its author can hardly have meant.
import { sum } from "@tailfolio/core-linalg";
import type { CostModel, OptionSchemas } from "@tailfolio/core-plugin";
import { doubtUnit, limitsSchema, optionNotes, plainLimits, unitNotes } from "@tailfolio/core-plugin/engine";
import type { Benchmark } from "./benchmark.js";
import { type Weights, isDated, mixesOf, nameWeights } from "./mix.js";
import type { Settings } from "./settings.js";
import { type Run, givenWeights } from "./strategies.js";
import type { AnyStudy } from "./study.js";

export function doubtsAbout(
  study: AnyStudy,
  settings: Settings,
  runs: readonly Run[],
  costModels: readonly CostModel[],
  benchmark: Benchmark,
): string[] {
  const { shape } = limitsSchema as unknown as { shape: OptionSchemas };
  const weights = givenWeights(runs);
  if (benchmark.kind === "mix") weights.add(benchmark.weights);
  const hasLimits = Object.values(study.limits ?? {}).some((limit) => limit !== undefined);
  const notes = [
    doubtUnit("cost", "cost", study.cost),
    doubtUnit("cost", "cost", study.costByAsset),
    doubtUnit("tail-probability", "alpha", settings.alpha),
    doubtUnit("yearly-rate", "riskFree", typeof study.riskFree === "number" ? study.riskFree : undefined),
    doubtUnit("yearly-rate", "borrowFee", settings.borrowFee),
    doubtUnit("yearly-rate", "cashSpread", settings.cashSpread),
    optionNotes(...costModels),
    runs.flatMap(({ models, limits, description }) => [
      ...optionNotes(...Object.values(models ?? {}), ...plainLimits(limits).parts),
      ...unitNotes(shape, description.limits),
    ]),
    [...weights].flatMap(doubtWeights),
    settings.step !== "never" && runs.every(({ models, description }) => !models && isDated(description.weights ?? {}))
      ? "Dated weights are traded on their own dates, so the step applies only to the benchmark."
      : [],
    hasLimits && runs.some(({ description }) => description.weights)
      ? "The limits bind only strategies with an objective. Given weights are held as they are."
      : [],
  ];
  return [...new Set(notes.flat())];
}

function doubtWeights(weights: Weights): string[] {
  const totals = mixesOf(weights).map((mix) => Number(sum(Object.values(mix)).toFixed(6)));
  const total = totals.reduce((far, each) => (Math.abs(each - 1) > Math.abs(far - 1) ? each : far));
  if (Math.abs(total - 1) < 1e-4) return [];
  const sums = `${isDated(weights) ? "Some of the dated weights" : `The weights ${nameWeights(weights)}`} sum to ${total}`;
  if (total < 5) return [`${sums}, so the rest is ${total < 1 ? "held as cash" : "borrowed"} at the risk-free rate.`];
  const likely = Math.abs(total - 100) < 5 ? "per cent" : "amounts of money or shares";
  return [
    `${sums} times wealth, nearly all of it borrowed. They look like ${likely}: give fractions of wealth, such as 0.6 for 60%.`,
  ];
}
