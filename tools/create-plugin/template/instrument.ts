import { InputError, dayOf, defineInstrument, z } from "@tailfolio/core-plugin";
import { normalCdf } from "@tailfolio/core-stats";

/** In a book it is a position with `type: digital` and these terms. */
export default defineInstrument({
  name: "digital",
  description: "Pays 1 if the underlying ends above the strike",
  options: {
    underlying: z.string().describe("The asset that it is on"),
    strike: z.number().positive().describe("The price to end above"),
    expiry: z.iso.date().describe("Its last day"),
    volatility: z.number().positive().describe("The implied volatility, as a decimal"),
  },
  create: ({ underlying, strike, expiry, volatility }) => ({
    open(market) {
      const end = dayOf(expiry);
      if (end <= market.asOf) throw new InputError(`expired on ${expiry}`);
      const [price, index] = [market.price(underlying), market.volatilityIndex(underlying)];
      const rate = market.rate((end - market.asOf) / 365);
      return {
        factors: index ? [price.name, index.name] : [price.name],
        expiry: end,
        value([spot, level], date) {
          const years = (end - date) / 365;
          if (years <= 0) return spot > strike ? 1 : 0;
          const deviation = volatility * (index ? level / index.level : 1) * Math.sqrt(years);
          return (
            Math.exp(-rate * years) * normalCdf((Math.log(spot / strike) + rate * years) / deviation - deviation / 2)
          );
        },
      };
    },
  }),
});
