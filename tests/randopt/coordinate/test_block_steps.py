"""Each method's step, against its definition."""

import cvxpy as cp
import numpy as np
import pytest
from scipy import sparse

from randopt import run
from randopt.composite import L1, Blocks, Box, Custom, GroupL2, LeastSquares, Logistic, Problem, Quadratic
from randopt.coordinate import (
    AcceleratedBlockDescent,
    ExactBlockDescent,
    GramDescent,
    GreedyBlockDescent,
    RandomBlockDescent,
)
from randopt.coordinate.model import block_constants
from randopt.method import branch

BLOCKS = [[0, 4], [1], [2, 3, 5]]
X0 = np.array([1.0, -1.0, 0.5, 2.0, -0.3, 0.0])


def minimiser_over_block(block, objective):
    x = cp.Variable(6)
    fixed = np.setdiff1d(np.arange(6), block)
    problem = cp.Problem(cp.Minimize(objective(x)), [x[fixed] == X0[fixed]])
    problem.solve(solver=cp.CLARABEL)
    return x.value, problem.value


@pytest.mark.parametrize("layout", [np.asarray, sparse.csr_array])
def test_block_constants_are_the_squared_norms_of_the_column_blocks(regression, layout):
    A, y = regression
    found = block_constants(LeastSquares(layout(A), y), Blocks.of(BLOCKS))
    assert found == pytest.approx([np.linalg.norm(A[:, block], 2) ** 2 / 30 for block in BLOCKS])


def test_a_random_step_minimises_the_model_of_its_block(regression):
    A, y = regression
    method = RandomBlockDescent(Problem(LeastSquares(A, y), GroupL2(0.3, BLOCKS), x0=X0), blocks=BLOCKS)
    gradient = A.T @ (A @ X0 - y) / 30
    after, _ = branch(method, method.start(1))
    for block, L, x in zip(BLOCKS, method.L, after.x, strict=True):
        expected, _ = minimiser_over_block(
            block, lambda u, L=L, i=block: gradient @ u + L / 2 * cp.sum_squares(u - X0) + 0.3 * cp.norm(u[i])
        )
        assert x == pytest.approx(expected, abs=1e-4)


def test_blocks_are_drawn_with_the_given_probabilities():
    p = np.array([0.6, 0.3, 0.1])
    method = RandomBlockDescent(Problem(Quadratic(np.eye(3)), x0=np.ones(3)), probabilities=p)
    (state,) = run(method, np.random.default_rng(0), [3], trials=20_000)
    assert state.x.mean(axis=0) == pytest.approx((1 - p) ** 3, abs=0.015)


def test_exact_minimisation_reaches_the_minimum_over_its_block(regression):
    A, y = regression
    labels = np.sign(y)
    problem = Problem(Logistic(A, labels), L1(0.02), x0=X0)
    method = ExactBlockDescent(problem, blocks=BLOCKS)
    after, _ = branch(method, method.start(1))
    for block, x in zip(BLOCKS, after.x, strict=True):
        _, least = minimiser_over_block(
            block, lambda u: cp.sum(cp.logistic(-cp.multiply(labels, A @ u))) / 30 + 0.02 * cp.norm1(u)
        )
        assert problem.value(x) == pytest.approx(least, abs=1e-7)
        assert np.array_equal(np.delete(x, block), np.delete(X0, block))


def test_without_a_regulariser_greedy_moves_the_largest_block_of_the_gradient(regression):
    loss = LeastSquares(*regression)
    method = GreedyBlockDescent(Problem(loss, x0=X0), blocks=BLOCKS, L=loss.L)
    state = method.start(1)
    for _ in range(20):
        gradient, expected = loss.gradient(state.x[0]), state.x[0].copy()
        largest = max(BLOCKS, key=lambda block, g=gradient: np.linalg.norm(g[block]))
        expected[largest] -= gradient[largest] / loss.L
        state = method.step(state, np.zeros(1, int))
        assert state.x[0] == pytest.approx(expected)


def test_greedy_passes_over_a_steep_coordinate_that_cannot_move():
    problem = Problem(Quadratic(np.eye(2), [100.0, -0.5]), Box(0.0, 1.0))
    method = GreedyBlockDescent(problem)
    assert method.step(method.start(1), np.zeros(1, int)).x[0] == pytest.approx([0.0, 0.5])


def test_the_gram_update_never_calls_the_full_gradient_after_the_start(regression, monkeypatch):
    A, y = regression
    method = GramDescent(Problem(LeastSquares(A, y), L1(0.1), x0=X0))
    state = method.start(2)
    monkeypatch.delattr("randopt.composite.linear_models.LinearModel.gradient")
    monkeypatch.setattr("randopt.composite.losses.Loss.gradient", None)
    for sample in np.random.default_rng(0).integers(6, size=(50, 2)):
        state = method.step(state, sample)
    assert state.gradient == pytest.approx((state.x @ A.T - y) @ A / 30, abs=1e-12)


def test_a_rbc_on_one_block_is_nesterovs_method(regression):
    loss = LeastSquares(*regression)
    method = AcceleratedBlockDescent(Problem(loss, x0=X0), blocks=6)
    y, ahead, t = X0, X0, 1.0
    for state in run(method, np.random.default_rng(0), range(1, 15)):
        previous, y = y, ahead - loss.gradient(ahead) / loss.L
        t, last = (1 + np.sqrt(1 + 4 * t * t)) / 2, t
        ahead = y + (last - 1) / t * (y - previous)
        assert state.y[0] == pytest.approx(y)


@pytest.mark.parametrize(
    "kind", [RandomBlockDescent, GramDescent, GreedyBlockDescent, ExactBlockDescent, AcceleratedBlockDescent]
)
def test_a_step_leaves_its_state_untouched(regression, kind):
    method = kind(Problem(LeastSquares(*regression), L1(0.1), x0=X0))
    state = method.start(2)
    after = method.step(state, np.array([0, 3]))
    assert not np.array_equal(after.x, state.x)
    for field, fresh in zip(state, method.start(2), strict=True):
        assert np.array_equal(field, fresh)


def test_a_users_own_loss_takes_its_stated_constant():
    loss = Custom(lambda x: x @ x, lambda x: 2 * x, size=2, L=4.0)
    method = RandomBlockDescent(Problem(loss, x0=[1.0, 1.0]))
    (state,) = run(method, np.random.default_rng(0), [1])
    assert sorted(state.x[0]) == [0.5, 1.0]
