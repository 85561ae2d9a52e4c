"""What a claim about an oracle is posed on."""

import itertools
import math
from dataclasses import KW_ONLY, dataclass
from functools import cached_property
from typing import Any

import numpy as np

from randopt.accelerated import UARM, Entropy, Oracle, Setup
from randopt.accelerated.uarm import Iterates
from randopt.arguments import Array
from randopt.composite import Regularizer
from randopt.method import advance
from verification.reference import Solved

#: The most corners of Q that are listed to find the largest gap.
MAX_CORNERS = 2**13
#: Runs that a pointwise check follows side by side.
RUNS = 6


@dataclass(frozen=True, eq=False)
class OracleProblem:
    """An oracle, which brings the problem and the setup, and a minimiser.

    Parameters
    ----------
    minimizer
        x* in closed form. Without it cvxpy finds one.
    horizon
        The last k. The default is 4.4ρ + 1, by which 1/Aₖ has fallen tenfold.
    seed
        Fixes the runs and the points at which pointwise checks look.
    """

    oracle: Oracle
    minimizer: Any = None
    _: KW_ONLY
    horizon: int | None = None
    seed: int = 0
    notes: tuple[str, ...] = ()

    @property
    def setup(self) -> Setup:
        return self.oracle.setup

    @cached_property
    def solved(self) -> Solved:
        return Solved(self.setup.problem, minimizer=self.minimizer)

    @property
    def ks(self) -> tuple[int, ...]:
        """The steps at which a rate is checked."""
        last = self.horizon or math.ceil(4.4 * self.oracle.rho) + 1
        return tuple(sorted({1, max(last // 3, 1), last}))

    def gap(self, x: Array) -> Array:
        """Return f(x) − f*: (..., p) → (...)."""
        return self.setup.problem.loss.value(x) - self.solved.reference.value

    @cached_property
    def divergence(self) -> float:
        """V[u₀](x*)."""
        return float(self.setup.divergence(self.setup.mirror(self.setup.problem.x0), self.solved.reference.x))

    def potential(self, rho: float) -> float:
        """Return P₀² = (1 − 1/ρ)(f(x₀) − f*) + V[u₀](x*), (28)."""
        return (1 - 1 / rho) * self.solved.initial_gap + max(self.divergence, 0.0)

    @cached_property
    def ceiling(self) -> float:
        """The largest gap on Q, which a convex f takes at a corner. Infinite where they cannot be listed."""
        found = corners(self.setup)
        return math.inf if found is None else float(self.gap(found).max())

    def uncertainty(self, k: int = 0) -> float:
        """Return how far a `gap` may be off: the reference's error, and rounding."""
        size = magnitude(self.setup, self.solved.reference.x)
        return self.solved.uncertainty() + 64 * float(np.finfo(float).eps * size)

    def reached(self, k: int) -> tuple[Iterates, np.random.Generator]:
        """Return the state of a few runs after k steps, and the generator to go on with."""
        method, rng = UARM(self.oracle), np.random.default_rng([self.seed, k])
        return advance(method, method.start(RUNS), rng, k), rng

    @property
    def constants(self) -> dict[str, float]:
        oracle, L = self.oracle, self.setup.L
        named = {"p": self.setup.size, "n": len(L), "L_min": L.min(), "L_max": L.max(), "rho": oracle.rho}
        return named | {"Delta": oracle.error.level, "delta": oracle.delta}


def total_weights(rho: float, k: int) -> list[float]:
    """Return A₀ … Aₖ of (14), apart from the method: a bound must not follow a slip in its weights."""
    A, half = [1 - 1 / rho], 1 / (2 * rho)
    for _ in range(k):  # (14) reads Aₖ + √Aₖ₊₁/ρ = Aₖ₊₁.
        A.append((half + math.sqrt(half**2 + A[-1])) ** 2)
    return A


def magnitude(setup: Setup, x: Array) -> Array:
    """Return the size of the terms in f near x, to which its rounding error is proportional."""
    loss, length = setup.problem.loss, setup.norm(x)
    slope = np.abs(loss.gradient(x) * x).sum(axis=-1) if loss.has_gradient else 0.0
    return np.abs(loss.value(x)) + length**2 + slope


def scattered(setup: Setup, x: Array, rng: np.random.Generator) -> Array:
    """Return a random point of Q for each row of x, near it or far from it."""
    reach = np.abs(x).max() or 1.0
    moves = reach * 10 ** rng.uniform(-2, 0.5, (len(x), 1)) * rng.standard_normal(x.shape)
    return setup.problem.regularizer.project(x + moves)


def corners(setup: Setup) -> Array | None:
    """Return the corners of Q if it is a product of boxes and simplices, and has few enough."""
    h, factors, total = setup.problem.regularizer, [], 1
    for block in setup.blocks:
        found = _block_corners(h.restrict(block), len(block))
        if found is None or (total := total * len(found)) > MAX_CORNERS:
            return None
        factors.append(found)
    choices = np.indices([len(factor) for factor in factors]).reshape(len(factors), -1)
    points = np.empty((total, setup.size))
    for block, factor, choice in zip(setup.blocks, factors, choices, strict=True):
        points[:, block] = factor[choice]
    return points


def _block_corners(Q: Regularizer, size: int) -> Array | None:
    if Entropy.fits(Q, size):
        return np.eye(size)
    box = Q.coefficients(size)
    if box is None or size > math.log2(MAX_CORNERS) or not np.isfinite([box.lower, box.upper]).all():
        return None
    return np.array(list(itertools.product(*zip(box.lower, box.upper, strict=True))))
