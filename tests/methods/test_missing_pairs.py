"""The simulated random index, and the completion of a matrix."""

import json
import math
from contextlib import suppress
from decimal import Decimal, localcontext
from fractions import Fraction
from itertools import combinations, product

import igraph as ig
import numpy as np
import pytest
from hypothesis import given

import pcmgraph as pg
from pcmgraph.methods import indices
from tests.helpers.strategies import matrices

HOUSE = pg.examples.saaty_house_incomplete
SCALE = np.array([*range(1, 10), *(1 / k for k in range(2, 10))])


def random_index(graph):
    return pg.consistency(pg.random.saaty(graph, seed=1), "simulated").random_index


def test_the_index_of_a_ring_of_four_against_all_its_matrices():
    """The best completion of a 4-cycle with product t has lambda_max = 2 + t^(1/4) + t^(-1/4)."""
    roots = np.prod(list(product(SCALE, repeat=4)), axis=1) ** (1 / 4)
    expected = (roots + 1 / roots - 2).mean() / 3
    assert random_index(ig.Graph.Ring(4)) == pytest.approx(expected, rel=0.01)


@pytest.mark.parametrize(
    ("n", "published"), [(4, 0.583), (5, 0.925), (6, 1.128), (7, 1.256)], ids=str
)
def test_one_missing_pair_against_agoston_and_csato(n, published):
    """Their Table 2 (arXiv:2102.10558), as the package multiAHPy quotes it."""
    assert random_index(ig.Graph.Full(n) - [(0, 1)]) == pytest.approx(published, rel=0.02)


def test_the_index_is_the_plain_mean_on_the_same_graph():
    ci = pg.compare_many(pg.random.saaty(HOUSE.to_igraph(), size=4000, seed=5), methods=[]).ci
    result = pg.consistency(HOUSE, "simulated")
    assert result.random_index == pytest.approx(ci.mean(), abs=4 * ci.std() / math.sqrt(len(ci)))
    assert (result.cr, result.table) == (result.ci / result.random_index, "simulated")


def test_graphs_that_differ_only_in_their_numbering_share_one_simulation():
    stack = pg.random.saaty(5, size=12, seed=2)
    for matrix, (i, j) in zip(stack, combinations(range(5), 2), strict=False):
        matrix[i, j] = matrix[j, i] = np.nan
    stack[10, 0, 2:] = stack[10, 2:, 0] = np.nan
    indices._simulate.cache_clear()
    batch = pg.compare_many(stack, methods=[], random_index="simulated")
    assert indices._simulate.cache_info().misses == 2
    assert len(set(batch.random_index[:10])) == 1
    assert batch.random_index[10] < batch.random_index[0] < batch.random_index[11] == 1.1086
    indices._simulate.cache_clear()
    assert [pg.consistency(one, "simulated").cr for one in stack] == pytest.approx(batch.cr)


@pytest.mark.parametrize("choice", ["simulated", "saaty-1980"])
@pytest.mark.parametrize(
    ("graph", "words"), [(ig.Graph.Star(5), "tree"), (ig.Graph.Ring(101), "up to 100 items")]
)
def test_where_no_simulation_helps_none_is_advised(graph, words, choice):
    result = pg.consistency(pg.random.saaty(graph, seed=1), choice)
    assert (result.cr, result.random_index) == (None, None)
    assert words in result.reason
    assert "random_index=" not in result.reason


def test_the_advice_on_a_missing_ratio_works(cli):
    assert 'random_index="simulated"' in pg.consistency(HOUSE).reason
    assert 'random_index="simulated"' in repr(pg.compare_many([HOUSE]))
    example = "--example", "saaty_house_incomplete"
    assert "--random-index simulated" in cli("consistency", *example).out
    for command in "consistency", "revisit":
        result = json.loads(cli(command, *example, "--random-index", "simulated", "--json").out)
        assert result["cr"] == pytest.approx(pg.consistency(HOUSE, "simulated").cr)


def test_the_published_completion():
    """Bozóki, Fülöp and Rónyai's example, as the README of AHPy gives it."""
    pcm = pg.PCM([[1, 1, 5, 2], [None, 1, 3, 4], [None, None, 1, None], [None, None, None, 1]])
    assert float(pg.complete(pcm)["3", "4"]) == pytest.approx(math.sqrt(8 / 15), rel=1e-12)


