"""The tables in an xlsx, xls or ods workbook.

A workbook of a few bytes can ask its reader for any amount of memory, and the reader's native code
then ends the process. So `workbook_process` opens it in a process of its own, under limits. No
formula is run: a cell gives the value that was saved with it.
"""

import json
import os
import subprocess
import sys
from pathlib import Path
from typing import Any

from pcmgraph._support.display import counted, listing
from pcmgraph._support.imports import require
from pcmgraph._support.messages import Message, Option
from pcmgraph.errors import InputError, LimitError, PCMError
from pcmgraph.io.cells import parse
from pcmgraph.io.grid import Grid
from pcmgraph.io.layouts.candidates import Candidate
from pcmgraph.io.layouts.choose import choose
from pcmgraph.io.options import MAX_CELLS, Options, check_limit

_MAX_MEMORY = 2**30
_MAX_SECONDS = 60
_PROGRAM = (
    "import sys; sys.path += sys.argv[1:]; from workbook_process import main; main({}, {}, {!a})"
)

_Valueless = tuple[int, int, str]
"""A cell's row and column from 0, and its error or formula."""


def tables_in_workbook(
    content: bytes, options: Options
) -> tuple[dict[str, list[Candidate]], list[str]]:
    """The tables in the chosen sheets, or else in the visible ones; and notes on the others."""
    given = options.sheet if isinstance(options.sheet, list | tuple) else [options.sheet]
    chosen = [str(name) for name in given if name is not None]
    answer = _opened(content, chosen or [str(options.matrix or "").partition(": ")[0]])
    if "Cell limit exceeded" in answer.get("damage", ""):  # python-calamine's own limit
        check_limit(MAX_CELLS + 1, MAX_CELLS, "cells")
    if "damage" in answer:
        raise InputError(
            f"It cannot be opened as a workbook: {answer['damage']:.200}. Save it again as xlsx "
            "or CSV, with no password."
        )
    check_limit(answer["cells"], MAX_CELLS, "cells")
    names = [*answer["sheets"], *answer["hidden"]]
    if options.cells is None and {"multInp", "In1"} <= {*names}:
        raise InputError(
            "It is Goepel's AHP template, which pads its matrices with unused items and "
            "participants. pcmgraph does not read that format. Paste the values of each "
            "participant's matrix, for the criteria in use, into a new workbook."
        )
    if unknown := [name for name in chosen if name not in names]:
        known = listing(list(map(repr, names)), 20)
        raise InputError(f"It has no sheet {unknown[0]!r:.60}. Choose from {known}.")
    grids = {
        name: _grid(name, rows, answer["valueless"][name], options.decimal)
        for name, rows in answer["sheets"].items()
        if name in chosen or not chosen
    }
    filled = [name for name, grid in grids.items() if grid.rows]
    if options.cells is not None and len(filled) > 1 and not chosen:
        raise InputError(
            Message(
                f"It has the sheets {listing(list(map(repr, filled)), 20)}. Say which has the "
                f"range {options.cells}, as in ",
                Option("sheet", filled[0]),
                ".",
            )
        )
    sheets = choose(grids, options)
    return sheets, _notes_on_workbook(answer, grids, sheets, is_whole=not chosen)


def _grid(sheet: str, rows: list[list[Any]], valueless: list[_Valueless], decimal: str) -> Grid:
    """A sheet's cells. A valueless one is blank, unless it only spells a number, as =1/3 does."""
    lost: dict[bool, list[str]] = {False: [], True: []}
    for row, column, text in valueless:
        is_formula = text.startswith("=")
        is_number = is_formula and parse(text).is_number and not {*text} & {*":,"}
        rows += ([] for _ in range(row + 1 - len(rows)))
        rows[row] += [""] * (column + 1 - len(rows[row]))
        rows[row][column] = text if is_number else ""
        if not is_number:
            lost[is_formula].append(f"{text:.40} at row {row + 1}, column {column + 1}")
    recalculate = "Open the workbook in a spreadsheet program, recalculate it and save it."
    grid = Grid(enumerate(rows, 1), decimal)
    grid.sheet = sheet
    grid.cautions = [
        f"Read {counted(len(cells), 'cell')} of sheet {sheet!r} with {fault} as blank, from "
        f"{cells[0]}. {advice}"
        for cells, fault, advice in [
            (lost[False], "an error", "If a judgement is meant, correct it."),
            (lost[True], "a formula but no saved value", recalculate),
        ]
        if cells
    ]
    return grid


