"""The block methods through `minimize`: optima, ordinary corner cases and bad input."""

import numpy as np
import pytest
from scipy import sparse
from sklearn.linear_model import Lasso

from randopt import InvalidArgument, load, minimize
from randopt.composite import (
    L1,
    AbsoluteDeviation,
    Ball,
    Box,
    Custom,
    ElasticNet,
    GroupL2,
    Hinge,
    Huber,
    LeastSquares,
    Logistic,
    Problem,
    Quadratic,
    Simplex,
)
from randopt.coordinate import METHODS, RandomBlockDescent
from verification.reference import optimum

BLOCKS = [[0, 4], [1], [2, 3, 5]]
ON_BLOCKS = [name for name in METHODS if name != "gram"]


@pytest.mark.parametrize("layout", [np.asarray, sparse.csr_array])
@pytest.mark.parametrize("method", METHODS)
def test_the_lasso_optimum_is_scikit_learns(regression, method, layout):
    A, y = regression
    theirs = Lasso(0.1, fit_intercept=False, tol=1e-14, max_iter=100_000).fit(A, y).coef_
    problem = Problem(LeastSquares(layout(A), y), L1(0.1))
    result = minimize(problem, method=method, tol=1e-10, seed=0)
    assert result.success
    assert result.fun == pytest.approx(problem.value(theirs), abs=1e-12)
    assert result.x == pytest.approx(theirs, abs=1e-8)


@pytest.mark.parametrize("method", ["coordinate", "gram", "greedy", "exact-block"])
@pytest.mark.parametrize(
    ("name", "listed"), [("heart_scale", 0.314328788374), ("winequality-red.csv", 0.276441158890)]
)
def test_the_lasso_optimum_on_real_data(real_data, name, listed, method):
    data = load(real_data / "tables" / name)
    result = minimize(Problem(LeastSquares(data.A, data.b), L1(0.05)), method=method, seed=0)
    assert result.success
    assert result.fun == pytest.approx(listed, abs=1e-10)


@pytest.mark.parametrize("method", ON_BLOCKS)
@pytest.mark.parametrize(
    ("loss", "h"),
    [
        (LeastSquares, GroupL2(0.3, BLOCKS)),
        (LeastSquares, Simplex(BLOCKS)),
        (Huber, Box(-1.0, 1.0)),
        (lambda A, y: Logistic(A, np.sign(y)), ElasticNet(0.02, 0.05)),
    ],
)
def test_block_methods_reach_the_cvxpy_optimum(regression, loss, h, method):
    problem = Problem(loss(*regression), h)
    result = minimize(problem, method=method, blocks=BLOCKS, tol=1e-11, seed=0)
    assert result.success
    assert result.fun == pytest.approx(optimum(problem).value, abs=1e-7)


@pytest.mark.parametrize("method", METHODS)
class TestOrdinaryInput:
    def test_a_zero_column_and_a_constant_one(self, regression, method):
        A, y = regression
        A[:, 0], A[:, 3] = 0.0, 2.0
        problem = Problem(LeastSquares(A, y), L1(0.01), x0=np.full(6, 1000.0))
        result = minimize(problem, method=method, tol=1e-12, seed=0)
        assert result.success
        assert result.x[0] == pytest.approx(0, abs=1e-7)
        assert result.fun == pytest.approx(optimum(problem).value, abs=1e-7)

    def test_without_a_penalty_a_zero_column_keeps_its_start(self, regression, method):
        A, y = regression
        A[:, 0] = 0.0
        result = minimize(Problem(LeastSquares(A, y), x0=np.ones(6)), method=method, seed=0)
        assert result.x == pytest.approx([1, *np.linalg.lstsq(A[:, 1:], y)[0]], abs=1e-6)

    def test_a_zero_matrix(self, method):
        problem = Problem(LeastSquares(np.zeros((3, 2)), np.ones(3)), L1(0.1), x0=[1.0, -2.0])
        result = minimize(problem, method=method, seed=0)
        assert result.success
        assert result.fun == pytest.approx(0.5)

    @pytest.mark.parametrize("x0", [None, np.ones(6)])
    @pytest.mark.parametrize(("scale", "penalty"), [(0, 0.1), (1, 1e3)], ids=["zero target", "huge penalty"])
    def test_a_solution_at_zero(self, regression, method, scale, penalty, x0):
        A, y = regression
        result = minimize(Problem(LeastSquares(A, scale * y), L1(penalty), x0=x0), method=method, seed=0)
        assert result.success
        assert result.x == pytest.approx(np.zeros(6), abs=1e-7)

    def test_the_same_seed_gives_the_same_run(self, regression, method):
        problem = Problem(LeastSquares(*regression), L1(0.1))
        first, second = (minimize(problem, method=method, max_iter=15, seed=3) for _ in range(2))
        assert np.array_equal(first.x, second.x)


