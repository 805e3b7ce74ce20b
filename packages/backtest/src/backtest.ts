import { type Plugin, type Returns, findingsIn, said } from "@tailfolio/core-plugin";
import { ROLES } from "@tailfolio/core-plugin/engine";
import { blender } from "./accounting/blend.js";
import { assemble, openBooks } from "./assemble.js";
import { type Progress, runBlocks } from "./blocks/dispatch.js";
import { portablePlan } from "./blocks/plan.js";
import { blockRunner } from "./blocks/run-block.js";
import { costModels } from "./costs/models.js";
import { evaluator } from "./evaluation/evaluate.js";
import { describeProvenance, fingerprintOf } from "./provenance.js";
import type { StudyResult } from "./result/index.js";
import { prepare } from "./study/prepare.js";
import type { AnyStudy } from "./study/study.js";
import { crossValidator } from "./validation/cross-validate.js";
import { selector } from "./validation/select.js";

/**
 * Walks each strategy forward through `returns`, and compares it with a benchmark. A window that fails keeps its
 * holdings and is recorded as a fallback.
 * @param returns Decimal returns, oldest first. Wealth always compounds simple returns.
 * @throws InputError, before any fit, if the study cannot work.
 * @example
 * ```ts
 * import { backtest } from "@tailfolio/backtest";
 * import { simulatedMarket } from "@tailfolio/data";
 *
 * const returns = simulatedMarket({ assets: 3, periods: 500 });
 * const [stocks, bonds, index] = returns.assets;
 * const weights = { [stocks]: 0.6, [bonds]: 0.4 };
 * const { strategies } = await backtest(returns, { weights, step: "monthly", cost: 0.001, benchmark: index });
 * console.log(strategies[0].metrics.cagr, strategies[0].metrics.beta);
 * ```
 */
export async function backtest(returns: Returns, study: AnyStudy): Promise<StudyResult> {
  const prepared = prepare(returns, study);
  const { market, plan, registry, universe } = prepared;
  const evaluate = study.evaluation ? evaluator(returns.assets, study.evaluation, registry) : undefined;
  const additions = [selector(prepared), blender(prepared, study.blend)];
  const crossValidate = crossValidator(prepared);
  const books = openBooks(prepared);
  const provenance = describeProvenance(prepared, study);
  const portable = portablePlan(plan, registry);
  const work = {
    shipment: portable && { market, plan: portable },
    plugins: registry.plugins.filter(isNeededElsewhere),
    fingerprint: fingerprintOf(provenance, portable),
    runHere: blockRunner(market, plan, registry, universe),
  };
  let progress: Progress = { done: 0, total: 0, resumed: 0 };
  const tell = (next: Progress): void => {
    progress = next;
    study.onProgress?.({ ...next, total: next.total + (crossValidate?.fits ?? 0) });
  };
  const result = assemble(
    prepared,
    books,
    await runBlocks(plan, work, { ...study, onProgress: tell }),
    provenance,
    additions,
  );
  const evaluation = await evaluate?.(result, returns);
  const validated = await crossValidate?.run(study.signal, () => tell({ ...progress, done: progress.done + 1 }));
  return {
    ...result,
    ...said([...findingsIn(study), ...result.findings, ...(validated?.findings ?? [])]),
    ...(evaluation && { evaluation }),
    ...(validated && { crossValidation: validated.crossValidation }),
  };
}

/** A worker reads no file, and has the built-in cost models already. */
function isNeededElsewhere(plugin: Plugin): boolean {
  const onlyReads = plugin.readers !== undefined && ROLES.every((role) => role === "readers" || !plugin[role]?.length);
  return plugin !== costModels && !onlyReads;
}
