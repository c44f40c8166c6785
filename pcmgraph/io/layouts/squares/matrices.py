"""The detectors of square tables, and what the numbers in a square mean.

A square holds ratios unless the user says otherwise. Wins and win rates are never assumed, because
the same numbers give other weights when they are read as ratios. A square that looks like either
gets a doubt, which names the layout to choose.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from pcmgraph._support.arrays import Bools, Floats
from pcmgraph._support.display import counted
from pcmgraph._support.messages import Message, Option
from pcmgraph.errors import InputError
from pcmgraph.io.cells import Kind, recovered
from pcmgraph.io.grid import Grid
from pcmgraph.io.layouts.candidates import RATES, RATIOS, WINS, Candidate, Doubt, Evidence, Rival
from pcmgraph.io.layouts.facts import Facts
from pcmgraph.io.layouts.given_values import GivenValues
from pcmgraph.io.layouts.squares import margins
from pcmgraph.io.layouts.squares.block import (
    FoundLabels,
    GridSquare,
    area_with,
    labels_of,
    square_at,
    titles_of,
)
from pcmgraph.io.layouts.squares.margins import are_counts
from pcmgraph.io.layouts.squares.search import filled_square, squares_between_labels
from pcmgraph.io.options import Options
from pcmgraph.model.judgements import Judgements
from pcmgraph.model.labels import read_labels
from pcmgraph.model.matrices import ratios_in
from pcmgraph.model.tables.columns import Square
from pcmgraph.model.tables.ratios import rates_in, wins_in
from pcmgraph.model.tables.vocabulary import DIRECT_VALUES, word_of

_FARTHEST_LABELS = 30
_NO_MATRIX = "It has no diagonal of 1s with judgements beside it, and was taken for workings."


class SquareCells(NamedTuple):
    """A block, the labels of its items, and whether it holds a "matrix", "wins" or "rates"."""

    block: GridSquare
    labels: Sequence[str] | None
    layout: str

    def extract(self, options: Options) -> Judgements:
        """Read the block's cells. A date among ratios is the fraction that its mirror confirms."""
        grid, cells, n = self.block.grid, self.block.cells(), self.block.n
        labels = read_labels(self.labels, n)
        if self.layout == "wins":
            return wins_in(Square(labels, grid.values(cells)), options.smoothing)
        if self.layout == "rates":
            return rates_in(Square(labels, grid.values(cells)), options.reciprocal)
        dated = np.flatnonzero(grid.index.kinds[cells.codes] == Kind.DATE).tolist()
        mirrors = {k: k % n * n + k // n for k in dated}
        ratios, notes = recovered(grid.matrix_judgements(cells), mirrors)
        return ratios_in(Square(labels, ratios), options.reciprocal).noting(notes)


def detect_squares(facts: Facts, options: Options) -> list[Candidate]:
    """Every square of comparisons in reading order, and then the squares with no judgements."""
    search = facts.squares
    is_free: Bools = facts.grid.kinds >= Kind.ONE
    for block in search.blocks:
        is_free[block.slices] = False
    are_scores = options.layout == "auto" and all(_holds_scores(b, is_free) for b in search.blocks)
    tables = []
    for block in [] if are_scores else search.blocks:
        table = _record(block, options, None if options.layout == "matrix" else is_free)
        if not table.title and not search.is_taken[block.top - 1, block.left]:
            title, above = titles_of(block)
            table = table._replace(title=title, above=above)
        tables.append(table)
    others = [_without_judgements(block, options) for block in search.others]
    if not tables:
        return [table for table in others if table.content]
    notes = _note_on_other_numbers(facts.grid, is_free, tables + others)
    return [table._replace(notes=[*notes, *table.notes]) for table in tables] + others


def detect_evident_squares(facts: Facts, options: Options) -> list[Candidate]:
    """The same, but only in a grid whose squares cannot be the rows of a list by chance."""
    is_evident = facts.matrix_comes_first or facts.is_stack_of_squares
    return detect_squares(facts, options) if is_evident else []


def detect_filled_square(facts: Facts, options: Options) -> list[Candidate]:
    """All the grid's numbers as one square, if they fill one, whatever its diagonal."""
    block = filled_square(facts.grid)
    if block is None or (options.layout == "auto" and _holds_scores(block)):
        return []
    if block.n > 1:
        return [_record(block, options)]
    is_one_item = block.diagonal[0].kind == Kind.ONE and options.layout in ("auto", "matrix")
    note = "There is only one number, which was read as one item."
    return [_record(block, options)._replace(notes=[note])] if is_one_item else []


def detect_chosen_square(facts: Facts, options: Options) -> list[Candidate]:
    """All of ``cells=`` as one square, apart from a first row or column of words.

    Two cases are left to the search: labels on two sides, which may list the items in different
    orders; and a range that ends in a blank column, as a triangle with no diagonal does.
    """
    grid = facts.grid
    if options.cells is None or grid.widths.max() > grid.lengths.max():
        return []
    labelled = squares_between_labels(grid, np.zeros_like(grid.kinds, bool))
    if any(block.top == 1 and 2 * block.n >= len(grid.rows) for block in labelled):
        return []
    is_text = grid.kinds[:-1, :-2] == Kind.TEXT
    top, left = int(is_text[0].mean() > 0.5), int(is_text[:, 0].mean() > 0.5)
    height, width = is_text[top:, left:].shape
    is_square = height == width and height > 1
    return [_record(square_at(grid, top, left, height), options)] if is_square else []


def square_of(block: GridSquare, labels: Sequence[str] | None, options: Options) -> Candidate:
    """The record of a block with these labels, with any doubt about what its numbers mean."""
    layout = "matrix" if options.layout == "auto" else options.layout
    doubts = _doubts_about_ratios(block, options) if options.layout == "auto" else []
    doubts += _doubt_about_losers(block) if layout != "matrix" else []
    content = SquareCells(block, labels, layout)
    return Candidate(layout, Evidence.SQUARE, None, content, doubts=doubts, is_square=True)


def _record(block: GridSquare, options: Options, is_free: Bools | None = None) -> Candidate:
    """The record of a block with the labels around it.

    `is_free` marks the numbers that lie in no block. Those that touch this one may be a lost row or
    column of it. Without `is_free`, the numbers around the block are not looked at.
    """
    try:
        labels, problem = labels_of(block), ""
    except InputError as error:
        labels, problem = FoundLabels(None, [block.side]), error._message
    table, area = square_of(block, labels.texts, options), area_with(block, labels.lines)
    doubts, notes = list(table.doubts), list(labels.notes)
    reason = "" if is_free is None else margins.unexplained_margin(block, is_free, options.layout)
    if reason:
        ignore = Option("layout", "matrix") if options.layout == "auto" else area.option
        doubts.append(Doubt(reason, [Rival("the matrix is right as it stands", ignore)], True))
    if margins.may_have_blank_diagonal(block):
        notes.append(
            f"The 1s from {block.place} were taken as the diagonal. If they are judgements beside "
            "a blank diagonal, write 1 on that too."
        )
    evidence = (
        Evidence.SHAPE if table.layout == "matrix" and _is_workings(block) else table.evidence
    )
    return table._replace(
        evidence=evidence,
        cells=area,
        title=labels.title,
        notes=notes,
        doubts=doubts,
        problem=problem,
    )


def _holds_scores(block: GridSquare, is_free: Bools | None = None) -> bool:
    """Whether a square lies in a table of scores, or is one, so that no correction makes a matrix.

    `is_free` marks the numbers that lie in no block, if there are any.
    """
    cells = block.floats()
    has_blanks = np.isnan(cells).any()
    if block.has_marks_of_a_matrix or (has_blanks and block.is_reciprocal):
        return False
    if is_free is not None and margins.unexplained_margin(block, is_free, "auto"):
        # A matrix that has lost a row has fractions, or else blanks or 0s in their place.
        around = [line.floats for line in (block.header, block.side, *block.margins)]
        is_whole = are_counts(np.r_[cells, around]) and not block.is_reciprocal
        return is_whole or _is_workings(block)
    if has_blanks or _mirrors_add_up_to(2 * cells[0, 0], cells):
        return False  # a triangle, or win rates
    has_scores_on_diagonal = not np.isin(cells.diagonal(), (0, 1)).all()
    return has_scores_on_diagonal and (_is_workings(block) or not are_counts(2 * cells))


def _is_workings(block: GridSquare) -> bool:
    """Whether a square looks like a normalised matrix, or like part of a table of tallies or ranks.

    The rows and columns of such a table are two kinds of thing, such as "tea, milk" and "never,
    often".
    """
    cells, first = block.floats(), block.diagonal[0].kind
    if first == Kind.NUMBER and np.allclose(cells.sum(axis=0), 1, atol=0.02):
        return True
    if block.has_marks_of_a_matrix:
        return False
    is_longer = block.margins[0].judgement_count and not block.grid.follows_gap[block.bottom + 1]
    is_a_tally = is_longer and are_counts(cells)
    if first != Kind.ONE and (block.has_words or is_a_tally):
        return True
    # The square may lie in the middle of a table, so look past other numbers for the labels.
    above = map(block.row, range(block.top - 1, max(block.top - _FARTHEST_LABELS, -1), -1))
    before = map(block.column, range(block.left - 1, max(block.left - _FARTHEST_LABELS, -1), -1))
    header, side = (next((x for x in lines if x.word_count), None) for lines in (above, before))
    if (header, side) == (block.header, block.side) and block.n > 2 and np.isnan(cells).any():
        return False  # a triangle whose header abbreviates its side, as "k1, k2" over "cost, size"
    if header is None or side is None:
        return False
    return {*header.keys} & {*side.keys} <= {""}


def _without_judgements(block: GridSquare, options: Options) -> Candidate:
    """The record of an empty form or of workings. A form may have weights typed beside it."""
    header, beside, lines = block.header, block.margins[1], [block.header, block.side]
    title, above = titles_of(block)
    area = area_with(block, lines)
    table = Candidate("", Evidence.SHAPE, area, title=title, above=above, is_square=True)
    if not (word_of(beside.heading.text) in DIRECT_VALUES and beside.judgement_count):
        return table._replace(problem=_NO_MATRIX, is_left_out=True)
    area, cells = area_with(block, [*lines, beside]), block.grid.cells(block.rows, block.right + 1)
    values = GivenValues(
        block.grid, [cell.text for cell in header.cells], cells, beside.heading.text
    )
    table = table._replace(layout="values", evidence=Evidence.STATED, cells=area, content=values)
    if options.cells is not None:
        return table
    reason = "It has given weights, which only a hierarchy uses. To read them alone, "
    return table._replace(problem=Message(reason, "choose ", area.option, "."), is_left_out=True)


def _note_on_other_numbers(grid: Grid, is_free: Bools, tables: list[Candidate]) -> list[str]:
    """A note on the numbers that lie in none of the tables, such as a matrix's totals."""
    is_ignored = is_free.copy()
    for area in filter(None, (table.cells for table in tables)):
        is_ignored[grid.slices(area)] = False
    if not is_ignored.any():
        return []
    count, first = counted(int(is_ignored.sum()), "number"), grid.place(*np.argwhere(is_ignored)[0])
    return [f"Ignored {count} outside the comparisons, from {first}."]


def _doubt_about_losers(block: GridSquare) -> list[Doubt]:
    """A doubt about wins or rates whose corner, such as "loser/winner", makes the rows losers."""
    corner = block.header.heading
    reason = (
        f"The corner {corner.text!r:.40} suggests that the rows are the losers. Transpose the "
        "table if so, since each row must have its item's wins, and clear the corner."
    )
    return [Doubt(reason, [], "winner" in corner.key)] if corner.key.startswith("loser") else []


def _doubts_about_ratios(block: GridSquare, options: Options) -> list[Doubt]:
    """A strong doubt if a square does not look like ratios, and a weak one if it only may be."""
    cells = block.floats()
    diagonal = cells.diagonal().copy()
    np.fill_diagonal(cells, np.nan)
    given = cells[cells > 0]
    if not len(given) and block.has_percentages:
        return [Doubt(f"The square at {block.place} has percentages.", [RATES], is_strong=True)]
    has_ones = 2 * (diagonal == 1).sum() > block.n
    if _mirrors_add_up_to(1, cells):
        sign = "cells that add up to 1 with their mirrors"
    elif has_ones or not len(given) or (cells < 0).any():
        return []
    else:
        sign = _sign_of_contests(cells, diagonal, options)
    may_be_wins = are_counts(2 * cells)  # a tie is half a win
    rivals = [WINS] if may_be_wins else []
    may_be_shares = not may_be_wins and given.max() <= (100 if sign else 1)
    if may_be_shares or _mirrors_add_up_to(100, cells):
        rivals.append(RATES)
    if sign:
        if np.isin(np.nan_to_num(diagonal), (0, 1)).all():  # or else it is no matrix in any case
            rivals.append(RATIOS)
        return [Doubt(f"The square at {block.place} has {sign}.", rivals, is_strong=True)]
    return [Doubt("The numbers were read as ratios.", rivals, is_strong=False)] if rivals else []


def _sign_of_contests(cells: Floats, diagonal: Floats, options: Options) -> str:
    """What shows that a square with no diagonal of 1s holds no ratios, or "".

    `cells` has NaN on the diagonal.
    """
    given, are_whole = cells[cells > 0], are_counts(cells)
    totals = np.nansum([*cells, diagonal], axis=0)  # of each column
    are_weights = np.count_nonzero(totals) > 3 and np.allclose(totals, np.rint(totals), atol=1e-4)
    if are_weights and not are_counts(2 * cells) and given.max() <= 1:
        return "columns that add up as weights do, like a supermatrix. Give the judgements instead"
    # A few conflicts among fractions are slips in a matrix, which reading it will name.
    products = (cells * cells.T)[(cells > 0) & (cells.T > 0)]
    conflicts = np.count_nonzero(np.abs(products - 1) > 0.1)
    is_settled = options.reciprocal != "check" and given.max() > 1
    are_many = 2 * conflicts > len(products) and not is_settled
    are_no_slips = are_whole or are_many or _mirrors_add_up_to(100, cells)
    if conflicts and are_no_slips:
        return "no diagonal of 1s, and cells that are not reciprocal"
    if are_whole and (diagonal > 0).any():
        return "whole numbers, and a diagonal that is neither all 1 nor all 0"
    if (given == 1).all() and (cells == 0).any():
        return "only 0s and 1s, which as ratios make all items equal"
    return ""


def _mirrors_add_up_to(whole: float, cells: Floats) -> bool:
    """Whether the two cells of each pair add up to 1 or to 100, as win rates do."""
    sums = (cells + cells.T)[(cells > 0) & (cells.T > 0)]
    return bool(len(sums) and (np.abs(sums - whole) <= 0.011 * whole).all())
