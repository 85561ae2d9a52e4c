"""Solve Ax = b by a randomized method, for people who only want the solver."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import linalg
from scipy.optimize import OptimizeResult
from scipy.sparse.linalg import lsmr

from randopt import arguments
from randopt.arguments import Array
from randopt.errors import InvalidArgument
from randopt.linear.methods import AcceleratedMethod, BasicMethod, ParallelMethod
from randopt.linear.reformulation import Reformulation
from randopt.linear.sketches import Columns, GaussianVector, Identity, Rows, Sketch
from randopt.linear.system import LinearSystem
from randopt.method import Method, advance

_SKETCHES: dict[str, Sketch] = {
    "rows": Rows(),
    "uniform": Rows("uniform"),
    "columns": Columns(),
    "gaussian": GaussianVector(),
    "identity": Identity(),
}
_SOLVED, _OUT_OF_STEPS, _INCONSISTENT, _DIVERGED = range(4)


def solve(
    A: Any,
    b: ArrayLike,
    *,
    method: str = "basic",
    sketch: str | Sketch = "rows",
    B: Any = "I",
    x0: ArrayLike | None = None,
    omega: float = 1.0,
    tau: int | None = None,
    gamma: float | None = None,
    tol: float = 1e-8,
    max_iter: int | None = None,
    seed: Any = None,
) -> OptimizeResult:
    """Find the solution of Ax = b that is nearest to `x0`. By default this is randomized Kaczmarz.

    Parameters
    ----------
    A, b
        A matrix of any shape and rank, and the right side. A sparse matrix stays sparse.
    method
        "basic", "parallel" (the average of `tau` steps, default 4) or "accelerated" (with `gamma`, default
        1.25; from about 1.5 on, single runs with a one-row sketch diverge, though their mean converges).
    sketch
        "rows" (by squared norm), "uniform" (rows), "columns", "gaussian", "identity", or a sketch from
        `randopt.linear`, such as ``Blocks(10)``.
    B
        The metric, as in `randopt.linear.LinearSystem`.
    x0
        The start, by default the origin.
    omega
        The relaxation parameter.
    tol
        Stop once ‖Ax − b‖ ≤ tol·‖b‖ (for b = 0, tol·‖Ax₀‖). With 0, all `max_iter` steps are taken.
    max_iter
        The most steps, by default 1,000 for each row or column of the longer side, and at least a million.
    seed
        An integer or a ``numpy.random.Generator``.

    Returns
    -------
    scipy.optimize.OptimizeResult
        With `x`, `fun` (the norm ‖Ax − b‖), `nit` (steps taken), `success`, `message`, and `status`:
        0 solved, 1 out of steps, 2 the system is inconsistent, 3 the iterates diverged.
    """
    tol, rng = arguments.number("tol", tol, least=0), arguments.generator(seed)
    system = LinearSystem(A, b, B)
    limit = (
        max(10**6, 1000 * max(system.shape)) if max_iter is None else arguments.count("max_iter", max_iter)
    )
    reformulation = Reformulation(system, _named_sketch(sketch))
    options = {"x0": x0, "omega": arguments.number("omega", omega, above=0)}
    with np.errstate(over="ignore", invalid="ignore"):
        return _iterate(system, _named_method(method, reformulation, tau, gamma, options), rng, tol, limit)


def _named_sketch(sketch: str | Sketch) -> Sketch:
    if isinstance(sketch, str) and sketch not in _SKETCHES:
        raise InvalidArgument(f"sketch must be one of {', '.join(_SKETCHES)} or a sketch, got {sketch!r}")
    return _SKETCHES[sketch] if isinstance(sketch, str) else sketch


def _named_method(
    name: str, reformulation: Reformulation, tau: int | None, gamma: float | None, options: dict[str, Any]
) -> Method:
    if name not in ("basic", "parallel", "accelerated"):
        raise InvalidArgument(f"method must be one of basic, parallel, accelerated, got {name!r}")
    for option, value, owner in (("tau", tau, "parallel"), ("gamma", gamma, "accelerated")):
        if value is not None and name != owner:
            raise InvalidArgument(f"{option}={value!r} needs method={owner!r}, got method={name!r}")
    if name == "parallel":
        return ParallelMethod(reformulation, tau=4 if tau is None else tau, **options)
    if name == "accelerated":
        return AcceleratedMethod(reformulation, gamma=1.25 if gamma is None else gamma, **options)
    return BasicMethod(reformulation, **options)


def _iterate(
    system: LinearSystem, method: Method, rng: np.random.Generator, tol: float, limit: int
) -> OptimizeResult:
    state, steps = method.start(1), 0
    residual = _norm(system.residual(state.x[0]))
    target = tol * (_norm(system.b) or residual)
    least: float | None = None
    while steps < limit and np.isfinite(residual) and (tol == 0 or residual > target):
        # A residual costs as much as a pass over the rows, so it is computed no more often than that.
        stride = limit if tol == 0 else min(limit - steps, max(*system.shape, steps // 8))
        state, steps = advance(method, state, rng, stride), steps + stride
        last, residual = residual, _norm(system.residual(state.x[0]))
        if least is None and residual >= last and steps >= 20 * max(system.shape):
            least = _least_residual(system)
            if least > target:
                break
    if not np.isfinite(residual):
        status, message = _DIVERGED, "The iterates diverged: take a smaller omega or gamma, and check B."
    elif residual <= target:
        status, message = _SOLVED, "The residual is within the tolerance."
    elif (least := _least_residual(system) if least is None else least) > target:
        status, message = _INCONSISTENT, f"The system is inconsistent: no x has a residual under {least:.4g}."
    else:
        status = _OUT_OF_STEPS
        message = f"The residual is {residual:.3g} after max_iter = {limit} steps."
        if np.isnan(least):
            message += " The system is ill-conditioned, and may be inconsistent."
    return OptimizeResult(
        x=state.x[0], fun=residual, nit=steps, success=status == _SOLVED, status=status, message=message
    )


def _least_residual(system: LinearSystem) -> float:
    """Return min ‖Ax − b‖ by LSMR: 0 if that is rounding error, and NaN if LSMR does not find out."""
    size = _norm(system.b)
    if size == 0:
        return 0.0
    budget = min(20 * min(system.shape) + 100, 10_000)
    A = system.A / abs(system.A).max()
    _, stop, _, least, *_ = lsmr(A, system.b / size, atol=1e-13, btol=1e-11, conlim=0, maxiter=budget)
    if stop in (1, 4):
        return 0.0
    return size * least if stop in (0, 2, 5) else np.nan


def _norm(vector: Array) -> float:
    """Return the Euclidean norm, without overflow in the squares."""
    return float(linalg.norm(vector, check_finite=False))
