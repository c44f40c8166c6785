"""Matches, win tables and win rates in memory: rows, DataFrames and graphs."""

from collections import Counter
from fractions import Fraction

import igraph as ig
import networkx as nx
import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import pcmgraph as pg
from pcmgraph.model.pcm import judgements

ITEMS = list("pqrst")
MATCHES = st.lists(st.permutations(ITEMS).map(lambda order: tuple(order[:2])), min_size=1)


@pytest.mark.slow
@given(MATCHES, st.sampled_from([1, Fraction(1, 2)]))
def test_every_container_of_matches_gives_the_smoothed_ratio(matches, smoothing):
    wins = Counter(matches)
    expected = [
        (a, b, Fraction(wins[a, b] + smoothing, wins[b, a] + smoothing))
        for a in ITEMS
        for b in ITEMS
        if a < b and wins[a, b] + wins[b, a]
    ]
    counted = [(*pair, count) for pair, count in wins.items()]
    containers = [
        matches,
        counted,
        wins,
        pd.DataFrame(matches, columns=["winner", "loser"]).iloc[:, ::-1],
        pd.DataFrame([(b, a, "right") for a, b in matches], columns=["left", "right", "winner"]),
        ig.Graph.TupleList(matches, directed=True),
        nx.MultiDiGraph(matches),
        nx.DiGraph([(a, b, {"count": count}) for a, b, count in counted]),
    ]
    pcms = [pg.PCM.from_matches(container, smoothing, ITEMS) for container in containers]
    pcms.append(pg.PCM.from_wins([[wins[a, b] for b in ITEMS] for a in ITEMS], ITEMS, smoothing))
    assert [pcm.pairs() for pcm in pcms] == [expected] * len(pcms)
    assert all(judgements(pcm).is_from_wins for pcm in pcms)


def test_judged_ratios_are_not_from_wins():
    assert not judgements(pg.PCM.from_pairs([("a", "b", 2)])).is_from_wins


def test_unplayed_matches_and_loops_are_skipped_with_a_note():
    rows = [("a", "b", 2, 1), ("a", "a", 1, 0), ("c", "b", pd.NA, pd.NA), ("b", "a", 1, 1)]
    pcm = pg.PCM.from_matches(
        pd.DataFrame(rows, columns=["home", "away", "home_score", "away_score"])
    )
    assert pcm.pairs() == [("a", "b", Fraction(5, 3))]
    assert pcm.notes == (
        "Skipped 1 row with no result, from pair 3.",
        "Skipped 1 row in which an item meets itself, from pair 2.",
    )


def test_a_weight_on_the_edges_is_not_guessed_at():
    graph = nx.DiGraph([("a", "b", {"weight": 4})])
    with pytest.raises(pg.InputError, match="'weight' may count the matches"):
        pg.PCM.from_matches(graph)
    assert pg.PCM.from_matches(graph, columns={"count": "weight"})["a", "b"] == 5
    assert pg.PCM.from_matches(graph, columns={"count": ""})["a", "b"] == 2


def test_a_frame_of_counts_is_read_by_its_headings():
    frame = pd.DataFrame([("x", "y", 2, 7)], columns=["a", "b", "wins_b", "wins_a"])
    assert pg.PCM.from_counts(frame)["x", "y"] == Fraction(8, 3)
    with pytest.raises(pg.InputError, match="do not stand for"):
        pg.PCM.from_counts(frame.rename(columns={"wins_a": "other"}))


def test_a_frame_that_goes_by_position_says_so():
    frame = pd.DataFrame({"home": ["x"], "away": ["y"], "year": [2020]})
    assert pg.PCM.from_pairs(frame).notes == ("The column 'year' was read as the ratio.",)
    assert "'home' was read as the winner" in pg.PCM.from_matches(frame.iloc[:, :2]).notes[0]
    with pytest.raises(pg.InputError, match="columns="):
        pg.PCM.from_matches(frame)


def test_a_whole_float_names_the_same_item_as_the_integer():
    frame = pd.DataFrame({"a": [1, 2], "b": [2.0, 3.0], "ratio": [2, 3]})
    assert pg.PCM.from_pairs(frame).pairs() == [("1", "2", 2), ("2", "3", 3)]


