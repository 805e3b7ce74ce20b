// The one place where a risk measure meets a forecast, and becomes a function of the weights.
import { type Vector, dot, filled, matrix, multiplyTransposedVector, multiplyVector } from "@tailfolio/core-linalg";
import { type Distribution, discrete, locationScale } from "@tailfolio/core-stats";
import type { DecisionContext } from "../contract/context.js";
import type { Forecast, Scenarios } from "../contract/forecast.js";
import type { Expression, PortfolioProgramme } from "../contract/programme.js";
import type { RiskMeasure } from "../contract/risk-measure.js";
import { blame } from "../definitions/blame.js";
import { lazy } from "../lazy.js";
import { covarianceTimes } from "./covariance.js";
import { meansOf, momentsOf } from "./derived.js";
import { differenceGradients } from "./differences.js";
import { riskOfLaw } from "./law-risk.js";

/**
 * A measure under one forecast. A trading `cost` is a sure loss; it is added to a risk that a sure loss does not
 * move, and to a path's, since it is paid once.
 */
export interface PortfolioRisk {
  /** Writes a subgradient at that fixed cost to `gradient`, if given. */
  at(weights: Vector, gradient?: Vector, cost?: number): number;
  /** The same from the portfolio's forecast, where that is enough. */
  of?(portfolio: Distribution, cost?: number): number;
  /** Present where the risk is known to be convex in the weights. */
  form?(programme: PortfolioProgramme, cost?: Expression): Expression;
  /** The scenarios that it is measured on, if it is. */
  readonly scenarios?: () => Scenarios;
  /** Where the risk is `multiple` times the volatility, less the mean if `lessMean`, plus a constant. */
  readonly scaled?: { readonly multiple: number; readonly lessMean: boolean };
}

/** Of a volatility, for differences in the mean and the volatility. */
const STEP = 1e-5;

/**
 * The measure of the portfolio's return plus `shift`, by the most exact route that the forecast's views allow:
 * scenarios, a common shape, or each portfolio's own law.
 */
export function portfolioRisk(
  given: RiskMeasure,
  forecast: Forecast,
  context: DecisionContext,
  shift = 0,
): PortfolioRisk {
  const measure = guarded(given);
  if (measure.isVolatility && forecast.moments)
    return byMoments(forecast, (_, scale) => scale, { multiple: 1, lessMean: false });
  const scenarios = forecast.scenarios && lazy(forecast.scenarios.bind(forecast));
  if (scenarios && !measure.isVolatility && (!measure.path || scenarios().chronological))
    return overScenarios(measure, scenarios, shift);
  const ofLaw = riskOfLaw(measure, forecast.horizon, context);
  const addsCost = lazy(() => isCostAdded(measure));
  const of = (portfolio: Distribution, cost = 0): number => {
    const added = cost !== 0 && addsCost() ? cost : 0;
    const moved = shift - cost + added;
    return ofLaw(moved === 0 ? portfolio : locationScale(portfolio, moved, 1)) + added;
  };
  const convex = Boolean(measure.convex ?? measure.form);
  if (forecast.standardised) {
    const shape = forecast.standardised();
    const value = (mean: number, scale: number, cost = 0): number => of(locationScale(shape, mean, scale), cost);
    const risk = byMoments(forecast, value, measure.path ? undefined : scaledBy(value));
    return { ...risk, of, form: convex || risk.scaled ? risk.form : undefined };
  }
  const at: PortfolioRisk["at"] = (weights, gradient, cost) => {
    if (gradient) differenceGradients(forecast, weights, (portfolio) => [of(portfolio, cost)], [gradient]);
    return of(forecast.portfolio(weights), cost);
  };
  // A model fitted to each portfolio need not keep the measure's convexity.
  if (!convex || !forecast.moments) return { at, of };
  const form: PortfolioRisk["form"] = (programme, cost) => {
    if (!cost || addsCost()) return programme.sum([programme.convex(programme.weights, at), ...(cost ? [cost] : [])]);
    return programme.convex([cost, ...programme.weights], (values, slopes) => {
      const weights = values.subarray(1);
      const risk = at(weights, slopes.subarray(1), values[0]);
      const step = STEP * Math.abs(risk) || STEP ** 2;
      slopes[0] = Math.max((at(weights, undefined, values[0] + step) - risk) / step, 0);
      return risk;
    });
  };
  return { at, of, form };
}

