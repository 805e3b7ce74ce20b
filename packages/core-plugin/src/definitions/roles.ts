import type { Constraint } from "../contract/constraint.js";
import type { CostModel } from "../contract/cost-model.js";
import type { Estimator, MeanModel } from "../contract/estimator.js";
import type { InnovationLaw } from "../contract/innovation-law.js";
import type { InstrumentTerms } from "../contract/instrument.js";
import type { Metric } from "../contract/metric.js";
import type { Policy } from "../contract/policy.js";
import type { Objective, Solver } from "../contract/problem.js";
import type { Reader } from "../contract/reader.js";
import type { RiskMeasure } from "../contract/risk-measure.js";
import type { SeriesModel } from "../contract/series-model.js";
import type { VarianceProcess } from "../contract/variance-process.js";

/** What a plugin can offer, by the key under which it lists them. */
export interface Roles {
  estimators: Estimator;
  objectives: Objective;
  solvers: Solver;
  seriesModels: SeriesModel;
  meanModels: MeanModel;
  metrics: Metric;
  varianceProcesses: VarianceProcess;
  innovationLaws: InnovationLaw;
  riskMeasures: RiskMeasure;
  constraints: Constraint;
  costModels: CostModel;
  readers: Reader;
  instruments: InstrumentTerms;
  policies: Policy;
}
export type Role = keyof Roles;

export const ROLE_LABELS: Readonly<Record<Role, string>> = {
  estimators: "estimator",
  objectives: "objective",
  solvers: "solver",
  seriesModels: "series model",
  meanModels: "expected-return model",
  metrics: "metric",
  varianceProcesses: "variance process",
  innovationLaws: "innovation law",
  riskMeasures: "risk measure",
  constraints: "constraint",
  costModels: "cost model",
  readers: "reader",
  instruments: "instrument",
  policies: "policy",
};

export const ROLES = /* @__PURE__ */ Object.keys(ROLE_LABELS) as readonly Role[];

export const pluralLabel = (role: Role): string => `${ROLE_LABELS[role].replace(/s$/, "se").replace(/y$/, "ie")}s`;
