"""Minimum and maximum mean cycles, against brute force and by their own proofs."""

import dataclasses
import itertools
import math
import pickle
import subprocess
import sys
from decimal import Decimal
from fractions import Fraction
from unittest.mock import patch

import igraph as ig
import networkx as nx
import numpy as np
import pandas as pd
import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st

import pcmgraph as pg
from pcmgraph.graph import bellman_ford, cycle_ratio
from pcmgraph.graph.edge_values import exact_sum
from tests.helpers import DATA, shapes
from tests.helpers.engines import each_engine, running

SOLVERS = {1: pg.graph.minimum_mean_cycle, -1: pg.graph.maximum_mean_cycle}

# Small digraphs reach the later stages of the method only if the earlier ones are cut short.
STAGES = [
    {"_POLICY_ROUNDS": cycle_ratio._POLICY_ROUNDS},
    {"_POLICY_ROUNDS": 2},
    {"_POLICY_ROUNDS": 0, "_NEWTON_STEPS": 0},
]

small = st.integers(-9, 9)
NUMBERS = {
    "small": small,
    "near int64": st.builds(lambda a, b: a * 2**60 + b, small, small),
    "huge": st.builds(lambda a, b: a * 10**400 + b, st.integers(-1, 1), small),
    "fractions": st.builds(Fraction, small, st.integers(1, 9)),
    "long fractions": st.builds(lambda a, b: Fraction(a, 10**300 + b), small, small),
    "decimals": small.map(lambda k: Decimal(k) / 10),
    "fractions and floats": st.builds(Fraction, small, st.just(3)) | small.map(lambda k: k / 2),
    "long integers and floats": small.map(lambda k: 2**53 + k) | st.just(2.0**53),
    "tenths": small.map(lambda k: k * 0.1),
    "tiny": small.map(lambda k: k * 1e-300),
    "vast": small.map(lambda k: k * 1e300),
    "mixed": st.builds(lambda k, e: k * 10.0**e, small, st.sampled_from([-140, -17, 0, 17, 140])),
}


@st.composite
def problems(draw, lengths, times):
    """Small digraphs with loops, parallel edges and any components."""
    n = draw(st.integers(1, 6))
    vertex = st.integers(0, n - 1)
    edges = draw(st.lists(st.tuples(vertex, vertex, lengths, times.map(abs)), max_size=12))
    graph = ig.Graph(n, [edge[:2] for edge in edges], directed=True)
    return graph, [edge[2] for edge in edges], [edge[3] for edge in edges]


def all_cycles(graph):
    parallel = {}
    for edge, ends in enumerate(graph.get_edgelist()):
        parallel.setdefault(ends, []).append(edge)
    for cycle in nx.simple_cycles(nx.DiGraph(list(parallel))):
        yield from itertools.product(*map(parallel.get, nx.utils.pairwise(cycle, cyclic=True)))


def total(values, edges):
    return sum(Fraction(values[edge]) for edge in edges)


def assert_proved(found, graph, lengths, times, sign):
    """The cycle is a cycle with that value, and under the potentials no edge does better."""
    ends = graph.get_edgelist()
    assert [ends[e] for e in found.edges] == list(nx.utils.pairwise(found.vertices, cyclic=True))
    assert len(set(found.vertices)) == len(found.vertices)
    kind = float if any(isinstance(x, float) for x in (*lengths, *times)) else Fraction
    ratio = total(lengths, found.edges) / total(times, found.edges)
    assert (type(found.value), found.value) == (kind, kind(ratio))
    assert {type(p) for p in found.potentials.tolist()} == {kind}
    p = list(map(Fraction, found.potentials))
    for (tail, head), length, time in zip(ends, lengths, times, strict=True):
        terms = Fraction(length), p[tail], -p[head], -ratio * Fraction(time)
        allowed = sum(map(abs, terms)) / 10**14 + Fraction(1e-320) if kind is float else 0
        assert sign * sum(terms) >= -allowed


