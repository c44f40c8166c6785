"""Choose among the detectors' candidates. This is why a file is read as it is.

A sheet holds one kind of table: the first kind in `PRECEDENCE` that its detector finds there.
``layout=`` strikes out the kinds that do not fit it. Three rules follow.

- If a sheet has a labelled matrix besides a list or a survey, the list or survey is read, and the
  matrix is set aside. But a list that may only describe the items gives way to the matrix.
- A weak doubt becomes a note, and a strong one a refusal. Both name the options of the rivals.
- A table with only its shape as evidence may be workings, such as tallies or ranks. It is left out
  if the file has a surer table, unless it can be read and has enough pairs to connect its items.
  A real matrix with a wrong cell keeps its name, and reading it is an error.
"""

import re
from collections.abc import Callable, Mapping

from pcmgraph._support.messages import Message, Option, hint, joined
from pcmgraph.errors import InputError
from pcmgraph.io.areas import area_of
from pcmgraph.io.grid import Grid
from pcmgraph.io.layouts.best_worst import detect_best_worst
from pcmgraph.io.layouts.candidates import NAME_THE_ITEMS, Candidate, Evidence
from pcmgraph.io.layouts.facts import TOP_ROWS, Facts
from pcmgraph.io.layouts.given_values import detect_given_values
from pcmgraph.io.layouts.headerless_lists import detect_headerless_list
from pcmgraph.io.layouts.lists import detect_headed_list
from pcmgraph.io.layouts.squares.matrices import (
    detect_chosen_square,
    detect_evident_squares,
    detect_filled_square,
    detect_squares,
)
from pcmgraph.io.layouts.surveys.wide import detect_wide_survey
from pcmgraph.io.options import Options
from pcmgraph.model.labels import key_of
from pcmgraph.model.tables.ratios import FOR_MEASUREMENTS

Detector = Callable[[Facts, Options], list[Candidate]]

_LISTS = "auto", "pairs", "counts", "matches", "rates"
_SQUARES = "auto", "matrix", "wins", "rates"

PRECEDENCE: tuple[tuple[Detector, tuple[str, ...]], ...] = (
    (detect_chosen_square, ("matrix", "wins")),  # cells= says where it is
    (detect_best_worst, ("auto", "best-worst")),  # two lines are named as its vectors
    (detect_wide_survey, ("auto", "survey")),  # "cost vs size"
    (detect_headed_list, (*_LISTS, "survey")),  # "home,away,winner", "person,a,b,ratio"
    (detect_evident_squares, _SQUARES),  # labels on two sides, or no numbers but those of squares
    (detect_headerless_list, _LISTS),  # two columns hold items all the way down
    (detect_squares, _SQUARES),  # a diagonal of 1s, 0s, dashes or blanks
)
"""Each detector, and the values of ``layout=`` under which it runs."""

NOTHING_FOUND = {
    "auto": Message(
        "No comparisons were found in it. Give a square matrix whose diagonal is 1, 0 or blank, or "
        'a list under a header such as "a,b,ratio", "a,b,wins_a,wins_b" or "winner,loser". A '
        'survey names the pair in each heading, as in "cost vs size".',
        NAME_THE_ITEMS,
        hint(" To point at a table, give its range with ", Option("cells")),
        hint(" To say what kind it is, choose ", Option("layout")),
        " " + FOR_MEASUREMENTS,
    ),
    "wins": Message(
        "No table of wins was found in it. Give a square with a row and a column for each item. "
        "For a list of winners and losers, choose ",
        Option("layout", "matches"),
        ".",
    ),
    "survey": Message(
        'No survey was found in it. Name the pair in each heading, as in "cost vs size", with a '
        'row for each person; or give a list under a header such as "person,a,b,value".',
        NAME_THE_ITEMS,
        " For a matrix, leave out ",
        Option("layout"),
        " and ",
        Option("coding"),
        ".",
    ),
    "best-worst": Message(
        "No answers to the Best-Worst Method were found in it. Give a row for each criterion under "
        'the header "criterion,best_to_others,others_to_worst"; or under a header of the criteria, '
        "two rows for each person that start with their name and BO or OW. For a row for each "
        'person, head the columns "Best to cost" and "cost to Worst".'
    ),
}
_NUMBER = r"\s*[0-9][0-9./]*\s*"
# (2,3,4) or [2; 3; 4], and what is left of the first if commas also separate the cells.
_FUZZY = re.compile(rf"[(\[]?{_NUMBER}([,;]{_NUMBER}){{2,3}}[)\]]|\({_NUMBER}")


def choose(grids: Mapping[str, Grid], options: Options) -> dict[str, list[Candidate]]:
    """The tables of each sheet. Those that get no name are marked as left out, with the reason.

    If the file has no table at all, each sheet has one record that says so.
    """
    if options.cells is not None:
        grids = {name: grid.cropped(area_of(options.cells)) for name, grid in grids.items()}
    facts = {name: Facts(grid, options) for name, grid in grids.items() if grid.rows}
    if not facts:
        what = "It" if options.cells is None else f"The range {options.cells}"
        lost_cells = [caution for grid in grids.values() for caution in grid.cautions][:1]
        raise InputError(
            " ".join([f"{what} is empty. Give a matrix or a list of pairs.", *lost_cells])
        )
    sheets = {name: _detect(own, options) for name, own in facts.items()}
    if all(table.is_left_out for tables in sheets.values() for table in tables):
        sheets = _last_resort(facts, sheets, options)
    sheets = {name: with_messages(tables, grids[name]) for name, tables in sheets.items()}
    kept = (table for tables in sheets.values() for table in tables if not table.is_left_out)
    if all(table.evidence is Evidence.SHAPE for table in kept):
        return sheets
    return {name: [_left_out_if_workings(t, options) for t in own] for name, own in sheets.items()}


