// Two slower ways to choose a portfolio's APARCH values, each starting from its fit under the fixed ones.
import { adequacy } from "./adequacy.js";
import type { Design, Filter } from "./design.js";
import { fastFits } from "./fast-fit.js";
import { collapse, filterVariances } from "./plain-fit.js";
import { shapeOf } from "./shape-table.js";

/** One portfolio's fit, in the units of the design. */
export interface PortfolioFit {
  readonly filter: Filter;
  readonly location: number;
  /** The squared scale of the period after the window. */
  readonly variance: number;
  readonly cell: number;
}

export type Refinement = (design: Design, weights: Float32Array, fit: PortfolioFit) => PortfolioFit;

export function fitPortfolio(design: Design, weights: Float32Array, filter: Filter): PortfolioFit {
  const { locations, variances, cells } = fastFits(design, weights, filter);
  return { filter, location: locations[0], variance: variances[0], cell: cells[0] };
}

/** Appendix B: takes the `stress` values where the residuals fail a test of fit at the level `cutoff`. */
export function switchingTo(stress: Filter, cutoff: number): Refinement {
  return (design, weights, fit) => {
    const series = collapse(design, weights);
    const variances = filterVariances(series, fit.location, fit.filter);
    const residuals = Float64Array.from(series, (value, t) => (value - fit.location) / Math.sqrt(variances[t]));
    return adequacy(residuals, shapeOf(fit.cell)) < cutoff ? fitPortfolio(design, weights, stress) : fit;
  };
}
