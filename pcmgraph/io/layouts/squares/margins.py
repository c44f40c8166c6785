"""Tell the totals and weights beside a matrix from judgements that would be lost.

People put sums, means and weights right next to a matrix, and those are ignored. But a matrix that
has lost its last row, or has a typo at the end of its diagonal, also looks like a smaller matrix
with numbers beside it. So any other numbers that touch a block are a reason to refuse it.
"""

from collections.abc import Iterator

import numpy as np

from pcmgraph._support.arrays import Bools, Floats
from pcmgraph.io.cells import BLANK, Cell, Kind
from pcmgraph.io.layouts.squares.block import NO_ROW, GridSquare, ItemCells
from pcmgraph.model.tables.vocabulary import mentions_workings

_MOST_SUMMARIES = 6


def are_counts(cells: Floats) -> bool:
    """Whether all the numbers are whole, so that no pair shows a ratio and its reciprocal."""
    return bool((np.isnan(cells) | (cells == np.rint(cells))).all())


def without_summaries(block: GridSquare) -> GridSquare:
    """Drop the last items if they are really totals or weights, with both a row and a column.

    A header and a side that both end in "Total" make the totals look like one more item.
    """
    for k in range(max(block.n - _MOST_SUMMARIES, 2), block.n):
        rest = block.first(k)
        lines = rest.row(block.rows[k]), rest.column(block.columns[k])
        if _are_summaries(rest, *lines, corner=block.diagonal[k]):
            return rest
    return block


def _are_summaries(block: GridSquare, row: ItemCells, column: ItemCells, corner: Cell) -> bool:
    """Whether a row and a column that meet in this corner sum up a block, and are no next item."""
    lines, ours, theirs = (row, column), row.floats, column.floats
    is_given = (ours > 0) & (theirs > 0)
    with np.errstate(all="ignore"):  # a cell may be as large as 1e999
        products, sums = (ours * theirs)[is_given], (ours + theirs)[is_given]
    are_reciprocal = len(products) > 0 and np.mean(np.abs(products - 1) < 0.1) >= 0.5
    are_whole = are_counts(np.r_[ours, theirs, block.floats().ravel()])
    if corner.kind == Kind.ONE:
        # Weights add up to 1, but an item that is called "weight" has a 1 there too. So headings
        # alone show nothing, and one heading on both lines is rather an item's.
        held = sum(holds_summary(block, line) for line in lines)
        if held < 2 and (held == 0 or row.heading.key == column.heading.key):
            return False
        if row.heading.is_total != column.heading.is_total:
            return True  # a column's total is nearly the reciprocal of its item's weight
    elif any(line.heading.is_total for line in lines):
        return are_whole or not are_reciprocal
    elif corner.kind == block.diagonal[0].kind:
        are_rates = any(np.allclose(sums, whole, rtol=0.011) for whole in (1, 100))
        if are_whole or are_rates:
            return False  # an item's wins or win rates can pass for weights or sums by chance
    return not are_reciprocal and all(is_summary(block, line) for line in lines)


def is_summary(block: GridSquare, line: ItemCells) -> bool:
    """Whether a line is headed as a summary, or holds one."""
    return mentions_workings(line.heading.text) or holds_summary(block, line)


def holds_summary(block: GridSquare, line: ItemCells) -> bool:
    """Whether a line's numbers add up as weights do, or are the block's sums or means."""
    values = line.floats
    cells = block.floats().T if line.is_row else block.floats()
    with np.errstate(all="ignore"):
        sums, products = np.nansum(cells, axis=1), np.nanprod(cells, axis=1)
        are_weights = np.isclose(values.sum(), [1, 100], rtol=0.025).any() and values.all()
        products[products == 0] = np.nan
        return bool(are_weights) or any(
            np.allclose(values, summary, rtol=0.01, atol=0.01)
            for summary in (sums, sums / block.n, products, products ** (1 / block.n))
        )


