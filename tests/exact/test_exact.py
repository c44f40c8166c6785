import pickle
from fractions import Fraction
from itertools import count, permutations

import numpy as np
import pytest
import sympy as sp
from hypothesis import given, settings
from hypothesis import strategies as st

import pcmgraph as pg
from pcmgraph._support.deadline import Deadline
from pcmgraph.exact.reals import approximate, sign
from pcmgraph.exact.reduction import Reduction
from tests.helpers.cases import CASES, each_case, pcm_of
from tests.helpers.strategies import SAATY, matrices

R = sp.Rational
z = sp.Symbol("z")


def assert_35_digits(numbers, texts):
    for number, text in zip(numbers, texts, strict=True):
        assert not number.has(sp.Float)
        assert abs(number.n(45) - R(text)) <= R(text) / 10**35


@each_case()
def test_optimal_set_matches_the_reference(case):
    optima = pg.exact.optimal_set(pcm_of(case))
    assert_35_digits([optima.z], [case["z"]])
    assert optima.dimension == case["dimension"]
    assert optima.minimal_polynomial.is_irreducible
    assert (
        optima.minimal_polynomial.monic() == sp.minimal_polynomial(optima.z, z, polys=True).monic()
    )
    for (low, high), v in zip(optima.bounds, map(R, case["v"]), strict=True):
        assert low.n(45) - v / 10**35 <= v <= high.n(45) + v / 10**35


@pytest.mark.slow
@each_case()
def test_solve_matches_the_reference(case):
    result = pg.exact.solve(pcm_of(case))
    assert_35_digits(result.v, case["v"])
    assert_35_digits([level.z for level in result.levels], case["levels"])
    assert result.dimension == case["dimension"]


def test_the_paper_example():
    optima, best = (
        pg.exact.optimal_set(pg.examples.paper_4x4),
        pg.exact.solve(pg.examples.paper_4x4),
    )
    assert optima.vertices() == [(1, R(2, 5), 3, R(5, 8)), (1, R(2, 5), 3, R(29, 45))]
    assert optima.components == (("1", "2", "3"), ("4",))
    assert best.v[3] == (1 + sp.sqrt(81001)) / 450
    assert sum(best.weights).equals(1)
    assert optima.contains(best)
    assert optima.contains(pg.solve(pg.examples.paper_4x4))
    assert optima.contains(weights=best.weights)
    assert optima.contains([8, 3.2, 24, 5])
    assert not optima.contains([1, 0.4, 3, Fraction(5, 8) - Fraction(1, 10**60)])
    with pytest.raises(pg.InputError, match="algebraic"):
        optima.contains([1, 0.4, 3, sp.pi / 5])


def test_near_ties_are_told_apart():
    above, at, below = (
        pg.exact.optimal_set(pcm_of(f"near_tie_{x}")) for x in ("above", "at", "below")
    )
    assert (above.dimension, at.dimension, below.dimension) == (1, 0, 1)
    assert above.z == at.z == R(1, 2) < below.z


@pytest.mark.parametrize(
    ("name", "polynomial", "kind"),
    [
        ("bozoki_fulop_2018_example_1_1", z**2 - 12 * z + 23, sp.Pow),
        ("saaty_house_buying", z**3 - 18 * z**2 + 108 * z - 202, sp.CRootOf),
    ],
)
def test_minimal_polynomials(name, polynomial, kind):
    optima = pg.exact.optimal_set(pcm_of(name))
    assert optima.minimal_polynomial.as_expr() == polynomial
    assert optima.z.has(kind)


@pytest.mark.parametrize("name", ["saaty_house_buying", "saaty_wealth_of_nations"])
def test_irrational_vertices_are_exactly_optimal(name):
    optima = pg.exact.optimal_set(pcm_of(name))
    corners = optima.vertices()
    np.testing.assert_allclose(np.array(corners, float), pg.optimal_set(pcm_of(name)).vertices())
    assert optima.contains(corners[0])
    assert not optima.contains([*corners[0][:-1], corners[0][-1] - R(1, 10**80)])


@pytest.mark.parametrize("name", ["paper_4x4", "saaty_drinks", "saaty_house_buying"])
def test_weight_bounds_are_the_extremes_of_the_vertices(name):
    optima = pg.exact.optimal_set(pcm_of(name))
    corners = [[approximate(v, 50) for v in corner] for corner in optima.vertices()]
    shares = zip(*([v / sum(corner) for v in corner] for corner in corners), strict=True)
    for (low, high), share in zip(optima.weight_bounds, shares, strict=True):
        assert not (low + high).has(sp.Float)
        assert abs(low.n(50) - min(share)) + abs(high.n(50) - max(share)) < 1e-45


