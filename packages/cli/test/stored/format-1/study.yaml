format: 1
description: Every kind of key that a study of format 1 can have.
data: { files: [prices.csv], returns: log, assets: [A, B, C] }
plugins: []
window: 60
step: 8
expanding: false
refit: 2
cost: 0.001
alpha: 0.1
seed: 3
varForecasts: true
compare: true
blockSize: 2
riskFree: 0.02
limits:
  maxWeight: 0.8
  bounds: { A: { min: 0.05 } }
  groups: { first: { assets: [A, B], max: 0.9 } }
  linear: [{ name: tilt, coefficients: { A: 1, C: -1 }, max: 0.7 }]
evaluation: { threshold: 0.05, groups: { first: [A, B] }, hindsight: { estimator: sample, objective: min-variance } }
strategies:
  - { name: Plain, estimator: { name: ewma, options: { lambda: 0.97 } }, objective: min-variance, expectedReturns: sample }
  - { estimator: sample, objective: min-es, solver: "sampling:samples=20", seeds: 2, limits: { maxWeight: 0.6 } }
  - { estimator: ledoit-wolf, objective: risk-parity, grid: { estimator.shrinkage: [0.5] } }
