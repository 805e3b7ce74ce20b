/** Where each of Tailfolio's own models is published, only so that the message for a missing one can say what to install. */
export const PACKAGE_CONTENTS: Readonly<Record<string, readonly string[]>> = {
  "@tailfolio/volatility":
    "sample ewma ledoit-wolf ccc dcc dcc-tse dvec collapse nct-aparch garch gjr egarch aparch auto-garch".split(" "),
  "@tailfolio/downside-risk":
    "lpm-matrix ar-semivariance min-es min-lpm min-cdar max-sortino max-starr var-ratio rachev".split(" "),
  "@tailfolio/optimizers": (
    "equal-weight min-variance max-sharpe risk-parity max-diversification mean-variance hrp " +
    "quadratic linear smooth simplex-search sampling sample exponential james-stein black-litterman given"
  ).split(" "),
  "@tailfolio/higher-moments": "garchsk gjrsk go-garch go-garchsk go-gjrsk min-moments moment-parity".split(" "),
  "@tailfolio/markov-chain": ["markov"],
};
