import { type Matrix, type Vector, matrix } from "@tailfolio/core-linalg";
import { InputError } from "@tailfolio/core-plugin";
import {
  type AdditiveLogLikelihood,
  type LinearLimit,
  covarianceOfEstimate,
  maximiseLikelihood,
  outerProductOfScores,
  standardErrorsOf,
} from "@tailfolio/core-stats";
import { existingErrors } from "../univariate/estimate.js";
import { GarchFit } from "../univariate/fit.js";
import { SeriesLikelihood } from "../univariate/likelihood.js";
import { allEntries } from "./correlation/entries.js";
import { jointDensity } from "./correlation/joint-density.js";
import { CorrelationLikelihood, type Observations } from "./correlation/likelihood.js";
import { type Margins, marginsOf } from "./margins.js";
import type { CorrelationProcess } from "./processes/process.js";
import { type Dependence, type Settled, TOLERANCE, dependenceAt } from "./two-step.js";

/** Estimates margins and correlations together by normal quasi-likelihood, starting from the estimate in two steps. */
export function estimateJointly(
  margins: Margins,
  process: CorrelationProcess,
  start: Vector,
  settled?: Settled,
): Dependence {
  const likelihood = new JointLikelihood(margins, process);
  const first = likelihood.join(start);
  const { point, converged } = settled
    ? { ...settled, point: first }
    : maximiseLikelihood(likelihood, first, {
        tolerance: TOLERANCE,
        maxIterations: 200 + 20 * first.length,
      });
  const { assets, series } = margins;
  const fits = likelihood.fitsAt(point, converged);
  const names = [
    ...fits.flatMap((fit, i) => fit.estimate.coordinates.specification.names.map((name) => `${assets[i]}.${name}`)),
    ...process.names,
  ];
  return {
    ...dependenceAt(marginsOf(assets, series, fits), process, likelihood.correlationPoint(point)),
    converged,
    joint: true,
    standardErrors() {
      const covariance = covarianceOfEstimate(likelihood, point);
      return covariance
        ? existingErrors(
            names,
            standardErrorsOf(covariance.robust, point, (at) => likelihood.report(at)),
          )
        : {};
    },
  };
}

interface Block {
  readonly fit: GarchFit;
  readonly likelihood: SeriesLikelihood;
  /** Where this asset's coordinates begin and end in the joint point. */
  readonly at: number;
  readonly end: number;
}

/** A point is each asset's coordinates, then those of the correlations that are not shared with them. */
export class JointLikelihood implements AdditiveLogLikelihood {
  readonly lower: Vector;
  readonly upper: Vector;
  readonly limits: readonly LinearLimit[];
  readonly #blocks: Block[] = [];
  /** For each coordinate of the correlation process, its place in the joint point. */
  readonly #places: readonly number[];
  readonly #observations: Observations;
  readonly #slopes: Observations;
  readonly #correlations: CorrelationLikelihood;

