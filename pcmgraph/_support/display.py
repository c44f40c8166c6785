"""How results are shown: one description of each, laid out as plain text or as HTML.

A result describes itself as a list of blocks, where a block is a line of text or a `Table`.
`as_text` lays the blocks out for a terminal, and `as_html` for a notebook. The file also has the
helpers that word counts and lists, and that round printed figures in a chosen direction.
"""

import heapq
import math
import unicodedata
from collections.abc import Callable, Iterable, Sequence
from decimal import ROUND_CEILING, ROUND_FLOOR, Context
from typing import NamedTuple, TypeVar

REPR_ROWS = 20
"""A repr shows this many rows of a table; the command line shows them all."""

_USUAL_WIDTH = 60
_UNPRINTABLE = {"Cc", "Cs", "Zl", "Zp"}
_DIRECTION_CONTROLS = {"LRE", "RLE", "LRO", "RLO", "PDF", "LRI", "RLI", "FSI", "PDI"}


class Table(NamedTuple):
    """Rows under a header. Text is aligned left and numbers right."""

    header: Sequence[str]
    rows: Sequence[Sequence[str | float]]
    digits: int = 6
    largest_by: int | None = None
    """A column of numbers. A repr that must cut the table shows the rows that are largest in it."""


class Markup(str):
    """Text that is HTML already, such as a typeset formula. `as_html` does not escape it."""


Block = str | Table
_Item = TypeVar("_Item")


class Displayed:
    """Gives a class its repr and its notebook view, both from its `_blocks`."""

    def _blocks(self) -> Iterable[Block]:
        raise NotImplementedError

    def __repr__(self) -> str:
        return as_text(self._blocks(), REPR_ROWS)

    def _repr_html_(self) -> str:
        return as_html(self._blocks(), REPR_ROWS)


def printable(text: str) -> str:
    """Spell out the characters that would act on a terminal, such as a line end or an escape."""
    if text.isprintable():
        return text
    return "".join(ascii(char)[1:-1] if _is_control(char) else char for char in text)


def listing(labels: Sequence[str], most: int = 6) -> str:
    """Join the first `most` labels, and count the others: "a, b and 3 more"."""
    shown = ", ".join(labels[:most])
    return shown if len(labels) <= most else f"{shown} and {len(labels) - most:,} more"


def counted(count: int, noun: str) -> str:
    """Write "1 item" or "2 items"."""
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def item_name(label: str) -> str:
    """A label as it reads in a sentence: "tea" stays "tea", and "3" becomes "item 3"."""
    return f"item {label}" if label.isdigit() else label


def first_few(entries: Sequence[_Item], line: Callable[[_Item], str], noun: str) -> list[str]:
    """An indented line for each of the first entries, and one that counts the others."""
    lines = [f"  {line(entry)}" for entry in entries[:REPR_ROWS]]
    hidden = len(entries) - len(lines)
    if hidden:
        lines.append(f"  ... and {counted(hidden, f'more {noun}')}")
    return lines


def as_text(blocks: Iterable[Block], most_rows: int | None = None) -> str:
    """Lay out lines and tables for a terminal."""
    lines: list[str] = []
    for block in blocks:
        lines += [printable(block)] if isinstance(block, str) else _text_table(block, most_rows)
    return "\n".join(lines)


def as_html(blocks: Iterable[Block], most_rows: int | None = None) -> str:
    """Lay out lines and tables for a notebook."""
    parts = (
        _html_line(block) if isinstance(block, str) else _html_table(block, most_rows)
        for block in blocks
        if block
    )
    # The two classes keep MathJax from reading a label's dollar signs as a formula.
    return f'<div class="tex2jax_ignore mathjax_ignore">{"".join(parts)}</div>'


def _is_control(char: str) -> bool:
    return (
        unicodedata.category(char) in _UNPRINTABLE
        or unicodedata.bidirectional(char) in _DIRECTION_CONTROLS
    )


def _cell(value: str | float, digits: int = 6) -> str:
    if isinstance(value, str):
        return printable(value)
    return str(value) if isinstance(value, int) else f"{value:.{digits}g}"


