"""Decentralized proximal optimization over changing networks.

Agents minimize (1/m) sum_i g_i(x) + h(x), where only agent i knows g_i:

    def loss(agent, x):
        residual = x - targets[agent]
        return residual @ residual / 2, residual

    result = proxmesh.minimize(loss, numpy.zeros(3), agents=4, l1=0.1)

`minimize`, `fit` and `solve` are whole solves in one call. `Problem`, `Graph`,
`LinearModel` and `Solver` give full control.
"""

from ._errors import (ArgumentError, Error, FileError, LibraryError,
                      OutOfMemoryError, OutsideDomain, SolverWarning,
                      StateError)
from ._fit import fit
from ._fitted import FitResult, FittedModel, load
from ._graph import Graph, Round
from ._library import library_version
from ._linear import LinearModel
from ._peer import Peer
from ._problem import Problem
from ._result import Result
from ._solve import minimize, solve
from ._solver import Solver
from ._tables import Entry, table
from ._transport import (PeerAborted, PeerFailed, PeerTimeout, Transport,
                         local_agents)
from ._zmq import ZmqLinks, write_keys

__all__ = [
    "ArgumentError", "Entry", "Error", "FileError", "FitResult", "FittedModel",
    "Graph", "LibraryError", "LinearModel", "OutOfMemoryError",
    "OutsideDomain", "Peer", "PeerAborted", "PeerFailed", "PeerTimeout",
    "Problem", "Result", "Round", "Solver", "SolverWarning", "StateError",
    "Transport", "ZmqLinks", "fit", "library_version", "load", "local_agents",
    "minimize", "solve", "table", "write_keys",
]
