"""A parent project takes proxmesh from a git URL, shared and then static.

Both kinds have the same objects, so the core is compiled once.
"""

import gzip
import json
import math
import re
from itertools import combinations

import pytest

from installation import (CC, DENOISED, EXAMPLES, FC, MPIRUN, PARTS, REFERENCE,
                          ROOT, build, commit_sources, configure, needs,
                          pkg_config, reference_output, run)

HERE = ROOT / "tests/packaging"


def solves(program):
    solution = [float(x) for x in run(program).split()]
    expected = [float(x) for x in reference_output().split()]
    return solution == pytest.approx(expected, abs=1e-12)


def is_static(program):
    return "libproxmesh" not in run("readelf", "--dynamic", program)


@pytest.fixture(scope="module")
def parent(tmp_path_factory):
    """Its build folder."""
    repository, folder = map(tmp_path_factory.mktemp, ("repository", "build"))
    commit_sources(repository)
    configure(HERE / "parent", folder, SOURCE=REFERENCE,
              URL=repository.as_uri(), CMAKE_UNITY_BUILD="ON",
              CMAKE_UNITY_BUILD_BATCH_SIZE=0)
    run("cmake", "--build", folder, "--target", "program")
    return folder


# It must come before the tests that make the parent static.
def test_fetch_content(parent, tmp_path):
    assert solves(parent / "program") and not is_static(parent / "program")
    [unit] = json.loads((parent / "compile_commands.json").read_text())
    flags = [f for f in unit["command"].split() if f.startswith("-")]
    assert [f for f in flags if f[1] not in "Ioc"] == []
    assert "Total Tests: 0" in run("ctest", "-N", cwd=parent)
    run("cmake", "--install", parent, "--prefix", tmp_path / "prefix")
    assert not (tmp_path / "prefix").exists()


@pytest.fixture(scope="module")
def static(parent, tmp_path_factory):
    """The prefix of a static installation that was moved."""
    configure(HERE / "parent", parent, BUILD_SHARED_LIBS="OFF",
              PROXMESH_INSTALL="ON", CMAKE_INSTALL_LIBDIR="lib",
              WITH_FORTRAN="FORTRAN" in PARTS)
    assert "proxmesh_solver.dir" not in run("cmake", "--build", parent)
    folder = tmp_path_factory.mktemp("static")
    run("cmake", "--install", parent, "--prefix", folder / "before")
    return (folder / "before").rename(folder / "prefix")


@pytest.fixture(params=["pkg-config", "find_package"])
def link(request, static, tmp_path):
    """Builds a C program against the static installation, in either way."""
    def program(source, component):
        if request.param == "find_package":
            build("c", tmp_path, static, SOURCE=source, COMPONENT=component)
        else:
            module = f"proxmesh-{component}".removesuffix("-proxmesh")
            run("mpicc" if component == "mpi" else CC, source, "-o", "program",
                *pkg_config(module, libdir=static / "lib"), cwd=tmp_path)
        assert is_static(tmp_path / "program")
        return tmp_path / "program"
    return program


def test_a_static_parent_solves(parent, static):
    assert solves(parent / "program") and is_static(parent / "program")
    assert not list(static.rglob("*.so*"))


def test_static_c(link):
    assert solves(link(REFERENCE, "proxmesh"))


def test_static_linear(link, tmp_path):
    needs("LINEAR")
    # The odds are three to one.
    rows = tmp_path / "rows.gz"
    rows.write_bytes(gzip.compress(b"1 1:1\n" * 3 + b"-1 1:1\n"))
    slope = float(run(link(HERE / "fit.c", "linear"), rows))
    assert slope == pytest.approx(math.log(3), abs=1e-4)


def test_static_zeromq(link, tmp_path):
    needs("ZMQ")
    assert run(link(EXAMPLES / "zmq/main.c", "zmq"), "0", "1", "ipc://alone",
               "", cwd=tmp_path) == "0.5 0\n"


def test_static_mpi(link):
    needs("MPI")
    assert run(*MPIRUN, "-n", "2", link(EXAMPLES / "mpi/main.c", "mpi"))


def test_a_program_that_loads_no_library_at_all(static, tmp_path):
    run(CC, "-static", REFERENCE, cwd=tmp_path,
        *pkg_config("proxmesh", libdir=static / "lib"))
    assert "NEEDED" not in run("readelf", "--dynamic", tmp_path / "a.out")
    assert solves(tmp_path / "a.out")


def test_static_fortran(static, tmp_path):
    needs("FORTRAN")
    run(FC, EXAMPLES / "fortran/sensors.f90", EXAMPLES / "fortran/denoise.f90",
        *pkg_config("proxmesh-fortran", libdir=static / "lib"), cwd=tmp_path)
    build("fortran", tmp_path / "cmake", static, EXAMPLES=EXAMPLES)
    for program in tmp_path / "a.out", tmp_path / "cmake/denoise":
        assert is_static(program) and run(program).split() == DENOISED


def test_the_archives_share_no_name(static):
    """A static link would merge two classes of one name, and say nothing."""
    common = set(re.findall(r"\w+", "".join(
        header.read_text() for header in ROOT.glob("support/**/*.h"))))
    names = []
    for archive in static.glob("lib/*.a"):
        symbols = run("nm", "--demangle", "--extern-only", archive)
        assert "Eigen::" not in symbols
        names.append(set(re.findall(r"proxmesh::internal::(\w+)", symbols)))
    assert any(names)
    for one, other in combinations(names, 2):
        assert one & other <= common
