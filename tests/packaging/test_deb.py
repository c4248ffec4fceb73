"""The package from CPack is complete, and works when it is unpacked."""

import shutil

import pytest

from installation import BUILD, PREFIX, check_main_job, check_ranks, needs, run


def files_in(folder):
    return {file.relative_to(folder) for file in folder.rglob("*")}


@pytest.mark.skipif(not shutil.which("dpkg-shlibdeps"), reason="no dpkg-dev")
def test_deb(tmp_path):
    needs("CLI")
    run("cpack", "-B", tmp_path, cwd=BUILD)
    [package] = tmp_path.glob("proxmesh_*.deb")
    depends = run("dpkg-deb", "--field", package, "Depends")
    assert "libstdc++6" in depends and "libhwy" in depends
    run("dpkg-deb", "--extract", package, tmp_path / "root")
    assert files_in(tmp_path / "root/usr") == files_in(PREFIX)
    check_main_job(tmp_path / "root/usr/bin/proxmesh", tmp_path)
    check_ranks(tmp_path / "root/usr/bin/proxmesh", tmp_path)
