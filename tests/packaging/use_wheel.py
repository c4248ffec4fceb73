"""Solves with the installed package, and prints the libraries it loaded."""

import gzip
import math
import sys
from pathlib import Path

import numpy as np
import proxmesh

points = np.array([[1.0, 0.1], [3.0, -0.2], [2.0, 0.0]])
result = proxmesh.minimize(
    lambda i, x: ((x - points[i]) @ (x - points[i]) / 2, x - points[i]),
    np.zeros(2), agents=3, l1=0.5)
# The mean, less the L1 weight.
assert result.success and np.allclose(result.x, [1.5, 0], atol=1e-5), result

if "--core" not in sys.argv:
    # The odds are three to one.
    Path("rows.gz").write_bytes(gzip.compress(b"1 1:1\n" * 3 + b"-1 1:1\n"))
    result = proxmesh.fit("rows.gz", loss="logistic", agents=2)
    assert result.success and abs(result.x[0] - math.log(3)) < 1e-4, result

if "--zmq" in sys.argv:
    problem = proxmesh.Problem(2, 1)
    problem.set_loss(lambda _, x: (sum((x - 3)**2) / 2, x - 3))
    proxmesh.write_keys("team.keys")
    with proxmesh.ZmqLinks(listen="ipc://alone", keys="team.keys") as links:
        result = links.run(proxmesh.Peer(problem, 0))
    assert result.success and np.allclose(result.x, 3), result

maps = Path("/proc/self/maps").read_text().splitlines()
print(*sorted({line[line.index("/"):] for line in maps if ".so" in line}),
      sep="\n")
