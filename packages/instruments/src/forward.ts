import { type InstrumentTerms, defineInstrument, z } from "@tailfolio/core-plugin";
import { DAYS_A_YEAR, NOT_MODELLED, date, dayAhead } from "./terms.js";

/** An agreement to buy one unit of a currency at a fixed rate, valued by covered interest parity. */
export const forward = defineInstrument({
  name: "forward",
  description: "A forward on an exchange rate. Its quantity is the amount of the currency that is bought",
  options: {
    underlying: z.string().describe("The currency that is bought, such as USD, or an asset that is its exchange rate"),
    expiry: date("The date of delivery"),
    strike: z.number().positive().optional().describe("The agreed price of one unit (default: today's forward rate)"),
    foreignRate: z
      .number()
      .min(-0.1)
      .max(1)
      .optional()
      .describe("That currency's interest rate, continuous (default: our own)"),
  },
  create: (terms): InstrumentTerms => ({
    open(market) {
      const expiry = dayAhead(terms.expiry, market, "was delivered");
      const { name, level } = market.price(terms.underlying);
      const yearsFrom = (day: number): number => Math.max(expiry - day, 0) / DAYS_A_YEAR;
      const years = yearsFrom(market.asOf);
      const rate = market.rate(years);
      const { foreignRate = rate, strike = level * Math.exp((rate - foreignRate) * years) } = terms;
      const equal = terms.foreignRate === undefined ? ", and are equal unless its terms give the foreign one" : "";
      market.note(`The two interest rates of a forward stand still${equal}.`, NOT_MODELLED);
      return {
        factors: [name],
        expiry,
        price: level * Math.exp((rate - foreignRate) * years),
        value: (levels, day) =>
          levels[0] * Math.exp(-foreignRate * yearsFrom(day)) - strike * Math.exp(-rate * yearsFrom(day)),
        describe: () => ({ delta: Math.exp(-foreignRate * years) }),
      };
    },
  }),
});
