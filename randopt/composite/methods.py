"""The stochastic gradient methods, by the names that `minimize` knows them by."""

from collections.abc import Callable

from randopt.method import Method

METHODS: dict[str, Callable[..., Method]] = {}
