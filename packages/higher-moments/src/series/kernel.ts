import { type Vector, lazyKernel } from "@tailfolio/core-linalg";
import type { LogLikelihood } from "@tailfolio/core-stats";
import { wasm } from "../generated/shape.js";
import type { ShapeLikelihood } from "./likelihood.js";

const shapeKernel = lazyKernel<{ evaluate(series: number, periods: number, io: number, work: number): number }>(wasm);

/** In the order of assembly/shape.ts. */
const SLOTS = [
  ...["mu", "ar1", "omega", "alpha", "gamma", "beta"],
  ...["Omega", "Alpha", "Gamma", "Beta"].flatMap((part) => [`skew${part}`, `kurt${part}`]),
];

/** The same likelihood in one call of WebAssembly, if its mean has at most one lag. Good until the next is made. */
export function fusedLikelihood(general: ShapeLikelihood): LogLikelihood {
  const { layer, lower, upper, limits, names } = general;
  const slots = Int32Array.from(names, (name) => SLOTS.indexOf(name));
  const kernel = slots.includes(-1) ? undefined : shapeKernel();
  if (!kernel) return general;
  const { exports, base } = kernel;
  const periods = layer.slopes.length;
  const length = SLOTS.length + 6 * periods;
  const memory = new Float64Array(kernel.reserve(base + 8 * length), base, length);
  // With a mean of zero, the residuals are the standardised series.
  layer.filter(new Float64Array(layer.lower.length).fill(1, names.indexOf("omega"), names.indexOf("omega") + 1));
  memory.set(layer.path.residuals, SLOTS.length);
  const series = base + 8 * SLOTS.length;
  return {
    lower,
    upper,
    limits,
    evaluate(point: Vector, gradient: Vector) {
      for (let k = 0; k < SLOTS.length; k++) memory[k] = 0;
      for (let i = 0; i < slots.length; i++) memory[slots[i]] = point[i];
      const value = exports.evaluate(series, periods, base, series + 8 * periods);
      for (let i = 0; i < slots.length; i++) gradient[i] = memory[slots[i]];
      return value;
    },
    information(point) {
      general.evaluate(point, point.slice());
      return general.information(point);
    },
  };
}
