// The contract: what the author of a plugin needs. What runs plugins is in `/engine`.
export { z } from "zod";
export type { Matrix, Vector } from "@tailfolio/core-linalg";
export type { Distribution, Random } from "@tailfolio/core-stats";

export * from "./contract/constraint.js";
export * from "./contract/constraints.js";
export * from "./contract/context.js";
export * from "./contract/cost-model.js";
export * from "./contract/estimator.js";
export * from "./contract/forecast.js";
export * from "./contract/innovation-law.js";
export * from "./contract/instrument.js";
export * from "./contract/metric.js";
export * from "./contract/policy.js";
export * from "./contract/problem.js";
export * from "./contract/reader.js";
export * from "./contract/risk-measure.js";
export * from "./contract/series-model.js";
export * from "./contract/variance-process.js";

export * from "./definitions/define.js";
export { type Defined, type Definition, type OptionSchemas, type Plugin, isDefined } from "./definitions/definition.js";
export {
  type DefinitionOption,
  definitionListOption,
  definitionOption,
  optionalDefinitionOption,
  seriesModelOption,
} from "./definitions/definition-option.js";
export type { OptionDescription } from "./definitions/options.js";
export { API_VERSION, definePlugin } from "./definitions/plugin.js";
export { type DefinitionDescription, type Registry, createRegistry } from "./definitions/registry.js";
export { ROLE_LABELS, type Role, type Roles } from "./definitions/roles.js";
export { type Spec, type SpecLike, formatSpec } from "./definitions/spec.js";
export type { Unit } from "./definitions/units.js";

export {
  type FailureKind,
  InfeasibleError,
  InputError,
  NotConvergedError,
  PluginError,
  TailfolioError,
  findingOf,
  isTailfolioError,
  messageOf,
  reworded,
} from "./errors.js";
export * from "./findings.js";
export * from "./labels.js";
export * from "./lazy.js";
export * from "./returns.js";
export * from "./suggest.js";
export type { RiskSummary } from "./summaries/risk-summary.js";
export type { SeriesSummary } from "./summaries/series-summary.js";
export * from "./toolkit.js";

export * from "./moved.js";
