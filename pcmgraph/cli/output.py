"""All that a command prints: results on standard output, and notes and errors on standard error.

Results are passed in as a mapping from each matrix's name to its result. The names are printed
only if there are several.
"""

import csv
import io
import json
import os
import re
import sys
from argparse import Namespace, _ActionsContainer
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from typing import Any, TextIO

from pcmgraph._support.display import Block, Table, as_text, counted, listing, printable
from pcmgraph._support.messages import Message, for_shell, shell_lines

_MOST_NOTES = 20  # past this many, only one note of each kind is printed
_LABEL_OR_NUMBER = re.compile(r"""'[^']*'|"[^"]*"|\d[\d.,/]*(?<![.,])""")
# The kinds of note that an ordinary file has many of. Each has the pattern of a note, the line
# that takes the place of all such notes, and what that line says of one of them.
_ROUTINE_NOTES = (
    (
        r"([\d.,]+) was read as (?:the reciprocal of |1/)([\d.,]+) \(",
        "Read rounded decimals as exact reciprocals: {}.",
        "{0} as 1/{1}",
    ),
    (
        r"([\d.,]+) was taken as written, but may mean 1/(\d+) \(",
        "Took some decimals as written, but they may be rounded reciprocals: {}.",
        "{0} for 1/{1}",
    ),
    (
        r"Ignored ([\d,]+) numbers? outside the comparisons, from (row \d+)",
        "Ignored numbers outside the comparisons: {}.",
        "{0} from {1} ({whose})",
    ),
)
# A spreadsheet runs a cell that starts with =, +, - or @. Where semicolons separate its cells, it
# also starts a new cell at each semicolon inside one of ours.
_FORMULA_START = re.compile(r'(^|;)(?=[\s"]*[=+\-@])')


def add_json_flag(parser: _ActionsContainer) -> None:
    """Add --json."""
    parser.add_argument("--json", action="store_true", help="print the result as JSON")


def add_form_flags(parser: _ActionsContainer, table: str = "the weights") -> None:
    """Add --json and --csv. `table` says in the help what the CSV holds."""
    form = parser.add_mutually_exclusive_group()
    add_json_flag(form)
    form.add_argument("--csv", action="store_true", help=f"print only {table}, as CSV")


def print_result(result: Any, args: Namespace) -> None:
    """Print one `TabularResult` as text, JSON or CSV, as the flags of `add_form_flags` choose."""
    if args.csv:
        print_csv({"": result._table()})
    else:
        print_results({"": result}, args.json)


def print_results(results: Mapping[str, Any], as_json: bool) -> None:
    """Print results, which have `to_dict` and `_blocks`, as text or as JSON."""
    if as_json:
        print_json({name: result.to_dict() for name, result in results.items()})
    else:
        print_text({name: result._blocks() for name, result in results.items()})


def print_json(results: Mapping[str, dict[str, Any]]) -> None:
    """Print one object, or for several matrices a list of objects that each have a name."""
    named = [{"name": name, **result} for name, result in results.items()]
    print(json.dumps(named if len(named) > 1 else next(iter(results.values())), allow_nan=False))


def print_text(results: Mapping[str, Iterable[Block]]) -> None:
    """Print each result with all its rows, and with any advice in it worded for the shell."""
    reports = []
    for name, blocks in results.items():
        worded = list(map(_block_for_shell, blocks))
        reports.append(as_text([f"== {name} ==", *worded] if len(results) > 1 else worded))
    print("\n\n".join(reports))


def _block_for_shell(block: Block) -> Block:
    if isinstance(block, str):
        return for_shell(block)
    rows = [[for_shell(x) if isinstance(x, Message) else x for x in row] for row in block.rows]
    return block._replace(rows=rows)


def print_csv(tables: Mapping[str, Table], kind: str = "matrix") -> None:
    """Print tables that share a header. Several get a first column, `kind`, with their names."""
    _use_utf_8()
    rows: list[Sequence[str | float]] = [[kind, *next(iter(tables.values())).header]]
    rows += ([name, *row] for name, table in tables.items() for row in table.rows)
    first_column = 0 if len(tables) > 1 else 1
    writer = csv.writer(sys.stdout, lineterminator="\n")
    writer.writerows(map(_never_a_formula, row[first_column:]) for row in rows)


def print_document(text: str) -> None:
    """Print text that is meant for a file, such as LaTeX."""
    _use_utf_8()
    print(text)


def _use_utf_8() -> None:
    """Windows gives a pipe the local code page, which the file's next reader will not expect."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(encoding="utf-8", errors=sys.stdout.errors)


def _never_a_formula(cell: str | float) -> str | float:
    """Put an apostrophe before what a spreadsheet would run: the label =A1 becomes '=A1."""
    if not isinstance(cell, str):
        return cell
    return _FORMULA_START.sub(r"\1'", printable(for_shell(cell)))


def tell(kind: str, message: str) -> None:
    """Print a note or an error, with its advice worded for the shell.

    If standard error cannot be written, the message is lost, and the command goes on.
    """
    text = "\n".join(map(printable, shell_lines(message)))
    try:
        print(f"{kind}: {text}", file=sys.stderr, flush=True)
    except OSError:
        discard_output(sys.stderr)


def discard_output(stream: TextIO) -> None:
    """Point a stream that has failed at the null device, or Python would retry it on exit."""
    with suppress(OSError, ValueError), open(os.devnull, "wb") as null:  # noqa: PTH123
        os.dup2(null.fileno(), stream.fileno())


def tell_notes(notes: Mapping[str, Sequence[str]]) -> None:
    """Print each note once, after the names of the matrices that have it, unless all of them do.

    Routine notes come first, and take one line for each kind, so that the others stand out.
    """
    holders = defaultdict(list)
    for name, own in notes.items():
        for note in dict.fromkeys(own):
            holders[note].append(name)
    for pattern, line, part in _ROUTINE_NOTES:
        found = [match for note in holders if (match := re.match(pattern, note))]
        if len(found) > 1:
            whose = [listing(holders.pop(match.string), 1) for match in found]
            parts = (part.format(*m.groups(), whose=w) for m, w in zip(found, whose, strict=True))
            tell("note", line.format(listing(list(dict.fromkeys(parts)))))
    shared = [note for note, names in holders.items() if len(names) == len(notes)]
    others = [(listing(names, 3), note) for note, names in holders.items() if note not in shared]
    if len(others) <= _MOST_NOTES:
        lines = [f"{names}: " + note for names, note in others]
    else:
        lines = _one_of_each_kind(others)
    for line in shared + lines:
        tell("note", line)


def _one_of_each_kind(notes: list[tuple[str, str]]) -> list[str]:
    """Summarise (matrices, note) pairs, with the rarest kind first.

    Two notes are of one kind if they differ only in their numbers and quoted labels.
    """
    kinds = defaultdict(list)
    for name, note in notes:
        kinds[_LABEL_OR_NUMBER.sub("", note)].append(f"{name}: " + note)
    shown = sorted(kinds.values(), key=len)[:_MOST_NOTES]
    lines = [first + f" ({len(more):,} more like it)" if more else first for first, *more in shown]
    return [
        *lines,
        f"Left out {counted(len(notes) - len(shown), 'note')}. To see all the notes on one "
        "matrix, run pcmgraph solve with --matrix NAME.",
    ]
