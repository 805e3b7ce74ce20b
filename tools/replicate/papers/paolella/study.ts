import type { Study, StudyResult } from "@tailfolio/backtest";
import { backtest } from "@tailfolio/backtest/node";
import type { Returns } from "@tailfolio/core-plugin";
import downsideRisk from "@tailfolio/downside-risk";
import optimizers from "@tailfolio/optimizers";
import volatility from "@tailfolio/volatility";
import type { Panel } from "../../figures.ts";
import { type Run, WINDOW, logReturnsOf } from "./measure.ts";

export type Draw = (name: string, ...panels: Panel[]) => void;

/** The paper's setting: a year's window, moved every day. */
export function runDaily(returns: Returns, study: Pick<Study, "strategies"> & Partial<Study>): Promise<StudyResult> {
  const plugins = [volatility, optimizers, downsideRisk];
  return backtest(returns, { window: WINDOW, step: 1, varForecasts: false, compare: false, plugins, ...study });
}

/** A line for each run, of its cumulative log returns in per cent less `cost` on what it trades. */
export function hairPlot(title: string, returns: Returns, runs: readonly Run[], cost = 0): Panel {
  const lines = runs.map((run) => {
    let total = 0;
    const values = logReturnsOf(returns, run).map(
      (value, t) => (total += 100 * (value - cost * run.rebalances[t].turnover)),
    );
    return { name: run.name, values };
  });
  return { title, x: runs[0].dates, lines };
}
