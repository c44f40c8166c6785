"""Open a file of any format, and return the comparisons in it, or a list of its tables."""

from collections.abc import Mapping, Sequence
from fractions import Fraction
from os import PathLike, fspath
from pathlib import Path
from typing import IO, TYPE_CHECKING, Any, TypeAlias, get_args

from pcmgraph._support.arguments import check_choice
from pcmgraph._support.arrays import is_frame
from pcmgraph._support.display import listing
from pcmgraph._support.messages import Message, Option, Wording
from pcmgraph._support.progress import Report, reporting
from pcmgraph.errors import InputError, located
from pcmgraph.io.areas import area_of
from pcmgraph.io.entries import SEE_INSPECT, Contents, UnreadTable, contents_of
from pcmgraph.io.options import (
    CODINGS,
    DECIMALS,
    GROUPING_ROLES,
    LAYOUTS,
    MAX_BYTES,
    Coding,
    Errors,
    Layout,
    Options,
    check_limit,
)
from pcmgraph.model.labels import read_labels
from pcmgraph.model.pcm import PCM
from pcmgraph.model.reciprocity import RULES, Rule
from pcmgraph.model.records import PCMsByName
from pcmgraph.model.tables.headers import check_chosen

if TYPE_CHECKING:
    from pandas import DataFrame

Source: TypeAlias = "str | PathLike[str] | IO[Any] | DataFrame"
"""A path, an open file, or a DataFrame."""


