"""Lay a problem out for the compiled loops, and decide which one covers it."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

import numpy as np

from randopt.arguments import Array, Matrix
from randopt.composite import Blocks, GroupL2, Huber, LeastSquares, Logistic, Loss, Problem, Quadratic
from randopt.composite.matrices import DENSE_LIMIT, multiply
from randopt.composite.regularizers import Coefficients
from randopt.errors import InvalidArgument

#: A run of fewer steps than this many a block is too short to pay for computing the image afresh.
SHORT_RUN = 4


class Columns(NamedTuple):
    """Column j is ``values[offsets[j]:offsets[j + 1]]``, in those `rows`. A dense matrix has no `rows`."""

    values: Array
    rows: Array
    offsets: Array

    @classmethod
    def of(cls, matrix: Matrix) -> "Columns":
        if isinstance(matrix, np.ndarray):
            m, n = matrix.shape
            return cls(matrix.T.flatten(), np.empty(0, np.uintp), np.arange(n + 1, dtype=np.uintp) * m)
        packed = matrix.tocsc()
        return cls(packed.data, packed.indices.astype(np.uintp), packed.indptr.astype(np.uintp))


@dataclass(frozen=True, eq=False)
class Loop:
    """Block proximal steps that keep the image ``matrix @ x + shift`` up to date, a column at a time.

    With a Hessian as `matrix` the image is the gradient, and `labels` is None. With a data matrix it is the
    residual, or the prediction where there are `labels`.
    """

    matrix: Matrix
    shift: Array
    columns: Columns
    labels: Array | None
    clip: float
    #: For each coordinate: its step size, then the `Coefficients` of h.
    table: Array
    group_weight: float
    blocks: Blocks
    _latest: dict[str, tuple[Array, Array]] = field(default_factory=dict)

    @cached_property
    def coordinatewise(self) -> bool:
        """Whether block j is coordinate j, and the whole gradient is at hand."""
        plain = np.array_equal(self.blocks.labels, np.arange(self.blocks.size))
        return plain and self.labels is None and not self.group_weight

    def follow(self, x: Array, samples: Array) -> Array:
        """Return x after one step on each of the blocks `samples`, of shape (steps, trials)."""
        # Many trials arrive a few steps at a time. Going on from the last call's image keeps the cost of
        # such a step at that of its own columns.
        ended, image = self._latest.pop("run", (None, None))
        short = len(samples) < SHORT_RUN * len(self.blocks)
        if image is None or ended is None or not (short and np.array_equal(x, ended)):
            image = self._image(x)
        x = np.array(x, dtype=float, order="C")
        self.update(x, image, samples)
        if short:
            self._latest["run"] = x.copy(), image
        return x

    def update(self, x: Array, image: Array, samples: Array) -> None:
        """Take those steps in place, on x and its image."""
        from randopt.kernels.coordinate import block_steps, gram_steps

        draws = np.ascontiguousarray(samples, dtype=np.intp)
        if draws.shape[1:] != (len(x),) or (draws.size and draws.view(np.uintp).max() >= len(self.blocks)):
            raise InvalidArgument(
                f"samples must name one of {len(self.blocks)} blocks for each step and trial"
            )
        if self.coordinatewise and isinstance(self.matrix, np.ndarray):
            gram_steps(x, image, draws, self.columns.values.reshape(self.matrix.shape), self.table)
            return
        loss = (self.labels is None, np.empty(0) if self.labels is None else self.labels, self.clip)
        blocks = (self.blocks.order, self.blocks.starts)
        block_steps(x, image, draws, *self.columns, *loss, self.table, self.group_weight, *blocks)

    def choose(self, x: Array, steps: int) -> Array:
        """Return x after `steps` greedy steps. The loop must be `coordinatewise`."""
        from randopt.kernels.coordinate import greedy_steps

        x = np.array(x, dtype=float, order="C")
        greedy_steps(x, self._image(x), steps, *self.columns, self.table)
        return x

    def _image(self, x: Array) -> Array:
        return np.add(multiply(self.matrix, x), self.shift, order="C")


def is_quadratic(loss: Loss) -> bool:
    """Return whether ``loss.curvature()`` is the Hessian itself. A subclass may have changed the function."""
    return type(loss) in (LeastSquares, Quadratic)


def compiled_loop(
    problem: Problem, blocks: Blocks, steps: Array, hessian: Array | None = None
) -> Loop | None:
    """Return the loop for a problem, or None if its loss or its regulariser has no compiled form."""
    loss, h = problem.loss, problem.regularizer
    form, group_weight = h.coefficients(problem.size), 0.0
    if type(h) is GroupL2 and blocks.refines(h.groups(problem.size)):
        form, group_weight = Coefficients(), h.weight
    if form is None:
        return None
    if hessian is None and type(loss) is Quadratic:
        hessian = loss.Q
    if hessian is None and type(loss) is LeastSquares and _gram_pays(loss.A):
        hessian = loss.curvature()

    labels, clip = None, np.inf
    if hessian is not None:
        matrix, shift = hessian, loss.gradient(np.zeros(problem.size))
    elif type(loss) is Logistic:
        matrix, shift, labels = loss.A, np.zeros(loss.terms), loss.b.copy()
    elif type(loss) is Huber:
        matrix, shift, labels, clip = loss.A, -loss.b, np.empty(0), loss.delta
    elif type(loss) is LeastSquares:
        matrix, shift, labels = loss.A, -loss.b, np.empty(0)
    else:
        return None
    table = np.column_stack(np.broadcast_arrays(steps, *form))
    return Loop(matrix, shift, Columns.of(matrix), labels, clip, table, group_weight, blocks)


def _gram_pays(A: Matrix) -> bool:
    """A step reads a column of AᵀA once, or the stored entries of a column of A twice."""
    n = A.shape[1]
    return bool(n <= DENSE_LIMIT and n * n <= 2 * A.size)
