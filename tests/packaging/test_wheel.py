"""pip builds the libraries into a wheel, which solves on its own."""

import os
import re
import shutil
import sys
from pathlib import Path

import pytest

from installation import LIBDIR, ROOT, commit_sources, needs, run

PIP = sys.executable, "-m", "pip", "--isolated", "--no-cache-dir"
OFFLINE = "--no-index", "--no-deps", "--no-build-isolation"
CORE, LINEAR = "libproxmesh.so.1", "libproxmesh_linear.so.1"


@pytest.fixture(scope="module")
def wheel(tmp_path_factory):
    needs("LINEAR")
    folder = tmp_path_factory.mktemp("wheel")
    repository = folder / "repository"
    commit_sources(repository)
    # Without optimization, the build is several times quicker.
    run(*PIP, "wheel", *OFFLINE, "--wheel-dir", folder,
        f"git+{repository.as_uri()}#subdirectory=bindings/python",
        CMAKE_ARGS="-DCMAKE_BUILD_TYPE=None")
    shutil.rmtree(repository)
    [path] = folder.glob("*.whl")
    return path


@pytest.fixture
def bundle(wheel, tmp_path):
    """The libraries' folder in a new environment, with Debian's NumPy."""
    run(sys.executable, "-m", "venv", "--system-site-packages",
        "--without-pip", tmp_path / "venv")
    run(tmp_path / "venv/bin/python", *PIP[1:], "install", *OFFLINE,
        "--no-compile", "--ignore-installed", wheel)
    [path] = tmp_path.glob("venv/lib/*/site-packages/proxmesh/_lib")
    return path


@pytest.fixture
def solve(bundle, tmp_path):
    def run_script(*flags, **settings):
        clean = dict(PROXMESH_LIBRARY_DIR="", LD_LIBRARY_PATH="")
        return run(tmp_path / "venv/bin/python", "-I",
                   ROOT / "tests/packaging/use_wheel.py", *flags, cwd=tmp_path,
                   **clean | settings)
    return run_script


def ours(loaded):
    return {Path(path) for path in loaded.splitlines()
            if "libproxmesh" in path or "/_lib/spare/" in path}


def test_it_solves_with_its_own_libraries_and_no_spare(wheel, bundle, solve):
    assert "-py3-none-linux_" in wheel.name
    assert ours(solve()) == {bundle / CORE, bundle / LINEAR}


def test_it_holds_every_c_library_of_an_installation(bundle):
    installed = {path.name for path in LIBDIR.glob("libproxmesh*.so.1")
                 if "fortran" not in path.name}
    assert LINEAR in installed
    assert installed <= set(os.listdir(bundle))


def test_it_lacks_only_the_runtimes_and_mpi(bundle):
    libraries = list(bundle.rglob("*.so*"))
    dynamic = run("readelf", "--dynamic", *libraries)
    lacking = (set(re.findall(r"NEEDED.*\[(.*)\]", dynamic)) -
               {path.name for path in libraries})
    stems = {re.match(r"[a-z_+]+", name)[0] for name in lacking}
    assert "libc" in stems
    assert stems <= {"ld", "libc", "libm", "libdl", "librt", "libpthread",
                     "libresolv", "libgcc_s", "libstdc++", "libmpi"}
    assert not list(bundle.glob("spare/libmpi*"))
    assert set(re.findall(r"R(?:UN)?PATH.*\[(.*)\]", dynamic)) == {"$ORIGIN"}


def hide(bundle, *stems):
    """Under names that end in x, these libraries are unknown to the system."""
    for old, new in ((f"{stem}.so", f"{stem[:-1]}x.so") for stem in stems):
        for path in list(bundle.rglob("*.so*")):
            content = path.read_bytes().replace(old.encode(), new.encode())
            path.unlink()
            path.with_name(path.name.replace(old, new)).write_bytes(content)


def test_spares_stand_in_for_what_the_system_lacks(bundle, solve):
    hide(bundle, "libhwy", "libgomp")
    spares = ours(solve()) - {bundle / CORE, bundle / LINEAR}
    assert {path.name for path in spares} == {"libhwx.so.1", "libgomx.so.1"}


def test_so_do_those_that_a_spare_needs(bundle, solve):
    needs("ZMQ")
    hide(bundle, "libzmq", "libsodium")
    stems = {path.name.partition(".")[0] for path in ours(solve("--zmq"))}
    assert {"libproxmesh_zmq", "libzmx", "libsodiux"} <= stems


@pytest.mark.parametrize("name", ["PROXMESH_LIBRARY_DIR", "LD_LIBRARY_PATH"])
def test_a_library_that_the_user_points_to_wins(solve, name):
    assert ours(solve(**{name: LIBDIR})) == {
        (LIBDIR / library).resolve() for library in (CORE, LINEAR)}


def test_a_part_that_was_not_built_is_explained(bundle, solve):
    (bundle / LINEAR).unlink()
    assert ours(solve("--core")) == {bundle / CORE}
    message = solve(succeeds=False)
    assert f"Cannot load {LINEAR}" in message and "reinstall" in message


def test_a_build_that_fails_says_what_it_needs(tmp_path):
    commit_sources(tmp_path / "checkout")
    message = run(*PIP, "wheel", *OFFLINE, "./checkout/bindings/python",
                  cwd=tmp_path, succeeds=False, CXX=tmp_path / "no-compiler")
    assert "apt-get install g++" in message and "PROXMESH_BUNDLE=0" in message
