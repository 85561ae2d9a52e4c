import numpy as np
import pytest

from randopt.linear import LinearSystem


@pytest.fixture
def rng():
    return np.random.default_rng(0)


@pytest.fixture
def tall(rng):
    """A consistent 12×4 system with uneven rows."""
    A = rng.standard_normal((12, 4)) * rng.uniform(0.5, 3, (12, 1))
    return LinearSystem(A, A @ rng.standard_normal(4))
