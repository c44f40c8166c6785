"""JSON: a matrix or a list of pairs, with or without labels; or several of those.

    [[1, 3], ["1/3", 1]]
    {"labels": ["tea", "milk"], "matrix": [[1, 3], [null, 1]]}
    [{"winner": "Ada", "loser": "Ben"}, ...]
    {"Ann": ..., "Bob": ...}

A model of the package pyAHP, which holds a whole hierarchy, is turned into the last of these forms.
"""

import json
import re
from collections import Counter
from itertools import chain
from typing import Any

from pcmgraph._support.display import listing
from pcmgraph.errors import InputError
from pcmgraph.io.cells import parse
from pcmgraph.io.formats.pasted.code import script_tables
from pcmgraph.io.grid import Grid
from pcmgraph.io.layouts.candidates import Candidate, Evidence
from pcmgraph.io.layouts.choose import choose, with_messages
from pcmgraph.io.layouts.lists import ListRows
from pcmgraph.io.layouts.squares.block import NO_ROW, GridSquare
from pcmgraph.io.layouts.squares.matrices import square_of
from pcmgraph.io.options import MAX_CELLS, MAX_MATRICES, Layout, Options, check_limit
from pcmgraph.model.labels import read_labels
from pcmgraph.model.matrices import check_shape
from pcmgraph.model.tables.vocabulary import LABEL_KEYS

_LAYOUTS: tuple[Layout, ...] = "matrix", "pairs", "counts", "matches", "wins", "rates"
_NEXT_OBJECT = re.compile(r"[ \t]*\n\s*(?=\{)")
_FORMS = (
    'Give a list of rows, or an object with "matrix", "pairs", "counts", "matches", "wins" or '
    '"rates", and optionally "labels".'
)
# What a document that cannot be read may hold, and what to do about it.
_NOT_READ = {
    r'(?i)"(scores?|result|goals)"\s*:\s*[\[{]': (
        'It has nested scores, which are not read. Give each match the plain fields "score_a" and '
        '"score_b".'
    ),
    r'(?i)"(children|sub_?criteria|criteria|nodes)"\s*:\s*(\[\s*)?\{': (
        "It is a nested JSON tree, which is not read. Give a hierarchy as one object of matrices, "
        "each named after its node."
    ),
    r"\[\s*\[\s*\[[^\[\],]+,[^\[\],]+,[^\[\],]+\]\s*,\s*\[": (
        "If its cells are fuzzy numbers, such as [2, 3, 4], those are not read. Give one number "
        "for each pair."
    ),
}


def tables_in_json(text: str, options: Options) -> list[Candidate]:
    """The tables in a JSON document, or none if it is code. Numbers are kept as written."""
    # Each value follows a comma, a bracket or its key. JSON Lines has no comma between objects.
    value_count = max(text.count(",") + text.count("["), text.count('":'), text.count("{"))
    check_limit(value_count, MAX_CELLS, "cells")
    try:
        document = _document(text)
    except json.JSONDecodeError as error:
        if _is_code(text, error.pos):
            return []
        raise InputError(
            f"It is not valid JSON at line {error.lineno}, column {error.colno}: {error.msg}. "
            "Correct it there."
        ) from None
    except RecursionError:
        raise InputError(f"The JSON is nested too deeply. {_FORMS}") from None
    if isinstance(document, dict) and isinstance(document.get("preferenceMatrices"), dict):
        document = _nodes_of_pyahp(document)
    tables = _tables(document, options)
    if tables and not all(table.problem for table in tables):
        return [table._replace(cells=None) for table in tables]
    causes = [cause for sign, cause in _NOT_READ.items() if re.search(sign, text)][:1]
    if not tables:
        raise InputError(causes[0] if causes else f"The JSON holds no comparisons. {_FORMS}")
    return [table._replace(cells=None, cautions=causes) for table in tables]


