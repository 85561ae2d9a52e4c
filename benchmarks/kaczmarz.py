"""Randomized Kaczmarz on a Gaussian system: our kernel, a plain C loop, and kaczmarz-algorithms."""

import ctypes
import os
import subprocess
import tempfile
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np

import randopt
from randopt.linear import BasicMethod, LinearSystem, Reformulation
from randopt.sampling import Categorical


def contenders(m: int, n: int, trials: int, steps: int) -> dict[str, Callable[[], object]]:
    """Return functions that each run `trials` trials of `steps` steps from 0, and return the last iterates.

    Each draws its own row indices. Ours and the C loop get their scaled rows and alias table beforehand.
    """
    rng = np.random.default_rng(0)
    A = rng.standard_normal((m, n))
    b = A @ rng.standard_normal(n)
    method = BasicMethod(Reformulation(LinearSystem(A, b)))
    norms = np.linalg.norm(A, axis=1)
    edges, choices = Categorical(norms**2 / np.sum(norms**2))._alias_table
    tables = A / norms[:, None], b / norms, edges, np.ascontiguousarray(choices[:, 1])

    def ours() -> object:
        return next(randopt.run(method, rng, [steps], trials)).x

    def c_loop() -> object:
        x = np.zeros((trials, n))
        _compiled_loop()(m, n, trials, steps, *tables, int(rng.integers(1, 2**63)), x)
        return x

    def peer() -> object:
        from kaczmarz import SVRandom

        return np.array([SVRandom.solve(A, b, tol=None, maxiter=steps) for _ in range(trials)])

    return {"randopt": ours, "C loop": c_loop, "kaczmarz-algorithms": peer}


@cache
def _compiled_loop() -> Any:
    with tempfile.TemporaryDirectory() as folder:
        source, library = Path(__file__).with_suffix(".c"), Path(folder, "kaczmarz.so")
        # Linked with -ffast-math, the library would switch off subnormal numbers in the whole process.
        compiler, flags = os.environ.get("CC", "cc"), ["-O3", "-march=native", "-ffast-math", "-fPIC"]
        subprocess.run([compiler, *flags, "-c", source, "-o", library.with_suffix(".o")], check=True)
        subprocess.run([compiler, "-shared", library.with_suffix(".o"), "-o", library], check=True)
        loop = ctypes.CDLL(str(library)).kaczmarz
    floats, integers = (np.ctypeslib.ndpointer(kind, flags="C") for kind in (np.float64, np.int64))
    loop.argtypes = [*[ctypes.c_long] * 4, floats, floats, floats, integers, ctypes.c_uint64, floats]
    loop.restype = None
    return loop
