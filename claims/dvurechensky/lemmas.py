"""Lemmas 1 to 5: the steps of the proof of Theorem 2.1."""

from collections.abc import Iterator
from itertools import pairwise
from typing import Any

import numpy as np

from claims.dvurechensky.data import data_case
from claims.dvurechensky.families import every_setup, general
from claims.dvurechensky.recipes import Recipe
from claims.dvurechensky.transitions import transition
from randopt.accelerated import UARM, BlockDerivative, CoordinateDerivative, DirectionalDifference, Oracle
from randopt.accelerated.uarm import Iterates
from randopt.arguments import Array
from randopt.method import advance, run
from verification import Case, Claim, identity, inequality
from verification.oracles.assumptions import KS, PAPER, SMOOTH
from verification.oracles.problem import RUNS, OracleProblem
from verification.oracles.rates import ASSUMPTIONS

Sides = Iterator[tuple[Any, ...]]

_on_every_setup: dict[str, Any] = {
    **general(),
    "cases": every_setup(),
    "data_cases": [
        data_case(oracle) for oracle in (CoordinateDerivative, BlockDerivative, DirectionalDifference)
    ],
}
_one_step: dict[str, Any] = {**_on_every_setup, "ks": KS, "hypotheses": [SMOOTH, ASSUMPTIONS]}


def coefficients(rho: float, A: list[float]) -> np.ndarray:
    """Return γₖ⁰ … γₖᵏ of (18), given A₀ … Aₖ with k ≥ 1."""
    share = np.diff(A) / A[1:]  # αₖ/Aₖ from k = 1
    gamma = np.array([0.0, 1.0])
    for now, following in pairwise(share):
        middle = following * (1 - rho * now) + rho * (now - following)
        gamma = np.array([*(1 - following) * gamma[:-1], middle, rho * following])
    return gamma


def queried(problem: OracleProblem, states: list[Iterates]) -> list[Array]:
    """Return the point y at which the method calls its oracle from each state. No state holds it."""
    points, oracle, rng = [], problem.oracle, np.random.default_rng(problem.seed)

    def measure(self: Oracle, y: Array, subspace: Any, noise: Any) -> Array:
        points.append(y)
        return np.zeros(y.shape)

    method = UARM(type("Watched", (type(oracle),), {"measure": measure})(oracle.setup, oracle.error))
    for state in states:
        advance(method, state, rng, 1)
    return points


def convex_combination(problem: OracleProblem, k: int) -> Sides:
    states = list(run(UARM(problem.oracle), np.random.default_rng(problem.seed), range(k + 1), RUNS))
    gamma, u = coefficients(problem.oracle.rho, [s.A for s in states]), np.array([s.u for s in states])
    yield states[-1].x, np.tensordot(gamma, u, 1), np.abs(u).max()
    yield np.abs(gamma).sum(), 1.0
    yield gamma.sum(), 1.0
    points = np.array([*u, *(state.x for state in states), *queried(problem, states[:-1])])
    yield points, problem.setup.problem.regularizer.project(points)


lemma_1 = identity(
    id="dvurechensky/lemma-1",
    statement="xₖ = Σ γₖˡ uₗ with the coefficients (18), which are non-negative and sum to 1. Every uₗ "
    "lies in Q, and so do xₖ and yₖ.",
    latex=r"x_k = \sum_{l=0}^{k} \gamma_k^l u_l \in Q, \quad \gamma_k^l \ge 0, \quad \sum_{l=0}^{k} "
    r"\gamma_k^l = 1, \quad y_k \in Q",
    source=f"{PAPER}, Lemma 1, (18)",
    sides=convex_combination,
    ks=(1, 2, 10),
    **_on_every_setup,
)


def one_path(problem: OracleProblem, k: int) -> Sides:
    t = transition(problem, k)
    error = t.alpha * np.vecdot(t.error, t.u_now - t.u_next)
    yield (
        t.alpha * np.vecdot(t.estimate, t.u_now - t.u),
        t.A_next * (t.f_y - t.f_next) + t.approach + error,
        t.scale,
    )


lemma_2 = inequality(
    id="dvurechensky/lemma-2",
    statement="On every path and for every u in Q, αₖ₊₁⟨∇̃f(yₖ₊₁), uₖ − u⟩ ≤ Aₖ₊₁(f(yₖ₊₁) − f(xₖ₊₁)) + "
    "V[uₖ](u) − V[uₖ₊₁](u) + αₖ₊₁ρ⟨R_r ξ, uₖ − uₖ₊₁⟩.",
    latex=r"\alpha_{k+1}\langle \tilde\nabla f(y_{k+1}), u_k - u\rangle \le A_{k+1}(f(y_{k+1}) - "
    r"f(x_{k+1})) \\ + V[u_k](u) - V[u_{k+1}](u) + \alpha_{k+1}\rho\langle \mathcal{R}_r\xi, u_k - "
    r"u_{k+1}\rangle",
    source=f"{PAPER}, Lemma 2, (20)",
    sides=one_path,
    **_one_step,
)


