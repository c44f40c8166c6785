"""``pcmgraph solve``: the weights whose worst error is least, and the judgements that force it.

With ``--trace`` it first shows each step of the paper's algorithms.
"""

import math
from argparse import ArgumentParser, ArgumentTypeError, Namespace
from collections.abc import Iterator
from typing import Any

import pcmgraph
from pcmgraph._support.display import Block, first_few
from pcmgraph.cli import inputs, output
from pcmgraph.lwae.solution import Solution
from pcmgraph.lwae.solver import METHODS, solve
from pcmgraph.model.advice import on_absolute_errors
from pcmgraph.model.numbers import against_fit
from pcmgraph.model.pcm import judgements


def configure(parser: ArgumentParser) -> None:
    """Add this command's arguments."""
    inputs.configure(parser)
    parser.add_argument(
        "--method",
        type=_algorithm,
        choices=METHODS,
        default="auto",
        help="the algorithm; all give the same weights (for others, see pcmgraph priorities)",
    )
    parser.add_argument(
        "--trace",
        action="store_true",
        help="show each z that the paper's algorithm tries (by default, cycle-cancelling)",
    )
    output.add_form_flags(parser, "the weights, or with --trace the steps")


def run(args: Namespace) -> int:
    """Solve each matrix and print its weights."""
    if args.trace:
        # The default solver is not one of the paper's algorithms, so trace Algorithm 3 for it.
        method: Any = "cycle-cancelling" if args.method == "auto" else args.method
        results: dict[str, Any] = inputs.for_each(args, lambda pcm: pcmgraph.trace(pcm, method))
    else:
        results = inputs.for_each(args, lambda pcm: solve(pcm, args.method))
        output.tell_notes(
            {name: on_absolute_errors(judgements(s.pcm)) for name, s in results.items()}
        )
    if args.json:
        output.print_results(results, as_json=True)
    elif args.csv:
        output.print_csv({name: result._table() for name, result in results.items()})
    elif args.trace:
        output.print_text(
            {name: [*t._blocks(), "", *_report(t.solution)] for name, t in results.items()}
        )
    else:
        output.print_text({name: _report(result) for name, result in results.items()})
    return 0


def _algorithm(name: str) -> str:
    """Check --method. A user who asks for other weights is sent to the command that has them."""
    if name not in METHODS:
        from pcmgraph.methods import priorities  # imported late, so that solving starts sooner

        if name in priorities.METHODS:
            raise ArgumentTypeError(
                f"here it chooses only the algorithm. For {name} weights, run: "
                f"pcmgraph priorities FILE --method {name}"
            )
    return name


def _report(result: Solution) -> Iterator[Block]:
    """The weights, the worst error, whether the optimum is unique, and the critical cycle."""
    yield result._table()
    yield ""
    cycle = result.levels[0].cycle
    if not cycle:
        yield "Worst error: 0. The judgements are consistent, and only these weights fit them."
        return
    yield f"Worst error: {result.z:.6g}. No weights have a smaller one."
    if result.dimension:
        yield f"The optimum is not unique: the optimal set has dimension {result.dimension}."
        yield "These are its Pareto-efficient weights whose other errors are least."
    else:
        yield "The optimum is unique."
    yield ""
    yield "These judgements together force that error:"
    yield from first_few(cycle, lambda arc: _in_words(result, *arc), "judgement")
    yield "To see what changing one of them would gain, run pcmgraph revisit."


def _in_words(result: Solution, a: str, b: str) -> str:
    """One judgement, and the ratio that the weights give in its place."""
    pcm = result.pcm
    judged = pcm[a, b]
    assert judged is not None
    fitted = math.exp(result.log_v[pcm.labels.index(a)] - result.log_v[pcm.labels.index(b)])
    return against_fit(a, b, judged, fitted)
