import type { Returns } from "@tailfolio/core-plugin";
import { version } from "../package.json";
import type { PortablePlan } from "./blocks/plan.js";
import { digest } from "./digest.js";
import type { Provenance } from "./result/index.js";
import { runtime } from "./runtime.js";
import type { Benchmark } from "./study/benchmark.js";
import { modelName } from "./study/models.js";
import type { Prepared } from "./study/prepare.js";
import type { AnyStudy } from "./study/study.js";

export function describeProvenance(prepared: Prepared, study: AnyStudy): Provenance {
  const { market, plan, runs, registry, costs, costByAsset } = prepared;
  const { assets, dates, kind, periodsPerYear, side = {} } = market.returns;
  const names = Object.keys(side).sort();
  const hash = digest(
    JSON.stringify([assets, dates, kind, periodsPerYear]),
    canonical(market.returns),
    market.riskFree,
    ...names.flatMap((name) => [JSON.stringify([name, side[name].assets, side[name].kind]), canonical(side[name])]),
    ...(plan.labels ? [JSON.stringify(plan.labels)] : []),
  );
  const benchmark = describeBenchmark(prepared.benchmark);
  return {
    study: {
      ...plan.settings,
      riskFree: typeof study.riskFree === "object" ? "series" : (study.riskFree ?? 0),
      ...(costByAsset && { costByAsset }),
      ...(costs.named.length > 0 && { costModels: costs.named.map((model) => modelName(model, registry)) }),
      ...(benchmark && { benchmark }),
      strategies: runs.map((run) => run.description),
    },
    versions: {
      backtest: version,
      ...Object.fromEntries(registry.plugins.map((plugin) => [plugin.name, plugin.version ?? "unknown"])),
    },
    runtime: runtime(),
    data: { hash, first: dates[0], last: dates[dates.length - 1], kind, ...(names.length > 0 && { side: names }) },
  };
}

/** Each checkpoint records its own runtime, so that one from before runtimes were recorded is still found. */
export function fingerprintOf(provenance: Provenance, plan: PortablePlan | undefined): string {
  return digest(JSON.stringify([{ ...provenance, runtime: undefined }, plan?.groups]));
}

/** NaN has many bit patterns, and which one arithmetic gives depends on the processor. */
function canonical({ values: { data } }: Returns): Float64Array {
  return data.includes(NaN) ? data.map((value) => (Number.isNaN(value) ? Infinity : value)) : data;
}

function describeBenchmark(benchmark: Benchmark): Provenance["study"]["benchmark"] {
  if (benchmark.kind === "mix") return { weights: benchmark.weights };
  if (benchmark.kind === "index") return { series: benchmark.name };
  return benchmark.kind === "asset" ? benchmark.name : undefined;
}
