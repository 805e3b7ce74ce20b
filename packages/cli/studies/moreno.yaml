format: 1
description: >-
  Moreno, Marco and Olmeda's seven risk models, each held as the long-only tangency portfolio on historical means.
  The window and step are the paper's, for weekly returns.
data: { returns: log }
window: 50
step: 25
evaluation:
  threshold: 0.03
  hindsight: { estimator: sample, objective: max-sharpe }
strategies:
  - { name: 1 variance, estimator: sample, objective: max-sharpe }
  - { name: 2 AR-GARCH, estimator: "ccc:model=auto-garch", expectedReturns: sample, objective: max-sharpe }
  - { name: 3 semivariance, estimator: "lpm-matrix:degree=2", objective: max-sharpe }
  - { name: 4 AR semivariance, estimator: ar-semivariance, objective: max-sharpe }
  - { name: 5 LPM 3, estimator: "lpm-matrix:degree=3", objective: max-sharpe }
  - { name: 6 LPM 4, estimator: "lpm-matrix:degree=4", objective: max-sharpe }
  - { name: 7 LPM 5, estimator: "lpm-matrix:degree=5", objective: max-sharpe }
