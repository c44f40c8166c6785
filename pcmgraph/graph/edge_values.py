"""The numbers on a digraph's edges: checking them, and adding them without rounding.

`floats` reads the values for the algorithms that work in floats. `numbers` reads them for cycles
and paths, and rounds nothing. A float is itself an exact binary fraction, so the rest of this
module can treat floats, integers and Fractions alike.
"""

import math
import sys
from contextlib import suppress
from decimal import MAX_EMAX, MIN_EMIN, Context, Decimal
from fractions import Fraction
from numbers import Rational
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pcmgraph._support.arrays import Floats
from pcmgraph.errors import InputError
from pcmgraph.graph.digraphs import Digraph, EdgeValues, Unchecked

LARGEST = 1e290
"""No sum of floats up to this size overflows."""

Numbers = NDArray[Any]
"""An array of float64, of int64, or of objects that are Python's integers and Fractions."""

_NOT_REAL = np.complexfloating, np.timedelta64  # numpy would drop the imaginary part, or the unit
_FLOATS = {float, np.float64}
_LARGEST_EXPONENT = 10_000  # Decimal("1e999999999") would take hours to become a Fraction
_LONGEST_DENOMINATOR = 2000  # in bits; past this, a common denominator is slower than Fractions


def floats(
    digraph: Digraph, values: EdgeValues, argument: str, no_edge: float | None = None
) -> Floats:
    """A new array with a float for each edge.

    Each float must be finite, or equal to `no_edge`: the infinity that stands for an absent edge.
    """
    given = digraph.values(values, argument)
    return checked_floats(digraph, given, argument, no_edge, LARGEST).copy()


def numbers(
    digraph: Digraph, values: EdgeValues, argument: str, no_edge: float | None = None
) -> tuple[Numbers, bool]:
    """Each edge's number without rounding. The arguments are as for `floats`.

    Returns:
        The numbers, in an array that may be the user's own and must not be changed; and whether
        they were all given as exact numbers. `no_edge` counts as exact, and no other float does.
    """
    return as_numbers(digraph, digraph.values(values, argument), argument, no_edge)


def as_numbers(
    digraph: Digraph, given: Unchecked, argument: str, no_edge: float | None
) -> tuple[Numbers, bool]:
    """The same as `numbers`, for values that `Digraph.values` has already put in order."""
    if isinstance(given, np.ndarray) and given.dtype != object:
        if given.dtype.kind in "biu":
            return _compact(given), True
        return checked_floats(digraph, given, argument, no_edge, sys.float_info.max), False
    kinds = set(map(type, given))
    if kinds == {int}:
        with suppress(OverflowError):
            return _compact(np.fromiter(given, np.int64, len(given))), True
    if all(is_exact_number(value, no_edge) for value in given):
        return np.fromiter(map(_as_exact, given), object, len(given)), True
    if kinds <= _FLOATS:
        given = np.fromiter(given, np.float64, len(given))
    nearest = checked_floats(digraph, given, argument, no_edge, sys.float_info.max)
    if kinds <= _FLOATS or (kinds <= {int, *_FLOATS} and nearest.tolist() == list(given)):
        return nearest, False
    # A mixture such as [Fraction(1, 3), 0.5], in which the floats must not round the others.
    exact = np.empty(len(given), object)
    for edge, (value, as_float) in enumerate(zip(given, nearest.tolist(), strict=True)):
        if is_exact_number(value, None):
            exact[edge] = _as_exact(value)
        else:
            exact[edge] = as_float if as_float == no_edge else Fraction(as_float)
    return exact, False


def rounded(values: Unchecked) -> Floats:
    """The nearest floats. NaN stands for whatever is too large, or is not a real number."""
    if isinstance(values, np.ndarray) and values.dtype.kind in "biuf":
        return values.astype(np.float64, copy=False)
    if set(map(type, values)) <= {int, *_FLOATS}:
        with suppress(OverflowError):
            return np.fromiter(values, np.float64, len(values))
    return np.fromiter(map(_as_float, values), np.float64, len(values))


def shown(value: Any) -> str:
    """A value as a message shows it, in at most a few dozen characters."""
    if isinstance(value, int | Fraction) and max(abs(value.numerator), value.denominator) > 10**18:
        digits = Context(7, Emin=MIN_EMIN, Emax=MAX_EMAX)
        return f"about {digits.divide(value.numerator, value.denominator):g}"
    return f"the text {str(value)!r:.40}" if isinstance(value, str) else f"{value!s:.40}"


def exact_sum(values: Numbers) -> Fraction:
    """The sum, without rounding."""
    if values.dtype == np.float64 and np.abs(values).max(initial=0) <= LARGEST:
        # `fsum` rounds only once, so each round takes 53 bits off a sum that has at most 2,100.
        terms = values.tolist()
        while rest := math.fsum(terms):
            terms.append(-rest)
        return -sum(map(Fraction, terms[len(values) :]), Fraction(0))
    if values.dtype == np.int64 and _size_bound(values) * len(values) < 2**63:
        return Fraction(int(values.sum()))
    multiples, unit = in_units(values)
    return unit * Fraction(sum(multiples.tolist()))