/** The measure, with its throws and NaNs blamed on it. */
function guarded(measure: RiskMeasure): RiskMeasure {
  const guards = (["of", "over", "slopes", "form"] as const).flatMap((key) => {
    const method = measure[key] as ((...given: unknown[]) => unknown) | undefined;
    const value = (...given: unknown[]): unknown => {
      try {
        const result = method?.apply(measure, given);
        if (Number.isNaN(result)) throw new Error("its risk is NaN.");
        return result;
      } catch (error) {
        throw blame(measure, error);
      }
    };
    return method ? [[key, { value }] as const] : [];
  });
  return Object.create(measure, Object.fromEntries(guards));
}

function overOutcomes(measure: RiskMeasure, outcomes: Vector, probabilities: Vector, even = false): number {
  const risk =
    measure.over?.(outcomes, probabilities) ?? measure.of?.(discrete(outcomes, even ? undefined : probabilities));
  if (risk === undefined) throw blame(measure, new Error('it must give a number from "of", or have "over".'));
  return risk;
}

/** Whether a sure loss leaves the risk alone or adds just itself, so that a cost can simply be added. */
function isCostAdded(measure: RiskMeasure): boolean {
  if (measure.path || measure.isVolatility) return true;
  const [outcomes, probabilities] = [Float64Array.of(-0.031, -0.012, 0.002, 0.009, 0.035), filled(5, 0.2)];
  const before = overOutcomes(measure, outcomes, probabilities);
  const rises = [0.01, -0.1].map(
    (loss) =>
      (overOutcomes(
        measure,
        outcomes.map((outcome) => outcome - loss),
        probabilities,
      ) -
        before) /
      loss,
  );
  return [0, 1].some((slope) => rises.every((rise) => Math.abs(rise - slope) < 1e-7));
}

function overScenarios(measure: RiskMeasure, scenarios: () => Scenarios, shift: number): PortfolioRisk {
  const addsCost = lazy(() => isCostAdded(measure));
  const work = lazy(() => {
    const { returns, probabilities } = scenarios();
    const [outcomes, slopes] = [0, 1].map(() => new Float64Array(returns.rows));
    return {
      returns,
      outcomes,
      slopes,
      even: !probabilities,
      chances: probabilities ?? filled(returns.rows, 1 / returns.rows),
    };
  });
  const at: PortfolioRisk["at"] = (weights, gradient, cost = 0) => {
    const { returns, outcomes, slopes, even, chances } = work();
    const added = cost !== 0 && addsCost() ? cost : 0;
    const moved = shift - cost + added;
    multiplyVector(returns, weights, outcomes);
    for (let t = 0; moved !== 0 && t < outcomes.length; t++) outcomes[t] += moved;
    if (gradient && measure.slopes) {
      measure.slopes(outcomes, chances, slopes.fill(0));
      multiplyTransposedVector(returns, slopes, gradient);
    } else if (gradient) {
      const step = STEP * (weights.reduce((gross, weight) => gross + Math.abs(weight), 0) || 1);
      const bumped = (i: number, by: number): number => {
        for (let t = 0; t < slopes.length; t++) slopes[t] = outcomes[t] + by * returns.data[t * returns.columns + i];
        return overOutcomes(measure, slopes, chances, even);
      };
      for (let i = 0; i < gradient.length; i++) gradient[i] = (bumped(i, step) - bumped(i, -step)) / (2 * step);
    }
    return overOutcomes(measure, outcomes, chances, even) + added;
  };
  const of: PortfolioRisk["of"] = (portfolio, cost = 0) => {
    const added = cost !== 0 && addsCost() ? cost : 0;
    const moved = shift - cost + added;
    return (measure.of?.(moved === 0 ? portfolio : locationScale(portfolio, moved, 1)) as number) + added;
  };
  const form: PortfolioRisk["form"] = (programme, cost) => {
    const { returns, even, chances } = work();
    const inside = cost && !addsCost() ? cost : undefined;
    const move = programme.sum([programme.constant(shift), ...(inside ? [inside] : [])], [1, -1]);
    const plain = programme.times(returns);
    const outcomes = shift === 0 && !inside ? plain : plain.map((outcome) => programme.sum([outcome, move]));
    const risk =
      measure.form?.(programme, outcomes, chances) ??
      programme.convex(outcomes, (values, slopes) => {
        measure.slopes?.(values, chances, slopes);
        return overOutcomes(measure, values, chances, even);
      });
    return cost && !inside ? programme.sum([risk, cost]) : risk;
  };
  const convex = measure.form || (measure.convex && measure.slopes);
  return { at, scenarios, of: measure.over ? undefined : of, form: convex ? form : undefined };
}

