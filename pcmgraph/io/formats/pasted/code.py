"""Matrices that are written as literals in MATLAB, Python, R and similar languages.

No code is run, and no language is parsed in full. The work has three steps:

1. Split the code into words and signs, and nest them by their brackets.
2. Try each bracketed group as a literal, such as ``[[1, 3], [1/3, 1]]``, ``[1 3; 1/3 1]`` or
   ``matrix(c(1, 1/3, 3, 1), 2)``.
3. Look at the code around the literal for its name and labels, and for anything that would change
   it, such as a transpose. Such a literal is refused.
"""

import math
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import takewhile
from typing import NamedTuple

from pcmgraph.io.cells import parse
from pcmgraph.io.formats.pasted.table import Pasted, computed
from pcmgraph.io.formats.text import start_of, with_long_cells_masked
from pcmgraph.io.options import check_limit

_LONGEST = 5_000_000  # characters; code is split about ten times as slowly as CSV
_DEEPEST = 20  # brackets inside brackets
# Spaces, comments and continued lines are skipped. A token is a string, a word or a sign.
_TOKEN = re.compile(
    r"(?P<skipped>[ \t]+|(?:\#|%(?!\*%)|(?<![\w./])(?<!\d )//).*|(?:\.\.\.|\\)[ \t]*(?:%.*)?\n)"
    r"""|"[^"\n]*"|(?<![\w\])}.'])'[^'\n]*'"""  # after a value, a quote transposes it
    r"|[\w.]+(?:(?<=[\d.][eE])[-+]\d+)?|<-|.|\n"
)
_CLOSERS = {"(": ")", "[": "]", "{": "}"}
_ARITHMETIC = {*"+-*/^:"}
_FRACTION = re.compile(r"(\w+\.)*(Fraction|Rational)")
# A call that leaves its number as it is, such as np.float64(3). The empty name is that of (3).
_CAST = re.compile(r"(\w+\.)*(Fraction|Rational|float\d*|int64)|")
_MISSING = re.compile(r"(np|numpy|math|pd)\.(nan|NaN|NA)|NA_real_|missing")


_Rows = list[list[str]]

_R_ARGUMENTS = "data", "nrow", "ncol", "byrow", "dimnames"
_R_TRUTHS = {"TRUE": True, "T": True, "1": True, "FALSE": False, "F": False, "0": False}
_R_BINDERS = "rbind", "cbind", "data.frame"

_SAMPLE = 2**16
# A line that opens a bracket at its start, or after an assignment. Few lines of a table do.
_STATEMENT = re.compile(
    r"^(?:[^,;|=<\n]{0,80}(?:=|<-)[^,;|\n(\[{]{0,80}|[ \t>]*(?:return )?[\w.]{0,80})[(\[{]",
    re.MULTILINE,
)
_ASSIGNMENTS = "=", "<-", ":"
_OPERATORS = {*"'*/^+-@%", ".", ".T", ".H", ".I", ".transpose", ".reshape"}
# A call that leaves a matrix as it is, such as np.array(...), or brackets with no name.
_CONSTRUCTOR = re.compile(r"(\w+\.)*((as)?(array|matrix)|mat|dataframe|tensor|list|pcm)|", re.I)
_CHANGES_THE_MATRIX = re.compile(
    r"(\w+\.)*(t|c?transpose|reshape|inv|reciprocal|exp|log|sqrt|power)", re.I
)
_SEPARATE_VECTORS = (
    "It has vectors, which do not say whether they are rows or columns. Write one literal for the "
    "whole matrix, such as [[1, 3], [1/3, 1]]."
)


def script_tables(text: str) -> list[Pasted]:
    """Each literal of two rows or more. A long text is searched only if its start has one."""
    sample = start_of(text, _SAMPLE)
    if not _STATEMENT.search(with_long_cells_masked(sample, "=", "<-")):
        return []
    tables = _tables(sample)
    return _tables(text) if tables and len(text) > len(sample) else tables


