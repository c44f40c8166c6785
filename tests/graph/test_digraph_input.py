"""Every kind of digraph gives the same answers, each in its own terms."""

import json
import math
import subprocess
import sys
from fractions import Fraction

import igraph as ig
import networkx as nx
import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import sparse

import pcmgraph as pg

INF = math.inf


def as_dense(n, weights, blank):
    return [[weights.get((i, j), blank) for j in range(n)] for i in range(n)]


def as_sparse(n, weights):
    return sparse.coo_array((list(weights.values()), tuple(zip(*weights, strict=True))), (n, n))


def as_frame(n, weights):
    """The index holds each edge's (source, target), so that the edges have a matrix's names."""
    rows = [(*edge, weight) for edge, weight in weights.items()]
    return pd.DataFrame(rows, pd.MultiIndex.from_tuples(weights), ["source", "target", "weight"])


KINDS = {
    "coo array": as_sparse,
    "csr matrix": lambda n, weights: sparse.csr_matrix(as_sparse(n, weights)),
    "csc array": lambda n, weights: as_sparse(n, weights).tocsc(),
    "inf": lambda n, weights: np.array(as_dense(n, weights, INF)),
    "-inf in lists": lambda n, weights: as_dense(n, weights, -INF),
    "None in lists": lambda n, weights: as_dense(n, weights, None),
    "nan": lambda n, weights: np.array(as_dense(n, weights, math.nan)),
    "masked": lambda n, weights: np.ma.masked_equal(as_dense(n, weights, 99), 99),
    "frame": as_frame,
}


@st.composite
def strong_digraphs(draw):
    """A ring and some more edges, with zeros among the weights. The cell (0, 0) is empty."""
    n = draw(st.integers(2, 5))
    more = draw(st.lists(st.tuples(st.integers(0, n - 1), st.integers(1, n - 1)), max_size=8))
    edges = sorted({*more, *((k, (k + 1) % n) for k in range(n))})
    return n, {edge: draw(st.integers(0, 5)) for edge in edges}


@pytest.mark.slow
@pytest.mark.parametrize("kind", KINDS)
@settings(max_examples=10)
@given(strong_digraphs())
def test_every_function_answers_as_for_networkx(kind, drawn):
    n, weights = drawn
    graph, other = nx.DiGraph(), KINDS[kind](n, weights)
    graph.add_nodes_from(range(n))
    graph.add_weighted_edges_from((*edge, weight) for edge, weight in weights.items())
    for best_cycle in pg.graph.minimum_mean_cycle, pg.graph.maximum_mean_cycle:
        found, expected = best_cycle(other), best_cycle(graph)
        assert float(found.value) == float(expected.value)
        assert found.critical_edges == expected.critical_edges
        assert [tail for tail, _ in found.edges] == found.vertices
    paths, distances = (
        pg.graph.shortest_paths(other),
        nx.shortest_path_length(graph, 0, None, "weight"),
    )
    for vertex in range(n):
        assert paths.distances[vertex] == sum(map(weights.get, paths.path(vertex)))
        assert paths.distances[vertex] == distances[vertex]
        assert pg.graph.shortest_paths(paths.tree).distances[vertex] == distances[vertex]
    assert sorted(pg.graph.negative_cycle(other, dict.fromkeys(weights, -1)))[0] in weights
    balanced, parts = pg.graph.max_balance(other), pg.graph.hodge(other)
    assert dict(balanced.weights) == pytest.approx(pg.graph.max_balance(graph).weights)
    assert dict(parts.harmonic) == pytest.approx(pg.graph.hodge(graph).harmonic)
    for result in found, paths, parts:
        json.dumps(result.to_dict(), allow_nan=False)


def test_an_array_with_zeros_is_refused_and_both_ways_out_work():
    array = np.array([[0, 3], [4, 0]])
    with pytest.raises(pg.InputError, match=r"0 at \(0, 0\).*masked_equal.*np.ma.array"):
        pg.graph.minimum_mean_cycle(array)
    assert pg.graph.minimum_mean_cycle(np.ma.masked_equal(array, 0)).value == Fraction(7, 2)
    assert pg.graph.minimum_mean_cycle(np.ma.array(array)).value == 0
    assert pg.graph.minimum_mean_cycle(array + 1).value == 1


