"""UARM with the coordinate oracle in a compiled loop."""

import numpy as np

from randopt.accelerated.oracles import CoordinateDerivative, Oracle
from randopt.accelerated.perturbations import Adversary, Bias, NoError
from randopt.arguments import Array
from randopt.composite.matrices import multiply
from randopt.coordinate.loops import Loop
from randopt.errors import InvalidArgument


def covers(oracle: Oracle) -> bool:
    """Return whether the loop does what this oracle does. A subclass may have changed that."""
    known = type(oracle) is CoordinateDerivative and type(oracle.error) in (NoError, Bias, Adversary)
    return known and oracle.setup.layout is not None


def follow_coordinates(
    oracle: Oracle, x: Array, u: Array, A: float, axes: Array
) -> tuple[Array, Array, float]:
    """Return x, u and A after a step on each of the coordinates `axes`, of shape (steps, trials)."""
    from randopt.kernels.accelerated import accelerated_steps

    draws, layout, error = np.ascontiguousarray(axes, dtype=np.intp), oracle.setup.layout, oracle.error
    assert layout is not None
    if draws.shape[1:] != (len(x),) or (draws.size and draws.view(np.uintp).max() >= oracle.setup.size):
        raise InvalidArgument(f"samples must name one of {oracle.setup.size} coordinates a step and trial")
    if not draws.size:
        return x, u, A
    u, w = np.array(u, dtype=float, order="C"), np.ascontiguousarray(A * (x - u))
    bias = error.level * error.sign if isinstance(error, Bias) else 0.0
    opposition = error.level if isinstance(error, Adversary) else 0.0
    images, loss = _loss_terms(layout, u, w)
    A = accelerated_steps(
        u, w, *images, float(A), draws, *layout.columns, *loss, layout.table, bias, opposition
    )
    return u + w / A, u, A


def _loss_terms(layout: Loop, u: Array, w: Array) -> tuple[tuple[Array, Array], tuple[Array, Array, float]]:
    if layout.labels is None:
        return (np.empty((0, 0)), np.empty((0, 0))), (layout.shift, np.empty(0), layout.clip)
    u_image = np.add(multiply(layout.matrix, u), layout.shift, order="C")
    return (u_image, np.ascontiguousarray(multiply(layout.matrix, w))), (
        np.empty(0),
        layout.labels,
        layout.clip,
    )
