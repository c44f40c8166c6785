"""What number a cell stands for, and how a number is written for people.

Every cell is read as an exact fraction. Text, integers and fractions mean just what they say. A
float that all but equals a simple fraction means that fraction, so ``1 / 3`` is one third.
Any other float means the decimal that it prints as.

The readers here do not know where a cell is. So the message of an `InputError` is the rest of a
sentence, such as "is -2, but a ratio must be positive", and the caller puts the cell's name first.
"""

import math
import re
from decimal import Decimal
from fractions import Fraction
from functools import lru_cache
from numbers import Rational
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from pcmgraph._support.arrays import Bools, Floats
from pcmgraph._support.display import item_name
from pcmgraph.errors import InputError

LARGEST = 10**9
"""Judgements lie between 1 / LARGEST and LARGEST."""

FLOAT_NOISE = 1e-14
"""The relative error that a float picks up from a division, or from a spreadsheet's 15 digits."""

FLOAT_DIGITS = 15
"""A decimal of this many significant digits, or fewer, survives being stored as a float."""

SIMPLE_FRACTION = 10**6
"""The largest product p * q for which a float near p/q is taken to mean p/q."""

# Without these limits, a cell such as "1e999999999" would take all the memory.
MAX_DIGITS = 1000
MAX_EXPONENT = 1000
_TOO_LONG = 10**MAX_DIGITS

DECIMAL = r"[+-]?(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)(?:[eE][+-]?[0-9]+)?"
"""The grammar of a decimal, as a regular expression with no groups: 3, -2.5, .5, 3. or 1e-3.

For text that may have a decimal comma, apply `with_decimal_point` first.
"""

NUMBER = re.compile(rf"({DECIMAL})(?:\s*/\s*({DECIMAL}))?")
"""A decimal, or a fraction of two decimals. The groups are the numerator and the denominator."""

PLAIN_DECIMAL = rf"[0-9]{{1,{FLOAT_DIGITS}}}(?:\.[0-9]{{1,30}})?"
"""The decimals that `float` can convert in bulk: no sign, no exponent, and a moderate length."""

_DECIMAL_COMMA = re.compile(r"(?<=[0-9]),(?=[0-9])")
_FEW_DIGITS = 7  # `exact_float` changes no decimal of so few digits, in the range of judgements
_LARGEST_UNIT_FRACTION = 100  # a float32 or float16 is recognised as 1/k up to this k


class Number(NamedTuple):
    """A cell's exact value, and how it was written."""

    value: Fraction
    text: str
    unit: Fraction = Fraction(0)
    """One unit of the last written digit: 1/100 for 0.33. It is 0 for a fraction such as 1/3."""


def read_number(cell: Any) -> Number | None:
    """The number in a cell, or None if the cell is missing.

    Raises:
        InputError: If the cell holds no finite real number.
    """
    if is_missing(cell):
        return None
    if isinstance(cell, str):
        return _read_text(cell.strip())
    if isinstance(cell, bool | np.bool_ | complex | np.complexfloating | bytes):
        raise _not_a_number(cell)
    if isinstance(cell, Rational):
        value = _within_digits(Fraction(int(cell.numerator), int(cell.denominator)))
        return Number(value, str(value), unit=Fraction(1 if value.denominator == 1 else 0))
    if isinstance(cell, Decimal) and cell.is_finite():
        return _read_text(str(cell))
    return _read_float(cell)


def read_judgement(cell: Any) -> Number | None:
    """Like `read_number`, for a cell that must hold a ratio in the allowed range."""
    number = read_number(cell)
    if number is None:
        return None
    top, bottom = number.value.as_integer_ratio()
    if top <= 0:
        raise InputError(
            f"is {number.text}, but a ratio must be positive. Write 1/3 for 'a third as much', "
            "and leave a pair that was not compared as None or NaN"
        )
    if top > bottom * LARGEST or bottom > top * LARGEST:
        raise InputError(
            f"is {number.text}, outside the allowed range 1e-9 to 1e9. "
            "Compare the two through an item in between"
        )
    return number


def read_ratio(a: Any) -> Fraction:
    """A judgement that a user gives on its own, outside any matrix. Errors are whole sentences."""
    try:
        number = read_judgement(a)
    except InputError as fault:
        raise InputError(f"The judgement {fault}.") from None
    if number is None:
        raise InputError("The judgement is missing. Give a number such as 3 or '1/3'.")
    return number.value