def conditional_mean(problem: OracleProblem, k: int) -> Sides:
    t = transition(problem, k)
    left = t.alpha * np.vecdot(t.gradient, t.u_now - t.u)
    right = t.A_next * (t.f_y - t.f_next) + t.approach + t.alpha * np.vecdot(t.error, t.u - t.u_next)
    yield t.mean(left), t.mean(right), t.mean(t.scale)


lemma_3 = inequality(
    id="dvurechensky/lemma-3",
    statement="Given the past, αₖ₊₁⟨∇f(yₖ₊₁), uₖ − u⟩ ≤ Aₖ₊₁(f(yₖ₊₁) − E f(xₖ₊₁)) + V[uₖ](u) − E V[uₖ₊₁](u) "
    "+ E αₖ₊₁ρ⟨R_r ξ, u − uₖ₊₁⟩.",
    latex=r"\alpha_{k+1}\langle \nabla f(y_{k+1}), u_k - u\rangle \le A_{k+1}(f(y_{k+1}) - "
    r"\mathbb{E}f(x_{k+1})) \\ + V[u_k](u) - \mathbb{E}V[u_{k+1}](u)"
    r" + \mathbb{E}\,\alpha_{k+1}\rho\langle \mathcal{R}_r\xi, u - u_{k+1}\rangle",
    source=f"{PAPER}, Lemma 3, (24)",
    sides=conditional_mean,
    **_one_step,
)


def potential_step(problem: OracleProblem, k: int) -> Sides:
    t = transition(problem, k)
    linear = t.f_y + np.vecdot(t.gradient, t.u - t.y)
    right = t.alpha * linear + t.approach + t.alpha * np.vecdot(t.error, t.u - t.u_next)
    yield t.mean(t.A_next * t.f_next - t.A * t.f_now), t.mean(right), t.mean(t.scale)


lemma_4 = inequality(
    id="dvurechensky/lemma-4",
    statement="Given the past, Aₖ₊₁E f(xₖ₊₁) − Aₖf(xₖ) ≤ αₖ₊₁(f(yₖ₊₁) + ⟨∇f(yₖ₊₁), u − yₖ₊₁⟩) + V[uₖ](u) "
    "− E V[uₖ₊₁](u) + E αₖ₊₁ρ⟨R_r ξ, u − uₖ₊₁⟩.",
    latex=r"A_{k+1}\mathbb{E}f(x_{k+1}) - A_k f(x_k) \le"
    r" \alpha_{k+1}(f(y_{k+1}) + \langle \nabla f(y_{k+1}), u - y_{k+1}\rangle) \\"
    r" + V[u_k](u) - \mathbb{E}V[u_{k+1}](u)"
    r" + \mathbb{E}\,\alpha_{k+1}\rho\langle \mathcal{R}_r\xi, u - u_{k+1}\rangle",
    source=f"{PAPER}, Lemma 4, (26)",
    sides=potential_step,
    **_one_step,
)

_growth: dict[str, Any] = {
    **general(),
    "source": f"{PAPER}, Lemma 5, (36)",
    "exact": lambda problem, ks: [
        s.A for s in run(UARM(problem.oracle), np.random.default_rng(problem.seed), ks)
    ],
    "ks": (1, 2, 10, 200),
    "cases": [
        Case("ρ = 1", Recipe(CoordinateDerivative, (("free", 1),)), ks=(1, 2, 10, 2000)),
        Case("ρ = 3", Recipe(BlockDerivative, (("box", 2), ("free", 3), ("free", 1)))),
        Case("ρ = 40", Recipe(CoordinateDerivative, (("box", 40),))),
    ],
}

lemma_5 = [
    Claim(
        id="dvurechensky/lemma-5/lower",
        statement="Aₖ ≥ (k − 1 + 2ρ)²/(4ρ²) for k ≥ 1.",
        latex=r"A_k \ge \frac{(k - 1 + 2\rho)^2}{4\rho^2}",
        bound=lambda problem, k: ((k - 1) / problem.oracle.rho + 2) ** 2 / 4,
        relation=">=",
        **_growth,
    ),
    Claim(
        id="dvurechensky/lemma-5/upper",
        statement="Aₖ ≤ (k − 1 + 2ρ)²/ρ² for k ≥ 1.",
        latex=r"A_k \le \frac{(k - 1 + 2\rho)^2}{\rho^2}",
        bound=lambda problem, k: ((k - 1) / problem.oracle.rho + 2) ** 2,
        **_growth,
    ),
]
