"""What each node of a hierarchy holds, and how several people's matrices become one.

A node holds a matrix, or one matrix for each of several people, or a number for each item. Each
entry of the user's dict is read into a `NamedContent`, `matching` places each entry at a node, and
`pool_nodes` then gives each node one content.
"""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from fractions import Fraction
from numbers import Real
from typing import Any, NamedTuple

import numpy as np

from pcmgraph._support.display import digits_apart, listing
from pcmgraph._support.messages import Message, Option, Wording
from pcmgraph._support.results import or_none
from pcmgraph.decisions.aggregation import (
    Stats,
    aggregate,
    no_cr_note,
    stats_of_all,
    why_too_inconsistent,
)
from pcmgraph.decisions.names import quoted
from pcmgraph.decisions.people import NOT_FROM_A_FILE, name_parts, nobody_left, origins
from pcmgraph.errors import InputError, located
from pcmgraph.methods.indices import RandomIndex, RandomIndexLike
from pcmgraph.model.judgements import Judgements
from pcmgraph.model.labels import read_labels
from pcmgraph.model.numbers import read_number
from pcmgraph.model.pcm import PCM, judgements
from pcmgraph.model.records import Record, given_weights_of
from pcmgraph.model.weights import WEIGHT_TOLERANCE

_MOST_FAULTS_NOTED = 5
_USUAL_LIMIT = 0.1  # the CR above which most studies take a matrix for too inconsistent

GOAL = "goal"
"""The name of a root that the file gives no name."""

_PEOPLE_TABLE = Wording('to_pandas("people")', "--table people")


class Numbers(NamedTuple):
    """Given weights or measured values, which a node may hold in place of a matrix."""

    labels: tuple[str, ...]
    values: list[Fraction]


class NamedContent(NamedTuple):
    """One entry of the user's dict: a matrix or numbers, with what is known about its name."""

    number: int
    """Its position in the dict, from 1."""
    name: str
    """Its key in the dict."""
    origin: Record
    content: PCM | Numbers | InputError
    """The error stands for a matrix that is not valid, as ``read_all(errors="keep")`` gives it."""

    @property
    def parts(self) -> tuple[str, ...]:
        """The one or two parts of its name, such as a person and a question."""
        return name_parts(self.name, self.origin)

    @property
    def is_from_file(self) -> bool:
        """Whether `read_all` found it, and so its name was not typed by the user."""
        return self.origin != NOT_FROM_A_FILE

    @property
    def heading(self) -> str:
        """What it is about, as far as that is known: a survey's question, or its title or name."""
        if self.origin.person:
            return self.origin.question or GOAL
        return self.origin.title or self.parts[-1]

    @property
    def labels(self) -> tuple[str, ...]:
        """The items that it compares, which are not known if it is not valid."""
        return () if isinstance(self.content, InputError) else self.content.labels

    @property
    def items(self) -> frozenset[str]:
        """`labels` without their order, to tell whether two entries compare the same items."""
        return frozenset(self.labels)

    @property
    def is_unlabelled(self) -> bool:
        """Whether its items are only numbered "1" to "n", as those of an array in a script are."""
        return bool(self.labels) and self.labels == read_labels(None, len(self.labels))

    @property
    def is_untitled(self) -> bool:
        """Whether its name is only the number that the reader gave it, as in "Sheet1: 2"."""
        return self.parts[-1].isdigit() and not self.origin.person

    @property
    def texts(self) -> list[str]:
        """The texts that may say which node it belongs to, nearest first."""
        others = [] if self.origin.person else [*self.origin.above, self.origin.sheet]
        return [self.heading, *others]

    def fingerprint(self) -> frozenset[Any]:
        """A value that is equal for two matrices with the same judgements, in any order of items.

        A survey's answers are never copies, so each gets a value of its own.
        """
        if self.origin.person or not isinstance(self.content, PCM):
            return frozenset([self.number])
        pairs = self.content.pairs()
        one_way = ((a, b, ratio) if a < b else (b, a, 1 / ratio) for a, b, ratio in pairs)
        return frozenset([*self.labels, *one_way])


