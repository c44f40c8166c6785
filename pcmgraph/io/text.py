"""From text to a grid: find the separator, drop the comments, and split the lines."""

import csv
import re
from collections.abc import Iterator, Sequence
from itertools import islice

from pcmgraph._display import counted
from pcmgraph.errors import InputError
from pcmgraph.io.cells import Kind, parse
from pcmgraph.io.grid import Grid, Row
from pcmgraph.io.options import MAX_CELLS, check_limit

_WIDE, _SPACES = "  ", " "
# Each separator's weight. Commas and spaces also occur inside cells, so they need more evidence.
_SEPARATORS = {"\t": 2, ";": 2, "|": 2, ",": 1, _WIDE: 1, _SPACES: 1}
_WORDS = {
    _WIDE: re.compile(r'"((?:[^"]|"")*)"|(\S+(?: \S+)*)'),
    _SPACES: re.compile(r'"((?:[^"]|"")*)"|(\S+)'),
}
_DECLARED = re.compile(r'"?sep=(.)"?[\s,;]*', re.IGNORECASE)
_COMMENT = re.compile(r"\s*(#|//|%)")
_SAMPLE_LINES, _SAMPLE_WIDTH = 100, 300


def text_grid(text: str, decimal: str) -> Grid:
    """Split delimited text into cells."""
    check_limit(text.count("\n"), MAX_CELLS, "lines")
    lines = text.split("\n")
    if declared := _DECLARED.fullmatch(lines[0]):
        separator, lines[0] = declared[1], ""
    else:
        separator = _separator(lines)
    check_limit(_count_cells(text, separator), MAX_CELLS, "cells")
    numbered, notes = _without_comments(lines, separator)
    rows = _split(numbered, separator)
    return Grid(_right_aligned(list(rows)) if separator in _WORDS else rows, decimal, notes)


def _count_cells(text: str, separator: str) -> int:
    """About how many cells there are, found without making them."""
    if separator in _WORDS:
        return sum(1 for _ in islice(_WORDS[separator].finditer(text), MAX_CELLS + 1))
    return text.count(separator) + text.count("\n")


def _separator(lines: list[str]) -> str:
    """The separator that leaves the most text as numbers."""
    with_digits = (line[:_SAMPLE_WIDTH] for line in lines if re.search(r"\d", line))
    sample = list(islice(with_digits, _SAMPLE_LINES))
    for voters in [line for line in sample if not _COMMENT.match(line)], sample:
        scores = {separator: _score(voters, separator) for separator in _SEPARATORS}
        best = max(scores, key=scores.__getitem__)
        if scores[best] > 0:
            return best
    return ","


def _score(lines: list[str], separator: str) -> int:
    rows = (cells for line in lines if len(cells := _cells(line, separator)) > 1)
    return _SEPARATORS[separator] * sum(_evidence(cell) for cells in rows for cell in cells)


def _evidence(raw: str) -> int:
    kind, text, _ = parse(raw)
    if kind == Kind.TEXT:
        return -2 * text.endswith((",", ";", "|"))
    return len(text) + (kind != Kind.BLANK)


def _cells(line: str, separator: str) -> list[str]:
    """Split one line on its own."""
    if separator in _WORDS:
        return [
            word or quoted.replace('""', '"') for quoted, word in _WORDS[separator].findall(line)
        ]
    try:
        return next(csv.reader([line], delimiter=separator, skipinitialspace=True))
    except (csv.Error, ValueError):
        return [line]


def _without_comments(lines: list[str], separator: str) -> tuple[list[tuple[int, str]], list[str]]:
    """The other lines, numbered. A line that starts with a label from another column stays."""
    marked = {k: _cells(line, separator) for k, line in enumerate(lines, 1) if _COMMENT.match(line)}
    marks = (line for line in lines if _COMMENT.search(line.lstrip()[1:])) if marked else ()
    labels = {cell.strip() for line in marks for cell in _cells(line, separator)[1:]} - {
        "#",
        "//",
        "%",
    }
    comments = {
        number: cells
        for number, cells in marked.items()
        if cells[0].strip() not in labels and parse(cells[0]).kind != Kind.MISSING
    }
    like_data = [k for k, cells in comments.items() if cells[1:] and parse(cells[-1]).is_number]
    notes = [
        f"Skipped {counted(len(like_data), 'comment')} with a number at the end, from row "
        f"{number}. If such a line starts with a label, put that in quotes."
        for number in like_data[:1]
    ]
    return [(k, line) for k, line in enumerate(lines, 1) if k not in comments], notes


def _split(lines: list[tuple[int, str]], separator: str) -> Iterator[Row]:
    if separator in _WORDS:
        yield from ((number, _cells(line, separator)) for number, line in lines)
        return
    start = 0
    try:
        whole = (line + "\n" for _, line in [*lines, (0, "")])
        reader = csv.reader(whole, delimiter=separator, skipinitialspace=True)
        for cells in reader:
            if reader.line_num > len(lines):
                if start < len(lines):
                    raise csv.Error("a quote is never closed")
                return
            yield lines[start][0], cells
            start = reader.line_num
    except (csv.Error, ValueError) as error:
        raise InputError(
            f"Row {lines[start][0]} cannot be split at {separator!r}: {error}. Check its quotes, "
            "or name the separator in a first line such as sep=;"
        ) from None


def _right_aligned(rows: list[Row]) -> list[Row]:
    """Put back the blanks under an upper triangle, which splitting at spaces loses."""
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
    labels = len(cells) - width
    is_labelled = labels == 1 and parse(cells[0]).kind == Kind.TEXT
    return (labels == 0 or is_labelled) and parse(cells[-width]).kind == Kind.ONE
