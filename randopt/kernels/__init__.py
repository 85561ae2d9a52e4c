"""Compiled loops. Import a kernel module inside the function that calls it: numba is slow to load."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

_enabled = ContextVar("kernels_enabled", default=True)


def enabled() -> bool:
    """Return whether methods may use their compiled loops."""
    return _enabled.get()


@contextmanager
def numpy_only() -> Iterator[None]:
    """Make every method take its NumPy step."""
    token = _enabled.set(False)
    try:
        yield
    finally:
        _enabled.reset(token)
