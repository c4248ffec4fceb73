"""What is minimized: each agent's loss, and the shared regularizer."""

import functools
from collections.abc import Callable
from typing import Any, Optional, Union

import numpy as np
from numpy.typing import ArrayLike

from . import _abi
from ._calls import within_domain
from ._convert import (Array, agent_or_all, load, real, reals,
                       require_callable, store, unpack)
from ._sparse import Sparse

Loss = Callable[[int, Array], tuple[float, ArrayLike]]
LossValue = Callable[[int, Array], float]
Gradient = Callable[[int, Array], ArrayLike]
Curvature = Callable[[int, Array], tuple[float, ArrayLike, ArrayLike]]
Scatter = Callable[[int, str, Array], tuple[float, ArrayLike, ArrayLike]]

_SCATTER_FORMS = {_abi.SCATTER_DIAGONAL: "diagonal",
                  _abi.SCATTER_BOUND: "bound",
                  _abi.SCATTER_HESSIAN: "hessian"}


def _store_loss(agent: int, n: int, value_out: Any, gradient_out: Any,
                value: Any, gradient: Any) -> None:
    if value_out:
        value_out[0] = real(value, f"agent {agent}'s value")
    store(gradient_out, gradient, f"agent {agent}'s gradient", n)


def _evaluate_loss(loss: Optional[Loss], value: Optional[LossValue],
                   gradient: Optional[Gradient], agent: int, n: int, x: Any,
                   value_out: Any, gradient_out: Any) -> None:
    if loss is not None and (
            (value_out and value is None)
            or (gradient_out and (value_out or gradient is None))):
        parts = unpack(loss(agent, load(x, n)), f"agent {agent}'s loss",
                       "value", "gradient")
    else:
        parts = [part(agent, load(x, n)) if part and out else None
                 for part, out in ((value, value_out),
                                   (gradient, gradient_out))]
    _store_loss(agent, n, value_out, gradient_out, *parts)


def _evaluate_curvature(curvature: Curvature, agent: int, n: int, x: Any,
                        value_out: Any, gradient_out: Any,
                        matrix_out: Any) -> None:
    value, gradient, matrix = unpack(
        curvature(agent, load(x, n)), f"agent {agent}'s curvature", "value",
        "gradient", "matrix")
    _store_loss(agent, n, value_out, gradient_out, value, gradient)
    store(matrix_out, matrix, f"agent {agent}'s matrix", n, n)


def _evaluate_scatter(scatter: Scatter, agent: int, n: int, form: int, x: Any,
                      weight_out: Any, means_out: Any,
                      matrix_out: Any) -> None:
    weight, means, matrix = unpack(
        scatter(agent, _SCATTER_FORMS[form], load(x, n)),
        f"agent {agent}'s scatter", "weight", "means", "matrix")
    shape = (n,) if form == _abi.SCATTER_DIAGONAL else (n, n)
    weight_out[0] = real(weight, f"agent {agent}'s weight")
    store(means_out, means, f"agent {agent}'s vector of means", n)
    store(matrix_out, matrix, f"agent {agent}'s scatter", *shape)


