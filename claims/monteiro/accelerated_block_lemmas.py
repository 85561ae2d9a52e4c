"""One step of A-RBC: Lemmas 5.15 to 5.23."""

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from claims.blocks import data, extremal, general, ordinary
from claims.blocks.hypotheses import BLOCK_SMOOTH, INDICATOR, SEPARABLE, UNIFORM
from claims.blocks.instance import cases, uniform, unsolved
from claims.blocks.steps import AcceleratedStep
from claims.monteiro.block_lemmas import mean_distance
from randopt.arguments import Array
from randopt.composite import Problem, Quadratic
from verification import Claim, identity, inequality
from verification.reference import optimum

Sides = Iterator[tuple[Any, ...]]


def proximity(t: AcceleratedStep, first: Array, second: Array) -> Array:
    """‖first − second‖²_L/(2b)."""
    return t.norm2(first - second, t.instance.L) / (2 * t.instance.b)


def joint_minimiser(t: AcceleratedStep) -> Sides:
    """A point whose value is within ε of the minimum lies within ε of the minimiser, in that same norm."""
    weights = t.instance.blocks.spread(t.instance.L) / t.stretch
    x, hat, gradient = (points[0, 0, 0] for points in (t.x, t.hat, t.f.gradient(t.anchor)))
    size = float(t.instance.magnitude(x) + t.instance.magnitude(hat))
    solved = optimum(Problem(Quadratic(np.diag(weights), gradient - weights * x, size), t.h))
    yield weights @ (hat - solved.x) ** 2 / 2, solved.error, size


def three_points(t: AcceleratedStep) -> Sides:
    left = t.a * t.gamma(t.hat) + proximity(t, t.hat, t.x)
    yield t.sides(left, t.a * t.gamma(t.u) + proximity(t, t.u, t.x) - proximity(t, t.u, t.hat), t.u)


def combination(t: AcceleratedStep) -> Sides:
    yield t.moved_y, (t.A * t.y + t.a * t.extrapolated) / t.next_A, np.abs(t.x).max()
    yield t.moved_y, t.anchor + t.instance.b * t.a / t.next_A * (t.moved - t.x), np.abs(t.x).max()


def mean_extrapolation(t: AcceleratedStep) -> Sides:
    root = np.sqrt(t.instance.blocks.spread(t.instance.L))
    size = t.stretch * np.sqrt(t.instance.magnitude(t.x) + t.instance.magnitude(t.y)).max()
    yield root * t.extrapolated.mean(axis=2, keepdims=True), root * t.joint, size


def each_outcome(t: AcceleratedStep) -> Sides:
    right = t.A * t.phi(t.y) + t.a * t.linear(t.extrapolated) + t.norm2(t.moved - t.x, t.instance.L) / 2
    yield t.sides(t.next_A * t.phi(t.moved_y), right)


def mean_outcome(t: AcceleratedStep) -> Sides:
    right = t.A * t.phi(t.y) + t.a * t.gamma(t.hat) + proximity(t, t.hat, t.x)
    yield t.sides(t.next_A * t.mean(t.phi(t.moved_y)), right)


def against_phi(t: AcceleratedStep) -> Sides:
    right = t.A * (t.phi(t.y) - t.phi(t.u)) + proximity(t, t.u, t.x) - proximity(t, t.u, t.hat)
    yield t.sides(t.next_A * (t.mean(t.phi(t.moved_y)) - t.phi(t.u)), right, t.u)


def distances(t: AcceleratedStep) -> Sides:
    yield from mean_distance(t)
    yield from mean_distance(t, t.instance.b * t.instance.L)


def potential(t: AcceleratedStep) -> Sides:
    b, eta = t.instance.b, t.instance.eta
    after = t.next_A * (t.phi(t.moved_y) - t.phi(t.u)) + t.norm2(t.moved - t.u, eta) / (2 * b)
    yield t.sides(t.mean(after), t.A * (t.phi(t.y) - t.phi(t.u)) + t.norm2(t.x - t.u, eta) / (2 * b), t.u)


INDICATOR_PROBLEMS = (
    ordinary.CONSTRAINED | ordinary.SMOOTH | {"a steep slope on a square": extremal.steep_square}
)
SETTING: dict[str, Any] = {
    **general.search(general.INDICATORS, uniform, unsolved),
    "hypotheses": [BLOCK_SMOOTH, SEPARABLE, INDICATOR, UNIFORM],
}
POINTWISE: dict[str, Any] = {
    **SETTING,
    "cases": cases(INDICATOR_PROBLEMS, uniform, unsolved),
    "data_cases": cases({"least squares on a box": data.boxed}, data.coarse, unsolved),
}


