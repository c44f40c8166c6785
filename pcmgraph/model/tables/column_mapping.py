"""Which schema a list has, and which column plays each of the schema's roles.

The answer is a `Plan`, made from the headings or else from the order of the columns. A wrong guess
would give wrong weights with no sign of it. So wherever a list could be read in a second way, it is
refused, with the ``columns=`` or ``layout=`` that chooses each way.
"""

from collections.abc import Callable, Collection, Sequence
from dataclasses import replace
from typing import NamedTuple

from pcmgraph._support.messages import Message, Option
from pcmgraph.errors import InputError
from pcmgraph.model.judgements import Judgements
from pcmgraph.model.numbers import NUMBER, is_missing
from pcmgraph.model.tables.columns import Chosen, Column
from pcmgraph.model.tables.headers import fits, ignored, is_no_ratio, named_roles
from pcmgraph.model.tables.list_schemas import SCHEMAS, Columns, Schema, Settings
from pcmgraph.model.tables.outcomes import (
    has_ties,
    holds_scale,
    holds_scores,
    names_sides,
    takes_a_side,
)
from pcmgraph.model.tables.vocabulary import AMOUNT_HEADING, MEASURE_HEADING, TALLY_HEADING, word_of

_Roles = dict[str, list[int]]
"""For each role, the columns whose headings fit it."""

# For some schemas, a further role that would change the meaning of the other columns.
_DECISIVE_ROLES = {
    ("a", "b", "ratio"): "preferred",
    ("a", "b", "preferred"): "ratio",
    ("winner", "loser"): "draw",
}


class Plan(NamedTuple):
    """How to read a list: its schema, and where each role is."""

    schema: Schema
    at: dict[str, int]
    """The column of each role, with the two items first."""
    header: Sequence[str]
    settled: Collection[str] = ()
    """The roles for which the user has chosen a column, or chosen that there is none."""

    @property
    def layout(self) -> str:
        """The layout of the schema: "pairs", "counts", "matches" or "rates"."""
        return self.schema.layout

    @property
    def used(self) -> set[int]:
        """The columns that are read."""
        return set(self.at.values())

    def read(self, column: Callable[[str, int], Column], settings: Settings) -> Judgements:
        """Read the list. `column(role, k)` gives column k, whose role is "" if it is unused."""
        columns = {
            role: replace(column(role, k), heading=self.header[k]) for role, k in self.at.items()
        }
        a, b, *_ = columns.values()
        self.check_unused(a, b, lambda k: column("", k))
        if self.layout == "matches" and self.schema.roles[0] not in self.settled:
            _check_items_are_no_measures(columns, self.at)
            if "result" in columns:
                _check_point_of_view(columns, self.at)

        notes = ignored(self.header, self.used)
        if self.layout in ("counts", "matches") and "opponent" in map(word_of, self.header):
            notes.append(
                "Every row was counted. If a match has a row for each side, keep only one of them."
            )
        return self.schema.read(columns, settings).noting(notes)

    def check_unused(self, a: Column, b: Column, cells: Callable[[int], Column]) -> None:
        """Refuse to ignore a column whose cells fit a role that would change the reading."""
        role = _DECISIVE_ROLES.get(self.schema.roles)
        if role is None or role in {*self.at, *self.settled}:
            return
        for k, heading in enumerate(self.header):
            has_own_meaning = role != "draw" and is_no_ratio(heading)  # such as "year"
            if k in self.used or has_own_meaning:
                continue
            if meaning := _may_mean(role, a, b, cells(k)):
                name = f"The column {heading!r:.40}" if heading else f"Column {k + 1}"
                raise _use_or_ignore(self, f"{name} may {meaning}", role, k + 1)


