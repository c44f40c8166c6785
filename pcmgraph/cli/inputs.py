"""The arguments that say what to read, which every command shares."""

import csv
import re
import sys
from argparse import SUPPRESS, ArgumentParser, ArgumentTypeError, Namespace, _ActionsContainer
from collections.abc import Callable, Iterator
from contextlib import nullcontext
from typing import TYPE_CHECKING, Any, TypeVar

import pcmgraph
from pcmgraph._support.display import counted
from pcmgraph._support.progress import reporting
from pcmgraph.cli.output import tell, tell_notes
from pcmgraph.errors import InputError, located
from pcmgraph.io.options import CODINGS, DECIMALS, LAYOUTS
from pcmgraph.model.pcm import PCM
from pcmgraph.model.reciprocity import RULES

if TYPE_CHECKING:  # the reader is imported when a file is read, so that --example does not wait
    from pcmgraph.io.reader import Source

_Result = TypeVar("_Result")

FILE_HELP = "text, a workbook, JSON, GraphML or GML; - reads stdin"
_READ_OPTIONS = (
    *("sheet", "cells", "question", "layout", "columns", "coding", "items"),
    *("encoding", "delimiter", "decimal", "reciprocal", "smoothing"),
)


class _Examples:
    """The choices of --example. Importing the examples takes time, so it waits until needed."""

    def __iter__(self) -> Iterator[str]:
        return iter(pcmgraph.examples.__all__)


def configure(parser: ArgumentParser, *, needs_each: bool = False) -> None:
    """Add FILE and the options for reading it.

    With `needs_each`, the command takes every matrix of the file, as ``panel`` does. Its help then
    leaves out --matrix and --aggregate.
    """
    source = parser.add_mutually_exclusive_group(required=True)
    source.add_argument("file", nargs="?", metavar="FILE", help=FILE_HELP)
    source.add_argument(
        "--example",
        choices=_Examples(),
        metavar="NAME",
        help="a published matrix instead: %(choices)s",
    )
    if needs_each:
        remark = "This command needs each matrix, so it has no --matrix and no --aggregate."
        matrix_help = aggregate_help = SUPPRESS
    else:
        remark = None
        matrix_help = "take only this one of several, by name or number"
        aggregate_help = "take the geometric mean of all its matrices"
    group = parser.add_argument_group("reading FILE", remark)
    add = group.add_argument
    add("--matrix", metavar="NAME", help=matrix_help)
    add("--aggregate", action="store_true", help=aggregate_help)
    add("--component", choices=["largest"], help="take only this part of a disconnected network")
    add_reading_flags(group)


def add_reading_flags(group: _ActionsContainer) -> None:
    """Add a flag for each option that `read` and `read_all` share."""
    add = group.add_argument
    add("--sheet", action="append", metavar="NAME", help="read only this sheet; may be repeated")
    add("--cells", metavar="RANGE", help="read only this range, as in D6:G9 or 'Sheet1!D6:G9'")
    add("--question", metavar="NAME", help="take only this one of several questions")
    add(
        "--layout",
        choices=LAYOUTS,
        help="what the numbers are: a square of ratios (matrix), wins or win rates; or a list "
        "of ratios (pairs), win counts or matches; or a survey",
    )
    add(
        "--coding",
        choices=CODINGS,
        help="how a survey's answers say which item is more: as left over right (ratio), by their "
        "sign, or by positions 1 to 9 from left to right",
    )
    add(
        "--items",
        type=_items,
        metavar="A,B,C",
        help="a survey's items, if its columns of answers are the pairs A-B, A-C, B-C in order",
    )
    add(
        "--columns",
        type=_roles,
        action="extend",
        metavar="ROLE=HEADING,...",
        help="the column that plays each role, as in a=red,b=blue,winner=won",
    )
    add("--delimiter", metavar="MARK", help="what separates the cells, such as ';', tab or space")
    add_text_flags(group)
    add("--reciprocal", choices=RULES, help="what to trust if two cells disagree")
    add("--smoothing", metavar="N", help="added to each win count (default: 1)")


def add_table_flags(parser: ArgumentParser) -> None:
    """Add the flags for reading one table that is no PCM, such as one of measurements."""
    group = parser.add_argument_group("reading FILE")
    add = group.add_argument
    add("--sheet", metavar="NAME", help="read only this sheet of a workbook")
    add("--cells", metavar="RANGE", help="read only this range, as in B2:G17")
    add("--delimiter", metavar="MARK", help="what separates the cells, such as ';', tab or space")
    add_text_flags(group)


def add_text_flags(parser: _ActionsContainer) -> None:
    """Add --encoding and --decimal."""
    add = parser.add_argument
    add("--encoding", help="such as cp1250 (default: detect it)")
    add(
        "--decimal",
        choices=DECIMALS,
        default="auto",
        metavar="MARK",
        help="the decimal mark: . or ,",
    )


