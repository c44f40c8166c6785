"""Each person's weights for one question, and the group's weights.

Studies combine people in two ways, and a panel gives both. One averages the judgements and weighs
the mean matrix, which treats the group as one judge. The other weighs each person's matrix and
averages the weights, which treats the group as many judges.

In a real survey someone mistypes an item or skips a page. That must not stop the study, so a
person whose answers cannot be weighed is left out with a reason, and is not an error.

Pickled results name this module, so `Panel` stays in it.
"""

import math
from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from functools import cache
from typing import Any

import numpy as np

from pcmgraph._support.arguments import check_choice, real_number
from pcmgraph._support.arrays import Bools, Floats, frozen
from pcmgraph._support.display import Block, Table
from pcmgraph._support.messages import Message, Wording
from pcmgraph._support.results import (
    TabularResult,
    distinct_headers,
    error_cells,
    number_cells,
    or_none,
)
from pcmgraph.decisions.aggregation import (
    Pool,
    Stats,
    describe_disconnected,
    geometric_mean,
    mean_weights,
    no_cr_note,
    stats_of_all,
    stats_of_one,
    why_too_inconsistent,
)
from pcmgraph.decisions.names import nearest, quoted
from pcmgraph.decisions.people import (
    People,
    head_count,
    mixed_questions_note,
    names_of,
    nobody_left,
    origins,
    pcms_by_person,
    questions,
    read_people,
)
from pcmgraph.errors import InputError
from pcmgraph.methods.indices import DEFAULT_TABLE, RandomIndex, RandomIndexLike
from pcmgraph.methods.priorities import METHODS
from pcmgraph.model.judgements import Judgements
from pcmgraph.model.pcm import PCM, judgements

# JSON holds the group's PCM as a matrix unless that would be both large and nearly empty.
_MOST_CELLS_OF_ANY_MATRIX = 250_000
_MOST_CELLS_FOR_EACH_PAIR = 10