class Placement(NamedTuple):
    """An entry, the node that it belongs to, and whose it is ("" if nothing says so)."""

    entry: NamedContent
    node: str
    person: str = ""


class PersonRow(NamedTuple):
    """The CR of one person's matrix for one node, and why it was left out ("" if it was not)."""

    person: str
    node: str
    cr: float | None
    left_out: str


def read_entries(pcms: Any) -> list[NamedContent]:
    """Check the user's dict. Add the weights that its file had beside an empty matrix, if any."""
    if not (isinstance(pcms, Mapping) and pcms):
        given_as = "empty" if isinstance(pcms, Mapping) else f"of the type {type(pcms).__name__}"
        raise InputError(
            f"The hierarchy is {given_as}. Give a dict of matrices, each named after the item "
            "whose children it compares. pg.read_all(path) reads such a dict from a file."
        )
    names = read_labels(pcms)
    given = list(zip(names, origins(pcms, names).values(), pcms.values(), strict=True))
    for cells, (record, weights) in given_weights_of(pcms).items():
        name = f"{record.sheet}: {cells.rpartition('!')[2]}" if record.sheet else cells
        given.append((name, record, weights))
    entries = []
    for number, (name, origin, content) in enumerate(given, 1):
        with located(f"Under {name!r}"):
            entries.append(NamedContent(number, name, origin, _read_content(content)))
    return entries


def by_node(placements: Sequence[Placement]) -> dict[str, list[Placement]]:
    """The placements of each node, in order."""
    groups = defaultdict(list)
    for placement in placements:
        groups[placement.node].append(placement)
    return dict(groups)


def items_of(placements: Sequence[Placement]) -> dict[str, None]:
    """Every item that any of the entries compares, as an ordered set."""
    return dict.fromkeys(item for placement in placements for item in placement.entry.labels)


def named_people(placements: Sequence[Placement]) -> set[str]:
    """The names that are surely people's: a survey's, and those that occur at several nodes.

    The sheet "Ann" has matrices for several criteria, but the sheet "Example" has just one.
    """
    distinct = {(placement.person, placement.node) for placement in placements}
    node_counts = Counter(person for person, _ in distinct)
    recurring = {person for person, count in node_counts.items() if count > 1}
    return (recurring | {placement.entry.origin.person for placement in placements}) - {""}


def pool_nodes(
    placements: Sequence[Placement], max_cr: float | None, random_index: RandomIndexLike
) -> tuple[dict[str, PCM | Numbers], list[PersonRow], list[str]]:
    """Give each node one content: its numbers, its matrix, or the mean of its people's matrices.

    A person whose matrix is not valid, is empty, or has a CR above `max_cr` is left out of that
    node alone. The contents come with a row for each person's matrix, and the notes.
    """
    contents: dict[str, PCM | Numbers] = {}
    members: dict[str, list[NamedContent]] = {}
    rows_by_entry: list[tuple[NamedContent, PersonRow]] = []
    for node, own in by_node(placements).items():
        entries = [placement.entry for placement in own]
        if numbers := [entry.content for entry in entries if isinstance(entry.content, Numbers)]:
            if len(entries) > 1:
                raise InputError(
                    f"{entries[0].name!r} and {entries[1].name!r} both stand for {node!r}, and "
                    "only matrices can be aggregated. Give one set of numbers for it."
                )
            contents[node] = numbers[0]
            continue
        rows = _screen_people(own, max_cr, random_index)
        members[node] = [
            entry for entry, row in zip(entries, rows, strict=True) if not row.left_out
        ]
        if not members[node]:
            with located(f"Under {node!r}"):
                raise nobody_left({row.person: row.left_out for row in rows})
        pcms = [entry.content for entry in members[node]]
        contents[node] = aggregate(pcms) if len(pcms) > 1 else PCM(pcms[0])
        rows_by_entry += zip(entries, rows, strict=True)
    people = [row for _, row in rows_by_entry]
    without_cr = {
        entry.name: judgements(entry.content)
        for entry, row in rows_by_entry
        if row.cr is None and not row.left_out
    }
    notes = [
        *(_inconsistency_note(people) if max_cr is None else ()),
        *_left_out_notes(rows_by_entry, max_cr),
        *_pooling_notes(members, people),
        *no_cr_note(without_cr, max_cr, random_index),
    ]
    return contents, people, notes