@given(matrices(min_n=1, max_n=6))
def test_no_change_of_a_filled_entry_lowers_the_eigenvalue(matrix):
    def lambda_max(full):
        return np.linalg.eigvals(full).real.max()

    completed = pg.complete(matrix)
    assert set(pg.PCM(matrix).pairs()) <= set(completed.pairs())
    full = completed.to_numpy()
    assert lambda_max(full) == pytest.approx(pg.consistency(matrix).lambda_max)
    for i, j in np.argwhere(np.isnan(matrix)):
        changed = full.copy()
        changed[i, j] *= 1.001
        changed[j, i] /= 1.001
        assert lambda_max(changed) >= lambda_max(full) - 1e-9


def test_a_completion_keeps_labels_and_long_fractions():
    long = Fraction(10**30 + 1, 10**30)
    completed = pg.complete(pg.PCM.from_pairs([("a", "d", 2), ("d", "b", 3), ("b", "c", long)]))
    assert completed.labels == ("a", "d", "b", "c")
    assert (completed["b", "c"], completed["a", "b"]) == (long, 6)
    assert "3 missing pairs" in completed.notes[-1]
    assert pg.complete(completed) == completed


@pytest.mark.parametrize(
    ("pairs", "error", "words"),
    [
        ([("a", "b", 1e9), ("b", "c", 10)], pg.LimitError, "'a' about 1e10.0 times 'c'"),
        ([(k, k + 1, 1) for k in range(500)], pg.LimitError, "limited to 500"),
        ([("a", "b", 2), ("c", "d", 2)], pg.DisconnectedError, "2 parts"),
    ],
)
def test_what_cannot_be_completed(pairs, error, words):
    with pytest.raises(error, match=words):
        pg.complete(pg.PCM.from_pairs(pairs))


@pytest.mark.parametrize(("length", "mean"), [(3, 0.1278), (4, 0.1112), (5, 0.1023), (6, 0.0969)])
def test_the_index_of_six_items_with_one_cycle(length, mean):
    """The means are over all products round the cycle, with each completion found by BFGS."""
    graph = ig.Graph(6, ig.Graph.Ring(length).get_edgelist() + [(0, k) for k in range(length, 6)])
    assert random_index(graph) == pytest.approx(mean, rel=0.015)


def misses_of_the_optimum(pcm, completed):
    """For each filled cell, ln(a_ij^2 l_i r_j / (l_j r_i)) / 2, which is 0 if lambda_max is least.

    The eigenvectors l and r come from a high power of the matrix, to 60 digits.
    """
    with localcontext(prec=60):
        power = matrix = np.frompyfunc(Decimal, 1, 1)(completed.to_numpy())
        for _ in range(100):
            power = power.dot(power) / power.max() ** 2
        ratio = power.sum(axis=0) / power.sum(axis=1)
        gaps = np.argwhere(np.isnan(pcm.to_numpy()))
        return [float((matrix[i, j] ** 2 * ratio[i] / ratio[j]).ln() / 2) for i, j in gaps]


def test_a_cell_that_barely_moves_lambda_max_is_still_filled_right():
    rows = [(1, 2, 5), (1, 3, 2e-4), (1, 4, 2), (1, 5, 5e4), (2, 3, 5e8), (2, 5, 5e-8)]
    pcm = pg.PCM.from_pairs([*rows, (3, 4, 2e-8), (3, 5, 5e8)])
    completed = pg.complete(pcm)
    assert completed["2", "4"] == pytest.approx(3.16e-6, rel=0.01)
    assert misses_of_the_optimum(pcm, completed) == pytest.approx([0] * 4, abs=1e-9)


def test_completions_of_extreme_entries_are_optimal_in_every_cell():
    rng, misses = np.random.default_rng(3), []
    for _ in range(40):
        pairs = rng.permutation(list(combinations(range(5), 2)))[:8].tolist()
        pcm = pg.PCM.from_pairs([(i, j, 10 ** rng.uniform(-9, 9)) for i, j in pairs])
        with suppress(pg.LimitError):  # a filled cell is past 1e9
            misses += misses_of_the_optimum(pcm, pg.complete(pcm))
    assert len(misses) > 100
    assert np.abs(misses).max() < 1e-6
