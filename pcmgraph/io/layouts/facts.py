"""What several detectors need to know about a grid, worked out once.

A list or a survey is a `HeadedRows`: rows under a header, which are looked at column by column. The
header and the first rows of a matrix can look just like one. `Facts` tells the two apart, so that
no detector needs a test of its own for "is this a matrix?".
"""

from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from pcmgraph._support.arrays import Bools, Floats, Ints
from pcmgraph.io.areas import Area
from pcmgraph.io.cells import Kind
from pcmgraph.io.grid import Grid
from pcmgraph.io.layouts.squares.block import GridSquare
from pcmgraph.io.layouts.squares.margins import with_margins
from pcmgraph.io.layouts.squares.search import SquareSearch, squares_between_labels
from pcmgraph.io.options import Options
from pcmgraph.model.tables.column_mapping import Plan, plan_by_name
from pcmgraph.model.tables.columns import Column
from pcmgraph.model.tables.headers import column_named, named_roles

TOP_ROWS = 200
"""A header must stand within this many rows of the top."""
_MOST_HEADERS = 20
_SAMPLE_ROWS = 30
_WIDEST_LIST = 5  # a, b, wins_a, wins_b and ties


class HeadedRows(NamedTuple):
    """Some rows of a grid, and their headings. `header` is empty if they have none."""

    grid: Grid
    rows: Ints
    header: list[str]

    @property
    def width(self) -> int:
        """The length of its longest row."""
        return int(self.grid.lengths[self.rows].max(initial=0))

    @property
    def area(self) -> Area:
        """Its range in the file, with the header."""
        top, bottom = self.rows.item(0) - bool(self.header), self.rows.item(-1)
        columns = np.flatnonzero(self.grid.kinds[top : bottom + 1].any(axis=0))
        return self.grid.area(top, columns[0], bottom, columns[-1])

    @property
    def headings(self) -> list[str]:
        """The header, with "" for each further column."""
        return self.header + [""] * (self.width - len(self.header))

    def heading(self, column: int) -> str:
        """A column's heading, or ""."""
        return self.header[column] if column < len(self.header) else ""

    def head(self, count: int) -> "HeadedRows":
        """Only its first rows."""
        return self._replace(rows=self.rows[:count])

    def cells(self, column: int) -> Column:
        """A column's `Cell`s."""
        return self.grid.cells(self.rows, column)

    def texts(self, column: int) -> Column:
        """A column's cells as they are written, with None for those that are missing."""
        is_missing = Kind.BLANK, Kind.MISSING
        return self.cells(column).map(lambda cell: None if cell.kind in is_missing else cell.text)

    def codes(self, column: int) -> NDArray[np.int32]:
        """A column's codes in the grid's index."""
        codes = self.grid.codes
        return codes[:, min(column, codes.shape[1] - 1)].take(self.rows)

    def kinds(self, column: int) -> NDArray[np.uint8]:
        """The `Kind` of each cell of a column."""
        return self.grid.index.kinds[self.codes(column)]

    def floats(self, column: int) -> Floats:
        """A column's numbers as floats, with NaN for other cells."""
        return self.grid.index.floats[self.codes(column)]

    def numbers(self, column: int) -> Floats:
        """A column's numbers as floats, without the other cells."""
        floats = self.floats(column)
        return floats[np.isfinite(floats)]

    def are_whole(self, column: int) -> Bools:
        """Whether each cell of a column is a whole number of 0 or more."""
        floats = self.floats(column)
        are_whole: Bools = (floats == np.rint(floats)) & (floats >= 0)
        return are_whole

    def share_items(self, a: int, b: int) -> bool:
        """Whether some cell that is not missing stands in both columns."""
        is_given = ~np.isin(self.kinds(a), (Kind.BLANK, Kind.MISSING))
        return bool(np.isin(self.codes(a)[is_given], self.codes(b)).any())

    def counts_rows(self, column: int) -> bool:
        """Whether a column numbers the rows from 0 or 1."""
        floats = self.floats(column)
        return bool(len(floats) and floats[0] in (0, 1) and (np.diff(floats) == 1).all())


