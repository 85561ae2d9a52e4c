"""Hand a table of scaled equations to the compiled loops."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from scipy import sparse

from randopt.arguments import Array, dense
from randopt.errors import InvalidArgument
from randopt.linear.equations import Scaled


@dataclass(frozen=True, eq=False)
class Loop:
    """Basic steps on equations of which outcome j owns the `width` rows from ``j * width`` on."""

    equations: Scaled
    width: int

    def follow(self, x: Array, samples: Array, omega: float) -> Array:
        """Return x, of shape (trials, n), after the steps of `samples`, of shape (steps, trials).

        An outcome's equations are B-orthogonal, so taking them in turn is the same as taking them at once.
        """
        from randopt.kernels.kaczmarz import dense_steps, sparse_steps

        rows, rhs, _ = self.equations
        x = np.array(x, dtype=float, order="C")
        if x.shape != (samples.shape[1], rows.shape[1]):  # The kernels do not check their indices.
            raise InvalidArgument(f"state must have shape {(samples.shape[1], rows.shape[1])}, got {x.shape}")
        if self.width > 1:
            samples = (samples[:, None] * self.width + np.arange(self.width)[:, None]).reshape(-1, len(x))
        if len(samples):
            steps = sparse_steps if sparse.issparse(rows) else dense_steps
            steps(x, np.ascontiguousarray(samples), float(omega), rhs, *self._arrays)
        return x

    @cached_property
    def _arrays(self) -> list[Any]:
        pair = self.equations.rows, self.equations.directions
        if not sparse.issparse(self.equations.rows):
            return [np.ascontiguousarray(dense(matrix)) for matrix in pair]
        return [
            (csr.data, csr.indices.astype(np.intp), csr.indptr.astype(np.intp))
            for csr in map(sparse.csr_array, pair)
        ]
