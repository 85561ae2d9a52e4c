import tracemalloc

import numpy as np
import pytest
from hypothesis import given
from scipy import sparse

from randopt import InvalidArgument, strategies
from randopt.arguments import dense
from randopt.linear import LinearSystem, Reformulation, Rows, decomposition
from randopt.linear.generators import random_matrix

EYE, ONES = np.eye(2), np.ones(2)


@pytest.mark.parametrize(
    ("A", "b", "B", "message"),
    [
        (EYE, np.ones(3), "I", r"b must be a vector of length 2, but has shape \(3,\)"),
        ([[1, np.nan], [0, 1]], ONES, "I", r"A\[0, 1\] is nan"),
        (EYE, [1, np.inf], "I", r"b\[1\] is inf"),
        (0 * EYE, ONES, "I", "A must not be zero"),
        (sparse.csr_array((2, 2)), ONES, "I", "A must not be zero"),
        (EYE, ONES, [[1, 2], [2, 1]], "B must be positive definite, but its eigenvalues run from -1 to 3"),
        (EYE, ONES, [[1, 1], [1, 1]], "B must be positive definite"),
        (EYE, ONES, [[1, 0], [0, -2]], r"B must be positive definite, but its entry \[1, 1\] is -2"),
        (EYE, ONES, [[1, 0.5], [0, 1]], "B must be symmetric"),
        (EYE, ONES, np.eye(3), r"B must have shape \(2, 2\)"),
        (EYE, ONES, "Q", "B must be 'I', 'A', 'AtA' or a matrix, got 'Q'"),
        ([[1, 2], [2, 1]], ONES, "A", "with B='A', A must be positive definite"),
        ([[1, 2], [2, 4]], ONES, "AtA", "full column rank 2, but has rank 1"),
    ],
)
def test_bad_input_is_named(A, b, B, message):
    with pytest.raises(InvalidArgument, match=message):
        LinearSystem(A, b, B)


@given(strategies.linear_systems())
def test_projection_solves_the_system_and_is_b_orthogonal_to_its_null_space(system):
    A, x = dense(system.A), np.arange(system.shape[1], dtype=float)
    B = {"I": np.eye(len(x)), "A": A, "AtA": A.T @ A}.get(system.metric_name, system.B)
    nearest, null = system.project(x), np.linalg.svd(A)[2][system.rank :]
    assert system.consistent
    np.testing.assert_allclose(A @ nearest, system.b, atol=1e-12 * np.abs(A).max())
    np.testing.assert_allclose(null @ B @ (x - nearest), 0, atol=1e-11 * np.abs(B).max())


def test_another_right_side_shares_the_decomposition_and_not_the_verdict(tall, rng):
    assert tall.consistent
    other = tall.with_right_side(rng.standard_normal(12))
    assert not other.consistent
    assert other.decomposition is tall.decomposition


@pytest.mark.parametrize("store", [np.asarray, sparse.csr_array])
@pytest.mark.parametrize("shape", [(300, 10), (10, 300)])
@pytest.mark.parametrize(("rank", "condition"), [(10, 10), (10, 1e7), (6, 100)])
def test_the_route_for_large_matrices_finds_the_same_spectrum(
    monkeypatch, rng, store, shape, rank, condition
):
    monkeypatch.setattr(decomposition, "DENSE_ENTRIES", 500)
    A = random_matrix(rng, *shape, rank, condition)
    x = np.linalg.pinv(A, rtol=1e-10) @ A @ rng.standard_normal(shape[1])
    found = decomposition.decompose(store(A))
    assert found.U is None or found.V is None
    np.testing.assert_allclose(found.values, np.geomspace(1, 1 / condition, rank), rtol=1e-8)
    np.testing.assert_allclose(found.solve(A @ x), x, atol=1e-13 * condition)
    assert np.linalg.norm(found.coordinates(x)) == pytest.approx(np.linalg.norm(x))


@pytest.mark.parametrize("shape", [(100_000, 300), (300, 100_000)])
def test_a_long_sparse_matrix_is_never_made_dense(rng, shape):
    A = sparse.random_array(shape, density=0.003, rng=rng, format="csr")
    tracemalloc.start()
    system = LinearSystem(A, A @ np.ones(shape[1]))
    reformulation = Reformulation(system, Rows("uniform"))
    assert reformulation.exact
    assert reformulation.value(system.project(np.zeros(shape[1]))) < 1e-20
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 0.2 * 8 * shape[0] * shape[1]


def test_a_spectrum_past_the_limit_is_refused():
    system = LinearSystem(sparse.eye_array(5001), np.ones(5001))
    with pytest.raises(InvalidArgument, match="the limit is 5,000 for the smaller side"):
        _ = Reformulation(system).lambda_max
