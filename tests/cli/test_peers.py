"""proxmesh solve --peers."""

import pytest

from harness import DATA, needs_data, refusal, solve

pytestmark = needs_data
HEART = dict(data=DATA / "heart_scale", loss="logistic", l1=0.01)


def test_lost_messages_cost_ticks_and_change_no_bit():
    clean = solve(**HEART, peers=True)
    lossy = solve(**HEART, peers=True, message_loss=0.3)
    assert lossy["method"] == "peers"
    assert lossy["objective"] == clean["objective"]
    assert lossy["objective"] == pytest.approx(solve(**HEART)["objective"],
                                               abs=1e-8)
    assert lossy["rounds"] > clean["rounds"]


def test_so_do_thin_links():
    clean = solve(**HEART, peers=True)
    thin = solve(**HEART, peers=True, link_rate=300, message_bytes=200)
    assert thin["objective"] == clean["objective"]
    assert thin["bytes_sent"] <= thin["agents"] * 300 * (thin["rounds"] + 1)


def test_an_answer_without_some_agents_exits_with_2():
    results = solve(expect=2, **HEART, peers=True, silence_ticks=20,
                    faults="crash 0,9 from 30")
    assert (results["status"], results["members"]) == ("partial", "1-8")
    assert "without agents 0,9" in results["message"]


def test_refusals():
    assert "--method" in refusal(**HEART, peers=True, method="dpg")
    assert "--peers" in refusal(**HEART, message_loss=0.3)
    assert "agents below 10" in refusal(**HEART, peers=True, faults="crash 10")