def _is_code(text: str, fault_at: int) -> bool:
    """Whether text that is not valid JSON is rather a literal in code: [[1, 3], [1/3, 1]]."""
    stop = text[fault_at : fault_at + 1]
    has_lost_a_comma = stop.isdigit() and "," in text
    may_be_code = stop == "/" or text.lstrip().startswith("[")
    return may_be_code and not has_lost_a_comma and bool(script_tables(text))


def _document(text: str) -> Any:
    """The JSON value; or for JSON Lines, the list of the objects."""
    decoder = json.JSONDecoder(
        parse_float=str, parse_int=str, parse_constant=str, object_pairs_hook=_object
    )
    values, at = [], len(text) - len(text.lstrip())
    for _ in text:  # each value takes at least one character, so this bounds the loop
        value, stop = decoder.raw_decode(text, at)
        values.append(value)
        if not (gap := _NEXT_OBJECT.match(text, stop)):
            break
        at = gap.end()
    if rest := text[stop:].lstrip():
        raise json.JSONDecodeError("Extra data", text, len(text) - len(rest))
    return values if len(values) > 1 else value


def _object(members: list[tuple[str, Any]]) -> dict[str, Any]:
    if len(result := dict(members)) < len(members):
        repeated = Counter(key for key, _ in members).most_common(1)[0][0]
        raise InputError(f"An object has the key {repeated!r:.40} twice. Keep one of them.")
    return result


def _tables(document: Any, options: Options) -> list[Candidate]:
    """The tables in a document, or none if it has no known form."""
    are_objects = isinstance(document, list) and {type(row) for row in document} == {dict}
    if are_objects and not any(isinstance(row.get(k), list) for row in document for k in _LAYOUTS):
        return choose({"": _grid(document, options)}, options)[""]  # the rows of a list or survey
    if _is_one_table(document):
        parts = [("", document)]
    elif isinstance(document, dict):
        parts = list(document.items())
    else:
        names = (part if isinstance(part, dict) else {} for part in document)
        titles = (str(part.get("name") or part.get("title") or "") for part in names)
        parts = list(zip(titles, document, strict=True))
    check_limit(len(parts), MAX_MATRICES, "matrices")
    if not all(_is_one_table(part) for _, part in parts):
        return []
    tables = []
    for title, part in parts:  # each part keeps its name, even if it cannot be read
        try:
            table = _table(part, options)
        except InputError as error:
            table = Candidate("", Evidence.STATED, None, problem=error._message)
        tables.append(table._replace(title=title, person="", question="", is_left_out=False))
    return tables


def _is_one_table(part: Any) -> bool:
    """Whether this is one set of comparisons: rows of plain values, or an object around such."""
    if isinstance(part, dict):
        return sum(_are_rows(part.get(layout)) for layout in _LAYOUTS) == 1
    return _are_rows(part)


def _are_rows(rows: Any) -> bool:
    """Whether this is a list of lists, or of objects, with nothing nested in them."""
    if not isinstance(rows, list) or {type(row) for row in rows} not in ({list}, {dict}):
        return False
    cells = (cell for row in rows for cell in (row.values() if isinstance(row, dict) else row))
    return not any(isinstance(cell, list | dict) for cell in cells)


def _table(part: Any, options: Options) -> Candidate:
    """The record of one set of comparisons. The key that holds its rows gives their layout."""
    if not isinstance(part, dict):
        return _only_table(part, options)
    key = next(layout for layout in _LAYOUTS if _are_rows(part.get(layout)))
    rows = part[key]
    if key in ("pairs", "counts", "matches") or isinstance(rows[0], dict):
        table = _only_table(rows, options._replace(layout=key))
        if part.get("labels") is None or not isinstance(table.content, ListRows):
            return table
        names = [parse(label).text for label in read_labels(part["labels"])]
        return table._replace(content=table.content._replace(labels=names))
    if key != "matrix" or options.layout not in ("auto", "wins", "rates"):
        options = options._replace(layout=key)  # the word "matrix" does not say of what
    check_shape(len(rows), [len(row) for row in rows])
    grid, (labels, notes) = _grid(rows, options), _labels_of_square(part, len(rows))
    if not grid.rows:
        raise InputError("Every cell of the matrix is empty. Write 1 on its diagonal.")
    at = {number: row for row, number in enumerate(grid.numbers.tolist())}
    block = GridSquare(grid, [at.get(k + 1, NO_ROW) for k in range(len(rows))], range(len(rows)))
    return with_messages([square_of(block, labels, options)._replace(notes=notes)], grid)[0]


