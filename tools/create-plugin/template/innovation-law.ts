import { defineInnovationLaw } from "@tailfolio/core-plugin";

/** A normal law whose standard deviation is `ratio` times as large in a `share` of the periods. */
export default defineInnovationLaw({
  name: "contaminated",
  description: "A mixture of a calm and a wild normal law",
  create: () => ({
    parameters: [
      { name: "share", lower: 0.001, upper: 0.5 },
      { name: "ratio", lower: 1, upper: 10 },
    ],
    start: { share: 0.1, ratio: 2 },
    at({ share, ratio }) {
      // The two widths together give a variance of 1.
      const calm = 1 / Math.sqrt(1 - share + share * ratio * ratio);
      const wild = calm * ratio;
      return {
        // The wild part is taken out of the logarithm, so that a far outlier does not underflow.
        logDensity: (z) =>
          Math.log(share / wild + ((1 - share) / calm) * Math.exp(0.5 * ((z / wild) ** 2 - (z / calm) ** 2))) -
          0.5 * ((z / wild) ** 2 + Math.log(2 * Math.PI)),
      };
    },
  }),
});
