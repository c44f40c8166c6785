"""Find the squares of a grid that are comparison matrices.

A square shows itself in one of two ways. The same labels run along its top and its side, in any
order. Or its diagonal is all 1, all 0 or dashes, or all blank; then the longest diagonal wins.
"""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from pcmgraph._arrays import Bools
from pcmgraph.io.cells import BLANK, Kind
from pcmgraph.io.grid import Grid
from pcmgraph.io.layouts.block import NO_ROW, Block
from pcmgraph.io.layouts.labels import are_labels
from pcmgraph.io.layouts.margins import is_summary, without_summaries
from pcmgraph.io.options import MAX_CELLS, MAX_MATRICES, check_limit


class Search:
    """The blocks of a grid, in reading order.

    Attributes:
        is_free: For each cell, whether it could be a judgement and is in none of the blocks.
    """

    def __init__(self, grid: Grid) -> None:
        self._grid = grid
        height, width = len(grid.rows), max(map(len, grid.rows), default=0)
        check_limit(height * width, MAX_CELLS, "cells")
        self._kinds = np.zeros((height + 1, width + 2), dtype=np.uint8)  # with a blank margin
        for row, cells in enumerate(grid.rows):
            self._kinds[row, : len(cells)] = [cell.kind for cell in cells]
        self._is_taken = np.zeros(self._kinds.shape, dtype=np.bool_)
        self._labels_compared = 0
        self.is_free: Bools = self._kinds >= Kind.ONE
        self.blocks: list[Block] = []

        for block in self._between_labels():
            self._take(without_summaries(block))
        runs = [*self._runs(Kind.ONE, Kind.ONE), *self._runs(Kind.MISSING, Kind.ZERO)]
        for _, block in sorted([*runs, *self._blank_diagonals()], key=lambda found: -found[0]):
            if not self._is_taken[block.top, block.left] and not self._is_taken[block.area].any():
                self._take(without_summaries(block))
        self.blocks.sort(key=lambda block: (block.top, block.left))

    def whole(self) -> Block | None:
        """The square that all the numbers fill, if they do. Reading it shows what is wrong."""
        rows, columns = np.nonzero(self._kinds >= Kind.ZERO)
        if not len(rows) or np.ptp(rows) != np.ptp(columns):
            return None
        return _square(self._grid, int(rows.min()), int(columns.min()), int(np.ptp(rows)) + 1)

    def _take(self, block: Block) -> None:
        """Keep a block, unless it is an empty form, or a table such as the normalised matrix."""
        check_limit(block.n**2, MAX_CELLS, "cells")
        diagonal = [block.cell(k, k).kind for k in range(block.n)]
        judgements = self.is_free[block.area].sum() - sum(kind >= Kind.ONE for kind in diagonal)
        if judgements and 2 * diagonal.count(Kind.NUMBER) <= block.n:
            self.blocks.append(block)
            check_limit(len(self.blocks), MAX_MATRICES, "matrices")
            self.is_free[block.area] = False
        self._is_taken[block.area] = True

    def _between_labels(self) -> Iterator[Block]:
        kinds = self._kinds
        # A corner is where a row of cells starts, or is no number itself; and words start no body.
        may_be_corner = (kinds < Kind.ZERO) | (np.roll(kinds, 1, axis=1) == Kind.BLANK)
        below, beside = kinds[1:, :-1], kinds[:-1, 1:]
        fits = (below != Kind.BLANK) & (beside != Kind.BLANK) & (kinds[1:, 1:] != Kind.TEXT)
        for row, column in zip(*np.nonzero(may_be_corner[:-1, :-1] & fits), strict=True):
            if not self._is_taken[row : row + 2, column + 1].any():
                corner = int(row), int(column)
                block = self._labelled(*corner, shift=0) or self._labelled(*corner, shift=1)
                if block and not self._is_taken[block.area].any():
                    yield block

    def _labelled(self, row: int, column: int, shift: int) -> Block | None:
        """The largest block at this corner whose header and side hold the same labels."""
        grid, start = self._grid, column + 1 - shift
        across: dict[str, int] = {}
        down: dict[str, int] = {}
        n = shared = 0
        for k in range(len(grid.rows) - row - 1):
            top, side = grid.cell(row, start + k).key, grid.cell(row + 1 + k, column).key
            if not top or not side or top in across or side in down:
                break
            across[top], down[side] = k, row + 1 + k
            shared += (top in down) + (side in across) - (top == side)
            n = k + 1 if shared == k + 1 else n
        self._labels_compared += len(across)
        check_limit(self._labels_compared, MAX_CELLS, "cells that may be labels")
        if n < 2:
            return None
        rows = [down[key] for key in list(across)[:n]]
        block = Block(grid, rows, range(column + 1, column + 1 + n), shift)
        return block if _is_labelled(block) else None

    def _runs(self, least: Kind, most: Kind) -> Iterator[tuple[int, Block]]:
        """The blocks along each unbroken diagonal of these kinds of cell, with their sizes."""
        fits = (self._kinds >= least) & (self._kinds <= most) & ~self._is_taken
        starts = fits & np.roll(fits, (-1, -1), (0, 1)) & ~np.roll(fits, (1, 1), (0, 1))
        for row, column in np.argwhere(starts).tolist():
            n = 0
            while fits[row + n, column + n]:  # the margin ends it
                if n > 1 and self._ends_at_gap(_square(self._grid, row, column, n)):
                    yield n, _square(self._grid, row, column, n)
                    row, column, n = row + n, column + n, 0
                n += 1
            if n > 1:
                yield n, _square(self._grid, row, column, n)

    def _ends_at_gap(self, block: Block) -> bool:
        """Whether an empty row ends a block, and is not just spacing between its rows."""
        if not self._grid.follows_gap[block.rows[-1] + 1] or block.cell(0, 1) is BLANK:
            return False
        return not self._kinds[block.area[0], block.right + 1].any()

    def _blank_diagonals(self) -> Iterator[tuple[int, Block]]:
        """The block around each band of rows with numbers, if its diagonal is blank."""
        grid, numbers = self._grid, (self._kinds >= Kind.ZERO) & ~self._is_taken
        rows = np.flatnonzero(numbers.any(axis=1)).tolist()
        cuts = [k for k, row in enumerate(rows) if grid.follows_gap[row] or rows[k - 1] != row - 1]
        for start, stop in pairwise([*cuts, len(rows)]):
            band = rows[start:stop]
            left, right = np.flatnonzero(numbers[band].any(axis=0))[[0, -1]].tolist()
            size = min(len(band), right - left + 1)
            for block in _around(grid, band[:size], left):
                if all(block.cell(k, k) is BLANK for k in range(block.n)):
                    # A triangle of ones is rather a diagonal, unless a header counts the items.
                    header = block.row(block.top - 1)
                    is_counted = BLANK not in header.cells and are_labels(header)
                    yield block.n if is_counted else size, block
                    break