def _read_content(content: Any) -> PCM | Numbers | InputError:
    if isinstance(content, InputError):
        return content
    is_result = np.ndim(getattr(content, "weights", 0)) == 1 and hasattr(content, "labels")
    if is_result:  # of solve, best_worst or consensus
        content = dict(zip(content.labels, content.weights, strict=True))
    is_flat_list = isinstance(content, list | tuple) and content and isinstance(content[0], Real)
    if is_flat_list or (isinstance(content, np.ndarray) and content.ndim == 1):
        raise InputError(
            "The numbers have no names. Give a dict with a number for each item, or a matrix."
        )
    is_dict_or_series = hasattr(content, "items") and not hasattr(content, "columns")
    if not is_dict_or_series:
        return PCM(content)
    cells = list(content.items())
    if any(isinstance(key, tuple) for key, _ in cells):  # such as {("tea", "milk"): 3}
        return PCM.from_pairs(dict(cells))
    labels = read_labels(key for key, _ in cells)
    values = [_read_value(label, cell) for label, (_, cell) in zip(labels, cells, strict=True)]
    if not any(values):
        raise InputError("No item has a number above 0. Give at least one.")
    return Numbers(labels, values)


def _read_value(label: str, cell: Any) -> Fraction:
    if isinstance(cell, Mapping):
        raise InputError(
            f"{label!r} holds a dict, but a nested tree is not read. Give every node an entry of "
            "its own in one flat dict."
        )
    try:
        number = read_number(cell)
    except InputError as fault:
        raise InputError(f"The value of {label!r} " + fault._message + ".") from None
    if number is None or number.value < 0:
        raise InputError(
            f"The value of {label!r} is {cell!s:.40}. Give a number of 0 or more, on a scale "
            "where twice the number is twice as much; or else a matrix."
        )
    return number.value


def _screen_people(
    placements: list[Placement], max_cr: float | None, random_index: RandomIndexLike
) -> list[PersonRow]:
    """A row for each matrix of one node, with its CR and any reason to leave it out."""
    matrices = {
        p.entry.name: judgements(p.entry.content)
        for p in placements
        if isinstance(p.entry.content, PCM)
    }
    stats = _stats_by_name(matrices, random_index)
    is_answered = any(data.pair_count for data in matrices.values())
    rows = []
    for entry, node, person in placements:
        own, reason = stats.get(entry.name), None
        if isinstance(entry.content, InputError):
            reason = entry.content._message
        elif is_answered and not matrices[entry.name].pair_count:
            reason = "No pair is answered."
        elif own and max_cr is not None:
            index = RandomIndex.choose(random_index, len(entry.labels))
            reason = why_too_inconsistent(own, index, max_cr)
        cr = or_none(own.cr) if own else None
        rows.append(PersonRow(person or entry.name, node, cr, reason or ""))
    return rows


def _stats_by_name(
    matrices: Mapping[str, Judgements], random_index: RandomIndexLike
) -> dict[str, Stats]:
    """The stats of each matrix that links its items. Only their CI and CR are of use here."""
    by_items: dict[frozenset[str], dict[str, Judgements]] = defaultdict(dict)
    for name, data in matrices.items():
        if len(data.components()) == 1:
            by_items[frozenset(data.labels)][name] = data
    found = {}
    for items, people in by_items.items():
        # The CR does not depend on the method, and the geometric mean is the cheapest.
        for name, stats in stats_of_all(people, (*sorted(items),), "geometric-mean", random_index):
            if isinstance(stats, Stats):
                found[name] = stats
    return found


