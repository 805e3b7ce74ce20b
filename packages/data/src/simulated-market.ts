import { matrix } from "@tailfolio/core-linalg";
import { InputError, type Returns } from "@tailfolio/core-plugin";
import { type Random, deriveSeed, seededRandom } from "@tailfolio/core-stats";
import { dayOf, isoDate, weekdayOf } from "./calendar.js";
import { checkOptionNames } from "./options.js";

export interface MarketOptions {
  /** Default 1. */
  readonly seed?: number;
  /** How many assets. Default 10. */
  readonly assets?: number;
  /** How many weekdays. Default 2,520: ten years. */
  readonly periods?: number;
}

/** Yearly drift, loadings on the equity and the interest-rate factor, and yearly volatility of the asset's own. */
const SECTORS = [
  { name: "TECH", drift: 0.15, equity: 1.25, rates: 0, own: 0.17 },
  { name: "BANKS", drift: 0.11, equity: 1.35, rates: -0.6, own: 0.15 },
  { name: "HEALTH", drift: 0.11, equity: 0.7, rates: 0.1, own: 0.12 },
  { name: "ENERGY", drift: 0.1, equity: 1.05, rates: -0.4, own: 0.2 },
  { name: "UTILITIES", drift: 0.08, equity: 0.5, rates: 0.7, own: 0.11 },
  { name: "INDUSTRY", drift: 0.11, equity: 1.1, rates: -0.1, own: 0.1 },
  { name: "STAPLES", drift: 0.09, equity: 0.55, rates: 0.3, own: 0.09 },
  { name: "PROPERTY", drift: 0.1, equity: 1, rates: 0.8, own: 0.14 },
  { name: "GOLD", drift: 0.05, equity: 0.05, rates: 0.6, own: 0.15 },
  { name: "BONDS", drift: 0.03, equity: -0.12, rates: 1.3, own: 0.05 },
];
const PERIODS_PER_YEAR = 252;
const DEGREES_OF_FREEDOM = 6;
/** Where the crisis starts, as a share of the sample; its greatest length; its daily drift and its volatility multiple. */
const CRISIS = { start: 0.6, periods: 60, drift: -0.005, scale: 2.5 };

/**
 * Daily simple returns of a market that never existed: two factors and each asset's own noise, all GJR-GARCH with
 * Student's t shocks, and one crash of the equity factor. Every asset's name starts with "SIM-".
 */
export function simulatedMarket(options: MarketOptions = {}): Returns {
  checkOptionNames("simulatedMarket", options, ["seed", "assets", "periods"]);
  const { seed = 1, assets = SECTORS.length, periods = 10 * PERIODS_PER_YEAR } = options;
  for (const [name, count] of Object.entries({ assets, periods })) {
    if (!Number.isInteger(count) || count < 1)
      throw new InputError(`The simulated market cannot have ${count} ${name}. Give a whole number from 1.`, {
        code: "bad-option",
      });
  }
  const shocks = (label: string | number, volatility: number): Float64Array =>
    clusteredShocks(seededRandom(deriveSeed(seed, "market", label)), periods, volatility);

  const equity = shocks("equity", 0.14);
  const rates = shocks("rates", 0.06);
  const start = Math.floor(CRISIS.start * periods);
  const length = Math.min(CRISIS.periods, Math.floor(periods / 10));
  for (let t = start; t < start + length; t++) equity[t] = CRISIS.drift + CRISIS.scale * equity[t];

  const values = matrix(periods, assets);
  const names = Array.from({ length: assets }, (_, j) => {
    const sector = SECTORS[j % SECTORS.length];
    const own = shocks(j, sector.own);
    for (let t = 0; t < periods; t++) {
      const logReturn = sector.drift / PERIODS_PER_YEAR + sector.equity * equity[t] + sector.rates * rates[t] + own[t];
      values.data[t * assets + j] = Math.expm1(logReturn);
    }
    return `SIM-${sector.name}${j < SECTORS.length ? "" : `-${Math.floor(j / SECTORS.length) + 1}`}`;
  });
  return { assets: names, dates: weekdays(periods), values, kind: "simple", periodsPerYear: PERIODS_PER_YEAR };
}

function clusteredShocks(random: Random, periods: number, yearlyVolatility: number): Float64Array {
  const [alpha, gamma, beta] = [0.03, 0.08, 0.91];
  let variance = yearlyVolatility ** 2 / PERIODS_PER_YEAR;
  const omega = variance * (1 - alpha - gamma / 2 - beta);
  return new Float64Array(periods).map(() => {
    const student = random.normal() * Math.sqrt((DEGREES_OF_FREEDOM - 2) / (2 * random.gamma(DEGREES_OF_FREEDOM / 2)));
    const shock = Math.sqrt(variance) * student;
    variance = omega + (alpha + (shock < 0 ? gamma : 0)) * shock * shock + beta * variance;
    return shock;
  });
}

function weekdays(count: number): string[] {
  const dates: string[] = [];
  for (let day = dayOf(2010, 1, 4); dates.length < count; day++) if (weekdayOf(day) < 5) dates.push(isoDate(day));
  return dates;
}
