"""`reconcile`, against a dense pseudo-inverse, linear programs, fractions and planted errors."""

import itertools
import pickle
from fractions import Fraction

import igraph as ig
import networkx as nx
import numpy as np
import pandas as pd
import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import linprog

import pcmgraph as pg
from pcmgraph.graph.measured.fit import is_lexicographic

reconcile = pg.graph.reconcile
# Tail, head, difference and uncertainty. The figures for it come from a pseudo-inverse and LPs.
SMALL = np.array(
    [
        *[(0, 1, 1.0, 0.1), (1, 2, 0.5, 0.1), (0, 2, 2.1, 0.2), (2, 3, -0.4, 0.1)],
        *[(3, 0, -1.2, 0.1), (1, 3, 0.2, 0.2), (1, 3, 0.3, 0.1), (3, 4, 2.0, 0.3)],
        *[(4, 5, 1.0, 0.1), (5, 3, -3.1, 0.1), (5, 6, 0.7, 0.2)],
    ]
)
RING = ig.Graph([(0, 1), (1, 2), (2, 0)], directed=True)
SEEDS = st.integers(0, 10**6)


def small(**options):
    g = ig.Graph(SMALL[:, :2].astype(int).tolist(), directed=True)
    return reconcile(g, difference=SMALL[:, 2], uncertainty=SMALL[:, 3], **options)


def network(seed):
    """A multigraph that may be disconnected, and whose cycles often tie."""
    rng = np.random.default_rng(seed)
    n = rng.integers(2, 8)
    ends = [rng.permutation(n)[:2].tolist() for _ in range(rng.integers(1, 14))]
    if seed % 2:
        y, s = rng.integers(-3, 4, len(ends)) / 10, rng.integers(1, 3, len(ends)) / 10
    else:
        y, s = rng.normal(size=len(ends)), rng.uniform(0.1, 2, len(ends))
    g = ig.Graph(n, ends, directed=True)
    return g, y, s, np.eye(n)[[a for a, _ in ends]] - np.eye(n)[[b for _, b in ends]]


def complete(n):
    return ig.Graph(list(itertools.combinations(range(n), 2)), directed=True)


def test_a_small_network():
    r = small()
    assert r.values[:3] == pytest.approx([2.390281385, 1.346392496, 0.730281385])
    assert r.standard_errors[-2:] == pytest.approx([0.068451675, 0.182365184])
    assert r.studentized[[2, 7, 10]] == pytest.approx([2.4596748, -0.3015113, np.nan], nan_ok=True)
    assert [level.z for level in r.levels] == pytest.approx([1.5, 1.25, 0.2])
    assert (r.z, r.cycle) == (r.levels[0].z, list(r.levels[0].cycle)) == (r.z, [2, 1, 0])
    assert "through 0, 2, 1, fails to close by 0.6:" in repr(r)
    assert "checked by nothing: 5 - 6 (edge 10)" in repr(r)
    best = small(method="minimax")
    assert best.values[:4] == pytest.approx([2.4528571, 1.3028571, 0.6528571, 1.1278571])
    assert np.isnan(best.standard_errors).all()
    assert best.studentized == pytest.approx(r.studentized, nan_ok=True)


@given(SEEDS)
def test_least_squares_agrees_with_the_pseudo_inverse(seed):
    g, y, s, b = network(seed)
    design = b / s[:, None]
    covariance = np.linalg.pinv(design.T @ design, rcond=1e-10)
    x, free = covariance @ design.T @ (y / s), 1 - np.diag(design @ covariance @ design.T)
    r = reconcile(g, difference=y, uncertainty=s)
    assert r.values == pytest.approx(x, abs=1e-9)
    assert r.standard_errors**2 == pytest.approx(np.diag(covariance), abs=1e-9)
    expected = (y - b @ x) / s / np.sqrt(np.where(free > 1e-9, free, np.nan))
    assert r.studentized == pytest.approx(expected, nan_ok=True, abs=1e-8)
    anchored, part = reconcile(g, difference=y, uncertainty=s, reference=0), g.subcomponent(0)
    assert anchored.values[part] == pytest.approx(x[part] - x[0], abs=1e-9)
    variances = np.diag(covariance) + covariance[0, 0] - 2 * covariance[0]
    assert anchored.standard_errors[part] ** 2 == pytest.approx(variances[part], abs=1e-9)


