"""Graphs in place of a PCM, in memory and by way of their files."""

from fractions import Fraction

import igraph as ig
import networkx as nx
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import pcmgraph as pg

EDGES = [("a", "b", 2), ("b", "c", 3)]


def both_kinds(attribute, edges=EDGES):
    yield ig.Graph.TupleList(edges, directed=True, edge_attrs=[attribute])
    yield nx.MultiDiGraph([(u, v, {attribute: value}) for u, v, value in edges])


@pytest.fixture(scope="module")
def path(tmp_path_factory):
    return str(tmp_path_factory.mktemp("graphs") / "g.graphml")


@pytest.mark.parametrize("graph", [*both_kinds("ratio"), *both_kinds("weight")])
def test_a_graph_is_a_pcm(graph):
    solution = pg.solve(graph)
    assert solution.labels == ("a", "b", "c")
    assert solution.weights == pytest.approx([0.6, 0.3, 0.1])
    assert pg.certify(graph, [6, 3, 1]).optimal


@pytest.mark.parametrize("graph", list(both_kinds("weight")))
def test_weight_in_place_of_ratio_gets_a_note(graph):
    assert "'weight' was read as" in pg.PCM(graph).notes[0]


@pytest.mark.parametrize(
    "graph",
    [
        *both_kinds("count"),
        *both_kinds("weight", [("a", "b", 1), ("a", "b", 1)]),
        *both_kinds("weight", [("a", "b", 3), ("b", "a", 2)]),
        *both_kinds("weight", [("a", "b", 3), ("a", "b", 2)]),
        nx.DiGraph([("a", "b")]),
    ],
)
def test_a_graph_of_wins_is_sent_to_from_matches(graph):
    with pytest.raises(pg.InputError, match=r"PCM\.from_matches"):
        pg.solve(graph)


def test_a_graph_with_only_some_judgements_is_not_solved_by_mistake():
    pcm = pg.examples.paper_4x4
    part = pg.cyclic_graph(pcm, pg.solve(pcm))
    with pytest.raises(pg.InputError, match="only some of its judgements"):
        pg.solve(part)
    assert len(pg.PCM.from_igraph(part).pairs()) == 3


@pytest.mark.parametrize("attribute", ["label", "_nx_name"])
@pytest.mark.parametrize("build", [pg.PCM, pg.PCM.from_igraph, pg.PCM.from_matches])
def test_names_in_another_attribute_can_be_chosen(attribute, build):
    graph = ig.Graph([(0, 1)], directed=True, edge_attrs={"ratio": [2]})
    graph.vs[attribute] = ["x", "y"]
    assert build(graph).labels == ("1", "2")
    assert f'labels="{attribute}"' in build(graph).notes[0]
    chosen = build(graph, labels=attribute)
    assert chosen.pairs() == [("x", "y", 2)]
    assert not any(attribute in note for note in chosen.notes)
    with pytest.raises(pg.InputError, match="no attribute 'title'"):
        build(graph, labels="title")


RATIOS = st.sampled_from([3, 2.5, 1 / 3, 2 / 7, 0.33, 0.333333, 1.23456789, 1e9, 1e-9, None])


@st.composite
def digraphs(draw):
    name = st.text("aB 1é<&", min_size=1, max_size=3).filter(str.strip)
    names = draw(st.lists(name, min_size=2, max_size=4, unique=True))
    pairs = st.permutations(range(len(names))).map(lambda order: tuple(order[:2]))
    ends = draw(st.lists(pairs, min_size=1, unique_by=frozenset))
    ratios = [draw(RATIOS.filter(bool)), *(draw(RATIOS) for _ in ends[1:])]
    graph = ig.Graph(len(names), ends, directed=True, edge_attrs={"ratio": ratios})
    graph.vs["name"] = names
    expected = [(names[u], names[v], a) for (u, v), a in zip(ends, ratios, strict=True)]
    return graph, pg.PCM.from_pairs(expected, labels=names)


@pytest.mark.slow
@given(digraphs())
def test_a_graph_reads_alike_in_memory_and_from_its_file(path, case):
    graph, expected = case
    other = nx.DiGraph()
    other.add_nodes_from(graph.vs["name"])
    for edge in graph.es:
        given = {} if edge["ratio"] is None else {"ratio": edge["ratio"]}
        other.add_edge(edge.source_vertex["name"], edge.target_vertex["name"], **given)
    found = [pg.PCM(graph), pg.PCM(other)]
    for save in (
        graph.write_graphml,
        lambda path: nx.write_graphml(other, path),
        lambda path: nx.write_gml(other, path),
        lambda path: pg.write(graph, path),
        lambda path: pg.write(other, path),
    ):
        save(path)
        found.append(pg.read(path))
    assert found == [expected] * len(found)
    is_skipped = [any("no ratio" in note for note in pcm.notes) for pcm in found]
    assert is_skipped == [None in graph.es["ratio"]] * len(found)


def test_a_saved_pcm_stays_exact_in_igraph_until_it_is_edited(path):
    pcm = pg.PCM.from_pairs([("a\tb", "x", Fraction(10**20 + 1, 10**20)), ("x", "y", 2)])
    pg.write(pcm, path)
    graph = ig.Graph.Read_GraphML(path)
    assert pg.PCM(graph) == pcm
    graph.vs[1]["name"] = "new"
    graph.es[1]["ratio"] = 5.0
    pg.write(graph, path)
    expected = [("a\tb", "new", pcm["a\tb", "x"]), ("new", "y", 5)]
    assert pg.read(path).pairs() == pg.PCM(graph).pairs() == expected
    graph.vs["name"] = ["A", "B", "C"]
    for save in graph.write_graphml, lambda path: pg.write(graph, path):
        graph.es["exact_ratio"] = ["1", "5"]
        save(path)
        assert pg.read(path).labels == ("A", "B", "C")


def test_networkx_is_written_with_its_attributes(path):
    graph = nx.MultiGraph(title="cups")
    graph.add_node((0, 1), size=2.5)
    graph.add_edges_from([((0, 1), "b", {"won": True}), ("b", (0, 1), {"won": False})])
    pg.write(graph, path)
    saved = ig.Graph.Read_GraphML(path)
    assert (saved.is_directed(), saved["title"], saved.es["won"]) == (False, "cups", [True, False])
    assert (saved.vs["name"], saved.vs[0]["size"]) == (["(0, 1)", "b"], 2.5)


def test_a_result_is_written_as_its_graph(path):
    solution = pg.solve(pg.examples.paper_4x4)
    pg.write(solution, path)
    saved = ig.Graph.Read_GraphML(path)
    assert saved.vs["weight"] == pytest.approx(solution.weights)
    assert max(saved.es["error"]) == pytest.approx(0.5)
    assert saved.es["critical"] == solution.to_igraph().es["critical"]
    assert pg.read(path) == pg.examples.paper_4x4


@pytest.mark.parametrize("by_vertex", [dict, pd.Series])
def test_labels_by_vertex_are_matched_by_their_keys(by_vertex):
    labels = by_vertex({1: "Bo", 0: "Ann"})
    unnamed = ig.Graph([(0, 1)], directed=True, edge_attrs={"ratio": [3]})
    for graph in unnamed, nx.DiGraph([(0, 1, {"ratio": 3})]):
        assert pg.PCM(graph, labels).pairs() == [("Ann", "Bo", 3)]


def test_a_list_of_graphs_is_told_to_choose_or_combine():
    with pytest.raises(pg.InputError, match="aggregate"):
        pg.solve([nx.DiGraph([(0, 1, {"ratio": 3})])] * 2)
