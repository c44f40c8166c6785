"""``pcmgraph consistency``: print the result of `consistency` for each matrix."""

from argparse import ArgumentParser, Namespace

from pcmgraph.cli import inputs, output
from pcmgraph.diagnostics.consistency import consistency
from pcmgraph.methods.indices import DEFAULT_TABLE, SIMULATED, TABLES, RandomIndexLike


def configure(parser: ArgumentParser) -> None:
    """Add this command's arguments."""
    inputs.configure(parser)
    add_random_index(parser)
    output.add_json_flag(parser)


def add_random_index(parser: ArgumentParser) -> None:
    """Add --random-index, which every command that prints a consistency ratio takes."""
    parser.add_argument(
        "--random-index",
        type=_name_or_number,
        default=DEFAULT_TABLE,
        metavar="TABLE",
        help=f"what CI is divided by to give CR: {', '.join(TABLES)}, {SIMULATED} (which allows "
        "for missing pairs), or a number (default: %(default)s)",
    )


def run(args: Namespace) -> int:
    """Print each matrix's indices."""
    results = inputs.for_each(args, lambda pcm: consistency(pcm, args.random_index))
    if args.json:  # the text has the notes in it
        output.tell_notes({name: result._notes for name, result in results.items()})
    output.print_results(results, args.json)
    return 0


def _name_or_number(text: str) -> RandomIndexLike:
    try:
        return float(text)
    except ValueError:
        return text