def check_against_brute_force(graph, lengths, times, sign):
    cycles = list(all_cycles(graph))
    if any(total(times, cycle) == 0 for cycle in cycles):
        with pytest.raises(pg.InputError, match="has time 0"):
            SOLVERS[sign](graph, lengths, times)
        return
    found = SOLVERS[sign](graph, lengths, times)
    assert (found is None) == (not cycles)
    if cycles:
        best = min(sign * total(lengths, cycle) / total(times, cycle) for cycle in cycles)
        assert sign * total(lengths, found.edges) / total(times, found.edges) == best
        assert_proved(found, graph, lengths, times, sign)
        tied = [c for c in cycles if sign * total(lengths, c) / total(times, c) == best]
        assert found.critical_edges == sorted({edge for cycle in tied for edge in cycle})


@pytest.mark.slow
@pytest.mark.parametrize("kind", NUMBERS)
@settings(max_examples=50)
@given(data=st.data(), sign=st.sampled_from([1, -1]), stages=st.sampled_from(STAGES))
def test_means_and_ratios_agree_with_brute_force(kind, data, sign, stages):
    times = data.draw(st.sampled_from([st.just(1), small, NUMBERS[kind]]))
    with running("interpreted"), patch.multiple(cycle_ratio, **stages):
        check_against_brute_force(*data.draw(problems(NUMBERS[kind], times)), sign)


@pytest.mark.parametrize("shape", [shapes.random_arcs, shapes.grid, *shapes.HARD])
def test_larger_digraphs_are_proved_alike_by_both_engines(shape):
    rng = np.random.default_rng(1)
    graph = shapes.as_igraph(*shape(rng, 150))
    whole = [round(1000 * length) for length in graph.es["length"]]
    for lengths, times, sign in [
        (graph.es["length"], [1] * len(whole), 1),
        (whole, rng.integers(1, 9, len(whole)).tolist(), -1),
        ([10**40 + length for length in whole], [1] * len(whole), 1),
    ]:
        answers = []
        for engine in "interpreted", "compiled":
            with running(engine):
                found = SOLVERS[sign](graph, lengths, times)
            answers.append((found.value, found.edges, found.potentials.tolist()))
        assert answers[0] == answers[1]
        assert_proved(found, graph, lengths, times, sign)


@pytest.mark.slow
@pytest.mark.parametrize("shape", shapes.HARD)
def test_the_searches_alone_are_far_from_quadratic(shape):
    def scans(n):
        count, scan = itertools.count(), bellman_ford._scan
        with patch.object(
            bellman_ford, "_scan", lambda *arguments: (next(count), scan(*arguments))
        ):
            pg.graph.minimum_mean_cycle(shapes.as_igraph(*shape(np.random.default_rng(2), n)))
        return next(count)

    with running("interpreted"), patch.object(cycle_ratio, "_POLICY_ROUNDS", 0):
        assert scans(1600) <= 16**1.5 * scans(100)


@pytest.mark.parametrize(
    "shape", [shapes.random_arcs, shapes.grid, shapes.torus, shapes.ring, shapes.ring_with_chords]
)
def test_policy_iteration_needs_no_search_and_gives_the_same_potentials(shape):
    tail, head, length = shape(np.random.default_rng(4), 900)
    matrix = shapes.as_sparse(tail, head, np.ceil(1000 * length).astype(int))
    with patch.object(bellman_ford.Search, "run", side_effect=AssertionError("a search ran")):
        found = pg.graph.minimum_mean_cycle(matrix)
    with patch.object(cycle_ratio, "_POLICY_ROUNDS", 0):
        searched = pg.graph.minimum_mean_cycle(matrix)
    assert (found.value, found.critical_edges) == (searched.value, searched.critical_edges)
    assert found.potentials.tolist() == searched.potentials.tolist()


@given(st.lists(st.floats(allow_nan=False, allow_infinity=False), max_size=20))
def test_floats_are_summed_exactly(values):
    assert exact_sum(np.array(values, float)) == sum(map(Fraction, values))


def test_a_result_outlives_changes_to_its_input_and_to_what_it_handed_out():
    matrix = shapes.as_sparse(np.array([0, 1, 1]), np.array([1, 0, 1]), np.array([1, 3, 2]))
    found = pg.graph.minimum_mean_cycle(matrix)
    matrix.data[:], matrix.indices[:] = 7, 0
    found.critical_edges.clear()
    for result in found, pickle.loads(pickle.dumps(found)):
        assert result.critical_edges == [(0, 1), (1, 0), (1, 1)]
        assert result.to_dict()["potentials"] == [0, -1]
    assert b"_named" not in pickle.dumps(found)


