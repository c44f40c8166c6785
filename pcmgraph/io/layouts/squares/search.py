"""Find the squares of a grid that may be comparison matrices.

A square shows itself in one of two ways. The same labels run along its top and its side, in any
order. Or its diagonal is all 1, all 0 or dashes, all X, or all blank. Of squares that overlap,
the largest is taken.

Any table of small whole numbers has short diagonals of 0s or 1s by chance, so a
square with no labels must also account for most of the numbers around it.
"""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from pcmgraph._support.arrays import Bools
from pcmgraph.io.cells import BLANK, Kind
from pcmgraph.io.grid import Grid
from pcmgraph.io.layouts.squares.block import NO_ROW, GridSquare, square_at
from pcmgraph.io.layouts.squares.margins import (
    are_counts,
    holds_summary,
    is_summary,
    without_summaries,
)
from pcmgraph.io.options import MAX_CELLS, MAX_MATRICES, check_limit

_MOST_MARGINS = 2  # a line that numbers the items, and one of totals
_MOST_WORKINGS = 6  # further rows, such as those of weights, lambda, CI and CR


class SquareSearch:
    """The squares of a grid.

    Attributes:
        blocks: The matrices, in reading order.
        others: The labelled squares that hold no judgements: empty forms, and tables with other
            numbers on the diagonal, such as a matrix whose columns were normalised.
        is_taken: For each cell, whether it is in any square that was found.
    """

    def __init__(self, grid: Grid, layout: str) -> None:
        self.grid, self._layout = grid, layout
        self.blocks: list[GridSquare] = []
        self.others: list[GridSquare] = []
        self.is_taken = np.zeros(grid.kinds.shape, dtype=np.bool_)
        self._is_double_spaced = grid.follows_gap[1:].all()

        for block in squares_between_labels(grid, self.is_taken):
            self._take(without_summaries(block))
        labelled, self.blocks, others = self.blocks, [], list(self.others)

        # Of squares that overlap, take the largest; and then the one with room for its labels.
        is_dash_or_zero = (grid.kinds == Kind.MISSING) | (grid.kinds == Kind.ZERO)
        marks = grid.kinds == Kind.ONE, is_dash_or_zero, _crosses(grid)
        sized = [(b.n, b) for mark in marks for b in self._along_diagonals(mark) if b.n > 1]
        sized += self._blank_diagonals(is_alone=not labelled)
        sized.sort(key=lambda found: (-found[0], self._entries_around(found[1])))
        for _, block in sized:
            if not self.is_taken[block.top, block.left] and not self.is_taken[block.slices].any():
                self._take(without_summaries(block))
        whole = None if labelled else self._table_of_counts()
        unlabelled = [whole] if whole else self._without_chance_squares()
        self.blocks = sorted(labelled + unlabelled, key=lambda block: (block.top, block.left))
        self.others = others

    def _take(self, block: GridSquare) -> None:
        """Mark a square's cells as taken, and add it to `blocks` or to `others`."""
        check_limit(block.n**2, MAX_CELLS, "cells")
        kinds = [cell.kind for cell in block.diagonal]
        numbers = (self.grid.kinds[block.slices] >= Kind.ONE).sum()
        has_judgements = numbers > sum(kind >= Kind.ONE for kind in kinds) or block.has_percentages
        is_rates = {cell.roughly() for cell in block.diagonal} in ({0.5}, {50})
        has_a_diagonal = is_rates or 2 * kinds.count(Kind.NUMBER) <= block.n
        (self.blocks if has_judgements and has_a_diagonal else self.others).append(block)
        check_limit(len(self.blocks), MAX_MATRICES, "matrices")
        self.is_taken[block.slices] = True

    def _along_diagonals(self, is_marked: Bools) -> Iterator[GridSquare]:
        """The square along each unbroken diagonal of marked cells."""
        grid, fits = self.grid, is_marked & ~self.is_taken
        starts = fits & np.roll(fits, (-1, -1), (0, 1)) & ~np.roll(fits, (1, 1), (0, 1))
        for row, column in np.argwhere(starts).tolist():
            n = 1
            while fits[row + n, column + n]:  # the grid's blank margin ends it
                if grid.follows_gap[row + n] and self._ends_at_gap(square_at(grid, row, column, n)):
                    yield square_at(grid, row, column, n)
                    row, column, n = row + n, column + n, 0
                n += 1
            yield square_at(grid, row, column, n)

    def _ends_at_gap(self, block: GridSquare) -> bool:
        """Whether the empty row under a block ends it, and is not just spacing between its rows.

        It is spacing if the block's rows have further numbers, and no new diagonal starts under it.
        """
        kinds = self.grid.kinds
        is_wider = kinds[block.top, block.right + 1] >= Kind.MISSING
        below = {kinds[block.bottom + 1 + k, block.left + k] for k in (0, 1)}
        starts_anew = below == {kinds[block.top, block.left]}
        is_spacing = is_wider and not starts_anew and not self._entries_around(block)
        return not (self._is_double_spaced or is_spacing)

    def _entries_around(self, block: GridSquare) -> int:
        """How many entries lie just above a block and to its left, where its labels would be."""
        (rows, columns), kinds = block.slices, self.grid.kinds
        above = kinds[-1 if self.grid.follows_gap[block.top] else block.top - 1, columns]
        return int((np.r_[above, kinds[rows, block.left - 1]] >= Kind.MISSING).sum())

    def _blank_diagonals(self, is_alone: bool) -> Iterator[tuple[int, GridSquare]]:
        """The square around each band of rows with numbers, if its diagonal is blank; and its size.

        The rows ",1,5" and ",,1" can be three items with a blank diagonal, or two with a diagonal
        of 1s. Two is likelier, so the size is given as 2, and the square with the 1s wins the tie.
        It is given as 3 if there are three labels, or if the numbers are wins.
        """
        grid, numbers = self.grid, (self.grid.kinds >= Kind.MISSING) & ~self.is_taken
        rows = np.flatnonzero(numbers.any(axis=1)).tolist()
        cuts = [k for k, row in enumerate(rows) if grid.follows_gap[row] or rows[k - 1] != row - 1]
        for start, stop in pairwise([*cuts, len(rows)]):
            band = rows[start:stop]
            left, right = np.flatnonzero(numbers[band].any(axis=0))[[0, -1]].tolist()
            size = min(len(band), right - left + 1)
            is_the_only_number = is_alone and len(rows) == 1 and left == right
            if size == 1 and not is_the_only_number:
                continue  # one number among others is no triangle
            for block in _squares_around(grid, band[:size], left):
                if all(cell is BLANK for cell in block.diagonal):
                    lines = [block.header, block.side] if block.left < left else [block.header]
                    is_counted = any(BLANK not in one.cells and one.holds_labels for one in lines)
                    yield block.n if is_counted or self._layout == "wins" else size, block
                    break

    def _table_of_counts(self) -> GridSquare | None:
        """The square that all the grid's whole numbers fill, if the search found only parts of it.

        A table of wins may have any counts on its diagonal. But if the largest part lacks only one
        row and one column, and those number its items or hold its totals, that part is the table.
        """
        whole = filled_square(self.grid)
        if not whole or whole.n == 1 or not _may_be_chance(whole):
            return None
        for block in self.blocks:
            is_on_diagonal = block.top - whole.top == block.left - whole.left
            is_numbered = block.header.holds_labels and block.header.cells == block.side.cells
            has_margins = is_numbered or all(is_summary(block, line) for line in block.margins)
            lacks_only_margins = block.n == whole.n - 1 and is_on_diagonal and has_margins
            if block.n >= whole.n or lacks_only_margins:
                return None
        return whole

    def _without_chance_squares(self) -> list[GridSquare]:
        """The blocks, less those that lie inside a larger table, with a diagonal by chance."""
        inside = [block for block in self.blocks if self._lies_in_a_table(block)]
        # Chance squares that touch each other must not pass for a stack of matrices.
        columns = {block.left for block in inside}
        dropped = {*inside, *(b for b in self.blocks if b.left in columns and _may_be_chance(b))}
        return [block for block in self.blocks if block not in dropped]

    def _lies_in_a_table(self, block: GridSquare) -> bool:
        """Whether more numbers adjoin a block than its margins, or its workings, can explain."""
        is_weak = self._layout == "auto" and _may_be_chance(block)
        most = _MOST_MARGINS if is_weak else 2 * block.n + _MOST_WORKINGS
        (rows, columns), kinds, gaps = block.slices, self.grid.kinds, self.grid.follows_gap

        def adjoining(lines: range) -> int:
            """How many of these rows, going away from the block, are full of numbers."""
            for count, k in enumerate(lines[: most + 1]):
                is_apart = gaps[k + (lines.step < 0)] and not self._is_double_spaced
                is_full = kinds[k, columns].min() >= Kind.MISSING
                if is_apart or not is_full or self.is_taken[k, columns].all():
                    return count
            return len(lines[: most + 1])

        above, below = range(block.top - 1, -1, -1), range(block.bottom + 1, len(gaps))
        if adjoining(above) + adjoining(below) > most:
            return True
        in_its_rows = (kinds[rows] >= Kind.ZERO) & ~self.is_taken[rows]
        return is_weak and in_its_rows.sum() >= 2 * block.n**2


