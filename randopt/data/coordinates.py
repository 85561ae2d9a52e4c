"""A sparse matrix from the entries that a text file lists."""

import numpy as np

from randopt.arguments import Array, Matrix


def assemble(rows: Array, columns: Array, values: Array, shape: tuple[int, int]) -> Matrix:
    """Return the CSR matrix of 0-based entries. It has fewer than were given if a position is repeated."""
    from scipy import sparse

    return sparse.csr_array((values, (rows.astype(np.int32), columns.astype(np.int32))), shape=shape)


def first_repeat(rows: Array, columns: Array) -> tuple[int, int]:
    """Return where a position is first listed a second time: the earlier entry and the later."""
    order = np.lexsort((columns, rows))
    repeats = np.flatnonzero((np.diff(rows[order]) == 0) & (np.diff(columns[order]) == 0))
    at = repeats[order[repeats + 1].argmin()]
    return int(order[at]), int(order[at + 1])
