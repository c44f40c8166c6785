from fractions import Fraction
from itertools import combinations

import igraph as ig
import networkx as nx
import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.sparse import csr_array

import pcmgraph as pg
from tests.helpers import shapes
from tests.helpers.engines import each_engine, running


@st.composite
def strong_digraphs(draw):
    """A ring in any order, and then any edges, loops and parallel ones too."""
    ring = draw(st.permutations(range(draw(st.integers(2, 6)))))
    vertex = st.sampled_from(ring)
    edges = [*zip(ring, ring[1:] + ring[:1], strict=True)]
    edges += draw(st.lists(st.tuples(vertex, vertex), max_size=10))
    return edges, [draw(st.integers(-9, 9)) for _ in edges]


def by_the_definition(edges, weights):
    """The balanced weights: level out the heaviest cycle and contract it, in fractions."""
    weights, group = list(map(Fraction, weights)), list(range(1 + max(map(max, edges))))
    while len(set(group)) > 1:
        between = [
            (k, group[u], group[v]) for k, (u, v) in enumerate(edges) if group[u] != group[v]
        ]
        heaviest = {(u, v): k for k, u, v in sorted(between, key=lambda edge: weights[edge[0]])}
        cycles = [
            [heaviest[pair] for pair in zip(cycle, cycle[1:] + cycle[:1], strict=True)]
            for cycle in nx.simple_cycles(nx.DiGraph(list(heaviest)))
        ]
        mean, cycle = max((sum(weights[k] for k in cycle) / len(cycle), cycle) for cycle in cycles)
        for k in cycle[:-1]:
            tail, head, rise = group[edges[k][0]], group[edges[k][1]], weights[k] - mean
            for other, (u, v) in enumerate(edges):
                weights[other] += rise * ((group[u] == head) - (group[v] == head))
            group = [tail if one == head else one for one in group]
    return list(map(float, weights))


def levels_of(edges, balanced):
    """Each weight at which the edges that are at least as heavy form new strong components."""
    graph, levels, known = ig.Graph(edges, directed=True), [], set()
    for z in sorted(set(balanced), reverse=True):
        heavy = graph.subgraph_edges([k for k, one in enumerate(balanced) if one >= z], False)
        new = {tuple(part) for part in heavy.connected_components() if len(part) > 1} - known
        if new:
            levels.append((z, tuple(sorted(new))))
            known |= new
    return levels


SIGNS = st.sampled_from([1, -1])
WHOLE = st.builds(
    lambda sign, large, small: float(sign * large + small),
    SIGNS,
    st.sampled_from([0, 0, 0, 10**5, 10**9, 10**15, 10**18, 10**100]),
    st.integers(-3, 3),
)
ANY_SIZE = st.builds(
    lambda sign, digits, power: sign * digits * 10.0**power,
    SIGNS,
    st.floats(1, 9),
    st.integers(-20, 20) | st.integers(-280, 280),
)


@pytest.mark.slow
@given(strong_digraphs(), st.data())
def test_weights_of_any_sizes_are_right_to_the_last_digit(digraph, data):
    edges = digraph[0]
    weights = [data.draw(ANY_SIZE | WHOLE) for _ in edges]
    found = pg.graph.max_balance(ig.Graph(edges, directed=True), weights)
    smallest = min((abs(weight) for weight in weights if weight), default=0)
    expected = by_the_definition(edges, weights)
    assert found.weights == pytest.approx(expected, rel=3e-16, abs=1e-17 * smallest)
    assert (np.diff([level.z for level in found.levels]) < 0).all()
    assert sum(len(parts) - 1 for x in found.levels for parts in x.joined) == max(map(max, edges))


@given(strong_digraphs(), st.data())
def test_whole_weights_of_any_sizes_give_every_level_once(digraph, data):
    edges = digraph[0]
    weights = [data.draw(WHOLE) for _ in edges]
    found = pg.graph.max_balance(ig.Graph(edges, directed=True), weights)
    expected = levels_of(edges, by_the_definition(edges, weights))
    assert [(level.z, level.groups) for level in found.levels] == expected
    for level in found.levels:
        assert set(found.weights[list(level.cycle)]) == {level.z}


