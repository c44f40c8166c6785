"""``pcmgraph reconcile``: print the result of `graph.reconcile` for a table of measurements."""

from argparse import ArgumentParser, Namespace
from functools import partial
from typing import Any

import pcmgraph
from pcmgraph._support.arrays import Floats
from pcmgraph.cli import inputs, output, pictures
from pcmgraph.errors import InputError
from pcmgraph.graph.connectivity import digraph
from pcmgraph.graph.digraphs import read_digraph
from pcmgraph.graph.measured.measurements import read_measurements
from pcmgraph.graph.measured.reconciliation import METHODS, reconciled
from pcmgraph.io.measurements import read_measured_rows
from pcmgraph.io.options import Options


def configure(parser: ArgumentParser) -> None:
    """Add this command's arguments."""
    add = parser.add_argument
    add("file", metavar="FILE", help=f"a row for each measurement, in {inputs.FILE_HELP}")
    add(
        "--columns",
        type=inputs._roles,
        action="extend",
        metavar="ROLE=HEADING,...",
        help="the heading or number of each column that is not headed by its role: a, b, and then "
        "difference (a - b) or ratio (a / b) with any uncertainty, or low and high",
    )
    add("--intervals", choices=("difference", "ratio"), help="what low and high are the bounds of")
    add("--method", choices=METHODS, default=METHODS[0], help="(default: %(default)s)")
    add("--reference", metavar="NAME", help="the item whose value is 0, or for ratios 1")
    output.add_form_flags(parser, "the values")
    pictures.add_plot_flag(parser)
    inputs.add_table_flags(parser)


def run(args: Namespace) -> int:
    """Print the values, the worst cycle and the suspects."""
    names = "sheet", "cells", "delimiter", "encoding", "decimal"
    options = Options(**{name: getattr(args, name) for name in names})
    chosen = inputs._columns(args.columns) or {}
    (labels, a, b), numbers, rows, notes = read_measured_rows(
        inputs.source_of(args), chosen, options
    )
    output.tell_notes({"": notes})
    if args.reference not in (None, *labels):
        raise InputError(
            f"No item is called {args.reference!r:.60}. Name one such as {labels[0]!r}."
        )
    graph = digraph(len(labels), a, b)
    graph.vs["name"] = labels
    network = read_digraph(graph, "")
    data = read_measurements(network, rows=rows, **_arguments(numbers, args.intervals))
    result = reconciled(network, data, args.reference, args.method)
    if args.plot is not None:
        pictures.save_sheet(args.plot, [partial(pcmgraph.plot.residuals, result)])
    output.print_result(result, args)
    return 0


def _arguments(numbers: dict[str, Floats], intervals: str | None) -> dict[str, Any]:
    """The arguments of `reconcile` for these columns, which must say just one thing."""
    roles = set(numbers)
    if roles == {"low", "high"}:
        if intervals is None:
            raise InputError(
                "Say what low and high are the bounds of: --intervals difference for a - b, or "
                "--intervals ratio for a / b."
            )
        return {intervals: (numbers["low"], numbers["high"])}
    if len(roles - {"uncertainty"}) > 1 or roles & {"low", "high"}:
        raise InputError(
            f"The columns give {', '.join(numbers)}. Keep a difference or a ratio with any "
            f"uncertainty, or else low and high. To drop a role, write it as in --columns "
            f"{next(iter(numbers))}= with no heading."
        )
    if intervals is not None:
        raise InputError("--intervals needs columns for low and high. Name them with --columns.")
    return numbers
