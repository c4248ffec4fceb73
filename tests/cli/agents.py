"""Teams of `proxmesh agent` processes on loopback."""

import fcntl
import os
import random
import re
import socket
import subprocess
import threading
from pathlib import Path

import numpy as np
import pytest

from harness import DATA, PROGRAM, TIME_LIMIT, flags, parse, run

HAS_ZMQ = "without ZeroMQ" not in run([PROGRAM, "agent", "--help"]).stdout
needs_zmq = pytest.mark.skipif(not HAS_ZMQ, reason="built without ZeroMQ")
A9A = dict(data="site{agent}", loss="sigmoid", l1=5e-4, l2=5e-4)


def free_address():
    """Each has a loopback host of its own, so nobody takes it meanwhile."""
    draw = random.SystemRandom()
    while True:
        host = "127." + ".".join(str(draw.randint(2, 254)) for _ in range(3))
        port = draw.randint(10000, 30000)
        try:
            socket.create_server((host, port)).close()
            return f"tcp://{host}:{port}"
        except OSError:
            continue


def host_and_port(address):
    host, port = address.removeprefix("tcp://").split(":")
    return host, int(port)


def keygen(path="team.keys"):
    run([PROGRAM, "keygen", f"--output={path}"])
    return path


def deal(path, shares):
    """Cuts a file's lines into site0, site1 and so on."""
    lines = Path(path).read_text().splitlines(keepends=True)
    ends = np.cumsum([0, *shares]) * len(lines) // sum(shares)
    for agent, (first, end) in enumerate(zip(ends, ends[1:])):
        Path(f"site{agent}").write_text("".join(lines[first:end]))


def a9a_optimum():
    [known] = [entry for entry
               in parse((DATA / "../reference/optima.json").read_text())
               if (entry["data"], entry["loss"]) == ("a9a", A9A["loss"])]
    assert (known["l1"], known["l2"]) == (A9A["l1"], A9A["l2"])
    return known["objective"]


class Agent:
    """With `room`, it stalls once it has written so many bytes of progress.

    That holds a team in mid-solve, however late this process gets its turn.
    """

    def __init__(self, room=None, **values):
        source, sink = os.pipe()
        if room:
            size = fcntl.fcntl(sink, fcntl.F_SETPIPE_SZ, room)
            os.write(sink, b"\n" * (size - room))
        self.process = subprocess.Popen(
            [PROGRAM, "agent", *flags(**values)], text=True,
            stdin=subprocess.DEVNULL, stdout=subprocess.PIPE, stderr=sink)
        os.close(sink)
        self.lines, self.ended = [], False
        self.news = threading.Condition()
        self.released = threading.Event()
        if not room:
            self.released.set()
        self.reader = threading.Thread(target=self._read, args=[source])
        self.reader.start()

    def _read(self, source):
        self.released.wait()
        with open(source) as lines:
            for line in lines:
                with self.news:
                    self.lines.append(line)
                    self.news.notify_all()
        with self.news:
            self.ended = True
            self.news.notify_all()

    @property
    def log(self):
        return "".join(self.lines)

    def wait_for(self, pattern):
        def found():
            return re.search(pattern, self.log, re.MULTILINE)

        with self.news:
            self.news.wait_for(lambda: found() or self.ended, TIME_LIMIT)
            assert found(), self.log
            return found()

    def kill(self):
        self.process.kill()
        self.process.wait()
        self.released.set()
        self.reader.join()

    def finish(self, expect=0):
        """Its JSON results."""
        self.process.wait(TIME_LIMIT)
        self.reader.join()
        assert self.process.returncode == expect, self.log
        assert not re.search("Sanitizer|runtime error:", self.log), self.log
        self.output = self.process.stdout.read()
        return parse(self.output) if "--json" in self.process.args else None


class Ring:
    """Agent I writes I.txt. Those that still run at the end are killed."""

    def __init__(self, size, **values):
        self.addresses = [free_address() for _ in range(size)]
        self.values = dict(agents=size, json=True, threads=1,
                           timeout_seconds=120) | values
        self.agents, self.started = {}, []

    def __enter__(self):
        return self

    def __exit__(self, *_):
        for agent in self.started:
            agent.kill()
            agent.process.stdout.close()

    def __getitem__(self, agent):
        return self.agents[agent]

    def start(self, *agents, **values):
        size = len(self.addresses)
        for agent in agents or range(size):
            neighbors = [self.addresses[(agent + side) % size]
                         for side in (-1, 1)]
            self.agents[agent] = Agent(**dict(
                id=agent, listen=self.addresses[agent],
                neighbors=",".join(neighbors), solution=f"{agent}.txt",
            ) | self.values | values)
            self.started.append(self.agents[agent])
        return self

    def finish(self, expect=0):
        return [self[agent].finish(expect) for agent in sorted(self.agents)]

    def agree(self, expect=0):
        """The first one's results, once all have written the same bits."""
        results = self.finish(expect)
        assert len({Path(f"{agent}.txt").read_text()
                    for agent in self.agents}) == 1
        assert len({(it["objective"], it["members"]) for it in results}) == 1
        return results[0]


def solve_as_team(size, **values):
    with Ring(size, **values) as ring:
        return ring.start().agree()
