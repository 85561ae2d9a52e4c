import bz2
import gzip
import lzma
import pickle
import tracemalloc
import weakref

import numpy as np
import pytest
from scipy import io, sparse

from randopt import Dataset, InvalidArgument, load
from randopt.arguments import dense
from randopt.data import limits

TEXTS = {
    "table.csv": "u,v,y\n1.5,0,7\n0,2,8\n",
    "train": "7 1:1.5\n8 2:2\n",
    "A.mtx": "%%MatrixMarket matrix coordinate real general\n2 2 2\n1 1 1.5\n2 2 2\n",
}
PACKINGS = {".gz": gzip.compress, ".bz2": bz2.compress, ".xz": lzma.compress}


@pytest.mark.parametrize("suffix", PACKINGS)
@pytest.mark.parametrize("name", [*TEXTS, "A.npy", "A.npz", "A.mat"])
def test_every_format_may_be_packed(tmp_path, write, name, suffix):
    A = np.diag([1.5, 2])
    np.save(tmp_path / "A.npy", A)
    np.savez(tmp_path / "A.npz", A)
    io.savemat(tmp_path / "A.mat", {"A": A})
    plain = write(name, TEXTS[name]) if name in TEXTS else tmp_path / name
    np.testing.assert_array_equal(
        dense(load(write(name + suffix, PACKINGS[suffix](plain.read_bytes()))).A), A
    )


def test_packing_is_known_by_the_contents_not_the_name(write):
    text = TEXTS["table.csv"]
    assert load(write("a.csv.gz", text)).digest == load(write("b.csv", gzip.compress(text.encode()))).digest


@pytest.mark.parametrize("suffix", PACKINGS)
def test_a_packed_file_that_is_cut_short_or_damaged_is_refused(write, refusal, suffix):
    packed = PACKINGS[suffix](TEXTS["table.csv"].encode())
    assert "cut short" in refusal(write("cut" + suffix, packed[:-5]))
    assert "damaged" in refusal(write("bad" + suffix, packed[:-7] + bytes([packed[-7] ^ 255]) + packed[-6:]))


def test_a_file_that_packs_very_well_is_read_whole(write):
    rows = b"1.5,2.5" + b" " * 992 + b"\n"
    assert load(write("table.gz", gzip.compress(3000 * rows + b"3,4\n"))).b.tolist() == [2.5] * 3000 + [4]


def test_a_file_that_unpacks_past_the_limit_is_refused_without_being_kept(monkeypatch, write, refusal):
    monkeypatch.setattr(limits, "MAX_BYTES", 2**26)
    path = write("table.csv.gz", gzip.compress(b"0" * 2**20) * 100)
    tracemalloc.start()
    try:
        assert "too large" in refusal(path)
        assert tracemalloc.get_traced_memory()[1] < 2**24
    finally:
        tracemalloc.stop()


def test_a_file_past_the_limit_is_refused_by_its_size(tmp_path, refusal):
    with (tmp_path / "table.csv").open("wb") as stream:
        stream.truncate(limits.MAX_BYTES + 1)
    assert "the limit is 1 GiB" in refusal(tmp_path / "table.csv")


@pytest.mark.parametrize(
    "content",
    [
        "7.5\n8\n",
        "b\n7.5\n8\n",
        "7.5,8\n",
        ",0\n0,7.5\n1,8\n",
        "%%MatrixMarket matrix array real general\n2 1\n7.5\n8\n",
        "%%MatrixMarket matrix coordinate real general\n2 1 2\n2 1 8\n1 1 7.5\n",
    ],
)
def test_the_right_side_may_have_its_own_file(write, content):
    data = load(write("table.csv", TEXTS["table.csv"]), rhs=write("b.txt", content))
    assert (data.A.shape, data.b.tolist()) == ((2, 3), [7.5, 8])


def test_rows_stay_matched_when_either_file_has_gaps(write):
    data = load(write("A.csv", "u,v\n1,2\nNA,4\n5,6\n7,8\n"), rhs=write("b.csv", "10\n20\nNA\n40\n"))
    assert (data.A.tolist(), data.b.tolist()) == ([[1, 2], [7, 8]], [10, 40])
    assert "2 rows of 4 left out for missing values: lines 3 and 4." in data.notes


def test_a_right_side_with_decimal_commas_needs_a_witness_or_the_option(write, refusal):
    side, matrix = write("b.csv", "7,5\n8,25\n"), write("A.mtx", TEXTS["A.mtx"])
    assert load(write("A.csv", "1,5;0\n0;2\n"), rhs=side).b.tolist() == [7.5, 8.25]
    assert "set the decimal mark to ','" in refusal(matrix, rhs=side)
    assert load(matrix, rhs=side, decimal=",").b.tolist() == [7.5, 8.25]


def test_a_right_side_of_another_length_is_refused(write, refusal):
    message = refusal(write("A.mtx", TEXTS["A.mtx"]), rhs=write("b.txt", "4\n5\n7\n"))
    assert "b.txt: the right side must be one column or row of 2 numbers" in message


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"decimal": ";"}, "decimal must be '.' or ','"),
        ({"encoding": "klingon"}, "encoding must be"),
        ({"target": 1.5}, "target must be"),
        ({"target": 0}, "give a number from 1 to 3"),
        ({"target": "y", "rhs": "b.txt"}, "both give the right side"),
        ({"rhs": [7, 8]}, "rhs must be the path of a file"),
        ({"rhs": "absent.txt"}, "cannot read absent.txt: no such file"),
    ],
)
def test_a_bad_option_is_named(write, refusal, options, cause):
    assert cause in refusal(write("table.csv", TEXTS["table.csv"]), **options)


def test_a_folder_is_refused(tmp_path, refusal):
    assert refusal(tmp_path) == "cannot read FILE: is a directory"


def test_the_digest_depends_on_the_numbers_alone(write):
    assert load(write("table.csv", TEXTS["table.csv"])).digest == load(write("train", TEXTS["train"])).digest
    A = np.array([[1.0, 0], [0, 2]])
    others = [Dataset(A), Dataset(A[::-1]), Dataset(2 * A), Dataset(A.reshape(1, 4)), Dataset(A, np.zeros(2))]
    assert len({data.digest for data in others}) == len(others)


def test_a_dataset_can_key_a_cache_and_travel_to_a_worker():
    data = Dataset(sparse.eye_array(3), np.ones(3), notes=("Made by hand.",))
    assert weakref.WeakKeyDictionary({data: 1})[data] == 1
    copy = pickle.loads(pickle.dumps(data))
    assert (copy.digest, copy.notes) == (data.digest, data.notes)


def test_a_dataset_checks_its_arrays():
    with pytest.raises(InvalidArgument, match="b must be a vector of length 3"):
        Dataset(np.eye(3), np.ones(2))
