// What `risk` and `optimize` share: one estimator fitted to one window.
import { type LeftOut, latestWindow, riskFreeOver } from "@tailfolio/backtest";
import {
  type Estimator,
  type Fit,
  type FitContext,
  InputError,
  type Registry,
  type Returns,
  copyReturns,
  sliceReturns,
} from "@tailfolio/core-plugin";
import {
  blaming,
  checkAlpha,
  checkHorizon,
  doubtUnit,
  estimatorFinder,
  fitEstimator,
  informedFit,
  optionNotes,
  resolveModel,
} from "@tailfolio/core-plugin/engine";
import { deriveSeed } from "@tailfolio/core-stats";
import type { LoadedReturns } from "@tailfolio/data";
import { modelName } from "../models.js";
import type { ForecastingOptions } from "../options.js";
import { type SavedFit, checkSavedFit, continuedHistory, savedFitOf } from "./saved-fit.js";

const DEFAULT_ESTIMATOR = "auto";

export interface FittedWindow {
  /** The table before any row or asset was left out. */
  readonly all: LoadedReturns;
  readonly returns: Returns;
  readonly leftOut: readonly LeftOut[];
  readonly registry: Registry;
  readonly estimator: Estimator;
  readonly fit: Fit;
  readonly alpha: number;
  readonly seed: number;
  /** Its seed is the one that a backtest would use on this date. */
  readonly context: FitContext;
  /** Grows as long as the forecast is used. */
  readonly notes: string[];
  /** The return on cash over so many periods. */
  interest(periods: number): number;
}

export async function fitWindow(
  all: LoadedReturns,
  options: ForecastingOptions,
  registry: Registry,
): Promise<FittedWindow> {
  const { alpha = 0.05, resume, seed = resume?.seed ?? 1 } = options;
  checkAlpha(alpha);
  if (!Number.isSafeInteger(seed)) throw new InputError(`The seed must be a whole number, not ${seed}.`);
  if (options.horizon !== undefined) checkHorizon(options.horizon);
  if (resume !== undefined) checkSavedFit(resume);
  const estimator = chooseEstimator(options, registry);
  const notes = [
    ...(registry.notes ?? []),
    ...all.notes,
    ...doubtUnit("tail-probability", "alpha", alpha),
    ...optionNotes(estimator),
  ];
  const { seen, fitted, leftOut } = resume
    ? resumedRows(resume, all.returns, options, notes)
    : freshRows(all.returns, options, notes);
  const returns = sliceReturns(seen, seen.dates.length - fitted);
  const rates = await riskFreeOf(options, all.returns, returns, notes);
  const contextAt = (row: number, base: number): FitContext => ({
    seed: deriveSeed(base, seen.dates[row - 1]),
    note: (message) => void notes.push(message),
    universe: all.returns.assets,
    find: estimatorFinder(registry),
  });

  const said = notes.length;
  const first = fitOrRestore(
    estimator,
    copyReturns(sliceReturns(seen, 0, fitted)),
    contextAt(fitted, resume?.seed ?? seed),
    resume,
  );
  options.saveFit?.(
    savedFitOf(seen, {
      estimator: modelName(registry, estimator),
      seed: resume?.seed ?? seed,
      universe: all.returns.assets,
      fitted,
      notes: [...new Set(notes.slice(said))],
      state: resume ? resume.state : estimator.restore && blaming(estimator, () => first.state?.()),
    }),
  );
  const context = contextAt(seen.dates.length, seed);
  const fit = advanced(estimator, first, seen, fitted, context);
  const interest = (periods: number): number => riskFreeOver(returns, rates, periods);
  return { all, returns, leftOut, registry, estimator, fit, alpha, seed, context, notes, interest };
}

