import { type Vector, dot, filled, sum } from "@tailfolio/core-linalg";
import { correlationOf } from "@tailfolio/core-stats";
import { MAX_PERSISTENCE } from "../../univariate/processes/limits.js";
import { ANGLES } from "../correlation/angles.js";
import { type Entries, allEntries, pick } from "../correlation/entries.js";
import { RollingCorrelation } from "../correlation/news.js";
import { type Margins, meanProducts, pairNames } from "../margins.js";
import { scalarStarts } from "./engle.js";
import type { CorrelationProcess } from "./process.js";

/**
 * R = (1 - theta1 - theta2) rho + theta1 Psi + theta2 R, where Psi is the correlation of the last `window` periods
 * (Tse and Tsui 2002). A point is theta1 and theta2, and in a joint estimate the angles of rho; otherwise rho is the sample's.
 */
export function tseProcess(margins: Margins, window: number, joint: boolean): CorrelationProcess {
  const size = margins.assets.length;
  const sample = correlationOf(meanProducts(margins.standardised));
  const angles = joint ? ANGLES.of(sample) : new Float64Array(0);
  const extend = (first: number, second: number, rest: Vector): Vector => Float64Array.of(first, second, ...rest);
  const level = (point: Vector, entries: Entries): Vector =>
    joint ? Float64Array.of(...filled(size, 1), ...ANGLES.pairs(point.subarray(2), size)) : pick(entries, sample);
  return {
    names: ["theta1", "theta2", ...(joint ? pairNames(margins.assets, "rho") : [])],
    lower: extend(0, 0, filled(angles.length, -Infinity)),
    upper: extend(1, 1, filled(angles.length, Infinity)),
    limits: [{ coefficients: extend(1, 1, filled(angles.length, 0)), limit: MAX_PERSISTENCE }],
    starts: scalarStarts(size).map(([loading, memory]) => extend(loading, memory, angles)),
    targets: () => [],
    news: (entries) => new RollingCorrelation(entries, window),
    coefficients(point, entries) {
      const [loading, memory] = point;
      const rho = level(point, entries);
      return {
        intercept: rho.map((value) => (1 - loading - memory) * value),
        loadings: [filled(entries.count, loading)],
        memory: filled(entries.count, memory),
        initial: rho,
      };
    },
    backward(point, entries, _, by, gradient) {
      const byRest = dot(by.intercept, level(point, entries));
      gradient[0] = sum(by.loadings[0]) - byRest;
      gradient[1] = sum(by.memory) - byRest;
      if (!joint) return [];
      const byRho = by.intercept.map((slope, k) => (1 - point[0] - point[1]) * slope + by.initial[k]);
      gradient.set(ANGLES.backward(point.subarray(2), size, byRho.subarray(size)), 2);
      return [];
    },
    report: (point) => (joint ? extend(point[0], point[1], level(point, allEntries(size)).subarray(size)) : point),
  };
}
