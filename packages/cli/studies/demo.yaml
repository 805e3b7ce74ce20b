format: 1
description: The strategies of `tailfolio demo`, for daily data. Two are common practice, and five come from the papers.
window: 500
step: 21
refit: 4
cost: 0.001
strategies:
  - { name: Minimum variance, estimator: ledoit-wolf, objective: min-variance }
  - { name: Risk parity on GJR, estimator: "ccc:model=gjr", objective: risk-parity }
  - { name: Downside tangency (Moreno), estimator: "lpm-matrix:degree=3", objective: max-sharpe }
  - { name: Return over VaR (Rombouts), estimator: "dcc:innovations=kernel", objective: var-ratio }
  - name: Four moments (Nakagawa)
    estimator: go-gjrsk
    objective: "min-moments:skewness=100,kurtosis=10000"
  - name: Least shortfall (Paolella)
    estimator: nct-aparch
    objective: "min-es:minReturn=0.1"
    solver: "sampling:samples=900,cutoff=8"
  - name: Rachev ratio (Iaquinta)
    estimator: markov
    objective: rachev
    solver: "simplex-search:refine=false,points=2,evaluations=50"
