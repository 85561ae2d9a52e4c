"""The compiled loops against the NumPy step, on the same draws."""

import numpy as np
import pytest
from scipy import sparse

from randopt import InvalidArgument
from randopt.composite import (
    L1,
    Box,
    ElasticNet,
    GroupL2,
    Huber,
    LeastSquares,
    Logistic,
    Problem,
    Quadratic,
    Simplex,
    Zero,
)
from randopt.coordinate import ExactBlockDescent, GramDescent, GreedyBlockDescent, RandomBlockDescent, loops
from randopt.kernels import numpy_only
from randopt.method import draw, follow

BLOCKS = [[0, 4], [1], [2, 3, 5]]
LAYOUTS = {"dense": np.asarray, "sparse": sparse.csr_array}
LOSSES = {
    "least squares": LeastSquares,
    "wide least squares": lambda A, y: LeastSquares(A[:2] + A[2:4] + A[4:6], y[:2]),
    "quadratic": lambda A, y: Quadratic(A.T @ A / 30, -A.T @ y / 30),
    "huber": lambda A, y: Huber(A, y, 0.5),
    "logistic": lambda A, y: Logistic(A, np.sign(y)),
}
SEPARABLE = [Zero(), L1(0.1), ElasticNet(np.linspace(0, 0.2, 6), 0.3), Box(-0.5, [1, 1, 1, 0.6, np.inf, 1])]


def assert_loop_matches_step(method, steps=60):
    state = method.start(3)
    samples = draw(method.sampler, np.random.default_rng(1), steps, 3)
    compiled = method.compiled(state, samples)
    assert np.array_equal(state.x, method.start(3).x)
    with numpy_only():
        stepped = follow(method, state, samples)
    assert not np.array_equal(stepped.x, state.x)
    for ours, theirs in zip(compiled, stepped, strict=True):
        assert ours == pytest.approx(theirs, abs=1e-11)


@pytest.mark.parametrize("layout", LAYOUTS)
@pytest.mark.parametrize("loss", LOSSES)
def test_the_random_loop_takes_the_numpy_steps(regression, loss, layout):
    A, y = regression
    f = LOSSES[loss](LAYOUTS[layout](A), y)
    for h in SEPARABLE:
        for blocks in (None, BLOCKS, [[j] for j in (3, 0, 5, 1, 2, 4)]):
            assert_loop_matches_step(RandomBlockDescent(Problem(f, h, x0=np.full(6, 0.5)), blocks=blocks))
    grouped = Problem(f, GroupL2(0.2, BLOCKS), x0=np.full(6, 0.5))
    assert_loop_matches_step(RandomBlockDescent(grouped, blocks=BLOCKS, probabilities=[0.2, 0.5, 0.3]))


@pytest.mark.parametrize("layout", LAYOUTS)
@pytest.mark.parametrize("loss", ["least squares", "quadratic"])
@pytest.mark.parametrize("kind", [GreedyBlockDescent, GramDescent, ExactBlockDescent])
def test_the_loops_for_quadratics_take_the_numpy_steps(regression, kind, loss, layout):
    A, y = regression
    for h in SEPARABLE:
        problem = Problem(LOSSES[loss](LAYOUTS[layout](A), y), h, x0=np.full(6, 0.5))
        assert_loop_matches_step(kind(problem), steps=12)


def test_no_loop_claims_a_problem_that_it_does_not_cover(regression):
    class Doubled(LeastSquares):
        def slope(self, z, b):
            return 2 * (z - b)

    A, y = regression
    f = LeastSquares(A, y)
    for method in (
        RandomBlockDescent(Problem(Doubled(A, y))),
        RandomBlockDescent(Problem(f, Simplex(BLOCKS)), blocks=BLOCKS),
        RandomBlockDescent(Problem(f, GroupL2(0.1, BLOCKS)), blocks=[[0, 4, 1], [2, 3, 5]]),
        GreedyBlockDescent(Problem(f), blocks=BLOCKS),
        GreedyBlockDescent(Problem(Huber(A, y))),
        ExactBlockDescent(Problem(f), blocks=BLOCKS),
    ):
        assert method.compiled(method.start(1), np.zeros((2, 1), int)) is None


def test_short_runs_on_sparse_data_go_on_without_a_pass_over_the_matrix(monkeypatch):
    rng = np.random.default_rng(0)
    A = sparse.random_array((400, 300), density=0.01, rng=rng, format="csr")
    method = RandomBlockDescent(Problem(LeastSquares(A, rng.standard_normal(400)), L1(1e-4)))
    samples = draw(method.sampler, rng, 200, 2)
    whole = method.compiled(method.start(2), samples)

    products, multiply = [], loops.multiply
    monkeypatch.setattr(loops, "multiply", lambda *factors: products.append(1) or multiply(*factors))
    state = method.start(2)
    for piece in np.split(samples, 10):
        state = method.compiled(state, piece)
    assert len(products) == 1
    assert np.array_equal(state.x, whole.x)


def test_a_state_that_the_caller_changes_between_runs_is_read_afresh(regression):
    method = RandomBlockDescent(Problem(Huber(*regression), L1(0.1)))
    state = method.compiled(method.start(1), np.array([[0], [1]]))
    state.x[0, 3] = 5.0
    assert method.compiled(state, np.array([[1]])).x == pytest.approx(method.step(state, np.array([1])).x)


@pytest.mark.parametrize("samples", [[[6]], [[-1]], [[0, 1]]])
def test_samples_out_of_range_never_reach_the_loop(regression, samples):
    method = RandomBlockDescent(Problem(LeastSquares(*regression)))
    with pytest.raises(InvalidArgument, match="samples"):
        method.compiled(method.start(1), np.array(samples))
