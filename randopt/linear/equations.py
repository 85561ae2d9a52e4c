"""The sketched equations SᵀAx = Sᵀb, in the form in which the methods use them.

Each S is replaced by a matrix T with the same equations, scaled so that TᵀAB⁻¹AᵀT is the identity (but for
zero columns). Then H = S(SᵀAB⁻¹AᵀS)†Sᵀ (14) is TTᵀ, and no step needs a pseudoinverse.
"""

from typing import Any, NamedTuple, Protocol

from scipy import sparse

from randopt.arguments import Array, Matrix
from randopt.linear.decomposition import Decomposition
from randopt.linear.system import LinearSystem
from randopt.sampling import Sampler


class Scaled(NamedTuple):
    """Equations ``rows @ x = rhs``: TᵀA, Tᵀb, and the `directions` TᵀAB⁻¹ in which they move x."""

    rows: Matrix
    rhs: Array
    directions: Matrix


class Equations(Protocol):
    """A sketch applied to a system."""

    @property
    def sampler(self) -> Sampler: ...

    @property
    def average(self) -> Scaled:
        """One set of equations whose Z is E[Z], so that f(x) = ½‖rows x − rhs‖²."""

    @property
    def spectrum(self) -> tuple[Array, Decomposition]:
        """The positive eigenvalues of W, and a decomposition whose right vectors belong to them."""

    def drawn(self, samples: Array) -> Scaled:
        """Return each sample's equations, with rows of shape (trials, q, n)."""

    def transposes(self, samples: Array) -> Array:
        """Return each sample's Tᵀ, with shape (trials, q, m)."""

    def matrix(self, sample: Any) -> Array:
        """Return the S of one sample, with shape (m, q)."""

    def mean_H(self) -> Array:
        """Return E[H], with shape (m, m)."""


def equations_of(system: LinearSystem, sketches: Matrix, directions: Matrix | None = None) -> Scaled:
    """Return SᵀA, Sᵀb and SᵀAB⁻¹ for a stack of matrices Sᵀ."""
    rows = sketches @ system.A
    if sparse.issparse(rows):
        rows = sparse.csr_array(rows)
    if directions is None and system.metric_name == "A":
        directions = sketches
    elif directions is None:
        directions = system.metric.power(rows, -1)
    return Scaled(rows, sketches @ system.b, directions)
