import { expect, it } from "vitest";
import { defineCostModel, definePlugin } from "../src/index.js";
import { assertConforms } from "../src/testing.js";

const check = (model) =>
  assertConforms(
    definePlugin({
      name: "own",
      apiVersion: 1,
      costModels: [defineCostModel({ name: "fee", description: "A fee", create: () => model })],
    }),
  );
let calls = 0;

it("passes a right cost model", async () => {
  const hold = (weight, _, { periodsPerYear }) => (0.01 * Math.abs(weight)) / periodsPerYear;
  expect(await check({ trade: (change) => 0.001 * Math.abs(change), hold })).toBeGreaterThan(5);
});

it.each([
  ["pays for sales", { trade: (change) => 0.001 * change }, /not negative/],
  ["answers in per cent", { trade: (change) => 0.1 * Math.abs(change) }, /not per cent or money/],
  ["charges for no trade", { trade: () => 1e-5 }, /for an amount of 0/],
  ["charges a year's fee each period", { hold: (weight) => 0.003 * Math.abs(weight) }, /one period's/],
  ["assumes daily data", { cash: (weight) => (0.01 * Math.abs(weight)) / 252 }, /for a month/],
  ["keeps a count", { trade: (change) => 1e-6 * calls++ * Math.abs(change) }, /from call to call/],
  ["charges nothing at all", {}, /needs trade, hold or cash/],
])("fails one that %s", (_, model, message) => expect(check(model)).rejects.toThrow(message));
