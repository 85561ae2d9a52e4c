"""Tell whether an algorithm has written into its problem, as after ``x = problem.x0`` with no copy.

Repeating a seed does not show this once the problem has settled: every later trial then starts at the
solution. Only arrays and floats that were there before are watched, so a cache or a counter is no change.
"""

import sys
import zlib
from collections import deque
from collections.abc import Iterator, Mapping
from itertools import islice
from types import ModuleType
from typing import Any

import numpy as np

from verification.engine.parcels import is_library, is_own

_MOST_PARTS = 20_000


def snapshot(problem: Any) -> dict[str, Any]:
    """Return a checksum of each part of a problem, under the expression that names the part."""
    return dict(islice(_checksums(problem), _MOST_PARTS))


def changed_part(before: dict[str, Any], problem: Any) -> str | None:
    """Return the first part that is not as it was."""
    now = snapshot(problem)
    return next((name for name, checksum in before.items() if now.get(name, checksum) != checksum), None)


def _checksums(problem: Any) -> Iterator[tuple[str, Any]]:
    waiting, seen = deque([("problem", problem)]), {}
    while waiting:
        name, item = waiting.popleft()
        if isinstance(item, float):
            yield name, item.hex()
        elif isinstance(item, np.ndarray) and not item.dtype.hasobject:
            yield name, (item.shape, _checksum(item))
        elif type(item).__module__.startswith("scipy.sparse") and hasattr(item, "tocsr"):
            canonical = item.tocsr(copy=True)  # SciPy sorts a matrix in place when it sees fit.
            canonical.sum_duplicates()
            yield name, (_checksum(canonical.data), _checksum(canonical.indices.astype(np.int64)))
        elif id(item) not in seen:
            seen[id(item)] = item
            waiting.extend((name + step, part) for step, part in islice(_parts(item), _MOST_PARTS))


def _parts(item: Any) -> Iterator[tuple[str, Any]]:
    module = type(item).__module__
    if isinstance(item, Mapping):
        yield from ((f"[{key!r}]", part) for key, part in item.items())
    elif isinstance(item, list | tuple):
        yield from ((f"[{index}]", part) for index, part in enumerate(item))
    elif not isinstance(item, type | ModuleType) and (
        is_own(module) or module in sys.stdlib_module_names or not is_library(module)
    ):
        slots = {name: getattr(item, name, None) for name in getattr(type(item), "__slots__", ())}
        members = slots | getattr(item, "__dict__", {})
        yield from ((f".{name}", part) for name, part in members.items() if not name.startswith("_"))


def _checksum(array: Any) -> int:
    return zlib.crc32(np.ascontiguousarray(array).reshape(-1).view(np.uint8).data)