# Step 1: brackets and words


@dataclass
class _Group:
    """What stands between two brackets: words, signs, line ends and other groups."""

    bracket: str
    start: int
    name: str = ""
    """The word that touches the opening bracket, such as a function's name."""
    items: list["_Item"] = field(default_factory=list)
    is_closed: bool = False

    def split(self, *separators: str) -> list[list["_Item"]]:
        """The runs of items between these signs, without line ends and without empty runs."""
        runs: list[list[_Item]] = [[]]
        for item in self.items:
            if isinstance(item, str) and item in separators:
                runs.append([])
            elif item != "\n":
                runs[-1].append(item)
        return [run for run in runs if run]

    @property
    def groups(self) -> list["_Group"]:
        """The items that are groups."""
        return [item for item in self.items if isinstance(item, _Group)]


_Item = str | _Group


def _parse_brackets(code: str) -> _Group:
    """The whole code as one group, with a group inside it for each pair of brackets."""
    check_limit(len(code), _LONGEST, "characters of code")
    stack, word_end = [_Group("", 0, is_closed=True)], -1
    for token in _TOKEN.finditer(code):
        text, group = token[0], stack[-1]
        if len(stack) > _DEEPEST:  # no script nests so deeply
            return _Group("", 0)
        if text in _CLOSERS:
            name = str(group.items.pop()) if word_end == token.start() else ""
            stack.append(_Group(text, token.start(), name))
            group.items.append(stack[-1])
        elif text == _CLOSERS.get(group.bracket):
            stack.pop().is_closed = True
        elif not token["skipped"]:
            group.items.append(text)
            word_end = token.end() if text[-1].isalnum() or text[-1] == "_" else -1
    return stack[0]


def _is_string(item: _Item) -> bool:
    """Whether an item is text in quotes."""
    return isinstance(item, str) and len(item) > 1 and item[0] in "\"'"


def _cells_of(items: Sequence[_Item]) -> list[str]:
    """The entries of a row. Commas and spaces separate them, except beside an arithmetic sign.

    So ``1 1 / 3, 5`` has the entries "1", "1/3" and "5".
    """
    cells: list[list[str]] = []
    before: _Item = ","
    for item in items:
        if item not in (",", "\n"):
            signs = _ARITHMETIC & {word for word in (before, item) if isinstance(word, str)}
            if before == "," or not signs:
                cells.append([])
            cells[-1].append(_cell_text(item))
        if item != "\n":
            before = item
    return list(map("".join, cells))


def _cell_text(item: _Item) -> str:
    """An item as text. A call that only spells a number, such as Fraction(1, 3), becomes "1/3"."""
    if isinstance(item, str):
        return "NA" if _MISSING.fullmatch(item) else item
    cells = _cells_of(item.items)
    are_two_numbers = len(cells) == 2 and all(re.fullmatch(r"[\d.]+", cell) for cell in cells)
    if item.bracket == "(" and are_two_numbers and _FRACTION.fullmatch(item.name):
        return "/".join(cells)
    if item.bracket == "(" and len(cells) == 1 and _CAST.fullmatch(item.name):
        return cells[0].strip("\"'")
    return f"{item.name}{item.bracket}{', '.join(cells):.40}{_CLOSERS[item.bracket]}"


# Step 2: the literals of each language


def _literal(group: _Group) -> Pasted | None:
    """The table that a group spells in any of the languages, if it has two rows or more."""
    rows = (
        _r_matrix(group)
        or _r_bind(group)
        or _dict_of_pairs(group)
        or _nested_lists(group)
        or _matlab(group)
    )
    if not _look_like_data(rows):
        return None
    strings = {cell[1:-1] for row in rows for cell in row[:2] if _is_string(cell)} - {"", "-"}
    is_labelled = not all(parse(string).is_number for string in strings)
    fault = "" if group.is_closed else f"Its {group.bracket} is never closed. Copy all of it."
    if group.name == "matrix" and _r_byrow(group) is None:
        fault = "Its byrow is neither TRUE nor FALSE, so the rows may be columns. Write one."
    rows = [[cell[1:-1] if _is_string(cell) else cell for cell in row] for row in rows]
    return Pasted(group.start, "", rows, not is_labelled, fault=fault)


