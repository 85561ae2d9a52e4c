"""Corollaries 1 to 7: Theorem 2.1 and Lemma 5 with each oracle's ρ and δ, as the source spells them out."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

from claims.dvurechensky.data import data_case
from claims.dvurechensky.extremal import error_cases, tight_cases
from claims.dvurechensky.families import general
from claims.dvurechensky.recipes import ORACLES, named_recipes
from claims.dvurechensky.supports import highest_gap
from randopt.accelerated import (
    UARM,
    BlockDerivative,
    BlockDifference,
    BlockDirectionDifference,
    CoordinateDerivative,
    CoordinateDifference,
    DirectionalDerivative,
    DirectionalDifference,
    Oracle,
    Setup,
)
from verification import Case, Claim
from verification.oracles import rates
from verification.oracles.assumptions import PAPER, SMOOTH
from verification.oracles.problem import OracleProblem


@dataclass(frozen=True)
class Reading:
    """How the level Δ enters a corollary. The text and the LaTeX have ``{n}`` for its symbol for ρ."""

    #: The Δ of part 1, from P₀/(4nAₖ) and the setup.
    level: Callable[[float, Setup], float]
    level_text: str
    level_latex: str
    #: The second term of part 2 over (k − 1 + 2n)², from Δ and the setup.
    term: Callable[[float, Setup], float]
    term_text: str
    term_latex: str


DERIVATIVES = Reading(
    level=lambda delta, setup: delta * math.sqrt(setup.L.min()),
    level_text="P₀√L₀/(4{n}Aₖ)",
    level_latex=r"\frac{P_0\sqrt{L_0}}{4{n}A_k}",
    term=lambda level, setup: 4 * level**2 / setup.L.min(),
    term_text="4(k − 1 + 2{n})²Δ²/L₀",
    term_latex=r"\frac{4}{L_0}(k - 1 + 2{n})^2\Delta^2",
)
ONE_DIFFERENCE = Reading(
    level=lambda delta, setup: delta**2 / 4,
    level_text="P₀²/(64{n}²Aₖ²)",
    level_latex=r"\frac{P_0^2}{64{n}^2A_k^2}",
    term=lambda level, setup: 16 * level,
    term_text="16(k − 1 + 2{n})²Δ",
    term_latex=r"16(k - 1 + 2{n})^2\Delta",
)
BLOCK_OF_DIFFERENCES = Reading(
    level=lambda delta, setup: delta**2 / (4 * setup.blocks.sizes.max()),
    level_text="P₀²/(64{n}²·p_max·Aₖ²)",
    level_latex=r"\frac{P_0^2}{64{n}^2p_{\max}A_k^2}",
    term=lambda level, setup: 16 * setup.blocks.sizes.max() * level,
    term_text="16(k − 1 + 2{n})²·p_max·Δ",
    term_latex=r"16(k - 1 + 2{n})^2p_{\max}\Delta",
)


@dataclass(frozen=True)
class Corollary:
    """One oracle's rate. `counts` is what its ρ counts, "variables" or "blocks", and `symbol` its letter."""

    oracle: type[Oracle]
    title: str
    counts: str
    reading: Reading
    symbol: str = "n"
    remark: str = ""

    @property
    def number(self) -> int:
        return ORACLES.index(self.oracle) + 1

    def n(self, problem: OracleProblem) -> int:
        return len(problem.setup.blocks) if self.counts == "blocks" else problem.setup.size

    def decay(self, problem: OracleProblem, k: int) -> float:
        """Return n²P₀²/(k − 1 + 2n)²."""
        n = self.n(problem)
        return n**2 * problem.potential(n) / (k - 1 + 2 * n) ** 2

    def controlled_method(self, problem: OracleProblem, k: int) -> UARM:
        n = self.n(problem)
        delta = math.sqrt(problem.potential(n)) / (4 * n * rates.total_weight(problem, k))
        return UARM(problem.oracle.with_level(self.reading.level(delta, problem.setup)))

    def controlled_bound(self, problem: OracleProblem, k: int) -> float:
        return 6 * self.decay(problem, k)

    def error_term(self, problem: OracleProblem, k: int) -> float:
        return (k - 1 + 2 * self.n(problem)) ** 2 * self.reading.term(
            problem.oracle.error.level, problem.setup
        )

    def uncontrolled_bound(self, problem: OracleProblem, k: int) -> float:
        return 8 * self.decay(problem, k) + self.error_term(problem, k)

    def spelt(self, text: str) -> str:
        """Put in the corollary's letter for ρ."""
        return text.replace("{n}", self.symbol)

    def claims(self) -> list[Claim]:
        """Return the two parts."""
        reading, id = self.reading, f"dvurechensky/corollary-{self.number}"
        # Any louder, and the error term of part 2 would exceed every gap on a bounded Q.
        recipes = [(name, replace(recipe, loudness=1.0)) for name, recipe in named_recipes(self.oracle)]
        cases = [Case(name, recipe, use=_use(recipe.blocks)) for name, recipe in recipes]
        cases += [
            Case(
                "a Huber loss, exact readings", replace(recipes[-1][1], loudness=0.0, kink=0.3), use="samples"
            )
        ]
        cases += tight_cases(self.oracle)
        legend = f" Here {{n}} counts the {self.counts}, P₀² = (1 − 1/{{n}})(f(x₀) − f*) + V[u₀](x*), and "
        legend += "L₀ = min Lᵢ." if self.oracle.needs_gradient else "a difference has the step τ = 2√(Δ/Lᵢ)."
        shared: dict[str, Any] = {
            **general([self.oracle]),
            "hypotheses": [SMOOTH],
            "data_cases": [data_case(self.oracle)],
            "remark": self.remark,
            "highest": highest_gap,
        }
        controlled = rates.gap_claim(
            id=f"{id}/controlled",
            statement=self.spelt(
                f"{self.title}: if Δ = {reading.level_text} throughout a run of k steps, then "
                "E f(xₖ) − f* ≤ 6{n}²P₀²/(k − 1 + 2{n})²." + legend
            ),
            latex=self.spelt(
                rf"\Delta \le {reading.level_latex} \implies"
                r" \mathbb{E}f(x_k) - f_* \le \frac{6{n}^2P_0^2}{(k - 1 + 2{n})^2}"
            ),
            source=f"{PAPER}, Corollary {self.number}, part 1",
            method=self.controlled_method,
            bound=self.controlled_bound,
            cases=cases,
            socket=rates.SOCKET,
            **shared,
        )
        uncontrolled = rates.gap_claim(
            id=f"{id}/uncontrolled",
            statement=self.spelt(
                f"{self.title}: at any level Δ, E f(xₖ) − f* ≤ "
                + "8{n}²P₀²/(k − 1 + 2{n})² + "
                + f"{reading.term_text}.{legend}"
            ),
            latex=self.spelt(
                r"\mathbb{E}f(x_k) - f_* \le \frac{8{n}^2P_0^2}{(k - 1 + 2{n})^2} + " + reading.term_latex
            ),
            source=f"{PAPER}, Corollary {self.number}, part 2",
            bound=self.uncontrolled_bound,
            cases=[*cases, *error_cases(self.oracle)],
            socket=rates.SOCKET,
            **shared,
        )
        return [controlled, uncontrolled]


