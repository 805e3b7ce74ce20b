import { coverageSchema, studyResultSchema } from "@tailfolio/backtest";
import type { z } from "@tailfolio/core-plugin";
import {
  fitResultSchema,
  optimizeResultSchema,
  recordResultSchema,
  riskResultSchema,
} from "@tailfolio/core-plugin/engine";
import type { AnyResult } from "./results.js";

/** Built on first use, so that importing the package costs nothing. */
export function resultSchemas(): Record<AnyResult["command"], z.ZodType> {
  const coverage = coverageSchema.optional();
  return {
    fit: fitResultSchema(),
    risk: riskResultSchema().extend({ coverage, recordCoverage: coverage, deskCoverage: coverage }),
    optimize: optimizeResultSchema(),
    backtest: studyResultSchema,
    "test-var": recordResultSchema().extend({ coverage: coverageSchema }),
  };
}
