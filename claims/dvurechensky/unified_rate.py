"""Theorem 2.1, and the reading of its first part that is false."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from claims.dvurechensky.data import data_case
from claims.dvurechensky.extremal import drift, hidden_slope, ramp, steep
from claims.dvurechensky.families import every_oracle, general
from claims.dvurechensky.supports import highest_gap
from randopt.accelerated import UARM, Adversary, Bias, BlockDerivative, CoordinateDerivative, Setup
from randopt.accelerated.directions import Queries, Query
from randopt.accelerated.uarm import Iterates
from randopt.composite import Box, Logistic, Problem, Quadratic
from verification import Case
from verification.oracles import rates
from verification.oracles.assumptions import PAPER
from verification.oracles.problem import OracleProblem

_HORIZON = (
    "The source asks for δ ≤ P₀/(4ρAₖ) on each iteration. Its proof needs one δ, set by the last step k, "
    "for the whole run. With δ = P₀/(4ρAᵢ) at step i the early errors add up to about P₀·ln(k)/2, and the "
    "bound is false."
)


def flat_parabola(rng: np.random.Generator) -> OracleProblem:
    """Return f = 2e-6·x² with ‖·‖_E = |·|, where every derivative reads too low."""
    setup = Setup(Problem(Quadratic([[4e-6]]), x0=[1.0]), L=1.0)
    return OracleProblem(CoordinateDerivative(setup, Bias(sign=-1)), [0.0], horizon=1000)


def classifier(rng: np.random.Generator) -> OracleProblem:
    """Return a logistic loss with bounds on the weights. Its optimum comes from cvxpy."""
    A = rng.standard_normal((30, 4)) * [0.5, 1, 2, 3]
    labels = np.where(A.sum(axis=1) + rng.standard_normal(30) > 0, 1.0, -1.0)
    problem = Problem(Logistic(A, labels), Box(-1.0, 1.0), x0=-np.ones(4))
    return OracleProblem(CoordinateDerivative(Setup(problem), Adversary(1e-3)))


_FLAT = Case("a flat parabola, with every derivative too low", flat_parabola, ks=(1000,), use="exact")
_cases = [
    *(Case(name, recipe, use="samples") for name, recipe in every_oracle()),
    Case("logistic regression with bounds", classifier),
    Case("a steep linear function on a square", lambda rng: steep(BlockDerivative)),
    Case("a gentle Huber ramp, ρ = 1", lambda rng: ramp(CoordinateDerivative, size=1, horizon=100)),
]
_shared: dict[str, Any] = {
    **general(),
    "data_cases": [data_case(BlockDerivative)],
    "socket": rates.SOCKET,
    "highest": highest_gap,
}

controlled = rates.controlled(
    id="dvurechensky/theorem-2.1/controlled", remark=_HORIZON, cases=[*_cases, _FLAT], **_shared
)
uncontrolled = rates.uncontrolled(
    id="dvurechensky/theorem-2.1/uncontrolled",
    cases=[
        *_cases,
        Case("a bias carries the run away from x*, ρ = 1", lambda rng: drift(CoordinateDerivative, 1, 100)),
        Case(
            "an adversary hides a gentle slope, ρ = 1",
            lambda rng: hidden_slope(CoordinateDerivative),
            use="exact",
        ),
    ],
    **_shared,
)


@dataclass(frozen=True, eq=False)
class PerStepControl:
    """UARM with δ = P₀/(4ρAᵢ) at step i."""

    method: UARM
    P0: float

    @property
    def sampler(self) -> Queries:
        return self.method.sampler

    def start(self, trials: int) -> Iterates:
        return self.method.start(trials)

    def step(self, state: Iterates, sample: Query) -> Iterates:
        oracle, A = self.method.oracle, state.A + self.method.next_weight(state.A)
        return UARM(oracle.with_level(oracle.level_for(self.P0 / (4 * oracle.rho * A)))).step(state, sample)


per_step_reading = rates.gap_claim(
    id="dvurechensky/theorem-2.1/per-step-reading",
    statement="If δ = P₀/(4ρAᵢ) at each step i, then E f(xₖ) − f* ≤ 3P₀²/(2Aₖ).",
    latex=r"\delta_i \le \frac{P_0}{4\rho A_i} \implies \mathbb{E}f(x_k) - f_* \le \frac{3P_0^2}{2A_k}",
    source=f"{PAPER}, Theorem 2.1, part 1, with (29) read step by step",
    remark=_HORIZON,
    method=lambda problem, k: PerStepControl(UARM(problem.oracle), math.sqrt(rates.potential(problem))),
    bound=rates.controlled_bound,
    cases=[_FLAT],
    expected="fail",
    **general(),
)
