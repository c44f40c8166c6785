from fractions import Fraction

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.optimize import linprog

import pcmgraph as pg
from tests.helpers.cases import CASES, each_case, pcm_of
from tests.helpers.strategies import EXTREME, SAATY, matrices


def by_linear_program(matrix, v):
    """(efficient, weakly efficient), from the definition.

    A pair's two errors do not grow while its log-ratio stays between its present value and
    its judgement. A move past the judgement gains nothing that its first part does not.
    So move each log-ratio towards its judgement, and maximise the total gain, then the least.
    """
    n, w = len(v), np.log(v)
    rows, gaps = [], []
    for i, j in np.argwhere(np.triu(~np.isnan(matrix), 1)):
        gap = np.log(matrix[i, j]) - (w[i] - w[j])
        rows.append((np.eye(n)[i] - np.eye(n)[j]) * (1 if gap > 0 else -1))
        gaps.append(abs(gap))
    gain, free = np.array(rows), (None, None)
    limits = [*gaps, *np.zeros(len(gaps))]
    total = linprog(-gain.sum(axis=0), np.vstack([gain, -gain]), limits, bounds=free)
    with_least = np.column_stack([np.vstack([gain, -gain]), np.repeat([0, 1], len(gaps))])
    least = linprog([*np.zeros(n), -1], with_least, limits, bounds=free)
    return -total.fun < 1e-7, -least.fun < 1e-7


def errors(pcm, v):
    weight = dict(zip(pcm.labels, v, strict=True))
    ratios = [(ratio, weight[a] / weight[b]) for a, b, ratio in pcm.pairs()]
    return np.array([(abs(a - r), abs(1 / a - 1 / r)) for a, r in ratios])


@pytest.mark.slow
@settings(max_examples=150)
@given(matrices(SAATY, max_n=6), st.data())
def test_the_verdict_agrees_with_the_definition(matrix, data):
    pcm = pg.PCM(matrix)
    v = [Fraction(data.draw(st.integers(1, 30))) for _ in matrix]
    floats = np.array(v, dtype=float)
    exact, rounded = pg.efficiency(pcm, v), pg.efficiency(pcm, floats)
    for result in exact, rounded:
        assert (result.efficient, result.weakly_efficient) == by_linear_program(matrix, floats)
        assert (
            result.graph.is_connected("strong") == result.efficient == (result.dominating is None)
        )
    if not exact.efficient:
        gain = errors(pcm, v) - errors(pcm, exact.dominating)
        assert gain.min() >= 0 < gain.max()
        assert sum(exact.dominating) == 1
        assert rounded.dominating == pytest.approx(exact.dominating.astype(float))
        assert by_linear_program(matrix, rounded.dominating)[0]
        assert pg.efficiency(pcm, exact.dominating).efficient


def test_the_published_eigenvector_is_inefficient():
    case = CASES["bozoki_fulop_2018_example_1_1"]
    result = pg.efficiency(pcm_of(case), case["published"]["eigenvector"])
    assert (result.efficient, result.weakly_efficient) == (False, True)
    assert result.components == (("C1",), ("C2", "C3", "C4"))
    expected = np.array(case["published"]["efficient_dominating_vector"])
    assert result.dominating == pytest.approx(expected / expected.sum())


def test_the_published_vector_is_not_even_weakly_efficient():
    case = CASES["bozoki_fulop_2018_example_1_3"]
    result = pg.efficiency(pcm_of(case), case["published"]["tested_vector"])
    assert not result.weakly_efficient
    assert (result.dominating * 15).tolist() == case["published"]["dominating_vectors"][0]


def test_fractions_are_taken_exactly():
    pcm = [[1, 2], [None, 1]]
    assert pg.efficiency(pcm, [2 + 1e-15, 1]).efficient
    assert not pg.efficiency(pcm, [2 + Fraction(1, 10**40), 1]).efficient


@pytest.mark.parametrize("name", ["paper_4x4", "consistent_n10"])
def test_an_exact_solution_is_taken_as_weights(name):
    assert pg.efficiency(pcm_of(name), pg.exact.solve(pcm_of(name))).efficient


@each_case()
def test_every_reference_case_solves_to_efficient_weights(case):
    assert pg.efficiency(pcm_of(case), pg.solve(pcm_of(case)).weights).efficient


@pytest.mark.slow
@given(matrices(SAATY | EXTREME, min_n=1))
def test_every_solution_is_efficient(matrix):
    result = pg.efficiency(matrix, pg.solve(matrix))
    assert (result.efficient, result.weakly_efficient) == (True, True)


def test_the_result_is_its_verdict():
    pcm = [[1, 2], [None, 1]]
    good, bad = pg.efficiency(pcm, [2, 1]), pg.efficiency(pcm, [3, 1])
    assert (bool(good), bool(bad)) == (True, False)
    assert bad.to_dict() == {
        "labels": ["1", "2"],
        "efficient": False,
        "weakly_efficient": False,
        "components": [["1"], ["2"]],
        "dominating": [2 / 3, 1 / 3],
    }
    assert bad.to_pandas().to_numpy().tolist() == [[0, 2 / 3], [1, 1 / 3]]
    assert good.to_pandas()["dominating weight"].isna().all()


def test_changing_the_graph_does_not_change_the_result():
    result = pg.efficiency([[1, 2], [None, 1]], [2, 1])
    result.graph.delete_edges()
    assert result.graph.ecount() == 2


def test_weights_may_be_an_iterator_or_a_series_with_any_labels():
    pcm = pg.PCM([[1, 2], [None, 1]], ["levels", "b"])
    assert pg.efficiency(pcm, iter([2.0, 1.0]))
    assert pg.efficiency(pcm, pd.Series({"b": 1, "levels": 2}))
    assert not pg.efficiency(pcm, pd.Series({"b": 2.0, "levels": 1.0}))
