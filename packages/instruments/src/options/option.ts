import {
  InputError,
  type Instrument,
  type InstrumentTerms,
  type Market,
  type Matrix,
  type Vector,
  defineInstrument,
  lazy,
  z,
} from "@tailfolio/core-plugin";
import { fastExp } from "@tailfolio/core-stats";
import { DAYS_A_YEAR, NOT_MODELLED, date, dayAhead } from "../terms.js";
import { AmericanPrices, american } from "./american.js";
import { type Conditions, black, european, europeanSlopes } from "./european.js";
import { LEAST_VOLATILITY, MOST_VOLATILITY, impliedVolatility } from "./implied.js";

const TERMS = {
  underlying: z.string().describe("The share, fund, index, future or currency that it is on"),
  right: z.enum(["call", "put"]).describe("To buy or to sell"),
  strike: z.number().positive().describe("The price at which it is exercised"),
  expiry: date("Its last day"),
  multiplier: z.number().positive().default(100).describe("The units of the underlying in one contract"),
  exercise: z.enum(["american", "european"]).default("american").describe("On any day, or only at expiry"),
  dividendYield: z.number().min(0).max(1).default(0).describe("Of the underlying, continuous, as a decimal"),
  onFuture: z
    .boolean()
    .default(false)
    .describe("Whether the underlying is a future's price, which costs nothing to carry"),
  price: z.number().min(0).optional().describe("As quoted, for one unit. The implied volatility follows from it"),
  volatility: z
    .number()
    .min(LEAST_VOLATILITY)
    .max(MOST_VOLATILITY)
    .optional()
    .describe("The implied volatility as a decimal, in place of a price"),
};
type Terms = z.output<z.ZodObject<typeof TERMS>>;

/** A European or American call or put, in Black, Scholes and Merton's model at its own implied volatility. */
export const option = defineInstrument({
  name: "option",
  description: "A European or American call or put, with its implied volatility from its price",
  options: TERMS,
  create: (terms): InstrumentTerms => ({ open: (market) => openOption(terms, market) }),
});

function openOption(terms: Terms, market: Market): Instrument {
  const { strike, multiplier, onFuture, price } = terms;
  const expiry = dayAhead(terms.expiry, market, "expired");
  if ((price === undefined) === (terms.volatility === undefined))
    throw new InputError(
      price === undefined ? "needs its price or its volatility" : "has both a price and a volatility, and needs one",
    );
  const underlying = market.price(terms.underlying);
  const [sign, isAmerican] = [terms.right === "call" ? 1 : -1, terms.exercise === "american"];
  const yearsFrom = (day: number): number => Math.max(expiry - day, 0) / DAYS_A_YEAR;
  const term = yearsFrom(market.asOf);
  const rateToday = market.rate(term);
  const conditionsOf = (years: number, volatility: number, rate: number): Conditions => ({
    sign,
    strike,
    years,
    volatility,
    rate,
    dividendYield: onFuture ? rate : terms.dividendYield,
  });
  const priceOf = (spot: number, years: number, volatility: number, rate: number): number =>
    isAmerican
      ? american(spot, conditionsOf(years, volatility, rate))
      : european(sign, spot, strike, years, volatility, rate, onFuture ? rate : terms.dividendYield);
  const priceToday = (volatility: number): number => priceOf(underlying.level, term, volatility, rateToday);
  const implied = terms.volatility ?? impliedVolatility(priceToday, price as number, underlying.level);
  const modelled = priceToday(implied);
  // What rounding leaves between the quote and the model stays with the position, so that it is no gain.
  const offset = (price ?? modelled) - modelled;

  const index = market.volatilityIndex(terms.underlying);
  const tenor = market.curve.find(({ years }) => years >= term) ?? market.curve.at(-1);
  const factors = [underlying, index, tenor].flatMap((factor) => factor?.name ?? []);
  const [width, perPoint] = [factors.length, index ? implied / index.level : 0];
  const volatilityAt = (levels: Vector, start: number): number =>
    index ? Math.min(Math.max(perPoint * levels[start + 1], LEAST_VOLATILITY), MOST_VOLATILITY) : implied;
  const rateAt = (levels: Vector, start: number): number =>
    tenor ? rateToday + levels[start + width - 1] - tenor.level : rateToday;
  if (index)
    market.note(
      "The implied volatilities of all strikes and expiries move in one proportion, so the smile keeps its shape.",
      NOT_MODELLED,
    );
  if (isAmerican && !onFuture)
    market.note("An option's underlying pays its dividends evenly, at the yield in its terms.", NOT_MODELLED);

  const gains = ({ rows, data }: Matrix, day: number, out: Vector): void => {
    const years = yearsFrom(day);
    const canGain = sign < 0 ? tenor !== undefined || rateToday > 0 : onFuture || terms.dividendYield > 0;
    if (isAmerican && canGain && years > 0) {
      const rangeOf = (at: typeof rateAt): [number, number] => {
        let [low, high] = [Infinity, -Infinity];
        for (let start = 0; start < data.length; start += width) {
          const level = at(data, start);
          if (level < low) low = level;
          if (level > high) high = level;
        }
        return [low, high];
      };
      const prices = new AmericanPrices(
        conditionsOf(years, implied, rateToday),
        onFuture,
        rangeOf(volatilityAt),
        rangeOf(rateAt),
      );
      for (let s = 0, start = 0; s < rows; s++, start += width)
        out[s] = multiplier * (prices.price(data[start], volatilityAt(data, start), rateAt(data, start)) - modelled);
      return;
    }
    const [root, kept, discountToday] = [
      Math.sqrt(years),
      Math.exp(-terms.dividendYield * years),
      Math.exp(-rateToday * years),
    ];
    for (let s = 0, start = 0; s < rows; s++, start += width) {
      const discount = tenor ? fastExp(-rateAt(data, start) * years) : discountToday;
      const waiting = black(
        sign,
        data[start] * (onFuture ? discount : kept),
        strike * discount,
        volatilityAt(data, start) * root,
      );
      out[s] = multiplier * ((isAmerican ? Math.max(waiting, sign * (data[start] - strike)) : waiting) - modelled);
    }
  };
  const today = conditionsOf(term, implied, rateToday);
  return {
    factors,
    multiplier,
    expiry,
    value: (levels, day) =>
      multiplier * (priceOf(levels[0], yearsFrom(day), volatilityAt(levels, 0), rateAt(levels, 0)) + offset),
    gains,
    describe: lazy(() => ({
      ...(isAmerican ? americanSlopes : europeanSlopes)(underlying.level, today),
      impliedVolatility: implied,
    })),
  };
}

/** By central differences, with steps that are small beside the spread of outcomes. */
function americanSlopes(spot: number, conditions: Conditions): ReturnType<typeof europeanSlopes> {
  const { volatility, years } = conditions;
  const [step, wider] = [0.01 * spot * Math.min(volatility * Math.sqrt(years), 1), 0.01 * volatility];
  const [down, middle, up] = [-step, 0, step].map((change) => american(spot + change, conditions));
  const [calm, wild] = [-wider, wider].map((change) =>
    american(spot, { ...conditions, volatility: volatility + change }),
  );
  return {
    delta: (up - down) / (2 * step),
    gamma: Math.max(up - 2 * middle + down, 0) / step ** 2,
    vega: (wild - calm) / (2 * wider),
  };
}
