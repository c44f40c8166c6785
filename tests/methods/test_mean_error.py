import json

import igraph as ig
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import pcmgraph as pg
from pcmgraph.methods.mean_error import search
from pcmgraph.methods.mean_error.relaxation import Terms
from tests.helpers.cases import each_case, pcm_of
from tests.helpers.strategies import EXTREME, matrices


def g(matrix, v, p):
    """G_p of each weight vector along the last axis."""
    errors = np.abs(matrix - v[..., :, None] / v[..., None, :])
    return (np.nansum(errors**p, axis=(-2, -1)) / len(matrix) ** 2) ** (1 / p)


def grid_search(matrix, p):
    """The least G_p on a grid over all plausible weights, and on finer ones around its best."""
    free = len(matrix) - 1
    axis = np.linspace(-1, 1, {2: 201, 3: 41}[free])
    offsets = np.stack(np.meshgrid([0], *[axis] * free), axis=-1).reshape(-1, free + 1)
    w = np.zeros(free + 1)
    for radius in 6, 0.6, 0.06, 0.006:
        values = g(matrix, np.exp(w + radius * offsets), p)
        w = w + radius * offsets[values.argmin()]
    return values.min()


@pytest.mark.slow
@pytest.mark.parametrize("p", [1, 2])
@each_case(lambda case: case.get("best_known"))
def test_reference_cases_are_certified(case, p):
    pcm, known = pcm_of(case), case["best_known"][f"G{p}"]
    fit = pg.minimize_mean_error(pcm, p)
    assert fit.certified
    assert fit.value * (1 - 1e-4) <= fit.lower_bound <= known
    assert fit.value == pytest.approx(known, abs=5e-9)  # it is printed to eight places
    assert fit.value == pytest.approx(g(pcm.to_numpy(), fit.weights, p), rel=1e-12)


def test_least_squares_weights_that_reverse_the_eigenvector():
    fit = pg.minimize_mean_error(pcm_of("bozoki_2001_rank_reversal"))
    assert fit.weights == pytest.approx([0.4255, 0.5158, 0.0587], abs=5e-5)
    json.dumps(fit.to_dict(), allow_nan=False)


@pytest.mark.slow
@settings(max_examples=30)
@given(matrices(min_n=3, max_n=4), st.sampled_from([1, 1.5, 2, 7]))
def test_no_point_of_a_grid_beats_the_bound(matrix, p):
    fit, on_grid = pg.minimize_mean_error(matrix, p), grid_search(matrix, p)
    assert fit.certified
    assert fit.lower_bound <= on_grid
    assert fit.value <= on_grid * (1 + 1e-4)


@pytest.mark.slow
@pytest.mark.parametrize("boxes", [1, 2, 4, 8])
@pytest.mark.parametrize("seed", range(4))
def test_the_bound_holds_without_good_weights_to_lean_on(monkeypatch, boxes, seed):
    monkeypatch.setattr(search, "_MAX_BOXES", boxes)
    monkeypatch.setattr(search._BranchAndBound, "_keep_if_better", lambda self, w: None)
    matrix = pg.random.saaty(4, seed=seed).to_numpy()
    fit, on_grid = pg.minimize_mean_error(matrix, 1), grid_search(matrix, 1)
    assert not fit.certified
    assert 0 < fit.lower_bound <= on_grid < fit.value


@given(st.floats(-6, 6), st.floats(1, 5), st.floats(-8, 8), st.floats(0.001, 8))
def test_a_term_never_sags_more_than_is_allowed_for(log_a, p, low, width):
    terms = Terms(np.exp([[log_a]]), p, 1.0)
    grid = terms.grid(np.array([low]), np.array([low + width]), 3)
    share = np.linspace(0, 1, 200)
    for left, right, sag in zip(grid[0], grid[0, 1:], terms.sag(grid)[0], strict=False):
        (values,) = terms.at(left + share[None] * (right - left))
        chord = values[0] + share * (values[-1] - values[0])
        assert (chord - values).max() <= sag + 1e-13 * values.max()


@pytest.mark.slow
@settings(max_examples=20)
@given(matrices(EXTREME, max_n=4), st.sampled_from([1, 2, 100]))
def test_entries_over_the_whole_range(matrix, p):
    fit = pg.minimize_mean_error(matrix, p, time_limit=2)
    assert 0 <= fit.lower_bound <= fit.value <= pg.solve(matrix).z * (1 + 1e-6) + 1e-5


def test_a_smaller_gap_gives_a_closer_bound():
    fit = pg.minimize_mean_error(pg.examples.paper_4x4, gap=1e-8)
    assert fit.certified
    assert fit.lower_bound == pytest.approx(fit.value, rel=1e-8)


def test_out_of_time_the_best_weights_so_far_come_uncertified():
    pcm = pg.random.saaty(12, seed=1)
    fit = pg.minimize_mean_error(pcm, 1, time_limit=0)
    assert (fit.certified, fit.lower_bound) == (False, 0)
    assert fit.value == pytest.approx(g(pcm.to_numpy(), fit.weights, 1))
    assert repr(fit).startswith("Not certified")


@pytest.mark.parametrize("pcm", [[[1]], [[1, 3], [None, 1]], pg.random.saaty(ig.Graph.Tree(9, 2))])
def test_consistent_input_has_no_error(pcm):
    fit = pg.minimize_mean_error(pcm)
    assert (fit.value, fit.lower_bound, fit.certified) == (0, 0, True)


@pytest.mark.parametrize(
    "bad",
    [{"p": 0.5}, {"p": np.inf}, {"p": 101}, {"gap": 0}, {"gap": 1}, {"time_limit": -1}],
    ids=str,
)
def test_bad_arguments_are_named(bad):
    with pytest.raises(pg.InputError, match=f"{next(iter(bad))} is"):
        pg.minimize_mean_error([[1]], **bad)


def test_the_size_limit():
    with pytest.raises(pg.LimitError, match="5,000 pairs"):
        pg.minimize_mean_error(pg.random.saaty(101, seed=1))


def test_the_command_prints_the_fit_in_each_form(cli):
    words = "mean-error", "--example", "paper_4x4", "-p", "1", "--gap", "0.01"
    fit = pg.minimize_mean_error(pg.examples.paper_4x4, 1, gap=0.01)
    assert cli(*words) == (0, f"{fit!r}\n", "")
    assert json.loads(cli(*words, "--json").out) == fit.to_dict()
    rows = [f"{label},{weight}" for label, weight in zip(fit.labels, fit.weights, strict=True)]
    assert cli(*words, "--csv").out.splitlines() == ["item,weight", *rows]


def test_the_command_says_when_its_weights_are_not_certified(cli):
    run = cli("mean-error", "--example", "saaty_house_buying", "--time-limit", "1e-6", "--csv")
    assert (run.status, "Not certified" in run.err) == (0, True)


@pytest.mark.parametrize("flag", ["--p=0.5", "--p=inf", "--gap=1", "--time-limit=nan"])
def test_the_command_refuses_a_bad_number(cli, flag):
    run = cli("mean-error", "--example", "paper_4x4", flag)
    assert (run.status, run.out, "error:" in run.err) == (2, "", True)


def test_the_printed_bound_is_rounded_down():
    fit = pg.MeanErrorFit(("a",), 2, np.ones(1), 0.2, 0.12345678, False)
    assert "none is below 0.123456\n" in repr(fit)
