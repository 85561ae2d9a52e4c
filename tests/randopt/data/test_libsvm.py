import numpy as np
import pytest

from randopt import load

CLEAN = "+1 1:0.5 3:-2\n-1 2:4e1\n2.5\n"
A, LABELS = [[0.5, 0, -2], [0, 40, 0], [0, 0, 0]], [1, -1, 2.5]

SAME = {
    "clean": CLEAN,
    "zero-based": "+1 0:0.5 2:-2\n-1 1:4e1\n2.5\n",
    "unsorted": CLEAN.replace("1:0.5 3:-2", "3:-2 1:0.5"),
    "comments": "# made by: hand\n" + CLEAN.replace("\n", " # 7:7\n"),
    "query ids": CLEAN.replace("1 ", "1 qid:7 "),
    "spaces and blank lines": CLEAN.replace(" ", "\t ").replace("\n", " \r\n\r\n"),
    "utf-16": CLEAN.encode("utf-16"),
}


@pytest.mark.parametrize("content", SAME.values(), ids=SAME)
def test_a_file_as_people_save_it_gives_the_same_numbers(write, content):
    data = load(write("no_suffix", content))
    assert (data.A.toarray().tolist(), data.b.tolist()) == (A, LABELS)


@pytest.mark.parametrize("zero_based", [False, True])
def test_what_scikit_learn_writes_comes_back(tmp_path, zero_based):
    datasets = pytest.importorskip("sklearn.datasets")
    rng = np.random.default_rng(0)
    X, y = rng.normal(size=(3000, 12)) * (rng.random((3000, 12)) < 0.5), rng.normal(size=3000)
    datasets.dump_svmlight_file(X, y, str(tmp_path / "train.txt"), zero_based=zero_based, comment="seed 0")
    data = load(tmp_path / "train.txt")
    np.testing.assert_allclose(data.A.toarray(), X, rtol=1e-15)
    np.testing.assert_allclose(data.b, y, rtol=1e-15)
    assert any("count from 0" in note for note in data.notes) == zero_based


def test_a_file_without_labels_has_no_right_side(write):
    data = load(write("test", "1:0.5 3:-2\n2:40\n"))
    assert (data.A.toarray().tolist(), data.b) == (A[:2], None)


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("1 2:", "'2:' is cut short"),
        ("1 1:3 2", "'2' is cut short"),
        ("1 2:3 2:4", "index 2 is given twice"),
        ("1 2:1,5", "'1,5' is not a number"),
        ("1 2:3:4", "'3:4' is not a number"),
        ("1 2:nan", "'nan' is not a finite number"),
        ("1 -2:3", "the index in '-2:3'"),
        ("1 2.5:3", "the index in '2.5:3'"),
        ("1,3 2:3", "'1,3' is several labels"),
        ("cat 2:3", "'cat' is not a number"),
        ("2:3", "the label is missing"),
        ("1 99999999999:3", "a 4×99999999999 matrix of 4 entries is too large"),
    ],
)
def test_a_faulty_line_is_refused_with_its_number_and_cause(write, refusal, line, cause):
    assert f"line 4: {cause}" in refusal(write("train", CLEAN + line + "\n"))


def test_the_labels_are_the_only_target(write, refusal):
    assert "the labels of a LIBSVM file are its target" in refusal(write("train", CLEAN), target="2")
    assert load(write("train", CLEAN), target="none").b is None