def test_a_huge_weight_leaves_small_ones_alone():
    graph = ig.Graph([(1, 2), (2, 1), (0, 2), (2, 0)], directed=True)
    assert pg.graph.max_balance(graph, [0.001, 1e18, 1, 3]).weights.tolist() == [5e17, 5e17, 2, 2]
    graph = ig.Graph([(0, 1), (1, 2), (2, 0), (0, 1), (0, 1)], directed=True)
    (level,) = pg.graph.max_balance(graph, [100000.007, 1e5, 100000.008, 100000.008, -1e18]).levels
    assert level.cycle == (3, 1, 2)


def test_decimals_tie_where_whole_numbers_do():
    tail, head, length = shapes.grid(np.random.default_rng(2), 400)
    graph, tenths = shapes.as_igraph(tail, head, length), np.floor(20 * length) - 10
    whole, decimal = (pg.graph.max_balance(graph, w).levels for w in (tenths, tenths / 10))
    assert [level.joined for level in decimal] == [level.joined for level in whole]


@pytest.mark.parametrize(
    ("cycles", "message"),
    [([[0, 1]], "did not pass its check"), ([[0, 2]], "not form a cycle"), ([], "before all")],
)
def test_a_wrong_answer_of_the_engine_is_not_returned(monkeypatch, cycles, message):
    monkeypatch.setattr("pcmgraph.graph.max_balancing._propose_cycles", lambda *_: cycles)
    with pytest.raises(pg.ConvergenceError, match=message):
        pg.graph.max_balance(ig.Graph([(0, 1), (1, 0), (0, 1)], directed=True), [1, 2, 3])


def test_the_result_as_json_and_as_a_table():
    graph = nx.DiGraph([("a", "b", {"weight": 5}), ("b", "a", {"weight": 1})])
    found = pg.graph.max_balance(graph)
    assert found.to_pandas()["potential"].to_dict() == {"a": 0, "b": 2}
    on_a_grid = pg.graph.max_balance(nx.relabel_nodes(graph, {"a": (0, 0), "b": (0, 1)}))
    assert on_a_grid.to_pandas()["potential"].to_dict() == {(0, 0): 0, (0, 1): 2}
    assert found.to_dict()["levels"] == [
        {"z": 3, "cycle": [["a", "b"], ["b", "a"]], "joined": [["a", "b"]]}
    ]


@pytest.mark.slow
@given(strong_digraphs(), st.sampled_from([1, 1e-200, 1e200]), st.sampled_from([0, 1e6]))
def test_the_weights_are_those_of_the_definition(digraph, unit, offset):
    edges, weights = digraph
    found = pg.graph.max_balance(
        ig.Graph(edges, directed=True), (np.array(weights) + offset) * unit
    )
    expected = by_the_definition(edges, weights)
    assert found.weights / unit - offset == pytest.approx(expected, abs=1e-12 + 1e-14 * offset)
    p = found.potentials / unit
    moved = [weight + p[u] - p[v] for weight, (u, v) in zip(weights, edges, strict=True)]
    assert moved == pytest.approx(expected, abs=1e-12 + 1e-14 * offset)


@given(strong_digraphs(), st.sampled_from([1e9, 1e18, 1e200]))
def test_outliers_leave_the_other_weights_their_digits(digraph, large):
    edges, weights = [*digraph[0], (0, 1), (1, 0), (0, 1)], [*digraph[1], large, large, -large]
    found = pg.graph.max_balance(ig.Graph(edges, directed=True), weights)
    assert found.weights == pytest.approx(by_the_definition(edges, weights), rel=1e-12, abs=1e-12)


