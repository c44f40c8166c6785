"""A square of cells that may be a comparison matrix, and the labels and title around it.

In this sheet, the block is the four numbers. "Buying a bicycle" is its title, and "Criteria" its
corner. The labels stand both in its header and in its side. "Total" heads one of its margins.

    Buying a bicycle
    Criteria,price,looks,Total
    price,1,3,4
    looks,1/3,1,1.33
"""

import re
from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from pcmgraph._support.arrays import Floats
from pcmgraph.errors import InputError
from pcmgraph.io.areas import Area
from pcmgraph.io.cells import BLANK, Cell, Kind
from pcmgraph.io.grid import Grid
from pcmgraph.model.tables.columns import Column
from pcmgraph.model.tables.vocabulary import MATRIX_CORNER

NO_ROW = -1
"""The row of an item that has nothing but blanks, so that the grid left it out."""

_LARGEST_ON_A_SCALE = 10
_TITLE_ROWS = 3


class ItemCells(NamedTuple):
    """A row or a column of the grid, with one cell for each item of a block.

    `heading` is the cell before those, such as the "Total" over a column of sums.
    """

    heading: Cell
    cells: list[Cell]
    places: list[tuple[int, int]]
    is_row: bool

    @property
    def judgement_count(self) -> int:
        """How many of its cells could be judgements."""
        return sum(cell.kind >= Kind.ONE for cell in self.cells)

    @property
    def word_count(self) -> int:
        """How many of its cells are words."""
        return sum(cell.is_word for cell in self.cells)

    @property
    def keys(self) -> list[str]:
        """Its cells as labels are matched: without case and spacing."""
        return [cell.key for cell in self.cells]

    @property
    def floats(self) -> Floats:
        """Its cells as floats, with NaN for those that are no number."""
        return np.array([cell.roughly() for cell in self.cells])

    @property
    def is_blank(self) -> bool:
        """Whether all its cells are blank."""
        return all(cell is BLANK for cell in self.cells)

    @property
    def holds_labels(self) -> bool:
        """Whether it is mostly words, or numbers like 1, 2, 3 or 2019, 2024 that name the items."""
        if 2 * self.word_count >= len(self.cells):
            return True
        numbers = sorted({cell.roughly() for cell in self.cells if cell.is_whole})
        if len(numbers) < len(self.cells):
            return False
        is_count = numbers[0] <= 1 and numbers[-1] - numbers[0] == len(numbers) - 1
        return is_count or numbers[0] > _LARGEST_ON_A_SCALE


