"""Each binding's page shows every public name, with its arguments in order.

A binding yields (owner, name, parameters), with None as the parameters of a
plain name. A member must stand under a heading that names its owner.
"""

import inspect
import re
from pathlib import Path

import pytest

import proxmesh
from c_headers import read_api

SOURCE = Path(__file__).resolve().parents[2]
API = read_api(SOURCE)
# Stands for any further arguments.
REST = "..."


def read(pattern):
    return "\n".join(path.read_text() for path in sorted(SOURCE.glob(pattern)))


def arguments(text):
    """Splits what follows an opening parenthesis, up to the closing one."""
    parts, depth, begin = [], 0, 0
    for index, letter in enumerate(text.replace("<:", "::")):
        depth += (letter in "([{<") - (letter in ")]}>")
        if depth < 0 or (depth == 0 and letter in ",;"):
            parts.append(text[begin:index].strip())
            begin = index + 1
        if depth < 0:
            break
    return [part for part in parts if part]


def first_words(parts):
    return [word for part in parts for word in re.findall(r"\w+", part)[:1]]


def c_names():
    for name, function in {**API.callbacks, **API.functions}.items():
        yield "", name, [each.name for each in function.parameters]
    for name in API.constants:
        yield "", f"PROXMESH_{name}", None


def cpp_names():
    text = re.sub(r"^namespace (\w+::)?detail \{.*?detail$|"
                  r"^ (private|protected):.*?(?=^\};)", "",
                  read("bindings/cpp/include/**/*.hpp"), flags=re.S | re.M)
    text = re.sub(r"//.*|/\*|\*/", "", text)
    for name in re.findall(r"\b(k[A-Z]\w+) ?[=,}]", text):
        yield "", name, None
    owner = ""
    for found in re.finditer(
            r"^(?:class|struct) (?P<type>\w+)|^ *(?:enum class|struct) "
            r"(?P<name>\w+)|"
            r"^(?P<member>  )?(?!return|Check)(?:\w[\w:<>*& ]* )?"
            r"(?P<call>\w+)\(|"
            r"^ +(?!return)\w[\w:<> ]+ (?P<field>\w+)(?: = \S+)?;"
            r"(?=(?:\s+[^\n(]+;)*\s+\};)", text, re.M):
        owner = found["type"] or owner
        if not found["call"]:
            yield "", found["type"] or found["name"] or found["field"], None
            continue
        parts = arguments(text[found.end():])
        if owner in ("Error", "OutsideDomain") and found["member"]:
            yield "", found["call"], None
        elif found["call"] != "handle" and f"{owner}&& other" not in parts:
            yield (owner if found["member"] else "", found["call"],
                   [re.findall(r"\w+", part.partition("=")[0])[-1]
                    .removesuffix("_t") for part in parts])


def fortran_names():
    text = re.sub(r'include "(.*)"',
                  lambda found: read(f"bindings/fortran/{found[1]}"),
                  read("bindings/fortran/*.f90"))
    sources = re.split(r"^end module", re.sub(r"&\s*\n\s*", "", text),
                       flags=re.M)
    heirs = dict(re.findall(r"extends\((\w+)\).* :: (\w+)", "".join(sources)))
    for text in sources:
        dummies = {name: [word for word in re.findall(r"\w+", listed)
                          if word not in ("self", "stat", "errmsg")]
                   for name, listed in re.findall(
                       r"(?:function|subroutine) (\w+)\((.*?)\)", text)}
        for name in re.findall(r"\bproxmesh_\w+", "".join(
                re.findall(r"public ::.*\n", text))):
            yield "", name, dummies.get(name)
        for owner, body in re.findall(r"^  type,.* :: (\w+)\n((?:    .*\n|"
                                      r"  contains\n)*)", text, re.M):
            while owner in heirs:
                owner = heirs[owner]
            bound = re.findall(r"(\w+) => (\w+)", body.replace(" => c_", ""))
            for listed in re.findall(r"procedure :: (.*)", body):
                bound += [(name, name) for name in listed.split(", ")]
            for name, target in bound:
                yield owner, name, dummies[target]


