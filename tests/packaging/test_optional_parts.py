"""The project does without each dependency that is optional."""

from installation import ROOT, configure

HIDDEN = {f"CMAKE_DISABLE_FIND_PACKAGE_{name}": "ON"
          for name in ("hwy", "MPI", "ZeroMQ", "Ceres")}


def test_a_missing_dependency_is_fatal_only_on_demand(tmp_path):
    output = configure(ROOT, tmp_path, PROXMESH_FORTRAN="OFF", **HIDDEN)
    for part, cause in (("LINEAR", "hwy"), ("MPI", "MPI"), ("CERES", "Ceres"),
                        ("ZMQ", "ZeroMQ"), ("CLI", "PROXMESH_LINEAR")):
        assert f"leaving out {part}, which needs {cause};" in output
    output = configure(ROOT, tmp_path, succeeds=False, PROXMESH_MPI="ON")
    assert "PROXMESH_MPI needs MPI" in output
