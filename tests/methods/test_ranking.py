import json
import pickle

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import pcmgraph as pg
from tests.helpers.strategies import SAATY, matrices

TAKE_GAPS = ["lwae", "eigenvector", "geometric-mean", "log-chebyshev"]
WINS = b"winner,loser\nAda,Ben\nAda,Ben\nAda,Cy\nBen,Cy\nCy,Ada\nAda,Dee\nDee,Ben\n"


@given(matrices(SAATY, min_n=1), st.sampled_from(TAKE_GAPS))
def test_a_rank_counts_the_heavier_items(matrix, method):
    result = pg.ranking(matrix, method)
    v = pg.priorities(matrix, method)
    assert result.weights.tolist() == v.tolist()
    assert result.ranks.tolist() == [1 + (v > weight * (1 + 1e-9)).sum() for weight in v]


def test_a_ranking_in_every_form():
    result = pg.ranking(pg.PCM.from_pairs([("c", "a", "1/2"), ("a", "b", 1)]))
    weights = pytest.approx([0.2, 0.4, 0.4])
    expected = {"labels": ["c", "a", "b"], "weights": weights, "ranks": [3, 1, 1]}
    assert result.to_dict() == {"method": "geometric-mean", **expected}
    assert result.to_pandas()["rank"].to_dict() == {"c": 3, "a": 1, "b": 1}
    assert [line.split()[1] for line in repr(result).splitlines()[2:]] == ["a", "b", "c"]
    assert pickle.loads(pickle.dumps(result)).to_igraph().vs["rank"] == [3, 1, 1]
    assert pg.certify(pg.PCM.from_pairs([("a", "b", 1), ("b", "c", 2)]), result).optimal
    with pytest.raises(ValueError, match="read-only"):
        result.ranks[0] = 1


@pytest.mark.slow
@pytest.mark.parametrize("weigh", [pg.solve, pg.ranking])
@given(matrices(min_n=1))
def test_the_graph_holds_the_fit_and_is_taken_back(weigh, matrix):
    result, best = weigh(matrix), pg.solve(matrix)
    graph, v = result.to_igraph(), result.weights
    assert graph.vs["weight"] == pytest.approx(v)
    assert graph.ecount() == np.isfinite(matrix).sum() - len(matrix)
    for edge in graph.es:
        judged, fitted = matrix[edge.tuple], v[edge.source] / v[edge.target]
        found = edge["ratio"], edge["fitted"], edge["error"]
        assert found == pytest.approx((judged, fitted, abs(judged - fitted)), abs=1e-8)
    critical = {edge.tuple for edge in graph.es if edge["critical"]}
    assert critical == set(pg.cyclic_graph(matrix, best, best.z).get_edgelist() if best.z else ())
    assert pg.solve(graph).weights == pytest.approx(best.weights)


@pytest.mark.parametrize("weigh", [pg.solve, pg.ranking])
def test_the_graph_survives_a_file(weigh, tmp_path):
    pcm, path = pg.examples.saaty_house_incomplete, tmp_path / "fit.graphml"
    result = weigh(pcm)
    pg.write(result.to_igraph(), path)
    assert pg.read(path) == pcm
    saved = nx.read_graphml(path)
    assert [weight for _, weight in saved.nodes(data="weight")] == pytest.approx(result.weights)
    assert {critical for *_, critical in saved.edges(data="critical")} == {True, False}
    result.to_igraph().delete_vertices(0)
    assert result.to_igraph().vcount() == len(pcm)


def test_the_command_points_to_dominance_on_wins(cli):
    _, out, err = cli("priorities", "-", "--json", stdin=WINS)
    assert json.loads(out)["method"] == "lwae"
    assert "use pcmgraph dominance" in err
    first_note = err.splitlines(keepends=True)[0]
    assert cli("priorities", "-", "--method", "geometric-mean", stdin=WINS).err == first_note
    assert not cli("priorities", "--example", "paper_4x4").err


@pytest.mark.parametrize("weigh", [pg.solve, pg.ranking, pg.compare, pg.optimal_set])
def test_a_long_result_shows_its_heaviest_items(weigh):
    text = repr(weigh(pg.PCM.from_pairs([(f"i{k:02}", f"i{k + 1:02}", "1/2") for k in range(40)])))
    assert "\ni40" in text or " i40 " in text
    assert "i00" not in text