def filled_square(grid: Grid) -> GridSquare | None:
    """The square that all the grid's numbers fill, if they do."""
    rows, columns = (np.flatnonzero((grid.kinds >= Kind.ZERO).any(axis=k)) for k in (1, 0))
    if not len(rows) or np.ptp(rows) != np.ptp(columns) or len(grid.rows) > 3 * len(rows) + 10:
        return None
    return square_at(grid, rows.item(0), columns.item(0), int(np.ptp(rows)) + 1)


def _crosses(grid: Grid) -> Bools:
    """Where the grid has an X, unless its numbers fill one square with those on the diagonal.

    Such a lone square is left to `detect_filled_square`, so its key is "1" whatever its title.
    """
    whole = filled_square(grid)
    words = {} if whole and whole.diagonal[0].is_cross else grid.words(slice(None))
    return np.isin(grid.codes, [code for code, cell in words.items() if cell.is_cross])


def squares_between_labels(grid: Grid, is_taken: Bools, top_rows: int = 0) -> Iterator[GridSquare]:
    """The squares with the same labels on top and on the left, or else on the right.

    This skips the cells that `is_taken` marks, and the caller may mark more between two squares.

    With `top_rows`, it is only a quick look for the start of a matrix in so many rows. The labels
    must then be words on the left, but need not match to the end.
    """
    is_quick, row_count = top_rows > 0, top_rows or len(grid.kinds)
    is_label = np.zeros(len(grid.index), dtype=np.bool_)
    words = grid.words(slice(row_count)).items()
    is_label[[code for code, cell in words if not (cell.is_cross or cell.is_percentage)]] = True
    compared = 0
    for step in (1,) if is_quick else (1, -1):  # -1 mirrors the grid, for labels on the right
        kinds, codes = grid.kinds[:row_count, ::step], grid.codes[:row_count, ::step]
        # A corner is no number, unless its row starts there. The cell inside it is no label.
        may_be_corner = (kinds < Kind.ZERO) | (np.roll(kinds, 1, axis=1) == Kind.BLANK)
        side, header = kinds[1:, :-1], kinds[:-1, 1:]
        fits = may_be_corner[:-1, :-1] & (header != Kind.BLANK) & ~is_label[codes[1:, 1:]]
        fits &= side == Kind.TEXT if step < 0 or is_quick else side != Kind.BLANK
        for row, k in np.argwhere(fits).tolist():
            column = k if step > 0 else kinds.shape[1] - 1 - k
            for shift in (0, 1) if step > 0 else (0,):
                if is_taken[row : row + 2, column + step].any():
                    continue
                block, count = _square_at_corner(grid, row, column, step, shift)
                check_limit(compared := compared + count, MAX_CELLS, "cells that may be labels")
                if block is None or is_taken[block.slices].any():
                    continue
                if is_quick or _is_labelled(block):
                    yield block