def with_margins(block: GridSquare) -> tuple[range, range]:
    """The rows and the columns of a block, with those of its labels and its totals."""
    under, beside = (is_summary(block, line) for line in block.margins)
    rows = range(block.top - block.header.holds_labels, block.bottom + under + 1)
    return rows, range(block.left - block.side.holds_labels, block.right + beside + 1)


def unexplained_margin(block: GridSquare, is_free: Bools, layout: str) -> str:
    """Why some numbers that touch a block may belong to it, or "".

    `is_free` marks the cells of the grid that hold a number and lie in no block.
    """
    grid = block.grid
    if block.n > 2 and NO_ROW in block.rows:  # a triangle with no diagonal
        rest = block.first(block.n - 1)
        for line in rest.row(block.rows[-1]), rest.column(block.right):
            are_single_wins = layout == "wins" and all(cell.kind == Kind.ONE for cell in line.cells)
            if line.judgement_count and is_summary(rest, line) and not are_single_wins:
                return (
                    f"The numbers from {grid.place(*line.places[0])} may be judgements or totals. "
                    f"Write {1 if layout == 'auto' else 0} on the diagonal."
                )
    corners = (block.top - 1, block.left - 1), (block.bottom + 1, block.right + 1)
    for corner in corners[block.header_shift :]:  # a header with no corner has a label there
        lines = list(_unexplained_lines(block, corner, is_free))
        full = [line for line in lines if _is_like_an_item(line)]
        if (lines and grid.cell(*corner).is_number) or len(full) == 2:
            return (
                f"The matrix at {block.place} seems to go on, but its diagonal at "
                f"{grid.place(*corner)} is {grid.cell(*corner).text or 'blank':.40}. Write "
                f"{block.diagonal[0].text or 'nothing':.40} there."
            )
        if full:
            kind, other = ("row", "column") if full[0].is_row else ("column", "row")
            return (
                f"The matrix at {block.place} is not square: the {kind} of numbers from "
                f"{grid.place(*full[0].places[0])} has no {other} to match. Add that {other}."
            )
    return ""


def may_have_blank_diagonal(block: GridSquare) -> bool:
    """Whether a triangle of this block, with its 1s, could lie beside a blank diagonal instead.

    The rows ",1,5" and ",,1" are a matrix of two items, or the upper triangle of one of three.
    """
    grid, header = block.grid, block.header
    if block.diagonal[0].kind != Kind.ONE or (BLANK not in header.cells and header.holds_labels):
        return False
    is_given = grid.kinds[block.slices] >= Kind.ONE
    has_row_above = block.top > 0 or grid.follows_gap[0]
    may_be_upper = block.left > 0 and block.side.is_blank and not np.tril(is_given, -1).any()
    has_room = has_row_above and grid.widths[block.bottom] > block.right + 1
    may_be_lower = has_room and block.margins[1].is_blank and not np.triu(is_given, 1).any()
    return bool(may_be_upper or may_be_lower)


def _is_like_an_item(line: ItemCells) -> bool:
    is_headed = not line.is_row and line.heading.kind == Kind.TEXT
    return is_headed or 2 * line.judgement_count > len(line.cells)


def _unexplained_lines(
    block: GridSquare, corner: tuple[int, int], is_free: Bools
) -> Iterator[ItemCells]:
    """Of the row and the column through a corner, those whose numbers may be judgements."""
    row, column = corner
    is_apart = block.grid.follows_gap[min(max(row, block.top), len(block.grid.rows) - 1)]
    for line in [block.column(column)] if is_apart else [block.column(column), block.row(row)]:
        places = zip(line.cells, line.places, strict=True)
        has_numbers = any(cell.kind >= Kind.ONE and is_free[place] for cell, place in places)
        are_labels = row < block.top and line.holds_labels
        if has_numbers and not are_labels and not is_summary(block, line):
            yield line
