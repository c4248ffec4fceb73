"""The robots of the example, in one process and on two ranks."""

import os
import subprocess
from pathlib import Path

import pytest

DATA = Path(os.environ.get("PROXMESH_DATA_DIR",
                           Path(__file__).parents[4] / "shared/data"))


@pytest.mark.parametrize("name", [None, "M3500.g2o"])
def test_two_ranks_give_the_bits_of_one(tmp_path, name):
    files = [DATA / "slam" / name] if name else []
    if not all(file.exists() for file in files):
        pytest.skip(f"no data in {DATA}; set PROXMESH_DATA_DIR")
    for ranks in "12":
        report = subprocess.run(
            [*os.environ["MPIRUN"].split(), "-n", ranks, os.environ["SLAM"],
             "robots", f"--output={tmp_path}/{ranks}_", *files],
            check=True, capture_output=True, text=True, timeout=300).stdout
        assert "converged" in report
    for robot in range(5):
        one, two = ((tmp_path / f"{ranks}_{robot}.txt").read_text().split()
                    for ranks in "12")
        assert one == two
        assert one[0::6] != one[3::6]
