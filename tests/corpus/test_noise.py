"""A direction that holds only rounding is not stepped along."""

import numpy as np
import pytest

import proxmesh


def table(seed):
    random = np.random.default_rng(seed)
    x, u = random.normal(size=(2, 200))
    return random, x, u, x + u + random.normal(size=200)


def least_squares(y, *columns):
    return np.linalg.lstsq(np.c_[(*columns, np.ones(200))], y, rcond=None)[0]


@pytest.mark.parametrize("options", [
    {}, {"standardize": 1}, {"curvature_model": "every_pass"},
    {"curvature_model": "diagonal", "dense_limit": 0}])
def test_a_column_that_is_constant_up_to_rounding(options):
    for seed in range(20):
        random, x, _, y = table(seed)
        total = (10 ** random.uniform(-6, 6)
                 * random.dirichlet([1, 1, 1], 200)).sum(axis=1)
        assert np.ptp(total) > 0
        fit = proxmesh.fit({"x": x, "total": total}, y, loss="squared",
                           intercept=True, agents=1 + seed % 10, **options)
        assert fit.success
        assert fit.coefficients["total"] == 0
        assert fit.coefficients["x"] == pytest.approx(least_squares(y, x)[0],
                                                      rel=1e-5)


@pytest.mark.parametrize("model", ["first_pass", "every_pass"])
def test_columns_whose_sum_is_constant_up_to_rounding(model):
    for seed in range(20):
        _, x, u, y = table(seed)
        fit = proxmesh.fit(np.c_[x, 1e10 + u, 3e10 - u], y, loss="squared",
                           intercept=True, agents=1 + seed % 10,
                           curvature_model=model)
        slope, half = least_squares(y, x, u)[:2] * [1, 0.5]
        assert fit.success
        assert fit.x[:3] == pytest.approx([slope, half, -half], rel=1e-3)


def test_a_column_that_varies_little_but_truly_is_fitted():
    _, x, u, y = table(0)
    fit = proxmesh.fit(np.c_[x, 1 + 1e-10 * u], y, loss="squared",
                       intercept=True)
    assert fit.x[:2] * [1, 1e-10] == pytest.approx(least_squares(y, x, u)[:2],
                                                   rel=1e-3)
