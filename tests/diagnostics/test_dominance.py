"""`dominance`, against an independent fit, brute force and simulation."""

import io
import itertools
import math
import pickle
from dataclasses import replace

import igraph as ig
import networkx as nx
import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.stats import binom

import pcmgraph as pg
from pcmgraph.model.pcm import judgements

# Rows of a, b, wins_a, wins_b and ties. The figures for them come from the MM iteration and scipy.
SMALL = [
    *[("a", "b", 14, 2, 0), ("b", "c", 13, 3, 1), ("c", "a", 11, 1, 0)],
    *[("a", "d", 9, 1, 0), ("b", "d", 3, 3, 0), ("c", "d", 30, 10, 0)],
]
SEEDS = st.integers(0, 10**6)


def of_counts(rows):
    return pg.dominance(pg.PCM.from_counts(rows))


def random_rows(seed):
    rng = np.random.default_rng(seed)
    pairs = list(itertools.combinations(range(rng.integers(3, 7)), 2))
    rows = [(a, b, *rng.integers(0, [6, 6, 2]).tolist()) for a, b in pairs]
    return [(str(a), str(b), *counts) for a, b, *counts in rows]


def sign_test(wins, losses):
    tosses = wins + losses
    return sum(math.comb(tosses, k) for k in range(wins, tosses + 1)) / 2**tosses


def test_a_small_network():
    d = of_counts(SMALL)
    assert d.scores == pytest.approx([0.4414844, 0.0692958, 0.2548984, -0.7969024], abs=1e-7)
    assert (d.played.tolist(), d.ranks.tolist()) == ([38, 39, 69, 56], [1, 3, 2, 4])
    assert d.cycles == ((("b", "c", "a"), ((13, 3), (11, 1), (14, 2)), 697 / 2**16),)
    assert d.p_value == pytest.approx(0.033302522721372796)
    assert [upset[:3] for upset in d.upsets] == [("c", "a", (11, 1)), ("b", "c", (13, 3))]
    assert "is more than luck" in repr(d)
    assert "No cycle" not in repr(d)


@pytest.mark.slow
@given(SEEDS)
def test_the_scores_are_those_of_the_mm_iteration(seed):
    rows = random_rows(seed)
    d = of_counts(rows)
    points = np.zeros((len(d.labels),) * 2)
    for a, b, won, lost, tied in rows:
        points[int(a), int(b)], points[int(b), int(a)] = won + tied / 2, lost + tied / 2
    v = np.ones(len(points))
    for _ in range(1000):
        exposure = ((points + points.T) / (v + v[:, None])).sum(axis=1) + 2 / (v + 1)
        v = (points.sum(axis=1) + 1) / exposure
    assert d.scores == pytest.approx(np.log(v), abs=1e-8)


def test_a_long_chain_of_certain_wins_is_fitted():
    n, wins = 300, 10**7
    scores = pg.dominance([(k, k + 1, wins) for k in range(n - 1)]).scores
    # Across each link, the wins beyond those expected balance the extra opponent's pull.
    surplus = wins / (1 + np.exp(-np.diff(scores)))
    assert surplus == pytest.approx(np.cumsum(np.tanh(scores / 2))[:-1], rel=1e-6)


@pytest.mark.slow
def test_standard_errors_are_the_scatter_of_the_scores():
    rng, truth = np.random.default_rng(3), np.array([1, 0.5, 0, -0.5, -1])
    a, b = np.array(list(itertools.combinations(range(5), 2))).T
    played = np.where(b == 4, 15, 150)
    fits = []
    for wins in rng.binomial(played, 1 / (1 + np.exp(truth[b] - truth[a])), (200, len(a))):
        fits.append(of_counts(np.c_[a, b, wins, played - wins].tolist()))
    scatter = np.std([d.scores - d.scores.mean() for d in fits], axis=0)
    assert np.mean([d.standard_errors for d in fits], axis=0) == pytest.approx(scatter, rel=0.15)


def test_a_player_with_one_match_is_shown_to_be_uncertain():
    rows = [("a", "b", 80, 20), ("b", "c", 80, 20), ("c", "d", 80, 20), ("new", "b", 1, 0)]
    d = of_counts(rows)
    assert d.standard_errors[-1] > 2 * d.standard_errors[:-1].max()
    assert d.scores[-1] - d.scores[1] < math.log(2)
    assert "fewer than 5 matches: new." in repr(d)
    assert "says little" not in repr(of_counts(SMALL))


@given(SEEDS)
def test_cycles_and_the_p_value_by_brute_force(seed):
    rows = random_rows(seed)
    d, g = of_counts(rows), nx.DiGraph()
    for a, b, won, lost, _ in rows:
        if won != lost:
            g.add_edge(
                *((a, b) if won > lost else (b, a)), p=sign_test(max(won, lost), min(won, lost))
            )

    def p_of(items):
        return max(g.edges[link]["p"] for link in zip(items, [*items[1:], items[0]], strict=True))

    found = [(p_of(cycle), len(cycle)) for cycle in nx.simple_cycles(g)]
    if not found:
        assert (d.cycles, d.p_value) == ((), 1)
        return
    assert (d.cycles[0].p, len(d.cycles[0].items)) == min(found)
    assert [cycle.p for cycle in d.cycles] == sorted(p_of(cycle.items) for cycle in d.cycles)
    assert len({frozenset(cycle.items) for cycle in d.cycles}) == len(d.cycles)
    on_cycles = {v for part in nx.strongly_connected_components(g) if len(part) > 1 for v in part}
    assert {item for cycle in d.cycles for item in cycle.items} <= on_cycles
    tails = (
        [sign_test(k, won + lost - k) for k in range(won + lost + 1)] for _, _, won, lost, _ in rows
    )
    q = [max([0, *(p for p in tail if p <= d.cycles[0].p)]) for tail in tails]
    assert d.p_value == pytest.approx(1 - np.prod(1 - np.array(q)))


