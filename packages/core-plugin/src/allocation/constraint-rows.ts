// What a constraint gives, checked and added to the other limits.
import { type Vector, allFinite, sum } from "@tailfolio/core-linalg";
import type { BoundConstraint, Constraint, ConstraintContext, ConstraintRow } from "../contract/constraint.js";
import type { Constraints } from "../contract/constraints.js";
import type { Forecast } from "../contract/forecast.js";
import { blaming } from "../definitions/blame.js";
import { InfeasibleError } from "../errors.js";
import { optionsOf, rounded } from "./conflicts.js";

/** The constraint's rows. A row that is malformed, now or when it is evaluated, is blamed on the constraint. */
export function rowsOf(constraint: Constraint, forecast: Forecast, context: ConstraintContext): ConstraintRow[] {
  const n = forecast.assets.length;
  return blaming(constraint, () => {
    const rows = constraint.rows(forecast, context);
    if (!Array.isArray(rows)) throw new Error("its rows must be a list.");
    return (rows as readonly ConstraintRow[]).map((row): ConstraintRow => {
      const demand = (condition: boolean, what: string): void => {
        if (!condition) throw new Error(`its row "${row.name}" needs ${what}.`);
      };
      const vector = (values: ArrayLike<number>, what: string, finite = true): Vector => {
        const copy = Float64Array.from(values ?? []);
        demand(
          copy.length === n && (finite ? allFinite(copy) : !copy.some(Number.isNaN)),
          `${what} for each of the ${n} assets`,
        );
        return copy;
      };
      if (typeof row?.name !== "string" || row.name === "") throw new Error("each of its rows needs a name.");
      const named = { name: row.name, option: row.option ?? "limits.constraints" };
      if ("bounds" in row) {
        const [lower, upper] = [row.bounds.lower, row.bounds.upper].map(
          (side) => side && vector(side, "a bound", false),
        );
        return { ...named, bounds: { lower, upper } };
      }
      if ("coefficients" in row) {
        const { lower = -Infinity, upper = Infinity } = row;
        demand(Number.isFinite(lower) || Number.isFinite(upper), "a finite lower or upper side");
        demand(!Number.isNaN(lower) && !Number.isNaN(upper), "sides that are numbers");
        return { ...named, coefficients: vector(row.coefficients, "a finite coefficient"), lower, upper };
      }
      demand(Number.isFinite(row.limit), "a finite limit");
      if ("centre" in row) return { ...named, centre: vector(row.centre, "a finite centre"), limit: row.limit };
      demand(typeof row.at === "function", "coefficients, a centre, bounds or a function");
      const at = (weights: Vector, gradient?: Vector): number =>
        blaming(constraint, () => {
          const value = row.at(weights, gradient);
          demand(typeof value === "number" && !Number.isNaN(value), "a value that is a number");
          return value;
        });
      const { limit, convex, tracks } = row;
      return { ...named, limit, convex, tracks, at, form: row.form?.bind(row), stated: row.stated?.bind(row) };
    });
  });
}

export function withRows(
  constraints: Constraints,
  rows: readonly ConstraintRow[],
  assets: readonly string[],
): Constraints {
  return rows.reduce((all, row): Constraints => {
    if ("bounds" in row) return withBounds(all, row, assets);
    if ("coefficients" in row) return { ...all, linear: [...(all.linear ?? []), row] };
    if ("centre" in row) return { ...all, distances: [...(all.distances ?? []), row] };
    return { ...all, caps: [...(all.caps ?? []), row] };
  }, constraints);
}

/** Merged bounds lose their names, so a conflict with the earlier ones is refused here. */
function withBounds(
  constraints: Constraints,
  { name, option, bounds }: BoundConstraint,
  assets: readonly string[],
): Constraints {
  const { budget = 1 } = constraints;
  const lower = constraints.lower.map((least, i) => Math.max(least, bounds.lower?.[i] ?? least));
  const upper = constraints.upper.map((most, i) => Math.min(most, bounds.upper?.[i] ?? most));
  const span = (from: number, to: number): string => `${rounded(from)} to ${rounded(to)}`;
  const i = lower.findIndex((least, k) => least > upper[k] + 1e-12);
  const conflict =
    i >= 0
      ? `It allows ${span(bounds.lower?.[i] ?? -Infinity, bounds.upper?.[i] ?? Infinity)} for ${assets[i]}, and they allow ${span(constraints.lower[i], constraints.upper[i])}.`
      : sum(lower) > budget + 1e-10 || sum(upper) < budget - 1e-10
        ? `The weights could then sum to ${span(sum(lower), sum(upper))}, but must sum to ${budget}.`
        : undefined;
  if (conflict)
    throw new InfeasibleError(
      `No portfolio meets ${name} and the weight bounds together. ${conflict} Loosen one of them.`,
      { code: "conflicting-limits", options: optionsOf([{ option }]) },
    );
  return { ...constraints, lower: lower.map((least, k) => Math.min(least, upper[k])), upper };
}
