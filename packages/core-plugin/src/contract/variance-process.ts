import type { Matrix, Vector } from "@tailfolio/core-linalg";
import { type Random, type Tail, power } from "@tailfolio/core-stats";
import type { InnovationLaw } from "./innovation-law.js";
import type { ModelParameter, ParameterValues } from "./model-parameter.js";

/**
 * A recursion for the conditional variance. `parameters`, `start` and `at` are enough for it to be estimated under any
 * law and mean, and to serve wherever a series model does. It is estimated on the series over its standard deviation.
 */
export interface VarianceProcess {
  readonly parameters: readonly ModelParameter[];
  readonly restrictions?: readonly Restriction[];
  /**
   * A restriction that is not linear. `excess` is 0 where it holds and grows continuously beyond. An estimate may
   * exceed it by a trace, so the recursion must run up to 0.01. Given parameters above that are refused with the `complaint`.
   */
  readonly curvedRestriction?: { excess(parameters: ParameterValues): number; readonly complaint: string };
  /** The columns of side data that `step` is given, in this order. */
  readonly side?: readonly SideColumn[];
  /** Default: five returns for each parameter of the whole model, and at least 30. */
  readonly minObservations?: number;
  /** Whether the likelihood's slope jumps where a residual is zero, as it does with |e|. */
  readonly kinked?: boolean;
  /** A smaller process inside this one. A fit then also starts from the fit of that. */
  readonly nests?: { readonly process: VarianceProcess; embed(parameters: ParameterValues): ParameterValues };
  /** Values that resemble the given GARCH(1,1), for the search to start from. A parameter that is not named is 0. */
  start(like: GarchLike): ParameterValues;
  /** Called at every step of a search, so leave anything costly until it is asked for. */
  at(parameters: ParameterValues, shocks: ShockMoments): Recursion;
  /** Those parameters for the series times `scale` whose change is not a `power` of it, as EGARCH's omega. */
  rescale?(parameters: ParameterValues, scale: number): ParameterValues;
  /** Values that follow from the parameters, to be reported beside them. */
  implied?(parameters: ParameterValues): ParameterValues;
  /** A faster likelihood for a constant mean and this law, if there is one. (series - centre) / scale has variance 1. */
  kernel?(series: Vector, centre: number, scale: number, law: InnovationLaw): FusedLikelihood | undefined;
}

export interface GarchLike {
  readonly alpha: number;
  readonly beta: number;
  /** The long-run one. */
  readonly variance: number;
}

/** The sum of the named parameters, so weighted, is at most `limit`. */
export interface Restriction {
  readonly weights: ParameterValues;
  readonly limit: number;
  /** Says what is wrong with parameters that break it. Without this, parameters that a user gives may break it. */
  readonly complaint?: string;
}

/** A column of side data. A row is known at the end of its period, so it first affects the period after. */
export interface SideColumn {
  /** The name of the side data. */
  readonly table: string;
  /** Default: the column with the series' own name, or the only one. */
  readonly column?: string;
  /** Its unit as a power of the return's: 2 for a realised variance. Without it, it is a regressor in its own unit. */
  readonly power?: number;
  readonly nonNegative?: boolean;
}

/** What a recursion may ask of the law of its innovations z. */
export interface ShockMoments {
  /** E[|z|^degree; z < 0] or E[z^degree; z > 0]. E|z| is twice either at degree 1. */
  partialMoment(tail: Tail, degree: number): number;
}

/** A process at given parameters. All that it remembers is in the state, which belongs to the caller. */
export interface Recursion {
  /** The state of the first period, where squared residuals and variances before it are `meanSquare`. */
  start(meanSquare: number, meanSide: Vector): Vector;
  /** Moves the state, in place, past a period with this residual and this row of side data. */
  step(state: Vector, residual: number, side: Vector): void;
  /** Of the coming period. Default: the state's first entry. */
  variance?(state: Vector): number;
  /** How side data follows from the returns. Without it, side data keeps its last value along a simulated path. */
  readonly measurement?: Measurement;

