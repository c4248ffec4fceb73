"""A problem of the corpus, and how its solve is judged."""

import time
import warnings
from typing import Callable, NamedTuple

import numpy as np
from scipy import optimize

import proxmesh

MOST_ITERATIONS = 3000
# Far more than any needs. It bounds the time of a build that crawls.
MOST_SECONDS = 3


class Case(NamedTuple):
    """`solve` takes options, and `optimum` comes from elsewhere."""

    solve: Callable
    optimum: Callable
    slack: float = 1e-7
    # Judges a result's x, where the solver's own value is not to be trusted.
    objective: Callable | None = None
    # The one right ending, where that is no solution.
    status: str | None = None


def judge(case, seconds=MOST_SECONDS):
    """Whether the ending is wrong, its passes and CPU time, and a remark."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        start = time.process_time()
        try:
            result = case.solve(max_iterations=MOST_ITERATIONS,
                                max_seconds=seconds)
        except proxmesh.Error as error:
            return True, 1, time.process_time() - start, str(error)
        seconds = time.process_time() - start
        best = case.optimum()
        value = (case.objective(result.x) if case.objective
                 else result.objective)
    right = result.success and value <= best + case.slack * abs(best)
    return (not (right or result.status == case.status),
            result.gradient_evaluations, seconds,
            f"{result.status} at {value:.10g}; optimum {best:.10g}")


def solver_of(loss, start, set_term=None, curvature=None, **given):
    """`loss(x)` is a value and a gradient, and `curvature(x)` a matrix."""
    problem = proxmesh.Problem(len(start), 1)
    problem.set_loss(lambda _, x: loss(x))
    if curvature:
        problem.set_curvature(lambda _, x: (*loss(x), curvature(x)))
    if set_term:
        set_term(problem)
    return lambda **options: proxmesh.solve(problem, start=start, **given,
                                            **options)


def by_scipy(loss, near, units=1.0, method="BFGS"):
    """The minimum that BFGS finds from near it, in units of equal effect."""
    def scaled(u):
        value, gradient = loss(near + units * u)
        return value, units * gradient
    return lambda: optimize.minimize(scaled, np.zeros(len(near)), jac=True,
                                     method=method, tol=1e-11).fun


def fista(loss, prox, start, lipschitz):
    """Its iterates, a pass each, with restarts. `prox(v, step)` is h's."""
    x, ahead, momentum = start, start, 1
    while True:
        z = prox(ahead - loss(ahead)[1] / lipschitz, 1 / lipschitz)
        if (ahead - z) @ (z - x) > 0:
            momentum = 1
        grown = (1 + np.sqrt(1 + 4 * momentum**2)) / 2
        x, ahead, momentum = z, z + (momentum - 1) / grown * (z - x), grown
        yield x
