format: 1
description: The strategies of `tailfolio demo`.
window: 500
step: 21
cost: 0.001
strategies:
  - { estimator: sample, objective: min-variance }
  - { estimator: ledoit-wolf, objective: risk-parity }
  - { estimator: "ccc:model=gjr", objective: min-variance }
