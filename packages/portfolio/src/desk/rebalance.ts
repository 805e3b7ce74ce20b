// The orders that restore a mix.
import { type Vector, sum } from "@tailfolio/core-linalg";
import { InputError } from "@tailfolio/core-plugin";
import { type Account, type Trades, wholeShareTrades } from "@tailfolio/optimizers";

/** @param purchasesOnly Sells nothing, and spends the cash on whatever is furthest below its weight. */
export function ordersToMix(account: Required<Account>, target: Vector, cost: number, purchasesOnly: boolean): Trades {
  if (!purchasesOnly) return wholeShareTrades(account, target, cost);
  const { assets, prices, shares, cash } = account;
  if (target.some((weight) => weight < 0))
    throw new InputError("A short position cannot be reached by purchases alone.", { options: ["target", "buyOnly"] });
  const held = Float64Array.from(assets, (_, j) => (shares[j] === 0 ? 0 : shares[j] * prices[j]));
  const budget = cash - Math.max(1 - sum(target), 0) * (sum(held) + cash);
  if (!(budget > 0))
    throw new InputError("There is no cash to buy with, beyond what the mix keeps. Add some.", {
      options: ["deposit"],
    });
  const purchases = filledUp(held, target, budget).map((amount) => amount / budget);
  const bought = wholeShareTrades({ assets, prices, cash: budget }, purchases, cost);
  const counts = new Map(bought.orders.map(({ asset, trade }) => [asset, trade]));
  const orders = assets.map((asset, j) => {
    const trade = counts.get(asset) ?? 0;
    return { asset, price: prices[j], held: shares[j], target: shares[j] + trade, trade };
  });
  return {
    ...bought,
    orders: orders.filter((order) => order.held !== 0 || order.target !== 0),
    cashLeft: bought.cashLeft + cash - budget,
  };
}

/** Water filling: each amount rises to one common multiple of its weight, which makes the worst shortage least. */
function filledUp(held: Vector, target: Vector, budget: number): Vector {
  const wanted = [...target.keys()]
    .filter((j) => target[j] > 0)
    .sort((a, b) => held[a] / target[a] - held[b] / target[b]);
  let [amount, weight] = [budget, 0];
  for (const j of wanted) {
    if (weight > 0 && held[j] / target[j] >= amount / weight) break;
    amount += held[j];
    weight += target[j];
  }
  return target.map((share, j) => (share > 0 ? Math.max((share * amount) / weight - held[j], 0) : 0));
}
