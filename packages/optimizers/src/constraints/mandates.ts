// The built-in constraints. All but the last are also limits with keys of their own.
import { dot, identity } from "@tailfolio/core-linalg";
import {
  activeWeightCap,
  betaRange,
  defineConstraint,
  definitionOption,
  riskCap as capOn,
  trackingErrorCap,
  z,
} from "@tailfolio/core-plugin";
import { volatility } from "../measures/volatility.js";

export const riskCap = defineConstraint({
  name: "risk-cap",
  description: "A cap on any risk measure over the forecast's horizon, as the limit maxRisk is",
  options: {
    measure: definitionOption("riskMeasures", "The risk measure", [volatility]),
    max: z.number().default(0.02).meta({ unit: "period-risk", description: "The cap, as a share of wealth" }),
  },
  create: ({ measure, max }) => capOn(measure, max),
});

export const trackingError = defineConstraint({
  name: "tracking-error",
  description: "A cap on the volatility of the return less the benchmark's, as the limit maxTrackingError is",
  options: {
    max: z.number().positive().default(0.04).meta({ unit: "yearly-volatility", description: "The cap, a year" }),
  },
  create: ({ max }) => trackingErrorCap(max),
});

export const beta = defineConstraint({
  name: "beta",
  description: "A range for the forecast beta to the benchmark, as the limits minBeta and maxBeta are",
  options: {
    min: z.number().optional().describe("The least beta"),
    max: z.number().optional().describe("The most beta. Default 1, unless min is given"),
  },
  create: ({ min, max = min === undefined ? 1 : undefined }) => betaRange({ min, max }),
});

export const activeWeight = defineConstraint({
  name: "active-weight",
  description: "A cap on each weight's distance from the benchmark's, as the limit maxActiveWeight is",
  options: {
    max: z.number().nonnegative().default(0.05).meta({ unit: "period-risk", description: "The cap, either way" }),
  },
  create: ({ max }) => activeWeightCap(max),
});

export const effectiveHoldings = defineConstraint({
  name: "effective-holdings",
  description:
    "A floor on 1 over the sum of the squared weights: the number of equal holdings that are as concentrated",
  options: { min: z.number().min(1).default(2).describe("The least effective number of holdings") },
  create: ({ min }) => ({
    rows: ({ assets }, { budget }) => [
      {
        name: `the sum of squared weights for ${min} effective holdings`,
        limit: (budget || 1) ** 2 / min,
        at(weights, gradient) {
          gradient?.set(weights.map((weight) => 2 * weight));
          return dot(weights, weights);
        },
        form: (programme) => programme.variance(identity(assets.length)),
      },
    ],
  }),
});
