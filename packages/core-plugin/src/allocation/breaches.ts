// Limits that a turnover limit keeps out of reach, as after prices have drifted.
import { type Vector, dot, unitVector } from "@tailfolio/core-linalg";
import type { Constraints, DistanceConstraint, LinearConstraint } from "../contract/constraints.js";
import { hasSolution, leastDistance, rangeOf } from "./conflicts.js";
import { brokenCap, distanceBetween } from "./feasibility.js";

/** Keeps the eased limits clear of the simplex method's own tolerance. */
const CLEARANCE = 1e-9;
/** A breach this small is rounding. */
const NEGLIGIBLE = 1e-7;

/** One limit that the holdings break. */
interface Broken {
  /** How far they are from meeting it. */
  readonly gap: number;
  /** The size of its largest coefficient, which makes gaps comparable as weights. */
  readonly unit: number;
  /** Loosens it by `slack`, in place. */
  ease(constraints: Draft, slack: number): void;
  /** The least gap that these constraints allow. */
  least(constraints: Constraints): number;
}

interface Draft extends Constraints {
  readonly linear: LinearConstraint[];
  readonly distances: DistanceConstraint[];
}

const draftOf = ({ lower, upper, linear = [], distances = [] }: Constraints): Draft => ({
  lower: lower.slice(),
  upper: upper.slice(),
  linear: [...linear],
  distances: [...distances],
});

/**
 * The constraints, with those that the holdings break eased no more than `turnover` forces. The largest breaches
 * are cut first, and none grows. `undefined` if easing is not enough.
 */
export function easedForTurnover(constraints: Constraints, turnover: DistanceConstraint): Constraints | undefined {
  const broken = brokenBy(constraints, turnover.centre);
  const eased = (slacks: readonly number[]): Constraints => {
    const draft = draftOf(constraints);
    broken.forEach((limit, k) => limit.ease(draft, slacks[k]));
    return { ...constraints, ...draft };
  };
  const at = (level: number): number[] => broken.map(({ gap, unit }) => Math.min(gap, level * unit));
  let [low, high] = [0, broken.reduce((most, { gap, unit }) => Math.max(most, gap / unit), 0)];
  if (!hasSolution(eased(at(high)))) return undefined;
  while (high - low > CLEARANCE) {
    const middle = (low + high) / 2;
    if (hasSolution(eased(at(middle)))) high = middle;
    else low = middle;
  }
  const slacks = at(high + CLEARANCE);
  // What is sold to meet a cap can buy up to a floor at no further turnover.
  broken.forEach((limit, k) => {
    const least = Math.max(limit.least(eased(slacks)) + CLEARANCE * limit.unit, 0);
    if (least < slacks[k] - NEGLIGIBLE * limit.unit) slacks[k] = least;
  });
  return eased(slacks);
}

function brokenBy({ lower, upper, linear = [], distances = [] }: Constraints, held: Vector): Broken[] {
  const range = (
    coefficients: () => Vector,
    value: number,
    [least, most]: readonly number[],
    unit: number,
    set: (draft: Draft, side: "lower" | "upper", bound: number) => void,
  ): Broken[] => {
    if (value >= least && value <= most) return [];
    const above = value > most;
    return [
      {
        gap: above ? value - most : least - value,
        unit,
        ease: (draft, slack) => (above ? set(draft, "upper", most + slack) : set(draft, "lower", least - slack)),
        least(within) {
          const [from, to] = rangeOf(within, coefficients());
          return above ? from - most : least - to;
        },
      },
    ];
  };
  return [
    ...Array.from(held).flatMap((weight, i) =>
      range(
        () => unitVector(held.length, i),
        weight,
        [lower[i], upper[i]],
        1,
        (draft, side, bound) => (draft[side][i] = bound),
      ),
    ),
    ...linear.flatMap((row, r) =>
      range(
        () => row.coefficients,
        dot(row.coefficients, held),
        [row.lower, row.upper],
        row.coefficients.reduce((most, value) => Math.max(most, Math.abs(value)), 0) || 1,
        (draft, side, bound) => (draft.linear[r] = { ...row, [side]: bound }),
      ),
    ),
    ...distances
      .map((distance, d): Broken => ({
        gap: distanceBetween(held, distance.centre) - distance.limit,
        unit: 1,
        ease: (draft, slack) => (draft.distances[d] = { ...distance, limit: distance.limit + slack }),
        least: (within) => leastDistance(within, distance.centre) - distance.limit,
      }))
      .filter(({ gap }) => gap > 0),
  ];
}

const percent = (weight: number): string => `${Number((100 * weight).toPrecision(4))}%`;

/** One phrase for each of the constraints that the weights break. */
export function describeBreaches(constraints: Constraints, assets: readonly string[], weights: Vector): string[] {
  const { lower, upper, linear = [], distances = [], caps = [] } = constraints;
  const outside = (value: number, least: number, most: number): boolean =>
    value > most + NEGLIGIBLE || value < least - NEGLIGIBLE;
  const at = (name: string, value: number, least: number, most: number): string[] =>
    outside(value, least, most) ? [`${name} at ${Number(value.toPrecision(4))}`] : [];
  return [
    ...assets.flatMap((asset, i) => {
      if (!outside(weights[i], lower[i], upper[i])) return [];
      const limit =
        weights[i] > upper[i] ? `over its cap of ${percent(upper[i])}` : `under its floor of ${percent(lower[i])}`;
      return `${asset} at ${percent(weights[i])}, ${limit}`;
    }),
    ...linear.flatMap((row) => at(row.name, dot(row.coefficients, weights), row.lower, row.upper)),
    ...distances.flatMap(({ name, centre, limit }) => at(name, distanceBetween(weights, centre), 0, limit)),
    ...caps.flatMap((cap) => {
      if (!brokenCap({ lower, upper, caps: [cap] }, weights)) return [];
      return at(cap.name, cap.stated?.(cap.at(weights)) ?? cap.at(weights), -Infinity, -Infinity);
    }),
  ];
}
