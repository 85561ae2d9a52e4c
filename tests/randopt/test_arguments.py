import numpy as np
import pytest

from randopt import InvalidArgument, solve


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"b": np.ma.array([1.0, -999.0], mask=[False, True])}, "b has masked entries"),
        ({"b": [1, 10**400]}, "b must be an array of numbers"),
        ({"b": [1, 2], "tol": 10**400}, "tol must be a finite number"),
        ({"b": [1, 2], "tol": np.nan}, "tol must be a finite number"),
    ],
)
def test_a_number_that_a_float_cannot_hold_is_refused(arguments, cause):
    with pytest.raises(InvalidArgument, match=cause):
        solve(np.eye(2), **arguments)


def test_a_mask_that_hides_nothing_is_ordinary():
    assert solve(np.eye(2), np.ma.array([1.0, 2.0]), seed=0).x == pytest.approx([1, 2])
