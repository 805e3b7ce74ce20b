format: 1
description: >-
  Rombouts and Verbeek's portfolio, out of sample on daily prices: the best return over VaR under three joint laws,
  with borrowing or lending so that the one-day 5% VaR is 1% of wealth.
data: { returns: log }
window: 2000
step: 1
refit: 21
riskFree: 0.04
strategies:
  - { name: Normal, estimator: dcc, expectedReturns: sample, objective: "var-ratio:limit=0.01" }
  - { name: Student, estimator: "dcc:innovations=t", expectedReturns: sample, objective: "var-ratio:limit=0.01" }
  - { name: Kernel, estimator: "dcc:innovations=kernel", expectedReturns: sample, objective: "var-ratio:limit=0.01" }
