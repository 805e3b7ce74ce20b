import { matrix } from "@tailfolio/core-linalg";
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
import { NOT_MODELLED, crossing, date, dayAhead } from "../terms.js";
import { CURVE_YEAR, discountsOf } from "./discount-curve.js";
import { couponDates } from "./schedule.js";

const TERMS = {
  coupon: z
    .number()
    .min(0)
    .max(0.3, "Give a decimal: 0.04 for 4%")
    .describe("A year's coupons over the face, as a decimal; 0 for a bill"),
  maturity: date("When the face is repaid"),
  frequency: z.literal([1, 2, 4, 12]).default(2).describe("Coupons a year"),
  price: z.number().positive().optional().describe("Clean, per 100 of face (default: what the curve gives)"),
  spread: z.number().min(-0.05).max(2).optional().describe("Over the curve, continuous, in place of a price"),
};
type Terms = z.output<z.ZodObject<typeof TERMS>>;

/** A price that needs a spread outside these is mistyped, or of a bond in default, whose risk is not the curve's. */
const [LEAST_SPREAD, MOST_SPREAD] = [-0.25, 2];
const WIDE_SPREAD = 0.02;

/** A bill, or a bond with a fixed coupon. One unit is 1 of its face, and its value includes accrued interest. */
export const bond = defineInstrument({
  name: "bond",
  description: "A bill or a bond with a fixed coupon, on the curve plus a constant spread. Its quantity is the face",
  options: TERMS,
  create: (terms): InstrumentTerms => ({ open: (market) => openBond(terms, market) }),
});

function openBond(terms: Terms, market: Market): Instrument {
  const { coupon, frequency, price } = terms;
  const { asOf, curve } = market;
  const maturity = dayAhead(terms.maturity, market, "matured");
  if (curve.length === 0) throw new InputError("is a bond, and needs a curve of par yields", { options: ["curve"] });
  if (price !== undefined && terms.spread !== undefined)
    throw new InputError("has both a price and a spread, and needs one");
  const term = (maturity - asOf) / CURVE_YEAR;
  const points = curve.slice(
    0,
    curve.findIndex(({ years }) => years >= Math.ceil(2 * term) / 2 || (term < 0.5 && years >= term)) + 1 || undefined,
  );
  const tenors = points.map(({ years }) => years);
  const { previous, coming } = couponDates(maturity, frequency, asOf);
  const payments = coming.map((day) => coupon / frequency + Number(day === maturity));
  const toNext = (coming[0] - asOf) / (coming[0] - previous);
  const accrued = (coupon / frequency) * (1 - toNext);

  const addValues = (scenarios: Matrix, day: number, spread: number, out: Vector): void => {
    const { rows } = scenarios;
    const { times, logs } = discountsOf(tenors, scenarios, term);
    for (let k = 0, node = 1; k < coming.length; k++) {
      const time = (coming[k] - day) / CURVE_YEAR;
      if (payments[k] === 0) continue;
      if (time <= 0) {
        for (let s = 0; s < rows; s++) out[s] += payments[k];
        continue;
      }
      while (times[node] < time) node++;
      const share = (time - times[node - 1]) / (times[node] - times[node - 1]);
      const [amount, before, after] = [payments[k] * Math.exp(-spread * time), (node - 1) * rows, node * rows];
      for (let s = 0; s < rows; s++)
        out[s] += amount * fastExp(logs[before + s] + share * (logs[after + s] - logs[before + s]));
    }
  };
  const valueOn = (levels: Matrix, day: number, spread: number): number => {
    const out = new Float64Array(1);
    addValues(levels, day, spread, out);
    return out[0];
  };
  const today = matrix(
    1,
    points.length,
    Float64Array.from(points, ({ level }) => level),
  );
  const spread =
    price === undefined
      ? (terms.spread ?? 0)
      : spreadOf((each) => valueOn(today, asOf, each), price / 100 + accrued, price);
  const dirty = valueOn(today, asOf, spread);
  market.note(
    "A bond's spread over the curve stands still, so the risks of credit, of default and of a call are left out.",
    {
      ...NOT_MODELLED,
      level: Math.abs(spread) > WIDE_SPREAD && term > 0.25 ? "warning" : "info",
    },
  );

  const describe = lazy(() => {
    const discounted = (rate: number): number[] =>
      payments.map((payment, k) => payment * (1 + rate / frequency) ** -(toNext + k));
    const rate = crossing((each) => dirty - discounted(each).reduce((a, b) => a + b), -0.5, 8);
    const periods = discounted(rate).reduce((total, value, k) => total + value * (toNext + k), 0) / dirty;
    return { yield: rate, duration: periods / (frequency + rate), spread, accrued: 100 * accrued };
  });
  return {
    factors: points.map(({ name }) => name),
    multiplier: 0.01,
    price: price ?? 100 * (dirty - accrued),
    value: (levels, day) => valueOn(matrix(1, levels.length, levels), day, spread),
    gains: (scenarios, day, out) => addValues(scenarios, day, spread, out.fill(-dirty)),
    describe,
  };
}

function spreadOf(valueAt: (spread: number) => number, dirty: number, price: number): number {
  if (dirty <= valueAt(LEAST_SPREAD) && dirty >= valueAt(MOST_SPREAD))
    return crossing((spread) => dirty - valueAt(spread), LEAST_SPREAD, MOST_SPREAD);
  throw new InputError(`has a price of ${price}, which no likely spread gives: a bond's price is per 100 of its face`);
}
