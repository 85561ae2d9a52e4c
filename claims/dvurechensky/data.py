"""Least squares on a user's data, for each oracle."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from claims.datasets import least_squares
from randopt.accelerated import (
    UARM,
    Adversary,
    BlockDerivative,
    CoordinateDerivative,
    DirectionalDerivative,
    Oracle,
    Setup,
)
from randopt.composite import Box, Problem, Quadratic
from verification import Case, NotApplicable
from verification.oracles.problem import OracleProblem
from verification.reference import Solved

if TYPE_CHECKING:
    from randopt.data import Dataset

#: A run takes 4.4ρ steps, and ρ may be the number of columns. These many keep it under a second or so.
MAX_COLUMNS, MAX_COLUMNS_FAST = 64, 400
BLOCKS = 4


@dataclass(frozen=True, eq=False)
class DataProblem(OracleProblem):
    """The runs use AᵀA, so the number of rows costs nothing. The optimum comes from A itself."""

    original: Solved = field(kw_only=True, repr=False)

    @cached_property
    def solved(self) -> Solved:
        return self.original


def require_work(solved: Solved) -> None:
    """Refuse a problem that is solved at the start, where every bound is 0 and only rounding is compared."""
    if solved.initial_gap <= solved.uncertainty():
        raise NotApplicable("the start x₀ = 0 is already a minimiser on this data")


def regression(oracle: type[Oracle], dataset: "Dataset", rng: np.random.Generator) -> DataProblem:
    """Return ‖Ax − b‖²/(2m) against an adversary, with ‖Aⱼxⱼ‖ ≤ ‖b‖/4 unless the oracle allows no bounds."""
    most = MAX_COLUMNS_FAST if oracle in (CoordinateDerivative, BlockDerivative) else MAX_COLUMNS
    if dataset.A.shape[1] > most:
        raise NotApplicable(
            f"these runs take at most {most} columns, but the data has {dataset.A.shape[1]:,}"
        )
    solved = least_squares(dataset)
    loss, n = solved.problem.loss, solved.problem.size
    origin, layout = np.zeros(n), n
    if not issubclass(oracle, DirectionalDerivative):
        curvature = np.where(loss.curvature_diagonal > 0, loss.curvature_diagonal, 1.0)
        reach = np.sqrt(2 * loss.value(origin) / curvature) / 4
        notes = (
            *solved.notes,
            "Each variable is bounded so that its column reaches at most a quarter of ‖b‖.",
        )
        solved = Solved(Problem(loss, Box(-reach, reach)), notes=notes)
        layout = 1 if issubclass(oracle, CoordinateDerivative) else math.ceil(n / BLOCKS)
    require_work(solved)
    gram = Quadratic(loss.curvature(), loss.gradient(origin), float(loss.value(origin)))
    built = oracle(Setup(Problem(gram, solved.problem.regularizer), blocks=layout), Adversary())
    quiet = DataProblem(built, seed=int(rng.integers(2**32)), notes=solved.notes, original=solved)
    loudest = UARM(built).controlled(math.sqrt(quiet.potential(built.rho)), quiet.ks[-1])
    return replace(quiet, oracle=loudest.oracle)


def data_case(oracle: type[Oracle], extend: Callable[[Any], Any] = lambda problem: problem) -> Case:
    """Return the case of `regression`."""
    name = f"least squares, {oracle.__name__}"
    return Case(name, lambda dataset, rng: extend(regression(oracle, dataset, rng)), use="samples")