def read(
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
) -> PCM:
    r"""Read the comparisons in a file: delimited text, xlsx, xls, ods, JSON, GraphML or GML.

    The content tells the format, whatever the file's name. What had to be assumed is in the
    result's ``notes``. If the file is refused or misread, `inspect` shows what was found in it.

    Args:
        path: A path, an open file, or a DataFrame.
        matrix: Which of several matrices to read: its name in `read_all`, or its number from 1.
        sheet: The sheet of a workbook to read, or a list of sheets. It may be hidden.
        cells: The range to read, with its labels or header, as in ``"D6:G9"`` or
            ``"Sheet1!D6:G9"``. In a text file, the first line is row 1.
        question: Take only this question of a survey, or the matrices with this sheet or title.
            They are then named by person.
        layout: What the numbers are, if the file does not say. A square holds ratios
            (``"matrix"``, which also ignores any numbers beside it), ``"wins"`` or win
            ``"rates"``. A list has rows a, b, ratio (``"pairs"``), rows a, b, wins_a, wins_b and
            optional ties (``"counts"``), or rows winner, loser and optional count (``"matches"``).
            A ``"survey"`` has a row for each person and a column for each pair.
        columns: For a list with other headings, the heading or the number from 1 of the column
            that plays each role, as in ``{"a": "red", "b": "blue", "winner": "won"}``. The numbers
            count from the left of `cells`. A survey has the roles ``"person"`` and ``"question"``.
        coding: What a survey's answer of 3 means: left is 3 times right (``"ratio"``, or
            ``"left-positive"``, where -3 is the reverse); right is 3 times left
            (``"left-negative"``); or the third of nine ``"positions"`` from 9 down to 1/9.
        items: The items of a survey. Its columns of answers are then the pairs 1-2, 1-3, ..., 2-3,
            ... in that order, whatever their headings. `cells` can say which columns those are.
        encoding: The encoding of a text file, such as ``"cp1250"``.
        delimiter: The character between the cells of a text file, or ``"tab"`` or ``"space"``.
        decimal: The decimal mark, ``"."`` or ``","``, for numbers such as 1,234.
        reciprocal: What to trust if a cell and its mirror disagree, as in `PCM`.
        smoothing: What is added to each count of wins, as in `PCM.from_counts`.
        progress: True shows a bar on a terminal if reading is slow. A function is called with the
            lines done and their total, and by `read_all` then likewise with the matrices.

    Returns:
        The pairwise comparison matrix.

    Raises:
        InputError: Naming the file, sheet, row and column at fault; or listing the file's
            matrices, if it has several and `matrix` does not choose one.
        LimitError: If the file is too large.

    Example:
        >>> from io import StringIO
        >>> pg.read(StringIO("tea;milk\n1;2,5\n0,4;1")).pairs()
        [('tea', 'milk', Fraction(5, 2))]
        >>> pg.read(StringIO("1,3,9\n1/3,1,9\n7,7,7"), cells="A1:B2").pairs()
        [('1', '2', Fraction(3, 1))]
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
    entries = entries_in(path, options, progress)
    names = list(entries)
    # A workbook may hold the group's matrix beside a survey. Then that matrix is the one to read.
    matrices = [name for name in names if not entries[name].found.person] or names
    if matrix is None and len(matrices) == 1:
        return entries[matrices[0]].pcm()
    numbered = {str(number): entry for number, entry in enumerate(entries.values(), 1)}
    if matrix in names:
        return entries[str(matrix)].pcm()
    if str(matrix) in numbered:
        return numbered[str(matrix)].pcm()
    fault = f"has {len(names):,} matrices" if matrix is None else f"has no matrix {matrix!r:.40}"
    raise InputError(
        Message(
            f"{name_of(path)} {fault}. Choose one with ",
            Wording("matrix=NAME", "--matrix NAME"),
            f", by its number or from {listing(list(map(repr, names)), 20)}; or take ",
            Wording("all with pcmgraph.read_all", "their geometric mean with --aggregate"),
            ". " + SEE_INSPECT,
        )
    )


def read_all(
    path: Source,
    *,
    sheet: str | Sequence[str] | None = None,
    cells: str | None = None,
    question: str | None = None,
    errors: Errors = "raise",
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
) -> dict[str, PCM]:
    r"""Read every matrix of a file, in file order.

    A matrix is named by its sheet and its title, or where it has no title by its number. Those of
    a survey are named by person, or as ``"person: question"`` if it has several questions.

    Args:
        path: A path, an open file, or a DataFrame.
        sheet: Read only this sheet of a workbook, or the sheets in this list.
        cells: Read only this range, as in ``"D6:G9"``.
        question: Take only this question, sheet or title, with the PCMs named by person.
        errors: With ``"keep"``, a person or matrix that is not valid has its `InputError` in place
            of a PCM. `panel` and `hierarchy` take those, and say whom they left out.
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
        The PCMs by name. The dict also remembers each one's sheet, title, person and question,
        which `panel`, `aggregate`, `consensus` and `hierarchy` use.

    Raises:
        InputError: Naming the file, sheet, row and column at fault.
        LimitError: If the file is too large.

    Example:
        >>> from io import StringIO
        >>> list(pg.read_all(StringIO("Ann\n1,2\n1/2,1\n\nBob\n1,3\n1/3,1")))
        ['Ann', 'Bob']
        >>> survey = StringIO("name,tea vs milk,tea vs juice\nAnn,-3,5")
        >>> pg.read_all(survey, coding="left-negative")["Ann"].pairs()
        [('tea', 'milk', Fraction(3, 1)), ('tea', 'juice', Fraction(1, 5))]
    """
    options = Options(
        layout=layout,
        encoding=encoding,
        decimal=decimal,
        reciprocal=reciprocal,
        smoothing=smoothing,
        columns=columns,
        errors=errors,
        coding=coding,
        question=question,
        sheet=sheet,
        cells=cells,
        delimiter=delimiter,
        items=items,
    )
    entries, left_out, _ = _contents(path, options, progress)
    pcms = PCMsByName()
    with reporting(progress, "matrices") as report:
        for name, entry in entries.items():
            pcms[name] = entry.pcm() if errors == "raise" else entry.pcm_or_error()
            report(len(pcms), len(entries))
    pcms._records = {name: entries[name].record(k) for k, name in enumerate(entries, 1)}
    weights = [entry for entry in left_out if entry.found.layout == "values"]
    pcms._given_weights = {
        str(entry.found.cells): (entry.record(k), entry.given_weights())
        for k, entry in enumerate(weights, len(entries) + 1)
    }
    return pcms


def entries_in(path: Source, options: Options, progress: bool | Report) -> dict[str, UnreadTable]:
    """The tables of a file by name, yet to be read. It is an error if there are none."""
    return _contents(path, options, progress).entries


def checked(options: Options) -> Options:
    """The user's options, checked, and with what follows from them filled in.

    A coding or items imply ``layout="survey"``. A range such as "Sheet1!D6:G9" implies its sheet.
    """
    if options.layout not in ("best-worst", "table"):
        check_choice("layout", options.layout, LAYOUTS)
    check_choice("decimal", options.decimal, DECIMALS)
    check_choice("reciprocal", options.reciprocal, RULES)
    check_choice("errors", options.errors, get_args(Errors))
    if options.coding is not None:
        check_choice("coding", options.coding, CODINGS)
    if options.items is not None:
        options = options._replace(items=(items := read_labels(options.items)))
        if len(items) < 2 or not all(items):
            raise InputError(f"The items are {list(items)!r:.60}. Name two or more, none blank.")
    if options.coding is not None or options.items is not None:
        if options.layout not in ("auto", "survey"):
            advice = "Leave out ", Option("layout", options.layout), "."
            raise InputError(Message("Only a survey has a coding or a list of items. ", *advice))
        options = options._replace(layout="survey")
    if options.cells is not None and (sheet := area_of(options.cells).sheet):
        if options.sheet not in (None, sheet, [sheet]):
            advice = "The range names its sheet. Leave out ", Option("sheet"), "."
            raise InputError(Message(*advice))
        options = options._replace(sheet=sheet)
    if options.columns is None:
        return options
    check_chosen(options.columns, GROUPING_ROLES)
    roles = dict(options.columns)
    grouping = {role: roles.pop(role) for role in GROUPING_ROLES if role in roles}
    return options._replace(columns=roles, grouping=grouping)


def name_of(path: Source) -> str:
    """What a message calls the file."""
    if isinstance(path, str | PathLike):
        return str(fspath(path)) if len(str(path)) <= 300 else f"{path!s:.300}..."
    if is_frame(path):
        return "<DataFrame>"
    if not hasattr(path, "read"):
        raise InputError(
            f"The path is {path!r:.40}. Give a file's name, an open file, or a DataFrame."
        )
    return str(getattr(path, "name", "<file>"))


def content_of(path: Source) -> "bytes | str | DataFrame":
    """All that a file holds. A DataFrame is returned as it is."""
    try:
        if isinstance(path, str | PathLike):
            with Path(path).open("rb") as file:
                content = file.read(MAX_BYTES + 1)
        elif is_frame(path):
            return path
        else:
            content = path.read(MAX_BYTES + 1)
    except (OSError, ValueError) as error:
        reason = getattr(error, "strerror", None) or error
        raise InputError(f"It cannot be read: {reason}. Check its name.") from None
    check_limit(len(content), MAX_BYTES, "bytes")
    return content


def _contents(path: Source, options: Options, progress: bool | Report) -> Contents:
    """The tables of a file. It is an error if all of them were left out."""
    options, file = checked(options), name_of(path)
    with located(file), reporting(progress, "lines") as report:
        contents = contents_of(file, content_of(path), options._replace(progress=report))
        if not contents.entries:
            raise InputError(contents.refusal())
    return contents
