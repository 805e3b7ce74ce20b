import { sampleReturns } from "@tailfolio/core-plugin/testing";

export const market = { ...sampleReturns(400, 3), assets: ["A", "B", "C"] };
export const at = (t, j) => market.values.data[3 * t + j];
export const rows = market.dates.map((_, t) => [0, 1, 2].map((j) => at(t, j)));

/** Rows of objects, from the day before the first return. */
export const prices = [{ date: "2000-12-29", A: 100, B: 50, C: 20 }];
rows.forEach(([a, b, c], t) => {
  const { A, B, C } = prices[t];
  prices.push({ date: market.dates[t], A: A * (1 + a), B: B * (1 + b), C: C * (1 + c) });
});

export const sum = (values) => values.reduce((a, b) => a + b, 0);
export const mean = (values) => sum(values) / values.length;
export const covariance = (x, y) => (sum(x.map((value, t) => value * y[t])) - sum(x) * mean(y)) / (x.length - 1);
export const series = (j) => rows.map((row) => row[j]);
