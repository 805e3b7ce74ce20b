import { InputError } from "@tailfolio/core-plugin";

/** The largest input that is read. 5,000 assets by 30 years of days are 38 million values. */
const LIMITS = {
  /** For each file, also after unpacking. */
  bytes: 2_000_000_000,
  /** Workbooks and JSON are parsed whole, at many times their size in memory. */
  documentBytes: 400_000_000,
  rows: 100_000_000,
  cells: 400_000_000,
  assets: 50_000,
  /** Room for open, high, low, close, adjusted close and volume. */
  columns: 400_000,
  /** Dates times assets. */
  values: 200_000_000,
} as const;

const NAMES = {
  bytes: "bytes, packed or unpacked",
  documentBytes: "bytes for a workbook or JSON (CSV may be larger)",
  rows: "rows",
  cells: "cells",
  assets: "assets",
  columns: "columns",
  values: "dates times assets",
};

export function checkLimit(limit: keyof typeof LIMITS, count: number): void {
  if (count <= LIMITS[limit]) return;
  throw new InputError(
    `The data is over the limit of ${LIMITS[limit].toLocaleString("en-US")} ${NAMES[limit]}. Export fewer assets or dates.`,
    { code: "too-large" },
  );
}
