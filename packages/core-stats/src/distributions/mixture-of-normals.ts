import { normalCdf, normalDensity } from "../normal-functions.js";
import { fromClosedForm } from "./closed-form.js";
import type { ContinuousDistribution } from "./distribution.js";

export interface NormalComponent {
  readonly probability: number;
  readonly mean: number;
  /** Positive. */
  readonly deviation: number;
}

/** A mixture of a few normal laws, whose probabilities sum to 1. */
export function mixtureOfNormals(components: readonly NormalComponent[]): ContinuousDistribution {
  const average = (of: (component: NormalComponent) => number): number => {
    let total = 0;
    for (const component of components) total += component.probability * of(component);
    return total;
  };
  const centre = average(({ mean }) => mean);
  const central = (of: (gap: number, variance: number) => number): number =>
    average(({ mean, deviation }) => of(mean - centre, deviation * deviation));
  const variance = central((gap, own) => gap * gap + own);
  return fromClosedForm({
    mean: centre,
    variance,
    skewness: central((gap, own) => gap * (gap * gap + 3 * own)) / (variance * Math.sqrt(variance)),
    kurtosis: central((gap, own) => gap * gap * (gap * gap + 6 * own) + 3 * own * own) / (variance * variance),
    density: (x) => average(({ mean, deviation }) => normalDensity((x - mean) / deviation) / deviation),
    momentBelow: (order, x) =>
      average(({ mean, deviation }) => {
        const z = (x - mean) / deviation;
        if (order === 0) return normalCdf(z);
        const edge = deviation * normalDensity(z);
        return order === 1
          ? mean * normalCdf(z) - edge
          : (mean * mean + deviation * deviation) * normalCdf(z) - (x + mean) * edge;
      }),
  });
}
