"""Delimited text, such as CSV: find the separator, skip the comments, and split the rows.

The rows are those of Python's `csv` module, so a quoted cell may hold separators and line ends.
Four things are added for files that people type:

- A row that starts with ``#``, ``//`` or ``%`` is a comment.
- Runs of spaces can separate the cells.
- The separator is found from the first lines, unless the user or a line ``sep=;`` names it.
- A stray quote, which would take the next rows into its cell, gets an error or a note.

Rows are numbered as a spreadsheet would show them: blank rows and comments count, and a row with
a line end inside a cell counts once.
"""

import _csv
import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from importlib.util import module_from_spec
from itertools import chain, islice, repeat
from statistics import median_low
from typing import Any

from pcmgraph._support.display import counted, listing
from pcmgraph._support.messages import Message, Option
from pcmgraph._support.progress import Report, silent
from pcmgraph.errors import InputError
from pcmgraph.io.cells import Kind, parse
from pcmgraph.io.grid import Grid, Row
from pcmgraph.io.options import MAX_BYTES, MAX_CELLS, check_limit

# `csv` has one limit on the length of a cell for the whole process, and that belongs to the user.
# A second instance of the module behind it has a limit of its own.
_CSV: Any = module_from_spec(_csv.__spec__)
_CSV.__loader__.exec_module(_CSV)
_CSV.field_size_limit(MAX_BYTES)

_WIDE_SPACES = "  "  # two spaces or more separate, so a label may hold single ones
_SPACES = " "  # any run of white space separates
_SPACED_CELL = {
    _WIDE_SPACES: re.compile(r'"((?:[^"]|"")*)"|(\S+(?: \S+)*)'),
    _SPACES: re.compile(r'"((?:[^"]|"")*)"|(\S+)'),
}
# Each separator's weight. Commas and spaces also occur inside cells, so they need more evidence.
_SEPARATORS = {"\t": 2, ";": 2, "|": 2, ",": 1, _WIDE_SPACES: 1, _SPACES: 1}
_SEPARATOR_NAMES = {"tab": "\t", "\\t": "\t", "space": _SPACES}  # easier to type in a shell
_DECLARED = re.compile(r'"?sep=(.)"?[\s,;]*', re.IGNORECASE)
# Text in quotes, with a separator or the end of a line on either side.
_QUOTED_CELL = re.compile(r'(?<![^,;|\t\n]) ?"(?:[^"]++|"")*+"(?![^,;|\t\n])')
_COMMENT_MARKS = "#", "//", "%"
_COMMENT = re.compile(rf"\s*({'|'.join(_COMMENT_MARKS)})")
_TWO_NUMBERS = re.compile(r"(?<!\S)\d[\d.,/]*\s+\d[\d.,/]*(?!\S)")
_SAMPLE_LINES, _SAMPLE_WIDTH = 100, 300
_CHUNK = 2**18  # characters


def text_grid(
    text: str, decimal: str, report: Report = silent, delimiter: str | None = None
) -> Grid:
    """Split delimited text into cells. `report` is told how many lines have been split."""
    check_limit(text.count("\n"), MAX_CELLS, "lines")
    declared = _DECLARED.fullmatch(next(_lines(text)))
    if declared:
        text = text[declared.end() + 1 :]
    if delimiter is not None:
        separator = _checked_delimiter(delimiter)
    else:
        separator = declared[1] if declared else _find_separator(text)
    check_limit(_count_cells(text, separator), MAX_CELLS, "cells")

    comments = _Comments(text, separator)
    widths_as_typed: dict[int, int] = {}
    is_spaced = separator in _SPACED_CELL
    lines = _lines(text, report)
    if '"' not in text and not comments.may_occur and separator != _WIDE_SPACES:
        split_at = None if is_spaced else separator  # `str.split` is much quicker than `csv`
        rows: Iterator[Row] = enumerate(map(str.split, lines, repeat(split_at)), 1)
    elif is_spaced:
        kept = ((k, line) for k, line in enumerate(lines, 1) if not comments.skips(line, k))
        rows = ((k, _cells(line, separator)) for k, line in kept)
    else:
        rows = _quoted_rows(lines, separator, comments, widths_as_typed)
    grid = Grid(_with_triangles_aligned(rows) if is_spaced else rows, decimal, is_spaced=is_spaced)
    grid.notes += comments.notes()
    grid.cautions = _note_on_rows_in_cells(grid, widths_as_typed)
    if delimiter is None and grid.lengths.max(initial=0) == 1:
        advice = "It was read as one column. If a character separates its cells, name that with "
        grid.hints = [Message(advice, Option("delimiter"), ".")]
    return grid


