"""Randomized optimization: problems, methods and data files."""

from typing import TYPE_CHECKING

from randopt._lazy import exports

if TYPE_CHECKING:
    from randopt.composite.minimize import minimize
    from randopt.data import Dataset, load
    from randopt.errors import InvalidArgument
    from randopt.linear.solve import solve
    from randopt.method import run, walk
    from randopt.sampling import Categorical

__all__ = ["Categorical", "Dataset", "InvalidArgument", "load", "minimize", "run", "solve", "walk"]

__getattr__ = exports(
    __name__,
    {
        "Categorical": "randopt.sampling",
        "Dataset": "randopt.data",
        "InvalidArgument": "randopt.errors",
        "load": "randopt.data",
        "minimize": "randopt.composite.minimize",
        "run": "randopt.method",
        "solve": "randopt.linear.solve",
        "walk": "randopt.method",
    },
)