class Facts:
    """A grid, and what is known about it. Each fact is worked out when it is first asked for."""

    def __init__(self, grid: Grid, options: Options) -> None:
        self.grid, self._options = grid, options

    @cached_property
    def labelled_square(self) -> GridSquare | None:
        """The first square near the top that has the same words above it and beside it."""
        is_taken = np.zeros(self.grid.kinds.shape, dtype=np.bool_)
        squares = squares_between_labels(self.grid, is_taken, TOP_ROWS)
        # In a list, the rows "flat,cost,size", "cost,x,y" and "size,y,x" also make such a square.
        return next((s for s in squares if s.header.word_count and not s.has_words), None)

    @cached_property
    def squares(self) -> SquareSearch:
        """All the squares that may be matrices."""
        return SquareSearch(self.grid, self._options.layout)

    @cached_property
    def tables(self) -> list[HeadedRows]:
        """The table under each row that may be a header. The labels of a matrix are no header.

        A header has several words and no numbers. The first row of the grid may have numbers too.
        """
        kinds = self.grid.kinds[: min(TOP_ROWS, self._end - 1)]
        has_numbers = (kinds >= Kind.ZERO).any(axis=1) & (np.arange(len(kinds)) > 0)
        has_words = np.count_nonzero(kinds == Kind.TEXT, axis=1) > 1
        tables = []
        for row in np.flatnonzero(has_words & ~has_numbers)[:_MOST_HEADERS].tolist():
            table = under(self.grid, row, self._end)
            if self._options.layout == "auto" and self._starts_with_a_matrix(table):
                break
            tables.append(table)
        return tables

    @cached_property
    def whole_table(self) -> HeadedRows:
        """Every row below the titles, under a header if the first of them looks like one."""
        grid, kinds = self.grid, self.grid.kinds[:-1]
        filled = np.count_nonzero(kinds, axis=1)
        has_numbers = (kinds >= Kind.ZERO).any(axis=1) & (filled > 2)
        long_row_count = (filled > 1).sum() - 2  # less a header and a title
        if has_numbers.any() and 2 * has_numbers.sum() >= long_row_count:
            # The row before those with numbers is a header if it has words over the numbers.
            start = int(np.argmax(has_numbers))
            over_numbers = grid.kinds[start - 1][kinds[start] >= Kind.ZERO]
            if filled[start - 1] > 1 and Kind.TEXT in over_numbers:
                return under(grid, start - 1)
        else:  # The table starts at the first row that is as long as most are.
            usual = np.bincount(filled[filled > 1], minlength=1).argmax()
            start = int(np.argmax(filled == usual if grid.is_spaced else filled >= usual))
            if _is_header_over_words(table := under(grid, start)):
                return table
        return HeadedRows(grid, np.arange(start, len(kinds)), [])

    @cached_property
    def data_rows(self) -> HeadedRows:
        """`whole_table` without its remarks, such as a last row "End of list".

        A remark is a row with one cell; or in a table of numbers, a row with no number.
        """
        table = self.whole_table
        kinds = self.grid.kinds[table.rows]
        is_filled = np.count_nonzero(kinds, axis=1) > 1
        has_numbers = is_filled & (kinds >= Kind.ZERO).any(axis=1)
        is_numeric = has_numbers.sum() > 1 or (has_numbers.any() and len(kinds) <= 3)
        return table._replace(rows=table.rows[has_numbers if is_numeric else is_filled])

    @cached_property
    def is_stack_of_squares(self) -> bool:
        """Whether the rows of numbers are all taken up by matrices, as far as the first rows show.

        The rows of a small matrix, such as 1,3,5 and 0,1,2, also pass for a list of numbered items.
        """
        data = self.data_rows.head(_SAMPLE_ROWS - _WIDEST_LIST)
        first_row = self.grid.kinds[data.rows[0] if len(data.rows) else -1]
        leading = first_row[first_row != Kind.BLANK].tolist()
        width = [*leading, Kind.TEXT].index(Kind.TEXT)
        if not 1 < width <= _WIDEST_LIST:
            return False
        unexplained = set(data.rows.tolist())
        for rows, columns in map(with_margins, self._squares_up_to(data.rows[-1] + _WIDEST_LIST)):
            if len(columns) >= width:
                unexplained.difference_update(rows)
        return not unexplained

    @cached_property
    def named_list(self) -> tuple[HeadedRows, Plan] | None:
        """The first table whose header, with ``columns=``, gives its columns the roles of a list.

        Raises:
            InputError: If the header can be read in two ways, or ``columns=`` does not fit it.
        """
        chosen = self._options.columns or {}
        layout = "pairs" if self._options.layout == "survey" else self._options.layout
        if any(chosen.values()):
            table = self._chosen_table()
            plan = plan_by_name(table.headings, layout, chosen) if len(table.rows) else None
            return (table, plan) if plan else None
        for table in self.tables:
            plan = plan_by_name(table.header, layout, chosen, table.texts)
            if plan and _has_items(table, *list(plan.at.values())[:2]):
                return table, plan
        return None

    @cached_property
    def matrix_comes_first(self) -> bool:
        """Whether there is a labelled square, with no other table to its left."""
        if (square := self.labelled_square) is None:
            return False
        to_its_left = self.grid.kinds[square.top - 1 : square.bottom + 1, : square.left - 1]
        return bool((np.count_nonzero(to_its_left, axis=1) > 1).sum() < 2)

    @cached_property
    def _end(self) -> int:
        """The first row that is no part of a list: the title or header of a labelled matrix."""
        if not (self.labelled_square and self.matrix_comes_first):
            return len(self.grid.rows)
        filled = np.count_nonzero(self.grid.kinds[: self.labelled_square.top - 1], axis=1)
        return int(np.flatnonzero(filled > 1).max(initial=0)) + 1

    def _starts_with_a_matrix(self, table: HeadedRows) -> bool:
        """Whether the first rows under a header are a matrix that has no labels at its side.

        The items of a matrix may be called "a,b,value", or "cost_size" like the pairs of a survey.
        """
        top, left = table.rows.item(0), int(np.argmax([bool(text) for text in table.header]))
        width = len(table.header) - left
        if self.grid.kinds[top, left] in (Kind.TEXT, Kind.NUMBER, Kind.DATE):
            return False  # no diagonal starts here, so there is no need to search
        least_size = min(width, max(width - 2, 3))  # it may have two columns of weights
        blocks = self._squares_up_to(top + width + _WIDEST_LIST)
        here = (one for one in blocks if (one.top, one.left) == (top, left) and one.n >= least_size)
        return any(block.side.is_blank and block.is_reciprocal for block in here)

    def _squares_up_to(self, row: int) -> list[GridSquare]:
        """The matrices in the rows up to this one. To search all of a long list would be slow."""
        if row >= len(self.grid.rows) - 1:
            return self.squares.blocks
        top = self.grid.cropped(self.grid.area(0, 0, row, self.grid.codes.shape[1]))
        return SquareSearch(top, self._options.layout).blocks

    def _chosen_table(self) -> HeadedRows:
        """The table whose header has most of the headings that ``columns=`` names."""
        chosen = self._options.columns or {}
        names = [str(name) for name in chosen.values() if name and not str(name).isdigit()]

        def fit(table: HeadedRows) -> tuple[int, bool]:
            known = sum(column_named(table.header, name) is not None for name in names)
            return known, bool(table.header)

        return max([self.whole_table, *self.tables], key=fit) if names else self.whole_table