def _notes_on_workbook(
    answer: Any, grids: dict[str, Grid], sheets: dict[str, list[Candidate]], is_whole: bool
) -> list[str]:
    """Notes on the hidden sheets, and on those in which nothing was found."""
    notes: list[str] = []
    if answer["hidden"] and is_whole:
        hidden = f"Skipped the hidden sheets {listing(list(map(repr, answer['hidden'])))}."
        advice = Option("sheet", answer["hidden"][0])
        notes.append(Message(hidden, " To read one, choose it, as in ", advice, "."))
    if not answer["is_checked"]:
        notes.append(
            "Cells with an error, or a formula but no saved value, cannot be told from blank ones "
            "in this workbook. Save it as xlsx to have them checked."
        )
    bare = [g for name, g in grids.items() if not sheets.get(name) and (g.rows or g.cautions)]
    if bare:
        names = listing([repr(grid.sheet) for grid in bare])
        notes.append(f"No comparisons were found in the sheets {names}.")
    return notes + [caution for grid in bare for caution in grid.cautions][:1]


def _opened(content: bytes, wanted: list[str]) -> Any:
    """What `workbook_process` answers. It reads the `wanted` sheets even if hidden.

    The process runs with none of the user's start-up files, settings or search path, and looks in
    the standard library first, so that nothing but the workbook can make it fail.
    """
    calamine = require("python_calamine", extra="excel", purpose="Reading a workbook")
    folders = Path(__file__).parent, Path(calamine.__path__[0]).parent
    settings = {k: v for k, v in os.environ.items() if k == "PYTHONHOME" or k[:6] != "PYTHON"}
    program = _PROGRAM.format(MAX_CELLS, _MAX_MEMORY, [name[:200] for name in wanted[:100]])
    try:
        run = subprocess.run(
            [_interpreter(), "-S", "-P", "-c", program, *folders],
            input=content,
            capture_output=True,
            timeout=_MAX_SECONDS,
            env=settings,
        )
    except subprocess.TimeoutExpired:
        raise _past_limit(f"{_MAX_SECONDS} s") from None
    except OSError as error:
        raise _no_process(str(error)) from None
    complaint = run.stderr.decode(errors="replace").strip()
    if "MemoryError" in complaint or "memory allocation" in complaint:
        raise _past_limit(f"{_MAX_MEMORY >> 30} GB")
    try:
        return json.loads(run.stdout.rstrip().rpartition(b"\n")[2])
    except ValueError:
        last_words = complaint.rpartition("\n")[2] or "no answer"
        raise _no_process(f"exit status {run.returncode}, {last_words:.200}") from None


def _interpreter() -> Path:
    """This Python's program. In a host application, `sys.executable` is empty or is the host."""
    own, home = Path(sys.executable or ""), Path(sys.base_exec_prefix)
    if own.name.lower().startswith("python") and own.is_file():
        return own
    version = f"{sys.version_info.major}.{sys.version_info.minor}"
    return home / ("python.exe" if os.name == "nt" else f"bin/python{version}")


def _past_limit(limit: str) -> LimitError:
    return LimitError(
        f"The workbook needs more than {limit} to open, which is the limit. Copy the comparisons "
        "to a new one, or save them as CSV."
    )


def _no_process(cause: str) -> PCMError:
    return PCMError(
        f"A second Python process opens workbooks, and it failed: {cause}. Save the comparisons "
        "as CSV, which needs none."
    )
