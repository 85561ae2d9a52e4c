"""Corollaries 4 to 7 as the source prints them."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from claims.dvurechensky.corollaries import COROLLARIES, Corollary
from claims.dvurechensky.families import general
from randopt.accelerated import (
    UARM,
    BlockDifference,
    BlockDirectionDifference,
    CoordinateDifference,
    DirectionalDifference,
    NoError,
    Oracle,
    Setup,
)
from randopt.accelerated.differences import Differences
from randopt.arguments import Array
from randopt.composite import Box, Problem, Quadratic
from verification import Case, Claim
from verification.oracles import rates
from verification.oracles.assumptions import PAPER, SMOOTH
from verification.oracles.problem import OracleProblem


def shallow_parabola(rng: np.random.Generator) -> OracleProblem:
    """Return f = Lx²/2 with L = 1e-4, from x* = 0, with exact values and Δ = 1."""
    oracle = DirectionalDifference(Setup(Problem(Quadratic([[1e-4]]))), NoError(1.0))
    return OracleProblem(oracle, [0.0], horizon=1)


def bound_with_L(problem: OracleProblem, k: int) -> float:
    return 8 * COROLLARIES[3].decay(problem, k) + problem.setup.L[0] * COROLLARIES[3].error_term(problem, k)


corollary_4 = rates.gap_claim(
    id="dvurechensky/corollary-4/as-printed",
    statement="Derivative-free search: at any level Δ, E f(xₖ) − f* ≤ 8n²P₀²/(k − 1 + 2n)² + 16(k − 1 + "
    "2n)²LΔ.",
    latex=r"\mathbb{E}f(x_k) - f_* \le \frac{8n^2P_0^2}{(k - 1 + 2n)^2} + 16(k - 1 + 2n)^2L\Delta",
    source=f"{PAPER}, Corollary 4, part 2",
    remark=COROLLARIES[3].remark,
    hypotheses=[SMOOTH],
    bound=bound_with_L,
    cases=[Case("a shallow parabola, from its minimiser", shallow_parabola, use="exact")],
    expected="fail",
    **general([DirectionalDifference]),
)


class OneSpacing(Differences):
    """τ = 2√(Δ/L₀), whichever block is drawn."""

    def spacing(self, x: Array, value: Array, L: Array) -> Array:
        return super().spacing(x, value, np.full_like(L, self.setup.L.min()))


class PrintedCoordinateDifference(OneSpacing, CoordinateDifference):
    """The oracle of Corollary 5."""


class PrintedBlockDifference(OneSpacing, BlockDifference):
    """The oracle of Corollary 6."""


class PrintedBlockDirectionDifference(OneSpacing, BlockDirectionDifference):
    """The oracle of Corollary 7."""


@dataclass(frozen=True, eq=False)
class Controlled(OracleProblem):
    """A problem that is posed for part 1."""


def narrow_valley(oracle: type[Oracle], kind: type[OracleProblem] = OracleProblem) -> OracleProblem:
    """Return f = (x₁² + 10⁶x₂²)/2 from (1, 0), with exact values and Δ = 1e-3. No run reaches the bounds."""
    problem = Problem(Quadratic(np.diag([1.0, 1e6])), Box(-10.0, 10.0), x0=[1.0, 0.0])
    return kind(oracle(Setup(problem), NoError(1e-3)), np.zeros(2), horizon=4)


def with_one_spacing(corollary: Corollary, printed: type[Oracle]) -> Claim:
    """Return both parts of a corollary with the τ that it prints."""

    def method(problem: OracleProblem, k: int) -> UARM:
        problem = replace(problem, oracle=printed(problem.setup, problem.oracle.error))
        return (
            corollary.controlled_method(problem, k)
            if isinstance(problem, Controlled)
            else UARM(problem.oracle)
        )

    def bound(problem: OracleProblem, k: int) -> float:
        part = corollary.controlled_bound if isinstance(problem, Controlled) else corollary.uncontrolled_bound
        return part(problem, k)

    reading, exactly = corollary.reading, dict[str, Any](ks=(4,), use="exact")
    return rates.gap_claim(
        id=f"dvurechensky/corollary-{corollary.number}/as-printed",
        statement=corollary.spelt(
            f"{corollary.title} with τ = 2√(Δ/L₀): E f(xₖ) − f* ≤ "
            + "8{n}²P₀²/(k − 1 + 2{n})² + "
            + f"{reading.term_text}, and with Δ = {reading.level_text} it is at most "
            + "6{n}²P₀²/(k − 1 + 2{n})²."
        ),
        latex=corollary.spelt(
            r"\tau = 2\sqrt{\Delta/L_0} \implies \mathbb{E}f(x_k) - f_* \le"
            r" \frac{8{n}^2P_0^2}{(k - 1 + 2{n})^2} + " + reading.term_latex
        ),
        source=f"{PAPER}, Corollary {corollary.number}",
        remark=corollary.remark,
        hypotheses=[SMOOTH],
        method=method,
        bound=bound,
        cases=[
            Case("a narrow valley, part 2", lambda rng: narrow_valley(corollary.oracle), **exactly),
            Case(
                "a narrow valley, part 1", lambda rng: narrow_valley(corollary.oracle, Controlled), **exactly
            ),
        ],
        expected="fail",
        **general([corollary.oracle]),
    )


corollaries_5_to_7 = [
    with_one_spacing(COROLLARIES[4], PrintedCoordinateDifference),
    with_one_spacing(COROLLARIES[5], PrintedBlockDifference),
    with_one_spacing(COROLLARIES[6], PrintedBlockDirectionDifference),
]
