import { filled, fromRows, matrix } from "@tailfolio/core-linalg";
import {
  InfeasibleError,
  appendReturns,
  defineEstimator,
  defineObjective,
  definePlugin,
  minimising,
  scenarioForecast,
  z,
} from "@tailfolio/core-plugin";
import { seededRandom } from "@tailfolio/core-stats";

export const day = (t) => new Date(Date.UTC(2020, 0, 1 + t)).toISOString().slice(0, 10);

export function tableOf(rows, kind = "simple") {
  const values = Array.isArray(rows) ? fromRows(rows) : rows;
  const assets = Array.from({ length: values.columns }, (_, j) => "ABCDEFGH"[j]);
  return { assets, dates: Array.from({ length: values.rows }, (_, t) => day(t)), values, kind, periodsPerYear: 252 };
}

export function noise(periods, assets, seed = 1) {
  const random = seededRandom(seed);
  return tableOf(
    matrix(
      periods,
      assets,
      new Float64Array(periods * assets).map(() => 0.01 * random.normal()),
    ),
  );
}

export const calls = { fits: [], advances: 0 };

const fitOf = (returns) => ({
  forecast: () => scenarioForecast(returns.assets, returns.values),
  advance(rows) {
    calls.advances++;
    return fitOf(appendReturns(returns, rows));
  },
});

export const history = defineEstimator({
  name: "history",
  description: "The window's rows as scenarios",
  create: () => ({
    fit(returns, { previous }) {
      calls.fits.push({
        first: returns.dates[0],
        last: returns.dates.at(-1),
        assets: returns.assets,
        warm: previous !== undefined,
      });
      return fitOf(returns);
    },
  }),
});

/** An objective whose answer is given by a rule, so that no solver is needed. */
export const rule = (choose, exposure?) => ({
  pose(forecast, constraints, context) {
    const weights = Float64Array.from(choose(forecast, context));
    return { ...minimising(() => 0).pose(forecast, constraints, context), unconstrained: () => weights, exposure };
  },
});

export const even = (forecast) => filled(forecast.assets.length, 1 / forecast.assets.length);

/** Weights by past mean, and no answer when the mean of equal weights is under `hurdle`. */
export const momentum = defineObjective({
  name: "momentum",
  description: "Follows the winners",
  options: { hurdle: z.number().default(-1).describe("The least mean") },
  create: ({ hurdle }) =>
    rule((forecast) => {
      if (forecast.portfolio(even(forecast)).mean < hurdle) throw new InfeasibleError("The market is falling.");
      const scores = forecast.moments().mean.map((mean) => Math.exp(300 * mean));
      return scores.map((score) => score / scores.reduce((a, b) => a + b));
    }),
});

export const lottery = defineObjective({
  name: "lottery",
  description: "Random weights in two assets",
  create: () => rule((_, { seed }) => [seededRandom(seed).uniform(), 1 - seededRandom(seed).uniform()]),
});

export const toys = definePlugin({
  name: "toys",
  apiVersion: 1,
  estimators: [history],
  objectives: [momentum, lottery],
});
