"""The equations of a standard Gaussian vector S, whose means are one-dimensional integrals.

With σ the eigenvalues of B^(-1/2) AᵀA B^(-1/2), writing 1/q as ∫₀^∞ exp(−tq) dt gives

    λᵢ = ∫₀^∞ σᵢ (1 + 2tσᵢ)⁻¹ ∏ⱼ (1 + 2tσⱼ)^(-1/2) dt,

for the same eigenvectors. E[H] has the eigenvalue λᵢ/σᵢ, and on the null space of Aᵀ its limit at σᵢ = 0.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from randopt.arguments import Array
from randopt.errors import InvalidArgument
from randopt.linear.decomposition import Decomposition
from randopt.linear.equations import Scaled, equations_of
from randopt.linear.system import LinearSystem
from randopt.sampling import Gaussian

#: In log t the integrand is analytic in a strip, so the trapezoid rule with this step is exact to rounding.
_STEP = 0.2


@dataclass(frozen=True, eq=False)
class GaussianEquations:
    """The equation SᵀAx = Sᵀb for S ~ N(0, I)."""

    system: LinearSystem

    @property
    def sampler(self) -> Gaussian:
        return Gaussian(self.system.shape[0])

    @cached_property
    def average(self) -> Scaled:
        eigenvalues, whitened = self.spectrum
        return equations_of(self.system, (whitened.left * np.sqrt(eigenvalues) / whitened.values).T)

    @cached_property
    def spectrum(self) -> tuple[Array, Decomposition]:
        return self._squares * self._integrals(self._squares), self.system.whitened

    def drawn(self, samples: Array) -> Scaled:
        rows, rhs, directions = equations_of(self.system, samples)
        factors = _inverse_lengths(rows, directions)
        return Scaled((factors * rows)[:, None], factors * rhs[:, None], (factors * directions)[:, None])

    def transposes(self, samples: Array) -> Array:
        rows, _, directions = equations_of(self.system, samples)
        return (_inverse_lengths(rows, directions) * samples)[:, None]

    def matrix(self, sample: Any) -> Array:
        return sample[:, None]

    def mean_H(self) -> Array:
        whitened, m = self.system.whitened, self.system.shape[0]
        if whitened.rank < min(3, m):
            raise InvalidArgument(
                f"E[H] is infinite for a Gaussian sketch of A with {m} rows and rank {whitened.rank}"
            )
        outside = self._integrals(np.zeros(1))[0] if whitened.rank < m else 0.0
        inside = (whitened.left * (self._integrals(self._squares) - outside)) @ whitened.left.T
        return (inside + outside * np.eye(m)) / whitened.values[0] ** 2

    @cached_property
    def _squares(self) -> Array:
        values = self.system.whitened.values
        return (values / values[0]) ** 2

    def _integrals(self, squares: Array) -> Array:
        t = np.exp(_STEP * np.arange(-45 // _STEP, (80 - np.log(self._squares[-1])) // _STEP))
        product = np.exp(-0.5 * np.log1p(2 * np.outer(t, self._squares)).sum(axis=1))
        return _STEP * (t * product) @ (1 / (1 + 2 * np.outer(t, squares)))


def _inverse_lengths(rows: Array, directions: Array) -> Array:
    return 1 / np.sqrt(np.einsum("ti,ti->t", rows, directions))[:, None]
