import { InputError } from "@tailfolio/core-plugin";
import { expect } from "vitest";
import { type LoadedReturns, type ReadOptions, readReturns } from "../src/index.js";

export const lines = (...rows: string[]) => `${rows.join("\n")}\n`;

export const read = (content: string | Uint8Array, options?: ReadOptions, name = "table.csv") =>
  readReturns({ name, content }, options);

/** Each asset's returns, to ten places, with null where there is none. */
export function byAsset({ returns: { assets, dates, values } }: LoadedReturns) {
  const shown = (value: number) => (Number.isNaN(value) ? null : Number(value.toFixed(10)) + 0);
  return Object.fromEntries(
    assets.map((asset, j) => [asset, dates.map((_, t) => shown(values.data[t * assets.length + j]))]),
  );
}

export const notesOf = ({ notes }: { notes: string[] }) => notes.join("\n");

export async function refusal(reading: Promise<unknown>) {
  const error = await reading.then(
    () => undefined,
    (thrown: unknown) => thrown,
  );
  expect(error).toBeInstanceOf(InputError);
  return (error as Error).message;
}

/** `count` dates from `first`, Monday to Friday. */
export function weekdays(first: string, count: number) {
  const dates = [];
  for (const day = new Date(first); dates.length < count; day.setUTCDate(day.getUTCDate() + 1))
    if (day.getUTCDay() % 6 !== 0) dates.push(day.toISOString().slice(0, 10));
  return dates;
}

/** The table that most tests spell in their own way. */
export const PLAIN = lines("date,A,B", "2024-01-29,100,50", "2024-01-30,110,45", "2024-01-31,99,54");
export const RETURNS = { A: [0.1, -0.1], B: [-0.1, 0.2] };
export const DATES = ["2024-01-30", "2024-01-31"];

export function expectPlain(loaded: LoadedReturns) {
  expect(byAsset(loaded)).toEqual(RETURNS);
  expect(loaded.returns.dates).toEqual(DATES);
}