def test_rank_bounds_match_a_linear_program_for_each_pair():
    house = [[2, 3], [5, 7], [2, 3], [8, 8], [5, 7], [5, 7], [3, 4], [1, 1]]
    assert pg.exact.optimal_set(pg.examples.saaty_house_buying).rank_bounds.tolist() == house
    paper = pg.exact.optimal_set(pg.examples.paper_4x4).rank_bounds
    assert (paper.tolist(), paper.dtype) == ([[2, 2], [4, 4], [1, 1], [3, 3]], np.int64)


@pytest.mark.slow
@settings(max_examples=20)
@given(matrices(st.sampled_from([1, 2, 3, 1 / 2, 1 / 3]), min_n=1, max_n=6))
def test_rank_bounds_are_the_extremes_of_the_vertices(matrix):
    optima = pg.exact.optimal_set(matrix)
    corners = [[approximate(v, 50) for v in corner] for corner in optima.vertices()]
    ranks = np.array([[1 + sum(bool(x - v > 1e-40) for x in c) for v in c] for c in corners])
    assert optima.rank_bounds.T.tolist() == [ranks.min(axis=0).tolist(), ranks.max(axis=0).tolist()]
    assert optima.rank_bounds.tolist() == pg.optimal_set(matrix).rank_bounds.tolist()


def test_rank_bounds_see_a_difference_that_floats_cannot():
    pcm = pg.PCM.from_pairs([("a", "b", 1 + Fraction(1, 10**40)), ("b", "c", 1)])
    assert pg.exact.optimal_set(pcm).rank_bounds.tolist() == [[1, 1], [2, 2], [2, 2]]


def test_a_repr_writes_weights_in_terms_of_the_levels():
    assert "1/(7 - z1)" in repr(pg.exact.optimal_set(pcm_of("saaty_house_buying")))
    text = repr(pg.exact.solve(pcm_of("saaty_house_buying")))
    assert "z1 ~ 3.58986 solves z**3 - 18*z**2 + 108*z - 202 = 0" in text


@pytest.mark.slow
@settings(max_examples=40)
@given(matrices(SAATY, min_n=1, max_n=6))
def test_exact_and_floating_point_agree(matrix):
    exact, floats = pg.exact.solve(matrix), pg.solve(matrix)
    assert np.array(exact.v, float) == pytest.approx(floats.v, rel=1e-9)
    assert [level.groups for level in exact.levels] == [level.groups for level in floats.levels]


@pytest.mark.parametrize("name", ["saaty_drinks", "wikipedia_car_criteria", "consistent_n10"])
@pytest.mark.parametrize("proposal", ["nothing", "any pair"])
def test_a_wrong_proposal_is_corrected(name, proposal, monkeypatch):
    def propose(self, arcs):
        return [] if proposal == "nothing" else [arcs[0], arcs[0] + self.data.pair_count]

    monkeypatch.setattr(Reduction, "_propose", propose)
    assert_35_digits(pg.exact.solve(pcm_of(name)).v, CASES[name]["v"])


def test_a_deep_level_is_a_number_that_solves_its_polynomial():
    result = pg.exact.solve(pcm_of("random_n10_amax10"))
    root = result.levels[-1].z
    assert isinstance(root, pg.exact.Root)
    assert abs(root.polynomial.subs(z, root.n(60)).n(10)) < 1e-50
    assert (str(root), sp.latex(root)) == ("z6", "z_{6}")
    assert pickle.loads(pickle.dumps(result)).v == result.v
    assert "z6 ~ 6.58944 solves" in repr(result)


def test_the_time_limit_carries_the_levels_proved(monkeypatch):
    solve_level, calls = Reduction.solve_level, count()

    def run_out_at_the_third(self):
        if next(calls) == 2:
            self.order.deadline = Deadline(0)
        solve_level(self)

    monkeypatch.setattr(Reduction, "solve_level", run_out_at_the_third)
    with pytest.raises(pg.LimitError, match=r"time limit.*2 levels") as caught:
        pg.exact.solve(pcm_of("saaty_drinks"))
    assert [level.z for level in caught.value.levels] == [R(9, 5), R(6, 5)]


