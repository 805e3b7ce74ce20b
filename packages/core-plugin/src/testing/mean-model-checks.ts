import { type Vector, column } from "@tailfolio/core-linalg";
import { mean, standardDeviation } from "@tailfolio/core-stats";
import { context } from "../contract/context.js";
import type { MeanModel } from "../contract/estimator.js";
import { isTailfolioError } from "../errors.js";
import { type Returns, copyReturns } from "../returns.js";
import { scenarioForecast } from "../views/scenario-forecast.js";
import { type Check, type Setting, demand, demandSame, listChecks } from "./check.js";
import { amidOtherRows } from "./other-rows.js";
import { sampleReturns } from "./sample-returns.js";

/** The contract's rules for expected returns. A model that refuses the data, as one that needs its user's views does, passes. */
export function meanModelChecks(model: MeanModel, { returns = sampleReturns() }: Setting = {}): Check[] {
  const estimate = (data: Returns = copyReturns(returns)): Vector | undefined => {
    try {
      return model.estimate(data, scenarioForecast(data.assets, data.values), context());
    } catch (error) {
      if (isTailfolioError(error) && error.kind === "input") return undefined;
      throw error;
    }
  };
  return listChecks({
    "gives a decimal return of one period for each asset"() {
      const means = estimate();
      if (!means) return;
      demand(means.length === returns.assets.length, "It needs one mean for each asset.");
      means.forEach((value, j) => {
        const series = column(returns.values, j);
        demand(
          Math.abs(value) <= Math.abs(mean(series)) + standardDeviation(series),
          `It expects ${value} of ${returns.assets[j]}, whose mean is ${mean(series)}. Is that in per cent, or annualised?`,
        );
      });
    },
    "is deterministic, and reads and writes nothing else"() {
      const [calm, wild] = [0.1, -7].map((factor) => amidOtherRows(returns, factor));
      demandSame(
        "The same window gave other means. Read values.data, never its buffer.",
        estimate(calm) ?? [],
        estimate(wild) ?? [],
      );
      demandSame("It wrote to the returns.", calm.values.data, returns.values.data);
    },
  });
}