def test_standard_errors_across_several_blocks_of_the_elimination():
    g = ig.Graph.Lattice([13, 12], circular=False).as_directed("acyclic")
    y = np.random.default_rng(0).normal(size=g.ecount())
    r, covariance = reconcile(g, difference=y), np.linalg.pinv(g.as_undirected().laplacian(), 1e-10)
    variance = r.residuals @ r.residuals / (g.ecount() - g.vcount() + 1)
    assert r.standard_errors**2 == pytest.approx(variance * np.diag(covariance))


def errors_by_linear_programs(y, s, b):
    """The lexicographically least errors: at each level, fix the edges that no optimum spares."""
    fixed, n = np.full(len(y), np.nan), b.shape[1]
    while (is_free := np.isnan(fixed)).any():
        limit, column = np.nan_to_num(fixed) * s, -(s * is_free)[:, None]
        rows, right = np.block([[b, column], [-b, column]]), np.append(limit + y, limit - y)
        found = linprog(
            np.eye(n + 1)[n], rows, right + 1e-11, bounds=[(None, None)] * n + [(0, None)]
        )
        is_forced = np.abs(found.ineqlin.marginals).reshape(2, -1).sum(axis=0) > 1e-9
        fixed[is_free & (is_forced | (found.fun < 1e-8))] = found.fun
    return fixed


@pytest.mark.slow
@given(SEEDS)
def test_minimax_agrees_with_linear_programs(seed):
    g, y, s, b = network(seed)
    r, errors = (
        reconcile(g, difference=y, uncertainty=s, method="minimax"),
        errors_by_linear_programs(y, s, b),
    )
    assert np.abs(r.residuals) == pytest.approx(errors, abs=1e-6)
    assert r.z == pytest.approx(errors.max(), abs=1e-6)
    assert (np.diff([level.z for level in r.levels]) < -1e-9).all()


def test_the_certificate_rejects_values_that_are_not_the_optimum():
    best = small(method="minimax")
    assert is_lexicographic(best._fit.data, best.values)
    for vertex in range(7):  # moving 4, 5 or 6 leaves the worst error as it is
        assert not is_lexicographic(best._fit.data, best.values + 1e-6 * np.eye(7)[vertex])


@given(SEEDS)
def test_bounds_agree_with_linear_programs(seed):
    g, y, s, b = network(seed)
    r, n = reconcile(g, difference=y, uncertainty=s, reference=0), g.vcount()
    within, last = r.z + 0.5, np.eye(n)[-1]
    rows, right = np.vstack([b, -b]), np.append(within * s + y, within * s - y)
    expected = [-np.inf, np.inf]
    if n - 1 in g.subcomponent(0):
        limits = [(0, 0)] + [(None, None)] * (n - 1)
        expected = [sign * linprog(sign * last, rows, right, bounds=limits).fun for sign in (1, -1)]
    assert r.bounds(within)[-1] == pytest.approx(expected, abs=1e-8)


def test_intervals_that_only_touch_hold_together():
    g = nx.DiGraph()
    for a, b, low, high in ("a", "b", 2, 3), ("b", "c", 1.1, 4), ("a", "c", 12, 20):
        g.add_edge(a, b, low=low, high=high)
    r = reconcile(g, ratio=("low", "high"), reference="c")
    assert (r.z, r.suspects) == (pytest.approx(1), [])
    assert r.bounds() == {"a": pytest.approx((12, 12)), "b": pytest.approx((4, 4)), "c": (1, 1)}
    assert "can hold together" in repr(r)
    assert "error" not in repr(r)
    with pytest.raises(pg.InputError, match=r"No values are within 0\.9"):
        r.bounds(0.9)


