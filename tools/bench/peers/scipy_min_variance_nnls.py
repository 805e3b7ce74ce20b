"""The fastest way in SciPy: with no limit but long-only, minimum variance is a rescaled non-negative least squares."""
import numpy as np
from min_variance_walk import report_walk
from scipy.linalg import cholesky, solve_triangular
from scipy.optimize import nnls


def solve(covariance, start):
    root = cholesky(covariance, check_finite=False)
    amounts = nnls(root, solve_triangular(root, np.ones(len(start)), trans="T", check_finite=False))[0]
    return amounts / amounts.sum()


report_walk(solve)
