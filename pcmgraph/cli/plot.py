"""``pcmgraph plot``."""

from argparse import ArgumentParser, Namespace

from pcmgraph.cli import inputs
from pcmgraph.io.atomic import replacing, suffix_of
from pcmgraph.plot import overview


def configure(parser: ArgumentParser) -> None:
    """Add this command's arguments."""
    inputs.configure(parser)
    parser.add_argument("-o", "--output", required=True, help="a .png, .svg or .pdf file")


def run(args: Namespace) -> int:
    """Draw the overview into a file."""
    suffix = suffix_of(args.output, ("png", "svg", "pdf"))
    figure = overview(inputs.load_one(args))
    with replacing(args.output) as scratch:
        figure.savefig(scratch, format=suffix, dpi=110)
    return 0
