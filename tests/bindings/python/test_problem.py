"""The regularizers, and the checks on arrays and integers."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

import proxmesh
from problems import distance, mean_problem, mean_solver

V = [3, -4, 0, 1]


@pytest.mark.parametrize("name, arguments, keywords, expected", [
    ("l1", [1], {}, [2, -3, 0, 0]),
    ("l1", [1], dict(factors=[2, 0], block=slice(2)), [1, -4, 0, 1]),
    ("l1", [2], dict(block=slice(1, -1)), [3, -2, 0, 1]),
    ("elastic_net", [1, 0.5], {}, [1, -1.5, 0, 0]),
    ("l2_norm", [2.5], dict(block=range(2)), [1.5, -2, 0, 1]),
    ("group_lasso", [2.5, [0, 0, 1, 1]], {}, [1.5, -2, 0, 0]),
    ("group_lasso", [1, [1, 0, 2, 2]], dict(l1_weight=1, factors=[2, 1, 0]),
     [1, -1, 0, 0]),
    ("sparse_group_lasso", [1, [1, 0, 2, 2], 0.5],
     dict(l1_factors=[1, 3, 1, 0], factors=[2, 1, 0]), [1.5, -0.5, 0, 1]),
    ("total_variation", [0.25], {}, [2.75, -3.5, 0, 0.75]),
    ("l1_ball", [3], {}, [1, -2, 0, 0]),
    ("l2_ball", [2.5], dict(block=range(3)), [1.5, -2, 0, 1]),
    ("simplex", [3], {}, [2.5, 0, 0, 0.5]),
    ("half_space", [[1, 0, 0, 1], 2], {}, [2, -4, 0, 0]),
    ("bounds", [-1, [2, 2, 2, 0.5]], {}, [2, -1, 0, 0.5]),
    ("bounds", [], dict(upper=0), [0, -4, 0, 0]),
    ("nonnegative", [], {}, [3, 0, 0, 1]),
    ("prox", [lambda v, step: v / (1 + step)], dict(block=slice(-1, None)),
     [3, -4, 0, 0.5])])
def test_prox(name, arguments, keywords, expected):
    problem = proxmesh.Problem(4, 1)
    getattr(problem, f"set_{name}")(*arguments, **keywords)
    assert_allclose(problem.evaluate_prox(V), expected, atol=1e-12)
    problem.clear_regularizer()
    assert list(problem.evaluate_prox(V)) == V


def test_nuclear_norm_is_row_major():
    matrix = np.array([[1.0, 2, 3], [-4, 5, 7]])
    problem = proxmesh.Problem(6, 1)
    problem.set_nuclear_norm(2, matrix.shape)
    assert problem.evaluate_regularizer(matrix.ravel()) == pytest.approx(
        2 * np.linalg.norm(matrix, "nuc"))


@pytest.mark.parametrize("x", [
    [1, 2, 3], np.float32([1, 2, 3]), np.array([1, 2, 3], ">f8"),
    np.array([3.0, 9, 2, 9, 1])[::-2],
    np.array([[1.0, 9], [2, 9], [3, 9]])[:, 0]])
def test_any_layout_of_real_numbers(x):
    assert list(mean_solver(start=x).estimate(1)) == [1, 2, 3]
    assert list(mean_problem(lambda *_: (0, x)).evaluate_loss(0, x)[1]) == [
        1, 2, 3]


@pytest.mark.parametrize("misuse, error, text", [
    (lambda p: proxmesh.Problem(3, 2**32 + 3), OverflowError, "num_agents"),
    (lambda p: proxmesh.Problem(3.0, 3), TypeError, "dimension"),
    (lambda p: proxmesh.Problem(0, 3), ValueError, "dimension is 0"),
    (lambda p: p.set_loss(distance, agent=-1), ValueError, "count from 0"),
    (lambda p: p.set_loss(distance, agent=3), ValueError, "agent is 3"),
    (lambda p: p.set_loss(distance, agent=2**32), OverflowError, "agent"),
    (lambda p: p.set_loss(np.ones(3)), TypeError, "callable"),
    (lambda p: p.set_loss(value=distance), TypeError, "gradient"),
    (lambda p: p.set_l1("0.1"), TypeError, "weight"),
    (lambda p: p.set_l1(1, factors=[1, 2]), ValueError, "factors"),
    (lambda p: p.set_l1(1, block=slice(1, 4)), ValueError, "range.3."),
    (lambda p: p.set_l1(1, block=slice(0, 3, 2)), ValueError, "consecutive"),
    (lambda p: p.set_l1(1, block=(0, 2)), TypeError, "slice"),
    (lambda p: p.set_group_lasso(1, [0, 1, 2**32]), OverflowError, "groups"),
    (lambda p: p.set_sparse_group_lasso(1, [0, 0, 1], 1, l1_factors=[1, 2]),
     ValueError, "l1_factors"),
    (lambda p: p.set_group_lasso(1, [0, 1, 1.5]), TypeError, "integers"),
    (lambda p: p.set_nuclear_norm(1, (2, 1)), ValueError, "3 coordinates"),
    (lambda p: p.set_bounds([0, None, 0]), TypeError, "lower"),
    (lambda p: p.evaluate_prox(np.ma.masked_equal([1, 2, 3], 2)), ValueError,
     "masked"),
    (lambda p: proxmesh.solve(p, start=np.ones((2, 3))), ValueError, "start"),
    (lambda p: proxmesh.solve(p, proxmesh.Graph.grid(2, 2)), ValueError, "4"),
    (lambda p: proxmesh.Solver(p, "ring"), TypeError, "must be a Graph"),
    (lambda p: proxmesh.minimize(distance, [0]), TypeError, "agents")])
def test_misuse(misuse, error, text):
    with pytest.raises(error, match=text):
        misuse(mean_problem())
