import type { Performance, StudyResult } from "@tailfolio/backtest";
import { dot } from "@tailfolio/core-linalg";
import { mean, standardDeviation } from "@tailfolio/core-stats";
import type { LinesSpec } from "../page/specs.js";
import { type Section, chart, picker } from "./markup.js";
import { rounded, spreadIndices, timeAxis } from "./packing.js";

const MOST_POINTS = 400;
const FEWEST_ROWS = 12;

export interface RollingFigures {
  readonly sharpe: number;
  readonly volatility: number;
  readonly beta: number;
}

/** Annualised, over the `window` periods before each of `ends`, as the metrics define them. NaN where there is none. */
export function rollingFigures(
  { returns }: Performance,
  { benchmark, riskFree, periodsPerYear }: StudyResult,
  window: number,
  ends: readonly number[],
): RollingFigures[] {
  const excess = (series: readonly number[]): Float64Array =>
    Float64Array.from(series, (value, t) => value - riskFree[t]);
  const [plain, own, other] = [Float64Array.from(returns), excess(returns), excess(benchmark.returns)];
  const root = Math.sqrt(periodsPerYear);
  return ends.map((end) => {
    const [x, y] = [other, own].map((series) => series.subarray(end - window, end));
    const [xMean, yMean] = [mean(x), mean(y)];
    return {
      sharpe: (yMean / standardDeviation(y)) * root,
      volatility: standardDeviation(plain.subarray(end - window, end)) * root,
      beta: (dot(x, y) - window * xMean * yMean) / (dot(x, x) - window * xMean * xMean),
    };
  });
}

/** A year of periods, or three of monthly data, or a third of a short history. */
export function rollingSection(strategies: readonly Performance[], result: StudyResult): Section | undefined {
  const { benchmark, periodsPerYear } = result;
  const window = Math.min(Math.max(Math.round(periodsPerYear), 36), Math.floor(benchmark.dates.length / 3));
  if (window < FEWEST_ROWS) return undefined;
  const ends = spreadIndices(benchmark.dates.length - window + 1, MOST_POINTS).map((k) => k + window);
  const time = timeAxis(
    ends.map((end) => benchmark.dates[end - 1]),
    ends,
  );
  const all = [...strategies, benchmark].map((each) => ({
    name: each.name,
    figures: rollingFigures(each, result, window, ends),
  }));
  const titles = { sharpe: "Sharpe ratio", volatility: "Volatility", beta: `Beta to ${benchmark.name}` };
  const panels = (Object.keys(titles) as (keyof RollingFigures)[]).map((key) => {
    const lines = all.map(({ name, figures }) => ({
      name,
      values: figures.map((each) => (Number.isFinite(each[key]) ? rounded(each[key], 3) : null)),
    }));
    const [label, percent] = [titles[key], key === "volatility"];
    const spec: LinesSpec = {
      kind: "lines",
      time,
      label,
      percent,
      lines: lines.slice(0, -1),
      benchmark: lines[lines.length - 1],
    };
    return [label, chart(`Rolling ${label}`, spec)] as const;
  });
  return {
    title: "Rolling figures",
    lead: `Each point is of the ${window} periods up to its date, annualised.`,
    content: picker("Figure", panels),
  };
}
