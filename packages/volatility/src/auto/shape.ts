// The law of a portfolio's standardised errors: Student's t, bent to follow their own quantiles as far as they are known.
import type { Vector } from "@tailfolio/core-linalg";
import { lazy } from "@tailfolio/core-plugin";
import { type ContinuousDistribution, fromClosedForm, integrate, studentT } from "@tailfolio/core-stats";
import { sortedErrors } from "./sorted.js";

const DEGREES_OF_FREEDOM = 6;
/** The quantile function bends at these probabilities, and is a multiple of the t's between and beyond them. */
const KNOTS = [0.002, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 0.75, 0.9, 0.95, 0.975, 0.99, 0.998];
/** In each piece, the t counts for this many observations. So it decides where there are few, as in the far tails. */
const PRIOR_OBSERVATIONS = 1;
/** How far each knot gives way to a shift of the tails. The mean of this bend is about 1, so the law's mean stays. */
const GIVE = [0, 0, 0, 0, 0.3, 1.3, 1.6, 1.3, 0.3, 0, 0, 0, 0];
/** Ties, as of a price that seldom moves, must not leave a piece of no width. */
const LEAST_SLOPE = 0.02;

const reference = /* @__PURE__ */ lazy(() => {
  const law = studentT(DEGREES_OF_FREEDOM);
  const knots = KNOTS.map((p) => law.quantile(p));
  const powersFrom = (lower: number, upper: number): number[] =>
    [0, 1, 2, 3, 4].map((order) => integrate((x) => x ** order * law.density(x), lower, upper));
  const highest = powersFrom(knots[knots.length - 1], Infinity);
  /** E[T^k; T in the piece]. Piece i ends at knot i. */
  const powers = [
    highest.map((power, order) => (-1) ** order * power),
    ...knots.slice(1).map((knot, i) => powersFrom(knots[i], knot)),
    highest,
  ];
  return { law, knots, powers };
});

/** A backtest asks for the same few probabilities, of a new shape every period. */
const quantiles = /* @__PURE__ */ new Map<number, number>();
function referenceQuantile(p: number): number {
  if (quantiles.size > 1000) quantiles.clear();
  let quantile = quantiles.get(p);
  if (quantile === undefined) quantiles.set(p, (quantile = reference().law.quantile(p)));
  return quantile;
}

/**
 * The law, with mean 0 and variance 1, of the next of `errors`.
 * @param tailShift Moves both tails by about this many standard deviations, and the middle against them.
 */
export function shapeOf(errors: Vector, tailShift = 0): ContinuousDistribution {
  const { knots } = reference();
  const slopes = slopesOf(sortedErrors(errors));
  for (let i = 1; i < knots.length; i++)
    slopes[i] = Math.max(slopes[i] - (tailShift * (GIVE[i] - GIVE[i - 1])) / (knots[i] - knots[i - 1]), LEAST_SLOPE);
  const { intercepts, mean, deviation } = joined(slopes);
  return bentLaw(
    intercepts.map((intercept) => (intercept - mean) / deviation),
    slopes.map((slope) => slope / deviation),
  );
}

/** The standard deviation of the next of `errors`, over theirs. It is above 1, since it may fall outside them all. */
export function wideningOf(errors: Vector): number {
  return joined(slopesOf(sortedErrors(errors))).deviation;
}

/** The intercepts that join pieces of these slopes, and the moments of the law that they make. */
function joined(slopes: readonly number[]): { intercepts: number[]; mean: number; deviation: number } {
  const intercepts = [0];
  reference().knots.forEach((knot, i) => intercepts.push(intercepts[i] + (slopes[i] - slopes[i + 1]) * knot));
  const mean = rawMoment(intercepts, slopes, 1);
  return { intercepts, mean, deviation: Math.sqrt(rawMoment(intercepts, slopes, 2) - mean * mean) };
}

/** The next value falls below the k-th smallest of T with probability k / (T + 1), whatever their law. */
function slopesOf(sorted: Vector): number[] {
  const places = sorted.length + 1;
  let total = 0;
  let squares = 0;
  for (let t = 0; t < sorted.length; t++) {
    total += sorted[t];
    squares += sorted[t] * sorted[t];
  }
  const deviation = Math.sqrt(squares / sorted.length - (total / sorted.length) ** 2);
  const edges = [0, ...KNOTS, 1].map((p) => Math.min(Math.max(p, 1 / places), 1 - 1 / places));
  const valueAt = (p: number): number => {
    const rank = Math.min(Math.max(p * places - 1, 0), sorted.length - 1);
    const below = Math.min(Math.floor(rank), sorted.length - 2);
    return (sorted[below] + (rank - below) * (sorted[below + 1] - sorted[below])) / deviation;
  };
  return edges.slice(1).map((upper, i) => {
    const lower = edges[i];
    const count = (upper - lower) * places;
    if (!(count > 1e-6 && deviation > 0)) return 1;
    const seen = (valueAt(upper) - valueAt(lower)) / (referenceQuantile(upper) - referenceQuantile(lower));
    return (count * seen + PRIOR_OBSERVATIONS) / (count + PRIOR_OBSERVATIONS);
  });
}

/** E[(a + b T)^order; piece], from the piece's E[T^k]. */
function pieceMoment(a: number, b: number, powers: readonly number[], order: number): number {
  let total = 0;
  for (let k = 0, ways = 1; k <= order; ways = (ways * (order - k)) / (k + 1), k++) {
    let term = ways * powers[k];
    for (let factor = 0; factor < order; factor++) term *= factor < k ? b : a;
    total += term;
  }
  return total;
}

function rawMoment(
  intercepts: readonly number[],
  slopes: readonly number[],
  order: number,
  pieces = slopes.length,
): number {
  const { powers } = reference();
  let total = 0;
  for (let i = 0; i < pieces; i++) total += pieceMoment(intercepts[i], slopes[i], powers[i], order);
  return total;
}

function bentLaw(intercepts: readonly number[], slopes: readonly number[]): ContinuousDistribution {
  const { law: base, knots, powers } = reference();
  const pieceOf = (x: number): number => {
    let i = 0;
    while (i < knots.length && x > intercepts[i] + slopes[i] * knots[i]) i++;
    return i;
  };
  const law = fromClosedForm({
    mean: 0,
    variance: 1,
    skewness: rawMoment(intercepts, slopes, 3),
    kurtosis: rawMoment(intercepts, slopes, 4),
    tailIndex: DEGREES_OF_FREEDOM,
    density(x) {
      const i = pieceOf(x);
      return base.density((x - intercepts[i]) / slopes[i]) / slopes[i];
    },
    momentBelow(order, x) {
      const i = pieceOf(x);
      const t = (x - intercepts[i]) / slopes[i];
      const within = [base.cdf(t)];
      if (order > 0) within.push(t * within[0] - base.lowerPartialMoment(1, t));
      if (order > 1) within.push(base.lowerPartialMoment(2, t) - t * t * within[0] + 2 * t * within[1]);
      for (let piece = 0; piece < i; piece++) for (let k = 0; k <= order; k++) within[k] -= powers[piece][k];
      return rawMoment(intercepts, slopes, order, i) + pieceMoment(intercepts[i], slopes[i], within, order);
    },
  });
  law.quantile = (p) => {
    const i = KNOTS.findLastIndex((knot) => knot < p) + 1;
    return intercepts[i] + slopes[i] * referenceQuantile(p);
  };
  return law;
}
