// The sections of a risk desk's routine, and the page of `test-var`.
import type { Coverage } from "@tailfolio/backtest";
import type { DeskRecord } from "@tailfolio/core-plugin/engine";
import type { RiskResult, TestVarResult } from "../results.js";
import { deskRecordTable, describeDeskRecord } from "../tables/desk-record.js";
import * as desk from "../tables/desk.js";
import { notesSection } from "./findings.js";
import { type Content, type Page, type Section, chart, markup, paragraph, table } from "./markup.js";
import { inReturnUnits, timeAxis } from "./packing.js";

const MOST_ROWS = 20;

/** What a committee reads first, after the loss: the change, the breaches and the largest sources. */
export function deskSummary(result: RiskResult): Content {
  const { title, change, compliance, breakdown } = result;
  const limits = desk.describeCompliance(result, compliance);
  const sources = (title ?? change ?? compliance ?? breakdown) && desk.describeSources(result);
  return [
    change && paragraph(desk.describeChange(result) as string),
    limits && (compliance?.breaches ? markup`<p class="callout warning">${limits}</p>` : paragraph(limits)),
    sources && paragraph(sources),
  ];
}

export function deskSections(result: RiskResult): (Section | false | undefined)[] {
  const { compliance, change, breakdown, relative, afterTrade, deskRecord, deskCoverage } = result;
  const [whatIf, orders] = [desk.whatIfTable(result), desk.rebalanceTable(result)];
  return [
    compliance && { title: "Limits", content: table(desk.complianceTable(result, compliance, MOST_ROWS)) },
    change && {
      title: "Change",
      lead: "From the risk then to the risk now. First the holdings then take today's prices, then today's forecast, and then they are traded to today's.",
      content: table(desk.changeTable(result)),
    },
    breakdown && {
      title: "Breakdown",
      lead: "The risk of each part held alone, and its share of the whole's shortfall. A negative share is a hedge.",
      content: desk.breakdownTables(result).map((each) => table(each)),
    },
    relative && {
      title: "Benchmark",
      content: [paragraph(desk.describeRelative(result) as string), table(desk.relativeTable(result, MOST_ROWS))],
    },
    whatIf.rows.length > 0 && {
      title: "What if",
      content: [
        desk.describeWhatIf(result).map(paragraph),
        table(whatIf),
        table({ ...desk.complianceTable(result, afterTrade?.compliance, 5), title: "The limits after the trade" }),
        orders && table(orders),
      ],
    },
    deskRecord &&
      deskCoverage && {
        title: "Own record",
        content: [paragraph(describeDeskRecord(deskRecord, deskCoverage)), recordFigure(deskRecord, deskCoverage)],
      },
  ];
}

function recordFigure(
  { dates, valueAtRisk, expectedShortfall, realised, reading }: DeskRecord,
  coverage: Coverage,
): Content {
  const scale = valueAtRisk.reduce((most, each) => Math.max(most, Math.abs(each ?? 0)), 0) || 1;
  const packed = (values: readonly (number | null)[]): readonly (number | null)[] =>
    inReturnUnits(values.map((value) => (value === null ? null : value / scale)));
  const forecasts = Object.entries({ VaR: valueAtRisk, shortfall: expectedShortfall });
  return [
    chart("VaR and actual gains", {
      kind: "bands",
      scale,
      time: timeAxis(dates),
      returns: packed(realised),
      lines: forecasts.flatMap(([name, values]) => (values ? { name, values: packed(values) } : [])),
      failures: dates.flatMap((_, t) =>
        valueAtRisk[t] !== null && (realised[t] ?? Infinity) < -valueAtRisk[t] ? t : [],
      ),
    }),
    table(deskRecordTable(coverage)),
    paragraph(reading),
  ];
}

export function testVarPage(result: TestVarResult): Page {
  const { title = "Did the VaR hold?", record, coverage } = result;
  return {
    title,
    summary: markup`<p class="callout">${describeDeskRecord(record, coverage)}</p>`,
    sections: [{ title: "Record", content: recordFigure(record, coverage) }, notesSection(result)],
  };
}
