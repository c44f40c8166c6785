"""`best_worst_panel`: the Best-Worst Method from a file, a DataFrame, or vectors by person.

The mathematics is in `decisions/best_worst/`, which may not import the reader, and the layouts of
such files are in `layouts/best_worst.py`. This module joins the two.
"""

from collections.abc import Iterable, Mapping, Sequence
from contextlib import nullcontext
from typing import Any

from pcmgraph._support.messages import Message, Option, joined
from pcmgraph.decisions.best_worst.answers import VectorLike
from pcmgraph.decisions.best_worst.group import BestWorstPanel, Response, weigh_people
from pcmgraph.decisions.names import check_name
from pcmgraph.errors import InputError, located
from pcmgraph.io.entries import UnreadTable
from pcmgraph.io.layouts.best_worst import Vectors
from pcmgraph.io.layouts.choose import NOTHING_FOUND
from pcmgraph.io.options import Options
from pcmgraph.io.reader import Source, entries_in
from pcmgraph.model.labels import read_labels

_People = dict[str, Response | InputError]

_MOST_CHOICES = 20
_SOLVER_NOTE = Message(
    "For the weights that Rezaei's solver shows in such a sheet, choose ",
    Option("model", "linear"),
    ".",
)


def best_worst_panel(
    source: "Source | Mapping[Any, Sequence[VectorLike] | Mapping[str, VectorLike]]",
    model: str = "nonlinear",
    *,
    labels: Iterable[object] | None = None,
    best: str | None = None,
    worst: str | None = None,
    sheet: str | None = None,
    cells: str | None = None,
    delimiter: str | None = None,
    encoding: str | None = None,
    decimal: str = "auto",
) -> BestWorstPanel:
    """Weigh criteria by the Best-Worst Method for each of several people, and for the group.

    Among several people, someone whose answers are not valid is left out, with the reason.

    Args:
        source: A path, an open file or a DataFrame, in one of the layouts that the manual shows.
            Or a dict with each person's two vectors by name, as ``(best_to_others,
            others_to_worst)`` or in a dict with those keys. `best_worst` says what a vector may be.
        model: ``"nonlinear"`` or ``"linear"``, as in `best_worst`.
        labels: The criteria's names, in the order for the result. By default they are those of the
            file or the vectors, or else ``"1"`` to ``"n"``.
        best: Breaks ties: it is taken as the best for anyone who gave a 1 to it and to others.
        worst: Likewise, the worst criterion.
        sheet: The only sheet of a workbook to read. By default, all are read.
        cells: The range to read, such as ``"B2:G17"``.
        delimiter: As in `read`.
        encoding: As in `read`.
        decimal: As in `read`.

    Returns:
        Each person's `BestWorst` in ``results``, the group's ``mean_weights``, and in ``left_out``
        the reason for each person who has no result.

    Raises:
        InputError: If the file holds no such answers, if its sheets differ in their criteria, or if
            nobody's answers are valid.

    Example:
        >>> people = {"Ann": ([1, 2, 4], [4, 2, 1]), "Bob": ([2, 1, 8], [4, 8, 1])}
        >>> group = pg.best_worst_panel(people, labels=["cost", "size", "view"])
        >>> group.results["Bob"].best, group.mean_weights.round(3)
        ('size', array([0.444, 0.444, 0.111]))
    """
    notes: list[str] = []
    options = Options(
        "best-worst", encoding, decimal, sheet=sheet, cells=cells, delimiter=delimiter
    )
    if not isinstance(source, Mapping):
        people, notes = _read(source, options)
    elif options == Options("best-worst"):
        people = _given(source)
    else:
        raise InputError(
            "The options for reading are only for a file. With a dict, leave them out."
        )
    if model == "linear" and _SOLVER_NOTE in notes:
        notes.remove(_SOLVER_NOTE)
    return weigh_people(people, labels, best, worst, model, notes)


def _given(vectors: Mapping[Any, Any]) -> _People:
    """Each person's response, from a dict of vectors by name."""
    if not vectors:
        raise InputError("There are no people. Give at least one person's two vectors.")
    people: _People = {}
    for name, own in zip(read_labels(vectors), vectors.values(), strict=True):
        keys = "best_to_others", "others_to_worst"
        if isinstance(own, Mapping) and own.keys() == set(keys):
            people[name] = Response(**own)
        elif isinstance(own, Iterable) and not isinstance(own, Mapping) and len(two := [*own]) == 2:
            people[name] = Response(*two)
        else:
            raise InputError(
                f"The answers of {name!r} are {own!r:.40}. Give each person two vectors, as in "
                '{"Ann": (best_to_others, others_to_worst)}.'
            )
    return people


def _read(source: Source, options: Options) -> tuple[_People, list[str]]:
    """Each person's response in a file, and the notes on reading it."""
    entries = _entries(source, options)
    people: _People = {}
    notes, tables = [], dict[frozenset[str], UnreadTable]()
    for name, entry in entries.items():
        vectors = entry.found.content
        if not isinstance(vectors, Vectors):  # a format that has only matrices, such as GraphML
            raise InputError(f"{entry.where}: " + NOTHING_FOUND["best-worst"])
        try:
            with located(entry.where) if len(entries) == 1 else nullcontext():
                people[name] = Response(*vectors.read(), vectors.best, vectors.worst)
        except InputError as error:
            people[name] = error
        notes += [*entry.notes, *entry.found.notes]
        if vectors.is_from_solver:
            notes.append(_SOLVER_NOTE)
        tables.setdefault(frozenset(vectors.criteria), entry)
    if len(tables) > 1:
        raise _different_criteria(list(tables.values()), _SOLVER_NOTE in notes)
    return people, list(dict.fromkeys(notes))


def _entries(source: Source, options: Options) -> dict[str, UnreadTable]:
    """The people in the file, or on one sheet. Ann on the sheet "cost" is always "Ann: cost"."""
    sheet = options.sheet
    if not isinstance(sheet, str) or options.cells is not None:
        return entries_in(source, options, progress=False)
    # With sheet=, the names would lose the sheet. matrix= keeps them, and opens a hidden sheet too.
    entries = entries_in(source, options._replace(sheet=None, matrix=sheet), progress=False)
    sheets = dict.fromkeys(entry.sheet for entry in entries.values() if entry.sheet)
    check_name(sheet, sheets, "a sheet with answers to the Best-Worst Method")
    # The notes on the whole workbook are mostly about its other sheets.
    return {name: e._replace(notes=[]) for name, e in entries.items() if e.sheet == sheet}


def _different_criteria(entries: list[UnreadTable], is_from_solver: bool) -> InputError:
    """The error for a file with several decisions, one in each of the `entries`."""
    have_own_sheets = len({entry.sheet for entry in entries}) == len(entries)
    choices = [
        Option("sheet", entry.sheet) if have_own_sheets else Option("cells", str(entry.found.cells))
        for entry in entries[:_MOST_CHOICES]
    ]
    message = (
        f"The {'sheets' if have_own_sheets else 'tables'} have different criteria. Give the "
        "criteria the same names, or choose one: " + joined(" or ", choices) + "."
    )
    return InputError(message + " " + _SOLVER_NOTE if is_from_solver else message)