def _inconsistency_note(rows: list[PersonRow]) -> list[str]:
    """A note on the people who count although they are above the usual limit, if there are any.

    The group's own CR does not show them, because their contradictions cancel in the mean.
    """
    kept = [row for row in rows if not row.left_out]
    above = [row for row in kept if (row.cr or 0) > _USUAL_LIMIT + WEIGHT_TOLERANCE]
    sizes = Counter(row.node for row in kept)
    if not above or len(sizes) == len(kept):  # with one matrix to a node, the report shows each CR
        return []
    cr, person, node = max((row.cr or 0, row.person, row.node) for row in above)
    have, them = ("has", "it") if len(above) == 1 else ("have", "them")
    note = (
        f"{len(above):,} of {len(kept):,} personal matrices {have} a CR above {_USUAL_LIMIT}. The "
        f"worst is {person!r} under {node!r}, with {cr:.{digits_apart(cr, _USUAL_LIMIT, 3)}g}. "
    )
    effect = f" leaves {them} out."
    if emptied := [n for n, count in Counter(r.node for r in above).items() if count == sizes[n]]:
        effect = f" would leave nobody under {quoted(emptied)}: revise those, or raise the limit."
    return [Message(note, Option("max_cr", _USUAL_LIMIT), effect)]


def _left_out_notes(rows: list[tuple[NamedContent, PersonRow]], max_cr: float | None) -> list[str]:
    """A note for each of the first matrices that are not valid, and one for all above `max_cr`."""
    invalid, inconsistent = [], []
    for entry, row in rows:
        if isinstance(entry.content, InputError):
            invalid.append(f"Left out {entry.name!r}: " + row.left_out)
        elif row.left_out and judgements(entry.content).pair_count:
            inconsistent.append(f"{row.person!r} under {row.node!r}")
    notes = invalid[:_MOST_FAULTS_NOTED]
    if more := len(invalid) - len(notes):
        notes.append(Message(f"Left out {more:,} more like those. See ", _PEOPLE_TABLE, "."))
    if inconsistent:
        who = f"Left out for a CR above {max_cr:.15g}: {listing(inconsistent, 3)}. See "
        notes.append(Message(who, _PEOPLE_TABLE, "."))
    return notes


def _pooling_notes(members: Mapping[str, list[NamedContent]], rows: list[PersonRow]) -> list[str]:
    """One note on the nodes that are means, and one on the items that some people lack."""
    pooled = {node: entries for node, entries in members.items() if len(entries) > 1}
    if not pooled:
        return []
    people = dict.fromkeys(row.person for row in rows if row.node in pooled and not row.left_out)
    nodes = f"{'Each of ' if len(pooled) > 1 else ''}{listing(list(map(repr, pooled)), 3)}"
    notes = [f"{nodes} is the geometric mean of several matrices, from {quoted(people)}."]
    if len({e.origin.sheet for e in next(iter(pooled.values())) if not e.origin.person}) > 1:
        hint = " If the sheets are scenarios and not people, choose one with "
        notes[0] = Message(notes[0], hint, Option("sheet"), ".")

    rare = {}  # an item that only some people have may be a typo
    for node, entries in pooled.items():
        counts = Counter(label for entry in entries for label in entry.labels)
        if labels := [label for label, count in counts.items() if count < len(entries)]:
            rare[node] = labels
    if rare:
        items = dict.fromkeys(label for labels in rare.values() for label in labels)
        notes.append(f"Only some of the matrices for {quoted(rare)} compare {quoted(items)}.")
    return notes
