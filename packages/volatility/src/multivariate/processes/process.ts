import type { Matrix, Vector } from "@tailfolio/core-linalg";
import type { Region } from "@tailfolio/core-stats";
import type { Entries } from "../correlation/entries.js";
import type { News } from "../correlation/news.js";
import type { Coefficients } from "../correlation/recursion.js";
import type { Margins } from "../margins.js";

/** A model of moving correlations, set up for one window: how a point gives the coefficients of the matrix recursion. */
export interface CorrelationProcess extends Region {
  /** The usual start first. */
  readonly starts: readonly Vector[];
  /** The names of what `report` gives. */
  readonly names: readonly string[];
  /** If given, the shocks are the residuals over these, not the standardised residuals. */
  readonly units?: Vector;
  /** For each of the first coordinates, the parameter of an asset's own model that it repeats. */
  readonly shared?: readonly { readonly asset: number; readonly name: string }[];
  /** The matrices that the recursion is tied to: the mean of each channel of news over the sample. */
  targets(shocks: Matrix): Matrix[];
  news(entries: Entries): News;
  coefficients(point: Vector, entries: Entries, targets: readonly Vector[]): Coefficients;
  /** Writes the gradient from the slopes in the coefficients, and returns the slopes in the targets. */
  backward(point: Vector, entries: Entries, targets: readonly Vector[], by: Coefficients, gradient: Vector): Vector[];
  report(point: Vector): Vector;
}

/** `joint` says that the margins are about to be estimated again, together with the correlations. */
export type ProcessFactory = (margins: Margins, joint: boolean) => CorrelationProcess;
