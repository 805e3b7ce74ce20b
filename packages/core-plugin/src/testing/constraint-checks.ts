import { type Vector, copyMatrix, dot, selectColumns, sum } from "@tailfolio/core-linalg";
import { seededRandom } from "@tailfolio/core-stats";
import { allocate } from "../allocation/allocate.js";
import { rowsOf } from "../allocation/constraint-rows.js";
import { quadraticProblem } from "../allocation/posing.js";
import type { Constraint, ConstraintRow } from "../contract/constraint.js";
import { context } from "../contract/context.js";
import type { Forecast } from "../contract/forecast.js";
import type { Objective } from "../contract/problem.js";
import { InfeasibleError } from "../errors.js";
import { scenarioForecast } from "../views/scenario-forecast.js";
import { type Check, type Setting, demand, demandClose, demandSame, listChecks } from "./check.js";
import { sampleReturns } from "./sample-returns.js";

const TRIALS = 12;

/** The contract's rules for a constraint. */
export function constraintChecks(
  constraint: Constraint,
  { returns = sampleReturns(), solvers }: Setting = {},
): Check[] {
  const { assets, values } = returns;
  const all = Array.from(assets.keys());
  const forecastOf = (columns: readonly number[]): Forecast =>
    scenarioForecast(
      columns.map((j) => assets[j]),
      selectColumns(values, columns),
    );
  /** The same weight for an asset whatever its column. */
  const weightsOf = (columns: readonly number[], seed: number): Vector => {
    const random = seededRandom(seed);
    const draws = all.map(() => random.uniform() ** 2);
    return Float64Array.from(columns, (j) => draws[j] / sum(draws));
  };
  const rowsFor = (
    columns: readonly number[],
    forecast = forecastOf(columns),
    held = constraint.needsHoldings,
  ): ConstraintRow[] =>
    rowsOf(constraint, forecast, {
      ...context({ universe: assets, holdings: held ? weightsOf(columns, 98) : undefined }),
      budget: 1,
      benchmark: () => ({ weights: weightsOf(columns, 99) }),
    });
  const excesses = (columns: readonly number[], rows = rowsFor(columns)): number[] =>
    Array.from({ length: TRIALS }, (_, seed) => sum(rows.map((row) => excessOf(row, weightsOf(columns, seed)))));
  return listChecks({
    "gives the same well-formed rows each time, and leaves the forecast alone"() {
      const forecast = scenarioForecast(assets, copyMatrix(values));
      const first = excesses(all, rowsFor(all, forecast));
      const contents = (of: Forecast): number[] => [
        ...(of.moments?.().mean ?? []),
        ...(of.moments?.().covariance.data ?? []),
      ];
      demandSame("It wrote to the forecast's views.", contents(forecast), contents(forecastOf(all)));
      demandSame("The same forecast gave other rows.", excesses(all), first);
    },
    "goes by the assets' names, not by their columns"() {
      const [straight, reversed] = [excesses(all), excesses([...all].reverse())];
      straight.forEach((excess, k) =>
        demandClose("With the columns reversed, its excess", reversed[k], excess, 1e-7, 1 + Math.abs(excess)),
      );
    },
    "takes a window that lacks an asset": () => all.forEach((absent) => rowsFor(all.filter((j) => j !== absent))),
    "says so if it reads the holdings"() {
      if (!constraint.needsHoldings)
        demandSame(
          "Its rows depend on the holdings. Set needsHoldings.",
          excesses(all, rowsFor(all, undefined, true)),
          excesses(all),
        );
    },
    "has convex functions, with their gradients"() {
      for (const row of rowsFor(all)) {
        for (let seed = 0; "at" in row && row.convex !== false && seed < TRIALS; seed++) {
          const [here, there, gradient] = [
            weightsOf(all, seed),
            weightsOf(all, seed + TRIALS),
            new Float64Array(all.length),
          ];
          const value = row.at(here, gradient);
          const slope = dot(gradient, there) - dot(gradient, here);
          const along = (share: number): number =>
            row.at(here.map((weight, i) => weight + share * (there[i] - weight)));
          const size = Math.abs(value) + Math.abs(slope);
          demandClose(`The slope of "${row.name}"`, slope, (along(1e-7) - along(-1e-7)) / 2e-7, 1e-3, size);
          demand(
            along(1) >= value + slope - 1e-7 * size,
            `"${row.name}" falls below its tangent, so it is not convex.`,
          );
        }
      }
    },
    async "is met by an optimum, unless it is refused as infeasible"() {
      if (!solvers?.length) return;
      const objective: Objective = { pose: (forecast, constraints) => quadraticProblem(forecast, constraints) };
      const holdings = constraint.needsHoldings ? weightsOf(all, 98) : undefined;
      // `allocate` throws on weights that break a row.
      await allocate({
        forecast: forecastOf(all),
        objective,
        solvers,
        limits: { constraints: [constraint] },
        context: context({ holdings }),
      }).catch((error: unknown) => {
        if (!(error instanceof InfeasibleError)) throw error;
      });
    },
  });
}

/** How far the weights are past the row; negative within it. */
function excessOf(row: ConstraintRow, weights: Vector): number {
  if ("at" in row) return row.at(weights) - row.limit;
  if ("centre" in row) return sum(weights.map((weight, i) => Math.abs(weight - row.centre[i]))) - row.limit;
  if ("coefficients" in row)
    return Math.max(row.lower - dot(row.coefficients, weights), dot(row.coefficients, weights) - row.upper);
  const { lower, upper } = row.bounds;
  return sum(weights.map((weight, i) => Math.max((lower?.[i] ?? -1) - weight, weight - (upper?.[i] ?? 2), -1)));
}
