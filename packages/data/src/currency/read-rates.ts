import { InputError } from "@tailfolio/core-plugin";
import { isoDate } from "../calendar.js";
import { readCompanion, spellingOptions } from "../companion.js";
import { type Source, baseName, refuseInput, withFileName } from "../dataset.js";
import type { ReadExtensions } from "../formats/open.js";
import { listOf } from "../notes.js";
import type { ReadOptions } from "../options.js";
import { aboutFlaw, observed } from "../series/panel.js";
import { withPairNames } from "./long-rates.js";
import { namesAverageRates, pairOf, unitsIn } from "./pairs.js";
import type { RateSeries } from "./rates.js";

/** Every column of exchange rates in the files. */
export async function readExchangeRates(
  sources: readonly Source[],
  options: ReadOptions,
  extensions: ReadExtensions,
): Promise<RateSeries[]> {
  const rates: RateSeries[] = [];
  for (const source of sources) {
    const { reading } = await readCompanion(source, spellingOptions(options), extensions, withPairNames);
    const { panel, file, own, caption } = reading;
    if (!panel.dated)
      throw new InputError(`${file}: Exchange rates need dates. Add a column of them.`, { code: "no-dates" });
    const found = panel.assets.flatMap((column, j): RateSeries[] => {
      const { days, values: written } = observed(panel, j);
      const values = written.map((value) => value / unitsIn(column));
      if (days.length === 0) return [];
      const names = panel.assets.length === 1 ? [column, baseName(file).replace(/\.\w+$/, "")] : [column];
      for (const name of names) {
        let pair;
        try {
          pair = pairOf(name, values[values.length - 1], own?.rateQuotes ?? options.rateQuotes);
        } catch (error) {
          throw withFileName(file, error);
        }
        if (!pair) continue;
        for (const flaw of panel.flaws) if (flaw.asset === column) refuseInput(flaw.message, aboutFlaw(flaw));
        const bad = values.findIndex((value) => value <= 0);
        if (bad >= 0)
          throw new InputError(
            `${file}: ${name} is ${values[bad]} on ${isoDate(days[bad])}, which is no exchange rate. Correct it, or have it read as no value.`,
            { code: "bad-value", options: ["missing"] },
          );
        const averaged = panel.facts.get(column)?.averaged || (!own?.dating && namesAverageRates(name + caption));
        return [{ ...pair, name, days, values, averaged }];
      }
      return [];
    });
    if (found.length === 0)
      throw new InputError(
        `${file}: None of ${listOf(panel.assets)} names a currency. Name each column as a pair, such as EURUSD for dollars per euro.`,
        { code: "table-not-understood" },
      );
    rates.push(...found);
  }
  return rates;
}
