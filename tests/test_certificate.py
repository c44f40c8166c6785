import igraph as ig
import numpy as np
import pandas as pd
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

import pcmgraph as pg
from tests.cases import each_case, pcm_of, suits_floats
from tests.strategies import matrices


def arc_errors(matrix, v):
    ratio = v[:, None] / v
    return np.nan_to_num(np.maximum(matrix - ratio, 1 / ratio - matrix.T))


def sorted_errors(matrix, v):
    return sorted(np.maximum(arc_errors(matrix, v), 0).round(12).ravel(), reverse=True)


@each_case(suits_floats)
def test_the_reference_weights_are_accepted(case):
    verdict = pg.certify(pcm_of(case), case["v"])
    assert (verdict.optimal, verdict.lexicographic, verdict.improvable) == (True, True, None)
    assert verdict.z == pytest.approx(float(case["z"]), rel=1e-9, abs=1e-12)


@given(matrices(), st.data())
def test_the_result_is_accepted_and_any_nudge_rejected(matrix, data):
    v = pg.solve(matrix).v.copy()
    assert pg.certify(matrix, v).lexicographic
    nudged = data.draw(st.sets(st.integers(0, len(v) - 1), min_size=1, max_size=len(v) - 1))
    v[list(nudged)] *= data.draw(st.sampled_from([1 + 1e-6, 0.999, 2]))
    assert not pg.certify(matrix, v).lexicographic


@given(matrices(st.sampled_from([0.5, 1, 2]), min_n=3), st.data())
def test_the_verdict_agrees_with_the_definition(matrix, data):
    v = np.array([data.draw(st.sampled_from([1.0, 1.0, 2.0])) for _ in matrix])
    errors = arc_errors(matrix, v)  # powers of two, so ties are exact
    arcs = list(zip(*np.nonzero(errors > 0), strict=True))
    closed = {
        (i, j): i in ig.Graph.Adjacency((errors >= errors[i, j]).tolist()).subcomponent(j, "out")
        for i, j in arcs
    }
    verdict = pg.certify(matrix, v)
    assert verdict.lexicographic == all(closed.values())
    assert verdict.optimal == (
        not arcs or any(closed[a] for a in arcs if errors[a] == errors.max())
    )


@given(matrices(), st.data())
def test_the_witness_really_improves(matrix, data):
    v = np.array([data.draw(st.integers(1, 9)) for _ in matrix], dtype=float)
    verdict = pg.certify(matrix, v)
    assume(not verdict.lexicographic)
    better = v.copy()
    better[[int(label) - 1 for label in verdict.scale_up]] *= 1 + 1e-7
    arc = tuple(int(label) - 1 for label in verdict.improvable)
    assert arc_errors(matrix, better)[arc] < arc_errors(matrix, v)[arc]
    assert sorted_errors(matrix, better) < sorted_errors(matrix, v)


def test_another_optimum_is_optimal_but_not_lexicographic():
    verdict = pg.certify(pg.examples.paper_4x4, [1, "2/5", 3, "29/45"])
    assert (verdict.optimal, verdict.lexicographic) == (True, False)
    assert verdict.to_dict()["improvable"] == ["2", "4"]


def test_rounded_weights_pass_at_their_own_tolerance():
    weights = pg.solve(pg.examples.saaty_drinks).weights.round(5)
    assert not pg.certify(pg.examples.saaty_drinks, weights).lexicographic
    assert pg.certify(pg.examples.saaty_drinks, weights, tolerance=1e-3).lexicographic


def test_weights_are_matched_by_label():
    pcm = pg.PCM.from_pairs([("a", "b", 3)])
    for weights in {"b": 1, "a": 3}, pd.Series({"b": 1, "a": 3}), pd.Series([3, 1]):
        assert pg.certify(pcm, weights).optimal


def test_absurd_weights_do_not_overflow():
    assert not pg.certify([[1, 2], [0.5, 1]], [1e-300, 1e300]).optimal


@pytest.mark.parametrize(
    ("weights", "message"),
    [
        ([1], "2 items but 1 weight"),
        ([1, 0], "'2' is 0"),
        ([np.nan, 1], "'1' is nan"),
        ([1, np.inf], "'2' is infinite"),
        ([1, "x"], "not a number"),
        ({"1": 1, "x": 2}, "'2', 'x'"),
        (3, "list of positive"),
    ],
)
def test_bad_weights(weights, message):
    with pytest.raises(pg.InputError, match=message):
        pg.certify([[1, 2], [0.5, 1]], weights)
