"""The Best-Worst Method.

`data/best_worst.json` names each case's source. Its `published` figures are as other packages
quote them, and `computed` is from linear programs and from bisection in 400-bit arithmetic.
"""

import json
import pickle

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.optimize import linprog

import pcmgraph as pg
from tests.helpers import DATA

CASES = json.loads((DATA / "best_worst.json").read_text("utf-8"))
MODELS = ["nonlinear", "linear"]
CAR = [2, 1, 4, 3, 8], [4, 8, 4, 2, 1], ["quality", "price", "comfort", "safety", "style"]


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["name"])
def test_reference_cases(case):
    vectors = case["best_to_others"], case["others_to_worst"], case["labels"]
    result, linear = (pg.best_worst(*vectors, model=model) for model in MODELS)
    found = {
        "xi": result.z,
        "lexicographic_weights": result.weights,
        "intervals": result.weight_bounds,
        "linear_weights": linear.weights,
        "linear_xi": linear.z,
        "consistency_ratio": result.cr,
        "input_ratio": result.input_ratio,
        "input_threshold": result.threshold,
    }
    for key, expected in case["computed"].items():
        assert found[key] == pytest.approx(np.array(expected), abs=1e-8), key
    assert (result.best, result.worst) == (case["best"], case["worst"])
    assert result.consistency_ratio == result.to_dict()["consistency_ratio"] == result.cr
    assert linear.cr is None
    assert linear.input_ratio == result.input_ratio


@st.composite
def answers(draw):
    """Two vectors whose first criterion is the best and whose last is the worst."""
    scale = draw(st.sampled_from([st.integers(1, 9), st.integers(10, 200).map(lambda k: k / 10)]))
    a, middle = draw(scale), draw(st.lists(st.tuples(scale, scale), max_size=4))
    return [1, *(p for p, _ in middle), a], [a, *(q for _, q in middle), 1]


def solved(vectors, model):
    return pg.best_worst(*vectors, best="1", worst=str(len(vectors[0])), model=model)


def judged(from_best, to_worst):
    """Each judgement as (i, j, a)."""
    last = len(from_best) - 1
    return [(0, j, from_best[j]) for j in range(1, last + 1)] + [
        (j, last, to_worst[j]) for j in range(1, last)
    ]


def least(cost, vectors, z):
    """The linear program over the weights whose errors in the nonlinear model are at most z."""
    e = np.eye(len(cost))
    rows = [s * (e[i] - a * e[j]) - z * e[j] for i, j, a in judged(*vectors) for s in (1, -1)]
    exact = {"primal_feasibility_tolerance": 1e-10}
    return linprog(cost, rows, np.zeros(len(rows)), [e.sum(axis=0)], [1], options=exact)


@pytest.mark.slow
@given(answers())
def test_the_linear_model_against_a_linear_program(vectors):
    result, n = solved(vectors, "linear"), len(vectors[0])
    e = np.eye(n + 1)
    rows = [s * (e[i] - a * e[j]) - e[n] for i, j, a in judged(*vectors) for s in (1, -1)]
    program = linprog(e[n], rows, np.zeros(len(rows)), [1 - e[n]], [1])
    assert [*result.weights, result.z] == pytest.approx(program.x, abs=1e-9)
    assert (result.weight_bounds == result.weights[:, None]).all()


@pytest.mark.slow
@settings(max_examples=30)
@given(answers())
def test_the_nonlinear_model_against_linear_programs(vectors):
    result, e = solved(vectors, "nonlinear"), np.eye(len(vectors[0]))
    bounds = [[s * least(s * row, vectors, result.z + 1e-11).fun for s in (1, -1)] for row in e]
    assert result.weight_bounds == pytest.approx(np.array(bounds), abs=1e-7)
    assert result.z == 0 or least(e[0], vectors, result.z * (1 - 1e-5)).status == 2


@pytest.mark.slow
@given(answers())
def test_every_error_lies_on_a_cycle_of_errors_as_large(vectors):
    """That makes the weights lexicographic, as in the certificate."""
    result = solved(vectors, "nonlinear")
    w, short = result.weights, np.full((len(result.labels),) * 2, -np.inf)
    for i, j, a in judged(*vectors):
        short[i, j], short[j, i] = a - w[i] / w[j], w[i] / w[j] - a
    assert result.z == pytest.approx(short.max(), abs=1e-9)
    widest = short
    for k in range(len(w)):
        widest = np.maximum(widest, np.minimum(widest[:, [k]], widest[k]))
    assert (short - 1e-9 <= widest.T)[short > 1e-9].all()


