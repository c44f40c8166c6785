import itertools
import math
import pickle
from decimal import Decimal
from fractions import Fraction
from unittest.mock import patch

import igraph as ig
import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import pcmgraph as pg
from pcmgraph.graph.runtime import Engine
from tests.helpers import shapes
from tests.helpers.cases import each_case, pcm_of, suits_floats
from tests.helpers.engines import each_engine, running


@st.composite
def digraphs(draw):
    """Small digraphs with loops, parallel edges and unreachable vertices."""
    n = draw(st.integers(1, 7))
    vertex = st.integers(0, n - 1)
    edges = draw(st.lists(st.tuples(vertex, vertex, st.integers(-4, 9)), max_size=16))
    graph = ig.Graph(n, [edge[:2] for edge in edges], directed=True)
    graph.es["length"] = [edge[2] for edge in edges]
    return graph


def as_networkx(graph):
    other = nx.MultiDiGraph()
    other.add_nodes_from(range(graph.vcount()))
    other.add_weighted_edges_from((*edge.tuple, edge["length"]) for edge in graph.es)
    return other


def assert_negative_cycle(graph, cycle):
    edges = [graph.es[edge] for edge in cycle]
    assert [edge.target for edge in edges] == [edge.source for edge in edges[1:] + edges[:1]]
    assert len({edge.source for edge in edges}) == len(edges)
    assert sum(edge["length"] for edge in edges) < 0


def has_negative_cycle(graph):
    other = as_networkx(graph)
    return any(
        sum(
            min(e["weight"] for e in other[u][v].values())
            for u, v in nx.utils.pairwise(cycle, cyclic=True)
        )
        < 0
        for cycle in nx.simple_cycles(other)
    )


@pytest.mark.slow
@settings(max_examples=300)
@given(digraphs(), st.sampled_from([1, 0.1, 1e-20, 1e7 / 3]))
def test_negative_cycle_agrees_with_brute_force(graph, unit):
    cycle = pg.graph.negative_cycle(graph, [length * unit for length in graph.es["length"]])
    assert (cycle is not None) == has_negative_cycle(graph)
    if cycle is not None:
        assert_negative_cycle(graph, cycle)


@pytest.mark.slow
@settings(max_examples=300)
@given(digraphs())
def test_shortest_paths_agree_with_networkx(graph):
    if has_negative_cycle(graph.induced_subgraph(graph.subcomponent(0, "out"))):
        with pytest.raises(pg.NegativeCycleError) as caught:
            pg.graph.shortest_paths(graph)
        assert_negative_cycle(graph, caught.value.cycle)
        return
    paths = pg.graph.shortest_paths(graph)
    reachable = as_networkx(graph).subgraph(graph.subcomponent(0, "out"))
    expected = nx.single_source_bellman_ford_path_length(reachable, 0)
    assert paths.distances.tolist() == [expected.get(v, math.inf) for v in range(graph.vcount())]
    assert paths.tree.ecount() == len(expected) - 1
    for vertex in range(graph.vcount()):
        path = paths.path(vertex)
        length = None if path is None else sum(graph.es[edge]["length"] for edge in path)
        assert length == expected.get(vertex)


@each_case(lambda case: suits_floats(case) and case["z"] != "0.0")
def test_the_network_turns_negative_just_below_the_optimum(case):
    pcm, z = pcm_of(case), float(case["z"])
    assert pg.graph.negative_cycle(pcm.network(z)) is None
    assert pg.optimal_set(pcm).contains(np.exp(pg.graph.shortest_paths(pcm.network(z)).distances))
    below = pcm.network(z * (1 - 1e-9))
    assert_negative_cycle(below, pg.graph.negative_cycle(below))


def test_names_and_infinite_lengths():
    graph = ig.Graph.TupleList([("a", "b"), ("b", "c"), ("b", "a")], directed=True)
    paths = pg.graph.shortest_paths(graph, np.array([1, np.inf, -0.5]), source="b")
    assert paths.distances.tolist() == [-0.5, 0, np.inf]
    assert (paths.path("a"), paths.path("b"), paths.path("c")) == ([2], [], None)
    assert graph.es.attributes() == []