@pytest.mark.parametrize("method", METHODS)
class TestRefusals:
    @pytest.mark.parametrize("h", [Ball(1.0), Simplex(), GroupL2(0.1, BLOCKS)])
    def test_a_regulariser_that_is_not_separable(self, regression, method, h):
        with pytest.raises(InvalidArgument, match=f"(descent|minimisation).*separable.*{type(h).__name__}"):
            minimize(Problem(LeastSquares(*regression), h), method=method)

    @pytest.mark.parametrize("loss", [AbsoluteDeviation, Hinge])
    def test_a_loss_that_is_not_smooth(self, regression, method, loss):
        A, y = regression
        with pytest.raises(InvalidArgument, match=f"(descent|minimisation).*{loss.__name__}"):
            minimize(Problem(loss(A, np.sign(y))), method=method)

    def test_a_loss_without_a_gradient(self, method):
        with pytest.raises(InvalidArgument, match="needs gradients"):
            minimize(Problem(Custom(lambda x: x @ x, size=2, L=2.0)), method=method)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"L": 0.0}, "L must be greater than 0"),
        ({"L": "big"}, "L must be a finite number"),
        ({"L": [1.0, 2.0]}, "L must be a vector of length 6"),
        ({"L": [1, 1, -1, 1, 1, 1]}, r"L\[2\] is -1"),
        ({"probabilities": [0.5, 0.5, 0, 0, 0, 0]}, "block 2 would never be drawn"),
        ({"probabilities": np.ones(6)}, "probabilities must sum to 1"),
        ({"blocks": [[0, 1], [2]]}, "blocks must cover 6"),
        ({"method": "a-rbc", "A0": -1}, "A0 must be at least 0"),
        ({"method": "a-rbc", "restart": "no"}, "restart must be True or False"),
        ({"method": "greedy", "probabilities": None}, "no option 'probabilities'"),
    ],
)
def test_a_bad_option_is_named(regression, options, message):
    with pytest.raises(InvalidArgument, match=message):
        minimize(Problem(LeastSquares(*regression)), **options)


def test_the_gram_update_refuses_a_loss_that_is_not_quadratic(regression):
    with pytest.raises(InvalidArgument, match=r"Gram update.*Huber"):
        minimize(Problem(Huber(*regression)), method="gram")


def test_a_method_refuses_what_is_not_a_problem(regression):
    with pytest.raises(InvalidArgument, match="problem must be"):
        RandomBlockDescent(LeastSquares(*regression))


@pytest.mark.parametrize("method", ["coordinate", "gram", "greedy", "a-rbc"])
@pytest.mark.parametrize("L", [0.1, 1e-200])
def test_too_small_a_constant_ends_as_divergence(regression, method, L):
    result = minimize(Problem(LeastSquares(*regression), L1(0.01)), method=method, L=L, seed=0)
    assert not result.success
    assert "diverged" in result.message


def test_an_unbounded_problem_is_no_success():
    result = minimize(Problem(Quadratic(np.diag([1.0, 0.0]), [0.0, 1.0])), max_iter=1000, seed=0)
    assert not result.success
