// Notes on what a study allows, but its author can hardly have meant.
import { sum } from "@tailfolio/core-linalg";
import { type CostModel, type Finding, type OptionSchemas, finding } from "@tailfolio/core-plugin";
import { doubtUnit, limitsSchema, modelFindings, plainLimits, unitFindings } from "@tailfolio/core-plugin/engine";
import type { Benchmark } from "./benchmark.js";
import { type Weights, isDated, mixesOf, nameWeights } from "./mix.js";
import { type Settings, settingsSchema } from "./settings.js";
import { type Run, givenWeights } from "./strategies.js";
import type { AnyStudy } from "./study.js";

export function warningsAbout(
  study: AnyStudy,
  settings: Settings,
  runs: readonly Run[],
  costModels: readonly CostModel[],
  benchmark: Benchmark,
): Finding[] {
  const { shape } = limitsSchema as unknown as { shape: OptionSchemas };
  const weights = givenWeights(runs);
  if (benchmark.kind === "mix") weights.add(benchmark.weights);
  const hasLimits = Object.values(study.limits ?? {}).some((limit) => limit !== undefined);
  return [
    unitFindings({ ...settingsSchema.shape, costByAsset: settingsSchema.shape.cost }, study),
    doubtUnit("yearly-rate", "riskFree", typeof study.riskFree === "number" ? study.riskFree : undefined).map((note) =>
      finding(note, { code: "unit", options: ["riskFree"] }),
    ),
    modelFindings({}, ...costModels),
    runs.flatMap(({ models, limits, description }) => [
      ...modelFindings({}, ...Object.values(models ?? {}), ...plainLimits(limits).parts),
      ...unitFindings(shape, description.limits, "limits."),
    ]),
    [...weights].flatMap(weightWarnings),
    settings.step !== "never" && runs.every(({ models, description }) => !models && isDated(description.weights ?? {}))
      ? finding("Dated weights are traded on their own dates, so the step applies only to the benchmark.", {
          code: "unused-option",
          options: ["step"],
        })
      : [],
    study.universe && runs.some(({ description }) => description.weights)
      ? finding("The universe binds strategies that decide, and 1/N. Given weights are held as they are.", {
          code: "unused-option",
          options: ["universe"],
        })
      : [],
    hasLimits && runs.some(({ description }) => description.weights)
      ? finding("The limits bind only strategies with an objective. Given weights are held as they are.", {
          code: "unused-option",
        })
      : [],
  ].flat();
}

function weightWarnings(weights: Weights): Finding[] {
  const totals = mixesOf(weights).map((mix) => Number(sum(Object.values(mix)).toFixed(6)));
  const total = totals.reduce((far, each) => (Math.abs(each - 1) > Math.abs(far - 1) ? each : far));
  if (Math.abs(total - 1) < 1e-4) return [];
  const sums = `${isDated(weights) ? "Some of the dated weights" : `The weights ${nameWeights(weights)}`} sum to ${total}`;
  if (total < 5)
    return [
      finding(`${sums}, so the rest is ${total < 1 ? "held as cash" : "borrowed"} at the risk-free rate.`, {
        code: "held-as-cash",
        options: ["weights"],
      }),
    ];
  const likely = Math.abs(total - 100) < 5 ? "per cent" : "amounts of money or shares";
  return [
    finding(
      `${sums} times wealth, nearly all of it borrowed. They look like ${likely}: give fractions of wealth, such as 0.6 for 60%.`,
      { code: "unit", options: ["weights"] },
    ),
  ];
}