@pytest.mark.parametrize("form", ["csr", "csc", "coo", "lil", "dok", "dia", "bsr"])
def test_no_sparse_format_invents_an_edge(form):
    matrix = sparse.csr_array(np.array([[0, 3], [4, 0]]))
    matrix = matrix.tobsr((2, 2)) if form == "bsr" else matrix.asformat(form)
    assert pg.graph.minimum_mean_cycle(matrix).edges == [(0, 1), (1, 0)]
    assert pg.graph.shortest_paths(matrix).tree.toarray().tolist() == [[0, 3], [0, 0]]


def test_repeated_entries_of_a_sparse_matrix_are_added_in_a_copy():
    matrix = sparse.csr_array(([1, 2, 4], [1, 1, 0], [0, 2, 3]), (2, 2))
    assert pg.graph.minimum_mean_cycle(matrix).value == Fraction(7, 2)
    assert matrix.data.tolist() == [1, 2, 4]


@pytest.mark.parametrize("dtype", [np.int8, np.uint8, np.int16, np.int32, np.bool_, np.float32])
@pytest.mark.parametrize("form", ["coo", "csr", "csc"])
def test_repeated_entries_do_not_wrap_round(dtype, form):
    top = {np.bool_: 1, np.float32: 2**127}.get(dtype) or int(np.iinfo(dtype).max)
    places = ([0, 0, 1], [1, 1, 0]) if form == "coo" else [1, 1, 0]
    parts = (places,) if form == "coo" else (places, [0, 2, 3])
    matrix = getattr(sparse, f"{form}_array")((np.array([top, top, 1], dtype), *parts), (2, 2))
    total = 2 * top + 1
    assert pg.graph.minimum_mean_cycle(matrix).value == pytest.approx(total / 2, rel=1e-15)
    assert pg.graph.max_balance(matrix).levels[0].z == total / 2
    assert pg.graph.negative_cycle(matrix) is None
    ratio = pg.graph.minimum_mean_cycle([[INF, 1], [1, INF]], time=matrix).value
    assert ratio == pytest.approx(2 / total, rel=1e-15, abs=0)
    assert matrix.data.tolist() == [top, top, 1]


def test_repeated_entries_past_64_bits_are_refused():
    matrix = sparse.coo_array(([2**62, 2**62], ([0, 0], [0, 0])))
    with pytest.raises(pg.InputError, match="more than 9e18"):
        pg.graph.minimum_mean_cycle(matrix)


def stored_out_of_order():
    columns = sparse.csc_array(np.array([[0, 1, 0], [4, 0, 2], [9, 0, 0]]))
    return columns, columns.tocoo(), sparse.csr_array(([1, 2, 4, 9], [1, 2, 0, 0], [0, 1, 3, 4]))


@pytest.mark.parametrize("matrix", stored_out_of_order())
@pytest.mark.parametrize(
    "name", ["minimum_mean_cycle", "shortest_paths", "negative_cycle", "max_balance", "hodge"]
)
def test_values_in_the_order_of_storage_are_refused(matrix, name):
    for values in matrix.data, np.log(matrix.data), matrix.data.tolist():
        with pytest.raises(pg.InputError, match="stored in another order"):
            getattr(pg.graph, name)(matrix, values)
    getattr(pg.graph, name)(matrix)


@pytest.mark.parametrize("matrix", stored_out_of_order())
def test_the_ways_to_give_values_for_such_a_matrix(matrix):
    in_rows = matrix.tocsr().sorted_indices()
    assert pg.graph.minimum_mean_cycle(in_rows, in_rows.data).value == 2.5
    assert pg.graph.minimum_mean_cycle(in_rows.tocoo(), in_rows.data).value == 2.5
    assert pg.graph.minimum_mean_cycle(matrix, matrix.copy(), time=np.ones(4)).value == 2.5
    with pytest.warns(UserWarning, match="goes row by row"):
        assert pg.graph.minimum_mean_cycle(matrix, [1, 4, 2, 9]).value == 2.5