function chooseEstimator({ estimator: given, resume }: ForecastingOptions, registry: Registry): Estimator {
  const choice = given ?? resume?.estimator ?? DEFAULT_ESTIMATOR;
  if (given === undefined && registry.definitions("estimators").length === 0) {
    throw new InputError(
      "Give an estimator, such as auto() of @tailfolio/volatility, or pass that package's default export under plugins.",
    );
  }
  const estimator = resolveModel(registry, "estimators", choice);
  const name = modelName(registry, estimator);
  if (resume && name !== resume.estimator)
    throw new InputError(
      `The saved fit is of ${resume.estimator}, not of ${name}. Leave the estimator out, or fit again.`,
    );
  return estimator;
}

interface Rows {
  /** The window, and the rows that came after it was fitted. */
  readonly seen: Returns;
  /** The window's length. */
  readonly fitted: number;
  readonly leftOut: readonly LeftOut[];
}

function freshRows(all: Returns, { window }: ForecastingOptions, notes: string[]): Rows {
  const latest = latestWindow(all, window);
  notes.push(...latest.notes);
  return { seen: latest.returns, fitted: latest.returns.dates.length, leftOut: latest.leftOut };
}

function resumedRows(saved: SavedFit, all: Returns, { window }: ForecastingOptions, notes: string[]): Rows {
  const { fitted, dates } = saved;
  // A window may have given up a few rows to keep a late asset in.
  if (window !== undefined && !(window >= fitted && 0.9 * window <= fitted))
    throw new InputError(
      `The saved fit has a window of ${fitted} returns, not ${window}. Leave the window out, or fit again.`,
    );
  const seen = continuedHistory(saved, all);
  const age = seen.dates.length - fitted;
  if (age > all.periodsPerYear)
    notes.push(`The saved parameters date from ${dates[fitted - 1]}, ${age} returns ago. Consider fitting again.`);
  const absent = all.assets.filter((asset) => !seen.assets.includes(asset));
  if (absent.length > 0) notes.push(`Left out, as when the fit was saved: ${absent.join(", ")}.`);
  return { seen, fitted, leftOut: absent.map((asset) => ({ asset, reason: "the saved fit left it out" })) };
}

function fitOrRestore(estimator: Estimator, window: Returns, context: FitContext, saved: SavedFit | undefined): Fit {
  const restore = estimator.restore?.bind(estimator);
  const state = saved?.state;
  if (!saved || !restore || state === undefined) return fitEstimator(estimator, window, context);
  saved.notes.forEach(context.note);
  return blaming(estimator, () =>
    informedFit(estimator, window, context, (informed) => restore(state, window, informed)),
  );
}

/** One row at a time, as a backtest goes, so that the two give the same figures. */
function advanced(estimator: Estimator, first: Fit, seen: Returns, fitted: number, context: FitContext): Fit {
  let fit = first;
  for (let t = fitted; t < seen.dates.length; t++) {
    const next = blaming(estimator, () => fit.advance?.(copyReturns(sliceReturns(seen, t, t + 1))));
    if (!next) {
      context.note(
        "The estimator cannot be moved forward with its parameters kept, so it was fitted to the latest window.",
      );
      return fitEstimator(estimator, copyReturns(sliceReturns(seen, seen.dates.length - fitted)), context);
    }
    fit = next;
  }
  return fit;
}

/** An annual rate, or the return on cash in each row of `window`. */
async function riskFreeOf(
  { riskFree = 0 }: ForecastingOptions,
  all: Returns,
  window: Returns,
  notes: string[],
): Promise<number | ArrayLike<number>> {
  let rates: number | ArrayLike<number>;
  if (typeof riskFree === "function") {
    const loaded = await riskFree(window);
    notes.push(...loaded.notes);
    rates = loaded.rates;
  } else if (typeof riskFree === "number") {
    notes.push(...doubtUnit("yearly-rate", "The risk-free rate", riskFree));
    rates = riskFree;
  } else rates = riskFree?.length === all.dates.length ? Array.from(riskFree).slice(-window.dates.length) : riskFree;
  // Refuses bad rates before the fit, which may be long.
  riskFreeOver(window, rates, 1);
  return rates;
}