def test_three_criteria_have_one_optimum_at_any_magnitude():
    low, high = pg.best_worst([1, 9e8, 7.5], [7.5, 31142, 1]).weight_bounds.T
    assert low == pytest.approx(high, rel=1e-14, abs=0)


def test_the_model_is_one_sided():
    result = pg.best_worst([1, 3, 1, 2], [2, 2, 7, 1])
    assert result.z == pytest.approx(3 - 5**0.5)
    pairs = judged([1, 3, 1, 2], [2, 2, 7, 1])
    assert pg.solve(pg.PCM.from_pairs(pairs)).z == pytest.approx(1)


@pytest.mark.parametrize("model", MODELS)
def test_vectors_by_label_and_in_any_order(model):
    from_best, to_worst, labels = CAR
    expected = pg.best_worst(*CAR, model=model)
    keyed = dict(zip(labels, from_best, strict=True)), pd.Series(to_worst, labels)[::-1]
    assert pg.best_worst(*keyed, model=model).to_dict() == expected.to_dict()
    plain = pg.best_worst(pd.Series(from_best), np.array(to_worst), labels, model=model)
    assert plain.to_dict() == expected.to_dict()
    turned = pg.best_worst(*keyed, labels[::-1], model=model)
    assert turned.weights[::-1] == pytest.approx(expected.weights)


@pytest.mark.parametrize("model", MODELS)
def test_a_tie_that_changes_the_result_is_not_guessed(model):
    vectors = [1, 1, 2, 8], [8, 8, 2, 1], list("abcd")
    with pytest.raises(pg.InputError, match=r"'a', 'b' tie for best.* best="):
        pg.best_worst(*vectors, model=model)
    one, other = (pg.best_worst(*vectors, best=best, model=model) for best in "ab")
    assert one.weights[0] != pytest.approx(one.weights[1])
    assert other.weights[[1, 0, 2, 3]] == pytest.approx(one.weights)
    with pytest.raises(pg.InputError, match=r"'c', 'd' tie for worst.* worst="):
        pg.best_worst([1, 4, 8, 8], [8, 4, 1, 1], list("abcd"), model=model)


@pytest.mark.parametrize(
    ("vectors", "model", "best", "note"),
    [
        (([1, 1, 2, 4], [4, 4, 2, 1]), "nonlinear", "1", "the same result"),
        (([1] * 9, [1] * 9), "nonlinear", "1", "the same result"),
        (([1, 1, 4, 8], [8, 8, 4, 1]), "linear", "1", "the same result"),
        (([1, 1, 4], [3, 4, 1]), "nonlinear", "2", "No other gives a_BW one value"),
    ],
)
def test_a_tie_that_does_not_matter_gets_a_note(vectors, model, best, note):
    result = pg.best_worst(*vectors, model=model)
    assert result.best == best
    assert note in result.notes[0]


def test_odd_answers_get_notes():
    assert pg.best_worst(*CAR).notes == ()
    above = pg.best_worst([1, 1, 2], [2, 9, 1], list("abc")).notes
    assert "In others_to_worst, the entry is above a_BW = 2 for 'b'." in above
    assert "The best, 'a', ends with less weight than 'b'." in above
    below = pg.best_worst([1, 9, 2], [2, 1, 1], list("abc")).notes
    assert "In best_to_others, the entry is above a_BW = 2 for 'b'." in below
    assert "The worst, 'c', ends with more weight than 'b'." in below