class Problem(Sparse):
    """Minimize (1/num_agents) sum_i g_i(x) + h(x) over `dimension` numbers.

    Callbacks get their own copy of x. `agent=None` means every agent. A change
    reaches live solvers at their next run or step.
    """

    __slots__ = ("_num_agents",)
    _kind = "problem"

    def __init__(self, dimension: int, num_agents: int) -> None:
        self._create("problem_create", dimension, num_agents)
        n, m = _abi.Int64(), _abi.Int32()
        self._read("get_size", n, m)
        self._dimension = n.value
        self._num_agents: int = m.value

    @property
    def dimension(self) -> int:
        return self._dimension

    @property
    def num_agents(self) -> int:
        return self._num_agents

    def set_loss(self, loss: Optional[Loss] = None, *,
                 value: Optional[LossValue] = None,
                 gradient: Optional[Gradient] = None,
                 agent: Optional[int] = None) -> None:
        """Sets g_i, and drops its curvature, scatter and Lipschitz constant.

        loss(agent, x) returns (value, gradient). Or give gradient(agent, x),
        with or without value(agent, x). Any may raise OutsideDomain.
        """
        if loss is None and gradient is None:
            raise TypeError("set_loss needs a loss or a gradient")
        for name, part in dict(loss=loss, value=value,
                               gradient=gradient).items():
            if part is not None:
                require_callable(part, name)
        callback = self._callback(_abi.loss_fn, functools.partial(
            within_domain, _evaluate_loss, loss, value, gradient))
        with_value = (_abi.WITHOUT_VALUE if loss is None and value is None
                      else _abi.WITH_VALUE)
        self._change("set_loss", agent_or_all(agent), callback, with_value,
                     *self._keep(callback))

    def set_curvature(self, curvature: Curvature, *,
                      agent: Optional[int] = None) -> None:
        """curvature(agent, x) returns (value, gradient, matrix), for newton.

        The matrix is a symmetric Gauss-Newton or Hessian matrix.
        """
        require_callable(curvature, "curvature")
        callback = self._callback(_abi.curvature_fn, functools.partial(
            within_domain, _evaluate_curvature, curvature))
        self._change("set_curvature", agent_or_all(agent), callback,
                     *self._keep(callback))

    def set_scatter(self, scatter: Scatter, *, loss_cost: float,
                    matrix_cost: float, agent: Optional[int] = None) -> None:
        """scatter(agent, form, x) returns (weight, means, matrix), for newton.

        They give the curvature of a sum over rows, as
        weight * outer(means, means) + matrix. The form is "hessian" at x, a
        "bound" on it at any x, or that bound's "diagonal", with a vector for
        the matrix. The costs count the multiplications in one call of the
        loss, and in one whole matrix.
        """
        require_callable(scatter, "scatter")
        callback = self._callback(_abi.scatter_fn, functools.partial(
            _evaluate_scatter, scatter))
        self._change("set_scatter", agent_or_all(agent), callback, loss_cost,
                     matrix_cost, *self._keep(callback))

    def set_lipschitz(self, lipschitz: Union[float, Callable[[int], float]], *,
                      agent: Optional[int] = None) -> None:
        """The gradient's Lipschitz constant, or a function of the agent.

        A function is called only if the method needs the constant.
        """
        if not callable(lipschitz):
            self._change("set_lipschitz", agent_or_all(agent), lipschitz)
            return
        constant_of = lipschitz

        def compute(index: int, result: Any) -> None:
            result[0] = real(constant_of(index),
                             f"agent {index}'s Lipschitz constant")

        callback = self._callback(_abi.lipschitz_fn, compute)
        self._change("set_lipschitz_callback", agent_or_all(agent), callback,
                     *self._keep(callback))

    def check_gradient(self, x: ArrayLike, *, agent: Optional[int] = None,
                       tolerance: float = 1e-6) -> None:
        """Raises Error, naming the agent and coordinate, if one is wrong."""
        n = self._dimension
        self._read("check_gradient", agent_or_all(agent), n, reals(x, "x", n),
                   tolerance)

    def evaluate_loss(self, agent: int,
                      x: ArrayLike) -> tuple[Optional[float], Array]:
        """g_i(x), or None for a loss without values, and its gradient."""
        n = self._dimension
        point, value, gradient = reals(x, "x", n), _abi.Double(), np.empty(n)
        if self._read("evaluate_loss", agent, n, point, value, gradient,
                      allowed=[_abi.ERROR_UNAVAILABLE]) == _abi.OK:
            return value.value, gradient
        self._read("evaluate_loss", agent, n, point, None, gradient)
        return None, gradient

    def _summary(self) -> str:
        return f"dimension {self._dimension}, {self._num_agents} agents"
