import pandas as pd
from timing import read_input, report

path = read_input()["path"]


def run():
    prices = pd.read_csv(path, index_col=0, parse_dates=True)
    return {"rows": len(prices), "last": prices.iloc[-1].to_numpy()}


report(run)
