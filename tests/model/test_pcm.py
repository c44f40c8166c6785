import pickle
from decimal import Decimal
from fractions import Fraction

import igraph as ig
import networkx as nx
import numpy as np
import pandas as pd
import pytest
import sympy as sp
from hypothesis import given

import pcmgraph as pg
from tests.helpers.cases import each_case, pcm_of
from tests.helpers.strategies import EXTREME, MODERATE, matrices

THIRD = Fraction(1, 3)
ROWS = [[1, 3, 2], [THIRD, 1, 4], [Fraction(1, 2), Fraction(1, 4), 1]]
FLOATS = np.array(ROWS, dtype=float)


def pair(upper, lower, **options):
    return pg.PCM([[1, upper], [lower, 1]], **options)


@pytest.mark.parametrize(
    "rows",
    [
        FLOATS,
        FLOATS.tolist(),
        FLOATS.astype(np.float32),
        np.array(ROWS).astype(str),
        np.ma.masked_array(np.triu(FLOATS), mask=np.triu(FLOATS) == 0),
        sp.Matrix(ROWS),
        pd.DataFrame(FLOATS),
        ([None, "3", Decimal(2)], (None, np.nan, np.int8(4)), [pd.NA, " 1 / 4 ", 1.0]),
    ],
)
def test_every_kind_of_matrix_gives_the_same_pcm(rows):
    assert pg.PCM(rows).pairs() == [("1", "2", 3), ("1", "3", 2), ("2", "3", 4)]


def test_a_dataframe_is_matched_by_label():
    frame = pd.DataFrame(FLOATS, index=list("abc"), columns=list("abc"))
    assert pg.PCM(frame[["c", "a", "b"]]) == pg.PCM(ROWS, list("abc"))
    assert pg.PCM(frame).to_pandas().equals(frame)
    with pytest.raises(pg.InputError, match="'c', 'x'"):
        pg.PCM(frame.rename(columns={"c": "x"}))


@pytest.mark.parametrize(
    ("upper", "lower", "value", "note"),
    [
        (1 / 3, None, THIRD, None),
        (0.333333333333333, None, THIRD, None),
        (2 / 7, 3.5, Fraction(2, 7), None),
        (1.2345678, None, Fraction("1.2345678"), None),
        (0.87654321, None, Fraction("0.87654321"), None),
        ("3.0e+00", "3.333333333333333148e-01", 3, None),
        (1e-9, 1 / 1e-9, Fraction(1, 10**9), None),
        (3, 0.33, 3, "0.33 was read as the reciprocal of 3"),
        ("0.14", "7", Fraction(1, 7), "0.14 was read as the reciprocal of 7"),
        (0.333, 3.003, Fraction(1000, 3003), "reciprocal of 3.003"),
        (0.333333, None, THIRD, "0.333333 was read as 1/3"),
        (None, "0.1666666", 6, "read as 1/6"),
        (0.33, None, Fraction(33, 100), "may mean 1/3"),
        (0.000123, None, Fraction(123, 10**6), "taken as written"),
        (0.3, None, Fraction(3, 10), None),
    ],
)
def test_number_rules(upper, lower, value, note):
    pcm = pair(upper, lower)
    assert (pcm["1", "2"], pcm["2", "1"]) == (value, 1 / Fraction(value))
    assert [note in text for text in pcm.notes] == ([True] if note else [])


