"""Columns of given weights or measured values, which stand for nodes of a hierarchy.

    car,price (less is better),given weight
    van,30,0.6
    cab,20,0.4

Each such column becomes the consistent matrix of its ratios. Only a heading that says so marks one,
because the results that people put beside a matrix look just the same.
"""

import re
from typing import NamedTuple

import numpy as np

from pcmgraph.errors import InputError
from pcmgraph.io.cells import Kind
from pcmgraph.io.grid import Grid
from pcmgraph.io.layouts.candidates import Candidate, Evidence
from pcmgraph.io.layouts.facts import Facts, HeadedRows
from pcmgraph.io.options import Options, check_limit
from pcmgraph.model.judgements import Judgements
from pcmgraph.model.tables.columns import Column
from pcmgraph.model.tables.ratios import from_measures

_HEADING = re.compile(
    r"(?P<node>.{0,200}?)[ ,:(\[]*+\b"
    r"(?:given weights?|(?:more|higher|(?P<less>less|lower)) is better)[)\]]?",
    re.IGNORECASE,
)
_MOST_CELLS, _MOST_ITEMS = 50_000, 300


class GivenValues(NamedTuple):
    """A column with a value for each item. `is_cut_short` if the next row has only a name."""

    grid: Grid
    labels: list[str]
    cells: Column
    heading: str
    is_less_better: bool = False
    is_cut_short: bool = False

    def extract(self, options: Options) -> Judgements:
        """The ratios of the values."""
        check_limit(len(self.labels), _MOST_ITEMS, "items with a value")
        if self.is_cut_short:
            raise InputError(
                f"The row under {self.cells.place(len(self.cells) - 1)} has a name and no value. "
                "Give it one, or if it is a title, put an empty row above it."
            )
        data = from_measures(self.labels, self.grid.values(self.cells), self.is_less_better)
        note = f"The ratios were worked out from the numbers under {self.heading!r:.60}."
        return data.noting([note])


def detect_given_values(facts: Facts, options: Options) -> list[Candidate]:
    """A node for each column that is headed as given weights, or as "more/less is better"."""
    grid = facts.grid
    words = grid.words(slice(None)) if grid.codes.size <= _MOST_CELLS else {}
    marked = [code for code, cell in words.items() if _HEADING.fullmatch(cell.text)]
    tops = np.flatnonzero(np.isin(grid.codes, marked).any(axis=1)).tolist() if marked else []
    return [node for top in tops for node in _nodes_under(grid, top)]


def _nodes_under(grid: Grid, top: int) -> list[Candidate]:
    """The nodes of the table that goes from this header down to a gap, a title or a total."""
    is_end = np.append(grid.follows_gap | (grid.lengths == 1), True)
    below = range(top + 1, len(is_end))
    end = next(row for row in below if is_end[row] or grid.cell(row, 0).is_total)
    table = HeadedRows(grid, np.arange(top + 1, end), [cell.text for cell in grid.row(top)])
    labels = [grid.cell(row, 0).text for row in range(top + 1, end)]
    if len(labels) < 2 or (table.kinds(0) != Kind.TEXT).any() or {*labels} & {*table.header}:
        return []  # the marked heading is a title, or a label that also stands at the side
    has_title = bool(top and grid.lengths[top - 1] == 1 and not grid.follows_gap[top])
    title = grid.cell(top - 1, 0).text if has_title else ""
    area = grid.area(top - has_title, 0, end - 1, len(table.headings) - 1)
    is_cut_short = end in grid.rows and grid.lengths[end] == 1 and not grid.follows_gap[end]
    nodes = []
    for k, heading in enumerate(table.header):
        if (mark := _HEADING.fullmatch(heading)) and table.kinds(k)[0] >= Kind.ZERO:
            node, is_less_better = mark["node"] or title, bool(mark["less"])
            values = GivenValues(
                grid, labels, table.cells(k), heading, is_less_better, is_cut_short
            )
            nodes.append(
                Candidate("values", Evidence.STATED, area, values, title=node, question=node)
            )
    return nodes
