import { type Vector, quadraticForm } from "@tailfolio/core-linalg";
import {
  InfeasibleError,
  InputError,
  defineObjective,
  minMeanOf,
  momentsOf,
  quadraticProblem,
  z,
} from "@tailfolio/core-plugin";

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
    targetReturn: z
      .number()
      .gt(-1)
      .optional()
      .describe("The least variance with at least this expected return, a year"),
    targetRisk: z
      .number()
      .positive()
      .optional()
      .describe("The most expected return with at most this volatility, a year"),
  },
  create({ riskAversion, targetReturn, targetRisk }) {
    if ([riskAversion, targetReturn, targetRisk].filter((option) => option !== undefined).length > 1)
      throw new InputError(
        "The objective mean-variance takes only one of riskAversion, targetReturn and targetRisk. Keep one.",
      );
    return {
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
        const verify = (weights: Vector): void => {
          const isAbove = (variance: number): boolean => Math.sqrt(variance) * toYear > targetRisk * (1 + 1e-6);
          const { variance } = forecast.portfolio(weights);
          if (!isAbove(variance) || !isAbove(quadraticForm(momentsOf(forecast).covariance, weights))) return;
          throw new InfeasibleError(
            `The targetRisk of ${targetRisk} is out of reach: the least volatility within the limits is ${(Math.sqrt(variance) * toYear).toPrecision(4)} a year. Raise it, or hold cash with the limit targetVolatility.`,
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
