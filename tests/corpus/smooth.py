"""Families of losses by callback, with no h or a separable one.

Each takes a generator of random numbers and the number of the run.
"""

import numpy as np
from scipy import optimize, special

from case import Case, by_scipy, solver_of


def raw_columns(random, rows):
    """Age, blood pressure and ones."""
    return np.c_[random.normal(50, 12, rows), random.normal(130, 15, rows),
                 np.ones(rows)]


def textbook_logistic(random, _):
    """log(1 - p) is NaN or infinite at a far trial point."""
    a, truth = raw_columns(random, 300), np.array([1 / 12, 1 / 30, -8.5])
    y = 1.0 * (random.random(300) < special.expit(a @ truth))

    def loss(x):
        p = special.expit(a @ x)
        return (-np.mean(y * np.log(p) + (1 - y) * np.log(1 - p)),
                a.T @ (p - y) / 300)
    return Case(solver_of(loss, np.zeros(3)), by_scipy(loss, truth, truth))


def weibull(random, _):
    """Censored times of survival. The loss overflows near the start."""
    a = np.c_[random.normal(size=(400, 8)), np.ones(400)]
    truth = np.r_[0.3 * random.normal(size=8), 6]
    times = np.log(random.weibull(1.5, 400)) + a @ truth
    seen = random.random(400) < 0.7

    def loss(x):
        u = (times - a @ x[:-1]) * np.exp(-x[-1])
        slope = np.exp(u) - seen
        return (np.mean(np.exp(u) - seen * (u - x[-1])),
                np.r_[-a.T @ slope * np.exp(-x[-1]) / 400,
                      np.mean(seen - slope * u)])
    return Case(solver_of(loss, np.zeros(10)), by_scipy(loss, np.r_[truth, 0]))


def poisson(random, run):
    """Counts on raw columns. Every other run has the Hessian."""
    a = np.c_[random.lognormal(10.5, 0.5, 300), raw_columns(random, 300)]
    truth = np.array([1e-5, 0.02, -0.01, 2])
    y = random.poisson(np.exp(a @ truth))

    def loss(x):
        rate = np.exp(a @ x)
        return np.mean(rate - y * (a @ x)), a.T @ (rate - y) / 300

    def hessian(x):
        return a.T * np.exp(a @ x) @ a / 300
    return Case(solver_of(loss, np.zeros(4),
                          curvature=hessian if run % 2 else None),
                by_scipy(loss, truth, truth))


def valley(random, run):
    """Rosenbrock's chain plus 1, by each model of its curvature."""
    n = int(random.integers(2, 12))

    def loss(x):
        return 1 + optimize.rosen(x), optimize.rosen_der(x)
    return Case(solver_of(loss, random.uniform(0, 3, n),
                          curvature=optimize.rosen_hess if run % 3 == 0
                          else None, dense_limit=300 * (run % 3 == 1)),
                lambda: 1)


def far_start(random, run):
    """cosh grows without bound on the way there, and log cosh flattens."""
    middle = random.normal(size=3)

    def steep(x):
        return np.cosh(x - middle).sum(), np.sinh(x - middle)

    def flat(x):
        return (3 + np.log(np.cosh(x - middle)).sum(), np.tanh(x - middle))

    def hessian(x):
        return np.diag(np.cosh(x - middle) ** (-2 if run % 2 else 1))
    start = random.choice([-1, 1], 3) * random.uniform(10, 90, 3)
    return Case(solver_of(flat if run % 2 else steep, start,
                          curvature=hessian if run % 4 > 1 else None),
                lambda: 3)


def bowl(random, run, start, origin=0, **given):
    """A quadratic in units up to 1e16 apart, dense or of limited memory."""
    n = int(random.integers(2, 15))
    mixing = np.eye(n) + 0.3 * random.normal(size=(n, n)) / np.sqrt(n)
    units = 10 ** random.uniform(-8, 8, n)
    size = 10 ** random.uniform(-10, 10)
    middle = origin + random.normal(size=n)

    def loss(x):
        r = mixing @ (x * units - middle)
        return size * (1 + r @ r), 2 * size * units * (r @ mixing)
    return Case(solver_of(loss, start + origin / units,
                          dense_limit=300 * (run % 2), **given), lambda: size)


def stiff_bowl(random, run):
    return bowl(random, run, 0)


def distant_bowl(random, run):
    """The start is far from the minimum, or both are far from zero."""
    return bowl(random, run, 1e6) if run % 4 < 2 else bowl(random, run, 0, 1e7)


def relative_tests(random, run):
    """They alone end the solve."""
    name = "step" if run % 4 < 2 else "decrease"
    return bowl(random, run, 0, 10 ** random.uniform(0, 3), tolerance=0,
                **{f"relative_{name}_tolerance": 1e-8})


def wide_bowl(random, _):
    """600 unknowns with L1, and curvatures 1e4 apart."""
    curvatures = 10 ** random.uniform(-2, 2, 600)
    middle = random.normal(size=600)
    best = middle - middle.clip(-0.1 / curvatures, 0.1 / curvatures)

    def loss(x):
        return curvatures @ (x - middle) ** 2 / 2, curvatures * (x - middle)
    return Case(solver_of(loss, np.zeros(600), lambda p: p.set_l1(0.1)),
                lambda: loss(best)[0] + 0.1 * np.abs(best).sum())


