import { type Note, listOf } from "../notes.js";
import { wholeCurrency } from "./codes.js";

/** Says what it does to the answer that the assets' prices are in different units. */
export function noteMixedCurrencies(currencies: ReadonlyMap<string, string>, note: Note): void {
  const holders = new Map<string, string[]>();
  for (const [asset, unit] of currencies) holders.set(unit, [...(holders.get(unit) ?? []).slice(0, 3), asset]);
  if (holders.size < 2) return;
  const units = [...holders.keys()];
  const shown = [...holders].map(
    ([unit, assets]) => `${unit} (${assets.slice(0, 3).join(", ")}${assets.length > 3 ? ", ..." : ""})`,
  );
  const hundredths = units.flatMap((unit) =>
    wholeCurrency(unit).size < 1 ? [` ${unit} is a hundredth of ${wholeCurrency(unit).currency}.`] : [],
  );
  const isOne = new Set(units.map((unit) => wholeCurrency(unit).currency)).size === 1;
  note(
    `Prices are in ${listOf(shown)} and were not converted, so ${isOne ? "" : "the risk leaves out exchange rates, and "}amounts of money and numbers of shares are wrong.${hundredths.join("")} Give a base currency${isOne ? "" : " and exchange rates"}.`,
    {
      code: "mixed-currencies",
      options: isOne ? ["baseCurrency"] : ["baseCurrency", "exchangeRates"],
      assets: [...currencies.keys()],
    },
  );
}
