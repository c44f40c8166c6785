"""``pcmgraph priorities``: print the result of `ranking`, from the heaviest item down."""

from argparse import ArgumentParser, ArgumentTypeError, Namespace
from collections.abc import Iterator
from typing import Any

from pcmgraph._support.display import Block, Table, counted
from pcmgraph._support.messages import Message, Option
from pcmgraph.cli import inputs, output
from pcmgraph.methods.priorities import METHODS, Ranking, ranking
from pcmgraph.model.advice import on_wins
from pcmgraph.model.pcm import judgements

_MOST_DIGITS = 18  # a longer count does not fit a machine integer


def configure(parser: ArgumentParser) -> None:
    """Add this command's arguments."""
    inputs.configure(parser)
    parser.add_argument(
        "--method",
        choices=list(METHODS),
        default="lwae",
        metavar="METHOD",
        help=f"{', '.join(METHODS)} (default: lwae)",
    )
    add_top_flag(parser, "print only the N heaviest items")
    output.add_form_flags(parser)


def add_top_flag(parser: ArgumentParser, meaning: str) -> None:
    """Add --top."""
    parser.add_argument("--top", type=_count, metavar="N", help=meaning)


def run(args: Namespace) -> int:
    """Rank the items of each matrix by one method, and print them."""
    rankings = inputs.for_each(args, lambda pcm: ranking(pcm, args.method))
    output.tell_notes({name: _notes(result) for name, result in rankings.items()})
    if args.json:
        output.print_json({name: _as_dict(result, args.top) for name, result in rankings.items()})
    elif args.csv:
        output.print_csv({name: _weights(result, args.top) for name, result in rankings.items()})
    else:
        output.print_text({name: _report(result, args.top) for name, result in rankings.items()})
    return 0


def _notes(result: Ranking) -> list[str]:
    """The note on wins, and one more where a few lopsided pairs decide the ranking."""
    data = judgements(result._pcm)
    if not (data.is_from_wins and result.method in ("lwae", "log-chebyshev")):
        return on_wins(data)
    better = Message(
        f"On wins, {result.method} fits the most extreme pairs first, and may tie many items. Of "
        "this command's methods, the geometric mean ranks better: use ",
        Option("method", "geometric-mean"),
        ".",
    )
    return [*on_wins(data), better]


def _as_dict(result: Ranking, top: int | None) -> dict[str, Any]:
    """All the items in their own order, or with --top the heaviest in the order of their ranks."""
    contents = result.to_dict()
    if top is not None:
        items = result._heaviest_first()[:top]
        for key in "labels", "weights", "ranks":
            contents[key] = [contents[key][item] for item in items]
    return contents


def _weights(result: Ranking, top: int | None) -> Table:
    return Table(["item", "weight"], [row[1:] for row in result._ranked_rows()[:top]])


def _report(result: Ranking, top: int | None) -> Iterator[Block]:
    rows = result._ranked_rows()
    shown = rows[:top]
    yield Table(["rank", "item", result.method], shown)
    if hidden := rows[len(shown) :]:
        line = f"... and {counted(len(hidden), 'more item')}"
        last_rank = shown[-1][0]
        if tied := sum(rank == last_rank for rank, _, _ in hidden):
            line += f", {tied:,} of them also at rank {last_rank}"
        yield line


def _count(text: str) -> int:
    if not (text.isdecimal() and len(text) <= _MOST_DIGITS and int(text) > 0):
        raise ArgumentTypeError(f"{text!r:.40} is not a count. Give a whole number from 1 up.")
    return int(text)
