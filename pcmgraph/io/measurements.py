"""A table of measurements, for ``pcmgraph reconcile``. No column's role is guessed.

A column has a role if the user gives it one, or if its heading is the role's name, in any case.
"""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from pcmgraph._support.arguments import check_choice
from pcmgraph._support.arrays import Floats, Ints
from pcmgraph._support.display import listing
from pcmgraph.errors import InputError, located
from pcmgraph.io.cells import parse
from pcmgraph.io.grid import Grid
from pcmgraph.io.layouts.facts import TOP_ROWS
from pcmgraph.io.options import Options
from pcmgraph.io.reader import Source, entries_in, name_of
from pcmgraph.model.tables.columns import Items, labels_alike, number_items
from pcmgraph.model.tables.headers import ignored

_ROLES = "a", "b", "difference", "ratio", "uncertainty", "low", "high"


class MeasuredRows(NamedTuple):
    """The two items of each row, its numbers by role, and its number in the file."""

    items: Items
    numbers: dict[str, Floats]
    rows: Ints
    notes: list[str]


def read_measured_rows(
    path: Source, chosen: Mapping[str, str | None], options: Options
) -> MeasuredRows:
    """Read a file's one table. `chosen` has a heading, a number from 1 or None for some roles."""
    for role in chosen:
        check_choice("columns", role, _ROLES)
    entries = entries_in(path, options._replace(layout="table"), progress=True)
    if len(entries) > 1:
        raise InputError(
            f"{name_of(path)} has the tables {listing(list(map(repr, entries)))}. Choose a sheet "
            "with --sheet, or save one table alone."
        )
    (entry,) = entries.values()
    with located(entry.where):
        if (grid := entry.found.grid) is None:
            raise InputError(entry.found.problem)
        first_row, at, notes = _layout(grid, chosen)
        rows = np.arange(first_row, len(grid.rows))
        a, b = (grid.cells(rows, at.pop(role)).map(lambda cell: cell.text or None) for role in "ab")
        numbers = {
            role: grid.values(grid.cells(rows, column)).map(_as_float).array(np.float64)
            for role, column in at.items()
        }
        items = number_items(a, b, None)
    if alike := labels_alike(items.labels):
        notes.append(f"These were kept apart, so spell them alike if they are one: {alike}.")
    in_file = grid.numbers[rows].astype(np.int64)
    return MeasuredRows(items, numbers, in_file, [*entry.notes, *grid.notes, *notes])


def _layout(grid: Grid, chosen: Mapping[str, str | None]) -> tuple[int, dict[str, int], list[str]]:
    """The first row of data, each role's column, and notes on what is not read.

    The header is the first row under which the items and a measurement have their columns.
    """
    for row in grid.rows[:TOP_ROWS]:
        header = [cell.text for cell in grid.row(row)]
        at = _columns(header, chosen)
        if at is None:
            continue
        if len(set(at.values())) < len(at):
            raise InputError("One column has two roles. Give each its own with --columns.")
        notes = [f"Skipped what stands above row {grid.numbers[row]}."] if row else []
        if any(grid.cell(row, k).is_number for role, k in at.items() if role not in ("a", "b")):
            return row, at, notes  # the columns were given by number, and there is no header
        if (unused := ignored(header, at.values())) and not {"uncertainty", "low"} & at.keys():
            unused[0] += " If one holds uncertainties, name it with --columns uncertainty=HEADING."
        return row + 1, at, notes + unused
    top = listing([f"{cell.text!r:.40}" for cell in grid.row(0)], 20)
    raise InputError(
        f"Its first row has {top}. Give the columns their roles by heading or number, as in "
        "--columns a=1,b=2,difference=3,uncertainty=4. The roles are a and b, and then difference "
        "(a - b) or ratio (a / b) with any uncertainty, or low and high."
    )


def _columns(header: list[str], chosen: Mapping[str, str | None]) -> dict[str, int] | None:
    """Each role's column under this header, or None if a column that is needed is not there."""
    at = {}
    for role in _ROLES:
        name = chosen.get(role, role) or ""
        names = [str(k + 1) for k in range(len(header))] if name.isdecimal() else header
        places = [k for k, one in enumerate(names) if name and one.casefold() == name.casefold()]
        if len(places) > 1:
            raise InputError(f"Several columns are headed {name!r}. Give --columns its number.")
        if places:
            at[role] = places[0]
        elif chosen.get(role):
            return None
    # A column that the user chose for one role does not also play the role in its heading.
    taken = {k for role, k in at.items() if role in chosen}
    at = {role: k for role, k in at.items() if role in chosen or k not in taken}
    has_measurement = {"difference", "ratio"} & at.keys() or {"low", "high"} <= at.keys()
    return at if has_measurement and {"a", "b"} <= at.keys() else None


def _as_float(value: str | float | None) -> float:
    number = parse("" if value is None else value).roughly()
    if np.isnan(number):
        fault = "missing" if value is None else f"{value!r:.40}, which is not a number"
        raise InputError(f"is {fault}. Write a number there, or remove that row")
    return number
