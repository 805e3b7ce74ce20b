// An American option is the European one plus a premium for early exercise, which is an integral along its boundary
// (Kim 1990). A call is a put with spot and strike, and rate and yield, exchanged (McDonald and Schroder 1998).
import type { Vector } from "@tailfolio/core-plugin";
import { fastExp, normalCdf } from "@tailfolio/core-stats";
import { PREMIUM_POINTS, exerciseBoundary, scheme } from "./boundary.js";
import { type Conditions, european } from "./european.js";

const WIDTH = PREMIUM_POINTS + 1;
/** Below this, waiting costs nothing that shows, and the boundary is lost in rounding. */
const LEAST_RATE = 1e-6;
/** Between two boundaries that are solved for: the step in log volatility, and in the rate. */
const [VOLATILITY_STEP, RATE_STEP, MOST_RATES] = [0.04, 0.004, 17];

/** Prices of one option on one date, for any spot, volatility and rate within given ranges. */
export class AmericanPrices {
  readonly #volatilities: Axis;
  readonly #rates: Axis;
  /** For each rate and volatility: the boundary's log at each point, then today. */
  readonly #boundaries: Float64Array;
  readonly #times: Float64Array;
  readonly #roots: Float64Array;
  /** For each rate, and each point: what exercising earns a year, and what it gives up, discounted and weighted. */
  readonly #earned: Float64Array;
  readonly #lost: Float64Array;
  readonly #root: number;
  /** The last rate that was asked about, and its discount factors to expiry. Without a curve it never changes. */
  #rate = NaN;
  #paid = NaN;
  #delivered = NaN;

  /** @param isOnFuture Its underlying yields the rate, whatever that is. */
  constructor(
    private readonly terms: Omit<Conditions, "volatility" | "rate">,
    private readonly isOnFuture: boolean,
    volatilities: readonly [number, number],
    rates: readonly [number, number],
  ) {
    const { years } = terms;
    const { points, weights } = scheme().outer;
    this.#volatilities = new Axis(Math.log(volatilities[0]), Math.log(volatilities[1]), VOLATILITY_STEP, 200);
    this.#rates = new Axis(rates[0], rates[1], RATE_STEP / Math.max(2 * years, 1), MOST_RATES);
    this.#root = Math.sqrt(years);
    this.#times = points.map((point) => point * years);
    this.#roots = this.#times.map((time) => 1 / Math.sqrt(time));
    const [across, down] = [this.#volatilities.count, this.#rates.count];
    this.#boundaries = new Float64Array((down + 1) * (across + 1) * WIDTH);
    [this.#earned, this.#lost] = [0, 1].map(() => new Float64Array((down + 1) * WIDTH));
    for (let i = 0; i < down; i++) {
      const [own, other] = this.#asPut(this.#rates.at(i));
      const rate = Math.max(own, LEAST_RATE);
      this.#times.forEach((time, k) => {
        this.#earned[i * WIDTH + k] = years * weights[k] * rate * Math.exp(-rate * time);
        this.#lost[i * WIDTH + k] = years * weights[k] * other * Math.exp(-other * time);
      });
      let start: Vector | undefined;
      for (let j = 0; j < across; j++) {
        const out = this.#boundaries.subarray((i * across + j) * WIDTH);
        start = exerciseBoundary(years, Math.exp(this.#volatilities.at(j)), rate, other, out, start);
      }
    }
  }

  #asPut(rate: number): [rate: number, dividendYield: number] {
    const dividendYield = this.isOnFuture ? rate : this.terms.dividendYield;
    return this.terms.sign < 0 ? [rate, dividendYield] : [dividendYield, rate];
  }

  #discount(rate: number): void {
    const [own, other] = this.#asPut(rate);
    this.#rate = rate;
    this.#paid = fastExp(-own * this.terms.years);
    this.#delivered = fastExp(-other * this.terms.years);
  }

  price(spot: number, volatility: number, rate: number): number {
    const { sign, strike, years } = this.terms;
    const dividendYield = this.isOnFuture ? rate : this.terms.dividendYield;
    const now = sign * (spot - strike);
    if (!((sign < 0 ? rate : dividendYield) > LEAST_RATE && spot > 0))
      return Math.max(european(sign, spot, strike, years, volatility, rate, dividendYield), now);
    const ratio = sign < 0 ? spot / strike : strike / spot;
    const moneyness = Math.log(ratio);
    const across = this.#volatilities.count > 1 ? this.#volatilities.place(Math.log(volatility)) : 0;
    const down = this.#rates.count > 1 ? this.#rates.place(rate) : 0;
    const u = across - (across | 0);
    const v = down - (down | 0);
    const boundaries = this.#boundaries;
    const first = ((down | 0) * this.#volatilities.count + (across | 0)) * WIDTH;
    const next = first + this.#volatilities.count * WIDTH;
    const row = (down | 0) * WIDTH;
    const drift = sign * (dividendYield - rate) + (volatility * volatility) / 2;
    const inverse = 1 / volatility;
    let premium = 0;
    for (let k = PREMIUM_POINTS; k >= 0; k--) {
      let boundary = boundaries[first + k] + u * (boundaries[first + WIDTH + k] - boundaries[first + k]);
      if (v > 0)
        boundary += v * (boundaries[next + k] + u * (boundaries[next + WIDTH + k] - boundaries[next + k]) - boundary);
      if (k === PREMIUM_POINTS) {
        if (moneyness <= boundary) return now;
        continue;
      }
      const above = (moneyness - boundary + drift * this.#times[k]) * inverse * this.#roots[k];
      const below = above - volatility * this.#times[k] * this.#roots[k];
      if (below > 5) continue;
      premium +=
        (this.#earned[row + k] + v * (this.#earned[row + WIDTH + k] - this.#earned[row + k])) * normalCdf(-below);
      const lost = this.#lost[row + k] + v * (this.#lost[row + WIDTH + k] - this.#lost[row + k]);
      if (lost !== 0) premium -= ratio * lost * normalCdf(-above);
    }
    if (rate !== this.#rate) this.#discount(rate);
    const deviation = volatility * this.#root;
    const above = (moneyness + drift * years) / deviation;
    const waiting = this.#paid * normalCdf(deviation - above) - ratio * this.#delivered * normalCdf(-above);
    return Math.max((sign < 0 ? strike : spot) * (Math.max(waiting, 0) + Math.max(premium, 0)), now);
  }
}

/** Evenly spaced nodes from `low` to `high`. */
class Axis {
  readonly count: number;
  readonly #step: number;

  constructor(
    private readonly low: number,
    high: number,
    widest: number,
    most: number,
  ) {
    this.count = Math.min(Math.ceil((high - low) / widest) + 1, most);
    this.#step = this.count > 1 ? (high - low) / (this.count - 1) : Infinity;
  }

  at(node: number): number {
    return node === 0 ? this.low : this.low + node * this.#step;
  }

  /** In nodes from the first, with a fraction. */
  place(value: number): number {
    return Math.min(Math.max((value - this.low) / this.#step, 0), this.count - 1);
  }
}

export function american(spot: number, conditions: Conditions): number {
  const { sign, strike, years, volatility, rate, dividendYield } = conditions;
  if (!(years > 0) || !((sign < 0 ? rate : dividendYield) > LEAST_RATE))
    return Math.max(european(sign, spot, strike, years, volatility, rate, dividendYield), sign * (spot - strike));
  return new AmericanPrices(conditions, false, [volatility, volatility], [rate, rate]).price(spot, volatility, rate);
}