def test_the_one_interval_that_the_others_rule_out():
    centres = np.zeros(10)
    centres[4] = 5
    r = reconcile(complete(5), difference=(centres - 1, centres + 1))
    assert r.suspects == [[4]]
    assert "cannot all hold" in repr(r)


@pytest.mark.parametrize("uncertainty", [None, 1e-4])
def test_one_wrong_exchange_rate_is_named_alone(uncertainty):
    g, worth = complete(6), np.array([1, 1.0874, 1.27, 1 / 149.53, 1.13, 1 / 83.2])
    tail, head = np.array(g.get_edgelist()).T
    for wrong in range(15):
        noise = np.random.default_rng(wrong).uniform(-1e-4, 1e-4, 15)
        rates = worth[tail] / worth[head] * np.exp(noise)
        assert reconcile(g, ratio=rates, uncertainty=uncertainty).suspects == []
        rates[wrong] *= 1.01
        assert reconcile(g, ratio=rates, uncertainty=uncertainty).suspects == [[wrong]]


def test_two_errors_are_both_found_and_their_neighbours_are_spared():
    y = np.random.default_rng(1).normal(size=28)
    y[[3, 20]] += 40, -25
    assert reconcile(complete(8), difference=y, uncertainty=1).suspects == [[3], [20]]


def test_edges_on_the_same_cycles_are_suspect_together():
    g = complete(4) + 2 + [(0, 4), (5, 4), (5, 3)]
    r = reconcile(g, difference=[0] * 6 + [0, 30, 0], uncertainty=[1] * 6 + [1, 0.5, 2])
    assert r.suspects == [[6, 7, 8]]
    assert "cannot tell which" in repr(r)


@pytest.mark.slow
@pytest.mark.parametrize("uncertainty", [None, 1])
def test_normal_noise_is_seldom_accused(uncertainty):
    rng, g = np.random.default_rng(5), complete(6)
    runs = (
        reconcile(g, difference=rng.normal(size=15), uncertainty=uncertainty) for _ in range(300)
    )
    assert sum(bool(r.suspects) for r in runs) <= 8  # 1% of 300 is 3


def test_errors_within_their_uncertainties_accuse_no_edge_even_if_they_add_up():
    r = reconcile(ig.Graph.Ring(50, directed=True), difference=[0.9] * 50, uncertainty=1)
    assert r.suspects == []
    assert "No measurement is suspect" in repr(r)
    assert "seldom add up" in repr(r)


@pytest.mark.parametrize("method", ["least-squares", "minimax"])
def test_rounding_is_no_contradiction(method):
    r = reconcile(RING, difference=[0.1, 0.2, -0.3], method=method)
    assert (r.z, r.cycle, r.levels, r.suspects) == (0, [], (), [])
    assert "Every cycle closes" in repr(r)


def test_a_nearly_exact_measurement_keeps_its_studentized_residual():
    g = complete(4)
    y, s = [1000, 2001, 3000, 1000, 2003, 998], [Fraction(1, 10**5), 1, 1, 1, 1, Fraction(1, 10**5)]
    design = sympy.Matrix(
        [
            [((a == v) - (b == v)) / one for v in range(3)]
            for (a, b), one in zip(g.get_edgelist(), map(Fraction, s), strict=True)
        ]
    )
    free = sympy.eye(6) - design * (design.T * design).inv() * design.T
    residuals = free * sympy.Matrix([Fraction(a) / b for a, b in zip(y, s, strict=True)])
    expected = [float(residuals[k] / sympy.sqrt(free[k, k])) for k in range(6)]
    assert reconcile(g, difference=y, uncertainty=s).studentized == pytest.approx(expected, 1e-6)


def test_results_follow_the_kind_of_graph_and_survive_pickling():
    rows = [("a", "b", 2.0), ("b", "a", 0.4), ("c", "d", 9.0)]
    frame = pd.DataFrame(rows, [7, 8, 9], ["source", "target", "rate"])
    r = pickle.loads(pickle.dumps(reconcile(frame, ratio="rate", reference="b")))
    assert r.values == pytest.approx({"a": 5**0.5, "b": 1, "c": 3, "d": 1 / 3})
    assert r.studentized.isna().to_dict() == {7: False, 8: False, 9: True}
    assert (sorted(r.cycle), r.levels[0].groups) == ([7, 8], (("a", "b"),))
    assert "2 parts" in repr(r)
    g = r.to_igraph()
    assert (g.vs["name"], g.es["critical"]) == (list("abcd"), [True, True, False])
    assert g.es["measured"] == pytest.approx([2, 0.4, 9])


