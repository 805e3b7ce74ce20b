// The portfolio whose risk is asked for: from weights, from shares, or equal weights.
import { filled, sum } from "@tailfolio/core-linalg";
import { InputError, type Registry, type Vector } from "@tailfolio/core-plugin";
import { type LoadedReturns, symbolMatcher } from "@tailfolio/data";
import { type ValuedBook, hasInstruments, isBaseCash, sumBy } from "../book/book.js";
import { respelt } from "../book/given-prices.js";
import { slopesOf } from "../book/revalue.js";
import { type BookRequest, valueBook } from "../book/value-book.js";
import { checkedByAsset } from "../options.js";
import type { Options } from "../request/option.js";
import type { RISK_PORTFOLIO } from "../request/questions.js";
import type { FittedWindow } from "../window/fitted-window.js";

export type PositionOptions = Options<typeof RISK_PORTFOLIO>;

export interface Positions {
  /** By factor. Absent for equal weights. */
  readonly weights?: ReadonlyMap<string, number>;
  /** Those that must be in the window, where they are more than have weights. */
  readonly factors?: readonly string[];
  /** What returns are shares of. */
  readonly value?: number;
  /** Where holdings were given. */
  readonly book?: ValuedBook;
}

/** Weights whose absolute values sum to more than this are surely not decimals. */
const MOST_GROSS = 20;

export function positionsOf(
  options: PositionOptions & BookRequest,
  all: LoadedReturns,
  registry?: Registry,
): Positions {
  const { weights, holdings, value } = options;
  if (holdings !== undefined) {
    if (weights !== undefined)
      throw new InputError("Give the portfolio as holdings or as weights, not both.", {
        options: ["holdings", "weights"],
      });
    if (value !== undefined)
      throw new InputError("Holdings and cash make the value. Leave the value out, or give weights.", {
        options: ["value"],
      });
    return weighed(valueBook(options, all, registry));
  }
  const idle = (["cash", "prices", "skip", "holdingsColumns", "curve", "impliedVolatility"] as const).find(
    (key) => options[key] !== undefined,
  );
  if (idle)
    throw new InputError("This option goes with holdings. With weights, give the total as the value.", {
      options: [idle, "holdings", "value"],
    });
  const { assets } = all.returns;
  return { weights: weights && checkedByAsset("weights", respelt(weights, symbolMatcher(assets)), assets), value };
}

export function weighed(book: ValuedBook): Positions {
  const { capital } = book;
  const held = book.positions.filter((position) => !isBaseCash(position) && position.quantity !== 0);
  if (held.length === 0)
    throw new InputError("The holdings are empty, so there is no risk to forecast.", { options: ["holdings"] });
  if (hasInstruments(book))
    return {
      weights: focusOf(book),
      factors: [...new Set(book.positions.flatMap(({ instrument }) => instrument.factors))],
      value: capital,
      book,
    };
  const values = sumBy(
    held,
    ({ name }) => name,
    ({ value }) => value,
  );
  return { weights: new Map([...values].map(([name, amount]) => [name, amount / capital])), value: capital, book };
}

/**
 * How much each factor is to shape a model of the market. That is one of shares, so rates and volatilities have no say
 * unless the book has nothing else.
 */
function focusOf(book: ValuedBook): Map<string, number> {
  const sizes = new Map<string, number>();
  for (const { instrument, quantity } of book.positions)
    instrument.factors.forEach((name, j) =>
      sizes.set(name, (sizes.get(name) ?? 0) + Math.abs(quantity * slopesOf(book, instrument)[j]) / book.capital),
    );
  const shares = [...sizes].filter(([name, size]) => book.kindOf(name) === "price" && size > 0);
  return shares.length > 0 ? new Map(shares) : sizes;
}

/** The weights in the order of the window's assets, and the cash that they leave. */
export function layOut(
  { weights: given, book }: Positions,
  { returns, leftOut, context }: FittedWindow,
): { weights: Vector; cash: number } {
  const n = returns.assets.length;
  if (!given) return { weights: filled(n, 1 / n), cash: 0 };
  const absent = leftOut.find(({ asset }) => given.get(asset));
  if (absent) {
    throw new InputError(
      `${absent.asset} is held, but has no full history from ${returns.dates[0]}: ${absent.reason}. Choose dates that it covers, or leave it out.`,
      { code: "left-out", assets: [absent.asset], options: ["to", "window", ...(book ? ["skip"] : [])] },
    );
  }
  const weights = Float64Array.from(returns.assets, (asset) => given.get(asset) ?? 0);
  if (weights.every((weight) => weight === 0))
    throw new InputError("All the weights are zero, so there is no risk to forecast. Give some asset a weight.");
  const total = sum(weights);
  const gross = sum(weights.map(Math.abs));
  const rest = (book ? book.value / book.capital : 1) - total;
  const cash = Math.abs(rest) < 1e-9 ? 0 : rest;
  const shown = Number(total.toFixed(6));
  if (book) {
    if (gross > MOST_GROSS)
      context.note(`The positions are ${Math.round(gross)} times the portfolio's value. If cash is missing, give it.`, {
        code: "leverage",
        options: ["cash"],
      });
  } else if (gross > MOST_GROSS) {
    const likely = Math.abs(total - 100) < 5 ? "per cent" : "amounts of money or per cent";
    context.note(
      `The weights look like ${likely}, and as given they hold ${Number(gross.toFixed(6))} times wealth. Give decimals that sum to 1, with the total as the value, or give shares as holdings.`,
      { code: "unit", options: ["value", "holdings"] },
    );
  } else if (cash !== 0)
    context.note(
      `The weights sum to ${shown}, so the rest is ${cash > 0 ? "held as cash" : "borrowed"} at the risk-free rate.`,
      { code: "held-as-cash", options: ["weights"] },
    );
  return { weights, cash };
}
