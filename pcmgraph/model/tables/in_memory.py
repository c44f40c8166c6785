"""Judgements from a list that is in memory: rows, a mapping from pairs, or a pandas object.

A DataFrame gets its plan from its headings, just as a file does. Unlike a file's cells, its labels
are taken as they are: "Ayr" and "ayr" stay two items, with a note that `read` would make them one.
"""

from collections.abc import Iterable, Mapping, Sequence, Sized
from typing import Any, NamedTuple

import numpy as np

from pcmgraph._support.arrays import is_frame, python_values
from pcmgraph._support.display import Displayed
from pcmgraph.errors import InputError
from pcmgraph.model.judgements import Judgements
from pcmgraph.model.labels import is_default_index
from pcmgraph.model.tables.column_mapping import Plan, plan_by_name, plan_by_position
from pcmgraph.model.tables.columns import (
    Chosen,
    column_of,
    notes_on_similar_labels,
    numbered,
)
from pcmgraph.model.tables.graph_edges import is_graph
from pcmgraph.model.tables.headers import is_no_ratio, named_roles
from pcmgraph.model.tables.list_schemas import Settings
from pcmgraph.model.tables.vocabulary import is_total


class _RowShape(NamedTuple):
    """How a row of a layout is written, when its fields go by position."""

    text: str
    required: int
    defaults: tuple[int, ...]
    """The values of the optional fields that may follow."""

    def takes(self, fields: int) -> bool:
        return self.required <= fields <= self.required + len(self.defaults)


_ROW_SHAPES = {
    "pairs": _RowShape("(a, b, ratio)", 3, ()),
    "counts": _RowShape("(a, b, wins_a, wins_b[, ties])", 4, (0,)),
    "matches": _RowShape("(winner, loser[, count])", 2, (1,)),
}
_NOT_A_LIST = (
    "This is a square matrix, and not a list with a row for each pair. Use PCM(matrix) for "
    "ratios, or PCM.from_wins(matrix) for numbers of wins."
)


def from_list(
    rows: Any, layout: str, settings: Settings, chosen: Chosen | None = None
) -> Judgements:
    """Read a list with this layout: a DataFrame by its headings, and anything else by position."""
    if hasattr(rows, "iloc") and rows.ndim == 1 and rows.index.nlevels == 2:
        rows = rows.to_frame("count" if layout == "matches" else "ratio")  # a Series by pair
    if is_frame(rows):
        data = _from_frame(rows, layout, settings, chosen)
    elif chosen:
        raise InputError("Only a DataFrame or a graph has columns to name. Leave out columns=.")
    else:
        fields = _columns_of_rows(rows, _ROW_SHAPES[layout])
        if _is_matrix_of_numbers(fields):
            raise InputError(_NOT_A_LIST)
        plan = plan_by_position([""] * len(fields), layout, range(len(fields)))
        data = plan.read(lambda _, k: column_of(fields[k]), settings)
    if settings.labels is not None:
        return data
    return data.noting(notes_on_similar_labels(data.labels))


def with_winners_as_rows(table: Any, labels: Sequence[str] = ()) -> tuple[Any, list[str]]:
    """A table of wins as a square whose rows are the winners, and notes on what that took.

    Only a DataFrame with a named axis is changed, which is what ``pandas.crosstab`` gives. Its rows
    may be the losers, it may end in totals, and it lacks a row for an item that never won.
    If `labels` lists all the items of such a table, they are put in that order.
    """
    if not is_frame(table) or (table.index.name is None and table.columns.name is None):
        return table, []
    if table.columns.nlevels == 2 and table.columns.names[1] and table.columns.levshape[0] == 1:
        table = table.droplevel(0, axis=1)  # the name of the values, which ``pivot`` may add
    notes = []
    if _has_margins(table):
        notes.append(f"Left out the row and the column {table.index[-1]!r}, which hold the totals.")
        table = table.iloc[:-1, :-1]
    down, across = (named_roles([str(axis.name)]) for axis in (table.index, table.columns))
    is_upright = "winner" in down or "loser" in across
    is_transposed = "loser" in down or "winner" in across
    are_items = all(axis.is_unique and axis.nlevels == 1 for axis in (table.index, table.columns))
    if is_upright == is_transposed or not are_items:
        if table.index.name is not None and table.columns.name is not None:
            notes.append(f"The rows, named {table.index.name!r}, were read as the winners.")
        return table, notes

    items = list(dict.fromkeys([*table.index, *table.columns]))
    by_label = {str(item): item for item in items}
    if len(by_label) == len(items) and by_label.keys() <= set(labels):
        items = [by_label.get(label, label) for label in labels]
        table = table.reindex(index=items, columns=items)
    elif set(map(str, table.index)) != set(map(str, table.columns)):
        table = table.reindex(index=items, columns=items)
    if is_transposed:
        notes.append("The axes were swapped, since their names say that the rows are the losers.")
        position = {str(item): k for k, item in enumerate(table.columns)}
        table = table.iloc[:, [position[str(item)] for item in table.index]].T
    if not labels and is_default_index(table.index) and is_default_index(table.columns):
        notes.append("The items 0, 1, ... are labelled from 1, unless you give labels.")
    return table, notes


def _has_margins(table: Any) -> bool:
    """Whether a table ends in the totals that ``crosstab(margins=True)`` adds."""
    if min(table.shape) < 2 or table.index[-1] != table.columns[-1]:
        return False
    name, numbers = str(table.index[-1]), table.select_dtypes("number")
    is_named_so = name == "All" or is_total(name)
    return is_named_so and np.allclose(numbers.iloc[:-1].sum(), numbers.iloc[-1].fillna(0))