def _square_at_corner(
    grid: Grid, row: int, column: int, step: int, shift: int
) -> tuple[GridSquare | None, int]:
    """The largest block whose header and side hold the same labels, and how many were compared.

    The corner is the cell at `row` and `column`. `step` is 1 if the side is on the left, and -1 if
    it is on the right. `shift` is 1 if the header has no corner cell, and so starts in that cell.
    """
    across: dict[str, int] = {}
    down: dict[str, int] = {}
    n = shared = 0
    # A number in the corner starts a row of a matrix, unless it starts a header with no corner.
    is_header = not grid.cell(row, column).is_number or grid.lengths[row] < grid.lengths[row + 1]
    for k in range(1, len(grid.rows) - row if is_header else 0):
        top, side = grid.cell(row, column + step * k - shift).key, grid.cell(row + k, column).key
        is_repeated = top in across or side in down
        if "" in (top, side) or is_repeated:
            break
        across[top], down[side] = column + step * k, row + k
        shared += (top in down) + (side in across) - (top == side)
        n = k if shared == k else n
    keys = list(across)[:n][::step]
    rows, columns = [down[key] for key in keys], [across[key] for key in keys]
    return GridSquare(grid, rows, columns, shift) if n > 1 else None, len(down)


def _is_labelled(block: GridSquare) -> bool:
    """Whether matching labels are more than chance, and reach to the end of the matrix."""
    grid, header, row, column = block.grid, block.header, block.top - 1, block.left - 1
    if header.word_count:
        return not _goes_on(block)
    if block.header_shift:  # "1,2" over "1,1,3" and "2,1/3,1"
        is_short = grid.lengths.item(row) == block.n and grid.lengths.item(block.top) > block.n
        return is_short and header.holds_labels
    before = grid.cell(row, column - 1), grid.cell(row - 1, column)
    after = grid.cell(row, block.right + 1), grid.cell(block.bottom + 1, column)
    if any(all(cell.is_number for cell in cells) for cells in (before, after)):
        return False  # numbers run on from both lines, which are then cells like any other
    is_in_order = list(block.rows) == sorted(block.rows)
    return header.heading.kind < Kind.MISSING and (is_in_order or header.holds_labels)


