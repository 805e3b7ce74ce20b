// From a study as the user gave it to one that is checked and ready to run.
import {
  type CostModel,
  type Finding,
  InputError,
  type Note,
  type Registry,
  type Returns,
  createRegistry,
  isDefined,
  noteTo,
} from "@tailfolio/core-plugin";
import {
  checkHorizon,
  checkLabelLimits,
  checkWindowSize,
  identify,
  modelFindings,
  plainLimits,
  pluginsOf,
} from "@tailfolio/core-plugin/engine";
import { type Plan, groupRuns } from "../blocks/plan.js";
import { costModels } from "../costs/models.js";
import { checkCosts, refuseMissingSideData, resolveCosts } from "../costs/study-costs.js";
import { checkSignal, datedInput, firstRowWith, signalOf, withDatedInputs } from "../signals/dated-inputs.js";
import { Universe, refuseConstantAssets, windowStart } from "../universe.js";
import { type Benchmark, firstIndexRow, indexOf, resolveBenchmark } from "./benchmark.js";
import { warningsAbout } from "./warnings.js";
import { type Market, createMarket } from "./market.js";
import { type Target, type Weights, datedRows, earliestRow, isDated, targetsOf } from "./mix.js";
import { decides } from "./models.js";
import { hasDates, scheduleRebalances } from "./schedule.js";
import {
  type GivenSettings,
  type Settings,
  parseSettings,
  refuseIdleSettings,
  refuseUnknownKeys,
  settingsSchema,
} from "./settings.js";
import { type StudySize, refuseTooLarge } from "./size.js";
import { type Run, expandStrategies, givenWeights } from "./strategies.js";
import type { AnyStrategy } from "./strategy.js";
import { STUDY_KEYS, type AnyStudy } from "./study.js";

export interface Prepared {
  readonly market: Market;
  readonly universe: Universe;
  readonly registry: Registry;
  readonly runs: readonly Run[];
  /** By run, for those with weights: their trades, and what had to be said about them. */
  readonly given: readonly (
    { readonly targets: readonly Target[]; readonly findings: readonly Finding[] } | undefined
  )[];
  readonly plan: Plan;
  readonly benchmark: Benchmark;
  readonly costs: { readonly all: readonly CostModel[]; readonly named: readonly CostModel[] };
  readonly costByAsset?: Readonly<Record<string, number>>;
  readonly size: StudySize;
  readonly findings: readonly Finding[];
}

/** Refuses, before any fit, a study that cannot work. */
export function prepare(data: Returns, study: AnyStudy): Prepared {
  refuseUnknownKeys(study, [...Object.keys(settingsSchema.shape), ...STUDY_KEYS], "A study");
  const byAsset = typeof study.cost === "object" ? study.cost : undefined;
  const costByAsset = byAsset ? { ...byAsset, ...study.costByAsset } : study.costByAsset;
  const asked = parseSettings(settingsSchema, byAsset ? { ...study, cost: 0 } : study);
  refuseIdleSettings(asked);
  if (asked.horizon !== undefined) checkHorizon(asked.horizon);
  const strategies = listStrategies(study);
  const { riskFree } = createMarket(data, study.riskFree);
  const { benchmark, returns } = resolveBenchmark(study.benchmark, withDatedInputs(data, study), riskFree);
  const registry = registryOf(study, strategies);
  const findings = modelFindings(registry);
  const note = noteTo(findings);

  const runs = expandStrategies(strategies, { ...study, seed: asked.seed }, returns, registry);
  const settings = settle(asked, runs, returns, note);
  const { labels } = study;
  for (const { limits } of runs)
    checkLabelLimits(limits, labels, returns.assets, benchmark.kind === "mix" || benchmark.kind === "asset");
  checkSignal(
    returns,
    settings.skill,
    runs.map(({ models }) => models ?? {}),
    note,
  );
  const { implied, named } = resolveCosts({ ...settings, costByAsset, costModels: study.costModels }, registry);
  const costs = [...implied, ...named];
  checkCosts(costs, returns, settings, note);
  findings.push(...warningsAbout(study, settings, runs, named, benchmark));

  const schedule = scheduleOf(returns, settings, runs, benchmark, note);
  const size = {
    ...{ runs: runs.length, assets: returns.assets.length, rebalances: schedule.length },
    periods: returns.dates.length - schedule[0],
    varForecasts: settings.varForecasts,
    evaluated: Boolean(study.evaluation),
  };
  refuseTooLarge(size);
  const given = runs.map(({ description: { weights } }) => {
    const own: Finding[] = [];
    return weights && { targets: targetsOf(weights, returns, schedule, noteTo(own)), findings: own };
  });
  const targets = given.map((each) => each?.targets);
  refuseLongWaits(settings, Math.max(schedule[0], ...targets.map((each) => each?.[0].row ?? 0)), returns, runs);
  const plan = {
    settings,
    schedule,
    groups: groupRuns(runs, targets, settings, registry),
    costs: costs.filter((model) => settings.costAware || model.hold || model.cash),
    benchmark,
    ...(labels && { labels }),
  };
  const universe = new Universe(returns);
  if (plan.groups.length > 0) checkEstimators(plan, returns, universe);
  const market = { returns, riskFree };
  return {
    market,
    universe,
    registry,
    runs,
    given,
    plan,
    benchmark,
    costs: { all: costs, named },
    costByAsset,
    size,
    findings,
  };
}

