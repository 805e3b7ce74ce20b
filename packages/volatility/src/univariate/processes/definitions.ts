import { defineVarianceProcess, z } from "@tailfolio/core-plugin";
import { componentProcess } from "./component.js";
import { exponentialProcess } from "./exponential.js";
import { fractionalProcess } from "./fractional.js";
import { heterogeneousProcess } from "./heterogeneous.js";
import { integratedProcess } from "./integrated.js";
import { powerProcess } from "./power.js";
import { quadraticProcess } from "./quadratic.js";
import { realisedProcess } from "./realised.js";
import { withRegressors } from "./regressors.js";

export const MAX_LAGS = 22;

/** One name, or a list such as `["VIX","OIL"]`. */
export function columnsOption(description: string): z.ZodOptional<z.ZodType<string[], string | readonly string[]>> {
  const names: z.ZodType<string[], string | readonly string[]> = z
    .union([z.string(), z.array(z.string()).readonly()])
    .transform((given) => [given].flat());
  return names.optional().describe(description);
}

export const lagOptions = {
  p: z.int().min(1).max(MAX_LAGS).default(1).describe("Lags of the shock in the variance"),
  q: z.int().min(0).max(MAX_LAGS).default(1).describe("Lags of the variance; 0 gives an ARCH model"),
  varianceRegressors: columnsOption("Columns of the side data regressors, whose last values enter the variance"),
};

export const garchProcess = defineVarianceProcess({
  name: "garch",
  description: "Bollerslev's GARCH, or Engle's ARCH: the variance follows past squared shocks",
  options: lagOptions,
  create: ({ p, q, varianceRegressors }) => withRegressors(quadraticProcess(p, q, false), varianceRegressors),
});

export const gjrProcess = defineVarianceProcess({
  name: "gjr",
  description: "GARCH in which losses raise the variance more than gains (Glosten, Jagannathan and Runkle)",
  options: lagOptions,
  create: ({ p, q, varianceRegressors }) => withRegressors(quadraticProcess(p, q, true), varianceRegressors),
});

export const egarchProcess = defineVarianceProcess({
  name: "egarch",
  description: "Nelson's exponential GARCH: the log variance follows the size and sign of past shocks",
  options: lagOptions,
  create: ({ p, q, varianceRegressors }) => withRegressors(exponentialProcess(p, q), varianceRegressors),
});

export const aparchProcess = defineVarianceProcess({
  name: "aparch",
  description: "Asymmetric power ARCH: GJR in an estimated power of the volatility (Ding, Granger and Engle)",
  options: lagOptions,
  create: ({ p, q, varianceRegressors }) => withRegressors(powerProcess(p, q), varianceRegressors),
});

export const figarchOptions = {
  truncation: z.int().min(10).max(10_000).default(1000).describe("The lags of the squared shock that are kept"),
};

export const figarchProcess = defineVarianceProcess({
  name: "figarch",
  description: "Fractionally integrated GARCH: a shock fades as a power of time (Baillie, Bollerslev and Mikkelsen)",
  options: figarchOptions,
  create: ({ truncation }) => fractionalProcess(truncation),
});

export const igarchProcess = defineVarianceProcess({
  name: "igarch",
  description: "Integrated GARCH: alpha and beta sum to 1, so a shock never fades",
  create: integratedProcess,
});

export const componentGarchProcess = defineVarianceProcess({
  name: "component-garch",
  description: "GARCH around a slowly moving trend (Engle and Lee)",
  create: componentProcess,
});

export const realisedGarchProcess = defineVarianceProcess({
  name: "realised-garch",
  description: "The log variance follows a realised measure, such as the daily range (Hansen, Huang and Shek)",
  create: realisedProcess,
});

export const harProcess = defineVarianceProcess({
  name: "har",
  description: "The variance follows a realised measure's last day, week and month (Corsi)",
  create: heterogeneousProcess,
});

/** The first is the default. */
export const VARIANCE_PROCESSES = [
  garchProcess,
  gjrProcess,
  egarchProcess,
  aparchProcess,
  figarchProcess,
  igarchProcess,
  componentGarchProcess,
  realisedGarchProcess,
  harProcess,
];
