"""What one cell of a file holds, in whatever way it was typed.

`parse` classifies a cell, and spells any number in it in the one way that the model reads: so
"2,5", "2 1/2", "=5/2" and "5:2" all become a decimal or a fraction.

A spreadsheet turns a typed fraction such as 1/3 into a date such as 3-Jan, and 1:3 into a time.
Which fraction it was cannot be told from the date alone, so `recovered` asks the mirror cell.
"""

import math
import re
import unicodedata
from collections.abc import Mapping
from enum import IntEnum
from typing import NamedTuple

from pcmgraph._support.display import counted
from pcmgraph.errors import InputError
from pcmgraph.model.labels import key_of
from pcmgraph.model.numbers import MAX_DIGITS, NUMBER, read_judgement, with_decimal_point
from pcmgraph.model.reciprocity import reconcile
from pcmgraph.model.tables.columns import Column, column_of
from pcmgraph.model.tables.vocabulary import MISSING_MARKS, is_total


class Kind(IntEnum):
    """The kinds of cell. They are compared by order: those from `ONE` on can be a judgement."""

    BLANK = 0
    TEXT = 1
    MISSING = 2
    ZERO = 3
    ONE = 4
    NUMBER = 5
    DATE = 6


class Cell(NamedTuple):
    """A cell, both as a label and as a number."""

    kind: Kind
    text: str
    value: str | float | None = None
    """A number in the form that the model reads. A lone comma counts as a decimal mark here."""

    @property
    def is_number(self) -> bool:
        """Whether it is any number, 0 included."""
        return Kind.ZERO <= self.kind <= Kind.NUMBER

    @property
    def is_whole(self) -> bool:
        """Whether it is written as digits alone."""
        return self.is_number and self.text.isdigit()

    @property
    def is_word(self) -> bool:
        """Whether it could be a name: text, or a word such as NA that may also mean "missing"."""
        return self.kind == Kind.TEXT or (not self.is_number and any(map(str.isalpha, self.text)))

    @property
    def is_percentage(self) -> bool:
        """Whether it is like 75%, which is text unless a table of win rates holds it."""
        return self.text[-1:] == "%" and self.text[0].isdigit()

    @property
    def is_cross(self) -> bool:
        """Whether it is a mark that strikes out the diagonal, and anywhere else is text."""
        return self.text in ("x", "X", "×", "\\")

    @property
    def is_total(self) -> bool:
        """Whether it is a heading such as "Total", which no item would have."""
        return self.kind == Kind.TEXT and is_total(self.text)

    @property
    def key(self) -> str:
        """Its text without case and spacing, by which labels are matched."""
        return key_of(self.text)

    def roughly(self) -> float:
        """The number as a float, or NaN if there is none."""
        top, _, bottom = str(self.value).partition("/")
        try:
            return float(top) / float(bottom or 1)
        except (ValueError, ZeroDivisionError):
            return math.nan


BLANK = Cell(Kind.BLANK, "")

_INVISIBLE = dict.fromkeys(map(ord, "\u200b\u200e\u200f\u2060"))
# Other signs for minus and for division, full-width digits, and fractions in one character.
_PLAIN_FORMS = str.maketrans(
    {"−": "-", "⁄": "/", "∕": "/", "÷": "/", ":": "/", "：": "/"}
    | {chr(wide): chr(wide - 0xFEE0) for wide in range(0xFF0C, 0xFF1A)}
    | {
        vulgar: " " + unicodedata.normalize("NFKC", vulgar).replace("⁄", "/")
        for vulgar in "¼½¾⅐⅑⅒⅓⅔⅕⅖⅗⅘⅙⅚⅛⅜⅝⅞"
    }
)
_NAME = re.compile(r"[A-Za-z][A-Za-z0-9_]*")
_MIXED = re.compile(r"([0-9]+) ([0-9]+)/([0-9]+)")  # 2 1/2
# Digits in groups of three: 1,250,000 or 1.250,5 or 1'250.
_GROUPED = re.compile(r"[1-9][0-9]{0,2}([,. '])[0-9]{3}(?:\1[0-9]{3})*(?:(?!\1)[.,][0-9]+)?")
_WRAPPED = re.compile(r"""[=']? ?("?)(.*?)\1(?: (?:#|//).*)?""")  # =1/3, '1/3, ="1/3", 3 # why