function listStrategies({ strategies = [], weights }: AnyStudy): readonly AnyStrategy[] {
  const isList = Array.isArray(strategies) && strategies.every((strategy) => strategy && typeof strategy === "object");
  const all = isList ? [...(weights === undefined ? [] : [{ weights }]), ...strategies] : [];
  if (all.length > 0) return all;
  throw new InputError("The study needs a list of strategies, each with an estimator and an objective, or weights.");
}

function registryOf(study: AnyStudy, strategies: readonly AnyStrategy[]): Registry {
  const instances = [
    ...strategies.flatMap((strategy) => Object.values(strategy)),
    ...[study, ...strategies].flatMap(({ limits }) => (limits ? plainLimits(limits).parts : [])),
    ...[study.costModels].flat(),
  ].filter(isDefined);
  return createRegistry([...(study.plugins ?? []), ...instances.flatMap(pluginsOf), costModels]);
}

/** Fills in the window and the step where the strategies need none. */
function settle(asked: GivenSettings, runs: readonly Run[], { dates }: Returns, note: Note): Settings {
  const { window = 0, step, ...rest } = asked;
  const needs = (key: string): InputError =>
    new InputError(
      `The study needs a ${key}. With a window of 500 and a step of 21, it fits on 500 returns and rebalances every 21.`,
      { options: [key] },
    );
  if (window === 0 && runs.some(({ models }) => models)) throw needs("window");
  if (step !== undefined) return { window, step, ...rest };
  if (runs.some(({ models }) => decides(models))) throw needs("step");
  if (runs.every(({ models, description }) => !models && isDated(description.weights ?? {})))
    return { window, step: "never", ...rest };
  const usual = hasDates(dates) ? "monthly" : 1;
  note(`No step was given, so it is ${usual}. For buy and hold, give the step "never".`, {
    code: "default",
    level: "info",
    options: ["step"],
  });
  return { window, step: usual, ...rest };
}

/** All start together, once the window is full and every fixed mix and the benchmark can be held. */
function scheduleOf(
  returns: Returns,
  settings: Settings,
  runs: readonly Run[],
  benchmark: Benchmark,
  note: Note,
): number[] {
  const { dates } = returns;
  const weights = [...givenWeights(runs)];
  const dated = weights.filter(isDated);
  const allDated = runs.every(({ description }) => isDated(description.weights ?? {}));
  const index = indexOf(benchmark, returns);
  const earliest = (list: readonly Weights[]): number[] => list.map((each) => earliestRow(each, returns));
  const bounds = {
    "every asset of the mix has returns": Math.max(0, ...earliest(weights.filter((each) => !isDated(each)))),
    "there are forecasts or scores": firstRowWith(signalOf(returns)?.table, (value) => !Number.isNaN(value)),
    "the universe has members": firstRowWith(datedInput(returns, "universe"), (value) => value > 0),
    "the benchmark has returns": index
      ? firstIndexRow(index)
      : benchmark.kind === "mix"
        ? earliestRow(benchmark.weights, returns)
        : 0,
  };
  const late = Object.entries(bounds).find(([, row]) => row >= dates.length);
  if (late)
    throw new InputError(`Only from the data's last date on is it so that ${late[0]}, which leaves nothing to test.`, {
      code: "dates-not-covered",
    });
  const [usual] = scheduleRebalances(dates, settings, allDated ? Math.min(...earliest(dated)) : 0);
  const schedule = scheduleRebalances(dates, settings, Math.max(usual, ...Object.values(bounds)));
  const cause = Object.entries(bounds).find(([, row]) => row > usual && row === schedule[0]);
  if (cause) note(`The test starts on ${dates[schedule[0]]}, from when ${cause[0]}.`, { code: "window" });
  // Without a step of its own, the benchmark is rebalanced whenever the dated weights are.
  if (!(allDated && settings.step === "never")) return schedule;
  const rows = dated.flatMap((each) => [...datedRows(each, dates, schedule[0]).keys()]);
  return [...new Set([schedule[0], ...rows])].sort((a, b) => a - b);
}

function refuseLongWaits(
  { delay = 0, horizon, varForecasts }: Settings,
  row: number,
  { dates }: Returns,
  runs: readonly Run[],
): void {
  const left = dates.length - row;
  if (delay >= left)
    throw new InputError(`A delay of ${delay} leaves nothing to hold: ${left} periods follow the first decision.`, {
      options: ["delay"],
    });
  if (horizon !== undefined && runs.every(({ models }) => !models))
    throw new InputError("A horizon has no effect without an estimator. Add one, with a window.", {
      options: ["estimator", "window"],
    });
  if (varForecasts && horizon !== undefined && horizon > left)
    throw new InputError(
      `A horizon of ${horizon} leaves no VaR to test: ${left} periods follow the first window. Use a shorter one.`,
      { options: ["horizon"] },
    );
}

function checkEstimators({ settings, schedule, groups }: Plan, returns: Returns, universe: Universe): void {
  refuseConstantAssets(returns, universe);
  const sizeAt = (end: number): number => universe.frame(windowStart(settings, end), end).columns.length;
  const usable = sizeAt(schedule.find((end) => sizeAt(end) > 0) ?? schedule[0]);
  for (const { estimator } of groups.map(({ members }) => members[0].models)) {
    refuseMissingSideData(estimator, returns);
    const own = isDefined(estimator) ? estimator.origin.spec.options.horizon : undefined;
    if (typeof own === "number" && own !== (settings.horizon ?? own))
      throw new InputError(
        `The horizon is ${settings.horizon}, but ${identify(estimator)} was given horizon=${own}. Set one horizon, not both.`,
      );
    checkWindowSize(estimator, settings.window, usable);
  }
}
