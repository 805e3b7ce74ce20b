import { type Definition, type InnovationLaw, defineInnovationLaw } from "@tailfolio/core-plugin";
import { GENERALISED_ERROR, SKEW_GENERALISED_ERROR } from "./generalised-error.js";
import { JOHNSON } from "./johnson.js";
import { NONCENTRAL_T } from "./noncentral-t.js";
import { NORMAL_INVERSE_GAUSSIAN } from "./normal-inverse-gaussian.js";
import { NORMAL, SKEW_NORMAL } from "./normal.js";
import { PARETO_TAILS } from "./pareto-tails.js";
import { SKEW_STUDENT, STUDENT } from "./student.js";

type LawDefinition = Definition<InnovationLaw, Record<string, never>>;

const define = (name: string, description: string, law: InnovationLaw): LawDefinition =>
  defineInnovationLaw({ name, description, create: (): InnovationLaw => ({ ...law }) });

export const normalLaw = define("normal", "The normal law", NORMAL);
export const studentLaw = define("t", "Student's t, with fat tails", STUDENT);
export const skewTLaw = define("skew-t", "Hansen's skewed t", SKEW_STUDENT);
export const gedLaw = define("ged", "The generalised error law, from Laplace's to the uniform", GENERALISED_ERROR);
export const nctLaw = define("nct", "The noncentral t", NONCENTRAL_T);
export const skewNormalLaw = define("skew-normal", "The normal law, wider on one side", SKEW_NORMAL);
export const skewGedLaw = define("skew-ged", "The generalised error law, wider on one side", SKEW_GENERALISED_ERROR);
export const jsuLaw = define("jsu", "Johnson's unbounded law, with skew and fat tails", JOHNSON);
export const nigLaw = define("nig", "The normal inverse Gaussian law", NORMAL_INVERSE_GAUSSIAN);
export const gpdLaw = define("gpd", "A normal centre with a generalised Pareto tail on each side", PARETO_TAILS);

/** The first is the default. */
export const INNOVATION_LAWS = [
  normalLaw,
  studentLaw,
  skewTLaw,
  gedLaw,
  nctLaw,
  skewNormalLaw,
  skewGedLaw,
  jsuLaw,
  nigLaw,
  gpdLaw,
];
