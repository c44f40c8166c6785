"""Real algebraic numbers: evaluating them with certainty, and deciding their sign.

A number here is a sympy expression in rationals, radicals, ``CRootOf`` and `Root`. sympy's own
``<`` and ``==`` are not used on such numbers: ``==`` compares how they are written, and ``<`` gives
up when they are close. `sign` is used instead.

To show that a number is not 0, `enclose` evaluates it in interval arithmetic, at higher and higher
precision, until the interval leaves out 0.

To show that a number is 0, the interval must be narrower than Liouville's bound: a nonzero
algebraic number of degree at most d and Weil height at most h bits has an absolute value of at
least 2^(-d h). The height measures how many digits it takes to define the number. Both d and h are
bounded by reading the expression, so roots that are defined in terms of other roots never need a
common minimal polynomial. Where the expression holds just one root, dividing by that root's
polynomial is a quicker proof, and works at any height.
"""

import math
from fractions import Fraction
from functools import cache, lru_cache
from typing import Any, Self

import sympy as sp
from mpmath.ctx_iv import MPIntervalContext
from mpmath.libmp import ComplexResult, to_rational

from pcmgraph._support.deadline import Deadline
from pcmgraph.errors import ConvergenceError, InputError, LimitError

Expr = Any
"""A sympy expression."""
Poly = Any
"""A ``sympy.Poly`` in z."""
Interval = Any
"""An mpmath interval. Its ends ``.a`` and ``.b`` are rounded outwards."""

Z = sp.Symbol("z")

FIRST_BITS = 128
"""Working precisions are this times a power of 2, so that cached intervals are found again."""

MAX_BITS = 2**17
"""The highest precision of a comparison. A tie can be proved if degree times height is less."""

MAX_CANCELLATION = 200
"""The most bits that a sum p + q sqrt(r) may lose. sympy's `evalf` goes wrong past about 330."""

# If Liouville's bound is out of reach, `sign` gives up on a number that still looks like 0 here.
_LOOKS_TIED_BITS = 2**13


class Root(sp.AtomicExpr):  # type: ignore[misc]
    """A positive algebraic number whose minimal polynomial is too large for a sympy ``CRootOf``.

    It is a sympy number like ``pi``: it prints as a name such as ``z4``, takes part in expressions,
    and ``evalf`` gives any number of digits. It is the only zero of `polynomial` in `interval`.

    Attributes:
        name: How it prints.
        polynomial: A polynomial in z, whose coefficients may hold earlier levels.
        interval: Two rationals. The polynomial is positive at the first and negative at the second.
    """

    is_number = is_commutative = is_positive = is_algebraic = True
    name: str
    polynomial: Expr
    interval: tuple[Expr, Expr]

    def __new__(cls, name: str, polynomial: Expr, interval: tuple[Expr, Expr]) -> Self:
        self: Self = super().__new__(cls)
        self.name, self.polynomial, self.interval = name, polynomial, interval
        return self

    def __getnewargs__(self) -> tuple[Any, ...]:
        return self.name, self.polynomial, self.interval

    def _hashable_content(self) -> tuple[Any, ...]:
        return self.name, self.polynomial, *self.interval

    def _eval_evalf(self, prec: int) -> Expr:
        return sp.Float(enclose_closely(self, prec + 1)._mpi_[0], precision=prec)

    def _sympystr(self, printer: Any) -> str:
        return self.name

    def _latex(self, printer: Any) -> str:
        return str(printer.doprint(sp.Symbol(self.name)))


def sign(number: Expr, deadline: Deadline) -> int:
    """The sign of a real algebraic number, for certain: -1, 0 or 1.

    Raises:
        LimitError: If the time is up, or a tie would take more than `MAX_BITS` to prove.
    """
    if number.is_Rational:
        return int(sp.sign(number))
    bits = FIRST_BITS
    while bits <= MAX_BITS:
        deadline.check()
        interval = enclose(number, bits)
        if interval.a > 0:
            return 1
        if interval.b < 0:
            return -1
        # Polynomial division is slower than the first few evaluations. Its answer does not depend
        # on the precision, so it is tried once.
        if bits == 4 * FIRST_BITS and _is_zero_by_division(number):
            return 0
        degree = math.prod(map(_degree, _generators(number)))
        liouville_bits = degree * _height(number)
        if liouville_bits < MAX_BITS:
            if abs(interval).b < arithmetic(bits).ldexp(1, -liouville_bits):
                return 0
        elif bits >= _LOOKS_TIED_BITS:
            break
        bits *= 2
    raise LimitError(
        f"Two values look tied, but they have degree up to {degree:,}, and a proof would take more "
        f"than the limit of {MAX_BITS:,} bits. Work in floating point from here."
    )


