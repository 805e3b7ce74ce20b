"""The usual way, at its best: scaled, with gradients, and started from the last weights."""
import numpy as np
from min_variance_walk import report_walk
from scipy.optimize import Bounds, minimize


def solve(covariance, start):
    scaled = covariance / covariance.diagonal().mean()
    ones = np.ones(len(start))
    budget = {"type": "eq", "fun": lambda w: w.sum() - 1, "jac": lambda w: ones}
    return minimize(
        lambda w: w @ scaled @ w,
        start,
        jac=lambda w: 2 * scaled @ w,
        bounds=Bounds(0 * ones, ones),
        constraints=budget,
        method="SLSQP",
        options={"ftol": 1e-12},
    ).x


report_walk(solve)