@given(strong_digraphs())
def test_every_cut_is_balanced_and_the_levels_are_strong_components(digraph):
    edges, weights = digraph
    graph = ig.Graph(edges, directed=True)
    found, (tail, head) = pg.graph.max_balance(graph, weights), np.array(edges).T
    for size in range(1, graph.vcount()):
        for inside in combinations(range(graph.vcount()), size):
            way = np.isin(tail, inside).astype(int) - np.isin(head, inside)
            assert found.weights[way > 0].max() == pytest.approx(found.weights[way < 0].max())
    assert (np.diff([level.z for level in found.levels]) < -1e-9).all()
    for level in found.levels:
        assert found.weights[list(level.cycle)] == pytest.approx(level.z)
        heavy = graph.subgraph_edges(np.flatnonzero(found.weights > level.z - 1e-9), False)
        assert set(level.groups) <= set(map(tuple, heavy.connected_components()))
    first = list(found.levels[0].cycle)
    assert head[first].tolist() == np.roll(tail[first], -1).tolist()


@each_engine
@pytest.mark.parametrize("shape", [shapes.grid, shapes.ring_with_chords])
def test_larger_digraphs(engine, shape):
    graph = shapes.as_igraph(*shape(np.random.default_rng(1), 400))
    with running(engine):
        found = pg.graph.max_balance(graph, "length")
    assert found.levels[0].z == pytest.approx(pg.graph.maximum_mean_cycle(graph).value)
    for weight in np.quantile(found.weights, np.linspace(0, 1, 30)):
        heavy = graph.subgraph_edges(np.flatnonzero(found.weights >= weight - 1e-10), False)
        assert len(heavy.connected_components("strong")) == len(heavy.connected_components("weak"))


def test_potentials_may_be_far_beyond_the_weights():
    graph = ig.Graph([(k, k + 1) for k in range(999)] + [(k + 1, k) for k in range(999)], True)
    graph.add_edge(0, 999)
    found = pg.graph.max_balance(graph, [1] * 999 + [-1] * 999 + [0])
    assert found.potentials.tolist() == list(range(1000))
    assert found.weights.tolist() == [0] * 1998 + [-999]


def test_a_networkx_digraph_gets_its_own_names():
    graph = nx.MultiDiGraph()
    edges = [("a", "b", 1), ("a", "b", 5), ("b", "a", 1), ("b", "b", 9), ("b", "a", -np.inf)]
    graph.add_weighted_edges_from(edges)
    found = pg.graph.max_balance(graph)
    assert found.potentials == {"a": 0, "b": 2}
    assert found.weights == dict(zip(graph.edges, [-1, 3, 3, -np.inf, 9], strict=True))
    assert [(x.z, x.cycle, x.groups) for x in found.levels] == [
        (3, (("a", "b", 1), ("b", "a", 0)), (("a", "b"),))
    ]


def test_matrices_and_tables_of_edges():
    expected = {(0, 1): 4, (1, 0): 4, (1, 2): 2, (2, 0): 2}
    sparse = csr_array(([6, 2, 1, 1], ([0, 1, 1, 2], [1, 0, 2, 0])))
    dense = np.where(sparse.toarray() == 0, -np.inf, sparse.toarray())
    for matrix in sparse, dense:
        assert pg.graph.max_balance(matrix).weights == expected
    edges = pd.DataFrame({"source": ["a", "b"], "target": ["b", "a"], "weight": [5, 1]}, ["x", "y"])
    found = pg.graph.max_balance(edges)
    assert (found.potentials, found.weights.to_dict()) == ({"a": 0, "b": 2}, {"x": 3, "y": 3})
    assert found.levels[0].cycle == ("x", "y")


@pytest.mark.parametrize("n", [0, 1])
def test_too_few_vertices_for_a_level(n):
    found = pg.graph.max_balance(ig.Graph(n, [(0, 0)] * n, directed=True), [7] * n)
    assert (found.potentials.tolist(), found.weights.tolist()) == ([0] * n, [7] * n)
    assert repr(found) == "Max-balanced in 0 levels"


def test_the_error_lists_the_strong_components():
    graph = ig.Graph([(0, 1), (1, 2), (2, 1)], directed=True)
    with pytest.raises(pg.DisconnectedError, match=r"2 strong components: \{1, 2\}, \{0\}") as info:
        pg.graph.max_balance(graph, [1, 2, 3])
    assert info.value.components == ((1, 2), (0,))
    with pytest.raises(pg.InputError, match="edge 1 is nan"):
        pg.graph.max_balance(graph, [1, np.nan, 3])
