// Draws made into feasible portfolios, with their forecasts. A backtest hands one forecast and one seed to all the
// strategies that share an estimator, so the last forecast's batches are kept, and variants score them only once.
import { type Matrix, type Vector, identity, matrix, row, sum } from "@tailfolio/core-linalg";
import { type Constraints, type Forecast, type Problem, lazy, portfoliosOf } from "@tailfolio/core-plugin";
import { type Distribution, type Random, deriveSeed, seededRandom } from "@tailfolio/core-stats";
import { repairer } from "../solvers/repair.js";
import { type Draw, type Mixture, drawSimplex } from "./draws.js";

const BATCH = 256;
/** The most weights that are kept for reuse: 8 MB. */
const KEPT_WEIGHTS = 2 ** 20;

export interface Batch {
  /** A candidate to a row. Only the first `count` belong to this search. */
  readonly weights: Matrix;
  readonly count: number;
  forecasts(): readonly Distribution[];
}

interface Memory {
  readonly forecast: Forecast;
  readonly batches: Map<string, Batch>;
  marginals(): readonly Distribution[];
}

let memory: Memory | undefined;

function memoryOf(forecast: Forecast): Memory {
  if (memory?.forecast === forecast) return memory;
  const marginals = lazy(() => portfoliosOf(forecast, identity(forecast.assets.length)));
  return (memory = { forecast, batches: new Map(), marginals });
}

/** The forecast of each asset held alone. */
export function assetForecasts(forecast: Forecast): readonly Distribution[] {
  return memoryOf(forecast).marginals();
}

/** Where trading costs something, what is held is a candidate too: no draw is likely to come near it. */
export function heldPortfolio({ forecast, constraints }: Problem): Batch | undefined {
  const { cost, budget = 1 } = constraints;
  const total = cost ? sum(cost.holdings) : 0;
  if (!cost || cost.holdings.every((weight) => weight === 0)) return undefined;
  const scale = total * budget > 0 ? budget / total : 1;
  const weights = matrix(1, cost.holdings.length, repairer(constraints)(cost.holdings.map((weight) => scale * weight)));
  return { weights, count: 1, forecasts: lazy(() => portfoliosOf(forecast, weights)) };
}

/** Each batch has its own stream of random numbers, so it is the same whatever else is drawn, or was drawn before. */
export function* candidates(
  { forecast, constraints }: Problem,
  mixture: Mixture,
  seed: number,
  tilt?: Vector,
): Generator<Batch> {
  const { batches } = memoryOf(forecast);
  const { lower, upper, budget = 1, linear, distances } = constraints;
  const setting = JSON.stringify([lower.join(), upper.join(), budget, linear, distances, tilt?.join(), seed]);
  const repair = lazy(() => repairer(constraints));
  const make = (draw: Draw, index: number, count: number): Batch => {
    const weights = drawSimplex(draw, count, lower.length, seededRandom(deriveSeed(seed, draw, index)));
    const random = seededRandom(deriveSeed(seed, draw, index, "short"));
    const slack =
      budget === 1 && !linear?.length && !distances?.length && lower.every((least, i) => least === 0 && upper[i] >= 1);
    for (let k = 0; k < count && (tilt || !slack); k++) {
      const point = row(weights, k);
      if (tilt) applyTilt(point, tilt);
      if (!slack) repair()(raiseToBounds(point, constraints, random));
    }
    return { weights, count, forecasts: lazy(() => portfoliosOf(forecast, weights)) };
  };
  for (const [draw, total] of mixture) {
    for (let index = 0; index * BATCH < total; index++) {
      const count = Math.min(total - index * BATCH, BATCH);
      const key = `${draw} ${index} ${setting}`;
      const kept = batches.get(key);
      const batch = kept && kept.count >= count ? kept : make(draw, index, count);
      if (batches.size * BATCH * lower.length > KEPT_WEIGHTS) batches.clear();
      batches.set(key, batch);
      yield { ...batch, count };
    }
  }
}

function applyTilt(point: Vector, tilt: Vector): void {
  let total = 0;
  for (let i = 0; i < point.length; i++) total += point[i] * tilt[i];
  // A draw at a corner may hold nothing that the tilt keeps.
  if (total === 0) total = sum(point.fill(1).map((_, i) => tilt[i]));
  for (let i = 0; i < point.length; i++) point[i] *= tilt[i] / total;
}

/**
 * Maps the simplex onto the portfolios above the lower bounds, which keeps a uniform draw uniform. Where shorts are
 * allowed nearly all of that set is heavily levered, so each candidate uses a random part of the allowance.
 */
function raiseToBounds(point: Vector, { lower, budget = 1 }: Constraints, random: Random): Vector {
  const allowance = random.uniform() ** 2;
  const floor = (i: number): number => (lower[i] < 0 ? allowance * lower[i] : lower[i]);
  let free = budget;
  for (let i = 0; i < point.length; i++) free -= floor(i);
  for (let i = 0; i < point.length; i++) point[i] = floor(i) + free * point[i];
  return point;
}
