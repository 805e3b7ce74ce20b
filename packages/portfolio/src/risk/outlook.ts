// The figures behind the risk page's charts.
import { type Distribution, type Paths, type Vector, isTailfolioError } from "@tailfolio/core-plugin";
import { type RiskResultWith, blaming } from "@tailfolio/core-plugin/engine";
import { empirical } from "@tailfolio/core-stats";
import type { FittedWindow } from "../window/fitted-window.js";
import { forecastOf } from "../window/forecast.js";

type Risk = RiskResultWith<unknown>;

const BINS = 64;
const MOST_STEPS = 25;
/** Each costs a forecast of its own where the estimator has no paths. */
const MOST_OWN_STEPS = 6;

export function distributionOf(law: Distribution, alpha: number): Risk["distribution"] {
  const tail = Math.min(alpha, 1 - alpha, 0.01) / 5;
  const [low, high] = [Math.min(law.quantile(tail), law.tailMean("lower", alpha)), law.quantile(1 - tail)];
  const width = (1.04 * (high - low)) / BINS;
  if (!(width > 0)) return undefined;
  const start = low - 0.02 * (high - low);
  const below = Array.from({ length: BINS + 1 }, (_, k) => law.cdf(start + k * width));
  return { start, width, probabilities: below.slice(1).map((probability, k) => Math.max(probability - below[k], 0)) };
}

/** Up to `count` periods from 1 to `horizon`, closer together at the start, where the fan opens fastest. */
function stepsTo(horizon: number, count: number): number[] {
  const at = (k: number): number =>
    horizon <= count ? k + 1 : Math.max(k + 1, Math.round(horizon * ((k + 1) / count) ** 2));
  return Array.from({ length: Math.min(horizon, count) }, (_, k) => at(k));
}

/** Gathers the portfolio's compounded return at some periods, from the paths that the forecast is made of. */
export class Fan {
  readonly #periods: readonly number[];
  readonly #outcomes: readonly number[][];

  constructor(
    private readonly fitted: FittedWindow,
    private readonly weights: Vector,
    private readonly cash: number,
    readonly horizon: number,
  ) {
    this.#periods = stepsTo(horizon, MOST_STEPS);
    this.#outcomes = this.#periods.map(() => []);
  }

  readonly watch = ({ count, horizon, data }: Paths): void => {
    const { weights } = this;
    this.#periods.forEach((period, k) => {
      for (let path = 0; path < count; path++) {
        const start = (path * horizon + period - 1) * weights.length;
        let total = 0;
        for (let j = 0; j < weights.length; j++) total += weights[j] * data[start + j];
        this.#outcomes[k].push(total);
      }
    });
  };

  /** Nothing, with a note, for an estimator that has only one horizon. */
  describe(): Risk["fan"] {
    try {
      return this.#describe();
    } catch (error) {
      if (!isTailfolioError(error) || error.kind === "plugin") throw error;
      this.fitted.context.note(`There is no fan by horizon. ${error.message}`);
      return undefined;
    }
  }

  #describe(): Risk["fan"] {
    const { fitted, weights, cash, horizon } = this;
    if (this.#outcomes[0].length === 0) forecastOf(fitted, { horizon, watch: this.watch });
    const simulated = this.#outcomes[0].length > 0;
    const periods = simulated ? this.#periods : stepsTo(horizon, MOST_OWN_STEPS);
    const tail = Math.min(fitted.alpha, 1 - fitted.alpha, 0.2);
    const levels = [tail, 0.25, 0.5, 0.75, 1 - tail];
    const quantiles = periods.map((period, k) => {
      // The first period's own law is exact, and is the one that a forecast of one period reports.
      const law =
        simulated && period > 1
          ? empirical(Float64Array.from(this.#outcomes[k]))
          : blaming(fitted.estimator, () => forecastOf(fitted, { horizon: period }).portfolio(weights));
      return levels.map((level) => law.quantile(level) + cash * fitted.interest(period));
    });
    return { levels, periods, quantiles };
  }
}
