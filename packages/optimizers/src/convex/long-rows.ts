// The inequalities that touch many variables: long linear rows, and the bounds on smooth convex functions.
import { type Matrix, type Vector, dot, multiplyVector, quadraticForm } from "@tailfolio/core-linalg";
import type { CurvedSum, Quadratic, Row } from "./model.js";

/** A concave function of the variables that must not be negative. */
export interface LongRow {
  readonly size: number;
  readonly alone?: boolean;
  readonly variables: readonly number[];
  value(point: Vector): number;
  /** Adds its gradient to `out`. */
  addGradient(point: Vector, out: Vector): void;
  /** Minus its second derivative along `step`. Absent if it is linear. */
  bend?(point: Vector, step: Vector): number;
  /** Minus its Hessian, as short rows times themselves: the variables of each. */
  readonly curvatureRows?: readonly (readonly number[])[];
  /** Writes those rows' coefficients and, times `multiplier`, their weights. */
  writeCurvature?(point: Vector, multiplier: number, coefficients: Vector, weights: Vector): void;
  /** Or adds minus its Hessian, times `multiplier`, to the lower triangle on the core, whose variables are given. */
  addCurvature?(point: Vector, multiplier: number, matrix: Matrix, core: readonly number[]): void;
}

export function linearRow({ terms, least, size, alone }: Row): LongRow {
  const { variables, coefficients } = terms;
  return {
    size,
    alone,
    variables,
    value: (point) => terms.at(point) - least,
    addGradient: (_, out) => variables.forEach((v, k) => (out[v] += coefficients[k])),
  };
}

/** Each term is a perspective, whose Hessian is one short row, the part less its ratio times the scale, times itself. */
export function curvedRow({ bound, scale, size, curve, parts, coefficients: shares }: CurvedSum): LongRow {
  const curvatureRows = parts.map(({ variables }) => [...variables, scale]);
  return {
    size,
    alone: true,
    variables: [bound, ...curvatureRows.flat()],
    curvatureRows,
    value(point) {
      let total = 0;
      for (let t = 0; t < parts.length; t++)
        if (shares[t] > 0) total += shares[t] * curve.value(parts[t].at(point) / point[scale]);
      return point[bound] - point[scale] * total;
    },
    addGradient(point, out) {
      out[bound] += 1;
      for (let t = 0; t < parts.length; t++) {
        if (!(shares[t] > 0)) continue;
        const { variables, coefficients } = parts[t];
        const ratio = parts[t].at(point) / point[scale];
        const slope = curve.slope(ratio);
        for (let k = 0; k < variables.length; k++) out[variables[k]] -= shares[t] * slope * coefficients[k];
        out[scale] -= shares[t] * (curve.value(ratio) - ratio * slope);
      }
    },
    bend(point, step) {
      let total = 0;
      for (let t = 0; t < parts.length; t++) {
        const ratio = parts[t].at(point) / point[scale];
        if (shares[t] > 0) total += shares[t] * curve.curvature(ratio) * (parts[t].at(step) - ratio * step[scale]) ** 2;
      }
      return total / point[scale];
    },
    writeCurvature(point, multiplier, coefficients, weights) {
      for (let t = 0, at = 0; t < parts.length; t++) {
        const [own, ratio] = [parts[t].coefficients, parts[t].at(point) / point[scale]];
        for (let k = 0; k < own.length; k++) coefficients[at++] = own[k];
        coefficients[at++] = -ratio;
        weights[t] = shares[t] > 0 ? (multiplier * shares[t] * curve.curvature(ratio)) / point[scale] : 0;
      }
    },
  };
}

export function quadraticRow({ bound, scale, size, form }: Quadratic): LongRow {
  const width = form.rows;
  const ratios = (point: Vector): Vector => point.slice(0, width).map((value) => value / point[scale]);
  return {
    size,
    alone: true,
    variables: [],
    value: (point) => point[bound] - quadraticForm(form, point) / point[scale],
    addGradient(point, out) {
      const z = ratios(point);
      const pull = multiplyVector(form, z);
      pull.forEach((value, k) => (out[k] -= 2 * value));
      out[bound] += 1;
      out[scale] += dot(pull, z);
    },
    bend: (point, step) =>
      (2 *
        quadraticForm(
          form,
          ratios(point).map((z, k) => step[k] - z * step[scale]),
        )) /
      point[scale],
    addCurvature(point, multiplier, { rows: n, data }, core) {
      const [z, weight, s] = [ratios(point), (2 * multiplier) / point[scale], core.indexOf(scale)];
      const pull = multiplyVector(form, z);
      for (let i = 0; i < width; i++) {
        for (let j = 0; j <= i; j++) data[i * n + j] += weight * form.data[i * width + j];
        data[Math.max(i, s) * n + Math.min(i, s)] -= (i === s ? 2 : 1) * weight * pull[i];
      }
      data[s * n + s] += weight * dot(pull, z);
    },
  };
}