def _only_table(rows: list[Any], options: Options) -> Candidate:
    tables = choose({"": _grid(rows, options)}, options)[""]
    kept = [table for table in tables if not table.is_left_out]
    if len(kept) > 1:
        raise InputError("These rows hold several matrices. Give each its own list of rows.")
    return (kept or tables)[0]


def _labels_of_square(part: dict[str, Any], n: int) -> tuple[tuple[str, ...] | None, list[str]]:
    """The labels, or else the one list of items that fits; and a note on any lists passed over."""
    if part.get("labels") is not None:
        return read_labels(part["labels"], n), []
    lists = {
        key: names
        for key, names in part.items()
        if isinstance(names, list) and all(isinstance(name, str) for name in names)
    }
    fitting = [key for key in lists if len(lists[key]) == n and key.casefold() in LABEL_KEYS]
    if len(fitting) == 1:
        return read_labels(lists[fitting[0]]), []
    dropped = [
        repr(key)
        for key, names in lists.items()
        if key.casefold() in LABEL_KEYS or any(parse(name).is_word for name in names)
    ]
    note = f'The items were numbered, not named by {listing(dropped)}. Put their names in "labels".'
    return None, [note] if dropped else []


def _grid(rows: list[Any], options: Options) -> Grid:
    """The rows, numbered from 1. Objects go under a header of their keys, which is row 0."""
    decimal = "." if options.decimal == "auto" else options.decimal
    if not isinstance(rows[0], dict):
        return Grid(enumerate((list(map(_cell, row)) for row in rows), 1), decimal)
    keys = list(dict.fromkeys(key for row in rows for key in row))
    check_limit(len(keys) * len(rows), MAX_CELLS, "cells")
    cells = ([_cell(row.get(key)) for key in keys] for row in rows)
    return Grid(enumerate(chain([keys], cells)), decimal)


def _cell(value: Any) -> str:
    return "" if value is None else "(nested)" if isinstance(value, list | dict) else str(value)


def _nodes_of_pyahp(model: dict[str, Any]) -> dict[str, Any]:
    """A pyAHP model as a document with each matrix and its labels under the name of its node."""
    below, name = model.get("subCriteria"), model.get("name")
    root = name.replace(": ", " ") if isinstance(name, str) and name else "goal"
    nodes = {}
    for key, rows in model["preferenceMatrices"].items():
        kind, _, node = key.partition(":")
        labels = model.get(kind)
        if kind == "subCriteria":
            labels = below.get(node) if isinstance(below, dict) else None
        if not isinstance(labels, list) or (kind == "criteria") == bool(node):
            raise InputError(
                f"The model does not list the items of the matrix {key!r:.60}. Name each matrix "
                '"criteria", "subCriteria:NAME" or "alternatives:NAME", and list its items under '
                "that word."
            )
        if (node or root) in nodes:
            raise InputError(f"The model has two matrices for {node or root!r:.60}. Keep one.")
        nodes[node or root] = {"labels": labels, "matrix": _with_fractions(rows)}
    return nodes


def _with_fractions(rows: Any) -> Any:
    """The rows, with 1/3 for each cell that pyAHP writes as [1, 3]."""
    if not (isinstance(rows, list) and all(isinstance(row, list) for row in rows)):
        return rows
    return [
        [f"{c[0]}/{c[1]}" if isinstance(c, list) and len(c) == 2 else c for c in row]
        for row in rows
    ]