def test_a_cycle_past_the_degree_limit_has_a_root_but_no_minimal_polynomial():
    ring = pg.PCM.from_pairs([(k, (k + 1) % 70, 3 + k % 2) for k in range(70)])
    assert float(pg.exact.solve(ring).z) == pytest.approx((7 - 5**0.5) / 2)  # (3 - z)(4 - z) = 1
    with pytest.raises(pg.LimitError, match="degree past 64"):
        pg.exact.optimal_set(ring)


HIDDEN_ZERO = sp.sqrt(2) + sp.sqrt(3) - sp.sqrt(5 + 2 * sp.sqrt(6))
PLASTIC = sp.CRootOf(z**3 - z - 1, 0)


@pytest.mark.parametrize("zero", [HIDDEN_ZERO, PLASTIC**5 - PLASTIC**4 - 1])
@pytest.mark.parametrize("nudge", [0, 1, -1])
def test_signs_are_certain(zero, nudge):
    assert sign(zero + R(nudge, 10**300), Deadline(60)) == nudge


def test_a_tie_past_the_degree_limit_is_not_guessed():
    tall = sum(sp.sqrt(prime) for prime in sp.primerange(5, 60))
    with pytest.raises(pg.LimitError, match="look tied"):
        sign(HIDDEN_ZERO * tall, Deadline(60))


@pytest.mark.parametrize("a", [3, "7/2", 1.1])
def test_an_arc_above_one_has_a_kink(a):
    shape, a = pg.exact.arc_length(a), R(str(a))
    assert (shape.breakpoint, shape.slopes) == (a - 1 / a, (a, 1 / a))
    assert (shape.convex, shape.concave) == (
        sp.Interval(0, a - 1 / a),
        sp.Interval(a - 1 / a, sp.oo),
    )
    assert (shape.continuous, shape.increasing) == (True, True)
    for at in R(1, 10), 20:
        assert sp.exp(-shape.expr.subs(z, at)) == max(a - at, 1 / (1 / a + at))


@pytest.mark.parametrize("a", [1, Fraction(1, 3)])
def test_an_arc_up_to_one_is_concave(a):
    shape = pg.exact.arc_length(a)
    assert (shape.breakpoint, shape.slopes, shape.convex) == (None, None, sp.EmptySet)
    assert (shape.concave, shape.increasing) == (sp.Interval(0, sp.oo), True)
    assert shape.expr.subs(z, 2) == sp.log(2 + 1 / R(a))


@pytest.mark.slow
@pytest.mark.parametrize("assumptions", [{}, {"positive": True}, {"integer": True}])
def test_a_symbol_gives_proposition_3_2(assumptions):
    a = sp.Symbol("x", **assumptions)
    shape, kink = pg.exact.arc_length(a), a - 1 / a
    assert (shape.a, shape.breakpoint, shape.slopes) == (a, kink, (a, 1 / a))
    assert (shape.convex, shape.concave) == (sp.Interval(0, kink), sp.Interval(kink, sp.oo))
    assert (shape.continuous, shape.increasing) == (True, True)
    for at in 1, 5:
        assert sp.exp(-shape.expr.subs({a: 3, z: at})) == max(3 - at, 1 / (R(1, 3) + at))


@pytest.mark.parametrize(
    "a",
    [
        *(0, None, "__import__('os')", "1e999999999", sp.sqrt(2), sp.pi),
        *(z, sp.Symbol("a", negative=True), sp.Symbol("a") + 1),
    ],
    ids=str,
)
def test_arc_length_refuses_what_is_no_judgement(a):
    with pytest.raises(pg.InputError):
        pg.exact.arc_length(a)


@given(matrices(SAATY, max_n=5))
def test_transitivity_agrees_with_its_definition(a):
    chains = [t for t in permutations(range(len(a)), 3) if a[t[0], t[1]] > 1 and a[t[1], t[2]] > 1]
    weak = {(i, j, k) for i, j, k in chains if a[i, k] <= 1}
    strong = {(i, j, k) for i, j, k in chains if a[i, k] <= max(a[i, j], a[j, k])}
    result = pg.transitivity(a)
    assert (result.weak, result.strong) == (not weak, not strong)
    for witness, broken in (result.weak_violation, weak), (result.strong_violation, strong):
        assert witness is None or tuple(int(label) - 1 for label in witness) in broken
