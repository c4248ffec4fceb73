"""The sequence of networks over which agents talk."""

from collections.abc import Callable, Iterable
from typing import Any, NamedTuple, Optional, Union

import numpy as np
from numpy.typing import ArrayLike

from . import _abi
from ._convert import Array, Pairs, Path, index_pairs, require_callable, spread
from ._handle import call
from ._library import decode
from ._tables import NamedValues


class Round(NamedTuple):
    """Pairs (i, j), and the weight that j gives to the vector of i."""

    links: Pairs
    weights: Optional[ArrayLike] = None


def _direction(directed: bool) -> int:
    return _abi.DIRECTED if directed else _abi.UNDIRECTED


def _round_arguments(described: Union[Pairs, Round]) -> tuple[Any, ...]:
    links, weights = (described if isinstance(described, Round)
                      else Round(described))
    pairs = index_pairs(links, "links", "agents")
    return (len(pairs), pairs[:, 0], pairs[:, 1],
            spread(weights, "weights", len(pairs)))


class Graph(NamedValues):
    """A list of rounds that repeats; each is pairs of agents, or a Round.

    graph["name"] is a property from table("graph"). A solver copies the graph,
    so later changes do not reach it.
    """

    __slots__ = ()
    _kind = "graph"
    _table = "graph"

    def __init__(self, num_agents: int,
                 rounds: Iterable[Union[Pairs, Round]] = (), *,
                 directed: bool = False) -> None:
        self._create("graph_create", num_agents, _direction(directed))
        for described in rounds:
            self._change("add_round", *_round_arguments(described))

    @classmethod
    def _made_by(cls, name: str, *arguments: Any) -> "Graph":
        graph = cls.__new__(cls)
        graph._create(name, *arguments)
        return graph

    @classmethod
    def named(cls, name: str, num_agents: int, *, seed: int = 0) -> "Graph":
        """One of the library's generators.

        They are ring, path, star, complete, grid, exponential (directed), and
        the seeded random_matchings and random_periodic.
        """
        return cls._made_by("graph_create_named", name, num_agents, seed)

    @classmethod
    def grid(cls, rows: int, columns: int) -> "Graph":
        return cls._made_by("graph_create_grid", rows, columns)

    @classmethod
    def random_periodic(cls, num_agents: int, period: int, *,
                        seed: int = 0) -> "Graph":
        """No single round is connected, and each period is."""
        return cls._made_by("graph_create_random_periodic", num_agents, period,
                            seed)

    @classmethod
    def from_file(cls, path: Path, *, directed: bool = False,
                  columns: str = "") -> "Graph":
        """A periodic sequence from lines of "round i j".

        `columns` names them, or numbers them from 1, as in "time,id1,id2".
        """
        return cls._made_by("linear_read_graph_columns", path, columns,
                            _direction(directed))

    @classmethod
    def from_callback(cls, num_agents: int,
                      links_of: Callable[[int], Union[Pairs, Round]], *,
                      directed: bool = False) -> "Graph":
        """A sequence not known ahead: links_of(t) describes round t."""
        def describe(index: int, links: Any) -> None:
            call("graph_add_round", links, *_round_arguments(links_of(index)))

        require_callable(links_of, "links_of")
        graph = cls.__new__(cls)
        callback = graph._callback(_abi.round_fn, describe)
        graph._create("graph_create_callback", num_agents,
                      _direction(directed), callback, *graph._keep(callback))
        return graph

    def with_link_failures(self, probability: float, *,
                           seed: int = 0) -> "Graph":
        """A new sequence in which each link is down with this probability."""
        return self._made_by("graph_create_link_failures", self, probability,
                             seed)

    @property
    def num_agents(self) -> int:
        return int(self["agents"])

    def add_round(self, links: Pairs,
                  weights: Optional[ArrayLike] = None) -> None:
        """Appends a round. Without weights, the weight rule applies."""
        self._change("add_round", *_round_arguments(Round(links, weights)))

    def set_weight_rule(self, rule: str) -> None:
        """The rule is "metropolis", the default, or "max_degree"."""
        self._change("set_weight_rule", rule)

    def declare_connectivity(self, rounds: int) -> None:
        """Promises that news reaches every agent within this many rounds."""
        self._change("declare_connectivity", rounds)

    def set_source(self, source: str, labels: Iterable[object] = ()) -> None:
        """Tells the report its origin, and errors the agents' names."""
        self._change("set_source", source,
                     "".join(f"{label}\n" for label in labels))

    def _source(self) -> tuple[str, str]:
        source, labels = _abi.Text(), _abi.Text()
        self._read("get_source", source, labels)
        return decode(source.value), decode(labels.value)

    @property
    def source(self) -> str:
        """How its file was read, or what set_source was given."""
        return self._source()[0]

    @property
    def labels(self) -> list[str]:
        """Each agent's label, if it has labels."""
        return self._source()[1].split("\n")[:-1]

    def validate(self) -> None:
        """Raises ArgumentError if the sequence breaks an assumption."""
        self._read("validate")

    def properties(self) -> dict[str, Any]:
        return self._values()

    def round(self, index: int) -> Round:
        """A round's links, an undirected one in both directions."""
        count = _abi.Int64()
        self._read("get_round", index, 0, count, None, None, None)
        pairs = np.empty((count.value, 2), np.int32, "F")
        weights: Array = np.empty(count.value)
        self._read("get_round", index, count.value, count, pairs[:, 0],
                   pairs[:, 1], weights)
        return Round(pairs[:count.value], weights[:count.value])

    def mixing_matrix(self, index: int) -> Array:
        """The dense A(t): entry (j, i) is the weight that j gives to i."""
        links, weights = self.round(index)
        sources, targets = np.asarray(links).T
        matrix = np.zeros((self.num_agents, self.num_agents))
        matrix[targets, sources] = weights
        np.fill_diagonal(matrix, 1 - matrix.sum(axis=0))
        return matrix

    def _summary(self) -> str:
        return f"{self.num_agents} agents"
