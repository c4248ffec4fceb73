"""Families of linear models on awkward columns."""

import numpy as np

import proxmesh
import units
from case import Case, by_scipy


def in_units(random, by_callback, shift, **given):
    drawn = units.Case(int(random.integers(1 << 30)), shift)
    return Case(lambda **options: drawn.solve(by_callback, **given, **options),
                drawn.optimum, slack=1e-6, objective=drawn.objective)


def units_first_pass(random, _):
    return in_units(random, False, 1e6)


def units_every_pass(random, _):
    return in_units(random, False, 1e6, curvature_model="every_pass")


def units_diagonal(random, _):
    return in_units(random, False, 1e6, curvature_model="diagonal",
                    dense_limit=0)


def units_by_callback(random, _):
    return in_units(random, True, 1e3)


def shifted_by_callback(random, _):
    return in_units(random, True, 1e5)


def beside_noise(random, run, columns, useful):
    """The fit must be that of the `useful` columns, and no better."""
    x = random.normal(size=200)
    y = x + random.normal(size=200)
    name = ["squared", "logistic"][run % 2]
    y = np.sign(y) if run % 2 else y
    plain = np.c_[x, useful, np.ones(200)]

    def loss(w):
        values, slopes = units.row_loss(name, plain @ w, y, 0)
        return values.mean(), slopes @ plain / 200
    optimum = by_scipy(loss, np.zeros(plain.shape[1]))
    model = ["auto", "every_pass", "diagonal"][run // 2 % 3]
    data = np.c_[x, columns]

    def two_sided(w):
        margins = (data.astype(np.longdouble) @ w[:-1] + w[-1]).astype(float)
        value = units.row_loss(name, margins, y, 0)[0].mean()
        return optimum() + abs(value - optimum())
    return Case(lambda **options: proxmesh.fit(
        data, y, loss=name, intercept=True, agents=10, curvature_model=model,
        **options), optimum, slack=1e-5, objective=two_sided)


def near_constant(random, run):
    """Shares that add up to 1, or to 0.9999999999999999."""
    shares = random.dirichlet([1, 1, 1], 200)
    return beside_noise(random, run, shares.sum(axis=1), np.empty((200, 0)))


def near_dependent(random, run):
    """Two columns whose sum is constant but for rounding, mostly far out."""
    u, mean = random.normal(size=200), 1e10 if run < 12 else 1
    return beside_noise(random, run, np.c_[mean + u, 3 * mean - u], u)


def plateau(random, run):
    """The sigmoid loss with a rare class, whose long steps end on a plateau.

    Its minimum is the one that small steps from zero lead to.
    """
    a = random.normal(size=(300, 3))
    y = np.sign(a @ [2, -1, 0.5] - 2 + 0.5 * random.logistic(size=300))
    plain, l2 = np.c_[a, np.ones(300)], np.array([1e-4, 1e-4, 1e-4, 0])
    scales = 10 ** random.uniform(-1, 1, 3)
    l2[:3] /= scales**2

    def loss(w):
        p = 1 / (1 + np.exp(y * (plain @ w)))
        return (p.mean() + l2 @ w**2,
                (y * p * (p - 1)) @ plain / 300 + 2 * l2 * w)
    model = ["auto", "every_pass", "diagonal"][run % 3]
    return Case(lambda **options: proxmesh.fit(
        a * scales, y, loss="sigmoid", l2=1e-4, intercept=True, agents=3,
        curvature_model=model, **options),
        by_scipy(loss, np.array([2, -1, 0.5, -2])), slack=0.2)


def words(random, run):
    """Sparse counts of words by Zipf's law, with L2, as wide as long."""
    chances = 0.5 / np.arange(1, 401) ** 0.8
    a = 1.0 * (random.random((400, 400)) < chances)
    y = np.sign(a @ random.normal(size=400) + random.logistic(size=400))

    def loss(w):
        values, slopes = units.row_loss("logistic", a @ w, y, 0)
        return values.mean() + 1e-3 * w @ w, slopes @ a / 400 + 2e-3 * w
    return Case(lambda **options: proxmesh.fit(
        a, y, loss="logistic", l2=1e-3, agents=2, curvature_model="diagonal",
        **options), by_scipy(loss, np.zeros(400), method="L-BFGS-B"))


# Kept aside while the minimizer's rules were chosen.
def polynomial(random, run):
    """Powers of a year, which nearly depend on each other."""
    year = random.uniform(1990, 2020, 200)
    t = (year - 2005) / 10
    degree = 2 + run % 2
    y = np.polyval(random.normal(size=degree + 1), t) + random.normal(size=200)
    best = np.polyval(np.polyfit(t, y, degree), t)
    return Case(lambda **options: proxmesh.fit(
        year[:, None] ** np.arange(1, degree + 1), y, loss="squared",
        intercept=True, agents=4, **options),
        lambda: np.mean((best - y) ** 2) / 2, slack=1e-6)


FAMILIES = {units_first_pass: 60, units_every_pass: 30, units_diagonal: 30,
            units_by_callback: 60, shifted_by_callback: 60,
            near_constant: 24, near_dependent: 24,
            plateau: 18, words: 3, polynomial: 10}