def test_the_potentials_are_a_dataclass_field():
    graph = nx.DiGraph([("a", "b"), ("b", "a"), ("b", "b")])
    expected = {
        "value": 2,
        "edges": [("b", "b")],
        "vertices": ["b"],
        "potentials": {"a": 0, "b": -1},
        "_title": "Minimum mean",
    }
    found = pg.graph.minimum_mean_cycle(graph, [1, 4, 2])
    assert list(dataclasses.asdict(found).items()) == list(expected.items())
    assert dataclasses.asdict(pg.graph.MeanCycle(*expected.values())) == expected
    with pytest.raises(dataclasses.FrozenInstanceError):
        found.potentials = None
    for result in found, pickle.loads(pickle.dumps(found)):
        changed = dataclasses.replace(result, potentials={})
        assert (changed.potentials, changed.critical_edges) == ({}, [("b", "b")])
        assert dataclasses.replace(result, value=3).potentials == expected["potentials"]


def test_a_pickle_without_critical_edges_says_so():
    stored = pickle.loads((DATA / "results-d6f183f.pickle").read_bytes())["minimum_mean_cycle"]
    for result in stored, pickle.loads(pickle.dumps(stored)):
        assert result.potentials.tolist() == [0, Fraction(-4, 3), Fraction(-5, 3)]
        assert result.to_dict()["critical_edges"] is None
        with pytest.raises(pg.PCMError, match="Find the cycle again"):
            result.critical_edges  # noqa: B018


@each_engine
def test_a_huge_edge_does_not_hide_a_small_cycle(engine):
    graph = ig.Graph([(0, 1), (1, 0), (1, 2), (2, 1), (2, 3), (3, 2), (1, 1)], directed=True)
    lengths = [-1e30, 2e30, 1e-30, 9e-30, 5e-30, 2e-30, 4e-30]
    with running(engine):
        assert pg.graph.minimum_mean_cycle(graph, lengths).edges == [4, 5]


def test_times_too_small_for_full_precision():
    graph = ig.Graph([(1, 2), (3, 3), (2, 1), (1, 0)], directed=True)
    for sign in SOLVERS:
        times = [5e-324, 1e-323, 1.5e-323, 2e-323]
        check_against_brute_force(graph, [-2e-308, 3e-308, 5e-308, -3e-308], times, sign)


def test_rounding_noise_has_a_best_cycle_too():
    rng = np.random.default_rng(3)
    tail, head = np.nonzero(1 - np.eye(6, dtype=int))
    graph = shapes.as_igraph(*shapes.disguised(rng, tail, head, np.zeros(30)))
    for sign in SOLVERS:
        check_against_brute_force(graph, graph.es["length"], [1] * 30, sign)


@pytest.mark.parametrize("kind", [nx.DiGraph, nx.MultiDiGraph])
def test_networkx_is_answered_in_its_own_terms(kind):
    graph = kind()
    graph.add_weighted_edges_from([("x", (1, 2), 9), ((1, 2), "x", 2), ("x", (1, 2), 1)], "length")
    graph.add_edge("x", "end", length=-5)
    found = pg.graph.minimum_mean_cycle(graph)
    keys = [(1,), (0,)] if graph.is_multigraph() else [(), ()]
    assert found.edges == [("x", (1, 2), *keys[0]), ((1, 2), "x", *keys[1])]
    assert (found.value, found.vertices) == (Fraction(3, 2), ["x", (1, 2)])
    p = found.potentials
    assert all(length + p[u] - p[v] >= found.value for u, v, length in graph.edges(data="length"))
    assert repr(pickle.loads(pickle.dumps(found))) == (
        "Minimum mean 3/2, on a cycle of 2 edges\nVertices: x, (1, 2)"
    )


def test_a_series_that_names_the_edges_is_read_by_name():
    lengths = pd.Series({("b", "b"): 2, ("b", "a"): 1, ("a", "b"): 9})
    graph = nx.DiGraph([("a", "b"), ("b", "a"), ("b", "b")])
    assert pg.graph.minimum_mean_cycle(graph, lengths).value == 2


