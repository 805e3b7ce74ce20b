import type { Matrix, Vector } from "@tailfolio/core-linalg";
import { InputError } from "@tailfolio/core-plugin";
import { sampleQuantile, standardDeviation } from "@tailfolio/core-stats";
import { frequencyOf } from "../calendar.js";
import { type Note, type Refuse, info, listOf } from "../notes.js";
import type { ReadOptions } from "../options.js";
import { type Panel, observed } from "./panel.js";

/** What a file's numbers are. */
export interface Contents {
  readonly input: NonNullable<ReadOptions["input"]>;
  readonly unit: NonNullable<ReadOptions["unit"]>;
}

/** Returns change by about 0.7 of their size from one row to the next; prices, even yearly, by less than 0.2. */
const JUMPY = 0.3;
/** A typical asset with a yearly volatility between these, read as decimals, could be a coin or a bond in per cent. */
const OPEN_VOLATILITY = { from: 1.5, to: 2.5 };
/** Enough of an asset's values to tell prices from returns. */
const SAMPLE = 250;

const median = (values: ArrayLike<number>): number => sampleQuantile(values, 0.5);

/** Tells prices from returns, and their unit, by the assets in `chosen`. `clues` is the text around the numbers. */
export function detectContents(
  panel: Panel,
  chosen: readonly number[],
  clues: string,
  options: ReadOptions,
  note: Note,
  refuse: Refuse,
): Contents {
  const kinds = options.input === "prices" ? [] : classify(panel);
  const withKind = (...wanted: Kind[]): number[] => chosen.filter((asset) => wanted.includes(kinds[asset]));
  const names = (assets: number[]): string =>
    listOf(
      assets.map((asset) => panel.assets[asset]),
      3,
    );
  const [prices, returns] = [withKind("prices", "gross"), withKind("returns", "cash")];
  if (!options.input && prices.length > 0 && returns.length > 0)
    refuse(
      `Some columns look like prices (${names(prices)}) and some like returns (${names(returns)}). Choose the assets, or say what all are.`,
      { code: "ambiguous-data", options: ["assets", "input"] },
    );
  if (!options.input && withKind("gross").length === chosen.length)
    refuse("The values scatter around 1, like gross returns. Subtract 1 from them, or say that they are prices.", {
      code: "ambiguous-data",
      values: { input: "prices" },
    });

  if (options.input ? options.input === "prices" : prices.length >= returns.length) {
    if (options.unit === "percent")
      throw new InputError(
        "A unit is for returns, but the values were read as prices. Leave it out, or say that they are returns.",
        { code: "bad-option", options: ["unit", "input"], values: { input: "returns" } },
      );
    if (!options.input) note("Read as prices.", info("contents", "input"));
    return { input: "prices", unit: "decimal" };
  }
  if (options.input && options.unit && panel.percent.size === 0) return { input: options.input, unit: options.unit };
  const risky =
    withKind("returns").length > 0
      ? withKind("returns")
      : kinds.flatMap((kind, asset) => (kind === "returns" ? [asset] : []));
  const series = (risky.length > 0 ? risky : chosen).map((asset) => observed(panel, asset).values);
  const unit = detectUnit(panel, chosen, series, options, note);
  if (options.input) return { input: options.input, unit };
  const evidence = logEvidence(series, unit === "percent" ? 0.01 : 1, clues);
  if (evidence)
    note(
      `Read as ${evidence.input === "returns" ? "simple" : "log"} returns, since ${evidence.reason}.`,
      info("contents", "input"),
    );
  else
    note("Read as returns, assumed to be simple ones. If they are log returns, say so.", {
      code: "contents",
      level: "info",
      values: { input: "log-returns" },
    });
  return { input: evidence?.input ?? "returns", unit };
}

type Kind = "prices" | "returns" | "cash" | "gross" | "unknown";

function classify(panel: Panel): Kind[] {
  const sampleOf = sampler(panel.values);
  const kinds = panel.assets.map((name, asset) => (panel.percent.has(name) ? "returns" : kindOf(sampleOf(asset))));
  if (!kinds.includes("prices")) return kinds;
  const deviations = kinds.flatMap((kind, asset) => {
    const values = kind === "returns" ? sampleOf(asset) : [];
    return values.length > 1 ? [standardDeviation(values)] : [];
  });
  if (deviations.length === 0) return kinds;
  // The return on cash is as smooth as a price, but small beside the other returns.
  const small = median(deviations) / 2;
  return kinds.map((kind, asset) => (kind === "prices" && Math.abs(median(sampleOf(asset))) < small ? "cash" : kind));
}

/** Gives an asset's first values, which are good until the next call. */
function sampler({ columns, data }: Matrix): (asset: number) => Vector {
  const sample = new Float64Array(SAMPLE);
  return (asset) => {
    let count = 0;
    for (let k = asset; k < data.length && count < SAMPLE; k += columns)
      if (!Number.isNaN(data[k])) sample[count++] = data[k];
    return sample.subarray(0, count);
  };
}

