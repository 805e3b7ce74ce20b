import type { Vector } from "@tailfolio/core-linalg";
import {
  InputError,
  checkRatio,
  defineObjective,
  minMeanOf,
  minReturnOption,
  mustBeat,
  z,
} from "@tailfolio/core-plugin";
import { measureProblem } from "./measure-problem.js";
import { tailOption } from "./options.js";
import { excessRatioLoss, ratioProblem } from "./ratio.js";

const DEFAULT_LEVERAGE = 2;

/** Rombouts and Verbeek: (28) picks the risky portfolio, and (29) borrows or lends until its VaR equals the limit. */
export const varRatio = defineObjective({
  name: "var-ratio",
  description: "The highest ratio of excess return to VaR; with a limit, it borrows or lends so that VaR meets it",
  options: {
    alpha: tailOption(),
    limit: z
      .number()
      .positive()
      .lt(1)
      .optional()
      .describe("The VaR to hold, as a share of wealth over the forecast's horizon. Default: stay fully invested"),
    maxLeverage: z
      .number()
      .positive()
      .optional()
      .describe(`The most that the limit may invest, as a multiple of wealth. Default ${DEFAULT_LEVERAGE}`),
    minReturn: minReturnOption,
  },
  create({ alpha, limit, maxLeverage, minReturn }) {
    if (limit === undefined && maxLeverage !== undefined)
      throw new InputError(
        "The option maxLeverage of var-ratio only caps borrowing up to its limit. Set limit too, or leave it out.",
        { code: "bad-option", options: ["objective"] },
      );
    const cap = maxLeverage ?? DEFAULT_LEVERAGE;
    return {
      frontier: {
        pose: (forecast, constraints) =>
          measureProblem(forecast, constraints, (portfolio) => -portfolio.quantile(alpha), { tailProbability: alpha }),
      },
      pose(forecast, constraints, context) {
        checkRatio(forecast, constraints, context);
        const { riskFree } = context;
        const hurdle = riskFree * (constraints.budget ?? 1);
        const exposureAt =
          (allowed: number) =>
          (weights: Vector): number => {
            const [room, risk] = [allowed + riskFree, hurdle - forecast.portfolio(weights).quantile(alpha)];
            if (risk > 0 && room <= cap * risk) return Math.max(room / risk, 0);
            context.note(`The VaR is below its limit, since maxLeverage is ${cap}.`, { code: "limit-binds" });
            return cap;
          };
        return ratioProblem(
          forecast,
          constraints,
          hurdle,
          (portfolio) => excessRatioLoss(portfolio.mean - hurdle, hurdle - portfolio.quantile(alpha)),
          {
            minMean: minMeanOf(minReturn, forecast, context),
            tailProbability: alpha,
            verify: mustBeat(riskFree, forecast, constraints),
            exposure: limit === undefined ? undefined : exposureAt(limit),
          },
        );
      },
    };
  },
});
