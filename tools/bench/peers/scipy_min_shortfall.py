"""Rockafellar and Uryasev's programme, with a sparse matrix. Building it is not timed."""
import numpy as np
from scipy import sparse
from scipy.optimize import linprog
from timing import read_input, report

given = read_input()
scenarios = np.array(given["scenarios"])
count, assets = scenarios.shape
cost = np.r_[np.zeros(assets), 1, np.full(count, 1 / (given["alpha"] * count))]
excess = sparse.hstack([-scenarios, -np.ones((count, 1)), -sparse.identity(count)], format="csc")
budget = np.r_[np.ones(assets), np.zeros(count + 1)][None]
bounds = [(0, 1)] * assets + [(None, None)] + [(0, None)] * count
report(lambda: linprog(cost, excess, np.zeros(count), budget, [1], bounds, method="highs").fun)
