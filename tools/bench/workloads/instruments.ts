// Full revaluation beside a loop on QuantLib, and a large book's memory.
import { matrix, toRows } from "@tailfolio/core-linalg";
import { type InstrumentTerms, type Market, dayOf } from "@tailfolio/core-plugin";
import { seededRandom } from "@tailfolio/core-stats";
import { simulatedMarket } from "@tailfolio/data";
import instruments, { bond, option } from "@tailfolio/instruments";
import { risk } from "@tailfolio/portfolio";
import { auto } from "@tailfolio/volatility";

const TODAY = dayOf("2024-01-02");
const TENORS = [0.5, 1, 2, 3, 5, 7, 10, 20, 30];
const [SCENARIOS, COMPARED] = [10_000, 100];
const dateOf = (day: number): string => new Date(day * 86_400_000).toISOString().slice(0, 10);

const marketOf = (hasCurve: boolean): Market => ({
  asOf: TODAY,
  price: (name) => ({ name, level: 100 }),
  volatilityIndex: () => ({ name: "volatility", level: 1 }),
  curve: hasCurve ? TENORS.map((years) => ({ name: `${years}y`, years, level: 0.04 })) : [],
  rate: () => 0.04,
  note: () => undefined,
});

/** The time is for one position in one scenario. The peer is sent the first few scenarios. */
function revaluation(
  kind: string,
  title: string,
  target: number,
  terms: readonly object[],
  make: (terms: never) => InstrumentTerms,
): object {
  const isBond = kind === "bonds";
  return {
    id: `revalue-${kind}`,
    title: `${title}: one of ${terms.length} positions in one of 10,000 scenarios`,
    units: terms.length * SCENARIOS,
    prepare() {
      const random = seededRandom(1);
      const rows = Array.from({ length: SCENARIOS }, () => {
        const common = random.normal();
        return isBond
          ? TENORS.map(() => 0.04 + 0.002 * common + 0.0002 * random.normal())
          : [100 * Math.exp(0.05 * common), Math.exp(-0.12 * common + 0.1 * random.normal())];
      });
      const data = Float64Array.from(rows.flat());
      const held = terms.map((each) => make(each as never).open(marketOf(isBond)));
      const today = Float64Array.from(isBond ? TENORS.map(() => 0.04) : [100, 1]);
      const out = new Float64Array(SCENARIOS);
      const run = (): number[][] => {
        // A new matrix, so that no run has the curves of the last.
        const scenarios = matrix(SCENARIOS, today.length, data);
        return held.map((instrument) => {
          instrument.gains?.(scenarios, TODAY, out);
          const now = instrument.value(today, TODAY);
          return Array.from(out.subarray(0, COMPARED), (gain) => (now + gain) / (instrument.multiplier ?? 1));
        });
      };
      return {
        run,
        input: {
          kind,
          terms,
          tenors: TENORS,
          scenarios: toRows(matrix(COMPARED, today.length, data.slice(0, COMPARED * today.length))),
        },
      };
    },
    peers: [{ name: "QuantLib", script: "quantlib_revalue.py", target }],
    compare(ours: number[][], theirs: number[][]) {
      const errors = ours.flatMap((prices, k) =>
        prices.map((price, s) => Math.abs(price - theirs[k][s]) / Math.max(0.001 * theirs[k][s], 0.005)),
      );
      const worst = Math.max(...errors);
      return { same: worst <= 1, detail: `the worst gap is ${worst.toFixed(2)} of 0.1% or half a cent` };
    },
  };
}

const optionsOf = (exercise: string): object[] =>
  Array.from({ length: 20 }, (_, k) => ({
    ...{ underlying: "A", exercise, right: k % 4 === 0 ? "call" : "put", strike: 80 + 2 * k },
    ...{ expiry: dateOf(TODAY + 30 + 35 * ((7 * k) % 20)), volatility: 0.2 + 0.01 * k, dividendYield: 0.02 },
  }));
const bonds = Array.from({ length: 100 }, (_, k) => ({
  coupon: 0.01 + 0.0005 * k,
  maturity: `${2045 + (k % 9)}-${k % 2 ? "02" : "05"}-15`,
}));

const largeBook = {
  id: "large-book",
  title: "Risk of 1,000 options, half of them American, on 50 shares in 10,000 scenarios, under auto",
  maxMegabytes: 500,
  once: true,
  prepare() {
    const returns = simulatedMarket({ assets: 50, periods: 1000 });
    const asOf = dayOf(returns.dates[returns.dates.length - 1]);
    const positions = Array.from({ length: 1000 }, (_, k) => ({
      ...{
        name: `option ${k}`,
        type: "option",
        quantity: k % 3 ? 2 : -1,
        underlying: returns.assets[k % 50],
        volatility: 0.3,
      },
      ...{
        right: k % 7 < 3 ? "call" : "put",
        strike: 80 + (k % 41),
        expiry: dateOf(asOf + 20 + k),
        exercise: k % 2 ? "american" : "european",
      },
    }));
    const prices = Object.fromEntries(returns.assets.map((asset) => [asset, 100]));
    const options = { estimator: auto(), plugins: [instruments], holdings: { positions }, prices, riskFree: 0.04 };
    return { run: async () => (await risk(returns, options)).simulation?.paths, input: {} };
  },
  describe: (paths: number): string => `${paths} scenarios`,
};

export default [
  revaluation("european", "European options", 50, optionsOf("european"), option),
  revaluation("american", "American options", 20, optionsOf("american"), option),
  revaluation("bonds", "Bonds of 21 to 29 years", 50, bonds, bond),
  largeBook,
];