class GridSquare:
    """A square in which item i has the row `rows[i]` and the column `columns[i]` of the grid.

    Attributes:
        n: The number of items.
        top: Its first row in the grid; and likewise `bottom`, `left` and `right`.
        slices: Its cells, as an index into an array that has the grid's shape.
        header_shift: 1 if the header has no corner cell, and so stands a column too far left.
    """

    def __init__(
        self, grid: Grid, rows: Sequence[int], columns: Sequence[int], header_shift: int = 0
    ) -> None:
        self.grid, self.rows, self.columns, self.header_shift = grid, rows, columns, header_shift
        self.n, self.left, self.right = len(columns), columns[0], columns[-1]
        self.top, self.bottom = min({*rows} - {NO_ROW}), max(rows)
        self.slices = slice(self.top, self.bottom + 1), slice(self.left, self.right + 1)

    @property
    def place(self) -> str:
        """Where its first cell is in the file."""
        return self.grid.place(self.top, self.left)

    @cached_property
    def header(self) -> ItemCells:
        """The row where its column labels would be."""
        return self.row(self.top - 1, self.header_shift)

    @cached_property
    def side(self) -> ItemCells:
        """The column where its row labels would be."""
        return self.column(self.left - 1)

    @cached_property
    def margins(self) -> tuple[ItemCells, ItemCells]:
        """The row under it and the column after it, where its totals would be."""
        return self.row(self.bottom + 1), self.column(self.right + 1)

    @cached_property
    def diagonal(self) -> list[Cell]:
        """The cells that compare each item with itself."""
        return list(map(self.grid.cell, self.rows, self.columns))

    @property
    def has_words(self) -> bool:
        """Whether its cells have too many words to be typos: at least one for every two items."""
        is_text = self.grid.kinds[np.ix_(self.rows, self.columns)] == Kind.TEXT
        return 2 * int(is_text.sum() - is_text.trace()) >= self.n and not self.has_percentages

    @property
    def is_reciprocal(self) -> bool:
        """Whether it has a ratio other than 1, and no cell that its mirror contradicts."""
        cells = np.nan_to_num(self.floats())
        products = cells * cells.T
        agree = (np.abs(products - 1) < 0.1) | (products == 0)
        return bool(agree.all() and cells.min() >= 0 and ((cells > 0) & (cells != 1)).any())

    @property
    def has_marks_of_a_matrix(self) -> bool:
        """Whether it has the same words on two sides, or a ratio opposite its reciprocal."""
        if self.header.word_count and self.header.keys == self.side.keys:
            return True
        cells = self.floats()
        np.fill_diagonal(cells, np.nan)
        return bool(((np.abs(cells * cells.T - 1) < 0.1) & (cells != 1)).any())

    @property
    def has_percentages(self) -> bool:
        """Whether its first row or column has a cell like 75%."""
        edges = *self.row(self.rows[0]).cells[1:], *self.column(self.left).cells[1:]
        return any(cell.is_percentage for cell in edges)

    def cells(self) -> Column:
        """Its `Cell`s, row after row. A diagonal of crosses counts as blank."""
        cells = self.grid.cells(np.array(self.rows)[:, None], np.array(self.columns))
        if all(cell.is_cross for cell in self.diagonal):
            cells.codes[:: self.n + 1] = 0
        return cells

    def floats(self) -> Floats:
        """Its cells as a square of floats, with NaN for those that are no number."""
        return self.grid.index.floats[self.cells().codes].reshape(self.n, self.n)

    def first(self, n: int) -> "GridSquare":
        """Only the first n items."""
        return GridSquare(self.grid, self.rows[:n], self.columns[:n], self.header_shift)

    def row(self, row: int, shift: int = 0) -> ItemCells:
        """Any row of the grid, where it crosses this block's columns."""
        return self._line((row, self.left - 1), [(row, c - shift) for c in self.columns], True)

    def column(self, column: int) -> ItemCells:
        """Any column of the grid, where it crosses this block's rows."""
        heading = self.top - 1, column - self.header_shift
        return self._line(heading, [(row, column) for row in self.rows], False)

    def _line(
        self, heading: tuple[int, int], places: list[tuple[int, int]], is_row: bool
    ) -> ItemCells:
        cells = [self.grid.cell(*place) for place in places]
        return ItemCells(self.grid.cell(*heading), cells, places, is_row)


class FoundLabels(NamedTuple):
    """The labels of a block's items, or None if they are to be numbered.

    `lines` are the lines that they were read from, and `title` is a title that stood among them.
    """

    texts: list[str] | None
    lines: Sequence[ItemCells] = ()
    notes: Sequence[str] = ()
    title: str = ""


def square_at(grid: Grid, top: int, left: int, n: int) -> GridSquare:
    """The block of n adjoining rows and columns that starts at a cell."""
    return GridSquare(grid, range(top, top + n), range(left, left + n))


def labels_of(block: GridSquare) -> FoundLabels:
    """The items' labels, from the header or the side or both.

    Raises:
        InputError: If a label is blank, or the two lines put an item in different places.
    """
    header, side = block.header, block.side
    for line in side, block.margins[1]:  # the rows may also be labelled on the right
        if header.keys == line.keys and len(set(line.keys) - {""}) == block.n:
            return FoundLabels(_texts(header), [header, line])
    if labels := _header_with_title(block):
        return labels
    lines = [line for line in (_header(block), side) if line and line.holds_labels]
    whole = [line for line in lines if BLANK not in line.cells]
    if side in lines and not whole:
        where = block.grid.place(*side.places[side.cells.index(BLANK)])
        raise InputError(f"The label at {where} is blank. Give each item one.")
    where = block.grid.place(*(whole or [header])[0].places[0])
    if not whole:
        are_dropped = block.n > 1 and header.word_count > 1 and not block.grid.is_spaced
        note = f"The words from {where} are not one for each item, so the items were numbered."
        return FoundLabels(None, notes=[note] if are_dropped else [])
    if block.n > 1 and len({cell.text for line in whole for cell in line.cells}) == 1:
        note = f"The labels from {where} are all the same, so the items were numbered."
        return FoundLabels(None, notes=[note])
    if len(whole) == 2:
        return _reconciled(block, *whole)
    notes = [] if whole[0].word_count else [f"The numbers from {where} were read as labels."]
    return FoundLabels(_texts(whole[0]), whole, notes)


