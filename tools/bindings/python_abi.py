"""Writes _abi.py: the headers for ctypes."""

from collections.abc import Iterator

from c_headers import Api, Parameter

PREAMBLE = '''\
"""The constants, callback types and functions of the C headers."""

import ctypes
from ctypes import CFUNCTYPE, POINTER
from typing import Any, NamedTuple


class Prototype(NamedTuple):
    returns: Any
    parameters: dict[str, Any]  # Their names appear in error messages.


def _opaque(name: str) -> Any:
    return POINTER(type(name, (ctypes.Structure,), {}))

'''
# Each C type's name in Python, and what that stands for.
TYPES = {"int32_t": ("Int32", "ctypes.c_int32"),
         "int64_t": ("Int64", "ctypes.c_int64"),
         "double": ("Double", "ctypes.c_double"),
         "const char*": ("Text", "ctypes.c_char_p"),
         "void*": ("Data", "ctypes.c_void_p"),
         "char*": ("Bytes", "POINTER(ctypes.c_char)"),
         "int32_t*": ("Int32s", "POINTER(Int32)"),
         "int64_t*": ("Int64s", "POINTER(Int64)"),
         "double*": ("Doubles", "POINTER(Double)")}


def type_of(it: Parameter) -> str:
    if it.depth == 2:
        # A char** receives a string, but a list of buffers may hold any bytes.
        pointee = it._replace(depth=1, is_input=not it.is_input)
        return f"POINTER({type_of(pointee)})"
    if it.is_callback:
        return it.base
    if it.is_handle:
        return it.base.title()
    if it.spelling == "void":
        return "None"
    is_text = it.spelling == "char*" and it.is_input
    return TYPES["const char*" if is_text else it.spelling][0]


def lines(api: Api) -> Iterator[str]:
    yield PREAMBLE
    for name, value in api.constants.items():
        yield f"{name} = {value}"
    yield ""
    for name, definition in TYPES.values():
        yield f"{name}: Any = {definition}"
    for name in api.handles:
        yield f'{name.title()} = _opaque("proxmesh_{name}")'
    yield ""
    for name, (result, parameters) in api.callbacks.items():
        yield f"{name} = CFUNCTYPE("
        yield from (f"    {type_of(it)}," for it in (result, *parameters))
        yield ")"
    yield "\n# Without their prefix proxmesh_.\nFUNCTIONS = {"
    for name, (result, parameters) in api.functions.items():
        yield f'    "{name}": Prototype({type_of(result)}, {{'
        for it in parameters:
            yield f'        "{it.name}": {type_of(it)},'
        yield "    }),"
    yield "}"
