"""`minimize`: the one loop that runs any composite method until it stops.

How a method joins
------------------
A package lists its methods in a mapping ``METHODS`` from name to factory. The packages are in `FAMILIES`,
and each is imported only when needed.

A factory is called as ``factory(problem, **options)`` with the user's options, and returns a
`randopt.method.Method`; a class will do. It raises `InvalidArgument` for a problem or an option that it
cannot take. It spells out its options as keywords, so that a misspelt one is refused with the valid names.
If it has a keyword ``max_iter`` or ``tol``, it is given the value in force.

The method may also have:

``point(state)``
    The output of each trial, (trials, n), in dom h. The default is ``state.x``.
``epoch``
    How many steps cost about as much as one full gradient. The default is n. The stopping test runs after
    one epoch, and then whenever the run has grown by a quarter.
``default_tol``
    The accuracy to stop at if the user names none. The default is 1e-8.
"""

import difflib
import importlib
import inspect
from collections.abc import Callable
from typing import Any

import numpy as np
from scipy.optimize import OptimizeResult

from randopt.arguments import Array, count, generator, number
from randopt.composite.problem import Problem
from randopt.composite.stopping import stopping_test
from randopt.errors import InvalidArgument
from randopt.method import Method, advance

FAMILIES = ("randopt.coordinate", "randopt.composite.methods", "randopt.accelerated")
#: The defaults for `tol` and `max_iter`.
TOL, MAX_ITER = 1e-8, 1_000_000
#: A run has diverged once its objective has risen this many times the size that it began with.
BLOW_UP = 1e12

CONVERGED, OUT_OF_STEPS, DIVERGED = 0, 1, 2


def minimize(
    problem: Problem,
    *,
    method: str | None = None,
    tol: float | None = None,
    max_iter: int = MAX_ITER,
    seed: Any = None,
    **options: Any,
) -> OptimizeResult:
    """Minimise f + h with a randomized method.

    Parameters
    ----------
    method
        For a smooth loss the default is "coordinate", on the smallest blocks that the regulariser allows, or
        "accelerated" if the loss gives values only. For any other it is "subgradient", with a plain average.
    tol
        For a smooth loss, the run stops when the proximal gradient step has shrunk to `tol` of its length at
        the origin. Otherwise it stops when the second half of the run has changed the objective by less than
        `tol` of its whole decrease, and a line search finds nothing much lower. The default is 1e-8; with
        stochastic gradients it is 0.1 for the first test and 3e-3 for the second.
    max_iter
        The most steps to take. A step handles one term or one block.
    seed
        An integer or a `numpy.random.Generator`.
    **options
        The method's own.

    Returns
    -------
    OptimizeResult
        With `x`, `fun`, `nit`, `success`, `status` (0 converged, 1 out of steps, 2 diverged), `message`,
        `method`, and `optimality`, the measure that was held against `tol`. After divergence `x` is the best
        point that was tested.
    """
    if not isinstance(problem, Problem):
        raise InvalidArgument(f"problem must be a randopt.composite.Problem, got {problem!r}")
    max_iter, rng = count("max_iter", max_iter), generator(seed)
    tol = None if tol is None else number("tol", tol, least=0)
    name, options = _default_method(problem, options) if method is None else (method, options)
    built = _build(name, problem, options, {"max_iter": max_iter, "tol": TOL if tol is None else tol})
    if tol is None:
        tol = float(getattr(built, "default_tol", TOL))
    with np.errstate(over="ignore", invalid="ignore"):
        result = _iterate(problem, built, rng, tol, max_iter)
    return OptimizeResult(result, success=result.status == CONVERGED, method=name)


def _iterate(
    problem: Problem, method: Method, rng: np.random.Generator, tol: float, max_iter: int
) -> OptimizeResult:
    lowest = first = float(problem.value(problem.x0))
    if not np.isfinite(first):
        raise InvalidArgument(f"x0 must give a finite objective, but gives {first}")
    point: Callable[[Any], Array] = getattr(method, "point", lambda state: state.x)
    test, epoch = stopping_test(problem, tol), getattr(method, "epoch", problem.size)
    state, done, best = method.start(1), 0, problem.x0.copy()
    while True:
        x = np.array(point(state)[0])
        fun = float(problem.value(x))
        if not (np.isfinite(x).all() and np.isfinite(fun)) or fun - first > BLOW_UP * test.scale > 0:
            message = f"The run diverged: the objective went from {first:g} to {fun:g} in {done} steps."
            return OptimizeResult(
                x=best, fun=lowest, nit=done, optimality=np.inf, status=DIVERGED, message=message
            )
        if fun < lowest:
            best, lowest = x, fun
        result = OptimizeResult(x=x, fun=fun, nit=done, optimality=test(x, fun, done))
        if result.optimality <= tol:
            return OptimizeResult(result, status=CONVERGED, message=test.message)
        if done == max_iter:
            message = (
                f"Reached max_iter = {done} with optimality {result.optimality:.3g}, above tol = {tol:g}."
            )
            return OptimizeResult(
                result, status=OUT_OF_STEPS, message=message + _trend(first, fun, test.scale)
            )
        steps = min(max(epoch, done // 4), max_iter - done)
        state, done = advance(method, state, rng, steps), done + steps


def _trend(first: float, last: float, scale: float) -> str:
    if last > first:
        return f" The objective rose from {first:g} to {last:g}, so the run may be diverging."
    if last < -100 * scale:
        return f" The objective fell to {last:g}, and may be diverging to minus infinity."
    return ""


def _default_method(problem: Problem, options: dict[str, Any]) -> tuple[str, dict[str, Any]]:
    if not problem.loss.smooth:
        return "subgradient", {"average": "plain"} | options
    if not problem.loss.has_gradient:
        return "accelerated", options
    return "coordinate", {"blocks": problem.regularizer.groups(problem.size)} | options


def _factory(name: Any) -> Callable[..., Method]:
    known: list[str] = []
    for family in FAMILIES:
        methods = importlib.import_module(family).METHODS
        if isinstance(name, str) and name in methods:
            return methods[name]
        known += methods
    nearest = "".join(f" Did you mean {match!r}?" for match in difflib.get_close_matches(str(name), known, 1))
    raise InvalidArgument(f"method must be one of {', '.join(sorted(known))}, got {name!r}.{nearest}")


def _build(name: str, problem: Problem, options: dict[str, Any], limits: dict[str, Any]) -> Method:
    factory = _factory(name)
    keywords = list(inspect.signature(factory).parameters)[1:]
    for option in options:
        if option not in keywords:
            valid = ", ".join(keyword for keyword in keywords if keyword not in limits) or "none"
            raise InvalidArgument(f"method {name!r} has no option {option!r}; its options are: {valid}")
    return factory(problem, **options, **{key: value for key, value in limits.items() if key in keywords})
