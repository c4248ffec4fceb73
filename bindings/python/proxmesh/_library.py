"""Finds and loads the shared libraries, each when it is first needed."""

import ctypes
import functools
import os
import sys
import sysconfig
from typing import Any

from . import _abi
from ._errors import ERROR_TYPES, Error, LibraryError

_VARIABLE = "PROXMESH_LIBRARY_DIR"
_PLUGINS = ("linear", "mpi", "zmq")
# What setup.py built, and copies of the libraries that those need.
_BUNDLE = os.path.join(os.path.dirname(os.path.abspath(__file__)), "_lib")
_SPARES = os.path.join(_BUNDLE, "spare")
_NOT_BUNDLED = (
    "pip built this package without that part, for want of what it needs:\n"
    'see "Parts" in docs/install.md. Install that, and reinstall the package\n'
    f"with --force-reinstall --no-cache-dir, or set {_VARIABLE}\n"
    "to the folder of a build that has the part.")
_ADVICE = (
    "Install the proxmesh .deb, or in a checkout of proxmesh run\n"
    "  cmake -S . -B build && cmake --build build && cmake --install build\n"
    f"If the library is in an unusual folder, set {_VARIABLE} to that folder.")


def _file_name(stem: str) -> str:
    return f"lib{stem}.so.{_abi.VERSION_MAJOR}"


def _directories() -> list[str]:
    """Where to look, in order; "" stands for the loader's own path."""
    if os.environ.get(_VARIABLE):
        return [os.path.abspath(os.environ[_VARIABLE])]
    if any(os.path.exists(os.path.join(folder, _file_name("proxmesh")))
           for folder in os.environ.get("LD_LIBRARY_PATH", "").split(":")
           if folder):
        return [""]
    prefixes = [sys.prefix, os.path.expanduser("~/.local"), "/usr/local",
                "/opt/proxmesh"]
    multiarch = sysconfig.get_config_var("MULTIARCH")
    folders = ["lib", "lib64"] + ([f"lib/{multiarch}"] if multiarch else [])
    return [_BUNDLE, "",
            *(os.path.join(p, f) for p in prefixes for f in folders)]


def _load(path: str) -> ctypes.CDLL:
    """Loads a library, with a spare for each one that the system lacks.

    The system's copies come first: they get its fixes, and a process has room
    for only one library of a name, which other packages may need too.
    """
    spares = set(os.listdir(_SPARES) if os.path.isdir(_SPARES) else [])
    while True:
        try:
            return ctypes.CDLL(path)
        except OSError as error:
            missing = str(error).partition(":")[0]
            if missing not in spares:
                raise
        spares.remove(missing)
        _load(os.path.join(_SPARES, missing))


def _open(stem: str, directories: list[str]) -> tuple[ctypes.CDLL, str]:
    name = _file_name(stem)
    if directories == [_BUNDLE] and name not in os.listdir(_BUNDLE):
        raise LibraryError(f"Cannot load {name}:\n{_NOT_BUNDLED}")
    reasons = []
    for directory in directories:
        path = os.path.join(directory, name)
        try:
            return _load(path), directory
        except OSError as error:
            if len(directories) == 1 or not directory or os.path.exists(path):
                reasons.append(str(error))
    raise LibraryError("\n".join([f"Cannot load {name}:", *reasons, _ADVICE]))


def _declare(library: ctypes.CDLL, name: str) -> Any:
    try:
        pointer = library[f"proxmesh_{name}"]
    except AttributeError as error:
        raise LibraryError(f"{error}\n{_ADVICE}") from None
    pointer.restype = _abi.FUNCTIONS[name].returns
    pointer.argtypes = list(_abi.FUNCTIONS[name].parameters.values())
    return pointer


@functools.cache
def _core() -> tuple[ctypes.CDLL, str]:
    library, directory = _open("proxmesh", _directories())
    version = decode(_declare(library, "version")())
    major, minor = map(int, version.split(".")[:2])
    if major != _abi.VERSION_MAJOR or minor < _abi.VERSION_MINOR:
        raise LibraryError(
            f"{library._name} has version {version}, but this package needs "
            f"{_abi.VERSION_MAJOR}.{_abi.VERSION_MINOR} or a later "
            f"{_abi.VERSION_MAJOR}.x.\n{_ADVICE}")
    return library, directory


@functools.cache
def function(name: str) -> Any:
    """The C function proxmesh_<name>. A plugin lies beside the core."""
    library, directory = _core()
    part = name.partition("_")[0]
    if part in _PLUGINS:
        library, _ = _open(f"proxmesh_{part}", [directory])
    return _declare(library, name)


def decode(text: bytes) -> str:
    # Messages may quote a file in any encoding.
    return text.decode(errors="backslashreplace")


def status_name(status: int) -> str:
    return decode(function("status_name")(status))


def failure(status: int, message: str) -> Error:
    return ERROR_TYPES.get(status, Error)(message, status_name(status))


def library_version() -> str:
    """The version of the libproxmesh in use, such as "1.0.0"."""
    return decode(function("version")())
