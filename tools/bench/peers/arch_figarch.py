"""Fits FIGARCH with arch, started as we start: from the mean squared residual."""
import warnings

import numpy as np
from arch import arch_model
from timing import read_input, report

warnings.simplefilter("ignore")
series = np.array(read_input()["series"])


def fit():
    estimate = arch_model(series, vol="FIGARCH", rescale=False).fit(disp="off", backcast=series.var())
    return {"logLikelihood": estimate.loglikelihood, "variance": estimate.conditional_volatility[-1] ** 2}


report(fit)
