import { matrix, row } from "@tailfolio/core-linalg";
import { seededRandom } from "@tailfolio/core-stats";
import { type Instrument, type InstrumentTerms, type Market, dayOf } from "../contract/instrument.js";
import type { OptionSchemas } from "../definitions/definition.js";
import { type Check, demand, demandClose, demandSame, listChecks } from "./check.js";

/** For the terms that have no default, by their usual names. They suit `sampleMarket`. */
const USUAL_TERMS: Readonly<Record<string, unknown>> = {
  ...{ underlying: "A", right: "put", strike: 95, expiry: "2024-09-20", volatility: 0.25, multiplier: 100 },
  ...{ coupon: 0.035, maturity: "2031-05-15" },
};

export function sampleTerms(schemas: OptionSchemas): Record<string, unknown> {
  const isOpen = (key: string): boolean =>
    Object.hasOwn(schemas, key) && schemas[key].safeParse(undefined).data === undefined;
  return Object.fromEntries(Object.entries(USUAL_TERMS).filter(([key]) => isOpen(key)));
}

/** The market on 15 March 2024, in which every price is 100, and the levels of the factors that it has handed out. */
export function sampleMarket(hasSeries = true): Market & { readonly levels: ReadonlyMap<string, number> } {
  const curve = [0.25, 0.5, 1, 2, 5, 10, 30].map((years) => ({ name: `${years}y`, years, level: 0.04 + years / 3000 }));
  const levels = new Map(curve.map(({ name, level }) => [name, level]));
  const factor = (name: string, level: number): { name: string; level: number } => (
    levels.set(name, level),
    { name, level }
  );
  return {
    asOf: dayOf("2024-03-15"),
    price: (name) => factor(name, 100),
    volatilityIndex: (underlying) => (hasSeries ? factor(`${underlying} volatility`, 18) : undefined),
    curve,
    rate: () => 0.04,
    note: () => undefined,
    levels,
  };
}

const SCENARIOS = 300;

/** The contract's rules for an instrument, in a market with a series of implied volatility and in one without. */
export function instrumentChecks(terms: InstrumentTerms): Check[] {
  type Rule = (instrument: Instrument, today: Float64Array, asOf: number, scenarios: ReturnType<typeof matrix>) => void;
  const inEach = (rule: Rule) => (): void => {
    for (const market of [sampleMarket(), sampleMarket(false)]) {
      const instrument = terms.open(market);
      demand(Array.isArray(instrument?.factors), "open must give an object with a list of factors.");
      const stray = instrument.factors.find((name) => !market.levels.has(name));
      demand(stray === undefined, `Its factor ${stray} is not one that the market gave.`);
      const today = Float64Array.from(instrument.factors, (name) => market.levels.get(name) as number);
      const random = seededRandom(1);
      const scenarios = matrix(SCENARIOS, today.length);
      scenarios.data.forEach(
        (_, k) =>
          (scenarios.data[k] =
            today[k % today.length] * Math.exp((today[k % today.length] < 1 ? 0.02 : 0.1) * random.normal())),
      );
      rule(instrument, today, market.asOf, scenarios);
    }
  };
  const valuesOf = (instrument: Instrument, scenarios: ReturnType<typeof matrix>, date: number): number[] =>
    Array.from({ length: scenarios.rows }, (_, s) => instrument.value(row(scenarios, s), date));
  return listChecks({
    "depends on factors of the market, each named once": inEach(({ factors }) =>
      demand(
        factors.length > 0 && new Set(factors).size === factors.length,
        "It must list at least one factor, and none twice.",
      ),
    ),
    "has a finite value, also at and after its expiry": inEach((instrument, _, asOf, scenarios) => {
      for (const date of [asOf, asOf + 1.45, instrument.expiry ?? asOf + 30, asOf + 20_000])
        demand(
          valuesOf(instrument, scenarios, date).every(Number.isFinite),
          `Its value is not finite ${date - asOf} days from today.`,
        );
    }),
    "gives the same value again, and leaves the levels alone": inEach((instrument, _, asOf, scenarios) => {
      const before = scenarios.data.slice();
      demandSame(
        "Its value changes from call to call.",
        valuesOf(instrument, scenarios, asOf),
        valuesOf(instrument, scenarios, asOf),
      );
      instrument.gains?.(scenarios, asOf + 1, new Float64Array(scenarios.rows));
      demandSame("It wrote to the levels, which other positions share.", scenarios.data, before);
    }),
    "gains what its value changes by": inEach((instrument, today, asOf, scenarios) => {
      for (const date of instrument.gains ? [asOf, asOf + 14, asOf + 20_000] : []) {
        const [now, values, gains] = [
          instrument.value(today, asOf),
          valuesOf(instrument, scenarios, date),
          new Float64Array(scenarios.rows),
        ];
        instrument.gains?.(scenarios, date, gains);
        const scale = Math.max(...values.map(Math.abs));
        values.forEach((value, s) =>
          demandClose(`Its gain ${date - asOf} days from today`, gains[s], value - now, 2e-4, scale),
        );
      }
    }),
    "is linear if it says so": inEach((instrument, today, asOf, scenarios) => {
      if (!instrument.isLinear) return;
      const [far, middle] = [row(scenarios, 0), today.map((level, j) => (level + scenarios.data[j]) / 2)];
      const [a, b] = [today, far].map((levels) => instrument.value(levels, asOf));
      demandClose(
        "Its value halfway between two scenarios, a month on,",
        instrument.value(middle, asOf + 30),
        (a + b) / 2,
        1e-9,
        Math.abs(a) + Math.abs(b),
      );
    }),
    "describes itself by its own slope": inEach((instrument, today, asOf) => {
      const figures = instrument.describe?.() ?? {};
      demand(Object.values(figures).every(Number.isFinite), "A figure of describe is not a finite number.");
      if (figures.delta === undefined) return;
      const at = (change: number): number =>
        instrument.value(today.with(0, today[0] + change), asOf) / (instrument.multiplier ?? 1);
      demandClose(
        "Its delta, the slope of its quoted price in its first factor,",
        figures.delta,
        (at(0.05) - at(-0.05)) / 0.1,
        0.01,
      );
    }),
  });
}
