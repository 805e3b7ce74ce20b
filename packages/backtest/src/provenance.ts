import type { Plugin } from "@tailfolio/core-plugin";
import { version } from "../package.json";
import { digest } from "./digest.js";
import type { Provenance } from "./result.js";
import type { Market } from "./study/market.js";
import type { Settings } from "./study/settings.js";
import type { Run } from "./study/strategies.js";
import type { Study } from "./study/study.js";

export function describeProvenance(
  market: Market,
  study: Study,
  settings: Settings,
  runs: readonly Run[],
  plugins: readonly Plugin[],
): Provenance {
  const { assets, dates, kind, periodsPerYear, values } = market.returns;
  // NaN has many bit patterns, and which one arithmetic gives depends on the processor.
  const canonical = values.data.includes(NaN)
    ? values.data.map((value) => (Number.isNaN(value) ? Infinity : value))
    : values.data;
  const hash = digest(JSON.stringify([assets, dates, kind, periodsPerYear]), canonical, market.riskFree);
  const riskFree = typeof study.riskFree === "object" ? "series" : (study.riskFree ?? 0);
  return {
    study: { ...settings, riskFree, strategies: runs.map((run) => run.description) },
    versions: {
      backtest: version,
      ...Object.fromEntries(plugins.map((plugin) => [plugin.name, plugin.version ?? "unknown"])),
    },
    data: { hash, first: dates[0], last: dates[dates.length - 1], kind },
  };
}
