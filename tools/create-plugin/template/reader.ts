import { InputError, defineReader } from "@tailfolio/core-plugin";

const SIGNATURE = "#QUOTES";

/** A vendor's format: the line "#QUOTES", then a line such as "2024-01-31 AAPL=184.4 KO=59.5" for each day. */
export default defineReader({
  name: "quotes",
  description: "Daily quotes as NAME=PRICE pairs, below the line #QUOTES",
  create: () => ({
    recognises: ({ bytes }) => new TextDecoder().decode(bytes.subarray(0, 16)).startsWith(SIGNATURE),
    read({ bytes }) {
      const lines = new TextDecoder().decode(bytes).trim().split(/\r?\n/).slice(1);
      const rows = lines.flatMap((line) => {
        const [date, ...pairs] = line.trim().split(/\s+/);
        return pairs.map((pair) => {
          const [ticker, price] = pair.split("=");
          if (!price) throw new InputError(`"${pair}" on ${date} has no price. Write it as NAME=PRICE.`);
          return [date, ticker, price];
        });
      });
      return { rows: [["date", "ticker", "close"], ...rows] };
    },
    example: () => ({
      name: "example.quotes",
      bytes: new TextEncoder().encode(`${SIGNATURE}\n2024-01-30 AAPL=188.0 KO=59.9\n2024-01-31 AAPL=184.4 KO=59.5\n`),
    }),
  }),
});
