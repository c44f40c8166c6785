"""Exact numbers as text and as LaTeX: in full however long they are, or briefly for a screen.

Exact results describe themselves in sentences that have formulas in them. Such a sentence is a
`Line`. It keeps the words and the formulas apart, so that it can be written as text, HTML or LaTeX.

sympy writes an integer with `str`, which Python refuses to do past 4,300 digits. That limit belongs
to the whole process, so pcmgraph leaves it alone, and writes integers through `Decimal` instead.
"""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal

import sympy as sp
from sympy.printing.latex import LatexPrinter
from sympy.printing.str import StrPrinter

from pcmgraph.exact.reals import Expr, Root, approximate

WIDTH = 60
"""The most characters of one number that a repr shows."""

LINE_WIDTH = 400
"""The most characters of one sentence that a repr shows."""

Names = Mapping[str, Expr]
"""Numbers by the names that stand for them in print, such as "z1"."""


@dataclass(frozen=True)
class Math:
    """Notation that is no sympy object, such as ``D'`` or an arrow, in plain text and in LaTeX."""

    text: str
    latex: str


Part = str | Math | Expr
"""Words or a label, which are set as text; or notation or a sympy object, set as mathematics."""

Line = tuple[Part, ...]


def line(template: str, *values: Part | Line) -> Line:
    """Fill each ``{}`` of a template with a value. What stands between dollar signs is notation.

    A user's label must be a value and never part of the template, so that it stays text.

    Example:
        >>> import sympy
        >>> from pcmgraph.exact.printing import line
        >>> line("The $v$ of {} is {}.", "$5", sympy.Rational(1, 2))
        ('The ', Math(text='v', latex='v'), ' of ', '$5', ' is ', 1/2, '.')
    """
    parts: list[Part] = []
    unused = iter(values)
    for position, stretch in enumerate(template.split("$")):
        is_math = position % 2 == 1
        for count, words in enumerate(stretch.split("{}")):
            if count > 0:
                value = next(unused)
                parts += value if isinstance(value, tuple) else [value]
            if words:
                parts.append(_notation(words) if is_math else words)
    return tuple(parts)


def separated(separator: Part | Line, values: Iterable[Part | Line]) -> Line:
    """Like `str.join`, for lines."""
    parts: list[Part] = []
    for count, value in enumerate(values):
        parts += line("{}{}", separator, value) if count > 0 else line("{}", value)
    return tuple(parts)


def cycle_line(cycle: Sequence[tuple[str, str]]) -> Line:
    """The arcs of a cycle as "1 -> 2 -> 3 -> 1"."""
    items = [*(tail for tail, _ in cycle), cycle[0][0]]
    return separated((" ", Math("->", r"\to"), " "), items)


def in_full(part: Part) -> str:
    """A part as plain text. For a sympy number that is `str`, without the limit of 4,300 digits."""
    if isinstance(part, Math):
        return part.text
    return part if isinstance(part, str) else str(_TextPrinter().doprint(part))


def in_latex(expr: Expr) -> str:
    """What `sympy.latex` gives, at any length, and with the paper's ln for log."""
    return str(_LatexPrinter({"ln_notation": True}).doprint(expr))


def with_definition(number: Expr) -> str:
    """Like `in_full`, but a `Root` is written as the call that makes it, and not as its name."""
    if not isinstance(number, Root):
        return in_full(number)
    return f"Root({number.name!r}, {in_full(number.polynomial)}, {in_full(number.interval)})"


def briefly(number: Expr) -> str:
    """The whole of a short number, and the first digits of a long one, such as ``~0.3183``."""
    return in_full(_shortened(number, {}))


def needs_a_name(number: Expr) -> bool:
    """Whether a number is the root of a polynomial, and has no formula that could be printed."""
    return isinstance(number.as_coeff_Mul()[1], Root | sp.CRootOf)


def value_if_named(number: Expr) -> Line:
    """The " ~ 3.58986" that follows a name such as "z1"; nothing for a number with a formula."""
    if not needs_a_name(number):
        return ()
    value = approximate(number, 6)
    return (Math(f" ~ {value}", rf"\approx {in_latex(value)}"),)


def unabridged(parts: Line, names: Names) -> Line:
    """A line with every digit, in which the named numbers appear by name."""
    return tuple(
        part if isinstance(part, str | Math) else _by_name(part, names)
        for part in _split_vectors(parts)
    )