@pytest.mark.parametrize("kind", [list, np.array, sparse.csr_array, sparse.coo_matrix])
def test_times_are_a_second_matrix(kind):
    times = kind([[0, 5], [0, 1]])
    found = pg.graph.minimum_mean_cycle([[INF, 3], [4, 2]], time=times)
    assert (found.value, found.edges) == (Fraction(7, 5), [(0, 1), (1, 0)])


def frame():
    ends = {"source": ["a", "b", "b", "b"], "target": ["b", "a", "a", "b"]}
    return pd.DataFrame({**ends, "length": [1, 9, 2, 5]}, index=[10, -1, 30, 40])


def test_a_frame_is_answered_by_its_index():
    edges = frame()
    cycle = pg.graph.minimum_mean_cycle(edges)
    assert (cycle.value, cycle.edges, cycle.vertices) == (Fraction(3, 2), [10, 30], ["a", "b"])
    assert pg.graph.minimum_mean_cycle(edges, edges["length"].sort_values()).edges == [10, 30]
    assert pg.graph.minimum_mean_cycle(edges.drop(30), edges["length"]).value == 5
    paths = pg.graph.shortest_paths(edges.drop(30), source="b")
    assert (paths.path("a"), paths.tree.index.tolist()) == ([-1], [-1])


def test_rows_with_repeated_labels_are_named_by_position():
    edges = frame().set_axis([0, 1, 0, 1])
    assert pg.graph.minimum_mean_cycle(edges, edges["length"]).edges == [0, 2]
    edges["gradient"] = pg.graph.hodge(edges, "length").gradient
    assert edges["gradient"].tolist() == pytest.approx([-10 / 3, 10 / 3, 10 / 3, 0])
    with pytest.raises(pg.InputError, match="Series whose index"):
        pg.graph.minimum_mean_cycle(edges, edges["length"].sort_values())


@given(st.permutations(range(4)))
def test_a_series_is_matched_by_edge_id(order):
    graph = ig.Graph([(0, 1), (1, 0), (1, 2), (2, 1)], directed=True)
    assert pg.graph.minimum_mean_cycle(graph, pd.Series([9, 8, 2, 1]).iloc[order]).edges == [2, 3]


@pytest.mark.parametrize("index", [[1, 2], [0, 0], ["a", "b"], [0, 1, 2], [(0, 1), (0, 1)]])
@pytest.mark.parametrize("kind", [nx.DiGraph, lambda edges: ig.Graph(edges, directed=True)])
def test_a_series_with_another_index_is_refused(kind, index):
    with pytest.raises(pg.InputError, match=r"Series whose index.*to_numpy"):
        pg.graph.minimum_mean_cycle(kind([(0, 1), (1, 0)]), pd.Series(1, pd.Index(index)))


@pytest.mark.parametrize("kind", ["networkx", "coo"])
def test_a_column_of_the_table_behind_a_graph_is_never_misread_in_silence(kind):
    table = pd.DataFrame({"source": [0, 1, 0], "target": [1, 0, 0], "cost": [1, 2, 9]})
    if kind == "networkx":
        graph = nx.from_pandas_edgelist(table, create_using=nx.DiGraph)
    else:
        graph = sparse.coo_array((table.cost, (table.source, table.target)))
    with pytest.warns(UserWarning, match=r"names no edges.*set_index"):
        in_order = pg.graph.minimum_mean_cycle(graph, table.cost)
    assert in_order.value == (2 if kind == "networkx" else 1)  # the loop is edge 1, or edge 0
    with pytest.raises(pg.InputError, match="Series whose index"):
        pg.graph.minimum_mean_cycle(graph, table.cost[::-1])
    by_edge = table.set_index(["source", "target"]).cost
    for lengths in by_edge, by_edge.set_axis(by_edge.index.to_flat_index()):
        assert pg.graph.minimum_mean_cycle(graph, lengths).value == Fraction(3, 2)


@pytest.mark.parametrize("missing", [None, math.nan])
def test_rows_with_a_missing_label_are_named_by_position(missing):
    edges = frame().set_axis(pd.Index([missing, 5, 6, 7], dtype=object))
    assert pg.graph.shortest_paths(edges, source="a").path("b") == [0]


def test_a_graph_with_no_vertices_has_no_source():
    with pytest.raises(pg.InputError, match="a graph that has vertices"):
        pg.graph.shortest_paths(ig.Graph(directed=True))