@pytest.mark.parametrize(
    "graph", [ig.Graph(directed=True), ig.Graph(3, directed=True), nx.DiGraph()], ids=type
)
def test_no_edges(graph):
    assert pg.graph.minimum_mean_cycle(graph) is None
    assert pg.graph.maximum_mean_cycle(graph, time="time") is None


@pytest.mark.parametrize(
    ("lengths", "value"),
    [
        (np.array([1, 2, 9], np.uint8), Fraction(3, 2)),
        (np.array([2**64 - 1, 0, 2**64 - 1], np.uint64), Fraction(2**64 - 1, 2)),
        (np.array([-(2**63), -(2**63), 0]), Fraction(-(2**63))),
        ([np.int64(2**62), np.int64(2**62), 2**63], Fraction(2**62)),
        ([True, np.False_, sympy.Rational(1, 3)], Fraction(1, 3)),
        ([1, 2, math.inf], Fraction(3, 2)),
        ([1, 2, 9.0], 1.5),
        ([Decimal("0.1"), Decimal("0.2"), Decimal("Infinity")], Fraction(3, 20)),
        ([Fraction(10**20 + 1, 3), Fraction(-(10**20), 3), 0.5], 1 / 6),
        (np.array([1, 2, 9], np.float32), 1.5),
        ([sys.float_info.max, sys.float_info.max, math.inf], sys.float_info.max),
        ([5e-324, 5e-324, 1e-323], 5e-324),
    ],
)
def test_numbers_of_any_type(lengths, value):
    found = pg.graph.minimum_mean_cycle(ig.Graph([(0, 1), (1, 0), (0, 0)], directed=True), lengths)
    assert (type(found.value), found.value) == (type(value), value)


def test_a_value_with_too_many_digits_to_print():
    found = pg.graph.maximum_mean_cycle(ig.Graph([(0, 0)], directed=True), [10**5000], [3])
    assert repr(found).startswith("Maximum ratio about 3.333333e+4999, on a cycle of 1 edge")


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"time": [1, -2, 1]}, "time of edge 1 is -2"),
        ({"time": [1, 1, math.inf]}, "time of edge 2 is inf"),
        ({"time": [0, 0.0, 1]}, "cycle of edges 0, 1 has time 0"),
        ({"time": [0, 1, 0]}, "cycle of edge 2 has time 0"),
        ({"time": np.ones(3, "m8[h]")}, "time of edge 0 is 1 hours"),
        ({"time": "delay"}, "no attribute 'delay'.* time="),
        ({"length": [1, math.nan, 1]}, "length of edge 1 is nan"),
        ({"length": [1, None, 1]}, "length of edge 1 is None"),
        ({"length": [1, "1/3", 1]}, "length of edge 1 is the text '1/3'"),
        ({"length": [1, Decimal("NaN"), 1]}, "length of edge 1 is NaN"),
        ({"length": [1, Decimal("-1e999999999"), 1]}, "length of edge 1 is -1E"),
        ({"length": {1, 2, 3}}, "length= is a set"),
        ({"time": pd.DataFrame(np.ones((3, 3)))}, "time= is a DataFrame"),
        ({"length": [1, math.inf, 1]}, "edge 1 is inf.* or -inf for no edge"),
        ({"length": [0.5, 10**5000, 1]}, r"edge 1 is about 1.000000e\+5000"),
        ({"length": [1, 1, 1e300], "time": [1, 1, 1e-300]}, "floats cannot hold"),
        ({"g": ig.Graph([(0, 1)])}, "undirected"),
        ({"g": [(0, 1)]}, "not list"),
    ],
)
def test_bad_input(options, message):
    graph = ig.Graph([(0, 1), (1, 0), (0, 0)], directed=True)
    with pytest.raises(pg.InputError, match=message):
        pg.graph.maximum_mean_cycle(**{"g": graph, "length": [1, 2, 3], **options})


@pytest.mark.slow
def test_small_digraphs_never_load_numba():
    code = """if True:
        import sys, igraph, pcmgraph as pg
        g = igraph.Graph.Full(30, directed=True)
        g.es["length"] = range(g.ecount())
        pg.graph.maximum_mean_cycle(g), pg.graph.shortest_paths(g), pg.graph.negative_cycle(g)
        sys.exit("numba" in sys.modules)"""
    subprocess.run([sys.executable, "-c", code], check=True)
