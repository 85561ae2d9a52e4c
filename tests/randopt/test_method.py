from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from randopt import InvalidArgument, run, walk
from randopt.method import branch
from randopt.sampling import Categorical, Gaussian


class Count(NamedTuple):
    heads: np.ndarray
    k: int


@dataclass
class Coin:
    sampler: object

    def start(self, trials):
        return Count(np.zeros(trials), 0)

    def step(self, state, sample):
        return Count(state.heads + sample, state.k + 1)


BIASED = Coin(Categorical(np.array([0.7, 0.3])))


def test_walking_every_path_gives_the_binomial_law():
    for k, (state, weights) in zip((0, 3, 8), walk(BIASED, (0, 3, 8)), strict=True):
        assert state.k == k
        assert np.bincount(state.heads.astype(int), weights) == pytest.approx(
            stats.binom.pmf(range(k + 1), k, 0.3)
        )


def test_a_run_takes_every_step_across_blocks_of_draws():
    first, last = run(BIASED, np.random.default_rng(0), (10, 500), trials=2000)
    assert (first.k, last.k) == (10, 500)
    assert stats.binomtest(int(last.heads.sum()), 500 * 2000, 0.3).pvalue > 1e-6


def test_branching_keeps_each_trials_outcomes_together():
    successors, probabilities = branch(BIASED, Count(np.array([10.0, 20.0]), 0))
    assert successors.heads.reshape(2, 2) @ probabilities == pytest.approx([10.3, 20.3])


@pytest.mark.parametrize(
    ("method", "ks", "cause"),
    [(BIASED, (3, 1), "increase"), (BIASED, (50,), "paths"), (Coin(Gaussian(1)), (1,), "finitely")],
)
def test_a_walk_that_cannot_be_made_is_refused(method, ks, cause):
    with pytest.raises(InvalidArgument, match=cause):
        list(walk(method, ks))


@given(
    st.lists(st.sampled_from([0, 0.05, 1, 3, 40]), min_size=1, max_size=12).filter(any),
    st.sampled_from([200, 50_000]),
)
def test_draws_follow_their_probabilities(weights, size):
    p = np.array(weights) / sum(weights)
    counts = np.bincount(Categorical(p).draw(np.random.default_rng(0), size), minlength=len(p))
    assert all(
        stats.binomtest(count, size, share).pvalue > 1e-8 for count, share in zip(counts, p, strict=True)
    )
