"""The inner product ⟨x, y⟩_B = xᵀBy of a symmetric positive definite matrix B."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from randopt.arguments import Array, Matrix, dense
from randopt.errors import InvalidArgument
from randopt.linear.decomposition import check_fill, check_spectrum


@dataclass(frozen=True, eq=False)
class Metric:
    """B = V diag(values) Vᵀ. Without `vectors` B is diagonal, and without `values` it is the identity."""

    values: Array | None = None
    vectors: Array | None = None

    @classmethod
    def of(cls, name: str, B: Matrix) -> "Metric":
        """Decompose a symmetric matrix, refusing one that is not positive definite."""
        diagonal = B.diagonal()
        if (B != 0).sum() == np.count_nonzero(diagonal):
            values, vectors, noise = diagonal, None, 0.0
        else:
            check_spectrum(B.shape)
            values, vectors = np.linalg.eigh(dense(B))
            noise = len(values) * np.finfo(float).eps * values[-1]
        if values.min() <= noise:
            raise InvalidArgument(
                f"{name} must be positive definite, but its eigenvalues run "
                f"from {values.min():.3g} to {values.max():.3g}"
            )
        return cls(values, vectors)

    @property
    def condition_number(self) -> float:
        return 1.0 if self.values is None else float(self.values.max() / self.values.min())

    def power(self, x: Matrix, exponent: float) -> Matrix:
        """Return B^exponent x for a vector x, or for each row. A diagonal B keeps sparse rows sparse."""
        if self.values is None:
            return x
        factors = self.values**exponent
        if self.vectors is not None:
            if sparse.issparse(x):
                check_fill("a B that is not diagonal", x.shape)
            return (x @ self.vectors * factors) @ self.vectors.T
        return x @ sparse.diags_array(factors) if sparse.issparse(x) else x * factors

    def inner(self, x: Array, y: Array) -> Array:
        """Return ⟨x, y⟩_B along the last axis."""
        return np.einsum("...i,...i", self.power(x, 0.5), self.power(y, 0.5))

    def squared_norm(self, x: Array) -> Array:
        """Return ‖x‖²_B along the last axis."""
        root = self.power(x, 0.5)
        return np.einsum("...i,...i", root, root)


def check_symmetric(name: str, B: Matrix, n: int) -> None:
    """Refuse a matrix that is not n×n and symmetric with a positive diagonal."""
    if B.shape != (n, n):
        raise InvalidArgument(f"{name} must have shape ({n}, {n}), but has shape {B.shape}")
    skew = abs(B - B.T).max()
    if skew > 1e-10 * abs(B).max():
        raise InvalidArgument(f"{name} must be symmetric, but differs from its transpose by {skew:.3g}")
    diagonal = B.diagonal()
    if diagonal.min() <= 0:
        i = diagonal.argmin()
        raise InvalidArgument(f"{name} must be positive definite, but its entry [{i}, {i}] is {diagonal[i]}")
