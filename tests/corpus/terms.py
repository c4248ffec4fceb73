"""Families with an h that is not separable."""

import itertools
from typing import Callable, NamedTuple

import numpy as np
from scipy import optimize

import proxmesh
from case import Case, fista, solver_of


class Composite(NamedTuple):
    """A well scaled problem, which suits FISTA."""

    loss: Callable
    start: np.ndarray
    set_term: Callable
    lipschitz: float

    def by_fista(self):
        """The passes and the objective, after every fifth pass."""
        h = proxmesh.Problem(len(self.start), 1)
        self.set_term(h)
        iterates = fista(self.loss, h.evaluate_prox, self.start,
                         self.lipschitz)
        for k, x in itertools.islice(enumerate(iterates, 1), 4, 20_000, 5):
            yield k, self.loss(x)[0] + h.evaluate_regularizer(x)

    def optimum(self):
        best, idle = np.inf, 0
        for _, value in self.by_fista():
            idle = 0 if value < best - 1e-13 * abs(value) else idle + 1
            best = min(best, value)
            if idle == 10:
                break
        return best

    def case(self, **given):
        return Case(solver_of(self.loss, self.start, self.set_term, **given),
                    self.optimum)


def completion_of(random, rows, columns):
    """A matrix of rank 3, from 40% of its entries."""
    full = (random.normal(size=(rows, 3)) @ random.normal(size=(3, columns))
            + 0.1 * random.normal(size=(rows, columns))).ravel()
    seen = random.random(full.size) < 0.4

    def loss(x):
        r = seen * (x - full)
        return r @ r / 2, r
    return Composite(loss, np.zeros(full.size),
                     lambda p: p.set_nuclear_norm(1, (rows, columns)), 1)


def portfolio_of(random, n):
    """Shares of assets whose risks have five factors in common."""
    common = 0.008 * random.normal(size=(n, 5)) + [0.01, 0, 0, 0, 0]
    own = random.uniform(0.005, 0.03, n) ** 2
    gain = random.normal(4e-6, 3e-6, n)

    def loss(x):
        risk = common @ (common.T @ x) + own * x
        return x @ (risk - gain), 2 * risk - gain
    return Composite(loss, np.ones(n) / n, lambda p: p.set_simplex(),
                     2 * (np.linalg.norm(common, 2) ** 2 + own.max()))