def exact_zero(random, run):
    """The minimum is 0, and is quadratic or quartic."""
    a = random.normal(size=(12, 5))
    y, power = a @ random.normal(size=5) * (run % 4 > 1), 2 + run % 2 * 2

    def loss(x):
        r = a @ x - y
        return (r ** power).sum(), power * r ** (power - 1) @ a
    return Case(solver_of(loss, random.normal(size=5)), lambda: 1e-18, slack=0)


def barrier(random, _):
    """The loss is NaN outside its domain, and its minimum is near the edge."""
    prices = 10 ** random.uniform(0, 4, 4)

    def loss(x):
        return prices @ x - np.log(x).sum(), prices - 1 / x
    return Case(solver_of(loss, np.ones(4)), lambda: loss(1 / prices)[0])


def float32(random, _):
    a = random.normal(size=(200, 6)).astype(np.float32)
    y = (100 * a @ random.normal(size=6)
         + 10 * random.normal(size=200)).astype(np.float32)

    def loss(x, kind=np.float32):
        r = a @ x.astype(kind) - y
        return float(r @ r) / 2, r @ a
    best = np.linalg.lstsq(a.astype(float), y, rcond=None)[0]
    return Case(solver_of(loss, np.zeros(6)), lambda: loss(best, float)[0],
                slack=1e-5, objective=lambda x: loss(x, float)[0])


def regression(random):
    """A robust loss, and its minimum."""
    a = random.normal(size=(100, 5))
    truth = random.normal(size=5)
    y = a @ truth + 0.3 * random.normal(size=100)

    def loss(x):
        r = a @ x - y
        return np.sqrt(1 + r * r).mean() - 1, r / np.sqrt(1 + r * r) @ a / 100
    return loss, by_scipy(loss, truth)


def differences(random, run):
    """The gradient is a forward difference."""
    exact, optimum = regression(random)

    def loss(x):
        return exact(x)[0], optimize.approx_fprime(
            x, lambda z: exact(z)[0], 10.0 ** -(3 + run % 5))
    return Case(solver_of(loss, np.zeros(5)), optimum, slack=1e-3)


def wrong_gradient(random, run):
    """A term is missing from the gradient, or an entry has the wrong sign."""
    exact, _ = regression(random)

    def loss(x):
        value, gradient = exact(x)
        if run % 2:
            return value, gradient * [-1, 1, 1, 1, 1]
        return value + 0.1 * x @ x, gradient
    return Case(solver_of(loss, np.zeros(5)), lambda: -1,
                status="search_failed")


# The rest were kept aside while the minimizer's rules were chosen.

def softmax(random, run):
    a = np.c_[random.normal(size=(200, 5)) * 10 ** random.uniform(-1, 2, 5),
              np.ones(200)]
    units = np.repeat(1 / np.abs(a).mean(axis=0), 3)
    truth = units * random.normal(size=18)
    y = np.argmax(a @ truth.reshape(6, 3) + random.gumbel(size=(200, 3)), 1)

    def loss(x):
        logs = special.log_softmax(a @ x.reshape(6, 3), axis=1)
        return (-logs[range(200), y].mean() + 1e-4 * x @ x,
                (a.T @ (np.exp(logs) - np.eye(3)[y])).ravel() / 200 + 2e-4 * x)
    return Case(solver_of(loss, np.zeros(18), dense_limit=300 * (run % 2)),
                by_scipy(loss, truth, units))


def factors(random, _):
    """A matrix as a product of two of rank 2, which its SVD solves."""
    matrix = (random.normal(size=(12, 2)) @ random.normal(size=(2, 9))
              + 0.1 * random.normal(size=(12, 9)))

    def loss(x):
        left, right = x[:24].reshape(12, 2), x[24:].reshape(2, 9)
        r = left @ right - matrix
        return (r * r).sum() / 2, np.r_[(r @ right.T).ravel(),
                                        (left.T @ r).ravel()]
    return Case(solver_of(loss, 0.1 * random.normal(size=42)),
                lambda: (np.linalg.svd(matrix)[1][2:] ** 2).sum() / 2)


def gamma(random, _):
    """Shape and scale of a sample by maximum likelihood, within bounds."""
    truth = np.array([random.uniform(0.5, 20), 10 ** random.uniform(-3, 4)])
    sample = random.gamma(*truth, 200)
    mean, mean_log = sample.mean(), np.log(sample).mean()

    def loss(x):
        shape, scale = x
        return (special.gammaln(shape) + shape * np.log(scale)
                - (shape - 1) * mean_log + mean / scale,
                np.array([special.digamma(shape) + np.log(scale) - mean_log,
                          shape / scale - mean / scale**2]))
    return Case(solver_of(loss, np.ones(2), lambda p: p.set_nonnegative()),
                by_scipy(loss, truth, truth / 10))


FAMILIES = {textbook_logistic: 20, weibull: 20, poisson: 20, valley: 18,
            far_start: 20, stiff_bowl: 30, distant_bowl: 32,
            relative_tests: 32, wide_bowl: 4, exact_zero: 12,
            barrier: 15, float32: 20, differences: 15, wrong_gradient: 20,
            softmax: 10, factors: 10, gamma: 20}
