"""LIBSVM (SVMlight) files: a label, then ``index:value`` pairs, on each line."""

import re
from itertools import islice

import numpy as np

from randopt.arguments import Array
from randopt.data.content import Content, fault, quoted
from randopt.data.coordinates import assemble, first_repeat
from randopt.data.limits import check_shape
from randopt.data.numerals import clean_block, strict_value
from randopt.data.text import blocks, numbered_lines
from randopt.errors import InvalidArgument

_START = re.compile(r"\s*([^\s:]+\s+)?(qid:\d+\s+)?\d+:[^\s:;,]*(,\d+)?(\s|$)")
_PAIR = np.dtype([("index", np.int64), ("value", float)])


def looks_like_libsvm(text: str) -> bool:
    """Whether most of the first lines that hold more than a label go on with a pair."""
    lines = (line.partition("#")[0][:200] for _, line in islice(numbered_lines(text), 1000))
    votes = [bool(_START.match(line)) for line in lines if ":" in line or len(line.split()) > 1]
    return any(votes) and 2 * sum(votes) >= len(votes)


def read_libsvm(text: str) -> Content:
    """Read the features and the labels. Indices count from 1, unless one of them is 0."""
    lots = [_lot(first, lot) for first, lot in blocks(text)]
    lines, labels, counts, pairs = (np.concatenate(part) for part in zip(*lots, strict=True))
    del lots
    if not len(pairs):
        raise InvalidArgument("no line holds an index:value pair")
    unlabelled = np.isnan(labels)
    if unlabelled.any() and not unlabelled.all():
        raise fault(lines[unlabelled.argmax()], "the label is missing, though other lines have one")
    rows, indices = np.repeat(np.arange(len(lines), dtype=np.int32), counts), pairs["index"]
    base = min(int(indices.min()), 1)
    shape = len(lines), int(indices.max()) + 1 - base
    try:
        check_shape(*shape, len(pairs))
    except InvalidArgument as error:
        raise fault(lines[rows[indices.argmax()]], str(error)) from None
    A = assemble(rows, indices - base, pairs["value"], shape)
    if A.nnz < len(pairs):
        later = first_repeat(rows, indices)[1]
        raise fault(lines[rows[later]], f"index {indices[later]} is given twice")
    notes = () if base else ("The indices count from 0, since one of them is 0.",)
    return Content(A, None if unlabelled.all() else labels, notes)


def _lot(first: int, lot: list[str]) -> tuple[Array, Array, Array, Array]:
    """Return the line, the label (NaN if none) and the number of pairs of each row, and all the pairs."""
    lines, labels, counts, tokens = [], [], [], []
    for number, line in enumerate(lot, first):
        if words := line.partition("#")[0].split():
            lines.append(number)
            labels.append("" if ":" in words[0] else words.pop(0))
            if words and words[0].startswith("qid:"):
                del words[0]
            counts.append(len(words))
            tokens += words
    values = clean_block(labels, 1) if all(labels) else None
    if values is None:
        values = np.array([_label(*pair) for pair in zip(labels, lines, strict=True)])
    pairs = _clean_pairs(tokens)
    if pairs is None:
        pairs = np.array([_pair(*pair) for pair in zip(tokens, np.repeat(lines, counts), strict=True)], _PAIR)
    return np.array(lines, int), values.ravel(), np.array(counts, int), pairs


def _clean_pairs(tokens: list[str]) -> Array | None:
    try:
        pairs = np.loadtxt(tokens, _PAIR, comments=None, delimiter=":", ndmin=1) if tokens else None
    except ValueError:
        return None
    return (
        pairs
        if pairs is not None and np.isfinite(pairs["value"]).all() and pairs["index"].min() >= 0
        else None
    )


def _label(token: str, line: int) -> float:
    if "," in token:
        raise fault(line, f"{quoted(token)} is several labels, or has a decimal comma; one number is needed")
    return strict_value(token, line) if token else np.nan


def _pair(token: str, line: int) -> tuple[int, float]:
    index, _, number = token.partition(":")
    if not number:
        raise fault(line, f"{quoted(token)} is cut short, or is no index:value pair")
    if not re.fullmatch(r"\+?[0-9]{1,18}", index):
        raise fault(line, f"the index in {quoted(token)} is not a whole number from 0 up to 18 digits")
    return int(index), strict_value(number, line)
