// A team that installed only backtest, optimizers and downside-risk. The argument says how it loads them.
const assert = require("node:assert/strict");

const load = (name) => (process.argv[2] === "require" ? require(name) : import(name));

async function main() {
  const { backtest, threads } = await load("@tailfolio/backtest/node");
  const { lpmMatrix, minEs } = await load("@tailfolio/downside-risk");
  const { default: optimizers } = await load("@tailfolio/optimizers");
  const returns = (await load("@tailfolio/core-plugin/testing")).sampleReturns();
  const study = {
    window: 200,
    step: 5,
    plugins: [optimizers],
    strategies: [{ estimator: lpmMatrix(), objective: minEs() }],
  };

  let started = 0;
  const result = await backtest(returns, {
    ...study,
    executor: threads({ workers: 2, onStart: (count) => (started = count) }),
  });
  assert.equal(started, 2);
  assert.equal(result.strategies[0].fallbacks, 0);
  await assert.rejects(
    backtest(returns, { ...study, strategies: [{ estimator: "dcc", objective: "min-variance" }] }),
    /@tailfolio\/volatility/,
  );
  console.log(result.strategies[0].metrics.finalWealth);
}

void main();
