"""Find the columns of a survey whose items the user has named, whatever the headings say.

With the items rent, light and quiet, the answers are to rent-light, rent-quiet and light-quiet::

    Horodateur,  Nom,  Q1,  Q2,  Q3,   Remarques
    2025-03-01,  Ann,  3,   5,   1/2,  Rien

They run from the first column that could answer the first pair to the last that could answer the
last pair. No column between those is skipped, since that would shift the later ones to other pairs.
"""

from collections.abc import Sequence
from itertools import combinations

import numpy as np

from pcmgraph._support.display import counted, listing
from pcmgraph._support.messages import Message, Option, hint
from pcmgraph.errors import InputError
from pcmgraph.io.grid import Grid
from pcmgraph.io.layouts.facts import HeadedRows, under
from pcmgraph.io.layouts.surveys.answers import SIDE_WORDS, phrase_in, statement_in
from pcmgraph.io.layouts.surveys.headings import Pair
from pcmgraph.io.layouts.surveys.pair_columns import Header, Holds, PairColumns
from pcmgraph.io.layouts.surveys.people import columns_for
from pcmgraph.io.options import GROUPING_ROLES, Options


def pairs_in_order(
    grid: Grid, items: Sequence[str], options: Options
) -> tuple[HeadedRows, list[PairColumns], list[str]]:
    """The table, the columns of each pair, and a note that says which those are.

    A pair has one column, or two if every other column holds choices such as "rent" or "left".
    """
    pairs = [Pair("", a, b) for a, b in combinations(items, 2)]
    header = Header(_table_in(grid))
    table, columns = header.table, _answer_columns(header, pairs, options)
    names = [f"{table.heading(k)!r:.40}" if table.heading(k) else str(k + 1) for k in columns]
    span = f"{names[0]} to {names[-1]}" if len(names) > 1 else listing(names)
    choice_sides = {k % 2 for k in columns if header.holds(k) == Holds.CHOICES}
    if len(columns) == 2 * len(pairs) and len(choice_sides) == 1:
        choices = [k for k in columns if k % 2 in choice_sides]
        amounts = [k for k in columns if k % 2 not in choice_sides]
        found = list(map(PairColumns, pairs, amounts, choices))
    elif len(columns) == len(pairs):
        found = list(map(PairColumns, pairs, columns))
    else:
        raise InputError(
            Message(
                f"{len(items)} items make {counted(len(pairs), 'pair')}, but it has "
                f"{counted(len(columns), 'column')} of answers{': ' if span else ''}{span}. "
                "Each pair needs one column, or a choice and an amount, with no others between.",
                hint(" To take only some columns, give their range with ", Option("cells")),
            )
        )
    order = listing([f"{pair.a!r} against {pair.b!r}" for pair in pairs], 3)
    return table, found, [f"Took the columns {span} for {order}."]


def _table_in(grid: Grid) -> HeadedRows:
    """The rows below any titles. The first is the header, unless it is someone's numbers."""
    filled = np.count_nonzero(grid.kinds, axis=1)
    top = int(np.argmax(filled > 1))
    table = under(grid, top)
    has_numbers = any(cell.is_number and ":" not in cell.text for cell in grid.row(top))
    if has_numbers and not columns_for("person", table, (), Options()):
        return HeadedRows(grid, np.arange(top, len(grid.rows)), [])
    return table


def _answer_columns(header: Header, pairs: list[Pair], options: Options) -> range:
    """The columns from the first answer to the last. An id or an index of the rows is no answer."""
    table = header.table
    others = {
        k
        for role in GROUPING_ROLES
        for k in columns_for(role, table, (), Options()) + columns_for(role, table, (), options)
    }
    start = 1 if table.header and not table.header[0] else 0
    columns = [k for k in range(start, len(table.headings)) if k not in others]

    def may_answer(k: int, pair: Pair) -> bool:
        cells = header.answers(k).distinct().values
        fitting = [
            cell
            for cell in cells
            if cell.is_number
            or cell.key in SIDE_WORDS
            or phrase_in(cell.text)
            or statement_in(cell.text, pair.a, pair.b)
        ]
        # In a range that the user chose, an empty column is a pair that nobody answered.
        return 2 * len(fitting) >= len(cells) if cells else options.cells is not None

    first = next((k for k in columns if may_answer(k, pairs[0])), len(table.headings))
    last = next((k for k in reversed(columns) if may_answer(k, pairs[-1])), -1)
    return range(first, last + 1)
