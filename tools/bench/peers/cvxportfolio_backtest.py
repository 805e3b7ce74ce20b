"""A backtest of daily rebalancing in cvxportfolio, from the files to the weights. The whole process is timed."""
import json
import sys
from functools import partial

import cvxportfolio as cvx
import pandas as pd

given = json.loads(sys.argv[1])
prices = pd.read_csv(given["prices"], index_col=0, parse_dates=True)
forecasts = pd.read_csv(given["forecasts"], index_col=0, parse_dates=True)
past = prices.pct_change().iloc[1:]
dates = past.index[given["window"] - 1 :]
covariances = pd.concat({date: past.loc[:date].iloc[-given["window"] :].cov() for date in dates})

# cvxportfolio dates a return by the start of its period, and would download the return on cash.
returns = past.shift(-1).fillna(0.0).copy().assign(cash=0.0)
cost = partial(cvx.TransactionCost, a=given["cost"], b=None)
objective = (
    cvx.ReturnsForecast(forecasts, decay=given["decay"])
    - given["riskAversion"] / 2 * cvx.FullCovariance(covariances)
    - cost()
)
limits = [cvx.LongOnly(), cvx.NoCash(), cvx.MaxWeights(given["maxWeight"])]
policy = cvx.MultiPeriodOptimization(
    objective, limits, planning_horizon=given["periods"], include_cash_return=False, **given["solver"]
)
market = cvx.UserProvidedMarketData(returns, cash_key="cash", min_history=pd.Timedelta(0))
result = cvx.MarketSimulator(market_data=market, costs=[cost()]).backtest(policy, start_time=dates[0], end_time=dates[-1])
print(json.dumps(result.w_plus.drop(columns="cash").dropna().to_numpy().tolist()))
