import type { Vector } from "@tailfolio/core-linalg";
import type { LogLikelihood } from "@tailfolio/core-stats";
import type { Coordinates } from "../coordinates.js";
import { exponentialLikelihood } from "./exponential.js";
import { quadraticLikelihood } from "./quadratic.js";

/** A likelihood and its gradient in one pass of WebAssembly. Good until the next is made. */
export interface KernelLikelihood extends LogLikelihood {
  /** In the caller's units. */
  nextVariance(point: Vector): number;
}

/** A kernel takes one lag, a constant mean and a series of unit variance. Other models have the general likelihood. */
export function kernelLikelihood(coordinates: Coordinates, series: Vector): KernelLikelihood | undefined {
  const { names, lawAt, fixed } = coordinates.specification;
  const places = ["mu", "omega", "alpha", "gamma", "beta"].map((name) => names.indexOf(name));
  if ("omega" in fixed || places.filter((place) => place >= 0).length < lawAt) return undefined;
  return quadraticLikelihood(coordinates, series, places) ?? exponentialLikelihood(coordinates, series, places);
}
