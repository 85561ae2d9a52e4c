"""Steps x ← x − ω (rows[i]·x − rhs[i]) directions[i], in place, for indices of shape (steps, trials).

One trial's steps form a chain in which each waits for the last. Taking `GROUP` trials in turn lets the
processor overlap them, while their iterates stay in the first-level cache. Indices are made unsigned, which
spares the test for a negative one.
"""

import numpy as np

from randopt.arguments import Array
from randopt.kernels.compiler import kernel

GROUP = 8


@kernel
def dense_steps(x: Array, indices: Array, omega: float, rhs: Array, rows: Array, directions: Array) -> None:
    """Take the steps with dense rows and directions. One pass ends a step and starts the next."""
    steps, trials = indices.shape
    n = np.uintp(x.shape[1])
    for first in range(0, trials, GROUP):
        lengths = np.zeros(GROUP)
        for step in range(steps + 1):
            ending, starting = np.uintp(max(step - 1, 0)), np.uintp(min(step, steps - 1))
            for member in range(np.uintp(min(GROUP, trials - first))):
                trial = np.uintp(first) + member
                last, i = np.uintp(indices[ending, trial]), np.uintp(indices[starting, trial])
                length, product = lengths[member], 0.0
                for j in range(n):
                    entry = x[trial, j] - length * directions[last, j]
                    x[trial, j] = entry
                    product += rows[i, j] * entry
                lengths[member] = omega * (product - rhs[i])


@kernel
def sparse_steps(
    x: Array, indices: Array, omega: float, rhs: Array, rows: tuple[Array, ...], directions: tuple[Array, ...]
) -> None:
    """Take the steps with rows and directions given as CSR triples (data, indices, indptr)."""
    steps, trials = indices.shape
    row_data, row_columns, row_starts = rows
    data, columns, starts = directions
    for first in range(0, trials, GROUP):
        for step in range(steps):
            for trial in range(np.uintp(first), np.uintp(min(first + GROUP, trials))):
                i = indices[step, trial]
                product = 0.0
                for entry in range(np.uintp(row_starts[i]), np.uintp(row_starts[i + 1])):
                    product += row_data[entry] * x[trial, np.uintp(row_columns[entry])]
                length = omega * (product - rhs[i])
                for entry in range(np.uintp(starts[i]), np.uintp(starts[i + 1])):
                    x[trial, np.uintp(columns[entry])] -= length * data[entry]
