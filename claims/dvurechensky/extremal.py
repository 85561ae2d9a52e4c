"""Problems built to come close to a bound. Each is a function of the oracle's class, and draws nothing."""

from typing import Any

import numpy as np

from randopt.accelerated import UARM, Adversary, Bias, DirectionalDerivative, Oracle, Setup
from randopt.composite import Box, Huber, Problem, Quadratic
from verification import Case
from verification.oracles.problem import OracleProblem


def steep(oracle: type[Oracle]) -> OracleProblem:
    """Return a steep linear function on a square, from the far corner.

    Lemma 4 is then an equality up to the small terms in V, so E f(xₖ) − f* is P₀²/Aₖ: two thirds of the bound
    of part 1 and half of that of part 2. A faster or a slower method would show.
    """
    problem = Problem(Quadratic(np.zeros((2, 2)), [1e4, 2e4]), Box(0.0, 1.0), x0=np.ones(2))
    return OracleProblem(oracle(Setup(problem, L=[1.0, 3.0]), Adversary()), np.zeros(2))


def ramp(oracle: type[Oracle], *, size: int = 3, horizon: int = 60, slope: float = 1.0) -> OracleProblem:
    """Return a Huber function of x₁, whose slope is `slope`/Aₖ at the last k.

    A method with c times the true step ends with a gap near slope·(2 − c·slope)·P₀²/Aₖ. So slope 1 comes
    closest to the bound, and slope 1.5 puts half the step above that of part 1.
    """

    def posed(threshold: float) -> Oracle:
        first = np.eye(size)[0]
        problem = Problem(Huber(first[None], np.zeros(1), threshold), x0=first)
        return oracle(
            Setup(problem, blocks=size if issubclass(oracle, DirectionalDerivative) else 1), Adversary()
        )

    A = UARM(posed(1.0)).total_weight(horizon)
    return OracleProblem(posed(slope / A), np.zeros(size), horizon=horizon)


def bowl(oracle: type[Oracle]) -> OracleProblem:
    """Return x²/2 with L = 1.25. Its gap at x₀ is nearly P₀², so a method must move to meet a bound."""
    setup = Setup(Problem(Quadratic([[1.0]]), x0=[1.0]), L=1.25)
    return OracleProblem(oracle(setup, Adversary()), [0.0], horizon=8)


def drift(oracle: type[Oracle], size: int, horizon: int) -> OracleProblem:
    """Return a start at x* on a flat quadratic, from which a bias carries the run away.

    P₀ is 0, so the error term is all of the bound. The curvature 2/Aₖ makes the last gap about the largest.
    """

    def posed(curvature: float) -> Oracle:
        sphere = issubclass(oracle, DirectionalDerivative)
        loss = Quadratic(curvature * np.diag(np.linspace(1, 0.7, size)))
        problem = Problem(loss, None if sphere else Box(-100.0, 100.0))
        layout: dict[str, Any] = {"blocks": size, "L": 1.0} if sphere else {"L": np.linspace(1, 1.5, size)}
        return oracle(Setup(problem, **layout), Bias(1e-2))

    return OracleProblem(posed(2 / UARM(posed(1.0)).total_weight(horizon)), np.zeros(size), horizon=horizon)


def tight_cases(oracle: type[Oracle]) -> list[Case]:
    """Return the cases that press on the term in P₀²."""
    steeper = Case(
        "a Huber ramp that a short step cannot descend", lambda rng: ramp(oracle, slope=1.5), ks=(20, 60)
    )
    if issubclass(oracle, DirectionalDerivative):
        return [
            Case("a gentle Huber ramp", lambda rng: ramp(oracle)),
            steeper,
            Case("a parabola in one variable", lambda rng: bowl(oracle), use="exact"),
        ]
    return [Case("a steep linear function on a square", lambda rng: steep(oracle)), steeper]


def drift_case(oracle: type[Oracle]) -> Case:
    """Return the case in which the oracle's error makes the whole gap."""
    name = "a bias carries the run away from x*"
    if issubclass(oracle, DirectionalDerivative):
        return Case(name, lambda rng: drift(oracle, 3, 18), use="samples")
    return Case(name, lambda rng: drift(oracle, 2, 10), use="exact")
