// What a result says of the book itself: its positions, and its sensitivities.
import type { RiskResultWith } from "@tailfolio/core-plugin/engine";
import { type Position, type ValuedBook, isBaseCash, isUnit, sumBy } from "./book.js";
import { rateReturn } from "./factors.js";
import { levelsToday, slopesOf } from "./revalue.js";

type Described = Pick<RiskResultWith<unknown>, "holdings" | "positions" | "sensitivities" | "capital">;

/** In money, for its prices moving together. What has no price among its factors, as a bond, is exposed with its value. */
export function exposureOf(book: Pick<ValuedBook, "levels" | "kindOf" | "asOf">, position: Position): number {
  const { instrument, quantity, value } = position;
  if (isUnit(position) || isBaseCash(position)) return value;
  const prices = pricesOf(book, position);
  return prices.length === 0 ? value : prices.reduce((total, j) => total + quantity * slopesOf(book, instrument)[j], 0);
}

/** An exchange rate is a price only to what is on that rate, and not to what is merely quoted in the currency. */
function pricesOf({ kindOf }: Pick<ValuedBook, "kindOf">, { instrument: { factors } }: Position): number[] {
  return factors.flatMap((name, j) => (kindOf(name) === "price" || (j === 0 && kindOf(name) === "currency") ? j : []));
}

export function describeBook(book: ValuedBook): Described {
  const { positions, levels, capital, value } = book;
  const held = positions.filter((position) => !isBaseCash(position));
  const sums = sumBy(
    held.filter(isUnit),
    ({ name }) => name,
    ({ quantity }) => quantity,
  );
  const holdings = [...sums]
    .filter(([, shares]) => shares !== 0)
    .map(([name, shares]) => {
      const price = levels.get(name) as number;
      return [name, { shares, price, value: shares * price }];
    });
  return {
    capital: capital === value ? undefined : capital,
    holdings: Object.fromEntries(holdings),
    positions: held.map((position) => {
      const { instrument, ...plain } = position;
      return { ...instrument.describe?.(), ...plain, exposure: exposureOf(book, position) };
    }),
    sensitivities: held.every(isUnit) ? undefined : sensitivitiesOf(book, held),
  };
}

function sensitivitiesOf(book: ValuedBook, held: readonly Position[]): Described["sensitivities"] {
  let [delta, gamma, vega] = [0, 0, 0];
  const basisPoint = new Map(
    [...book.levels.keys()]
      .filter((name) => book.kindOf(name) === "rate" && book.table.returns.assets.includes(name))
      .map((name) => [name, 0]),
  );
  for (const position of held) {
    const { instrument, quantity, type } = position;
    const prices = pricesOf(book, position);
    if (prices.length > 0 && type !== "cash") delta += exposureOf(book, position);
    if (instrument.isLinear) continue;
    const today = levelsToday(book, instrument);
    const at = (move: number): number =>
      instrument.value(
        today.map((level, j) => (prices.includes(j) ? level * (1 + move) : level)),
        book.asOf,
      );
    if (prices.length > 0) gamma += (0.01 * quantity * (at(1e-3) - 2 * at(0) + at(-1e-3))) / 1e-6;
    vega += 0.01 * quantity * (instrument.multiplier ?? 1) * (instrument.describe?.().vega ?? 0);
    instrument.factors.forEach((name, j) => {
      const known = basisPoint.get(name);
      if (known !== undefined)
        basisPoint.set(name, known + (quantity * slopesOf(book, instrument)[j] * rateReturn(1e-10)) / 1e-6);
    });
  }
  return { delta, gamma, vega, basisPoint: basisPoint.size > 0 ? Object.fromEntries(basisPoint) : undefined };
}
