// The user's files as one table.
import type { Registry } from "@tailfolio/core-plugin";
import {
  type LoadedReturns,
  type ReadOptions,
  type Source,
  type Examination,
  companionOptions,
  examineSources,
  readReturns,
  readSideData,
} from "@tailfolio/data";
import { type DataFile, FILE_USES, type Work } from "../work.js";
import { FieldError } from "./failure.js";
import { FORMS } from "./forms.js";
import { readForm } from "./read-form.js";

export interface Market {
  readonly table: LoadedReturns;
  /** The names of the files of prices, and of the file of factors. */
  readonly files: readonly string[];
  readonly factors?: string;
  readonly options: ReadOptions;
  /** Without `from` and `to`. */
  whole(): Promise<LoadedReturns>;
}

export const marketKey = ({ files, reading }: Work): string =>
  JSON.stringify([files.map(({ id, use }) => [id, use]), reading]);

const sourceOf = async ({ name, content }: DataFile): Promise<Source> => ({
  name,
  content: new Uint8Array(await content.arrayBuffer()),
});

/** The files as the readers take them, and the options that were typed for them. */
async function openFiles(
  { files, reading }: Work,
  registry: Registry,
): Promise<{ prices: Source[]; rates: Source[]; factors: Source[]; options: ReadOptions }> {
  const [prices, rates, factors] = await Promise.all(
    FILE_USES.map((use) => Promise.all(files.filter((file) => file.use === use).map(sourceOf))),
  );
  if (prices.length === 0) throw new FieldError("files", "Add a file of prices or returns.");
  if (factors.length > 1) throw new FieldError("files", "Only one file can hold the factors.");
  const options: ReadOptions = {
    ...readForm("reading", FORMS.reading, reading, registry),
    ...(rates.length > 0 && { exchangeRates: rates.map(({ name }) => name) }),
  };
  return { prices, rates, factors, options };
}

export async function examineMarket(work: Work, registry: Registry): Promise<Examination> {
  const { prices, rates, options } = await openFiles(work, registry);
  return examineSources([...prices, ...rates], options, { readers: registry.definitions("readers") });
}

export async function readMarket(work: Work, registry: Registry): Promise<Market> {
  const { prices, rates, factors, options } = await openFiles(work, registry);
  const extensions = { readers: registry.definitions("readers") };
  const sources = [...prices, ...rates];
  let table = await readReturns(sources, options, extensions);
  if (factors.length > 0) {
    const { series, notes } = await readSideData(
      [...factors, ...rates],
      table.returns,
      companionOptions(options),
      extensions,
    );
    table = { ...table, notes: [...table.notes, ...notes], returns: { ...table.returns, side: { factors: series } } };
  }
  return {
    table,
    files: prices.map(({ name }) => name),
    factors: factors.at(0)?.name,
    options,
    whole: () => readReturns(sources, { ...options, from: undefined, to: undefined }, extensions),
  };
}
