# The paper holds US stocks from 2009-04-30 to 2010-06-14. For those dates add --start 2009-05-01 --to 2010-06-14.
format: 1
description: "Iaquinta, Ortobelli and Angelelli: the daily Rachev portfolio under three GARCH models, on daily prices"
window: 1000
step: 1
# Each day's search starts from the day before's portfolio, and warm starts run within a block.
blockSize: 300
strategies:
  - name: GARCH
    estimator: markov:model=garch,horizon=20
    objective: rachev:alpha=0.05,beta=0.05
    solver: simplex-search:refine=false
    grid: { estimator.grid: [paper, accurate] }
  - name: GJR
    estimator: markov:model=gjr,horizon=20
    objective: rachev:alpha=0.05,beta=0.05
    solver: simplex-search:refine=false
    grid: { estimator.grid: [paper, accurate] }
  - name: EGARCH
    estimator: markov:model=egarch,horizon=20
    objective: rachev:alpha=0.05,beta=0.05
    solver: simplex-search:refine=false
    grid: { estimator.grid: [paper, accurate] }
  - name: Historical Sharpe
    estimator: sample
    objective: max-sharpe
