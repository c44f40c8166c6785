"""The exact z at which a cycle's length is 0, written in the plainest form that sympy has for it.

A cycle has length 0 when the product of its least ratios L(z) is 1. Between two breakpoints each
L(z) is a - z or 1 / (1/a + z), so there the condition is a polynomial equation in z. For the
judgements 3, 1/7 and 7/2 it is (3 - z)(7/2 - z) = 7 + z, whose root in range is 1/2.

`cycle_root` finds the right pair of breakpoints, which gives the level as a `Root`. `closed_form`
then factors the equation, to write the level as a rational, a square root or a ``CRootOf``. That is
only for the reader's benefit, so it is skipped wherever sympy would take long over it.
"""

import math
from bisect import bisect_left
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from fractions import Fraction
from functools import lru_cache
from typing import Any, TypeVar

import sympy as sp
from sympy.polys.galoistools import gf_ddf_zassenhaus, gf_from_int_poly, gf_monic, gf_sqf_p

from pcmgraph.errors import ConvergenceError
from pcmgraph.exact.products import Order, Product, least_ratio
from pcmgraph.exact.reals import (
    FIRST_BITS,
    MAX_BITS,
    MAX_CANCELLATION,
    Expr,
    Interval,
    Poly,
    Root,
    Z,
    arithmetic,
    degree_in_z,
    enclose,
    evaluate,
    root_brackets,
)

MAX_DEGREE = 64
"""The highest degree of a polynomial over the rationals that is factored."""

_MAX_DEGREE_OVER_LEVELS = 24  # in place of MAX_DEGREE, if the equation holds earlier levels
_ABOVE_EVERY_LEVEL = Fraction(2**31)  # equal weights have no error above 1e9, the largest judgement
_QUICK_TO_FACTOR_BITS = 2000  # sympy factors quickly if all the coefficients have this many bits

# Modulo a small prime, two judgements of a long cycle are often equal, which gives a linear factor
# that the polynomial itself does not have. So the test for irreducibility uses large primes.
_PRIMES = tuple(sp.primerange(30_000, 30_200))

_Candidate = TypeVar("_Candidate")


def cycle_root(name: str, entries: Sequence[Fraction], offset: Product, order: Order) -> Expr:
    """The z >= 0 at which `offset` times the product of L(z) over a cycle falls to 1.

    Args:
        name: What to call the result if it has to stay a `Root`.
        entries: The judgements on the cycle's arcs.
        offset: 1 at the first level. At a later one the cycle also passes through groups, and this
            is the product of the fixed ratios within them.
        order: Compares products, and holds the deadline.

    Returns:
        A rational, a radical, a ``CRootOf`` or a `Root`; 0 if the product starts at 1 or below.
    """

    def side_of_one(z: Fraction) -> int:
        ratios = (least_ratio(a, sp.Rational(z), order.deadline) for a in entries)
        return order.compare(math.prod(ratios, start=offset))

    # The product falls as z grows, so a binary search finds the two breakpoints around the root.
    ends = sorted({Fraction(0), _ABOVE_EVERY_LEVEL, *(a - 1 / a for a in entries if a > 1)})
    place = bisect_left(ends, True, key=lambda z: side_of_one(z) <= 0)
    high = ends[place]
    if high == 0 or side_of_one(high) == 0:
        return sp.Rational(high)
    low = ends[place - 1]

    numerator = sp.Mul(*(sp.Rational(a) - Z for a in entries if a - 1 / a >= high))
    denominator = sp.Mul(*(sp.Rational(1 / a) + Z for a in entries if a - 1 / a < high))
    equation = offset.as_expr() * numerator - denominator
    root = Root(name, equation, (sp.Rational(low), sp.Rational(high)))
    rational_equation = _eliminate_levels(offset, numerator, denominator)
    return root if rational_equation is None else closed_form(root, rational_equation)