type ByMoments = (mean: number, volatility: number, cost?: number) => number;

/** The terms of a risk that is linear in the mean and the volatility, as shortfall is. */
function scaledBy(value: ByMoments): PortfolioRisk["scaled"] {
  const base = value(0, 0.01);
  const multiple = (value(0, 0.02) - base) / 0.01;
  const probes = [
    [0.03, 0.004],
    [-0.02, 0.05],
  ].map(([mean, scale]) => ({ mean, rest: value(mean, scale) - base - multiple * (scale - 0.01) }));
  const lessMean = [true, false].find((less) =>
    probes.every(({ mean, rest }) => Math.abs(rest + (less ? mean : 0)) < 1e-9),
  );
  return lessMean === undefined || !(multiple > 0) ? undefined : { multiple, lessMean };
}

/** A risk that depends on the mean and the volatility alone: two differences serve every asset. */
function byMoments(forecast: Forecast, value: ByMoments, scaled: PortfolioRisk["scaled"]): PortfolioRisk {
  const valueAt: ByMoments = scaled ? (mean, scale, cost = 0) => value(mean, scale) + cost : value;
  const slopesAt = (mean: number, scale: number, cost: number): number[] => {
    if (scaled) return [scaled.lessMean ? -1 : 0, scaled.multiple, 1];
    const step = STEP * scale;
    const slope = (a: number, b: number, c: number): number =>
      (value(mean + a, scale + b, cost + c) - value(mean - a, scale - b, cost - c)) / (2 * step);
    return [slope(step, 0, 0), slope(0, step, 0), slope(0, 0, step)];
  };
  return {
    scaled,
    of: (portfolio, cost) => valueAt(portfolio.mean, Math.sqrt(portfolio.variance), cost),
    at(weights, gradient, cost = 0) {
      const [means, marginal] = [meansOf(forecast), covarianceTimes(forecast, weights)];
      const [mean, scale] = [dot(means, weights), Math.sqrt(Math.max(dot(marginal, weights), 0))];
      if (gradient) {
        const [byMean, byScale] = slopesAt(mean, scale || STEP ** 2, cost);
        for (let i = 0; i < gradient.length; i++)
          gradient[i] = byMean * means[i] + (scale > 0 ? (byScale * marginal[i]) / scale : 0);
      }
      return valueAt(mean, scale, cost);
    },
    form(programme, cost = programme.constant(0)) {
      const means = meansOf(forecast);
      const [mean] = programme.times(matrix(1, means.length, means));
      const parts = [mean, programme.volatility(momentsOf(forecast).covariance), cost];
      if (scaled) {
        const constant = programme.constant(value(0, 0.01) - 0.01 * scaled.multiple);
        return programme.sum([...parts, constant], [...slopesAt(0, 1, 0), 1]);
      }
      return programme.convex(parts, ([location, volatility, paid], slopes) => {
        const scale = Math.max(volatility, STEP ** 2);
        slopes.set(slopesAt(location, scale, paid).map((slope, k) => (k === 0 ? slope : Math.max(slope, 0))));
        return value(location, scale, paid);
      });
    },
  };
}
