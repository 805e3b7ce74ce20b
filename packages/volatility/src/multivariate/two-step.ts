import { type Matrix, type Vector, cholesky, diagonal, dot, matrix } from "@tailfolio/core-linalg";
import { type Context, InputError, NotConvergedError, type ParameterValues } from "@tailfolio/core-plugin";
import {
  type Maximum,
  correlationOf,
  covarianceOfEstimate,
  maximiseLikelihood,
  standardErrorsOf,
} from "@tailfolio/core-stats";
import { better, existingErrors } from "../univariate/estimate.js";
import { pairwiseDensity } from "./correlation/density.js";
import { type Entries, allEntries, entriesOf, pick } from "./correlation/entries.js";
import { jointDensity } from "./correlation/joint-density.js";
import { CorrelationLikelihood } from "./correlation/likelihood.js";
import { type CorrelationFilter, MatrixRecursion, constantCorrelation } from "./correlation/recursion.js";
import { type Margins, meanProducts, orderByName } from "./margins.js";
import type { CorrelationProcess } from "./processes/process.js";

/** The most assets whose matrix is inverted every period unless the user asks for it. */
export const MAX_JOINT_ASSETS = 50;
/** A composite likelihood takes about this many pairs at most, but never fewer than one an asset. */
const MAX_PAIRS = 2000;
export const TOLERANCE = 1e-7;

export type LikelihoodKind = "auto" | "full" | "composite";

/** A fitted model of correlations, with the margins that go with it. */
export interface Dependence {
  readonly margins: Margins;
  readonly parameters: ParameterValues;
  readonly converged: boolean;
  /** Set where the correlations never move. */
  readonly constant?: boolean;
  /** Set where the margins were estimated together with the correlations. */
  readonly joint?: boolean;
  /** The correlation process's estimate. */
  readonly point?: Vector;
  /** For a warm start. */
  readonly maximum?: Maximum;
  /** The filter before the window's first period. */
  start(): CorrelationFilter;
  /** Robust. If `joint`, those of the margins are among them. */
  standardErrors(): ParameterValues;
}

export function constantDependence(margins: Margins): Dependence {
  const filter = constantCorrelation(correlationOf(meanProducts(margins.standardised)));
  return { margins, parameters: {}, converged: true, constant: true, start: () => filter, standardErrors: () => ({}) };
}

/** An estimate that was found earlier, so that there is nothing to search for. */
export type Settled = Pick<Maximum, "point" | "converged">;

/** Estimates the correlations by normal quasi-likelihood, taking the margins as known. */
export function estimateGivenMargins(
  margins: Margins,
  process: CorrelationProcess,
  composite: boolean,
  previous?: Maximum,
  settled?: Settled,
): Dependence {
  const entries = composite ? somePairs(margins) : allEntries(margins.assets.length);
  if (entries.count === entries.size) return constantDependence(margins);
  const observations = { standardised: margins.standardised, shocks: shocksOf(margins, process) };
  const likelihood = new CorrelationLikelihood(
    process,
    entries,
    (composite ? pairwiseDensity : jointDensity)(entries),
    observations,
  );
  const maximum = settled ? undefined : search(likelihood, process, previous);
  const { point, converged } = settled ?? (maximum as Maximum);
  return {
    ...dependenceAt(margins, process, point),
    converged,
    maximum,
    standardErrors() {
      const covariance = covarianceOfEstimate(likelihood, point);
      return covariance
        ? existingErrors(process.names, standardErrorsOf(covariance.robust, point, process.report))
        : {};
    },
  };
}

function search(likelihood: CorrelationLikelihood, process: CorrelationProcess, previous?: Maximum): Maximum {
  const climb = (start: Vector, curvature?: Matrix): Maximum =>
    maximiseLikelihood(likelihood, start, { curvature, tolerance: TOLERANCE, maxIterations: 200 + 20 * start.length });
  const warm = previous && !process.shared && isFeasible(process, previous.point);
  let maximum = warm ? climb(previous.point, previous.curvature) : climb(process.starts[0]);
  // Without news the memory has no effect, so a search that ends there has not seen the other memories.
  for (const start of process.starts.slice(warm ? 0 : 1))
    if (!maximum.converged || maximum.point[0] === 0) maximum = better(maximum, climb(start));
  if (maximum.value === -Infinity)
    throw new NotConvergedError(
      "The correlations have no finite likelihood, as when assets are nearly collinear. Leave some out, or use ccc.",
    );
  return maximum;
}

export function dependenceAt(
  margins: Margins,
  process: CorrelationProcess,
  point: Vector,
): Pick<Dependence, "margins" | "parameters" | "point" | "start"> {
  const entries = allEntries(margins.assets.length);
  const targets = process.targets(shocksOf(margins, process)).map((target) => pick(entries, target));
  const coefficients = process.coefficients(point, entries, targets);
  const values = process.report(point);
  return {
    margins,
    point,
    parameters: Object.fromEntries(process.names.map((name, i) => [name, values[i]])),
    start: () => new MatrixRecursion(entries, coefficients, process.news(entries), process.units),
  };
}

/** Whether to use the composite likelihood. Refuses a full one that does not exist. */
export function choosesComposite(margins: Margins, kind: LikelihoodKind, context: Context): boolean {
  const size = margins.assets.length;
  if (kind === "composite") return true;
  if (kind === "auto" && size > MAX_JOINT_ASSETS) {
    context.note(
      `With more than ${MAX_JOINT_ASSETS} assets, the correlations were estimated by composite likelihood over pairs.`,
      { code: "model-chosen", level: "info" },
    );
    return true;
  }
  if (isRegular(meanProducts(margins.standardised))) return false;
  if (kind === "full")
    throw new InputError(
      "Some assets are combinations of others over this window, so their joint likelihood does not exist. Leave them out, or use dcc with its default options.",
    );
  context.note(
    "Some assets are combinations of others over the window, so the correlations were estimated by composite likelihood over pairs.",
    { code: "model-chosen", level: "info" },
  );
  return true;
}

/** For a matrix with a diagonal near 1. */
export function isRegular(products: Matrix): boolean {
  const factor = cholesky(products);
  return factor !== undefined && Math.min(...diagonal(factor)) > 1e-4;
}

function isFeasible({ lower, limits = [] }: CorrelationProcess, point: Vector): boolean {
  return (
    point.length === lower.length &&
    limits.every(({ coefficients, limit }) => dot(point, coefficients) <= limit + 1e-12)
  );
}

function shocksOf({ standardised, residuals }: Margins, { units }: CorrelationProcess): Matrix {
  return units
    ? matrix(
        residuals.rows,
        residuals.columns,
        residuals.data.map((residual, k) => residual / units[k % units.length]),
      )
    : standardised;
}

/** Each asset with the next few in a ring of their names, so that the order of the columns does not matter. Twins are left out. */
function somePairs({ assets, standardised }: Margins): Entries {
  const size = assets.length;
  const ring = orderByName(assets);
  const correlation = correlationOf(meanProducts(standardised)).data;
  const pairs: [number, number][] = [];
  for (let gap = 1; 2 * gap <= size && pairs.length < MAX_PAIRS; gap++) {
    for (let k = 0; k < (2 * gap === size ? gap : size); k++) {
      const [i, j] = [ring[k], ring[(k + gap) % size]];
      if (Math.abs(correlation[i * size + j]) < 1 - 1e-8) pairs.push([i, j]);
    }
  }
  return entriesOf(size, pairs);
}
