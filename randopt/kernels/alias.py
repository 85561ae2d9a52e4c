"""The table look-up of `randopt.sampling.Categorical`."""

import numpy as np

from randopt.arguments import Array
from randopt.kernels.compiler import kernel


@kernel
def look_up(uniform: Array, edges: Array, choices: Array, out: Array) -> None:
    """Write the outcome that each number of [0, 1) stands for. `out` may share its memory with `uniform`."""
    for draw in range(uniform.size):
        position = uniform[draw] * edges.size
        # An unsigned index spares the test for a negative one, and the table spares a branch on a coin toss.
        cell = np.uintp(np.intp(position))
        out[draw] = choices[cell, np.uintp(position >= edges[cell])]
