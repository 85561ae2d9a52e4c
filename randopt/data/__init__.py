"""Data files: Matrix Market, MATLAB, NumPy, LIBSVM and delimited tables."""

from randopt.data.dataset import Dataset
from randopt.data.loading import load

__all__ = ["Dataset", "load"]
