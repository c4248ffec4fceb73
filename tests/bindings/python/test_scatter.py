"""A loss of the user's that gives its curvature about the columns' means."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

import proxmesh

# Two agents' rows: a time far from zero, and a one for the intercept.
SHIFT = 1e6
TIMES = np.arange(8.0)
ROWS = np.c_[SHIFT + TIMES, np.ones(8)].reshape(2, 4, 2)
LABELS = (2 * TIMES + [1, -1, -1, 1] * 2).reshape(2, 4)


def loss(agent, x):
    residuals = ROWS[agent] @ x - LABELS[agent]
    return residuals @ residuals / 2, residuals @ ROWS[agent]


def solve(scatter, **options):
    problem = proxmesh.Problem(2, 2)
    problem.set_loss(loss)
    problem.set_scatter(scatter, loss_cost=16, matrix_cost=8)
    return proxmesh.solve(problem, tolerance=0.1, **options)


@pytest.mark.parametrize("model, expected_forms", [
    ("auto", {"bound"}), ("diagonal", {"diagonal"}),
    ("every_pass", {"bound", "hessian"})])
def test_a_matrix_solves_least_squares_in_two_passes(model, expected_forms):
    forms = set()

    def scatter(agent, form, x):
        forms.add(form)
        means = ROWS[agent].mean(axis=0)
        matrix = (ROWS[agent] - means).T @ (ROWS[agent] - means)
        return 4, means, matrix.diagonal() if form == "diagonal" else matrix

    result = solve(scatter, curvature_model=model)
    assert (result.status, forms) == ("converged", expected_forms)
    assert result.gradient_evaluations == 2 or model == "diagonal"
    # The noise is orthogonal to both columns.
    assert_allclose(result.x, [2, -2 * SHIFT], rtol=1e-6)


def test_a_wrong_answer_is_named():
    with pytest.raises(TypeError, match=r"\(weight, means, matrix\)"):
        solve(lambda agent, form, x: np.eye(2))
    with pytest.raises(ValueError, match="agent 0's scatter has shape"):
        solve(lambda agent, form, x: (1, x, np.eye(2)),
              curvature_model="diagonal")
