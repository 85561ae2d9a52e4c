import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from randopt import InvalidArgument
from randopt import composite as c
from verification.reference import optimum

SEEDS = st.integers(0, 2**32 - 1)


@pytest.mark.parametrize("size", [0.1, 3.0])
def test_the_proximal_map_agrees_with_cvxpy(regularizer, size):
    rng, groups = np.random.default_rng(0), regularizer.groups(5)
    x, steps = size * rng.standard_normal(5), groups.spread(rng.uniform(0.2, 3, len(groups)))
    problem = c.Problem(c.Quadratic(np.diag(1 / steps), -x / steps), regularizer)
    reference, ours = optimum(problem), regularizer.prox(x, steps)
    np.testing.assert_allclose(ours, reference.x, atol=1e-5)
    assert problem.value(ours) == pytest.approx(reference.value, abs=1e-9)


@given(SEEDS)
def test_each_constant_bounds_what_it_names(regularizer, seed):
    h, rng = regularizer, np.random.default_rng(seed)
    x, y = h.project(rng.standard_normal((2, 30, 5)) * 10 ** rng.uniform(-2, 2, (2, 30, 1)))
    distance = np.linalg.norm(x - y, axis=1)
    assert h.contains(x).all()
    assert np.linalg.norm(x, axis=1).max() <= h.radius(5) + 1e-12
    assert ((h.value(x) + h.value(y)) / 2 - h.value((x + y) / 2) >= h.mu / 8 * distance**2 - 1e-9).all()
    assert (np.abs(h.value(x) - h.value(y)) <= h.lipschitz(5) * (distance + 1e-12)).all()
    assert h.indicator == (not h.value(x).any())


def test_the_value_is_infinite_outside_the_domain_alone(regularizer):
    assert np.isinf(regularizer.value(np.full(5, -7.0))) == regularizer.constrains


def test_a_regularizer_is_the_sum_of_its_restrictions(regularizer):
    h, x = regularizer, np.random.default_rng(0).standard_normal((4, 5))
    moved, groups = h.prox(x, 0.5), h.groups(5)
    assert h.separates(groups)
    for block in groups:
        np.testing.assert_allclose(h.restrict(block).prox(x[:, block], 0.5), moved[:, block])
    np.testing.assert_allclose(
        sum(h.restrict(block).value(moved[:, block]) for block in groups), h.value(moved)
    )


def test_a_simplex_separates_only_over_unions_of_its_blocks():
    h = c.Simplex([[0, 2], [1], [3]])
    assert h.separates(c.Blocks.of([[0, 1, 2], [3]]))
    assert not h.separates(c.Blocks.of(2, 4))


def test_a_far_point_projects_onto_the_simplex():
    np.testing.assert_array_equal(c.Simplex().project(np.array([1e30, 1e30, -1e30])), [0.5, 0.5, 0])


def test_blocks_read_each_form_of_the_argument():
    assert [list(block) for block in c.Blocks.of(2, 5)] == [[0, 1], [2, 3], [4]]
    assert [list(block) for block in c.Blocks.from_sizes([1, 2])] == [[0], [1, 2]]
    scattered = c.Blocks.of([[3, 0], [1, 2]])
    np.testing.assert_array_equal(scattered.spread(scattered.sum(np.array([1, 2, 4, 8]))), [9, 6, 6, 9])


SQUARE = c.Quadratic(np.eye(2))


@pytest.mark.parametrize(
    ("build", "message"),
    [
        (lambda: c.L1(-1), "weight must be .* not negative, got -1"),
        (lambda: c.ElasticNet([1, 2], [1, 2, 3]), "l1 and l2 must have one length"),
        (lambda: c.Box(1, 0), "no point lies between lower = 1.0 and upper = 0.0"),
        (lambda: c.Box("a"), "lower must be a number"),
        (lambda: c.Ball(0), "radius must be greater than 0"),
        (lambda: c.Simplex([[0, 1], [1]]), "blocks must hold each of 0 … 2 exactly once"),
        (lambda: c.Simplex([[0], []]), "non-empty index lists"),
        (lambda: c.Blockwise([[0], [1]], [c.Zero()]), "parts must be 2 regularisers"),
        (lambda: c.Problem(SQUARE, c.L1([1, 2, 3])), "L1 has 3 variables, but the loss Quadratic has 2"),
        (lambda: c.Problem(c.L1(1)), "loss must be a Loss"),
        (lambda: c.Problem(SQUARE, c.Box(0, 1), x0=[0, 3]), "x0 must lie in the Box, but is 2 away"),
        (lambda: c.Problem(SQUARE, c.Box(0, 1e12), x0=[0, -1]), "x0 must lie in the Box"),
        (lambda: c.Problem(SQUARE, c.Simplex(), x0=[1, 1]), "x0 must lie in the Simplex"),
    ],
)
def test_a_bad_argument_is_named(build, message):
    with pytest.raises(InvalidArgument, match=message):
        build()