def _name_lists(group: _Group) -> Iterator[tuple[str, ...]]:
    """Each list of names in a group: ["a", "b"], or the a and b of rbind(a = ..., b = ...)."""
    runs = group.split(",", ";")
    if len(runs) > 1 and all(len(run) == 1 and _is_string(run[0]) for run in runs):
        names = tuple(str(run[0])[1:-1] for run in runs)
        if not any("/" in name and parse(name).is_number for name in names):  # or it is a row
            yield names
    elif group.name in _R_BINDERS and all(run[1:2] == ["="] for run in runs):
        yield tuple(str(run[0]).strip("\"'") for run in _r_vectors(group))
    elif not _literal(group) or group.name:
        for inner in group.groups:
            yield from _name_lists(inner)


def _look_like_data(rows: _Rows) -> bool:
    """Whether rows hold numbers or pairs of names, unlike the indices and arguments in code."""
    if len(rows) < 2 or max(map(len, rows)) < 2:
        return False
    cells = [cell for row in rows[:20] for cell in row[:20]]
    are_matches = all(len(row) == 2 for row in rows) and all(map(_is_string, cells))
    numbers = sum(parse(cell.strip("\"'")).is_number for cell in cells)
    return are_matches or 6 * numbers >= len(cells)


def _nested_lists(group: _Group) -> _Rows:
    """Rows that each have their own brackets: [[1, 3], [1/3, 1]]."""
    rows = group.groups
    has_only_rows = len(rows) == sum(map(len, group.split(",", ";")))
    if group.name or not has_only_rows:
        return []
    inner = (item for row in rows for item in row.groups if not item.name)
    # In a list of matrices, the rows hold lists in turn. Each of those matrices is read on its own.
    is_flat = not any(len(_cells_of(item.items)) > 1 for item in inner)
    are_rows = is_flat and not any(row.name or ";" in row.items for row in rows)
    return [_cells_of(row.items) for row in rows] if are_rows else []


def _matlab(group: _Group) -> _Rows:
    """Rows that end at a semicolon or with their line: [1 3; 1/3 1]."""
    if group.bracket == "(" and len(group.items) == 1 and _is_string(text := group.items[0]):
        # numpy takes the same rows as a string: np.matrix("1 3; 1/3 1").
        group = _Group("[", 0, items=_parse_brackets(str(text)[1:-1]).items)
    if group.bracket != "[" or group.name:
        return []
    rows = [cells for run in group.split(";", "\n") if (cells := _cells_of(run))]
    return rows if rows and rows[0][0][:1] not in ("[", "(", "{", "'", '"') else []


def _dict_of_pairs(group: _Group) -> _Rows:
    """A dict from pairs to ratios: {("a", "b"): 3}."""
    rows = [['"a"', '"b"', '"ratio"']]
    for key, *rest in group.split(","):
        if group.bracket != "{" or not isinstance(key, _Group) or rest[:1] != [":"]:
            return []
        rows.append(_cells_of(key.items) + _cells_of(rest[1:]))
    return rows if len(rows) > 1 and all(len(row) == 3 for row in rows) else []


def _r_bind(call: _Group) -> _Rows:
    """R's rbind(c(1, 3), c(1/3, 1)), and cbind and data.frame, which take columns instead."""
    if call.name not in _R_BINDERS:
        return []
    vectors = [run[2:] if run[1:2] == ["="] else run for run in _r_vectors(call)]
    lines = [cells for vector in vectors if (cells := _r_vector(vector))]
    if len(lines) < len(vectors):
        return []
    return lines if call.name == "rbind" else _transposed(lines)