@pytest.mark.parametrize(("wins", "losses"), [(5, 4), (700, 600), (2_001_000, 2_000_000), (900, 1)])
def test_the_sign_test_of_many_matches(wins, losses):
    (p,) = of_counts([("a", "b", wins, losses)]).to_igraph().es["p"]
    assert p == pytest.approx(binom.sf(wins - 1, wins + losses, 0.5), rel=1e-9, abs=0)


@pytest.mark.slow
@pytest.mark.parametrize("chain", [1, 0.5])
def test_transitive_players_seldom_show_a_significant_cycle(chain):
    """With a chain of certain wins, every coin that falls backwards closes a cycle."""
    rng, (a, b) = np.random.default_rng(7), np.array(list(itertools.combinations(range(6), 2))).T
    replays = rng.binomial(20, np.where(b == a + 1, chain, 0.5), (300, len(a)))
    p = np.array([of_counts(np.c_[a, b, wins, 20 - wins].tolist()).p_value for wins in replays])
    for level in 0.05, 0.2, 0.5:
        assert (p <= level).sum() <= binom.ppf(0.99, len(p), level)
    assert (p <= 0.5).any() or chain == 0.5  # the bound is nearly tight for the chain


def test_an_acyclic_network_has_no_cycle_however_badly_scores_fit_it():
    d = pg.dominance([("a", "b", 200), ("b", "c", 200), ("a", "c", 101), ("c", "a", 100)])
    assert (d.cycles, d.p_value, d.upsets) == ((), 1, ())
    assert "There is no cycle of wins." in repr(d)
    assert "no proof" in repr(d)


def test_at_most_ten_cycles_are_listed_and_none_by_luck_is_called_real():
    d = pg.dominance([(3 * k + i, 3 * k + (i + 1) % 3) for k in range(12) for i in range(3)])
    assert len(d.cycles) == 10
    assert "No cycle of wins is more than luck" in repr(d)
    assert "12 groups that never met" in repr(d)


WINS = [("a", "b")] * 3 + [("b", "a"), ("b", "c"), ("b", "c"), ("c", "a")]


@pytest.mark.parametrize(
    "make",
    [
        lambda: ig.Graph.TupleList(WINS, directed=True),
        lambda: nx.MultiDiGraph(WINS),
        lambda: pd.DataFrame(WINS, columns=["winner", "loser"]),
        lambda: pd.DataFrame(
            [("a", "b", 3, 1), ("c", "b", 0, 2), ("a", "c", 0, 1)],
            columns=["a", "b", "wins_a", "wins_b"],
        ).iloc[[0, 2, 1]],
        lambda: pg.PCM.from_wins([[0, 3, 0], [1, 0, 2], [1, 0, 0]], ["a", "b", "c"], smoothing=5),
        lambda: pg.read(io.StringIO("winner,loser\n" + "\n".join(map(",".join, WINS)))),
        lambda: pickle.loads(pickle.dumps(pg.PCM.from_matches(WINS))),
        lambda: pg.PCM.from_matches([("x", "y"), *WINS]).components()[0],
    ],
)
def test_every_route_keeps_the_counts(make):
    g = pg.dominance(make()).to_igraph()
    records = {
        (e.source_vertex["name"], e.target_vertex["name"]): (e["wins"], e["losses"]) for e in g.es
    }
    assert records == {("a", "b"): (3, 1), ("b", "c"): (2, 0), ("c", "a"): (1, 0)}


def test_draws_are_played_but_not_decided():
    d = pg.dominance(pg.read(io.StringIO("a,b,score_a,score_b\nx,y,1,1\ny,x,0,2\nx,y,0,0\n")))
    assert d.played.tolist() == [3, 3]
    assert d.to_igraph().es[0].attributes() == {"wins": 1, "losses": 0, "ties": 2, "p": 0.5}


def test_fractional_counts_are_rounded_against_the_winner():
    d = of_counts([("a", "b", 4.5, 0.5)])
    assert d.to_igraph().es["p"] == [sign_test(4, 1)]
    assert "fractions" in repr(d)


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: pg.examples.paper_4x4, "These are ratios"),
        (lambda: pg.examples.paper_4x4.to_igraph(), "'ratio'"),
        (lambda: of_counts(SMALL).to_igraph(), "'losses'"),
        (lambda: pg.read(io.StringIO("a,b,rate\nx,y,0.7\n"), layout="rates"), "win rates"),
        (lambda: pg.PCM(replace(judgements(pg.PCM.from_matches(WINS)), counts=None)), "stored"),
        (lambda: [[0, 3, 1], [2, 0, 4], [1, 1, 0]], "from_wins"),
        (lambda: pd.DataFrame([[0, 5, 2], [1, 0, 4], [3, 2, 0]]), "from_wins"),
        (lambda: nx.DiGraph([("a", "b", {"weight": 3})]), "Give that to PCM.from_matches"),
        (lambda: np.array([[1, 2], [0.5, 1]]), "square"),
        (lambda: [("a", "b", 10**8)], "10,000,000 matches"),
    ],
)
def test_what_has_no_counts_is_refused(make, message):
    with pytest.raises(pg.PCMError, match=message):
        pg.dominance(make())


@pytest.mark.parametrize("function", [pg.solve, pg.consistency, pg.revisit, pg.ranking])
def test_other_results_point_here_on_wins_alone(function):
    assert "pcmgraph.dominance" in repr(function(pg.PCM.from_matches(WINS)))
    assert "dominance" not in repr(function(pg.examples.paper_4x4))