def approximate(number: Expr, digits: int = 17) -> Expr:
    """A number's first digits as a sympy Float, which unlike a Python float cannot overflow.

    Pass 0 as the integer. An expression that only equals 0, such as (3 - z1)(4 - z1) - 1, has no
    first digit, so the search for one would fail.
    """
    if number == 0:
        return sp.Float(0, digits)
    return sp.Float(enclose_closely(number, 4 * digits)._mpi_[0], digits)


def degree_in_z(polynomial: Expr) -> int:
    """An upper bound on a polynomial's degree, read off without expanding the polynomial."""
    if polynomial.is_Symbol:
        return 1
    if not polynomial.free_symbols:
        return 0
    degrees = [degree_in_z(arg) for arg in polynomial.args]
    if polynomial.is_Pow:
        return degrees[0] * int(polynomial.exp)
    return sum(degrees) if polynomial.is_Mul else max(degrees)


# Intervals that are sure to contain a number


@cache
def arithmetic(bits: int) -> Any:
    """Interval arithmetic at one precision. It leaves mpmath's global precision alone."""
    context = MPIntervalContext()
    context.prec = bits
    return context


@lru_cache(maxsize=4096)
def enclose(number: Expr, bits: int) -> Interval:
    """An interval around a number, worked out with `bits` bits. More bits make it narrower."""
    if isinstance(number, sp.CRootOf) and number.is_real:
        return _enclose_root(*root_brackets(number.poly)[number.index], bits)
    if isinstance(number, Root):
        return _enclose_root(number.polynomial, number.interval, bits)
    return evaluate(number, bits)


def enclose_closely(number: Expr, bits: int) -> Interval:
    """An interval around a nonzero number, whose ends agree in their first `bits` bits.

    `enclose` cannot promise that, since a difference such as 1e9 - z may cancel most of the bits.
    """
    for doublings in range(24):
        interval = enclose(number, FIRST_BITS << doublings)
        if interval.delta * 2**bits < abs(interval).a:
            return interval
    raise ConvergenceError(f"A number could not be evaluated to {bits} bits.")


def rational_ends(interval: Interval) -> tuple[Fraction, Fraction]:
    """The ends of a finite interval, exactly."""
    low, high = (Fraction(*map(int, to_rational(end))) for end in interval._mpi_)
    return low, high


def evaluate(expr: Expr, bits: int, z: Interval = None) -> Interval:
    """Enclose a sum, product or power, in which the symbol z stands for the interval `z`."""
    iv = arithmetic(bits)
    if expr.is_Rational:
        return iv.mpf(int(expr.p)) / int(expr.q)
    if expr == Z and z is not None:
        return z
    parts = (
        evaluate(arg, bits, z) if arg.free_symbols else enclose(arg, bits) for arg in expr.args
    )
    if expr.is_Add:
        return sum(parts)
    if expr.is_Mul:
        return math.prod(parts)
    if expr.is_Pow and expr.exp.is_Rational:
        base, top, bottom = next(parts), int(expr.exp.p), int(expr.exp.q)
        if bottom == 1:
            return base**top
        try:
            return (iv.sqrt(base) if bottom == 2 else iv.exp(iv.log(base) / bottom)) ** top
        except ComplexResult:  # the base is not yet known to be positive
            return iv.mpf(["-inf", "inf"])
    raise InputError(
        f"A number that holds {type(expr).__name__} cannot be compared exactly. "
        "Use real algebraic numbers: rationals, radicals and real CRootOf."
    )


@lru_cache(maxsize=1024)
def root_brackets(irreducible: Poly) -> tuple[tuple[Expr, tuple[Expr, Expr]], ...]:
    """The real roots of an irreducible polynomial of degree 2 or more, from the least.

    Each is given as the `polynomial` and `interval` that a `Root` has. No interval has 0 inside it.
    """
    polynomial = sp.Poly(irreducible.all_coeffs(), Z)
    return tuple(
        ((polynomial if polynomial.eval(low) > 0 else -polynomial).as_expr(), (low, high))
        for low, high in polynomial.intervals(sqf=True, fast=True)
    )


@lru_cache(maxsize=1024)
def _enclose_root(polynomial: Expr, ends: tuple[Expr, Expr], bits: int) -> Interval:
    """An interval around the one root of `polynomial` between `ends`, which stays between them.

    Another root may lie just outside `ends`. So where `bits` are too few to fit an interval
    between them, more are used.
    """
    for doublings in range(24):
        interval = _narrow_down(polynomial, ends, bits << doublings)
        low, high = map(sp.Rational, rational_ends(interval))
        if ends[0] <= low and high <= ends[1]:
            return interval
    raise ConvergenceError("A root could not be told apart from the ends of its interval.")


