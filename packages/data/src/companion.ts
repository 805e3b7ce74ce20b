import { type NamedReading, type Source, readSources } from "./dataset.js";
import type { ReadExtensions } from "./formats/open.js";
import { Notes } from "./notes.js";
import type { ReadOptions } from "./options.js";

/** The part of the options for the prices that also suits a file beside them, such as factors or a benchmark. */
export function companionOptions(options: ReadOptions): ReadOptions {
  const { dateOrder, decimal, encoding, missing, maxGap, baseCurrency, currencies, exchangeRates, rateQuotes } =
    options;
  return { dateOrder, decimal, encoding, missing, maxGap, baseCurrency, currencies, exchangeRates, rateQuotes };
}

/** The flags on spelling are meant for the prices, so they apply to another file only if it cannot be read without them. */
export async function readCompanion(
  source: Source,
  options: ReadOptions,
  extensions: ReadExtensions,
): Promise<{ reading: NamedReading; notes: Notes }> {
  const attempt = async (given: ReadOptions): ReturnType<typeof readCompanion> => {
    const notes = new Notes();
    const [reading] = await readSources([source.name], () => source.content, given, notes, extensions);
    return { reading, notes };
  };
  return attempt({ ...options, dateOrder: undefined, decimal: undefined, encoding: undefined }).catch(() =>
    attempt(options),
  );
}

/** The options on spelling alone. */
export function spellingOptions({ dateOrder, decimal, encoding, missing }: ReadOptions): ReadOptions {
  return { dateOrder, decimal, encoding, missing };
}