def julia_names():
    text = read("bindings/julia/src/*.jl")
    internal = [["source", "which"], ["round"]]
    for name in re.findall(r"[\w!]+", " ".join(
            re.findall(r"^export (.*)", text, re.M))):
        yield "", name, None
        for found in re.finditer(rf"^(?: *function )?{name}\(", text, re.M):
            parameters = [REST if part.endswith(REST) else
                          first_words([part])[0]
                          for part in arguments(text[found.end():])]
            if parameters not in internal:
                yield "", name, parameters


def python_call(owner, name, function):
    return owner, name, [
        REST if each.kind == each.VAR_KEYWORD else each.name
        for each in inspect.signature(function).parameters.values()
        if each.name not in ("self", "cls")]


def python_names():
    public = {name: getattr(proxmesh, name) for name in proxmesh.__all__}
    made_by_us = {"Entry", "Error", "FitResult", "Result", "Transport"}
    for name, item in public.items():
        yield "", name, None
        if inspect.isfunction(item):
            yield python_call("", name, item)
            continue
        if name not in made_by_us and "__init__" in vars(item):
            yield python_call("", name, item)
        for member, value in inspect.getmembers(item):
            home = next(c for c in item.__mro__ if member in vars(c)
                        ) if member[0] != "_" else object
            if (not home.__module__.startswith("proxmesh")
                    or (home is not item and home in public.values())):
                continue
            shared = member == "close" or issubclass(item, tuple)
            owner = "" if shared else name
            yield (python_call(owner, member, value) if callable(value)
                   else (owner, member, None))


def spans_by_heading(page):
    prose = re.sub(r"^```.*?^```", "", read(f"docs/{page}"), flags=re.S | re.M)
    _, *parts = re.split(r"^#+ (.*)", prose, flags=re.M)
    for heading, body in zip(parts[::2], parts[1::2]):
        for span in [heading, *re.findall(r"`([^`]+)`", body)]:
            # Fortran's optional arguments are in brackets.
            yield heading, re.sub(r" \[(?=,)|(?<=\()\[|\](?=\))", "", span)


def shows(span, name, parameters):
    if parameters is None:
        return name in re.findall(r"[\w!]+", span)
    found = re.search(rf"\b{name}\(", span)
    pattern = "".join(".*" if each == REST else f"{each} "
                      for each in parameters)
    return found and re.fullmatch(pattern, "".join(
        f"{word} " for word in first_words(arguments(span[found.end():]))))


@pytest.mark.parametrize("page, names, known", [
    ("c-api.md", c_names, ("", "graph_validate", ["graph"])),
    ("cpp.md", cpp_names, ("Problem", "SetL1", ["weight", "block"])),
    ("fortran.md", fortran_names, ("proxmesh_solver", "get",
                                   ["name", "value"])),
    ("julia.md", julia_names, ("", "estimate", ["solver", "agent"])),
    ("python.md", python_names, ("Problem", "set_l2_ball",
                                 ["radius", "block"]))])
def test_every_public_name_is_shown(page, names, known):
    listed, spans = list(names()), list(spans_by_heading(page))
    assert known in listed and len(listed) > 100
    missing = [
        f"{owner} {name} {parameters}" for owner, name, parameters in listed
        if not any(name in span and shows(span, name, parameters)
                   and owner in ["", *re.findall(r"\w+", heading)]
                   for heading, span in spans)]
    assert not missing, "\n".join(missing)


def test_every_status_has_its_code_and_name():
    codes = dict(re.findall(r"(k\w+) = (-?\d+)",
                            read("support/status_codes.h")))
    constants = {API.constants[name]: name for name in API.statuses}
    names = re.findall(r'case Status::(\w+): return "(\w+)"',
                       read("support/status.h"))
    assert len(names) == len(codes) == len(constants) > 0
    for enumerator, name in names:
        code = int(codes[enumerator])
        row = f"| `PROXMESH_{constants[code]}` | {code} | `{name}` |"
        assert row in read("docs/c-api.md")
