"""Checked conversions between Python's values and C's."""

import ctypes
import operator
import os
from collections.abc import Iterable
from typing import Any, Optional, Union

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _abi

Array = NDArray[np.float64]
Path = Union[str, bytes, "os.PathLike[str]", "os.PathLike[bytes]"]
# In quotes, because np.integer takes a subscript only from NumPy 1.22 on.
Pairs = Union[Iterable[Iterable[int]], "NDArray[np.integer[Any]]"]
# None matches any length.
Shape = tuple[Optional[int], ...]

_POINTERS = {np.dtype(np.float64): _abi.Doubles,
             np.dtype(np.int32): _abi.Int32s,
             np.dtype(np.int64): _abi.Int64s}


def _array(value: Any, name: str, kinds: str, shape: Shape) -> NDArray[Any]:
    if isinstance(value, np.ma.MaskedArray) and np.any(value.mask):
        raise ValueError(f"{name} has masked entries")
    array = np.asarray(value)
    if array.size and array.dtype.kind not in kinds:
        wanted = "real numbers" if "f" in kinds else "integers"
        found = "None" if value is None else f"of type {array.dtype}"
        raise TypeError(f"{name} must hold {wanted}, but is {found}")
    if array.shape != shape and (array.ndim != len(shape) or any(
            n not in (None, m) for n, m in zip(shape, array.shape))):
        raise ValueError(f"{name} has shape {array.shape}, but must have "
                         f"shape {str(shape).replace('None', 'any')}")
    return array


def reals(value: Any, name: str, *shape: Optional[int]) -> Array:
    """A column-major float64 array of this shape, copied only if need be."""
    return np.asarray(_array(value, name, "fiub", shape), np.float64, "F")


def real(value: Any, name: str) -> float:
    return value if isinstance(value, float) else float(reals(value, name))


def spread(value: Optional[ArrayLike], name: str,
           size: int) -> Optional[Array]:
    """An optional vector, for which one number stands for all entries."""
    if value is None:
        return None
    if np.ndim(value) == 0:
        return np.full(size, real(value, name))
    return reals(value, name, size)


def indices(value: Any, name: str, *shape: Optional[int]) -> NDArray[np.int32]:
    array = _array(value, name, "iu", shape)
    if array.size:
        integer(array.min(), f"an entry of {name}", 32)
        integer(array.max(), f"an entry of {name}", 32)
    return np.asarray(array, np.int32, "F")


def index_pairs(value: Pairs, name: str, items: str) -> NDArray[np.int32]:
    """An array with two columns, each of which is contiguous."""
    if not isinstance(value, Iterable):
        raise TypeError(f"{name} must be pairs of {items}, not {value!r}")
    listed = value if isinstance(value, np.ndarray) else list(value)
    return indices(listed if len(listed) else np.empty((0, 2)), name, None, 2)


def integer(value: Any, name: str, bits: int = 64) -> int:
    try:
        number = operator.index(value)
    except TypeError:
        raise TypeError(f"{name} must be an integer, not {value!r}") from None
    if not -2**(bits - 1) <= number < 2**(bits - 1):
        raise OverflowError(f"{name} is {number}, beyond {bits}-bit integers")
    return number


def agent_or_all(agent: Optional[int]) -> int:
    """Keeps -1, the last item to Python, from meaning all agents to C."""
    if agent is None:
        return _abi.ALL_AGENTS
    if integer(agent, "agent") < 0:
        raise ValueError(f"agent is {agent}, but agents count from 0")
    return agent


def text(value: Any, name: str) -> bytes:
    if not isinstance(value, (str, bytes, os.PathLike)):
        raise TypeError(f"{name} must be a string or a path, not {value!r}")
    encoded = os.fsencode(value)
    if b"\0" in encoded:
        raise ValueError(f"{name} contains a null character")
    return encoded


def require_callable(value: Any, name: str) -> None:
    if not callable(value):
        raise TypeError(f"{name} must be callable, not {value!r}")


def to_c(value: Any, name: str, c_type: Any) -> Any:
    """One argument of a C function. ctypes alone would wrap integers."""
    if c_type in (_abi.Int32, _abi.Int64):
        return integer(value, name, 8 * ctypes.sizeof(c_type))
    if c_type is _abi.Double:
        return real(value, name)
    if c_type is _abi.Text:
        return text(value, name)
    if isinstance(value, np.ndarray):
        return value.ctypes.data_as(_POINTERS[value.dtype])
    return c_type() if value is None else value


def load(pointer: Any, size: int) -> Array:
    """A copy, so that a callback may keep or change its argument."""
    array = np.empty(size)
    ctypes.memmove(array.ctypes.data, pointer, array.nbytes)
    return array


def unpack(returned: Any, who: str, *parts: str) -> Any:
    if not isinstance(returned, (tuple, list)) or len(returned) != len(parts):
        raise TypeError(f"{who} must return ({', '.join(parts)}), but "
                        f"returned {returned!r:.60}")
    return returned


def store(pointer: Any, value: Any, name: str, *shape: int) -> None:
    """Writes what a callback returned, if the library wants it."""
    if pointer:
        array = reals(value, name, *shape)
        ctypes.memmove(pointer, array.ctypes.data, array.nbytes)
