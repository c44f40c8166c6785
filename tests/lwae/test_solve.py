import copy
import dataclasses
import json
import math
import pickle
from itertools import pairwise, permutations

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import pcmgraph as pg
from tests.helpers.cases import each_case, pcm_of, suits_floats
from tests.helpers.strategies import EXTREME, matrices

each_method = pytest.mark.parametrize("method", ["auto", "cycle-cancelling", "bisection"])


def worst_cycle_root(matrix):
    """z* by brute force: bisect on the largest product of L_ij(z) around any cycle."""
    n = len(matrix)
    cycles = [
        np.array([c for c in permutations(range(n), size) if c[0] == min(c)])
        for size in range(3, n + 1)
    ]
    low, high = 0.0, np.nanmax(matrix)
    for _ in range(60):
        z = (low + high) / 2
        bound = np.nan_to_num(np.maximum(matrix - z, 1 / (matrix.T + z)))
        if any((bound[c, np.roll(c, -1, axis=1)].prod(axis=1) > 1).any() for c in cycles):
            low = z
        else:
            high = z
    return high


@each_method
@each_case(suits_floats)
def test_reference_cases(case, method):
    result = pg.solve(pcm_of(case), method)
    assert result.v == pytest.approx([float(v) for v in case["v"]], rel=1e-9, abs=0)
    levels = [float(z) for z in case["levels"]]
    assert [level.z for level in result.levels] == pytest.approx(levels, rel=1e-9, abs=0)
    assert (result.z, result.dimension) == (result.levels[0].z, case["dimension"])
    assert result.weights.sum() == pytest.approx(1)


@each_method
def test_levels_explain_the_paper_example(method):
    first, second = pg.solve(pg.examples.paper_4x4, method).levels
    assert first.cycle == (("1", "2"), ("2", "3"), ("3", "1"))
    assert first.groups == first.joined == (("1", "2", "3"),)
    assert second.cycle == (("2", "4"), ("4", "1"))
    assert (second.joined, second.groups) == ((("1", "4"),), (("1", "2", "3", "4"),))


@each_method
def test_tied_cycles_make_one_level(method):
    triangles = [(a, b, 4) for names in ("abca", "xyzx") for a, b in pairwise(names)]
    result = pg.solve(pg.PCM.from_pairs([*triangles, ("a", "x", 2)]), method)
    assert [level.z for level in result.levels] == pytest.approx([3, 0])
    assert result.levels[0].groups == (("a", "b", "c"), ("x", "y", "z"))
    assert result.levels[1].cycle == ()
    assert result.v == pytest.approx([1, 1, 1, 0.5, 0.5, 0.5])


@each_method
def test_one_and_two_items(method):
    assert pg.solve([[1]], method).weights.tolist() == [1]
    result = pg.solve([[1, 3], [None, 1]], method)
    assert result.weights == pytest.approx([0.75, 0.25])
    assert (result.z, result.dimension, len(result.levels)) == (0, 0, 1)


@each_method
@pytest.mark.parametrize("ratio", [9, 1 / 9])
def test_a_chain_past_the_range_of_floats(method, ratio):
    pcm = pg.PCM.from_pairs([(k, k + 1, ratio) for k in range(999)])
    result = pg.solve(pcm, method)
    assert result.log_v == pytest.approx(-math.log(ratio) * np.arange(1000), rel=1e-12)
    assert result.weights.max() == pytest.approx(8 / 9)
    assert not np.isnan([result.v, result.weights]).any()
    assert pg.certify(pcm, result).lexicographic
    json.dumps(result.to_dict(), allow_nan=False)


@each_method
def test_a_long_ring(method):
    result = pg.solve(pg.PCM.from_pairs([(k, (k + 1) % 500, 9) for k in range(500)]), method)
    assert (result.z, len(result.levels)) == (pytest.approx(8), 1)
    assert result.v == pytest.approx(np.ones(500), rel=1e-9)


@each_method
def test_weights_keep_their_digits_where_a_minus_z_cancels(method):
    # Around a -> b -> c -> a the product is (1e9 - z)^2 / (1 + z), so both ratios are
    # r = 1e9 - z, with r^2 + r = 1e9 + 1. Then z itself has only four digits for r's decimals.
    pcm = pg.PCM.from_pairs([("a", "b", 1e9), ("b", "c", 1e9), ("a", "c", 1)])
    r = (math.sqrt(4e9 + 5) - 1) / 2
    assert pg.solve(pcm, method).v == pytest.approx([1, 1 / r, 1 / r**2], rel=1e-13, abs=0)


