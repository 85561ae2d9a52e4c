"""Theorem 3.1: restarts under strong convexity. Here k numbers the restarts j, and K is the length of one."""

import math
from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from claims.dvurechensky.data import data_case
from claims.dvurechensky.families import general
from claims.dvurechensky.recipes import Recipe
from randopt.accelerated import (
    Adversary,
    Bias,
    BlockDerivative,
    BlockDifference,
    CoordinateDerivative,
    DirectionalDerivative,
    RandomError,
    RestartedUARM,
    Setup,
)
from randopt.accelerated.restarts import strong_convexity
from randopt.arguments import Array
from randopt.composite import Box, Custom, Problem, Quadratic
from randopt.method import advance, run
from verification import Case, Claim, Hypothesis
from verification.oracles import rates
from verification.oracles.assumptions import PAPER, SMOOTH
from verification.oracles.problem import OracleProblem, corners

#: Problems on which one call of UARM would take more steps than this, times the variables, are left out.
MAX_WORK = 8000


def length(problem: OracleProblem) -> int:
    """Return K of (40), with V² = 1."""
    rho, mu = problem.oracle.rho, strong_convexity(problem.setup)
    return max(math.ceil(4 * rho * math.sqrt(1 - 1 / rho + 1 / mu) + 1 - 2 * rho), 0)


def restarted(problem: OracleProblem, controlled: bool) -> RestartedUARM:
    gap = problem.solved.initial_gap if controlled else None
    return RestartedUARM(problem.oracle, strong_convexity(problem.setup), gap=gap)


def halving(problem: OracleProblem, j: int) -> float:
    """Return ε₀2⁻ʲ, (43)."""
    return problem.solved.initial_gap / 2**j


def halving_to_a_floor(problem: OracleProblem, j: int) -> float:
    """Return ε₀2⁻ʲ + 8(1 − 2⁻ʲ)(K + 2ρ)²δ², (42)."""
    oracle = problem.oracle
    return halving(problem, j) + 8 * (1 - 0.5**j) * (length(problem) + 2 * oracle.rho) ** 2 * oracle.delta**2


def from_the_far_corner(recipe: Recipe) -> Callable[[np.random.Generator], OracleProblem]:
    """Start where the gap is largest, so that ε₀ is also the top of the support."""

    def generator(rng: np.random.Generator) -> OracleProblem:
        made = recipe(rng)
        old, points = made.setup, np.asarray(corners(made.setup))
        problem = Problem(old.problem.loss, old.problem.regularizer, x0=points[made.gap(points).argmax()])
        return replace(made, oracle=replace(made.oracle, setup=Setup(problem, blocks=old.blocks)))

    return generator


def parabola(mu: float, error: Any, x0: float = 1.0) -> OracleProblem:
    """Return μx²/2 with ‖·‖_E = |·|. It draws nothing, so many restarts can be followed exactly."""
    return OracleProblem(
        CoordinateDerivative(Setup(Problem(Quadratic([[mu]]), x0=[x0]), L=1.0), error), [0.0]
    )


def walled_parabola(rng: np.random.Generator) -> OracleProblem:
    """Return x²/200, with a wall of curvature 1 below −0.1. x stays clear of it, but u does not."""
    loss = Custom(
        lambda x: (0.01 * x**2 + 0.99 * np.minimum(x + 0.1, 0) ** 2).sum(axis=1) / 2,
        lambda x: 0.01 * x + 0.99 * np.minimum(x + 0.1, 0),
        size=1,
        L=1.0,
        mu=0.01,
        batched=True,
    )
    return OracleProblem(CoordinateDerivative(Setup(Problem(loss, x0=[1.0])), Adversary()), [0.0])


def steep_bowl(size: int) -> OracleProblem:
    """Return a nearly linear function with μ = 1 on a cube.

    A restart leaves A₀/A_K of its gap, which rises to 1/8 with the number of variables.
    """
    problem = Problem(Quadratic(np.eye(size), np.linspace(1e3, 2e3, size)), Box(0.0, 1.0), x0=np.ones(size))
    return OracleProblem(CoordinateDerivative(Setup(problem), Adversary()), np.zeros(size))


#: A loudness at which the floor of (42) stays under the gaps that a box allows.
QUIET = 0.25

_cases = [
    Case(
        "coordinates with bounds",
        from_the_far_corner(Recipe(CoordinateDerivative, (("box", 4),), Adversary, QUIET)),
    ),
    Case(
        "differences on two boxes",
        from_the_far_corner(Recipe(BlockDifference, (("box", 2), ("box", 1)), Bias, QUIET, spread=2.0)),
    ),
    Case(
        "blocks with matrices",
        Recipe(BlockDerivative, (("matrix", 3), ("matrix", 2)), RandomError, spread=2.0, caution=48.0),
    ),
    Case(
        "directions on a sphere",
        Recipe(DirectionalDerivative, (("free", 3),), Adversary, spread=1.0, caution=16.0),
    ),
    Case("a steep bowl on a square", lambda rng: steep_bowl(2)),
    Case("a steep bowl in ten variables", lambda rng: steep_bowl(10)),
    Case("a parabola with a wall behind its minimiser", walled_parabola),
    Case("a flat parabola, 28 restarts", lambda rng: parabola(1e-3, Adversary()), ks=(1, 4, 12, 28)),
]
_shared: dict[str, Any] = {
    **general(without="simplex"),
    "hypotheses": [
        SMOOTH,
        rates.ASSUMPTIONS,
        Hypothesis("The setup is Euclidean, so Assumption 5 holds with V² = 1."),
        Hypothesis("f is μ-strongly convex in ‖·‖_E.", lambda problem: strong_convexity(problem.setup) > 0),
        Hypothesis(
            f"K times the number of variables is at most {MAX_WORK:,}, which keeps the runs short.",
            lambda problem: (
                strong_convexity(problem.setup) > 0 and length(problem) * problem.setup.size <= MAX_WORK
            ),
        ),
    ],
    "ks": (1, 2, 4),
}


