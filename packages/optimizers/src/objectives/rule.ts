import { type Matrix, type Vector, diagonal, filled, identity, matrix } from "@tailfolio/core-linalg";
import {
  type Constraints,
  type Forecast,
  InfeasibleError,
  InputError,
  type Problem,
  lazy,
  quadraticProblem,
  variancesOf,
} from "@tailfolio/core-plugin";

/** The assets that the bounds let a portfolio hold. A rule shares out the budget among these alone. */
export function eligibleAssets({ lower, upper }: Constraints): number[] {
  return Array.from(lower, (_, i) => i).filter((i) => lower[i] !== 0 || upper[i] !== 0);
}

/** A rule gives shares that sum to 1, which no multiple brings to a budget of 0. */
export function refuseNoBudget({ budget = 1 }: Constraints): void {
  if (budget <= 0)
    throw new InputError(
      `An objective that shares the budget among long positions has no meaning with a budget of ${budget}. Use one that weighs return, such as max-return or mean-variance.`,
      { code: "bad-option", options: ["objective", "limits.budget"] },
    );
}

/** For shares that come from a rule: the feasible portfolio nearest to them, in the least-squares sense. */
export function nearestTo(rule: () => Vector, forecast: Forecast, constraints: Constraints): Problem {
  refuseNoBudget(constraints);
  return nearestWeights(
    lazy(() => rule().map((share) => share * (constraints.budget ?? 1))),
    forecast,
    constraints,
  );
}

/** The feasible portfolio nearest to these weights. */
export function nearestWeights(target: () => Vector, forecast: Forecast, constraints: Constraints): Problem {
  const n = forecast.assets.length;
  return quadraticProblem(forecast, constraints, {
    goal: { kind: "utility", riskAversion: 1 },
    risk: () => identity(n),
    factors: () => ({ loadings: matrix(n, 0), covariance: matrix(0, 0), specific: filled(n, 1) }),
    reward: target,
    unconstrained: target,
  });
}

/** The rows and columns of these assets. */
export function restrict(square: Matrix, assets: readonly number[]): Matrix {
  return assets.length === square.rows && assets.every((asset, k) => asset === k)
    ? square
    : blockOf(square, Int32Array.from(assets));
}

function blockOf({ rows, data }: Matrix, assets: Int32Array): Matrix {
  const block = matrix(assets.length, assets.length);
  for (let a = 0, at = 0; a < assets.length; a++)
    for (let b = 0, from = assets[a] * rows; b < assets.length; b++) block.data[at++] = data[from + assets[b]];
  return block;
}

/** Values for some assets, laid out among all `count` of them with zeros for the rest. */
export function spread(values: Vector, assets: readonly number[], count: number): Vector {
  const result = new Float64Array(count);
  assets.forEach((asset, k) => (result[asset] = values[k]));
  return result;
}

/** A rule that divides by risk has no answer if an asset has none, as under a downside risk matrix it may. */
export function refuseRiskless(objective: string, forecast: Forecast, assets: readonly number[]): void {
  const variances = forecast.riskMatrix ? diagonal(forecast.riskMatrix()) : variancesOf(forecast);
  const riskless = assets.find((i) => !(variances[i] > 0));
  if (riskless === undefined) return;
  throw new InfeasibleError(
    `${objective} has no solution, since ${forecast.assets[riskless]} has no risk in the forecast. Leave it out, or use a longer window.`,
    { code: "riskless-asset", options: ["assets", "window"], assets: [forecast.assets[riskless]] },
  );
}
