"""A list with a row for each pair or match, whose header gives the columns their roles.

    date,home,away,winner
    2024-03-02,Ayr,Bath,Ayr

`model.tables` knows the headings, and what each set of roles means. This module finds the rows and
passes their cells on. A list with no such header is found by `headerless_lists`, and read here too.
"""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from pcmgraph._display import counted
from pcmgraph._messages import Message, Option, Wording
from pcmgraph.errors import InputError
from pcmgraph.io.cells import Cell, Kind, recovered
from pcmgraph.io.layouts.candidates import NAME_THE_ITEMS, Candidate, Doubt, Evidence, Rival
from pcmgraph.io.layouts.facts import Facts, Table
from pcmgraph.io.options import Options
from pcmgraph.model.judgements import Judgements
from pcmgraph.model.tables.column_mapping import Plan
from pcmgraph.model.tables.columns import Column, one_spelling_each
from pcmgraph.model.tables.headers import fits, named_roles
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

    table: Table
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
        table, notes = body(self.table, self.plan, self.is_guess)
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
    """The list under the first header that names the roles of its columns."""
    try:
        found = facts.named_list
    except InputError as error:
        return [
            Candidate("pairs", Evidence.HEADINGS, facts.grid.whole_area, problem=error._message)
        ]
    if found is None:
        return []
    table, plan = found
    if options.columns or "a" not in plan.at or "a" in named_roles(plan.header):
        return [ListRows(table, plan).candidate(Evidence.HEADINGS)]
    return [ListRows(table, plan).candidate(Evidence.SHAPE, _doubts_about_items(table, plan))]


def _doubts_about_items(table: Table, plan: Plan) -> list[Doubt]:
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


def may_be_survey(table: Table, a: int, b: int, value: int) -> bool:
    """Whether two columns that share no item may hold a person and an answer: "Kim,left,5".

    A heading such as "name" is a sign of that. So is another such answer right after it.
    """
    names_people = any(fits(table.heading(k), RESPONDENT_HEADING) for k in (a, b))
    has_more_answers = (table.kinds(value + 1) == Kind.TEXT) & (table.kinds(value + 2) >= Kind.ZERO)
    return bool(names_people or has_more_answers.any()) and not table.share_items(a, b)


def advice_on_signs(table: Table, a: int, b: int, columns: Sequence[int]) -> str:
    """The command for measured differences, if one of the columns has negative numbers; or ""."""
    signed = [k for k in columns if (table.numbers(k) < 0).any()]
    if not signed:
        return ""
    roles = Option("columns", {"a": a + 1, "b": b + 1, "difference": signed[0] + 1})
    command = Wording("pcmgraph.graph.reconcile", f"pcmgraph reconcile FILE {roles.shell}")
    said = f"Column {signed[0] + 1} has negative numbers. If they are measured differences, use "
    return Message(said, command, " on them. It can also take their uncertainty.")


def body(table: Table, plan: Plan, is_guess: bool) -> tuple[Table, list[str]]:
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


def _without_dates(table: Table, k: int, a: Column, b: Column) -> tuple[Column, list[str]]:
    """The column of ratios, in which each date is the fraction that its mirror row confirms."""
    ratios = table.grid.judgements(table.cells(k))
    dated = np.flatnonzero(table.kinds(k) == Kind.DATE).tolist()
    rows = {(a[row], b[row]): row for row in range(len(ratios))} if dated else {}
    return recovered(ratios, {row: rows.get((b[row], a[row])) for row in dated})
