import numpy as np
import pytest


@pytest.fixture
def regression():
    """A 30×6 matrix with about half its entries zero, and a target."""
    rng = np.random.default_rng(0)
    A = rng.standard_normal((30, 6)) * (rng.random((30, 6)) < 0.55) * rng.uniform(0.5, 3, 6)
    return A, A @ [1.5, -2, 0, 0.7, 0, -1] + 0.3 * rng.standard_normal(30)
