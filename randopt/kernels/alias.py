"""The table look-up of `randopt.sampling.Categorical`."""

import numpy as np

from randopt.arguments import Array
from randopt.kernels.compiler import kernel


@kernel
def look_up(uniform: Array, edges: Array, alias: Array) -> Array:
    """Return the cell in which each number of [0, 1) falls, or its alias if it falls past the cell's edge."""
    indices = np.empty(uniform.size, np.intp)
    for draw in range(uniform.size):
        position = uniform[draw] * edges.size
        cell = np.intp(position)
        # Unsigned indices spare the test for a negative one, and arithmetic spares a branch on a coin toss.
        past = position >= edges[np.uintp(cell)]
        indices[draw] = cell + past * (alias[np.uintp(cell)] - cell)
    return indices