def test_nodes_may_be_tuples_or_of_mixed_types():
    graph = nx.DiGraph([(np.int64(7), (0, 1)), ((0, 1), (0, 2))])
    paths = pg.graph.shortest_paths(graph, [1, 1], source=(0, 1))
    assert (paths.path((0, 2)), paths.path(7)) == ([((0, 1), (0, 2))], None)
    with pytest.raises(pg.InputError, match=r"no node \[0, 2\]"):
        paths.path([0, 2])
    scores = pg.graph.hodge(nx.DiGraph([((0, 1), (0, 2))]), [2]).to_pandas()["score"]
    assert scores.to_dict() == {(0, 1): 1, (0, 2): -1}


def test_weight_stands_in_only_for_an_absent_default():
    graph = ig.Graph([(0, 0)], directed=True, edge_attrs={"weight": [2]})
    assert pg.graph.minimum_mean_cycle(graph).value == 2
    for options in {"length": "cost"}, {"time": "time"}:
        with pytest.raises(pg.InputError, match="no attribute"):
            pg.graph.minimum_mean_cycle(graph, **options)
    graph.es["length"] = [3]
    assert pg.graph.minimum_mean_cycle(graph).value == 3
    partly = nx.DiGraph([(0, 1, {"weight": 1, "length": 1}), (1, 0, {"weight": 1})])
    with pytest.raises(pg.InputError, match="1 -> 0 has no attribute 'length'"):
        pg.graph.minimum_mean_cycle(partly)


@pytest.mark.parametrize(
    ("g", "options", "message"),
    [
        (np.ones((3, 2)), {}, r"shape \(3, 2\)"),
        (sparse.csr_array((3, 2)), {}, r"shape \(3, 2\)"),
        ([[1, 2], [3]], {}, "Give a square one"),
        ([[1, "x"], [3, 4]], {}, r"edge \(0, 1\) is the text 'x'"),
        ([[1, pd.NA], [3, 4]], {}, r"edge \(0, 1\) is <NA>"),
        (pg.examples.paper_4x4, {}, "not PCM. Its to_igraph"),
        ([(1, 2, 5), (2, 3, 1), (3, 1, 2)], {}, "TupleList"),
        (sparse.csr_array([[math.nan]]), {}, r"edge \(0, 0\) is nan"),
        (np.ones((2, 2)), {"time": np.ones((3, 3))}, "two matrices of one shape"),
        (np.ones((2, 2)), {"time": "time"}, "second matrix"),
        (pd.DataFrame(np.ones((2, 2))), {}, "needs the columns 'source' and 'target'"),
        (frame().assign(target=["b", None, "a", "b"]), {}, "target of edge -1 is missing"),
        (frame().assign(length=[1, 2, None, 4]), {}, "length of edge 30 is nan"),
        (frame().assign(source=[[1]] * 4), {}, "cannot be the name of a vertex"),
        (frame().set_index(["source", "target"]), {}, "reset_index"),
        (frame().drop(columns="length"), {}, "nor any other. Give length= as a list"),
        (nx.DiGraph([(0, 0)]), {}, "nor any other. Give length= as a list"),
        (frame(), {"length": None}, "1 value. .* or an attribute's name"),
        (frame(), {"length": np.ma.masked_equal([1, 2, 3, 4], 3)}, "edge 30 is None"),
        (frame(), {"length": "cost"}, r"only \['length'\]"),
        (frame(), {"length": pd.Series([1, 2, 3, 4])}, "no value for edge 10"),
    ],
)
def test_bad_input(g, options, message):
    with pytest.raises(pg.InputError, match=message):
        pg.graph.minimum_mean_cycle(g, **options)


@pytest.mark.slow
def test_reading_imports_neither_scipy_nor_pandas():
    code = """if True:
        import sys, pcmgraph as pg
        pg.graph.minimum_mean_cycle([[1, 2], [3, 4]]), pg.graph.hodge([[1, 2], [3, 4]]).curl
        sys.exit(bool({"scipy", "pandas"} & set(sys.modules)))"""
    subprocess.run([sys.executable, "-c", code], check=True)
