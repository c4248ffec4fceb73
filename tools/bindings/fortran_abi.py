"""Writes the modules proxmesh_c_constants and proxmesh_c."""

import textwrap
from collections.abc import Iterator

from c_headers import Api, Function, Parameter

TYPES = {"char": "character(kind=c_char)", "int32_t": "integer(c_int32_t)",
         "int64_t": "integer(c_int64_t)", "double": "real(c_double)"}


def statement(indent: int, text: str) -> str:
    """Continued within 80 columns, and indented as findent does."""
    return " &\n".join(textwrap.wrap(
        text, 78, initial_indent=" " * indent,
        subsequent_indent=" " * (indent + 2), break_on_hyphens=False))


def declaration(it: Parameter, in_callback: bool) -> str:
    if it.is_callback:
        return f"type(c_funptr), value :: {it.name}"
    is_address = it.depth == 2 or it.base not in TYPES
    kind = "type(c_ptr)" if is_address else TYPES[it.base]
    if it.depth == (it.base not in TYPES):
        return f"{kind}, value :: {it.name}"
    # An absent array or number is NULL. A callback's inputs never are.
    nullable = not (is_address or it.base == "char"
                    or (in_callback and it.is_input))
    return (f"{kind}, intent({'in' if it.is_input else 'inout'})"
            f"{', optional' * nullable} :: {it.name}{'(*)' * it.is_array}")


def interface(name: str, function: Function, label: str) -> Iterator[str]:
    result, parameters = function
    kind = "subroutine" if result.spelling == "void" else "function"
    listed = ", ".join(it.name for it in parameters)
    yield statement(4, f"{kind} c_{name}({listed})") + " &"
    yield f"      bind(c{label})\n      import"
    for it in parameters:
        yield f"      {declaration(it, in_callback=not label)}"
    if kind == "function":
        returned = "type(c_ptr)" if result.depth else TYPES[result.base]
        yield f"      {returned} :: c_{name}"
    yield f"    end {kind}"


def constants(api: Api) -> Iterator[str]:
    yield """\
module proxmesh_c_constants
  use, intrinsic :: iso_c_binding, only: c_int32_t
  implicit none
  private :: c_int32_t
"""
    for name, value in api.constants.items():
        yield f"  integer(c_int32_t), parameter :: PROXMESH_{name} = {value}"
    yield "end module"


def interfaces(api: Api) -> Iterator[str]:
    yield """\
! All that the C headers declare: c_<name> is proxmesh_<name>.
module proxmesh_c
  use, intrinsic :: iso_c_binding
  use proxmesh_c_constants
  implicit none

  abstract interface"""
    for name, function in api.callbacks.items():
        yield from interface(name, function, "")
    yield "  end interface\n\n  interface"
    for name, function in api.functions.items():
        yield from interface(name, function, f', name="proxmesh_{name}"')
    yield "  end interface\nend module"