@each_engine
@pytest.mark.parametrize("shape", [shapes.random_arcs, shapes.grid, shapes.ring_with_chords])
def test_larger_digraphs_agree_with_igraph(engine, shape):
    rng = np.random.default_rng(4)
    graph = shapes.as_igraph(*shapes.disguised(rng, *shape(rng, 400)))
    with running(engine):
        paths = pg.graph.shortest_paths(graph)
        assert pg.graph.negative_cycle(graph) is None
        assert paths.distances.tolist() == graph.distances(0, weights="length")[0]
        graph.es["length"] = [length - 0.4 for length in graph.es["length"]]
        assert_negative_cycle(graph, pg.graph.negative_cycle(graph))


@each_engine
def test_a_gain_that_rounding_eats_loses_no_vertex(engine):
    graph = ig.Graph([(0, 1), (0, 2), (2, 1), (1, 3), (3, 4), (1, 2)], directed=True)
    with running(engine):
        for lengths in itertools.product([1, 3], [1, 3], [1], [1e20], [1], [1]):
            paths = pg.graph.shortest_paths(graph, lengths)
            assert (paths.distances[4], paths.path(4)[-2:]) == (1e20, [3, 4])


@pytest.mark.parametrize("kind", [nx.DiGraph, nx.MultiDiGraph])
def test_networkx_is_answered_in_its_own_terms(kind):
    graph = kind(name="roads")
    graph.add_node("far", colour="red")
    graph.add_weighted_edges_from([("a", "b", 2), ("b", "c", -3), ("a", "c", 1), ("c", "b", 3)])
    ab, _, bc, cb = graph.edges
    paths = pg.graph.shortest_paths(graph, "weight", source="a")
    assert (paths.source, paths.distances) == ("a", {"far": math.inf, "a": 0, "b": 2, "c": -1})
    assert paths.parent_edges == {"far": None, "a": None, "b": ab, "c": bc}
    assert [paths.path(node) for node in graph] == [None, [], [ab], [ab, bc]]
    assert (type(paths.tree), paths.tree.name) == (kind, "roads")
    assert list(paths.tree.nodes(data=True)) == list(graph.nodes(data=True))
    assert list(paths.tree.edges(data="weight")) == [("a", "b", 2), ("b", "c", -3)]
    graph.edges[cb]["weight"] = 2
    assert pg.graph.negative_cycle(graph, "weight") == [bc, cb]
    with pytest.raises(pg.NegativeCycleError, match="'b', 'c'") as caught:
        pg.graph.shortest_paths(graph, "weight", source="a")
    assert caught.value.cycle == [bc, cb]
    with pytest.raises(pg.InputError, match="no node 0"):
        pg.graph.shortest_paths(graph, "weight")


@each_engine
def test_a_search_goes_on_after_each_budget_of_work(engine):
    rng = np.random.default_rng(5)
    graph = shapes.as_igraph(*shapes.pipeline(rng, 300))
    with running(engine), patch.object(Engine, "work_budget", 10):
        distances = pg.graph.shortest_paths(graph).distances
    assert distances.tolist() == graph.distances(0, weights="length")[0]


def test_ties_go_to_the_fewest_edges_and_then_to_the_lowest():
    graph = ig.Graph([(0, 1), (1, 2), (2, 4), (3, 4), (0, 3), (1, 4)], directed=True)
    assert pg.graph.shortest_paths(graph, [1, -2, 1, -5, 5, -1]).path(4) == [4, 3]


def simple_paths(graph, path=(), vertex=0, seen=(0,)):
    """Each path from vertex 0 that repeats no vertex, as its end and its edges."""
    yield vertex, path
    for edge in graph.es.select(_source=vertex):
        if edge.target not in seen:
            yield from simple_paths(graph, (*path, edge.index), edge.target, (*seen, edge.target))


@pytest.mark.slow
@settings(max_examples=300)
@given(
    st.lists(st.tuples(*[st.integers(0, 4)] * 2, st.integers(0, 2)), min_size=6, max_size=14),
    st.lists(st.integers(-30, 30), min_size=5, max_size=5),
    st.sampled_from([1, 0.5, 0.1, 1e-20, 1e7 / 3]),
)
def test_of_equal_paths_one_with_the_fewest_edges_is_taken(edges, heights, unit):
    """The heights make many paths equal, and many cycles of length 0, but for rounding."""
    graph = ig.Graph(5, [edge[:2] for edge in edges], directed=True)
    whole = [extra + heights[head] - heights[tail] for tail, head, extra in edges]
    paths = pg.graph.shortest_paths(graph, [length * unit for length in whole])

    def length_and_size(path):
        return sum(whole[edge] for edge in path), len(path)

    for vertex, path in simple_paths(graph):
        assert length_and_size(paths.path(vertex)) <= length_and_size(path)


