"""Peers on threads, with ZeroMQ links on loopback."""

import concurrent.futures
import os
import pathlib
import time

import pytest

import proxmesh
from problems import MEAN, distance, mean_problem

pytestmark = pytest.mark.skipif(
    not list(pathlib.Path(os.environ["PROXMESH_LIBRARY_DIR"]).glob(
        "libproxmesh_zmq.so.*")), reason="built without the ZeroMQ plugin")


@pytest.fixture
def links(tmp_path):
    keys = tmp_path / "team.keys"
    proxmesh.write_keys(keys)
    with proxmesh.ZmqLinks(listen="tcp://127.0.0.1:0", keys=keys) as hub, \
            proxmesh.ZmqLinks(neighbors=hub["address"], keys=keys) as one, \
            proxmesh.ZmqLinks(neighbors=[hub["address"]], keys=keys) as two:
        yield hub, one, two


def on_all(function):
    with concurrent.futures.ThreadPoolExecutor(3) as pool:
        return [pool.submit(function, agent) for agent in range(3)]


def run(links, losses):
    return on_all(lambda agent: links[agent].run(proxmesh.Peer(
        mean_problem(losses[agent]), agent, timeout_seconds=60)))


def test_three_peers_agree(links):
    results = [future.result() for future in run(links, [distance] * 3)]
    assert all(result.success for result in results)
    assert results[0].x == pytest.approx(MEAN, abs=1e-6)
    assert results[2].x.tobytes() == results[0].x.tobytes()
    assert links[0]["linked_processes"] == 2
    assert proxmesh.table("zmq_options")["insecure"].default == 0


def test_an_exception_is_raised_as_itself_once_the_others_know(links):
    def broken(agent, x):
        time.sleep(0.15)  # Longer than one call into the plugin.
        raise KeyError("no sensor")

    futures = run(links, [distance, distance, broken])
    assert isinstance(futures[2].exception(), KeyError)
    with pytest.raises(proxmesh.Error, match="agent 2.*no sensor") as raised:
        futures[1].result()
    assert raised.value.status == "callback_failed"


def test_gather(links):
    assert links[0].gather("a", 0, 3, max_seconds=0.01) == ["a", None, None]
    for future in on_all(lambda agent: links[agent].gather(
            "aßc"[agent], agent, 3, max_seconds=60)):
        assert future.result() == ["a", "ß", "c"]


def test_ctrl_c_ends_a_wait(python):
    done = python("""
        import signal, proxmesh, problems
        peer = proxmesh.Peer(problems.mean_problem(), 0)
        links = proxmesh.ZmqLinks()
        signal.signal(signal.SIGALRM, signal.default_int_handler)
        try:
            signal.setitimer(signal.ITIMER_REAL, 0.2)
            links.run(peer)
        except KeyboardInterrupt:
            print(peer["status"])
    """)
    assert done.stdout in ("running\n", "not_started\n"), done.stderr


def test_a_forked_child_leaves_the_links_to_its_parent(python):
    done = python("""
        import os, proxmesh
        links = proxmesh.ZmqLinks(listen="ipc://hub")
        if os.fork() == 0:
            try:
                links["address"]
            except proxmesh.StateError as error:
                print(error)
        else:
            print(os.wait()[1], links["address"])
    """)
    assert done.stdout == ("the links were opened before this process forked\n"
                           "0 ipc://hub\n"), done.stderr
