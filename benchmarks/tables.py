"""Markdown output for the measurements."""

import os
import platform
from collections.abc import Iterable, Sequence
from pathlib import Path

from verification.engine.fingerprint import versions


def print_table(title: str, headings: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """Print each row as soon as it is measured."""
    print(f"\n{title}\n\n| {' | '.join(headings)} |\n|{'---|' * len(headings)}", flush=True)
    for row in rows:
        print(f"| {' | '.join(map(str, row))} |", flush=True)


def machine() -> str:
    """Return the hardware and the versions."""
    info = Path("/proc/cpuinfo")
    lines = info.read_text().splitlines() if info.exists() else []
    names = [line.partition(": ")[2] for line in lines if line.startswith("model name")]
    software = ", ".join(f"{name} {versions()[name]}" for name in ("python", "numpy", "numba"))
    return f"{names[0] if names else platform.processor()}, {os.cpu_count()} cores; {software}"
