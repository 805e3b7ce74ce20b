// The test of a desk's own record of VaR.
import type { Coverage } from "@tailfolio/backtest";
import type { DeskRecord } from "@tailfolio/core-plugin/engine";
import { coverageTable, readCoverage } from "./coverage.js";
import { confidenceLevel } from "./portfolio.js";
import type { Table } from "./table.js";

/** The Basel test itself expects 2.5 failures. */
const FEWEST_EXPECTED = 2.5;

export function describeDeskRecord({ dates }: DeskRecord, coverage: Coverage): string {
  const { alpha, failures, periods, trafficLight } = coverage;
  const reading = readCoverage(coverage);
  return (
    `From ${dates[0]} to ${dates.at(-1)}, the loss passed the ${confidenceLevel(alpha)} VaR ${failures === 1 ? "once" : `${failures} times`} in ${periods}, where ${Number((alpha * periods).toFixed(1))} were expected. ` +
    `${reading === "not rejected" ? "The tests do not reject the forecast" : `The tests reject the forecast: ${reading}`}. ` +
    `The Basel zone is ${trafficLight.zone}, with ${trafficLight.failures} in the last ${trafficLight.periods}.` +
    (alpha * periods < FEWEST_EXPECTED ? " So short a record can show little." : "")
  );
}

export const deskRecordTable = (coverage: Coverage): Table => coverageTable([{ name: "the record", coverage }]);
