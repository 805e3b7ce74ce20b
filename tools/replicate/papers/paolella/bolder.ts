// Figure 11: what section 4.2's rule expected of its portfolios in one run, and what it gained over DDS + DONT.
import { type Returns, context, sliceReturns } from "@tailfolio/core-plugin";
import { fitEstimator } from "@tailfolio/core-plugin/engine";
import { nctAparch } from "@tailfolio/volatility";
import { fixed } from "../../markdown.js";
import { WINDOW, logReturnsOf } from "./measure.ts";
import { type Draw, runDaily } from "./study.ts";

const ALPHA = 0.05;

export async function drawBolderRule(returns: Returns, draw: Draw): Promise<void> {
  const strategies = ["", ",maxShortfall=0.02"].map((rule) => ({
    name: `DDS + DONT${rule}`,
    estimator: "nct-aparch",
    objective: "min-es:minReturn=0.1",
    solver: `sampling:samples=300,cutoff=5${rule}`,
  }));
  const [plain, bold] = (await runDaily(returns, { strategies })).strategies;
  const forecasts = bold.rebalances.map(({ period, status, weights }) => {
    if (status !== "ok") return { mean: NaN, shortfall: NaN };
    const fit = fitEstimator(nctAparch(), sliceReturns(returns, period, period + WINDOW), context());
    const law = fit.forecast().portfolio(Float64Array.from(returns.assets, (asset) => weights[asset]));
    return { mean: 100 * law.mean, shortfall: -100 * law.tailMean("lower", ALPHA) };
  });
  const before = logReturnsOf(returns, plain);
  const gains = logReturnsOf(returns, bold).map((value, t) => 100 * (value - before[t]));
  const series = {
    "the expected return, %": forecasts.map(({ mean }) => mean),
    "the expected shortfall, %": forecasts.map(({ shortfall }) => shortfall),
    "their ratio": forecasts.map(({ mean, shortfall }) => mean / shortfall),
    "the return less that of DDS + DONT, %": gains,
  };
  draw(
    "figure-11",
    ...Object.entries(series).map(([what, values]) => ({
      title: `Figure 11: ${what}`,
      x: bold.dates,
      lines: [{ name: "section 4.2, 300 samples", values }],
      dots: true,
    })),
  );
  const [ahead, behind] = [1, -1].map((sign) => gains.filter((gain) => sign * gain > 0).length);
  console.log(
    `Section 4.2 is ahead on ${ahead} days and behind on ${behind}: a ratio of ${fixed(ahead / behind)} (1.11).\n`,
  );
}
