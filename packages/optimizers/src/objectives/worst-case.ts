import { type Matrix, type Vector, copyMatrix, diagonal, dot, matrix, quadraticForm } from "@tailfolio/core-linalg";
import {
  type DecisionContext,
  type Expression,
  type Forecast,
  InfeasibleError,
  InputError,
  type PortfolioProgramme,
  type Problem,
  checkRatio,
  defineObjective,
  lazy,
  meansOf,
  momentsOf,
  noteDerivedCovariance,
  tradingCostOf,
  z,
} from "@tailfolio/core-plugin";
import { chiSquaredTail, correlationOf } from "@tailfolio/core-stats";
import { meanIn } from "../convex/mean.js";
import { measuredBy } from "./least-measure.js";

/** Goldfarb and Iyengar (2003), and Ceria and Stubbs (2006). Each set is a confidence region about the forecast. */
export const worstCase = defineObjective({
  name: "worst-case",
  description: "Mean and variance at their worst within what the window's length leaves uncertain",
  options: {
    goal: z
      .enum(["utility", "ratio", "variance"])
      .default("utility")
      .describe("The most mean - riskAversion / 2 * variance, the highest Sharpe ratio, or the least variance"),
    riskAversion: z.number().positive().default(3).describe("For the goal utility"),
    means: z
      .enum(["ellipsoid", "diagonal", "box", "none"])
      .default("ellipsoid")
      .describe(
        "The set of means: an ellipsoid of their errors, one that ignores correlations, or an interval for each",
      ),
    covariance: z
      .enum(["ball", "none"])
      .default("ball")
      .describe("The set of covariances: a ball about the correlations"),
    confidence: z.number().positive().lt(1).default(0.95).describe("The probability that each set holds the truth"),
    observations: z.int().min(2).optional().describe("How many returns the forecast is worth. Default: the window's"),
  },
  create: (options) => ({
    ...measuredBy(undefined),
    pose(forecast, constraints, context): Problem {
      const { goal, riskAversion, confidence } = options;
      if (goal === "ratio") checkRatio(forecast, constraints, context);
      noteDerivedCovariance("worst-case", forecast, context);
      const count = options.observations ?? windowLength(context, forecast);
      const { covariance: usual } = momentsOf(forecast);
      const covariance = lazy(() =>
        options.covariance === "ball" ? worstCovariance(usual, count, confidence) : usual,
      );
      // A mean's error over the horizon is that of one period times the horizon.
      const uncertainty = meanUncertainty(options.means, usual, confidence, Math.sqrt(forecast.horizon / count));
      const hurdle = goal === "ratio" ? context.riskFree * (constraints.budget ?? 1) : 0;
      const rewardAt = (weights: Vector): number =>
        (goal === "variance" ? 0 : dot(meansOf(forecast), weights) - uncertainty.at(weights) - hurdle) -
        tradingCostOf(constraints, weights);
      const reward = (programme: PortfolioProgramme): Expression => {
        const mean =
          goal === "variance"
            ? []
            : [meanIn(programme, forecast), uncertainty.form(programme), programme.constant(hurdle)];
        return programme.sum([programme.cost(), ...mean], [-1, 1, -1, -1]);
      };
      return {
        kind: "black-box",
        forecast,
        constraints,
        convex: true,
        loss(weights) {
          const [variance, gain] = [Math.max(quadraticForm(covariance(), weights), 0), rewardAt(weights)];
          if (goal === "ratio") return gain > 0 ? -gain / Math.sqrt(variance) : -gain;
          return (goal === "utility" ? (riskAversion * variance) / 2 : Math.sqrt(variance)) - gain;
        },
        form(programme) {
          const risk = goal === "utility" ? programme.variance(covariance()) : programme.volatility(covariance());
          if (goal === "ratio") return { risk, reward };
          return { risk: programme.sum([risk, reward(programme)], [goal === "utility" ? riskAversion / 2 : 1, -1]) };
        },
        verify(weights) {
          if (goal !== "ratio" || rewardAt(weights) > 0) return;
          throw new InfeasibleError(
            "No portfolio within the limits beats the risk-free rate in the worst case, so the ratio has no useful maximum. Lower the confidence, or use the goal utility.",
            { code: "no-excess-return", options: ["objective"] },
          );
        },
      };
    },
  }),
});

function windowLength({ window }: DecisionContext, forecast: Forecast): number {
  const rows = window?.().values.rows ?? forecast.scenarios?.().returns.rows;
  if (rows !== undefined) return rows;
  throw new InputError("worst-case cannot tell how many returns the forecast rests on. Give its option observations.", {
    code: "bad-option",
    options: ["objective"],
  });
}

function chiSquaredQuantile(probability: number, degrees: number): number {
  let [low, high] = [0, degrees + 20 * Math.sqrt(degrees) + 100];
  while (high - low > 1e-12 * high) {
    if (chiSquaredTail((low + high) / 2, degrees) > 1 - probability) low = (low + high) / 2;
    else high = (low + high) / 2;
  }
  return high;
}

/**
 * Over the covariances C + D E D, for the volatilities D and any E within a Frobenius radius k, the worst variance is
 * w' (C + k D²) w. The radius is that of the sample covariance's error under normality, in units of D.
 */
function worstCovariance(covariance: Matrix, count: number, confidence: number): Matrix {
  const [n, { data }] = [covariance.rows, correlationOf(covariance)];
  const entries = (n * (n + 1)) / 2;
  const radius = Math.sqrt((((n * n + dot(data, data)) / count) * chiSquaredQuantile(confidence, entries)) / entries);
  const worst = copyMatrix(covariance);
  for (let i = 0; i < n; i++) worst.data[i * n + i] *= 1 + radius;
  return worst;
}

/** By how much the worst mean in the set is below the forecast's. */
function meanUncertainty(
  set: "ellipsoid" | "diagonal" | "box" | "none",
  covariance: Matrix,
  confidence: number,
  error: number,
): { at(weights: Vector): number; form(programme: PortfolioProgramme): Expression } {
  const n = covariance.rows;
  if (set === "none") return { at: () => 0, form: (programme) => programme.constant(0) };
  const radius = error * Math.sqrt(chiSquaredQuantile(confidence, set === "box" ? 1 : n));
  if (set === "box") {
    const widths = diagonal(covariance).map((variance) => radius * Math.sqrt(variance));
    return {
      at: (weights) => dot(widths, weights.map(Math.abs)),
      form: (programme) =>
        programme.sum(
          programme.weights.map((weight) => programme.largest([weight, programme.sum([weight], [-1])])),
          widths,
        ),
    };
  }
  const shape =
    set === "ellipsoid"
      ? covariance
      : matrix(
          n,
          n,
          covariance.data.map((value, k) => (k % (n + 1) === 0 ? value : 0)),
        );
  return {
    at: (weights) => radius * Math.sqrt(Math.max(quadraticForm(shape, weights), 0)),
    form: (programme) => programme.sum([programme.volatility(shape)], [radius]),
  };
}