def closed_form(number: Expr, polynomial: Poly) -> Expr:
    """`number` as a rational, a radical or a CRootOf; or unchanged, if those would be unwieldy.

    `polynomial` has rational coefficients and is 0 at the number. It need not be irreducible.
    """
    minimal = _factor_that_vanishes(number, polynomial)
    coefficients = [int(c) for c in minimal.all_coeffs()]
    if len(coefficients) == 2:
        return sp.Rational(-coefficients[1], coefficients[0])
    if not _suits_rootof(coefficients):
        return number
    index = _index_among_roots(number, minimal)
    if len(coefficients) == 3 and _suits_radical(*coefficients):
        with suppress(ValueError):  # sympy 1.14 cannot take the root of some products
            return sp.expand(minimal.real_roots()[index])
    return minimal.real_roots(radicals=False)[index]


@lru_cache(maxsize=256)
def minimal_polynomial(number: Expr) -> Poly:
    """The minimal polynomial of a result of `closed_form`, with coprime integer coefficients.

    A `Root` must have rational coefficients, as the first level's has.
    """
    if isinstance(number, Root):
        return _factor_that_vanishes(number, sp.poly(number.polynomial, Z))
    scale, root = number.as_coeff_Mul()  # sympy writes some roots as a multiple of a simpler one
    if isinstance(root, sp.CRootOf):
        return _primitive(sp.Poly(root.poly.as_expr(Z / scale), Z))
    rational, radical = number.as_coeff_Add()
    if radical == 0:
        return _primitive(sp.Poly(Z - rational, Z))
    return _primitive(sp.Poly((Z - rational) ** 2 - radical**2, Z))


def canonical_form(number: Expr, polynomial: Poly) -> Expr:
    """A root of `polynomial` as a rational, or as a `Root` of its minimal polynomial.

    A number has only one such form, however it was written and whichever polynomial it came from.
    So two numbers in canonical form are equal exactly when they are ``==``.
    """
    minimal = _factor_that_vanishes(number, polynomial)
    if minimal.degree() == 1:
        return -minimal.TC() / minimal.LC()
    return Root("z", *root_brackets(minimal)[_index_among_roots(number, minimal)])


@lru_cache(maxsize=4096)  # the trees of a sweep have many of their polynomials in common
def positive_roots(polynomial: Poly) -> list[Expr]:
    """The distinct positive roots of a rational polynomial, in `canonical_form` and in no order."""
    roots = []
    for factor in _factors(_primitive(polynomial)):
        if factor.degree() == 1:
            if (root := -factor.TC() / factor.LC()) > 0:
                roots.append(root)
        else:
            roots += [Root("z", p, ends) for p, ends in root_brackets(factor) if ends[0] >= 0]
    return roots


def _eliminate_levels(offset: Product, numerator: Expr, denominator: Expr) -> Poly | None:
    """A polynomial with rational coefficients that is 0 where offset * numerator = denominator.

    The offset holds earlier levels. A resultant with a level's minimal polynomial removes that
    level, and multiplies the degree by the level's own. None means that it would be too large.
    """
    symbols = {z: sp.Dummy() for z in dict.fromkeys(term.z for term in offset.powers)}
    if any(isinstance(z, Root) for z in symbols):
        return None
    degree = max(degree_in_z(numerator), degree_in_z(denominator))
    degree *= math.prod(minimal_polynomial(z).degree() for z in symbols)
    if degree > (_MAX_DEGREE_OVER_LEVELS if symbols else MAX_DEGREE):
        return None

    # First find a rational polynomial P with P(offset) = 0. At the root, the offset equals
    # denominator / numerator, so the result is P(denominator / numerator), cleared of fractions.
    top, bottom = sp.Rational(offset.rational), sp.S.One
    for term, power in offset.powers.items():
        if power > 0:
            top *= term.at(symbols[term.z]) ** power
        else:
            bottom *= term.at(symbols[term.z]) ** -power
    of_offset = sp.Poly(bottom * Z - top, *symbols.values(), Z, domain="QQ")
    for z, symbol in symbols.items():
        of_level = sp.Poly(minimal_polynomial(z).as_expr(symbol), *of_offset.gens, domain="QQ")
        of_offset = of_offset.resultant(of_level)
    return of_offset.transform(sp.poly(denominator, Z), sp.poly(numerator, Z))


