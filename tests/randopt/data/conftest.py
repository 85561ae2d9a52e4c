import pytest

from randopt import InvalidArgument, load


@pytest.fixture
def write(tmp_path):
    """Write text as UTF-8, or bytes as they are, and return the path."""

    def write(name, content):
        path = tmp_path / name
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return write


@pytest.fixture
def refusal():
    """Return the message with which a file is refused, without the file's path."""

    def refusal(path, **options):
        with pytest.raises(InvalidArgument) as caught:
            load(path, **options)
        return str(caught.value).replace(str(path), "FILE")

    return refusal