@pytest.mark.parametrize(("rule", "value"), [("upper", 2), ("lower", 8), ("mean", 4)])
def test_a_rule_settles_a_contradiction(rule, value):
    pcm = pair(2, 0.125, reciprocal=rule)
    assert pcm["1", "2"] == value
    assert rule in pcm.notes[0]


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ([], "empty"),
        (np.zeros((0, 0)), "empty"),
        (5, "square matrix"),
        ([1, 2], "Row 1 is 1"),
        ("a.csv", "pcmgraph.read"),
        ({("a", "b"): 3}, "from_pairs"),
        (ig.Graph(2), "undirected"),
        (np.ones((2, 3)), "2 rows, but row 1 has 3"),
        (np.ones((2, 2, 2)), "row 1, column 1"),
        ([[1, 2], [0.5]], "row 2 has 1 cell"),
        ([[1, 0], [None, 1]], "row 1, column 2 .* positive"),
        ([[1, -2], [-0.5, 1]], "row 1, column 2 .* positive"),
        ([[1, 2], [np.inf, 1]], "row 2, column 1 .* infinite"),
        ([[1, "much"], [1, 1]], "row 1, column 2 .*'much'"),
        ([[1, True], [1, 1]], "not a number"),
        ([[1, 2j], [1, 1]], "not a number"),
        ([[1, [2]], [1, 1]], "not a number"),
        ([[1, sp.Symbol("x")], [1, 1]], "not a number"),
        ([[1, "1/0"], [1, 1]], "division by zero"),
        ([[1, "1e999999999"], [1, 1]], "exponent"),
        ([[1, "1" * 5000], [1, 1]], "digits"),
        ([[1, Fraction(10) ** 5000], [1, 1]], "digits"),
        ([[1, 2e9], [5e-10, 1]], "1e-9 to 1e9"),
        ([[1, None], [1e-10, 1]], "row 2, column 1 .* 1e-9 to 1e9"),
        ([[1, 2], [0.5, 2]], "row 2, column 2 is 2"),
        ([[0, 2], [0.5, 1]], "row 1, column 1 is 0"),
        ([[1, 3], [0.5, 1]], 'row 1, column 2 .* row 2, column 1 .*"upper", "lower" or "mean"'),
        ([[1, 3], [0.3, 1]], "not reciprocal"),
        ([[1, 3], [0.335, 1]], "not reciprocal"),
    ],
)
def test_a_bad_matrix_names_its_fault(rows, message):
    with pytest.raises(ValueError, match=message) as caught:
        pg.PCM(rows)
    assert isinstance(caught.value, pg.PCMError)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"labels": ["a", "a"]}, "'a' names 2 items"),
        ({"labels": ["a"]}, "2 items but 1 label"),
        ({"labels": "ab"}, "Give a list"),
        ({"reciprocal": "yes"}, "check, upper, lower, mean"),
    ],
)
def test_bad_options(options, message):
    with pytest.raises(pg.InputError, match=message):
        pair(2, 0.5, **options)


def test_pairs_come_as_rows_a_mapping_or_a_frame():
    rows = [("a", "b", 3), ("c", "b", "2"), ("b", "a", "1/3"), ("a", "b", 3.0)]
    expected = pg.PCM([[1, 3, None], [None, 1, 0.5], [None, None, 1]], list("abc"))
    assert pg.PCM.from_pairs(rows) == expected
    assert pg.PCM.from_pairs({(a, b): ratio for a, b, ratio in rows}) == expected
    assert pg.PCM.from_pairs(pd.DataFrame(rows)) == expected
    assert pg.PCM.from_pairs(rows, labels=list("cba")).labels == ("c", "b", "a")


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ([], "empty"),
        ([("a", "b")], r"pair 1 .* \(a, b, ratio\)"),
        ([("a", "a", 2)], "'a' with itself"),
        ([("a", None, 2)], "no label"),
        ([("a", "b", 2), ("a", "b", 3)], "2 at pair 1 and 3 at pair 2"),
        ([("a", "b", 2), ("b", "a", 2)], "pair 1 .* pair 2 .* not reciprocal"),
        ([("a", "b", 2), ("c", "a", -1)], r"pair 2 \('c' against 'a'\) is -1"),
    ],
)
def test_bad_pairs(rows, message):
    with pytest.raises(pg.InputError, match=message):
        pg.PCM.from_pairs(rows)


def test_counts_add_up_with_ties_as_half_a_win():
    pcm = pg.PCM.from_counts([("a", "b", 7, 2), ("b", "a", 1, 0, 1), ("a", "c", 0, 0)], 0.5)
    assert (pcm["a", "b"], pcm["a", "c"]) == (Fraction(8, 4), None)
    assert len(pcm.notes) == 2


