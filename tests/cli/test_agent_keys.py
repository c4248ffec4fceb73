"""Key files, and what processes without them can and cannot do."""

import contextlib
import os
import random
import select
import socket
import stat
import struct
import threading
from pathlib import Path

import pytest

from agents import (Ring, deal, free_address, host_and_port, keygen, needs_zmq,
                    solve_as_team)
from harness import PROGRAM, flags, run

pytestmark = needs_zmq
MODEL = dict(data="site{agent}", l1=0.01)


def alone(train, expect=0, **values):
    return run([PROGRAM, "agent", *flags(id=0, agents=1, data=train, l1=0.01,
                                         **values)], expect).stderr


def test_keygen_writes_new_private_keys_and_replaces_none():
    run([PROGRAM, "keygen"], preexec_fn=lambda: os.umask(0))
    first = Path("team.keys").read_text()
    assert stat.S_IMODE(os.stat("team.keys").st_mode) == 0o600
    assert "exists" in run([PROGRAM, "keygen"], expect=1).stderr
    assert Path("team.keys").read_text() == first
    assert Path(keygen("other")).read_text() != first


def test_a_key_file_is_checked_and_never_quoted(train):
    path = Path(keygen())
    text = path.read_text()
    secret = text.split()[-1]
    for encoding in "utf-8-sig", "utf-16":
        path.write_bytes(text.replace("\n", " \r\n").encode(encoding))
        alone(train, keys=path)
    other = Path(keygen("other")).read_text().split()[-1]
    for damaged in "", text[:-5], text.replace(secret, other):
        path.write_text(damaged)
        message = alone(train, 1, keys=path)
        assert "is damaged or no key file" in message
        assert secret[:20] not in message
    path.write_text(text)
    path.chmod(0o640)
    assert "run chmod 600 team.keys" in alone(train, 1, keys=path)


def undisturbed(train, size):
    deal(train, [1] * size)
    solve_as_team(size, **MODEL)
    answer = Path("0.txt").read_text()
    for path in Path().glob("?.txt"):
        path.unlink()
    return answer


@pytest.mark.slow
@pytest.mark.parametrize("keys", ["other.keys", None])
def test_a_process_without_the_keys_neither_learns_nor_changes(train, keys):
    answer = undisturbed(train, 3)
    keygen("other.keys")
    with Ring(3, **MODEL, keys=keygen()) as ring:
        ring.start(0, 1)
        for agent in 0, 1:
            ring[agent].wait_for("listens")
        # It dials the team, and listens where the team dials. If it were
        # heard, its weight would end them all.
        stranger = ring.start(2, keys=keys, l1=9)[2]
        stranger.wait_for(f"waiting for agents 0-1;.* {ring.addresses[0]} "
                          "breaks off the handshake")
        stranger.kill()
        assert all(line.startswith("waiting for agents 0-1")
                   for line in stranger.lines[1:])
        results = ring.start(2).agree()
    assert Path("0.txt").read_text() == answer
    assert results["failed_handshakes"] > 0
    assert results["damaged_messages"] == results["foreign_messages"] == 0


def overhear(listener, target, heard):
    """Relays one connection."""
    with listener.accept()[0] as near, \
            socket.create_connection(target) as far, \
            contextlib.suppress(ConnectionError):
        while ready := select.select([near, far], [], [], 60)[0]:
            if not (data := ready[0].recv(65536)):
                return
            heard += data
            (far if ready[0] is near else near).sendall(data)


@pytest.mark.parametrize("encrypted", [False, True])
def test_keys_hide_what_travels(encrypted):
    for agent in range(2):
        Path(f"site{agent}").write_text("y,cholesterol\n1,2\n0,3\n1,4\n")
    tap, heard = free_address(), bytearray()
    with Ring(2, **MODEL, keys=keygen() if encrypted else None) as ring, \
            socket.create_server(host_and_port(tap)) as listener:
        listener.settimeout(60)
        ring.start(0, neighbors=None)[0].wait_for("listens")
        relay = threading.Thread(target=overhear, args=(
            listener, host_and_port(ring.addresses[0]), heard))
        relay.start()
        ring.start(1, listen=None, neighbors=tap).agree()
        relay.join()
    assert len(heard) > 1000
    assert (b"cholesterol" in heard) != encrypted


def noises():
    """Bytes of no protocol, and ZeroMQ's greeting (RFC 23) with bad frames."""
    def greeting(mechanism):
        return b"\xff" + bytes(8) + b"\x7f\3\0" + mechanism.ljust(52, b"\0")

    def frame(size, kind=2):
        return struct.pack(">BQ", kind, size)

    ready = b"\5READY\x0bSocket-Type\0\0\0\6DEALER"
    admitted = greeting(b"NULL") + frame(len(ready), 6) + ready
    noise = random.Random(1).randbytes(100_000)
    return [b"", b"GET / HTTP/1.1\r\n\r\n", noise, b"\xff" * 1000,
            greeting(b"CURVE") + noise, greeting(b"CURVE") + frame(2**62, 6),
            greeting(b"NULL") + frame(2**40, 6), admitted + frame(2**62),
            admitted + frame(2**31) + noise, admitted + frame(0) * 1000,
            admitted + frame(len(noise)) + noise]


@pytest.mark.parametrize("encrypted", [False, True])
def test_garbage_and_huge_frames_disturb_nothing(train, encrypted):
    answer = undisturbed(train, 2)
    with Ring(2, **MODEL, keys=keygen() if encrypted else None) as ring, \
            contextlib.ExitStack() as connections:
        ring.start(0)[0].wait_for("listens")
        for noise in noises():
            link = connections.enter_context(socket.create_connection(
                host_and_port(ring.addresses[0]), timeout=60))
            with contextlib.suppress(ConnectionError):
                link.sendall(noise)
        results = ring.start(1).agree()
    assert Path("0.txt").read_text() == answer
    assert results["failed_handshakes"] > 0 and results["warnings"] == []
