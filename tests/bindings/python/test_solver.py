"""Solving: the C program's answer, options, results and checkpoints."""

import gc
import json
import logging
import pickle

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import proxmesh
from problems import (MEAN, SLOW, SPARSE_MEAN, TARGETS, alternating, distance,
                      mean_problem, mean_solver, reference_loss,
                      reference_problem)


@pytest.mark.parametrize("method", ["auto", "next", "dpg"])
def test_matches_c(c_solution, method):
    result = proxmesh.solve(reference_problem(), alternating(), method=method)
    assert result.status == "converged"
    assert_allclose(result.x, c_solution(method), rtol=0, atol=1e-12)


def test_matches_c_despite_collection_in_mid_solve(c_solution):
    def loss(agent, x):
        gc.collect()
        return reference_loss(agent, x)

    # Nothing but the solver refers to the problem, its prox or the graph.
    solver = proxmesh.Solver(reference_problem(loss), alternating())
    assert_allclose(solver.run().x, c_solution("auto"), rtol=0, atol=1e-12)


def test_minimize():
    result = proxmesh.minimize(distance, [0, 0, 0], agents=3, l1=0.5, lower=-1)
    assert result.success
    assert_allclose(result.x, [1.5, -1, 0], atol=1e-6)
    losses = [distance(i, result.x)[0] for i in range(3)]
    assert result.objective == pytest.approx(np.mean(losses) + 0.5 * 2.5)
    assert result.nonzeros == result["nonzeros"] == 2


def test_one_call_solves_warn():
    with pytest.warns(proxmesh.SolverWarning, match="zero") as caught:
        proxmesh.minimize(distance, np.ones(3), agents=3, l1=100)
    assert caught[0].filename == __file__
    with pytest.warns(proxmesh.SolverWarning):
        result = proxmesh.solve(mean_problem(), max_iterations=2, **SLOW)
    assert (result.status, result.success) == ("iteration_limit", False)


def test_result_has_the_whole_table():
    result = pickle.loads(pickle.dumps(mean_solver().run()))
    assert list(result) == list(proxmesh.table("results"))
    assert "x" in result.keys() and "success" in result
    assert json.loads(json.dumps(dict(result)))["status"] == result.status
    assert "stationarity" in dir(result)
    assert result.brief_report in repr(result)
    with pytest.raises(AttributeError, match="objectiv"):
        result.objectiv


def test_every_option_starts_at_its_default():
    solver = mean_solver()
    for entry in proxmesh.table("options").values():
        assert solver.get_option(entry.name) == entry.default
        assert entry.help


def test_options_keep_their_values(tmp_path):
    options = dict(tolerance=0.1 + 0.2, max_iterations=np.int64(2**53 + 1),
                   max_rounds=1e6, max_seconds=np.inf, curvature=False,
                   method="next", step=np.float32(0.5))
    solver = mean_solver(checkpoint=tmp_path / "é", **options)
    assert {name: solver.get_option(name) for name in options} == options
    assert solver.get_option("checkpoint") == str(tmp_path / "é")


@pytest.mark.parametrize("option, error, text", [
    (dict(tolerence=1), proxmesh.ArgumentError, "did you mean 'tolerance'"),
    (dict(bounds=(0, 1)), proxmesh.ArgumentError, "unknown option 'bounds'"),
    (dict(tolerance=-1), ValueError, "tolerance is '-1'"),
    (dict(method="fast"), ValueError, "newton"),
    (dict(max_iterations=2.5), ValueError, "whole number"),
    (dict(max_iterations=2**64), ValueError, "max_iterations"),
    (dict(step=None), TypeError, "option step"),
    (dict(method="next\0"), ValueError, "null")])
def test_bad_option(option, error, text):
    with pytest.raises(error, match=text):
        mean_solver(**option)


def test_option_is_not_an_attribute():
    with pytest.raises(AttributeError):
        mean_solver().tolerance = 1e-9


def test_errors_survive_pickling():
    with pytest.raises(proxmesh.ArgumentError) as caught:
        mean_solver()["objectiv"]
    copy = pickle.loads(pickle.dumps(caught.value))
    assert "did you mean 'objective'" in str(copy)
    assert copy.status == caught.value.status


def test_steps_equal_a_run():
    stepped = mean_solver(**SLOW)
    while stepped.step():
        assert stepped["status"] == "running"
    assert_array_equal(stepped.x, mean_solver(**SLOW).run().x)


def test_first_step_from_a_start_for_each_agent():
    start = np.arange(9.0).reshape(3, 3)
    solver = mean_solver(method="prox-dgd", step=0.25, start=start)
    solver.step()
    mixing = np.array([[0.5, 0.5, 0], [0.5, 0.5, 0], [0, 0, 1]])
    assert_allclose([solver.estimate(i) for i in range(3)],
                    mixing @ start - 0.25 * (start - TARGETS))


def test_continues_with_a_changed_weight():
    problem = mean_problem()
    solver = proxmesh.Solver(problem, alternating())
    assert_allclose(solver.run().x, MEAN, atol=1e-6)
    problem.set_l1(0.5)
    assert_allclose(solver.run().x, SPARSE_MEAN, atol=1e-6)


def test_callback_and_request_stop():
    solver = mean_solver(callback=lambda s: s["iterations"] == 3, **SLOW)
    assert (solver.run().status, solver["iterations"]) == ("stopped", 3)
    solver.set_callback(lambda s: s.request_stop())
    assert (solver.run().status, solver["iterations"]) == ("stopped", 4)
    solver.set_callback(None)
    assert solver.run().success


def test_log(capsys):
    lines = []
    mean_solver(log=lambda *line: lines.append(line), max_iterations=1,
                **SLOW).run()
    assert lines[0][0] == logging.INFO and lines[-1][0] == logging.WARNING
    assert capsys.readouterr().out == ""
    mean_solver(verbose=True).run()
    assert capsys.readouterr().out.splitlines()[0] == lines[0][1]


def test_checkpoint(tmp_path):
    path = tmp_path / "state"
    first, second = mean_solver(**SLOW), mean_solver(**SLOW)
    assert not second.load_checkpoint(path, missing_ok=True)
    with pytest.raises(proxmesh.Error, match="state"):
        second.load_checkpoint(path)
    for _ in range(5):
        first.step()
    first.save_checkpoint(path)
    assert second.load_checkpoint(path)
    assert_array_equal(second.run().x, first.run().x)
    assert second["resumed_at"] == 5
    with pytest.raises(OSError, match="nowhere"):
        first.save_checkpoint(tmp_path / "nowhere" / "state")