def is_missing(cell: Any) -> bool:
    """Whether a cell is None, NaN, or one of the marks that pandas and numpy have for no value."""
    if isinstance(cell, float | np.floating):
        return math.isnan(cell)
    return cell is None or type(cell).__name__ in ("NAType", "NaTType", "MaskedConstant")


def is_irrational(cell: Any) -> bool:
    """Whether a cell is a sympy number such as sqrt(2) or pi, which `read_number` has to round."""
    is_symbolic = getattr(cell, "is_number", False) is True and hasattr(cell, "is_Rational")
    return is_symbolic and not (cell.is_Rational or cell.is_Float)


def with_decimal_point(text: str) -> str:
    """Text with a point for each comma that stands between two digits: "2,5" becomes "2.5"."""
    return _DECIMAL_COMMA.sub(".", text) if "," in text else text


def exact_float(value: float) -> Fraction:
    """The fraction that a float stands for: a simple one nearby, or else its shortest decimal."""
    simple = Fraction(value).limit_denominator(SIMPLE_FRACTION)
    is_simple = abs(simple.numerator) * simple.denominator <= SIMPLE_FRACTION
    if is_simple and abs(simple - value) <= FLOAT_NOISE * abs(value):
        return simple
    if value and math.isclose(abs(value), LARGEST, rel_tol=FLOAT_NOISE):
        return Fraction(round(value))  # 1 / 1e-9 is not quite 1e9
    return Fraction(repr(value))


# Numbers that are rounded on the way in. Exact results name the fractions that stand in for them.


def is_rounded_cell(cell: Any) -> bool:
    """Whether the value that `read_number` gives a valid cell only stands in for its number.

    That is so for sympy's sqrt(2), for a number with more digits than a float holds, and for the
    floats of `is_rounded_float`. It is never so for text, an integer or a fraction.
    """
    if isinstance(cell, str | Rational | Decimal) or is_missing(cell):
        return False
    if is_irrational(cell):
        return True
    if isinstance(cell, np.float32 | np.float16):
        alone = np.array([cell])
        return bool(are_rounded_narrow_floats(as_doubles(alone), narrow_precision(alone))[0])
    value = float(cell)
    if math.isnan(value):  # sympy.nan
        return False
    # sympy.Float("1.1", 30) is no float, and yet nothing is lost by reading it as 11/10.
    is_wider = cell - value != 0 and NUMBER.fullmatch(str(cell)) is not None
    if is_wider and Fraction(str(cell)) != exact_float(value):
        return True
    return is_rounded_float(value)


def is_rounded_float(value: float) -> bool:
    """Whether `exact_float` gives only a stand-in for the number that a float was meant to be.

    ``math.sqrt(2)`` fills all its digits, so it is probably a rounded result. 1.00000000000001 is
    read as 1, which differs from it within 15 digits. But 3.2 and ``1 / 3`` are not rounded.
    """
    if float(f"{value:.{_FEW_DIGITS}g}") == value:
        return False
    exact = exact_float(value)
    if exact == Fraction(repr(value)):
        return float(f"{value:.{FLOAT_DIGITS - 1}g}") != value
    return f"{float(exact):.{FLOAT_DIGITS}g}" != f"{value:.{FLOAT_DIGITS}g}"


def are_rounded_narrow_floats(values: Floats, precision: float) -> Bools:
    """Which of these values, from `as_doubles`, fill the digits of their float32 or float16.

    The float32 1.4142135 does. 1.1 does not, nor does 1/3, whose reciprocal is short.
    """
    digits = int(-math.log10(precision))  # 6 for float32, and 3 for float16

    def is_long(x: Floats) -> Bools:
        scaled = x * 10 ** (digits - 1 - np.floor(np.log10(x)))
        return np.asarray(np.abs(scaled - np.rint(scaled)) > 1e-6)

    with np.errstate(all="ignore"):
        return is_long(values) & is_long(1 / values)


# Writing numbers.


def spell(value: Fraction) -> str:
    """A short way to write a judgement for people: 3, 2.5 or 2/7."""
    is_short_decimal = value >= 1 and 1000 % value.denominator == 0
    if value.denominator == 1 or (not is_short_decimal and len(str(value)) <= 7):
        return str(value)
    return f"{float(value):.6g}"


def statement(a: str, b: str, ratio: str) -> str:
    """A judgement in words: "tea is 2 times milk"."""
    return f"{item_name(a)} is {ratio} times {item_name(b)}"


