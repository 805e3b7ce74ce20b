// How much a choice flatters itself: the optimiser chooses again without some of the rows, and is judged on those.
import {
  type Vector,
  allFinite,
  dot,
  fromRows,
  matrix,
  multiplyTransposedVector,
  multiplyVector,
  row,
} from "@tailfolio/core-linalg";
import { mean, standardDeviation } from "@tailfolio/core-stats";
import { allocate } from "../allocation/allocate.js";
import type { AllocationRequest } from "../allocation/request.js";
import { withCapsGathered } from "../allocation/risk-caps.js";
import type { Forecast } from "../contract/forecast.js";
import { isTailfolioError } from "../errors.js";
import { lazy } from "../lazy.js";
import { type Returns, periodicRate } from "../returns.js";
import { type Correction, corrected } from "../views/correction.js";
import { portfolioRisk } from "../views/portfolio-risk.js";

/** A forecast leans on the latest rows, and so overfits them most. A row's weight halves in this share of the window. */
const HALF_LIFE = 1 / 4;
/** A cap that only one portfolio meets leaves a solver no room. */
const ROOM = 1e-3;

/** The window without every k-th row, so that all folds see the same calms and storms. */
export interface Fold {
  readonly rows: readonly number[];
  readonly returns: Returns;
  /** Of one period, from these rows alone. */
  forecast(): Forecast;
}

export interface Evidence {
  readonly window: Returns;
  folds(): readonly Fold[];
  /** The estimator's forecast of one period, from a single series. */
  forecastAlone(series: Returns): Forecast;
  /** The expected returns are not the window's own, so they are left as they are. */
  readonly keepsMeans: boolean;
}

export function foldsOf(window: Returns, count: number, forecastFrom: (returns: Returns) => Forecast): Fold[] {
  return Array.from({ length: count }, (_, k) => {
    const rows = Array.from(window.dates.keys()).filter((t) => t % count !== k);
    const returns = selectRows(window, rows);
    return { rows, returns, forecast: lazy(() => forecastFrom(returns)) };
  });
}

function selectRows(returns: Returns, rows: readonly number[]): Returns {
  const side = Object.entries(returns.side ?? {}).map(([name, series]) => [name, selectRows(series, rows)]);
  return {
    ...returns,
    dates: rows.map((t) => returns.dates[t]),
    values: fromRows(rows.map((t) => row(returns.values, t))),
    ...(returns.side && { side: Object.fromEntries(side) }),
  };
}

/**
 * The correction for `chosen`, the request's answer, or `undefined` if no fold has an answer. It never lowers the risk.
 */
export async function crossValidate(
  request: AllocationRequest,
  chosen: Vector,
  evidence: Evidence,
): Promise<Correction | undefined> {
  const { window } = evidence;
  const own = multiplyVector(window.values, chosen);
  // By row: the return of the portfolio that was chosen without that row, and of one that was chosen with it.
  const [unseen, seen] = [own.map(() => NaN), own.map(() => NaN)];
  const folds = evidence.folds();
  for (const [k, fold] of folds.entries()) {
    const weights = await chooseFrom(fold, request, chosen);
    if (!weights) continue;
    const outcomes = multiplyVector(window.values, weights);
    for (let t = k; t < outcomes.length; t += folds.length) unseen[t] = outcomes[t];
    for (let t = (k + 1) % folds.length; t < outcomes.length; t += folds.length) seen[t] = outcomes[t];
  }
  const known = (values: Vector, like = values): Vector => values.filter((_, t) => !Number.isNaN(like[t]));
  const [tested, promised] = [known(unseen), known(own, unseen)];
  if (tested.length < 2) return undefined;
  // A fold's portfolio may simply be a riskier one, but is then as risky in its own rows.
  const ratio = recentDeviation(tested) / Math.max(recentDeviation(promised), recentDeviation(known(seen)));
  const earned = (mean(tested) * standardDeviation(promised)) / standardDeviation(tested);
  const flattery = evidence.keepsMeans ? 0 : Math.max(mean(promised) - earned, 0) || 0;
  // The model may have allowed for some of that already, as by shrinkage. No more is stated than the unseen returns bear out.
  const scale = ratio > 1 ? Math.min(ratio, borneOut(unseen, request.forecast, chosen, evidence)) : 1;
  return {
    scale: scale > 1 && scale < Infinity ? scale : 1,
    shift: betasTo(own, window).map((beta) => -flattery * beta),
  };
}

/** The volatility that the estimator forecasts from the unseen returns alone, over what it states for `chosen`. */
function borneOut(unseen: Vector, forecast: Forecast, chosen: Vector, { window, forecastAlone }: Evidence): number {
  const next = forecast.onePeriod?.() ?? forecast;
  if (!allFinite(unseen)) return Infinity;
  try {
    const alone = forecastAlone({ ...window, assets: ["the portfolio"], values: matrix(unseen.length, 1, unseen) });
    return Math.sqrt(alone.portfolio(Float64Array.of(1)).variance / next.portfolio(chosen).variance) || Infinity;
  } catch (error) {
    if (isTailfolioError(error) && error.kind !== "plugin") return Infinity;
    throw error;
  }
}

/** A fold may have no answer, as when no asset gained in it. */
async function chooseFrom(fold: Fold, request: AllocationRequest, chosen: Vector): Promise<Vector | undefined> {
  try {
    const { status, solution } = await allocate(requestOn(fold, request, chosen));
    return status === "ok" && solution.some(Boolean) ? solution : undefined;
  } catch (error) {
    if (isTailfolioError(error) && error.kind !== "plugin") return undefined;
    throw error;
  }
}

function requestOn({ rows, returns, ...fold }: Fold, request: AllocationRequest, chosen: Vector): AllocationRequest {
  const own = fold.forecast();
  const forecast = own.withTailsOf?.(chosen) ?? own;
  const context = {
    ...request.context,
    note: () => undefined,
    riskFree: periodicRate(request.context.riskFree, request.forecast.horizon),
    start: chosen,
    window: () => returns,
  };
  const limits = withCapsGathered(request);
  // Each cap binds the fold's choice as tightly as it bound the window's.
  const maxRisk = limits.maxRisk.map(({ measure, max }) => {
    const [whole, part] = [corrected(request.forecast, request.correction), forecast].map((each) =>
      portfolioRisk(measure, each, context).at(chosen),
    );
    return { measure, max: part + Math.abs(part) * (ROOM + (Math.max((max - whole) / Math.abs(whole), 0) || 0)) };
  });
  const given = request.benchmark;
  const benchmark =
    given && "returns" in given
      ? {
          get returns() {
            const all = given.returns;
            return Float64Array.from(rows, (t) => all[t]);
          },
        }
      : given;
  return { ...request, forecast, context, benchmark, limits: { ...limits, maxRisk }, correction: undefined };
}

function recentDeviation(values: Vector): number {
  const [centre, decay] = [mean(values), 0.5 ** (1 / (HALF_LIFE * values.length))];
  let [squares, total] = [0, 0];
  for (const value of values) {
    squares = decay * squares + (value - centre) ** 2;
    total = decay * total + 1;
  }
  return Math.sqrt(squares / total);
}

/** A shift in proportion to these moves the portfolio's mean by 1, and another's as far as it resembles it. */
function betasTo(portfolio: Vector, { values }: Returns): Vector {
  const centre = mean(portfolio);
  const centred = portfolio.map((value) => value - centre);
  const squares = dot(centred, centred) || Infinity;
  return multiplyTransposedVector(values, centred).map((product) => product / squares);
}
