"""What `solve` reports is true at every size of entry, and on all but consistent matrices."""

from fractions import Fraction

import igraph as ig
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import pcmgraph as pg
from pcmgraph.lwae.solver import METHODS
from tests.helpers.strategies import TWO_SCALES, matrices

P = pg.PCM.from_pairs


@st.composite
def rounded_consistent(draw):
    pattern, rng = (
        draw(matrices(min_n=3, max_n=6)),
        np.random.default_rng(draw(st.integers(0, 999))),
    )
    v = 10 ** rng.uniform(0, draw(st.sampled_from([1, 4, 8.9])), len(pattern))
    digits = draw(st.integers(4, 16))
    given = zip(*np.nonzero(np.triu(~np.isnan(pattern), 1)), strict=True)
    return P([(int(i), int(j), f"{v[i] / v[j]:.{digits}g}") for i, j in given])


def check_against_exact(pcm):
    matrix, exact = pcm.to_numpy(), pg.exact.solve(pcm)
    z, v = float(exact.z.evalf(30)), [float(weight.evalf(30)) for weight in exact.v]
    allowed = 1e-6 * z + 1e-13 * np.nanmax(matrix)
    many = pg.solve_many(matrix[None])
    results = [pg.solve(pcm, method) for method in METHODS]
    for found_z, weights in [(many.z[0], many.weights[0]), *((r.z, r.weights) for r in results)]:
        error = np.nanmax(np.abs(matrix - weights[:, None] / weights))
        assert (found_z, error) == pytest.approx((z, z), rel=0, abs=allowed)
        assert weights / weights[0] == pytest.approx(v, rel=1e-9, abs=0)


@pytest.mark.slow
@settings(max_examples=30)
@given(matrices(TWO_SCALES, min_n=3, max_n=6))
def test_entries_of_two_scales(matrix):
    check_against_exact(pg.PCM(matrix))


@pytest.mark.slow
@settings(max_examples=30)
@given(rounded_consistent())
def test_rounded_consistent_matrices(pcm):
    check_against_exact(pcm)


@pytest.mark.parametrize(
    "rows",
    [
        [(1, 2, 9082.0127), (1, 3, 0.88099236), (2, 3, 9.7004088e-05)],
        [(1, 2, 30000), (2, 3, 30000), (1, 3, "900000000.008")],
        [
            *[(0, 1, "0.004342874785"), (0, 2, "798.5757473"), (1, 2, "183881.8264")],
            *[(1, 3, "1.62737362"), (0, 4, "2.708407253"), (3, 4, "383.2210784")],
            *[(1, 5, "8.513328548"), (2, 5, "4.629782461e-05")],
        ],
    ],
)
def test_tables_of_exchange_rates(rows):
    check_against_exact(P(rows))
    assert pg.solve(P(rows)).z > 0


def test_a_root_beyond_a_kink():
    pcm = P([(1, 2, 1e9), (5, 1, 2), (3, 2, 1e9), (2, 5, 1e8), (3, 4, 1), (5, 4, 1e9)])
    result, many = pg.solve(pcm), pg.solve_many([pcm.to_numpy()])
    assert (result.z, many.z[0]) == pytest.approx([499999999.75] * 2, rel=1e-15)
    assert result.dimension == many.dimension[0] == 1


@pytest.mark.parametrize("span", [1, 8.9])
@pytest.mark.parametrize(
    "graph", [ig.Graph.Full(30), ig.Graph.Ring(3000), ig.Graph.Lattice([50, 50], circular=False)]
)
def test_ratios_of_floats_are_consistent(graph, span):
    v = 10 ** np.random.default_rng(1).uniform(0, span, graph.vcount())
    result = pg.solve(P([(i, j, v[i] / v[j]) for i, j in graph.get_edgelist()]))
    assert (result.z, result.dimension, len(result.levels)) == (0, 0, 1)
    v = v[list(map(int, result.labels))]
    assert result.v == pytest.approx(v / v[0], rel=1e-12, abs=0)


def test_levels_are_told_apart_to_twelve_digits():
    triangles = [("a", "b", 2), ("b", "c", 2), ("c", "a", 2), ("a", "d", 2), ("d", "e", 2)]
    assert len(pg.solve(P([*triangles, ("e", "a", 2)])).levels) == 1
    assert len(pg.solve(P([*triangles, ("e", "a", 2 + Fraction(1, 10**12))])).levels) == 2