def _r_matrix(call: _Group) -> _Rows:
    """R's matrix(c(...), n), which fills columns first unless byrow is TRUE."""
    arguments = _r_arguments(call) if call.name == "matrix" else {}
    cells = _r_vector(arguments.get("data", []))
    if not cells or arguments.keys().isdisjoint({"nrow", "ncol"}):
        return []
    sizes = ["".join(_cells_of(arguments.get(key, []))) for key in ("nrow", "ncol")]
    # A line is a column, or with byrow a row. `along` is its length, and `across` their number.
    along, across = sizes[::-1] if _r_byrow(call) else sizes
    length = math.isqrt(len(cells) - 1) + 1  # assume a square, if variables hold the sizes
    if re.fullmatch(r"[1-9][0-9]{0,5}", along):
        length = int(along)
    elif re.fullmatch(r"[1-9][0-9]{0,5}", across):
        length = math.ceil(len(cells) / int(across))
    lines = [cells[start : start + length] for start in range(0, len(cells), length)]
    return lines if _r_byrow(call) else _transposed(lines)


def _r_vectors(call: _Group) -> list[list[_Item]]:
    """The arguments of rbind, cbind or data.frame that are rows or columns, and not settings."""
    return [run for run in call.split(",") if run[0] not in ("row.names", "check.names")]


def _r_vector(items: list[_Item]) -> list[str]:
    """The entries of c(...), or none if the items are anything else."""
    match items:
        case [_Group(name="c") as vector]:
            return _cells_of(vector.items)
    return []


def _r_arguments(call: _Group) -> dict[str, list[_Item]]:
    """The arguments of a call to matrix, by name. As in R, "nr" can stand for "nrow"."""
    named, others = {}, []
    for run in call.split(","):
        if run[1:2] == ["="]:
            named[next((key for key in _R_ARGUMENTS if key.startswith(str(run[0]))), "")] = run[2:]
        else:
            others.append(run)
    free = (key for key in _R_ARGUMENTS if key not in named)
    return named | dict(zip(free, others, strict=False))


def _r_byrow(call: _Group) -> bool | None:
    """The argument byrow of a call to matrix, or None if it is not a plain truth value."""
    return _R_TRUTHS.get("".join(_cells_of(_r_arguments(call).get("byrow", ["FALSE"]))))


def _transposed(lines: _Rows) -> _Rows:
    """Columns as rows. Columns of unequal lengths are left as they are, and refused later."""
    is_even = len(set(map(len, lines))) == 1
    return [list(row) for row in zip(*lines, strict=True)] if is_even else lines


# Step 3: the code around a literal


class _Place(NamedTuple):
    """A group, with its parent group and its position among the items of that parent."""

    group: _Group
    parent: _Group
    position: int

    def item(self, offset: int) -> str:
        """The word or sign so many places from the group, or the name of another group."""
        items, k = self.parent.items, self.position + offset
        item = items[k] if 0 <= k < len(items) else "\n"
        return item if isinstance(item, str) else item.name

    @property
    def is_statement(self) -> bool:
        """Whether no separator stands between the group and the start of its line or assignment.

        The group in "A = [1 3; 1/3 1]" is a statement. That in the CSV row "tea,(1, 3)" is not.
        """
        before = (self.item(-k) for k in range(1, 12))
        words = takewhile(lambda word: word not in ("\n", *_ASSIGNMENTS), before)
        return {",", ";", "|"}.isdisjoint(words)


def _tables(code: str) -> list[Pasted]:
    """The literals of some code, each with its name, its labels and any fault."""
    root = _parse_brackets(code)
    if table := _literal(root):  # rows that were copied without the brackets around them
        return [table]
    if sum(map(_is_plain_row, root.split("\n"))) > 1:  # a plain table, with some brackets around it
        return []
    statements = [place for place in _places(root) if place.is_statement]
    found = [each for place in statements for each in _literals([place])]
    if not found:
        vectors = [vector for place in statements for vector in _number_vectors(place.group)]
        is_matrix = len(vectors) > 1 or any("\n" in vector.items for vector in vectors)
        return [Pasted(vectors[0].start, "", [], fault=_SEPARATE_VECTORS)] if is_matrix else []
    sizes = {len(names) for names in _name_lists(root)}
    assigned = Counter(
        run[0] if isinstance(run[0], str) else run[0].name
        for run in root.split("\n", ";")
        if run[1:2] in (["="], ["<-"])
    )
    return [
        _with_labels(_with_context(table, path, assigned), path, sizes) for table, path in found
    ]


