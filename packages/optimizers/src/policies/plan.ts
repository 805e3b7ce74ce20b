import { InputError, definePolicy, z } from "@tailfolio/core-plugin";
import { planner } from "../planning/planner.js";

/** Multi-period optimisation, as in Boyd and others (2017): plan the coming trades, make the first, and plan again. */
export const plan = definePolicy({
  name: "plan",
  description:
    "The best sum over several periods of a convex objective less each period's costs. It makes the first trade",
  options: {
    periods: z
      .int()
      .min(1)
      .max(1000)
      .default(5)
      .describe("How many periods to plan. In a backtest each is one rebalance"),
    decay: z.number().min(0).max(1).default(1).describe("The factor by which expected returns shrink each period"),
  },
  create: ({ periods, decay }) => ({
    needsHoldings: true,
    needsObjective: true,
    decide({ objective, limits, costs, context, optimise }) {
      if (periods === 1 || !objective) return optimise();
      if (limits.maxHoldings !== undefined || limits.minPosition)
        throw new InputError("A plan needs convex limits, which a number of holdings and a least position are not.", {
          code: "not-plannable",
          options: ["plan", limits.minPosition ? "limits.minPosition" : "limits.maxHoldings"],
        });
      if (!costs?.trade && !limits.tradingCost && limits.maxTurnover === undefined) {
        context.note("Nothing makes trading costly, so the plan is the one-period rule. Give a cost.", {
          code: "unused-option",
          options: ["cost", "limits.tradingCost"],
        });
        return optimise();
      }
      return optimise({ solver: planner({ objective, periods, decay, limits, costs }), costs: undefined });
    },
  }),
});
