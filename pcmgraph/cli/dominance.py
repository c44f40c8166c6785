"""``pcmgraph dominance``: print the result of `dominance` for a file of wins."""

from argparse import ArgumentParser, Namespace
from functools import partial

import pcmgraph
from pcmgraph.cli import inputs, output, pictures
from pcmgraph.cli.priorities import add_top_flag
from pcmgraph.diagnostics.dominance import dominance


def configure(parser: ArgumentParser) -> None:
    """Add this command's arguments."""
    inputs.configure(parser)
    add_top_flag(parser, "show only the N best items in the text")
    output.add_form_flags(parser, "the scores")
    pictures.add_plot_flag(parser)


def run(args: Namespace) -> int:
    """Print the ranking, the cycles of wins and the upsets."""
    result = dominance(inputs.load_one(args))
    if args.plot is not None:
        pictures.save_sheet(args.plot, [partial(pcmgraph.plot.wins, result)])
    if args.json or args.csv:
        output.tell_notes({"": list(result._cautions())})
        output.print_result(result, args)
    else:
        output.print_text({"": result._blocks(args.top)})
    return 0
