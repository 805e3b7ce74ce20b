import type { Vector } from "@tailfolio/core-linalg";
import { InputError, type ReturnKind, type SeriesWalker } from "@tailfolio/core-plugin";
import { type Distribution, deriveSeed, seededRandom, standardNormal, transport } from "@tailfolio/core-stats";

const [USUAL_PATHS, FEWEST_USUAL_PATHS] = [10_000, 1000];
/** The periods of all paths together: what a default spends on each portfolio, and what may be asked for. */
const [USUAL_PERIODS, MOST_PERIODS] = [1e6, 2e7];

/** What a forecast made of each portfolio's own paths adds, so that its sampling error can be found. */
export interface Simulated {
  readonly paths: number;
  outcomes(weights: Vector): Vector;
}

/** The same random paths for every portfolio, so that a score moves smoothly with the weights. */
export interface HeldReturn {
  readonly paths: number;
  /** On each path, the compounded simple return of a portfolio with this gross exposure, whose own returns the walker follows. */
  of(walker: SeriesWalker, exposure: number): Vector;
}

/**
 * The portfolio's model describes constant weights, so those stand for the portfolio bought and held. What compounds is
 * its gross exposure, so that half the position has half the return.
 */
export function heldReturn(horizon: number, kind: ReturnKind, seed: number, given?: number): HeldReturn {
  const paths = given ?? Math.min(Math.max(Math.floor(USUAL_PERIODS / horizon), FEWEST_USUAL_PATHS), USUAL_PATHS);
  const most = Math.floor(MOST_PERIODS / horizon);
  if (!Number.isInteger(paths) || paths < 100 || paths > most)
    throw new InputError(
      `Cannot simulate ${paths} paths of each portfolio over ${horizon} periods. Give a whole number from 100 to ${most}.`,
    );
  const source = seededRandom(deriveSeed(seed, "paths"));
  const scores: Vector = new Float64Array(paths * horizon).map(() => source.normal());
  const maps = new WeakMap<Distribution, (score: number) => number>([[standardNormal, (score) => score]]);
  return {
    paths,
    of(walker, exposure) {
      const { innovations } = walker;
      if (innovations && !maps.has(innovations)) maps.set(innovations, transport(standardNormal, innovations));
      const shockOf = innovations && maps.get(innovations);
      const random = seededRandom(seed);
      const outcomes = new Float64Array(paths);
      for (let path = 0, at = 0; path < paths; path++) {
        walker.restart();
        let wealth = 1,
          logWealth = 0;
        for (let t = 0; t < horizon; t++) {
          const value = shockOf
            ? walker.mean + Math.sqrt(walker.variance) * shockOf(scores[at++])
            : walker.draw(random);
          wealth *= Math.max(1 + value / exposure, 0);
          logWealth += value / exposure;
          if (t + 1 < horizon) walker.observe(value, random);
        }
        outcomes[path] = exposure * (kind === "log" ? Math.expm1(logWealth) : wealth - 1);
      }
      return outcomes;
    },
  };
}
