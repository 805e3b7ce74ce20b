import { LOWER_IS_BETTER, type StrategyResult } from "@tailfolio/backtest";
import { mean } from "@tailfolio/core-stats";
import { METRIC_COLUMNS } from "../tables/study.js";
import { type Section, picker, shadedCell, table } from "./markup.js";

/** A larger grid of options is better read from the comparison's table. */
const MOST_CELLS = 2500;

/** A mean hides a total loss, and would colour a ruined strategy as the best. */
const isMisleading = ({ finalWealth }: StrategyResult["metrics"], key: string): boolean =>
  finalWealth === 0 && ["annualReturn", "sharpe", "sortino"].includes(key);

/** Estimator by objective, for each metric. */
export function heatMapSection(all: readonly StrategyResult[]): Section | undefined {
  const strategies = all.filter(({ estimator, weights }) => estimator !== "none" && !weights);
  const estimators = [...new Set(strategies.map(({ estimator }) => estimator))];
  const objectives = [...new Set(strategies.map(({ objective }) => objective))];
  const cells = estimators.length * objectives.length;
  if (cells < 2 || cells > MOST_CELLS) return undefined;
  const groups = estimators.map((estimator) =>
    objectives.map((objective) =>
      strategies.filter((each) => each.estimator === estimator && each.objective === objective),
    ),
  );
  const metrics = METRIC_COLUMNS.toSorted(([, a], [, b]) => Number(b === "sharpe") - Number(a === "sharpe"));
  const panels = metrics.map(([title, key, show]) => {
    const values = groups.map((row) =>
      row.map((group) =>
        mean(group.flatMap(({ metrics }) => (isMisleading(metrics, key) ? [] : (metrics[key] ?? [])))),
      ),
    );
    const known = values.flat().filter(Number.isFinite);
    const [low, high] = [Math.min(...known), Math.max(...known)];
    const sign = LOWER_IS_BETTER.includes(key) ? -1 : 1;
    const rows = groups.map((row, i) => [
      estimators[i],
      ...row.map((group, j) => {
        if (group.length === 0) return "";
        const hint = group.length === 1 ? group[0].name : `The mean of ${group.length} runs`;
        return shadedCell(show(values[i][j]), (sign * (2 * values[i][j] - low - high)) / (high - low), hint);
      }),
    ]);
    return [title, table({ header: ["estimator", ...objectives], rows })] as const;
  });
  return {
    title: "Heat map",
    lead: "Estimators by objectives, from the worst in orange to the best in blue. Runs that share a cell are averaged.",
    content: picker("Metric", panels),
  };
}
