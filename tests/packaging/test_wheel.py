"""pip builds an sdist into a wheel, which solves on its own."""

import os
import platform
import re
import shutil
import sys
import zipfile
from pathlib import Path

import pytest

from installation import (LIBDIR, ROOT, check_main_job, commit_sources, needs,
                          run)

PIP = sys.executable, "-m", "pip", "--isolated", "--no-cache-dir"
OFFLINE = "--no-index", "--no-deps", "--no-build-isolation"
CORE, LINEAR = "libproxmesh.so.1", "libproxmesh_linear.so.1"


@pytest.fixture(scope="module")
def wheel(tmp_path_factory):
    needs("LINEAR")
    folder = tmp_path_factory.mktemp("wheel")
    repository = folder / "repository"
    commit_sources(repository)
    run(sys.executable, "-c", "import setuptools.build_meta as backend\n"
        f"backend.build_sdist({str(folder)!r})",
        cwd=repository / "bindings/python")
    shutil.rmtree(repository)
    # Without optimization, the build is several times quicker.
    run(*PIP, "wheel", *OFFLINE, "--wheel-dir", folder,
        *folder.glob("*.tar.gz"), CMAKE_ARGS="-DCMAKE_BUILD_TYPE=None")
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


def test_it_solves_with_its_own_libraries_and_no_spare(bundle, solve):
    assert ours(solve()) == {bundle / CORE, bundle / LINEAR}


def test_it_is_marked_for_this_platform_and_glibc(wheel):
    glibc = run("getconf", "GNU_LIBC_VERSION").split()[1].replace(".", "_")
    tag = f"py3-none-manylinux_{glibc}_{platform.machine()}"
    assert wheel.name.endswith(f"-{tag}.whl")
    with zipfile.ZipFile(wheel) as archive:
        [name] = (n for n in archive.namelist() if n.endswith("/WHEEL"))
        assert {"Root-Is-Purelib: false", f"Tag: {tag}"} <= set(
            archive.read(name).decode().splitlines())


def test_it_carries_the_licenses_of_what_it_bundles(bundle):
    spares = [f"*/{name}" for name in os.listdir(bundle / "spare")]
    owners = set(re.findall(r"^[^:]+(?=:\w+: )",
                            run("dpkg-query", "--search", *spares), re.M))
    assert {"libgomp1", "libhwy1"} <= owners
    for package in owners | {"libeigen3-dev", "nlohmann-json3-dev"}:
        assert ((bundle / f"licenses/{package}.txt").read_bytes() ==
                Path("/usr/share/doc", package, "copyright").read_bytes())
    # libgomp's notice only refers to this one.
    text = (bundle / "licenses/common-licenses/GPL-3").read_text()
    assert "GNU GENERAL PUBLIC LICENSE" in text


def test_it_holds_every_c_library_of_an_installation(bundle):
    installed = {path.name for path in LIBDIR.glob("libproxmesh*.so.1")
                 if "fortran" not in path.name}
    assert LINEAR in installed
    assert installed <= set(os.listdir(bundle))


def test_it_lacks_only_the_runtimes_and_mpi(bundle):
    libraries = [*bundle.rglob("*.so*"), *bundle.glob("proxmesh*")]
    dynamic = run("readelf", "--dynamic", *libraries)
    lacking = (set(re.findall(r"NEEDED.*\[(.*)\]", dynamic)) -
               {path.name for path in libraries})
    stems = {re.match(r"[a-z_+]+", name)[0] for name in lacking}
    assert "libc" in stems
    assert stems <= {"ld", "libc", "libm", "libdl", "librt", "libpthread",
                     "libresolv", "libgcc_s", "libstdc++", "libmpi"}
    assert not list(bundle.glob("spare/libmpi*"))
    paths = re.findall(r"R(?:UN)?PATH.*\[(.*)\]", dynamic)
    assert {path.rstrip("/") for path in paths} == {"$ORIGIN"}


def hide(bundle, *stems):
    """Under names that end in x, these libraries are unknown to the system."""
    for old, new in ((f"{stem}.so", f"{stem[:-1]}x.so") for stem in stems):
        for path in [*bundle.rglob("*.so*"), *bundle.glob("proxmesh*")]:
            content = path.read_bytes().replace(old.encode(), new.encode())
            path.write_bytes(content)
            path.rename(path.with_name(path.name.replace(old, new)))


def test_spares_stand_in_for_what_the_system_lacks(bundle, solve):
    hide(bundle, "libhwy", "libgomp")
    spares = ours(solve()) - {bundle / CORE, bundle / LINEAR}
    assert {path.name for path in spares} == {"libhwx.so.1", "libgomx.so.1"}


def test_so_do_those_that_a_spare_needs(bundle, solve):
    needs("ZMQ")
    hide(bundle, "libzmq", "libsodium")
    stems = {path.name.partition(".")[0] for path in ours(solve("--zmq"))}
    assert {"libproxmesh_zmq", "libzmx", "libsodiux"} <= stems


@pytest.mark.parametrize("lacking", [(), ("libglog", "libgomp")])
def test_its_command_solves_and_predicts(bundle, tmp_path, lacking):
    needs("CLI")
    hide(bundle, *lacking)
    command = tmp_path / "venv/bin/proxmesh"
    check_main_job(command, tmp_path)
    (tmp_path / "rows").write_text("1 1:1\n" * 3 + "-1 1:1\n")
    run(command, "solve", "--data=rows", "--loss=logistic", "--agents=2",
        "--model=model.json", cwd=tmp_path)
    lines = run(command, "predict", "--data=rows", "--model=model.json",
                cwd=tmp_path).splitlines()
    assert lines[0] == "prediction,probability" and len(lines) == 5
    assert float(lines[1].split(",")[1]) == pytest.approx(0.75, abs=1e-4)
    assert "missing" in run(command, "solve", "--data=missing",
                            "--loss=logistic", cwd=tmp_path, succeeds=False)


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
