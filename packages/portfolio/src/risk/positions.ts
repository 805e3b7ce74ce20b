// The portfolio whose risk is asked for: from weights, from shares, or equal weights.
import { filled, sum } from "@tailfolio/core-linalg";
import { InputError, type Returns, type Vector } from "@tailfolio/core-plugin";
import type { LoadedReturns } from "@tailfolio/data";
import { accountOf } from "../account.js";
import { checkedByAsset } from "../options.js";
import type { Options } from "../request/option.js";
import type { RISK_PORTFOLIO } from "../request/questions.js";
import type { FittedWindow } from "../window/fitted-window.js";

export type PositionOptions = Options<typeof RISK_PORTFOLIO>;

export interface Positions {
  /** Absent for equal weights. */
  readonly weights?: ReadonlyMap<string, number>;
  readonly value?: number;
  readonly holdings?: Readonly<Record<string, { shares: number; price: number; value: number }>>;
}

/** Weights whose absolute values sum to more than this are surely not decimals. */
const MOST_GROSS = 20;

export function positionsOf(options: PositionOptions, all: LoadedReturns): Positions {
  const { weights, holdings, value } = options;
  if (holdings !== undefined) {
    if (weights !== undefined) throw new InputError("Give the portfolio as holdings or as weights, not both.");
    if (value !== undefined)
      throw new InputError("Holdings and cash make the value. Leave --value out, or give weights.");
    return valued(options, all);
  }
  const idle = (["cash", "prices"] as const).find((key) => options[key] !== undefined);
  if (idle) throw new InputError(`--${idle} goes with --holdings. With weights, give the total as --value.`);
  return { weights: weights && checkedByAsset("weights", weights, all.returns.assets), value };
}

function valued(options: PositionOptions, all: LoadedReturns): Positions {
  const { assets, prices, shares, cash } = accountOf(options, all);
  const held = assets.flatMap((asset, j) => {
    if (shares[j] === 0) return [];
    if (!(prices[j] > 0))
      throw new InputError(`${asset} has no positive price to value it at. Give one with --prices.`);
    return [[asset, { shares: shares[j], price: prices[j], value: shares[j] * prices[j] }] as const];
  });
  if (held.length === 0) throw new InputError("The holdings are empty, so there is no risk to forecast.");
  const value = cash + sum(held.map(([, position]) => position.value));
  if (!(value > 0)) {
    throw new InputError(
      `The holdings and cash are worth ${value.toFixed(2)}, and a return needs a value above zero. Give the account's cash with --cash, the proceeds of short sales included.`,
    );
  }
  const weights = new Map(held.map(([asset, position]) => [asset, position.value / value]));
  return { weights, value, holdings: Object.fromEntries(held) };
}

/**
 * The window to use where none was asked for: all rows, or those since the youngest holding began, which could not
 * be left out.
 */
export function commonHistory(
  { weights }: Positions,
  { assets, dates, values }: Returns,
  note: (message: string) => void,
): number | undefined {
  let [start, youngest] = [0, ""];
  assets.forEach((asset, j) => {
    if (!weights?.get(asset)) return;
    const first = dates.findLastIndex((_, t) => Number.isNaN(values.data[t * assets.length + j])) + 1;
    if (first > start && first < dates.length - 1) [start, youngest] = [first, asset];
  });
  if (start === 0) return undefined;
  note(`The window starts on ${dates[start]}, since ${youngest} has no unbroken history before that.`);
  return dates.length - start;
}

/** The weights in the order of the window's assets, and the cash that they leave. */
export function layOut(
  { weights: given, holdings }: Positions,
  { returns, leftOut, context }: FittedWindow,
): { weights: Vector; cash: number } {
  const n = returns.assets.length;
  if (!given) return { weights: filled(n, 1 / n), cash: 0 };
  const absent = leftOut.find(({ asset }) => given.get(asset));
  if (absent) {
    throw new InputError(
      `${absent.asset} is held, but has no full history from ${returns.dates[0]}: ${absent.reason}. Use a --window, --from or --to that it covers, or leave it out.`,
    );
  }
  const weights = Float64Array.from(returns.assets, (asset) => given.get(asset) ?? 0);
  if (weights.every((weight) => weight === 0))
    throw new InputError("All the weights are zero, so there is no risk to forecast. Give some asset a weight.");
  const total = sum(weights);
  const gross = sum(weights.map(Math.abs));
  const cash = Math.abs(1 - total) < 1e-9 ? 0 : 1 - total;
  const shown = Number(total.toFixed(6));
  if (holdings) {
    if (gross > MOST_GROSS)
      context.note(
        `The positions are ${Math.round(gross)} times the portfolio's value. If cash is missing, give it with --cash.`,
      );
  } else if (gross > MOST_GROSS) {
    const likely = Math.abs(total - 100) < 5 ? "per cent" : "amounts of money or per cent";
    context.note(
      `The weights look like ${likely}, and as given they hold ${Number(gross.toFixed(6))} times wealth. Give decimals that sum to 1, with the total as --value, or shares as --holdings.`,
    );
  } else if (cash !== 0)
    context.note(
      `The weights sum to ${shown}, so the rest is ${cash > 0 ? "held as cash" : "borrowed"} at the risk-free rate.`,
    );
  return { weights, cash };
}
