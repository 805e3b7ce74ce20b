import { matrix } from "@tailfolio/core-linalg";
import { columnMeans, seededRandom } from "@tailfolio/core-stats";
import type { Returns } from "../returns.js";

/** Daily returns for tests: one common factor, clustered volatility, fat tails, and a mean above zero for every asset. */
export function sampleReturns(periods = 400, assets = 4, seed = 1): Returns {
  const random = seededRandom(seed);
  const studentT = (): number => random.normal() * Math.sqrt(2 / random.gamma(3));
  const variances = new Float64Array(assets + 1).fill(1);
  const shock = (source: number): number => {
    const value = Math.sqrt(variances[source]) * studentT();
    variances[source] = 0.06 + (value < 0 ? 0.17 : 0.07) * value * value + 0.82 * variances[source];
    return value;
  };
  const values = matrix(periods, assets);
  for (let t = 0; t < periods; t++) {
    const common = shock(assets);
    for (let j = 0; j < assets; j++)
      values.data[t * assets + j] = 0.001 + (0.008 + (0.008 * j) / assets) * (0.5 * common + 0.85 * shock(j));
  }
  // Chance leaves some means below zero, and then no ratio has a maximum.
  columnMeans(values).forEach((mean, j) => {
    for (let t = 0; mean < 0 && t < periods; t++) values.data[t * assets + j] -= 2 * mean;
  });
  return {
    assets: Array.from({ length: assets }, (_, j) => `asset ${j + 1}`),
    dates: Array.from({ length: periods }, (_, t) =>
      new Date(Date.UTC(2001, 0, 1 + t + 2 * Math.floor(t / 5))).toISOString().slice(0, 10),
    ),
    values,
    kind: "simple",
    periodsPerYear: 252,
  };
}

/** The returns with made-up side data under each name that they lack: two series that move with the assets. */
export function withSampleSideData(returns: Returns, names: readonly string[] = []): Returns {
  const lacking = names.filter((name) => !returns.side?.[name]);
  if (lacking.length === 0) return returns;
  const { rows, columns, data } = returns.values;
  const { values } = sampleReturns(rows, 2, 2);
  values.data.forEach((noise, k) => (values.data[k] = (noise + data[(k >> 1) * columns + (k % 2)]) / 2));
  const series = { ...returns, assets: ["series 1", "series 2"], values, side: undefined };
  return { ...returns, side: { ...returns.side, ...Object.fromEntries(lacking.map((name) => [name, series])) } };
}