def area_with(block: GridSquare, lines: Sequence[ItemCells]) -> Area:
    """The range of a block in the file, together with some lines such as its labels."""
    places = [(block.top, block.left), (block.bottom, block.right)]
    places += [place for line in lines for place in line.places if min(place) >= 0]
    rows, columns = zip(*places, strict=True)
    return block.grid.area(min(rows), min(columns), max(rows), max(columns))


def titles_of(block: GridSquare) -> tuple[str, tuple[str, ...]]:
    """A block's title, and the other text over it, nearest first, that could be its title too.

    The title is the one piece of text in the row over the header, or else the text in the corner.
    Text that follows the previous table, and has an empty row after it, is that table's caption.
    """
    header = block.row(block.top - 1)
    start = block.top - (2 if sum(cell is not BLANK for cell in header.cells) > 1 else 1)
    texts: dict[int, list[str]] = {}
    first_own_row = start - _TITLE_ROWS + 1
    for row in range(start, start - 2 * _TITLE_ROWS, -1):
        line = block.row(row)
        filled = [cell for cell in (line.heading, *line.cells) if cell is not BLANK]
        if any(cell.kind != Kind.TEXT for cell in filled):  # the last row of the previous table
            gaps = (k for k in range(row + 1, block.top + 1) if block.grid.follows_gap[k])
            first_own_row = max(first_own_row, next(gaps, row + 1))
            break
        texts[row] = [cell.text for cell in filled]
    has_corner = header.heading.kind == Kind.TEXT and not block.header_shift
    corner = header.heading.text if has_corner else ""
    title = texts[start][0] if len(texts.get(start, ())) == 1 else corner
    above = [text for row in texts if row >= first_own_row for text in texts[row]]
    return title, tuple(text for text in dict.fromkeys([*above, corner]) if text not in ("", title))


def _texts(line: ItemCells) -> list[str]:
    return [cell.text for cell in line.cells]


def _header(block: GridSquare) -> ItemCells | None:
    """The row above, if its cells are one for each item and not the words of a title."""
    row = block.top - 1
    if row < 0 or (block.grid.follows_gap[block.top] and not block.row(row).word_count):
        return None
    filled = [k for k, cell in enumerate(block.grid.row(row)) if cell is not BLANK]
    if len(filled) == block.n and filled[0] == block.left + 1:  # ",a,b" over rows with no labels
        return block.row(row, shift=-1)
    beyond = block.margins[1]
    is_title = beyond.heading is not BLANK and beyond.is_blank
    return None if is_title or block.n == 1 else block.row(row)


def _header_with_title(block: GridSquare) -> FoundLabels | None:
    """The labels in a header of n + 1 words, over n columns that have no labels at their side.

    The extra word is the title. It comes last, as in "tea,milk,cost", unless the first word is one
    that corners have, as in "Criteria,tea,milk".
    """
    grid, row = block.grid, block.top - 1
    has_one_cell_more = row >= 0 and grid.lengths[row] == block.right + 2
    if not has_one_cell_more or grid.is_spaced or block.n == 1:
        return None
    line, beyond = block.row(row), block.margins[1]
    is_bare = beyond.is_blank and block.side.is_blank and line.heading is BLANK
    if not (is_bare and line.word_count == block.n and beyond.heading.is_word):
        return None
    title = beyond.heading.text
    if re.fullmatch(MATRIX_CORNER, line.cells[0].key):
        line, title = block.row(row, shift=-1), line.cells[0].text
    note = (
        f"The header has one cell too many, so {title!r:.60} was taken as the title. If it is a "
        "label, remove the cell that is none."
    )
    return FoundLabels(_texts(line), [line], [note], title)


def _reconciled(block: GridSquare, header: ItemCells, side: ItemCells) -> FoundLabels:
    """Labels from two lines that differ, by a slip in typing or because one line abbreviates."""
    across, down = header.keys, side.keys
    if across == down:
        return FoundLabels(_texts(side), [header, side])
    differing = [k for k in range(block.n) if across[k] != down[k]]
    misplaced = [k for k in differing if across[k] in down]
    k = (misplaced or differing)[0]
    one, other = (
        f"{line.cells[k].text!r:.60} at {block.grid.place(*line.places[k])}"
        for line in (header, side)
    )
    if misplaced:
        raise InputError(
            f"The header and the rows list different items: {one} stands against {other}. "
            "Give every item one row and one column, under the same label."
        )
    is_side_better = len(differing) == block.n and side.word_count > 0
    note = f"The rows were matched to the header by position, since {one} differs from {other}."
    return FoundLabels(_texts(side if is_side_better else header), [header, side], [note])
