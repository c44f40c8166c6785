"""A sheet of cells, which is what every tabular format becomes."""

import re
from collections.abc import Iterable, Sequence
from functools import cache, cached_property

from pcmgraph.errors import InputError
from pcmgraph.io.cells import BLANK, Cell, Kind, parse

Row = tuple[int, Sequence[str | float]]
"""A row's number in the file, and its cells."""

_THOUSANDS = re.compile(r"[1-9][0-9]{0,2}[.,][0-9]{3}")


class Grid:
    """The rows that are not empty, each without its trailing blanks.

    Attributes:
        numbers: Each row's number in the file.
        widths: Each row's number of cells in the file, trailing blanks included.
        follows_gap: Whether an empty row came just before each row.
        notes: What was assumed on the way here.
    """

    def __init__(self, rows: Iterable[Row], decimal: str, notes: Iterable[str] = ()) -> None:
        self.rows: list[list[Cell]] = []
        self.numbers: list[int] = []
        self.widths: list[int] = []
        self.follows_gap: list[bool] = []
        self.notes = list(notes)
        self._decimal = decimal
        parse_once, is_gap = cache(parse), False
        for number, raw in rows:
            cells = list(map(parse_once, raw))
            while cells and cells[-1] is BLANK:
                cells.pop()
            if cells:
                self.rows.append(cells)
                self.numbers.append(number)
                self.widths.append(len(raw))
                self.follows_gap.append(is_gap)
            is_gap = not cells

    def cell(self, row: int, column: int) -> Cell:
        """Any cell. Those outside the grid are blank."""
        is_inside = 0 <= row < len(self.rows) and 0 <= column < len(self.rows[row])
        return self.rows[row][column] if is_inside else BLANK

    def place(self, row: int, column: int) -> str:
        """Where a cell is in the file."""
        if not 0 <= row < len(self.rows):
            return f"an empty row, column {column + 1}"
        return f"row {self.numbers[row]}, column {column + 1}"

    def value(self, row: int, column: int) -> str | float | None:
        """A cell as the model reads it: None if it is missing, and its text if it is no number."""
        kind, text, value = self.cell(row, column)
        if value is None:
            return text if kind in (Kind.TEXT, Kind.DATE) else None
        if isinstance(value, str) and _THOUSANDS.fullmatch(text) and text[-4] != self._mark:
            if self._decimal == "auto":
                raise InputError(
                    f"The entry at {self.place(row, column)} is {text}, where '{text[-4]}' may "
                    'mark decimals or thousands. Choose decimal="." or decimal=",".'
                )
            return text.replace(text[-4], "")
        return value

    def judgement(self, row: int, column: int) -> str | float | None:
        """Like `value`, where 0 too means that the pair was not compared."""
        return None if self.cell(row, column).kind == Kind.ZERO else self.value(row, column)

    @cached_property
    def _mark(self) -> str:
        """The decimal mark, going by the numbers that can be read in only one way."""
        if self._decimal != "auto":
            return self._decimal
        marks = {
            found[1]
            for row in self.rows
            for cell in row
            if cell.is_number and not _THOUSANDS.fullmatch(cell.text)
            if (found := re.fullmatch(r"[0-9]+([.,])[0-9]+", cell.text))
        }
        return "," if marks == {","} else "."
