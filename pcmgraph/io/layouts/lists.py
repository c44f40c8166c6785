"""A list with a row for each pair or match, whose header gives the columns their roles.

    date,home,away,winner
    2024-03-02,Ayr,Bath,Ayr

`model.tables` knows the headings, and what each set of roles means. This module finds the rows and
passes their cells on. A list with no such header is found by `headerless_lists`, and read here too.

A list of ratios is a long survey if it has a column for the person, the question, or both:

    person,a,b,ratio
    Ann,flood,heat,3
    Bob,flood,heat,1/2

Such a column does not always divide the list. An "id" may only number the rows, and judges who
each took different pairs make up one PCM between them.
"""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from pcmgraph._support.arrays import Ints
from pcmgraph._support.display import counted
from pcmgraph._support.messages import Message, Option, Wording
from pcmgraph.errors import InputError
from pcmgraph.io.cells import Cell, Kind, recovered
from pcmgraph.io.layouts.candidates import NAME_THE_ITEMS, Candidate, Doubt, Evidence, Rival
from pcmgraph.io.layouts.facts import Facts, HeadedRows
from pcmgraph.io.layouts.surveys.answers import SLIP_SHARE, answer_values, decoded, read_answers
from pcmgraph.io.layouts.surveys.people import Responses, candidates_for, columns_for, names_in
from pcmgraph.io.options import GROUPING_ROLES, Options
from pcmgraph.model.judgements import Judgements
from pcmgraph.model.tables.column_mapping import Plan
from pcmgraph.model.tables.columns import (
    Column,
    Items,
    constant,
    first_true,
    group,
    number_items,
    one_spelling_each,
    side_by_side,
)
from pcmgraph.model.tables.headers import fits, ignored, named_roles
from pcmgraph.model.tables.list_schemas import NUMERIC_ROLES, Settings
from pcmgraph.model.tables.vocabulary import RESPONDENT_HEADING, word_of


class ListRows(NamedTuple):
    """The rows of a list, and the role of each column.

    Attributes:
        table: The rows.
        plan: The roles.
        is_guess: Whether the roles come only from the number of cells in a row.
        labels: The items, if the file names them apart from the rows, as JSON can.
    """

    table: HeadedRows
    plan: Plan
    is_guess: bool = False
    labels: Sequence[str] | None = None

    def candidate(
        self, evidence: Evidence, doubts: Sequence[Doubt] = (), notes: Sequence[str] = ()
    ) -> Candidate:
        """The record of this list."""
        a, b, *values = self.plan.at.values()
        layout, area = self.plan.layout, self.table.area
        signs = advice_on_signs(self.table, a, b, values)
        cautions = [signs] if signs else []
        return Candidate(
            layout, evidence, area, self, notes=notes, doubts=doubts, cautions=cautions
        )

    def extract(self, options: Options) -> Judgements:
        """Hand the columns to the model, each in the form that its role needs."""
        table, notes = _body(self.table, self.plan, self.is_guess)
        left, right, *_ = self.plan.at.values()
        a, b = (table.cells(k).map(lambda cell: cell.text) for k in (left, right))
        if self.labels is None:
            a, b, on_spellings = one_spelling_each(a, b)
            notes += on_spellings

        def column(role: str, k: int) -> Column:
            if k in (left, right):
                side = a if k == left else b
                return replace(side, values=[label or None for label in side.values])
            if role == "ratio":
                ratios, on_dates = _without_dates(table, k, a, b)
                notes.extend(on_dates)
                return ratios
            if role in NUMERIC_ROLES:
                return table.grid.values(table.cells(k))
            labels = {*a.values, *b.values}

            def text(cell: Cell) -> str | None:  # a winner "NA" is missing, unless it is an item
                is_missing = cell.kind == Kind.MISSING and cell.text not in labels
                return None if is_missing else cell.text or None

            return table.cells(k).map(text)

        data = self.plan.read(column, Settings(self.labels, options.reciprocal, options.smoothing))
        return data.noting(notes)