def plan_by_name(
    header: Sequence[str],
    layout: str,
    chosen: Chosen | None = None,
    cells: Callable[[int], Column] | None = None,
) -> Plan | None:
    """The plan that the headings and the user's ``columns=`` spell out, or None if they do not.

    `cells(k)` gives column k. It is needed only to see what a column headed "score" holds.

    Raises:
        InputError: If the headings can be read in two ways, or `chosen` fits no schema.
    """
    chosen = chosen or {}
    roles = _roles_in_context(header, chosen, cells)
    wanted = {role for role in chosen if role in roles}
    schemas = [schema for schema in SCHEMAS if layout in ("auto", schema.layout)]
    plans = [
        plan
        for schema in schemas
        if wanted <= {*schema.roles, *schema.optional}
        and (plan := _plan_for(schema, roles, header))
    ]
    if not plans and wanted:
        role_sets = "; ".join(", ".join(schema.roles) for schema in schemas)
        raise InputError(
            f"The columns for {', '.join(chosen)} make no list with the other headings. Name the "
            f"columns for one of these sets of roles: {role_sets}."
        )
    if not plans:
        return None
    # A plan whose items have headings is surer than one that finds them by position.
    with_named_items = [plan for plan in plans if "a" in roles or "a" not in plan.at]
    plan = (with_named_items or plans)[0]
    _check_one_column_each(plan, roles)
    _check_ratios_or_matches(plan, plans)
    if plan.layout == "matches" and "count" not in {*plan.at, *chosen}:
        _check_no_count(plan)
    return plan._replace(settled=tuple(chosen))


def plan_by_position(
    header: Sequence[str], layout: str, columns: Sequence[int], chosen: Chosen | None = None
) -> Plan:
    """The plan in which these columns play the roles of the layout's first schema, in order.

    A further column holds the ties of "counts", or the count of "matches".
    """
    schema = next(schema for schema in SCHEMAS if schema.layout == layout)
    roles = schema.roles if layout == "pairs" else schema.roles + schema.optional[:1]
    return Plan(schema, dict(zip(roles, columns, strict=False)), header, tuple(chosen or ()))


def _roles_in_context(
    header: Sequence[str], chosen: Chosen, cells: Callable[[int], Column] | None
) -> _Roles:
    """`named_roles`, and two roles that a heading has only beside certain others."""
    roles = named_roles(header, chosen)
    amounts = [k for k, heading in enumerate(header) if fits(heading, AMOUNT_HEADING)]
    if amounts and "preferred" in roles and "ratio" not in {*roles, *chosen}:
        roles["ratio"] = amounts  # as in "a, b, preferred, strength"

    words = list(map(word_of, header))
    if cells and roles.keys() == {"a", "b"} and "score" in words and "result" not in chosen:
        marks = "-:" if "home" in words[roles["a"][0]] else "-"  # outside sport, 1:3 is a ratio
        if holds_scores(cells(words.index("score")), marks):
            roles["result"] = [words.index("score")]  # as in "home, away, score" over 2-1
    return roles


def _plan_for(schema: Schema, roles: _Roles, header: Sequence[str]) -> Plan | None:
    """The plan for a schema, if the header has the schema's roles."""
    if not all(role in roles for role in schema.roles if role not in ("a", "b")):
        return None
    at = {role: roles[role][0] for role in (*schema.roles, *schema.optional) if role in roles}
    if "a" not in schema.roles or ("a" in at and "b" in at):
        return Plan(schema, at, header)
    if "a" in at or "b" in at:
        return None

    # No heading names the items, as in "red, blue, ratio". They are the two columns just before
    # the values, or else the two just after them.
    start = min(at.values()) - 2 if min(at.values()) >= 2 else max(at.values()) + 1
    taken = {k for role in roles if role not in ("a", "b") for k in roles[role]}
    if start + 2 > len(header) or taken & {start, start + 1}:
        return None
    # A single letter may well head an item, although "p" and "n" can also head numbers.
    headings = [heading for heading in header[start : start + 2] if len(heading) > 1]
    if schema.layout == "matches" and any(map(is_no_ratio, headings)):
        return None  # as in "date, round, result"
    return Plan(schema, {"a": start, "b": start + 1} | at, header)


# Checks on the headings.


def _check_one_column_each(plan: Plan, roles: _Roles) -> None:
    """Refuse a header that has two columns for one role."""
    for role in plan.at:
        if len(roles.get(role, ())) > 1:
            found = " and ".join(f"{plan.header[k]!r} (column {k + 1})" for k in roles[role][:2])
            said = f"Both {found} may hold the {role}. Choose one, as in "
            raise InputError(Message(said, Option("columns", {role: roles[role][0] + 1}), "."))


