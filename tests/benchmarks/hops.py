"""The time that a pass of real agents spends on each link, over loopback."""

import csv
import socket
import subprocess
from typing import Any

from bench import Bench, Unavailable, output
from report import Table


def free_addresses(count: int) -> list[str]:
    """Not on 127.0.0.1, where a caller might be given the port meanwhile."""
    addresses = []
    for host in range(count):
        with socket.create_server((f"127.0.1.{host + 2}", 0)) as holder:
            addresses.append("tcp://{}:{}".format(*holder.getsockname()))
    return addresses


def pass_seconds(bench: Bench, agents: int, *flags: Any) -> tuple[int, float]:
    """A ring's passes after the first, and their mean time at agent 0."""
    addresses = free_addresses(agents)
    team = [subprocess.Popen([
        bench.program("proxmesh"), "agent", f"--id={agent}",
        f"--agents={agents}", f"--listen={addresses[agent]}",
        f"--neighbors={addresses[agent - 1]}", "--data=hops{agent}",
        "--l1=1e-4", "--curvature_model=diagonal", "--threads=1", "--quiet",
        "--timeout_seconds=60", f"--trace=hops{agent}.csv", *flags],
        cwd=bench.scratch, stdout=subprocess.DEVNULL)
        for agent in range(agents)]
    if any([process.wait() for process in team]):
        raise SystemExit("an agent failed")
    with open(bench.scratch / "hops0.csv") as file:
        first, *_, last = csv.DictReader(file)
    passes, seconds = (float(last[key]) - float(first[key])
                       for key in ("gradient_evaluations", "solve_seconds"))
    return int(passes), seconds / passes


def hops(bench: Bench) -> Table:
    program, keys = bench.program("proxmesh"), bench.scratch / "hops.keys"
    if "without ZeroMQ" in output([program, "agent", "--help"]):
        raise Unavailable("the program is built without ZeroMQ")
    output([program, "keygen", f"--output={keys}"])
    for agent in range(10):
        output([program, "generate", "--rows=100", "--features=120",
                f"--seed={agent}", f"--output={bench.scratch}/hops{agent}"])
    table = Table("agents", "links", "passes", "ms a pass", "ms a hop",
                  "target")
    kinds = {"plain": [], "encrypted": [f"--keys={keys}"],
             "encrypted, heartbeat of 5 s": [f"--keys={keys}",
                                             "--heartbeat_seconds=5"]}
    for agents in (2, 10):
        for kind, flags in kinds.items():
            passes, seconds = min(
                (pass_seconds(bench, agents, *flags) for _ in range(3)),
                key=lambda run: run[1])
            # To the far side of the ring and back is one hop an agent.
            table.add(agents, kind, passes, f"{1e3 * seconds:.2f}",
                      *table.judge(1e3 * seconds / agents, most=2))
    return table
