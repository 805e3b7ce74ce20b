// A released plugin's estimator with every built-in objective, and its objective with every built-in estimator, on threads.
import { backtest, threads } from "@tailfolio/backtest/node";
import { sampleReturns } from "@tailfolio/core-plugin/testing";
import assert from "node:assert/strict";
import { plugins } from "tailfolio";
import guide from "./guide/index.js";

const strategies = [
  ...plugins.flatMap(({ objectives = [] }) =>
    objectives.map(({ name }) => ({ estimator: "winsorised", objective: name })),
  ),
  ...plugins.flatMap(({ estimators = [] }) =>
    estimators.map(({ name }) => ({ estimator: name, objective: "min-var" })),
  ),
];
const study = { window: 390, step: 10, strategies, plugins: [...plugins, guide], executor: threads({ workers: 2 }) };
const result = await backtest(sampleReturns(400, 3), study);
assert.deepEqual(
  result.strategies.filter(({ fallbacks }) => fallbacks > 0).map(({ name, notes }) => [name, notes]),
  [],
);
