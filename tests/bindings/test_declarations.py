"""Each binding's declarations agree with the headers, and none is missing.

A function or callback type is a tuple of C types without const, its result's
first. Names are without the prefix proxmesh_, so a callback's ends in _fn.
"""

import ctypes
import pathlib
import re
import runpy

import pytest

SOURCE = pathlib.Path(__file__).resolve().parents[2]


def read(*patterns):
    return "\n".join(path.read_text() for pattern in patterns
                     for path in sorted(SOURCE.glob(pattern)))


def constants(pattern, text):
    return {name: int(value) for name, value in re.findall(pattern, text)}


def c_type(text):
    return re.sub(r"const|proxmesh_|\s", "", text)


def parse_headers():
    """The constants, the signatures, and the parameters' names."""
    text = read("capi/include/proxmesh/*.h", "plugins/*/include/proxmesh/*.h")
    text = re.sub(r"/\*.*?\*/|static inline.*?\n}", "", text, flags=re.S)
    signatures, names = {}, {}
    for returns, name, listed in re.findall(
            r"^(?:typedef )?([\w *]+?) \(?\*?proxmesh_(\w+)\)?\(([^)]*)\);",
            text, re.M):
        parameters = re.findall(r"([^,]+[\s*])(\w+)", listed)
        signatures[name] = (c_type(returns),
                            *(c_type(kind) for kind, _ in parameters))
        names[name] = [parameter for _, parameter in parameters]
    # Nothing that looks like a declaration may escape the pattern.
    assert set(signatures) == set(re.findall(r"proxmesh_(\w+)\)?\(", text))
    return (constants(r"#define PROXMESH_(\w+) \(?(-?\d+)", text), signatures,
            names)


CONSTANTS, SIGNATURES, PARAMETERS = parse_headers()


def parse_python():
    abi = runpy.run_path(str(SOURCE / "bindings/python/proxmesh/_abi.py"))
    callbacks = {name: kind for name, kind in abi.items()
                 if name.endswith("_fn")}
    known = {None: "void", ctypes.c_int32: "int32_t", ctypes.c_char: "char",
             ctypes.c_int64: "int64_t", ctypes.c_double: "double",
             ctypes.c_char_p: "char*", ctypes.c_void_p: "void*",
             **{kind: name for name, kind in callbacks.items()}}

    def spell(kind):
        if kind in known:
            return known[kind]
        if issubclass(kind, ctypes.Structure):
            return c_type(kind.__name__)
        return spell(kind._type_) + "*"

    declared = {name: (kind._restype_, *kind._argtypes_)
                for name, kind in callbacks.items()}
    for name, (returns, parameters) in abi["FUNCTIONS"].items():
        declared[name] = (returns, *parameters.values())
    return ({name: value for name, value in abi.items()
             if name.isupper() and isinstance(value, int)},
            {name: tuple(map(spell, kinds))
             for name, kinds in declared.items()},
            {name: list(prototype.parameters)
             for name, prototype in abi["FUNCTIONS"].items()})


def julia_type(text):
    if text.startswith("Ptr{"):
        return julia_type(text[4:-1]) + "*"
    if text.startswith("Fn{:"):
        return text[4:-1] + "_fn"
    return {"Int32": "int32_t", "Int64": "int64_t", "Float64": "double",
            "UInt8": "char", "Cstring": "char*"}.get(
                text, text.removeprefix("C").lower())


def parse_julia():
    text = read("bindings/julia/src/*.jl")
    declared, names = {}, {}
    for name, listed, returns in re.findall(r"@abi (\w+)\(([^)]*)\)::(\S+)",
                                            text):
        parameters = re.findall(r"(\w+)::([^,\s]+)", listed)
        declared[name] = (returns, *(kind for _, kind in parameters))
        names[name] = [parameter for parameter, _ in parameters]
    for name, returns, listed in re.findall(
            r"(\w+_fn)\(\) = @cfunction\(\w+, (\w+),\s+\(([^)]*)\)\)", text):
        declared[name] = (returns, *re.findall(r"[^,\s]+", listed))
    return (constants(r"const (\w+) = Int32\((-?\d+)\)", text),
            {name: tuple(map(julia_type, kinds))
             for name, kinds in declared.items()}, names)


def fortran_type(declaration, is_result):
    kind = re.search(r"c_(\w+)\)", declaration)[1]
    return kind if is_result or ", value" in declaration else kind + "*"


def as_fortran_sees(kind):
    """Fortran has one type for all opaque pointers, and one for callbacks."""
    kind = re.sub(r"^(void|problem|graph|solver|peer|linear|zmq)\*", "ptr",
                  kind)
    return re.sub(r"\w+_fn", "funptr", kind.replace("char**", "ptr*"))


def parse_fortran():
    text = re.sub(r"&\s*\n", "", read("bindings/fortran/c/*.f90"))
    signatures, names = {}, {}
    for name, listed, suffix, body in re.findall(
            r"(?:function|subroutine) c_(\w+)\(([^)]*)\)([^\n]*)\n(.*?)end ",
            text, re.S):
        label = "" if name.endswith("_fn") else f', name="proxmesh_{name}"'
        assert f"bind(c{label})" in " ".join(suffix.split()), name
        dummies = {dummy: declaration for declaration, dummy
                   in re.findall(r"(.*) :: (\w+)", body)}
        result = re.search(r"result\((\w+)\)", suffix)
        names[name] = re.findall(r"\w+", listed)
        returns = fortran_type(dummies[result[1]], True) if result else "void"
        signatures[name] = (
            "char*" if returns == "ptr" else returns,
            *(fortran_type(dummies[dummy], False) for dummy in names[name]))
    return (constants(r"c_int32_t\), parameter :: PROXMESH_(\w+) = (-?\d+)",
                      text), signatures, names)


@pytest.fixture(scope="module",
                params=[parse_python, parse_julia, parse_fortran])
def binding(request):
    return request.param, *request.param()


def test_headers_are_understood():
    assert CONSTANTS["ERROR_UNAVAILABLE"] == -3
    assert SIGNATURES["version"] == ("char*",)
    assert SIGNATURES["log_fn"] == ("void", "void*", "int32_t", "char*")
    assert SIGNATURES["linear_create"] == ("int32_t", "linear**")
    assert PARAMETERS["mpi_attach_handle"][1] == "communicator"


def test_constants(binding):
    assert binding[1] == CONSTANTS


def test_signatures(binding):
    parser, _, signatures, _ = binding
    seen = as_fortran_sees if parser is parse_fortran else str
    assert signatures == {name: tuple(map(seen, kinds))
                          for name, kinds in SIGNATURES.items()}


def test_parameter_names(binding):
    # Python cannot name a parameter "from".
    in_c = {"sources": "from", "targets": "to"}
    for name, parameters in binding[3].items():
        assert [in_c.get(p, p) for p in parameters] == PARAMETERS[name], name
