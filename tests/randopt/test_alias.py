import numpy as np
import pytest

from randopt import kernels
from randopt.kernels import alias
from randopt.sampling import Categorical


@pytest.mark.parametrize("size", [2, 7, 200, 5000])
def test_compiled_and_numpy_draws_are_the_same_indices(size, monkeypatch):
    weights = np.random.default_rng(size).random(size) ** 8
    sampler = Categorical(weights / weights.sum())
    calls, look_up = [], alias.look_up
    monkeypatch.setattr(alias, "look_up", lambda *arguments: calls.append(1) or look_up(*arguments))
    compiled = sampler.draw(np.random.default_rng(0), 100_000)
    with kernels.numpy_only():
        plain = sampler.draw(np.random.default_rng(0), 100_000)
    assert calls == [1]
    np.testing.assert_array_equal(compiled, plain)


def test_frequencies_follow_the_probabilities_and_skip_the_impossible():
    p = np.array([0.5, 0.0, 0.01, 0.29, 0.0, 0.2])
    counts = np.bincount(Categorical(p).draw(np.random.default_rng(0), 10**6), minlength=6)
    assert (np.abs(counts - 10**6 * p) <= 5 * np.sqrt(10**6 * p * (1 - p))).all()
