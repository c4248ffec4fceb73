"""Agents on hosts of their own, which are network namespaces."""

import os
import re
import shutil
import subprocess
from pathlib import Path

import pytest

from agents import A9A, a9a_optimum, deal, needs_zmq
from harness import DATA, PROGRAM, ROOT, flags, needs_data, parse, run

pytestmark = [needs_zmq, pytest.mark.slow]
AGENTS = int(os.environ.get("PROXMESH_LOSSY_AGENTS", 3))


@needs_data
def test_packet_loss_and_a_partition_that_heals():
    deal(DATA / "a9a", range(1, AGENTS + 1))
    done = subprocess.run(
        [ROOT / "tools/lossy_team.sh", str(AGENTS), PROGRAM, *flags(**A9A)],
        text=True, capture_output=True, timeout=800)
    if done.returncode == 77:
        pytest.skip(done.stdout + done.stderr)
    print(done.stdout)
    assert done.returncode == 0, done.stderr
    assert "during the partition, agent 0 said: waiting for" in done.stdout
    lost, sent = re.search(r"dropped (\d+) of (\d+)", done.stdout).groups()
    assert int(lost) / int(sent) == pytest.approx(0.2, abs=0.06)
    assert parse(Path("1.json").read_text())["objective"] == pytest.approx(
        a9a_optimum(), abs=1e-8)


@pytest.fixture
def on_own_host():
    """Runs an agent in a namespace whose only address is 10.78.0.2."""
    ip = shutil.which("ip", path=os.environ["PATH"] + ":/usr/sbin:/sbin")
    launcher = ["unshare", "--net", "--user", "--map-root-user", "sh", "-c",
                f'{ip} address add 10.78.0.2 dev lo && {ip} link set lo up && '
                'exec "$@"', "sh"]
    if os.geteuid() == 0:
        del launcher[2:4]
    if not ip or subprocess.run([*launcher, "true"]).returncode != 0:
        pytest.skip("a network namespace cannot be made here")
    return lambda expect, **values: run(
        [*launcher, PROGRAM, "agent", *flags(id=0, agents=1, **values)],
        expect)


@pytest.mark.parametrize("values", [
    dict(listen="tcp://10.78.0.2:7000"), dict(listen="tcp://0.0.0.0:7000"),
    dict(listen="tcp://*:7000"), dict(listen="tcp://lo:7000"),
    dict(neighbors="ipc://near,tcp://10.78.0.2:7000")])
def test_beyond_loopback_it_needs_keys_or_insecure(on_own_host, train, values):
    values = dict(values, data=train, l1=0.01)
    assert re.search("not a loopback address.* --keys.* --insecure",
                     on_own_host(1, **values).stderr)
    assert "converged" in on_own_host(0, **values, insecure=True).stdout
