"""The bindings' generated files follow the C headers."""

import ctypes
import runpy
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

SOURCE = Path(__file__).resolve().parents[2]
# The example of docs/architecture.md.
NEW_FUNCTION = ("int32_t proxmesh_solver_get_gradient(proxmesh_solver* solver,"
                " int64_t n, double gradient[]);")


def generate(tree, *flags):
    return subprocess.run(
        [sys.executable, "-B", tree / "tools/bindings/generate.py", *flags],
        text=True, capture_output=True)


@pytest.fixture
def tree(tmp_path):
    for folder in ("capi/include", "bindings", "support", "tools/bindings", *(
            path.relative_to(SOURCE)
            for path in SOURCE.glob("plugins/*/include"))):
        shutil.copytree(SOURCE / folder, tmp_path / folder)
    return tmp_path


def extend(tree, declaration, method=None):
    with open(tree / "capi/include/proxmesh/sparse.h", "a") as header:
        header.write(declaration + "\n")
    if method:
        module = tree / "bindings/fortran/solvers.f90"
        module.write_text(module.read_text().replace(
            "  end type", f"    procedure :: {method}\n  end type"))


def test_no_generated_file_is_stale():
    done = generate(SOURCE, "--check")
    assert done.returncode == 0, done.stdout + done.stderr


def test_a_new_function_needs_no_declaration_by_hand(tree):
    extend(tree, NEW_FUNCTION, "get_gradient")
    done = generate(tree, "--check")
    assert done.returncode == 1
    assert sorted(Path(line.split()[0]).name
                  for line in done.stdout.splitlines()) == [
        "_abi.py", "abi.jl", "c.f90", "solvers.inc"]
    assert generate(tree).returncode == 0
    assert generate(tree, "--check").returncode == 0

    def words(path):
        return " ".join((tree / "bindings" / path).read_text().split())

    abi = runpy.run_path(str(tree / "bindings/python/proxmesh/_abi.py"))
    assert abi["FUNCTIONS"]["solver_get_gradient"] == (ctypes.c_int32, dict(
        solver=abi["Solver"], n=ctypes.c_int64,
        gradient=ctypes.POINTER(ctypes.c_double)))
    assert ("solver_get_gradient(solver::Ptr{CSolver}, n::Int64, "
            "gradient::Ptr{Float64})::Int32") in words("julia/src/abi.jl")
    assert ("subroutine get_gradient(self, gradient, stat, errmsg) "
            "class(proxmesh_solver), intent(in) :: self "
            "real(c_double), intent(out) :: gradient(:)"
            ) in words("fortran/generated/solvers.inc")


@pytest.mark.parametrize("declaration, method, cause", [
    ("int32_t proxmesh_f(size_t n);", None, "'size_t n' has no type"),
    ("int32_t\nproxmesh_f(void);", None, "declarations of ['f']"),
    ("#define PROXMESH_HALF 0.5", None, "declarations of ['HALF']"),
    ("", "jump", "no header declares proxmesh_solver_jump"),
    ("int32_t proxmesh_solver_f(proxmesh_solver* solver, const int32_t* ids);",
     "f", "f must be written by hand, for its parameter ids"),
])
def test_what_has_no_rule_is_refused(tree, declaration, method, cause):
    extend(tree, declaration, method)
    done = generate(tree)
    assert done.returncode == 1 and cause in done.stderr
