"""A counterexample as text."""

import dataclasses
import pprint
import textwrap
from typing import Any

import numpy as np

_WIDTH = 90
_DEPTH = 6  # Also ends an object that holds itself.


def printed(problem: Any) -> str:
    """Return a problem with every digit. The parts of a large one stand indented under its name."""
    with np.printoptions(floatmode="unique", threshold=400, linewidth=_WIDTH):
        return _text(problem, _DEPTH)


def _text(value: Any, depth: int) -> str:
    parts, whole = _parts(value), pprint.pformat(value, width=_WIDTH)
    if not parts or not depth or (dataclasses.is_dataclass(value) and "\n" not in whole):
        return whole
    lines = []
    for name, part in parts.items():
        text = _text(part, depth - 1)
        below = "\n" in text and not _parts(part)
        lines.append(f"{name} =\n{textwrap.indent(text, '  ')}" if below else f"{name} = {text}")
    return "\n".join([type(value).__name__, textwrap.indent("\n".join(lines), "  ")])


def _parts(value: Any) -> dict[str, Any]:
    """Return the fields of a dataclass, or the attributes of an object that cannot show itself."""
    if dataclasses.is_dataclass(value) and not isinstance(value, type):
        return {field.name: getattr(value, field.name) for field in dataclasses.fields(value) if field.repr}
    return getattr(value, "__dict__", {}) if type(value).__repr__ is object.__repr__ else {}
