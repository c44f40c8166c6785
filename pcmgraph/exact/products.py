"""Exact ratios of weights, kept as products so that they are quick to multiply and compare.

Exact work takes no logarithms. Where the paper adds lengths l(z), it multiplies the least ratios
L(z) = exp(-l(z)), each of which is a - z or 1 / (1/a + z). So every number that Algorithm 4 meets
is a rational times powers of such terms, where each z is one of the levels found so far.

A `Product` keeps the number in that form. Equal terms then cancel at once, and an interval that is
multiplied along with the terms settles most comparisons. Both are much faster than the same work on
sympy expressions. `Order` settles the remaining comparisons, which are mostly exact ties.
"""

import math
from collections.abc import Mapping
from fractions import Fraction
from typing import Any, NamedTuple, Self

import sympy as sp

from pcmgraph._support.deadline import Deadline
from pcmgraph.exact.reals import (
    FIRST_BITS,
    MAX_CANCELLATION,
    Expr,
    Interval,
    arithmetic,
    enclose,
    enclose_closely,
    sign,
)


class Term(NamedTuple):
    """The positive number ``constant + direction * z``, for an irrational level z."""

    constant: Fraction
    direction: int
    """-1 in a - z, and 1 in 1/a + z."""
    z: Expr

    def at(self, z: Expr) -> Expr:
        """The term as a sympy expression, with `z` in the place of its level."""
        return sp.Rational(self.constant) + self.direction * z

    def interval(self) -> Interval:
        """A narrow interval around the term, even where the constant and z nearly cancel."""
        return arithmetic(FIRST_BITS).mpf(enclose_closely(self.at(self.z), FIRST_BITS // 2))


class Product:
    """A positive number: `rational` times each term of `powers` raised to its power.

    `interval` contains the number.
    """

    __slots__ = ("interval", "powers", "rational")

    def __init__(self, rational: Fraction, powers: Mapping[Term, int], interval: Interval) -> None:
        self.rational, self.powers, self.interval = rational, powers, interval

    @classmethod
    def of(cls, constant: Fraction, direction: int = 1, z: Expr = sp.S.Zero) -> Self:
        """The number ``constant + direction * z``."""
        term = Term(constant, direction, z)
        value = term.at(z)
        if value.is_Rational:
            return cls._from_parts(Fraction(int(value.p), int(value.q)), {})
        return cls._from_parts(Fraction(1), {term: 1})

    @classmethod
    def _from_parts(cls, rational: Fraction, powers: Mapping[Term, int]) -> Self:
        """A product with its interval worked out. Keep this name: stored pickles refer to it."""
        factors = (term.interval() ** power for term, power in powers.items())
        start = enclose(sp.Rational(rational), FIRST_BITS)
        return cls(rational, powers, math.prod(factors, start=start))

    def __reduce__(self) -> tuple[Any, ...]:
        return self._from_parts, (self.rational, self.powers)  # mpmath's intervals do not pickle

    def __mul__(self, other: Self) -> Self:
        powers = dict(self.powers)
        for term, power in other.powers.items():
            total = powers.pop(term, 0) + power
            if total != 0:
                powers[term] = total
        return type(self)(self.rational * other.rational, powers, self.interval * other.interval)

    def __pow__(self, exponent: int) -> Self:
        powers = {term: power * exponent for term, power in self.powers.items()}
        return type(self)(self.rational**exponent, powers, self.interval**exponent)

    def __truediv__(self, other: Self) -> Self:
        return self * other**-1

    def log(self) -> float:
        """The natural logarithm, rounded."""
        return float(arithmetic(FIRST_BITS).log(self.interval.b).b)

    def as_expr(self) -> Expr:
        """The product as a sympy number.

        If all the terms hold the same square root, they are multiplied out to p + q sqrt(r):
        1 / (sqrt(2) + 1) becomes sqrt(2) - 1. That is skipped if p and q sqrt(r) nearly cancel.
        """
        rational = sp.Rational(self.rational)
        factors = [(term.at(term.z), power) for term, power in self.powers.items()]
        irrationals = {_irrational_part(term.z) for term in self.powers}
        if len(irrationals) == 1 and (radical := irrationals.pop()).is_Pow:
            p, q = _multiply_out(rational, factors, radical)
            if abs(enclose(p, FIRST_BITS)).b < self.interval.a * 2**MAX_CANCELLATION:
                return p + q * radical
        return sp.Mul(rational, *(factor**power for factor, power in factors))


ONE = Product.of(Fraction(1))


def least_ratio(a: Fraction, z: Expr, deadline: Deadline) -> Product:
    """The paper's L(z) = max(a - z, 1 / (1/a + z)), for an arc (i, j) whose judgement is `a`.

    It is the least v_i / v_j at which neither a_ij nor a_ji is off by more than z. The first branch
    is the greater one while z is below the breakpoint a - 1/a.
    """
    if a > 1 and sign(sp.Rational(a - 1 / a) - z, deadline) > 0:
        return Product.of(a, -1, z)
    return Product.of(1 / a, 1, z) ** -1


class Order:
    """Compares products exactly.

    Proving a tie can be slow. So each product that is known to equal 1 is remembered, and is used
    to eliminate one of its terms, the pivot, from later comparisons, as in Gaussian elimination.
    For example, once (3 - z)(4 - z) = 1 is known, (3 - z)^2 = 1 / (4 - z)^2 needs no further proof.
    """

    def __init__(self, deadline: Deadline) -> None:
        self.deadline = deadline
        self._ones: dict[Term, Product] = {}  # products equal to 1, each under its pivot term

    def compare(self, x: Product, y: Product = ONE) -> int:
        """The sign of x - y."""
        self.deadline.check()
        if x.rational == y.rational and x.powers == y.powers:
            return 0
        if x.interval.b < y.interval.a:
            return -1
        if x.interval.a > y.interval.b:
            return 1
        quotient = x / y
        reduced = self._eliminate(quotient)
        if not reduced.powers:
            return sign(sp.Rational(reduced.rational - 1), self.deadline)
        result = sign(quotient.as_expr() - 1, self.deadline)
        if result == 0:
            self.remember_is_one(quotient)
        return result

    def remember_is_one(self, product: Product) -> None:
        """Take note that `product` equals 1."""
        one = self._eliminate(product)
        if one.powers:
            pivot = min(one.powers, key=lambda term: abs(one.powers[term]))
            self._ones[pivot] = one

    def _eliminate(self, x: Product) -> Product:
        """Rewrite x without the pivot terms, by dividing by products that are known to equal 1.

        To keep the powers whole, x may first be raised to a positive power. That changes its value,
        but not whether it is below, at or above 1.
        """
        for pivot, one in self._ones.items():
            if pivot in x.powers:
                power = one.powers[pivot]
                x = x ** abs(power) / one ** (x.powers[pivot] * (1 if power > 0 else -1))
        return x


def _irrational_part(z: Expr) -> Expr:
    """The r of a level p + q * r, where p and q are rational."""
    _, multiple = z.as_coeff_Add()
    return multiple.as_coeff_Mul()[1]


def _multiply_out(p: Expr, factors: list[tuple[Expr, int]], radical: Expr) -> tuple[Expr, Expr]:
    """Multiply the rational p by the factors, and give the result as (p, q) for p + q * radical.

    Each factor is a number r + s * radical, with its power.
    """
    square, q = radical**2, sp.S.Zero
    for factor, power in factors:
        r, s = factor.as_coeff_Add()[0], factor.coeff(radical)
        if power < 0:  # 1 / (r + s * radical) is its conjugate over its norm
            norm = r * r - s * s * square
            r, s = r / norm, -s / norm
        for _ in range(abs(power)):
            p, q = p * r + q * s * square, p * s + q * r
    return p, q
