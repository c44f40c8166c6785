"""Refusals and sentences that users can reach, but that the tests of no one subject come by."""

import io

import igraph as ig
import numpy as np
import pandas as pd
import pytest
import scipy.sparse

import pcmgraph as pg

PAPER = pg.examples.paper_4x4
CONSISTENT = [[1, 2, 4], [0.5, 1, 2], [0.25, 0.5, 1]]
CHAIN = ig.Graph([(k, k + 1) for k in range(30)], directed=True)
NODES = '<node id="a"/><node id="b"/>'


def read(text):
    return pg.read(io.StringIO(text))


def ring(n):
    return ig.Graph.Ring(n, directed=True)


REFUSALS = {
    "two labels": lambda: PAPER["1"],
    "finite number": lambda: PAPER.network("soon"),
    "The tolerance is 2": lambda: pg.certify(PAPER, [1, 1, 1, 1], tolerance=2),
    "a sparse matrix": lambda: pg.PCM(scipy.sparse.eye(3)),
    "not among the labels": lambda: pg.PCM.from_pairs([("a", "b", 2)], labels=["a"]),
    "Leave out columns=": lambda: pg.PCM.from_matches([("a", "b")], columns={"count": 3}),
    "was expected, not int": lambda: pg.PCM.from_pairs(5),
    "Give each role its column": lambda: pg.read(io.StringIO("1"), columns="a"),
    "No match between two items": lambda: pg.PCM.from_matches([("a", "a")]),
    "who drew": lambda: read("winner,loser\na,b\ndraw,a\n"),
    "Give both, or none": lambda: read("a,b,score_a,score_b\nx,y,1,0\ny,z,2,\n"),
    "Write TRUE or FALSE": lambda: read("winner,loser,draw\na,b,0\nb,c,perhaps\n"),
    "holds 2 graphs. Give it": lambda: read("graph [ directed 1 ]\ngraph [ directed 1 ]"),
    "holds 0 graphs": lambda: read("<graphml></graphml>"),
    "hyperedge": lambda: read(f"<graphml><graph>{NODES}<hyperedge/></graph></graphml>"),
    "no edges": lambda: pg.graph.reconcile(ig.Graph(2, directed=True), difference=[]),
    "range of a float": lambda: pg.graph.reconcile(CHAIN, ratio=[1e50] * 30),
    "must be positive|not above 0": lambda: pg.exact.optimal_set(PAPER).contains([1, -1, 1, 1]),
}


@pytest.mark.parametrize("message", REFUSALS)
def test_a_refusal_says_what_is_wrong(message):
    with pytest.raises(pg.InputError, match=message):
        REFUSALS[message]()


SENTENCES = {
    "fit every judgement exactly": lambda: pg.consensus([CONSISTENT, CONSISTENT]),
    "Efficient: no error can shrink": lambda: pg.efficiency(PAPER, pg.solve(PAPER)),
    "the lowest criteria": lambda: pg.hierarchy({"g": {"x": 1, "y": 2}}, alternatives=False),
    "no breakpoint": lambda: pg.exact.arc_length("1/2"),
    "new_ratio=": lambda: pg.revisit(PAPER).judgements[0],
    "centres of the intervals close": lambda: pg.graph.reconcile(
        ring(3), difference=([-1] * 3, [1] * 3)
    ),
    "The search stops there": lambda: pg.graph.reconcile(
        ig.Graph([(k, k + 1) for k in range(6)] * 2, directed=True),
        difference=[0] * 6 + [9] * 6,
        uncertainty=0.1,
    ),
}


@pytest.mark.parametrize("sentence", SENTENCES)
def test_a_result_says_what_is_so(sentence):
    assert sentence in repr(SENTENCES[sentence]())


def test_equal_pcms_are_one_key_and_a_batch_has_a_length():
    assert len({PAPER, pg.PCM(PAPER.to_numpy())}) == 1
    assert len(pg.solve_many([PAPER, PAPER])) == 2


def test_an_edge_takes_the_default_of_its_graphml_key():
    key = '<key id="r" for="edge" attr.name="ratio"><default>3</default></key>'
    graph = f'<graph>{NODES}<edge source="a" target="b"/></graph>'
    assert read(f"<graphml>{key}{graph}</graphml>")["a", "b"] == 3


def test_a_long_cycle_of_intervals_is_suspect_as_a_whole():
    result = pg.graph.reconcile(ring(60), difference=(np.ones(60), np.full(60, 2)))
    assert sorted(result.suspects[0]) == list(range(60))


@pytest.mark.slow
def test_too_many_players_get_scores_without_standard_errors():
    result = pg.dominance([(0, k) for k in range(1, 10_000)])
    assert (result.ranks[0], result.to_dict()["standard_errors"]) == (1, None)


def test_reconcile_asks_which_sheet_or_column(cli, tmp_path):
    with pd.ExcelWriter(tmp_path / "two.xlsx") as book:
        for name in "north", "south":
            pd.DataFrame({"a": ["x"], "b": ["y"], "ratio": [2]}).to_excel(book, sheet_name=name)
    assert "--sheet" in cli("reconcile", tmp_path / "two.xlsx").err
    assert cli("reconcile", tmp_path / "two.xlsx", "--sheet", "south").status == 0
    assert "Several columns" in cli("reconcile", "-", stdin=b"a,b,ratio,ratio\nx,y,1,2\n").err


@pytest.mark.parametrize(("error", "status"), [(MemoryError, 2), (KeyboardInterrupt, 130)])
def test_a_command_ends_without_a_traceback(cli, monkeypatch, error, status):
    def fail(*_):
        raise error

    monkeypatch.setattr("pcmgraph.cli.solve.solve", fail)
    assert cli("solve", "--example", "paper_4x4").status == status
