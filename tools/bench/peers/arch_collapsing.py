"""arch's GJR skew-t fit of each portfolio's returns, and the 5% VaR that it forecasts."""
import numpy as np
from arch import arch_model
from timing import read_input, report

series = 100 * np.array(read_input()["series"])


def value_at_risk(returns):
    model = arch_model(returns, p=1, o=1, q=1, dist="skewt")
    fit = model.fit(disp="off", show_warning=False)
    deviation = np.sqrt(fit.forecast(horizon=1, reindex=False).variance.values[-1, 0])
    return -(fit.params["mu"] + deviation * model.distribution.ppf(0.05, fit.params.values[-2:])) / 100


report(lambda: [float(value_at_risk(returns)) for returns in series], units=len(series))
