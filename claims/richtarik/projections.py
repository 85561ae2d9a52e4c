"""The B-projection onto L_S = {x: SᵀAx = Sᵀb}, by two routes that use neither H nor each other."""

import numpy as np

from claims.richtarik.definitions import Outcome, pseudoinverse
from claims.richtarik.problem import Problem
from randopt.arguments import Array


def correction(problem: Problem, outcome: Outcome) -> Array:
    """Return the matrix that takes d to the h of least B-norm with SᵀAh = d."""
    inverse_root = problem.definitions.inverse_root
    return inverse_root @ pseudoinverse(outcome.rows @ inverse_root, outcome.rank)


def by_least_squares(problem: Problem, outcome: Outcome, x: Array) -> Array:
    """Add to each row of x the least correction that satisfies the sketched equations."""
    return x + (problem.b @ outcome.S - x @ outcome.rows.T) @ correction(problem, outcome).T


def by_null_space(problem: Problem, outcome: Outcome, x: Array) -> Array:
    """Write L_S as a point plus a null space, and minimise the B-distance over that null space."""
    B, null = problem.definitions.B, np.linalg.svd(outcome.rows)[2][outcome.rank :]
    point = pseudoinverse(outcome.rows, outcome.rank) @ (problem.b @ outcome.S)
    return point + np.linalg.solve(null @ B @ null.T, null @ B @ (x - point).T).T @ null
