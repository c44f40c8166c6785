"""The script that `workbook` runs: a workbook on standard input, and its cells as JSON on output.

It imports nothing from pcmgraph, so that it starts quickly.
"""

import io
import json
import sys
from contextlib import suppress
from typing import Any


def _sheets(content: bytes, most_cells: int) -> dict[str, Any]:
    from python_calamine import CalamineWorkbook

    book = CalamineWorkbook.from_filelike(io.BytesIO(content))
    sheets, cells = {}, 0
    for name in book.sheet_names:
        sheet = book.get_sheet_by_name(name)
        bottom, right = sheet.end or (0, 0)
        cells += (bottom + 1) * (right + 1)
        if cells > most_cells:
            return {"cells": cells}
        sheets[name] = [list(map(_plain, row)) for row in sheet.to_python(skip_empty_area=False)]
    return {"cells": cells, "sheets": sheets}


def _plain(cell: Any) -> str | float:
    """A number as a float, and all else, such as a date or a truth value, as text."""
    return float(cell) if type(cell) in (int, float) else str(cell)


def _main(most_cells: int, most_memory: int) -> None:
    with suppress(ImportError, OSError, ValueError):  # not every system has this limit
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        resource.setrlimit(resource.RLIMIT_AS, (most_memory, most_memory))
    try:
        answer = _sheets(sys.stdin.buffer.read(), most_cells)
    except MemoryError:
        raise
    except Exception as error:  # the reader has no one class for a damaged file
        answer = {"error": str(error)}
    print(json.dumps(answer))


if __name__ == "__main__":
    _main(*map(int, sys.argv[1:]))
