"""Detect the two vectors of the Best-Worst Method: best to others (BO), and others to worst (OW).

They come in four layouts, each with a function of its own::

    _solver_sheet                   _row_for_each_person
    Best to Others  cost  size      expert  Best to cost  Best to size  cost to Worst  size to Worst
    cost            1     3         Ann     1             3             3              1

    Others to the Worst  size       _two_columns                _two_rows
    cost                 3          criterion  BO  OW           person  vector  cost  size
    size                 1          cost       1   3            Ann     BO      1     3
                                    size       3   1            Ann     OW      3     1

The vectors are no matrix, so only `best_worst_panel` reads them. `read` refuses, and names it.
"""

import re
from collections import defaultdict
from collections.abc import Iterable, Sequence
from itertools import takewhile
from typing import Any, NamedTuple, NoReturn

import numpy as np

from pcmgraph._support.messages import Message, Wording
from pcmgraph.errors import InputError
from pcmgraph.io.areas import Area
from pcmgraph.io.cells import BLANK, Kind
from pcmgraph.io.grid import Grid
from pcmgraph.io.layouts.candidates import Candidate, Evidence
from pcmgraph.io.layouts.facts import TOP_ROWS, Facts, HeadedRows
from pcmgraph.io.layouts.surveys.answers import LONGEST_TEXT, amount_in
from pcmgraph.io.layouts.surveys.people import (
    are_nobodys,
    columns_for,
    filled_forward,
    respondents,
    without_rows,
)
from pcmgraph.io.options import Options
from pcmgraph.model.labels import key_of
from pcmgraph.model.numbers import Number
from pcmgraph.model.tables.headers import ignored
from pcmgraph.model.tables.vocabulary import (
    BEST_AND_WORST,
    CRITERION_HEADING,
    VECTOR_NAMES,
    word_of,
)

_BO, _OW = 0, 1  # the two vectors, and also the two criteria that they are about: best and worst
_LONGEST_NAME = 100
_MOST_COLUMNS_BEFORE_MARKS = 8
_TO = r"[\s_.-]+(?:to|over|vs)[\s_.-]+"
_BEST_TO = rf"(?i)best(?: criterion)?{_TO}(?!others\b)(.+)"
_TO_WORST = rf"(?i)(.+?){_TO}(?:the )?worst(?: criterion)?"
_NO_MATRIX = Message(
    "It holds the two vectors of the Best-Worst Method, which are not a matrix. Use ",
    Wording("pcmgraph.best_worst_panel", "pcmgraph best-worst"),
    ".",
)


class _AnswerCell(NamedTuple):
    """Where one number is, and which vector and criterion it belongs to."""

    vector: int
    criterion: str
    row: int
    column: int


class Vectors(NamedTuple):
    """Where one person's answers are. This is the content of their `Candidate`."""

    grid: Grid
    criteria: Sequence[str]
    entries: Sequence[_AnswerCell]
    best: str | None = None
    """The best criterion, if the file names it."""
    worst: str | None = None
    is_from_solver: bool = False
    """Whether they are laid out as in Rezaei's solver, which uses the linear model."""

    def extract(self, options: Options) -> NoReturn:
        """Refuse, since there are no judgements of a PCM here."""
        raise InputError(_NO_MATRIX)

    def read(self) -> tuple[dict[str, Any], dict[str, Any]]:
        """The unchecked cells of BO and of OW by criterion, with None for any that is missing."""
        rows, columns = np.transpose([(entry.row, entry.column) for entry in self.entries])
        cells = self.grid.values(self.grid.cells(rows, columns)).map(_without_words)
        vectors = dict.fromkeys(self.criteria), dict.fromkeys(self.criteria)
        positions: dict[tuple[int, str], int] = {}
        for k, (vector, criterion, _, _) in enumerate(self.entries):
            if (earlier := positions.setdefault((vector, criterion), k)) != k:
                raise InputError(
                    f"{criterion!r} has two numbers in one vector, at {cells.place(earlier)} and "
                    f"at {cells.place(k)}. Keep one, or tell the people apart in a column headed "
                    "person."
                )
            vectors[vector][criterion] = cells[k]

        # A form that asks for the best and the worst by name often does not ask to compare them
        # with themselves, and asks for the best against the worst only once.
        bo, ow = vectors
        if self.best in bo and self.worst in ow:
            best, worst = str(self.best), str(self.worst)
            bo[best], ow[worst] = bo[best] or 1, ow[worst] or 1
            bo[worst], ow[best] = bo[worst] or ow[best], ow[best] or bo[worst]
        return vectors


