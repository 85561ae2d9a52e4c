import numpy as np
import pytest
from scipy import sparse

from randopt import InvalidArgument
from randopt.accelerated import (
    UARM,
    Adversary,
    Bias,
    CoordinateDerivative,
    NoError,
    RandomError,
    RestartedUARM,
    Setup,
)
from randopt.accelerated.directions import Query
from randopt.composite import Box, Huber, LeastSquares, Logistic, Problem, Quadratic
from randopt.kernels import numpy_only
from randopt.method import advance, draw, follow

rng = np.random.default_rng(0)
A = rng.standard_normal((9, 6)) * (rng.random((9, 6)) < 0.5) * np.arange(6)  # Column 0 is zero.
b = rng.choice([-1.0, 1.0], 9)
LOSSES = {
    "quadratic": lambda store: Quadratic(store(A.T @ A), A.T @ b),
    "least squares": lambda store: LeastSquares(store(A), b),
    "wide least squares": lambda store: LeastSquares(store(A[:2]), b[:2]),
    "huber": lambda store: Huber(store(A), b, 0.3),
    "logistic": lambda store: Logistic(store(A), b),
}


def assert_same_as_numpy(method, steps):
    state = advance(method, method.start(3), np.random.default_rng(1), 5)
    samples, before = draw(method.sampler, np.random.default_rng(2), steps, 3), state.x.copy()
    compiled = method.compiled(state, samples)
    np.testing.assert_array_equal(state.x, before)
    with numpy_only():
        expected = follow(method, state, samples)
    np.testing.assert_allclose(compiled.x, expected.x, atol=1e-10)
    return compiled, expected


@pytest.mark.parametrize("loss", LOSSES)
@pytest.mark.parametrize("store", [np.asarray, sparse.csr_array])
@pytest.mark.parametrize("error", [NoError(0.1), Bias(0.01, -1), Adversary(0.01)])
def test_the_kernel_takes_the_numpy_steps(loss, store, error):
    problem = Problem(LOSSES[loss](store), Box(-0.2, [np.inf, 0.3] * 3), x0=np.full(6, 0.1))
    compiled, expected = assert_same_as_numpy(UARM(CoordinateDerivative(Setup(problem), error)), 60)
    np.testing.assert_allclose(compiled.u, expected.u, atol=1e-10)
    np.testing.assert_allclose(compiled.A, expected.A)


@pytest.mark.parametrize("gap", [None, 1.0])
def test_the_kernel_restarts_where_the_numpy_step_does(gap):
    oracle = CoordinateDerivative(Setup(Problem(LeastSquares(A[:, 1:], b))), Bias(0.01))
    compiled, expected = assert_same_as_numpy(RestartedUARM(oracle, 0.5, gap=gap), 80)
    assert (compiled.restarts, compiled.steps) == (expected.restarts, expected.steps) == (3, 10)


def test_the_kernel_declines_what_it_does_not_cover():
    class Changed(CoordinateDerivative):
        pass

    setup = Setup(Problem(LeastSquares(A, b)))
    for oracle in (Changed(setup), CoordinateDerivative(setup, RandomError(0.1))):
        method = UARM(oracle)
        assert method.compiled(method.start(1), draw(method.sampler, np.random.default_rng(0), 2, 1)) is None


def test_the_kernel_refuses_a_coordinate_out_of_range():
    method = UARM(CoordinateDerivative(Setup(Problem(LeastSquares(A, b)))))
    with pytest.raises(InvalidArgument, match="one of 6 coordinates"):
        method.compiled(method.start(1), Query(np.array([[6]]), None))


def test_a_sparse_step_does_not_pass_over_all_variables():
    """A million steps on 200,000 variables would take hours if it did."""
    n = 200_000
    method = UARM(CoordinateDerivative(Setup(Problem(Huber(sparse.eye_array(n), np.ones(n))))))
    x = advance(method, method.start(1), np.random.default_rng(0), 5 * n).x
    assert np.mean((x - 1) ** 2) < 0.1
