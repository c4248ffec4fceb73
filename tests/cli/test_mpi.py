"""proxmesh solve --mpi."""

import gzip
import os
import re
import shutil
import signal
import threading
from pathlib import Path

import pytest

from harness import (METHODS, MPIRUN, PROGRAM, TIME_LIMIT, command,
                     mixed_command, needs_mpi, parse, ranks_of, refusal, run,
                     solve, start, wait_for_table, without)

pytestmark = needs_mpi


@pytest.mark.parametrize("method, ranks", [(method, 3) for method in METHODS]
                         + [("newton", ranks) for ranks in (1, 2, 10)])
def test_ranks_give_the_bits_of_one_process(problem, held_out, method, ranks):
    values = {**problem, "method": method, "test": held_out, "threads": 1,
              "mixing": "rounds", "max_iterations": 40,
              "expect": 0 if method == "newton" else 2}
    assert without(solve(ranks=ranks, solution="shared", **values)) == without(
        solve(solution="alone", **values))
    assert Path("shared").read_text() == Path("alone").read_text()


def test_one_rank_reports_and_each_has_one_thread(problem):
    done = run(command(ranks=2, json=True, **problem))
    assert parse(done.stdout)["threads"] == 1
    lines = done.stderr.splitlines()
    assert len(lines) == len(set(lines)) > 2


def failure_with(problem, change, rank=1):
    per_rank = [{**problem, "json": True} for _ in range(2)]
    per_rank[rank].update(change)
    done = run(mixed_command(*per_rank), expect=1)
    message = parse(done.stdout)["message"]
    assert done.stderr.count(message) == 1
    return message


@pytest.mark.parametrize("rank, change, cause", [
    (1, {"data": "absent"}, "rank 1 (agents 5 to 9): "),
    (0, {"data": "absent"}, "rank 0 (agents 0 to 4): "),
    (0, {"test": "absent"}, "absent"),
    (0, {"solution": "absent/x"}, "cannot write absent/x"),
    (1, {"graph": "absent.txt"}, "rank 1"),
    (1, {"checkpoint": "absent/x"}, "cannot write absent/x.1"),
    (1, {"l1": "many"}, "l1 is 'many'"),
    (1, {"loss": "logistic"}, "--loss=logistic"),
    (1, {"l2": 1}, "--l2=1"),
    (1, {"l1": 1}, "--l1=1"),
    (1, {"agents": 4}, "4 agents"),
    (1, {"graph": "path"}, "graph"),
    (1, {"tolerance": 1e-3}, "tolerance"),
    (1, {"checkpoint": "state"}, "checkpoint"),
], ids=str)
def test_a_fault_on_one_rank_ends_all(problem, rank, change, cause):
    assert cause in failure_with(problem, change, rank)


def test_ranks_must_read_the_same_data(problem, held_out):
    Path("short").write_text("+1 12:1\n-1 1:1\n")
    assert "2 rows" in failure_with(problem, {"data": "short"})
    assert "fingerprint" in failure_with(problem, {"data": held_out})


def test_each_rank_needs_an_agent(problem):
    assert "3 ranks and 2 agents" in refusal(ranks=3, agents=2, **problem)


def test_a_failed_write_is_the_whole_jobs_error(problem):
    assert "No space" in refusal(ranks=2, solution="/dev/full", **problem)


def feed_pipe(name, text, delay=0.0):
    os.mkfifo(name)
    writer = threading.Timer(delay, Path(name).write_text, [text])
    writer.daemon = True
    writer.start()


def test_pipes_and_standard_input_reach_every_rank(problem):
    links = "0 0 1\n1 1 2\n"
    Path("links").write_text(links)
    expected = solve(graph="links", **problem)["objective"]
    rows = problem.pop("data").read_text()
    feed_pipe("pipe", links)
    words = command(ranks=2, data="-", graph="pipe", json=True, **problem)
    assert parse(run(words, input=rows).stdout)["objective"] == expected
    feed_pipe("faulty", rows + "+1 2:x\n")
    assert refusal(ranks=2, data="faulty").count("faulty:401") == 1


def test_a_compressed_stream_reaches_every_rank(problem):
    expected = solve(**problem)["objective"]
    rows = problem.pop("data").read_bytes()
    Path("rows.gz").write_bytes(gzip.compress(rows))
    with open("rows.gz") as stream:
        done = run(command(ranks=2, data="-", json=True, **problem),
                   stdin=stream)
    assert parse(done.stdout)["objective"] == expected


def test_a_slow_reader_is_not_a_silent_peer(problem, held_out):
    feed_pipe("slow", held_out.read_text(), delay=2.5)
    results = solve(ranks=2, test="slow", timeout_seconds=1, **problem)
    assert results["test_rows"] == 400


@pytest.mark.slow
@pytest.mark.parametrize("silent", [0, 1])
def test_a_silent_rank_is_named_and_ends_the_job(endless, silent):
    process = start(command(ranks=2, solution="x", timeout_seconds=1,
                            **endless))
    wait_for_table(process)
    os.kill(ranks_of(process)[silent], signal.SIGSTOP)
    errors = process.communicate(timeout=TIME_LIMIT)[1]
    assert process.returncode == 1
    assert f"process {silent}" in errors
    assert silent == 0 or len(Path("x").read_text().split()) == 12


def test_mpirun_without_the_flag_warns(problem):
    done = run([*MPIRUN, "-n", "2", *command(**problem)])
    assert "warning: without --mpi" in done.stderr


def test_only_the_flag_needs_the_mpi_library(problem, monkeypatch):
    # The loader stops at a file of that name which is no library.
    needed = run(["ldd", f"{PROGRAM}-mpi"]).stdout
    library = re.search(r"libmpi\w*\.so\S*", needed)[0]
    Path("broken").mkdir()
    Path("broken", library).touch()
    monkeypatch.setenv("LD_LIBRARY_PATH", str(Path("broken").resolve()))
    done = run(command(quiet=True, json=True, **problem))
    assert parse(done.stdout)["status"] == "converged" and done.stderr == ""
    message = refusal(mpi=True, **problem)
    assert "--mpi needs MPI's libraries" in message and library in message


def test_the_program_for_mpi_is_found_through_a_link(problem):
    words = command(mpi=True, json=True, **problem)[1:]
    os.symlink(PROGRAM, "linked")
    assert parse(run([*MPIRUN, "-n", "2", "./linked", *words]).stdout)[
        "status"] == "converged"
    shutil.copy(PROGRAM, "copied")
    assert "proxmesh-mpi, which does not start: No such file" in parse(
        run(["./copied", *words], expect=1).stdout)["message"]