def _detect(facts: Facts, options: Options) -> list[Candidate]:
    """The tables of one sheet: those of the first kind that it has, and any given values."""
    if options.layout == "table":  # the caller reads the cells itself
        return [Candidate("table", Evidence.STATED, facts.grid.whole_area, grid=facts.grid)]
    given = detect_given_values(facts, options) if options.layout in ("auto", "survey") else []
    if given:  # they can stand between the tables of any other kind
        facts = Facts(facts.grid.without([table.cells for table in given if table.cells]), options)
    for detect, layouts in PRECEDENCE:
        tables = detect(facts, options) if options.layout in layouts and facts.grid.rows else []
        if not tables:
            continue
        if tables[0].is_square or options.layout not in _SQUARES or not facts.labelled_square:
            return tables + given
        if _outranks(tables[0], facts.labelled_square.header.keys, options):
            return tables + _set_aside(detect_squares(facts, options), tables[0]) + given
    return given


def _outranks(table: Candidate, matrix_labels: list[str], options: Options) -> bool:
    """Whether a list or a survey is read, and not the labelled matrix under it or beside it.

    It is, unless it is workings. The rows "goal,tea,3" and "goal,milk,2" are workings too, beside a
    matrix of tea and milk: they add an item to its own, and have only the pairs of a tree.
    """
    if table.evidence is not Evidence.SHAPE:
        return True
    if _left_out_if_workings(_with_doubts_in_words(table), options).is_left_out:
        return False
    data = table.extract(options)
    return len(data.first) >= data.n or not {*matrix_labels} < {*map(key_of, data.labels)}


def _set_aside(squares: list[Candidate], chosen: Candidate) -> list[Candidate]:
    """The matrices on the sheet of a list or a survey, each with the range that would read it."""
    reason = f"Its sheet was read as the table at {chosen.cells}. To read this one, choose "
    return [
        square._replace(is_left_out=True, doubts=(), problem=Message(reason, cells.option, "."))
        for square in squares
        if (cells := square.cells) and square.evidence is Evidence.SQUARE
    ]


def _last_resort(
    facts: Mapping[str, Facts], sheets: dict[str, list[Candidate]], options: Options
) -> dict[str, list[Candidate]]:
    """For a file in which nothing was found: numbers that fill a square, whatever its diagonal.

    Reading that square then names the cell that is wrong. If there is no such square either, each
    sheet gets a record whose problem says what to give.
    """
    if options.layout in _SQUARES:
        sheets = {
            name: detect_filled_square(facts[name], options) or sheets[name] for name in facts
        }
    if any(table.layout for tables in sheets.values() for table in tables):
        return sheets
    problem = NOTHING_FOUND.get(options.layout, NOTHING_FOUND["auto"])
    areas = {name: own.grid.whole_area for name, own in facts.items()}
    return {name: [Candidate("", Evidence.SHAPE, areas[name], problem=problem)] for name in areas}


def with_messages(tables: list[Candidate], grid: Grid) -> list[Candidate]:
    """The tables of a sheet, with their doubts put into words, and with the sheet's own notes."""
    cautions = [*grid.cautions, *_fuzzy_numbers(grid)]
    return [
        table._replace(
            notes=[*cautions, *grid.notes, *table.notes],
            cautions=[*table.cautions, *cautions, *grid.hints],
        )
        for table in map(_with_doubts_in_words, tables)
    ]


def _with_doubts_in_words(table: Candidate) -> Candidate:
    """A weak doubt becomes a note, and a strong one the problem. Each advises its rivals' options.

    A table with a problem is left out, unless it is a square: that is an error to be corrected.
    """
    notes, problems = list(table.notes), list[str]()
    for reason, rivals, is_strong in table.doubts:
        advice = (Message(f"If {condition}, choose ", option, ".") for condition, option in rivals)
        (problems if is_strong else notes).append(joined(" ", [reason, *advice]))
    problem = problems[0] if problems else table.problem
    is_left_out = table.is_left_out or bool(problem and not table.is_square)
    return table._replace(notes=notes, doubts=(), problem=problem, is_left_out=is_left_out)


def _left_out_if_workings(table: Candidate, options: Options) -> Candidate:
    """Leave out a table with only its shape as evidence, if it cannot be read or has too few pairs.

    The rows "tea,hot,3" and "milk,cold,2" can be read, but two pairs cannot connect four items.
    """
    if table.evidence is not Evidence.SHAPE:
        return table
    try:
        data = table.extract(options)
    except InputError as error:
        return table._replace(is_left_out=True, problem=error._message)
    if table.person or len(data.first) >= data.n - 1:
        return table
    problem = "It has too few pairs to connect its items, and was taken for workings."
    return table._replace(is_left_out=True, problem=problem)


def _fuzzy_numbers(grid: Grid) -> list[str]:
    """A note if cells such as (2,3,4), or the headings l, m and u, show fuzzy judgements."""
    words = [cell.text for cell in grid.words(slice(TOP_ROWS)).values() if len(cell.text) < 60]
    has_bounds = "|l|m|u|" in f"|{'|'.join(words)}|".lower()
    if sum(1 for word in words if _FUZZY.fullmatch(word)) < 2 and not has_bounds:
        return []
    return [
        "It seems to hold fuzzy numbers, such as (2, 3, 4), which are not read. Give one number "
        "for each pair, such as the middle one."
    ]
