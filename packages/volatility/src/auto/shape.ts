// The law of a portfolio's standardised errors: Student's t, bent to follow their own quantiles as far as they are known.
import { type Matrix, type Vector, dot, matrix, multiplyVector, row, sum } from "@tailfolio/core-linalg";
import { lazy } from "@tailfolio/core-plugin";
import {
  type ContinuousDistribution,
  fromClosedForm,
  integrate,
  normalQuantile,
  studentT,
} from "@tailfolio/core-stats";
import { sortedErrors } from "./sorted.js";

const DEGREES_OF_FREEDOM = 6;
/** The quantile function bends at these probabilities, and is a multiple of the t's between and beyond them. */
const KNOTS = [0.002, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 0.75, 0.9, 0.95, 0.975, 0.99, 0.998];
/** In each piece, the t counts for this many observations. So it decides where there are few, as in a short window. */
const PRIOR_OBSERVATIONS = 2;
/** A piece's slope is learnt from the errors within about this distance of it, in normal scores. */
const BANDWIDTH = 0.25;
/** So many of the most extreme errors count alike, as in Hill's (1975) estimator, so that no one of them decides a tail. */
const POOLED_EXTREMES = 12;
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
  // Errors whose mean is not zero keep their tails where they were seen.
  const shift = tailShift + (sum(errors) / Math.sqrt(errors.length * dot(errors, errors)) || 0);
  for (let i = 1; i < knots.length; i++)
    slopes[i] = Math.max(slopes[i] - (shift * (GIVE[i] - GIVE[i - 1])) / (knots[i] - knots[i - 1]), LEAST_SLOPE);
  const { intercepts, mean, deviation } = joined(slopes);
  return bentLaw(
    intercepts.map((intercept) => (intercept - mean) / deviation),
    slopes.map((slope) => slope / deviation),
  );
}

/** The standard deviation of the next of `errors`, over theirs. It allows for the next to fall outside them all. */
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

/**
 * Each piece's slope is a weighted mean of the gaps between the sorted errors, over the t's gaps. The weights change
 * slowly with the rank, so the tails hardly notice when two errors change places, and are smooth in a portfolio's weights.
 */
function slopesOf(sorted: Vector): number[] {
  const deviation = Math.sqrt(dot(sorted, sorted) / sorted.length - (sum(sorted) / sorted.length) ** 2);
  const { byRank, prior } = smootherFor(sorted.length);
  if (!(deviation > 0)) return Array.from(prior, () => 1);
  const slopes = Array.from(multiplyVector(byRank, sorted), (seen, i) =>
    Math.max(seen / deviation + prior[i], LEAST_SLOPE),
  );
  return withJumps(slopes, sorted, deviation);
}

/** A jump adds far more to the variance than to any gap. What a side's squares have beyond the law's goes to its last piece. */
function withJumps(slopes: number[], sorted: Vector, deviation: number): number[] {
  const { knots, powers } = reference();
  const { intercepts, mean } = joined(slopes);
  const [middle, last] = [KNOTS.indexOf(0.5), knots.length];
  const centre = sum(sorted) / sorted.length;
  const excess = [0, 0];
  for (let t = 0; t < sorted.length; t++)
    excess[Number(sorted[t] > centre)] += ((sorted[t] - centre) / deviation) ** 2 / sorted.length;
  slopes.forEach((slope, i) => (excess[Number(i > middle)] -= pieceMoment(intercepts[i] - mean, slope, powers[i], 2)));
  // Beyond its knot a piece is the knot's value plus the slope times the t's overshoot, so its square is quadratic in the slope.
  const [first, second] = [1, 2].map((order) => pieceMoment(-knots[last - 1], 1, powers[last], order));
  [0, last].forEach((i, side) => {
    const edge = Math.abs(intercepts[i] - mean + slopes[i] * knots[side * (last - 1)]);
    const offset = (edge * first) / second;
    slopes[i] = Math.sqrt((slopes[i] + offset) ** 2 + Math.max(excess[side], 0) / second) - offset;
  });
  return slopes;
}

interface Smoother {
  /** Pieces by ranks: what each sorted error adds to each slope. */
  readonly byRank: Matrix;
  /** The t's share in each slope. */
  readonly prior: Vector;
}

const smoothers = /* @__PURE__ */ new Map<number, Smoother>();

function smootherFor(count: number): Smoother {
  const known = smoothers.get(count);
  if (known) return known;
  const places = count + 1;
  const reach = -normalQuantile(Math.min(POOLED_EXTREMES / places, 0.25));
  const scoreOf = (p: number): number => Math.min(Math.max(normalQuantile(p), -reach), reach);
  const expected = expectedOrderStatistics(count);
  const scores = new Float64Array(count - 1).map((_, k) => scoreOf((k + 1.5) / places));
  const edges = [0, ...KNOTS, 1];
  const byRank = matrix(edges.length - 1, count);
  const prior = new Float64Array(byRank.rows).map((_, i) => {
    // Errors lie thicker toward the middle, which would draw the kernel's mean that way by the factor below.
    const centre = ((scoreOf(edges[i]) + scoreOf(edges[i + 1])) / 2) * (1 + BANDWIDTH ** 2);
    const kernel = scores.map((score) => Math.exp(-(((score - centre) / BANDWIDTH) ** 2) / 2));
    const [total, out] = [sum(kernel) + PRIOR_OBSERVATIONS, row(byRank, i)];
    kernel.forEach((weight, k) => {
      const part = weight / total / (expected[k + 1] - expected[k]);
      out[k] -= part;
      out[k + 1] += part;
    });
    return PRIOR_OBSERVATIONS / total;
  });
  if (smoothers.size >= 8) smoothers.clear();
  smoothers.set(count, { byRank, prior });
  return { byRank, prior };
}

/** Of the t, by Blom's (1958) plotting positions with the offset that suits a tail of its index. */
function expectedOrderStatistics(count: number): Vector {
  const offset = (1 + 1 / DEGREES_OF_FREEDOM) / 2;
  const expected = new Float64Array(count);
  for (let k = 0; 2 * k + 1 < count; k++) {
    expected[k] = reference().law.quantile((k + 1 - offset) / (count + 1 - 2 * offset));
    expected[count - 1 - k] = -expected[k];
  }
  return expected;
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
