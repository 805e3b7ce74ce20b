import { InputError } from "@tailfolio/core-plugin";
import { weekdayOf } from "../calendar.js";
import { quoted } from "../notes.js";

export const SECONDS_PER_DAY = 86_400;
const HOUR = 3600;

/** The time of day in a time stamp. */
export interface Clock {
  readonly seconds: number;
  /** Seconds ahead of UTC; undefined if the stamp does not say. */
  readonly offset?: number;
}

const CLOCK =
  /(?:T|\s)(\d\d?):(\d\d)(?::(\d\d(?:[.,]\d+)?))?\s*(?:([ap])\.?m\.?)?\s*(z|utc|gmt)?\s*(?:([-+])(\d\d?):?(\d\d)?)?/i;
const BARE_CLOCK = /^\d{8}[ T](\d\d)(\d\d)(\d\d)$/;

export function parseClock(text: string): Clock | undefined {
  const match = text.length > 10 && (CLOCK.exec(text) ?? BARE_CLOCK.exec(text));
  if (!match) return undefined;
  const [, hours, minutes, seconds = "0", half, utc, sign, offsetHours, offsetMinutes = "0"] = match;
  const hour = half ? (+hours % 12) + (/p/i.test(half) ? 12 : 0) : +hours;
  const offset = sign ? +`${sign}1` * (HOUR * +offsetHours + 60 * +offsetMinutes) : utc ? 0 : undefined;
  return { seconds: HOUR * hour + 60 * +minutes + +seconds.replace(",", "."), offset };
}

/** "09:30:00". */
export function clockText(seconds: number): string {
  return new Date(1000 * seconds).toISOString().slice(11, 19);
}

/** The days of time stamps in a named zone. Stamps without an offset are taken to be in UTC. */
export function daysInZone(days: readonly number[], clocks: readonly (Clock | undefined)[], zone: string): number[] {
  let format: Intl.DateTimeFormat;
  try {
    format = new Intl.DateTimeFormat("en-US", { timeZone: zone, weekday: "short" });
  } catch {
    throw new InputError(`There is no time zone ${quoted(zone)}. Give a name such as Europe/Berlin, or UTC.`, {
      code: "bad-option",
      options: ["timeZone"],
    });
  }
  return days.map((day, k) => {
    const clock = clocks[k];
    if (!clock) return day;
    const instant = day * SECONDS_PER_DAY + clock.seconds - (clock.offset ?? 0);
    const inUtc = Math.floor(instant / SECONDS_PER_DAY);
    const weekday = "MonTueWedThuFriSatSun".indexOf(format.format(1000 * instant)) / 3;
    return inUtc + ((weekday - weekdayOf(inUtc) + 8) % 7) - 1;
  });
}

/** Midnight in the zones east of Greenwich falls between this hour and midnight in UTC. */
const EARLIEST_MIDNIGHT = 10 * HOUR;
/** Without a zone, an earlier stamp from Sunday to Thursday is as likely the close of a market in the Middle East. */
const EARLIEST_UNZONED = 21 * HOUR;
/** More times of day than this are bars within the day, not the midnights of a few markets. */
const MOST_MIDNIGHTS = 12;

/**
 * Which stamps are the next day's local midnight, written in UTC or further west. The hour cannot tell, since 21:00 is both midnight
 * in Moscow and the close in New York. The weekdays can: such a market seems to open on Sunday and never on Friday.
 */
export function findEasternMidnights(days: readonly number[], clocks: readonly (Clock | undefined)[]): boolean[] {
  const isLate = (clock: Clock | undefined): clock is Clock =>
    clock !== undefined &&
    (clock.offset ?? 0) <= 0 &&
    clock.seconds % 900 === 0 &&
    clock.seconds >= (clock.offset === undefined ? EARLIEST_UNZONED : EARLIEST_MIDNIGHT);
  const times = new Set(clocks.map((clock) => clock?.seconds ?? 0));
  const weekdays = new Map<number, number[]>();
  clocks.forEach((clock, k) => {
    if (times.size > MOST_MIDNIGHTS || !isLate(clock)) return;
    const counts = weekdays.get(clock.seconds) ?? Array<number>(7).fill(0);
    counts[weekdayOf(days[k])]++;
    weekdays.set(clock.seconds, counts);
  });
  const sorted = [...new Set(days)].sort((a, b) => a - b);
  const isDaily = sorted.length > 1 && sorted[sorted.length - 1] - sorted[0] < 4 * sorted.length;

  const verdictOf = (seconds: number): boolean | undefined => {
    const [, , , thursday, friday, saturday, sunday] = weekdays.get(seconds) ?? [];
    const tradesAllWeek = isDaily && Math.min(thursday, friday, saturday, sunday) > 0.25 * Math.max(thursday, sunday);
    if (tradesAllWeek || sunday === undefined) return undefined;
    if (sunday > 0 && (!isDaily || friday < 0.25 * sunday)) return true;
    return friday > 0 ? false : undefined;
  };
  // A market that trades all week shows its zone by moving with summer time between 22:00, 23:00 and 00:00.
  const isEuropean = [...times].every((time) => time === 0 || time === 22 * HOUR || time === 23 * HOUR);
  const verdicts = new Map(
    [...weekdays].map(([seconds, counts]) => [
      seconds,
      verdictOf(seconds) ??
        verdictOf(seconds - HOUR) ??
        verdictOf(seconds + HOUR) ??
        (isEuropean && (times.size > 1 || counts[4] === 0) && sorted.length > 0.9 * days.length),
    ]),
  );
  return clocks.map((clock) => isLate(clock) && verdicts.get(clock.seconds) === true);
}
