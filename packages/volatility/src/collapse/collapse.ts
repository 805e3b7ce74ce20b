import { defineEstimator, seriesModelOption } from "@tailfolio/core-plugin";
import { SERIES_MODELS } from "../univariate/auto-garch.js";
import { collapsingEstimator } from "./collapsing-estimator.js";

export const collapse = defineEstimator({
  name: "collapse",
  description: "A series model fitted to each candidate portfolio's own history",
  options: { model: seriesModelOption("The model of a portfolio's returns", SERIES_MODELS) },
  create: ({ model }) => collapsingEstimator(model),
});