def _without_words(cell: Any) -> Any:
    """The number in an answer such as "3 - moderately" or "Strongly", or else the cell as it is."""
    amount = amount_in(cell)
    return amount.text if isinstance(amount, Number) and isinstance(cell, str) else cell


def detect_best_worst(facts: Facts, options: Options) -> list[Candidate]:
    """A candidate for each person. Under any other layout, just one that says what the file is."""
    if options.layout != "best-worst" and facts.labelled_square:
        return []  # the items of a matrix may be called BO and OW
    try:
        found = _solver_sheet(facts.grid)
        if found is None:
            in_tables = (
                _row_for_each_person(table, options) or _two_columns(table, options)
                for table in facts.tables
            )
            found = next(filter(None, in_tables), None) or _two_rows(facts, options)
    except InputError as error:
        found = [_candidate(facts.grid.whole_area, problem=error._message)]
    if found and options.layout != "best-worst":
        return [_candidate(found[0].cells, problem=_NO_MATRIX)]
    return found


def _candidate(cells: Area | None, content: Vectors | None = None, **fields: Any) -> Candidate:
    return Candidate("best-worst", Evidence.HEADINGS, cells, content, **fields)


def _vector_named(text: str, is_stated: bool = False) -> int | None:
    """`_BO` or `_OW` if the text names that vector.

    Other tables too have columns "best" and "worst", so those count only if the layout is stated.
    """
    word = word_of(text[:_LONGEST_NAME])
    for vector in _BO, _OW:
        is_short_name = is_stated and re.fullmatch(BEST_AND_WORST[vector], word)
        if is_short_name or re.fullmatch(VECTOR_NAMES[vector], word):
            return vector
    return None


def _people(
    table: HeadedRows, entries: dict[str, list[_AnswerCell]], used: set[int | None]
) -> list[Candidate]:
    """A candidate for each person's entries, about all the criteria that anyone has."""
    criteria = list(dict.fromkeys(entry.criterion for own in entries.values() for entry in own))
    area, notes = table.area, ignored(table.header, used)
    return [
        _candidate(area, Vectors(table.grid, criteria, own), title=name, person=name, notes=notes)
        for name, own in entries.items()
    ]


def _persons_in(table: HeadedRows, columns: Sequence[int]) -> list[str]:
    """Each row's person, from the first of `columns`. A blank cell means the person above it."""
    if not columns:
        return [""] * len(table.rows)
    return filled_forward(table.grid.cell(row, columns[0]).text for row in table.rows.tolist())


def _solver_sheet(grid: Grid) -> list[Candidate] | None:
    """The blocks of Rezaei's Excel solver that are filled in. None if the sheet has no such block.

    A block has "Best to Others" before a row of criteria, and "Others to the Worst" further down.
    """
    names = {code: _vector_named(cell.text) for code, cell in grid.words(slice(TOP_ROWS)).items()}
    codes = [[code for code in names if names[code] == vector] for vector in (_BO, _OW)]
    is_bo, is_ow = (np.isin(grid.codes, own) for own in codes)
    blocks = []
    for top, left in np.argwhere(is_bo & ~np.roll(is_ow, -1, axis=0)).tolist():
        criteria = list(takewhile(lambda cell: cell != BLANK, grid.row(top)[left + 1 :]))
        if len(criteria) > 1 and all(cell.is_word for cell in criteria) and is_ow[top:, left].any():
            middle = top + int(np.argmax(is_ow[top:, left]))
            blocks.append(_solver_block(grid, top, middle, left, [cell.text for cell in criteria]))
    return [block for block in blocks if block] if blocks else None


def _solver_block(
    grid: Grid, top: int, middle: int, left: int, criteria: list[str]
) -> Candidate | None:
    """One block, or None if it is empty. Row `top` names its BO, and row `middle` its OW."""
    has_second_row = top + 2 < middle and not grid.follows_gap[top + 2]
    if has_second_row and grid.cell(top + 2, left + 1).is_number:
        raise InputError(
            f"The table at {grid.place(top, left)} has several rows of numbers. For several "
            "people, put the criteria in the header, and give each two rows that start with "
            "their name and BO or OW."
        )
    n, entries, named = len(criteria), list[_AnswerCell](), []
    for vector, row in (_BO, top), (_OW, middle):
        # The criteria follow the vector's name across or down, and their numbers run beside them.
        is_across = grid.cell(row, left + 2).text in criteria
        for k in range(1, n + 1):
            label = grid.cell(row, left + k) if is_across else grid.cell(row + k, left)
            at = (row + 1, left + k) if is_across else (row + k, left + 1)
            if (criterion := _criterion_named([label.text], criteria)) and at[0] < len(grid.rows):
                entries.append(_AnswerCell(vector, criterion, *at))
        corner = grid.cell(row + 1, left) if is_across else grid.cell(row, left + 1)
        named.append(_criterion_named([corner.text], criteria))
    if not any(grid.cell(entry.row, entry.column).kind > Kind.ZERO for entry in entries):
        return None
    area = grid.area(top, left, max(entry.row for entry in entries), left + n)
    return _candidate(
        area, Vectors(grid, criteria, entries, named[0], named[1], is_from_solver=True)
    )


