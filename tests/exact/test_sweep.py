"""`exact.sweep`, against `exact.optimal_set` at single values of the judgement."""

import json
import math
import pickle
from fractions import Fraction
from itertools import pairwise

import numpy as np
import pytest
import sympy as sp
from hypothesis import given, settings
from hypothesis import strategies as st

import pcmgraph as pg
from pcmgraph.exact import parametric_paths
from pcmgraph.exact.reals import approximate
from tests.helpers.pictures import AWKWARD, drawn
from tests.helpers.strategies import SAATY, matrices

R = sp.Rational
z, a = sp.symbols("z a")
PAPER = pg.examples.paper_4x4


def with_judgement(pcm, pair, value):
    others = [row for row in pcm.pairs() if set(row[:2]) != set(pair)]
    return pg.PCM.from_pairs([*others, (*pair, value)], pcm.labels)


def points_inside(piece):
    """Simple rationals near each end of a piece, and near its middle."""
    low, high = (Fraction(str(approximate(end, 60))) for end in (piece.low, piece.high))
    step = min(high - low, low) / 1000
    near = low + step, (low + high) / 2, high - step
    return [R(point.limit_denominator(math.ceil(10 / step))) for point in near]


def assert_holds_at(pcm, pair, piece, value):
    matrix = with_judgement(pcm, pair, value)
    optima = pg.exact.optimal_set(matrix)
    assert sp.Poly(piece.polynomial.subs(a, value), z).rem(optima.minimal_polynomial).is_zero
    best, *ends = (approximate(x, 60) for x in (optima.z, piece.z_at_low, piece.z_at_high))
    assert min(ends) - 1e-45 <= best <= max(ends) + 1e-45
    entries = [R(matrix[arc]) for arc in piece.cycle]
    assert abs(math.prod(max(x - best, 1 / (1 / x + best)) for x in entries) - 1) < 1e-30
    assert piece.cycle or optima.z == 0
    return optima


def checked_sweep(pcm, first, second, between=("1/9", 9)):
    result = pg.exact.sweep(pcm, first, second, between=between)
    pieces = result.pieces
    assert (pieces[0].low, pieces[-1].high) == tuple(map(R, between))
    for before, after in pairwise(pieces):
        assert (before.high, before.z_at_high) == (after.low, after.z_at_low)
    for piece in pieces:
        assert [j for _, j in piece.cycle] == [i for i, _ in piece.cycle[1:] + piece.cycle[:1]]
        for value in points_inside(piece):
            assert assert_holds_at(pcm, result.pair, piece, value).dimension == piece.dimension
        for end, error in (piece.low, piece.z_at_low), (piece.high, piece.z_at_high):
            if end.is_Rational:
                at_end = assert_holds_at(pcm, result.pair, piece, end)
                assert abs(approximate(at_end.z, 60) - approximate(error, 60)) < 1e-45
                assert at_end.dimension <= piece.dimension
            else:
                floats = pg.solve(with_judgement(pcm, result.pair, float(approximate(end))))
                assert floats.z == pytest.approx(float(approximate(error)), rel=1e-9)
    return result


@pytest.mark.slow
def test_the_counterexample_is_one_of_a_family():
    (flat,) = (p for p in checked_sweep(PAPER, "1", "4").pieces if p.z_at_low == p.z_at_high)
    assert (flat.low, flat.high, flat.z_at_low, flat.dimension) == (R(61, 58), R(7, 3), R(1, 2), 1)
    for end in flat.low, flat.high:
        assert pg.exact.optimal_set(with_judgement(PAPER, ("1", "4"), end)).dimension == 0


@pytest.mark.slow
def test_the_pieces_are_those_found_on_a_grid():
    """The formulas and paths were found by a numerical search that shares no code with `sweep`."""
    expected = [
        (110 / (110 * z**2 + 309 * z + 90), "142"),
        (2 * (z - 7) / (2 * z**2 - 16 * z - 7), "132"),
        (-(2 * z**2 + 9 * z - 14) / (2 * z + 7), "132"),
        ((90 * z**2 + 289 * z + 110) / 90, "124"),
        ((2 * z**2 - 9 * z - 14) / (2 * z - 7), "123"),
        ((90 * z**2 + 289 * z + 110) / 90, "124"),
    ]
    pieces = list(checked_sweep(PAPER, "1", "2", ("1/100", 100)).pieces)
    flat = pieces.pop(3)
    assert flat.polynomial == 180 * z**3 + 1028 * z**2 + 1793 * z - 490
    assert [float(flat.low), float(flat.high)] == pytest.approx([1.56901, 2.04727], abs=1e-5)
    for piece, (judgement, cycle) in zip(pieces, expected, strict=True):
        assert sp.cancel(piece.polynomial.subs(a, judgement)) == 0
        assert "".join(tail for tail, _ in piece.cycle) == cycle


