"""The walk-forward loop of the minimum-variance peers."""
import numpy as np
from timing import read_input, report


def report_walk(solve):
    given = read_input()
    returns, window = np.array(given["returns"]), given["window"]

    def walk():
        weights = np.full(returns.shape[1], 1 / returns.shape[1])
        earned = []
        for end in range(window, len(returns)):
            weights = solve(np.cov(returns[end - window : end], rowvar=False), weights)
            earned.append(weights @ returns[end])
        return earned

    report(walk)
