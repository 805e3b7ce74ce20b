"""Fits each series with arch, started as we start: from the mean squared residual."""
import warnings

import numpy as np
from arch import arch_model
from timing import read_input, report

warnings.simplefilter("ignore")
NAMES = {"mu": "mu", "omega": "omega", "alpha[1]": "alpha", "gamma[1]": "gamma", "beta[1]": "beta", "nu": "nu"}
PROCESSES = {"garch": {"vol": "GARCH"}, "gjr": {"vol": "GARCH", "o": 1}, "egarch": {"vol": "EGARCH", "o": 1}}

task = read_input()
panel = [np.array(series) for series in task["panel"]]


def fit(series):
    model = arch_model(series, dist=task["distribution"], rescale=False, **PROCESSES[task["process"]])
    estimate = model.fit(disp="off", show_warning=False, backcast=series.var())
    return {NAMES[name]: value for name, value in estimate.params.items()}


report(lambda: [fit(series) for series in panel], units=len(panel))
