"""Reading JSON: a matrix or a list of pairs, with or without labels; or several of those."""

import json
from collections import Counter
from functools import partial
from typing import Any

from pcmgraph.errors import InputError
from pcmgraph.io.cells import parse
from pcmgraph.io.grid import Grid
from pcmgraph.io.layouts.block import NO_ROW, Block
from pcmgraph.io.layouts.finder import find_all
from pcmgraph.io.layouts.lists import find_list
from pcmgraph.io.layouts.matrices import read_block
from pcmgraph.io.options import MAX_CELLS, MAX_MATRICES, Found, Layout, Options, check_limit
from pcmgraph.model.judgements import Judgements
from pcmgraph.model.matrices import check_shape

_LAYOUTS: tuple[Layout, ...] = "matrix", "pairs", "counts"
_FORMS = (
    'Give a list of rows, or an object with "matrix", "pairs" or "counts" and optionally "labels".'
)


def find_in_json(text: str, options: Options) -> list[Found]:
    """The comparisons in a JSON document. Numbers are kept as they are written."""
    check_limit(text.count(",") + text.count("["), MAX_CELLS, "cells")
    try:
        document = json.loads(
            text, parse_float=str, parse_int=str, parse_constant=str, object_pairs_hook=_object
        )
    except json.JSONDecodeError as error:
        raise InputError(
            f"It is not valid JSON at line {error.lineno}, column {error.colno}: {error.msg}. "
            "Correct it there."
        ) from None
    except RecursionError:
        raise InputError(f"The JSON is nested too deeply. {_FORMS}") from None

    if _is_one(document):
        parts = [("", document)]
    elif isinstance(document, dict):
        parts = list(document.items())
    else:
        parts = [
            (part.get("name", "") if isinstance(part, dict) else "", part) for part in document
        ]
    check_limit(len(parts), MAX_MATRICES, "matrices")
    if not (parts and all(_is_one(part) for _, part in parts)):
        raise InputError(f"The JSON holds no comparisons. {_FORMS}")
    return [Found(str(title), partial(_read, part, options)) for title, part in parts]


def _object(members: list[tuple[str, Any]]) -> dict[str, Any]:
    if len(result := dict(members)) < len(members):
        repeated = Counter(key for key, _ in members).most_common(1)[0][0]
        raise InputError(f"An object has the key {repeated!r:.40} twice. Keep one of them.")
    return result


def _is_one(part: Any) -> bool:
    """Whether this is one set of comparisons: rows of plain values, or an object around such."""
    if isinstance(part, dict):
        return sum(_is_table(part.get(layout)) for layout in _LAYOUTS) == 1
    return _is_table(part)


def _is_table(rows: Any) -> bool:
    return (
        isinstance(rows, list)
        and {type(row) for row in rows} in ({list}, {dict})
        and not any(
            isinstance(cell, list | dict)
            for row in rows
            for cell in (row.values() if isinstance(row, dict) else row)
        )
    )


def _read(part: Any, options: Options) -> Judgements:
    labels, rows = None, part
    if isinstance(part, dict):
        layout = next(layout for layout in _LAYOUTS if _is_table(part.get(layout)))
        labels, rows, options = part.get("labels"), part[layout], options._replace(layout=layout)
    grid = _grid(rows, options)
    if isinstance(part, dict) and options.layout == "matrix":
        check_shape(len(rows), [len(row) for row in rows])
        at = {number: row for row, number in enumerate(grid.numbers)}
        block = Block(grid, [at.get(k + 1, NO_ROW) for k in range(len(rows))], range(len(rows)))
        return read_block(block, labels, options, [])
    if isinstance(labels, list):
        labels = [parse(str(label)).text for label in labels]
    found, *others = find_list(grid, options, labels) or find_all({"": grid}, options)[""]
    if others:
        raise InputError("These rows hold several matrices. Give each its own list of rows.")
    return found.read()


def _grid(rows: list[Any], options: Options) -> Grid:
    """The rows, numbered from 1. Objects go under a header of their keys."""
    start = 1
    if isinstance(rows[0], dict):
        keys = list(dict.fromkeys(key for row in rows for key in row))
        check_limit(len(keys) * len(rows), MAX_CELLS, "cells")
        rows, start = [keys, *([row.get(key) for key in keys] for row in rows)], 0
    cells = (["" if cell is None else str(cell) for cell in row] for row in rows)
    return Grid(enumerate(cells, start), "." if options.decimal == "auto" else options.decimal)
