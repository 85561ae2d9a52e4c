"""Certified reference optima of composite problems. cvxpy is imported on the first solve."""

from verification.reference.solved import Solved
from verification.reference.solver import Reference, optimum

__all__ = ["Reference", "Solved", "optimum"]
