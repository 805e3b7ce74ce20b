import type { Evaluation, Figure, StrategyEvaluation } from "@tailfolio/backtest";
import { fixed, pValue, percent } from "./figures.js";
import type { Table } from "./table.js";

type Show = (value: number | null | undefined) => string;

const FIGURES: Readonly<Record<Figure, readonly [title: string, show: Show]>> = {
  annualReturn: ["Mean return", percent],
  volatility: ["Risk", percent],
  sharpe: ["Sharpe ratio", fixed],
  rewardToSemivariability: ["Reward to semivariability", fixed],
};
/** More holding periods than this are left to the JSON. */
const MAX_PERIODS = 80;

export function evaluationTables(evaluation: Evaluation, benchmark: string): Table[] {
  const { strategies, correlations, rankSum } = evaluation;
  const numbers = strategies.map((_, k) => `(${k + 1})`);
  const square = (title: string, rows: readonly (readonly number[])[], show: Show): Table => ({
    title,
    header: ["", ...numbers],
    rows: rows.map((row, k) => [numbers[k], ...row.map((value) => show(value))]),
  });
  const figures = Object.keys(FIGURES) as Figure[];
  return [
    overview(evaluation),
    ...figures.map((figure) => byPeriod(evaluation, figure, numbers)),
    ...figures.map((figure) => square(`${FIGURES[figure][0]}: Wilcoxon rank-sum p-values`, rankSum[figure], pValue)),
    square("Correlations of returns", correlations, fixed),
    worstCase(evaluation, numbers, benchmark),
  ];
}

function overview({ strategies, threshold }: Evaluation): Table {
  const header = [
    "",
    "holdings",
    `above ${percent(threshold, 0)}`,
    ...Object.keys(strategies[0].holdings.byGroup),
    "skewness",
    "kurtosis",
  ];
  const rows = strategies.map(({ name, holdings, moments }, k) => [
    `(${k + 1}) ${name}`,
    ...[
      holdings.all,
      holdings.aboveThreshold,
      ...Object.values(holdings.byGroup),
      moments.skewness,
      moments.kurtosis,
    ].map((value) => fixed(value)),
  ]);
  return { title: "Assets held on average, and the shape of returns", header, rows };
}

function byPeriod({ periods, strategies }: Evaluation, figure: Figure, numbers: readonly string[]): Table {
  const [title, show] = FIGURES[figure];
  const line = (label: string, pick: (strategy: StrategyEvaluation) => number | null | undefined): string[] => [
    label,
    ...strategies.map((strategy) => show(pick(strategy))),
  ];
  const rows =
    periods.length > MAX_PERIODS
      ? []
      : periods.map(({ first }, k) => line(first, (strategy) => strategy.periods[k][figure]));
  rows.push(
    line("mean", ({ spread }) => spread[figure]?.mean),
    line("deviation", ({ spread }) => spread[figure]?.standardDeviation),
  );
  return { title: `${title} by holding period, annualised without compounding`, header: ["from", ...numbers], rows };
}

function worstCase(
  { periods, strategies, worstPeriods }: Evaluation,
  numbers: readonly string[],
  benchmark: string,
): Table {
  const rows = worstPeriods.periods
    .slice(0, MAX_PERIODS / 5)
    .map((k) => [periods[k].first, ...strategies.map((strategy) => percent(strategy.periods[k].annualReturn))]);
  rows.push(
    ["mean return", ...strategies.map((strategy) => percent(strategy.worstCase.annualReturn))],
    ["mean semideviation", ...strategies.map((strategy) => percent(strategy.worstCase.semideviation))],
  );
  const judge = worstPeriods.rankedBy === "hindsight" ? "the portfolio chosen with hindsight" : benchmark;
  return {
    title: `The fifth of holding periods in which ${judge} did worst, annualised without compounding`,
    header: ["from", ...numbers],
    rows,
  };
}
