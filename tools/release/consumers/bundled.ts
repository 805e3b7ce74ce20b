// An application that a bundler takes whole. Minimum shortfall on this many scenarios needs HiGHS.
import { sampleReturns } from "@tailfolio/core-plugin/testing";
import { minEs } from "@tailfolio/downside-risk";
import { optimize } from "@tailfolio/portfolio";
import { dcc } from "@tailfolio/volatility";

const request = { estimator: dcc({ innovations: "empirical" }), objective: minEs({ alpha: 0.5 }), solver: "linear" };
void optimize(sampleReturns(1500), request).then(({ solver, forecast }) => {
  console.log(solver, forecast.expectedShortfall.toFixed(5));
});