def detect_headed_list(facts: Facts, options: Options) -> list[Candidate]:
    """The list under the first header that names the roles of its columns, or its people."""
    try:
        if facts.named_list is None:
            return []
        table, plan = facts.named_list
        if plan.layout == "pairs" and (parts := _long_survey(table, plan, options)):
            return parts
    except InputError as error:
        return [
            Candidate("pairs", Evidence.HEADINGS, facts.grid.whole_area, problem=error._message)
        ]
    if options.columns or "a" not in plan.at or "a" in named_roles(plan.header):
        return [ListRows(table, plan).candidate(Evidence.HEADINGS)]
    return [ListRows(table, plan).candidate(Evidence.SHAPE, _doubts_about_items(table, plan))]


def _doubts_about_items(table: HeadedRows, plan: Plan) -> list[Doubt]:
    """A doubt about a table with no two sides, such as a survey or "league,team,wins,losses"."""
    a, b, value, *_ = plan.at.values()
    headings = {word_of(plan.header[k]) for k in plan.used}
    is_standings = bool(headings & {"losses", "lost"} or plan.at.keys() & {"rate", "result"})
    if is_standings and len(table.rows) > 1:
        is_doubtful = not table.share_items(a, b)
    else:
        is_doubtful = "ratio" not in headings and may_be_survey(table, a, b, value)
    if not is_doubtful:
        return []
    reason = (
        f"Columns {a + 1} and {b + 1} have no item in common, so the rows may not say who met "
        "whom. Give a row for each pair or match."
    )
    sides = Rival("those are the two sides", Option("columns", {"a": a + 1, "b": b + 1}))
    return [Doubt(Message(reason, NAME_THE_ITEMS), [sides], is_strong=True)]


def may_be_survey(table: HeadedRows, a: int, b: int, value: int) -> bool:
    """Whether two columns that share no item may hold a person and an answer: "Kim,left,5".

    A heading such as "name" is a sign of that. So is another such answer right after it.
    """
    names_people = any(fits(table.heading(k), RESPONDENT_HEADING) for k in (a, b))
    has_more_answers = (table.kinds(value + 1) == Kind.TEXT) & (table.kinds(value + 2) >= Kind.ZERO)
    return bool(names_people or has_more_answers.any()) and not table.share_items(a, b)


def advice_on_signs(table: HeadedRows, a: int, b: int, columns: Sequence[int]) -> str:
    """The command for measured differences, if one of the columns has negative numbers; or ""."""
    signed = [k for k in columns if (table.numbers(k) < 0).any()]
    if not signed:
        return ""
    roles = Option("columns", {"a": a + 1, "b": b + 1, "difference": signed[0] + 1})
    command = Wording("pcmgraph.graph.reconcile", f"pcmgraph reconcile FILE {roles.shell}")
    said = f"Column {signed[0] + 1} has negative numbers. If they are measured differences, use "
    return Message(said, command, " on them. It can also take their uncertainty.")


def _body(table: HeadedRows, plan: Plan, is_guess: bool) -> tuple[HeadedRows, list[str]]:
    """The table without its remarks, totals and repeats of the header; and a note on those.

    A row that is too long is refused, since "x,y,0,5" is probably a ratio with a decimal comma.
    """
    grid, rows, (a, b, *_) = table.grid, table.rows, plan.at.values()
    lacks_item = np.flatnonzero((table.kinds(a) == Kind.BLANK) | (table.kinds(b) == Kind.BLANK))
    is_total = table.cells(0).take(lacks_item).map(lambda cell: cell.is_total).array(np.bool_)
    is_one_cell = np.count_nonzero(grid.kinds[rows[lacks_item]], axis=1) == 1
    skipped, notes = lacks_item[is_one_cell | is_total], []
    if len(skipped):
        first = grid.numbers[rows[skipped[0]]]
        notes.append(f"Ignored {counted(len(skipped), 'row')} with no pair, from row {first}.")
    if table.header:
        is_header = (grid.codes[rows] == grid.codes[rows[0] - 1]).all(axis=1)
        skipped = np.union1d(skipped, np.flatnonzero(is_header))
    table = table._replace(rows=np.delete(rows, skipped)) if len(skipped) else table

    past = max(len(table.header), max(plan.used) + 1)
    least = Kind.TEXT if plan.layout == "matches" else Kind.ZERO  # a ratio may have a remark
    too_long = table.rows[table.kinds(past) >= least]
    if len(too_long) and (table.header or is_guess):
        area = table.area._replace(right=grid.area(0, 0, 0, past - 1).right)
        raise InputError(
            Message(
                f"The entry at {grid.place(too_long[0], past)} lies past the last column. If a "
                "label or a number in that row holds the separator, put it in quotes. To ignore "
                "what lies there, choose ",
                area.option,
                ".",
            )
        )
    return table, notes