@pytest.mark.slow
@settings(max_examples=6)
@given(matrices(SAATY, min_n=3, max_n=6) | matrices(st.sampled_from([0.5, 1, 2]), 4, 5), st.data())
def test_random_matrices_agree_with_the_optimal_set(matrix, data):
    pcm = pg.PCM(matrix)
    checked_sweep(pcm, *data.draw(st.permutations(pcm.labels))[:2])


@pytest.mark.slow
def test_a_consistent_rest_has_no_flat_piece():
    pcm = pg.PCM.from_pairs([("x", "y", 2), ("y", "w", 3)])
    pieces = checked_sweep(pcm, "x", "w").pieces
    assert [piece.high for piece in pieces if piece.z_at_high == 0] == [6]
    assert all(piece.z_at_low != piece.z_at_high for piece in pieces)


@pytest.mark.slow
def test_tied_paths_fix_all_their_items():
    """Both ways from s to t carry the judgements 2 and 3, and the item u hangs free."""
    paths = [("s", "p", 2), ("p", "t", 3), ("s", "q", 3), ("q", "t", 2), ("t", "u", 5)]
    assert {
        piece.dimension for piece in checked_sweep(pg.PCM.from_pairs(paths), "s", "t").pieces
    } == {1}


def test_a_piece_ends_where_another_path_only_touches_the_shortest():
    """(9/2 - z)^2 is above 17/4 - z everywhere but at z = 4, which is where a is 24."""
    longer = [("t", "p", "9/2"), ("p", "q", "9/2"), ("q", "s", 1)]
    pcm = pg.PCM.from_pairs([*longer, ("t", "r", "17/4"), ("r", "s", 1)])
    before, after = checked_sweep(pcm, "s", "t", (23, 25)).pieces
    assert (before.high, before.dimension, after.dimension) == (24, 1, 1)
    assert pg.exact.optimal_set(with_judgement(pcm, ("s", "t"), 24)).dimension == 0


@pytest.mark.parametrize("bridge", [[], [("c", "d", 7)]], ids=["missing", "judged"])
def test_a_bridge_changes_nothing(bridge):
    triangles = [("a", "b", 2), ("b", "c", 2), ("c", "a", 2), ("d", "e", 3), ("e", "f", 1)]
    (piece,) = checked_sweep(pg.PCM.from_pairs(triangles + bridge), "d", "c").pieces
    assert (piece.polynomial, piece.dimension) == (z - 1, 3)


def test_two_items_always_fit():
    (piece,) = checked_sweep(pg.PCM([[1, 2], [None, 1]]), "2", "1").pieces
    assert (piece.polynomial, piece.cycle, piece.dimension) == (z, (), 0)


@pytest.mark.slow
@pytest.mark.parametrize(
    "between", [("6/5", 2), ("61/58", "7/3"), (3, 4), ("1/5", "1/4"), ("7/3", 3), (1, "61/58")]
)
def test_a_narrow_range_cuts_one_piece(between):
    assert len(checked_sweep(PAPER, "1", "4", between).pieces) == 1


@pytest.mark.slow
@pytest.mark.parametrize(
    ("pcm", "between"),
    [(pg.random.saaty(20, seed=0), ("1/9", 9)), (pg.random.saaty(8, seed=0), ("1e8", "1e9"))],
    ids=["flat", "far out"],
)
def test_events_outside_the_range_are_not_walked_through(pcm, between, monkeypatch):
    trees, build = [], parametric_paths._Tree
    monkeypatch.setattr(parametric_paths, "_Tree", lambda *args: trees.append(1) or build(*args))
    (piece,) = pg.exact.sweep(pcm, "1", "2", between).pieces
    assert len(trees) <= 10
    assert_holds_at(pcm, ("1", "2"), piece, (piece.low + piece.high) / 2)