def restart_rate(*, controlled: bool, bound: rates.Bound, **fields: Any) -> Claim:
    """Return the claim that E f(yⱼ) − f* ≤ `bound`."""

    def batch(problem: OracleProblem, rng: np.random.Generator, js: tuple[int, ...], trials: int) -> Array:
        steps = length(problem) * np.array(js)
        return np.column_stack(
            [problem.gap(s.x) for s in run(restarted(problem, controlled), rng, steps, trials)]
        )

    return Claim(
        batch=batch,
        bound=bound,
        support=rates.gap_support(bound),
        uncertainty=OracleProblem.uncertainty,
        data_cases=[data_case(CoordinateDerivative)],
        socket=rates.gap_socket(
            "Run Algorithm 2 with the oracle problem.oracle on problem.setup.problem, from its x0, and "
            "return the point after k restarts. By default the oracle has no error."
        ),
        rate=True,
        remark="Tightness stays under 0.1. Without an error, (30) makes each restart cut the gap at least "
        "fourfold where the bound only halves it, so after the four restarts of a tenfold fall the ratio "
        "is at most 1/16. That is a ceiling: the slowest case here, a steep bowl, loses its gap nearly "
        "ninefold at each restart. With an error δ a flat parabola stays at the gap δ²/(2μ), which is about "
        "1/256 of either bound.",
        **_shared,
        **fields,
    )


uncontrolled = restart_rate(
    id="dvurechensky/theorem-3.1/uncontrolled",
    statement="After k restarts of K steps each, E f(yₖ) − f* ≤ ε₀2⁻ᵏ + 8(1 − 2⁻ᵏ)(K + 2ρ)²δ², where "
    "ε₀ = f(y₀) − f* and K = ⌈4ρ√(1 − 1/ρ + 1/μ) + 1 − 2ρ⌉.",
    latex=r"\mathbb{E}f(y_k) - f_* \le \varepsilon_0 2^{-k} + 8(1 - 2^{-k})(K + 2\rho)^2\delta^2",
    source=f"{PAPER}, Theorem 3.1, part 1, (40) and (42)",
    controlled=False,
    bound=halving_to_a_floor,
    cases=[
        *_cases,
        Case("a bias carries the run away from x*", lambda rng: parabola(1e-2, Bias(0.01), x0=0.0)),
    ],
)

controlled = restart_rate(
    id="dvurechensky/theorem-3.1/controlled",
    statement="If restart j + 1 has δ = P̂ⱼ/(4ρA_K), with P̂ⱼ² = (A₀ + 1/μ)ε₀2⁻ʲ, then after k restarts "
    "E f(yₖ) − f* ≤ ε₀2⁻ᵏ.",
    latex=r"\mathbb{E}f(y_k) - f_* \le \varepsilon_0 2^{-k}",
    source=f"{PAPER}, Theorem 3.1, part 2, (43)",
    controlled=True,
    bound=halving,
    cases=_cases,
)


def steps_taken(problem: OracleProblem, js: tuple[int, ...]) -> list[int]:
    """Count the steps of Algorithm 2 up to each restart, giving up at twice the stated number."""
    method, rng = restarted(problem, controlled=True), np.random.default_rng(problem.seed)
    state, taken, counts, stated = method.start(1), 0, [], length(problem)
    for j in js:
        while state.restarts < j and taken < 2 * j * stated:
            state, taken = advance(method, state, rng, 1), taken + 1
        counts.append(taken)
    return counts


step_count = Claim(
    id="dvurechensky/theorem-3.1/steps",
    statement="The guarantee ε₀2⁻ᵏ = ε comes after log₂(ε₀/ε)·K steps of UARM, K = ⌈4ρ√(1 − 1/ρ + 1/μ) + "
    "1 − 2ρ⌉.",
    latex=r"K_T = \lceil \log_2(\varepsilon_0/\varepsilon) \rceil"
    r" \lceil \rho\sqrt{16(1 - 1/\rho + V^2/\mu)} + 1 - 2\rho \rceil",
    source=f"{PAPER}, Theorem 3.1, part 2, and the end of its proof",
    exact=steps_taken,
    bound=lambda problem, j: j * length(problem),
    relation="==",
    cases=[replace(case, ks=None) for case in _cases],
    **_shared,
)