def with_long_cells_masked(text: str, *signs: str) -> str:
    """The text, with _ for each character of a quoted cell that runs over several lines.

    Judge a file's format by this text. Otherwise the lines of a remark, or of a table that somebody
    pasted into one cell, would pass for lines of the file. Offsets into the text stay the same.

    A quoted cell of one line is masked too if it holds one of the `signs`, such as the = of
    "A = [1 3; 1/3 1]", unless that cell is the whole text.
    """
    whole_text = text.strip()

    def masked(cell: re.Match[str]) -> str:
        has_sign = any(sign in cell[0] for sign in signs) and cell[0] != whole_text
        return "_" * len(cell[0]) if "\n" in cell[0] or has_sign else cell[0]

    return _QUOTED_CELL.sub(masked, text)


def start_of(text: str, length: int) -> str:
    """The first characters of a text, and a quote to close any cell that the cut leaves open."""
    return text if len(text) <= length else text[:length] + '\n"'


def _checked_delimiter(delimiter: object) -> str:
    if isinstance(delimiter, str):
        separator = _SEPARATOR_NAMES.get(delimiter, delimiter)
        if separator == _WIDE_SPACES or (len(separator) == 1 and separator not in '"\r\n'):
            return separator
    raise InputError(
        Message(
            f"The delimiter is {delimiter!r:.40}. Give one character, as in ",
            Option("delimiter", ";"),
            ", or the word tab or space.",
        )
    )


def _lines(text: str, report: Report = silent) -> Iterator[str]:
    """The lines of a text. They are split off a chunk at a time, to save memory."""

    def chunks() -> Iterator[list[str]]:
        total = 0 if report is silent else text.count("\n") + 1
        start = done = 0
        while start <= len(text):
            stop = text.find("\n", start + _CHUNK)
            if stop < 0:
                stop = len(text)
            lines = text[start:stop].split("\n")
            yield lines
            start, done = stop + 1, done + len(lines)
            report(done, total)

    return chain.from_iterable(chunks())


def _cells(line: str, separator: str) -> list[str]:
    """Split one line on its own."""
    if separator in _SPACED_CELL:
        found = _SPACED_CELL[separator].findall(line)
        return [word or quoted.replace('""', '"') for quoted, word in found]
    return list(next(_CSV.reader([line], delimiter=separator, skipinitialspace=True)))


def _count_cells(text: str, separator: str) -> int:
    """About how many cells there are, found without making them."""
    if separator in _SPACED_CELL:
        return sum(1 for _ in islice(_SPACED_CELL[separator].finditer(text), MAX_CELLS + 1))
    return text.count(separator) + text.count("\n")


# Finding the separator


def _find_separator(text: str) -> str:
    """The separator that cuts most lines into equally many cells, or else gives the most numbers.

    The first test settles a table with labels, such as "tea;milk;2,5". The second settles one that
    has only numbers, such as "1;2,5".
    """
    text = with_long_cells_masked(start_of(text, _CHUNK))
    present = [separator for separator in _SEPARATORS if separator in text] or [","]

    top = islice(filter(str.strip, _lines(text)), _SAMPLE_LINES)
    lines = [line for line in top if not _COMMENT.match(line) and len(line) < 10 * _SAMPLE_WIDTH]
    for separator in present:
        if separator not in _SPACED_CELL and _makes_even_columns(lines, separator):
            return separator

    with_digits = (line[:_SAMPLE_WIDTH] for line in _lines(text) if re.search(r"\d", line))
    sample = list(islice(with_digits, _SAMPLE_LINES))
    without_comments = [line for line in sample if not _COMMENT.match(line)]
    for evidence in without_comments, sample:  # in "#1,3", what looks like a comment may be data
        scores = {separator: _score(evidence, separator) for separator in present}
        best = max(scores, key=scores.__getitem__)
        if scores[best] > 0:
            return best
    return next((each for each in present if _makes_even_columns(lines, each)), present[0])


