"""Powers of two that bring a system of extreme scale near 1. Multiplying by them rounds nothing."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from randopt.arguments import Array, Matrix
from randopt.errors import InvalidArgument

#: Up to this binary exponent, the products that any sketch or metric forms stay far inside the float range.
_ORDINARY = 64
#: Past this binary exponent, a solution would overflow or lose digits to underflow.
_REPRESENTABLE = 1000


@dataclass(frozen=True)
class Units:
    """A is measured in units of 2 to the power `of_A`, and x in units of 2 to the power `of_x`."""

    of_A: int
    of_x: int

    @classmethod
    def of(cls, A: Matrix, b: Array, x0: Array) -> "Units":
        """Return units for Ax = b. An ordinary scale keeps the unit 1, and so needs no copy."""
        of_A = _exponent(A)
        of_x = _exponent(b) - of_A if b.any() else _exponent(x0)
        if b.any() and max(abs(of_x), _exponent(x0) - of_x if x0.any() else 0) > _REPRESENTABLE:
            raise InvalidArgument(
                f"the scales of A, b and x0 are too far apart for floating point: their largest entries are "
                f"{abs(A).max():.3g}, {abs(b).max():.3g} and {abs(x0).max():.3g}"
            )
        return cls(_if_extreme(of_A), _if_extreme(of_x))

    @property
    def of_b(self) -> int:
        """The exponent of the unit of b, and of a residual."""
        return self.of_A + self.of_x


def unit_of(values: Matrix) -> int:
    """Return the binary exponent of the largest entry, or 0 if that is of an ordinary size."""
    return _if_extreme(_exponent(values))


def shifted(values: Matrix, exponent: int) -> Matrix:
    """Return `values`, dense or sparse, times 2 to the power `exponent`."""
    if exponent == 0:
        return values
    if not sparse.issparse(values):
        return np.ldexp(values, exponent)
    return sparse.csr_array((np.ldexp(values.data, exponent), values.indices, values.indptr), values.shape)


def _if_extreme(exponent: int) -> int:
    return exponent if abs(exponent) > _ORDINARY else 0


def _exponent(values: Matrix) -> int:
    return int(np.frexp(max(values.max(), -values.min()))[1])