function kindOf(values: Vector): Kind {
  let change = 0;
  let pairs = 0;
  let steps = 0;
  let spread = 0;
  // One wrong price, such as a zero, makes two large changes.
  let slips = values[0] < 0 ? 0 : 2;
  for (let t = 1; t < values.length; t++) {
    const size = Math.abs(values[t]) + Math.abs(values[t - 1]);
    if (size === 0) continue;
    if (values[t] < 0) slips = 0;
    change += Math.abs(values[t] - values[t - 1]) / size;
    steps += (values[t] - values[t - 1]) * (values[t] - values[t - 1]);
    spread += (values[t] - 1) * (values[t] - 1);
    pairs++;
  }
  if (pairs === 0) return "unknown";
  if (change - slips > JUMPY * (pairs - slips) && pairs > slips) return "returns";
  return pairs > 30 && steps > 1.4 * spread ? "gross" : "prices";
}

function detectUnit(
  panel: Panel,
  chosen: readonly number[],
  series: readonly number[][],
  options: ReadOptions,
  note: Note,
): Contents["unit"] {
  const signed = chosen.filter((asset) => panel.percent.has(panel.assets[asset]));
  if (signed.length > 0 && options.unit === "decimal")
    throw new InputError("The values have per cent signs. Do not give their unit as decimal.", {
      code: "bad-option",
      options: ["unit"],
    });
  if (options.unit) return options.unit;
  if (signed.length > 0 && signed.length < chosen.length)
    throw new InputError(
      `Only ${listOf(signed.map((asset) => panel.assets[asset]))} have per cent signs. If all are in per cent, say so.`,
      { code: "ambiguous-data", values: { unit: "percent" } },
    );
  if (signed.length > 0) return "percent";

  const periodsPerYear = options.periodsPerYear ?? (panel.dated ? frequencyOf(panel.days).periodsPerYear : 252);
  // A total loss would pass a short series of decimals off as per cent.
  const deviations = series
    .map((values) => withoutTotalLoss(values))
    .filter((values) => values.length > 1)
    .map(standardDeviation);
  const volatility = deviations.length > 0 ? median(deviations) * Math.sqrt(periodsPerYear) : 0;
  const ruinous = series.some(
    (values) => values.filter((value) => value < -1).length > Math.max(1, values.length / 100),
  );
  const percent = (value: number): string => `${Number(value.toPrecision(3))}%`;
  if (!ruinous && volatility > OPEN_VOLATILITY.from && volatility < OPEN_VOLATILITY.to) {
    throw new InputError(
      `The returns have a yearly volatility of ${percent(100 * volatility)} as decimals and ${percent(volatility)} as per cent, and either could be meant. Give their unit, decimal or percent.`,
      { code: "ambiguous-data", options: ["unit"] },
    );
  }
  const unit = ruinous || volatility > OPEN_VOLATILITY.from ? "percent" : "decimal";
  const typical = percent(unit === "percent" ? volatility : 100 * volatility);
  note(
    `Returns were read ${unit === "percent" ? "in per cent" : "as decimals"}, for a typical yearly volatility of ${typical}.`,
    info("contents", "unit"),
  );
  return unit;
}

function withoutTotalLoss(values: readonly number[]): readonly number[] {
  const last = values.findLastIndex((value) => value !== 0);
  return values[last] === -1 ? values.slice(0, last) : values;
}

/**
 * Prices move in ticks, so they often return to where they were. Two log returns then sum to zero, while two simple
 * returns compound to zero. Rounded values are passed over, since they cancel by chance.
 */
function logEvidence(
  series: readonly number[][],
  scale: number,
  clues: string,
): { input: Contents["input"]; reason: string } | undefined {
  let [sums, products] = [0, 0];
  for (const values of series) {
    for (let t = 1; t < values.length; t++) {
      const [first, second] = [scale * values[t - 1], scale * values[t]];
      if (Math.abs(first) < 0.003 || Math.abs(1e6 * first - Math.round(1e6 * first)) < 1e-6) continue;
      const tolerance = 1e-4 * first * first;
      if (Math.abs(first + second) < tolerance) sums++;
      if (Math.abs(first + second + first * second) < tolerance) products++;
    }
  }
  if (sums >= 10 * (products + 1)) return { input: "log-returns", reason: "moves that undo each other sum to zero" };
  if (products >= 10 * (sums + 1)) return { input: "returns", reason: "moves that undo each other compound to zero" };
  if (/(?<![a-z])(log|ln)[\W_]?ret|continuously compounded/i.test(clues))
    return { input: "log-returns", reason: "the file's name or header says so" };
  return undefined;
}
