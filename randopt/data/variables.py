"""The matrix and the right side among the named arrays of a MATLAB or NumPy file."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from randopt.arguments import Matrix
from randopt.data.content import COMPLEX, Content, listed, quoted
from randopt.data.limits import check_shape
from randopt.errors import InvalidArgument

_MATRIX_NAMES = ("a", "x", "data", "features")
_SIDE_NAMES = ("b", "y", "rhs", "target", "labels")


def numeric(name: str, array: Any) -> Matrix:
    """Return a stored array as a float matrix, a vector as one column, if it is real and finite."""
    from scipy import sparse

    if array.dtype.kind == "c":
        raise InvalidArgument(f"{name} is complex; {COMPLEX}")
    if array.dtype.kind not in "biuf":
        raise InvalidArgument(f"{name} holds {array.dtype}, not plain numbers")
    if array.ndim not in (1, 2):
        raise InvalidArgument(f"{name} has shape {array.shape}, which is no matrix")
    array = array.reshape(array.shape[0], 1) if array.ndim == 1 else array
    if not sparse.issparse(array):
        check_shape(*array.shape)
        with np.errstate(over="ignore"):
            array = np.asarray(array, float)
        wrong = np.argwhere(~np.isfinite(array))
    else:
        check_shape(array.shape[0], array.shape[1], array.nnz)
        if hasattr(array, "check_format"):
            # Conversions trust the indices, and write out of bounds where those are damaged.
            array.check_format(full_check=True)
            if (np.diff(array.indptr) < 0).any():
                raise ValueError("its index pointers decrease")
        array = sparse.csr_array(array.astype(float))
        at = np.flatnonzero(~np.isfinite(array.data))
        wrong = np.column_stack([np.searchsorted(array.indptr, at, "right") - 1, array.indices[at]])
    if len(wrong):
        row, column = wrong[0]
        where = f"row {row + 1}, column {column + 1}"
        raise InvalidArgument(f"{name} must be finite, but has {array[row, column]} in {where}")
    return array


def choose(variables: Mapping[str, Any], target: str | None) -> Content:
    """Pick A and b by their usual names, or else by their shapes. `target` may name b."""
    arrays = {
        name: array
        for name, array in variables.items()
        if hasattr(array, "dtype") and array.dtype.kind in "biufc" and 0 not in array.shape
    }
    if not arrays:
        raise InvalidArgument(
            f"it holds no array of numbers, only {listed([*map(quoted, variables)]) or 'a header'}"
        )
    others = [name for name in arrays if name != target]
    matrices = [name for name in others if sum(side > 1 for side in arrays[name].shape) > 1]
    matrix = _pick(matrices or others, _MATRIX_NAMES, "the matrix; call it A")
    if matrix is None:
        raise InvalidArgument(f"it holds no matrix beside the target {quoted(str(target))}")
    A = numeric(quoted(matrix), arrays[matrix])
    side = target if target in arrays else None
    if target is None:
        side = _right_side({name: arrays[name] for name in others if name != matrix}, A.shape)
    elif side is None and target != "none" and not target.isdigit():
        raise InvalidArgument(
            f"target {quoted(target)} is none of its arrays: {listed([*map(quoted, arrays)])}"
        )
    notes = []
    if len(variables) > 1:
        notes.append(
            f"The matrix is {quoted(matrix)}{f', and the right side {quoted(side)}' if side else ''}."
        )
    if unused := [quoted(name) for name in arrays if name not in (matrix, side)]:
        notes.append(f"Arrays left out: {listed(unused)}.")
    if side is None:
        return Content(A, None, tuple(notes))
    b = numeric(quoted(side), arrays[side])
    if sorted(b.shape) != [1, A.shape[0]]:
        raise InvalidArgument(
            f"the right side {quoted(side)} is {b.shape[0]}×{b.shape[1]}, but {quoted(matrix)} needs one "
            f"number for each of its {A.shape[0]} rows; set the target to 'none' to do without it"
        )
    return Content(A, np.ravel(b if isinstance(b, np.ndarray) else b.toarray()), tuple(notes), target=side)


def _right_side(arrays: Mapping[str, Any], shape: tuple[int, int]) -> str | None:
    named = [name for name in arrays if _last_part(name) in _SIDE_NAMES]
    # Beside a square matrix, a vector of the right length may as well be the solution.
    fitting = [name for name, array in arrays.items() if max(array.shape, default=0) == shape[0] != shape[1]]
    vectors = [name for name in fitting if np.prod(arrays[name].shape) == shape[0]]
    return _pick(named or vectors, _SIDE_NAMES, "the right side; name it as the target")


def _pick(names: list[str], usual: tuple[str, ...], role: str) -> str | None:
    for wanted in usual:
        if found := [name for name in names if _last_part(name) == wanted]:
            exact = [name for name in found if name.rpartition(".")[2] in ("A", "b")]
            names = exact or found
            break
    if len(names) > 1:
        raise InvalidArgument(f"each of {listed([*map(quoted, names)])} could be {role}")
    return names[0] if names else None


def _last_part(name: str) -> str:
    return name.rpartition(".")[2].lower()
