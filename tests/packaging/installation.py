"""The moved installation that ctest provides, and ways to use it."""

import json
import os
import shlex
import shutil
import subprocess
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
BUILD = Path(os.environ["PROXMESH_BUILD"])
PREFIX = Path(os.environ["PROXMESH_PREFIX"])
LIBDIR = PREFIX / os.environ["PROXMESH_LIBDIR"]
PARTS = os.environ["PROXMESH_PARTS"].split()
MPIRUN = os.environ["PROXMESH_MPIRUN"].split()
CC, CXX, FC = (os.environ[name] for name in ("CC", "CXX", "FC"))
REFERENCE = ROOT / "tests/bindings/reference.c"
EXAMPLES = ROOT / "examples"
DENOISED = "x = 2.900 0.000 0.000 -1.900 0.000 0.000".split()


def needs(*parts):
    """Skips the running test unless these parts were built."""
    for part in parts:
        if part not in PARTS:
            pytest.skip(f"built without PROXMESH_{part}")


def run(*command, succeeds=True, cwd=None, **environment):
    """The standard output, or both outputs of a command that should fail."""
    result = subprocess.run(
        command, cwd=cwd, text=True, capture_output=True, timeout=800,
        stdin=subprocess.DEVNULL,
        env=os.environ | {k: str(v) for k, v in environment.items()})
    both = result.stdout + result.stderr
    assert (result.returncode == 0) == succeeds, f"{command}\n{both[-5000:]}"
    return result.stdout if succeeds else both


def pkg_config(*modules, libdir=LIBDIR):
    return shlex.split(run("pkg-config", "--cflags", "--libs", *modules,
                           PKG_CONFIG_PATH=libdir / "pkgconfig"))


def configure(source, build, succeeds=True, **variables):
    return run("cmake", "-S", source, "-B", build, succeeds=succeeds,
               *(f"-D{name}={value}" for name, value in variables.items()))


def build(project, folder, prefix=PREFIX, **variables):
    """Builds one of the outside projects beside this file."""
    configure(ROOT / "tests/packaging" / project, folder,
              CMAKE_PREFIX_PATH=prefix, **variables)
    run("cmake", "--build", folder)


def commit_sources(repository):
    """The sources as they are now, whether or not they are committed."""
    for name in ("bindings", "capi", "cmake", "plugins", "solver", "support",
                 "tools"):
        shutil.copytree(ROOT / name, repository / name)
    shutil.copy(ROOT / "CMakeLists.txt", repository)
    for command in "init --initial-branch=main", "add .", "commit -m sources":
        run("git", "-c", "user.name=test", "-c", "user.email=test@example.com",
            *command.split(), cwd=repository, GIT_CONFIG_GLOBAL="/dev/null")


def reference_output():
    return run(BUILD / "tests/bindings/binding_reference")


def check_main_job(proxmesh, folder):
    """Has a command line solve the paper's problem."""
    data = folder / "data.libsvm"
    run(proxmesh, "generate", "--rows=500", "--features=20", "--seed=1",
        f"--output={data}")
    result = json.loads(run(proxmesh, "solve", f"--data={data}", "--json",
                            "--loss=sigmoid", "--l1=5e-4", "--l2=5e-4"))
    assert result["status"] == "converged"
    assert result["objective"] < 0.5  # The sigmoid's value at the start.


def check_ranks(proxmesh, folder):
    """Has it find the program for MPI, on the data of check_main_job."""
    if MPIRUN:
        assert json.loads(run(*MPIRUN, "-n", "2", proxmesh, "solve", "--mpi",
                              f"--data={folder / 'data.libsvm'}", "--l2=1",
                              "--json"))["status"] == "converged"
