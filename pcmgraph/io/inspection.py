"""Show what the reader finds in a file: every table, and how it is read or why it is not."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from pcmgraph._support.display import Block, Table, counted, listing
from pcmgraph._support.messages import Message
from pcmgraph._support.progress import Report, reporting
from pcmgraph._support.results import TabularResult
from pcmgraph.errors import InputError, located
from pcmgraph.io.entries import UnreadTable, contents_of
from pcmgraph.io.options import Coding, Layout, Options
from pcmgraph.io.reader import Source, checked, content_of, name_of
from pcmgraph.model.pcm import PCM
from pcmgraph.model.reciprocity import Rule

_WIDEST = 60
_COLUMNS = "name", "cells", "layout", "title", "person", "question"


@dataclass(frozen=True)
class FoundTable:
    """One table of a file. The docstring of `inspect` describes the fields."""

    name: str | None = None
    number: int | None = None
    cells: str | None = None
    layout: str | None = None
    title: str | None = None
    labels: tuple[str, ...] = ()
    person: str | None = None
    question: str | None = None
    problem: str | None = None
    notes: tuple[str, ...] = ()


@dataclass(frozen=True, repr=False)
class Inspection(TabularResult):
    """The tables of a file. Loop over it, or index it, as you would a list.

    Attributes:
        tables: Those that `read_all` returns, in its order, and then those that it leaves out.
        notes: What was assumed about the file as a whole.
    """

    tables: tuple[FoundTable, ...]
    notes: tuple[str, ...] = ()

    def __iter__(self) -> Iterator[FoundTable]:
        return iter(self.tables)

    def __len__(self) -> int:
        return len(self.tables)

    def __getitem__(self, index: int) -> FoundTable:
        return self.tables[index]

    def _table(self) -> Table:
        rows = [
            [
                t.number or "",
                *(getattr(t, c) or "" for c in _COLUMNS),
                listing(t.labels),
                t.problem or "",
            ]
            for t in self
        ]
        return Table(["number", *_COLUMNS, "labels", "problem"], rows)

    def _blocks(self) -> Iterable[Block]:
        header, rows = self._table()[:2]
        shown = [k for k in range(len(header) - 1) if any(row[k] for row in rows)]
        readable = sum(table.problem is None for table in self)
        yield f"{counted(len(self), 'table')}, of which {readable:,} can be read."
        if shown:
            yield Table(
                [header[k] for k in shown], [[_shortened(row[k]) for k in shown] for row in rows]
            )
        places: dict[str, list[str]] = {}
        for table in self:
            if table.problem:
                places.setdefault(table.problem, []).append(table.name or table.cells or "The file")
        yield from (Message(listing(own), ": ", problem) for problem, own in places.items())
        yield from (Message("Note: ", note) for note in self.notes)


def inspect(
    path: Source,
    *,
    matrix: str | int | None = None,
    sheet: str | Sequence[str] | None = None,
    cells: str | None = None,
    question: str | None = None,
    layout: Layout = "auto",
    columns: Mapping[str, str | int | None] | None = None,
    coding: Coding | None = None,
    items: Sequence[str] | None = None,
    encoding: str | None = None,
    delimiter: str | None = None,
    decimal: str = "auto",
    reciprocal: Rule = "check",
    smoothing: float | Fraction = 1,
    progress: bool | Report = False,
) -> Inspection:
    r"""List the tables in a file, and say for each how it is read or why it cannot be.

    This works on files that `read` refuses. It takes the same options, so you can try them here.

    Args:
        path: A path, an open file, or a DataFrame.
        matrix: List only the table with this name or number.
        sheet: Look only at this sheet of a workbook, or at the sheets in this list.
        cells: Look only at this range, as in ``"D6:G9"``.
        question: List only this question of a survey.
        layout: What the numbers are, as in `read`.
        columns: The column that plays each role in a list, as in `read`.
        coding: What a survey's answers stand for, as in `read`.
        items: The items of a survey whose columns are their pairs in order, as in `read`.
        encoding: The encoding of a text file.
        delimiter: The character between the cells of a text file.
        decimal: The decimal mark.
        reciprocal: What to trust if a cell and its mirror disagree, as in `PCM`.
        smoothing: What is added to each count of wins.
        progress: True for a bar on a terminal, or a function, as in `read`.

    Returns:
        An object that you can loop over and index like a list, with the fields ``tables`` and
        ``notes`` (what was assumed about the whole file), and with ``to_dict`` and ``to_pandas``.
        The tables that `read_all` returns come first. If the file's format cannot be read, there
        is one table that has only a ``problem``. A field of a table is None or empty if the file
        does not give it:

        - ``name``: its key in `read_all`, or None if it is left out.
        - ``number``: its position among those keys, from 1, as ``matrix=`` takes it.
        - ``cells``: its range with the labels included, as ``cells=`` takes it.
        - ``layout``: a value of ``layout=``; or "values" (given weights), "best-worst" or "graph".
        - ``title``: the words over it.
        - ``labels``: its items.
        - ``person`` and ``question``: who answered what, in a survey.
        - ``problem``: None, or why it cannot be read and which option would settle that.
        - ``notes``: what was assumed in reading it.

    Raises:
        InputError: If the file cannot be opened, or an option has no valid form.
        LimitError: If the file is too large.

    Example:
        >>> from io import StringIO
        >>> text = "Ann\n,tea,milk\ntea,1,3\nmilk,1/3,1\n\nBob\n,tea,milk\ntea,1,-2\nmilk,,1"
        >>> ann, bob = pg.inspect(StringIO(text))
        >>> ann.name, ann.cells, ann.layout, ann.labels, ann.problem
        ('Ann', 'A2:C4', 'matrix', ('tea', 'milk'), None)
        >>> print(bob.problem)
        The entry at row 8, column 3 ('tea' against 'milk') is -2, but a ratio must be positive...
    """
    options = Options(
        layout=layout,
        encoding=encoding,
        decimal=decimal,
        reciprocal=reciprocal,
        smoothing=smoothing,
        columns=columns,
        matrix=matrix,
        coding=coding,
        question=question,
        sheet=sheet,
        cells=cells,
        delimiter=delimiter,
        items=items,
    )
    options, file = checked(options), name_of(path)
    with located(file), reporting(progress, "lines") as report:
        content = content_of(path)
        try:
            entries, left_out, notes = contents_of(file, content, options._replace(progress=report))
        except InputError as error:
            return Inspection((FoundTable(problem=error._message),))
    tables = [_described(entries[name], name, k) for k, name in enumerate(entries, 1)]
    tables += map(_described, left_out)
    if matrix is not None:  # as in `read`, a name goes before a number
        named = [table for table in tables if table.name == matrix]
        tables = named or [table for table in tables if str(table.number) == str(matrix)]
    return Inspection(tuple(tables), tuple(notes))


def _shortened(cell: object) -> str:
    """A cell of the printed table. A title may be a whole paragraph of instructions."""
    text = str(cell)
    return text if len(text) <= _WIDEST else f"{text[: _WIDEST - 3]}..."


def _described(
    entry: UnreadTable, name: str | None = None, number: int | None = None
) -> FoundTable:
    """Read a table, to find its labels or its problem."""
    found = entry.found
    outcome: Any = entry._replace(notes=[]).pcm_or_error()
    is_read = isinstance(outcome, PCM)
    return FoundTable(
        name,
        number,
        None if found.cells is None else str(found.cells),
        found.layout or None,
        None if found.person else found.title or None,
        outcome.labels if is_read else tuple(getattr(found.content, "labels", None) or ()),
        found.person or None,
        found.question or None,
        None if is_read else outcome._message,
        outcome.notes if is_read else (),
    )
