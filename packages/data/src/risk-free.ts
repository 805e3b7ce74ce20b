import { InputError, type Returns, type Vector, periodicRate } from "@tailfolio/core-plugin";
import { dayOfIso, frequencyOf, isoDate, monthOf } from "./calendar.js";
import { readCompanion, spellingOptions } from "./companion.js";
import { type NamedReading, type Source, refuseInput } from "./dataset.js";
import type { ReadExtensions } from "./formats/open.js";
import { type Remarks, info, listOf } from "./notes.js";
import { type ReadOptions, checkReadOptions } from "./options.js";
import { kindOfRate, rateConvention } from "./rate-quotes.js";
import { detectContents } from "./series/contents.js";
import { DEFAULT_MAX_GAP } from "./series/gaps.js";
import { type Panel, aboutFlaw, observed } from "./series/panel.js";
import { columnNamed, noSuchColumn } from "./table/locate.js";

export interface RiskFree extends Remarks {
  /** The simple return on cash in each period of the returns. */
  readonly rates: Vector;
}

interface Series {
  readonly days: readonly number[];
  readonly values: readonly number[];
}

/** No cash earns this much a year as a decimal, so a rate above it is in per cent. */
const HIGHEST_DECIMAL_RATE = 0.25;

/** The return on cash in each period of `returns`, from a file of annual rates or of period returns. */
export async function readRiskFree(
  source: Source,
  returns: Returns,
  options: ReadOptions = {},
  extensions: ReadExtensions = {},
): Promise<RiskFree> {
  checkReadOptions(options);
  const periodEnds = returns.dates.map(dayOfIso);
  const { reading, notes } = await readCompanion(source, spellingOptions(options), extensions);
  const { panel, file } = reading;
  if (!panel.dated || periodEnds.some(Number.isNaN))
    throw new InputError(
      `${file} cannot be matched to the returns without dates in both. Give the risk-free rate as a number.`,
      { code: "no-dates", options: ["riskFree"] },
    );
  const asset = chooseColumn(reading, options.riskFreeColumn);
  const name = panel.assets[asset];
  for (const flaw of panel.flaws) if (flaw.asset === name) refuseInput(flaw.message, aboutFlaw(flaw));

  const { days, values } = observed(panel, asset);
  const kind = options.riskFreeKind ?? kindOfRate(name);
  const perYear = kind === "period" ? frequencyOf(days).periodsPerYear : 1;
  const unit = options.riskFreeUnit ?? reading.own?.unit ?? detectUnit(reading, asset, values, perYear);
  const series = { days, values: unit === "percent" ? values.map((value) => value / 100) : values };
  const odd = series.values.findIndex((value) => Math.abs(value) >= 1);
  if (odd >= 0 && (series.values[odd] < 0 || !options.riskFreeUnit))
    throw new InputError(
      `${file}: ${name} is ${values[odd]} on ${isoDate(days[odd])}, which is no interest rate. Give a file of rates, or say its unit.`,
      { code: "bad-value", options: ["riskFreeUnit"] },
    );

  const convention = kind === "period" ? undefined : rateConvention(kind, name);
  const opens = panel.facts.get(name)?.writtenDays?.get(days[0]) ?? days[0];
  const rates = convention
    ? ratesAtStart(
        { days, values: series.values.map(convention.annualReturn) },
        opens,
        periodEnds,
        returns.periodsPerYear,
      )
    : periodReturns(series, periodEnds, returns.periodsPerYear);
  const uncovered = rates.findIndex(Number.isNaN);
  if (uncovered >= 0) {
    throw new InputError(
      `${file} has no risk-free rate for ${returns.dates[uncovered]}; it runs from ${isoDate(days[0])} to ${isoDate(days[days.length - 1])}. Narrow the dates, or give a fuller file.`,
      { code: "dates-not-covered", options: ["from", "to"] },
    );
  }
  if (convention && opens < days[0] && periodEnds[0] < days[0]) {
    notes.about(file)(
      `Its first rate is known only on ${isoDate(days[0])}, but the periods before then earn it too. Give a file that starts earlier.`,
      { code: "risk-free-rate", options: ["riskFree"] },
    );
  }
  const meaning = convention
    ? `${convention.meaning}, each period earning the last one known at its start`
    : "each period's return";
  notes.about(file)(
    `The risk-free rate is ${name}, read ${unit === "percent" ? "in per cent" : "in decimals"} as ${meaning}.`,
    info("risk-free-rate", "riskFreeColumn", "riskFreeUnit", "riskFreeKind"),
  );
  return { rates, ...notes.said() };
}