def parse(raw: str | float) -> Cell:
    """Classify a cell of text, or a number from a workbook."""
    if not isinstance(raw, str):
        return _number(repr(raw).removesuffix(".0"), raw)
    if _NAME.fullmatch(raw) and raw.lower() not in MISSING_MARKS:  # a short cut for most labels
        return Cell(Kind.TEXT, raw)
    if not raw.isascii():
        raw = unicodedata.normalize("NFC", raw.translate(_INVISIBLE))
    text = " ".join(raw.split())
    if not text:
        return BLANK
    if text.casefold() in MISSING_MARKS:
        return Cell(Kind.MISSING, text)
    value = _spell_plainly(text)
    if value is not None:
        return _number(text, value)
    if any(map(str.isdigit, text)) and (ratios := _typed_forms(text)):
        return Cell(Kind.ONE, text, "1") if ratios[0] == "1/1" else Cell(Kind.DATE, text)
    return Cell(Kind.TEXT, text)


def _number(text: str, value: str | float) -> Cell:
    cell = Cell(Kind.NUMBER, text, value)
    size = cell.roughly()
    if size == 1:
        return Cell(Kind.ONE, text, value)
    if size == 0 and not str(value).lower().partition("e")[0].strip("+-0."):  # and not 1e-999
        return Cell(Kind.ZERO, text, value)
    return cell


def _spell_plainly(text: str) -> str | None:
    """The number as a decimal with a point, or as a fraction of two such."""
    if not NUMBER.fullmatch(with_decimal_point(text)):
        wrapped = _WRAPPED.fullmatch(text) if len(text) <= MAX_DIGITS else None
        text = " ".join(wrapped[2].translate(_PLAIN_FORMS).split()) if wrapped else ""
    if NUMBER.fullmatch(with_decimal_point(text)):
        return with_decimal_point(text)
    if mixed := _MIXED.fullmatch(text):
        whole, top, bottom = map(int, mixed.groups())
        return f"{whole * bottom + top}/{bottom}"
    if grouped := _GROUPED.fullmatch(text):
        return text.replace(grouped[1], "").replace(",", ".")
    return None


# The months' first letters in English, and in a few languages of western Europe where they differ.
_MONTHS = (
    "jan ene gen|feb fév fev|mar mär mrz|apr abr avr|may mai mag|jun giu juin|jul lug juil|"
    "aug ago aoû|sep set|oct okt out ott|nov|dec dez dic déc"
)
_MONTH = {name: k for k, names in enumerate(_MONTHS.split("|"), 1) for name in names.split()}
_MONTH_NAME = rf"({'|'.join(_MONTH)})[^\W\d]{{0,6}}\.?"
_DATE = re.compile(
    rf"(\d\d?)[-./ ] ?{_MONTH_NAME}(?:[-./ ]\d{{2,4}})?"  # 3-Jan
    rf"|{_MONTH_NAME}[-./ ](\d\d?)(?:,? \d{{4}})?"  # Jan-03
    r"|\d{4}[-/](\d\d?)[-/](\d\d?)(?:[ t][\d:.]+)?"  # 2024-01-03
    r"|(\d\d?)[-./](\d\d?)[-./]\d{2,4}(?: [\d:]+)?"  # 1/3/2024
    r"|(\d\d?):(\d\d):00(?: am)?"  # 01:03:00
)


def _typed_forms(text: str) -> list[str]:
    """What may have been typed to give this date; empty if the text is not a date."""
    match = _DATE.fullmatch(text.casefold())
    if match is None:
        return []
    one, other = (_MONTH.get(part) or int(part) for part in match.groups() if part)
    if not (one and other):
        return []
    return [f"{one}/{other}", f"{other}/{one}", f"{one}.{other}", f"{other}.{one}"]


def recovered(ratios: Column, mirrors: Mapping[int, int | None]) -> tuple[Column, list[str]]:
    """The ratios with a fraction in place of each date, and a note.

    `mirrors` maps the position of each date to that of its mirror cell, or to None if it has none.
    """
    if not mirrors:
        return ratios, []
    cells = [ratios[row] for row in range(len(ratios))]
    for row, mirror in mirrors.items():
        opposite = None if mirror is None else ratios[mirror]
        cells[row] = _recover(cells[row], opposite, ratios.place(row))
    first = min(mirrors)
    note = (
        f"The date at {ratios.place(first)} was read as {cells[first]}, as its mirror confirms. "
        f"In all, that repaired {counted(len(mirrors), 'cell')}."
    )
    return column_of(cells, ratios.place), [note]


def _recover(text: str, mirror: str | float | None, where: str) -> str:
    """The reading of a date that its mirror cell confirms."""
    try:
        opposite = read_judgement(mirror)
    except InputError:
        opposite = None
    for reading in _typed_forms(text) if opposite else []:
        if reconcile(read_judgement(reading), opposite, "check"):
            return reading
    raise InputError(
        f"The entry at {where} is the date {text}. A spreadsheet turns a fraction such as "
        f"{_typed_forms(text)[0]} into a date, and no mirror cell confirms which was typed. "
        "Type it again as a formula, as in =1/3."
    )