def _makes_even_columns(lines: list[str], separator: str) -> bool:
    """Whether four lines in five, after any titles, split into the same number of cells.

    The comma in 0,5 may be a decimal mark. So a line counts only if a letter touches the separator,
    or if it has as many as a first line in which one does. A line such as "tea, 1 3 5" does not
    count: spaces separate most of it.
    """
    mark = re.escape(separator)
    beside_a_letter = re.compile(rf'[^\W\d]"? ?{mark}|{mark} ?"?[^\W\d]')
    widths: Counter[int] = Counter()
    in_header = [line.count(separator) for line in lines[:1] if beside_a_letter.search(line)]
    for line in lines:
        cells = _cells(line, separator)
        least_filled = 3 if any(map(_TWO_NUMBERS.search, cells)) else 2
        is_evidence = line.count(separator) in in_header or beside_a_letter.search(line)
        if is_evidence and sum(map(bool, cells)) >= least_filled:
            widths[len(cells)] += 1
    titles = next((k for k, line in enumerate(lines) if separator in line), len(lines))
    height = len(lines) - titles
    return height > titles and 5 * max(widths.values(), default=0) >= 4 * height


def _score(lines: list[str], separator: str) -> int:
    """How much of these lines a separator turns into numbers."""
    rows = (cells for line in lines if len(cells := _cells(line, separator)) > 1)
    return _SEPARATORS[separator] * sum(_cell_score(cell) for cells in rows for cell in cells)


def _cell_score(raw: str) -> int:
    """A number scores by its length. Text such as "3;" counts against, as it was split wrongly."""
    cell = parse(raw)
    if cell.kind == Kind.TEXT:
        return -2 if cell.text.endswith((",", ";", "|")) else 0
    return 0 if cell.kind == Kind.BLANK else len(cell.text) + 1


# Splitting the rows


class _Comments:
    """Tells comments from rows of data, and remembers the comments that look like data."""

    def __init__(self, text: str, separator: str) -> None:
        self._separator = separator
        self._like_data: list[int] = []
        self._labels: set[str] = set()  # later cells of lines with a mark in them, such as "#1"
        self._width = 0  # the usual number of cells in a row
        has_a_mark = any(mark in text for mark in _COMMENT_MARKS)
        self.may_occur = has_a_mark and any(map(_COMMENT.match, _lines(text)))
        if self.may_occur:
            lines = (line for line in _lines(text) if _COMMENT.search(line.lstrip()[1:]))
            cells = (cell.strip() for line in lines for cell in _cells(line, separator)[1:])
            self._labels = set(cells) - set(_COMMENT_MARKS)
            others = (line for line in _lines(text) if line.strip() and not _COMMENT.match(line))
            widths = Counter(len(_cells(one, separator)) for one in islice(others, _SAMPLE_LINES))
            self._width = max(widths, key=widths.__getitem__, default=0)

    def skips(self, line: str, row_number: int) -> bool:
        """Whether a line that starts a row is a comment."""
        mark = _COMMENT.match(line)
        if not mark:
            return False
        first, *others = _cells(line, self._separator)
        if first.strip() in self._labels or parse(first).kind == Kind.MISSING:
            return False  # "#1" that also heads a column, or "#N/A"
        fits_the_table = len(others) + 1 == self._width and any(others)
        is_delimited = self._separator not in _SPACED_CELL
        if fits_the_table and is_delimited and first.strip() == mark[1]:
            return False  # the header "#,name,score"
        is_prose = line[mark.end() :].startswith(" ")
        ends_in_a_number = bool(others) and parse(others[-1]).is_number
        if ends_in_a_number or (fits_the_table and not is_prose):
            self._like_data.append(row_number)
        return True

    def notes(self) -> list[str]:
        """A note on the skipped comments that may have been data, once all rows are split."""
        if not self._like_data:
            return []
        return [
            f"Skipped {counted(len(self._like_data), 'comment')} that could be data, from row "
            f"{self._like_data[0]}. If such a line starts with a label, put that in quotes."
        ]


