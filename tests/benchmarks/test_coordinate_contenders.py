import runpy
from pathlib import Path

import pytest

from randopt.composite import L1, LeastSquares, Problem

BENCHMARK = runpy.run_path(str(Path(__file__).parents[2] / "benchmarks" / "coordinate.py"))


def test_both_contenders_make_the_same_progress():
    problem = Problem(LeastSquares(*BENCHMARK["lasso_data"](40, 10)), L1(BENCHMARK["ALPHA"]))
    values = {
        name: problem.value(job()).mean() for name, job in BENCHMARK["contenders"](40, 10, 200, 100).items()
    }
    assert values["randopt"] == pytest.approx(values["scikit-learn"], rel=0.25)
    assert values["randopt"] < problem.value(problem.x0) / 20


def test_steps_must_be_whole_epochs():
    with pytest.raises(ValueError, match="multiple of n"):
        BENCHMARK["contenders"](40, 10, 1, 25)
