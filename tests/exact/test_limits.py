"""Exact work on long, extreme and nearly consistent judgements, and against the clock."""

import json
import math
import pickle
import random
import re
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress
from fractions import Fraction
from itertools import combinations, product

import pytest
import sympy as sp
from hypothesis import given, settings
from hypothesis import strategies as st

import pcmgraph as pg
from pcmgraph._support.deadline import Deadline
from pcmgraph.exact.cycle_roots import _is_surely_irreducible
from tests.helpers.strategies import matrices

z = sp.Symbol("z")
ENTRY_POINTS = [pg.exact.solve, pg.exact.optimal_set, pg.exact.verify]


def with_digits(digits, pairs):
    """Random fractions near 1, with this many digits above and below the line."""
    rng = random.Random(digits)
    terms = 10 ** (digits - 1), 10**digits
    return pg.PCM.from_pairs(
        [(i, j, Fraction(rng.randrange(*terms), rng.randrange(*terms))) for i, j in pairs]
    )


def chain(n):
    return [(k, k + 1) for k in range(n - 1)]


def ring(n):
    return [*chain(n), (n - 1, 0)]


@contextmanager
def any_number_of_digits():
    limit = sys.get_int_max_str_digits()
    sys.set_int_max_str_digits(0)
    try:
        yield
    finally:
        sys.set_int_max_str_digits(limit)


def assert_fits_a_screen(result):
    lines = repr(result).splitlines()
    assert len(lines) <= 45
    assert max(map(len, lines)) <= 500


def assert_lexicographic(pcm, result):
    """To 60 digits: each arc is on a cycle of arcs that fall as short, and z is the worst."""
    v = {label: x.n(90) for label, x in zip(result.labels, result.v, strict=True)}
    arcs = [arc for i, j, a in pcm.pairs() for arc in [(i, j, a), (j, i, 1 / a)]]
    short = {(i, j): max(a - v[i] / v[j], v[j] / v[i] - 1 / a) for i, j, a in arcs}
    widest = dict.fromkeys(product(v, v), -sp.oo) | short
    for k, i, j in product(v, repeat=3):
        widest[i, j] = max(widest[i, j], min(widest[i, k], widest[k, j]))
    assert all(widest[j, i] > error - 1e-60 for (i, j), error in short.items())
    assert abs(max(short.values()) - result.z.n(90)) < 1e-60


def stall(*_):
    """A library call that outlasts any test's limit, and shrugs off ordinary errors."""
    for _ in range(2000):
        with suppress(Exception):
            time.sleep(0.01)
    pytest.fail("The call was not interrupted.")


@pytest.mark.slow
@pytest.mark.parametrize("work", ENTRY_POINTS)
def test_the_time_limit_interrupts_sympy(work, monkeypatch):
    monkeypatch.setattr(sp.Poly, "real_roots", stall)
    with pytest.raises(pg.LimitError, match=r"time limit of 0\.1 s"):
        work(pg.examples.bozoki_fulop_2018_example_1_1, time_limit=0.1)


def test_a_deadline_holds_on_any_thread_and_leaves_none_behind():
    before = set(threading.enumerate())
    with ThreadPoolExecutor(1) as pool:
        assert isinstance(pool.submit(Deadline(0).enforce, stall).exception(), pg.LimitError)
        assert pool.submit(Deadline(math.inf).enforce, lambda: 7).result() == 7
    assert set(threading.enumerate()) <= before


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore::pytest.PytestUnraisableExceptionWarning")
def test_an_interruption_that_is_dropped_comes_again():
    class Lingering:
        __del__ = stall

    with pytest.raises(pg.LimitError):
        Deadline(0).enforce(lambda: stall(bool(Lingering())))


@pytest.mark.parametrize("seconds", [-1, math.nan, "3", None])
def test_a_time_limit_is_a_number_of_seconds(seconds):
    with pytest.raises(pg.InputError, match="time_limit is"):
        pg.exact.solve([[1]], time_limit=seconds)


@pytest.mark.slow
def test_a_ring_of_long_ratios_needs_no_factoring(monkeypatch):
    monkeypatch.setattr(sp.Poly, "factor_list", lambda *_: pytest.fail("It was factored."))
    pcm = with_digits(15, ring(50))
    result = pg.exact.solve(pcm)
    assert float(result.z) == pytest.approx(pg.solve(pcm).z, rel=1e-9)
    assert_fits_a_screen(result)


