import type { Vector } from "@tailfolio/core-linalg";

/** What a strategy earned. */
export interface TrackRecord {
  /** Simple returns after costs. */
  readonly returns: Vector;
  /** The risk-free return of each period. */
  readonly riskFree: Vector;
  readonly periodsPerYear: number;
}

/** A plugin's own figure of merit, reported beside the built-in ones. */
export interface Metric {
  measure(record: TrackRecord): number;
}
