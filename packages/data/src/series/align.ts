import { matrix } from "@tailfolio/core-linalg";
import { InputError } from "@tailfolio/core-plugin";
import { type Frequency, frequencyOf, isoDate, monthOf, weekOf, weekdayOf } from "../calendar.js";
import { type Note, type Refuse, counted, info, listOf } from "../notes.js";
import type { ReadOptions } from "../options.js";
import { DEFAULT_MAX_GAP } from "./gaps.js";
import { type Panel, type Quantity, keepDays, observed, spansOf } from "./panel.js";
import { findStrays } from "./strays.js";

const PERIODS = {
  weekly: { of: weekOf, perYear: 52, noun: "week" },
  monthly: { of: monthOf, perYear: 12, noun: "month" },
};
const COMBINE: Record<Quantity, (earlier: number, later: number) => number> = {
  prices: (_, later) => later,
  // Rounding must not turn a total loss into a little more or less.
  simple: (earlier, later) => (Math.min(earlier, later) === -1 ? -1 : earlier + later + earlier * later),
  log: (earlier, later) => earlier + later,
};
/** Enough of an asset's dates to tell its frequency. */
const SAMPLE = 120;

/** Puts all assets on one calendar. */
export function align(panel: Panel, quantity: Quantity, options: ReadOptions, note: Note, refuse: Refuse): Panel {
  const { columns, data } = panel.values;
  const rowOf = (t: number): Float64Array => data.subarray(t * columns, (t + 1) * columns);
  const filled = keepDays(panel, (t) => rowOf(t).some((value) => !Number.isNaN(value)));
  const empty = panel.days.length - filled.days.length;
  if (empty > 0)
    note(`Left out ${counted(empty, panel.dated ? "date" : "row")} on which no asset has a value.`, info("calendar"));
  if (!panel.dated) {
    if (options.frequency)
      throw new InputError("Data without dates cannot be resampled. Leave out the frequency.", {
        code: "no-dates",
        options: ["frequency"],
      });
    return options.holidays === "drop" ? commonDays(filled, quantity, note) : filled;
  }

  const calendars = panel.assets.map((_, asset) => observed(filled, asset, SAMPLE).days);
  const frequencies = calendars.map((days) => (days.length > 3 ? frequencyOf(days) : undefined));
  const known = frequencies.filter((frequency) => frequency !== undefined);
  const [coarsest, finest] = [1, -1].map((sign) =>
    known.reduce<Frequency | undefined>(
      (a, b) => (a && sign * a.periodsPerYear <= sign * b.periodsPerYear ? a : b),
      undefined,
    ),
  );
  const describe = (frequency: Frequency): string =>
    `${panel.assets[frequencies.indexOf(frequency)]} is ${frequency.name}`;
  let target = options.frequency;
  if (coarsest && finest) {
    if (target && coarsest.periodsPerYear < PERIODS[target].perYear)
      throw new InputError(
        `${describe(coarsest)}, so it cannot be made ${target}. Leave out the asset, or do not resample.`,
        { code: "mixed-frequencies", options: ["assets", "frequency"] },
      );
    const shared = coarsest.name === "weekly" || coarsest.name === "monthly" ? coarsest.name : undefined;
    if (!target && coarsest.name !== finest.name)
      refuse(
        `${describe(finest)}, but ${describe(coarsest)}. ${shared ? `Resample them to ${shared}, or choose` : "Choose"} assets of one frequency.`,
        {
          code: "mixed-frequencies",
          options: shared ? ["frequency", "assets"] : ["assets"],
          values: shared && { frequency: shared },
        },
      );
    // Vendors date the same month by its first, its last or its last trading day.
    else if (!target && shared) {
      const strays = findStrays(filled.days, shared);
      const days = filled.days.filter((_, t) => !strays.has(t));
      const { of } = PERIODS[shared];
      const sharesPeriod = (day: number, t: number): boolean =>
        t > 0 && day - days[t - 1] < 28 && of(day) === of(days[t - 1]);
      if (days.some(sharesPeriod) || new Set(days.map(of)).size < 0.9 * days.length) target = shared;
    }
  }
  let aligned = filled;
  if (target) {
    const { of, noun, perYear } = PERIODS[target];
    const isFiner = frequencies.map((frequency) => (frequency?.periodsPerYear ?? Infinity) > perYear);
    const longestGap = Math.max(options.maxGap ?? DEFAULT_MAX_GAP, 3);
    aligned = merge(
      filled,
      filled.days.map(of),
      quantity,
      isFiner.map((finer) => (finer ? longestGap : Infinity)),
    );
    note(
      `Made ${target}: each ${noun} has ${quantity === "prices" ? "its last prices" : "its compounded returns"} and its last date. The last ${noun}, to ${isoDate(filled.days[filled.days.length - 1])}, may be incomplete.`,
      info("frequency", "frequency"),
    );
  } else if (finest?.periodsPerYear === 365 && coarsest?.periodsPerYear === 252) {
    const closed = panel.assets.filter((_, asset) => frequencies[asset]?.periodsPerYear === 252);
    // Some markets open on Sunday.
    const openOn = new Set(
      calendars.flatMap((days, asset) => {
        if (frequencies[asset]?.periodsPerYear !== 252) return [];
        return [5, 6].filter((weekday) => days.filter((day) => weekdayOf(day) === weekday).length > days.length / 14);
      }),
    );
    aligned = mergeInto(
      filled,
      (t) => weekdayOf(filled.days[t]) < 5 || openOn.has(weekdayOf(filled.days[t])),
      quantity,
    );
    note(
      `Weekends were left out, since ${listOf(closed, 3)} did not trade on them; their moves count on Monday.`,
      info("calendar"),
    );
  } else if (coarsest && coarsest.name === finest?.name) aligned = withoutStrays(filled, coarsest, quantity, note);
  return options.holidays === "drop" ? commonDays(aligned, quantity, note) : aligned;
}