def _square(grid: Grid, top: int, left: int, n: int) -> Block:
    return Block(grid, range(top, top + n), range(left, left + n))


def _around(grid: Grid, rows: list[int], left: int) -> Iterator[Block]:
    """The blocks in which a square of numbers is the whole, the upper or the lower triangle."""
    size = len(rows)

    def if_empty(row: int, columns: range) -> int:
        is_empty = all(grid.cell(row, column) is BLANK for column in columns)
        return row if is_empty and grid.cell(row, columns[0] - 1) is not BLANK else NO_ROW

    yield _square(grid, rows[0], left, size)
    if left > 0:
        columns = range(left - 1, left + size)
        yield Block(grid, [*rows, if_empty(rows[-1] + 1, columns)], columns)
    columns = range(left, left + size + 1)
    lower = Block(grid, [if_empty(rows[0] - 1, columns), *rows], columns)
    if size > 1 or lower.rows[0] != NO_ROW:  # a number on its own is no matrix
        yield lower


def _is_labelled(block: Block) -> bool:
    """Whether matching labels are more than chance, and reach to the end of the matrix."""
    grid, header = block.grid, block.row(block.top - 1, block.header_shift)
    is_in_order = list(block.rows) == sorted(block.rows)
    if all(cell.kind >= Kind.MISSING for cell in header.cells) and not is_in_order:
        corner = grid.cell(block.top - 1, block.left - 1)
        return corner.kind < Kind.MISSING and all(cell.is_whole for cell in header.cells)
    if block.header_shift and len(grid.rows[block.top - 1]) >= len(grid.rows[block.top]):
        return any(cell.kind == Kind.TEXT for cell in header.cells)
    lines = block.row(block.bottom + 1), block.column(block.right + 1)
    if is_in_order and all(line.heading is not BLANK for line in lines):  # a label may be misspelt
        return not any(line.judgement_count and not is_summary(block, line) for line in lines)
    return True
