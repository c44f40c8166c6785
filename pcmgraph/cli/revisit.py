"""``pcmgraph revisit``: print the result of `revisit` for each matrix."""

from argparse import ArgumentParser, Namespace

from pcmgraph.cli import inputs, output
from pcmgraph.cli.consistency import add_random_index
from pcmgraph.diagnostics.revision import revisit


def configure(parser: ArgumentParser) -> None:
    """Add this command's arguments."""
    inputs.configure(parser)
    add_random_index(parser)
    output.add_json_flag(parser)


def run(args: Namespace) -> int:
    """Say what changing one judgement of each matrix would gain."""
    results = inputs.for_each(args, lambda pcm: revisit(pcm, random_index=args.random_index))
    if args.json:  # the text has the notes in it
        output.tell_notes({name: result._notes for name, result in results.items()})
    output.print_results(results, args.json)
    return 0
