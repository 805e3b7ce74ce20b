// The result of each command, as `--json` prints it. All of it is plain JSON, in decimal returns.
import type { Coverage, StudyResult } from "@tailfolio/backtest";
import type { FitResult, OptimizeResult, RecordResultWith, RiskResultWith } from "@tailfolio/core-plugin/engine";

export type { FitResult, OptimizeResult, PortfolioResult, WindowResult } from "@tailfolio/core-plugin/engine";
export type RiskResult = RiskResultWith<Coverage>;
export type TestVarResult = RecordResultWith<Coverage>;
export type Result = FitResult | RiskResult | OptimizeResult | StudyResult;
/** Apart from `Result`, so that a program that tells those four apart still compiles. */
export type AnyResult = Result | TestVarResult;