def _goes_on(block: GridSquare) -> bool:
    """Whether the next row and column are an item too, whose label is spelt in two ways."""
    lines, corner = block.margins, block.grid.cell(block.bottom + 1, block.right + 1)
    if any(line.heading is BLANK for line in lines):
        return False
    filled = [line for line in lines if line.judgement_count]
    if filled and corner.kind == Kind.ONE and not any(holds_summary(block, one) for one in filled):
        return True  # although it may be called "weight"
    return not all(is_summary(block, line) for line in filled)


def _may_be_chance(block: GridSquare) -> bool:
    """Whether it is full of whole numbers, which make a diagonal by chance in any long table."""
    cells = block.floats()
    np.fill_diagonal(cells, 0)
    return are_counts(cells) and not np.isnan(cells).any()


def _squares_around(grid: Grid, rows: list[int], left: int) -> Iterator[GridSquare]:
    """The three blocks that some rows of numbers may be, if the diagonal is blank.

    They may be a whole matrix; or its upper triangle, with a blank first column and last row; or
    its lower triangle, with a blank first row and last column.
    """

    def row_of_label(row: int, columns: range) -> int:
        """This row if it has a label and nothing else; otherwise the item has no row."""
        is_empty = all(grid.cell(row, column) is BLANK for column in columns)
        return row if is_empty and grid.cell(row, columns[0] - 1) is not BLANK else NO_ROW

    yield square_at(grid, rows[0], left, len(rows))
    if left > 0:
        columns = range(left - 1, left + len(rows))
        yield GridSquare(grid, [*rows, row_of_label(rows[-1] + 1, columns)], columns)
    columns = range(left, left + len(rows) + 1)
    lower = GridSquare(grid, [row_of_label(rows[0] - 1, columns), *rows], columns)
    if len(rows) > 1 or lower.rows[0] != NO_ROW:  # a number on its own is no matrix
        yield lower
