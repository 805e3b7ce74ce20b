import type { Performance, StrategyResult, StudyResult } from "@tailfolio/backtest";
import type { BandsSpec, Series, WeightsSpec } from "../page/specs.js";
import { percent } from "../tables/figures.js";
import { confidenceLevel } from "../tables/portfolio.js";
import { describeLeftOut, isIndex, repeatsTable, strategyCoverageTable } from "../tables/study.js";
import { type Content, type Section, chart, folded, list, paragraph, picker, table } from "./markup.js";
import { inReturnUnits, rounded, spreadIndices, timeAxis } from "./packing.js";
import { wealthPath } from "./wealth-path.js";

/** As many as the palette has. */
export const MOST_COLOURS = 10;
/** Among more strategies than colours, this many start highlighted. */
const HIGHLIGHTED = 5;
/** Beyond this many, rebalances and the points of a hair are sampled: a screen could not show more. */
const MOST_POINTS = 400;

/** At most `most` strategies, in their own order. One that lost everything comes last, whatever its ratio. */
export function bestBySharpe<Each extends Performance>(strategies: readonly Each[], most: number): Each[] {
  const score = ({ metrics }: Performance): number =>
    (metrics.finalWealth === 0 ? null : metrics.sharpe) ?? -Number.MAX_VALUE;
  const best = new Set(strategies.toSorted((a, b) => score(b) - score(a)).slice(0, most));
  return strategies.filter((each) => best.has(each));
}

export function wealthSection(strategies: readonly StrategyResult[], benchmark: Performance): Section {
  const isCrowded = strategies.length > MOST_COLOURS;
  const best = bestBySharpe(strategies, isCrowded ? HIGHLIGHTED : MOST_COLOURS);
  const series = (each: Performance): Series => ({
    name: each.name,
    values: wealthPath(each).values.map((value) => rounded(value)),
  });
  return {
    title: "Wealth",
    lead: `${isCrowded ? `The ${HIGHLIGHTED} highest Sharpe ratios are in colour. ` : ""}Select a name to colour or fade its line.`,
    content: chart("Wealth and drawdown", {
      kind: "wealth",
      time: timeAxis(wealthPath(benchmark).dates),
      strategies: strategies.map((each) => ({ ...series(each), highlighted: best.includes(each) })),
      benchmark: series(benchmark),
    }),
  };
}

export function weightsSection(strategies: readonly Performance[], result: StudyResult): Section {
  const { length } = strategies[0].rebalances;
  const sampled = length > MOST_POINTS ? ` Of the ${length} rebalances, ${MOST_POINTS} are drawn.` : "";
  const leftOut = describeLeftOut(result);
  const panels = (isIndex(result) ? strategies : [...strategies, result.benchmark]).map(
    (each) =>
      [each.name, [chart(`Weights of ${each.name}`, weightsSpec(each, result.assets)), breachList(each)]] as const,
  );
  return {
    title: "Weights",
    lead: `The assets that each strategy held most. All weights are in weights.csv.${sampled}`,
    content: [picker("Strategy", panels), leftOut && paragraph(leftOut)],
  };
}

function breachList({ rebalances }: Performance): Content {
  const items = rebalances.flatMap(({ date, breaches }) => (breaches ? `${date}: ${breaches.join("; ")}` : []));
  return (
    items.length > 0 &&
    folded(
      `Rebalances at which the turnover limit left another limit broken (${items.length})`,
      list(items.slice(0, MOST_POINTS)),
    )
  );
}

