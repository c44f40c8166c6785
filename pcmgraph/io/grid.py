"""A sheet of cells, which is what every tabular format becomes.

A grid holds only the rows that are not empty, and its rows and columns count from 0. Use `place`
and `area` to tell a user where a cell is in the file.
"""

import copy
import re
from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import cached_property
from itertools import chain, islice
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pcmgraph._support.arrays import Bools, Ints
from pcmgraph._support.messages import Message, Option
from pcmgraph.errors import InputError
from pcmgraph.io.areas import Area
from pcmgraph.io.cell_index import CellIndex
from pcmgraph.io.cells import BLANK, Cell, Kind
from pcmgraph.io.options import MAX_CELLS, check_limit
from pcmgraph.model.numbers import DECIMAL
from pcmgraph.model.tables.columns import Column, MostlyFloats, column_of

Row = tuple[int, Sequence[str | float]]
"""A row's number in the file, and its cells."""

_MAY_BE_THOUSANDS = re.compile(r"[1-9][0-9]{0,2}[.,][0-9]{3}")  # 1,250 or 1.250
_BATCH = 256  # rows; so few that they are freed before the garbage collector looks at them
_MANY_JUDGEMENTS = 10_000


class Grid:
    """The rows that are not empty, with each cell as a code into an index of the distinct cells.

    Attributes:
        index: The `Cell` for each code.
        codes: The cells. A blank row and two blank columns follow them, so that looking one step
            past any edge, even at the index -1, finds a blank.
        kinds: The `Kind` of each of those cells.
        numbers: Each row's number in the file. The header of a DataFrame or of JSON is row 0.
        lengths: Each row's number of cells without its trailing blanks.
        widths: The same with its trailing blanks.
        follows_gap: Whether an empty row came just before each row.
        notes: What was assumed in making the grid.
        cautions: Notes on cells that were lost. They are also added to errors, as a likely cause.
        hints: Further likely causes, which are added only to errors.
        sheet: The name of its sheet, in a workbook.
        is_spaced: Whether spaces separate the cells, so that a title falls apart into words.
    """

    sheet = ""
    cautions: Sequence[str] = ()
    hints: Sequence[str] = ()
    _columns_before = 0  # the columns of the file that lie to the left of a cropped grid

    def __init__(
        self, rows: Iterable[Row], decimal: str, notes: Iterable[str] = (), is_spaced: bool = False
    ) -> None:
        self.notes, self.is_spaced, self._decimal = list(notes), is_spaced, decimal
        self.index = CellIndex()
        flat, numbers, widths = _encoded(rows, self.index)
        self._first_number = int(numbers.min(initial=1))
        lengths = _lengths(self.index.kinds[flat] != Kind.BLANK, widths)
        is_kept = lengths > 0
        self.numbers, self.widths = numbers[is_kept], widths[is_kept]
        self.lengths = lengths[is_kept]
        self.follows_gap = np.append(False, ~is_kept)[:-1][is_kept]

        width = int(lengths.max(initial=0))
        check_limit(len(self.rows) * width, MAX_CELLS, "cells")
        self.codes = np.zeros((len(self.rows) + 1, width + 2), dtype=np.int32)
        is_inside = np.arange(width + 2) < np.append(self.lengths, 0)[:, None]
        spans = np.column_stack([lengths, widths - lengths]).ravel()
        self.codes[is_inside] = flat[np.repeat(np.tile([True, False], len(widths)), spans)]
        self.kinds = self.index.kinds[self.codes]

    @property
    def rows(self) -> range:
        """The indices of the rows."""
        return range(len(self.numbers))

    @property
    def whole_area(self) -> Area:
        """The range in the file that has all the cells."""
        return self.area(0, 0, -1, int(self.lengths.max()) - 1)

    def cell(self, row: int, column: int) -> Cell:
        """Any cell. Those outside the grid are blank."""
        is_inside = 0 <= row < len(self.lengths) and 0 <= column < self.lengths.item(row)
        return self.index[self.codes.item(row, column)] if is_inside else BLANK

    def row(self, row: int) -> list[Cell]:
        """A row's cells, without its trailing blanks."""
        return [self.index[code] for code in self.codes[row, : self.lengths[row]].tolist()]

    def cells(self, rows: Any, columns: Any) -> Column:
        """The `Cell`s at these rows and columns, which are broadcast and then flattened."""
        rows, columns = np.broadcast_arrays(rows, columns)
        codes: Ints = self.codes[rows, np.minimum(columns, self.codes.shape[1] - 1)].ravel()
        return Column(
            self.index, codes.astype(np.int64), lambda k: self.place(rows.flat[k], columns.flat[k])
        )

    def words(self, rows: slice) -> dict[int, Cell]:
        """The distinct cells of text in some rows, by their codes."""
        codes = set(self.codes[rows][self.kinds[rows] == Kind.TEXT].tolist())
        return {code: self.index[code] for code in sorted(codes)}

    def place(self, row: int, column: int) -> str:
        """Where a cell is in the file, for a message."""
        where = f"row {self.numbers[row]}" if 0 <= row < len(self.rows) else "an empty row"
        return f"{where}, column {self._columns_before + column + 1}"

    def area(self, top: int, left: int, bottom: int, right: int) -> Area:
        """The range in the file from one cell of the grid to another."""
        # In a range, the header of a DataFrame is row 1, although messages call it row 0.
        down, across = 1 - self._first_number, 1 + self._columns_before
        first, last = self.numbers.item(top) + down, self.numbers.item(bottom) + down
        return Area(first, int(left) + across, last, int(right) + across, self.sheet)

    def slices(self, area: Area) -> tuple[slice, slice]:
        """The rows and the columns of the grid that lie in a range of the file."""
        ends = np.array([area.top, area.bottom + 1], np.int32) + self._first_number - 1
        columns = area.left - 1 - self._columns_before, area.right - self._columns_before
        return slice(*self.numbers.searchsorted(ends)), slice(*columns)

    def cropped(self, area: Area) -> "Grid":
        """Only the cells in a range of the file."""
        (rows, columns), is_kept = self.slices(area), np.zeros(len(self.rows), dtype=np.bool_)
        is_kept[rows] = True
        return self._part(is_kept, columns.start, columns.stop)

    def without(self, areas: Iterable[Area]) -> "Grid":
        """The same grid, with empty rows in place of those that these ranges lie in."""
        is_kept = np.ones(len(self.rows), dtype=np.bool_)
        for area in areas:
            is_kept[self.slices(area)[0]] = False
        return self._part(is_kept, 0, MAX_CELLS)

    def _part(self, is_kept: Bools, start: int, stop: int) -> "Grid":
        """Only the marked rows, and the columns from `start` up to `stop`."""
        is_filled = self.kinds[:-1, start:stop] != Kind.BLANK
        lengths = (is_filled * np.arange(1, is_filled.shape[1] + 1)).max(axis=1, initial=0)
        kept = np.flatnonzero(is_kept & (lengths > 0))
        part = copy.copy(self)
        part._columns_before += start
        part.numbers, part.lengths = self.numbers[kept], lengths[kept]
        part.widths = np.minimum(self.widths[kept], stop) - start
        part.follows_gap = self.follows_gap[kept] | (np.diff(kept, prepend=-1) > 1)
        columns = slice(start, start + part.lengths.max(initial=0))
        part.codes = np.pad(self.codes[kept, columns], ((0, 1), (0, 2)))
        part.kinds = self.index.kinds[part.codes]
        return part

    def values(self, cells: Column) -> Column:
        """The cells of counts, scores or weights. A missing one is None, and text stays as it is.

        A count may well be 1250 written as 1.250. So that is refused, unless other cells show what
        the decimal mark is.
        """
        return cells.map(lambda cell: self._value(cell, default_mark=""))

    def judgements(self, cells: Column) -> Column:
        """The ratios of a list. This is like `values`, but 0 too means "not compared".

        In a long list, a decimal is passed on as a float if that gives the same ratio as its text,
        because floats are checked in bulk.
        """
        if len(cells) <= _MANY_JUDGEMENTS or self._decimal_mark == ",":
            return cells.map(self._judgement)
        is_used = np.bincount(cells.codes, minlength=len(self.index)) > 0
        needs_text = is_used & ~self.index.is_plain
        plain = np.flatnonzero(is_used & self.index.is_plain)
        needs_text[plain] = self.index.differ_from_floats(plain)
        floats = np.where(self.index.floats == 0, np.nan, self.index.floats)
        text_rows = np.flatnonzero(needs_text[cells.codes])
        texts = cells.take(text_rows).map(self._judgement)
        codes = cells.codes.copy()
        codes[text_rows] = len(floats) + texts.codes
        return Column(MostlyFloats(floats, list(texts.values)), codes, cells.place)

    def matrix_judgements(self, cells: Column) -> Column:
        """The ratios of a matrix. In a large one with no fractions, every decimal is a float."""
        if len(cells) <= _MANY_JUDGEMENTS:
            return cells.map(self._judgement)
        floats = self.index.floats[cells.codes]
        others = np.flatnonzero(~self.index.is_plain[cells.codes] | (self._decimal_mark == ","))
        values = cells.take(others).map(self._judgement)
        if any(isinstance(v, str) and not _fits_a_float(v) for v in values.values):
            return cells.map(self._judgement)
        floats[floats == 0] = np.nan
        floats[others] = values.map(lambda v: None if v is None else float(v)).array(np.float64)
        codes = np.flatnonzero(np.bincount(cells.codes))
        return replace(column_of(floats, cells.place), is_rounded=self.index.has_long_number(codes))

    def _judgement(self, cell: Cell) -> str | float | None:
        return None if cell.kind == Kind.ZERO else self._value(cell, default_mark=".")

    def _value(self, cell: Cell, default_mark: str) -> str | float | None:
        """A cell's number. `default_mark` is the decimal mark if the file does not show one."""
        kind, text, value = cell
        if value is None:
            return text if kind in (Kind.TEXT, Kind.DATE) else None
        is_ambiguous = isinstance(value, str) and _MAY_BE_THOUSANDS.fullmatch(text)
        if not is_ambiguous or text[-4] == (self._decimal_mark or default_mark):
            return value
        if self._decimal == "auto":
            doubt = f"is {text}, where '{text[-4]}' may mark decimals or thousands. Choose "
            raise InputError(Message(doubt, Option("decimal", "."), " or ", Option("decimal", ",")))
        return text.replace(text[-4], "")

    @cached_property
    def _decimal_mark(self) -> str:
        """The decimal mark that the user chose, or that a number such as 2,5 shows; or else ""."""
        if self._decimal != "auto":
            return self._decimal
        is_number = ~np.isnan(self.index.floats)
        for mark, may_have_it in (".", is_number), (",", is_number & ~self.index.is_plain):
            texts = (self.index[int(code)].text for code in np.flatnonzero(may_have_it))
            decimals = filter(re.compile(f"[0-9]+[{mark}][0-9]+").fullmatch, texts)
            if not all(map(_MAY_BE_THOUSANDS.fullmatch, decimals)):
                return mark
        return ""


