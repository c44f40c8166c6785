"""Ranges of cells, written as a spreadsheet writes them: D6:G9, Sheet1!D6:G9 or 'My sheet'!A:C."""

import re
from functools import reduce
from typing import NamedTuple

from pcmgraph._support.messages import Message, Option
from pcmgraph.errors import InputError

_CORNER = r"(?=\$?[A-Z1-9])\$?([A-Z]{0,5})\$?([1-9][0-9]{0,8})?"  # a column, a row, or both
_RANGE = rf"(?i)=?(?:(.+)!)?{_CORNER} ?: ?{_CORNER}"
_PAST_THE_END = 10**9


class Area(NamedTuple):
    """A range of cells. Rows and columns count from 1, and both ends belong to the range."""

    top: int
    left: int
    bottom: int
    right: int
    sheet: str = ""

    def __str__(self) -> str:
        cells = f"{_letters(self.left)}{self.top}:{_letters(self.right)}{self.bottom}"
        if not self.sheet:
            return cells
        quoted = "'{}'".format(self.sheet.replace("'", "''"))
        return f"{self.sheet if self.sheet.isidentifier() else quoted}!{cells}"

    @property
    def option(self) -> Option:
        """The advice to read just this range."""
        return Option("cells", str(self))


def area_of(cells: str) -> Area:
    """The range that ``cells=`` names. A:C means whole columns, 3:9 whole rows, and A3:C both."""
    match = re.fullmatch(_RANGE, cells.strip()) if isinstance(cells, str) else None
    if not match:
        advice = "Give two corners, as in ", Option("cells", "D6:G9"), ", or Sheet1!D6:G9."
        raise InputError(Message(f"{cells!r:.60} is no range of cells. ", *advice))
    sheet = re.sub(r"^'(.*)'$", lambda name: name[1].replace("''", "'"), match[1] or "")
    top, bottom = sorted([int(match[3] or 1), int(match[5] or _PAST_THE_END)])
    left, right = sorted([_column(match[2]) or 1, _column(match[4]) or _PAST_THE_END])
    return Area(top, left, bottom, right, sheet)


def _letters(column: int) -> str:
    """A for column 1, Z for 26, and AA for 27."""
    before, last = divmod(column - 1, 26)
    return (_letters(before) if before else "") + chr(ord("A") + last)


def _column(letters: str) -> int:
    """The inverse of `_letters`, and 0 for no letters."""
    return reduce(lambda number, letter: 26 * number + ord(letter) - 64, letters.upper(), 0)
