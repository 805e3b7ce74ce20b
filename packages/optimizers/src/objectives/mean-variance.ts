import type { Vector } from "@tailfolio/core-linalg";
import {
  InfeasibleError,
  InputError,
  VOLATILITY,
  defineObjective,
  hasExactMoments,
  minMeanOf,
  portfolioRisk,
  quadraticProblem,
  varianceOf,
  z,
} from "@tailfolio/core-plugin";
import { solvers } from "../solvers/defaults.js";

const DEFAULT_RISK_AVERSION = 3;

/** It weighs risk against return in the user's units, so it takes the covariance, never a matrix that only ranks risk. */
export const meanVariance = defineObjective({
  name: "mean-variance",
  description: "Markowitz's trade-off, set by one of risk aversion, a target return or a target risk",
  options: {
    riskAversion: z
      .number()
      .positive()
      .optional()
      .describe(`Maximise mean - riskAversion / 2 * variance. Default ${DEFAULT_RISK_AVERSION}`),
    targetReturn: z.number().gt(-1).optional().meta({
      unit: "yearly-return",
      description: "The least variance with at least this expected return, compounded over a year",
    }),
    targetRisk: z.number().positive().optional().meta({
      unit: "yearly-volatility",
      description: "The most expected return with at most this volatility, a year",
    }),
  },
  create({ riskAversion, targetReturn, targetRisk }) {
    if ([riskAversion, targetReturn, targetRisk].filter((option) => option !== undefined).length > 1)
      throw new InputError(
        "The objective mean-variance takes only one of riskAversion, targetReturn and targetRisk. Keep one.",
        { code: "bad-option", options: ["objective"] },
      );
    return {
      solvers,
      frontier: { pose: (forecast, constraints) => quadraticProblem(forecast, constraints) },
      pose(forecast, constraints, context) {
        if (targetReturn !== undefined)
          return quadraticProblem(forecast, constraints, { minMean: minMeanOf(targetReturn, forecast, context) });
        if (targetRisk === undefined)
          return quadraticProblem(forecast, constraints, {
            goal: { kind: "utility", riskAversion: riskAversion ?? DEFAULT_RISK_AVERSION },
            reward: 0,
          });
        const toYear = Math.sqrt(context.periodsPerYear / forecast.horizon);
        if (!hasExactMoments(forecast)) {
          const { at } = portfolioRisk(VOLATILITY, forecast, context);
          const stated = (value: number): number => value * toYear;
          const cap = { name: `targetRisk ${targetRisk}`, limit: targetRisk / toYear, at, stated, convex: false };
          const capped = { ...constraints, caps: [...(constraints.caps ?? []), cap] };
          return quadraticProblem(forecast, capped, { goal: { kind: "volatility", multiple: 0 }, reward: 0 });
        }
        const verify = (weights: Vector): void => {
          const { variance } = forecast.portfolio(weights);
          if (Math.sqrt(variance) * toYear <= targetRisk * (1 + 1e-6)) return;
          if (forecast.moments && Math.sqrt(varianceOf(forecast, weights)) * toYear <= targetRisk * (1 + 1e-6)) return;
          throw new InfeasibleError(
            `The targetRisk of ${targetRisk} is out of reach: the least volatility within the limits is ${(Math.sqrt(variance) * toYear).toPrecision(4)} a year. Raise it, or hold cash with the limit targetVolatility.`,
            { code: "out-of-reach", options: ["objective", "limits.targetVolatility"] },
          );
        };
        return quadraticProblem(forecast, constraints, {
          goal: { kind: "limit", volatility: targetRisk / toYear },
          reward: 0,
          verify,
        });
      },
    };
  },
});