def _check_ratios_or_matches(plan: Plan, plans: list[Plan]) -> None:
    """Refuse a header such as "a, b, winner, value", which has both ratios and outcomes."""
    if "ratio" not in plan.at or "preferred" in plan.at:
        return
    ratio = plan.header[plan.at["ratio"]]
    for rival in plans:
        names_winner = rival.schema.roles == ("a", "b", "winner")
        # The heading "ratio" itself is clear, unless the ratio may be in favour of the winner.
        if rival.layout != "matches" or (word_of(ratio) == "ratio" and not names_winner):
            continue
        outcome = plan.header[rival.at[rival.schema.roles[-1]]]
        message = Message(
            f"The column {ratio!r} suggests ratios, and {outcome!r} the results of matches. "
            "Choose ",
            Option("layout", "pairs"),
            " if the first item is always so many times the second, or ",
            Option("layout", "matches"),
            " to count wins.",
        )
        if names_winner:
            side = Option("columns", {"preferred": outcome})
            message += Message(" If it says whom the ratio favours, choose ", side, ".")
        raise InputError(message)


def _check_no_count(plan: Plan) -> None:
    """Refuse to ignore a column such as "weight", which may say how often a match was played."""
    pattern = f"{AMOUNT_HEADING}|{TALLY_HEADING}" if "loser" in plan.at else AMOUNT_HEADING
    for k, heading in enumerate(plan.header):
        if k not in plan.used and fits(heading, pattern):
            raise _use_or_ignore(
                plan, f"The column {heading!r} may count the matches", "count", heading
            )


# Checks on the cells.


def _may_mean(role: str, a: Column, b: Column, column: Column) -> str:
    """What an unused column would do in a role, if its cells fit that role; or else ""."""
    if role == "preferred":
        return "say which item the ratio favours" if names_sides(a, b, column) else ""
    if role == "ratio":
        return "say by how much the item is preferred" if holds_scale(column) else ""
    return "mark some matches as drawn" if has_ties(column) else ""


def _check_items_are_no_measures(columns: Columns, at: dict[str, int]) -> None:
    """Refuse to make items of the numbers under a header such as "Rating, OppRating, Result"."""
    roles = list(at)[:2]
    for column in (columns[role] for role in roles):
        if fits(column.heading, MEASURE_HEADING) and _holds_only_numbers(column):
            raise InputError(
                Message(
                    f"The column {column.heading!r:.40} seems to describe the items with a number, "
                    "and not to name them. Add columns with their names. If these numbers "
                    "are their names, choose ",
                    Option("columns", {role: at[role] + 1 for role in roles}),
                    ".",
                )
            )


def _holds_only_numbers(column: Column) -> bool:
    return all(is_missing(cell) or NUMBER.fullmatch(str(cell)) for cell in column.distinct().values)


def _check_point_of_view(columns: Columns, at: dict[str, int]) -> None:
    """Refuse results such as 2-1 under "away, home", where either item's score may come first.

    In chess there is no doubt, since a result is always White's.
    """
    ours, theirs = columns["a"].heading, columns["b"].heading
    a, b, result = (at[role] + 1 for role in ("a", "b", "result"))
    if a > b and "white" not in word_of(ours) and takes_a_side(columns["result"]):
        raise InputError(
            Message(
                "The results may be told from either side. If they are those of "
                f"{theirs!r:.40}, choose ",
                Option("columns", {"a": b, "b": a, "result": result}),
                f". If they are those of {ours!r:.40}, choose ",
                Option("columns", {"a": a, "b": b, "result": result}),
                ".",
            )
        )


def _use_or_ignore(plan: Plan, doubt: str, role: str, column: str | int) -> InputError:
    """The error that asks about one column. Its advice keeps the roles that no heading gives."""
    named = named_roles(plan.header)
    others = {own: k + 1 for own, k in plan.at.items() if own not in named}
    return InputError(
        Message(
            f"{doubt}. If so, choose ",
            Option("columns", {**others, role: column}),
            ". To ignore it, choose ",
            Option("columns", {**others, role: ""}),
            ".",
        )
    )
