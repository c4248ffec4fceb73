"""Writes the procedures that a Fortran module names, but does not define.

Each passes its arguments to the C function of its name, by the rules of
Wrapper.take. A type's `read` calls proxmesh_<handle>_read. For a generic, the
suffix _text is dropped, and `get_int64` is `get_int` with a 64-bit integer.
"""

import re
from collections.abc import Iterator

from c_headers import Api, Parameter, Unsupported
from fortran_abi import TYPES, statement
from fortran_callbacks import SECOND, entry

REAL = "real(c_double)"
TYPE_NAMES = {"linear": "proxmesh_linear_model", "zmq": "proxmesh_zmq_links"}
LENGTHS = ("n", "size", "rows", "num_links")
INDICES = ("from", "to")  # Arrays that count from 1.
# The pointers of a procedure that may be NULL.
NULLABLE = {"set_l1": ["factors"], "set_bounds": ["lower", "upper"],
            "set_private": ["lower", "upper"], "predict": ["probabilities"],
            "evaluate_loss": ["value", "gradient"],
            "score": ["mean_loss", "accuracy"], "add_round": ["weights"]}
# C parameters that are optional, and their dummies. The module's c_<dummy>
# converts one, or gives its default.
OPTIONAL = {"direction": ("directed", "logical"),
            "with_value": ("with_value", "logical"),
            "seed": ("seed", "integer"),
            "max_seconds": ("max_seconds", REAL)}


class Wrapper:
    def __init__(self, name: str, owner: str) -> None:
        self.name, self.owner = name, owner
        self.dummies: dict[str, str] = {}  # With their declarations.
        self.trailing: dict[str, str] = {}
        self.variables = ["integer :: status"]
        self.steps = ["status = PROXMESH_OK"]
        self.actuals: list[str] = []
        self.nullable = NULLABLE.get(name, [])
        self.closure = ""
        self.length = ""  # Of the arrays that follow.
        self.report = "report(status"

    def add(self, dummy: str, declaration: str, *actuals: str) -> None:
        self.dummies[dummy] = declaration
        self.actuals += actuals

    def take(self, it: Parameter, rest: list[Parameter]) -> None:
        """Also removes from `rest` the parameters that go with this one."""
        name, following = it.name, rest[0].name if rest else ""
        if it.is_handle:
            self.take_handle(it)
        elif name in OPTIONAL:
            dummy, kind = OPTIONAL[name]
            self.trailing[dummy] = f"{kind}, intent(in), optional"
            self.actuals += [f"c_{dummy}({dummy})"]
        elif it.base in SECOND:
            self.take_second_callback(it)
        elif it.is_callback and name != "release":
            self.take_callback(it)
        elif (name, following) == ("user_data", "release") and self.closure:
            rest.pop(0)
            self.add("context", "class(*), target, optional", self.closure,
                     "closure_release()")
        elif (name, following) == ("start", "size"):
            self.take_block(rest.pop(0))
        elif name in LENGTHS and rest and rest[0].is_array and (
                rest[0].base == "double" or following in INDICES):
            self.length = f"size({following}, kind=c_int64_t)"
            self.actuals += [self.length]
            self.take_array(rest.pop(0))
        elif it.spelling == "double*" and it.is_array and self.length:
            self.take_array(it)
            self.steps += [f'call require_length("{name}", {name}, '
                           f"{self.length}, status)"]
        elif name in INDICES and self.length:
            self.take_array(it)
            self.steps += [f'call require_size("{name}", size({name}), '
                           f"int({self.length}), status)"]
        elif name == "agent_process":
            self.trailing[f"{name}(:)"] = "integer, intent(in), optional"
            self.actuals += [name]
            self.steps[0] = (f'call check_agent_map(self, "{name}", {name}, '
                             "status)")
        elif it.spelling == "char*" and it.is_input:
            self.add(name, "character(*), intent(in)", f"to_c({name})")
        elif it.spelling == "char**" and not it.is_array and not rest:
            self.add(name, "character(:), allocatable, intent(out)", "address")
            self.variables += ["type(c_ptr) :: address"]
            self.steps += ["address = c_null_ptr"]
            self.report = f"report_text(status, address, {name}"
        elif it.is_array or it.depth > 1 or it.base in ("void", "char"):
            raise Unsupported(f"Fortran's {self.name} must be written by "
                              f"hand, for its parameter {name}")
        elif name == "agent" and it.depth == 0:
            self.take_agent()
        else:
            self.take_number(it)

    def take_handle(self, it: Parameter) -> None:
        kind = TYPE_NAMES.get(it.base, f"proxmesh_{it.base}")
        if it.depth == 2:
            if self.owner:
                self.dummies = {"self": f"class({self.owner}), intent(inout)",
                                **self.dummies}
            else:
                self.add(it.name, f"type({kind}), intent(out)")
            self.actuals += [f"{'self' if self.owner else it.name}%handle"]
            self.report = f"report_created(status, {self.actuals[-1]}"
        elif self.owner and not self.actuals and "create" not in self.name:
            self.add("self", f"class({self.owner}), intent(in)", "self%handle")
        else:
            self.add(it.name, f"type({kind}), intent(in)", f"{it.name}%handle")

    def take_array(self, it: Parameter) -> None:
        if (name := it.name) in INDICES:
            self.steps += [f'call require_indices("{name}", {name}, status)']
            return self.add(f"{name}(:)", "integer, intent(in)", f"{name} - 1")
        self.add(f"{it.name}(:)", f"{TYPES[it.base]}, intent("
                 f"{'in' if it.is_input else 'out'})"
                 + ", optional" * (it.name in self.nullable), it.name)

    def take_number(self, it: Parameter) -> None:
        """Integers are of the default kind, and an index counts from 1."""
        name, intent = it.name, "intent(out)" if it.depth else "intent(in)"
        if it.base == "double":
            self.add(name, f"{REAL}, {intent}"
                     + ", optional" * (name in self.nullable), name)
        elif it.base == "int32_t":
            self.add(name, f"integer, {intent}",
                     "index - 1" if name == "index" else name)
        elif self.name.endswith("64") or name == "total_rows":
            self.add(name, f"integer(c_int64_t), {intent}", name)
        elif it.depth == 0:
            self.add(name, f"integer, {intent}", f"int({name}, c_int64_t)")
        else:
            self.add(name, f"integer, {intent}", "wide")
            self.variables += ["integer(c_int64_t) :: wide"]
            self.report = f"report_narrowed(status, name, wide, {name}"

    def take_agent(self) -> None:
        """Without it, a setter or a check serves all agents."""
        if re.match("set_(?!private)|check_", self.name):
            self.trailing["agent"] = "integer, intent(in), optional"
        else:
            self.add("agent", "integer, intent(in)")
        self.actuals += ["which"]
        self.variables += ["integer :: which"]
        self.steps[0] = "call c_agent(agent, which, status)"

    def take_block(self, size: Parameter) -> None:
        """It is x(first:last), which is all of x by default."""
        for name in ("first", "last"):
            self.trailing[name] = "integer, intent(in), optional"
        self.length = "n"
        self.actuals += ["start", "n"]
        self.variables += [f"integer(c_{size.base}) :: start, n"]
        self.steps[0] = "call locate(self, first, last, start, n, status)"

    def take_callback(self, it: Parameter) -> None:
        """One that is named `callback` may be absent, which removes it."""
        removable = it.name == "callback"
        target = f"call_{it.base.removesuffix('_fn')}"
        self.add(it.name, f"procedure(proxmesh_{it.base})"
                 + ", optional" * removable, "c_funloc(trampoline)")
        self.variables += [f"procedure({target}), pointer :: trampoline"]
        self.steps += [f"trampoline => {target}"]
        self.closure = f"new_closure(c_funloc({it.name}), context)"

    def take_second_callback(self, it: Parameter) -> None:
        """It may be absent."""
        name, target = it.name, f"call_{it.base.removesuffix('_fn')}"
        self.add(name, f"procedure(proxmesh_{it.base}), optional", "c_second")
        self.variables += [f"procedure({target}), pointer :: other",
                           "type(c_funptr) :: c_second, second"]
        self.steps += [f"other => {target}"]
        for variable, value in (("c_second", "other"), ("second", name)):
            self.steps += [
                f"{variable} = c_null_funptr",
                f"if (present({name})) {variable} = c_funloc({value})"]
        self.closure = self.closure.replace("context)", "context, second)")

    def lines(self, function: str) -> Iterator[str]:
        dummies = {**self.dummies, **self.trailing,
                   "stat": "integer, intent(out), optional",
                   "errmsg": "character(*), intent(inout), optional"}
        listed = ", ".join(dummies).replace("(:)", "")
        yield statement(2, f"subroutine {self.name}({listed})")
        yield from (f"    {kind} :: {name}" for name, kind in dummies.items())
        yield from (f"    {line}" for line in self.variables)
        yield ""
        yield from (statement(4, line) for line in self.steps)
        if "callback" in self.dummies:
            yield "    if (.not. present(callback)) then"
            yield statement(6, f"status = {function}(self%handle, "
                            "c_null_funptr, c_null_ptr, c_null_funptr)")
            yield "    else"
        else:
            yield "    if (status == PROXMESH_OK) then"
        yield statement(6, f"status = {function}({', '.join(self.actuals)})")
        yield f"    end if\n    call {self.report}, stat, errmsg)"
        yield "  end subroutine"


