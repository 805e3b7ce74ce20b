"""arch's fit of each portfolio's log returns, and the 5% shortfall of its simulated forecast, at arch's default of 1,000 paths."""
import numpy as np
from arch import arch_model
from timing import read_input, report

MODELS = {"garch": {}, "gjr": {"o": 1}, "egarch": {"vol": "EGARCH", "o": 1}}
given = read_input()
series = 100 * np.array(given["series"])


def shortfall(returns, seed):
    # The same pre-sample variance as ours.
    fit = arch_model(returns, **MODELS[given["model"]]).fit(disp="off", show_warning=False, backcast=returns.var())
    draw = np.random.default_rng(seed).standard_normal
    paths = fit.forecast(horizon=given["horizon"], method="simulation", rng=draw, reindex=False).simulations.values[-1]
    outcomes = np.sort(np.expm1(paths.sum(axis=1) / 100))
    return -outcomes[: len(outcomes) // 20].mean()


report(lambda: [shortfall(returns, seed) for seed, returns in enumerate(series)], units=len(series))