def for_each(args: Namespace, work: Callable[[PCM], _Result]) -> dict[str, _Result]:
    """The result for every matrix that the arguments select, by name."""
    pcms = _load(args, is_single=args.matrix is not None)
    results = {}
    with reporting(len(pcms) > 1, "matrices") as report:
        for name, pcm in pcms.items():
            with located(f"matrix {name!r}") if len(pcms) > 1 else nullcontext():
                results[name] = work(pcm)
            report(len(results), len(pcms))
    return results


def load_one(args: Namespace) -> PCM:
    """The matrix for a command that takes just one."""
    (pcm,) = _load(args, is_single=True).values()
    return pcm


def load_each(args: Namespace) -> dict[str, Any]:
    """What `read_all` returns, with an `InputError` in place of each PCM that is not valid."""
    if args.aggregate or args.matrix is not None:
        flag = "--aggregate" if args.aggregate else "--matrix"
        raise InputError(f"This command needs each matrix of the file. Leave out {flag}.")
    if args.example:
        return _load(args, is_single=True)
    read = pcmgraph.read_all(source_of(args), errors="keep", progress=True, **reading_options(args))
    pcms = {name: pcm for name, pcm in read.items() if isinstance(pcm, PCM)}
    tell_notes({name: pcm.notes for name, pcm in pcms.items()})
    return read | _largest_components(pcms) if args.component else read


def source_of(args: Namespace) -> "Source":
    """FILE, or standard input."""
    if args.file == "-" and sys.stdin is None:
        raise InputError("Cannot read standard input: it is closed. Give a file's name.")
    source: Source = sys.stdin.buffer if args.file == "-" else args.file
    return source


def reading_options(args: Namespace) -> dict[str, Any]:
    """The keyword arguments for the flags of `add_reading_flags` that were given."""
    given = {name: getattr(args, name) for name in _READ_OPTIONS}
    given["columns"] = _columns(args.columns)
    return {name: value for name, value in given.items() if value is not None}


def _load(args: Namespace, is_single: bool) -> dict[str, PCM]:
    if args.example:
        _note_ignored_flags(args)
        return {args.example: getattr(pcmgraph.examples, args.example)}
    source, options = source_of(args), reading_options(args)
    options["progress"] = True
    if args.aggregate and args.matrix is not None:
        raise InputError("--aggregate takes all the matrices, and --matrix one. Choose one flag.")
    if is_single and not args.aggregate:
        pcms = {args.file: pcmgraph.read(source, matrix=args.matrix, **options)}
    else:
        pcms = pcmgraph.read_all(source, **options)
    tell_notes({name: pcm.notes for name, pcm in pcms.items()})
    if args.aggregate:
        pcms = {args.file: pcmgraph.aggregate(pcms)}
        tell_notes({args.file: pcms[args.file].notes})
    return _largest_components(pcms) if args.component else pcms


def _note_ignored_flags(args: Namespace) -> None:
    names = "matrix", "aggregate", "component", *_READ_OPTIONS
    given = [f"--{name}" for name in names if getattr(args, name) not in (None, False, "auto")]
    if given:
        tell("note", f"Ignored {', '.join(given)}: --example reads no file.")


def _items(text: str) -> list[str]:
    """The labels of --items. As in a CSV file, a label with a comma stands in double quotes."""
    rows = csv.reader(text.splitlines(), skipinitialspace=True)
    return [label.strip() for row in rows for label in row]


def _roles(text: str) -> list[tuple[str, str]]:
    """The roles and headings of --columns. A heading may hold commas."""
    settings = [setting.partition("=") for setting in re.split(r",\s*(?=\w+=)", text)]
    if not all(equals for _, equals, _ in settings):
        raise ArgumentTypeError(f"{text!r:.40} names no role. Write it as a=red,b=blue,winner=won.")
    return [(role.strip(), heading) for role, _, heading in settings]


def _columns(roles: list[tuple[str, str]] | None) -> dict[str, str | None] | None:
    if roles and len(dict(roles)) < len(roles):
        raise InputError("--columns gives a role twice. Keep one column for each.")
    return {role: heading or None for role, heading in roles} if roles else None


def _largest_components(pcms: dict[str, PCM]) -> dict[str, PCM]:
    largest = {name: pcm.components()[0] for name, pcm in pcms.items()}
    notes: dict[str, list[str]] = {}
    for name, pcm in pcms.items():
        left_out = len(pcm) - len(largest[name])
        share = f"{counted(left_out, 'item')} of {len(pcm):,}"
        notes[name] = [f"Took the largest component, and left out {share}."] if left_out else []
    tell_notes(notes)
    return largest
