"""``pcmgraph best-worst``: print what `best_worst_panel` makes of a file."""

from argparse import ArgumentParser, Namespace
from dataclasses import replace
from functools import partial

from pcmgraph.cli import inputs, output, pictures
from pcmgraph.decisions.best_worst.result import MODELS
from pcmgraph.io.best_worst import best_worst_panel


def configure(parser: ArgumentParser) -> None:
    """Add this command's arguments."""
    add = parser.add_argument
    add("file", metavar="FILE", help="one or more people's two vectors; - reads stdin")
    add("--model", choices=MODELS, default="nonlinear", help="linear is Rezaei's Excel solver")
    add("--best", metavar="NAME", help="the best criterion, where several have a 1")
    add("--worst", metavar="NAME", help="the worst criterion, where several have a 1")
    output.add_form_flags(parser, "the table")
    pictures.add_plot_flag(parser)
    inputs.add_table_flags(parser)


def run(args: Namespace) -> int:
    """Print one person's weights and their ranges, or a row for each of several people."""
    names = "best", "worst", "sheet", "cells", "delimiter", "encoding", "decimal"
    options = {name: getattr(args, name) for name in names}
    group = best_worst_panel(inputs.source_of(args), args.model, **options)
    output.tell_notes({"": group.notes})
    result = group.results[group.people[0]] if len(group.people) == 1 else group
    if args.plot is not None:
        from pcmgraph.plot.best_worst_weights import best_worst  # only --plot waits for this

        pictures.save_sheet(args.plot, [partial(best_worst, result)])
    if result is group or args.csv:  # one person's text and JSON hold the notes themselves
        output.tell_notes({name: one.notes for name, one in group.results.items()})
    if result is not group or args.json:
        output.print_result(result, args)
    elif args.csv:
        output.print_csv({"": group._table_with_means()})
    else:  # the group's notes have gone to standard error, so the text leaves them out
        output.print_result(replace(group, notes=()), args)
    return 0