@pytest.mark.slow
@each_method
@given(matrices(max_n=6))
def test_z_agrees_with_brute_force(method, matrix):
    assert pg.solve(matrix, method).z == pytest.approx(worst_cycle_root(matrix), abs=1e-10)


@pytest.mark.slow
@each_method
@given(matrices(), st.randoms(use_true_random=False))
def test_permuting_items_permutes_weights(method, matrix, random):
    order = random.sample(range(len(matrix)), len(matrix))
    shuffled = pg.solve(matrix[np.ix_(order, order)], method)
    assert shuffled.weights == pytest.approx(pg.solve(matrix, method).weights[order], rel=1e-9)


@pytest.mark.slow
@each_method
@given(matrices())
def test_transposing_inverts_weights(method, matrix):
    assert pg.solve(matrix.T, method).v == pytest.approx(1 / pg.solve(matrix, method).v, rel=1e-9)


@each_method
@given(st.lists(st.floats(1e-4, 1e4), min_size=1, max_size=9).map(np.array))
def test_consistent_input_is_recovered(method, v):
    result = pg.solve(v[:, None] / v, method)
    assert (result.z, result.dimension, len(result.levels)) == (0, 0, 1)
    assert result.weights == pytest.approx(v / v.sum(), rel=1e-10)


@pytest.mark.slow
@each_method
@given(matrices(EXTREME))
def test_entries_over_the_whole_range_end_certified(method, matrix):
    assert pg.certify(matrix, pg.solve(matrix, method)).lexicographic


@pytest.mark.slow
@each_method
@given(matrices())
def test_each_level_has_its_error_on_its_cycle(method, matrix):
    result = pg.solve(matrix, method)
    errors = np.abs(matrix - result.v[:, None] / result.v)
    for level in result.levels:
        for i, j in np.array(level.cycle, dtype=int).reshape(-1, 2) - 1:
            assert max(errors[i, j], errors[j, i]) == pytest.approx(level.z)
    assert result.levels[-1].groups == (result.labels,)


@each_method
def test_progress_counts_up_to_all_merges(method):
    calls = []
    pg.solve(pg.examples.saaty_house_buying, method, progress=lambda *call: calls.append(call))
    assert calls == sorted(calls)
    assert calls[-1] == (7, 7)


def test_a_disconnected_network_is_refused_with_its_components():
    pcm = pg.PCM.from_pairs([("a", "b", 2), ("x", "y", 2), ("y", "z", 2)])
    with pytest.raises(pg.DisconnectedError, match=r"\{x, y, z\}, \{a, b\}") as caught:
        pg.solve(pcm)
    copy = pickle.loads(pickle.dumps(caught.value))
    assert copy.components == (("x", "y", "z"), ("a", "b"))
    assert str(copy) == str(caught.value)


def test_an_unknown_method_lists_the_known():
    with pytest.raises(pg.InputError, match="cycle-cancelling"):
        pg.solve([[1]], "simplex")


def test_a_solution_pickles():
    result = pg.solve(pg.examples.saaty_drinks)
    assert pickle.loads(pickle.dumps(result)).to_dict() == result.to_dict()


@pytest.mark.parametrize(
    "read",
    [
        lambda result: result.levels,
        lambda result: pickle.loads(pickle.dumps(result)).levels,
        lambda result: vars(copy.copy(result))["levels"],
        lambda result: dataclasses.replace(result, z=0.0).levels,
    ],
)
def test_levels_are_there_however_they_are_first_read(read):
    levels = read(pg.solve(pg.examples.paper_4x4))
    assert type(levels) is tuple
    assert [level.groups for level in levels] == [(("1", "2", "3"),), (("1", "2", "3", "4"),)]


def test_levels_are_a_frozen_field_that_is_built_once():
    result = pg.solve(pg.examples.paper_4x4)
    assert dataclasses.asdict(result)["levels"][0]["z"] == pytest.approx(0.5)
    assert result.levels is result.levels
    with pytest.raises(dataclasses.FrozenInstanceError):
        result.levels = ()
