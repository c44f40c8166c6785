"""What the exact results share: the entries that they are about, and how they are shown.

An exact result describes itself once, in `_description`, as lines, tables and items that hold sympy
numbers. `ExactResult` turns that into plain text, into HTML with formulas for a notebook, and into
LaTeX. All three forms end with the same two things:

- The definition of every number that has no formula, and is therefore printed as a name like z1.
- The fractions that stand for any entries that were rounded on the way in. A result is exact for
  those fractions, and a reader must not take it for a statement about the numbers that were meant.
"""

import html
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import groupby
from typing import Any, NamedTuple

import sympy as sp

from pcmgraph._support.display import REPR_ROWS, Block, Markup, Table, as_html, counted, printable
from pcmgraph._support.latex import decimal, escaped, tabular
from pcmgraph._support.results import Result
from pcmgraph.errors import InputError
from pcmgraph.exact.cycle_roots import canonical_form, minimal_polynomial
from pcmgraph.exact.printing import (
    Line,
    Math,
    Names,
    abridged,
    in_full,
    in_latex,
    line,
    typeset_width,
    unabridged,
    value_if_named,
    with_definition,
)
from pcmgraph.exact.reals import Expr, Root, Z, approximate
from pcmgraph.model.judgements import Judgements

RoundedEntries = tuple[tuple[str, str, Expr], ...]
"""The two labels of each entry that was rounded on the way in, and the fraction taken for it."""

Cell = Line | str | float

_MOST_ROUNDED_ON_A_SCREEN = 15  # all the pairs of six items

# What fits on a page of LaTeX's article class. A tabular can break neither a line nor a page.
_PAGE_CHARACTERS = 72
_PAGE_ROWS = 30


class Rows(NamedTuple):
    """A `Table` whose cells may be lines with formulas."""

    header: Sequence[Cell]
    rows: Sequence[Sequence[Cell]]
    largest_by: int | None = None


class Item(NamedTuple):
    """One entry of a list with titles, such as a check with its verdict.

    One with no title continues the entry before it.
    """

    title: str
    text: Line
    verdict: str | None = None


class Items(NamedTuple):
    """A list with titles."""

    items: Sequence[Item]


Paragraph = Line | Rows | Items


@dataclass(frozen=True, eq=False, repr=False)
class ExactResult(Result):
    """A result that holds sympy numbers."""

    _rounded: RoundedEntries = field(default=(), kw_only=True, repr=False, compare=False)

    def to_dict(self) -> dict[str, Any]:
        """The result as JSON types.

        Each number is given twice: as a float, and as sympy's text under the same key with
        ``_exact`` added. ``rounded`` lists the entries that were rounded on the way in, each with
        the fraction that the result is about.
        """
        entries = [{"a": a, "b": b, **with_exact("ratio", ratio)} for a, b, ratio in self._rounded]
        return super().to_dict() | {"rounded": entries}

    def to_latex(self) -> str:
        """The result as LaTeX with every digit, for a document that loads amsmath.

        A table that is too wide or too long for a page is written as a list.
        """
        return self._latex(unabridged)

    def _description(self) -> Iterator[Paragraph]:
        raise NotImplementedError

    def _names(self) -> Names:
        """The numbers to print by name."""
        return {}

    def _paragraphs(self, most_rounded: int | None = None) -> Iterator[Paragraph]:
        yield from self._description()
        for name, number in self._names().items():
            yield _definition(name, number)
        if self._rounded:
            yield from _rounding_notice(self._rounded, most_rounded)

    def _blocks(self) -> Iterator[Block]:
        return self._screen_blocks(lambda parts: "".join(map(in_full, parts)))

    def _repr_html_(self) -> str:
        return as_html(self._screen_blocks(_in_html), REPR_ROWS)

    def _repr_latex_(self) -> str:
        """What a notebook that is exported to LaTeX or PDF shows."""
        return self._latex(abridged)

    def _screen_blocks(self, write: Callable[[Line], str]) -> Iterator[Block]:
        names = self._names()

        def text(parts: Line) -> str:
            return write(abridged(parts, names))

        for paragraph in self._paragraphs(_MOST_ROUNDED_ON_A_SCREEN):
            if isinstance(paragraph, Rows):
                yield _table(paragraph, text)
            elif isinstance(paragraph, Items):
                for title, parts, verdict in paragraph.items:
                    heading = f"[{verdict}] {title}" if verdict else title
                    yield text((f"{heading}: " if heading else "  ", *parts))
            else:
                yield text(paragraph)

    def _latex(self, prepare: Callable[[Line, Names], Line]) -> str:
        names = self._names()

        def text(parts: Line) -> str:
            return _typeset(prepare(parts, names), escaped, lambda formula: f"${formula}$")

        written = []
        for paragraph in self._paragraphs():
            if isinstance(paragraph, Rows):
                if fits_a_page(paragraph, lambda parts: prepare(parts, names)):
                    written.append(tabular(_table(paragraph, text)))
                else:
                    written.append(_rows_as_latex_list(paragraph, text))
            elif isinstance(paragraph, Items):
                written.append(_latex_list(paragraph, text))
            else:
                written.append(text(paragraph))
        return "\n\n".join(written)


