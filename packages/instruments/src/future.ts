import { type InstrumentTerms, defineInstrument, z } from "@tailfolio/core-plugin";
import { NOT_MODELLED, date, dayAhead } from "./terms.js";

/** A future, which is settled daily and so is worth nothing. It gains its multiplier times the change in the underlying's price. */
export const future = defineInstrument({
  name: "future",
  description: "A future: worth nothing today, it gains its multiplier times the change in its underlying",
  options: {
    underlying: z.string().describe("The asset whose price it follows (default: the position's name)"),
    multiplier: z.number().positive().describe("The gain of one contract for a rise of 1 in the price"),
    expiry: date("When it expires. Until then it follows the underlying, and it is taken to be rolled").optional(),
  },
  create: ({ underlying, multiplier, expiry }): InstrumentTerms => ({
    open(market) {
      if (expiry !== undefined) dayAhead(expiry, market, "expired");
      const { name, level } = market.price(underlying);
      market.note(
        "A future moves point for point with its underlying, so changes in the basis are left out.",
        NOT_MODELLED,
      );
      return {
        factors: [name],
        isLinear: true,
        multiplier,
        price: level,
        value: (levels) => multiplier * (levels[0] - level),
        describe: () => ({ delta: 1 }),
      };
    },
  }),
});