@dataclass(frozen=True, eq=False, repr=False)
class Panel(TabularResult):
    """Each person's weights, and the group's weights found in both of the usual ways.

    `weights`, `z`, `cr` and `distance` have a row or entry for everyone in `people`, with NaN where
    a person has no such number. `to_pandas` has a row for each person too.

    In `to_dict`, ``group`` is a matrix. Beyond 500 items, if fewer than a fifth of the pairs are
    compared, ``group`` is None and ``group_pairs`` lists ``[a, b, ratio]`` for each compared pair.

    Attributes:
        labels: The items' names.
        people: The people's names. The people of a list are ``"1"`` to ``"N"``.
        weights: Each person's weights, of shape (N, n). Each row sums to 1.
        z: The worst error of each person's weights in that person's own judgements.
        cr: Each person's consistency ratio. Someone who skipped pairs has one only if
            ``random_index`` was ``"simulated"`` or a number.
        distance: How far each person is from the group, from 0 to 1: the share of the person's
            weight that would have to move to other items to give `group_weights`.
        left_out: The people who do not count in the group, each with the reason.
        group: The geometric mean of the other people's judgements, as `aggregate` gives it.
        group_weights: The weights of `group`.
        group_z: The worst error of `group_weights` in `group`.
        group_cr: The consistency ratio of `group`, or None.
        mean_weights: The geometric mean of the same people's own weights, scaled to sum to 1.
        method: The method that weighed the matrices.
        table: The name of the table of random indices, ``"simulated"``, or ``"given"``.
        notes: What was assumed.
    """

    labels: tuple[str, ...]
    people: tuple[str, ...]
    weights: Floats
    z: Floats
    cr: Floats
    distance: Floats
    left_out: dict[str, str]
    group: PCM
    group_weights: Floats
    group_z: float
    group_cr: float | None
    mean_weights: Floats
    method: str
    table: str
    notes: tuple[str, ...]
    _distinct_people: int = field(default=0, repr=False)
    """The number of people if some of them gave several of the matrices; otherwise 0."""
    _question: str = field(default="", repr=False)
    """The question that everyone answered, if the file names it."""

    _HEADERS = "person", "z", "cr", "distance", "left_out"

    @property
    def included(self) -> Bools:
        """Whether each person counts in the group."""
        return np.array([name not in self.left_out for name in self.people])

    def _contents(self) -> Mapping[str, Any]:
        weights = [None if math.isnan(row[0]) else row for row in self.weights]
        contents = {**super()._contents(), "weights": weights}
        group = judgements(self.group)
        most_cells = max(_MOST_CELLS_OF_ANY_MATRIX, _MOST_CELLS_FOR_EACH_PAIR * group.pair_count)
        if group.n**2 <= most_cells:
            return contents | {"group": self.group.to_numpy()}
        pairs = [(*group.ends(pair), ratio) for pair, ratio in enumerate(group.forward.tolist())]
        return contents | {"group": None, "group_pairs": pairs}

    def _table(self) -> Table:
        numbers = (array.tolist() for array in (self.weights, self.z, self.cr, self.distance))
        rows = [
            [name, *number_cells(weights), *error_cells(*figures), self.left_out.get(name, "")]
            for name, weights, *figures in zip(self.people, *numbers, strict=True)
        ]
        person, *others = distinct_headers(self._HEADERS, self.labels)
        return Table([person, *self.labels, *others], rows, digits=4)

    def _group_rows(self) -> list[list[str | float]]:
        """Rows for `group_weights` and `mean_weights`, which fit under the header of `_table`."""
        group, mean = distinct_headers(["group_weights", "mean_weights"], self.people)
        z_and_cr = error_cells(self.group_z, self.group_cr)
        return [
            [group, *self.group_weights.tolist(), *z_and_cr, "", ""],
            [mean, *self.mean_weights.tolist(), "", "", "", ""],
        ]

    def _size(self) -> str:
        """Such as "10 of 12 people", or for several questions "12 people in 96 of 144 matrices"."""
        rows, left_out = len(self.people), len(self.left_out)
        if not self._distinct_people:
            return head_count(rows, left_out)
        used = f"{rows - left_out:,} of " if left_out else ""
        return f"{head_count(self._distinct_people)} in {used}{rows:,} matrices"

    def _blocks(self) -> Iterator[Block]:
        fit = f"z = {round(self.group_z, 12):.4g}"
        if self.group_cr is not None:
            fit += f", CR = {round(self.group_cr, 12):.4g}"
        yield f"Group weights of {self._size()} ({self.method}): {fit}"
        columns = self.labels, self.group_weights.tolist(), self.mean_weights.tolist()
        by_item = list(zip(*columns, strict=True))
        yield Table(["item", "group_weights", "mean_weights"], by_item, digits=4, largest_by=1)

        person, *figures = distinct_headers(["person", "z", "CR", "distance"], self.labels)
        without_reasons = [row[:-1] for row in self._table().rows]
        yield from ("", Table([person, *self.labels, *figures], without_reasons, digits=4))
        if self.left_out:
            yield from ("", Table(["left out", "reason"], list(self.left_out.items())))
        yield from ("Note: " + note for note in self.notes)


