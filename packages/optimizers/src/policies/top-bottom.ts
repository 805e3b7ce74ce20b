import type { Vector } from "@tailfolio/core-linalg";
import { InputError, definePolicy, meansOf, z } from "@tailfolio/core-plugin";
import { nearestWeights } from "../objectives/rule.js";
import { solvers } from "../solvers/defaults.js";

export const topBottom = definePolicy({
  name: "top-bottom",
  description:
    "Holds the assets with the best forecasts or scores and shorts the worst, in equal parts. It needs no objective",
  options: {
    top: z.int().min(1).optional().describe("How many to hold. Default: a fifth of those that have a value"),
    bottom: z.int().min(0).optional().describe("How many to short; 0 is long only. Default: as many"),
    short: z.number().positive().default(1).describe("The short side's weight. The long side has that plus the budget"),
  },
  create: (options) => ({
    decide({ forecast, signal = meansOf(forecast), limits, optimise }) {
      const count = signal.filter((value) => !Number.isNaN(value)).length;
      const { top = Math.max(1, Math.round(count / 5)), bottom = top } = options;
      if (top + bottom > count)
        throw new InputError(
          `Holding ${top} and shorting ${bottom} takes more than the ${count} assets that can be ranked.`,
          {
            code: "bad-option",
            options: ["policy"],
          },
        );
      const short = bottom > 0 ? options.short : 0;
      const { budget = bottom > 0 ? 0 : 1 } = limits;
      const [best, worst] = [
        sharesOfBest(signal, top),
        sharesOfBest(
          signal.map((value) => -value),
          bottom,
        ),
      ];
      const target = best.map((share, i) => (budget + short) * share - short * worst[i]);
      return optimise({
        objective: { solvers, pose: (own, constraints) => nearestWeights(() => target, own, constraints) },
        usualLimits: { budget, minWeight: 0 - short, maxWeight: Math.max(1, budget + short) },
      });
    },
  }),
});

/** Equal shares for the `count` highest values. Those that tie for the last places split them, whatever their order. */
function sharesOfBest(values: Vector, count: number): Vector {
  if (count === 0) return new Float64Array(values.length);
  const sorted = values
    .filter((value) => !Number.isNaN(value))
    .sort()
    .reverse();
  const cut = sorted[count - 1];
  const [above, tied] = [sorted.indexOf(cut), sorted.lastIndexOf(cut) + 1 - sorted.indexOf(cut)];
  return values.map((value) => (value > cut ? 1 : value === cut ? (count - above) / tied : 0) / count);
}
