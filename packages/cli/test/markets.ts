import { sampleReturns } from "@tailfolio/core-plugin/testing";
import { column, fromColumns } from "@tailfolio/core-linalg";
import { mean, standardDeviation } from "@tailfolio/core-stats";
import fc from "fast-check";

const between = (min: number, max: number) =>
  fc.noBias(fc.integer({ min: 0, max: 100 })).map((step) => min + ((max - min) * step) / 100);

/** From a bond fund to a small stock, and from a hedge of the first asset to its near twin. */
const asset = fc.record({
  volatility: between(-6.2, -3.2).map(Math.exp),
  tie: between(-0.5, 0.95),
  sharpe: between(0.03, 0.12),
});

/** Up to `most` assets, perhaps with a crash. Every mean is above zero, so that ratios have an optimum. */
export const marketsOf = (most: number) =>
  fc
    .noBias(
      fc.record({
        seed: fc.integer({ min: 1, max: 1e6 }),
        periods: fc.integer({ min: 280, max: 360 }),
        assets: fc.array(asset, { minLength: 2, maxLength: most, size: "max" }),
        crash: fc.constantFrom(0, 6),
      }),
    )
    .map(({ seed, periods, assets, crash }) => {
      const plain = sampleReturns(periods, assets.length, seed);
      const standardised = (series) => {
        const [centre, spread] = [mean(series), standardDeviation(series)];
        return series.map((value) => (value - centre) / spread);
      };
      const first = standardised(column(plain.values, 0));
      const columns = assets.map(({ volatility, tie, sharpe }, j) => {
        const own = standardised(column(plain.values, j));
        const mixed = own.map(
          (value, t) => Math.sqrt(1 - tie * tie) * value + tie * first[t] - (t === seed % periods ? crash : 0),
        );
        return standardised(mixed).map((value) => volatility * (value + sharpe));
      });
      return { ...plain, values: fromColumns(columns) };
    });
