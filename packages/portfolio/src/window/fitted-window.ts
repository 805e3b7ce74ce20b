// What `risk` and `optimize` share: one estimator fitted to one window.
import { type LeftOut, latestWindow, riskFreeOver } from "@tailfolio/backtest";
import {
  type Estimator,
  type Finding,
  type Fit,
  type FitContext,
  InputError,
  type MeanModel,
  type Registry,
  type Returns,
  copyReturns,
  finding,
  findingsIn,
  noteTo,
  said,
  sliceReturns,
} from "@tailfolio/core-plugin";
import {
  blaming,
  checkHorizon,
  estimatorFinder,
  fitEstimator,
  informedFit,
  modelFindings,
  relevanceOf,
  resolveModel,
} from "@tailfolio/core-plugin/engine";
import { deriveSeed } from "@tailfolio/core-stats";
import type { LoadedReturns } from "@tailfolio/data";
import { modelName } from "../models.js";
import type { CallOptions, Resuming } from "../options.js";
import type { Options } from "../request/option.js";
import type { RISK_MODEL } from "../request/questions.js";
import { type SavedFit, checkSavedFit, continuedHistory, savedFitOf } from "./saved-fit.js";
import { type Held, keepingHeld } from "./young.js";

const DEFAULT_ESTIMATOR = "auto";

export interface ForecastingOptions extends CallOptions, Resuming, Options<typeof RISK_MODEL> {}

export interface FittedWindow {
  /** The table before any row or asset was left out. */
  readonly all: LoadedReturns;
  readonly returns: Returns;
  readonly leftOut: readonly LeftOut[];
  readonly registry: Registry;
  readonly estimator: Estimator;
  readonly fit: Fit;
  /** Replaces the means of every forecast that is made from the fit. */
  readonly expectedReturns?: MeanModel;
  readonly alpha: number;
  readonly seed: number;
  /** Its seed is the one that a backtest would use on this date. */
  readonly context: FitContext;
  /** Grows as long as the forecast is used. */
  readonly findings: Finding[];
  /** The return on cash over so many periods. */
  interest(periods: number): number;
}

/** @param weights By asset, of the one portfolio that the fit is for. */
export async function fitWindow(
  all: LoadedReturns,
  options: ForecastingOptions,
  registry: Registry,
  held?: Held,
  weights?: ReadonlyMap<string, number>,
): Promise<FittedWindow> {
  const { alpha = 0.05, resume, seed = resume?.seed ?? 1 } = options;
  if (options.horizon !== undefined) checkHorizon(options.horizon);
  if (resume !== undefined) checkSavedFit(resume);
  const estimator = chooseEstimator(options, registry);
  const findings = [...modelFindings(registry, estimator), ...findingsIn(all)];
  const { seen, fitted, leftOut } = resume
    ? resumedRows(resume, all.returns, options, findings)
    : freshRows(all.returns, options, findings, held);
  const returns = sliceReturns(seen, seen.dates.length - fitted);
  const rates = await riskFreeOf(options, all.returns, returns, findings);
  const relevance = weights && relevanceOf(Float64Array.from(seen.assets, (asset) => weights.get(asset) ?? 0));
  const contextAt = (row: number, base: number): FitContext => ({
    seed: deriveSeed(base, seen.dates[row - 1]),
    note: noteTo(findings),
    universe: all.returns.assets,
    find: estimatorFinder(registry),
    relevance,
  });

  const before = findings.length;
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
      ...said(findings.slice(before)),
      state: resume ? resume.state : estimator.restore && blaming(estimator, () => first.state?.()),
    }),
  );
  const context = contextAt(seen.dates.length, seed);
  const fit = advanced(estimator, first, seen, fitted, context);
  const interest = (periods: number): number => riskFreeOver(returns, rates, periods);
  return { all, returns, leftOut, registry, estimator, fit, alpha, seed, context, findings, interest };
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
      { options: ["estimator"] },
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

function freshRows(all: Returns, { window }: ForecastingOptions, findings: Finding[], held: Held = {}): Rows {
  const latest = latestWindow(keepingHeld(all, window, held, noteTo(findings)), window);
  findings.push(...latest.findings);
  return { seen: latest.returns, fitted: latest.returns.dates.length, leftOut: latest.leftOut };
}

function resumedRows(saved: SavedFit, all: Returns, { window }: ForecastingOptions, findings: Finding[]): Rows {
  const { fitted, dates } = saved;
  // A window may have given up a few rows to keep a late asset in.
  if (window !== undefined && !(window >= fitted && 0.9 * window <= fitted))
    throw new InputError(
      `The saved fit has a window of ${fitted} returns, not ${window}. Leave the window out, or fit again.`,
      { options: ["window"] },
    );
  const seen = continuedHistory(saved, all);
  const age = seen.dates.length - fitted;
  if (age > all.periodsPerYear)
    findings.push(
      finding(`The saved parameters date from ${dates[fitted - 1]}, ${age} returns ago. Consider fitting again.`, {
        code: "saved-fit",
        options: ["resume"],
      }),
    );
  const absent = all.assets.filter((asset) => !seen.assets.includes(asset));
  if (absent.length > 0)
    findings.push(
      finding(`Left out, as when the fit was saved: ${absent.join(", ")}.`, { code: "left-out", assets: absent }),
    );
  return { seen, fitted, leftOut: absent.map((asset) => ({ asset, reason: "the saved fit left it out" })) };
}

function fitOrRestore(estimator: Estimator, window: Returns, context: FitContext, saved: SavedFit | undefined): Fit {
  const restore = estimator.restore?.bind(estimator);
  const state = saved?.state;
  if (!saved || !restore || state === undefined) return fitEstimator(estimator, window, context);
  for (const each of findingsIn(saved)) context.note(each.message, each);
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
        { code: "saved-fit" },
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
  findings: Finding[],
): Promise<number | ArrayLike<number>> {
  let rates: number | ArrayLike<number>;
  if (typeof riskFree === "function") {
    const loaded = await riskFree(window);
    findings.push(...findingsIn(loaded));
    rates = loaded.rates;
  } else if (typeof riskFree === "number") rates = riskFree;
  else rates = riskFree?.length === all.dates.length ? Array.from(riskFree).slice(-window.dates.length) : riskFree;
  // Refuses bad rates before the fit, which may be long.
  riskFreeOver(window, rates, 1);
  return rates;
}