def lemma(
    kind: Callable[..., Claim],
    number: str,
    sides: Callable[[AcceleratedStep], Sides],
    statement: str,
    latex: str,
    ks: tuple[int, ...] = (0, 2, 12),
) -> Claim:
    return kind(
        id=f"monteiro/lemma-{number}",
        source=f"Monteiro, Lemma {number}",
        sides=lambda s, k: sides(AcceleratedStep(s, k)),
        statement=statement,
        latex=latex,
        ks=ks,
        **POINTWISE,
    )


GAMMA = "γ(u) = ℓ_f(u; x̃) + h(u)"

lemmas = [
    lemma(
        inequality,
        "5.15",
        joint_minimiser,
        f"The block minimisers x̂ᵢ together minimise aγ(u) + ‖u − x‖²_L/(2b), where {GAMMA}: x̂ is as close "
        "to cvxpy's minimiser as that one's certificate requires.",
        r"\hat{x} = \operatorname{argmin}_u \; a\gamma(u) + \frac{1}{2b} \|u - x\|_L^2",
        ks=(0, 5),
    ),
    lemma(
        inequality,
        "5.16",
        three_points,
        f"For u in dom h, aγ(x̂) + ‖x̂ − x‖²_L/(2b) ≤ aγ(u) + (‖u − x‖²_L − ‖u − x̂‖²_L)/(2b), where {GAMMA}.",
        r"a\gamma(\hat{x}) + \frac{\|\hat{x} - x\|_L^2}{2b}"
        r" \le a\gamma(u) + \frac{\|u - x\|_L^2 - \|u - \hat{x}\|_L^2}{2b}",
    ),
    lemma(
        identity,
        "5.17",
        combination,
        "y[i] = x̃ + (ba/A⁺)(x[i] − x) = (Ay + a·x_b[i])/A⁺, where x_b[i] = x + b(x[i] − x).",
        r"y[i] = \tilde{x} + \frac{ba}{A^+} (x[i] - x) = \frac{A}{A^+} y + \frac{a}{A^+} x_b[i]",
    ),
    lemma(
        identity,
        "5.18",
        mean_extrapolation,
        "The mean of x_b[i] = x + b(x[i] − x) over the blocks is x̂.",
        r"\frac{1}{b} \sum_{i=1}^b x_b[i] = \hat{x}",
    ),
    lemma(
        inequality,
        "5.19",
        each_outcome,
        "If y[i] is in dom h, A⁺φ(y[i]) ≤ Aφ(y) + a·ℓ_f(x_b[i]; x̃) + (Lᵢ/2)‖x̂ᵢ − xᵢ‖².",
        r"A^+ \phi(y[i]) \le A\phi(y) + a\ell_f(x_b[i]; \tilde{x}) + \frac{L_i}{2} \|\hat{x}_i - x_i\|^2",
    ),
    lemma(
        inequality,
        "5.20",
        mean_outcome,
        f"If every y[i] is in dom h, A⁺Eφ(y[ξ]) ≤ Aφ(y) + aγ(x̂) + ‖x̂ − x‖²_L/(2b), where {GAMMA}.",
        r"A^+ \mathbb{E}\phi(y[\xi]) \le A\phi(y) + a\gamma(\hat{x}) + \frac{\|\hat{x} - x\|_L^2}{2b}",
    ),
    lemma(
        inequality,
        "5.21",
        against_phi,
        "If every y[i] is in dom h, A⁺E[φ(y[ξ]) − φ(u)] ≤ A(φ(y) − φ(u)) + (‖u − x‖²_L − ‖u − x̂‖²_L)/(2b).",
        r"A^+ \mathbb{E}[\phi(y[\xi]) - \phi(u)]"
        r" \le A(\phi(y) - \phi(u)) + \frac{\|u - x\|_L^2 - \|u - \hat{x}\|_L^2}{2b}",
    ),
    lemma(
        identity,
        "5.22",
        distances,
        "For any positive weights η, and for η = bL in particular, "
        "E‖x[ξ] − u‖²_η − ‖x − u‖²_η = ‖x̂ − u‖²_{η/b} − ‖x − u‖²_{η/b}.",
        r"\mathbb{E}\|x[\xi] - u\|_\eta^2 - \|x - u\|_\eta^2"
        r" = \|\hat{x} - u\|_{\eta/b}^2 - \|x - u\|_{\eta/b}^2",
    ),
    lemma(
        inequality,
        "5.23",
        potential,
        "With η = bL and every y[i] in dom h, "
        "A⁺E[φ(y[ξ]) − φ(u)] + E‖x[ξ] − u‖²_η/(2b) ≤ A(φ(y) − φ(u)) + ‖x − u‖²_η/(2b).",
        r"A^+ \mathbb{E}[\phi(y[\xi]) - \phi(u)] + \frac{\mathbb{E}\|x[\xi] - u\|_\eta^2}{2b}"
        r" \le A(\phi(y) - \phi(u)) + \frac{\|x - u\|_\eta^2}{2b}",
    ),
]
