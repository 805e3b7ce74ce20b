// The user's files as one table.
import type { Registry } from "@tailfolio/core-plugin";
import {
  type Inspection,
  type LoadedReturns,
  type ReadOptions,
  type Source,
  companionOptions,
  inspectSources,
  priceHistory,
  readReturns,
  readSideData,
  simulatedMarket,
} from "@tailfolio/data";
import type { DataFile, Work } from "../work.js";
import { FieldError } from "./failure.js";
import { FORMS } from "./forms.js";
import { readForm } from "./read-form.js";

export interface Market {
  readonly table: LoadedReturns;
  /** The names of the files of prices, and of the file of factors. */
  readonly files: readonly string[];
  readonly factors?: string;
  readonly options: ReadOptions;
  inspect(): Promise<Inspection>;
  /** Without `from` and `to`. */
  whole(): Promise<LoadedReturns>;
}

export const marketKey = ({ files, reading }: Work): string =>
  JSON.stringify([files.map(({ id, use }) => [id, use]), reading]);

const sourceOf = async ({ name, content }: DataFile): Promise<Source> => ({
  name,
  content: new Uint8Array(await content.arrayBuffer()),
});

export async function readMarket({ files, reading }: Work, registry: Registry): Promise<Market> {
  const [prices, rates, factors] = (["prices or returns", "exchange rates", "factors"] as const).map((use) =>
    files.filter((file) => file.use === use),
  );
  if (prices.length === 0) throw new FieldError("files", "Add a file of prices or returns.");
  if (factors.length > 1) throw new FieldError("files", "Only one file can hold the factors.");
  const options: ReadOptions = {
    ...readForm("reading", FORMS.reading, reading, registry),
    ...(rates.length > 0 && { exchangeRates: rates.map(({ name }) => name) }),
  };
  const extensions = { readers: registry.definitions("readers") };
  const sources = await Promise.all([...prices, ...rates].map(sourceOf));
  let table = await readReturns(sources, options, extensions);
  if (factors.length > 0) {
    const own = await Promise.all([...factors, ...rates].map(sourceOf));
    const { series, notes } = await readSideData(own, table.returns, companionOptions(options), extensions);
    table = { ...table, notes: [...table.notes, ...notes], returns: { ...table.returns, side: { factors: series } } };
  }
  return {
    table,
    files: prices.map(({ name }) => name),
    factors: factors.at(0)?.name,
    options,
    inspect: () => inspectSources(sources, options, extensions),
    whole: () => readReturns(sources, { ...options, from: undefined, to: undefined }, extensions),
  };
}

/** The simulated market as a file of prices like any other, so that the command line can be given the same. */
export function simulatedPrices(): string {
  const table = { returns: simulatedMarket(), notes: [] };
  const histories = table.returns.assets.map((asset) => priceHistory(table, asset));
  const rows = histories[0].dates.map((date, t) => [date, ...histories.map(({ prices }) => prices[t]?.toPrecision(8))]);
  return `${[["date", ...table.returns.assets], ...rows].join("\n")}\n`;
}
