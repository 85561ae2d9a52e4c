"""The output of A-RBC stays in dom h: the closing argument of section 5.2."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from claims.blocks import extremal, general, ordinary
from claims.blocks.instance import Instance, cases, uniform, unsolved
from claims.blocks.steps import AcceleratedStep
from claims.monteiro.accelerated_block_lemmas import POINTWISE, SETTING
from randopt.coordinate import AcceleratedBlockDescent
from randopt.method import run
from verification import Case, inequality

Sides = Iterator[tuple[Any, ...]]


def distance_from_domain(s: Instance, k: int, A0: float | None = None) -> Sides:
    t = AcceleratedStep(s, k - 1, AcceleratedBlockDescent(s.problem, blocks=s.blocks, L=s.L, A0=A0))
    size = np.linalg.norm(t.moved, axis=-1) + np.linalg.norm(t.x, axis=-1) + np.linalg.norm(t.y, axis=-1)
    yield np.linalg.norm(t.moved_y - t.h.project(t.moved_y), axis=-1), 0.0, size


def weights(s: Instance, k: int) -> Sides:
    before, now, after = (
        state.A for state in run(s.accelerated, np.random.default_rng(s.seed), (k - 1, k, k + 1))
    )
    yield (s.b - 1) * (after - now), s.b * (now - before)


KS = (1, 2, 5, 20)
STEEP = Case("a steep slope on a square", extremal.steep_square)
# Without a constraint, dom h is the whole space and no method could leave it.
BOXES: dict[str, Any] = SETTING | general.search(("box",), uniform, unsolved)
WRONG_START = (
    "The method is printed with A₀ = 1/b², where the closing argument takes A₀ = (b − 1)/b. With the smaller "
    "weight, y¹ moves further than x¹ does and can leave dom h. Proposition 5.13 needs the larger one too."
)

feasibility = [
    inequality(
        id="monteiro/section-5.2-feasibility",
        statement="With A₀ = (b − 1)/b, the distance of yᵏ from dom h is 0 on every path.",
        latex=r"A_0 = \frac{b-1}{b} \implies y^k \in \operatorname{dom} h",
        source="Monteiro, end of section 5.2, corrected",
        remark=WRONG_START,
        sides=distance_from_domain,
        ks=KS,
        cases=[*cases(ordinary.CONSTRAINED, uniform, unsolved), STEEP],
        data_cases=POINTWISE["data_cases"],
        **BOXES,
    ),
    inequality(
        id="monteiro/section-5.2-feasibility/as-printed",
        statement="With A₀ = 1/b², the distance of yᵏ from dom h is 0 on every path.",
        latex=r"A_0 = \frac{1}{b^2} \implies y^k \in \operatorname{dom} h",
        source="Monteiro, end of section 5.2, with the method as printed",
        remark=WRONG_START,
        sides=lambda s, k: distance_from_domain(s, k, 1 / s.b**2),
        ks=KS,
        expected="fail",
        cases=[replace(STEEP, ks=(1,))],
        **BOXES,
    ),
    inequality(
        id="monteiro/section-5.2-feasibility/weights",
        statement="With A₀ = (b − 1)/b, (b − 1)a_k ≤ b·a_{k−1} for k ≥ 1. "
        "So yᵏ is a convex combination of x¹ … xᵏ.",
        latex=r"(b-1) a_k \le b a_{k-1}",
        source="Monteiro, (*) at the end of section 5.2",
        sides=weights,
        ks=KS,
        **POINTWISE,
    ),
]
