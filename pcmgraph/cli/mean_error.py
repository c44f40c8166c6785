"""``pcmgraph mean-error``: print the result of `minimize_mean_error` for each matrix."""

from argparse import ArgumentParser, Namespace

from pcmgraph.cli import inputs, output
from pcmgraph.methods.mean_error.search import GAP, TIME_LIMIT, minimize_mean_error


def configure(parser: ArgumentParser) -> None:
    """Add this command's arguments."""
    inputs.configure(parser)
    parser.add_argument(
        "--p",
        "-p",
        type=float,
        default=2,
        help="1 for the mean absolute error, 2 for least squares, up to 100 (default: 2)",
    )
    parser.add_argument(
        "--gap",
        type=float,
        default=GAP,
        help="stop once the lower bound is within this share of the error (default: %(default)g)",
    )
    parser.add_argument(
        "--time-limit",
        type=float,
        default=TIME_LIMIT,
        metavar="SECONDS",
        help="for each matrix; then give the best weights so far (default: %(default)g)",
    )
    output.add_form_flags(parser)


def run(args: Namespace) -> int:
    """Minimise each matrix's mean error."""
    fits = inputs.for_each(
        args, lambda pcm: minimize_mean_error(pcm, args.p, gap=args.gap, time_limit=args.time_limit)
    )
    for name, fit in fits.items():
        if not fit.certified:
            advice = "Not certified: better weights may exist. Raise --time-limit or --gap."
            output.tell("note", f"{name}: {advice}" if len(fits) > 1 else advice)
    if args.csv:
        output.print_csv({name: fit._table() for name, fit in fits.items()})
    else:
        output.print_results(fits, args.json)
    return 0
