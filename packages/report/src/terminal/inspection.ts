import type { Inspection } from "@tailfolio/data";
import { fixed, pValue, percent } from "../tables/figures.js";
import type { Table } from "../tables/table.js";
import { paragraphs } from "./text.js";

const CONTENTS = { prices: "prices", returns: "simple returns", "log-returns": "log returns" };

/** How files were read, and each asset's moments and tests, without the notes. */
export function formatInspection(inspection: Inspection): string {
  const { input, unit, series, periods, periodsPerYear } = inspection;
  const contents = CONTENTS[input] + (input === "prices" ? "" : unit === "percent" ? " in per cent" : " in decimals");
  const assets = series.length === 1 ? "1 asset" : `${series.length} assets`;
  return paragraphs(
    `${assets}, read as ${contents}: ${periods} periods, at ${periodsPerYear} a year.`,
    extentTable(inspection),
    statisticsTable(inspection),
  );
}

function extentTable({ series }: Inspection): Table {
  const shown = (value: number): string => String(Number(value.toPrecision(8)));
  const rows = series.map(({ name, first, last, observations, missing }) => [
    name,
    first.date,
    shown(first.value),
    last.date,
    shown(last.value),
    String(observations),
    String(missing),
  ]);
  return { header: ["asset", "first date", "value", "last date", "value", "values", "missing"], rows };
}

function statisticsTable({ series, returns, periodsPerYear }: Inspection): Table {
  const rows = series.flatMap(({ name, statistics }) => {
    if (!statistics) return [];
    const { mean, standardDeviation, minimum, maximum, skewness, kurtosis, jarqueBera, archLm } = statistics;
    const sizes = [mean * periodsPerYear, standardDeviation * Math.sqrt(periodsPerYear), minimum, maximum];
    const tests = [jarqueBera, archLm].flatMap((test) => [fixed(test?.statistic, 1), pValue(test?.pValue)]);
    return [[name, ...sizes.map((value) => percent(value)), fixed(skewness), fixed(kurtosis), ...tests]];
  });
  const header = ["mean", "volatility", "worst", "best", "skewness", "kurtosis", "Jarque-Bera", "p", "ARCH-LM", "p"];
  return {
    title: `${returns === "log" ? "Log" : "Simple"} returns, with the mean and volatility annualised (the mean is multiplied by ${Number(periodsPerYear.toFixed(1))}, not compounded)`,
    header: ["asset", ...header],
    rows,
    footer: "A p-value under 0.05 rejects normality (Jarque-Bera) or constant volatility (ARCH-LM).",
  };
}
