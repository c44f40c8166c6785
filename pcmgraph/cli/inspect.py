"""``pcmgraph inspect``: list the tables in a file, and why any of them cannot be read."""

from argparse import ArgumentParser, Namespace
from dataclasses import replace

from pcmgraph._support.messages import for_shell
from pcmgraph.cli import inputs, output
from pcmgraph.io.inspection import Inspection, inspect


def configure(parser: ArgumentParser) -> None:
    """Add this command's arguments."""
    parser.add_argument("file", metavar="FILE", help=inputs.FILE_HELP)
    output.add_json_flag(parser)
    group = parser.add_argument_group("reading FILE")
    group.add_argument("--matrix", metavar="NAME", help="list only this table, by name or number")
    inputs.add_reading_flags(group)


def run(args: Namespace) -> int:
    """Print the tables. The status is 0 even if none of them can be read."""
    options = inputs.reading_options(args)
    found = inspect(inputs.source_of(args), matrix=args.matrix, progress=True, **options)
    tables = tuple(
        replace(
            table,
            problem=None if table.problem is None else for_shell(table.problem),
            notes=tuple(map(for_shell, table.notes)),
        )
        for table in found
    )
    output.print_results({"": Inspection(tables, tuple(map(for_shell, found.notes)))}, args.json)
    return 0
