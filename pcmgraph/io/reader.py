"""Open a file and return the comparisons in it."""

import csv
import sys
from os import PathLike
from pathlib import Path

from pcmgraph.errors import InputError
from pcmgraph.io.graphml import read_graphml
from pcmgraph.model.pcm import PCM


def read(path: str | PathLike[str]) -> PCM:
    """Read a CSV matrix, bare or with labels on both sides. ``-`` is standard input."""
    if str(path).endswith(".graphml"):
        return PCM(read_graphml(Path(path).read_bytes(), "check"))
    try:
        text = sys.stdin.read() if path == "-" else Path(path).read_text(encoding="utf-8-sig")
        rows = [[cell.strip() or None for cell in row] for row in csv.reader(text.splitlines())]
    except (OSError, UnicodeError, csv.Error) as error:
        raise InputError(f"Cannot read {path}: {error}.") from None
    if rows and rows[0][:1] != ["1"]:
        return PCM([row[1:] for row in rows[1:]], rows[0][1:])
    return PCM(rows)
