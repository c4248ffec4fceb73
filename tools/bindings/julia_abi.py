"""Writes abi.jl: the headers for ccall and cfunction."""

import textwrap
from collections.abc import Iterator

from c_headers import Api, Parameter

TYPES = {"void": "Cvoid", "char": "UInt8", "int32_t": "Int32",
         "int64_t": "Int64", "double": "Float64"}


def type_of(it: Parameter) -> str:
    if it.is_callback:
        return f"Fn{{:{it.base.removesuffix('_fn')}}}"
    # A char** receives a string, but a list of buffers may hold any bytes.
    if it.base == "char" and it.is_input == (it.depth == 1):
        return "Cstring" if it.depth == 1 else "Ptr{Cstring}"
    base = f"C{it.base.title()}" if it.is_handle else TYPES[it.base]
    return "Ptr{" * it.depth + base + "}" * it.depth


def wrapped(line: str) -> str:
    return textwrap.fill(line, 92, subsequent_indent="    ")


def lines(api: Api) -> Iterator[str]:
    yield "# The declarations of the C headers, without their prefix.\n"
    for name, value in api.constants.items():
        yield f"const {name} = Int32({value})"
    yield ""
    for name in api.handles:
        yield f"abstract type C{name.title()} end"
    yield ""
    for name, (result, parameters) in api.callbacks.items():
        types = "".join(f"{type_of(it)}, " for it in parameters).rstrip()
        yield wrapped(f"{name}() = @cfunction(On{{:{name[:-3]}}}(), "
                      f"{type_of(result)}, ({types}))")
    yield ""
    for name, (result, parameters) in api.functions.items():
        listed = ", ".join(f"{it.name}::{type_of(it)}" for it in parameters)
        yield wrapped(f"@abi {name}({listed})::{type_of(result)}")