def test_a_network_past_the_limits_still_prints():
    n = 10_001
    r = reconcile(ig.Graph.Ring(n, directed=True), difference=np.ones(n), uncertainty=0.5)
    assert (r.z, len(r.cycle)) == (2, n)
    assert "No suspects were sought" in repr(r)
    assert r.to_dict()["studentized"] is r.to_dict()["levels"] is None
    for name in "standard_errors", "levels":
        with pytest.raises(pg.LimitError, match="at most"):
            getattr(r, name)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"difference": [1, 2, 3], "uncertainty": [1, 0, 1]}, r"edge 1 \(1 against 2\) is 0\."),
        ({"difference": [1, 2, 3], "uncertainty": [1, 1, -1]}, "edge 2 .* is -1"),
        ({"difference": [1, 2, 3], "uncertainty": [1, None, 1]}, "edge 1 .* is missing"),
        ({"difference": [1, 2, 3], "uncertainty": [1, 1e-9, 1]}, "at least 1e-05"),
        ({"difference": [1, np.nan, 3]}, "difference of edge 1"),
        ({"ratio": [1, 2, -3]}, "ratio of edge 2"),
        ({"ratio": ([1, 2, 3], [2, 1, 4])}, r"interval of edge 1 .* \[2.0, 1.0\]"),
        ({"ratio": ([1, 2, 3], [2, 3, 4]), "uncertainty": 1}, "Leave out uncertainty"),
        ({"ratio": [1, 2, 3], "difference": [1, 2, 3]}, "either"),
        ({"ratio": [1, 2, 3], "reference": 7}, "no vertex 7"),
        ({"ratio": [1, 2, 3], "method": "best"}, "minimax"),
    ],
)
def test_bad_input_is_named(arguments, message):
    with pytest.raises(pg.InputError, match=message):
        reconcile(RING, **arguments)


def test_a_loop_is_refused():
    with pytest.raises(pg.InputError, match=r"edge 3 .* is a loop"):
        reconcile(RING + [(1, 1)], difference=[1, 2, 3, 4])  # noqa: RUF005 (igraph adds an edge)


def test_a_last_digit_is_no_blunder_though_the_others_agree_exactly():
    g = ig.Graph([(0, 1)] * 3, directed=True)
    assert reconcile(g, difference=[2.10, 2.10, 2.11]).suspects == []
    assert reconcile(g, difference=[2.10, 2.10, 2.61]).suspects == [[2]]


def test_two_blunders_that_frame_a_good_edge_come_with_a_warning():
    text = repr(reconcile(complete(4), difference=[2, 2.8, 3, 1, 2, 1], uncertainty=0.01))
    assert "blame on a good one" in text
    assert "blame" not in repr(
        reconcile(complete(4), difference=[2, 2, 3, 1, 2, 1], uncertainty=0.01)
    )


def test_uncertainties_that_are_all_too_small_are_reported():
    g = ig.Graph([(k, k + 1) for k in range(8) for _ in range(2)], directed=True)
    assert "2.8 times" in repr(reconcile(g, difference=[0.2, -0.2] * 8, uncertainty=0.1))
    assert "too small" not in repr(reconcile(g, difference=[0.2, -0.2] * 8, uncertainty=0.19))


def test_a_full_matrix_is_told_that_it_counts_twice():
    assert "counts twice" in repr(reconcile(pg.examples.paper_4x4.to_igraph(), ratio="ratio"))
    assert "counts twice" not in repr(small())


def test_z_is_not_above_1_for_differences_that_touch():
    g = ig.Graph([(0, 1)] * 2, directed=True)
    assert reconcile(g, difference=([0, 0.1], [0.1, 0.2])).z == 1
