import html
import json
import re
from decimal import Decimal
from fractions import Fraction

import igraph as ig
import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import pcmgraph as pg
from tests.helpers import DATA
from tests.helpers.cases import each_case, pcm_of


@pytest.fixture(scope="module")
def path(tmp_path_factory):
    return tmp_path_factory.mktemp("graphml") / "out.graphml"


@each_case()
def test_a_round_trip_is_exact(case, path):
    pg.write(pcm_of(case), path)
    assert pg.read(path) == pcm_of(case)


@pytest.mark.slow
@given(
    st.lists(st.text() | st.text("<&\"' \n\r\t\0\\é\uffff"), min_size=2, max_size=2, unique=True)
)
def test_any_label_survives(path, labels):
    pcm = pg.PCM([[1, 3], [None, 1]], labels)
    pg.write(pcm, path)
    assert pg.read(path) == pcm


def test_a_file_of_format_version_1_still_opens():
    pcm = pg.read(DATA / "version-1.graphml")
    assert pcm.labels == ("tea & milk", "Чай", "tab\there", "alone")
    assert [str(ratio) for *_, ratio in pcm.pairs()] == ["1/3", f"{10**30 + 1}/{10**30}"]


def test_other_programs_read_and_write_it(path):
    pcm = pg.examples.saaty_drinks
    pg.write(pcm, path)
    assert pg.PCM.from_igraph(ig.Graph.Read_GraphML(str(path))) == pcm
    nx.write_graphml(pcm.to_networkx(), path)
    assert pg.read(path) == pcm
    pcm.to_igraph().write_graphml(str(path))
    assert pg.read(path) == pcm


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('pcmgraph_format">1<', 'pcmgraph_format">2<', "version 2.*Upgrade"),
        ('edgedefault="directed"', 'edgedefault="undirected"', "undirected"),
        ('"e_ratio">3<', '"e_ratio">4<', "ratio 4 but exact_ratio 3"),
        ('"e_ratio">3<', '"e_ratio">x<', "edge 1 is 'x'"),
        ('ratio"', 'other"', "no attribute 'ratio'"),
        ('target="n1"', 'target="n9"', "not both nodes"),
        (">pcm<", ">tight<", "only some of its judgements"),
        ("<graphml", '<!DOCTYPE x [<!ENTITY a "b">]><graphml', "DOCTYPE"),
        ("</graphml>", "", "not well-formed"),
    ],
)
def test_a_damaged_file_says_what_is_wrong(old, new, message, path):
    pg.write(pg.examples.paper_4x4, path)
    path.write_text(path.read_text().replace(old, new))
    with pytest.raises(pg.InputError, match=message):
        pg.read(path)


@pytest.mark.parametrize(
    ("options", "vertices", "edges"),
    [
        ([], 4, 6),
        (["--kind", "network", "--z", "1"], 4, 12),
        (["--kind", "tight", "--weights", "1", "2/5", "3", "5/8"], 4, 4),
        (["--kind", "cyclic"], 4, 3),
        (["--kind", "reduced"], 2, 2),
        (["--kind", "efficiency"], 4, 6),
    ],
)
def test_the_command_writes_each_kind(cli, tmp_path, options, vertices, edges):
    for name in "g.graphml", "g.dot":
        assert cli("graph", "--example", "paper_4x4", "-o", tmp_path / name, *options).status == 0
    graph = ig.Graph.Read_GraphML(str(tmp_path / "g.graphml"))
    assert (graph.vcount(), graph.ecount()) == (vertices, edges)
    assert (tmp_path / "g.dot").read_text().count("->") == edges


def test_lists_become_json_and_the_graph_is_left_alone(path):
    reduced = pg.solve(pg.examples.paper_4x4).reduced_network(1)
    pg.write(reduced, path)
    assert json.loads(ig.Graph.Read_GraphML(str(path)).vs[0]["members"]) == ["1", "2", "3"]
    assert reduced.vs[0]["members"] == ("1", "2", "3")


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (["-o", "g.txt"], ".graphml"),
        (["-o", "absent/g.dot"], "Cannot write"),
        (["-o", "g.dot", "--level", "1"], "--kind reduced"),
    ],
)
def test_bad_options(cli, options, message):
    status, _, err = cli("graph", "--example", "paper_4x4", *options)
    assert status == 2
    assert message in err


@pytest.mark.parametrize(
    ("error", "message"),
    [
        (OSError(28, "No space left on device"), "No space"),
        (ig.InternalError("Error at graphml.c:1: Write failed."), "Write failed"),
        (None, "only a part"),
    ],
)
def test_a_failed_write_leaves_the_old_file(tmp_path, monkeypatch, error, message):
    def fill_the_disk(graph, file):
        file.write(b"half")
        if error:
            raise error

    target = tmp_path / "g.graphml"
    target.write_text("old")
    monkeypatch.setattr(ig.Graph, "write_graphml", fill_the_disk)
    with pytest.raises(pg.InputError, match=message):
        pg.write(pg.examples.paper_4x4, target)
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]


@pytest.mark.parametrize(
    "ratios",
    [
        [3, Fraction(1, 3)],
        [0.25, "1/3"],
        [np.float32(2), Decimal("2.5")],
        [Fraction(10**20 + 1, 10**20), 2],
    ],
    ids=str,
)
def test_ratios_of_mixed_types_are_kept(ratios, path):
    pg.write(ig.Graph([(0, 1), (1, 2)], directed=True, edge_attrs={"ratio": ratios}), path)
    assert [ratio for *_, ratio in pg.read(path).pairs()] == [Fraction(str(r)) for r in ratios]


def test_no_attribute_is_dropped_or_invented(path):
    given = {"a": ["x", None], "b": [True, None], "c": [1, "x"], "d": [np.arange(2), 1.5]}
    pg.write(ig.Graph(2, vertex_attrs=given | {"e": [1, 2.5], "f": [True, False]}), path)
    read = ig.Graph.Read_GraphML(str(path)).vs
    assert [read[key] for key in "abcdef"] == [
        *(["x", ""], ["True", ""], ["1", "x"], ["[0, 1]", "1.5"]),
        *([1, 2.5], [True, False]),
    ]


@given(st.text('1.e-"\\N&lt; <>{}é', min_size=1) | st.sampled_from(["1.1.1", "node", "\\" * 9000]))
def test_dot_quotes_every_label(path, label):
    pg.write(pg.PCM([[1, 3], [None, 1]], [label, "other"]), path.with_suffix(".dot"))
    string = r'"(?:[^"\\]|\\.){0,4000}"'
    text = path.with_suffix(".dot").read_text(encoding="utf-8")
    statement = r"(graph|\d|\d -> \d) \[S=S(, S=S)*\];"
    bare = re.sub(rf"{string}(?: \+ {string})*", "S", text)
    assert re.fullmatch(rf"digraph \{{\n(  {statement}\n)+\}}\n", bare)
    pieces = re.findall(string, re.search(r'"label"=(.*)\];', text)[1])
    assert html.unescape("".join(map(json.loads, pieces))) == label
