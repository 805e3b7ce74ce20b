import type { Vector } from "@tailfolio/core-linalg";
import { InfeasibleError, type Objective, defineObjective, minReturnOption } from "@tailfolio/core-plugin";
import { degreeOption, lpm, targetOption } from "../risk-measures/partial-moments.js";
import { leastRisk } from "./min-risk.js";

export const minLpm = defineObjective({
  name: "min-lpm",
  description: "The least lower partial moment of the portfolio itself, for any real degree of 1 or more",
  options: { degree: degreeOption, target: targetOption, minReturn: minReturnOption },
  create({ degree, target, minReturn }): Objective {
    const { measure, pose } = leastRisk(lpm({ degree, target }), minReturn);
    return {
      measure,
      pose: (forecast, constraints, context) => ({
        ...pose(forecast, constraints, context),
        verify(weights: Vector) {
          const { tailIndex = Infinity } = forecast.portfolio(weights);
          if (degree < tailIndex) return;
          throw new InfeasibleError(
            `The forecast's tails are too heavy for a partial moment of degree ${degree}: it is infinite from degree ${tailIndex.toPrecision(3)}. Lower the degree, or use another estimator.`,
            { code: "no-finite-moment", options: ["objective", "estimator"] },
          );
        },
      }),
    };
  },
});
