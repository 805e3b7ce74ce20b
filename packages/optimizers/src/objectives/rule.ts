import { type Matrix, type Vector, identity, selectColumns, transpose } from "@tailfolio/core-linalg";
import {
  type Constraints,
  type Forecast,
  InfeasibleError,
  type Problem,
  lazy,
  quadraticProblem,
  riskMatrixOf,
} from "@tailfolio/core-plugin";

/** The assets that the bounds let a portfolio hold. A rule shares out the budget among these alone. */
export function eligibleAssets({ lower, upper }: Constraints): number[] {
  return Array.from(lower, (_, i) => i).filter((i) => lower[i] !== 0 || upper[i] !== 0);
}

/** For weights that come from a rule: the feasible portfolio nearest to them, in the least-squares sense. */
export function nearestTo(rule: () => Vector, forecast: Forecast, constraints: Constraints): Problem {
  const target = lazy(rule);
  return quadraticProblem(forecast, constraints, {
    goal: { kind: "utility", riskAversion: 1 },
    risk: () => identity(forecast.assets.length),
    reward: target,
    unconstrained: target,
  });
}

/** The rows and columns of these assets. */
export function restrict(square: Matrix, assets: readonly number[]): Matrix {
  return assets.length === square.rows && assets.every((asset, k) => asset === k)
    ? square
    : selectColumns(transpose(selectColumns(square, assets)), assets);
}

/** Values for some assets, laid out among all `count` of them with zeros for the rest. */
export function spread(values: Vector, assets: readonly number[], count: number): Vector {
  const result = new Float64Array(count);
  assets.forEach((asset, k) => (result[asset] = values[k]));
  return result;
}

/** A rule that divides by risk has no answer if an asset has none, as under a downside risk matrix it may. */
export function refuseRiskless(objective: string, forecast: Forecast, assets: readonly number[]): void {
  const { rows, data } = riskMatrixOf(forecast);
  const riskless = assets.find((i) => !(data[i * rows + i] > 0));
  if (riskless === undefined) return;
  throw new InfeasibleError(
    `${objective} has no solution, since ${forecast.assets[riskless]} has no risk in the forecast. Leave it out, or use a longer window.`,
  );
}