def in_units(values: Numbers) -> tuple[Numbers, Fraction]:
    """The values as exact multiples of one unit: [1/2, 2/3] is [3, 4] times 1/6.

    Integers are much faster than Fractions. But if the common denominator would be very long, the
    values stay as they are, and the unit is 1.
    """
    if values.dtype == np.float64:
        return _floats_in_units(values)
    if values.dtype != object:
        return values, Fraction(1)
    common = 1
    for denominator in {value.denominator for value in values}:
        common = math.lcm(common, denominator)
        if common.bit_length() > _LONGEST_DENOMINATOR:
            return values, Fraction(1)
    multiples = (value.numerator * (common // value.denominator) for value in values)
    return _compact(np.fromiter(multiples, object, len(values))), Fraction(1, common)


def linear_combination(a: int, x: Numbers, b: int, y: Numbers, terms: int) -> Numbers:
    """a * x + b * y, in a type in which a sum of `terms` of its entries cannot overflow."""
    fits = x.dtype == y.dtype == np.int64
    fits = fits and (abs(a) * _size_bound(x) + abs(b) * _size_bound(y)) * terms < 2**63
    if not fits:
        x, y = x.astype(object), y.astype(object)
    combined: Numbers = a * x
    combined += b * y
    return combined


def checked_floats(
    digraph: Digraph, given: Unchecked, argument: str, no_edge: float | None, largest: float
) -> Floats:
    """The nearest floats, or an error that names the first edge with a bad value."""
    nearest = rounded(given)
    is_valid = (nearest >= -largest) & (nearest <= largest)
    for edge in np.flatnonzero(~is_valid).tolist():
        # A finite Decimal("1e400") rounds to infinity too, and must not pass for "no edge".
        is_too_large = isinstance(given[edge], Decimal) and given[edge].is_finite()
        if nearest[edge] != no_edge or is_too_large:
            bound = f"{largest:.2g}".replace("+", "")
            or_else = "" if no_edge is None else f", or {no_edge} for no edge"
            raise InputError(
                f"The {argument} of edge {digraph.edges[edge]!r} is {shown(given[edge])}. Give a "
                f"number between -{bound} and {bound}{or_else}."
            )
    return nearest


def is_exact_number(value: Any, no_edge: float | None) -> bool:
    """Whether a value is an integer, a fraction, a Decimal, or the infinity `no_edge`."""
    if isinstance(value, Decimal):
        if value.is_finite():
            return abs(value.adjusted()) <= _LARGEST_EXPONENT
        return value.is_infinite() and float(value) == no_edge
    if isinstance(value, float | np.floating):
        return bool(value == no_edge)
    return isinstance(value, Rational | np.bool_) and not isinstance(value, _NOT_REAL)


def _as_exact(value: Any) -> Any:
    """A value that `is_exact_number`, as one of Python's own numbers."""
    if type(value) in (int, Fraction) or isinstance(value, float | np.floating):
        return value
    if isinstance(value, Decimal):
        return Fraction(value) if value.is_finite() else float(value)
    if isinstance(value, np.bool_) or value.denominator == 1:
        return int(value)
    return Fraction(int(value.numerator), int(value.denominator))


def _as_float(value: Any) -> float:
    try:
        return math.nan if isinstance(value, _NOT_REAL) else float(value)
    except (TypeError, ValueError, OverflowError):
        return math.nan


def _compact(integers: NDArray[Any]) -> Numbers:
    """The integers as int64 if all are below 2^62 in size, and otherwise as Python's integers."""
    return integers.astype(np.int64 if _size_bound(integers) < 2**62 else object, copy=False)


def _size_bound(values: Numbers) -> int:
    """A whole number that is greater than the absolute value of each of these."""
    return 1 + max(-int(values.min(initial=0)), int(values.max(initial=0)))


def _floats_in_units(values: Floats) -> tuple[Numbers, Fraction]:
    """The floats as whole multiples of the greatest power of 2 that divides them all."""
    mantissas, exponents = np.frexp(values)
    digits = np.ldexp(mantissas, 53).astype(np.int64)
    if not digits.any():
        return digits, Fraction(1)
    lowest_bit = np.where(digits == 0, 1, digits & -digits)  # 12 is 0b1100, and gives 0b100
    trailing_zeros = np.frexp(lowest_bit)[1] - 1
    exponents += trailing_zeros - 53  # each value is now an odd number times 2^exponent
    lowest = int(exponents[digits != 0].min())
    odd, shifts = digits >> trailing_zeros, np.maximum(exponents - lowest, 0)
    return _compact(odd.astype(object) << shifts.astype(object)), Fraction(2) ** lowest
