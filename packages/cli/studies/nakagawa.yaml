format: 1
description: >-
  Table 2 of Nakagawa and Uchiyama (2020), for monthly returns. For the paper's own reading, add
  ":moments=parameters,cokurtosis=diagonal" to go-garchsk and go-gjrsk.
window: 120
step: 1
strategies:
  - { name: MV MLE, estimator: sample, objective: min-variance }
  - { name: MV GO, estimator: go-garch, objective: min-variance }
  - { name: HMV MLE, estimator: sample, objective: min-moments }
  - { name: HMV GO-SK, estimator: go-garchsk, objective: min-moments }
  - { name: HMV GO-GJRSK, estimator: go-gjrsk, objective: min-moments }
  - { name: RP MLE, estimator: sample, objective: risk-parity }
  - { name: RP GO, estimator: go-garch, objective: risk-parity }
  - { name: HRP MLE, estimator: sample, objective: moment-parity }
  - { name: HRP GO-SK, estimator: go-garchsk, objective: moment-parity }
  - { name: HRP GO-GJRSK, estimator: go-gjrsk, objective: moment-parity }
