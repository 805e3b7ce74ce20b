import { defineSeriesModel, z } from "@tailfolio/core-plugin";
import { generalisedErrorLaw } from "./laws/generalised-error.js";
import { noncentralTLaw } from "./laws/noncentral-t.js";
import { normalLaw } from "./laws/normal.js";
import { skewStudentLaw, studentLaw } from "./laws/student.js";
import { type GarchModel, ThreePartModel } from "./model.js";
import { exponentialProcess } from "./processes/exponential.js";
import { powerProcess } from "./processes/power.js";
import type { VarianceProcess } from "./processes/process.js";
import { quadraticProcess } from "./processes/quadratic.js";
import { Specification } from "./specification.js";

export const MAX_LAGS = 22;
const LAWS = {
  normal: normalLaw,
  t: studentLaw,
  "skew-t": skewStudentLaw,
  ged: generalisedErrorLaw,
  nct: noncentralTLaw,
};

export const familyOptions = {
  distribution: z
    .enum(["normal", "t", "skew-t", "ged", "nct"])
    .default("normal")
    .describe("The law of the innovations"),
  ar: z.int().min(0).max(MAX_LAGS).default(0).describe("Lags of the return in the mean"),
  p: z.int().min(1).max(MAX_LAGS).default(1).describe("Lags of the shock in the variance"),
  q: z.int().min(0).max(MAX_LAGS).default(1).describe("Lags of the variance; 0 gives an ARCH model"),
  fixed: z.record(z.string(), z.number()).optional().describe("Parameters to hold, not estimate, as in fixed.mu=0"),
};

type FamilyOptions = z.output<z.ZodObject<typeof familyOptions>>;

const creator =
  (process: (p: number, q: number) => VarianceProcess) =>
  ({ distribution, ar, p, q, fixed }: FamilyOptions): GarchModel =>
    new ThreePartModel(new Specification(ar, process(p, q), LAWS[distribution], fixed));

export const garch = defineSeriesModel({
  name: "garch",
  description: "Bollerslev's GARCH, or Engle's ARCH: the variance follows past squared shocks",
  options: familyOptions,
  create: creator((p, q) => quadraticProcess(p, q, false)),
});

export const gjr = defineSeriesModel({
  name: "gjr",
  description: "GARCH in which losses raise the variance more than gains (Glosten, Jagannathan and Runkle)",
  options: familyOptions,
  create: creator((p, q) => quadraticProcess(p, q, true)),
});

export const egarch = defineSeriesModel({
  name: "egarch",
  description: "Nelson's exponential GARCH: the log variance follows the size and sign of past shocks",
  options: familyOptions,
  create: creator(exponentialProcess),
});

export const aparch = defineSeriesModel({
  name: "aparch",
  description: "Asymmetric power ARCH: GJR in an estimated power of the volatility (Ding, Granger and Engle)",
  options: familyOptions,
  create: creator(powerProcess),
});
