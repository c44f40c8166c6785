"""The program that opens a workbook, in a process of its own with limited memory.

`pcmgraph.io.formats.workbook` starts it, sends it the file on standard input, and reads its answer
as JSON. python-calamine reads the cells' values. But it gives a blank for an error such as #REF!,
and for a formula that was saved without a value. The modules `xlsx` and `ods` each find
those "valueless" cells in their format, so that the user can be told. Of an xls file, the user is
told only that it may have some.

The process imports this folder as a top-level package, so that it starts quickly. That is why the
imports are relative, and why nothing else of pcmgraph is imported.
"""

import io
import json
import re
import sys
from collections.abc import Iterator
from contextlib import suppress
from typing import Any
from xml.etree.ElementTree import ParseError
from zipfile import ZipFile

from . import ods, xlsx

# An xls file is a sequence of records, each with two bytes for its kind and two for its size. Those
# of cells go on with six bytes for the place and the format, and then the value.
_VALUELESS_IN_XLS = re.compile(
    rb"\x05\x02\x08\x00.{7}\x01"  # an error
    rb"|\x06\x00.{8}[\x02\x03].{5}\xff\xff",  # a formula whose value is an error, or empty
    re.DOTALL,
)


def main(most_cells: int, most_memory: int, wanted: list[str]) -> None:
    """Read a workbook from standard input, and print the answer as the last line of output.

    `wanted` names the sheets that are read even if they are hidden.
    """
    with suppress(ImportError, OSError, ValueError):  # not every system has this limit
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        resource.setrlimit(resource.RLIMIT_AS, (most_memory, most_memory))
    try:
        answer = _answer(sys.stdin.buffer.read(), most_cells, wanted)
    except (MemoryError, ImportError):
        raise
    # A damaged file can raise any error, and a panic in calamine's Rust code is not an Exception.
    except BaseException as error:
        answer = {"damage": str(error)}
    print(f"\n{json.dumps(answer)}")


def _answer(content: bytes, most_cells: int, wanted: list[str]) -> dict[str, Any]:
    """The cells of each visible or wanted sheet, and a list of the valueless cells.

    If there are more than `most_cells`, the answer has only their count so far.
    """
    from python_calamine import CalamineWorkbook, SheetVisibleEnum

    book = CalamineWorkbook.from_filelike(io.BytesIO(content))
    sheets, sizes = {}, {}
    for about in book.sheets_metadata:
        name = about.name
        if about.visible == SheetVisibleEnum.Visible or name in wanted:
            sheet = book.get_sheet_by_name(name)
            bottom, right = sheet.end or (0, 0)
            sizes[name] = bottom + 1, right + 1
            if _cells(sizes) > most_cells:
                return {"cells": _cells(sizes)}
            sheets[name] = [[*map(_plain, row)] for row in sheet.to_python(skip_empty_area=False)]

    valueless: dict[str, list[tuple[int, int, str]]] = {name: [] for name in sheets}
    is_checked = False
    # The search fails on xlsb, and on files that only python-calamine is lenient enough to open.
    with suppress(LookupError, ParseError, ValueError):
        for name, row, column, text in _valueless(content):
            if name in sheets:
                height, width = sizes[name]
                sizes[name] = max(height, row + 1), max(width, column + 1)
                if sizes[name] != (height, width) and _cells(sizes) > most_cells:
                    return {"cells": _cells(sizes)}
                valueless[name].append((row, column, text))
        is_checked = True
    return {
        "cells": _cells(sizes),
        "sheets": sheets,
        "hidden": [name for name in book.sheet_names if name not in sheets],
        "valueless": valueless,
        "is_checked": is_checked,
    }


def _cells(sizes: dict[str, tuple[int, int]]) -> int:
    return sum(height * width for height, width in sizes.values())


def _plain(cell: Any) -> str | float:
    """A cell for JSON: a number as a float, and anything else, such as a date, as text."""
    return float(cell) if type(cell) in (int, float) else str(cell)


def _valueless(content: bytes) -> Iterator[tuple[str, int, int, str]]:
    """The sheet, the row and column from 0, and the text of each error or unsaved formula."""
    if not content.startswith(b"PK"):  # xlsx and ods are zip archives, which start with these bytes
        if _VALUELESS_IN_XLS.search(content):
            raise LookupError("Such cells cannot be placed in an xls file.")
        return iter(())
    archive = ZipFile(io.BytesIO(content))
    if "content.xml" in archive.namelist():
        return ods.valueless(archive.read("content.xml"))
    return xlsx.valueless(archive)
