import random
import subprocess
import sys
from unittest.mock import patch

import igraph as ig
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import pcmgraph as pg
from pcmgraph.graph.balancing.kernel import main_loop
from tests.helpers.cases import each_case, pcm_of, suits_floats
from tests.helpers.engines import each_engine, running
from tests.helpers.networks import SHAPES, network
from tests.helpers.strategies import EXTREME, MODERATE, SAATY, TWO_SCALES, matrices


def both_ways(pcm):
    for engine in "interpreted", "compiled":
        with running(engine):
            yield pg.solve(pcm).to_dict()


@each_case(suits_floats)
def test_both_engines_give_the_reference_cases(case):
    interpreted, compiled = both_ways(pcm_of(case))
    assert compiled == interpreted
    assert compiled["v"] == pytest.approx([float(v) for v in case["v"]], rel=1e-9, abs=0)


@given(matrices(SAATY | MODERATE | EXTREME, max_n=9))
def test_both_engines_agree_to_the_last_bit(matrix):
    interpreted, compiled = both_ways(matrix)
    assert compiled == interpreted


def graphs():
    random.seed(1)  # igraph draws from this generator
    tail = ig.Graph.Full(8) + ig.Graph.Ring(60, circular=False) + [(0, 8)]
    return {
        "complete": ig.Graph.Full(45),
        "grid": ig.Graph.Lattice([9, 9], circular=False),
        "hubs": ig.Graph.Barabasi(90, 2),
        "ring": ig.Graph.Ring(70),
        "tail": tail,
        "tree": ig.Graph.Tree(70, 3),
    }


@each_engine
@pytest.mark.parametrize("shape", graphs())
@pytest.mark.parametrize("entries", ["saaty", "noisy"])
def test_the_local_search_finds_the_levels_of_the_paper(engine, shape, entries):
    pcm = getattr(pg.random, entries)(graphs()[shape], seed=2)
    expected = pg.solve(pcm, "cycle-cancelling")
    with running(engine):
        found = pg.solve(pcm)
    assert found.log_v == pytest.approx(expected.log_v, abs=1e-9)
    for level, reference in zip(found.levels, expected.levels, strict=True):
        assert (level.z, level.groups) == (pytest.approx(reference.z), reference.groups)


@pytest.mark.parametrize("noise", [0, 1e-12, 1e-6, 0.3, 3])
def test_a_large_sparse_network_is_certified(noise):
    random.seed(3)
    pcm = pg.random.noisy(ig.Graph.Barabasi(4000, 3), noise, seed=3)
    calls = []
    result = pg.solve(pcm, progress=lambda *call: calls.append(call))
    assert pg.certify(pcm, result).lexicographic
    assert calls == sorted(calls)
    assert calls[-1] == (3999, 3999)


@pytest.mark.slow
@given(matrices(SAATY | MODERATE | TWO_SCALES, max_n=9), st.sampled_from([0, 20, 100]))
def test_the_result_is_the_same_wherever_the_search_gives_up(matrix, budget):
    expected = pg.solve(matrix, "cycle-cancelling")
    with patch.multiple(main_loop, _READS_PER_ARC=0, _LEAST_READS=budget), running("interpreted"):
        found, many = pg.solve(matrix), pg.solve_many([matrix])
    assert found.log_v == pytest.approx(expected.log_v, abs=1e-9)
    assert many.weights[0] == pytest.approx(expected.weights, rel=1e-9, abs=0)
    for level, reference in zip(found.levels, expected.levels, strict=True):
        assert (level.z, level.groups) == (pytest.approx(reference.z), reference.groups)
    assert (many.dimension[0], many.level_count[0]) == (expected.dimension, len(expected.levels))


@pytest.mark.slow
@pytest.mark.parametrize("entries", ["noisy", "tied"])
@pytest.mark.parametrize("shape", SHAPES)
def test_every_shape_is_certified(shape, entries):
    pcm = network(shape, 1500, entries)
    with running("compiled"):
        result = pg.solve(pcm)
    verdict = pg.certify(pcm, result)
    assert verdict.lexicographic
    assert verdict.z == pytest.approx(result.z, abs=1e-11)
    assert sum(len(parts) - 1 for level in result.levels for parts in level.joined) == len(pcm) - 1


def test_a_stack_may_hold_what_the_search_alone_cannot_solve():
    chain = pg.PCM.from_pairs([(k, k + 1, 1e9) for k in range(59)]).to_numpy()
    broken = chain.copy()
    broken[30, 31] = broken[31, 30] = np.nan
    batch = pg.solve_many([np.ones((60, 60)), chain])
    assert batch.z.tolist() == [0, 0]
    expected = (1 - 1e-9) * 1e-9 ** np.arange(30)
    assert batch.weights[1, :30] == pytest.approx(expected, rel=1e-12, abs=0)
    with pytest.raises(pg.DisconnectedError, match="index 1"):
        pg.solve_many([chain, broken])


@pytest.mark.slow
@pytest.mark.parametrize(
    "obstacle",
    ["sys.modules['numba'] = None", "os.environ['NUMBA_DISABLE_JIT'] = '1'"],
)
def test_large_work_runs_without_the_compiler(obstacle):
    code = (
        f"import os, sys; {obstacle}; import pcmgraph as pg;"
        "print(pg.solve_many(pg.random.saaty(10, size=250, seed=4)).z.sum())"
    )
    run = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True)
    expected = pg.solve_many(pg.random.saaty(10, size=250, seed=4)).z
    assert float(run.stdout) == np.sum(expected)
