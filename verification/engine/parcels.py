"""Claims and data as bytes, for a process that may share no files with this one."""

import functools
import hashlib
import io
import marshal
import os
import pickle
import sys
import sysconfig
from dataclasses import dataclass, field
from importlib.machinery import PathFinder
from types import BuiltinFunctionType, CodeType, FunctionType, ModuleType
from typing import Any

import cloudpickle

#: Every worker has these packages.
OWN_PACKAGES = ("randopt", "verification", "claims")
_INSTALLED = tuple(sysconfig.get_path(name) for name in ("stdlib", "platstdlib", "purelib", "platlib"))


def is_installed(file: str) -> bool:
    """Return whether a file belongs to Python itself or to an installed package."""
    return file.startswith(_INSTALLED) or "site-packages" in file or "dist-packages" in file


def is_own(name: str) -> bool:
    """Return whether a module is this project's, and not a user's file of the same name."""
    top = sys.modules.get(name.partition(".")[0])
    return top is not None and top.__name__ in OWN_PACKAGES and hasattr(top, "__path__")


def is_library(module: str) -> bool:
    """Return whether a module is Python's, this project's or an installed package's, and so not a user's."""
    return (
        is_own(module) or is_installed(_file(module)) or module.partition(".")[0] in sys.stdlib_module_names
    )


def _file(name: str) -> str:
    """Return a loaded module's file. For a folder without an ``__init__.py``, where that would be."""
    module = sys.modules.get(name)
    folders = (os.path.join(folder, "__init__.py") for folder in getattr(module, "__path__", None) or ())
    return getattr(module, "__file__", None) or next(folders, "")


@dataclass(frozen=True, eq=False)
class Parcel:
    """A pickled object."""

    key: str
    payload: bytes = field(repr=False)

    @classmethod
    def pack(cls, content: Any, *, remote: bool = False) -> "Parcel":
        """Pickle `content`. Code goes by value if a worker could not import it.

        What cannot be pickled gives a parcel that raises when it is opened, so it stops no other work.
        """
        buffer = io.BytesIO()
        pickler = _Pickler(buffer, remote)
        try:
            pickler.dump(content)
        except Exception as error:
            return cls.pack(_Refusal(f"{type(error).__name__}: {error}"))
        finally:
            for module in pickler.registered:
                cloudpickle.unregister_pickle_by_value(module)
        payload = buffer.getvalue()
        return cls(hashlib.sha256(payload).hexdigest(), payload)

    def open(self) -> Any:
        return pickle.loads(self.payload)


@dataclass(frozen=True, eq=False)
class AtHand:
    """Stands in for a parcel when the work is done in this process."""

    key: str
    content: Any

    def open(self) -> Any:
        return self.content


@dataclass(frozen=True)
class _Refusal:
    cause: str

    def __reduce__(self) -> tuple[Any, ...]:
        return _refuse, (self.cause,)


def _refuse(cause: str) -> None:
    raise pickle.PicklingError(f"it holds an object that cannot be sent to another process ({cause})")


class _Pickler(cloudpickle.Pickler):
    def __init__(self, buffer: io.BytesIO, remote: bool) -> None:
        super().__init__(buffer)
        self.remote = remote
        self.registered: list[ModuleType] = []

    def reducer_override(self, obj: Any) -> Any:
        if isinstance(obj, CodeType):  # cloudpickle drops the file's name, which an error should give.
            return marshal.loads, (marshal.dumps(obj),)
        if isinstance(obj, BuiltinFunctionType) and obj.__module__ and obj.__module__ not in sys.modules:
            # Hypothesis's compiled functions name a module that cannot be imported.
            name = obj.__name__
            for module_name, home in list(sys.modules.items()):
                if getattr(home, "__dict__", {}).get(name) is obj and is_library(module_name):
                    return getattr, (home, name)
        cached = isinstance(obj, functools._lru_cache_wrapper)
        if cached or isinstance(obj, FunctionType | type | ModuleType):
            module = obj if isinstance(obj, ModuleType) else sys.modules.get(obj.__module__)
            if module is not None and _goes_by_value(module.__name__, self.remote):
                if module.__name__ not in cloudpickle.list_registry_pickle_by_value():
                    cloudpickle.register_pickle_by_value(module)
                    self.registered.append(module)
                if cached:  # It would be pickled by name, which the worker cannot look up.
                    return functools.cache, (obj.__wrapped__,)
        return super().reducer_override(obj)


@functools.cache
def _goes_by_value(name: str, remote: bool) -> bool:
    if name == "__main__":
        return True
    file = _file(name)
    if not file.endswith(".py") or is_installed(file) or is_own(name):
        return False
    spec = PathFinder.find_spec(name.partition(".")[0])
    return remote or spec is None or spec.origin is None
