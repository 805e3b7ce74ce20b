import { type Coverage, RESULT_FORMAT, testCoverage } from "@tailfolio/backtest";
import { type Finding, InputError, type Note, findingsIn, noteTo, said } from "@tailfolio/core-plugin";
import type { DeskRecord, RecordResultWith } from "@tailfolio/core-plugin/engine";
import { type Watching, stepCounter } from "../progress.js";
import { checkOptions } from "../request/check.js";
import { type RecordData, TEST_VAR } from "../request/desk.js";
import type { Options } from "../request/option.js";
import { asJson } from "../window/describe.js";
import { type ReadRecord, readRecord } from "./record.js";

export interface TestVarOptions extends Options<typeof TEST_VAR>, Watching {}

/** The tests of a desk's own record, as plain JSON. */
export type TestVarResult = RecordResultWith<Coverage>;

/**
 * Tests a record of VaR forecasts, from any system, against the gains that followed. Both are in money, or both are
 * returns. `record.reading` says which columns were used, and which sign was taken for a loss.
 * @throws InputError if the columns cannot be told apart, or nothing says the VaR's level.
 * @example
 * ```ts
 * import { testVar } from "@tailfolio/portfolio";
 *
 * const gain = Array.from({ length: 500 }, (_, t) => 1000 * Math.sin(t * t));
 * const { coverage } = await testVar({ valueAtRisk: gain.map(() => 990), gain }, { alpha: 0.05 });
 * console.log(coverage.failures, coverage.trafficLight.zone);
 * ```
 */
export async function testVar(data: RecordData, options: TestVarOptions = {}): Promise<TestVarResult> {
  const findings: Finding[] = checkOptions("testVar", TEST_VAR, options, ["signal", "onProgress"]);
  const step = stepCounter(options, 1);
  await step();
  if ("notes" in data) findings.push(...findingsIn(data as object));
  const note = noteTo(findings);
  const read = readRecord(data, options, options.alpha, note);
  const alpha = options.alpha ?? read.statedAlpha;
  if (alpha === undefined)
    throw new InputError("Nothing says the level of this VaR. Give its tail probability: 0.01 for 99%.", {
      options: ["alpha"],
    });
  const { record, coverage } = tested(read, { ...options, alpha }, note);
  await step();
  return asJson({
    format: RESULT_FORMAT,
    command: "test-var",
    ...said(findings),
    title: options.title,
    record,
    coverage,
  });
}

/** @throws InputError if the record's heading states another level than `alpha`. */
export function tested(
  { statedAlpha, columns, ...record }: ReadRecord,
  { alpha, seed, horizon }: { readonly alpha: number; readonly seed?: number; readonly horizon?: number },
  note: Note,
): { record: DeskRecord; coverage: Coverage } {
  if (statedAlpha !== undefined && statedAlpha !== alpha)
    throw new InputError(
      `The record's ${columns.valueAtRisk?.name} has a tail probability of ${statedAlpha}, not ${alpha}.`,
      {
        values: { alpha: statedAlpha },
      },
    );
  const known = (values: readonly number[]): (number | null)[] => values.map((x) => (Number.isFinite(x) ? x : null));
  const [valueAtRisk, realised] = [known(record.valueAtRisk), known(record.realised)];
  const series = { valueAtRisk, realised, expectedShortfall: valueAtRisk, volatility: valueAtRisk };
  const coverage = testCoverage(series, alpha, seed, horizon);
  const skipped = record.dates.length - coverage.periods;
  if (skipped > 0)
    note(`${skipped} of ${record.dates.length} rows lack a VaR or a gain, and are not tested.`, {
      code: "desk-record",
      level: skipped > 1 ? "warning" : "info",
    });
  // A desk records no volatility, so each loss beyond the shortfall is scaled by its VaR.
  const expectedShortfall = known(record.expectedShortfall ?? []);
  const hasShortfall = expectedShortfall.some((each, t) => ![each, valueAtRisk[t], realised[t]].includes(null));
  const shortfall = hasShortfall
    ? testCoverage({ ...series, expectedShortfall }, alpha, seed, horizon).shortfall
    : null;
  return { record, coverage: { ...coverage, shortfall } };
}