@pytest.mark.parametrize(
    ("rows", "smoothing", "message"),
    [
        ([("a", "b", 3, 0)], 0, "smoothing above 0"),
        ([("a", "b", 3, -1)], 1, "pair 1 is -1"),
        ([("a", "b", 3, 1)], -1, "smoothing is -1"),
        ([("a", "a", 3, 1)], 1, "meets itself"),
    ],
)
def test_bad_counts(rows, smoothing, message):
    with pytest.raises(pg.InputError, match=message):
        pg.PCM.from_counts(rows, smoothing)


def test_components_come_largest_first_and_stay_exact():
    pcm = pg.PCM.from_pairs([("a", "b", 2), ("x", "y", "1000003/7"), ("q", "q", 1), ("y", "z", 3)])
    large, small, single = pcm.components()
    assert large.pairs() == [("x", "y", Fraction(1000003, 7)), ("y", "z", 3)]
    assert (small.labels, single.labels) == (("a", "b"), ("q",))


def test_the_network_has_the_papers_lengths():
    network = pair(3, None).network(0.5)
    lengths = dict(zip(network.get_edgelist(), network.es["length"], strict=True))
    assert lengths == pytest.approx({(0, 1): -np.log(2.5), (1, 0): np.log(3.5)})
    assert pair(3, None).network(4).es[0]["length"] == pytest.approx(np.log(4 + 1 / 3))
    with pytest.raises(pg.InputError, match="0 or more"):
        pair(3, None).network(-1)


def test_a_pcm_is_immutable_and_leaves_its_input_alone():
    array = np.array([[1, 3], [0.33, np.nan]])
    pcm = pg.PCM(array)
    np.testing.assert_equal(array, [[1, 3], [0.33, np.nan]])
    array[0, 1] = pcm.to_numpy()[0, 1] = 5
    pcm.to_igraph().delete_edges()
    assert (pcm["1", "2"], pcm.to_igraph().ecount()) == (3, 2)
    with pytest.raises(AttributeError):
        pcm.labels = ("x", "y")


@each_case()
def test_pickling_keeps_every_digit(case):
    pcm = pickle.loads(pickle.dumps(pcm_of(case)))
    entries = [[pcm[a, b] for b in pcm.labels] for a in pcm.labels]
    assert entries == [[cell and Fraction(cell) for cell in row] for row in case["matrix"]]


@given(matrices(MODERATE | EXTREME))
def test_arrays_and_graphs_round_trip(matrix):
    pcm = pg.PCM(matrix)
    np.testing.assert_allclose(pcm.to_numpy(), matrix, rtol=2e-14)
    for copy in pg.PCM.from_igraph(pcm.to_igraph()), pg.PCM.from_networkx(pcm.to_networkx()):
        assert copy == pcm


def test_a_graph_needs_one_direction_and_is_not_changed():
    graph = ig.Graph(3, [(0, 1), (2, 1)], directed=True, edge_attrs={"times": [3, "1/2"]})
    pcm = pg.PCM.from_igraph(graph, "times")
    assert pcm.pairs() == [("1", "2", 3), ("2", "3", 2)]
    assert pcm == pg.PCM.from_igraph(graph, [3, 0.5])
    assert (graph.ecount(), graph.vs.attributes(), graph.es["times"]) == (2, [], [3, "1/2"])


@pytest.mark.parametrize(
    ("build", "graph", "message"),
    [
        (pg.PCM.from_igraph, ig.Graph([(0, 1)]), "undirected"),
        (pg.PCM.from_networkx, nx.Graph([(0, 1)]), "undirected"),
        (pg.PCM.from_igraph, ig.Graph([(0, 1)], directed=True), "no attribute 'ratio'"),
        (pg.PCM.from_networkx, nx.DiGraph([(0, 1)]), "no attribute 'ratio'.*from_networkx"),
        (pg.PCM.from_igraph, nx.DiGraph(), "igraph.Graph was expected"),
        (pg.PCM.from_networkx, ig.Graph(), "networkx digraph was expected"),
    ],
)
def test_bad_graphs(build, graph, message):
    with pytest.raises(pg.InputError, match=message):
        build(graph)


