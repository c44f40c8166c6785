"""``pcmgraph hierarchy``: rank alternatives by a hierarchy of criteria."""

from argparse import ArgumentParser, ArgumentTypeError, Namespace
from collections.abc import Collection, Mapping
from dataclasses import replace
from functools import partial

from pcmgraph._support.display import Table
from pcmgraph.cli import inputs, output, pictures
from pcmgraph.cli.consistency import add_random_index
from pcmgraph.decisions.hierarchy import SYNTHESES, TABLES, Hierarchy, hierarchy
from pcmgraph.decisions.sensitivity import Sensitivity
from pcmgraph.errors import InputError
from pcmgraph.methods.priorities import METHODS
from pcmgraph.model.records import records_of


def configure(parser: ArgumentParser) -> None:
    """Add this command's arguments."""
    inputs.configure(parser, needs_each=True)
    add = parser.add_argument
    add(
        "--node",
        type=_node_setting,
        action="append",
        metavar="NODE=MATRIX,...",
        help="the matrix of the goal or of a criterion, by name or number, or several people's; "
        "give it for every node, since the other matrices are left out",
    )
    add("--method", choices=METHODS, default="lwae", metavar="NAME", help=", ".join(METHODS))
    add("--synthesis", choices=SYNTHESES, default="distributive", help="default: %(default)s")
    add("--no-alternatives", action="store_true", help="weigh a tree of criteria alone")
    add("--max-cr", type=float, metavar="CR", help="at each node, leave out those with a higher CR")
    add_random_index(parser)
    add("--sensitivity", metavar="CRITERION", help="report on varying this criterion's weight")
    add("--parent", metavar="NODE", help="under which node to vary it, if it has several parents")
    output.add_form_flags(parser, "the weights and contributions, or the crossings")
    add("--table", choices=TABLES, help="print only this table, as CSV")
    pictures.add_plot_flag(parser)
    pictures.add_picture_flag(parser, "tree, hierarchy or sensitivity")


def run(args: Namespace) -> int:
    """Rank the alternatives, or show how the ranking depends on one criterion."""
    pictures.check_flags(args)
    if args.parent is not None and args.sensitivity is None:
        raise InputError("--parent says where to vary a criterion. Name it with --sensitivity.")
    if args.table and (args.json or args.sensitivity is not None):
        other = "--json" if args.json else "--sensitivity"
        raise InputError(f"--table and {other} each choose what to print. Keep one of them.")
    pcms = inputs.load_each(args)
    result = hierarchy(
        pcms,
        args.method,
        args.synthesis,
        alternatives=not args.no_alternatives,
        random_index=args.random_index,
        nodes=_nodes(args.node, pcms) if args.node else None,
        max_cr=args.max_cr,
    )
    varied = None if args.sensitivity is None else result.sensitivity(args.sensitivity, args.parent)
    if args.plot:
        _draw(args, result, varied or result.most_sensitive)

    for warning in result._warnings:
        output.tell("warning", warning)
    if args.csv or args.table or varied:  # these outputs have no place for notes
        output.tell_notes({"": [note for note in result.notes if note not in result._warnings]})
    if args.table == "matrices":
        output.print_csv({"": _one_below_another(result._matrix_tables().values())})
    elif args.table:
        output.print_csv({"": result._table(args.table)})
    else:
        # The warnings have been told, so the report lists them only among its notes.
        output.print_result(varied or replace(result, _warnings=()), args)
    return 0


def _one_below_another(tables: Collection[Table]) -> Table:
    """Tables that keep their own headers, with a blank row between them and all of one width."""
    width = max(len(table.header) for table in tables)
    rows = [row for table in tables for row in ([], table.header, *table.rows)]
    _, header, *rest = ([*row, *[""] * (width - len(row))] for row in rows)
    return Table(list(map(str, header)), rest)


def _node_setting(text: str) -> tuple[str, str]:
    """Split "cost=5,6" at its last "=", since a matrix can always be given by its number."""
    node, _, matrices = text.rpartition("=")
    if not (node and matrices):
        raise ArgumentTypeError(f"{text!r:.40} is not NODE=MATRIX. Write it as cost=2 or cost=5,6.")
    return node, matrices


def _nodes(
    settings: list[tuple[str, str]], pcms: Mapping[str, object]
) -> dict[str, list[str | int]]:
    """The argument ``nodes`` from the flags --node.

    Commas separate matrices, unless the whole text is a name or a title. A number that a matrix has
    means that matrix, even if another is titled "2", because the error's proposal relies on that.
    """
    names = {*pcms}
    for record in records_of(pcms).values():
        names |= {record.title, record.question}
    numbers = {str(number): number for number in range(1, len(pcms) + 1)}
    nodes: dict[str, list[str | int]] = {}
    for node, text in settings:
        matrices = [text] if text in names else [one.strip() for one in text.split(",")]
        nodes.setdefault(node, []).extend(numbers.get(one, one) for one in matrices)
    return nodes


def _draw(args: Namespace, result: Hierarchy, varied: Sensitivity | None) -> None:
    from pcmgraph.plot import hierarchies  # matplotlib is loaded only for a picture

    parts = {
        "tree": partial(hierarchies.tree, result),
        "hierarchy": partial(hierarchies.hierarchy, result),
    }
    if varied:
        parts["sensitivity"] = partial(hierarchies.sensitivity, varied)
    pictures.save_sheet(args.plot, pictures.chosen(parts, args.picture))