def rounded_entries(data: Judgements) -> RoundedEntries:
    """Refuse irrational entries, and list those that were rounded on the way in.

    Every exact function calls this before it starts. The consistent matrix with the entries
    sqrt(2), sqrt(2) and 2 has z = 0, but with floats for them it has z = 3.78e-17.
    """
    if data.irrational:
        (_, place_and_value), *others = data.irrational  # such as "row 1, column 2 is sqrt(2)"
        more = f" ({counted(len(others) + 1, 'pair')} have one)" if others else ""
        raise InputError(
            f"The entry at {place_and_value}. Exact results take no irrational entry, nor any "
            f"other formula{more}. Write a fraction there, or round on purpose: with "
            "pcm = pcmgraph.PCM(matrix), pass pcmgraph.PCM(pcm.to_numpy(), pcm.labels)."
        )
    entries = []
    for pair in data.rounded_pairs():
        arc = pair if data.exact(pair) >= 1 else pair + data.pair_count
        entries.append((*data.ends(arc), sp.Rational(data.exact(arc))))
    return tuple(entries)


def with_exact(key: str, numbers: Any) -> Mapping[str, Any]:
    """The two JSON keys of a number, or of nested tuples of numbers: its float and its text."""

    def each(convert: Callable[[Expr], Any], value: Any) -> Any:
        if isinstance(value, tuple):
            return [each(convert, entry) for entry in value]
        return None if value is None else convert(value)

    return {key: each(as_float, numbers), f"{key}_exact": each(with_definition, numbers)}


def table_by_item(labels: Sequence[str], columns: Mapping[str, Sequence[Any]]) -> Table:
    """The table of `to_pandas`. Its headers have spaces, as the floating-point results' have."""
    header = ["item", *(name.replace("_", " ") for name in columns)]
    return Table(header, list(zip(labels, *columns.values(), strict=True)))


def as_float(number: Expr) -> float | None:
    """The nearest float, which may be 0 or infinite; None for an expression with a symbol in it."""
    return None if number.free_symbols else float(approximate(number))


def decimal_cell(number: Expr) -> Cell:
    """A table's cell with a number's first digits, even if it is past the range of a float."""
    value = approximate(number)
    if number == 0 or 1e-300 < value < 1e300:
        return float(value)
    return (Math(str(value.n(6)), in_latex(value.n(6))),)


