import { expect, it } from "vitest";
import { examineSources } from "../src/index.js";

const dates = Array.from({ length: 60 }, (_, t) => new Date(Date.UTC(2024, 0, 1 + t)).toISOString().slice(0, 10));
const examined = (cell) =>
  examineSources({
    name: "a.csv",
    content: ["date,A,B", ...dates.map((date, t) => `${date},${cell(t)},${cell(t + 100)}`)].join("\n"),
  });

it("marks where a price is missing, stands still or halves", async () => {
  const price = (t) => (t >= 20 && t < 27 ? 100 : 101 + Math.sin(t)) / (t >= 40 ? 2 : 1);
  const { prices, gaps, jumps } = (await examined((t) => (t === 0 || t === 10 || t === 11 ? "" : price(t)))).historyOf(
    "A",
  );
  expect([prices.length, prices[0], prices[9]]).toEqual([59, price(1), null]);
  expect({ gaps, jumps }).toEqual({
    gaps: [
      [9, 10],
      [20, 25],
    ],
    jumps: [39],
  });
});

it("compounds a file of returns", async () => {
  const { prices } = (await examined((t) => (t % 2 === 0 ? 0.01 : -0.02))).historyOf("A");
  expect(prices[59]).toBeCloseTo(100 * (1.01 * 0.98) ** 30, 9);
});
