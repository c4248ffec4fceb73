"""Real agents on slow links, in network namespaces that this script makes."""

import ctypes
import fcntl
import functools
import heapq
import itertools
import json
import multiprocessing
import os
import select
import struct
import subprocess
import tempfile
import threading
import time
from pathlib import Path
from typing import Any, NamedTuple, Optional

from bench import Bench, Unavailable, output
from report import Table

LIBC = ctypes.CDLL(None)
NEW_NET, TUN_SET_INTERFACE, TUN_WITHOUT_HEADER = 1 << 30, 0x400454CA, 0x1001
# Of every packet. A link drops one if both of the others are waiting.
DELAY, BUFFER_SECONDS, BUFFER_BYTES = 0.1, 0.3, 6000
A9A = ("--l1=5e-4", "--features=123")
WIDE = ("--l2=1", "--features=100000")


class Case(NamedTuple):
    name: str
    topology: str
    kbits: list[int]  # Each agent's uplink.
    flags: tuple[str, ...]
    most_seconds: Optional[float]
    most_megabytes: Optional[float] = None


CASES = [
    Case("all to all, 128 kbit/s", "all", [128] * 5, A9A, 45, 2.5),
    Case("ring, 32 kbit/s", "ring", [32] * 5, A9A, 150),
    Case("ring, 128 kbit/s, silence of 3 s", "ring", [128] * 5,
         (*A9A, "--silence_seconds=3"), 70),
    Case("star, one site at 64 kbit/s, silence of 5 s", "star",
         [10_000] * 4 + [64], (*A9A, "--silence_seconds=5"), 35),
    # What release 1.1 takes, which sends everything at once.
    Case("ring, 10 Mbit/s", "ring", [10_000] * 5, A9A, 13.4),
    Case("two agents, n = 100,000, 1 Mbit/s", "ring", [1000] * 2, WIDE, None),
]


def make_host(number: int) -> tuple[int, int]:
    """Moves this thread to a new namespace. Returns that and its device."""
    if LIBC.unshare(NEW_NET) != 0 or not os.path.exists("/dev/net/tun"):
        raise Unavailable("it needs root, network namespaces and /dev/net/tun")
    device = os.open("/dev/net/tun", os.O_RDWR)
    fcntl.ioctl(device, TUN_SET_INTERFACE,
                struct.pack("16sH", b"thin", TUN_WITHOUT_HEADER))
    subprocess.run(["ip", "-batch", "-"], text=True, check=True, input=(
        f"address add 10.77.0.{number + 1}/24 dev thin\n"
        "link set dev thin up\n"))
    return os.open("/proc/thread-self/ns/net", os.O_RDONLY), device


def carry_packets(devices: list[int], kbits: list[int],
                  carried: list[int]) -> None:
    flying: list[tuple[float, int, int, bytes]] = []
    free_at, order = [0.0] * len(devices), itertools.count()
    while True:
        wait = max(0, flying[0][0] - time.monotonic()) if flying else None
        for device in select.select(devices, [], [], wait)[0]:
            packet, source = os.read(device, 65536), devices.index(device)
            now, rate = time.monotonic(), 125 * kbits[source]
            target = packet[19] - 1  # The last byte of an IPv4 address.
            if (packet[0] >> 4 != 4 or not 0 <= target < len(devices) or
                    free_at[source] - now > max(BUFFER_SECONDS,
                                                BUFFER_BYTES / rate)):
                continue
            free_at[source] = max(free_at[source], now) + len(packet) / rate
            carried[source] += len(packet)
            heapq.heappush(flying, (free_at[source] + DELAY, next(order),
                                    devices[target], packet))
        while flying and flying[0][0] <= time.monotonic():
            os.write(*heapq.heappop(flying)[2:])


def run_team(program: Path, data: Path, keys: Path, case: Case
             ) -> tuple[float, int, list[dict[str, Any]]]:
    """The seconds, the bytes on the wire and the agents' results."""
    size, rows = len(case.kbits), data.read_text().splitlines(keepends=True)
    namespaces, devices = zip(*map(make_host, range(size)))
    carried = [0] * size
    threading.Thread(target=carry_packets, daemon=True,
                     args=(list(devices), case.kbits, carried)).start()
    with tempfile.TemporaryDirectory() as folder:
        for agent in range(size):
            first, end = (len(rows) * k // size for k in (agent, agent + 1))
            Path(folder, str(agent)).write_text("".join(rows[first:end]))
        team, start = [], time.monotonic()
        for agent, namespace in enumerate(namespaces):
            near = {"ring": [(agent + 1) % size], "star": [0],
                    "all": list(range(size))}[case.topology]
            team.append(subprocess.Popen([
                program, "agent", f"--id={agent}", f"--agents={size}",
                f"--data={folder}/{agent}", f"--keys={keys}",
                "--listen=tcp://0.0.0.0:7000", "--neighbors=" + ",".join(
                    f"tcp://10.77.0.{other + 1}:7000" for other in near),
                "--max_seconds=300", "--threads=1", "--json", "--quiet",
                *case.flags], stdout=subprocess.PIPE,
                preexec_fn=functools.partial(LIBC.setns, namespace, NEW_NET)))
        results = [json.loads(agent.communicate()[0]) for agent in team]
    return time.monotonic() - start, sum(carried), results


def thin_links(bench: Bench) -> Table:
    program, keys = bench.program("proxmesh"), bench.scratch / "thin.keys"
    if "without ZeroMQ" in output([program, "agent", "--help"]):
        raise Unavailable("the program is built without ZeroMQ")
    files = {A9A: bench.shared("a9a"), WIDE: bench.scratch / "wide"}
    output([program, "keygen", f"--output={keys}"])
    output([program, "generate", "--rows=20000", "--features=100000",
            f"--output={files[WIDE]}"])
    # Each needs a process of its own. They mostly wait, so the slow ones run
    # at once. The quickest has a close target, and runs alone.
    with multiprocessing.Pool(len(CASES), maxtasksperchild=1) as pool:
        pending = {}
        for case in sorted(CASES, key=lambda case: -min(case.kbits)):
            pending[case.name] = pool.apply_async(
                run_team, (program, files[case.flags[:2]], keys, case))
            if len(pending) == 1:
                pending[case.name].wait()
        runs = [pending[case.name].get() for case in CASES]
    table = Table("links", "passes", "seconds", "target", "MB", "target",
                  "agents that converge in one epoch", "target")
    for case, (seconds, carried, results) in zip(CASES, runs):
        ending = ("converged", 1, results[0]["objective"])
        alike = sum((each["status"], each["epoch"], each["objective"])
                    == ending for each in results)
        table.add(
            case.name, results[0]["gradient_evaluations"],
            *table.judge(seconds, most=case.most_seconds, form=".1f"),
            *table.judge(carried / 1e6, most=case.most_megabytes),
            *table.judge(alike, least=len(results), form="d"))
    return table