function chooseColumn({ panel: { assets }, file }: NamedReading, wanted: string | undefined): number {
  const asset = wanted === undefined && assets.length === 1 ? 0 : columnNamed(assets, wanted ?? "RF");
  if (asset >= 0) return asset;
  if (wanted !== undefined) throw noSuchColumn(assets, wanted, "riskFreeColumn");
  throw new InputError(`${file} has the columns ${listOf(assets)}. Say which is the rate.`, {
    code: "ambiguous-data",
    options: ["riskFreeColumn"],
  });
}

function detectUnit(
  { panel, file }: NamedReading,
  asset: number,
  values: readonly number[],
  perYear: number,
): "decimal" | "percent" {
  if (panel.percent.has(panel.assets[asset])) return "percent";
  if (values.some((value) => Math.abs(value) * perYear > HIGHEST_DECIMAL_RATE)) return "percent";
  const beside = unitOfReturns(panel);
  if (beside) return beside;
  // Rates are quoted to two or three places of a per cent, which are four or five places of a decimal.
  if (
    values.some((value) => Math.abs(1000 * value - Math.round(1000 * value)) > 1e-6) ||
    values.every((value) => value === 0)
  )
    return "decimal";
  throw new InputError(
    `${file}: The rates, such as ${values[0]}, could be decimals or per cent. Give their unit, decimal or percent.`,
    { code: "ambiguous-data", options: ["riskFreeUnit"] },
  );
}

/** The unit of the table's other columns, if they are returns, as beside Ken French's RF. */
function unitOfReturns(panel: Panel): "decimal" | "percent" | undefined {
  if (panel.assets.length === 1) return undefined;
  const ignore = (): void => {};
  const { input, unit } = detectContents(
    panel,
    panel.assets.map((_, j) => j),
    "",
    {},
    ignore,
    ignore,
  );
  return input === "prices" ? undefined : unit;
}

/** `opens` is the day from which the first value serves: the start of its period, if it stands for one. */
function ratesAtStart(
  { days, values }: Series,
  opens: number,
  periodEnds: readonly number[],
  periodsPerYear: number,
): Vector {
  const oldest = DEFAULT_MAX_GAP + 365 / frequencyOf(days).periodsPerYear;
  let known = 0;
  return Float64Array.from(periodEnds, (end, t) => {
    // The returns do not say when their first period began, so a rate from within it will do.
    const start = t > 0 ? periodEnds[t - 1] : Math.min(end, Math.max(days[0], end - Math.round(365 / periodsPerYear)));
    while (days[known + 1] <= start) known++;
    return opens <= start && start - days[known] <= oldest ? periodicRate(values[known], periodsPerYear) : NaN;
  });
}

function periodReturns({ days, values }: Series, periodEnds: readonly number[], periodsPerYear: number): Vector {
  const own = frequencyOf(days);
  const length = 365 / periodsPerYear;
  if (own.name === "monthly") {
    // A month's return on bills is fixed when they are bought, so spreading it over the month uses no future.
    const byMonth = new Map(days.map((day, k) => [monthOf(day), values[k]]));
    const months = Math.max(1, Math.round(12 / periodsPerYear));
    return Float64Array.from(periodEnds, (end) => {
      let growth = 0;
      for (let back = 0; back < months; back++) growth += Math.log1p(byMonth.get(monthOf(end) - back) ?? NaN);
      return Math.expm1(growth * Math.min(1, 12 / periodsPerYear));
    });
  }
  if (own.name !== "daily" && own.periodsPerYear < periodsPerYear) {
    let k = 0;
    return Float64Array.from(periodEnds, (end) => {
      while (days[k] < end) k++;
      const isWithin = days[k] - end <= 366 / own.periodsPerYear;
      return isWithin ? periodicRate(values[k], periodsPerYear / own.periodsPerYear) : NaN;
    });
  }
  let k = 0;
  return Float64Array.from(periodEnds, (end, t) => {
    const start = t > 0 ? periodEnds[t - 1] : end - Math.round(length);
    let growth = 0;
    for (; days[k] <= end; k++) if (days[k] > start) growth += Math.log1p(values[k]);
    const slack = DEFAULT_MAX_GAP / 2 + 365 / own.periodsPerYear;
    return days[0] - start <= slack && end - days[k - 1] <= slack ? Math.expm1(growth) : NaN;
  });
}
