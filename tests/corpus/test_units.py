"""A usable ending is near the optimum, whatever the units."""

import numpy as np
import pytest

import proxmesh
from units import Case

USABLE = ("converged", "precision_limit")


@pytest.mark.parametrize("by_callback, shift, seeds, options", [
    (False, 1e6, range(200), {}),
    (False, 1e6, range(200, 260), {"curvature_model": "every_pass"}),
    (False, 1e6, range(260, 320), {"curvature_model": "diagonal",
                                   "dense_limit": 0}),
    (True, 1e3, range(200), {})])
def test_scaled_and_shifted_columns(by_callback, shift, seeds, options):
    usable = 0
    for seed in seeds:
        case = Case(seed, shift)
        result = case.solve(by_callback, **options)
        if result.status in USABLE:
            usable += 1
            assert case.objective(result.x) <= (1 + 1e-6) * case.optimum(), \
                seed
    assert usable >= 0.95 * len(seeds)


@pytest.mark.parametrize("ridge", [0, 1e-3])
@pytest.mark.parametrize("seed", range(20))
def test_a_loss_in_single_precision_ends_usable(seed, ridge):
    rng = np.random.default_rng(seed)
    data = rng.normal(size=(200, 6)).astype(np.float32)
    labels = (100 * data @ rng.normal(size=6)
              + 10 * rng.normal(size=200)).astype(np.float32)

    def loss(agent, x):
        # Only the data's term is rounded to float32.
        residuals = data @ x.astype(np.float32) - labels
        return (float(residuals @ residuals) / 2 + ridge * x @ x / 2,
                residuals @ data + ridge * x)

    result = proxmesh.minimize(loss, np.zeros(6), agents=2)
    wide = data.astype(float)
    exact = np.linalg.solve(wide.T @ wide + ridge * np.eye(6), wide.T @ labels)
    assert result.status in USABLE
    assert result.x == pytest.approx(exact, abs=1e-2)


@pytest.mark.parametrize("loss", ["logistic", "sigmoid"])
def test_separable_classes_are_named(loss):
    data = np.random.default_rng(0).normal(size=(60, 3))
    labels = np.sign(data @ [1, -2, 0.5])
    with pytest.warns(proxmesh.SolverWarning, match="separable classes"):
        result = proxmesh.fit(data, labels, loss=loss, agents=3)
    assert np.all(np.sign(data @ result.x) == labels)