function withoutStrays(panel: Panel, { name }: Frequency, quantity: Quantity, note: Note): Panel {
  const strays = findStrays(panel.days, name);
  if (strays.size === 0) return panel;
  const dates = [...strays].map((t) => isoDate(panel.days[t]));
  note(
    `Left out ${counted(strays.size, "row")} between the ${name} dates: ${listOf(dates, 3)}. Such a row's move counts in the period that it is part of, once that has ended.`,
    info("calendar"),
  );
  return mergeForward(panel, (t) => !strays.has(t), quantity);
}

/** Keeps the days on which every asset between its first and last value has one. */
function commonDays(panel: Panel, quantity: Quantity, note: Note): Panel {
  const { columns, data } = panel.values;
  const { first, last } = spansOf(panel.values);
  const isComplete = (t: number): boolean =>
    panel.assets.every((_, j) => t < first[j] || t > last[j] || !Number.isNaN(data[t * columns + j]));
  const common = mergeInto(panel, isComplete, quantity);
  const dropped = panel.days.length - common.days.length;
  if (dropped > 0)
    note(
      `Left out ${counted(dropped, "date")} that some assets lack; their moves count on the next date.`,
      info("calendar", "holidays"),
    );
  return common;
}

/** Keeps some days. The returns of the others go to the next day that is kept. */
function mergeInto(panel: Panel, keep: (position: number) => boolean, quantity: Quantity): Panel {
  return quantity === "prices" ? keepDays(panel, keep) : mergeForward(panel, keep, quantity);
}

/** Merges each day that is not kept into the next that is. */
function mergeForward(panel: Panel, keep: (position: number) => boolean, quantity: Quantity): Panel {
  const kept = panel.days.map((_, t) => keep(t));
  const end = kept.lastIndexOf(true);
  let group = 0;
  const groups = kept.slice(0, end + 1).map((isKept) => (isKept ? group++ : group));
  return merge(
    keepDays(panel, (t) => t <= end),
    groups,
    quantity,
    panel.assets.map(() => Infinity),
  );
}

/**
 * One row for each run of equal `groups`: the last price, or the compounded return. There is no return if the
 * asset went without one for more than its `longestGaps` days of the run.
 */
function merge(panel: Panel, groups: readonly number[], quantity: Quantity, longestGaps: readonly number[]): Panel {
  const { days } = panel;
  const { columns, data } = panel.values;
  const ends = groups.flatMap((group, t) => (group === groups[t + 1] ? [] : [t]));
  const values = matrix(ends.length, columns);
  ends.forEach((end, k) => {
    const start = k === 0 ? 0 : ends[k - 1] + 1;
    for (let j = 0; j < columns; j++) {
      let [merged, lastDay, gap] = [NaN, days[start], 0];
      for (let t = start; t <= end; t++) {
        const value = data[t * columns + j];
        if (Number.isNaN(value)) gap = Math.max(gap, days[t] - lastDay);
        else [merged, lastDay] = [Number.isNaN(merged) ? value : COMBINE[quantity](merged, value), days[t]];
      }
      values.data[k * columns + j] = quantity !== "prices" && gap > longestGaps[j] ? NaN : merged;
    }
  });
  return { ...panel, days: ends.map((end) => days[end]), values };
}
