import { type Matrix, matrix, selectColumns } from "@tailfolio/core-linalg";
import { type About, InputError } from "@tailfolio/core-plugin";
import { isoDate } from "../calendar.js";
import { checkLimit } from "../limits.js";

/** Something wrong with an asset's values. It matters only if that asset, and that day, are used. */
export interface Flaw extends Pick<About, "options" | "values"> {
  readonly asset: string;
  readonly day?: number;
  readonly message: string;
}

export function aboutFlaw({ asset, options, values }: Flaw): About {
  return { code: "bad-value", options, values, assets: [asset] };
}

/** What a file says of an asset beside its values. The maps are by day. */
export interface Facts {
  currency?: string;
  dividends?: Map<number, number>;
  delistings?: Map<number, number>;
  /** Whether some day had several values, of which the last was kept. */
  intraday?: boolean;
  /** Where periods were dated by their first day: that day, by the last, on which the panel has the value. */
  writtenDays?: ReadonlyMap<number, number>;
  /** Whether each value is its period's average. */
  averaged?: boolean;
  /** What the user said to do with the dividends of its file. */
  dividendChoice?: "add" | "ignore";
}

/** Prices or returns as the files have them, oldest first. NaN is no value. */
export interface Panel {
  readonly assets: readonly string[];
  /** Ascending days; 1, 2, ... without dates. */
  readonly days: readonly number[];
  readonly dated: boolean;
  readonly values: Matrix;
  /** The assets whose values are marked as per cent. */
  readonly percent: ReadonlySet<string>;
  readonly flaws: readonly Flaw[];
  readonly facts: ReadonlyMap<string, Readonly<Facts>>;
  /** The closes as they were quoted, where `values` are adjusted ones. It has assets and days of its own. */
  readonly quoted?: Panel;
}

/** What a panel's values are, once returns are decimal. */
export type Quantity = "prices" | "simple" | "log";

/** Rows `start` up to, but not including, `end`. */
export interface RowRange {
  readonly start: number;
  readonly end: number;
}

const MOST_CLASHES = 100_000;

export function labelOf({ dated }: Pick<Panel, "dated">, day: number): string {
  return dated ? isoDate(day) : String(day);
}

/** The date under which the file has an asset's value of that day. */
export function writtenLabelOf(panel: Panel, asset: string, day: number): string {
  return labelOf(panel, panel.facts.get(asset)?.writtenDays?.get(day) ?? day);
}

/** Collects values by day and asset, in any order. */
export class PanelBuilder {
  readonly #assets: readonly string[];
  readonly #days: number[];
  readonly #dated: boolean;
  readonly #positions: Map<number, number>;
  readonly #data: Float64Array;
  readonly #isStarted: Uint8Array;
  readonly #percent = new Set<string>();
  readonly #flaws: Flaw[] = [];
  readonly #flawed = new Set<number>();
  readonly #facts = new Map<string, Facts>();
  #times: Float64Array | undefined;

