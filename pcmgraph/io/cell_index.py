"""The distinct cells of a file, each classified once.

A file of a million cells usually has few distinct ones, or else they are nearly all plain decimals
such as 2.4817. So a grid stores a code for each cell, and plain decimals are classified in bulk.
"""

import math
import re
from collections.abc import Iterable, Sequence
from itertools import compress, islice
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pcmgraph._support.arrays import Bools, Floats, Ints
from pcmgraph.io.cells import Cell, Kind, parse
from pcmgraph.model.numbers import FLOAT_DIGITS, FLOAT_NOISE, PLAIN_DECIMAL, SIMPLE_FRACTION
from pcmgraph.model.reciprocity import may_be_rounded
from pcmgraph.model.tables.columns import Codebook

_PLAIN = re.compile(f" *{PLAIN_DECIMAL}")
_KINDS = list(Kind)
_LARGEST_FLOAT = 1e100  # larger numbers are clipped, so that sums and products stay finite
_PAGE = 2**17  # distinct cells that are classified at a time
_ALWAYS_SAFE = 7  # characters; a decimal this short is read as the same ratio as its float
_MOST_TERMS = 32  # of a continued fraction, whose denominators grow at least as Fibonacci's numbers


class CellIndex(Sequence[Cell]):
    """Gives each distinct cell a code, which is 0 for the blank. Call `close` after `encode`.

    A plain decimal becomes a `Cell` only when it is asked for. In a very large file, its text is
    dropped to save memory if `repr` of its float gives the same text. Such a decimal gets a new
    code if it comes again, so equal cells do not always have equal codes.

    Attributes:
        kinds: The `Kind` for each code.
        floats: The approximate value for each code, or NaN if the cell is no number.
        is_plain: Whether the cell is only digits, with or without a decimal point.
    """

    kinds: NDArray[np.uint8]
    floats: Floats
    is_plain: Bools

    def __init__(self) -> None:
        self._book, self._classified = Codebook(), 0
        self._book.encode([""])
        self._raws: list[Any] = []  # each cell as the file has it, or None if its text was dropped
        self._cells: dict[int, Cell] = {}  # those that are not plain
        self._pages: list[tuple[NDArray[np.uint8], Floats, Bools]] = []

    def encode(self, raws: Iterable[str | float]) -> NDArray[np.int32]:
        """The code of each cell."""
        codes = self._book.encode(raws).astype(np.int32)
        if len(self._book) > self._classified + _PAGE:
            self._drop_texts(*self._classify())
        return codes

    def close(self) -> None:
        """Classify the last cells, and set the attributes."""
        self._classify()
        self.kinds, self.floats, self.is_plain = map(np.concatenate, zip(*self._pages, strict=True))
        del self._book, self._pages

    def __len__(self) -> int:
        return len(self._raws)

    def __getitem__(self, code: int) -> Cell:  # type: ignore[override]
        if cell := self._cells.get(code):
            return cell
        raw = self._raws[code]
        text = repr(self.floats.item(code)) if raw is None else raw.lstrip()
        return Cell(_KINDS[self.kinds.item(code)], text, text)

    def differ_from_floats(self, codes: Ints) -> Bools:
        """For each of these plain decimals, whether its float could be read as another ratio.

        Such a decimal must be read from its text, so that a ratio does not depend on the length of
        the list that it is in.
        """
        pages = np.array_split(codes, len(codes) // _PAGE + 1)
        texts = ([self._raws[code] for code in page.tolist()] for page in pages)
        floats = (self.floats[page] for page in pages)
        return np.concatenate(list(map(_differ_from_floats, texts, floats)))

    def has_long_number(self, codes: Ints) -> bool:
        """Whether any of these cells is written with more digits than a float can keep."""
        texts = (raw for raw in map(self._raws.__getitem__, codes.tolist()) if isinstance(raw, str))
        long = (text for text in texts if len(text) > FLOAT_DIGITS)
        return any(len(re.sub(r"[eE].*|\D", "", text).strip("0")) > FLOAT_DIGITS for text in long)

    def _classify(self) -> tuple[int, Floats]:
        """Add a page for the new cells. Return its first code and its floats."""
        start, raws = len(self._raws), list(islice(self._book, self._classified, None))
        self._raws += raws
        self._classified = len(self._book)
        is_plain = [isinstance(raw, str) and bool(_PLAIN.fullmatch(raw)) for raw in raws]
        mask, floats = np.array(is_plain, dtype=np.bool_), np.zeros(len(raws))
        floats[mask] = np.fromiter(map(float, compress(raws, is_plain)), np.float64)
        kinds = np.full(len(raws), Kind.NUMBER, dtype=np.uint8)
        kinds[floats == 0], kinds[floats == 1] = Kind.ZERO, Kind.ONE
        others = np.flatnonzero(~mask)
        cells = [parse(raws[k]) for k in others.tolist()]
        self._cells.update(zip((start + others).tolist(), cells, strict=True))
        kinds[others] = [cell.kind for cell in cells]
        rough = [math.nan if cell.value is None else cell.roughly() for cell in cells]
        floats[others] = np.clip(rough, -_LARGEST_FLOAT, _LARGEST_FLOAT)
        self._pages.append((kinds, floats, mask))
        return start, floats

    def _drop_texts(self, start: int, floats: Floats) -> None:
        """Drop the texts that a page's floats can give back. Whole numbers stay, as labels."""
        fractional = np.flatnonzero(floats % 1 > 0)
        spellings = map(repr, floats[fractional].tolist())
        for code, text in zip((start + fractional).tolist(), spellings, strict=True):
            if self._raws[code] == text:
                del self._book[text]
                self._raws[code] = None
        self._classified = len(self._book)


def _differ_from_floats(texts: list[str | None], floats: Floats) -> Bools:
    """Whether each decimal could be read as another ratio than its float. None is its `repr`.

    That can happen if the decimal has more digits than a float; if its trailing zeros say how
    precisely it rounds some 1/k; or if the float would be taken for a simple fraction.
    """
    lengths = np.fromiter((len(text) if text else FLOAT_DIGITS for text in texts), np.int32)
    long = np.flatnonzero((lengths > _ALWAYS_SAFE) & (floats > 0))
    differs = np.zeros(len(texts), dtype=np.bool_)
    differs[long] = _are_nearly_fractions(floats[long])
    with np.errstate(all="ignore"):
        needs_digits = (lengths[long] > FLOAT_DIGITS) | may_be_rounded(floats[long])
    for k in long[needs_digits].tolist():
        if (text := texts[k]) and text.lstrip() != repr(floats.item(k)):
            differs[k] = True
    return differs


def _are_nearly_fractions(values: Floats) -> Bools:
    """Whether `exact_float` would take each for a fraction that is not this decimal, as 2/3.

    This expands all the continued fractions together. `q` is the denominator of the present
    convergent p/q, and `at` has the positions of the values that are still undecided.
    """
    is_fraction = np.zeros(len(values), dtype=np.bool_)
    at, rest = np.arange(len(values)), values
    q, last_q = np.ones(len(values)), np.zeros(len(values))
    for _ in range(_MOST_TERMS):
        p = np.rint(values[at] * q)
        is_near = np.abs(p / q - values[at]) <= 2 * FLOAT_NOISE * values[at]
        is_simple = np.maximum(p, 1) * q <= SIMPLE_FRACTION
        is_decimal = (10**8 % q == 0) & (p / q == values[at])
        is_fraction[at[is_near & is_simple & ~is_decimal]] = True
        goes_on = is_simple & ~is_near & (rest % 1 > 0)
        at, rest, q, last_q = at[goes_on], 1 / (rest[goes_on] % 1), q[goes_on], last_q[goes_on]
        q, last_q = np.floor(rest) * q + last_q, q
    return is_fraction