def _definition(name: str, number: Expr) -> Line:
    if isinstance(number, Root):
        polynomial, (low, high) = number.polynomial, number.interval
    else:
        minimal = minimal_polynomial(number)
        polynomial, (low, high) = minimal.as_expr(), canonical_form(number, minimal).interval
    if not name.startswith(Z.name):  # a1 reads better as the root of an equation in a
        polynomial = polynomial.xreplace({Z: sp.Symbol(name[0])})
    return line(
        "${}{}$ solves ${} = 0$, and is its only root between {} and {}.",
        *(sp.Symbol(name), value_if_named(number), polynomial, low, high),
    )


def _rounding_notice(entries: RoundedEntries, most: int | None) -> Iterator[Line]:
    count = "1 entry was" if len(entries) == 1 else f"{len(entries):,} entries were"
    yield (f"{count} rounded on the way in. The result is exact for the matrix in which:",)
    shown = entries[:most]
    for entry in shown:
        yield line("  {} against {} is {}", *entry)
    if len(shown) < len(entries):
        yield (f"  ... and {len(entries) - len(shown):,} more, which the JSON and the LaTeX list",)


def _table(rows: Rows, text: Callable[[Line], str]) -> Table:
    def written(cell: Cell) -> Any:
        return cell if isinstance(cell, int | float) else text(line("{}", cell))

    header = list(map(written, rows.header))
    cells = [list(map(written, row)) for row in rows.rows]
    return Table(header, cells, largest_by=rows.largest_by)


def _latex_list(paragraph: Items, text: Callable[[Line], str]) -> str:
    items = (
        rf"  \item[{title}{f' ({verdict})' if verdict else ''}] {text(parts)}"
        for title, parts, verdict in paragraph.items
    )
    return _environment("description", items)


def fits_a_page(rows: Rows, prepare: Callable[[Line], Line]) -> bool:
    """Whether a table will fit a page when it is typeset, going by its count of characters."""

    def width(cell: Cell) -> int:
        if isinstance(cell, int | float):
            return len(f"{cell:g}")
        return sum(map(typeset_width, prepare(line("{}", cell))))

    if len(rows.rows) > _PAGE_ROWS:
        return False
    columns = zip(rows.header, *rows.rows, strict=True)
    return sum(max(map(width, column)) + 2 for column in columns) <= _PAGE_CHARACTERS


def _rows_as_latex_list(rows: Rows, text: Callable[[Line], str]) -> str:
    """A table as a list with an entry for each row: "tea (lowest v: 1/2; highest v: 2)"."""
    table = _table(rows, text)
    entries = []
    for row in table.rows:
        first, *cells = (cell if isinstance(cell, str) else f"${decimal(cell, 6)}$" for cell in row)
        named = (f"{name}:~{cell}" for name, cell in zip(table.header[1:], cells, strict=True))
        entries.append(rf"  \item {first} ({'; '.join(named)})")
    return _environment("itemize", entries)


def _environment(name: str, items: Iterable[str]) -> str:
    """A LaTeX list. It is ragged right, as formulas leave few places to break a justified line."""
    return "\n".join([rf"\begin{{{name}}}\raggedright", *items, rf"\end{{{name}}}"])


def _typeset(parts: Line, words: Callable[[str], str], formula: Callable[[str], str]) -> str:
    """Write each run of words through `words`, and each run of mathematics through `formula`."""
    written = []
    for is_text, run in groupby(parts, key=lambda part: isinstance(part, str)):
        if is_text:
            written.append(words("".join(map(str, run))))
        else:
            pieces = (part.latex if isinstance(part, Math) else in_latex(part) for part in run)
            written.append(formula(" ".join(piece.strip() for piece in pieces)))
    return "".join(written)


def _in_html(parts: Line) -> Markup:
    """`as_html` turns MathJax off, as a label may hold dollars. Each formula turns it on again."""

    def formula(latex: str) -> str:
        return rf'<span class="tex2jax_process mathjax_process">\({html.escape(latex)}\)</span>'

    return Markup(_typeset(parts, lambda words: html.escape(printable(words)), formula))
