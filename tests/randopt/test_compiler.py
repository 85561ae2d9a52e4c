import numba
import pytest

from randopt.kernels.compiler import kernel


def test_a_kernel_compiles_where_no_cache_can_be_written():
    # numba finds no cache folder for code without a file, just as for a read-only install.
    double = eval("lambda x: 2 * x")
    with pytest.raises(RuntimeError, match="no locator"):
        numba.njit(cache=True)(double)
    assert kernel(double)(21) == 42
