"""Known optima of public data sets, and what reaching them may cost."""

import json
import sys
from pathlib import Path

import pytest

import oracle
from harness import (DATA, MPIRUN, TEN_AGENTS, command, needs_data, needs_mpi,
                     needs_plain_build, run, solve)

pytestmark = needs_data

OPTIMA_FILE = DATA / "../reference/optima.json"
OPTIMA = json.loads(OPTIMA_FILE.read_text()) if OPTIMA_FILE.exists() else []
CASES = DATA / "../cases"
UNITS_FILE = CASES / "optima.json"
UNITS = json.loads(UNITS_FILE.read_text()) if UNITS_FILE.exists() else {}
PAPER = {"loss": "sigmoid", "l1": 5e-4, "l2": 5e-4}


def case(name, *values):
    return pytest.param(name, *values,
                        marks=[pytest.mark.slow] * ("covtype" in name))


@pytest.fixture
def data(name, request):
    if "covtype" in name:
        return request.getfixturevalue("covtype")
    return DATA / name


def reach(optimum, problem, **values):
    """Solves, and judges the solution file by the oracle."""
    results = solve(solution="x", **problem, **values)
    objective, stationarity = oracle.measure("x", **problem)
    assert objective == optimum
    assert results["objective"] == pytest.approx(objective, rel=1e-11)
    if results["status"] != "precision_limit":
        assert stationarity <= 1e-6
    return results


@pytest.mark.parametrize("graph", [None, TEN_AGENTS], ids=["ring", "ten"])
@pytest.mark.parametrize("name, row", [case(row["data"], row)
                                       for row in OPTIMA])
def test_the_default_reaches_each_optimum_within_budget(data, row, graph):
    problem = {"data": data, **{key: row[key] for key in ("loss", "l1", "l2")}}
    results = reach(pytest.approx(row["objective"], rel=1e-8), problem,
                    graph=graph)
    passes = results["gradient_evaluations"]
    if row["data"] in ("a9a", "covtype.scale"):
        assert results["curvature_model"] == "first_pass"
        easy = (row["data"], row["loss"]) == ("covtype.scale", "logistic")
        assert passes <= (20 if easy else 30)
        assert not graph or (results["rounds"] + results["monitor_rounds"]
                             <= 12 * passes)
    else:
        assert results["nonzeros"] == row["nonzeros"]


@pytest.mark.parametrize("name, row", [case(row["data"], row)
                                       for row in OPTIMA])
def test_a_hessian_in_every_pass_takes_at_most_ten(data, row):
    problem = {"data": data, **{key: row[key] for key in ("loss", "l1", "l2")}}
    results = reach(pytest.approx(row["objective"], rel=1e-8), problem,
                    curvature_model="every_pass")
    assert results["gradient_evaluations"] <= 10


@pytest.mark.parametrize("name", UNITS)
def test_data_in_awkward_units_ends_at_its_optimum(name):
    row = UNITS[name]
    results = solve(data=CASES / name, loss=row["loss"], l1=row["l1"],
                    intercept=row["intercept"] or None)
    assert results["objective"] == pytest.approx(
        row["objective"], abs=0, rel=0.05 if name == "plateau.csv" else 1e-6)
    assert results["nonzeros"] == row["nonzeros"]
    assert results["gradient_evaluations"] <= 150
    assert not results["warnings"]


def test_a_plateau_is_not_blamed_on_the_weight():
    results = solve(data=CASES / "plateau.csv", loss="sigmoid", l1=1e-4,
                    intercept=True, curvature=0)
    assert results["nonzeros"] == 1
    assert "plateau" in str(results["warnings"])
    assert "too large" not in str(results["warnings"])


def test_gossip_warns_only_where_it_cannot_tell():
    def warnings(**values):
        return str(solve(method="next", **values)["warnings"])
    tiny = {"data": CASES / "tiny_units.csv", "loss": "squared",
            "intercept": True}
    assert "cannot tell" in warnings(**tiny)
    assert "cannot tell" not in warnings(tolerance=1e-6, **tiny)
    assert "cannot tell" not in warnings(data=DATA / "heart_scale", l1=0.01)


@pytest.mark.slow
@pytest.mark.parametrize("name, optimum", [("a9a", 0.2076149078),
                                           ("covtype", 0.3987794952)])
def test_the_papers_method_solves_the_papers_problem(data, optimum):
    results = reach(pytest.approx(optimum, abs=1e-8), {"data": data, **PAPER},
                    graph=TEN_AGENTS, method="dpg")
    k = results["iterations"]
    assert results["rounds"] == k * (k + 1) // 2


def test_lasso_on_unscaled_data():
    reach(pytest.approx(3341849334.896, rel=1e-8),
          {"data": DATA / "cadata", "loss": "squared", "l1": 1e4})


def test_next_finds_its_step_on_a_path_with_one_link_a_round():
    Path("links").write_text("".join(f"{i} {i} {i + 1}\n" for i in range(9)))
    reach(pytest.approx(36.150914961135, rel=1e-8),
          {"data": DATA / "housing_scale", "loss": "squared", "l1": 0.5},
          graph="links", method="next")


def test_a_narrower_test_file_is_scored():
    results = solve(data=DATA / "a9a", test=DATA / "a9a.t", l1=5e-4)
    assert results["test_rows"] == 16281
    assert results["test_accuracy"] > 0.84


@needs_mpi
@pytest.mark.slow
def test_the_log_schedule_converges_on_two_ranks():
    reach(pytest.approx(0.2076149078, abs=1e-8),
          {"data": DATA / "a9a", **PAPER}, ranks=2, graph=TEN_AGENTS,
          method="dpg", consensus_schedule="log")


# A child's peak starts at its parent's, so the parent must be a small one.
REPORT_PEAK = """
import os, sys
child = os.spawnv(os.P_NOWAIT, sys.argv[1], sys.argv[1:])
_, status, usage = os.wait4(child, 0)
open(f"peak.{os.getpid()}", "w").write(str(usage.ru_maxrss * 1024))
sys.exit(os.waitstatus_to_exitcode(status))
"""


def peak_bytes(launcher, **values):
    run([*launcher, sys.executable, "-S", "-c", REPORT_PEAK,
         *command(graph=TEN_AGENTS, **PAPER, **values)])
    peaks = []
    for path in Path().glob("peak.*"):
        peaks.append(int(path.read_text()))
        path.unlink()
    return peaks


@pytest.mark.slow
@needs_plain_build
def test_memory_of_one_process_and_of_each_rank(covtype):
    (alone,) = peak_bytes([], data=covtype, threads=1)
    assert alone <= 2 * covtype.stat().st_size
    if MPIRUN:
        first, second = peak_bytes([*MPIRUN, "-n", "2"], data=covtype,
                                   mpi=True)
        # Every process also holds the program and its libraries.
        (program,) = peak_bytes([], data=DATA / "heart_scale", threads=1)
        assert max(first, second) - program <= 0.625 * (alone - program)
