"""One step of U-RBC: Lemmas 5.2 to 5.9."""

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from claims.blocks import data, extremal, general, ordinary
from claims.blocks.hypotheses import BLOCK_SMOOTH, SEPARABLE
from claims.blocks.instance import Instance, cases, far_target, unsolved
from claims.blocks.paths import change_of
from claims.blocks.steps import Step
from randopt.arguments import Array
from verification import Case, Claim, identity, inequality

Sides = Iterator[tuple[Any, ...]]


def approach(t: Step) -> Array:
    """½‖u − x‖²_L − ½‖u − x̂‖²_L."""
    return (t.norm2(t.u - t.x, t.instance.L) - t.norm2(t.u - t.hat, t.instance.L)) / 2


def block_changes(t: Step) -> Array:
    """Σᵢ φ(x[i]) − φ(x)."""
    return np.sum(t.phi(t.moved) - t.phi(t.x), axis=-1, keepdims=True)


def three_points(t: Step) -> Sides:
    yield t.sides(t.model(t.hat) + t.norm2(t.u - t.hat, t.instance.L) / 2, t.model(t.u), t.u)


def against_phi(t: Step) -> Sides:
    yield t.sides(t.model(t.hat) - t.phi(t.u), approach(t), t.u)


def model_against_blocks(t: Step) -> Sides:
    yield t.sides(t.phi(t.x) + block_changes(t), t.model(t.hat), weight=t.instance.b)


def combined(t: Step) -> Sides:
    yield t.sides(block_changes(t) + t.phi(t.x) - t.phi(t.u), approach(t), t.u, weight=t.instance.b)


def mean_distance(t: Step, eta: Array | None = None) -> Sides:
    """Lemma 5.6, for random weights η unless they are given. x̂ comes from its definition."""
    s = t.instance
    eta = s.L * 10 ** t.rng.uniform(-1, 1, s.b) if eta is None else eta
    left = t.mean(t.norm2(t.moved - t.u, eta)) - t.norm2(t.x - t.u, eta)
    right = t.norm2(t.joint - t.u, s.p * eta) - t.norm2(t.x - t.u, s.p * eta)
    yield t.sides(left, right, t.u, weight=(eta / s.L).max())


def one_step(t: Step, factor: float = 0.5) -> Sides:
    s = t.instance
    gain = t.phi(t.x) - t.phi(t.u) + t.mean(t.phi(t.moved) - t.phi(t.x)) / s.p_min
    closer = t.norm2(t.x - t.u, s.eta) - t.mean(t.norm2(t.moved - t.u, s.eta))
    yield t.sides(gain, factor * closer, t.u, weight=1 / s.p_min)


SETTING: dict[str, Any] = {**general.search(general.ALL, unsolved), "hypotheses": [BLOCK_SMOOTH, SEPARABLE]}
POINTWISE: dict[str, Any] = {
    **SETTING,
    "cases": cases(ordinary.ALL, unsolved),
    "data_cases": cases({"Lasso": data.lasso}, data.coarse, data.unequal, unsolved),
}
KS = (0, 2, 10)
MODEL = "m(u) = ℓ_f(u; x) + h(u) + ½‖u − x‖²_L"
MODEL_LATEX = r" \\ m(u) = \ell_f(u; x) + h(u) + \frac{1}{2} \|u - x\|_L^2"
APPROACH_LATEX = r"\frac{1}{2} \|u - x\|_L^2 - \frac{1}{2} \|u - \hat{x}\|_L^2"