@pytest.mark.parametrize("missing", [pd.NA, pd.NaT, np.nan, None], ids=str)
def test_a_missing_label_is_no_item(missing):
    with pytest.raises(pg.InputError, match="pair 2 is blank"):
        pg.PCM.from_pairs([("a", "b", 2), ("b", missing, 3)])


@pytest.mark.parametrize("dtype", ["float32", "Float32", "float16"])
def test_short_floats_are_reciprocal_to_their_own_precision(dtype):
    square = pd.DataFrame([[1, 3, 1 / 7], [1 / 3, 1, 2.5], [7, 0.4, 1]]).astype(dtype)
    assert pg.PCM(square) == pg.PCM([[1, 3, "1/7"], [None, 1, "5/2"], [None, None, 1]])
    rows = pd.DataFrame({"a": ["x", "y"], "b": ["y", "x"], "ratio": [3, 1 / 3]})
    assert pg.PCM.from_pairs(rows.astype({"ratio": dtype})).pairs() == [("x", "y", 3)]


@pytest.mark.parametrize("mirror", [None, 1e9, 1 / 1e-9])
@pytest.mark.parametrize("cell", [1e-9, "1e-9", Fraction(1, 10**9)])
def test_the_least_entry_has_an_exact_reciprocal(cell, mirror):
    assert pg.PCM([[1, cell], [mirror, 1]]).to_numpy().tolist() == [[1, 1e-9], [1e9, 1]]


@pytest.mark.slow
@given(MATCHES, st.booleans())
def test_a_crosstab_is_read_by_the_names_of_its_axes(matches, margins):
    frame = pd.DataFrame(matches, columns=["winner", "loser"])
    wins = Counter(matches)
    for pcm in (
        pg.PCM.from_wins(pd.crosstab(frame.winner, frame.loser, margins=margins)),
        pg.PCM.from_wins(pd.crosstab(frame.loser, frame.winner, margins=margins)),
        pg.PCM.from_matches(frame[["loser", "winner"]].value_counts()),
    ):
        assert set(pcm.labels) == {item for match in matches for item in match}
        assert all(pcm[a, b] == Fraction(wins[a, b] + 1, wins[b, a] + 1) for a, b in wins)


def test_a_crosstab_whose_names_say_nothing_gets_a_note():
    frame = pd.DataFrame({"p": [0, 0, 1], "q": [1, 1, 0]})
    table = pd.crosstab(frame.p, frame.q, margins=True)
    pcm = pg.PCM.from_wins(table, labels=["x", "y"])
    assert pcm.pairs() == [("x", "y", 1.5)]
    assert pcm.notes[1] == "The rows, named 'p', were read as the winners."
    with pytest.raises(pg.InputError, match="from_wins"):
        pg.PCM.from_matches(pd.crosstab(frame.p, frame.q))


def test_a_frame_keeps_two_spellings_apart_and_says_so():
    frame = pd.DataFrame({"winner": ["Ayr", "Bath", "Cork"], "loser": ["Bath", "Cork", "ayr"]})
    pcm = pg.PCM.from_matches(frame)
    assert pcm.labels == ("Ayr", "Bath", "Cork", "ayr")
    assert "'Ayr' and 'ayr'" in pcm.notes[0]
    assert pg.read(frame).labels == ("Ayr", "Bath", "Cork")


@pytest.mark.parametrize(
    "tie", ["draw", "No preference", "no_difference", "=", "tie (bothbad)", "Both are equal"]
)
def test_every_list_knows_the_same_ties(tie):
    frame = pd.DataFrame({"a": ["x", "y"], "b": ["y", "z"], "preferred": ["right", tie]})
    assert pg.PCM.from_matches(frame).pairs() == [("x", "y", 0.5), ("y", "z", 1)]
    assert pg.PCM.from_pairs(frame.assign(ratio=[2, 1])) == pg.PCM.from_matches(frame)


def test_a_name_that_only_starts_like_a_tie_is_none():
    frame = pd.DataFrame({"a": ["x"], "b": ["Tierny"], "winner": ["Tierney"]})
    with pytest.raises(pg.InputError, match="does not say who is the winner"):
        pg.PCM.from_matches(frame)


