import { type Vector, row } from "@tailfolio/core-linalg";
import {
  InfeasibleError,
  InputError,
  type Problem,
  type Solution,
  defineSolver,
  tradingCostOf,
  z,
} from "@tailfolio/core-plugin";
import { type Distribution, sampleQuantile } from "@tailfolio/core-stats";
import { type Batch, assetForecasts, candidates, heldPortfolio } from "./candidates.js";
import { type Mixture, dataDrivenMixture } from "./draws.js";

const DEFAULT_ALPHA = 0.05;
const CORNER_EXPONENT = 8;
const PROFITS_SHARE = 0.14;

/** Paolella's (2017) search: score random portfolios, and hold cash when too few of them promise the minimum return. */
export const sampling = defineSolver({
  name: "sampling",
  description: "The best of many random portfolios, or cash if too few meet the minimum return (Paolella)",
  options: {
    samples: z.int().min(1).max(10_000_000).default(900).describe("Candidates to draw"),
    draws: z
      .enum(["data-driven", "uniform", "corner", "near-equal"])
      .default("data-driven")
      .describe("Where to draw; data-driven mixes the other three by the assets' tails"),
    exponent: z.number().positive().optional().describe("How far corner draws lean to single assets; 8 by default"),
    cutoff: z.int().min(1).optional().describe("Hold cash if fewer candidates meet the minimum return; 1 by default"),
    profits: z
      .number()
      .min(0)
      .max(1)
      .optional()
      .describe("Tilt draws toward assets with a high mean over shortfall, by this much; the paper's is 0.016"),
    profitsShare: z
      .number()
      .min(0)
      .max(1)
      .optional()
      .describe("Tilt only if this share of the candidates meets the minimum return; 0.14 by default"),
    maxShortfall: z.number().positive().optional().meta({
      unit: "period-return",
      description: "Take the best mean over shortfall instead, if its shortfall is under this; the paper's is 0.02",
    }),
    shortlist: z.int().min(1).optional().describe("Raise the minimum return until only this many candidates meet it"),
    cloud: z.boolean().default(false).describe("Return every candidate's mean and shortfall, for plotting"),
  },
  create(options) {
    refuseIdleOptions(options);
    const { samples, draws, exponent = CORNER_EXPONENT, cutoff, profits, profitsShare = PROFITS_SHARE } = options;
    return {
      accepts: () => true,
      solve(problem, { seed }): Solution {
        if (cutoff !== undefined && problem.minMean === undefined)
          throw new InputError(
            "The cutoff of the sampling solver counts the candidates that meet a minimum return, but the objective has none. Give it one, as in min-es:minReturn=0.1, or leave cutoff out.",
            { code: "bad-option", options: ["solver", "objective"] },
          );
        const { forecast, tailProbability: alpha = DEFAULT_ALPHA } = problem;
        const mixture: Mixture =
          draws === "data-driven"
            ? dataDrivenMixture(assetForecasts(forecast), samples, exponent)
            : [[({ uniform: "uniform", corner: exponent, "near-equal": 1 } as const)[draws], samples]];
        const rules = { ...options, alpha, cutoff: cutoff ?? 1 };
        const plain = search(problem, () => candidates(problem, mixture, seed), rules);
        if (profits === undefined || plain.solution.status === "no-trade" || plain.eligible < profitsShare * samples)
          return plain.solution;
        const tilt = profitsTilt(assetForecasts(forecast), alpha, profits);
        if (tilt.every((factor) => factor === 0)) return { ...plain.solution, weights: tilt, status: "no-trade" };
        return search(problem, () => candidates(problem, mixture, seed, tilt), rules).solution;
      },
    };
  },
});

function refuseIdleOptions(options: {
  samples: number;
  draws: string;
  exponent?: number;
  cutoff?: number;
  profits?: number;
  profitsShare?: number;
}): void {
  const { samples, draws, exponent, cutoff = 1, profits, profitsShare } = options;
  if (cutoff > samples)
    throw new InputError(`A cutoff of ${cutoff} among ${samples} samples would never trade. Lower it, or draw more.`, {
      code: "bad-option",
      options: ["solver"],
    });
  if (exponent !== undefined && (draws === "uniform" || draws === "near-equal"))
    throw new InputError(`The exponent of the sampling solver has no effect on ${draws} draws. Use draws=corner.`, {
      code: "bad-option",
      options: ["solver"],
    });
  if (profitsShare !== undefined && profits === undefined)
    throw new InputError("The option profitsShare of the sampling solver acts only with profits. Add profits=0.016.", {
      code: "bad-option",
      options: ["solver"],
    });
}

