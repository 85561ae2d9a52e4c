"""The three algorithms, by the names that `minimize` knows them by."""

from collections.abc import Callable
from typing import Any

from randopt.accelerated.differences import (
    BlockDifference,
    BlockDirectionDifference,
    CoordinateDifference,
    DirectionalDifference,
)
from randopt.accelerated.geometries import Euclidean
from randopt.accelerated.models import CompositeModel, Model, ModelDescent
from randopt.accelerated.oracles import BlockDerivative, CoordinateDerivative, DirectionalDerivative, Oracle
from randopt.accelerated.perturbations import ErrorModel, NoError
from randopt.accelerated.restarts import RestartedUARM, strong_convexity
from randopt.accelerated.setups import Setup
from randopt.accelerated.uarm import UARM
from randopt.composite import Problem
from randopt.errors import InvalidArgument
from randopt.method import Method

#: In the order of sections 4.1 to 4.7.
ORACLES: dict[str, type[Oracle]] = {
    "directional": DirectionalDerivative,
    "coordinate": CoordinateDerivative,
    "block": BlockDerivative,
    "directional-difference": DirectionalDifference,
    "coordinate-difference": CoordinateDifference,
    "block-difference": BlockDifference,
    "block-direction-difference": BlockDirectionDifference,
}


def accelerated(
    problem: Problem,
    *,
    oracle: str | type[Oracle] | None = None,
    blocks: Any = None,
    geometry: Any = None,
    L: Any = None,
    error: ErrorModel | None = None,
) -> UARM:
    """Return Algorithm 1. The default oracle reads one block of the setup, by differences if it must."""
    kind = None if oracle is None else _oracle_class(oracle)
    if blocks is None and kind is not None and issubclass(kind, DirectionalDerivative):
        blocks = problem.size
    setup = Setup(problem, blocks=blocks, geometry=geometry, L=L)
    return UARM((kind or _default_oracle(setup))(setup, NoError() if error is None else error))


def restarted(
    problem: Problem,
    *,
    mu: float | None = None,
    gap: float | None = None,
    oracle: str | type[Oracle] | None = None,
    blocks: Any = None,
    geometry: Any = None,
    L: Any = None,
    error: ErrorModel | None = None,
) -> RestartedUARM:
    """Return Algorithm 2. The default for `mu` follows from the loss."""
    geometry = Euclidean() if geometry is None else geometry
    built = accelerated(problem, oracle=oracle, blocks=blocks, geometry=geometry, L=L, error=error).oracle
    modulus = strong_convexity(built.setup) if mu is None else mu
    if mu is None and modulus <= 0:
        raise InvalidArgument(
            f"restarts need mu > 0, but this {type(problem.loss).__name__} is not known to be strongly "
            "convex: give mu, or use method='accelerated'"
        )
    return RestartedUARM(built, modulus, gap=gap)


def model_descent(
    problem: Problem, *, model: type[Model] = CompositeModel, blocks: Any = None, L: Any = None
) -> ModelDescent:
    """Return Algorithm 3. `model` is called with the setup."""
    if not callable(model) or isinstance(model, Model):
        raise InvalidArgument(f"model must be a subclass of Model, such as CompositeModel, got {model!r}")
    return ModelDescent(model(Setup(problem, blocks=blocks, geometry=Euclidean(), L=L)))


def _oracle_class(oracle: Any) -> type[Oracle]:
    if isinstance(oracle, type) and issubclass(oracle, Oracle):
        return oracle
    if not (isinstance(oracle, str) and oracle in ORACLES):
        raise InvalidArgument(
            f"oracle must be a subclass of Oracle, or one of {', '.join(ORACLES)}, got {oracle!r}"
        )
    return ORACLES[oracle]


def _default_oracle(setup: Setup) -> type[Oracle]:
    single = setup.plain and len(setup.blocks) == setup.size
    if setup.problem.loss.has_gradient:
        return CoordinateDerivative if single else BlockDerivative
    return CoordinateDifference if single else BlockDifference


METHODS: dict[str, Callable[..., Method]] = {
    "accelerated": accelerated,
    "accelerated-restarts": restarted,
    "model-descent": model_descent,
}
