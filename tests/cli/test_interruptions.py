"""Signals, checkpoints and resuming."""

import contextlib
import os
import random
import signal
import time
from pathlib import Path

import numpy as np
import pytest

from harness import (METHODS, TIME_LIMIT, command, needs_mpi, parse, ranks_of,
                     refusal, solve, start, wait_for_table, without)

ALONE_AND_ON_RANKS = [0, pytest.param(2, marks=needs_mpi)]


@pytest.mark.parametrize("ranks", ALONE_AND_ON_RANKS)
@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_stops_saves_and_exits_2(endless, number, ranks):
    values = {**endless, "ranks": ranks, "checkpoint": "state"}
    process = start(command(json=True, solution="x", **values))
    wait_for_table(process)
    os.kill(ranks_of(process)[-1] if ranks else process.pid, number)
    stopped = parse(process.communicate(timeout=TIME_LIMIT)[0])
    assert (process.returncode, stopped["status"]) == (2, "stopped")
    assert np.loadtxt("x").shape == (12,)
    values["max_iterations"] = stopped["iterations"] + 10
    resumed = solve(expect=2, resume=True, **values)
    assert resumed["resumed_at"] == stopped["iterations"] > 0


def test_a_second_signal_kills(endless):
    os.mkfifo("unread")  # Keeps the first signal's stop from finishing.
    process = start(command(solution="unread", **endless))
    wait_for_table(process)
    process.send_signal(signal.SIGINT)
    for _ in range(TIME_LIMIT):
        time.sleep(0.3)
        if process.poll() is not None:
            break
        process.send_signal(signal.SIGTERM)
    process.kill()
    process.communicate()
    assert process.returncode == -signal.SIGTERM


def test_resume_without_a_checkpoint_starts_afresh_and_says_so(problem):
    results = solve(checkpoint="state", resume=True, **problem)
    assert results["resumed_at"] == 0
    assert "from the beginning" in results["warnings"][0]


def test_a_forgotten_resume_is_warned_of(problem):
    assert solve(checkpoint="state", **problem)["warnings"] == []
    assert "--resume" in solve(checkpoint="state", **problem)["warnings"][0]


@pytest.mark.parametrize("change", [{"l1": 0.02}, {"l2": 0.02}, {"agents": 5},
                                    {"loss": "logistic"}, {"graph": "path"},
                                    "data"], ids=str)
def test_another_problems_checkpoint_is_refused(problem, held_out, change):
    solve(expect=2, checkpoint="state", max_iterations=3, **problem)
    saved = Path("state").read_bytes()
    problem.update({"data": held_out} if change == "data" else change)
    results = solve(expect=1, checkpoint="state", resume=True, **problem)
    assert results["status"] == "invalid_checkpoint"
    assert Path("state").read_bytes() == saved


def test_a_damaged_checkpoint_is_refused(problem):
    solve(checkpoint="state", **problem)
    os.truncate("state", Path("state").stat().st_size - 1)
    assert "state" in refusal(checkpoint="state", resume=True, **problem)


def run_until_killed(values, delay, chance):
    """Returns whether the kill came before the solution was written."""
    process = start(command(**values))
    wait_for_table(process, "iter")
    victims = ranks_of(process) if values["ranks"] else [process.pid]
    time.sleep(delay)
    chance.shuffle(victims)
    for pid in victims:
        with contextlib.suppress(ProcessLookupError):
            os.kill(pid, signal.SIGKILL)
    process.communicate(timeout=TIME_LIMIT)
    return not Path(values["solution"]).exists()


@pytest.mark.slow
@pytest.mark.parametrize("ranks", ALONE_AND_ON_RANKS)
@pytest.mark.parametrize("method", METHODS)
def test_20_killed_runs_resume_to_the_same_bits(problem, method, ranks):
    # Saving after every iteration makes most kills land in mid-write.
    values = {**problem, "method": method, "ranks": ranks, "threads": 1,
              "agents": 4, "tolerance": 0, "check_interval": 2,
              "max_iterations": {"dpg": 12, "newton": 6}.get(method, 30),
              "checkpoint": "state", "checkpoint_seconds": 0, "solution": "x"}
    expected = solve(expect=2, **values)
    solution = Path("x").read_bytes()
    chance = random.Random(1)
    span = expected["solve_seconds"]
    resumed_at = []
    while len(resumed_at) < 20:
        for path in Path().iterdir():
            path.unlink()
        if not run_until_killed(values, chance.uniform(0, span), chance):
            span *= 0.7
            continue
        results = solve(expect=2, resume=True, **values)
        assert Path("x").read_bytes() == solution
        assert without(results, "resumed_at", "warnings") == without(
            expected, "resumed_at", "warnings")
        resumed_at.append(results["resumed_at"])
    assert any(0 < k < expected["iterations"] for k in resumed_at)
