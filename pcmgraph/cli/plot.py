"""``pcmgraph plot``: draw the overview of one matrix into a file."""

from argparse import ArgumentParser, Namespace

from pcmgraph.cli import inputs, pictures
from pcmgraph.methods.priorities import METHODS, ranking
from pcmgraph.plot.solution import overview_pictures


def configure(parser: ArgumentParser) -> None:
    """Add this command's arguments."""
    inputs.configure(parser)
    parser.add_argument("-o", "--output", required=True, help="a .png, .svg or .pdf file")
    parser.add_argument(
        "--method", choices=METHODS, default="lwae", help="whose weights to draw (default: lwae)"
    )
    pictures.add_picture_flag(parser, "weights, network, levels or errors")


def run(args: Namespace) -> int:
    """Draw the overview, or one of its pictures, into a file."""
    pictures.picture_format(args.output)
    pcm = inputs.load_one(args)
    # The pictures need the whole solution for lwae, so a ranking first would solve the PCM twice.
    parts = overview_pictures(pcm if args.method == "lwae" else ranking(pcm, args.method))
    pictures.save_sheet(args.output, pictures.chosen(parts, args.picture))
    return 0
