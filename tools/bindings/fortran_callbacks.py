"""Writes a Fortran proxmesh_<name>_fn, and call_<name>, by which C reaches it.

It takes the C callback's arguments without the lengths, and then a context.
A module defines both itself if an argument needs more.
"""

import re
from collections.abc import Iterator

from c_headers import Api, Function, Parameter, Unsupported
from fortran_abi import TYPES, declaration, statement

LENGTH = r"n|size|\w+_size|num_\w+"
# An array that is not here must follow its length, with no other beside that.
SHAPES = {"plus_fn": {"x": "size", "step": "tangent_size", "moved": "size"},
          "curvature_fn": {"matrix": "n, n"},
          "scatter_fn": {"scatter": "n, merge(1_c_int64_t, n, "
                         "form == PROXMESH_SCATTER_DIAGONAL)"}}
# These share the closure of the callback that they are registered with.
SECOND = ("value_fn", "abort_fn")
# Outputs that may be absent, and those that arrive zeroed.
ABSENT = {"loss_fn": ["value", "gradient"]}
ZEROED = {"curvature_fn": ["matrix"], "sparse_fn": ["gradient", "entries"],
          "scatter_fn": ["weight", "means", "scatter"]}


def dummy(name: str, it: Parameter) -> str:
    if it.is_handle:
        return f"type(proxmesh_{it.base}), intent(in) :: {it.name}"
    if it.base == "char":
        return f"character(*), intent(in) :: {it.name}"
    intent = ("in" if it.is_input or not it.depth else
              "inout" if it.name in ZEROED.get(name, []) else "out")
    is_matrix = "," in SHAPES.get(name, {}).get(it.name, "")
    return (f"{'integer' if it.base == 'int32_t' else TYPES[it.base]}, intent("
            f"{intent}){', optional' * (it.name in ABSENT.get(name, []))} :: "
            f"{it.name}{'(:, :)' if is_matrix else '(:)' * it.is_array}")


def interfaces(api: Api, module: str) -> Iterator[str]:
    """Of the callbacks that the module makes public."""
    public = " ".join(re.findall(r"^  public :: (.*)", module, re.M))
    yield "  abstract interface"
    for name in re.findall(r"proxmesh_(\w+_fn)", public):
        result, parameters = api.callbacks[name]
        kind = "subroutine" if result.base == "void" else "integer function"
        given = [it for it in parameters
                 if not re.fullmatch(f"user_data|{LENGTH}", it.name)]
        listed = "".join(f"{it.name}, " for it in given)
        yield statement(4, f"{kind} proxmesh_{name}({listed}context)")
        yield "      import"
        yield from (f"      {dummy(name, it)}" for it in given)
        yield "      class(*), intent(inout) :: context"
        yield f"    end {kind.split()[-1]}"
    yield "  end interface"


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
        declared = declaration(it, True)
        if it.name not in ABSENT.get(name, []):
            declared = declared.replace(", optional", "")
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

    def call(indent: int, given: list[str]) -> str:
        text = f"callback({', '.join([*given, 'context=self%context'])})"
        return statement(indent, f"{label} = {text}" if kind == "function"
                         else f"call {text}")
    # To pass on an absent array, gfortran loads its first entry's address.
    last = function.parameters[-1]
    if last.is_array and last.name in ABSENT.get(name, []):
        yield from (f"    if (present({last.name})) then", call(6, arguments),
                    "    else", call(6, arguments[:-1]), "    end if")
    else:
        yield call(4, arguments)
    yield f"  end {kind}"