@given(digraphs(), st.integers(0, 6), st.sampled_from([0.5, -0.1, 1e-9]))
def test_whole_lengths_stay_exact_beside_a_fractional_edge(graph, entrance, fraction):
    """The heights change no cycle's length, but make each edge 1e13 times as long."""
    n, is_negative = graph.vcount(), has_negative_cycle(graph)
    lengths = [e["length"] + 10**13 * (e.source - e.target) for e in graph.es]
    larger = graph + 1
    larger.add_edge(n, entrance % n)
    assert (pg.graph.negative_cycle(larger, [*lengths, fraction]) is not None) == is_negative
    if not is_negative:
        paths = pg.graph.shortest_paths(larger, [*lengths, fraction])
        shortest = {}
        for vertex, path in simple_paths(graph):
            total = sum(lengths[edge] for edge in path)
            shortest[vertex] = min(total, shortest.get(vertex, total))
        assert paths.distances.tolist() == [shortest.get(v, math.inf) for v in range(n + 1)]


@each_engine
@pytest.mark.parametrize("zero", [[0.3, -0.1, -0.2], [0.3, -0.1, -0.2 - 5e-13]])
@pytest.mark.parametrize(
    "rest",
    [
        [4e-13, 1e-13, 1e-13],
        [1e13, 5e12 - 2.5, 5e12 - 2.5],
        [0.2 + 1e-13, 0.1, 0.1],
        [10**20 + 1, 10**20, 0],
        [Fraction(2, 3), Fraction(1, 3), Fraction(1, 3) - Fraction(1, 10**30)],
    ],
)
def test_a_cycle_of_length_0_elsewhere_leaves_paths_shortest(engine, zero, rest):
    graph = ig.Graph([(0, 1), (1, 2), (2, 0), (0, 3), (0, 4), (4, 3)], directed=True)
    with running(engine):
        paths = pg.graph.shortest_paths(graph, zero + rest)
    assert (paths.path(3), paths.distances[3]) == ([4, 5], float(rest[1] + rest[2]))
    assert paths.path(2) == [0, 1]


@pytest.mark.slow
@settings(max_examples=200)
@given(digraphs(), st.sampled_from([1e-13, 1e-14]), st.integers(0, 6))
def test_tiny_lengths_beside_a_cycle_that_rounding_made_negative(graph, unit, start):
    n, lengths = graph.vcount(), [abs(length) for length in graph.es["length"]]
    larger = graph + 2
    larger.add_edges([(start % n, n), (n, n + 1), (n + 1, start % n)])
    paths = pg.graph.shortest_paths(larger, [*(x * unit for x in lengths), 0.3, -0.1, -0.2 - 1e-13])
    for vertex, path in simple_paths(graph):
        assert sum(lengths[e] for e in paths.path(vertex)) <= sum(lengths[e] for e in path)


@pytest.mark.slow
@settings(max_examples=400)
@given(
    digraphs(),
    st.lists(st.integers(-2, 2), min_size=7, max_size=7),
    st.sampled_from([2**50, 2**54, 2**61, 10**20, 10**200, 10**400, Fraction(1, 3)]),
    st.sampled_from([1, Fraction(1, 7), Fraction(1, 10**30), Fraction(1, 10**400)]),
    st.sampled_from([math.inf, 0.5, 1]),
)
def test_exact_lengths_of_any_size(graph, heights, tall, unit, elsewhere):
    """The heights change no cycle's length and no choice of path, but floats lose all else."""
    small = graph.es["length"]
    lengths = [
        e["length"] * unit + tall * (heights[e.source] - heights[e.target]) for e in graph.es
    ]
    larger, lengths = graph + 1, [*lengths, elsewhere]
    larger.add_edge(0, graph.vcount())
    cycle = pg.graph.negative_cycle(larger, lengths)
    assert (cycle is not None) == has_negative_cycle(graph)
    if cycle is not None:
        assert_negative_cycle(graph, cycle)
    if tall > 1e290:
        return
    if has_negative_cycle(graph.induced_subgraph(graph.subcomponent(0, "out"))):
        with pytest.raises(pg.NegativeCycleError) as caught:
            pg.graph.shortest_paths(larger, lengths)
        assert_negative_cycle(graph, caught.value.cycle)
        return
    paths = pg.graph.shortest_paths(larger, lengths)
    for vertex, path in simple_paths(graph):
        best = paths.path(vertex)
        assert (sum(small[e] for e in best), len(best)) <= (sum(small[e] for e in path), len(path))
        if elsewhere != 0.5:
            assert paths.distances[vertex] == float(sum(lengths[e] for e in best))


