"""Remark 1: the steps and the error level that reach an accuracy ε. Remarks 2 to 8 are its cases."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from claims.dvurechensky.corollaries import COROLLARIES
from claims.dvurechensky.data import data_case
from claims.dvurechensky.extremal import steep
from claims.dvurechensky.families import every_oracle, extended, general
from claims.dvurechensky.supports import highest_gap
from randopt.accelerated import UARM, BlockDerivative, CoordinateDerivative, Setup
from randopt.accelerated.differences import Differences
from randopt.composite import Box, Problem, Quadratic
from verification import Case, inequality
from verification.oracles import rates
from verification.oracles.assumptions import PAPER
from verification.oracles.problem import OracleProblem

REMARK = (
    "(37) allows k = 0, where Theorem 2.1 says nothing: take k ≥ 1. And take δ from (29): δ ≤ ε/(6ρP₀) "
    "follows from it, and does not replace it."
)


@dataclass(frozen=True, eq=False)
class Goals(OracleProblem):
    """A problem with the accuracies ε that are asked of it."""

    accuracies: tuple[float, ...] = field(kw_only=True)


def with_goals(problem: OracleProblem, shares: tuple[float, ...] = (1.45, 0.45, 0.14)) -> Goals:
    """Ask for these shares of P₀²."""
    accuracies = tuple(share * rates.potential(problem) for share in shares)
    return Goals(
        problem.oracle, problem.minimizer, seed=problem.seed, notes=problem.notes, accuracies=accuracies
    )


def with_any_goal(problem: OracleProblem) -> Goals:
    """Ask for an accuracy between a tenth of P₀² and a hundred times it."""
    return with_goals(problem, (10 ** np.random.default_rng(problem.seed).uniform(-1, 2),))


def by_steps(problem: Goals, least: int = 1) -> dict[int, float]:
    """Return each k of (37), raised to `least`, with the smallest ε that asks for it."""
    rho, potential = problem.oracle.rho, rates.potential(problem)
    return {
        max(math.ceil(rho * math.sqrt(6 * potential / epsilon) + 1 - 2 * rho), least): epsilon
        for epsilon in sorted(problem.accuracies, reverse=True)
    }


def tolerated(problem: Goals, epsilon: float) -> float:
    """Return ε/(6ρP₀)."""
    return epsilon / (6 * problem.oracle.rho * math.sqrt(rates.potential(problem)))


def steep_segment(rng: np.random.Generator) -> Goals:
    """Return f = 100x on [0, 1] from 1, with ‖·‖_E = |·| and ε = 3."""
    problem = Problem(Quadratic([[0.0]], [100.0]), Box(0.0, 1.0), x0=[1.0])
    return Goals(CoordinateDerivative(Setup(problem, L=1.0)), [0.0], accuracies=(3.0,))


def _posed(recipe: Callable[[Any], OracleProblem]) -> Callable[[Any], Goals]:
    return lambda rng: with_goals(recipe(rng))


_family = extended(general(), with_any_goal)
_SEGMENT = Case("a steep line on a segment, with ε above P₀²", steep_segment)
_cases = [
    *(Case(name, _posed(recipe), use="samples") for name, recipe in every_oracle()),
    Case("a steep linear function on a square", _posed(lambda rng: steep(BlockDerivative))),
    _SEGMENT,
]

accuracy = rates.gap_claim(
    id="dvurechensky/remark-1/accuracy",
    statement="After k = max(⌈ρ√(6P₀²/ε) + 1 − 2ρ⌉, 1) steps with δ = P₀/(4ρAₖ), E f(xₖ) − f* ≤ ε. "
    "Remarks 2 to 8 say so for the seven oracles.",
    latex=r"k = \max\{\lceil \rho\sqrt{6P_0^2/\varepsilon} + 1 - 2\rho \rceil, 1\}"
    r" \implies \mathbb{E}f(x_k) - f_* \le \varepsilon",
    source=f"{PAPER}, Remarks 1 to 8, (37)",
    remark=REMARK,
    ks=lambda problem: list(by_steps(problem)),
    method=rates.controlled_method,
    highest=highest_gap,
    bound=lambda problem, k: by_steps(problem)[k],
    cases=_cases,
    data_cases=[data_case(BlockDerivative, with_goals)],
    socket=rates.SOCKET,
    **_family,
)


def levels(problem: Goals, k: int) -> Iterator[tuple[Any, ...]]:
    oracle, setup = rates.controlled_method(problem, k).oracle, problem.setup
    most = tolerated(problem, by_steps(problem)[k])
    reading = next(corollary.reading for corollary in COROLLARIES if corollary.oracle is type(oracle))
    yield oracle.delta, most
    yield oracle.error.level, reading.level(most, setup)
    if isinstance(oracle, Differences):
        at_origin = np.zeros((len(setup.L), setup.size)), np.zeros(len(setup.L))
        yield oracle.spacing(*at_origin, setup.L), most / math.sqrt(setup.L.min())


error_level = inequality(
    id="dvurechensky/remark-1/error-level",
    statement="With that k, (29) gives δ ≤ ε/(6ρP₀). So Δ ≤ ε√L₀/(6ρP₀) for derivatives, and for differences "
    "Δ ≤ ε²/(144ρ²P₀²), over p_max for a whole block, with τ ≤ ε/(6ρP₀√L₀).",
    latex=r"\delta = \frac{P_0}{4\rho A_k} \le \frac{\varepsilon}{6\rho P_0}",
    source=f"{PAPER}, Remarks 1 to 8",
    sides=levels,
    ks=lambda problem: list(by_steps(problem)),
    cases=_cases,
    data_cases=[data_case(BlockDerivative, with_goals)],
    **_family,
)


def printed_method(problem: Goals, k: int) -> UARM:
    delta = tolerated(problem, by_steps(problem, least=0)[k])
    return UARM(problem.oracle.with_level(problem.oracle.level_for(delta)))


as_printed = rates.gap_claim(
    id="dvurechensky/remark-1/as-printed",
    statement="After k = max(⌈ρ√(6P₀²/ε) + 1 − 2ρ⌉, 0) steps with δ = ε/(6ρP₀), E f(xₖ) − f* ≤ ε.",
    latex=r"k = \max\{\lceil \rho\sqrt{6P_0^2/\varepsilon} + 1 - 2\rho \rceil, 0\}"
    r" \implies \mathbb{E}f(x_k) - f_* \le \varepsilon",
    source=f"{PAPER}, Remark 1, (37)",
    remark=REMARK,
    ks=lambda problem: list(by_steps(problem, least=0)),
    method=printed_method,
    bound=lambda problem, k: by_steps(problem, least=0)[k],
    cases=[_SEGMENT],
    expected="fail",
    **_family,
)
