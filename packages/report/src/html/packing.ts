// Charts' data, at no more length and precision than a screen can show.
import { RETURN_UNIT, type TimeAxis, type Values } from "../page/specs.js";

const DAY = 86_400_000;

/** `positions` number the periods where the labels are neither dates nor numbers. */
export function timeAxis(
  labels: readonly string[],
  positions: readonly number[] = labels.map((_, t) => t + 1),
): TimeAxis {
  const days = labels.map((label) => (/^\d{4}-\d\d-\d\d$/.test(label) ? Date.parse(label) / DAY : NaN));
  const dated = days.every(Number.isFinite);
  const values = dated ? days : labels.every((label) => /^\d+$/.test(label)) ? labels.map(Number) : positions;
  return { dated, steps: values.map((value, t) => value - (values[t - 1] ?? 0)) };
}

/** At most `most` evenly spread indices below `length`, with the first and the last. */
export function spreadIndices(length: number, most: number): number[] {
  const count = Math.min(length, most);
  return Array.from({ length: count }, (_, k) => Math.round((k * (length - 1)) / Math.max(1, count - 1)));
}

export const rounded = (value: number, digits = 5): number => Number(value.toPrecision(digits));

export const inReturnUnits = (values: Values): Values =>
  values.map((value) => (value === null ? null : Math.round(value / RETURN_UNIT)));