@lru_cache(maxsize=1024)
def _narrow_down(polynomial: Expr, ends: tuple[Expr, Expr], bits: int) -> Interval:
    """An interval around the one root of `polynomial` between `ends`, as narrow as `bits` allow.

    Each step guesses the root by the secant through the interval's ends, and tests the polynomial's
    sign just below and just above the guess. If the root is between those two points, the next step
    tries to gain twice as many bits. If it is not, the next step tries for half as many, down to
    testing the points a quarter of the way in from each end.

    The sign shows on which side the root is only between the exact `ends`, so no point is tested
    that rounding may have put outside them.
    """
    iv = arithmetic(bits)
    first, last = (enclose(end, bits) for end in ends)
    low, high = first.a, last.b
    if bits > FIRST_BITS:
        coarse = iv.mpf(_narrow_down(polynomial, ends, bits // 2))
        low, high = max(low, coarse.a), min(high, coarse.b)
    at_low, at_high = (evaluate(polynomial, bits, end).mid for end in (low, high))
    gain = 2  # the bits that the next step tries to gain
    for _ in range(4 * bits):
        before = low, high
        share = at_low / (at_low - at_high) if gain > 2 and at_low > 0 > at_high else 0.5
        guess, radius = low + (high - low) * share, (high - low) / 2**gain
        for point in (guess - radius).a, (guess + radius).b:
            if max(low, first.b) < point < min(high, last.a):
                value = evaluate(polynomial, bits, point)
                if value.a > 0:
                    low, at_low = point, value.mid
                elif value.b < 0:
                    high, at_high = point, value.mid
        if gain == 2 and (low, high) == before:
            break
        is_between_the_points = (high - low).a <= (3 * radius).a
        gain = 2 * gain if is_between_the_points else max(2, gain // 2)
    return iv.mpf([low, high])


# Proofs that a number is 0


def _is_zero_by_division(number: Expr) -> bool:
    """Whether the number is p(r) / q(r) for one root r, where the polynomial of r divides p."""
    generators = _generators(number)
    if len(generators) != 1:
        return False
    (root,) = generators
    if not isinstance(root, Root | sp.CRootOf):
        return False
    polynomial = root.polynomial if isinstance(root, Root) else root.poly.as_expr(Z)
    dividend, divisor = (
        sp.poly(x.as_numer_denom()[0], Z) for x in (number.xreplace({root: Z}), polynomial)
    )
    return bool(dividend.prem(divisor).is_zero)


@lru_cache(maxsize=4096)
def _generators(expr: Expr) -> frozenset[Expr]:
    """The radicals and roots in an expression. They generate a field that contains its value."""
    if isinstance(expr, sp.CRootOf):
        return frozenset([expr])
    if isinstance(expr, Root):
        return _generators(expr.polynomial) | {expr}
    inner: frozenset[Expr] = frozenset().union(*map(_generators, expr.args))
    if expr.is_Pow and not expr.exp.is_Integer:
        return inner | {sp.Pow(expr.base, sp.Rational(1, expr.exp.q), evaluate=False)}
    return inner


def _degree(generator: Expr) -> int:
    """An upper bound on a generator's degree over the field of the generators inside it."""
    if isinstance(generator, sp.CRootOf):
        return int(generator.poly.degree())
    if isinstance(generator, Root):
        return degree_in_z(generator.polynomial)
    return int(generator.exp.q)


@lru_cache(maxsize=4096)
def _height(expr: Expr) -> int:
    """An upper bound in bits on the Weil height of a number, or of a polynomial's coefficients.

    The height of p/q is log2 max(|p|, q). A product's is at most the sum of its factors' heights,
    and a sum of k terms may add log2 k to that.
    """
    if expr.is_Symbol:
        return 0
    if expr.is_Rational:
        return _ceil_log2(max(abs(expr.p), expr.q))
    if isinstance(expr, sp.CRootOf):
        # The height is log2(Mahler measure) / degree, and the measure is at most the l1 norm.
        return math.ceil(_ceil_log2(expr.poly.l1_norm()) / _degree(expr))
    if isinstance(expr, Root):
        return _height(expr.polynomial) + 1
    if expr.is_Pow:
        return int(sp.ceiling(abs(expr.exp) * _height(expr.base)))
    total = sum(map(_height, expr.args))
    return total + _ceil_log2(len(expr.args)) if expr.is_Add else total


def _ceil_log2(integer: int) -> int:
    return (int(integer) - 1).bit_length()
