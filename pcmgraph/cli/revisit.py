"""``pcmgraph revisit``: print the result of `revisit` for each matrix."""

from argparse import Namespace

from pcmgraph.cli import consistency, inputs, output
from pcmgraph.diagnostics.revision import revisit

configure = consistency.configure  # the two commands take the same arguments


def run(args: Namespace) -> int:
    """Say what changing one judgement of each matrix would gain."""
    results = inputs.for_each(args, lambda pcm: revisit(pcm, random_index=args.random_index))
    if args.json:  # the text has the notes in it
        output.tell_notes({name: result._notes for name, result in results.items()})
    output.print_results(results, args.json)
    return 0