def under(grid: Grid, row: int, end: int | None = None) -> HeadedRows:
    """The table under this header. It stops before the row `end`, if that is given."""
    header = [cell.text for cell in grid.row(row)]
    table = HeadedRows(grid, np.arange(row + 1, end or len(grid.rows)), header)
    # R writes the row numbers with no heading over them, so its header is one cell short.
    is_short = (grid.widths[table.rows] == grid.widths[row] + 1).all() and table.width > len(header)
    if is_short and len(table.rows) > 1 and table.counts_rows(0):
        return table._replace(header=["", *header])
    return table


def _is_header_over_words(table: HeadedRows) -> bool:
    """Whether the first row, among rows that are mostly words, is a header and not a match."""
    columns = [k for k, heading in enumerate(table.header) if heading]
    if not len(table.rows) or not all(any(map(str.isalpha, table.header[k])) for k in columns):
        return False
    if any(table.are_whole(k).all() for k in columns):
        return True
    if not named_roles(table.header):
        return False
    # "a,b" names roles, but it is a match if the other rows are like "a,c" or "c,d".
    texts = {cell.text.casefold() for k in columns for cell in table.cells(k).distinct().values}
    headings = {table.header[k].casefold() for k in columns}
    return headings.isdisjoint(texts) and max(map(len, headings | texts)) > 1


def _has_items(table: HeadedRows, a: int, b: int) -> bool:
    """Whether two columns start with names or whole numbers, as those of items do."""
    rows = table.rows[: len(table.header) + 3]
    top = table._replace(rows=rows[np.count_nonzero(table.grid.kinds[rows], axis=1) > 1][:3])
    pairs = [(table.grid.cell(row, a), table.grid.cell(row, b)) for row in top.rows.tolist()]
    if any(one.is_word and other.is_word for one, other in pairs):
        return True
    if {int(top.kinds(k).max(initial=0)) for k in (a, b)} == {Kind.BLANK, Kind.TEXT}:
        return True  # one side was left blank, as reading the list will say
    cells = [cell for pair in pairs for cell in pair]
    may_be_names = [c.is_word or c.kind == Kind.DATE or c.roughly() % 1 == 0 for c in cells]
    return bool(cells) and all(may_be_names)