def _criterion_named(texts: Iterable[str], criteria: Sequence[str]) -> str | None:
    """The first criterion that one of the texts names, whatever its case and spacing."""
    for text in texts:
        for criterion in criteria:
            if text == criterion or (text not in criteria and key_of(text) == key_of(criterion)):
                return criterion
    return None


def _row_for_each_person(table: HeadedRows, options: Options) -> list[Candidate]:
    """Two columns for each criterion, and perhaps two that name the best and the worst."""
    grid, is_stated = table.grid, options.layout == "best-worst"
    about = {
        k: entry for k, text in enumerate(table.header) if (entry := _vector_entry(text, is_stated))
    }
    in_bo = [criterion for vector, criterion in about.values() if vector == _BO]
    about = {k: (v, _criterion_named([name], in_bo) or name) for k, (v, name) in about.items()}
    if sum((_OW, criterion) in about.values() for criterion in in_bo) < 2:
        return []
    criteria = list(dict.fromkeys(criterion for _, criterion in about.values()))
    # The columns such as "Which is the best?", and those such as "Worst".
    mentions = {k: _end_mentioned(text) for k, text in enumerate(table.header) if k not in about}
    naming = [[k for k in mentions if mentions[k] == end] for end in (_BO, _OW)]
    used = {*about, *naming[_BO], *naming[_OW]}

    table, row_notes = without_rows(table, are_nobodys(table))
    people = respondents(table, used, options, may_have_questions=False)
    notes = [*row_notes, *people.notes, *ignored(table.header, {*used, *people.roles.values()})]
    area, found = table.area, []
    for row, name in zip(table.rows.tolist(), people.persons, strict=True):
        entries = [
            _AnswerCell(vector, criterion, row, k) for k, (vector, criterion) in about.items()
        ]
        best, worst = (
            _criterion_named([grid.cell(row, k).text for k in own], criteria) for own in naming
        )
        vectors = Vectors(grid, criteria, entries, best, worst)
        found.append(_candidate(area, vectors, title=name, person=name, notes=notes))
    return found


def _vector_entry(heading: str, is_stated: bool) -> tuple[int, str] | None:
    """The vector and the criterion in a heading such as "Best to cost" or "OW_cost".

    If the layout is stated, it may also be a row of a form's grid that mentions the best or the
    worst: "Compare each with the worst [cost]", or "Compare each with the worst - cost".
    """
    if len(heading) > LONGEST_TEXT or (not is_stated and re.search(r"(?i)[ _.]vs", heading)):
        return None  # "best vs cost" is also how a survey names a pair
    for mark in re.finditer(r": | - | ?\[|[_.]", heading):
        if (vector := _vector_named(heading[: mark.start()])) is not None:
            return vector, heading[mark.end() :].removesuffix("]")
    for vector, form in (_BO, _BEST_TO), (_OW, _TO_WORST):
        if criterion := re.fullmatch(form, heading):
            return vector, criterion[1]
    row = re.fullmatch(r"(.+)\[(.+)\]", heading) or re.fullmatch(r"(.+) - (.+)", heading)
    if is_stated and row and (vector := _end_mentioned(row[1])) is not None:
        return vector, row[2]
    return None


def _end_mentioned(text: str) -> int | None:
    """`_BO` if the text mentions the best but not the worst, and `_OW` for the reverse."""
    ends = [vector for vector in (_BO, _OW) if re.search(BEST_AND_WORST[vector], word_of(text))]
    return ends[0] if len(ends) == 1 else None