def _suits_rootof(coefficients: list[int]) -> bool:
    """Whether sympy handles a CRootOf of this polynomial in about a second, and Python prints it.

    Each time that sympy copies a CRootOf, it factors the polynomial again, and also the greatest
    common divisor of the coefficients after the first.
    """
    degree, bits = len(coefficients) - 1, max(map(int.bit_length, coefficients))
    return bits <= min(12_000, 200_000 // degree**2) and math.gcd(*coefficients[1:]) < 2**80


def _suits_radical(a: int, b: int, c: int) -> bool:
    """Whether sympy can evaluate the quadratic formula for a z^2 + b z + c.

    With gmpy2 installed, sympy turns the discriminant into a float, so it must fit one. And where
    b^2 is far above |a c|, the formula's two terms cancel in one of the roots.
    """
    return b * b - 4 * a * c < 2**1000 and b * b < abs(a * c) << MAX_CANCELLATION


def _primitive(polynomial: Poly) -> Poly:
    """The multiple whose coefficients are coprime integers, the first of them positive."""
    whole = polynomial.clear_denoms(convert=True)[1].primitive()[1]
    return whole if whole.LC() > 0 else -whole


def _factor_that_vanishes(number: Expr, polynomial: Poly) -> Poly:
    """The irreducible factor of `polynomial` that is 0 at `number`."""
    return _the_one_that_is_zero(
        _factors(_primitive(polynomial)),
        lambda factor, bits: evaluate(factor.as_expr(), bits, enclose(number, bits)),
    )


def _index_among_roots(number: Expr, minimal: Poly) -> int:
    """Which of its minimal polynomial's real roots a number is, counting from the least."""
    brackets = [ends for _, ends in root_brackets(minimal)]

    def distance(index: int, bits: int) -> Interval:
        low, high = (enclose(end, bits) for end in brackets[index])
        return arithmetic(bits).mpf([low.a, high.b]) - enclose(number, bits)

    return _the_one_that_is_zero(range(len(brackets)), distance)


def _the_one_that_is_zero(
    candidates: Iterable[_Candidate], value: Callable[[_Candidate, int], Interval]
) -> _Candidate:
    """Find the candidate whose value is 0, given that exactly one is, by ruling out the others.

    `value(candidate, bits)` gives an interval around a candidate's value.
    """
    left, bits = list(candidates), FIRST_BITS
    while len(left) > 1 and bits <= MAX_BITS:
        left = [candidate for candidate in left if 0 in value(candidate, bits)]
        bits *= 2
    if len(left) != 1:
        raise ConvergenceError("No single root of its polynomial matches the level.")
    return left[0]


@lru_cache(maxsize=256)
def _factors(primitive: Poly) -> tuple[Poly, ...]:
    """The distinct irreducible factors of a polynomial with coprime integer coefficients."""
    coefficients = [sp.ZZ(int(c)) for c in primitive.all_coeffs()]
    is_long = sum(c.bit_length() for c in coefficients) > _QUICK_TO_FACTOR_BITS
    if is_long and _is_surely_irreducible(coefficients):
        return (primitive,)
    return tuple(factor for factor, _ in primitive.factor_list()[1])


def _is_surely_irreducible(coefficients: list[Any]) -> bool:
    """A quick test that most long polynomials pass, and that spares them sympy's slow factoring.

    Modulo a prime, each true factor splits into some of the factors found there. So its degree is
    a sum of some of their degrees. A polynomial of degree 4 that splits as 1 + 3 modulo one prime
    and as 2 + 2 modulo another can have no proper factor.
    """
    degree = len(coefficients) - 1
    possible = set(range(1, degree))  # the degrees that a proper factor could still have
    for prime in _PRIMES:
        image = gf_monic(gf_from_int_poly(coefficients, prime), prime, sp.ZZ)[1]
        if len(image) == len(coefficients) and gf_sqf_p(image, prime, sp.ZZ):
            sums = {0}
            # `product` holds the coefficients of the product of all the factors of degree `each`.
            for product, each in gf_ddf_zassenhaus(image, prime, sp.ZZ):
                sums = {total + more for total in sums for more in range(0, len(product), each)}
            possible &= sums
        if not possible:
            return True
    return False
