import { type Matrix, type Vector, diagonal, matrix } from "@tailfolio/core-linalg";
import { lazy } from "@tailfolio/core-plugin";
import type { Random } from "@tailfolio/core-stats";
import type { CorrelationFilter, ScalarRecursion } from "./recursion.js";
import { addLowerProduct, lowerRoot } from "./root.js";

/** The most entries of the triangles that a walker keeps: 64 MB. */
const MOST_ENTRIES = 8e6;

/** A model of correlations that moves in place along a simulated path. */
export interface CorrelationWalker {
  restart(): void;
  /** Gives uncorrelated shocks the coming period's correlation. `radius` is their common scale, which fat tails vary. */
  correlate(shocks: Vector, radius: number, random: Random, out: Vector): void;
  observe(standardised: Vector, residuals: Vector): void;
}

export function correlationWalker(filter: CorrelationFilter, horizon: number): CorrelationWalker {
  const scalar = filter.scalar?.();
  // Replaying every earlier period costs more than a factorisation once the path is long enough.
  return scalar && horizon <= Math.max(60, scalar.q.data.length / 4)
    ? new ScalarWalker(scalar, horizon)
    : factoringWalker(filter);
}

/** Factors the correlation whenever it has moved. */
function factoringWalker(start: CorrelationFilter): CorrelationWalker {
  const first = lowerRoot(start.correlation());
  let filter = start;
  return {
    restart: () => void (filter = start),
    correlate: (shocks, _radius, _random, out) =>
      addLowerProduct(filter === start ? first : lowerRoot(filter.correlation()), shocks, 1, out.fill(0)),
    observe(standardised, residuals) {
      if (filter === start) filter = start.copy();
      filter.observe(standardised, residuals);
    },
  };
}

/**
 * Engle's Q is a part that every path shares, plus a term u u' for each of the path's own periods. A sum of independent
 * draws, one from each part, has the covariance Q. So nothing is factored along a path, and a period costs n², not n³.
 */
class ScalarWalker implements CorrelationWalker {
  /** The roots of the shared part, every `spacing` periods. Between them the intercept has a draw of its own. */
  readonly #roots: Matrix[] = [];
  readonly #spacing: number;
  readonly #interceptRoot: () => Matrix;
  /** A row for each channel of each period so far, times the root of its loading. */
  readonly #past: Matrix;
  readonly #variances: Vector;
  readonly #spare: Vector;
  readonly #first: Vector;
  readonly #intercept: Vector;
  #period = 0;

  constructor(
    private readonly recursion: ScalarRecursion,
    horizon: number,
  ) {
    const { q, intercept, memory, loadings } = recursion;
    this.#spacing = Math.ceil(horizon / Math.max(Math.floor(MOST_ENTRIES / q.data.length), 1));
    const shared = matrix(q.rows, q.rows, q.data.slice());
    for (let t = 0; t < horizon; t++) {
      if (t % this.#spacing === 0) this.#roots.push(lowerRoot(shared));
      for (let k = 0; k < shared.data.length; k++) shared.data[k] = intercept.data[k] + memory * shared.data[k];
    }
    this.#interceptRoot = lazy(() => lowerRoot(intercept));
    this.#past = matrix(horizon * loadings.length, q.rows);
    [this.#first, this.#intercept] = [diagonal(q), diagonal(intercept)];
    [this.#variances, this.#spare] = [this.#first.slice(), this.#first.slice()];
  }

  restart(): void {
    this.#period = 0;
    this.#variances.set(this.#first);
  }

  correlate(shocks: Vector, radius: number, random: Random, out: Vector): void {
    const { memory, loadings } = this.recursion;
    const [n, past, variances] = [out.length, this.#past.data, this.#variances];
    let kept = 1,
      gathered = 0;
    for (let t = this.#period % this.#spacing; t > 0; t--, kept *= memory) gathered += kept;
    addLowerProduct(this.#roots[Math.floor(this.#period / this.#spacing)], shocks, Math.sqrt(kept), out.fill(0));
    if (gathered > 0) {
      for (let i = 0; i < n; i++) this.#spare[i] = random.normal();
      addLowerProduct(this.#interceptRoot(), this.#spare, radius * Math.sqrt(gathered), out);
    }
    const fading = Math.sqrt(memory);
    for (let t = this.#period - 1, weight = radius; t >= 0; t--, weight *= fading) {
      for (let c = 0, at = t * loadings.length * n; c < loadings.length; c++) {
        const draw = weight * random.normal();
        for (let i = 0; i < n; i++) out[i] += draw * past[at++];
      }
    }
    for (let i = 0; i < n; i++) out[i] /= Math.sqrt(variances[i]);
  }

  observe(standardised: Vector): void {
    const { memory, loadings, ceilings } = this.recursion;
    const [n, past, variances, intercept] = [standardised.length, this.#past.data, this.#variances, this.#intercept];
    for (let i = 0; i < n; i++) variances[i] = intercept[i] + memory * variances[i];
    for (let c = 0, at = this.#period * loadings.length * n; c < loadings.length; c++) {
      const root = Math.sqrt(loadings[c]),
        ceiling = ceilings[c];
      for (let i = 0; i < n; i++, at++) {
        past[at] = root * (standardised[i] < ceiling ? standardised[i] : ceiling);
        variances[i] += past[at] * past[at];
      }
    }
    this.#period++;
  }
}
