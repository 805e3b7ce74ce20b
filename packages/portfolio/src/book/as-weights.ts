import { InputError, type Note } from "@tailfolio/core-plugin";
import { type LoadedReturns, isCash, isShare, symbolMatcher } from "@tailfolio/data";
import type { ByAsset } from "../options.js";
import { type Holdings, isBaseCash, sumBy } from "./book.js";
import { entriesOf } from "./entries.js";
import { listOf } from "./prose.js";
import { valueBook } from "./value-book.js";

/**
 * Today's weights of some holdings, for a backtest to keep as a fixed mix, and the data in their currency.
 * @throws InputError for an instrument, whose past prices the data does not have.
 */
export function mixOf(holdings: Holdings, data: LoadedReturns, note: Note): { weights: ByAsset; table: LoadedReturns } {
  const rows = entriesOf(holdings, undefined, symbolMatcher(data.returns.assets), () => undefined).map(
    ({ row }) => row,
  );
  const instruments = [...new Set(rows.filter((row) => !isShare(row) && !isCash(row)).map(({ name }) => name))];
  if (instruments.length > 0) {
    throw new InputError(
      `A backtest would need past prices of ${listOf(instruments)}, and the data has none for options, futures and bonds. The track record of a risk report tests their VaR on the past.`,
      { code: "no-past-prices", assets: instruments },
    );
  }
  const { positions, value, table, findings } = valueBook({ holdings }, data);
  if (!(value > 0))
    throw new InputError(
      "The holdings are not worth more than zero, so they have no weights. List the cash among them.",
      { code: "no-value" },
    );
  for (const each of findings) note(each.message, each);
  const held = positions.filter((position) => !isBaseCash(position));
  return {
    weights: Object.fromEntries(
      sumBy(
        held,
        ({ name }) => name,
        (position) => position.value / value,
      ),
    ),
    table,
  };
}
