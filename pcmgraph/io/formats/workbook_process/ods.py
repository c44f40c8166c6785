"""Find the errors and unsaved formulas in an ods file, from its content.xml."""

import io
from collections.abc import Iterator
from itertools import product
from xml.etree.ElementTree import Element, iterparse


def valueless(xml: bytes) -> Iterator[tuple[str, int, int, str]]:
    """The sheet, row, column and text of each error, and of each formula with no saved value."""
    if b"formula" not in xml and b"error" not in xml:
        return
    sheet, top = "", 0
    for event, element in iterparse(io.BytesIO(xml), ["start", "end"]):
        tag = element.tag.rpartition("}")[2]
        if (event, tag) == ("start", "table"):
            sheet, top = "".join(_values(element, "name")), 0
        elif (event, tag) == ("end", "table-row"):
            rows, left = _span(element, "number-rows-repeated", top), 0
            for cell in element:
                columns = _span(cell, "number-columns-repeated", left)
                if text := _text(cell):
                    yield from ((sheet, *place, text) for place in product(rows, columns))
                left = columns.stop
            top = rows.stop
            element.clear()


def _values(element: Element, name: str) -> list[str]:
    """The attributes of this name in any namespace. LibreOffice gives a cell two value-types."""
    return [value for key, value in element.items() if key.rpartition("}")[2] == name]


def _span(element: Element, repeats: str, start: int) -> range:
    """The rows or columns that an element covers. One element stands for a run of equal ones."""
    return range(start, start + int("".join(_values(element, repeats)) or 1))


def _text(cell: Element) -> str | None:
    """The error or formula of a valueless cell, or None for any other cell."""
    types, formula = _values(cell, "value-type"), "".join(_values(cell, "formula"))
    shown = "".join(text for line in cell.iterfind("{*}p") for text in line.itertext())
    # Older programs save an error as the number 0, so only the shown text, such as #REF!, tells.
    # The text ### is no error: it is a number in a column that is too narrow.
    shows_an_error = shown.startswith(("#", "Err:")) and shown.strip("#")
    if "error" in types or (formula and shows_an_error):
        return shown or "#VALUE!"
    is_empty_text = not shown and cell.find("{*}p") is not None
    if formula and not types and not is_empty_text:
        return shown or f"={formula.partition('=')[2]}"
    return None
