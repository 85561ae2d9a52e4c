"""Read a data file."""

import csv
from pathlib import Path

import numpy as np

from randopt.arguments import dense
from randopt.data.dataset import Dataset
from randopt.errors import InvalidArgument


def load(
    path: str | Path,
    *,
    target: str | int | None = None,
    rhs: str | Path | None = None,
    encoding: str | None = None,
    decimal: str | None = None,
) -> Dataset:
    """Read a matrix and its right side from a clean file."""
    from scipy import io, sparse

    path = Path(path)
    try:
        b = None
        if ".mtx" in path.suffixes:
            A = io.mmread(path)
        elif path.suffix == ".mat":
            problem = io.loadmat(path)["Problem"][0, 0]
            A, b = problem["A"], dense(problem["b"]) if "b" in problem.dtype.names else None
        elif path.suffix == ".csv":
            lines = path.read_text(encoding).splitlines()
            names, *rows = csv.reader(lines, delimiter=";" if ";" in lines[0] else ",")
            cells = np.genfromtxt(["\t".join(row) for row in rows], delimiter="\t")
            cells = cells[:, ~np.isnan(cells).all(axis=0)]
            cells = cells[~np.isnan(cells).any(axis=1)]
            A, b = cells[:, :-1], cells[:, -1]
        else:
            rows = [line.split() for line in path.read_text(encoding).splitlines()]
            i, j, v = np.array([(i, *p.split(":")) for i, r in enumerate(rows) for p in r[1:]], float).T
            A, b = sparse.csr_array((v, (i.astype(int), j.astype(int) - 1))), [float(r[0]) for r in rows]
        return Dataset(A, b if rhs is None else dense(load(rhs).A), path.name)
    except (OSError, ValueError) as error:
        raise InvalidArgument(f"cannot read {path}: {error}") from None
