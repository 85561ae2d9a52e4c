"""Choose the compiled loop for a problem's stochastic gradient steps."""

import math
from collections.abc import Callable
from typing import TypeAlias, cast

import numpy as np

from randopt.arguments import Array
from randopt.composite.linear_models import (
    AbsoluteDeviation,
    Hinge,
    Huber,
    LeastSquares,
    LinearModel,
    Logistic,
)
from randopt.composite.problem import Problem

#: ``(x, average, mass, samples, steps, fading) -> mass``. It updates x and the average in place.
Loop: TypeAlias = Callable[[Array, Array, float, Array, Array, Array], float]

_LINKS = {
    LeastSquares: "CLIPPED",
    Huber: "CLIPPED",
    AbsoluteDeviation: "SIGN",
    Logistic: "LOGISTIC",
    Hinge: "HINGE",
}


def compiled_loop(problem: Problem) -> Loop | None:
    """Return the loop for a built-in linear model with a regulariser on single coordinates, or else None."""
    h = problem.regularizer.coefficients(problem.size)
    if type(problem.loss) not in _LINKS or h is None:
        return None
    loss = cast(LinearModel, problem.loss)
    sparse = not isinstance(loss.A, np.ndarray)
    # The sparse loop skips steps, which takes one rate of shrinkage for all and no bound in its way.
    penalised, bounded = (h.l1 > 0) | (h.l2 > 0), np.isfinite(h.lower) | np.isfinite(h.upper)
    if sparse and (np.ptp(h.l2) or (penalised & bounded).any()):
        return None

    from randopt.kernels import gradient

    link = (getattr(gradient, _LINKS[type(loss)]), getattr(loss, "delta", math.inf), np.array(loss.b))
    proximal = problem.regularizer.constrains or not problem.regularizer.indicator
    if sparse:
        data = (loss.A.indptr.astype(np.int64), loss.A.indices.astype(np.int64), loss.A.data)

    def loop(x: Array, average: Array, mass: float, samples: Array, steps: Array, fading: Array) -> float:
        shares, mass = gradient.average_shares(mass, fading)
        run = (x, average, np.ascontiguousarray(samples, dtype=np.int64), steps, shares)
        if sparse:
            gradient.sparse_steps(*data, *link, h.l1, h.l2[0], h.lower, h.upper, *run)
        else:
            gradient.dense_steps(loss.A, *link, proximal, *h, *run)
        return mass

    return loop