def _is_plain_row(line: list[_Item]) -> bool:
    """Whether a line is numbers, perhaps after a label, with no assignment and no brackets."""
    words = [item for item in line if isinstance(item, str) and item not in ("=", "<-", "&")]
    numbers = [word for word in words if word[0].isdigit()]
    return len(words) == len(line) and len(numbers) > 1 and 3 * len(numbers) >= len(words)


def _places(parent: _Group) -> list[_Place]:
    numbered = enumerate(parent.items)
    return [_Place(item, parent, k) for k, item in numbered if isinstance(item, _Group)]


def _literals(path: list[_Place]) -> Iterator[tuple[Pasted, list[_Place]]]:
    """Each literal at or under the end of a path, with the places that lead down to it."""
    if table := _literal(path[-1].group):
        yield table, path
    else:
        for place in _places(path[-1].group):
            yield from _literals([*path, place])


def _number_vectors(group: _Group) -> Iterator[_Group]:
    """Each flat list of numbers, such as [1, 3, 5], at any depth in a group."""
    cells = _cells_of(group.items) if not group.groups else []
    if len(cells) > 2 and group.is_closed and all(parse(cell).is_number for cell in cells):
        yield group
    for inner in group.groups:
        yield from _number_vectors(inner)


def _with_context(table: Pasted, path: list[_Place], assigned: Counter[str]) -> Pasted:
    """Give a table its name, and a note or a fault if the code around it may change it.

    `path` leads from the statement down to the literal. `assigned` counts the assignments to each
    variable.
    """
    named = [place for place in path if place.item(-1) in _ASSIGNMENTS]
    keys = [place for place in named if place.item(-1) == ":"]
    title = ""
    if named:  # by the innermost key of a dict, or else by the variable
        title = (keys[-1] if keys else named[0]).item(-2).strip("\"'")
    calls = [at.group.name for at in path[:-1] if not _CONSTRUCTOR.fullmatch(at.group.name)]
    signs = [sign for place in path for sign in (place.item(-1), place.item(1))]
    steps = [
        *(sign for sign in signs if sign in _OPERATORS),
        *filter(_CHANGES_THE_MATRIX.fullmatch, calls),
    ]
    if steps and not table.fault:
        table = table._replace(fault=computed(steps[0]))
    note = "The matrix was read as it is written. The code around it was not run."
    may_change = calls or assigned[title] > 1
    return table._replace(title=title, notes=[note] if may_change else [])


def _with_labels(table: Pasted, path: list[_Place], sizes: set[int]) -> Pasted:
    """Give a table the labels in its own call, such as a DataFrame's index or R's dimnames.

    `sizes` has the length of every list of names in the code. If a list elsewhere has as many names
    as the table has rows, a note says that the list was not used.
    """
    n = len(table.rows)
    # The call is the literal itself, as in R's matrix(...), or else the group around the literal.
    call = path[-1].group if path[-1].group.name or len(path) == 1 else path[-2].group
    if not table.is_bare or n not in sizes:
        return table
    lists = {names for names in _name_lists(call) if len(names) == n} if call.name else set()
    if len(lists) > 1:
        fault = "Its rows and columns are named differently. Give both the same names, in order."
        return table._replace(fault=fault)
    if lists:
        return table._replace(labels=lists.pop())
    note = f"The items were numbered, since nothing ties the code's list of {n} names to them."
    return table._replace(notes=[*table.notes, note])
