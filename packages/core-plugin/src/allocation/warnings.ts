// Answers that the model cannot support.
import { type Matrix, type Vector, fromRows, row, selectColumns, unitVector } from "@tailfolio/core-linalg";
import { correlationOf, covariance } from "@tailfolio/core-stats";
import type { Constraints } from "../contract/constraints.js";
import type { DecisionContext } from "../contract/context.js";
import type { Forecast } from "../contract/forecast.js";
import { InputError } from "../errors.js";
import { covarianceTimes, variancesOf } from "../views/covariance.js";
import { marginalsOf } from "../views/portfolios.js";

/** Twins are this correlated, and both held at least this large. */
const [TWIN_CORRELATION, TWIN_WEIGHT] = [0.98, 0.05];
/** A volatility this small beside the largest is the rounding of prices. A fund of bills has a hundred times more. */
const RISKLESS = 1e-4;

/** Notes each pair of near twins of which one is held long and the other short. */
export function noteTwins(forecast: Forecast, weights: Vector, context: DecisionContext): void {
  if (!weights.some((weight) => weight <= -TWIN_WEIGHT)) return;
  const large = forecast.assets.flatMap((_, i) => (Math.abs(weights[i]) >= TWIN_WEIGHT ? i : []));
  const covariances = covariancesAmong(large, forecast, context);
  if (!covariances) return;
  const { data } = correlationOf(covariances);
  large.forEach((short, a) => {
    const twin = large.find(
      (long, b) => weights[short] < 0 && weights[long] > 0 && data[a * large.length + b] >= TWIN_CORRELATION,
    );
    if (twin !== undefined)
      context.note(
        `${forecast.assets[twin]} and ${forecast.assets[short]} are near twins, with a correlation above ${TWIN_CORRELATION}, yet one is held long and the other short. That bets on noise in their small difference. Leave one out, or limit the positions with maxGross or l2.`,
        {
          code: "near-twins",
          options: ["limits.maxGross", "limits.l2"],
          assets: [forecast.assets[twin], forecast.assets[short]],
        },
      );
  });
}

/** From the window where it is known, since shrinkage hides how alike two assets are. */
function covariancesAmong(assets: readonly number[], forecast: Forecast, context: DecisionContext): Matrix | undefined {
  const values = windowOf(forecast, context);
  if (values) return covariance(selectColumns(values, assets));
  if (!forecast.moments) return undefined;
  const rows = assets.map((i) => covarianceTimes(forecast, unitVector(forecast.assets.length, i)));
  return selectColumns(fromRows(rows), assets);
}

function windowOf({ assets }: Forecast, context: DecisionContext): Matrix | undefined {
  const values = context.window?.()?.values;
  return values?.columns === assets.length && values.rows > 1 ? values : undefined;
}

/** Each asset's variance in the window, or else in the forecast. */
function ownVariances(forecast: Forecast, context: DecisionContext): Vector {
  const values = windowOf(forecast, context);
  if (!values)
    return forecast.moments
      ? variancesOf(forecast)
      : Float64Array.from(marginalsOf(forecast), ({ variance }) => variance);
  const { rows, columns } = values;
  const [totals, squares] = [0, 1].map(() => new Float64Array(columns));
  const first = row(values, 0);
  const add = (next: Vector): void => {
    for (let j = 0; j < next.length; j++) {
      const change = next[j] - first[j];
      totals[j] += change;
      squares[j] += change * change;
    }
  };
  for (let t = 1; t < rows; t++) add(row(values, t));
  return squares.map((square, j) => (square - totals[j] ** 2 / rows) / (rows - 1));
}

/**
 * What every objective that divides by risk does first: it refuses an asset that has none.
 * @throws InputError that names the asset.
 */
export function refuseRisklessAsset(forecast: Forecast, { lower, upper }: Constraints, context: DecisionContext): void {
  const variances = ownVariances(forecast, context);
  const largest = variances.reduce((most, variance) => (variance < Infinity ? Math.max(most, variance) : most), 0);
  const riskless = variances.findIndex((variance, i) => variance <= RISKLESS ** 2 * largest && lower[i] < upper[i]);
  if (riskless >= 0 && largest > 0)
    throw new InputError(
      `${forecast.assets[riskless]} has no risk, since its return is constant, so a ratio to risk has no maximum. Leave it out, give its return as the risk-free rate, and hold cash by a target for volatility.`,
      {
        code: "riskless-asset",
        options: ["assets", "riskFree", "limits.targetVolatility"],
        assets: [forecast.assets[riskless]],
      },
    );
}

/** As `refuseRisklessAsset`, for a ratio of expected return to risk, which log returns also distort. */
export function checkRatio(forecast: Forecast, constraints: Constraints, context: DecisionContext): void {
  refuseRisklessAsset(forecast, constraints, context);
  if (context.returnKind === "log" && forecast.horizon === 1)
    context.note(
      "The objective weighs the means of log returns, which do not add across assets and understate the return of volatile ones. Use simple returns.",
      { code: "log-returns", values: { returns: "simple" } },
    );
}
