import re
from fractions import Fraction
from itertools import pairwise

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import pcmgraph as pg
from tests.helpers.strategies import EXTREME, MODERATE, SAATY, matrices

RATES = [("USD", "JPY", "149.53"), ("EUR", "USD", "1.0874"), ("EUR", "JPY", "162.61")]
SCALE = sorted({Fraction(k) ** sign for k in range(1, 10) for sign in (1, -1)})
STATEMENT = re.compile(r"(?:item )?(\w+) is \S+ times (?:item )?(\w+)\.")
ADVICE = re.compile(
    r"(?:from (\S+) to|The value|:) (\S+) would leave (\S+?)(?:, with CR = (\S+))?\.$"
)


def changed(pcm, a, b, value):
    """The PCM with one judgement changed, or with None removed."""
    others = [pair for pair in pcm.pairs() if {a, b} != set(pair[:2])]
    return pg.PCM.from_pairs([*others, (a, b, value)])


def z_with(pcm, a, b, value):
    return pg.solve(changed(pcm, a, b, value), "cycle-cancelling").z


def type_back(pcm, text):
    """Enter each printed value as text, and hold it to its promise. Returns how many there were."""
    count, noise = 0, 1e-13 * np.nanmax(pcm.to_numpy())
    for line in text.splitlines():
        if statement := STATEMENT.search(line):
            a, b = statement.groups()
        if advice := ADVICE.search(line):
            *values, z, cr = advice.groups()
            for value in filter(None, values):
                typed, count = changed(pcm, a, b, value), count + 1
                floor = max(noise, 1e-13 * np.nanmax(typed.to_numpy()))
                assert pg.solve(typed).z == pytest.approx(float(z), rel=5e-4, abs=floor), line
                if cr:
                    assert pg.consistency(typed).cr == pytest.approx(float(cr), rel=5e-4), line
    return count


def test_advice_on_exchange_rates_does_what_it_says(cli):
    pcm, file = pg.PCM.from_pairs(RATES), "\n".join(["a,b,ratio", *map(",".join, RATES)])
    assert type_back(pcm, repr(pg.revisit(pcm))) == 3
    assert type_back(pcm, cli("revisit", "-", stdin=file.encode()).out) == 3
    assert "The value 162.598922 would leave 0." in repr(pg.revisit(pcm))  # 149.53 * 1.0874


@st.composite
def rounded_rates(draw):
    v = np.array(draw(st.lists(st.floats(0.01, 100), min_size=3, max_size=5)))
    digits = draw(st.integers(3, 8))
    pairs = zip(*np.triu_indices(len(v), 1), strict=True)
    return pg.PCM.from_pairs([(i + 1, j + 1, f"{v[i] / v[j]:.{digits}g}") for i, j in pairs])


@pytest.mark.slow
@given(st.one_of(rounded_rates(), *(matrices(kind, 3, 5) for kind in (SAATY, MODERATE, EXTREME))))
def test_all_printed_advice_does_what_it_says(matrix):
    pcm = pg.PCM(matrix)
    result = pg.revisit(pcm)
    suggested = [one for one in result.judgements if one.new_ratio]
    assert type_back(pcm, repr(result)) >= len(suggested)


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(8))
def test_the_new_ratio_is_the_best_of_the_whole_scale(seed):
    pcm = pg.random.saaty(3 + seed % 3, seed=seed)
    result = pg.revisit(pcm, random_index="saaty-1980")
    assert (result.on_scale, result.cr) == (True, pg.consistency(pcm, "saaty-1980").cr)
    for one in result.judgements:
        left = {value: z_with(pcm, one.a, one.b, value) for value in SCALE}
        best = [value for value, z in left.items() if z < min(left.values()) + 1e-9]
        if one.ratio in best:
            assert (one.new_ratio, one.new_z, one.new_cr) == (None, None, None)
            continue
        assert one.new_ratio == min(best, key=lambda value: abs(value - one.ratio))
        after = pg.consistency(changed(pcm, one.a, one.b, one.new_ratio), "saaty-1980")
        assert (one.new_z, one.new_cr) == pytest.approx((left[one.new_ratio], after.cr))


@pytest.mark.parametrize(
    ("top", "words"), [(9, "No value on the 1-9 scale helps"), (1e9, "No allowed value helps")]
)
def test_a_judgement_at_the_end_of_its_scale(top, words):
    result = pg.revisit(pg.PCM.from_pairs([(1, 2, top), (2, 3, top), (1, 3, top)]))
    assert [(one.a, one.b) for one in result.judgements if not one.new_ratio] == [("1", "3")]
    assert words in repr(result)


def test_only_judged_values_of_the_scale_are_on_it():
    assert not pg.revisit(pg.examples.paper_4x4).on_scale  # it has 3.5
    assert not pg.revisit(pg.PCM.from_pairs([(1, 2, 10)])).on_scale
    assert not pg.revisit(pg.PCM.from_counts([(1, 2, 3, 1)])).on_scale
    assert pg.revisit([[1, 0.333333333333333], [None, 1]]).on_scale


def test_a_small_gain_is_printed_as_one():
    first = [(a, b, 4) for a, b in pairwise("abca")]
    second = [(a, b, "3.99999") for a, b in pairwise("axya")]
    assert "would leave 2.99999." in repr(pg.revisit(pg.PCM.from_pairs(first + second)))


def test_a_judgement_keeps_the_digits_that_tell_it_from_the_advice():
    result = pg.revisit(pg.PCM.from_pairs([(1, 2, 2), (2, 3, 3), (1, 3, "6.0000001")]))
    assert "is 6.0000001 times item 3. The value 6 would" in repr(result)


def test_the_command_takes_a_random_index(cli):
    words = "revisit", "--example", "saaty_house_incomplete"
    assert "CR" not in cli(*words).out
    assert "(given)" in cli(*words, "--random-index", "0.8").out


@pytest.mark.slow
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


@pytest.mark.slow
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


@pytest.mark.slow
def test_too_many_critical_judgements_are_refused():
    with pytest.raises(pg.LimitError, match="too many"):
        pg.revisit(pg.PCM.from_pairs([(k, (k + 1) % 4000, 2) for k in range(4000)]))


def test_the_frame_has_a_row_for_each_judgement():
    result = pg.revisit(pg.examples.saaty_house_incomplete)
    frame = result.to_pandas()
    assert frame["low"].tolist() == [one.low for one in result.judgements]
    assert frame["new_cr"].isna().all()
    assert pg.revisit([[1, 2], [None, 1]]).to_pandas().shape == (0, frame.shape[1])


def test_a_value_at_the_end_of_the_allowed_range_is_not_called_the_least_change():
    advice = repr(pg.revisit([[1, 1e9, 1e-9], [None, 1, 1e9], [None, None, 1]]))
    assert "Best in the allowed range: 1e-09" in advice
