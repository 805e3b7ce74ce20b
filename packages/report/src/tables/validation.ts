import type { CrossValidation, StrategyResult } from "@tailfolio/backtest";
import { mean, sampleQuantile } from "@tailfolio/core-stats";
import { fixed, percent } from "./figures.js";
import type { Table } from "./table.js";

export function selectionTable(strategies: readonly StrategyResult[]): Table | undefined {
  const selection = strategies.find(({ rebalances }) => rebalances.some(({ followed }) => followed !== undefined));
  if (!selection) return undefined;
  const uses = new Map<string, { count: number; last: string }>();
  for (const { followed = "all, in equal parts", date } of selection.rebalances)
    uses.set(followed, { count: (uses.get(followed)?.count ?? 0) + 1, last: date });
  return {
    title: `What "${selection.name}" followed`,
    header: ["strategy", "rebalances", "last on"],
    rows: [...uses]
      .sort(([, a], [, b]) => b.count - a.count)
      .map(([name, { count, last }]) => [name, String(count), last]),
  };
}

export function crossValidationTable({ folds, testFolds, splits, strategies }: CrossValidation): Table {
  const rows = strategies.map(({ name, paths }) => {
    const values = (key: string): Float64Array => Float64Array.from(paths.flatMap((path) => path[key] ?? []));
    const ratios = values("sharpe");
    return [
      name,
      ...[0, 0.5, 1].map((share) => fixed(ratios.length > 0 ? sampleQuantile(ratios, share) : null)),
      ...["cagr", "volatility", "maxDrawdown"].map((key) => percent(mean(values(key)), 1)),
    ];
  });
  return {
    title: `Purged cross-validation: ${strategies[0]?.paths.length ?? 0} paths from ${splits} splits, each testing ${testFolds} of ${folds.length} folds`,
    header: ["", "lowest Sharpe", "median", "highest", "mean CAGR", "mean volatility", "mean drawdown"],
    rows,
  };
}
