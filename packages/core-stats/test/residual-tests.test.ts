import { expect, it } from "vitest";
import { archLmTest, jarqueBeraTest, ljungBoxTest } from "../src/index.js";

const series = Array.from({ length: 200 }, (_, k) => k + 1).map(
  (t) => Math.sin(t ** 1.5) ** 3 * (1 + (t % 50) / 25) + 0.3 * Math.cos(t / 3),
);

it.each([
  ["Box.test", ljungBoxTest(series, 5), 1.3853425471592, 0.9259099010411],
  ["jarque.bera.test", jarqueBeraTest(series), 4.1392693322625, 0.1262318900668],
  ["lm on five lagged squares", archLmTest(series, 5), 9.98872820886306, 0.07555525806343],
])("agrees with R's %s", (_, result, statistic, pValue) => {
  expect(result.statistic).toBeCloseTo(statistic, 9);
  expect(result.pValue).toBeCloseTo(pValue, 9);
});
