import type { Comparison, Interval, StrategyResult, StudyResult } from "@tailfolio/backtest";
import { evaluationTables } from "../tables/evaluation.js";
import { describeSearch, describeStudy, metricsTable, skillTable } from "../tables/study.js";
import { heatMapSection } from "./heat-map.js";
import { type Markup, type Page, type Section, folded, list, markup, paragraph, table } from "./markup.js";
import { notesSection, provenanceSection } from "./record.js";
import { repeatsSection, valueAtRiskSection, wealthSection, weightsSection } from "./study-charts.js";
import { worstPeriodsSection } from "./worst-periods.js";

export function studyPage(result: StudyResult): Page {
  const { benchmark, comparison, evaluation } = result;
  const shown = firstRuns(result.strategies);
  const fallbacks = result.strategies.flatMap(({ rebalances }) =>
    rebalances.filter(({ status }) => status === "fallback"),
  );
  const seeds = shown.length < result.strategies.length ? " A repeated strategy is shown by its first seed." : "";
  return {
    title: `Backtest of ${shown.length === 1 ? (shown[0].repeatOf ?? shown[0].name) : `${shown.length} strategies`}`,
    summary: [
      paragraph(describeStudy(result)),
      comparison && markup`<p class="callout">${comparison.verdict}</p>`,
      fallbacks.length > 0 &&
        markup`<p class="callout warning">A model failed at ${fallbacks.length} of the rebalances, and the holdings were kept. See the <a href="#notes">notes</a>.</p>`,
    ],
    sections: [
      {
        title: "Comparison",
        lead: `After costs; return, volatility and the ratios are annualised. Select a heading to sort.${seeds}`,
        content: table(metricsTable([...shown, benchmark]), benchmark.name),
      },
      wealthSection(shown, benchmark),
      comparison && comparison.strategies.length > 0 && skillSection(comparison),
      heatMapSection(result.strategies),
      weightsSection([...shown, benchmark], result.assets),
      valueAtRiskSection(shown),
      worstPeriodsSection(shown, benchmark),
      repeatsSection(result),
      evaluation && {
        title: "Holding periods",
        content: evaluationTables(evaluation).map(({ title = "", ...rest }, k) =>
          k === 0 ? table({ title, ...rest }) : folded(title, table(rest)),
        ),
      },
      notesSection(result),
      provenanceSection(result),
    ],
  };
}

/** Each strategy once: one that ran under several seeds has its other runs in a section of their own. */
function firstRuns(strategies: readonly StrategyResult[]): StrategyResult[] {
  const seen = new Set<string>();
  return strategies.filter(({ repeatOf }) => repeatOf === undefined || (!seen.has(repeatOf) && seen.add(repeatOf)));
}

function skillSection(comparison: Comparison): Section {
  const { header, rows } = skillTable(comparison);
  const differences = comparison.strategies.map(({ difference }) => difference);
  const ends = differences.flatMap((interval) => (interval ? [interval.low, interval.high] : []));
  const [low, high] = [Math.min(0, ...ends), Math.max(0, ...ends)];
  const position = (value: number): number => 4 + (92 * (value - low)) / (high - low || 1);
  return {
    title: "Skill or luck",
    lead: "Sharpe ratios with 95% bootstrap intervals. The bars show the difference from 1/N, and the upright line is zero. Only the p-value and the deflated ratio allow for the number of strategies tried.",
    content: [
      table({
        header: ["strategy", ...header.slice(1, 3), "", ...header.slice(3)],
        rows: rows.map((cells, k) => [...cells.slice(0, 3), intervalCell(differences[k], position), ...cells.slice(3)]),
      }),
      list(describeSearch(comparison)),
    ],
  };
}

function intervalCell(interval: Interval | null, position: (value: number) => number): Markup {
  if (!interval) return markup`<td></td>`;
  const { estimate, low, high } = interval;
  const left = (value: number): string => `left:${position(value).toFixed(1)}%`;
  const width = (position(high) - position(low)).toFixed(1);
  return markup`<td class="interval${low > 0 ? " better" : high < 0 && " worse"}">${[
    markup`<i class="zero" style="${left(0)}"></i>`,
    markup`<i class="range" style="${left(low)};width:${width}%"></i>`,
    markup`<i class="estimate" style="${left(estimate)}"></i>`,
  ]}</td>`;
}