def _quoted_rows(
    lines: Iterator[str], separator: str, comments: _Comments, widths_as_typed: dict[int, int]
) -> Iterator[Row]:
    """Split with `csv`. A line that continues a quoted cell is never a comment.

    Each row of several lines gets its `_width_as_typed` in `widths_as_typed`, under its number.
    """
    number = 0
    own_lines: list[str] = []  # those of the present row

    def lines_of_data() -> Iterator[str]:
        nonlocal number
        for line in lines:
            if not own_lines:
                number += 1
                if comments.may_occur and comments.skips(line, number):
                    continue
            own_lines.append(line)
            yield line + "\n"
        if own_lines:
            raise _stray_quote(number, "is never closed")

    mark = re.escape(separator)
    cell = rf'(?> *+"(?:[^"]++|"")*+" *+|[^{mark}\n]*+)'  # in quotes, or else within one line
    is_well_formed = re.compile(rf"{cell}(?:{mark}{cell})*+").fullmatch
    for cells in _CSV.reader(lines_of_data(), delimiter=separator, skipinitialspace=True):
        if len(own_lines) > 1:
            if not is_well_formed("\n".join(own_lines)):
                raise _stray_quote(number, "is closed only in the middle of a cell on a later line")
            widths_as_typed[number] = _width_as_typed(own_lines, separator)
        own_lines.clear()
        yield number, cells


def _stray_quote(row_number: int, fault: str) -> InputError:
    return InputError(
        f"Row {row_number} has a cell that starts with a quote, which {fault}. Remove that quote, "
        "or close it at the end of its cell and double any quotes inside."
    )


def _width_as_typed(lines: list[str], separator: str) -> int:
    """How many cells most lines of a row would have, if its quotes were ordinary characters.

    A separator before a space is the punctuation of prose, unless the table is spaced so too.
    """
    prose = separator + " "
    outside_quotes = lines[0].partition('"')[0] + lines[-1].rpartition('"')[2]
    if prose not in outside_quotes:
        lines = [line.replace(prose, "") for line in lines]
    return median_low(line.count(separator) + 1 for line in lines if line)


def _note_on_rows_in_cells(grid: Grid, widths_as_typed: dict[int, int]) -> list[str]:
    """A note if the lines of a quoted cell are as wide as the table, as with two ditto marks."""
    usual = median_low(grid.lengths[:_SAMPLE_LINES].tolist() or [0])
    rows = [str(number) for number, width in widths_as_typed.items() if width >= max(usual, 2)]
    note = (
        f"A cell in quotes takes in lines that look like rows of the table, at row {listing(rows)}"
        ". They were read as its text. If they are rows, remove the quotes."
    )
    return [note] if rows else []


def _with_triangles_aligned(rows: Iterable[Row]) -> Iterator[Row]:
    """Put back the blank cells under an upper triangle, which splitting at spaces loses.

    The rows "1 3 5", "1 2" and "1" become "1 3 5", "_ 1 2" and "_ _ 1", where _ is a blank.
    """
    run: list[Row] = []  # consecutive rows, each one cell shorter than the one before
    for row in rows:
        if run and len(row[1]) != len(run[-1][1]) - 1:
            yield from _padded(run) if len(run) > 1 else run
            run = []
        run.append(row)
    yield from _padded(run)


def _padded(rows: list[Row]) -> list[Row]:
    """A run of narrowing rows, with blanks put into those that form a triangle."""
    for last in range(len(rows)):
        n = 0  # going upwards, the rows of a triangle hold 1, 2, 3... numbers, and start with 1
        while n <= last and _is_triangle_row(rows[last - n][1], n + 1):
            n += 1
        check_limit(n * n, MAX_CELLS, "cells")
        for width in range(1, n):
            number, cells = rows[last + 1 - width]
            rows[last + 1 - width] = number, [*cells[:-width], *[""] * (n - width), *cells[-width:]]
    return rows


def _is_triangle_row(cells: Sequence[str | float], width: int) -> bool:
    """Whether a row is `width` cells that start with 1, with or without a label before them."""
    label_count = len(cells) - width
    is_labelled = label_count == 1 and parse(cells[0]).kind == Kind.TEXT
    return (label_count == 0 or is_labelled) and parse(cells[-width]).kind == Kind.ONE