  constructor(
    private readonly margins: Margins,
    private readonly process: CorrelationProcess,
  ) {
    let size = 0;
    margins.fits.forEach((fit) => {
      if (!(fit instanceof GarchFit) || fit.estimate.coordinates.specification.process.side)
        throw new InputError(
          "Only a variance process without side data can be estimated in one step with the correlations. Use estimation=two-step.",
        );
      const { coordinates, point } = fit.estimate;
      this.#blocks.push({
        fit,
        likelihood: new SeriesLikelihood(coordinates, fit.sample),
        at: size,
        end: (size += point.length),
      });
    });
    const shared = (process.shared ?? []).map(
      ({ asset, name }) => this.#blocks[asset].at + Object.keys(margins.fits[asset].parameters).indexOf(name),
    );
    this.#places = Array.from(process.lower, (_, k) => shared[k] ?? size++);
    [this.lower, this.upper] = (["lower", "upper"] as const).map((side) => {
      // The quasi-likelihood says nothing of the laws of the margins, so they stay as they are.
      const bounds = this.#blocks.flatMap(({ fit: { estimate } }) => {
        const { lawAt } = estimate.coordinates.specification;
        return [...estimate.coordinates[side].subarray(0, lawAt), ...estimate.point.subarray(lawAt)];
      });
      return Float64Array.from([...bounds, ...process[side].subarray(shared.length)]);
    });
    const spread = (limits: readonly LinearLimit[], place: (k: number) => number): LinearLimit[] =>
      limits.map(({ coefficients, limit }) => {
        const wide = new Float64Array(size);
        coefficients.forEach((weight, k) => (wide[place(k)] = weight));
        return { coefficients: wide, limit };
      });
    this.limits = [
      ...this.#blocks.flatMap(({ likelihood, at }) => spread(likelihood.limits, (k) => at + k)),
      ...spread(process.limits ?? [], (k) => this.#places[k]),
    ];
    const blank = (): Matrix => matrix(margins.residuals.rows, margins.residuals.columns);
    const standardised = blank();
    this.#observations = { standardised, shocks: process.units ? blank() : standardised };
    this.#slopes = { standardised: blank(), shocks: blank() };
    const entries = allEntries(margins.assets.length);
    this.#correlations = new CorrelationLikelihood(process, entries, jointDensity(entries), this.#observations);
  }

  join(correlationPoint: Vector): Vector {
    const own = correlationPoint.subarray(this.process.shared?.length ?? 0);
    return Float64Array.from([...this.#blocks.flatMap(({ fit }) => [...fit.estimate.point]), ...own]);
  }

  correlationPoint(point: Vector): Vector {
    return Float64Array.from(this.#places, (place) => point[place]);
  }

  fitsAt(point: Vector, converged: boolean): GarchFit[] {
    return this.#blocks.map(({ fit, likelihood, at, end }, i) => {
      const own = point.slice(at, end);
      return GarchFit.of(
        {
          ...fit.estimate,
          nextState: undefined,
          point: own,
          value: likelihood.evaluate(own, own.slice()),
          converged,
        },
        fit.sample,
        this.margins.assets[i],
      );
    });
  }

  report(point: Vector): Vector {
    const own = this.#blocks.flatMap(({ likelihood, at }) => [...likelihood.coordinates.report(point.subarray(at))]);
    return Float64Array.from([...own, ...this.process.report(this.correlationPoint(point))]);
  }

  evaluate(point: Vector, gradient: Vector): number {
    const { standardised, shocks } = this.#observations;
    const { rows: periods, columns: size } = shocks;
    const byResiduals = shocks !== standardised;
    let value = 0;
    this.#blocks.forEach(({ likelihood, at }, i) => {
      value -= 0.5 * likelihood.filter(point.subarray(at));
      for (let t = 0; t < periods; t++) {
        shocks.data[t * size + i] = likelihood.path.residuals[t];
        standardised.data[t * size + i] = likelihood.path.standardised[t];
      }
    });
    const byCorrelations = new Float64Array(this.#places.length);
    this.#correlations.retarget();
    value += this.#correlations.evaluate(this.correlationPoint(point), byCorrelations, this.#slopes);
    gradient.fill(0);
    const byShock = new Float64Array(periods);
    this.#blocks.forEach(({ likelihood, at }, i) => {
      for (let t = 0; t < periods; t++) {
        byShock[t] = this.#slopes.shocks.data[t * size + i];
        likelihood.slopes[t] = this.#slopes.standardised.data[t * size + i] + (byResiduals ? 0 : byShock[t]);
      }
      likelihood.backward(gradient.subarray(at), byResiduals ? byShock : undefined);
    });
    this.#places.forEach((place, k) => (gradient[place] += byCorrelations[k]));
    return value;
  }

  terms(point: Vector): Vector {
    this.evaluate(point, point.slice());
    return this.#correlations.lastTerms.map((term, t) =>
      this.#blocks.reduce((total, { likelihood }) => total + Math.log(likelihood.path.precisions[t]), term),
    );
  }

  information(point: Vector): Matrix {
    return outerProductOfScores(this, point, this.terms(point));
  }
}
