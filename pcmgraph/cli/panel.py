"""``pcmgraph panel``: weigh several people's answers, with a panel for each question."""

from argparse import ArgumentParser, Namespace
from collections.abc import Mapping
from contextlib import nullcontext
from functools import partial
from typing import Any

from pcmgraph._support.display import Table, counted
from pcmgraph._support.results import distinct_headers
from pcmgraph.cli import inputs, output, pictures
from pcmgraph.cli.consistency import add_random_index
from pcmgraph.decisions.consensus import Consensus, consensus
from pcmgraph.decisions.names import quoted
from pcmgraph.decisions.panel import Panel, panel
from pcmgraph.decisions.people import nobody_left, origins, questions, read_people
from pcmgraph.errors import InputError, located
from pcmgraph.methods.priorities import METHODS
from pcmgraph.model.pcm import PCM

_ByName = dict[str, PCM | InputError]

_MOST_PICTURES = 12


def configure(parser: ArgumentParser) -> None:
    """Add this command's arguments."""
    inputs.configure(parser, needs_each=True)
    add = parser.add_argument
    add("--method", choices=METHODS, default="lwae", metavar="NAME", help=", ".join(METHODS))
    add("--max-cr", type=float, metavar="CR", help="leave out the people with a higher CR")
    add_random_index(parser)
    add("--consensus", action="store_true", help="give the weights with the least worst error")
    output.add_form_flags(parser, "the table")
    pictures.add_plot_flag(parser)
    pictures.add_picture_flag(parser, "the name of a question")


def run(args: Namespace) -> int:
    """Weigh the people and the group, for each question in the file."""
    pictures.check_flags(args)
    if args.consensus and (args.plot or args.method != "lwae"):
        raise InputError("--consensus has one method and no picture. Drop --method and --plot.")
    pcms = inputs.load_each(args)
    asked = _by_question(pcms) if args.question is None else {args.question: {n: n for n in pcms}}
    weigh = _consensus if args.consensus else _panel
    results: dict[str, Any] = {}
    for question, names in asked.items():
        is_whole_file = list(names) == list(pcms)  # a new dict would lose the records
        people = pcms if is_whole_file else {person: pcms[name] for person, name in names.items()}
        with located(f"question {question!r}") if len(asked) > 1 else nullcontext():
            results[question] = weigh(people, args)
    if args.plot:
        _draw(args, results)
    if not args.csv:
        output.print_results(results, args.json)
        return 0

    output.tell_notes({question: result.notes for question, result in results.items()})
    if args.consensus:
        tables = {question: result._table() for question, result in results.items()}
    else:
        tables = _tables_with_one_header(results)
    (first_column,) = distinct_headers(["question"], next(iter(tables.values())).header)
    output.print_csv(tables, first_column)
    return 0


def _by_question(pcms: _ByName) -> dict[str, dict[str, str]]:
    """For each question, the name of each person's matrix."""
    everything = origins(pcms, pcms)
    survey = {name: origin for name, origin in everything.items() if origin.person}
    if survey and (others := [name for name in pcms if name not in survey]):
        output.tell(
            "note", f"Took the people of the survey, and not the matrices {quoted(others)}."
        )
    items = {name: pcm.labels if isinstance(pcm, PCM) else () for name, pcm in pcms.items()}
    asked = questions(survey or everything, items)
    if len(asked) > 1 and not survey:
        output.tell(
            "note",
            f"Took {quoted(asked)} for {counted(len(asked), 'question')}, with a panel for each. "
            "If those are people's names, name the real question with --question.",
        )
    return asked


def _panel(people: _ByName, args: Namespace) -> Panel:
    return panel(people, args.method, args.max_cr, random_index=args.random_index)


def _consensus(people: _ByName, args: Namespace) -> Consensus:
    """The consensus of everyone whose answers are valid, or with --max-cr of a panel's members."""
    if args.max_cr is None:
        _, left_out = read_people(people)
    else:
        left_out = _panel(people, args).left_out
    if len(left_out) == len(people):
        raise nobody_left(left_out)
    output.tell_notes({"": [f"Left out {name!r}: " + reason for name, reason in left_out.items()]})
    members = people.copy()  # unlike a new dict, a copy keeps the records
    for name in left_out:
        del members[name]
    return consensus(members)


def _tables_with_one_header(panels: Mapping[str, Panel]) -> dict[str, Table]:
    """Each panel's rows for the people and the group, with a column for every panel's items."""
    items = dict.fromkeys(label for result in panels.values() for label in result.labels)
    person, *figures = distinct_headers(Panel._HEADERS, items)
    tables = {}
    for question, result in panels.items():
        n, rows = len(result.labels), []
        for name, *cells in [*result._table().rows, *result._group_rows()]:
            weights = dict(zip(result.labels, cells[:n], strict=True))
            rows.append([name, *(weights.get(item, "") for item in items), *cells[n:]])
        tables[question] = Table([person, *items, *figures], rows)
    return tables


def _draw(args: Namespace, panels: Mapping[str, Panel]) -> None:
    from pcmgraph.plot.panels import draw_panel  # matplotlib is loaded only for a picture

    parts = {question: partial(draw_panel, result, question) for question, result in panels.items()}
    shown = pictures.chosen(parts, args.picture)
    if len(shown) > _MOST_PICTURES:
        raise InputError(
            f"A sheet has room for {_MOST_PICTURES} questions, and there are {len(panels):,}. "
            "Choose one with --question."
        )
    pictures.save_sheet(args.plot, shown)