@pytest.mark.parametrize(
    ("lengths", "is_negative"),
    [
        ([2**54 + 1, 1, -(2**54) - 2], False),
        (np.array([2**54 + 1, 1, -(2**54) - 3]), True),
        ([1e20, -1.0, -1e20], True),
        ([1e15, -0.001, -1e15], True),
        ([Decimal("0.3"), Decimal("-0.1"), Decimal("-0.2")], False),
        ([Decimal("0.3"), Decimal("-0.1"), Decimal("-0.20000000000000000001")], True),
    ],
)
def test_both_functions_judge_a_cycle_alike(lengths, is_negative):
    ring = ig.Graph.Ring(3, directed=True)
    assert pg.graph.negative_cycle(ring, lengths) == ([0, 1, 2] if is_negative else None)
    if is_negative:
        with pytest.raises(pg.NegativeCycleError, match=r"has length -(1|0.001|1e-20)\. "):
            pg.graph.shortest_paths(ring, lengths)
    else:
        assert pg.graph.shortest_paths(ring, lengths).path(2) == [0, 1]


def test_the_tree_is_that_of_the_graph_as_it_was():
    graph = ig.Graph([(0, 1), (1, 2), (0, 2)], directed=True, edge_attrs={"length": [1, 1, 5]})
    paths = pg.graph.shortest_paths(graph)
    graph.es["length"] = 0
    graph.delete_edges([0])
    for tree in pickle.loads(pickle.dumps(paths)).tree, paths.tree:
        assert (tree.get_edgelist(), tree.es["length"]) == ([(0, 1), (1, 2)], [1, 1])


def test_the_paths_print_and_convert():
    graph = nx.DiGraph([("a", "b", {"weight": 2}), ("c", "a", {"weight": 1})])
    paths = pg.graph.shortest_paths(graph, source="a")
    assert repr(paths).splitlines()[:3] == [
        "Shortest paths from source a. Vertices reached: 2 of 3",
        "vertex  distance  parent_edge",
        "b              2  ('a', 'b')",
    ]
    assert paths.to_dict() == {
        "source": "a",
        "distances": {"a": 0, "b": 2, "c": None},
        "parent_edges": {"a": None, "b": ["a", "b"], "c": None},
    }
    assert paths.to_pandas().to_dict("list") == {
        "distance": [0, 2, math.inf],
        "parent_edge": [None, ("a", "b"), None],
    }


def test_a_huge_edge_does_not_hide_a_small_cycle():
    graph = ig.Graph([(0, 1), (1, 0), (1, 2), (2, 1)], directed=True)
    assert sorted(pg.graph.negative_cycle(graph, [1e15, 1e15, 0.5, -0.501])) == [2, 3]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"length": [math.nan]}, "edge 0 is nan"),
        ({"length": [-math.inf]}, "edge 0 is -inf"),
        ({"length": [None]}, "edge 0 is None"),
        ({"length": [1, 2]}, "1 edge, but length= has 2"),
        ({"length": "cost"}, "no attribute 'cost'"),
        ({"length": [1], "source": 2}, "no vertex 2"),
        ({"length": [1], "source": "x"}, "no vertex 'x'"),
        ({"length": [1], "g": ig.Graph([(0, 1)])}, "undirected"),
    ],
)
def test_bad_input(options, message):
    with pytest.raises(pg.InputError, match=message):
        pg.graph.shortest_paths(**{"g": ig.Graph([(0, 1)], directed=True), **options})