  constructor(assets: readonly string[], days: Iterable<number>, dated: boolean) {
    this.#assets = assets;
    this.#days = [...new Set(days)].sort((a, b) => a - b);
    this.#dated = dated;
    this.#positions = new Map(this.#days.map((day, position) => [day, position]));
    checkLimit("assets", assets.length);
    checkLimit("values", assets.length * this.#days.length);
    this.#isStarted = new Uint8Array(this.#days.length);
    this.#data = new Float64Array(assets.length * this.#days.length).fill(NaN);
  }

  positionOf(day: number): number {
    return this.#positions.get(day) as number;
  }

  /** A value that is given twice is kept once. Two that differ are a flaw. */
  set(position: number, asset: number, value: number): void {
    const index = position * this.#assets.length + asset;
    const earlier = this.#data[index];
    this.#isStarted[position] = 1;
    if (Number.isNaN(earlier)) this.#data[index] = value;
    else if (earlier !== value && !Number.isNaN(value) && this.#flaws.length < MOST_CLASHES) {
      const [name, day] = [this.#assets[asset], this.#days[position]];
      const date = labelOf({ dated: this.#dated }, day);
      const message = `${name} has two values on ${date}: ${earlier} and ${value}. Keep one row for each date, or name a column of tickers.`;
      this.#flaws.push({ asset: name, day, message, options: ["assetColumn"] });
    }
  }

  /** Every asset's value at once, unless the day has any already. */
  setRow(position: number, values: Float64Array): boolean {
    if (this.#isStarted[position]) return false;
    this.#isStarted[position] = 1;
    this.#data.set(values, position * this.#assets.length);
    return true;
  }

  /** Of the values of one day, keeps that with the latest `time`. */
  setLatest(position: number, asset: number, value: number, time: number): void {
    if (Number.isNaN(value)) return;
    const index = position * this.#assets.length + asset;
    const times = (this.#times ??= new Float64Array(this.#data.length));
    if (Number.isNaN(this.#data[index])) times[index] = time;
    if (time === times[index]) return this.set(position, asset, value);
    this.factsOf(asset).intraday = true;
    if (time > times[index]) [this.#data[index], times[index]] = [value, time];
  }

  factsOf(asset: number): Facts {
    const name = this.#assets[asset];
    let facts = this.#facts.get(name);
    if (!facts) this.#facts.set(name, (facts = {}));
    return facts;
  }

  /** Only an asset's first flaw is kept. */
  flaw(asset: number, describe: (name: string) => string, remedy: Pick<About, "options" | "values"> = {}): void {
    if (this.#flawed.has(asset)) return;
    this.#flawed.add(asset);
    this.#flaws.push({ asset: this.#assets[asset], message: describe(this.#assets[asset]), ...remedy });
  }

  markPercent(asset: number): void {
    this.#percent.add(this.#assets[asset]);
  }

  build(): Panel {
    const values = matrix(this.#days.length, this.#assets.length, this.#data);
    return {
      assets: this.#assets,
      days: this.#days,
      dated: this.#dated,
      values,
      percent: this.#percent,
      flaws: this.#flaws,
      facts: this.#facts,
    };
  }
}

/** Joins on dates. An asset in several panels, as in a file for each year, becomes one. */
export function joinPanels(panels: readonly Panel[]): Panel {
  if (panels.length === 1) return panels[0];
  if (panels.some(({ dated }) => !dated))
    throw new InputError(
      "Files without dates cannot be joined. Add a column of dates, or put all assets in one file.",
      { code: "no-dates" },
    );
  const assets = [...new Set(panels.flatMap((panel) => panel.assets))];
  const numbers = new Map(assets.map((asset, j) => [asset, j]));
  const days = new Set<number>();
  for (const panel of panels) for (const day of panel.days) days.add(day);
  const builder = new PanelBuilder(assets, days, true);
  for (const panel of panels) {
    const targets = panel.assets.map((asset) => numbers.get(asset) as number);
    panel.assets.forEach((asset, j) => {
      const facts = panel.facts.get(asset);
      if (facts) joinFacts(builder, targets[j], facts);
    });
    panel.days.forEach((day, t) => {
      const position = builder.positionOf(day);
      for (let j = 0; j < targets.length; j++)
        builder.set(position, targets[j], panel.values.data[t * targets.length + j]);
    });
  }
  const joined = builder.build();
  const percent = new Set(panels.flatMap((panel) => [...panel.percent]));
  const flaws = panels.flatMap((panel) => panel.flaws).concat(joined.flaws);
  const quotes = panels.flatMap(({ quoted }) => quoted ?? []);
  return { ...joined, percent, flaws, ...(quotes.length > 0 && { quoted: joinPanels(quotes) }) };
}

/** A panel of one asset, under another name. */
export function withAssetName(panel: Panel, asset: string): Panel {
  return {
    ...panel,
    assets: [asset],
    percent: new Set(panel.percent.size > 0 ? [asset] : []),
    facts: new Map([...panel.facts.values()].map((known) => [asset, known])),
    flaws: panel.flaws.map((flaw) => ({ ...flaw, asset })),
    quoted: panel.quoted && withAssetName(panel.quoted, asset),
  };
}

function joinFacts(builder: PanelBuilder, asset: number, facts: Facts): void {
  const { currency, dividends, delistings, writtenDays } = facts;
  const joined = builder.factsOf(asset);
  joined.averaged ||= facts.averaged;
  joined.dividendChoice ??= facts.dividendChoice;
  if (writtenDays)
    joined.writtenDays = joined.writtenDays ? new Map([...joined.writtenDays, ...writtenDays]) : writtenDays;
  if (dividends) joined.dividends = new Map([...(joined.dividends ?? []), ...dividends]);
  if (delistings) joined.delistings = new Map([...(joined.delistings ?? []), ...delistings]);
  if (currency && currency !== (joined.currency ??= currency))
    builder.flaw(
      asset,
      (name) => `${name} has prices in ${joined.currency} and in ${currency}. Keep one currency for each asset.`,
    );
}

export function keepAssets(panel: Panel, columns: readonly number[]): Panel {
  if (columns.length === panel.assets.length && columns.every((column, j) => column === j)) return panel;
  const assets = columns.map((column) => panel.assets[column]);
  const kept = new Set(assets);
  const flaws = panel.flaws.filter(({ asset }) => kept.has(asset));
  return { ...panel, assets, values: selectColumns(panel.values, columns), flaws };
}

export function keepDays(panel: Panel, keep: (position: number) => boolean): Panel {
  const positions = panel.days.map((_, t) => t).filter(keep);
  if (positions.length === panel.days.length) return panel;
  const { columns, data } = panel.values;
  const values = matrix(positions.length, columns);
  positions.forEach((t, k) => values.data.set(data.subarray(t * columns, (t + 1) * columns), k * columns));
  return { ...panel, days: positions.map((t) => panel.days[t]), values };
}

/** The positions of each asset's first and last value (-1 without any), and how many values it has. */
export function spansOf({ rows, columns, data }: Matrix): { first: Int32Array; last: Int32Array; count: Int32Array } {
  const isComplete = rows > 0 && !data.includes(NaN);
  const initials = isComplete ? [0, rows - 1, rows] : [-1, -1, 0];
  const [first, last, count] = initials.map((initial) => new Int32Array(columns).fill(initial));
  if (isComplete) return { first, last, count };
  for (let t = 0, k = 0; t < rows; t++) {
    for (let j = 0; j < columns; j++, k++) {
      if (Number.isNaN(data[k])) continue;
      if (count[j]++ === 0) first[j] = t;
      last[j] = t;
    }
  }
  return { first, last, count };
}

/** An asset's values without the gaps, and their days: the first `most` of them. */
export function observed(panel: Panel, asset: number, most = Infinity): { days: number[]; values: number[] } {
  const { rows, columns, data } = panel.values;
  const days: number[] = [];
  const values: number[] = [];
  for (let t = 0; t < rows && days.length < most; t++) {
    const value = data[t * columns + asset];
    if (Number.isNaN(value)) continue;
    days.push(panel.days[t]);
    values.push(value);
  }
  return { days, values };
}
