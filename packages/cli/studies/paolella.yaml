# The paper uses 29 Dow stocks: add --from 1999-06-01 --to 2014-12-31.
format: 1
description: "Paolella: univariate collapsing on daily stock prices, under eight seeds"
data:
  returns: log
window: 250
step: 1
# Only DCC has parameters to keep. It estimates them monthly, and updates its state daily.
refit: 21
blockSize: 63
strategies:
  - name: Uniform
    estimator: nct-aparch
    objective: min-es:minReturn=0.1
    solver: sampling:samples=900,draws=uniform
    seeds: 8
  - name: Corner
    estimator: nct-aparch
    objective: min-es:minReturn=0.1
    solver: sampling:samples=900,draws=corner
    seeds: 8
  - name: DDS
    estimator: nct-aparch
    objective: min-es:minReturn=0.1
    solver: sampling:samples=900
    seeds: 8
  - name: DDS + DONT
    estimator: nct-aparch
    objective: min-es:minReturn=0.1
    solver: sampling:samples=900,cutoff=8
    seeds: 8
  - name: DDS + DONT + PROFITS
    estimator: nct-aparch
    objective: min-es:minReturn=0.1
    solver: sampling:samples=900,cutoff=8,profits=0.016
    seeds: 8
  - name: DDS + DONT + section 4.2
    estimator: nct-aparch
    objective: min-es:minReturn=0.1
    solver: sampling:samples=900,cutoff=8,maxShortfall=0.02
    seeds: 8
  - name: DDS + DONT + PROFITS + section 4.2
    estimator: nct-aparch
    objective: min-es:minReturn=0.1
    solver: sampling:samples=900,cutoff=8,profits=0.016,maxShortfall=0.02
    seeds: 8
  - name: Markowitz
    estimator: sample
    objective: min-variance:minReturn=0.1
  - name: DCC
    estimator: dcc
    objective: min-variance:minReturn=0.1
