// The paper's reading and the corrected one differ only after the fit, so the replication fits each window once.
import { defineEstimator, defineObjective, definePlugin, z } from "@tailfolio/core-plugin";
import { goGarchsk, goGjrsk, minMoments, momentParity } from "@tailfolio/higher-moments";

const PAPER = { moments: "parameters", cokurtosis: "diagonal" };

const withBoth = (definition) =>
  defineEstimator({
    name: `${definition.name}-both`,
    description: `${definition.name}, whose forecast also carries the paper's reading`,
    create() {
      const estimator = definition();
      return {
        fit(returns, context) {
          const fit = estimator.fit(returns, context);
          return { forecast: () => ({ ...fit.forecast(), inPaper: fit.forecast(PAPER) }) };
        },
      };
    },
  });

const inPaper = (definition) =>
  defineObjective({
    name: `${definition.name}-in-paper`,
    description: `${definition.name} on the paper's reading`,
    options: { skewness: z.number().default(1), kurtosis: z.number().default(1) },
    create(options) {
      const objective = definition(options);
      return { pose: (forecast, constraints, context) => objective.pose(forecast.inPaper, constraints, context) };
    },
  });

export default definePlugin({
  name: "both-readings",
  apiVersion: 1,
  module: import.meta.url,
  estimators: [goGarchsk, goGjrsk].map(withBoth),
  objectives: [minMoments, momentParity].map(inPaper),
});
