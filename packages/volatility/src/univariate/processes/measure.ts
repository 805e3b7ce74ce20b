// What the variances that follow a realised measure share.
import type { ModelParameter, SideColumn } from "@tailfolio/core-plugin";

/** A measure of 0 means that the period has none, and its expectation is used. */
export const MEASURE: SideColumn = { table: "realised", power: 2, nonNegative: true };
/** The standard deviation of the noise in the measure's logarithm. */
export const NOISE: ModelParameter = { name: "sigma", lower: 0.01, upper: 20 };
export const LEAST_RETURNS = 100;
