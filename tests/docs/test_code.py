"""Runs the manual's code against an installation. See docs/development.md."""

import os
import re
import shutil
import sys
import textwrap

import pytest

from installation import (CC, CXX, FC, LIBDIR, MPIRUN, PREFIX, ROOT, configure,
                          needs, pkg_config, run)
from pages import PAGES, blocks_of, prose_of

BLOCKS = [block for page in PAGES for block in blocks_of(page)]
EXCERPTS = [block for block in BLOCKS if block.source]
SUFFIXES = {"c": "c", "cpp": "cc", "fortran": "f90", "python": "py",
            "julia": "jl"}
PROGRAMS = [b for b in BLOCKS if not b.source and b.language in SUFFIXES]
SCRIPTS = [b for b in BLOCKS if not b.source and b.language == "sh"]

ENVIRONMENT = {
    "PATH": f"{PREFIX}/bin:{os.environ['PATH']}",
    "LD_LIBRARY_PATH": LIBDIR,
    "PKG_CONFIG_PATH": LIBDIR / "pkgconfig",
    "CMAKE_PREFIX_PATH": PREFIX,
    "PROXMESH_LIBRARY_DIR": LIBDIR,
    "PYTHONPATH": ROOT / "bindings/python",
    "PYTHONDONTWRITEBYTECODE": 1,
    # A page's plain mpirun must work on few cores, and for root.
    "OMPI_MCA_rmaps_base_oversubscribe": 1,
    "OMPI_MCA_mpi_yield_when_idle": 1,
    "OMPI_MCA_pml": "ob1",
}
if os.geteuid() == 0:
    ENVIRONMENT |= {"OMPI_ALLOW_RUN_AS_ROOT": 1,
                    "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": 1}


@pytest.fixture
def scratch(tmp_path):
    needs("CLI")
    for seed, (name, rows) in enumerate([("train", 2000), ("test", 500)], 1):
        run(PREFIX / "bin/proxmesh", "generate", f"--rows={rows}",
            "--features=30", f"--seed={seed}", f"--output={name}.libsvm",
            cwd=tmp_path)
    return tmp_path


def uses_mpi(code):
    found = re.search(r"mpi\.h|use mpi|mpi4py|mpirun|mpicc|--mpi", code)
    if found:
        needs("MPI")
    return bool(found)


def skip_without_zmq(code):
    if re.search("proxmesh (agent|keygen)|ZmqLinks", code):
        needs("ZMQ")


def prepare(block, source):
    """Compiles a program if need be, and gives the command that runs it."""
    folder, mpi = source.parent, uses_mpi(block.code)
    if block.language == "python":
        return [sys.executable, source]
    if block.language == "julia":
        return [find_julia(), "--startup-file=no", "--compile=min", "-O0",
                f"--project={ROOT}/bindings/julia", source]
    plugins = ["linear", "mpi"] if mpi else ["linear"]
    if "ceres" in block.code:
        needs("CERES")
        configure(ROOT / "tests/packaging/cpp", folder, SOURCE=source,
                  CMAKE_PREFIX_PATH=PREFIX,
                  COMPONENTS=";".join(["ceres", *plugins]))
        run("cmake", "--build", folder)
        return [folder / "program"]
    package, flags = "proxmesh", []
    if block.language == "fortran":
        needs("FORTRAN")
        package = "proxmesh-fortran"
        flags = [] if mpi else ["-ffpe-trap=invalid,zero,overflow"]
    plain, wrapper, standard = {"c": (CC, "mpicc", "c99"),
                                "cpp": (CXX, "mpicxx", "c++17"),
                                "fortran": (FC, "mpifort", "f2018"),
                                }[block.language]
    run(wrapper if mpi else plain, f"-std={standard}", *flags, source,
        "-o", "program",
        *pkg_config(*(f"{package}-{plugin}" for plugin in plugins)), "-lm",
        cwd=folder)
    return [folder / "program"]


def find_julia():
    if not (os.environ.get("CI") or shutil.which("julia")
            or shutil.which("apt-get")):
        pytest.skip("no Julia on PATH")
    return run(ROOT / "tools/setup_julia.sh").strip()


def test_every_block_is_run_or_marked_as_shown_only():
    for page in PAGES:
        assert "```" not in prose_of(page), f"an open fence in {page.name}"
    unchecked = [str(block) for block in BLOCKS
                 if block not in EXCERPTS + PROGRAMS + SCRIPTS
                 and block.language not in ("console", "text")]
    assert unchecked == []


@pytest.mark.parametrize("block", EXCERPTS, ids=str)
def test_excerpt(block):
    lines = (ROOT / block.source).read_text().splitlines(keepends=True)
    length = block.code.count("\n")
    assert any(textwrap.dedent("".join(lines[k:k + length])) == block.code
               for k in range(len(lines))), f"not in {block.source}"


@pytest.mark.parametrize("block", PROGRAMS, ids=str)
def test_program(block, scratch):
    skip_without_zmq(block.code)
    source = scratch / f"main.{SUFFIXES[block.language]}"
    source.write_text(block.code)
    launcher = [*MPIRUN, "-n", "2"] if uses_mpi(block.code) else []
    run(*launcher, *prepare(block, source), cwd=scratch, **ENVIRONMENT)


@pytest.mark.parametrize("page", sorted({block.page for block in SCRIPTS}),
                         ids=lambda page: page.name)
def test_scripts(page, scratch):
    """A page's scripts run in order, in one folder."""
    for block in SCRIPTS:
        if block.page == page:
            uses_mpi(block.code)
            skip_without_zmq(block.code)
            run("bash", "-euo", "pipefail", "-c", block.code, cwd=scratch,
                **ENVIRONMENT)
