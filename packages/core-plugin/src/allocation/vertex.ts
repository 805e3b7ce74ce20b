import { type Vector, dot, largestSize } from "@tailfolio/core-linalg";
import { NotConvergedError } from "../errors.js";
import { DualSimplex } from "./dual-simplex.js";
import type { Polytope } from "./polytope.js";

/**
 * The vertex with the least `slopes`' x (any vertex without them), or `undefined` if the polytope is empty.
 * Limits have few rows, and they must be checked at once, with no solver installed.
 */
export function lowestVertex(
  polytope: Pick<Polytope, "lower" | "upper" | "rows">,
  slopes?: Vector,
): Vector | undefined {
  const size = (slopes && largestSize(slopes)) || 0;
  // Without slopes every step would be a tie.
  const costs = polytope.lower.map((_, k, { length }) => (slopes && size ? slopes[k] / size : (length + k) / length));
  const simplex = simplexOver(polytope, costs);
  const status = simplex.solve();
  if (status !== "stalled") return status === "optimal" ? simplex.point() : undefined;
  throw new NotConvergedError("The limits could not be checked. Remove those that nearly repeat others.", {
    code: "not-converged",
    options: ["limits"],
  });
}

/** The programme of the least `costs`' x over the polytope, whose first row is the budget. */
export function simplexOver(
  { lower, upper, rows }: Pick<Polytope, "lower" | "upper" | "rows">,
  costs: Vector,
): DualSimplex {
  const simplex = new DualSimplex();
  // A cap far beyond what the budget allows would cost digits.
  const [{ coefficients: spent, upper: budget }] = rows;
  const widest = Math.max(budget - dot(spent, lower), 0) + 1;
  for (let k = 0; k < lower.length; k++)
    simplex.addVariable(lower[k], spent[k] > 0 ? Math.min(upper[k], lower[k] + widest / spent[k]) : upper[k], costs[k]);
  for (const row of rows) simplex.addRow(row.coefficients, row.lower, row.upper);
  return simplex;
}
