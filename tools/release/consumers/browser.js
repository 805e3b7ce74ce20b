import { backtest } from "@tailfolio/backtest";
import { sampleReturns } from "@tailfolio/core-plugin/testing";
import downsideRisk from "@tailfolio/downside-risk";
import higherMoments from "@tailfolio/higher-moments";
import markovChain from "@tailfolio/markov-chain";
import optimizers from "@tailfolio/optimizers";
import volatility from "@tailfolio/volatility";

globalThis.runStudy = async () => {
  let kernels = 0;
  WebAssembly.Instance = new Proxy(WebAssembly.Instance, {
    construct: (Instance, args) => (kernels++, new Instance(...args)),
  });
  const { strategies } = await backtest(sampleReturns(), {
    window: 360,
    step: 20,
    plugins: [volatility, optimizers, downsideRisk, higherMoments, markovChain],
    strategies: [
      { estimator: "dcc", objective: "min-variance" },
      { estimator: "sample", objective: "min-es" },
      { estimator: "nct-aparch", objective: "min-es", solver: "sampling" },
      { estimator: "go-garch", objective: "min-moments" },
      { estimator: "markov", objective: "equal-weight" },
    ],
  });
  const failures = strategies.flatMap(({ rebalances }) => rebalances.flatMap(({ reason }) => reason ?? []));
  return { kernels, failures, wealth: strategies.map(({ metrics }) => metrics.finalWealth) };
};
