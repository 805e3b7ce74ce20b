import { type Vector, allFinite, sum } from "@tailfolio/core-linalg";
import { InputError } from "@tailfolio/core-plugin";

export interface Account {
  readonly assets: readonly string[];
  /** Of one share. Needed only for the assets that are held or wanted. */
  readonly prices: ArrayLike<number>;
  /** Negative for a short position. Default: none. */
  readonly shares?: ArrayLike<number>;
  /** In the prices' currency. Default 0. */
  readonly cash?: number;
}

export interface Order {
  readonly asset: string;
  readonly price: number;
  /** Shares before. */
  readonly held: number;
  /** Shares after. */
  readonly target: number;
  /** Shares to buy; negative to sell. */
  readonly trade: number;
}

export interface Trades {
  /** One for each asset that is held before or after. */
  readonly orders: readonly Order[];
  readonly cost: number;
  readonly cashLeft: number;
  /** Where whole shares cannot come close to a weight. Absent if they can for all. */
  readonly notes?: readonly string[];
}

/** To round away a weight below this is what whole shares are expected to do. */
const SMALLEST_NOTED = 0.01;

/** Each position's share of the account's value: the `holdings` that turnover limits and trading costs start from. */
export function accountWeights(account: Account): Vector {
  const { values, wealth } = valued(account);
  return values.map((value) => value / wealth);
}

/**
 * The trades to whole shares that come close to `weights`, after paying `costRate` on the amount traded. Cash is not
 * overdrawn by more than the weights borrow. Rounds to the nearest share, then moves single shares greedily.
 */
export function wholeShareTrades(account: Account, weights: Vector, costRate = 0): Trades {
  const { assets, prices, shares } = account;
  if (weights.length !== assets.length || !allFinite(weights))
    throw new InputError(`Give one finite weight for each of the ${assets.length} assets.`, { code: "bad-argument" });
  if (!(costRate >= 0 && costRate < 0.5))
    throw new InputError(
      `The cost cannot be ${costRate}. Give a fraction of the amount traded: 0.001 is 10 basis points.`,
      { code: "bad-option", options: ["cost"] },
    );
  const { values, wealth } = valued(account);
  const wanted = assets.flatMap((_, i) => (weights[i] === 0 ? [] : i));
  for (const i of wanted) checkPrice(account, i);
  const costOf = (after: Vector): number => costRate * sum(after.map((value, i) => Math.abs(value - values[i])));
  // What is invested and what that costs depend on each other.
  let net = wealth;
  for (let round = 0; round < 50; round++) net = wealth - costOf(weights.map((weight) => weight * net));
  if (!(net > 0))
    throw new InputError("The trades would cost more than the account is worth. Check the cost and the holdings.", {
      code: "unusable-holdings",
      options: ["cost", "holdings"],
    });

  const targets = weights.map((weight, i) => (weight === 0 ? 0 : Math.round((weight * net) / prices[i]) + 0));
  const valuesAfter = (): Vector => targets.map((count, i) => (count === 0 ? 0 : count * prices[i]));
  const cashLeft = (): number => wealth - sum(valuesAfter()) - costOf(valuesAfter());
  const gap = (i: number): number => targets[i] * prices[i] - weights[i] * net;
  const reserve = Math.abs(1 - sum(weights)) < 1e-9 ? 0 : (1 - sum(weights)) * net;
  const floor = Math.min(reserve, 0);
  const rounding = 1e-12 * wealth;
  const least = (among: readonly number[], score: (i: number) => number): number | undefined =>
    among.length === 0 ? undefined : among.reduce((best, i) => (score(i) < score(best) ? i : best));

  // Each move is the one that adds least to the squared gaps for the money it frees or uses. Many cheap shares move at once.
  for (let cash; (cash = cashLeft()) < floor - rounding;) {
    const i = least(
      wanted.filter((k) => weights[k] < 0 || targets[k] > 0),
      (k) => prices[k] - 2 * gap(k),
    );
    if (i === undefined) break;
    const count = Math.max(Math.floor((floor - cash) / (2 * wanted.length * prices[i])), 1);
    targets[i] -= weights[i] > 0 ? Math.min(count, targets[i]) : count;
  }
  for (;;) {
    const cash = cashLeft();
    const helps = (k: number): boolean =>
      (weights[k] > 0 || targets[k] < 0) &&
      gap(k) + prices[k] < cash - reserve - rounding &&
      prices[k] * (1 + costRate) <= cash - floor;
    const i = least(wanted.filter(helps), (k) => prices[k] + 2 * gap(k));
    if (i === undefined) break;
    const count = Math.max(
      Math.floor(Math.min(cash - reserve - gap(i), cash - floor) / (2 * wanted.length * prices[i])),
      1,
    );
    targets[i] += weights[i] < 0 ? Math.min(count, -targets[i]) : count;
  }

  const orders = assets.map((asset, i) => ({
    asset,
    price: prices[i],
    held: shares?.[i] ?? 0,
    target: targets[i],
    // Less a fractional holding, a whole number has binary noise in its last digits.
    trade: Number((targets[i] - (shares?.[i] ?? 0)).toFixed(9)),
  }));
  const left = cashLeft();
  const money = (amount: number): number => Number(amount.toPrecision(6));
  const notes = wanted
    .filter((i) => Math.abs(weights[i]) >= SMALLEST_NOTED && prices[i] > Math.abs(weights[i]) * net)
    .map(
      (i) =>
        `One share of ${assets[i]} costs ${money(prices[i])}, more than its part of the account, ${money(Math.abs(weights[i]) * net)}, so the orders hold ${targets[i] === 0 ? "none of it" : "too much of it"}. Leave it out, or trade fractions of a share.`,
    );
  return {
    ...(notes.length > 0 && { notes }),
    orders: orders.filter(({ held, target }) => held !== 0 || target !== 0),
    cost: costOf(valuesAfter()),
    cashLeft: Math.abs(left) <= rounding ? 0 : left,
  };
}

function valued(account: Account): { values: Vector; wealth: number } {
  const { assets, prices, shares = new Float64Array(assets.length), cash = 0 } = account;
  if (
    prices.length !== assets.length ||
    shares.length !== assets.length ||
    !allFinite(shares) ||
    !Number.isFinite(cash)
  )
    throw new InputError(
      `An account needs a price and a finite number of shares for each of its ${assets.length} assets, and a finite amount of cash.`,
      { code: "bad-argument" },
    );
  const values = Float64Array.from(assets, (_, i) => (shares[i] === 0 ? 0 : shares[i] * checkPrice(account, i)));
  const wealth = cash + sum(values);
  if (wealth > 0) return { values, wealth };
  throw new InputError(
    `The holdings and cash are worth ${wealth}, so there is nothing to invest. Give shares held, or cash.`,
    { code: "unusable-holdings", options: ["holdings", "cash"] },
  );
}

function checkPrice({ assets, prices }: Account, i: number): number {
  if (prices[i] > 0 && prices[i] < Infinity) return prices[i];
  throw new InputError(`${assets[i]} has no positive price to trade at. Give its price.`, {
    code: "no-price",
    options: ["prices"],
    assets: [assets[i]],
  });
}
