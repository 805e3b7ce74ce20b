"""Refits with arch at every step, and forecasts each day between. Starting Python and reading are not timed."""
import warnings

import numpy as np
from arch import arch_model
from timing import read_input, report

warnings.simplefilter("ignore")

task = read_input()
returns = 100 * np.array(task["returns"])
window, step = task["window"], task["step"]


def roll():
    volatilities = []
    for end in range(window, len(returns), step):
        rows = returns[end - window : end + step]
        fit = arch_model(rows, **task["options"]).fit(last_obs=window, disp="off", show_warning=False)
        # The last row forecasts a day that belongs to the next fit.
        variances = fit.forecast(start=window - 1).variance.to_numpy()[:-1, 0]
        volatilities.extend(np.sqrt(variances) / 100)
    return volatilities


report(roll)