def _use(blocks: tuple[tuple[str, int], ...]) -> str:
    """Two bounded blocks have few enough paths to walk, and a support within which samples must agree."""
    return "both" if len(blocks) == 2 and all(kind in ("box", "simplex") for kind, _ in blocks) else "samples"


STRAY_L = "The source's second term has a factor L, which does not follow from δ = 2√Δ and fails for small L."
SPACING = (
    "The source states τ = 2√(Δ/L₀). Its δ needs τ = 2√(Δ/Lᵢ) for the block that was drawn: the longer step "
    "raises δ by the factor (√(Lᵢ/L₀) + √(L₀/Lᵢ))/2."
)

COROLLARIES = (
    Corollary(DirectionalDerivative, "Directional search", "variables", DERIVATIVES),
    Corollary(CoordinateDerivative, "Coordinate descent", "variables", DERIVATIVES),
    Corollary(BlockDerivative, "Block descent", "blocks", DERIVATIVES),
    Corollary(DirectionalDifference, "Derivative-free search", "variables", ONE_DIFFERENCE, remark=STRAY_L),
    Corollary(
        CoordinateDifference, "Derivative-free coordinate descent", "variables", ONE_DIFFERENCE, "n", SPACING
    ),
    Corollary(BlockDifference, "Derivative-free block descent", "blocks", BLOCK_OF_DIFFERENCES, "n", SPACING),
    Corollary(
        BlockDirectionDifference, "A difference in a random block", "variables", ONE_DIFFERENCE, "p", SPACING
    ),
)

corollaries = [claim for corollary in COROLLARIES for claim in corollary.claims()]
