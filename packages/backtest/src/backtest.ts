import {
  InputError,
  type Returns,
  checkWindowSize,
  createRegistry,
  isDefined,
  pluginsOf,
} from "@tailfolio/core-plugin";
import { assemble } from "./assemble.js";
import { runBlocks } from "./blocks/dispatch.js";
import { groupRuns, portablePlan } from "./blocks/plan.js";
import { blockRunner } from "./blocks/run-block.js";
import { digest } from "./digest.js";
import { evaluator } from "./evaluation/evaluate.js";
import { describeProvenance } from "./provenance.js";
import type { StudyResult } from "./result.js";
import { createMarket } from "./study/market.js";
import { scheduleRebalances } from "./study/schedule.js";
import { parseSettings, refuseUnknownKeys, settingsSchema } from "./study/settings.js";
import { expandStrategies } from "./study/strategies.js";
import type { Study } from "./study/study.js";
import { Universe, refuseConstantAssets, windowStart } from "./universe.js";

const OTHER_KEYS = [
  "strategies",
  "plugins",
  "riskFree",
  "limits",
  "seeds",
  "evaluation",
  "executor",
  "checkpoints",
  "onProgress",
  "signal",
];

/**
 * Walks each strategy forward through `returns`. A study that cannot work is refused before any fit; a window
 * that fails keeps its holdings and is recorded as a fallback.
 */
export async function backtest(returns: Returns, study: Study): Promise<StudyResult> {
  refuseUnknownKeys(study, [...Object.keys(settingsSchema.shape), ...OTHER_KEYS], "A study");
  const settings = parseSettings(settingsSchema, study);
  if (
    !Array.isArray(study.strategies) ||
    !study.strategies.some(Boolean) ||
    !study.strategies.every((strategy) => strategy && typeof strategy === "object")
  ) {
    throw new InputError("The study needs a list of strategies, each with an estimator and an objective.");
  }
  const market = createMarket(returns, study.riskFree);
  const instances = study.strategies.flatMap((strategy) => Object.values(strategy)).filter(isDefined);
  const registry = createRegistry([...(study.plugins ?? []), ...instances.flatMap(pluginsOf)]);
  const runs = expandStrategies(study, settings.seed, returns.assets, registry);
  const plan = { settings, schedule: scheduleRebalances(returns.dates, settings), groups: groupRuns(runs, settings) };
  const evaluate = study.evaluation ? evaluator(returns.assets, study.evaluation, registry) : undefined;

  const universe = new Universe(returns);
  refuseConstantAssets(returns, universe);
  const sizes = plan.schedule.map((end) => universe.columns(windowStart(settings, end), end).length);
  const usable = sizes.find((size) => size > 0) ?? 0;
  for (const { members } of plan.groups) checkWindowSize(members[0].models.estimator, settings.window, usable);

  const provenance = describeProvenance(market, study, settings, runs, registry.plugins);
  const portable = portablePlan(plan);
  const work = {
    shipment: portable && { market, plan: portable },
    plugins: registry.plugins,
    fingerprint: digest(JSON.stringify([provenance, portable?.groups])),
    runHere: blockRunner(market, plan, registry),
  };
  const blocks = await runBlocks(plan, work, study);
  const result = assemble({ market, plan, runs, blocks, universe, registry, provenance });
  return evaluate ? { ...result, evaluation: await evaluate(result, returns) } : result;
}