def text_width(text: str) -> int:
    """The number of terminal columns that text takes. A Chinese character takes two."""
    if text.isascii():
        return len(text)
    spacing = (char for char in text if not unicodedata.combining(char))
    return sum(2 if unicodedata.east_asian_width(char) in "WF" else 1 for char in spacing)


def _column_width(widths: list[int]) -> int:
    """The width of a column. A cell that is far longer than most does not widen it."""
    bound = max(_USUAL_WIDTH, 2 * sorted(widths)[(len(widths) - 1) // 2])
    return max(width for width in widths if width <= bound)


def _shown_rows(table: Table, most_rows: int | None) -> Sequence[Sequence[str | float]]:
    column = table.largest_by
    if most_rows is None or len(table.rows) <= most_rows or column is None:
        return table.rows[:most_rows]

    def size(row: Sequence[str | float]) -> float:
        cell = row[column]
        return -math.inf if isinstance(cell, str) or math.isnan(cell) else cell

    return heapq.nlargest(most_rows, table.rows, key=size)


def _left_out(table: Table, most_rows: int | None) -> list[str]:
    """The line that counts a table's hidden rows, if it has any."""
    hidden = len(table.rows) - len(table.rows[:most_rows])
    if not hidden:
        return []
    line = f"... and {counted(hidden, 'more row')}"
    if table.largest_by is not None:
        line += f", none with a larger {table.header[table.largest_by]}"
    return [printable(line)]


def _text_table(table: Table, most_rows: int | None) -> list[str]:
    columns = []
    for column in zip(table.header, *_shown_rows(table, most_rows), strict=True):
        cells = [_cell(value, table.digits) for value in column]
        widths = list(map(text_width, cells))
        width = _column_width(widths)
        is_text = all(isinstance(value, str) for value in column)
        gaps = [" " * (width - own) for own in widths]
        columns.append([c + g if is_text else g + c for c, g in zip(cells, gaps, strict=True)])
    lines = ["  ".join(row).rstrip() for row in zip(*columns, strict=True)]
    return lines + _left_out(table, most_rows)


def _html(value: str | float, digits: int = 6) -> str:
    from html import escape  # only notebooks need it, and the command line starts sooner without

    return value if isinstance(value, Markup) else escape(_cell(value, digits))


def _html_line(text: str) -> str:
    """HTML drops leading spaces, so they become a margin."""
    indent = len(text) - len(text.lstrip(" "))
    style = f' style="margin-left: {indent}em"' if indent else ""
    return f"<p{style}>{_html(text)}</p>"


def _html_table(table: Table, most_rows: int | None) -> str:
    def row(tag: str, values: Sequence[str | float]) -> str:
        cells = (f"<{tag}>{_html(value, table.digits)}</{tag}>" for value in values)
        return f"<tr>{''.join(cells)}</tr>"

    body = "".join(row("td", values) for values in _shown_rows(table, most_rows))
    foot = "".join(_html_line(line) for line in _left_out(table, most_rows))
    return f"<table><thead>{row('th', table.header)}</thead><tbody>{body}</tbody></table>{foot}"


_FLOAT_DIGITS = 17


def rounded_down(value: float, digits: int) -> float:
    """The greatest decimal of so many significant digits that is not above `value`."""
    return float(Context(digits, ROUND_FLOOR).create_decimal(repr(float(value))))


def rounded_up(value: float, digits: int) -> float:
    """The least decimal of so many significant digits that is not below `value`."""
    return float(Context(digits, ROUND_CEILING).create_decimal(repr(float(value))))


def rounded_inward(low: float, high: float, digits: int = 4) -> tuple[float, float]:
    """Round a range so that the printed one lies inside it, and every printed value is valid.

    The ends get `digits` significant digits, or more if the range is too narrow for those.
    """
    for count in range(digits, _FLOAT_DIGITS):
        if (start := rounded_up(low, count)) <= (end := rounded_down(high, count)):
            return start, end
    return low, high


def digits_apart(one: float, other: float, digits: int = 4) -> int:
    """How many significant digits, `digits` at least, it takes to print two numbers differently."""
    counts = range(digits, _FLOAT_DIGITS + 1)
    return next((count for count in counts if f"{one:.{count}g}" != f"{other:.{count}g}"), digits)