@pytest.mark.parametrize(
    ("vectors", "ratio", "threshold", "acceptable", "words"),
    [
        (CAR[:2], 8 / 56, 0.2958, True, "Least consistent is item 3"),
        (([1, 5, 9], [9, 5, 1]), 16 / 72, 0.1359, False, "Revisit item 2"),
        (([1, 2, 3], [3, 2, 1]), 1 / 6, 0.1667, True, "within"),
        (([1, 2, 2], [2, 2, 1]), 1, None, None, "no threshold"),
        (([1, 2, 4.5], [4.5, 2, 1]), 0.5 / 15.75, None, None, "no threshold"),
        (([1, *[2] * 8, 5], [5, *[2] * 8, 1]), 1 / 20, None, None, "no threshold"),
        (([1, 2, 1], [1, 2, 1]), None, None, None, "judged equal"),
        (([1, 7], [7, 1]), 0, None, True, "are consistent"),
        (([1, 1.1, 3.3], [3.3, 3, 1]), 0, None, True, "are consistent"),
    ],
)
def test_the_input_based_ratio(vectors, ratio, threshold, acceptable, words):
    result = pg.best_worst(*vectors, best=str(vectors[0].index(1) + 1))
    assert result.input_ratio == pytest.approx(ratio)
    assert (result.threshold, result.acceptable) == (threshold, acceptable)
    assert words in repr(result)
    assert json.loads(json.dumps(result.to_dict(), allow_nan=False)) == result.to_dict()


@pytest.mark.parametrize(
    ("vectors", "options", "message"),
    [
        (([1, 2, 8], [7, 2, 1]), {}, "is 8 times the worst.* but 7 times"),
        (([1, 2, 8], [8, 1]), {}, "others_to_worst has 2 numbers for 3"),
        (([1, 2], [2, 1], "abc"), {}, "labels"),
        (([1, 2], [2, 1], list("abc")), {}, "best_to_others has 2 numbers for 3"),
        (([1, 0.5, 8], [8, 2, 1]), {}, "'2' in best_to_others is 0.5"),
        (([1, 2, 8], [8, None, 1]), {}, "'2' in others_to_worst is missing"),
        (([1, "two", 8], [8, 2, 1]), {}, "'2' in best_to_others is 'two'"),
        (([2, 2, 8], [8, 2, 1]), {}, "best_to_others has no 1"),
        (([1, 2, 8], [1, 2, 8]), {}, "both the best and the worst"),
        (([1], [1]), {}, "two or more"),
        (([], []), {}, "a number for each"),
        (({}, {}), {}, "a number for each"),
        ((5, "128"), {}, "a number for each"),
        ((np.ones((2, 2)), [1, 1]), {}, "a number for each"),
        ((pd.DataFrame([[1, 2]]), [2, 1]), {}, "a number for each"),
        (({"a": 1, "b": 2}, {"a": 2, "c": 1}), {}, "differ in 'b', 'c'"),
        (CAR, {"best": "prize"}, "nearest match is 'price'"),
        (CAR, {"worst": "safety"}, "'safety' is named the worst, but its entry.* is 2"),
        (CAR[:2], {"best": 1}, "1 is not the label"),
        (CAR, {"model": "Linear"}, "nonlinear, linear"),
    ],
)
def test_bad_answers(vectors, options, message):
    with pytest.raises(pg.InputError, match=message):
        pg.best_worst(*vectors, **options)


def test_the_result_travels():
    result = pickle.loads(pickle.dumps(pg.best_worst(*CAR)))
    assert result.revisit == "comfort"
    safety = result.to_pandas().loc["safety"].to_dict()
    assert safety == pytest.approx({"weight": 0.128980169, "lowest": 1 / 9, "highest": 3 / 19})


def test_each_weight_lies_within_its_bounds_to_the_last_digit():
    for middle in np.random.default_rng(0).integers(2, 9, (60, 2, 3)).tolist():
        result = pg.best_worst([1, *middle[0], 9], [9, *middle[1], 1])
        low, high = result.weight_bounds.T
        assert ((low <= result.weights) & (result.weights <= high)).all()


def test_labels_may_be_numbers():
    tied = [1, 1, 2, 8], [8, 8, 2, 1]
    assert pg.best_worst(*tied, [10, 20, 30, 40], best=20).best == "20"
    with pytest.raises(pg.InputError, match="nearest match is '2'"):  # it might be a position
        pg.best_worst(*tied, best=2)
    shuffled = pg.best_worst(pd.Series([1, 2, 8]), pd.Series({2: 1, 1: 4, 0: 8}))
    assert shuffled.to_pandas()["weight"].to_dict() == pytest.approx(
        {"0": 8 / 13, "1": 4 / 13, "2": 1 / 13}
    )