def deblurring_of(random, n):
    """Ten levels under a Gaussian blur, by total variation."""
    kernel = np.exp(-np.arange(-15, 16) ** 2 / 50)

    def blur(x):
        return np.convolve(x, kernel / kernel.sum(), "same")
    seen = (blur(np.repeat(random.normal(size=10), n // 10))
            + 0.02 * random.normal(size=n))

    def loss(x):
        r = blur(x) - seen
        return r @ r / 2, blur(r)
    return Composite(loss, np.zeros(n), lambda p: p.set_total_variation(0.02),
                     1)


def completion(random, run):
    return completion_of(random, 12 + 4 * run, 10 + 2 * run).case()


def portfolio(random, run):
    return portfolio_of(random, 40 + 70 * run).case()


def deblurring(random, run):
    return deblurring_of(random, 200 + 400 * run).case()


def raw_table(random):
    """Age, income, year, ... and a house price; and a response."""
    n = 400
    a = np.c_[random.normal(55, 12, n), random.lognormal(10.5, 0.6, n),
              random.integers(2005, 2021, n), random.random(n) < 0.4,
              random.normal(27, 4, n), random.normal(0.003, 0.001, n),
              random.poisson(2, n), random.normal(130, 15, n),
              random.lognormal(13, 0.5, n)]
    unit = (a - a.mean(0)) / a.std(0)
    return a, unit, unit @ random.normal(size=9) + random.normal(size=n)


def solver_on(a, y, set_term, run):
    problem = proxmesh.Problem(a.shape[1] + 1, 1)
    proxmesh.LinearModel(a, y, loss="squared", intercept=True).attach(problem)
    set_term(problem, slice(0, a.shape[1]))
    model = "every_pass" if run % 3 == 2 else "auto"
    return lambda **options: proxmesh.solve(problem, curvature_model=model,
                                            **options)


def raw_groups(random, run):
    """A group lasso, or with one group the L2 norm, on a raw table."""
    a, unit, y = raw_table(random)
    groups, scale = np.arange(9) // (3 if run % 2 else 9), a.std(0)

    def by_reweighted_ridge():
        gram, moments = unit.T @ unit / len(y), unit.T @ y / len(y)
        norms = np.ones(groups.max() + 1)
        for _ in range(500):
            ridge = 0.05 / np.maximum(norms[groups], 1e-30) / scale**2
            x = np.linalg.solve(gram + np.diag(ridge), moments) / scale
            norms = np.sqrt(np.bincount(groups, x * x))
        return (np.mean((unit @ (x * scale) - y + y.mean()) ** 2) / 2
                + 0.05 * norms.sum())
    return Case(solver_on(a, y, lambda p, block: p.set_group_lasso(
        0.05, groups, block=block), run), by_reweighted_ridge)


def by_slsqp(unit, y, slopes, constraint, split):
    """Least squares in u = split z, plus slopes . z, where z >= 0."""
    def loss(z):
        r = unit @ (split @ z) - y + y.mean()
        return (r @ r / 2 / len(y) + slopes @ z,
                r @ unit @ split / len(y) + slopes)
    size = split.shape[1]
    return lambda: optimize.minimize(
        loss, np.zeros(size), jac=True, bounds=[(0, None)] * size,
        constraints=constraint, method="SLSQP", tol=1e-14,
        options={"maxiter": 1000}).fun


def raw_budget(random, run):
    """An L1 ball or a simplex on a raw table."""
    a, unit, y = raw_table(random)
    total, identity = 10 ** random.uniform(-2, 0), np.eye(9)
    split = np.c_[identity, -identity] if run % 2 else identity
    costs = np.abs(split).T @ (1 / a.std(0)) / total
    constraint = {"type": "ineq" if run % 2 else "eq",
                  "fun": lambda z: 1 - costs @ z, "jac": lambda z: -costs}

    def set_term(problem, block):
        (problem.set_l1_ball if run % 2 else problem.set_simplex)(
            total, block=block)
    return Case(solver_on(a, y, set_term, run),
                by_slsqp(unit, y, 0 * costs, constraint, split), slack=1e-6)


def scaled_by_callback(random, run):
    """An L2 ball, on a callback whose columns are up to 1e4 apart."""
    a = random.normal(size=(60, 12)) * 10 ** random.uniform(-2, 2, 12)
    y = a @ (random.normal(size=12) / np.abs(a).mean(0)) + random.normal(
        size=60)
    gram = a.T @ a

    def loss(x):
        r = a @ x - y
        return r @ r / 2, r @ a

    def ridge(weight):
        return np.linalg.solve(gram + weight * np.eye(12), y @ a)
    best = ridge(10 ** random.uniform(-2, 2))
    return Case(solver_of(
        loss, np.zeros(12), lambda p: p.set_l2_ball(np.linalg.norm(best)),
        curvature=(lambda _: gram) if run % 3 == 0 else None,
        dense_limit=300 * (run % 3 == 1)), lambda: loss(best)[0])


# The rest were kept aside while the minimizer's rules were chosen.

def grouped_logistic(random, run):
    n = 30 * (1 + 6 * (run % 3))
    a = random.normal(size=(150, n)) + 0.5 * random.normal(size=(150, 1))
    y = np.sign(a[:, :10] @ random.normal(size=10) + random.logistic(size=150))

    def loss(x):
        margins = y * (a @ x)
        return (np.logaddexp(0, -margins).mean(),
                -(y / (1 + np.exp(margins))) @ a / 150)
    return Composite(loss, np.zeros(n), lambda p: p.set_group_lasso(
        0.05, np.arange(n) // 5, l1_weight=0.01 * (run % 2)),
        np.linalg.norm(a, 2) ** 2 / 600).case()


def raw_fused(random, run):
    """Total variation over the coefficients of a raw table."""
    a, unit, y = raw_table(random)
    weight = 10 ** random.uniform(-3, -1)
    jumps = np.diff(np.diag(1 / a.std(0)), axis=0)

    def by_its_dual():
        root = np.linalg.cholesky(unit.T @ unit / len(y))
        target = np.linalg.solve(root, unit.T @ y / len(y))
        pulls = weight * np.linalg.solve(root, jumps.T)
        fit = optimize.lsq_linear(pulls, target, (-1, 1), "bvls", tol=1e-15)
        return y.var() / 2 - fit.cost
    return Case(solver_on(a, y, lambda p, block: p.set_total_variation(
        weight, block=block), run), by_its_dual, slack=1e-6)


FAMILIES = {completion: 4, portfolio: 5, deblurring: 3, raw_groups: 18,
            raw_budget: 18, scaled_by_callback: 18, grouped_logistic: 6,
            raw_fused: 12}
