import { matrix } from "@tailfolio/core-linalg";
import type { Random } from "@tailfolio/core-stats";
import type { Context } from "../contract/context.js";
import type { Fit, Paths } from "../contract/estimator.js";
import type { Returns } from "../returns.js";
import { independentPaths, isDrawnExactly, rowSampler } from "./independent-paths.js";

export interface PathSource {
  draw(horizon: number, count: number, random: Random): Paths;
  /** Each period of each path is a call of `advance`, so far fewer paths can be afforded. */
  readonly stepwise: boolean;
}

/** The fit's own paths; failing that, its forecast drawn and advanced period by period; failing that, drawn alone. */
export function pathSource(fit: Fit, window: Returns, { note }: Context): PathSource {
  if (fit.paths) return { draw: fit.paths.bind(fit), stepwise: false };
  const forecast = fit.forecast();
  if (!isDrawnExactly(forecast))
    note("The estimator gives no joint law of the assets, so its paths join the assets' own laws by a normal copula.", {
      code: "simulated",
    });
  // The future of side data is unknown, so a fit that reads it cannot be advanced.
  if (fit.advance && !window.side)
    return { draw: (horizon, count, random) => steppedPaths(fit, window, horizon, count, random), stepwise: true };
  note(
    "The estimator has no dynamics to simulate, so each period of the horizon is drawn from the next period's forecast.",
    { code: "simulated" },
  );
  return { draw: (horizon, count, random) => independentPaths(forecast, horizon, count, random), stepwise: false };
}

function steppedPaths(fit: Fit, window: Returns, horizon: number, count: number, random: Random): Paths {
  const n = window.assets.length;
  const data = new Float64Array(count * horizon * n);
  const drawFirst = rowSampler(fit.forecast());
  const dates = Array.from({ length: horizon }, (_, t) => [`${window.dates.at(-1)}+${t + 1}`]);
  for (let path = 0, offset = 0; path < count; path++) {
    let current = fit;
    for (let t = 0; t < horizon; t++, offset += n) {
      (t === 0 ? drawFirst : rowSampler(current.forecast()))(random, data, offset);
      if (t + 1 === horizon) continue;
      const values = matrix(1, n, data.slice(offset, offset + n));
      current = current.advance?.({ ...window, dates: dates[t], values }) ?? current;
    }
  }
  return { count, horizon, data };
}
