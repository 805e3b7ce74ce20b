import { type Matrix, type Vector, column, filled, matrix } from "@tailfolio/core-linalg";
import { InputError, type SeriesFit, isDefined } from "@tailfolio/core-plugin";
import { correlationOf } from "@tailfolio/core-stats";
import { garch } from "../../univariate/definitions.js";
import { GarchFit } from "../../univariate/fit.js";
import { garchProcess } from "../../univariate/processes/definitions.js";
import { ANGLES, UNRESTRICTED, reordered } from "../correlation/angles.js";
import { allEntries } from "../correlation/entries.js";
import { outerProducts } from "../correlation/news.js";
import { type Margins, meanProducts, orderByName, pairNames } from "../margins.js";
import type { CorrelationProcess } from "./process.js";

const PARTS = ["omega", "alpha", "beta"] as const;
/** Keeps the slope of a square root finite where alpha or beta is zero. */
const FLOOR = 1e-14;

/**
 * H = Omega + A e e' + B H, entry by entry (Bollerslev, Engle and Wooldridge 1988). The diagonals are each asset's
 * GARCH(1,1), and each of the three matrices is its diagonal's roots around a correlation matrix. Being semidefinite,
 * they keep H so (Ding and Engle 2001). A point is the three diagonals, then the three matrices' pair coordinates.
 */
export function diagonalVecProcess(margins: Margins, definite: boolean, joint: boolean): CorrelationProcess {
  const { assets, residuals } = margins;
  const size = assets.length;
  const { count, rows, columns } = allEntries(size);
  const pairCount = count - size;
  const pairCoordinates = definite ? reordered(ANGLES, orderByName(assets)) : UNRESTRICTED;
  if (joint && !margins.fits.every(isPlainGarch))
    throw new InputError(
      "In one step, dvec estimates its own variances, which are GARCH(1,1). Use model=garch, or estimation=two-step.",
    );
  const variances = margins.fits.map((fit, i) =>
    isPlainGarch(fit) ? fit : (garch({ fixed: { mu: 0 } }).fit(column(residuals, i), { name: assets[i] }) as GarchFit),
  );
  const units = Float64Array.from(variances, (fit) => fit.estimate.coordinates.scale);
  const diagonals = PARTS.flatMap((_, part) =>
    variances.map(({ estimate }) => estimate.point[estimate.coordinates.specification.processAt + part]),
  );
  const withPairs = (value: number): Vector => Float64Array.of(...diagonals, ...filled(3 * pairCount, value));
  const pairsOf = (point: Vector, part: number): Vector =>
    point.subarray(3 * size + part * pairCount, 3 * size + (part + 1) * pairCount);
  const rootsOf = (point: Vector, part: number): Vector =>
    point.slice(part * size, (part + 1) * size).map((value) => Math.sqrt(value + FLOOR));
  const matricesAt = (point: Vector): Vector[] =>
    PARTS.map((_, part) => {
      const [roots, pairs] = [rootsOf(point, part), pairCoordinates.pairs(pairsOf(point, part), size)];
      return Float64Array.from(rows, (i, k) => roots[i] * roots[columns[k]] * (k < size ? 1 : pairs[k - size]));
    });
  const sample = correlationOf(meanProducts(margins.standardised));
  const startAt = (alpha: number, beta: number): Vector =>
    Float64Array.from(
      [
        diagonals,
        ...[sample, level(size, alpha), level(size, beta)].map((start) => [...pairCoordinates.of(start)]),
      ].flat(),
    );
  return {
    names: PARTS.flatMap((part) => pairNames(assets, part)),
    lower: withPairs(-Infinity),
    upper: withPairs(Infinity),
    starts: [startAt(0.7, 0.99), startAt(0.3, 0.7)],
    units,
    shared: PARTS.flatMap((name) => assets.map((_, asset) => ({ asset, name }))),
    targets: (shocks) => [meanProducts(shocks)],
    news: (entries) => outerProducts(entries, false),
    coefficients(point, _, [presample]) {
      const [omega, alpha, beta] = matricesAt(point);
      return {
        intercept: omega,
        loadings: [alpha],
        memory: beta,
        initial: omega.map((value, k) => value + (alpha[k] + beta[k]) * presample[k]),
      };
    },
    backward(point, _, [presample], by, gradient) {
      const matrices = matricesAt(point);
      gradient.fill(0);
      [by.intercept, by.loadings[0], by.memory].forEach((direct, part) => {
        const roots = rootsOf(point, part);
        const byPairs = new Float64Array(pairCount);
        for (let k = 0; k < count; k++) {
          const slope = direct[k] + by.initial[k] * (part === 0 ? 1 : presample[k]);
          for (const i of [rows[k], columns[k]])
            gradient[part * size + i] += (0.5 * slope * matrices[part][k]) / roots[i] ** 2;
          if (k >= size) byPairs[k - size] = slope * roots[rows[k]] * roots[columns[k]];
        }
        pairsOf(gradient, part).set(pairCoordinates.backward(pairsOf(point, part), size, byPairs));
      });
      return [by.initial.map((slope, k) => slope * (matrices[1][k] + matrices[2][k]))];
    },
    report(point) {
      const [omega, alpha, beta] = matricesAt(point);
      const scaled = omega.map((value, k) => value * units[rows[k]] * units[columns[k]]);
      return Float64Array.from([scaled, alpha, beta].flatMap((entries) => [...entries.subarray(size)]));
    },
  };
}

function isPlainGarch(fit: SeriesFit): fit is GarchFit {
  if (!(fit instanceof GarchFit)) return false;
  const { process, terms } = fit.estimate.coordinates.specification;
  const { parameters } = process;
  // A plugin's process may name its parameters as GARCH does.
  const isGarch = isDefined(process) && process.origin.definition === garchProcess;
  return isGarch && !terms.inMean && parameters.map(({ name }) => name).join() === PARTS.join();
}

/** The matrix in which every pair has one correlation. */
function level(size: number, correlation: number): Matrix {
  return matrix(
    size,
    size,
    filled(size * size, correlation).map((value, k) => (k % (size + 1) === 0 ? 1 : value)),
  );
}
