// A plan for any convex objective and limits, as one programme in the weights of all the periods.
import { type Matrix, type Vector, matrix } from "@tailfolio/core-linalg";
import type { Constraints, ConvexConstraint, Expression, PortfolioProgramme } from "@tailfolio/core-plugin";
import { solvePortfolio } from "../convex/portfolio-programme.js";
import type { Pieces } from "./pieces.js";
import type { PlanCosts } from "./plan-costs.js";

export interface ConvexPlan {
  /** By period, what is minimised, with the period's `cost()` in it. */
  readonly goals: readonly ((programme: PortfolioProgramme) => Expression)[];
  /** Those of every period. */
  readonly constraints: Constraints;
  /** By period, the most that the absolute changes in weight may sum to. */
  readonly turnovers: readonly (number | undefined)[];
}

/** Each period's weights. */
export function solveConvexPlan({ goals, constraints, turnovers }: ConvexPlan, costs: PlanCosts<Pieces>): Vector[] {
  const { lower, upper, budget = 1, linear = [], distances = [], caps = [] } = constraints;
  const [n, periods] = [lower.length, goals.length];
  const repeated = (values: Vector): Vector => Float64Array.from({ length: n * periods }, (_, at) => values[at % n]);
  const cap = (limit: number, form: NonNullable<ConvexConstraint["form"]>): ConvexConstraint => ({
    name: "a limit of the plan",
    limit,
    form,
    at: () => NaN,
  });
  const ones = { name: "the budget", coefficients: new Float64Array(n).fill(1), lower: budget, upper: budget };
  const stacked: Constraints = {
    lower: repeated(lower),
    upper: repeated(upper),
    budget: budget * periods,
    // The budget of all the periods together implies the first one's.
    linear: goals.flatMap((_, k) =>
      [...(k > 0 ? [ones] : []), ...linear].map((row) => ({
        ...row,
        coefficients: widened(matrix(1, n, row.coefficients), k, periods).data,
      })),
    ),
    caps: goals.flatMap((_, k) => {
      const own = (all: PortfolioProgramme): PortfolioProgramme => periodOf(all, k, periods, costs);
      const turnover = turnovers[k];
      return [
        ...caps.map(({ limit, form, at }) => cap(limit, (all) => form?.(own(all)) ?? all.convex(own(all).weights, at))),
        ...distances.map(({ limit, centre }) =>
          cap(limit, (all) => totalSize(all, less(all, own(all).weights, centre))),
        ),
        ...(turnover === undefined ? [] : [cap(turnover, (all) => totalSize(all, tradesOf(all, k, costs.held)))]),
      ];
    }),
  };
  const weights = solvePortfolio(stacked, (all) => ({
    risk: all.sum(goals.map((goal, k) => goal(periodOf(all, k, periods, costs)))),
  }));
  return goals.map((_, k) => weights.slice(k * n, (k + 1) * n));
}

/** The programme as one period's objective sees it. */
function periodOf(all: PortfolioProgramme, k: number, periods: number, costs: PlanCosts<Pieces>): PortfolioProgramme {
  const n = costs.held.length;
  const weights = all.weights.slice(k * n, (k + 1) * n);
  const square = ({ data }: Matrix): Matrix => {
    const whole = matrix(n * periods, n * periods);
    whole.data.set(widened(matrix(n, n, data), k, periods).data, k * n * n * periods);
    return whole;
  };
  const wide = (centre: Vector | undefined): Vector | undefined =>
    centre && widened(matrix(1, n, centre), k, periods).data;
  const products = new Map<Matrix, readonly Expression[]>();
  let cost: Expression | undefined;
  return {
    weights,
    constant: all.constant.bind(all),
    sum: all.sum.bind(all),
    largest: all.largest.bind(all),
    free: all.free.bind(all),
    positive: all.positive.bind(all),
    curved: all.curved.bind(all),
    convex: all.convex.bind(all),
    times(rows) {
      if (!products.has(rows)) products.set(rows, all.times(widened(rows, k, periods)));
      return products.get(rows) as readonly Expression[];
    },
    variance: (covariance, centre) => all.variance(square(covariance), wide(centre)),
    volatility: (covariance, centre, extra) => all.volatility(square(covariance), wide(centre), extra),
    cost: () =>
      (cost ??= all.largest([
        all.sum([
          ...tradesOf(all, k, costs.held).map((trade, i) => charge(all, trade, costs.trades[k][i])),
          ...weights.map((weight, i) => charge(all, weight, costs.holdings[k][i])),
        ]),
      ])),
  };
}

/** Rows over one period's weights, as rows over those of all. */
function widened({ rows, columns, data }: Matrix, k: number, periods: number): Matrix {
  const wide = matrix(rows, columns * periods);
  for (let t = 0; t < rows; t++)
    wide.data.set(data.subarray(t * columns, (t + 1) * columns), (t * periods + k) * columns);
  return wide;
}

function less(all: PortfolioProgramme, parts: readonly Expression[], values: Vector): Expression[] {
  return parts.map((part, i) => all.sum([part, all.constant(-values[i])]));
}

function tradesOf(all: PortfolioProgramme, k: number, held: Vector): Expression[] {
  const n = held.length;
  const weights = all.weights.slice(k * n, (k + 1) * n);
  return k === 0
    ? less(all, weights, held)
    : weights.map((weight, i) => all.sum([weight, all.weights[(k - 1) * n + i]], [1, -1]));
}

function totalSize(all: PortfolioProgramme, parts: readonly Expression[]): Expression {
  return all.sum(parts.map((part) => all.largest([part, all.sum([part], [-1])])));
}

function charge(all: PortfolioProgramme, amount: Expression, { knots, values, slopes }: Pieces): Expression {
  const lines = slopes.flatMap((slope, j) =>
    slope === slopes[j - 1] ? [] : all.sum([amount, all.constant(values[j] - slope * knots[j])], [slope, 1]),
  );
  return lines.length === 1 ? lines[0] : all.largest(lines);
}