def _without_dates(table: HeadedRows, k: int, a: Column, b: Column) -> tuple[Column, list[str]]:
    """The column of ratios, in which each date is the fraction that its mirror row confirms."""
    ratios = table.grid.judgements(table.cells(k))
    dated = np.flatnonzero(table.kinds(k) == Kind.DATE).tolist()
    rows = {(a[row], b[row]): row for row in range(len(ratios))} if dated else {}
    return recovered(ratios, {row: rows.get((b[row], a[row])) for row in dated})


# Long surveys


def _long_survey(table: HeadedRows, plan: Plan, options: Options) -> list[Candidate]:
    """A candidate for each person and question, or none if no column divides the list."""
    is_stated = options.layout == "survey"
    possible = {role: columns_for(role, table, plan.used, options) for role in GROUPING_ROLES}
    if not (is_stated or any(possible.values())):
        return []
    area = table.area
    table, row_notes = _body(table, plan, is_guess=False)
    left, right, *_ = plan.at.values()
    a, b = (table.cells(k).map(lambda cell: cell.text or None) for k in (left, right))
    a, b, label_notes = one_spelling_each(a, b)
    a, b = replace(a, heading=plan.header[left]), replace(b, heading=plan.header[right])
    items = number_items(a, b, None)

    names, roles = dict.fromkeys(GROUPING_ROLES, constant("", len(table.rows))), dict[str, int]()
    for role, columns in possible.items():
        for k in columns:
            found = names_in(table, k)
            if options.grouping.get(role) or _divides(found, names["person"], items, is_stated):
                if (row := first_true(table.kinds(k) == Kind.BLANK)) is not None:
                    raise found.fault(row, f"is blank. Name the {role} in every row")
                names[role], roles[role] = found, k
                break
    if not (roles or is_stated):
        return []
    used = plan.used | set(roles.values())
    plan._replace(at=plan.at | roles).check_unused(a, b, table.texts)

    cells, coding_notes = _answers(table, plan, a, b, options)
    responses = Responses(items, cells, options.reciprocal)
    notes = [*row_notes, *label_notes, *ignored(table.header, used), *coding_notes]
    survey = Candidate("survey", Evidence.HEADINGS, area, notes=notes)
    return candidates_for(responses, names["person"], names["question"], survey, options)


def _divides(names: Column, persons: Column, items: Items, is_stated: bool) -> bool:
    """Whether a column divides the `persons`' rows further, into parts that are PCMs of their own.

    `names` is the column, and `persons` is blank until a column of people has been found. The
    evidence is a pair that is answered in two of the parts. None is needed if the user has said
    that it is a survey, or if there are several people, so that `names` holds their questions.
    """
    parts = side_by_side(persons, names)
    if len(parts.values) == len(persons.values):
        return False
    pairs = items.pair_keys()
    share_a_pair = _count_distinct(parts.codes, pairs) > _count_distinct(persons.codes, pairs)
    if len(parts.values) == len(names) and len(items.labels) > 2:  # each part would be one row
        is_row_number = all(name[-1:].isdigit() for name in names.values)
        return share_a_pair and not is_row_number
    return is_stated or share_a_pair or len(persons.values) > 1


def _count_distinct(left: Ints, right: Ints) -> int:
    """How many different rows two columns of codes make together."""
    return len(group(left * (right.max() + 1) + right)[0])


def _answers(
    table: HeadedRows, plan: Plan, a: Column, b: Column, options: Options
) -> tuple[Column, list[str]]:
    """Each row's `Answer`, and notes.

    The header says that the numbers are ratios, so a coding is asked for only if some are negative.
    As in any list of ratios, 0 is no answer.
    """
    cells = table.cells(plan.at["ratio"])
    choices = table.cells(plan.at["preferred"]) if "preferred" in plan.at else None
    are_signed = (table.floats(plan.at["ratio"]) < 0).mean() >= SLIP_SHARE
    if choices is not None or options.coding or are_signed:
        ends, headings = side_by_side(a, b), (a.heading, b.heading)
        return read_answers(table.grid, ends, cells, choices, options.coding, headings)
    values = answer_values(table.grid, cells)
    return values.map(lambda cell: None if cell in ("0", 0) else decoded(cell, "ratio")), []
