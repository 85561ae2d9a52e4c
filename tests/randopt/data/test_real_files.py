"""Public matrices and tables, against their known shapes, spectra and Lasso optima."""

import numpy as np
import pytest

from randopt import load
from randopt.arguments import dense

#: Shape, rank, and the extreme non-zero squared singular values over the squared Frobenius norm.
KNOWN = {
    "matrices/ash219.mtx": ((219, 85), 85, 3.029805571e-3, 2.772200962e-2),
    "matrices/lp_afiro.mtx": ((27, 51), 27, 2.927172124e-3, 3.670064720e-1),
    "matrices/karate.mtx": ((34, 34), 24, 5.746587079e-4, 2.899680123e-1),
    "matrices/can___24.mtx": ((24, 24), 24, 5.562264480e-5, 3.363160076e-1),
    "matrices/Ragusa16.mtx": ((24, 24), 18, 9.072297601e-5, 4.848438312e-1),
    "matrices/west0067.mtx": ((67, 67), 67, 5.647916375e-6, 9.576924758e-2),
    "matrices/LFAT5.mtx": ((14, 14), 14, 3.558e-17, 7.285523412e-1),
    "matrices/well1033.mtx.gz": ((1033, 320), 320, 3.695027378e-7, 1.019838145e-2),
    "matrices/WorldCities.mat": ((315, 100), 100, 1.244514060e-4, 5.421087550e-1),
    "matrices/Maragal_1.mat": ((32, 14), 10, 5.958096630e-3, 3.321688637e-1),
    "tables/heart_scale": ((270, 13), 13, 6.766452052e-3, 3.410605283e-1),
    "tables/winequality-red.csv": ((1599, 11), 11, 1.583832581e-7, 9.642182387e-1),
}


@pytest.mark.parametrize("name", KNOWN)
def test_the_matrix_has_its_known_spectrum(real_data, name):
    shape, rank, smallest, largest = KNOWN[name]
    A = dense(load(real_data / name).A)
    spectrum = np.linalg.svd(A, compute_uv=False) ** 2 / (A**2).sum()
    assert (A.shape, np.linalg.matrix_rank(A)) == (shape, rank)
    assert spectrum[0] == pytest.approx(largest, rel=1e-9)
    assert spectrum[rank - 1] == pytest.approx(smallest, rel=1e-3 if "LFAT5" in name else 1e-9, abs=0)


@pytest.mark.parametrize(
    ("name", "optimum"), [("heart_scale", 0.314328788374), ("winequality-red.csv", 0.276441158890)]
)
def test_the_table_has_its_known_lasso_optimum(real_data, name, optimum):
    models = pytest.importorskip("sklearn.linear_model")
    data = load(real_data / "tables" / name)
    X = dense(data.A)
    theta = models.Lasso(0.05, fit_intercept=False, tol=1e-13, max_iter=10**5).fit(X, data.b).coef_
    value = np.mean((X @ theta - data.b) ** 2) / 2 + 0.05 * np.abs(theta).sum()
    assert value == pytest.approx(optimum, abs=1e-11)


def test_a_right_side_from_its_own_file_has_its_known_residual(real_data):
    data = load(real_data / "matrices/well1033.mtx.gz", rhs=real_data / "matrices/well1033_rhs1.mtx.gz")
    assert np.linalg.lstsq(dense(data.A), data.b)[1][0] ** 0.5 == pytest.approx(0.7522, abs=5e-5)


def test_a_problem_struct_gives_its_right_side(real_data):
    assert load(real_data / "matrices/Maragal_1.mat").b.shape == (32,)
    assert load(real_data / "matrices/WorldCities.mat").b is None


def test_a_complex_matrix_is_refused(real_data, refusal):
    assert "the matrix is complex" in refusal(real_data / "matrices/young1c.mtx")


def test_text_columns_and_incomplete_rows_are_left_out(real_data):
    data = load(real_data / "tables/penguins.csv", target="body_mass_g")
    assert data.A.shape == (342, 4)
    assert data.notes == (
        "Text columns left out: 'species', 'island' and 'sex'.",
        "2 rows of 344 left out for missing values: lines 5 and 273.",
    )
