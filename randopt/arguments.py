"""Argument checks shared by every problem and method. Each error names the argument and its value."""

import math
from numbers import Integral, Real
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from randopt.errors import InvalidArgument

Array: TypeAlias = NDArray[Any]
#: A dense array or a ``scipy.sparse.csr_array``.
Matrix: TypeAlias = Any


def real_array(name: str, value: ArrayLike) -> Array:
    """Return `value` as a C-ordered float array, refusing text, complex numbers, NaN and infinity."""
    if np.ma.is_masked(value):
        raise InvalidArgument(f"{name} has masked entries: fill them in, or leave out their rows")
    try:
        array = np.asarray(value)
        if not np.iscomplexobj(array):
            array = np.asarray(array, dtype=float, order="C")
    except (TypeError, ValueError, OverflowError) as error:
        raise InvalidArgument(f"{name} must be an array of numbers: {error}") from None
    if np.iscomplexobj(array):
        raise InvalidArgument(f"{name} is complex; only real numbers are supported")
    if not np.isfinite(array).all():
        index = tuple(int(i) for i in np.argwhere(~np.isfinite(array))[0])
        raise InvalidArgument(f"{name} must be finite, but {name}{list(index) or ''} is {array[index]}")
    return array


def vector(name: str, value: ArrayLike, size: int | None = None) -> Array:
    """Return a finite vector, of length `size` if one is given. A single column counts as a vector."""
    array = real_array(name, value)
    if array.ndim == 2 and array.shape[1] == 1:
        array = array[:, 0]
    if array.ndim != 1 or (size is not None and array.size != size):
        wanted = "a vector" if size is None else f"a vector of length {size}"
        raise InvalidArgument(f"{name} must be {wanted}, but has shape {array.shape}")
    return array


def matrix(name: str, value: Any) -> Matrix:
    """Return a finite, non-empty matrix. Sparse input stays sparse, as canonical CSR."""
    from scipy import sparse

    result = value if sparse.issparse(value) else real_array(name, value)
    if result.ndim != 2 or 0 in result.shape:
        raise InvalidArgument(f"{name} must be a matrix with rows and columns, but has shape {result.shape}")
    if sparse.issparse(result):
        result = sparse.csr_array(result, copy=True)
        result.data = real_array(f"{name}.data", result.data)
        result.sum_duplicates()
    return result


def dense(value: Matrix) -> Array:
    """Return a matrix as a dense array."""
    return value if isinstance(value, np.ndarray) else value.toarray()


def number(name: str, value: Any, *, above: float | None = None, least: float | None = None) -> float:
    """Return a finite number that is greater than `above` and no less than `least`."""
    try:
        result = float(value) if isinstance(value, Real) and not isinstance(value, bool) else math.nan
    except OverflowError:
        result = math.inf
    if not math.isfinite(result):
        raise InvalidArgument(f"{name} must be a finite number, got {value!r}")
    if above is not None and result <= above:
        raise InvalidArgument(f"{name} must be greater than {above:g}, got {result!r}")
    if least is not None and result < least:
        raise InvalidArgument(f"{name} must be at least {least:g}, got {result!r}")
    return result


def count(name: str, value: Any, least: int = 0) -> int:
    """Return a whole number that is no less than `least`."""
    if isinstance(value, bool) or not isinstance(value, Integral) or int(value) < least:
        raise InvalidArgument(f"{name} must be a whole number of at least {least}, got {value!r}")
    return int(value)


def distribution(name: str, value: ArrayLike, size: int | None = None) -> Array:
    """Return non-negative probabilities that sum to 1."""
    p = vector(name, value, size)
    if (p < 0).any():
        raise InvalidArgument(f"{name} must not be negative, but {name}[{p.argmin()}] is {p.min()}")
    if abs(p.sum() - 1) > 1e-8:
        raise InvalidArgument(f"{name} must sum to 1, but the sum is {p.sum()}")
    return p / p.sum()


def generator(seed: Any) -> np.random.Generator:
    """Return the generator for a ``seed=`` argument."""
    try:
        return np.random.default_rng(seed)
    except (TypeError, ValueError):
        raise InvalidArgument(f"seed must be a non-negative integer or a Generator, got {seed!r}") from None
