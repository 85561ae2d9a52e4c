import numpy as np
import pytest

from randopt import InvalidArgument
from randopt.accelerated import (
    Adversary,
    Bias,
    BlockDerivative,
    BlockDifference,
    BlockDirectionDifference,
    CoordinateDerivative,
    CoordinateDifference,
    DirectionalDerivative,
    DirectionalDifference,
    Euclidean,
    NoError,
    RandomError,
    Setup,
)
from randopt.accelerated.directions import Query
from randopt.composite import L1, Ball, Box, Custom, Problem, Quadratic, Simplex

BOWL = Quadratic(np.diag([4.0, 9.0, 16.0, 25.0, 36.0]))
BLOCKS = [[0, 1, 2], [3, 4]]
DIFFERENCES = [
    (DirectionalDifference, 5),
    (CoordinateDifference, 1),
    (BlockDifference, BLOCKS),
    (BlockDirectionDifference, BLOCKS),
]


@pytest.mark.parametrize(
    ("oracle", "blocks", "rho", "delta"),
    [
        (DirectionalDerivative, 5, 5, 0.25 / 6),
        (CoordinateDerivative, 1, 5, 0.25 / 2),
        (BlockDerivative, BLOCKS, 2, 0.25 / 4),
        (DirectionalDifference, 5, 5, 1.0),
        (CoordinateDifference, 1, 5, 1.0),
        (BlockDifference, BLOCKS, 2, np.sqrt(3)),
        (BlockDirectionDifference, BLOCKS, 5, 1.0),
    ],
)
def test_each_oracle_knows_its_rho_and_its_delta(oracle, blocks, rho, delta):
    built = oracle(Setup(Problem(BOWL), blocks=blocks), Bias(0.25))
    assert (built.rho, built.delta, built.level_for(delta)) == pytest.approx((rho, delta, 0.25))


@pytest.mark.parametrize(("oracle", "blocks"), DIFFERENCES)
@pytest.mark.parametrize(("offset", "size"), [(0.0, 1.0), (0.0, 1e-9), (0.0, 1e9), (1e3, 1.0), (0.0, 0.0)])
def test_without_an_error_level_a_difference_is_accurate_to_rounding(oracle, blocks, offset, size):
    slope = np.arange(1.0, 6.0) * (size or 1.0)
    values_only = Custom(lambda x: BOWL.value(x) + slope @ x + offset, size=5, curvature=BOWL.Q)
    built = oracle(Setup(Problem(values_only), blocks=blocks))
    x, query = np.full((20, 5), size), built.sampler.draw(np.random.default_rng(0), 20)
    gradient = BOWL.gradient(x) + slope
    error = built(x, query) / built.rho - built.project(gradient, query.subspace)
    assert np.abs(error).max() < 2e-6 * np.abs(gradient).max()


@pytest.mark.parametrize(
    ("error", "readings"),
    [
        (NoError(0.5), [4, -9]),
        (Bias(0.5), [4.5, -8.5]),
        (Bias(0.5, -1), [3.5, -9.5]),
        (Adversary(0.5), [3.5, -8.5]),
    ],
)
def test_an_error_model_moves_a_derivative_by_its_level(error, readings):
    oracle = CoordinateDerivative(Setup(Problem(BOWL)), error)
    estimate = oracle(np.tile([1.0, -1, 0, 0, 0], (2, 1)), Query(np.array([0, 1]), None))
    assert estimate.sum(axis=1) / 5 == pytest.approx(readings)


def test_a_random_error_has_full_size_and_no_mean():
    oracle = CoordinateDerivative(Setup(Problem(BOWL)), RandomError(0.5))
    errors = oracle(np.zeros((4000, 5)), oracle.sampler.draw(np.random.default_rng(0), 4000)).sum(axis=1) / 5
    assert np.abs(errors) == pytest.approx(0.5)
    assert abs(errors.mean()) < 0.04


def test_a_bias_in_the_values_attains_delta():
    oracle = CoordinateDifference(Setup(Problem(BOWL)), Bias(1e-4))
    error = oracle(np.zeros((5, 5)), Query(np.arange(5), None)) / 5
    assert oracle.setup.dual_norm(error) == pytest.approx(2 * np.sqrt(1e-4))


def test_a_bounded_block_is_probed_along_an_axis_and_a_free_one_on_its_sphere():
    box = Box([-np.inf] * 3 + [0, -np.inf], np.inf)
    e = BlockDirectionDifference(Setup(Problem(BOWL, box), blocks=BLOCKS)).subspaces.draw(
        np.random.default_rng(0), 20000
    )
    assert {tuple(row) for row in e != 0} == {(1, 1, 1, 0, 0), (0, 0, 0, 1, 0), (0, 0, 0, 0, 1)}
    assert e.T @ e / len(e) == pytest.approx(np.eye(5) / 5, abs=0.015)


@pytest.mark.parametrize(
    ("oracle", "Q", "options", "cause"),
    [
        (DirectionalDerivative, Box(0, 1), {"blocks": 5}, "bounds of a Box.*Assumption 2"),
        (DirectionalDifference, Box(lower=0), {"blocks": 5}, "bounds of a Box.*Assumption 2"),
        (DirectionalDerivative, None, {}, "one Euclidean block.*Assumption 2"),
        (CoordinateDerivative, Simplex(), {}, "not a Simplex.*Assumption 2"),
        (CoordinateDifference, None, {"blocks": 5, "geometry": Euclidean(BOWL.Q)}, "without a matrix"),
        (BlockDirectionDifference, Ball(1.0), {}, "not a Ball.*Assumption 2"),
        (BlockDifference, None, {"blocks": 5, "geometry": Euclidean(BOWL.Q)}, "assumes that B = I"),
        (BlockDerivative, L1(1.0), {}, "no penalty such as L1"),
    ],
)
def test_an_oracle_refuses_a_setup_that_breaks_an_assumption(oracle, Q, options, cause):
    with pytest.raises(InvalidArgument, match=cause):
        oracle(Setup(Problem(BOWL, Q), **options))


@pytest.mark.parametrize(
    ("build", "cause"),
    [
        (lambda: Bias(-1.0), "level must be at least 0"),
        (lambda: Bias(1.0, 0), "sign must be"),
        (lambda: BlockDerivative(Problem(BOWL)), "setup must be a Setup"),
        (lambda: BlockDerivative(Setup(Problem(BOWL)), 0.1), "error must be an error model"),
        (lambda: BlockDerivative(Setup(Problem(Custom(BOWL.value, size=5, L=36)))), "values only"),
    ],
)
def test_bad_arguments_name_the_cause(build, cause):
    with pytest.raises(InvalidArgument, match=cause):
        build()
