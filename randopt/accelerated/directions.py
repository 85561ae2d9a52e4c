"""What an oracle draws: a subspace to look in, and the noise of its error model."""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from randopt.arguments import Array
from randopt.composite import Blocks
from randopt.sampling import Categorical, Sampler


@dataclass(frozen=True, eq=False)
class Directions:
    """A unit vector inside block i, which is drawn with probability pᵢ/p, so that E[eeᵀ] = I/p.

    It is uniform on the block's sphere where ``spherical[i]``, and one of the block's axes elsewhere.
    """

    blocks: Blocks
    spherical: Array

    @classmethod
    def sphere(cls, size: int) -> "Directions":
        """Return the uniform distribution on the unit sphere."""
        return cls(Blocks.of(size, size), np.array([True]))

    @property
    def width(self) -> int:
        return self.blocks.size

    def draw(self, rng: np.random.Generator, size: int) -> Array:
        axis = Categorical.uniform(self.width).draw(rng, size)[:, None]
        e = (np.arange(self.width) == axis).astype(float)
        if self.spherical.any():
            block = self.blocks.labels[axis]
            normal = rng.standard_normal(e.shape) * (self.blocks.labels == block)
            e = np.where(self.spherical[block], normal / np.sqrt(np.vecdot(normal, normal))[:, None], e)
        return e

    def outcomes(self) -> tuple[Array, Array] | None:
        if (self.blocks.sizes[self.spherical] > 1).any():
            return None
        axes, signed = np.eye(self.width), self.blocks.spread(self.spherical)  # A sphere in ℝ¹ is ±1.
        share = np.where(signed, 0.5, 1.0) / self.width
        return np.vstack([axes, -axes[signed]]), np.concatenate([share, share[signed]])


class Query(NamedTuple):
    """One call's randomness. `noise` is None unless the error model is random."""

    subspace: Any
    noise: Array | None


@dataclass(frozen=True, eq=False)
class Queries:
    """A subspace, and beside it `noise_width` standard normal numbers."""

    subspaces: Sampler
    noise_width: int

    @property
    def width(self) -> int:
        return self.subspaces.width + self.noise_width

    def draw(self, rng: np.random.Generator, size: int) -> Query:
        subspace = self.subspaces.draw(rng, size)
        return Query(subspace, rng.standard_normal((size, self.noise_width)) if self.noise_width else None)

    def outcomes(self) -> tuple[Query, Array] | None:
        found = None if self.noise_width else self.subspaces.outcomes()
        return None if found is None else (Query(found[0], None), found[1])