lemmas = [
    inequality(
        id="monteiro/lemma-5.2",
        statement=f"For u in dom h, m(x̂) + ½‖u − x̂‖²_L ≤ m(u), where {MODEL}.",
        latex=r"m(\hat{x}) + \frac{1}{2} \|u - \hat{x}\|_L^2 \le m(u)" + MODEL_LATEX,
        source="Monteiro, Lemma 5.2",
        sides=lambda s, k: three_points(Step(s, k)),
        ks=KS,
        **POINTWISE,
    ),
    inequality(
        id="monteiro/lemma-5.3",
        statement=f"For u in dom h, m(x̂) − φ(u) ≤ ½‖u − x‖²_L − ½‖u − x̂‖²_L, where {MODEL}.",
        latex=r"m(\hat{x}) - \phi(u) \le " + APPROACH_LATEX + MODEL_LATEX,
        source="Monteiro, Lemma 5.3",
        sides=lambda s, k: against_phi(Step(s, k)),
        ks=KS,
        **POINTWISE,
    ),
    inequality(
        id="monteiro/lemma-5.4",
        statement=f"φ(x) + Σᵢ (φ(x[i]) − φ(x)) ≤ m(x̂), where {MODEL}.",
        latex=r"\phi(x) + \sum_{i=1}^b (\phi(x[i]) - \phi(x)) \le m(\hat{x})" + MODEL_LATEX,
        source="Monteiro, Lemma 5.4",
        sides=lambda s, k: model_against_blocks(Step(s, k)),
        ks=KS,
        **POINTWISE,
    ),
    inequality(
        id="monteiro/lemma-5.5",
        statement="For u in dom h, Σᵢ (φ(x[i]) − φ(x)) + φ(x) − φ(u) ≤ ½‖u − x‖²_L − ½‖u − x̂‖²_L.",
        latex=r"\sum_{i=1}^b (\phi(x[i]) - \phi(x)) + \phi(x) - \phi(u) \le " + APPROACH_LATEX,
        source="Monteiro, Lemma 5.5",
        sides=lambda s, k: combined(Step(s, k)),
        ks=KS,
        **POINTWISE,
    ),
    identity(
        id="monteiro/lemma-5.6",
        statement="For any positive weights η, E‖x[ξ] − u‖²_η − ‖x − u‖²_η = ‖x̂ − u‖²_{pη} − ‖x − u‖²_{pη}.",
        latex=r"\mathbb{E}\|x[\xi] - u\|_\eta^2 - \|x - u\|_\eta^2"
        r" = \|\hat{x} - u\|_{p\eta}^2 - \|x - u\|_{p\eta}^2",
        source="Monteiro, Lemma 5.6",
        sides=lambda s, k: mean_distance(Step(s, k)),
        ks=KS,
        **POINTWISE,
    ),
    inequality(
        id="monteiro/lemma-5.8",
        statement="Along the iterates, with η = L/p and the mean taken given xᵏ: φ(xᵏ) − φ(u) + "
        "E[φ(xᵏ⁺¹) − φ(xᵏ)]/p_min ≤ ½‖xᵏ − u‖²_η − ½E‖xᵏ⁺¹ − u‖²_η.",
        latex=r"\phi(x^k) - \phi(u) + \frac{\mathbb{E}_{x^k}[\phi(x^{k+1}) - \phi(x^k)]}{p_{\min}}"
        r" \le \frac{1}{2} \|x^k - u\|_\eta^2 - \frac{1}{2} \mathbb{E}_{x^k}\|x^{k+1} - u\|_\eta^2",
        source="Monteiro, Lemma 5.8",
        sides=lambda s, k: one_step(Step(s, k)),
        ks=(1, 3, 6),
        **POINTWISE,
    ),
]

GAIN = "With η = L/p and u in dom h, φ(x) − φ(u) + E[φ(x[ξ]) − φ(x)]/p_min ≤ "
GAIN_LATEX = r"\phi(x) - \phi(u) + \frac{\mathbb{E}[\phi(x[\xi]) - \phi(x)]}{p_{\min}} \le "
CLOSER_LATEX = r"\|x - u\|_\eta^2 - \mathbb{E}\|x[\xi] - u\|_\eta^2"
MISSING_HALF = "The source drops the factor ½ of Lemma 5.5 from the distances. Lemma 5.8 has it again."
PARABOLA = Case("f = x²/2 with x = u = 1", lambda rng: replace(extremal.sphere(1), u=[1.0]), ks=(0,))

