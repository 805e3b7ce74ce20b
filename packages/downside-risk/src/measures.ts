// Downside measures of a sample of returns. Each is in the returns' own unit, and losses are positive.
import { type Matrix, type Vector, matrix, multiply, transpose } from "@tailfolio/core-linalg";
import { InputError } from "@tailfolio/core-plugin";
import { discrete } from "@tailfolio/core-stats";
import { drawdowns, meanOfWorst } from "./drawdowns.js";

/** The mean of max(target - return, 0)^degree. At degree 0, the share of returns that do not pass the target. */
export function lowerPartialMoment(returns: ArrayLike<number>, degree = 2, target = 0): number {
  checkMoment(degree, 0, target);
  return discrete(checked(returns)).lowerPartialMoment(degree, target);
}

/** The root of the lower partial moment of degree 2. */
export function semideviation(returns: ArrayLike<number>, target = 0): number {
  return Math.sqrt(lowerPartialMoment(returns, 2, target));
}

/**
 * Bawa and Lindenberg's matrix, from periods by assets: entry (i, j) is the mean of (target - r_i)^(degree - 1)
 * (target - r_j) over all periods, counting those in which asset i falls short. It is not symmetric.
 */
export function coLowerPartialMoments(returns: Matrix, degree = 2, target = 0): Matrix {
  checkMoment(degree, 1, target);
  const { rows, columns } = returns;
  const gaps = checked(returns.data).map((value) => target - value);
  const powers = gaps.map((gap) => (gap > 0 ? gap ** (degree - 1) / rows : 0));
  return multiply(transpose(matrix(rows, columns, powers)), matrix(rows, columns, gaps));
}

/** The loss that is reached or passed with probability `alpha`. It is one of the sample's, not interpolated. */
export function valueAtRisk(returns: ArrayLike<number>, alpha = 0.05): number {
  return -discrete(checked(returns)).quantile(checkedAlpha(alpha));
}

/** The mean loss in the worst fraction `alpha` of returns. The one on the boundary counts in part. */
export function expectedShortfall(returns: ArrayLike<number>, alpha = 0.05): number {
  return -discrete(checked(returns)).tailMean("lower", checkedAlpha(alpha));
}

/** The mean of the worst fraction `alpha` of drawdowns of the summed returns (Chekhlov, Uryasev and Zabarankin 2005). */
export function conditionalDrawdown(returns: ArrayLike<number>, alpha = 0.05): number {
  return meanOfWorst(drawdowns(checked(returns)), checkedAlpha(alpha));
}

/** Keating and Shadwick's ratio of gains above the target to losses below it. Infinite with no losses, 1 with neither. */
export function omegaRatio(returns: ArrayLike<number>, target = 0): number {
  const losses = lowerPartialMoment(returns, 1, target);
  const gains = lowerPartialMoment(
    Float64Array.from(returns, (value) => -value),
    1,
    -target,
  );
  return gains === losses ? 1 : gains / losses;
}

function checked(returns: ArrayLike<number>): Vector {
  if (!(returns?.length > 0))
    throw new InputError("A risk measure needs at least one return. Give an array of them.", { code: "bad-argument" });
  for (let t = 0; t < returns.length; t++)
    if (!Number.isFinite(returns[t]))
      throw new InputError(`Return ${t + 1} is ${returns[t]}, not a finite number. Leave out the gaps.`, {
        code: "bad-argument",
      });
  return returns instanceof Float64Array ? returns : Float64Array.from(returns);
}

function checkedAlpha(alpha: number): number {
  if (alpha > 0 && alpha <= 1) return alpha;
  throw new InputError(`alpha cannot be ${alpha}. Give the tail's probability, such as 0.05.`, {
    code: "bad-argument",
  });
}

function checkMoment(degree: number, least: number, target: number): void {
  if (!(degree >= least && degree < Infinity))
    throw new InputError(`The degree cannot be ${degree}. Give ${least} or more.`, { code: "bad-argument" });
  if (!Number.isFinite(target))
    throw new InputError(`The target cannot be ${target}. Give a return, such as 0.`, { code: "bad-argument" });
}
