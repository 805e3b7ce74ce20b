// The limits that need a forecast or a benchmark. They are constraints like any plugin's.
import type { Vector } from "@tailfolio/core-linalg";
import type { Constraint, ConstraintContext } from "../contract/constraint.js";
import type { Range } from "../contract/constraints.js";
import type { DecisionContext } from "../contract/context.js";
import type { Forecast } from "../contract/forecast.js";
import type { RiskMeasure } from "../contract/risk-measure.js";
import { InputError } from "../errors.js";
import { hasExactMoments } from "../views/derived.js";
import { measureName } from "../views/law-risk.js";
import { portfolioRisk } from "../views/portfolio-risk.js";
import { betasOf, trackingErrorOf } from "./benchmark.js";
import { interestOn } from "./feasibility.js";
import { labelConstraints } from "./label-limits.js";
import { describeRange } from "./lay-out.js";
import type { ResolvedLimits } from "./named-limits.js";

/** The measure, over the forecast's horizon, is at most `max`. */
export function riskCap(measure: RiskMeasure, max: number): Constraint {
  return {
    riskCap: { measure, max },
    rows(forecast, context) {
      const { at, form } = portfolioRisk(measure, forecast, context, interestOn(context, context));
      return [
        {
          name: `maxRisk ${measureName(measure)}=${max}`,
          option: "limits.maxRisk",
          limit: max,
          at,
          form,
          convex: form !== undefined,
        },
      ];
    },
  };
}

/** A forecast that is fitted to each portfolio was never meant for the long and short positions of an active one. */
export function noteDerivedCovariance(what: string, forecast: Forecast, { note }: DecisionContext): void {
  if (!hasExactMoments(forecast))
    note(
      `This estimator has no covariance of its own, so ${what} rests on an approximate one, derived from pairs of assets.`,
      { code: "approximate-view" },
    );
}

/** The yearly tracking error is at most `max`. */
export function trackingErrorCap(max: number): Constraint {
  return {
    rows(forecast, context) {
      noteDerivedCovariance("tracking error", forecast, context);
      const toYear = Math.sqrt(context.periodsPerYear / forecast.horizon);
      const tracks = context.benchmark();
      return [
        {
          ...trackingErrorOf(forecast, tracks),
          tracks,
          name: `maxTrackingError ${max}`,
          option: "limits.maxTrackingError",
          limit: max / toYear,
          stated: (value) => value * toYear,
        },
      ];
    },
  };
}

/** The forecast beta to the benchmark is within the range. */
export function betaRange({ min, max }: Range): Constraint {
  return {
    rows(forecast, context) {
      noteDerivedCovariance("beta", forecast, context);
      const coefficients = betasOf(forecast, context.benchmark());
      return [
        {
          name: `the beta (${describeRange({ min, max })})`,
          option: max === undefined ? "limits.minBeta" : "limits.maxBeta",
          coefficients,
          lower: min ?? -Infinity,
          upper: max ?? Infinity,
        },
      ];
    },
  };
}

function benchmarkWeights(limit: string, context: ConstraintContext): Vector {
  const { weights, residualVariance } = context.benchmark();
  if (residualVariance === undefined) return weights;
  throw new InputError(
    `${limit} needs the benchmark's weights, but the benchmark is an index outside the assets. Give it as weights, such as A=0.6,B=0.4.`,
    { code: "bad-benchmark", options: ["benchmark"] },
  );
}

/** Each weight is within `max` of the benchmark's. */
export function activeWeightCap(max: number): Constraint {
  return {
    rows(_, context) {
      const weights = benchmarkWeights("maxActiveWeight", context);
      const [lower, upper] = [-max, max].map((gap) => weights.map((weight) => weight + gap));
      return [{ name: `maxActiveWeight ${max}`, option: "limits.maxActiveWeight", bounds: { lower, upper } }];
    },
  };
}

/** Cremers and Petajisto's active share, half the sum of the absolute active weights, is at most `max`. */
export function activeShareCap(max: number): Constraint {
  return {
    rows: (_, context) => [
      {
        name: `twice maxActiveShare ${max}`,
        option: "limits.maxActiveShare",
        centre: benchmarkWeights("maxActiveShare", context),
        limit: 2 * max,
      },
    ],
  };
}

/** Every constraint that the limits ask for, by a key of their own or in `constraints`. */
export function constraintsIn(limits: ResolvedLimits): Constraint[] {
  const {
    maxRisk = [],
    maxTrackingError,
    maxActiveWeight,
    maxActiveShare,
    minBeta,
    maxBeta,
    constraints = [],
  } = limits;
  return [
    ...(maxActiveWeight === undefined ? [] : [activeWeightCap(maxActiveWeight)]),
    ...(maxActiveShare === undefined ? [] : [activeShareCap(maxActiveShare)]),
    ...((minBeta ?? maxBeta) === undefined ? [] : [betaRange({ min: minBeta, max: maxBeta })]),
    ...(maxTrackingError === undefined ? [] : [trackingErrorCap(maxTrackingError)]),
    ...maxRisk.map(({ measure, max }) => riskCap(measure, max)),
    ...labelConstraints(limits),
    ...constraints,
  ];
}
