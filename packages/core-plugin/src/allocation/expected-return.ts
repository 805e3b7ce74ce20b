// What the objectives that ask for an expected return share.
import { type Vector, dot } from "@tailfolio/core-linalg";
import { z } from "zod";
import type { Constraints } from "../contract/constraints.js";
import type { DecisionContext } from "../contract/context.js";
import type { Forecast } from "../contract/forecast.js";
import { InfeasibleError } from "../errors.js";
import { periodicRate } from "../returns.js";
import { meansOf } from "../views/derived.js";
import { tradingCostOf } from "./feasibility.js";

export const minReturnOption: z.ZodOptional<z.ZodNumber> = z
  .number()
  .gt(-1)
  .optional()
  .meta({ unit: "yearly-return", description: "The least expected return, compounded over a year: 0.1 is 10%" });

/** A problem's `minMean`, from a yearly `minReturn`. */
export function minMeanOf(
  minReturn: number | undefined,
  forecast: Forecast,
  context: DecisionContext,
): number | undefined {
  return minReturn === undefined ? undefined : periodicRate(minReturn, context.periodsPerYear, forecast.horizon);
}

/** A ratio's `verify`. Among portfolios that lose to the hurdle, the best ratio is the riskiest, which nobody means. */
export function mustBeat(
  hurdle: number,
  forecast: Forecast,
  constraints: Constraints,
  hurdleName = "the risk-free rate",
): (weights: Vector) => void {
  return (weights) => {
    const needed = hurdle * (constraints.budget ?? 1) + tradingCostOf(constraints, weights);
    if (!forecast.moments && forecast.portfolio(weights).mean > needed) return;
    if (dot(meansOf(forecast), weights) > needed) return;
    throw new InfeasibleError(
      `No portfolio within the limits has an expected return above ${hurdleName}${constraints.cost ? " after trading costs" : ""}, ` +
        "so the ratio has no useful maximum. Use an objective that needs none, such as min-variance, or other expected returns.",
      { code: "no-excess-return", options: ["objective", "expectedReturns"] },
    );
  };
}
