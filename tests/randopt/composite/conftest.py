import numpy as np
import pytest
from scipy import sparse

from randopt import composite as c

N = 5

LOSSES = {
    "least squares": c.LeastSquares,
    "huber": lambda A, b: c.Huber(A, b, 0.7),
    "absolute deviation": c.AbsoluteDeviation,
    "logistic": lambda A, b: c.Logistic(A, np.sign(b)),
    "hinge": lambda A, b: c.Hinge(A, np.sign(b)),
    "max affine": c.MaxAffine,
    "quadratic": lambda A, b: c.Quadratic(A.T @ A, A.T @ b, 3.0),
}
REGULARIZERS = {
    "zero": c.Zero(),
    "l1": c.L1(0.1),
    "weighted l1": c.L1([0.0, 0.1, 0.2, 1.0, 3.0]),
    "squared l2": c.SquaredL2(0.4),
    "elastic net": c.ElasticNet(0.05, 2.0),
    "uneven elastic net": c.ElasticNet(0.05, [0.0, 0.1, 0.2, 1.0, 3.0]),
    "group l2": c.GroupL2(0.2, [[0, 3], [1], [2, 4]]),
    "box": c.Box([-1, 0, 0.5, -np.inf, 2], [1, np.inf, 0.6, 0, 2]),
    "ball": c.Ball(0.5, np.arange(N) / 4),
    "simplex": c.Simplex(),
    "simplices": c.Simplex([[0, 4], [1, 2, 3]]),
    "blockwise": c.Blockwise([[0, 2, 4], [1], [3]], [c.Simplex(), c.Box(0, 1), c.L1(0.3)]),
}


@pytest.fixture(
    scope="session", params=[(name, form) for name in LOSSES for form in ("dense", "sparse")], ids=" ".join
)
def loss(request):
    """Each built-in loss on data with a zero row and a zero column."""
    name, form = request.param
    rng = np.random.default_rng(0)
    A = rng.standard_normal((12, N)) * (rng.random((12, N)) < 0.6)
    A[3], A[:, 1] = 0, 0
    return LOSSES[name](sparse.csr_array(A) if form == "sparse" else A, rng.standard_normal(12))


@pytest.fixture(scope="session", params=REGULARIZERS)
def regularizer(request):
    """Each built-in regulariser, on five variables."""
    return REGULARIZERS[request.param]


@pytest.fixture(scope="session")
def regression():
    """A well-conditioned matrix and a noisy target."""
    rng = np.random.default_rng(1)
    A = rng.standard_normal((60, N))
    return A, A @ np.array([2.0, 0.0, -1.0, 0.0, 0.5]) + rng.standard_normal(60) / 2
