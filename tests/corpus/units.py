"""Random convex linear models in wild units, and their optima.

The optimum is that of the stored numbers. It comes from accelerated proximal
gradient steps on centered, scaled columns, where the problem is easy.
"""

import numpy as np
from scipy.special import expit

import proxmesh

AGENTS = 3
LOSSES = ["squared", "logistic", "huber", "squared_hinge"]


def row_loss(name, margins, labels, delta):
    """Each row's loss, and its derivative in the margin."""
    if name == "logistic":
        return (np.logaddexp(0, -labels * margins),
                -labels * expit(-labels * margins))
    if name == "squared_hinge":
        shortfall = np.maximum(0, 1 - labels * margins)
        return shortfall ** 2, -2 * labels * shortfall
    residuals = margins - labels
    slopes = residuals if name == "squared" else residuals.clip(-delta, delta)
    return slopes * (residuals - slopes / 2), slopes


class Case:
    def __init__(self, seed, most_shift):
        rng = np.random.default_rng(seed)
        n = int(rng.integers(1, 21))
        rows = int(rng.integers(12, 30)) * (n + 3)
        self.loss = LOSSES[seed % 4]
        self.intercept = bool(rng.random() < 0.6)
        plain = rng.normal(size=(rows, n))
        plain += rng.uniform(0, 1.5) * rng.normal(size=(rows, 1))
        truth = rng.normal(size=n) * (rng.random(n) < 0.7) / np.sqrt(n)
        labels = plain @ truth + 0.3 * self.intercept
        decades = rng.choice([2, 8, 8])
        unit = 1.0
        if self.loss in ("squared", "huber"):
            unit = 10 ** rng.uniform(-8, 8)
            noise = 10 ** rng.uniform(-2, 0) * rng.normal(size=rows)
            self.labels = unit * (labels + noise)
        else:
            self.labels = np.sign(labels + rng.logistic(size=rows))
        self.delta = unit * rng.uniform(0.2, 1)
        scales = 10 ** rng.uniform(-decades, decades, n)
        if self.intercept:
            plain += ((rng.random(n) < 0.6) * rng.choice([-1, 1], n)
                      * most_shift ** np.minimum(1, rng.uniform(0, 1.3, n)))
        self.data = plain * scales
        self.l1 = rng.choice([0, 1, 1]) * 10 ** rng.uniform(-4, -1) * unit * (
            scales if rng.random() < 0.5 else np.ones(n))
        self.lower, self.upper = np.full(n, -np.inf), np.full(n, np.inf)
        if rng.random() < 0.5:
            bounded = rng.random(n) < 0.5
            middle = (truth + 0.1 * rng.normal(size=n)) * unit / scales
            width = 10 ** rng.uniform(-7, 0, n) * unit / scales
            self.lower[bounded] = (middle - width)[bounded]
            self.upper[bounded] = (middle + width)[bounded]
        self._normalize()

    def _normalize(self):
        wide = self.data.astype(np.longdouble)
        self.means = wide.mean(axis=0) * self.intercept
        centered = (wide - self.means).astype(float)
        self.spreads = np.sqrt((centered ** 2).mean(axis=0))
        self.normal = self.with_ones(centered / self.spreads)

    def with_ones(self, matrix):
        ones = np.ones((len(matrix), int(self.intercept)))
        return np.hstack([matrix, ones])

    def _objective(self, u):
        n = len(self.l1)
        values, _ = row_loss(self.loss, self.normal @ u, self.labels,
                             self.delta)
        return values.mean() + self.l1 / self.spreads @ np.abs(u[:n])

    def objective(self, x):
        n = len(self.l1)
        assert np.all(self.lower <= x[:n]) and np.all(x[:n] <= self.upper)
        intercept = (x[n:] + self.means @ x[:n]).astype(float)
        return self._objective(np.append(x[:n] * self.spreads, intercept))

    def optimum(self):
        rows, size = self.normal.shape
        step = rows / (2 * np.linalg.norm(self.normal, 2) ** 2)
        pad = (0, int(self.intercept))
        threshold = step * np.pad(self.l1 / self.spreads, pad)
        lower = np.pad(self.lower * self.spreads, pad, constant_values=-np.inf)
        upper = np.pad(self.upper * self.spreads, pad, constant_values=np.inf)
        u = ahead = np.zeros(size)
        momentum = 0
        for _ in range(100_000):
            _, slopes = row_loss(self.loss, self.normal @ ahead, self.labels,
                                 self.delta)
            moved = ahead - step / rows * (slopes @ self.normal)
            new = (moved - moved.clip(-threshold, threshold)).clip(lower,
                                                                   upper)
            if np.abs(new - ahead).max() <= 1e-11 * np.abs(new).max():
                return self._objective(new)
            momentum = momentum + 1 if (ahead - new) @ (new - u) < 0 else 0
            u, ahead = new, new + momentum / (momentum + 3) * (new - u)
        raise AssertionError("the reference did not converge")

    def problem(self, by_callback):
        n = len(self.l1)
        problem = proxmesh.Problem(n + self.intercept, AGENTS)
        if by_callback:
            problem.set_loss(self._callback())
        else:
            proxmesh.LinearModel(
                self.data, self.labels, loss=self.loss, huber_delta=self.delta,
                intercept=int(self.intercept)).attach(problem)
        if self.l1.any():
            problem.set_l1(1.0, factors=self.l1, block=slice(0, n))
        problem.set_bounds(self.lower, self.upper, block=slice(0, n))
        return problem

    def _callback(self):
        parts = np.array_split(self.with_ones(self.data), AGENTS)
        labels = np.array_split(self.labels, AGENTS)
        weight = AGENTS / len(self.labels)

        def loss(agent, x):
            values, slopes = row_loss(self.loss, parts[agent] @ x,
                                      labels[agent], self.delta)
            return weight * values.sum(), weight * (slopes @ parts[agent])
        return loss

    def solve(self, by_callback, **options):
        graph = proxmesh.Graph.named("ring", AGENTS)
        with proxmesh.Solver(self.problem(by_callback), graph,
                             **options) as solver:
            return solver.run()
