"""Operations that read the same for dense and sparse matrices."""

import numpy as np

from randopt.arguments import Array, Matrix, dense

#: Largest side for which a full spectrum is computed. Past it, cheap bounds on the safe side stand in.
DENSE_LIMIT = 2000


def multiply(A: Matrix, x: Array) -> Array:
    """Return Ax for each point: (..., n) → (..., m)."""
    if isinstance(A, np.ndarray):
        return x @ A.T
    return (A @ x.reshape(-1, A.shape[1]).T).T.reshape(*x.shape[:-1], A.shape[0])


def rows(A: Matrix, index: Array) -> Array:
    """Return the rows that `index` picks, as a dense array: (...) → (..., n)."""
    return dense(A[np.ravel(index)]).reshape(*np.shape(index), A.shape[1])


def row_norms(A: Matrix) -> Array:
    """Return the Euclidean norm of each row."""
    return np.sqrt((A * A).sum(axis=1))


def squared_norm(A: Matrix) -> float:
    """Return ‖A‖₂², or past `DENSE_LIMIT` the upper bound min(‖A‖_F², ‖|A|ᵀ|A|‖_∞)."""
    if min(A.shape) > DENSE_LIMIT:
        return float(min((A * A).sum(), (abs(A).T @ abs(A).sum(axis=1)).max()))
    return eigenvalue_range(A.T @ A if A.shape[0] >= A.shape[1] else A @ A.T)[1]


def smallest_singular_value(A: Matrix) -> float:
    """Return a lower bound on ‖Ax‖/‖x‖, which is exact up to rounding unless A is very large."""
    m, n = A.shape
    if m < n or m * n > 4 * DENSE_LIMIT**2:
        return 0.0
    values = np.linalg.svd(dense(A), compute_uv=False)
    return float(values[-1]) if values[-1] > 4 * m * np.finfo(float).eps * values[0] else 0.0


def eigenvalue_range(Q: Matrix) -> tuple[float, float]:
    """Return the extreme eigenvalues of a symmetric matrix, or past `DENSE_LIMIT` Gershgorin's bounds."""
    if Q.shape[0] > DENSE_LIMIT:
        sums = abs(Q).sum(axis=1)
        return float((2 * Q.diagonal() - sums).min()), float(sums.max())
    values = np.linalg.eigvalsh(dense(Q))
    return float(values[0]), float(values[-1])