def _two_columns(table: HeadedRows, options: Options) -> list[Candidate]:
    """A row for each criterion with its two numbers, and perhaps a column for the person."""
    grid = table.grid
    named = [_vector_named(heading, options.layout == "best-worst") for heading in table.header]
    if _BO not in named or _OW not in named:
        return []
    if named.count(_BO) + named.count(_OW) > 2:
        raise InputError(
            "Several columns are headed as best to others, or as others to worst. Keep one of "
            'each, and for several people add a column headed "person".'
        )
    at = named.index(_BO), named.index(_OW)
    headed = [k for k, h in enumerate(table.header) if re.fullmatch(CRITERION_HEADING, word_of(h))]
    # A person has several rows. So a column "name" that never repeats holds the criteria.
    who = columns_for("person", table, [*at, *headed], options)
    who = [k for k in who if len(np.unique(table.codes(k))) < len(table.rows)][:1]
    side = headed[0] if headed else max(set(range(min(at))) - set(who), default=None)

    entries: dict[str, list[_AnswerCell]] = defaultdict(list)
    for row, person in zip(table.rows.tolist(), _persons_in(table, who), strict=True):
        name = BLANK if side is None else grid.cell(row, side)
        is_header = (grid.codes[row] == grid.codes[table.rows[0] - 1]).all()
        # A lone cell is a remark, unless it is a criterion whose numbers were left blank.
        is_criterion = side == 0 and not grid.follows_gap[row] and word_of(name.text)
        is_remark = grid.lengths[row] == 1 and not is_criterion
        if is_header or name.is_total or is_remark:
            continue
        if side is not None and not name.text:
            raise InputError(f"The criterion at {grid.place(row, side)} is blank. Name it.")
        criterion = name.text or str(len(entries[person]) // 2 + 1)
        entries[person] += [
            _AnswerCell(vector, criterion, row, at[vector]) for vector in (_BO, _OW)
        ]
    return _people(table, entries, {*at, *who, side})


def _two_rows(facts: Facts, options: Options) -> list[Candidate]:
    """Rows that are marked BO or OW in some column, usually under a header of the criteria."""
    grid, is_stated = facts.grid, options.layout == "best-worst"
    top_rows = np.arange(min(len(grid.rows), TOP_ROWS))
    for column in range(min(_MOST_COLUMNS_BEFORE_MARKS, grid.lengths.max() - 2)):
        words = (
            cell.text for cell in grid.cells(top_rows, column).distinct().values if cell.is_word
        )
        if {_BO, _OW} <= {_vector_named(word, is_stated) for word in words}:
            return _marked_rows(grid, column, options)
    return []


def _marked_rows(grid: Grid, column: int, options: Options) -> list[Candidate]:
    """The rows from the first mark in a column on. Each that has numbers must have a mark too."""
    is_stated = options.layout == "best-worst"
    marks = grid.cells(np.arange(len(grid.rows)), column)
    vectors = marks.map(lambda cell: _vector_named(cell.text, is_stated))
    is_marked = vectors.map(lambda vector: vector is not None).array(np.bool_)
    has_numbers = (grid.kinds[:-1, column + 1 :] >= Kind.ZERO).any(axis=1)
    is_total = grid.cells(np.arange(len(grid.rows)), 0).map(lambda cell: cell.is_total)
    first = int(np.argmax(is_marked))
    rows = first + np.flatnonzero((is_marked | (has_numbers & ~is_total.array(np.bool_)))[first:])
    if not is_stated and is_marked[rows].mean() <= 0.5:
        return []  # two names in a list, such as the teams BO and OW
    if len(unmarked := rows[~is_marked[rows]]):
        raise marks.fault(
            unmarked.item(0),
            f"is {marks[unmarked.item(0)].text!r:.40}. Write BO for best to others, or OW for "
            "others to worst",
        )

    has_header = first > 0 and grid.lengths[first - 1] > column + 2
    table = HeadedRows(
        grid, rows, [cell.text for cell in grid.row(first - 1)] if has_header else []
    )
    at = [k for k in range(column + 1, table.width) if _has_numbers(table, k)]
    if has_header and (unheaded := [k for k in at if not table.heading(k)]):
        raise InputError(
            f"Column {unheaded[0] + 1} has numbers but no heading. Name its criterion."
        )
    criteria = {k: table.heading(k) or str(number) for number, k in enumerate(at, 1)}
    who = columns_for("person", table, [column, *at], options)[:1] or ([0] if column else [])

    entries: dict[str, list[_AnswerCell]] = defaultdict(list)
    for row, person in zip(rows.tolist(), _persons_in(table, who), strict=True):
        entries[person] += [_AnswerCell(vectors[row], criteria[k], row, k) for k in at]
    return _people(table, entries, {column, *at, *who}) if at else []


def _has_numbers(table: HeadedRows, column: int) -> bool:
    """Whether a column has numbers, even mistyped ones such as "2x", and not names or remarks."""
    return any(
        cell.is_number or (re.match(r"\W*\d", cell.text) and cell.text not in table.header)
        for cell in table.cells(column).distinct().values
    )
