from itertools import pairwise

import pytest
from hypothesis import given

import pcmgraph as pg
from tests.strategies import matrices


def z_with(pcm, a, b, value):
    """The worst error once one judgement is changed, or with None removed."""
    others = [pair for pair in pcm.pairs() if {a, b} != set(pair[:2])]
    return pg.solve(pg.PCM.from_pairs([*others, (a, b, value)]), "cycle-cancelling").z


@given(matrices(min_n=3, max_n=5))
def test_each_range_is_just_the_values_that_reach_its_z(matrix):
    pcm = pg.PCM(matrix)
    result = pg.revisit(pcm)
    for one in result.judgements:
        assert one.ratio == pcm[one.a, one.b] >= 1
        for value in None, one.low, (one.low + one.high) / 2, one.high:
            assert z_with(pcm, one.a, one.b, value) == pytest.approx(one.z, abs=1e-8)
        for value in one.low * 0.99, one.high * 1.01:
            assert z_with(pcm, one.a, one.b, value) > one.z + 1e-11
    assert all(one.z <= other.z + 1e-8 for one, other in pairwise(result.judgements))


@given(matrices(min_n=3, max_n=5, complete=True))
def test_no_other_judgement_can_lower_z(matrix):
    pcm = pg.PCM(matrix)
    result = pg.revisit(pcm)
    listed = [{one.a, one.b} for one in result.judgements]
    for a, b, _ in pcm.pairs():
        assert {a, b} in listed or z_with(pcm, a, b, None) == pytest.approx(result.z)


def test_one_slip_is_found_and_corrected():
    matrix = pg.random.noisy(5, 0, weights=[8, 4, 4, 2, 1]).to_numpy()
    matrix[0, 3], matrix[3, 0] = 1 / 4, 4
    best = pg.revisit(matrix).judgements[0]
    assert (best.a, best.b, best.ratio, best.z) == ("4", "1", 4, 0)
    assert (best.low, best.high) == pytest.approx((1 / 4, 1 / 4))


def test_tied_cycles_leave_no_single_remedy():
    triangles = [(a, b, 4) for names in ("abca", "axya") for a, b in pairwise(names)]
    result = pg.revisit(pg.PCM.from_pairs(triangles))
    assert [one.z for one in result.judgements] == pytest.approx([3] * 6)
    assert "no single change can lower it" in repr(result)


def test_consistent_input():
    assert "nothing to revisit" in repr(pg.revisit([[1, 2], [0.5, 1]]))


def test_too_many_critical_judgements_are_refused():
    with pytest.raises(pg.LimitError, match="too many"):
        pg.revisit(pg.PCM.from_pairs([(k, (k + 1) % 4000, 2) for k in range(4000)]))