def against_fit(a: str, b: str, judged: Fraction, fitted: float) -> str:
    """A judgement beside the ratio of the weights, in the direction that has the larger error."""
    if judged * fitted < 1:
        a, b, judged, fitted = b, a, 1 / judged, 1 / fitted
    return f"{statement(a, b, spell(judged))}; the weights say {fitted:.6g}"


# Narrow floats are float32 and float16. In them, 3 and 1/3 are reciprocal to only a few digits.


def narrow_precision(array: NDArray[Any]) -> float:
    """The machine epsilon of an array of narrow floats, and 0 for any other array."""
    is_narrow = array.dtype.kind == "f" and array.dtype.itemsize < 8
    return float(np.finfo(array.dtype).eps) if is_narrow else 0.0


def fits_doubles(array: NDArray[Any]) -> bool:
    """Whether an array holds floats that are no wider than doubles, as ``np.longdouble`` may be."""
    return array.dtype.kind == "f" and array.dtype.itemsize <= 8


def as_doubles(array: NDArray[Any]) -> Floats:
    """An array of numbers in double precision, with NaN where it is masked.

    A narrow float keeps the digits that it prints with: float32(1.1) becomes 1.1, and not
    1.10000002. The narrow float that is nearest to some 1/k becomes 1/k.
    """
    floats: Floats = np.asarray(np.ma.filled(array.astype(np.float64, copy=False), np.nan))
    if not narrow_precision(array):
        return floats
    narrow = floats.astype(array.dtype)
    with np.errstate(all="ignore"):
        k = np.rint(1 / floats)
        is_unit_fraction = (k <= _LARGEST_UNIT_FRACTION) & ((1 / k).astype(array.dtype) == narrow)
        return np.where(is_unit_fraction, 1 / k, narrow.astype(str).astype(np.float64))


def without_narrow_reciprocals(cells: Floats, mirrors: Floats, precision: float) -> Floats:
    """The cells, with NaN for each narrow float that is only the reciprocal of its larger mirror.

    The mirror alone then gives the judgement, and the two cannot seem to contradict each other.
    `precision` is the `narrow_precision` of the array that the cells came from.
    """
    if not precision:
        return cells
    with np.errstate(all="ignore"):
        is_reciprocal = (np.abs(cells * mirrors - 1) <= 4 * precision) & (cells < mirrors)
    return np.where(is_reciprocal, np.nan, cells)


# Reading each type of cell.


def _read_float(cell: Any) -> Number | None:
    try:  # by way of text, so that float32(1.1) is 1.1
        value = float(str(cell) if isinstance(cell, np.floating) else cell)
    except (TypeError, ValueError, OverflowError):
        raise _not_a_number(cell) from None
    if math.isnan(value):
        return None
    if math.isinf(value):
        raise InputError("is infinite. Give a finite number, or None or NaN if there is none")
    text = repr(value).removesuffix(".0")
    return Number(exact_float(value), text, _read_decimal(text).unit)


@lru_cache(1024)  # the same few judgements fill most files
def _read_text(text: str) -> Number:
    if len(text) > 2 * MAX_DIGITS + 10:  # room for both parts of a fraction
        raise _too_long()
    match = NUMBER.fullmatch(text)
    if match is None:
        raise _not_a_number(text)
    top = _read_decimal(match[1])
    if match[2] is None:
        return top
    bottom = _read_decimal(match[2])
    if bottom.value == 0:
        raise InputError(f"is {text}, a division by zero. Give a finite number")
    return Number(_within_digits(top.value / bottom.value), text)


def _read_decimal(text: str) -> Number:
    digits, _, power = text.lower().partition("e")
    exponent = int(power or 0)
    if abs(exponent) > MAX_EXPONENT:
        raise InputError(f"is {text}, whose exponent is past {MAX_EXPONENT:,}. Check the number")
    places = len(digits.partition(".")[2])
    return Number(_within_digits(Fraction(text)), text, unit=Fraction(10) ** (exponent - places))


def _within_digits(value: Fraction) -> Fraction:
    if max(abs(value.numerator), value.denominator) >= _TOO_LONG:
        raise _too_long()
    return value


def _too_long() -> InputError:
    return InputError(f"has more than {MAX_DIGITS:,} digits. Round it")


def _not_a_number(cell: Any) -> InputError:
    return InputError(f"is {cell!r:.40}, which is not a number. Write it as 3, 2.5 or 1/3")
