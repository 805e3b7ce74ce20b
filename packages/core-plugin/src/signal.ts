// The user's own dated forecasts or scores, as expected returns.
import type { Vector } from "@tailfolio/core-linalg";
import type { Forecast } from "./contract/forecast.js";
import { variancesOf } from "./views/index.js";

/** The latest row of a dated table, for the assets of one forecast. NaN is an empty cell. */
export interface Signal {
  /** Forecasts are expected simple returns for one period. Scores have no unit. */
  readonly kind: "forecasts" | "scores";
  readonly values: Vector;
  /** The information coefficient that scores are taken to have. */
  readonly skill?: number;
}

export const USUAL_SKILL = 0.05;

/** Over the forecast's horizon. Scores follow Grinold (1994): skill times volatility times the standardised score. */
export function expectedReturnsOf({ kind, values, skill = USUAL_SKILL }: Signal, forecast: Forecast): Vector {
  const { horizon } = forecast;
  const compounded = (mean: number): number => (horizon === 1 ? mean : (1 + mean) ** horizon - 1);
  if (kind === "forecasts") return values.map((value) => compounded(value || 0));
  const known = values.filter((value) => !Number.isNaN(value));
  if (known.every((value) => value === known[0])) return new Float64Array(values.length);
  const centre = known.reduce((total, value) => total + value, 0) / known.length;
  const spread = Math.sqrt(known.reduce((total, value) => total + (value - centre) ** 2, 0) / known.length);
  const variances = variancesOf(forecast);
  return values.map((value, i) =>
    compounded(skill * Math.sqrt(variances[i] / horizon) * ((value - centre) / spread || 0)),
  );
}
