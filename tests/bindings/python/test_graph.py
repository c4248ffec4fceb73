"""Graph sequences."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import proxmesh
from problems import MEAN, alternating, mean_problem
from proxmesh import Graph, Round


def links(graph, index):
    return set(map(tuple, graph.round(index).links.tolist()))


@pytest.mark.parametrize("pairs", [
    [(0, 1), (1, 2)], {(0, 1), (1, 2)}, np.array([[0, 1], [1, 2]], np.uint8)])
def test_metropolis_weights_on_a_path(pairs):
    assert_allclose(Graph(3, [pairs]).mixing_matrix(0) * 3,
                    [[2, 1, 0], [1, 1, 1], [0, 1, 2]])


def test_own_weights_and_empty_rounds():
    graph = Graph(3, [Round(zip([0, 1], [1, 2]), [0.25, 0.5]), []],
                  directed=True)
    graph.add_round([(2, 0)], 0.125)
    assert_array_equal(graph.mixing_matrix(0),
                       [[0.75, 0, 0], [0.25, 0.5, 0], [0, 0.5, 1]])
    assert_array_equal(graph.mixing_matrix(1), np.eye(3))
    assert list(graph.round(5).weights) == [0.125]


def test_weight_rule():
    graph = Graph(5, [[(0, 1), (0, 2), (3, 4)]])
    graph.set_weight_rule("max_degree")
    assert_allclose(graph.round(0).weights, 1 / 3)


def test_properties():
    properties = alternating().properties()
    assert list(properties) == list(proxmesh.table("graph"))
    assert (properties["period"], properties["min_weight"]) == (2, 0.5)
    assert Graph.named("random_matchings", 4)["period"] is None


def test_generators():
    assert links(Graph.named("star", 3), 0) == {(0, 1), (1, 0), (0, 2), (2, 0)}
    assert Graph.grid(2, 3)["links"] == 7
    assert Graph.random_periodic(8, 3, seed=1)["period"] == 3
    base = Graph.named("complete", 8)
    one, two = (links(base.with_link_failures(0.5, seed=s), 0) for s in (1, 2))
    assert one != two and one < links(base, 0)


def test_file(tmp_path, linear_plugin):
    path = tmp_path / "graph.txt"
    path.write_text("10 a b\n20 b c\n")
    assert links(Graph.from_file(path, directed=True), 1) == {(1, 2)}
    graph = Graph.from_file(path, columns="2,3")
    assert (graph["period"], graph.labels) == (1, ["a", "b", "c"])
    graph.set_source("a map", range(7, 10))
    assert (graph.source, graph.labels) == ("a map", ["7", "8", "9"])


def test_callback():
    asked = []

    def links_of(index):
        asked.append(index)
        return Round([(1, 2)], 0.5) if index % 2 else [(0, 1)]

    graph = Graph.from_callback(3, links_of)
    graph.declare_connectivity(3)
    assert_allclose(proxmesh.solve(mean_problem(), graph).x, MEAN, atol=1e-5)
    assert asked[:3] == [0, 1, 2]


@pytest.mark.parametrize("rounds, error, text", [
    ([[(0, 1)]], proxmesh.ArgumentError, "2"),
    ([[(0, 3)]], proxmesh.ArgumentError, "3"),
    ([[(0, 2**32 + 1)]], OverflowError, "links"),
    ([[(0, 1.5)]], TypeError, "integers"),
    ([(0, 1), (1, 2)], ValueError, "shape"),
    ([Round([(0, 1)], [0.1, 0.2])], ValueError, "weights")])
def test_refusal(rounds, error, text):
    with pytest.raises(error, match=text):
        Graph(3, rounds).validate()
