"""Block coordinate methods for a smooth loss and a regulariser that separates over the blocks."""

from collections.abc import Callable, Mapping
from functools import partial

from randopt.coordinate.accelerated import AcceleratedBlockDescent
from randopt.coordinate.descent import GramDescent, RandomBlockDescent
from randopt.coordinate.exact import ExactBlockDescent
from randopt.coordinate.greedy import GreedyBlockDescent
from randopt.method import Method

__all__ = [
    "METHODS",
    "AcceleratedBlockDescent",
    "ExactBlockDescent",
    "GramDescent",
    "GreedyBlockDescent",
    "RandomBlockDescent",
]

#: The methods by the names that `randopt.minimize` knows them by.
METHODS: Mapping[str, Callable[..., Method]] = {
    "coordinate": RandomBlockDescent,
    "gram": GramDescent,
    "greedy": GreedyBlockDescent,
    "exact-block": ExactBlockDescent,
    "a-rbc": partial(AcceleratedBlockDescent, restart=True),
}
