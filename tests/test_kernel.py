import random
import subprocess
import sys

import igraph as ig
import numpy as np
import pytest
from hypothesis import given

import pcmgraph as pg
from pcmgraph.lwae.kernel import jobs
from tests.cases import each_case, pcm_of, suits_floats
from tests.engines import each_engine, running
from tests.strategies import EXTREME, MODERATE, SAATY, matrices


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


def test_the_turns_have_a_bound(monkeypatch):
    monkeypatch.setattr(jobs, "_TURNS_PER_ARC", 0)
    with running("interpreted"), pytest.raises(pg.ConvergenceError):
        pg.solve(pg.examples.paper_4x4)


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
