import { type Matrix, type Vector, quadraticForm, row, scaleSymmetric } from "@tailfolio/core-linalg";
import { lazy } from "@tailfolio/core-plugin";
import type { Distribution } from "@tailfolio/core-stats";
import { innovationsOf } from "./margins.js";
import type { Dependence } from "./two-step.js";

/** The first two moments of one period's returns, given those before. */
export class Outlook {
  readonly covariance: () => Matrix;

  constructor(
    readonly mean: Vector,
    readonly deviations: Vector,
    readonly correlation: Matrix,
    /** The law of one asset's standardised return under its own model. */
    readonly innovationsOf: (asset: number) => Distribution,
  ) {
    this.covariance = lazy(() => scaleSymmetric(correlation, deviations));
  }

  deviationOf(weights: Vector): number {
    const exposures = weights.map((weight, i) => weight * this.deviations[i]);
    return Math.sqrt(Math.max(quadraticForm(this.correlation, exposures), 0));
  }
}

/** Each period of the window from `first` on, one at a time. */
export function* outlooksOf({ margins, start }: Dependence, first = 0): Generator<[t: number, outlook: Outlook]> {
  const { fits, residuals, deviations, standardised } = margins;
  const filter = start();
  for (let t = 0; t < residuals.rows; t++) {
    if (t >= first)
      yield [
        t,
        new Outlook(
          Float64Array.from(fits, (fit) => fit.means[t]),
          row(deviations, t),
          filter.correlation(),
          (i) => innovationsOf(fits[i], t),
        ),
      ];
    filter.observe(row(standardised, t), row(residuals, t));
  }
}