def abridged(parts: Line, names: Names) -> Line:
    """A line for a screen: long numbers are rounded, and a long line loses its middle."""

    def leading(parts: Iterable[Part], width: int) -> list[Part]:
        """The first parts, shortened, that fit in `width`. The others are never written out."""
        kept = []
        for part in parts:
            short = _shortened(part, names)
            width -= len(in_full(short))
            if width < 0:
                break
            kept.append(short)
        return kept

    parts = _split_vectors(parts)
    if len(kept := leading(parts, LINE_WIDTH)) == len(parts):
        return tuple(kept)
    start, end = leading(parts, LINE_WIDTH // 2), leading(reversed(parts), LINE_WIDTH // 2)
    return (*start, " ... ", *reversed(end))


def typeset_width(part: Part) -> int:
    """About how many characters wide a part is in LaTeX, where a fraction is stacked."""
    if isinstance(part, sp.Expr):
        terms = sp.Add.make_args(part)
        return sum(max(len(in_full(half)) for half in sp.fraction(term)) + 1 for term in terms)
    return len(in_full(part))


def clipped(text: str, width: int = WIDTH) -> str:
    """Text with " ... " in place of its middle, if it is longer than `width`."""
    if len(text) <= width:
        return text
    return f"{text[: width // 2]} ... {text[5 - width // 2 :]}"


def _notation(words: str) -> Math:
    """What stands between dollar signs in a template. Plain text writes a_{ij} as a_ij."""
    latex = words.replace("<=", r"\le").replace(">=", r"\ge").replace("max", r"\max")
    return Math(words.replace("{", "").replace("}", ""), latex)


def _split_vectors(parts: Line) -> Line:
    """A line with each entry of a vector as a formula of its own, so that the line can break."""
    flat: list[Part] = []
    for part in parts:
        flat += line("$({})$", separated(", ", part)) if isinstance(part, sp.Tuple) else [part]
    return tuple(flat)


def _by_name(expr: Expr, names: Names) -> Expr:
    """An expression with symbols in place of the named numbers: 7 - z1 for 7 - CRootOf(...)."""
    replacements: dict[Expr, Expr] = {}
    for name, number in names.items():
        if expr == number:
            return sp.Symbol(name)
        scale, root = number.as_coeff_Mul()  # sympy writes some roots as a multiple of another
        replacements.setdefault(root, sp.Symbol(name) / scale)
    return expr.xreplace(replacements)


def _shortened(part: Part, names: Names) -> Part:
    """A part for a screen. A long number becomes "~0.3183", and a long formula is left out."""
    if isinstance(part, str):
        return clipped(part, LINE_WIDTH // 2)
    if isinstance(part, Math):
        return part
    is_number = isinstance(part, sp.Expr) and not part.free_symbols
    named = _by_name(part, names)
    if _is_short(named, WIDTH if is_number else 2 * WIDTH):
        return named
    if is_number:
        value = approximate(part, 12)
        return Math(f"~{value}", rf"{{\sim}}{in_latex(value)}")
    return Math("[too long to show]", r"\text{[too long to show]}")


def _is_short(expr: Expr, width: int) -> bool:
    """Whether the text of an expression fits in `width` characters."""
    # Writing out a long expression can take seconds, so first rule it out by its size in bits.
    bits = 0
    for part in sp.preorder_traversal(expr):
        bits += part.p.bit_length() + part.q.bit_length() if part.is_Rational else 1
        if bits > 8 * width:
            return False
    return len(in_full(expr)) <= width


class _TextPrinter(StrPrinter):  # type: ignore[misc]
    def _print_Rational(self, number: Expr) -> str:
        if number.q == 1:
            return _digits(number.p)
        return f"{_digits(number.p)}/{_digits(number.q)}"

    _print_Integer = _print_Rational


class _LatexPrinter(LatexPrinter):  # type: ignore[misc]
    def _print_Rational(self, number: Expr) -> str:
        if number.q == 1:
            return _digits(number.p)
        fraction = rf"\frac{{{_digits(abs(number.p))}}}{{{_digits(number.q)}}}"
        return f"- {fraction}" if number.p < 0 else fraction


def _digits(integer: int) -> str:
    return str(Decimal(int(integer)))
