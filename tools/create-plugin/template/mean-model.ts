import { column } from "@tailfolio/core-linalg";
import { type Vector, defineMeanModel } from "@tailfolio/core-plugin";
import { sampleQuantile } from "@tailfolio/core-stats";

export default defineMeanModel({
  name: "median",
  description: "Each asset's median return, which no single day can move",
  create: () => ({
    estimate: ({ assets, values }, { horizon }): Vector =>
      Float64Array.from(assets, (_, j) => horizon * sampleQuantile(column(values, j), 0.5)),
  }),
});