def _fits_a_float(text: str) -> bool:
    """Whether text is a decimal, and not one such as 1e999 that a float would turn into inf."""
    return bool(re.fullmatch(DECIMAL, text)) and 1e-99 < float(text) < 1e99


def _lengths(is_filled: Bools, widths: NDArray[np.int32]) -> NDArray[np.int32]:
    """Each row's number of cells without its trailing blanks, given all the cells end to end."""
    stops = np.cumsum(widths, dtype=np.int32)
    last_filled = np.arange(len(is_filled) + 1, dtype=np.int32)
    last_filled[1:] *= is_filled
    np.maximum.accumulate(last_filled, out=last_filled)
    return np.maximum(last_filled[stops] - (stops - widths), 0)


def _encoded(rows: Iterable[Row], index: CellIndex) -> list[NDArray[np.int32]]:
    """Three arrays: the codes of all the cells end to end, each row's number, and its width."""
    parts, rows = [[np.zeros(0, dtype=np.int32)] * 3], iter(rows)
    while batch := list(islice(rows, _BATCH)):
        numbers, cells = zip(*batch, strict=True)
        codes = index.encode(chain.from_iterable(cells))
        parts.append([codes, np.array(numbers, np.int32), np.fromiter(map(len, cells), np.int32)])
    index.close()
    return [np.concatenate(part) for part in zip(*parts, strict=True)]
