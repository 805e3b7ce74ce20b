import type { RiskResult } from "../results.js";
import { percent } from "./figures.js";
import type { Table } from "./table.js";

export function factorTable({ exposures, shares, specific }: NonNullable<RiskResult["factors"]>): Table {
  return {
    header: ["factor", "exposure", "share of variance"],
    rows: [
      ...Object.entries(exposures).map(([name, exposure]) => [name, exposure.toFixed(3), percent(shares[name], 1)]),
      ["the assets' own", "", percent(specific, 1)],
    ],
    footer:
      "An exposure is the portfolio's return for a return of 1 in the factor. The shares are of one period's variance.",
  };
}
