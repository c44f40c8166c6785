"""``pcmgraph verify``: prove the least worst error in exact arithmetic, as text, JSON or LaTeX."""

from argparse import ArgumentParser, Namespace

from pcmgraph._support.latex import escaped
from pcmgraph.cli import inputs, output
from pcmgraph.exact.reduction import TIME_LIMIT
from pcmgraph.exact.verification import verify
from pcmgraph.io.writer import replacing


def configure(parser: ArgumentParser) -> None:
    """Add this command's arguments."""
    inputs.configure(parser)
    form = parser.add_mutually_exclusive_group()
    output.add_json_flag(form)
    form.add_argument("--latex", action="store_true", help="print the result as LaTeX")
    parser.add_argument(
        "--script",
        metavar="PATH",
        help="also save a Python program that checks the proof without pcmgraph",
    )
    parser.add_argument(
        "--time-limit",
        type=float,
        default=TIME_LIMIT,
        metavar="SECONDS",
        help="give up on a matrix after this long (default: %(default)g)",
    )


def run(args: Namespace) -> int:
    """Verify each matrix. The status is 1 if a check fails."""
    if args.script is None:
        proofs = inputs.for_each(args, lambda pcm: verify(pcm, time_limit=args.time_limit))
    else:
        proofs = {"": verify(inputs.load_one(args), time_limit=args.time_limit)}
        with replacing(args.script) as scratch:
            scratch.write_text(proofs[""].to_script(), encoding="utf-8")
    if args.latex:
        paragraphs = []
        for name, proof in proofs.items():
            if len(proofs) > 1:
                paragraphs.append(rf"\paragraph{{{escaped(name)}}}")
            paragraphs.append(proof.to_latex())
        output.print_document("\n\n".join(paragraphs))
    else:
        output.print_results(proofs, args.json)
    return 0 if all(proofs.values()) else 1