def test_ratings_are_players_only_if_the_user_says_so():
    frame = pd.DataFrame({"Rating": [1210], "OppRating": [1250], "Result": ["L"]})
    with pytest.raises(pg.InputError, match=r'columns=\{"a": 1, "b": 2\}'):
        pg.PCM.from_matches(frame)
    assert pg.PCM.from_matches(frame, columns={"a": 1, "b": 2})["1250", "1210"] == 2


def rates(upper, lower, **options):
    frame = pd.DataFrame({"a": ["x", "y", "y"], "b": ["y", "x", "z"]})
    return pg.read(frame.assign(win_rate=[upper, lower, 0.5]), **options)


@pytest.mark.parametrize(("rule", "odds"), [("upper", 4), ("lower", 1), ("mean", 2)])
def test_a_rule_settles_rates_that_do_not_add_up(rule, odds):
    with pytest.raises(pg.InputError, match=r'do not add up .* reciprocal="upper"'):
        rates(0.8, 0.5)
    pcm = rates(0.8, 0.5, reciprocal=rule)
    assert (pcm["x", "y"], pcm["y", "z"]) == (odds, 1)
    assert f'reciprocal="{rule}"' in pcm.notes[-1]


def test_a_rate_of_one_can_be_left_blank():
    with pytest.raises(pg.InputError, match="Leave both rates of that pair blank"):
        rates(1.0, 0.0)
    assert rates(None, None).pairs() == [("y", "z", 1)]


def test_labels_put_a_crosstab_in_order():
    games = pd.DataFrame({"winner": list("aabd"), "loser": list("bcca")})
    expected = pg.PCM.from_matches(games, labels=list("dxcba"))
    for table in pd.crosstab(games.winner, games.loser), pd.crosstab(games.loser, games.winner):
        assert pg.PCM.from_wins(table, labels=iter("dxcba")) == expected


def test_a_pivot_table_with_a_level_for_its_values():
    games = pd.DataFrame({"winner": list("aab"), "loser": list("bcc"), "n": [2, 1, 4]})
    pcm = pg.PCM.from_wins(games.pivot_table(index="loser", columns="winner", values=["n"]))
    assert (len(pcm), pcm["a", "b"], pcm["a", "c"], pcm["b", "c"]) == (3, 3, 2, 5)


def test_a_table_of_wins_in_place_of_ratios_names_from_wins():
    with pytest.raises(pg.InputError, match=r"row 1, column 1 is 0.*from_wins"):
        pg.PCM([[0, 3], [2, 0]])


@pytest.mark.parametrize("column", [list, np.array, pd.Series])
@pytest.mark.parametrize("rows", [1, 2, 3])
def test_a_dict_of_columns_is_not_read_as_rows(column, rows):
    columns = {"winner": column([1, 2, 3][:rows]), "loser": column([2, 3, 4][:rows])}
    with pytest.raises(pg.InputError, match=r"Give pandas.DataFrame\(columns\)"):
        pg.PCM.from_matches(columns)
    assert pg.PCM.from_matches(pd.DataFrame(columns))["1", "2"] == 2


def test_a_mapping_from_pairs_or_from_winners_is_read_as_rows():
    expected = pg.PCM.from_matches([("a", "b"), ("c", "b")])
    assert pg.PCM.from_matches({"a": "b", "c": "b"}) == expected
    assert pg.PCM.from_matches({"a": ["b"], "c": ["b"]}) == expected
    assert pg.PCM.from_counts({("a", "b"): [1, 0], ("c", "b"): [1, 0]}) == expected


def test_a_sparse_matrix_in_place_of_rows_is_told_how_to_give_its_entries():
    m = pytest.importorskip("scipy.sparse").coo_array([[0, 5], [1, 0]])
    with pytest.raises(pg.InputError, match=r"not a sparse matrix.*zip\(m.row, m.col, m.data\)"):
        pg.PCM.from_matches(m)
    assert pg.PCM.from_matches(zip(m.row, m.col, m.data, strict=True))["0", "1"] == 3
