import type { Vector } from "@tailfolio/core-linalg";
import { type Json, type ParameterValues, type SeriesFit, type SeriesWalker, lazy } from "@tailfolio/core-plugin";
import { type Distribution, type Random, locationScale, seededRandom } from "@tailfolio/core-stats";
import { walkerOf } from "@tailfolio/volatility";
import { type GramCharlier, gramCharlier } from "./gram-charlier.js";
import { type Shape, ShapePath } from "./shape-process.js";
import { ShapeWalker } from "./walker.js";

/** The periods simulated for a forecast beyond the next one, in all paths together, and the bounds on their number. */
const SIMULATED_PERIODS = 100_000;
const [FEWEST_PATHS, MOST_PATHS] = [200, 5000];

/** What a fit keeps as it advances. */
export type Estimates = Pick<
  SeriesFit,
  "parameters" | "estimated" | "observations" | "converged" | "onBound" | "logLikelihood" | "standardErrors"
> & {
  /** Of the shape process. */
  readonly coefficients: Vector;
  readonly state: Json;
};

/** A return is `location` plus `scale` times a draw from `law`. */
export interface ShapedReturn {
  readonly location: number;
  readonly scale: number;
  readonly law: GramCharlier;
}

/**
 * A fit of GARCHSK or GJRSK. `base` filters the model's location and its h, which are not the mean and the variance,
 * since the squared Gram-Charlier law has neither mean 0 nor variance 1.
 */
export class ShapeFit implements SeriesFit {
  readonly parameters: ParameterValues;
  readonly estimated?: number;
  readonly observations: number;
  readonly converged: boolean;
  readonly onBound?: readonly string[];
  readonly logLikelihood: number;
  readonly standardErrors?: SeriesFit["standardErrors"];
  readonly #history = lazy(() => {
    const distributions = Array.from(this.base.means, (_, t) => this.distributionAt(t));
    const each = (key: "mean" | "variance"): Vector => Float64Array.from(distributions, (law) => law[key]);
    return { means: each("mean"), variances: each("variance") };
  });

  static of(estimates: Estimates, base: SeriesFit, series: Vector): ShapeFit {
    const { means, variances } = base;
    const residuals = series.map((value, t) => (value - means[t]) / Math.sqrt(variances[t]));
    const path = new ShapePath(series.length).filter(estimates.coefficients, residuals);
    return new ShapeFit(estimates, base, { path, start: 0 }, path.at(series.length));
  }

  private constructor(
    private readonly estimates: Estimates,
    private readonly base: SeriesFit,
    private readonly past: Stretch,
    private readonly coming: Shape,
  ) {
    ({ parameters: this.parameters, estimated: this.estimated, observations: this.observations } = estimates);
    ({ converged: this.converged, logLikelihood: this.logLikelihood, standardErrors: this.standardErrors } = estimates);
    this.onBound = estimates.onBound;
  }

  get means(): Vector {
    return this.#history().means;
  }

  get variances(): Vector {
    return this.#history().variances;
  }

  /** Period `t` of the series, or without it the next one. */
  shapedAt(t?: number): ShapedReturn {
    const { base } = this;
    if (t === undefined) {
      const { mean, variance } = base.forecast();
      return shaped(mean, variance, this.coming);
    }
    let stretch = this.past;
    while (stretch.earlier && t < stretch.start) stretch = stretch.earlier;
    return shaped(base.means[t], base.variances[t], stretch.path.at(t - stretch.start));
  }

  distributionAt(t: number): Distribution {
    return distributionOf(this.shapedAt(t));
  }

  forecast(): Distribution {
    return distributionOf(this.shapedAt());
  }

  /** Beyond the next period the moments have no closed form. They are averaged over simulated paths, with a fixed seed. */
  forecastPath(horizon: number): { means: Vector; variances: Vector } {
    const { means, variances } = this.base.forecastPath(horizon);
    const paths =
      horizon === 1 ? 1 : Math.min(Math.max(Math.round(SIMULATED_PERIODS / horizon), FEWEST_PATHS), MOST_PATHS);
    const [sums, squares] = [means.map(() => 0), variances.map(() => 0)];
    const [walker, random] = [this.walker(horizon), seededRandom(1)];
    for (let path = 0; path < paths; path++, walker.restart()) {
      for (let t = 0; t < horizon; t++, walker.observe(walker.draw(random), random)) {
        sums[t] += walker.mean / paths;
        squares[t] += (walker.variance + walker.mean ** 2) / paths;
      }
    }
    return { means: sums, variances: squares.map((square, t) => square - sums[t] ** 2) };
  }

  advance(newValues: Vector): ShapeFit {
    let { base } = this;
    const residuals = newValues.map((value, t) => {
      const { mean, variance } = base.forecast();
      base = base.advance(newValues.subarray(t, t + 1));
      return (value - mean) / Math.sqrt(variance);
    });
    const path = new ShapePath(residuals.length).filter(this.estimates.coefficients, residuals, this.coming);
    const start = this.past.start + this.past.path.skewness.length - 1;
    return new ShapeFit(this.estimates, base, { path, start, earlier: this.past }, path.at(residuals.length));
  }

  simulate(periods: number, random: Random): Vector {
    const { means: values } = this.base.forecastPath(periods);
    const walker = this.walker(periods);
    for (let t = 0; t < periods; t++) walker.observe((values[t] = walker.draw(random)), random);
    return values;
  }

  walker(horizon: number): SeriesWalker {
    return new ShapeWalker(walkerOf(this.base, horizon), this.estimates.coefficients, this.coming);
  }

  state(): Json {
    return this.estimates.state;
  }
}

/** The shapes of the periods from `start` on. Newest first, so that advancing copies nothing. */
interface Stretch {
  readonly path: ShapePath;
  readonly start: number;
  readonly earlier?: Stretch;
}

function shaped(location: number, h: number, { skewness, kurtosis }: Shape): ShapedReturn {
  return { location, scale: Math.sqrt(h), law: gramCharlier(skewness, kurtosis) };
}

function distributionOf({ location, scale, law }: ShapedReturn): Distribution {
  return locationScale(law, location, scale);
}

/** One period of any fit whose law is normal or Gram-Charlier. */
export function shapedAt(fit: SeriesFit, t?: number): ShapedReturn {
  if (fit instanceof ShapeFit) return fit.shapedAt(t);
  const { mean, variance } = t === undefined ? fit.forecast() : fit.distributionAt(t);
  return { location: mean, scale: Math.sqrt(variance), law: normalShape() };
}

export const normalShape = lazy(() => gramCharlier(0, 3));
