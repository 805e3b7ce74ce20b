import type { Comparison, StrategyComparison, StrategyResult, StudyResult } from "@tailfolio/backtest";
import { evaluationTables } from "../tables/evaluation.js";
import { describeSearch, describeStudy, metricsTable, relativeTable, skillTable } from "../tables/study.js";
import { attributionSection, signalSection } from "./attribution.js";
import { calendarSection } from "./calendar.js";
import { correlationsSection } from "./correlations.js";
import { heatMapSection } from "./heat-map.js";
import { histogramSection } from "./histogram.js";
import { type Markup, type Page, type Section, folded, list, markup, paragraph, table } from "./markup.js";
import { notesSection, provenanceSection } from "./record.js";
import { rollingSection } from "./rolling.js";
import {
  MOST_COLOURS,
  bestBySharpe,
  repeatsSection,
  valueAtRiskSection,
  wealthSection,
  weightsSection,
} from "./study-charts.js";
import { crossValidationSection, selectionSection } from "./validation.js";
import { worstPeriodsSection } from "./worst-periods.js";

/** Each strategy drawn adds its whole history to the page, so that a large grid would make one that no browser opens. */
const MOST_DRAWN = 50;

export function studyPage(result: StudyResult): Page {
  const { benchmark, comparison, evaluation, crossValidation } = result;
  const shown = firstRuns(result.strategies);
  const drawn = bestBySharpe(shown, MOST_DRAWN);
  const few = bestBySharpe(shown, MOST_COLOURS);
  const count = (test: (rebalance: StrategyResult["rebalances"][number]) => unknown): number =>
    result.strategies.reduce((total, { rebalances }) => total + rebalances.filter(test).length, 0);
  const [fallbacks, breaches] = [count(({ status }) => status === "fallback"), count((each) => each.breaches)];
  const warning = (text: string): Markup =>
    markup`<p class="callout warning">${text} See the <a href="#notes">notes</a>.</p>`;
  const seeds = shown.length < result.strategies.length ? " A repeated strategy is shown by its first seed." : "";
  const isChosen = result.provenance.study.benchmark !== undefined;
  const relative = relativeTable(shown, benchmark);
  return {
    title: `Backtest of ${shown.length === 1 ? (shown[0].repeatOf ?? shown[0].name) : `${shown.length} strategies`}`,
    summary: [
      paragraph(describeStudy(result)),
      comparison && markup`<p class="callout">${comparison.verdict}</p>`,
      fallbacks > 0 && warning(`A model failed at ${fallbacks} of the rebalances, and the holdings were kept.`),
      breaches > 0 && warning(`At ${breaches} of the rebalances, the turnover limit left another limit broken.`),
      drawn.length < shown.length &&
        paragraph(
          `The charts show the ${MOST_DRAWN} strategies with the highest Sharpe ratios. The CSV files have all.`,
        ),
    ],
    sections: [
      {
        title: "Comparison",
        lead: `Select a heading to sort.${seeds}`,
        content: [
          table(metricsTable([...shown, benchmark]), benchmark.name),
          relative &&
            (isChosen ? table(relative) : folded(relative.title ?? "", table({ ...relative, title: undefined }))),
        ],
      },
      wealthSection(drawn, benchmark),
      comparison && comparison.strategies.length > 0 && skillSection(comparison, benchmark.name),
      signalSection(result.signal),
      attributionSection(few, benchmark.name),
      selectionSection(result.strategies),
      crossValidation && crossValidationSection(crossValidation),
      heatMapSection(result.strategies),
      calendarSection(drawn, benchmark),
      rollingSection(few, result),
      weightsSection(drawn, result),
      valueAtRiskSection(drawn),
      worstPeriodsSection(drawn, benchmark),
      histogramSection(drawn, benchmark),
      correlationsSection(result.correlations, [...few, benchmark]),
      repeatsSection(result, drawn),
      evaluation && {
        title: "Holding periods",
        content: evaluationTables(evaluation, benchmark.name).map(({ title = "", ...rest }, k) =>
          k === 0 ? table({ title, ...rest }) : folded(title, table(rest)),
        ),
      },
      notesSection(result, drawn),
      provenanceSection(result),
    ],
  };
}

/** Each strategy once: one that ran under several seeds has its other runs in a section of their own. */
function firstRuns(strategies: readonly StrategyResult[]): StrategyResult[] {
  const seen = new Set<string>();
  return strategies.filter(({ repeatOf }) => repeatOf === undefined || (!seen.has(repeatOf) && seen.add(repeatOf)));
}

function skillSection(comparison: Comparison, benchmark: string): Section {
  const { header, rows } = skillTable(comparison, benchmark);
  const ends = comparison.strategies.flatMap(({ difference }) => (difference ? [difference.low, difference.high] : []));
  const [low, high] = [Math.min(0, ...ends), Math.max(0, ...ends)];
  const position = (value: number): number => 4 + (92 * (value - low)) / (high - low || 1);
  return {
    title: "Skill or luck",
    lead: `Sharpe ratios with 95% bootstrap intervals. The bars show the difference from ${benchmark}, and the upright line is zero. Only the p-value and the deflated ratio allow for the number of strategies tried.`,
    content: [
      table({
        header: ["strategy", ...header.slice(1, 3), "", ...header.slice(3)],
        rows: rows.map((cells, k) => [
          ...cells.slice(0, 3),
          intervalCell(comparison.strategies[k], position),
          ...cells.slice(3),
        ]),
      }),
      list(describeSearch(comparison)),
    ],
  };
}

function intervalCell({ difference, pValue }: StrategyComparison, position: (value: number) => number): Markup {
  if (!difference) return markup`<td></td>`;
  const { estimate, low, high } = difference;
  const left = (value: number): string => `left:${position(value).toFixed(1)}%`;
  const width = (position(high) - position(low)).toFixed(1);
  const isBetter = low > 0 && pValue !== null && pValue <= 0.05;
  return markup`<td class="interval${isBetter ? " better" : high < 0 && " worse"}">${[
    markup`<i class="zero" style="${left(0)}"></i>`,
    markup`<i class="range" style="${left(low)};width:${width}%"></i>`,
    markup`<i class="estimate" style="${left(estimate)}"></i>`,
  ]}</td>`;
}