lemma_5_7 = [
    inequality(
        id="monteiro/lemma-5.7",
        statement=GAIN + "½(‖x − u‖²_η − E‖x[ξ] − u‖²_η).",
        latex=GAIN_LATEX + r"\frac{1}{2} \left(" + CLOSER_LATEX + r"\right)",
        source="Monteiro, Lemma 5.7, corrected",
        remark=MISSING_HALF,
        sides=lambda s, k: one_step(Step(s, k)),
        ks=KS,
        cases=[PARABOLA, *POINTWISE["cases"]],
        data_cases=POINTWISE["data_cases"],
        **SETTING,
    ),
    inequality(
        id="monteiro/lemma-5.7/as-printed",
        statement=GAIN + "‖x − u‖²_η − E‖x[ξ] − u‖²_η.",
        latex=GAIN_LATEX + CLOSER_LATEX,
        source="Monteiro, Lemma 5.7, as printed",
        remark=MISSING_HALF,
        sides=lambda s, k: one_step(Step(s, k), factor=1.0),
        ks=KS,
        expected="fail",
        cases=[PARABOLA],
        **SETTING,
    ),
]


def potential(s: Instance, state: Any) -> Array:
    """(φ(x) − φ(u))/p_min + ½‖x − u‖²_η, which Lemma 5.9 says falls by θ_k(u) in the mean."""
    return s.excess(state.x) / s.p_min + s.norm2(state.x - s.target, s.eta) / 2


def step_range(s: Instance, k: int) -> tuple[float, float]:
    """A step lowers φ by `room` at most, and so moves x by √(2·room/p_min) at most in the η-norm."""
    move, start = math.sqrt(2 * s.room / s.p_min), float(s.excess(s.x0))
    swing = move * s.reach(k)
    return start - s.room - s.room / s.p_min - swing, start + swing + move**2 / 2


def at_start(s: Instance) -> Instance:
    return replace(s, u=s.x0)


FEW_BLOCKS = {name: ordinary.ALL[name] for name in ("group Lasso", "Huber loss on a box", "least squares")}

in_the_mean = Claim(
    id="monteiro/lemma-5.9",
    statement="With η = L/p, θ_k = E[φ(xᵏ) − φ(u)] and d_k² = E‖xᵏ − u‖²_η: "
    "θ_k + (θ_{k+1} − θ_k)/p_min + ½d_{k+1}² − ½d_k² ≤ 0.",
    latex=r"\theta_k(u) + \frac{\theta_{k+1}(u) - \theta_k(u)}{p_{\min}}"
    r" + \frac{1}{2} d_{k+1,\eta}(u)^2 - \frac{1}{2} d_{k,\eta}(u)^2 \le 0",
    source="Monteiro, Lemma 5.9",
    hypotheses=[BLOCK_SMOOTH, SEPARABLE],
    bound=lambda s, k: 0.0,
    atol=lambda s, k: 1e-11 * (s.magnitude(s.x0) + s.magnitude(s.target) + s.room) / s.p_min,
    support=step_range,
    ks=(0, 1, 3),
    cases=[
        Case(
            "u = x₀, with equality at k = 0", lambda rng: at_start(ordinary.least_squares(rng)), use="exact"
        ),
        *cases(FEW_BLOCKS),
        *cases({"a distant u": ordinary.block_quadratic}, far_target, ks=(0, 3, 10), use="samples"),
    ],
    data_cases=cases({"Lasso": data.lasso}, data.coarse, data.unequal, use="exact"),
    **change_of(lambda s: s.random, lambda s, state: potential(s, state) - s.excess(state.x), potential),
    **general.search(general.ALL),
)
