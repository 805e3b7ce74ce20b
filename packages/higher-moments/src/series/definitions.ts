import { type Vector, dot } from "@tailfolio/core-linalg";
import { InputError, type SeriesModel, defineSeriesModel, z } from "@tailfolio/core-plugin";
import { coordinatesOnEdge, covarianceOfEstimate, standardErrorsOf } from "@tailfolio/core-stats";
import { type GarchModel, checkSeries, garch, gjr, readState } from "@tailfolio/volatility";
import { type ShapeEstimate, estimateShape } from "./estimate.js";
import { type Estimates, ShapeFit } from "./fit.js";
import { ShapeLikelihood } from "./likelihood.js";
import { SHAPE_PARAMETERS } from "./shape-process.js";

/** Some four returns for each of GJRSK's fourteen parameters. */
const MIN_OBSERVATIONS = 60;

const savedSchema = z.object({
  format: z.literal(1),
  periods: z.int().min(1),
  point: z.array(z.number()),
  converged: z.boolean(),
});

const options = {
  ar: z.int().min(0).max(5).default(1).describe("Lags of the return in the mean"),
  constant: z.boolean().default(true).describe("Estimate mu; otherwise it is 0"),
};

export const garchsk = defineSeriesModel({
  name: "garchsk",
  description: "GARCH whose skewness and kurtosis follow past shocks too (León, Rubio and Serna)",
  options,
  create: (given) => shapeModel("garchsk", false, given),
});

export const gjrsk = defineSeriesModel({
  name: "gjrsk",
  description: "GARCHSK with leverage in the variance, the skewness and the kurtosis (Nakagawa and Uchiyama)",
  options,
  create: (given) => shapeModel("gjrsk", true, given),
});

/** It ignores a warm start, which would tie the result to whichever peak an earlier series had. */
function shapeModel(
  model: string,
  leverage: boolean,
  { ar, constant }: { ar: number; constant: boolean },
): SeriesModel {
  const shared = { ar, fixed: constant ? undefined : { mu: 0 } };
  const [symmetric, asymmetric] = [garch(shared), gjr(shared)];
  const likelihoodOf = (series: Vector): ShapeLikelihood =>
    new ShapeLikelihood((leverage ? asymmetric : symmetric).likelihood(series), leverage);
  const fitAt = (likelihood: ShapeLikelihood, point: Vector, converged: boolean, series: Vector): ShapeFit => {
    const fixed = { ...likelihood.layer.parametersAt(point.subarray(0, -SHAPE_PARAMETERS.length)) };
    // The search keeps to its limits only to rounding.
    if (leverage) fixed.gamma = Math.max(fixed.gamma, -fixed.alpha);
    const base = (leverage ? gjr : garch)({ ar, fixed }).fit(series);
    return ShapeFit.of(estimatesOf(likelihood, point, converged, series.length), base, series);
  };
  return {
    minObservations: MIN_OBSERVATIONS,
    fit(series, { name = "the series" } = {}) {
      checkSeries(series, name, model, MIN_OBSERVATIONS);
      // Rounding can send a climb to another peak, so the search runs on a copy that is the same in any unit.
      // It is as small as returns are, so that an interest rate is not taken for a price.
      const unit = 128 * Math.sqrt(dot(series, series) / series.length);
      const rounded = series.map((value) => Math.fround(value / unit));
      const climb = (base: GarchModel, nested?: ShapeEstimate): ShapeEstimate => {
        const { parameters } = base.fit(rounded, { name });
        return estimateShape(new ShapeLikelihood(base.likelihood(rounded), base === asymmetric), parameters, nested);
      };
      const peak = leverage ? climb(asymmetric, climb(symmetric)) : climb(symmetric);
      const found = peak.likelihood.parametersAt(peak.point);
      const likelihood = likelihoodOf(series);
      const point = likelihood.pointOf({ ...found, mu: found.mu * unit, omega: found.omega * unit ** 2 });
      return fitAt(likelihood, point, peak.converged, series);
    },
    restore(state, series) {
      const saved = readState(savedSchema, state, series.length);
      const fitted = series.slice(0, saved.periods);
      const likelihood = likelihoodOf(fitted);
      if (saved.point.length !== likelihood.lower.length)
        throw new InputError(
          `The saved fit is not of this ${model} model. Name the model that was saved, or fit again.`,
          { code: "saved-fit", options: ["resume"] },
        );
      const fit = fitAt(likelihood, Float64Array.from(saved.point), saved.converged, fitted);
      return saved.periods < series.length ? fit.advance(series.subarray(saved.periods)) : fit;
    },
  };
}

function estimatesOf(likelihood: ShapeLikelihood, point: Vector, converged: boolean, observations: number): Estimates {
  const value = likelihood.evaluate(point, point.slice());
  const { layer, lower, upper } = likelihood;
  const parameters = likelihood.parametersAt(point);
  return {
    parameters,
    estimated: lower.filter((least, i) => least < upper[i]).length,
    observations,
    converged,
    onBound: coordinatesOnEdge(likelihood, point).map((i) => likelihood.names[i]),
    logLikelihood: value - observations * Math.log(layer.scale),
    coefficients: point.slice(-SHAPE_PARAMETERS.length),
    state: { format: 1, periods: observations, point: [...point], converged },
    standardErrors() {
      const covariance = covarianceOfEstimate(likelihood, point);
      if (!covariance) return { hessian: {}, robust: {} };
      const report = (at: Vector): Vector => Float64Array.from(Object.values(likelihood.parametersAt(at)));
      const [hessian, robust] = [covariance.hessian, covariance.robust].map((kind) => {
        const errors = standardErrorsOf(kind, point, report);
        return Object.fromEntries(
          Object.keys(parameters).flatMap((name, i) => (errors[i] > 0 ? [[name, errors[i]]] : [])),
        );
      });
      return { hessian, robust };
    },
  };
}