def _from_frame(frame: Any, layout: str, settings: Settings, chosen: Chosen | None) -> Judgements:
    if frame.index.nlevels == 2 and frame.shape[1] < _ROW_SHAPES[layout].required:
        frame = frame.reset_index(allow_duplicates=True)  # the index holds the pairs
    header = [str(name) for name in frame.columns]
    plan = plan_by_name(header, layout, chosen, lambda k: column_of(frame.iloc[:, k]))
    notes = []
    if plan is None:
        if _is_square_frame(frame, header):
            raise InputError(_NOT_A_LIST)
        plan = _plan_in_order(header, layout)
        notes = _notes_on_positions(plan)
    return plan.read(lambda _, k: column_of(frame.iloc[:, k]), settings).noting(notes)


def _plan_in_order(header: list[str], layout: str) -> Plan:
    """The plan that takes the columns in order. It is refused if a heading contradicts that order.

    For example, "p, q, r" is read as (a, b, ratio), but "p, ratio, q" is refused.
    """
    shape = _ROW_SHAPES[layout]
    if shape.takes(len(header)):
        plan, roles = plan_by_position(header, layout, range(len(header))), named_roles(header)
        is_in_place = all(
            k in roles.get(role, [k]) for role, k in plan.at.items() if role not in ("a", "b")
        )
        # A third column of matches could be a year. It is taken for the count only if its heading
        # says so, or is the default heading 2.
        has_doubtful_count = (
            layout == "matches" and header[2:] not in ([], ["2"]) and "count" not in roles
        )
        if is_in_place and not has_doubtful_count:
            return plan
    way_out = (
        "Rename them, or give their roles with columns=" if layout == "matches" else "Rename them"
    )
    raise InputError(
        f"The DataFrame's columns are {header!r:.200}, which do not stand for {shape.text}. "
        f"{way_out}."
    )


def _notes_on_positions(plan: Plan) -> list[str]:
    """A note on a column that was read by its position, though its heading may mean otherwise."""
    return [
        f"The column {plan.header[k]!r:.40} was read as the {role}."
        for role, k in plan.at.items()
        if (role == "ratio" and is_no_ratio(plan.header[k]))
        or (role == "winner" and not plan.header[k].isdigit())
    ]


def _is_square_frame(frame: Any, header: list[str]) -> bool:
    """Whether a DataFrame is a matrix, whose index or first column repeats its headings."""
    if len(frame) == len(header):
        has_labels = frame.index.name is not None or not is_default_index(frame.index)
        is_labelled = has_labels and set(map(str, frame.index)) == set(header)
        return is_labelled or _is_matrix_of_numbers(frame.to_numpy().T.tolist())
    is_one_wider = len(header) == len(frame) + 1 > 2 and not is_default_index(frame.columns)
    return is_one_wider and set(map(str, frame.iloc[:, 0])) == set(header[1:])


def _is_matrix_of_numbers(columns: Sequence[Sequence[Any]]) -> bool:
    """Whether these columns make a square with a diagonal of 1s, and fractions in the first two.

    As a list, [[1, 3, 7], [1/3, 1, 2], [1/7, 1/2, 1]] would have an item called 0.333.
    """
    if not columns or len(columns[0]) != len(columns):
        return False
    has_ones = all(str(column[k]) in ("1", "1.0") for k, column in enumerate(columns))
    texts = [str(cell) for column in columns[:2] for cell in column]
    return has_ones and any(text.startswith(("0.", "1/")) and text != "0.0" for text in texts)


def _columns_of_rows(rows: Any, shape: _RowShape) -> list[Sequence[Any]]:
    """The columns of some rows, or of a mapping from pairs, with the optional fields filled in."""
    if isinstance(rows, Mapping):
        if _is_dict_of_columns(rows):
            raise InputError(
                "The dict holds a list under each name, like the columns of a table. Give "
                f"pandas.DataFrame(columns), or a list of rows {shape.text}."
            )
        rows = [(*_fields(key), *_fields(value)) for key, value in rows.items()]
    elif isinstance(rows, Displayed | str) or is_graph(rows) or not isinstance(rows, Iterable):
        raise InputError(
            f"A list of rows {shape.text} was expected, not {type(rows).__name__}. A PCM lists "
            "its own with pairs(), PCM(g) or PCM.from_matches(g) reads a graph, and "
            "pcmgraph.read opens a file."
        )
    elif hasattr(type(rows), "tocoo"):
        raise InputError(
            f"A list of rows {shape.text} was expected, not a sparse matrix. With "
            "m = matrix.tocoo(), its entries as rows are zip(m.row, m.col, m.data)."
        )
    table = []
    for position, row in enumerate(rows):
        fields = _fields(row)
        if not shape.takes(len(fields)):
            raise InputError(
                f"The row at {numbered(position)} is {row!r:.60}. Write it as {shape.text}."
            )
        table.append(fields + shape.defaults[len(fields) - shape.required :])
    return [
        python_values([fields[k] for fields in table])
        for k in range(shape.required + len(shape.defaults))
    ]


def _is_dict_of_columns(mapping: Mapping[Any, Any]) -> bool:
    """Whether a mapping has the headings of a list, each with a list, an array or a Series.

    Read as rows, {"winner": ["Ann"], "loser": ["Bob"]} would say that "winner" beat Ann.
    """
    holds_lists = all(
        isinstance(key, str) and isinstance(value, Sized) and not isinstance(value, str | tuple)
        for key, value in mapping.items()
    )
    return holds_lists and len(named_roles(list(mapping))) > 1


def _fields(row: Any) -> tuple[Any, ...]:
    return tuple(row) if isinstance(row, tuple | list | np.ndarray) else (row,)
