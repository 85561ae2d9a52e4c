"""When `minimize` stops. Each test gives a relative measure, so scaling the objective changes nothing."""

import math

import numpy as np

from randopt.arguments import Array
from randopt.composite.blocks import Blocks
from randopt.composite.problem import Problem


class Residual:
    """The length of the proximal gradient step, which is zero at the minimisers and nowhere else.

    Where h separates, each coordinate takes its own step, so that the units of the columns do not matter.
    The length is relative to the larger of those at x₀ and at the origin, so a warm start can meet it.
    """

    message = "The proximal gradient step has shrunk to tol of its first length."

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        separable = problem.regularizer.separates(Blocks.of(1, problem.size))
        curvature = problem.loss.curvature_diagonal if separable else np.array([problem.L])
        self.curvature = np.where(curvature > 0, curvature, curvature.max() or 1.0)
        lengths = [self._length(x) for x in (problem.x0, problem.regularizer.project(0 * problem.x0))]
        self.first = max(filter(math.isfinite, lengths), default=math.nan)
        #: The size of the objective and of its first decrease.
        self.scale = abs(float(problem.value(problem.x0))) + self.first**2

    def _length(self, x: Array) -> float:
        moved = self.problem.regularizer.prox(
            x - self.problem.loss.gradient(x) / self.curvature, 1 / self.curvature
        )
        return float(np.linalg.norm(np.sqrt(self.curvature) * (x - moved)))

    def __call__(self, x: Array, fun: float, steps: int) -> float:
        length = self._length(x)
        if length <= 4 * np.finfo(float).eps * np.linalg.norm(np.sqrt(self.curvature) * x):
            return 0.0
        return length / self.first if self.first else math.inf


class Stall:
    """The range of the objective over the last half of the run, relative to its whole decrease.

    At a rate of 1/√k the gap that remains is about 2.4 times that range. This is an estimate, not a proof.
    """

    message = "The objective has settled to within tol. Without a smooth loss that does not prove optimality."
    #: A shorter run says too little about its own trend.
    MIN_STEPS = 1000

    def __init__(self, problem: Problem) -> None:
        self.first = float(problem.value(problem.x0))
        self.scale = abs(self.first)
        self.history: list[tuple[int, float]] = []

    def __call__(self, x: Array, fun: float, steps: int) -> float:
        self.history.append((steps, fun))
        if steps < self.MIN_STEPS or len(self.history) < 5:
            return math.inf
        since = max(k for k, _ in self.history if k <= steps // 2)
        spread = float(np.ptp([value for k, value in self.history if k >= since]))
        if fun < self.first:
            return spread / (self.first - fun)
        # No decrease at all: the start was a minimiser if the run comes back to its value.
        return (
            (spread + fun - self.first) / self.scale if self.scale else (math.inf if spread or fun else 0.0)
        )


def stopping_test(problem: Problem) -> Residual | Stall:
    """Return the sharpest test that the loss allows."""
    return Residual(problem) if problem.loss.smooth and problem.loss.has_gradient else Stall(problem)
