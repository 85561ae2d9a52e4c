"""Random coordinate descent on the Lasso: the compiled loop against scikit-learn, one fit per trial."""

import warnings
from collections.abc import Callable

import numpy as np
from sklearn.exceptions import ConvergenceWarning
from sklearn.linear_model import Lasso

from randopt import run
from randopt.arguments import Array
from randopt.composite import L1, LeastSquares, Problem
from randopt.coordinate import RandomBlockDescent

ALPHA = 1e-3


def lasso_data(m: int, n: int) -> tuple[Array, Array]:
    """Return X and y on which every step has work to do.

    scikit-learn stops when its duality gap reaches zero, and drops coordinates that it proves to be zero.
    Correlated columns keep the gap open, and no coefficient of the solution is zero.
    """
    rng = np.random.default_rng(0)
    X = 0.3 * rng.standard_normal((m, n)) + rng.standard_normal((m, 1))
    return X, X @ rng.uniform(1, 2, n)


def contenders(m: int, n: int, trials: int, steps: int) -> dict[str, Callable[[], object]]:
    """Return, by name, a function that runs `trials` times `steps` steps from 0, and gives the end points.

    scikit-learn counts epochs, so `steps` must be a multiple of n.
    """
    epochs, rest = divmod(steps, n)
    if rest or not epochs:
        raise ValueError(f"steps must be a positive multiple of n = {n}, got {steps}")
    X, y = lasso_data(m, n)
    by_columns = np.asfortranarray(X)

    def ours() -> Array:
        method = RandomBlockDescent(Problem(LeastSquares(X, y), L1(ALPHA)))
        (state,) = run(method, np.random.default_rng(0), [steps], trials)
        return state.x

    def fit(seed: int) -> Array:
        options = {"fit_intercept": False, "copy_X": False, "selection": "random", "tol": 0.0}
        model = Lasso(ALPHA, max_iter=epochs, random_state=seed, **options).fit(by_columns, y)
        if model.n_iter_ != epochs:
            raise RuntimeError(f"scikit-learn stopped after {model.n_iter_} of {epochs} epochs")
        return model.coef_

    def theirs() -> Array:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", ConvergenceWarning)
            return np.array([fit(seed) for seed in range(trials)])

    return {"randopt": ours, "scikit-learn": theirs}