@pytest.mark.parametrize("name", pg.examples.__all__)
def test_the_examples_are_the_published_matrices(name):
    case = {"saaty_house_incomplete": "bozoki_fulop_ronyai_2010_house_incomplete"}.get(name, name)
    np.testing.assert_equal(getattr(pg.examples, name).to_numpy(), pcm_of(case).to_numpy())


@pytest.mark.parametrize(
    ("build", "message"),
    [
        (pg.solve, r"result \(Solution\). Pass its \.pcm"),
        (pg.consistency, "Pass the PCM that it was computed from"),
        (lambda pcm: pg.panel([pcm, pcm]), r"Pass its \.group"),
        (lambda pcm: {"Ann": pcm}, r"pcms\['Ann'\].*aggregate"),
        (lambda pcm: [pcm, pcm], r"pcms\[0\]"),
        (lambda pcm: np.array([pcm.to_numpy()]), "solve_many"),
        (lambda pcm: pd.DataFrame(pcm.pairs(), columns=["a", "b", "ratio"]), r"pcmgraph\.read"),
    ],
)
def test_what_is_not_a_pcm_says_what_to_pass(build, message):
    with pytest.raises(pg.InputError, match=message):
        pg.solve(build(pg.examples.paper_4x4))


@pytest.mark.parametrize("dtype", [float, np.float32])
def test_a_sparse_frame_is_a_matrix(dtype):
    pcm = pg.examples.saaty_house_incomplete
    assert pg.PCM(pcm.to_pandas().astype(pd.SparseDtype(dtype))) == pcm


SQUARE = pd.DataFrame(FLOATS, index=list("xyz"), columns=list("xyz"))


@pytest.mark.parametrize(
    "square",
    [ROWS, FLOATS, SQUARE, SQUARE.reset_index(drop=True), SQUARE.iloc[:2, :2].reset_index()],
)
def test_a_square_is_not_a_list_of_pairs(square):
    with pytest.raises(pg.InputError, match=r"Use PCM\(matrix\)"):
        pg.PCM.from_pairs(square)


def test_three_rows_about_numbered_items_are_a_list():
    pcm = pg.PCM.from_pairs([[1, 2, 3], [3, 1, 0.5], [2, 3, 1]])
    assert pcm.pairs() == [("1", "2", 3), ("1", "3", 2), ("2", "3", 1)]


def test_rows_that_are_series_are_not_read_against_their_index():
    rows = [pd.Series({"a": 1, "b": 3}), pd.Series({"b": 1, "a": None})]
    with pytest.raises(pg.InputError, match="different orders"):
        pg.PCM(rows)
    frame = pd.DataFrame(rows, index=["a", "b"])
    assert pg.PCM(frame)["a", "b"] == pg.PCM([frame.loc["a"], frame.loc["b"]])["1", "2"] == 3
    with pytest.raises(pg.InputError, match="different orders"):
        pg.PCM([frame.loc["b"], frame.loc["a"]])


def test_a_wrong_label_is_shown_the_right_ones():
    with pytest.raises(pg.InputError, match=r"1 is not a label.* are '1', '2', '3', '4'\."):
        pg.examples.paper_4x4[1, 4]


def test_a_frame_or_a_result_that_holds_no_weights_is_named():
    paper = pg.examples.paper_4x4
    frame = pg.ranking(paper, "lwae").to_pandas()
    with pytest.raises(pg.InputError, match=r"are a whole DataFrame\. Give the one column"):
        pg.certify(paper, frame)
    assert pg.certify(paper, frame["weight"])
    with pytest.raises(pg.InputError, match=r"The weights are a whole OptimalSet"):
        pg.certify(paper, pg.optimal_set(paper))
