"""What one step of coordinate descent achieves (sections 7.2 to 7.5)."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from claims.blocks import data, extremal, general, ordinary
from claims.blocks.hypotheses import BLOCK_SMOOTH, SEPARABLE, SMOOTH, UNIFORM, UNREGULARIZED
from claims.blocks.instance import Instance, cases, one_constant, unsolved
from claims.blocks.steps import Step
from randopt.coordinate import ExactBlockDescent, GramDescent
from randopt.coordinate.loops import is_quadratic
from randopt.coordinate.model import Iterate
from randopt.method import branch
from verification import Hypothesis, identity, inequality

Sides = Iterator[tuple[Any, ...]]


def exact_against_proximal(s: Instance, k: int) -> Sides:
    t = Step(s, k, ExactBlockDescent(s.problem, blocks=s.blocks))
    for rival in (s.random, one_constant(s).random):
        proximal, _ = branch(rival, t.before)
        yield t.sides(t.phi(t.moved), t.phi(t.arranged(proximal.x)))
    again = s.random.step(t.after, np.resize(np.arange(s.b), len(t.after.x)))
    yield t.sides(t.phi(t.moved), t.phi(t.arranged(again.x)))


def gradient_decrease(t: Step) -> Sides:
    s = t.instance
    promised = np.sum(t.f.gradient(t.x) ** 2, axis=-1) / (2 * s.b * s.L.max())
    yield t.sides(t.mean(t.phi(t.moved)), t.phi(t.x) - promised)


def model_decrease(t: Step) -> Sides:
    p = t.instance.b
    yield t.sides(t.mean(t.phi(t.moved)), t.model(t.joint) / p + (p - 1) / p * t.phi(t.x), t.joint)


def gram_update(s: Instance, k: int) -> Sides:
    t = Step(s, k, GramDescent(s.problem, L=s.L))
    root = np.sqrt(s.L)
    length = np.sqrt(max(s.magnitude(t.moved).max(), s.magnitude(s.x0)))
    for state in (t.before, t.after):
        yield (
            state.gradient,
            t.f.gradient(state.x),
            length * root.max() + np.abs(t.f.gradient(0 * s.x0)).max(),
        )
    from_scratch, _ = branch(s.random, Iterate(t.before.x))
    yield root * t.after.x, root * from_scratch.x, length


def on_coordinates(s: Instance) -> Instance:
    return replace(s, blocks=None, L=None, p=None)


exact_minimisation = inequality(
    id="notes/section-7.2",
    statement="Minimising F over a block lowers it at least as much as the proximal step on that block, with "
    "L or with the block's own constant; and a further proximal step there gains nothing.",
    latex=r"\min_t F(x + t e_i) "
    r"\le F\left(\operatorname{prox}_{g_i/L}\left(x - \frac{1}{L} \nabla_i f(x)\right)\right)",
    source="Lecture notes, section 7.2",
    hypotheses=[BLOCK_SMOOTH, SEPARABLE],
    sides=exact_against_proximal,
    ks=(0, 1, 4),
    cases=cases(ordinary.ALL, unsolved),
    data_cases=cases({"Lasso": data.lasso}, unsolved),
    **general.search(general.ALL, unsolved),
)

SPHERE = {"f = ‖x‖²/2": lambda rng: extremal.sphere(3)}
SMOOTH_PROBLEMS: dict[str, Any] = general.search(general.SMOOTH, one_constant, unsolved) | {
    "ks": (0, 2, 20),
    "cases": cases(SPHERE | ordinary.SMOOTH, one_constant, unsolved),
    "data_cases": cases({"least squares": data.least_squares}, one_constant, unsolved),
}
PROXIMAL_PROBLEMS: dict[str, Any] = general.search(general.ALL, one_constant, unsolved) | {
    "ks": (0, 2, 20),
    "cases": cases(SPHERE | ordinary.PENALIZED | ordinary.CONSTRAINED, one_constant, unsolved),
    "data_cases": cases({"Lasso": data.lasso}, one_constant, unsolved),
}
MODEL = "m is the least value of f(x) + ⟨∇f(x), z − x⟩ + (L/2)‖z − x‖² + g(z) over z"
MODEL_LATEX = r"m = \min_z f(x) + \langle \nabla f(x), z - x \rangle + \frac{L}{2} \|z - x\|^2 + g(z)"

decreases = [
    inequality(
        id="notes/proposition-7.3.1/one-step",
        statement="A gradient step on a uniformly drawn coordinate gives E f(x⁺) ≤ f(x) − ‖∇f(x)‖²/(2pL).",
        latex=r"\mathbb{E}[f(x^+) \mid x] \le f(x) - \frac{\|\nabla f(x)\|^2}{2pL}",
        source="Lecture notes, (7.2) in the proof of Proposition 7.3.1",
        hypotheses=[SMOOTH, UNREGULARIZED, UNIFORM],
        sides=lambda s, k: gradient_decrease(Step(s, k)),
        **SMOOTH_PROBLEMS,
    ),
    inequality(
        id="notes/proposition-7.3.2/one-step",
        statement=f"A proximal step on a uniformly drawn coordinate gives E F(x⁺) ≤ m/p + (1 − 1/p)F(x), "
        f"where {MODEL}.",
        latex=r"\mathbb{E}[F(x^+) \mid x] \le \frac{m}{p} + \frac{p-1}{p} F(x) \\ " + MODEL_LATEX,
        source="Lecture notes, (7.5) in the proof of Proposition 7.3.2",
        hypotheses=[SMOOTH, SEPARABLE, UNIFORM],
        sides=lambda s, k: model_decrease(Step(s, k)),
        **PROXIMAL_PROBLEMS,
    ),
    inequality(
        id="notes/proposition-7.4.1/one-step",
        statement="A gradient step on the largest block of the gradient gives f(x⁺) ≤ f(x) − ‖∇f(x)‖²/(2pL).",
        latex=r"f(x^+) \le f(x) - \frac{\|\nabla f(x)\|^2}{2pL}",
        source="Lecture notes, (7.9) in the proof of Proposition 7.4.1",
        hypotheses=[SMOOTH, UNREGULARIZED],
        sides=lambda s, k: gradient_decrease(Step(s, k, s.greedy)),
        **SMOOTH_PROBLEMS,
    ),
    inequality(
        id="notes/proposition-7.4.2/one-step",
        statement=f"A greedy proximal step gives F(x⁺) ≤ m/p + (1 − 1/p)F(x), where {MODEL}.",
        latex=r"F(x^+) \le \frac{m}{p} + \frac{p-1}{p} F(x) \\ " + MODEL_LATEX,
        source="Lecture notes, the proof of Proposition 7.4.2",
        hypotheses=[SMOOTH, SEPARABLE],
        sides=lambda s, k: model_decrease(Step(s, k, s.greedy)),
        **PROXIMAL_PROBLEMS,
    ),
]

QUADRATICS = {
    "Lasso": ordinary.lasso,
    "Lasso with a zero column and x* = 0": ordinary.degenerate_lasso,
    "least squares on a box": ordinary.boxed_least_squares,
    "quadratic": ordinary.block_quadratic,
}

lasso_update = identity(
    id="notes/section-7.5",
    statement="When coordinate i moves by t, adding t times column i of XᵀX/n to the gradient gives the full "
    "gradient at the new point. So the O(d) update takes the same steps as one that computes it afresh.",
    latex=r"\nabla f(\theta + t e_i) = \nabla f(\theta) + \frac{t}{n} X^\top X e_i",
    source="Lecture notes, section 7.5",
    hypotheses=[Hypothesis("f is quadratic", lambda s: is_quadratic(s.problem.loss)), SEPARABLE],
    sides=gram_update,
    ks=(0, 5, 200),
    cases=cases(QUADRATICS, on_coordinates, unsolved),
    data_cases=cases({"Lasso": data.lasso}, unsolved),
    **general.search(("none", "l1", "elastic net", "box"), on_coordinates, unsolved),
)