def procedure(api: Api, name: str, owner: str) -> Iterator[str]:
    handle = next((it for it in api.handles if it in owner), None)
    function = (f"{handle}_{re.sub('(64|_text)$', '', name)}" if owner
                else name.removeprefix("proxmesh_"))
    if function not in api.functions:
        raise Unsupported(f"Fortran names {name}, but no header declares "
                          f"proxmesh_{function}")
    if name == "destroy":
        yield f"""\
  subroutine destroy(self)
    class({owner}), intent(inout) :: self

    call c_{function}(self%handle)
    self%handle = c_null_ptr
  end subroutine"""
        return
    wrapper = Wrapper(name, owner)
    rest = list(api.functions[function].parameters)
    while rest:
        wrapper.take(rest.pop(0), rest)
    yield from wrapper.lines(f"c_{function}")


def lines(api: Api, module: str) -> Iterator[str]:
    text = re.sub(r"!.*|&\s*\n\s*", "", module)
    defined = re.findall(r"(?:subroutine|function) (\w+)\(", text)
    owner = "".join(re.findall(r"^  type,.* :: (\w+)", text, re.M)[:1])
    bound = re.findall(r"^    procedure(?:, private)? :: (.*)", text, re.M)
    public = re.findall(r"^  public :: (.*)", text, re.M)
    for name, callback in api.callbacks.items():
        if (f"proxmesh_{name}" in " ".join(public)
                and f"call_{name.removesuffix('_fn')}" not in defined):
            yield ""
            yield from entry(name, callback)
    for listed, kind in ((bound, owner), (public, "")):
        for name in re.findall(r"\w+", " ".join(listed)):
            if name not in defined and not re.match(r"call_|\w+_fn$", name):
                yield ""
                yield from procedure(api, name, kind)
