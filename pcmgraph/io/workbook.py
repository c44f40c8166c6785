"""From an xlsx, xls or ods workbook to a grid for each sheet.

A workbook of a few bytes can ask its reader for any amount of memory, and the reader's native code
then ends the process. So `sheets` runs it in a process of its own, under limits.
"""

import json
import os
import subprocess
import sys
from pathlib import Path

from pcmgraph._extras import require
from pcmgraph.errors import InputError, LimitError
from pcmgraph.io.grid import Grid
from pcmgraph.io.options import MAX_CELLS, check_limit

_MAX_MEMORY = 2**30
_MAX_SECONDS = 60


def workbook_grids(content: bytes, decimal: str) -> dict[str, Grid]:
    """Each sheet by name. A formula gives the value that was saved with it, and is never run."""
    require("python_calamine", extra="excel", purpose="Reading a workbook")
    script = Path(__file__).with_name("sheets.py")
    try:
        run = subprocess.run(
            [sys.executable, "-P", script, str(MAX_CELLS), str(_MAX_MEMORY)],
            input=content,
            capture_output=True,
            check=True,
            timeout=_MAX_SECONDS,
            env=os.environ | {"PYTHONPATH": os.pathsep.join(filter(None, sys.path))},
        )
    except subprocess.SubprocessError:
        raise LimitError(
            f"The workbook is damaged, or needs more than {_MAX_MEMORY >> 30} GB or {_MAX_SECONDS} "
            "s to open, which are the limits. Copy the comparisons to a new one, or save as CSV."
        ) from None
    answer = json.loads(run.stdout)
    if "error" in answer:
        raise InputError(
            f"It cannot be opened as a workbook: {answer['error']:.200}. Save it again as xlsx "
            "or CSV, with no password."
        )
    check_limit(answer["cells"], MAX_CELLS, "cells")
    return {name: Grid(enumerate(rows, 1), decimal) for name, rows in answer["sheets"].items()}
