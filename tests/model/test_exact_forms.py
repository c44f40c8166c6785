"""A PCM as sympy and as LaTeX, and what it remembers of entries that were rounded."""

import io
import math
import pickle
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest
import sympy as sp

import pcmgraph as pg
from pcmgraph._support.latex import escaped
from pcmgraph.model.pcm import judgements
from tests.helpers.cases import each_case, pcm_of

ROOT = math.sqrt(2)


@pytest.mark.parametrize(
    ("upper", "lower", "rule", "is_rounded"),
    [
        (1 / 3, 3.0, "check", False),
        (3.2, None, "check", False),
        (1.23456789012, None, "check", False),
        (3, 0.33, "check", False),
        (repr(ROOT), None, "check", False),
        (Fraction(repr(ROOT)), None, "check", False),
        (2, 0.125, "mean", False),
        (3, 1 / ROOT, "upper", False),
        (ROOT, 1 / ROOT, "check", True),
        (None, ROOT, "check", True),
        (ROOT, "0.71", "check", True),
        (ROOT, 0.71, "check", True),
        (sp.Float(ROOT), None, "check", True),
        (sp.sqrt(2), None, "check", True),
        (1 + sp.sqrt(2) / 10**20, None, "check", True),
        ("0.333333", None, "check", True),
        (2, 1, "mean", True),
        (0.1 + 0.2, None, "check", False),
        (0.333333333333333, None, "check", False),
        (sp.Float("1.1", 30), None, "check", False),
        (sp.Float(1 / 3), None, "check", False),
        (np.float32(1.1), None, "check", False),
        (sp.Float("1.00000000000000000001", 30), None, "check", True),
        (1, sp.Float("1.00000000000000000001", 30), "check", True),
        (1.00000000000001, None, "check", True),
        (np.float32(ROOT), None, "check", True),
    ],
)
def test_a_pair_knows_whether_it_was_rounded(upper, lower, rule, is_rounded):
    pcm = pickle.loads(pickle.dumps(pg.PCM([[1, upper], [lower, 1]], reciprocal=rule)))
    assert judgements(pcm).rounded_pairs() == ([0] if is_rounded else [])


@pytest.mark.parametrize("dtype", [np.float16, np.float32, np.float64, np.longdouble])
def test_a_float_that_fills_the_digits_of_its_type_is_rounded(dtype):
    root = np.sqrt(dtype(2))
    matrix = np.array([[1, 2.5, dtype(1) / 3], [np.nan, 1, root], [3, 1 / root, 1]], dtype)
    data = judgements(matrix)
    assert [data.exact(0), data.exact(1)] == [Fraction(5, 2), Fraction(1, 3)]
    assert 2 in data.rounded_pairs()
    assert 0 not in data.rounded_pairs()


def named_as_rounded(pcm):
    return [{entry["a"], entry["b"]} for entry in pg.exact.solve(pcm).to_dict()["rounded"]]


WINS_WITH = {
    "counts": lambda x: pg.PCM.from_counts([("a", "b", 1, 2), ("c", "b", 3, x)]),
    "ties": lambda x: pg.PCM.from_counts([("a", "b", 1, 2), ("c", "b", 3, 1, x)]),
    "matches": lambda x: pg.PCM.from_matches([("a", "a", x), ("a", "b"), ("c", "b", x)]),
    "table": lambda x: pg.PCM.from_wins([[x, 1, 0], [0, 0, 0], [0, x, 0]], labels=list("abc")),
}


@pytest.mark.parametrize("build", WINS_WITH.values(), ids=WINS_WITH)
def test_exact_results_know_of_a_rounded_count(build):
    assert named_as_rounded(build(1.5)) == []
    assert named_as_rounded(build(ROOT)) == [{"b", "c"}]
    with pytest.raises(pg.InputError, match=r"\('c' against 'b'\) is sqrt\(2\)"):
        pg.exact.solve(build(sp.sqrt(2)))


def test_exact_results_know_of_a_rounded_smoothing_or_rate():
    rows = [("a", "b", 3, 1), ("a", "c", 0, 0), ("b", "c", 2, 0)]
    assert named_as_rounded(pg.PCM.from_counts(rows, smoothing=ROOT)) == [{"a", "b"}, {"b", "c"}]
    with pytest.raises(pg.InputError, match=r"has the smoothing sqrt\(2\)"):
        pg.exact.solve(pg.PCM.from_counts(rows, smoothing=sp.sqrt(2)))
    rates = pd.DataFrame({"a": ["x", "y"], "b": ["y", "z"], "win_rate": [2 / 3, 1 / ROOT]})
    assert named_as_rounded(pg.read(rates)) == [{"y", "z"}]


def test_an_irrational_entry_keeps_its_cell_in_a_component():
    pcm = pg.PCM.from_pairs([("a", "b", 2), ("x", "y", "1/3"), ("z", "y", sp.pi + sp.E)])
    large, small = map(judgements, pcm.components())
    assert large.irrational == ((1, "pair 3 ('z' against 'y') is E + pi"),)
    assert (large.rounded_pairs(), small.rounded_pairs(), small.irrational) == ([1], [], ())
    assert pcm.notes == ("Irrational entries were rounded to floats.",)
    assert judgements(pcm.to_numpy()).irrational == ()


@each_case()
def test_sympy_holds_every_entry_exactly(case):
    matrix = pcm_of(case).to_sympy()
    expected = [[sp.Rational(cell) if cell else sp.nan for cell in row] for row in case["matrix"]]
    assert matrix.tolist() == expected
    assert pg.PCM(matrix, pcm_of(case).labels) == pcm_of(case)


@pytest.mark.parametrize("name", ["paper_4x4", "saaty_drinks", "saaty_house_incomplete"])
def test_the_reader_takes_the_latex_back(name):
    pcm = getattr(pg.examples, name)
    assert pg.read(io.StringIO(pcm.to_latex())) == pcm


def test_latex_has_labels_over_the_columns_only_if_they_fit():
    assert pg.examples.saaty_drinks.to_latex().count("Coffee") == 2
    assert pg.examples.saaty_house_buying.to_latex().count("Size of house") == 1


def test_latex_says_where_an_entry_is_approximate():
    latex = pg.PCM(np.array([[1, ROOT * 1e6], [np.nan, 1]])).to_latex()
    assert r"{\approx}1.414 \cdot 10^{6}" in latex
    assert r"{\approx}7.071 \cdot 10^{-7}" in latex


@pytest.mark.parametrize(
    ("text", "latex"),
    [
        ("a_1 & {b}", r"a\_1 \& \{b\}"),
        (r"\input", r"\textbackslash{}input"),
        ("[1]*", "{[}1{]}{*}"),
        ("a---b", "a-{}-{}-b"),
        ("Łódź", "Łódź"),
        ("e\u0301\n", r"é\textbackslash{}n"),
        ("λЯ", r"\ensuremath{\lambda}(U+042F)"),
    ],
)
def test_labels_are_escaped(text, latex):
    assert escaped(text) == latex
