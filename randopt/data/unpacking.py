"""The bytes of a file, unpacked and within the limit on size."""

import bz2
import gzip
import io
import lzma
import re
import zlib
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

from randopt.data.limits import check_bytes
from randopt.errors import InvalidArgument

PACKED_SUFFIXES = (".gz", ".bz2", ".xz")
_PACKINGS: dict[str, tuple[bytes, Callable[..., Any]]] = {
    "gzip": (rb"\x1f\x8b", gzip.open),
    "bzip2": (rb"BZh[1-9](1AY&SY|\x17rE8P)", bz2.open),
    "xz": (rb"\xfd7zXZ\x00", lzma.open),
}
#: Real data packs to a tenth or so. What swells more than this is measured before it is kept.
_PLAUSIBLE_RATIO = 50


def read_bytes(path: Path) -> bytes:
    """Return the contents of `path`. Packing is recognised by its first bytes, not by the name."""
    try:
        check_bytes(path.stat().st_size)
        with path.open("rb") as stream:
            raw = stream.read() if path.is_file() else b"".join(_chunks(stream))
    except OSError as error:
        raise InvalidArgument((error.strerror or str(error)).lower()) from None
    for name, (magic, opener) in _PACKINGS.items():
        if re.match(magic, raw):
            try:
                return _unpack(raw, opener)
            except EOFError:
                raise InvalidArgument(f"it is cut short: the {name} stream has no end") from None
            except (OSError, zlib.error, lzma.LZMAError) as error:
                raise InvalidArgument(f"the {name} stream is damaged: {error}") from None
    return raw


def _unpack(raw: bytes, opener: Callable[..., Any]) -> bytes:
    with opener(io.BytesIO(raw)) as stream:
        kept = io.BytesIO()
        for chunk in _chunks(stream):
            if kept.tell() <= _PLAUSIBLE_RATIO * len(raw):
                kept.write(chunk)
        if kept.tell() < stream.tell():
            stream.seek(kept.tell())
            kept.writelines(_chunks(stream))
        return kept.getvalue()


def _chunks(stream: Any) -> Iterator[bytes]:
    size = 0
    while chunk := stream.read(2**20):
        size += len(chunk)
        check_bytes(size)
        yield chunk
