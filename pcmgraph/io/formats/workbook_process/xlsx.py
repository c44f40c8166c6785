"""Find the errors and unsaved formulas in an xlsx file, which is a zip archive of XML files."""

import io
import re
from collections.abc import Iterator
from xml.etree.ElementTree import Element, fromstring, iterparse
from zipfile import ZipFile

_WORTH_PARSING = re.compile(rb"""t\s*=\s*["']e["']|[<:]f[\s/>]""")  # an error, or a formula
_ADDRESS = re.compile(r"([A-Z]+)([0-9]+)")


def valueless(archive: ZipFile) -> Iterator[tuple[str, int, int, str]]:
    """The sheet, row, column and text of each error, and of each formula with no saved value."""
    parts = {name.replace("\\", "/").lower(): name for name in archive.namelist()}
    book = fromstring(archive.read(parts["xl/workbook.xml"]))
    links = fromstring(archive.read(parts["xl/_rels/workbook.xml.rels"]))
    targets = {link.get("Id"): link.get("Target", "").lower() for link in links}
    # XlsxWriter saves 0 for every formula, and asks Excel to work them out on opening.
    is_stale = any(one.get("fullCalcOnLoad") in ("1", "true") for one in book.iterfind("{*}calcPr"))
    for sheet in book.iterfind("{*}sheets/{*}sheet"):
        target = targets["".join(link for key, link in sheet.items() if key.endswith("}id"))]
        part = parts.get(f"xl/{target.removeprefix('/').removeprefix('xl/')}")
        if part and _WORTH_PARSING.search(xml := archive.read(part)):
            for row, column, cell in _cells(xml):
                if text := _text(cell, is_stale):
                    yield sheet.attrib["name"], row, column, text


def _cells(xml: bytes) -> Iterator[tuple[int, int, Element]]:
    """The row, column and element of each cell. A cell with no address follows the last one."""
    row = -1
    for _, element in iterparse(io.BytesIO(xml)):
        if element.tag.rpartition("}")[2] == "row":
            row, column = int(element.get("r", row + 2)) - 1, -1
            for cell in element.iterfind("{*}c"):
                address = _ADDRESS.fullmatch(cell.get("r", "").upper())
                row, column = _place(*address.groups()) if address else (row, column + 1)
                yield row, column, cell
            element.clear()


def _place(letters: str, digits: str) -> tuple[int, int]:
    """The row and column, from 0, of an address such as AB12."""
    column = 0
    for letter in letters:
        column = 26 * column + ord(letter) - ord("A") + 1
    return int(digits) - 1, column - 1


def _text(cell: Element, is_stale: bool) -> str | None:
    """The error or formula of a valueless cell, or None for any other cell.

    If the workbook `is_stale`, a formula's saved value of 0 is only a placeholder.
    """
    value, formula = cell.findtext("{*}v"), cell.findtext("{*}f")
    if cell.get("t") == "e":
        return value or "#VALUE!"
    is_text = cell.get("t") == "inlineStr" or (cell.get("t") == "str" and value is not None)
    is_saved = value and not (is_stale and value == "0")
    if formula is None or is_text or is_saved:
        return None
    return f"={formula or '...'}"  # a cell that shares another's formula has no text of its own
