"""Text and numbers as LaTeX, for every `to_latex` method.

What these functions write compiles with plain pdflatex and the package amsmath.
"""

import re
import unicodedata
from collections.abc import Sequence
from fractions import Fraction

from pcmgraph._support.display import Table, printable

_GREEK = (
    "alpha beta gamma delta varepsilon zeta eta theta iota kappa lambda mu nu xi pi rho sigma tau "
    "upsilon varphi chi psi omega Gamma Delta Theta Lambda Xi Pi Sigma Phi Psi Omega"
)
_SYMBOLS = {
    **dict(zip("αβγδεζηθικλμνξπρστυφχψωΓΔΘΛΞΠΣΦΨΩ", _GREEK.split(), strict=True)),
    **{"≤": "le", "≥": "ge", "≠": "ne", "≈": "approx", "∞": "infty", "→": "to"},
}
_COMMANDS = {
    **{char: f"\\{char}" for char in "#$%&_{}"},
    # At the start of a row, these would be taken for arguments of the \\ that ends the row before.
    **{char: f"{{{char}}}" for char in "[]*"},
    **{char: rf"\ensuremath{{\{name}}}" for char, name in _SYMBOLS.items()},
    # The default fonts have no ogonek, and a cedilla is the nearest mark.
    **{char: rf"\c{{{plain}}}" for char, plain in zip("ĄąĘęĮįŲų", "AaEeIiUu", strict=True)},
    "\\": r"\textbackslash{}",
    "^": r"\textasciicircum{}",
    "~": r"\textasciitilde{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    "`": r"\textasciigrave{}",
    '"': r"\texttt{\char34}",
    "−": r"\ensuremath{-}",
}

# Besides ASCII, these are the characters that LaTeX's default fonts have.
_KNOWN_SIGNS = "ßæÆœŒøØłŁı¡¿§¶©®°±×÷·µ£€¥¢½¼¾¹²³–—‘’“”…•\N{NO-BREAK SPACE}"
_KNOWN_ACCENTED = (
    "ÀÁÂÃÄÅÇÈÉÊËÌÍÎÏÑÒÓÔÕÖÙÚÛÜÝàáâãäåçèéêëìíîïñòóôõöùúûüýÿĀāĂăĆćĈĉĊċČčĎďĒēĔĕĖėĚěĜĝĞğĠġĢģĤĥĨĩĪīĬĭİĴĵ"
    "ĶķĹĺĻļĽľŃńŅņŇňŌōŎŏŐőŔŕŖŗŘřŚśŜŝŞşŠšŢţŤťŨũŪūŬŭŮůŰűŴŵŶŷŸŹźŻżŽžȘșȚț"
)


def escaped(text: str) -> str:
    r"""A user's text, such as a label, made safe for text mode, a table's cell or ``\text``.

    A character that pdflatex would stop at, such as a Chinese one, is written as its code point.

    Example:
        >>> from pcmgraph._support.latex import escaped
        >>> print(escaped("R&D 50% 中"))
        R\&D 50\% (U+4E2D)
    """
    text = unicodedata.normalize("NFC", printable(text))
    # An empty group keeps two hyphens from becoming one dash.
    return re.sub("-(?=-)", "-{}", "".join(map(_character, text)))


def fraction(value: Fraction) -> str:
    r"""A positive rational number for math mode: ``3`` or ``\frac{2}{7}``."""
    if value.denominator == 1:
        return str(value.numerator)
    return rf"\frac{{{value.numerator}}}{{{value.denominator}}}"


def decimal(value: float, digits: int) -> str:
    r"""A float to so many significant digits, for math mode: ``1.414`` or ``2.5 \cdot 10^{-7}``."""
    mantissa, _, exponent = f"{value:.{digits}g}".partition("e")
    return rf"{mantissa} \cdot 10^{{{int(exponent)}}}" if exponent else mantissa


def tabular(table: Table, alignment: str | None = None) -> str:
    """A centred table, whose text cells are LaTeX already.

    `alignment` is the argument of the environment. By default, text is left and numbers are right.
    """

    def row(cells: Sequence[str | float]) -> str:
        texts = (c if isinstance(c, str) else f"${decimal(c, table.digits)}$" for c in cells)
        return f"  {' & '.join(texts)} \\\\"

    if alignment is None:
        columns = zip(table.header, *table.rows, strict=True)
        alignment = "".join("l" if all(isinstance(c, str) for c in col) else "r" for col in columns)
    return "\n".join(
        [
            r"\begin{center}\renewcommand{\arraystretch}{1.3}",  # leaves room for fractions
            rf"\begin{{tabular}}{{{alignment}}}",
            rf"{row(table.header)} \hline",
            *map(row, table.rows),
            r"\end{tabular}",
            r"\end{center}",
        ]
    )


def _character(char: str) -> str:
    if char in _COMMANDS:
        return _COMMANDS[char]
    if char.isascii() or char in _KNOWN_SIGNS or char in _KNOWN_ACCENTED:
        return char
    return f"(U+{ord(char):04X})"
