"""The arguments that say what to read, which every command shares."""

import sys
from argparse import ArgumentParser, Namespace

from pcmgraph import examples
from pcmgraph._display import printable
from pcmgraph.model.pcm import PCM


def configure(parser: ArgumentParser) -> None:
    """Add FILE and the options for reading it."""
    source = parser.add_mutually_exclusive_group(required=True)
    source.add_argument("file", nargs="?", metavar="FILE", help="the comparisons; - reads stdin")
    source.add_argument(
        "--example",
        choices=examples.__all__,
        metavar="NAME",
        help=f"a published matrix instead: {', '.join(examples.__all__)}",
    )


def load_all(args: Namespace) -> dict[str, PCM]:
    """Every matrix that the arguments select, by name. Notes go to standard error."""
    if args.example:
        return {args.example: getattr(examples, args.example)}
    from pcmgraph.io.reader import read

    pcm = read(args.file)
    for note in pcm.notes:
        print(f"note: {printable(note)}", file=sys.stderr)
    return {args.file: pcm}


def load_one(args: Namespace) -> PCM:
    """The matrix for a command that takes just one."""
    (pcm,) = load_all(args).values()
    return pcm
