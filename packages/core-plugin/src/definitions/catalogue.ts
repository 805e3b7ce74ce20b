/**
 * Where each of Tailfolio's own models is published, so that the message for a missing one can say what to install, and
 * so that a plugin can be told from a built-in one when both have a name.
 */
export const PACKAGE_CONTENTS: Readonly<Record<string, readonly string[]>> = {
  "@tailfolio/volatility": (
    "auto sample ewma ledoit-wolf nonlinear-shrinkage ccc dcc dcc-tse dvec collapse nct-aparch mcd-mixture " +
    "market-garch calibrated cross-validated garch gjr egarch aparch auto-garch figarch igarch component-garch realised-garch har " +
    "composed normal t skew-t ged nct skew-normal skew-ged jsu nig gpd"
  ).split(" "),
  "@tailfolio/downside-risk": (
    "lpm-matrix ar-semivariance entropy-pooling min-es min-lpm min-cdar max-sortino max-starr var-ratio rachev " +
    "min-risk max-ratio es evar worst-loss lpm semideviation mad gini cdar max-drawdown average-drawdown ulcer"
  ).split(" "),
  "@tailfolio/higher-moments": "go-garch go-garchsk go-gjrsk min-moments moment-parity garchsk gjrsk".split(" "),
  "@tailfolio/markov-chain": "markov".split(" "),
  "@tailfolio/factor-models": "factor".split(" "),
  "@tailfolio/instruments": "future forward option bond".split(" "),
  "@tailfolio/optimizers": (
    "equal-weight min-variance max-sharpe risk-parity max-diversification mean-variance hrp max-return " +
    "min-tracking-error inverse-volatility herc nco max-growth worst-case quadratic linear smooth convex " +
    "simplex-search sampling sample exponential james-stein black-litterman given zero volatility risk-cap " +
    "tracking-error beta active-weight effective-holdings cash-rule plan top-bottom"
  ).split(" "),
  "@tailfolio/backtest": "proportional borrow-fee cash-spread market-impact".split(" "),
  "@tailfolio/data": "workbook gzip zip parquet json csv".split(" "),
};
