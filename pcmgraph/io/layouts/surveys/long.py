"""Detect a long survey: a list of ratios with a column for the person, the question, or both::

    person,  a,      b,      ratio
    Ann,     flood,  heat,   3
    Bob,     flood,  heat,   1/2

Such a column does not always divide the list. An "id" may only number the rows, and judges who
each took different pairs make up one PCM between them. Then nothing is detected here.
"""

from dataclasses import replace

import numpy as np

from pcmgraph._arrays import Ints
from pcmgraph.errors import InputError
from pcmgraph.io.layouts.candidates import Candidate, Evidence
from pcmgraph.io.layouts.facts import Facts, Table
from pcmgraph.io.layouts.lists import body
from pcmgraph.io.layouts.surveys.answers import SLIP_SHARE, answer_values, decoded, read_answers
from pcmgraph.io.layouts.surveys.people import Responses, candidates_for, columns_for, names_in
from pcmgraph.io.options import GROUPING_ROLES, Options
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
from pcmgraph.model.tables.headers import ignored


def detect_long_survey(facts: Facts, options: Options) -> list[Candidate]:
    """A candidate for each person and question, if the list has columns that divide it."""
    try:
        found = facts.named_list
        if found is None or found[1].layout != "pairs":
            return []
        return _candidates(*found, options)
    except InputError as error:
        area = facts.grid.whole_area
        return [Candidate("survey", Evidence.HEADINGS, area, problem=error._message)]


def _candidates(table: Table, plan: Plan, options: Options) -> list[Candidate]:
    is_stated = options.layout == "survey"
    possible = {role: columns_for(role, table, plan.used, options) for role in GROUPING_ROLES}
    if not (is_stated or any(possible.values())):
        return []
    area, (table, row_notes) = table.area, body(table, plan, is_guess=False)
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
                names[role], roles[role] = _without_blanks(found, role), k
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


def _without_blanks(names: Column, role: str) -> Column:
    if (row := first_true(~names.map(bool).array(np.bool_))) is not None:
        raise names.fault(row, f"is blank. Name the {role} in every row")
    return names


def _answers(
    table: Table, plan: Plan, a: Column, b: Column, options: Options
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
