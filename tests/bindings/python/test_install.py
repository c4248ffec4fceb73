"""Installing the package without libraries of its own, and finding them."""

import os
import shutil
import subprocess
import sys

import pytest

import proxmesh

SOLVE = """
    import problems, proxmesh
    assert problems.mean_solver().run().success
    print(proxmesh.__file__)
    """
LIBRARY = "libproxmesh.so.1"


@pytest.mark.parametrize("from_git", [False, True])
def test_pip_install(source, tmp_path, python, from_git):
    checkout, site = tmp_path / "checkout", tmp_path / "site"
    shutil.copytree(source / "bindings/python", checkout / "bindings/python",
                    ignore=shutil.ignore_patterns("build", "*.egg-info"))
    requirement = str(checkout / "bindings/python")
    if from_git:
        for command in ("init", "add .", "commit -m package"):
            subprocess.run(["git", "-c", "user.name=test", "-c",
                            "user.email=test", *command.split()],
                           cwd=checkout, check=True)
        requirement = f"git+{checkout.as_uri()}#subdirectory=bindings/python"
    subprocess.run([sys.executable, "-m", "pip", "install", "--no-index",
                    "--no-build-isolation", "--no-deps", "--no-compile",
                    "--no-cache-dir", "--target", site, requirement],
                   check=True, env=os.environ | {"PROXMESH_BUNDLE": "0"})
    run = python(SOLVE, PYTHONPATH=f"{site}:{os.path.dirname(__file__)}")
    assert run.stdout.startswith(str(site)), run.stderr
    assert (site / "proxmesh/py.typed").exists()
    assert not (site / "proxmesh/_lib").exists()
    assert not (site / "bin").exists()
    assert (site / f"proxmesh-{proxmesh.library_version()}.dist-info").exists()


def test_import_subscripts_no_type_that_numpy_1_21_cannot(python):
    run = python("""
        import numpy, numpy.ma, numpy.typing
        for name in ("number", "integer", "signedinteger", "unsignedinteger",
                     "inexact", "floating", "complexfloating", "ndarray"):
            setattr(numpy, name, type(name, (), {}))
        import proxmesh
        """)
    assert run.returncode == 0, run.stderr


def test_found_on_the_loaders_path(python):
    run = python(SOLVE, PROXMESH_LIBRARY_DIR="",
                 LD_LIBRARY_PATH=os.environ["PROXMESH_LIBRARY_DIR"])
    assert run.returncode == 0, run.stderr


def test_found_in_the_environments_prefix(python, tmp_path):
    (tmp_path / "lib").symlink_to(os.environ["PROXMESH_LIBRARY_DIR"])
    run = python(f"""
        import sys, proxmesh
        sys.prefix = {str(tmp_path)!r}
        proxmesh.Problem(1, 1)
        """, PROXMESH_LIBRARY_DIR="")
    assert run.returncode == 0, run.stderr


def test_missing_library_says_how_to_get_it(python, tmp_path):
    run = python(SOLVE, PROXMESH_LIBRARY_DIR=str(tmp_path))
    assert f"LibraryError: Cannot load {LIBRARY}" in run.stderr
    assert str(tmp_path) in run.stderr and "cmake --install" in run.stderr


def test_missing_plugin_is_named(python, tmp_path):
    (tmp_path / LIBRARY).symlink_to(
        os.path.join(os.environ["PROXMESH_LIBRARY_DIR"], LIBRARY))
    run = python("import proxmesh; proxmesh.LinearModel()",
                 PROXMESH_LIBRARY_DIR=str(tmp_path))
    assert "Cannot load libproxmesh_linear.so.1" in run.stderr


def test_wrong_major_version_is_refused(python):
    run = python(SOLVE, PROXMESH_LIBRARY_DIR=os.environ["PROXMESH_FUTURE_DIR"])
    assert "has version 2.0.0, but this package needs 1." in run.stderr
