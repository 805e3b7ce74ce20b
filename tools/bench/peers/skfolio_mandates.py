"""One mandate, from the returns to the weights, as skfolio solves it with its default solver."""
import warnings

import numpy as np
from skfolio import RiskMeasure
from skfolio.moments import LedoitWolf
from skfolio.optimization import (
    HierarchicalRiskParity,
    MaximumDiversification,
    MeanRisk,
    ObjectiveFunction,
    RiskBudgeting,
)
from skfolio.prior import EmpiricalPrior
from timing import read_input, report

warnings.simplefilter("ignore")
given = read_input()
returns, options = np.array(given["returns"]), given["options"]
models = {model.__name__: model for model in (MeanRisk, RiskBudgeting, HierarchicalRiskParity, MaximumDiversification)}
for key, kind in (("risk_measure", RiskMeasure), ("objective_function", ObjectiveFunction)):
    if key in options:
        options[key] = kind[options[key]]
if given["shrunk"]:
    options["prior_estimator"] = EmpiricalPrior(covariance_estimator=LedoitWolf())
index = returns.mean(axis=1) if "max_tracking_error" in options else None
report(lambda: models[given["model"]](**options).fit(returns, index).weights_)
