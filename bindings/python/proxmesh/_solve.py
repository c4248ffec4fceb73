"""Whole solves in one call."""

import warnings
from typing import Any, Optional, Union

from numpy.typing import ArrayLike

from ._convert import reals
from ._errors import SolverWarning
from ._graph import Graph
from ._handle import require_handle
from ._linear import LinearModel, is_path
from ._mpi import aborting_peers
from ._problem import Loss, Problem
from ._result import Result
from ._solver import Solver
from ._tables import table
from ._transport import local_agents


def _graph_of(graph: Union[Graph, str], agents: Optional[int]) -> Graph:
    if isinstance(graph, str):
        if agents is None:
            raise TypeError("give the number of agents, or a Graph")
        return Graph.named(graph, agents)
    require_handle(graph, Graph, "graph")
    if agents not in (None, graph.num_agents):
        raise ValueError(f"there are {agents} agents, but the graph has "
                         f"{graph.num_agents}")
    return graph


def _run(problem: Problem, graph: Graph, keywords: dict[str, Any]) -> Result:
    with Solver(problem, graph, **keywords) as solver:
        result = solver.run()
    for line in (result.warnings or "").splitlines():
        warnings.warn(line, SolverWarning, stacklevel=3)
    return result


def solve(problem: Problem, graph: Union[Graph, str] = "ring",
          **keywords: Any) -> Result:
    """Solves a Problem over a Graph, or over the generator of that name.

    Keywords go to Solver. The solver's warnings become SolverWarning.
    """
    with aborting_peers(keywords.get("communicator")):
        require_handle(problem, Problem, "problem")
        network = _graph_of(graph, problem.num_agents)
    return _run(problem, network, keywords)


def minimize(loss: Loss, start: ArrayLike, *, agents: Optional[int] = None,
             graph: Union[Graph, str] = "ring", l1: float = 0.0,
             lower: Optional[ArrayLike] = None,
             upper: Optional[ArrayLike] = None, **keywords: Any) -> Result:
    """Minimizes the mean of the agents' losses plus l1 |x|_1, within bounds.

    loss(agent, x) returns (value, gradient). The rest is as in solve.
    """
    with aborting_peers(keywords.get("communicator")):
        network = _graph_of(graph, agents)
        x = reals(start, "start", None)
        problem = Problem(len(x), network.num_agents)
        problem.set_loss(loss)
        if l1 != 0:
            problem.set_l1(l1)
        if lower is not None or upper is not None:
            problem.set_bounds(lower, upper)
    return _run(problem, network, dict(keywords, start=x))


def fit(data: Any, labels: Optional[ArrayLike] = None, *,
        agents: Optional[int] = None, graph: Union[Graph, str] = "ring",
        l1: float = 0.0, **keywords: Any) -> Result:
    """Fits a linear model with l1 |x|_1, its rows dealt among the agents.

    `data`, `labels` and options such as loss, l2 and intercept go to
    LinearModel. An intercept is last in x. The rest is as in solve.
    """
    communicator: Any = keywords.get("communicator")
    linear = {name: value for name, value in keywords.items()
              if name in table("linear_options")}
    with aborting_peers(communicator), LinearModel(
            **{"keep_rows": False, **linear}) as model:
        network = _graph_of(graph, agents)
        m = network.num_agents
        if is_path(data) and hasattr(communicator, "Get_rank"):
            model.keep_agents(m, local_agents(m, communicator.Get_rank(),
                                              communicator.Get_size()))
        model.set_data(data, labels)
        problem = Problem(model.dimension, m)
        if l1 != 0:
            problem.set_l1(l1, block=range(model["features"]))
        model.attach(problem)
    return _run(problem, network, {
        name: value for name, value in keywords.items()
        if name not in linear or name in table("options")})
