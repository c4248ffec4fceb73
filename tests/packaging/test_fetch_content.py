"""A parent project takes proxmesh from a git URL."""

import json

import pytest

from installation import (REFERENCE, ROOT, commit_sources, configure,
                          reference_output, run)


def test_fetch_content(tmp_path):
    repository, build = tmp_path / "repository", tmp_path / "build"
    commit_sources(repository)
    configure(ROOT / "tests/packaging/parent", build, SOURCE=REFERENCE,
              URL=repository.as_uri(), CMAKE_UNITY_BUILD="ON",
              CMAKE_UNITY_BUILD_BATCH_SIZE=0)
    run("cmake", "--build", build, "--target", "program")

    solution = [float(x) for x in run(build / "program").split()]
    expected = [float(x) for x in reference_output().split()]
    assert solution == pytest.approx(expected, abs=1e-12)

    [unit] = json.loads((build / "compile_commands.json").read_text())
    flags = [f for f in unit["command"].split() if f.startswith("-")]
    assert [f for f in flags if f[1] not in "Ioc"] == []
    assert "Total Tests: 0" in run("ctest", "-N", cwd=build)
    run("cmake", "--install", build, "--prefix", tmp_path / "prefix")
    assert not (tmp_path / "prefix").exists()