/** Equation (16): each asset's mean over shortfall, shrunk toward the median and floored at zero. */
export function profitsTilt(assets: readonly Distribution[], alpha: number, strength: number): Vector {
  const ratios = Float64Array.from(assets, (asset) => rewardRatio(asset.mean, -asset.tailMean("lower", alpha)));
  const median = sampleQuantile(ratios, 0.5);
  return ratios.map((ratio) => Math.max((1 - strength) * median + strength * ratio, 0));
}

/** A worst tail that is no loss counts as next to none, so that the ratio keeps its sign. */
const rewardRatio = (mean: number, shortfall: number): number => mean / Math.max(shortfall, 1e-12);

interface Rules {
  readonly alpha: number;
  readonly cutoff: number;
  readonly maxShortfall?: number;
  readonly shortlist?: number;
  readonly cloud: boolean;
}

/** The mean of the candidate that is `rank` from the top. */
function rankedMean(batches: Iterable<Batch>, rank: number): number {
  const means: number[] = [];
  for (const batch of batches)
    means.push(
      ...batch
        .forecasts()
        .slice(0, batch.count)
        .map(({ mean }) => mean),
    );
  return means.sort((a, b) => b - a)[Math.min(rank, means.length) - 1];
}

function* withHeld(batches: Iterable<Batch>, held: Batch | undefined): Generator<Batch> {
  if (held) yield held;
  yield* batches;
}

/** `eligible` counts the draws that meet the minimum return. */
function search(
  problem: Problem,
  batches: () => Iterable<Batch>,
  rules: Rules,
): { solution: Solution; eligible: number } {
  const { alpha, cutoff, maxShortfall, shortlist } = rules;
  const { minMean } = problem;
  const target = shortlist === undefined ? minMean : Math.max(rankedMean(batches(), shortlist), minMean ?? -Infinity);
  const held = heldPortfolio(problem);
  const needsForecasts = problem.lossOf || target !== undefined || maxShortfall !== undefined || rules.cloud;
  const [means, shortfalls]: number[][] = [[], []];
  let eligible = 0;
  let best: { weights: Vector; loss: number } | undefined;
  let boldest: { weights: Vector; ratio: number; shortfall: number } | undefined;
  for (const batch of withHeld(batches(), held)) {
    const forecasts = needsForecasts ? batch.forecasts() : [];
    for (let k = 0; k < batch.count; k++) {
      const portfolio = forecasts[k];
      if (rules.cloud && batch !== held) {
        means.push(portfolio.mean);
        shortfalls.push(-portfolio.tailMean("lower", alpha));
      }
      if (minMean !== undefined && !(portfolio.mean >= minMean)) continue;
      if (batch !== held) eligible++;
      if (target !== undefined && portfolio.mean < target) continue;
      const weights = row(batch.weights, k);
      const loss = problem.lossOf ? problem.lossOf(portfolio, weights) : problem.loss(weights);
      if (loss === Infinity) continue;
      if (!best || loss < best.loss) best = { weights, loss };
      if (maxShortfall === undefined) continue;
      const cost = tradingCostOf(problem.constraints, weights);
      const shortfall = cost - portfolio.tailMean("lower", alpha);
      const ratio = rewardRatio(portfolio.mean - cost, shortfall);
      if (!boldest || ratio > boldest.ratio) boldest = { weights, ratio, shortfall };
    }
  }
  const cloud = rules.cloud
    ? { alpha, means: Float64Array.from(means), shortfalls: Float64Array.from(shortfalls) }
    : undefined;
  if (eligible < cutoff)
    return {
      eligible,
      solution: { weights: new Float64Array(problem.forecast.assets.length), status: "no-trade", cloud },
    };
  if (!best)
    throw new InfeasibleError(
      "The objective rules out every portfolio that was drawn. Draw more samples, or use another solver.",
      { code: "out-of-reach", options: ["solver"] },
    );
  // Section 4.2: in calm markets, reach for more than the minimum return.
  const chosen = boldest && boldest.shortfall < (maxShortfall ?? 0) ? boldest : best;
  return { eligible, solution: { weights: chosen.weights.slice(), status: "ok", cloud } };
}