def panel(
    pcms: People,
    method: str = "lwae",
    max_cr: float | None = None,
    *,
    random_index: RandomIndexLike = DEFAULT_TABLE,
) -> Panel:
    """Weigh each person's answers to one question, and the group's.

    Items are matched by label, and the panel's items are those that at least half the people
    compare. A person whose answers are not valid, or do not link exactly those items, is left out
    with the reason.

    Args:
        pcms: The people's PCMs: a list, an array of shape (N, n, n), or a dict by name such as
            `read_all` returns.
        method: A method of `priorities`.
        max_cr: Leave out of the group each person whose consistency ratio (CR) is above this. A
            person who skipped pairs and has no CR is left out only if the CR would be above this
            however the gaps were filled.
        random_index: As in `consistency`. With ``"simulated"``, people who skipped pairs get a CR.

    Returns:
        Each person's weights and consistency, the group's weights, and who was left out.

    Raises:
        InputError: If everyone is left out, or the people have no items in common.

    Example:
        >>> ann = pg.PCM.from_pairs([("tea", "milk", 2)])
        >>> bob = pg.PCM.from_pairs([("tea", "milk", 8)])
        >>> t = pg.panel({"Ann": ann, "Bob": bob})
        >>> t.group_weights, t.distance.round(3)
        (array([0.8, 0.2]), array([0.133, 0.089]))
    """
    check_choice("method", method, METHODS)
    limit = math.inf if max_cr is None else real_number("max_cr", max_cr)
    given = pcms_by_person(pcms)
    names = names_of(pcms, given)
    valid, faults = read_people(dict(zip(names, given.values(), strict=True)))
    labels, eligible, reasons = _eligibility(valid)
    reasons |= faults
    index = RandomIndex.choose(random_index, max(len(labels), 1))

    not_weighed = Stats(np.full(len(labels), math.nan))
    stats = dict.fromkeys(names, not_weighed)
    for name, outcome in stats_of_all(eligible, labels, method, random_index):
        if isinstance(outcome, str):
            reasons[name] = outcome
            continue
        stats[name] = outcome
        if reason := why_too_inconsistent(outcome, index, limit):
            reasons[name] = reason
    left_out = {name: reasons[name] for name in names if name in reasons}
    members = {name: data for name, data in eligible.items() if name not in left_out}
    if not members:
        raise nobody_left(left_out)

    group = geometric_mean(Pool.of(list(members.values()), labels), np.ones(len(members)))
    group_stats = stats_of_one(group, method, random_index)
    weights, z, _, cr = (frozen(np.array(column)) for column in zip(*stats.values(), strict=True))
    sources = origins(pcms, names)
    items = {name: valid[name].labels if name in valid else () for name in names}
    asked = questions(sources, items)
    people = {origin.person for origin in sources.values() if origin.person}  # those of a survey
    people = people or {person for answers in asked.values() for person in answers}
    without_cr = {name: data for name, data in members.items() if math.isnan(stats[name].cr)}
    notes = mixed_questions_note(sources, items) + no_cr_note(without_cr, max_cr, random_index)
    return Panel(
        labels=labels,
        people=names,
        weights=weights,
        z=z,
        cr=cr,
        distance=frozen(np.abs(weights - group_stats.weights).sum(axis=1) / 2),
        left_out=left_out,
        group=PCM(group),
        group_weights=frozen(group_stats.weights),
        group_z=group_stats.z,
        group_cr=or_none(group_stats.cr),
        mean_weights=frozen(mean_weights(np.array([stats[name].weights for name in members]))),
        method=method,
        table=index.table,
        notes=tuple(notes),
        _distinct_people=len(people) if len(people) < len(names) else 0,
        _question=next(iter(asked)) if len(asked) == 1 else "",
    )


def _eligibility(
    valid: Mapping[str, Judgements],
) -> tuple[tuple[str, ...], dict[str, Judgements], dict[str, str]]:
    """The panel's items, the people who can be weighed on them, and why each other person cannot.

    The items are those that at least half the people compare. So if one person writes "Rent" for
    "rent", that person is left out, and not everyone else for lacking "Rent".
    """
    people_with = Counter(label for data in valid.values() for label in data.labels)
    labels = tuple(label for label, count in people_with.items() if 2 * count >= len(valid))
    if valid and not labels:
        raise InputError(
            Message(
                f"The PCMs compare different things: none of {quoted(people_with)} is in half of "
                "them. Make a panel for each question. If each person was given a few of many "
                "items, pool their answers with ",
                Wording("pcmgraph.aggregate", "pcmgraph solve --aggregate"),
                ".",
            )
        )

    other_items = cache(lambda own: _other_items(own, labels))  # most people have the same labels
    eligible, reasons = {}, {}
    for name, data in valid.items():
        reason = other_items(data.labels) or _unlinked_items(data)
        if reason:
            reasons[name] = reason
        else:
            eligible[name] = data
    return labels, eligible, reasons


def _other_items(own: tuple[str, ...], labels: tuple[str, ...]) -> str:
    """How a person's own items differ from the panel's, or "" if they do not."""
    own_set, panel_set = set(own), set(labels)
    lacking = [label for label in labels if label not in own_set]
    extra = [label for label in own if label not in panel_set]
    sentences = []
    if lacking:
        sentences.append(f"The answers lack {quoted(lacking)}.")
    if extra:
        sentences.append(f"Most people do not compare {quoted(extra)}.")
    if match := nearest(extra, lacking):
        sentences.append(f"The nearest match to {match[0]!r} is {match[1]!r}.")
    return " ".join(sentences)


def _unlinked_items(data: Judgements) -> str:
    """Which items a person's answers do not link, or "" if they link all."""
    parts = data.components()
    if len(parts) == 1:
        return ""
    if not data.pair_count:
        return "No pair is answered."
    return describe_disconnected([part.labels for part in parts])
