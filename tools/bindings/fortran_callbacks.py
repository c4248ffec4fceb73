"""Writes call_<name>, by which C reaches a Fortran proxmesh_<name>_fn.

That takes the C callback's arguments without the lengths, and then a context.
A module defines the entry itself if an argument needs more, or may be absent.
"""

import re
from collections.abc import Iterator

from c_headers import Function, Parameter, Unsupported
from fortran_abi import declaration, statement

LENGTH = r"n|size|\w+_size|num_\w+"
# An array that is not here must follow its length, with no other beside that.
SHAPES = {"plus_fn": {"x": "size", "step": "tangent_size", "moved": "size"},
          "curvature_fn": {"matrix": "n, n"},
          "scatter_fn": {"scatter": "n, merge(1_c_int64_t, n, "
                         "form == PROXMESH_SCATTER_DIAGONAL)"}}
# These share the closure of the callback that they are registered with.
SECOND = ("value_fn", "abort_fn")


def argument(it: Parameter) -> str:
    if it.is_handle:
        return f"proxmesh_{it.base}(handle={it.name})"
    if it.base == "char" and it.depth == 1 and it.is_input:
        return "fortran_text"
    if it.depth > 1 or it.base in ("void", "char"):
        raise Unsupported(f"a Fortran callback with the parameter {it.name} "
                          "needs an entry that is written by hand")
    return "agent + 1" if it.name == "agent" else it.name


def entry(name: str, function: Function) -> Iterator[str]:
    kind = "subroutine" if function.result.base == "void" else "function"
    label = f"call_{name.removesuffix('_fn')}"
    listed = ", ".join(it.name for it in function.parameters)
    yield statement(2, f'{kind} {label}({listed}) bind(c, name="")')
    lengths: list[str] = []
    arguments, steps = [], []
    for before, it in zip([function.result, *function.parameters],
                          function.parameters):
        declared = declaration(it, True).replace(", optional", "")
        if it.is_array and it.base != "char":
            shape = SHAPES.get(name, {}).get(it.name)
            if not shape and len(lengths) != 1:
                raise Unsupported(f"SHAPES lacks {it.name} of {name}")
            declared = declared.replace("(*)", f"({shape or lengths[0]})")
        yield statement(4, declared)
        if re.fullmatch(LENGTH, it.name):
            lengths = [*(lengths if before.name in lengths else []), it.name]
        elif it.name != "user_data":
            arguments.append(argument(it))
        if it.base == "char":
            yield "    character(:), allocatable :: fortran_text"
            steps.append(f"    call from_c({it.name}, fortran_text)")
    if kind == "function":
        yield f"    integer(c_int32_t) :: {label}"
    yield f"""\
    type(closure), pointer :: self
    procedure(proxmesh_{name}), pointer :: callback

    self => closure_at(user_data)
    call c_f_procpointer(self%{'second' if name in SECOND else 'main'}, \
callback)"""
    yield from steps
    call = f"callback({', '.join([*arguments, 'self%context'])})"
    yield statement(4, f"{label} = {call}" if kind == "function"
                    else f"call {call}")
    yield f"  end {kind}"