function weightsSpec({ rebalances: all, dates }: Performance, assets: readonly string[]): WeightsSpec {
  const rebalances = spreadIndices(all.length, MOST_POINTS).map((k) => ({ ...all[k] }));
  const held = assets
    .map((name) => {
      const values = rebalances.map(({ weights }) => weights[name] ?? 0);
      return { name, values, size: values.reduce((total, weight) => total + Math.abs(weight), 0) };
    })
    .sort((a, b) => b.size - a.size);
  const rest = held.slice(MOST_COLOURS);
  const others = (side: (zero: number, weight: number) => number): number[] =>
    rebalances.map((_, t) => rest.reduce((total, { values }) => total + side(0, values[t]), 0));
  const layers = [
    ...held.slice(0, MOST_COLOURS).map(({ name, values }) => ({ name, values })),
    { name: "other assets", values: others(Math.max), role: "others" as const },
    { name: "other assets, short", values: others(Math.min), role: "others" as const },
    { name: "cash", values: rebalances.map(({ cash }) => cash), role: "cash" as const },
  ];
  return {
    kind: "weights",
    time: timeAxis(
      [...rebalances.map(({ date }) => date), dates[dates.length - 1]],
      [...rebalances.map(({ period }) => period + 1), dates.length + 1],
    ),
    layers: layers
      .map((layer) => ({ ...layer, values: layer.values.map((weight) => Math.round(1000 * weight)) }))
      .filter(({ values }) => values.some((value) => value !== 0)),
  };
}

export function valueAtRiskSection(strategies: readonly StrategyResult[]): Section | undefined {
  const panels = strategies.flatMap(({ name, dates, risk }) => {
    if (!risk?.valueAtRisk.some((value) => value !== null)) return [];
    const { alpha, valueAtRisk, expectedShortfall, realised } = risk;
    const forecast = dates.flatMap((_, t) => (valueAtRisk[t] === null || realised[t] === null ? [] : [t]));
    const failures = forecast.filter((t) => Number(realised[t]) < -Number(valueAtRisk[t]));
    const spec: BandsSpec = {
      kind: "bands",
      time: timeAxis(dates),
      returns: inReturnUnits(realised),
      lines: [
        { name: `${confidenceLevel(alpha)} VaR`, values: inReturnUnits(valueAtRisk) },
        { name: "expected shortfall", values: inReturnUnits(expectedShortfall) },
      ],
      failures,
    };
    const tally = `VaR failed in ${failures.length} of ${forecast.length} periods (${percent(failures.length / forecast.length)}), where ${Math.round(alpha * forecast.length)} were expected.`;
    return [[name, [chart(`VaR and returns of ${name}`, spec), paragraph(tally)]] as const];
  });
  if (panels.length === 0) return undefined;
  const coverage = strategyCoverageTable(strategies);
  const horizon = strategies.find(({ risk }) => risk?.coverage)?.risk?.coverage?.horizon;
  return {
    title: "Value at risk",
    lead: `Each period's forecast for the portfolio held, drawn as a loss, beside the return ${horizon ? `of the ${horizon} periods ` : ""}that followed, before costs.`,
    content: [
      picker("Strategy", panels),
      coverage && table({ ...coverage, header: coverage.header.with(0, "strategy") }),
    ],
  };
}

export function repeatsSection(
  { repeats, strategies, benchmark }: StudyResult,
  drawn: readonly StrategyResult[],
): Section | undefined {
  if (repeats.length === 0) return undefined;
  const { dates } = wealthPath(benchmark);
  const points = spreadIndices(dates.length, MOST_POINTS);
  const time = timeAxis(
    points.map((t) => dates[t]),
    points,
  );
  const hair = (run: Performance): Series => {
    const { values } = wealthPath(run);
    return { name: run.name, values: points.map((t) => rounded(values[t], 4)) };
  };
  const panels = drawn
    .flatMap(({ repeatOf }) => repeatOf ?? [])
    .map((name) => {
      const runs = strategies.filter(({ repeatOf }) => repeatOf === name).map(hair);
      return [name, chart(`Runs of ${name}`, { kind: "hairs", time, runs, benchmark: hair(benchmark) })] as const;
    });
  return {
    title: "Repeats",
    lead: "The same strategy under other seeds. The spread between the hairs is owed to chance alone.",
    content: [picker("Strategy", panels), table(repeatsTable(repeats))],
  };
}