  /** `step` in expectation. Default: by quadrature over the law. */
  drift?(state: Vector, side: Vector): void;
  /** The share of a shock that is left after one period; `undefined` where decay is not geometric. Default: by `drift`. */
  persistence?(): number | undefined;
  /** Where `drift` settles, or Infinity. Default: by `drift`. */
  longRunVariance?(): number;
  /** Where the variance is the whole state: the one that follows. Default: by `step`, for a state of one entry. */
  nextVariance?(variance: number, innovation: number): number;
  /** A shorter state that serves for the next `periods` periods, for a long memory. */
  shorten?(state: Vector, periods: number): Vector;

  /**
   * `step` over all the path's residuals at once. Fills in the path, and returns the sum of the log variances. `side` has
   * the means of the side data and then a row for each period. A measurement's log densities go to the second scratch vector.
   */
  filter?(path: VariancePath, state: Vector, side: Matrix): number;
  /**
   * After `filter`, writes the gradient of g(standardised) - (sum of log variances) / 2, plus any measurement's, in the parameters. `slopes` comes
   * in as g's slope in each standardised residual and leaves as the whole slope in each residual. Default: by differences.
   */
  backward?(path: VariancePath, meanSquare: number, slopes: Vector, gradient: Vector, side: Matrix): IndirectSlopes;
}

/** Both are called before `step`, with the state of the period that they describe. */
export interface Measurement {
  /** Of the period's side data, in a form that does not depend on the unit. It joins the likelihood. */
  logDensity(state: Vector, residual: number, side: Vector): number;
  /** Writes a draw of the period's side data. */
  draw(state: Vector, residual: number, random: Random, side: Vector): void;
}

/** What a pass over a series leaves for each period. */
export interface VariancePath {
  readonly residuals: Vector;
  /** One over the standard deviation. */
  readonly precisions: Vector;
  readonly standardised: Vector;
  /** Four vectors in which `filter` may keep what `backward` needs. */
  readonly scratch: readonly Vector[];
}

/** The likelihood's slopes in what a recursion is given besides its parameters. It may use no other moment than E|z|. */
export interface IndirectSlopes {
  readonly byMeanSquare: number;
  readonly byAbsoluteMean?: number;
}

/** A point is the mean, the process's parameters and the law's coordinates. It need only last until the next is made. */
export interface FusedLikelihood {
  evaluate(point: Vector, gradient: Vector): number;
  /** The sum of x x', where x is the log variance's slope in each coordinate, -1 over the deviation, and 1. */
  products(point: Vector): Matrix;
  /** In the caller's units. */
  stateAfter(point: Vector): Vector;
}

export function emptyVariancePath(periods: number): VariancePath {
  const block = new Float64Array(7 * periods);
  const part = (k: number): Vector => block.subarray(k * periods, (k + 1) * periods);
  return { residuals: part(0), precisions: part(1), standardised: part(2), scratch: [3, 4, 5, 6].map(part) };
}

/** The parameters that give the same process for the series multiplied by `scale`. */
export function rescaleProcess(process: VarianceProcess, values: ParameterValues, scale: number): ParameterValues {
  const scaled: Record<string, number> = {};
  for (const { name, power: unit = 0 } of process.parameters) scaled[name] = values[name] * power(scale, unit);
  return Object.assign(scaled, process.rescale?.(values, scale));
}

/** Whether `rescaleProcess` is right for this process: the same shocks in another unit give variances in that unit. */
export function keepsUnits(process: VarianceProcess, shocks: ShockMoments): boolean {
  const start = process.start({ alpha: 0.1, beta: 0.8, variance: 1 });
  // Moved off the start, where a parameter of zero would hide its unit.
  const values = Object.fromEntries(
    process.parameters.map(({ name, upper }) => [name, Math.min((start[name] ?? 0) + 1e-3, upper)]),
  );
  const [first, second] = [1, 0.01].map((scale) => {
    const recursion = process.at(rescaleProcess(process, values, scale), shocks);
    const side = Float64Array.from(process.side ?? [], (column) => 1.2 * power(scale, column.power ?? 0));
    const state = recursion.start(scale * scale, side);
    for (const residual of [0.3, -1.7, 2.4, -0.1, -0.8]) recursion.step(state, scale * residual, side);
    return (recursion.variance?.(state) ?? state[0]) / (scale * scale);
  });
  return !(Math.abs(first - second) > 1e-8 * first) && Number.isNaN(first) === Number.isNaN(second);
}
