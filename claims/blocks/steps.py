"""One step of a real run with all its outcomes, laid out so that a lemma reads as it is printed.

Points have the axes (run, point u, outcome i, coordinate), and values the first three. An axis on which
something does not depend has length 1.
"""

import math
from functools import cached_property
from typing import Any

import numpy as np

from claims.blocks.instance import Instance
from randopt.arguments import Array
from randopt.method import Method, branch, run

#: The number of independent runs at which a lemma is checked.
RUNS = 3
#: The distances from x of the random points u, in units of the distance from x₀ to x̂.
DISTANCES = np.array([0.03, 0.3, 1.0, 3.0, 30.0])


class Step:
    """Step k of `method`, which is U-RBC unless another is given.

    Attributes
    ----------
    x, moved
        The point before the step, and x[i] after each outcome i.
    """

    def __init__(self, instance: Instance, k: int, method: Method | None = None) -> None:
        method = instance.random if method is None else method
        self.instance, self.rng = instance, np.random.default_rng([instance.seed, k])
        self.f, self.h = instance.problem.loss, instance.problem.regularizer
        self.phi, self.norm2 = instance.problem.value, instance.norm2
        (self.before,) = run(method, self.rng, [k], RUNS)
        self.after, self._probabilities = branch(method, self.before)
        self.x, self.moved = self.arranged(self.before.x), self.arranged(self.after.x)

    @staticmethod
    def arranged(points: Array) -> Array:
        """Return the rows of a state, before or after the step, on the four axes."""
        return points.reshape(RUNS, 1, -1, points.shape[-1])

    @property
    def anchor(self) -> Array:
        """The point at which the gradient is taken."""
        return self.x

    @property
    def stretch(self) -> float:
        """Lᵢ times the length of the proximal step."""
        return 1.0

    @cached_property
    def hat(self) -> Array:
        """x̂ as the method finds it: block i of x[i], for each i."""
        return self.moved[:, :, self.instance.blocks.labels, np.arange(self.f.size)][:, :, None]

    @cached_property
    def joint(self) -> Array:
        """x̂ from its definition, as one proximal step on all blocks, without the method."""
        lengths = self.stretch / self.instance.blocks.spread(self.instance.L)
        return self.h.prox(self.x - lengths * self.f.gradient(self.anchor), lengths)

    @cached_property
    def u(self) -> Array:
        """The instance's own u; or else x, x̂, x₀ and random points of dom h, near and far."""
        s, n = self.instance, self.f.size
        if s.u is not None:
            return np.broadcast_to(s.target, self.x.shape)
        unit = math.sqrt(s.norm2(self.joint - s.x0, s.L).max() / n) or 1.0
        noise = self.rng.standard_normal((RUNS, len(DISTANCES), 1, n)) / np.sqrt(s.blocks.spread(s.L))
        scattered = self.h.project(self.x + unit * DISTANCES[:, None, None] * noise)
        return np.concatenate([self.x, self.joint, np.broadcast_to(s.x0, self.x.shape), scattered], axis=1)

    def linear(self, point: Array) -> Array:
        """Return ℓ_f(point; anchor), the tangent of f."""
        return self.f.value(self.anchor) + np.vecdot(self.f.gradient(self.anchor), point - self.anchor)

    def gamma(self, point: Array) -> Array:
        """Return ℓ_f(point; anchor) + h(point)."""
        return self.linear(point) + self.h.value(point)

    def model(self, point: Array) -> Array:
        """Return γ(point) + ‖point − x‖²_L/(2·stretch), which x̂ minimises."""
        return self.gamma(point) + self.norm2(point - self.x, self.instance.L) / (2 * self.stretch)

    def mean(self, values: Array) -> Array:
        """Return the mean over the outcomes, with the probabilities that the method's sampler has."""
        return (values @ self._probabilities)[..., None]

    def sides(self, left: Array, right: Array, *points: Array, weight: float = 1.0) -> tuple[Any, ...]:
        """Return both sides with the size of what cancels: `weight` times φ at x, at x[i] and at `points`."""
        size = self.instance.magnitude
        scale = size(self.x) + size(self.moved).max(axis=-1, keepdims=True) + sum(map(size, points))
        return tuple(np.broadcast_arrays(left, right, weight * scale))


class AcceleratedStep(Step):
    """Step k of A-RBC.

    Attributes
    ----------
    y, moved_y
        The output before the step, and y[i] after each outcome i.
    A, a, next_A
        The weight before the step, its increase, and the weight after it.
    """

    def __init__(self, instance: Instance, k: int, method: Method | None = None) -> None:
        super().__init__(instance, k, instance.accelerated if method is None else method)
        self.y, self.moved_y = self.arranged(self.before.y), self.arranged(self.after.y)
        self.A, self.a, self.next_A = self.before.A, self.after.A - self.before.A, self.after.A

    @property
    def anchor(self) -> Array:
        return (self.A * self.y + self.a * self.x) / self.next_A

    @property
    def stretch(self) -> float:
        return self.a * self.instance.b

    @property
    def extrapolated(self) -> Array:
        """x_b[i] = x + b(x[i] − x)."""
        return self.x + self.instance.b * (self.moved - self.x)

    def sides(self, left: Array, right: Array, *points: Array, weight: float = 1.0) -> tuple[Any, ...]:
        return super().sides(left, right, self.y, *points, weight=weight * (1 + self.next_A))
