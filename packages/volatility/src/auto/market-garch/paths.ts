import {
  type Matrix,
  type Vector,
  cholesky,
  gram,
  matrix,
  multiply,
  row,
  selectColumns,
  solveLower,
  transpose,
  unitVector,
} from "@tailfolio/core-linalg";
import type { Paths } from "@tailfolio/core-plugin";
import { type Random, demean } from "@tailfolio/core-stats";
import type { Outlook } from "./outlook.js";
import { Variance, filter, meanSquare } from "./recursion.js";

/** Beyond this many assets the direct forecast has too small a share to be worth a matrix product in every period. */
const MOST_CORRECTED_ASSETS = 100;
/** Shrinkage below this is left to the correction, which saves a normal draw for each asset and period. */
const LEAST_DRAWN_SHRINKAGE = 0.02;
/** Twice the window's volatility. */
const SPIKE = 4;
/** Over a horizon of this share of the window, the error of its means adds as large a share to the variance. */
const LONG_HORIZON = 0.02;
/** The sum of this many rows of residuals is near enough to normal. */
const DRIFT_ROWS = 4;

/**
 * Filtered historical simulation of the structured forecast: each period takes one of the window's rows of standardised
 * shocks, and the variances respond. The rows come in runs, by Politis and Romano's (1994) stationary bootstrap, so that
 * rebounds and stale prices carry over. A correction, which fades, gives the first period the forecast's own covariance.
 */
export function pathSimulator(outlook: Outlook): (horizon: number, count: number, random: Random) => Paths {
  const { market, deviations, variances } = outlook;
  const { parts, sizes, correlations, parameters } = outlook.fitted;
  const { before } = filter(parameters.market, parts.market, parts.market);
  const { mean, betas } = parts;
  const n = mean.length;
  const shocks = demean(transpose(correlations.shared));
  const marketShocks = demean(
    matrix(
      shocks.rows,
      1,
      parts.market.map((move, t) => move / Math.sqrt(before[t]) || 0),
    ),
  ).data;
  const marketSize = Math.sqrt(meanSquare(marketShocks)) || 1;
  const meanRun = Math.cbrt(shocks.rows);
  const noises = correlations.shrinkage < LEAST_DRAWN_SHRINKAGE ? new Float64Array(n) : correlations.own.map(Math.sqrt);

  const firstCovariance = (): Matrix => {
    const first = matrix(
      shocks.rows,
      n,
      shocks.data.map((shock, k) => {
        const j = k % n;
        const move = (Math.sqrt(market.next.value) * marketShocks[(k - j) / n]) / marketSize;
        return (betas[j] * move + deviations[j] * shock) / Math.sqrt(shocks.rows);
      }),
    );
    const covariance = gram(first);
    for (let j = 0; j < n; j++) covariance.data[j * n + j] += (noises[j] * deviations[j]) ** 2;
    return covariance;
  };
  const order = correctedAssets(parts.relevance);
  const corrected = order.length;
  const among = (covariance: Matrix): Matrix => selectColumns(transpose(selectColumns(covariance, order)), order);
  const correction = corrected > 0 && correctionFrom(among(firstCovariance()), among(outlook.covariance()));
  const { fastShare, fastDecay } = parameters.market;
  const persistence = 1 - (1 - fastShare) * (1 - fastDecay);
  const common = new Variance(parameters.market, market.next.level);
  const own = variances.map(({ level }) => new Variance(parameters.residual, level));
  const [errors, ordered] = [new Float64Array(n), new Float64Array(corrected)];

  const drifts = mean.slice();
  /** Draws the means that the window might have come from. */
  const drawDrifts = (random: Random): void => {
    const move = Math.sqrt(common.level / shocks.rows) * random.normal();
    for (let j = 0; j < n; j++) drifts[j] = mean[j] + betas[j] * move;
    for (let k = 0; k < DRIFT_ROWS; k++) {
      const start = random.integer(shocks.rows) * n;
      for (let j = 0; j < n; j++)
        drifts[j] += Math.sqrt(own[j].level / (DRIFT_ROWS * shocks.rows)) * shocks.data[start + j];
    }
  };

  return (horizon, count, random) => {
    const data = new Float64Array(count * horizon * n);
    const isLong = horizon > LONG_HORIZON * shocks.rows;
    drifts.set(mean);
    for (let path = 0, at = 0; path < count; path++) {
      if (isLong) drawDrifts(random);
      common.resume(market.next);
      for (let j = 0; j < n; j++) own[j].resume(variances[j]);
      for (let t = 0, fade = 1, period = 0; t < horizon; t++, at += n, fade *= persistence) {
        // One draw says whether the run ends, and if so where the next starts.
        const draw = random.uniform() * (t === 0 ? 1 : meanRun);
        period = draw < 1 ? Math.floor(draw * shocks.rows) : (period + 1) % shocks.rows;
        const move = (Math.sqrt(common.value) * marketShocks[period]) / marketSize;
        common.observe(damped(move, common.value, common.level), move);
        for (let j = 0; j < n; j++) {
          const { value, level } = own[j];
          const shock = shocks.data[period * n + j] + (noises[j] > 0 ? noises[j] * random.normal() : 0);
          const residual = sizes[j] * Math.sqrt(value) * shock;
          own[j].observe(damped(residual, value, level), move);
          errors[j] = betas[j] * move + residual;
          data[at + j] = drifts[j] + errors[j];
        }
        if (!correction) continue;
        for (let i = 0, start = 0; i < corrected; i++, start += corrected) {
          let change = 0;
          ordered[i] = errors[order[i]];
          for (let j = 0; j <= i; j++) change += correction[start + j] * ordered[j];
          data[at + order[i]] += fade * change;
        }
      }
    }
    return { count, horizon, data };
  };
}

/**
 * A shock as the recursion is to see it. Fitted to one step, the recursion would let a spike feed on itself for a year,
 * where real ones pass in weeks. So above a threshold its news grows with the volatility, not with the variance.
 */
function damped(shock: number, value: number, level: number): number {
  return value > SPIKE * level ? shock * Math.sqrt(Math.sqrt((SPIKE * level) / value)) : shock;
}

/** The most relevant come first, since each is corrected by those before it. */
function correctedAssets(relevance: Vector): number[] {
  const all = Array.from(relevance.keys()).sort((i, j) => relevance[j] - relevance[i]);
  return [all, all.filter((j) => relevance[j] > 0)].find(({ length }) => length <= MOST_CORRECTED_ASSETS) ?? [];
}

/** The lower triangular A - I for which A `from` A' is `to`; undefined if either is singular. */
function correctionFrom(from: Matrix, to: Matrix): Float64Array | undefined {
  const [source, target] = [cholesky(from), cholesky(to)];
  const n = from.rows;
  if (!source || !target) return undefined;
  for (let j = 0; j < n; j++) if (source.data[j * n + j] ** 2 < 1e-10 * from.data[j * n + j]) return undefined;
  const inverse = matrix(n, n);
  for (let j = 0; j < n; j++) row(inverse, j).set(solveLower(source, unitVector(n, j)));
  const { data } = multiply(target, transpose(inverse));
  for (let j = 0; j < n; j++) data[j * n + j] -= 1;
  return data;
}
