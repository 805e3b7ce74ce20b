import { type Matrix, type Vector, column, fromRows, multiply, multiplyVector, row } from "@tailfolio/core-linalg";
import {
  type Distribution,
  type Fit,
  type FitSummary,
  type Forecast,
  type ForecastOptions,
  InputError,
  type Json,
  type Paths,
  type Returns,
  type SeriesFit,
  lazy,
  slideWindow,
} from "@tailfolio/core-plugin";
import type { Random } from "@tailfolio/core-stats";
import { walkerOf } from "@tailfolio/volatility";
import { normalShape, shapedAt } from "../series/fit.js";
import { type Reading, factorForecast } from "./factor-forecast.js";
import type { IndependentComponents } from "./independent-components.js";
import type { ConditionalMean } from "./vector-autoregression.js";

/** What a GO model keeps as it advances. */
export interface Structure {
  readonly assets: readonly string[];
  readonly meanAfter: ConditionalMean;
  readonly components: IndependentComponents;
  readonly reading: Reading;
  readonly state: () => Json;
}

export interface GoFit extends Fit {
  /** Under another reading than the estimator's own, if one is given: that needs no second fit. */
  forecast(reading?: Reading | ForecastOptions): Forecast;
}

/** The rows less their conditional means. `previous` is the period before the first. */
export function residualsOf(rows: Matrix, previous: Vector, meanAfter: ConditionalMean): Matrix {
  return fromRows(
    Array.from({ length: rows.rows }, (_, t) => {
      const mean = meanAfter(t === 0 ? previous : row(rows, t - 1));
      return row(rows, t).map((value, i) => value - mean[i]);
    }),
  );
}

/** A mean, a mixing matrix and one fitted series model for each factor. `window` ends with the last period seen. */
export function goFit(structure: Structure, fits: readonly SeriesFit[], window: Returns): GoFit {
  const { assets, meanAfter, components } = structure;
  const { rows } = window.values;
  /** The forecast of the period `back` from the end of the window; 0 is the next one. */
  const forecastOf = (back: number, reading = structure.reading): Forecast => {
    // The components that were left over are normal, with a constant variance.
    const factors = Array.from({ length: components.mixing.columns }, (_, k) =>
      k < fits.length
        ? shapedAt(fits[k], back === 0 ? undefined : fits[k].means.length - back)
        : { scale: 1, law: normalShape() },
    );
    return factorForecast(
      assets,
      meanAfter(row(window.values, Math.max(rows - 1 - back, 0))),
      components.mixing,
      factors,
      reading,
    );
  };
  const forecast = lazy(() => forecastOf(0));
  return {
    forecast: (reading) => (reading && "moments" in reading ? forecastOf(0, reading) : forecast()),
    paths: (horizon, count, random) => pathsOf(structure, fits, row(window.values, rows - 1), horizon, count, random),
    state: structure.state,
    advance(newRows) {
      const factors = multiply(
        residualsOf(newRows.values, row(window.values, rows - 1), meanAfter),
        components.unmixing,
      );
      return goFit(
        structure,
        fits.map((fit, k) => fit.advance(column(factors, k))),
        slideWindow(window, newRows),
      );
    },
    summary: (): FitSummary => ({
      converged: components.converged && fits.every((fit) => fit.converged),
      parameters: Object.fromEntries(
        fits.flatMap((fit, k) =>
          Object.entries(fit.parameters).flatMap(([name, value]) =>
            name === "mu" ? [] : [[`factor${k + 1}.${name}`, value]],
          ),
        ),
      ),
    }),
    inSample(weights, periods): Distribution[] {
      const most = fits[0].means.length;
      if (periods > most)
        throw new InputError(`The VAR has no forecast for the window's first period. Test at most the last ${most}.`, {
          code: "bad-option",
          options: ["last"],
        });
      return Array.from({ length: periods }, (_, k) => forecastOf(periods - k).portfolio(weights));
    },
  };
}

/** Each factor follows its own model, and the mean follows the path's own returns from `last` on. */
function pathsOf(
  { meanAfter, components: { mixing } }: Structure,
  fits: readonly SeriesFit[],
  last: Vector,
  horizon: number,
  count: number,
  random: Random,
): Paths {
  const n = mixing.rows;
  const walkers = fits.map((fit) => walkerOf(fit, horizon));
  const [data, factors] = [new Float64Array(count * horizon * n), new Float64Array(mixing.columns)];
  const [first, returns] = [meanAfter(last), new Float64Array(n)];
  for (let path = 0, at = 0; path < count; path++) {
    for (const walker of walkers) walker.restart();
    for (let t = 0; t < horizon; t++) {
      const mean = t === 0 ? first : meanAfter(returns);
      for (let k = 0; k < walkers.length; k++) walkers[k].observe((factors[k] = walkers[k].draw(random)), random);
      for (let k = walkers.length; k < factors.length; k++) factors[k] = random.normal();
      multiplyVector(mixing, factors, returns);
      for (let i = 0; i < n; i++) data[at++] = returns[i] += mean[i];
    }
  }
  return { count, horizon, data };
}
