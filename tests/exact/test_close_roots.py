"""Roots that are far closer together than any fixed precision can tell apart."""

from fractions import Fraction
from itertools import pairwise

import pytest
import sympy as sp
from hypothesis import example, given, settings
from hypothesis import strategies as st

import pcmgraph as pg
from pcmgraph._support.deadline import Deadline
from pcmgraph.exact.cycle_roots import canonical_form, closed_form, positive_roots
from pcmgraph.exact.reals import Root, Z, approximate, enclose, rational_ends, sign

R = sp.Rational
centres = st.fractions(Fraction(1, 9), 9, max_denominator=99).map(R)


@pytest.mark.slow
@settings(max_examples=5)
@given(centres, st.integers(20, 700), st.sampled_from([2, 3]))
@example(R(1, 3), 20, 2)
@example(R(25, 6), 40, 3)
@example(R(1, 2), 700, 2)
def test_an_enclosure_holds_its_own_root_and_stays_inside_its_interval(centre, digits, degree):
    """The roots are centre + t / 10^digits, for the roots t of a polynomial that is easy."""
    easy = {2: Z**2 - 2, 3: Z**3 - 3 * Z + 1}[degree]
    polynomial = sp.Poly(easy.subs(Z, (Z - centre) * 10**digits), Z)
    roots, deadline = positive_roots(polynomial), Deadline(60)
    assert len(roots) == degree
    for root, t in zip(roots, sp.Poly(easy).nroots(30), strict=True):
        for bits in 128, 256, 1024, 4096:
            low, high = map(R, rational_ends(enclose(root, bits)))
            assert root.interval[0] <= low < high <= root.interval[1]
            assert polynomial.eval(low) * polynomial.eval(high) < 0
        assert abs(approximate((root - centre) * 10**digits) - t) < 1e-15
        assert canonical_form(closed_form(root, polynomial), polynomial) == root
    assert all(sign(above - below, deadline) == 1 for below, above in pairwise(roots))


@pytest.mark.parametrize("digits", [20, 45, 700])
def test_a_root_is_not_taken_for_one_just_outside_its_interval(digits):
    """A level's equation may have other roots, and earlier levels in its coefficients."""
    end, gap = R(1, 3), sp.sqrt(2) / 10**digits
    root = Root("z2", (Z - end + gap / 2) * (end + gap - Z), (end, R(1)))
    assert sign(root - end, Deadline(60)) == 1
    assert float(approximate((root - end) * 10**digits)) == pytest.approx(2**0.5)


@pytest.mark.slow
@pytest.mark.parametrize("digits", [40, 80, 400])
def test_a_sweep_separates_two_close_crossings(digits):
    """At 325/36 two paths touch where a is 283/78. Just below, they cross on each side of it."""
    nearly = Fraction(325, 36) - Fraction(2, 10**digits)
    rest = [("1", "2", nearly), ("3", "1", 1), ("3", "2", "13/3"), ("2", "4", 1)]
    pieces = pg.exact.sweep(pg.PCM.from_pairs(rest), "4", "3").pieces
    deadline, touch = Deadline(60), R(283, 78)
    assert all(sign(piece.high - piece.low, deadline) == 1 for piece in pieces)
    (around,) = (p for p in pieces if sign((p.high - touch) * (touch - p.low), deadline) == 1)
    there = pg.exact.optimal_set(pg.PCM.from_pairs([*rest, ("4", "3", touch)]))
    assert around.dimension == there.dimension == 1


def test_a_sweep_of_nearly_consistent_entries_has_all_its_pieces():
    above, below = 1 + Fraction(1, 10**25), 1 - Fraction(1, 10**20)
    rest = [(3, 4, 1), (1, 3, 1), (2, 4, above), (2, 3, below), (1, 4, "1.001")]
    pieces = pg.exact.sweep(pg.PCM.from_pairs(rest), "1", "2").pieces
    assert len(pieces) == 5
    assert all(sign(piece.high - piece.low, Deadline(60)) == 1 for piece in pieces)
