"""Averaged stochastic gradient descent on least squares, against scikit-learn's `SGDRegressor`."""

from collections.abc import Callable

import numpy as np
from sklearn.linear_model import SGDRegressor

from randopt import run
from randopt.composite import LeastSquares, Problem, StochasticGradient


def contenders(m: int, n: int, trials: int, steps: int) -> dict[str, Callable[[], object]]:
    """Return one job for each library: `trials` runs of `steps` constant steps, giving the average iterates.

    scikit-learn counts passes over the rows, so it is given the most rows that divide `steps`.
    """
    rng = np.random.default_rng(0)
    A, b = rng.standard_normal((m, n)), rng.standard_normal(m)
    step = 0.1 / n
    rows = max(count for count in range(1, m + 1) if steps % count == 0)

    def ours() -> object:
        method = StochasticGradient(Problem(LeastSquares(A, b)), step=step, average="plain")
        return next(run(method, np.random.default_rng(1), [steps], trials)).average

    def fit(seed: int) -> object:
        model = SGDRegressor(
            penalty=None,
            fit_intercept=False,
            learning_rate="constant",
            eta0=step,
            average=True,
            max_iter=steps // rows,
            tol=None,
            random_state=seed,
        )
        return model.fit(A[:rows], b[:rows]).coef_

    return {"randopt": ours, "scikit-learn": lambda: np.array([fit(seed) for seed in range(trials)])}