@settings(max_examples=25)
@given(*[st.lists(st.integers(1, 99) | st.integers(-99, -1), min_size=2, max_size=4)] * 2)
def test_no_product_passes_for_irreducible(one, other):
    both = sp.Poly(one, z) * sp.Poly(other, z)
    assert not _is_surely_irreducible([sp.ZZ(int(c)) for c in both.all_coeffs()])


@pytest.mark.slow
@pytest.mark.parametrize("work", ENTRY_POINTS)
@pytest.mark.parametrize(
    ("digits", "pairs"),
    [(999, chain(7)), (999, ring(7)), (320, ring(3)), (320, list(combinations(range(4), 2)))],
    ids=["chain", "ring", "triangle", "complete"],
)
def test_long_numbers_are_shown_and_pickled(work, digits, pairs):
    limit, pcm = sys.get_int_max_str_digits(), with_digits(digits, pairs)
    result = work(pcm)
    assert float(result.z) == pytest.approx(pg.solve(pcm).z, rel=1e-9, abs=1e-12)
    page = result._repr_html_()
    assert len(page) < (8000 if work is pg.exact.verify else 5000)  # a proof states its matrix too
    assert not re.search("[0-9]{61}", page)
    for part in result, *getattr(result, "levels", ()), *getattr(result, "checks", ()):
        assert_fits_a_screen(part)
    copy = pickle.loads(pickle.dumps(result))
    assert (copy.z, repr(copy)) == (result.z, repr(result))
    assert getattr(result, "ok", True)
    assert sys.get_int_max_str_digits() == limit


def test_a_proof_keeps_every_digit():
    pcm = with_digits(999, chain(7))
    proof, last = pg.exact.verify(pcm), sp.Rational(1 / math.prod(a for *_, a in pcm.pairs()))
    as_json, as_latex = json.dumps(proof.to_dict()), proof.to_latex()
    assert last.p > 10**4300
    with any_number_of_digits():
        assert str(last) in as_json
        assert sp.latex(last) in as_latex


@pytest.mark.slow
def test_a_proof_defines_a_level_that_is_only_a_name():
    proof = pg.exact.verify(with_digits(999, ring(7)))
    root = proof.z
    assert proof.to_dict()["z_exact"] == f"Root('z1', {root.polynomial}, {root.interval})"
    assert sp.latex(root.polynomial) in proof.to_latex()


def test_a_long_chain_of_floats_is_shown():
    rng = random.Random(0)
    pcm = pg.PCM.from_pairs([(i, j, rng.uniform(1, 9)) for i, j in chain(301)])
    result = pg.exact.solve(pcm)
    assert result.v[-1] == 1 / math.prod(a for *_, a in pcm.pairs())
    assert_fits_a_screen(result)


def test_an_unpickled_optimal_set_still_works():
    optima = pg.exact.optimal_set(pg.examples.bozoki_fulop_2018_example_1_1)
    copy = pickle.loads(pickle.dumps(optima))
    assert (copy.vertices(), copy.weight_bounds) == (optima.vertices(), optima.weight_bounds)
    assert copy.contains(optima.vertices()[0])


def test_exact_levels_equal_the_plain_ones_of_stored_results():
    first, second = pg.exact.solve(pg.examples.paper_4x4).levels
    plain = pg.Level(**vars(first))
    assert first == plain == pg.exact.solve(pg.examples.paper_4x4).levels[0] == first
    assert first != second != plain
    assert hash(first) == hash(plain)


def test_a_long_arc_is_shown_and_pickled():
    shape = pg.exact.arc_length(a := Fraction(3**2000, 2**3168))
    assert pickle.loads(pickle.dumps(shape)).breakpoint == a - 1 / a
    assert_fits_a_screen(shape)


@settings(max_examples=15)
@given(matrices(st.sampled_from(["1", "2", "1e8", "1e9", "1e-9"]).map(float), min_n=3, max_n=5))
def test_extreme_judgements_are_solved(matrix):
    assert_lexicographic(pg.PCM(matrix), pg.exact.solve(matrix))


@pytest.mark.parametrize("seed", range(6))
def test_ten_digit_rates_are_solved(seed):
    rng = random.Random(seed)
    v = [10 ** rng.uniform(-4, 4) for _ in range(3 + seed % 3)]
    pairs = combinations(range(len(v)), 2)
    pcm = pg.PCM.from_pairs([(i, j, f"{v[i] / v[j]:.10g}") for i, j in pairs])
    assert_lexicographic(pcm, pg.exact.solve(pcm))