def test_the_mirror_entry_gives_the_mirror_image():
    forward, backward = (pg.exact.sweep(PAPER, *pair).pieces for pair in ("14", "41"))
    for one, other in zip(forward, reversed(backward), strict=True):
        assert abs(approximate(one.low, 40) * approximate(other.high, 40) - 1) < 1e-35
        assert (one.z_at_low, one.cycle) == (other.z_at_high, other.cycle)


def test_an_end_that_is_too_large_for_sympy_is_a_named_root(monkeypatch):
    usual = pg.exact.sweep(PAPER, "1", "2")
    monkeypatch.setattr("pcmgraph.exact.cycle_roots._suits_rootof", lambda _: False)
    result = pg.exact.sweep(PAPER, "1", "2")
    for number, (piece, plain) in enumerate(zip(result.pieces, usual.pieces[:-1], strict=False), 1):
        assert (type(piece.high), piece.high.name) == (pg.exact.Root, f"a{number}")
        assert float(piece.high) == float(approximate(plain.high))
    assert "a3 ~ 2.04727 solves" in repr(result)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (("1", "1"), "two different items"),
        (("1", "9"), "'9' is not a label"),
        ((1, 4), "1 is not a label"),
        (("1", "4", (9, 1)), "lower end first"),
        (("1", "4", (2, 2)), "lower end first"),
        (("1", "4", (-1, 2)), "between: .* must be positive"),
        (("1", "4", (1, sp.sqrt(2))), "between: .* not rational"),
        (("1", "4", "19"), "Give two numbers"),
        (("1", "4", 9), "Give two numbers"),
    ],
)
def test_bad_arguments_are_named(arguments, message):
    with pytest.raises(pg.InputError, match=message):
        pg.exact.sweep(PAPER, *arguments)


def test_items_that_the_pair_does_not_link_are_refused():
    with pytest.raises(pg.DisconnectedError):
        pg.exact.sweep(pg.PCM.from_pairs([("a", "b", 2), ("c", "d", 2)]), "a", "b")


def test_the_time_limit_holds():
    with pytest.raises(pg.LimitError, match="time limit"):
        pg.exact.sweep(PAPER, "1", "4", time_limit=0)


def test_a_sweep_is_stored_and_tabulated():
    result = pg.exact.sweep(PAPER, "1", "4")
    assert pickle.loads(pickle.dumps(result)) == result
    flat = json.loads(json.dumps(result.to_dict()))["pieces"][4]
    assert (flat["low"], flat["low_exact"], flat["polynomial"]) == (61 / 58, "61/58", "2*z - 1")
    assert result.to_pandas().loc[5, "high_exact"] == "7/3"


@pytest.mark.slow
@pytest.mark.parametrize("between", [("1/9", 9), (1, "1.1"), ("1e-9", "1e9")])
def test_the_picture_shows_the_solver_s_optimum(between):
    pcm = pg.PCM(PAPER, AWKWARD)
    result = pg.exact.sweep(pcm, AWKWARD[0], AWKWARD[3], between=between)
    ax = drawn(pg.plot.sweep, result)
    assert [text.get_text() for text in ax.texts] == [str(k + 1) for k in range(len(result.pieces))]
    points = np.vstack([line.get_xydata()[::33] for line in ax.lines[::2]])
    for value, error in points:
        assert pg.solve(with_judgement(pcm, result.pair, value)).z == pytest.approx(error)
    with pytest.raises(pg.InputError, match=r"exact\.sweep"):
        pg.plot.sweep(pcm)


@pytest.mark.parametrize("between", [(0, 2), (1, float("inf")), (1, sp.oo), (sp.S.Zero, 1)])
def test_an_unbounded_range_is_told_the_widest_one(between):
    with pytest.raises(pg.InputError, match=r"widest range is \('1e-9', '1e9'\)"):
        pg.exact.sweep([[1, 2], [None, 1]], "1", "2", between)


def test_the_widest_range_can_be_swept():
    pieces = pg.exact.sweep(pg.examples.paper_4x4, "1", "4", ("1e-9", "1e9")).pieces
    assert (pieces[0].low, pieces[-1].high) == (sp.Rational(1, 10**9), 10**9)
