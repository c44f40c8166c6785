"""The role that each heading of a list gives its column.

Under the header "date, home_team, away_team, home_score, away_score", the last four columns have
the roles a, b, score_a and score_b. The words themselves are in `vocabulary`. A user's ``columns=``
overrides them.
"""

import re
from collections.abc import Collection, Mapping, Sequence
from itertools import product

from pcmgraph._support.arguments import check_choice
from pcmgraph._support.display import listing
from pcmgraph._support.messages import Message, Option
from pcmgraph.errors import InputError
from pcmgraph.model.labels import key_of
from pcmgraph.model.tables import vocabulary
from pcmgraph.model.tables.columns import Chosen
from pcmgraph.model.tables.vocabulary import PAIRED_ROLES, SIDES, SINGLE_ROLES, word_of

_ROLES = (*(role for roles in PAIRED_ROLES for role in roles), *SINGLE_ROLES)
_LONGEST_STEM = 100  # a side is looked for only this far into a heading, which bounds the work


def named_roles(header: Sequence[str], chosen: Chosen | None = None) -> dict[str, list[int]]:
    """For each role that the header or the user names, the columns that could have it."""
    taken = _chosen_columns(header, chosen or {})
    words = ["" if k in taken.values() else word_of(heading) for k, heading in enumerate(header)]
    found = {role: _first_match(words, patterns) for role, patterns in SINGLE_ROLES.items()}
    for roles in PAIRED_ROLES:
        found[roles[0]], found[roles[1]] = _paired_columns(words, roles)
    found |= {role: [] if column is None else [column] for role, column in taken.items()}
    return {role: columns for role, columns in found.items() if columns}


def column_named(header: Sequence[str], name: str | int) -> int | None:
    """The one column that a user means by a heading, in any case, or else by a number from 1."""
    for normalise in str, key_of:
        headings, wanted = list(map(normalise, header)), normalise(str(name))
        if headings.count(wanted) == 1:
            return headings.index(wanted)
    numbers = {str(column + 1): column for column in range(len(header))}
    return numbers.get(str(name))


def check_chosen(chosen: object, other_roles: Sequence[str] = ()) -> None:
    """Refuse a ``columns=`` that is not a mapping, or that names an unknown role."""
    if not isinstance(chosen, Mapping):
        raise InputError(
            Message(
                f"The columns are {chosen!r:.40}. Give each role its column, as in ",
                Option("columns", {"winner": "won"}),
                ".",
            )
        )
    for role in chosen:
        check_choice("columns", role, (*_ROLES, *other_roles))


def ignored(header: Sequence[str], used: Collection[int | None]) -> list[str]:
    """A note that lists the headed columns that were not read, if there are any."""
    names = [f"{text!r:.40}" for k, text in enumerate(header) if text and k not in used]
    if not names:
        return []
    return [f"Ignored the {'column' if len(names) == 1 else 'columns'} {listing(names)}."]


def fits(heading: str, pattern: str) -> bool:
    """Whether a heading is one of those that a pattern of `vocabulary` stands for."""
    return bool(re.fullmatch(pattern, word_of(heading)))


def is_no_ratio(heading: str) -> bool:
    """Whether a heading such as "year" or "winner" says that its column does not hold ratios."""
    roles = named_roles([heading])
    return "ratio" not in roles and (bool(roles) or fits(heading, vocabulary.NO_RATIO_HEADING))


def side_words(heading_a: str, heading_b: str) -> tuple[set[str], set[str], set[str]]:
    """The words by which a cell can pick the first item, the second item, or a tie.

    Under "home_team" and "away_team", the first item is picked by "hometeam", "home" or "h", and
    also by "first", "left" or "1". It is not picked by "a", which there stands for "away".
    """
    a, b = word_of(heading_a), word_of(heading_b)
    both_orders = (*SIDES, *(pair[::-1] for pair in SIDES))
    sides = (pair for pair in both_orders if _stems(a, pair[0]) & _stems(b, pair[1]))
    ours, theirs = next(sides, (a, b))
    first = {a, ours, ours[:1]} - {b, theirs[:1]}
    second = {b, theirs, theirs[:1]} - {a, ours[:1]}
    taken = first | second | {"l"}  # in a list, an "L" for "left" could as well be a loss
    for one, other in vocabulary.SIDE_ANSWERS:
        if taken.isdisjoint((one, other)):
            first.add(one)
            second.add(other)
    ties = {"d", "x"} if "home" in (ours, theirs) else set()  # football's H, D, A and 1, X, 2
    return first - {""}, second - {""}, ties


def _chosen_columns(header: Sequence[str], chosen: Chosen) -> dict[str, int | None]:
    """The column that the user gave to each role, or None where the user gave it none."""
    check_chosen(chosen)
    taken: dict[str, int | None] = {}
    for role, name in chosen.items():
        if name is None or name == "":
            taken[role] = None
            continue
        column = column_named(header, name)
        if column is None:
            raise InputError(
                f"No one column is called {name!r:.40}. Give its number from 1, or choose from "
                f"{listing([repr(heading) for heading in header if heading], 20) or 'a header'}."
            )
        if column in taken.values():
            raise InputError(f"The column {name!r:.40} is given two roles. Keep one of them.")
        taken[role] = column
    return taken


def _first_match(words: list[str], patterns: Sequence[str]) -> list[int]:
    """The columns that match the first pattern which any column matches."""
    for pattern in map(re.compile, patterns):
        if columns := [k for k, word in enumerate(words) if pattern.fullmatch(word)]:
            return columns
    return []


def _stems(word: str, side: str) -> set[str]:
    """Each way to cut a side out of a word: "player1name" without "1" is "playername"."""
    starts = (k for k in range(min(len(word), _LONGEST_STEM)) if word.startswith(side, k))
    return {word[:k] + word[k + len(side) :] for k in starts}


def _paired_columns(words: list[str], roles: tuple[str, str]) -> tuple[list[int], list[int]]:
    """The columns for two roles such as wins_a and wins_b.

    The two headings must have a pair of `SIDES` and fit one pattern, as "home_goals" and
    "away_goals" do. The first pair of sides that fits is taken.
    """

    def on(side: str, stem: str) -> list[int]:
        sided = (k for k, word in enumerate(words) if side in word)
        return [k for k in sided if any(re.fullmatch(stem, s) for s in _stems(words[k], side))]

    for (ours, theirs), stem in product(SIDES, PAIRED_ROLES[roles]):
        if (b := on(theirs, stem)) and (a := on(ours, stem)):
            return a, b
    if patterns := vocabulary.PAIRED_ROLES_WITHOUT_SIDES.get(roles):
        a, b = (_first_match(words, [pattern]) for pattern in patterns)
        if a and b:
            return a, b
    if roles == ("wins_a", "wins_b"):
        # A lone "wins_b" is reported too, so that it is not read by its position as wins_a.
        return on("a", "wins?"), on("b", "wins?")
    return [], []
