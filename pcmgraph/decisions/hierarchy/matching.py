"""Which matrix belongs to which node of a hierarchy.

There are three ways to know, and the first that applies is used:

1. The user says so, with ``nodes=``.
2. The names fit: every matrix but the root's is named after an item, as in "cost" or "Ann: cost".
3. The text over a matrix contains exactly one criterion's name, as in "Vans compared by cost".

A matrix's position and a similar spelling are never used, because a wrong match gives weights that
look as plausible as the right ones. If nothing applies, the error carries the advice of `advice`.
"""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from numbers import Integral
from typing import Any

from pcmgraph._support.display import listing
from pcmgraph._support.messages import Message, Wording, joined
from pcmgraph.decisions.hierarchy.advice import (
    doubts_about,
    how_to_match,
    list_of_matrices,
    scenario_advice,
)
from pcmgraph.decisions.hierarchy.nodes import (
    GOAL,
    NamedContent,
    Placement,
    by_node,
    items_of,
    named_people,
)
from pcmgraph.decisions.hierarchy.shape import find_shape
from pcmgraph.decisions.names import nearest, quoted
from pcmgraph.errors import InputError
from pcmgraph.model.labels import read_labels
from pcmgraph.model.pcm import PCM, judgements

NodeChoices = Mapping[Any, str | int | Iterable[str | int]]
"""For each node, a matrix by name or by number from 1, or a list of several people's matrices."""

# A letter or digit of a script that puts spaces between its words: not Thai, Chinese or Japanese.
_WORD_CHARACTER = r"[^\W_\u0e00-\u0eff\u2e80-\ud7ff]"


def match_nodes(
    entries: list[NamedContent], nodes: NodeChoices | None, alternatives: bool
) -> tuple[list[Placement], list[str], list[str]]:
    """The node of each entry, the notes, and the warnings, which must be read before the result.

    Every node of the result has an entry that is valid.
    """
    if nodes is None:
        entries, notes = _without_calculations(entries)
        placements = _by_name(entries)
    else:
        placements, notes = _as_chosen(entries, nodes)
    # The untitled matrix "1" only seems to be named after the item "1". Then no number is a name.
    has_root = bool(_roots(placements))
    is_false_fit = nodes is None and any(
        p.entry.is_untitled and (p.node in p.entry.labels or not has_root) for p in placements
    )
    if is_false_fit:
        placements = [
            p._replace(node=f"matrix {p.entry.number}") if p.node.isdigit() else p
            for p in placements
        ]
    names_fit = len(_roots(placements)) <= 1 and not is_false_fit
    uses_titles = nodes is None and not names_fit
    if uses_titles:
        placements, title_notes = _by_title(placements)
        notes += title_notes
    _require_valid_entries(placements)

    groups = [[placement.entry for placement in own] for own in by_node(placements).values()]
    scenarios = scenario_advice(groups)
    try:
        if nodes is None:
            _require_common_items(placements)
        kept, copy_notes = _without_copies(placements) if uses_titles else (placements, [])
        if not names_fit:
            root = find_shape(_children(kept), alternatives).nodes[0]
            kept = _with_named_root(kept, root) if uses_titles else kept
    except InputError as error:
        if scenarios:
            raise InputError(joined(" ", [error._message, *scenarios])) from None
        raise InputError(error._message + how_to_match(entries, alternatives)) from None

    doubts = doubts_about(kept) if nodes is None else []
    return kept, notes + copy_notes, scenarios + doubts


def _as_chosen(
    entries: list[NamedContent], nodes: NodeChoices
) -> tuple[list[Placement], list[str]]:
    """The placements that ``nodes=`` asks for, and a note on the entries that it leaves out."""
    if not (isinstance(nodes, Mapping) and nodes):
        raise InputError(f"nodes is {nodes!r:.40}. Give a dict such as {{'goal': 1, 'cost': 2}}.")
    placements = []
    for node, choice in zip(read_labels(nodes), nodes.values(), strict=True):
        is_several = isinstance(choice, Iterable) and not isinstance(choice, str)
        choices: Any = choice if is_several else [choice]
        chosen = {
            entry.number: entry for one in choices for entry in _entries_called(one, entries, node)
        }
        if not chosen:
            raise InputError(f"No matrix is given for {node!r}. Give a name or a number.")
        placements += [Placement(entry, node, entry.origin.person) for entry in chosen.values()]
    placements, notes = _with_labelled_root(placements)
    used = {placement.entry.number for placement in placements}
    if unused := [entry.name for entry in entries if entry.number not in used]:
        why = Wording("which nodes= does not name.", "which no --node names.")
        notes.append(Message(f"Left out {quoted(unused)}, ", why))
    return placements, notes


def _with_labelled_root(placements: list[Placement]) -> tuple[list[Placement], list[str]]:
    """Let ``nodes=`` name the rows of a root that has no labels, such as an array in a script.

    With ``{"goal": 1, "cost": 2, "room": 3}``, the root's items 1 and 2 become cost and room.
    """
    parentless = _roots(placements)
    if len(parentless) < 2:
        return placements, []
    root = GOAL if GOAL in parentless else parentless[0]
    criteria = tuple(node for node in parentless if node != root)
    valid = [p.entry for p in placements if p.node == root and p.entry.labels]
    if not valid or any(entry.labels != read_labels(None, len(criteria)) for entry in valid):
        return placements, []
    labelled = []
    for entry, node, person in placements:
        if node == root and isinstance(entry.content, PCM):
            entry = entry._replace(content=PCM(replace(judgements(entry.content), labels=criteria)))
        labelled.append(Placement(entry, node, person))
    note = f"The rows of {root!r} have no names, so they were named {quoted(criteria)}, in order."
    return labelled, [note]


def _entries_called(choice: Any, entries: list[NamedContent], node: str) -> list[NamedContent]:
    """The entries that one name or number stands for. A title or question may stand for several."""
    if isinstance(choice, str):
        found = [entry for entry in entries if entry.name == choice]
        found = found or [e for e in entries if choice in (e.heading, *e.parts)]
        if found:
            return found
        if choice.isdecimal() and len(choice) < 10:
            choice = int(choice)
    is_number = isinstance(choice, Integral) and not isinstance(choice, bool)
    if is_number and 1 <= int(choice) <= len(entries):
        return [entries[int(choice) - 1]]
    match = nearest([choice], (e.heading for e in entries)) if isinstance(choice, str) else None
    hint = f" The nearest match is {match[1]!r}." if match else ""
    fault = f"There is no matrix {choice!r:.60} for {node!r}.{hint} Give a name or a number."
    raise InputError(fault + list_of_matrices(entries))


def _without_calculations(entries: list[NamedContent]) -> tuple[list[NamedContent], list[str]]:
    """Leave out matrices without labels that stand apart from a hierarchy of labelled ones.

    Such a matrix is named after no item, and no matrix is named after one of its items "1" to "n".
    It is usually a workbook's own calculation.
    """
    numbered = {e.name for e in entries if e.is_unlabelled}
    names = {name for entry in entries for name in (entry.name, entry.parts[-1])}
    items = {item for entry in entries if entry.name not in numbered for item in entry.labels}
    if names.isdisjoint(items):  # there is no hierarchy of named items
        return entries, []
    calculations = [
        entry.name
        for entry in entries
        if entry.name in numbered
        and items.isdisjoint({entry.name, *entry.parts, *entry.labels})
        and names.isdisjoint(entry.labels)
    ]
    note = f"Left out {quoted(calculations)}, where the items have no names."
    kept = [entry for entry in entries if entry.name not in calculations]
    return kept, [note] if calculations else []


def _by_name(entries: list[NamedContent]) -> list[Placement]:
    """Place each entry at the node that its name says.

    In a name such as "Ann: cost", one part names the node and the other the person. It is the same
    part in every name, so that "Ann: goal" also names a node, though "goal" is no matrix's item.
    Below, `side` is the position of the part that names the node.
    """
    items = {item for entry in entries for item in entry.labels}
    parts = {e.name: e.parts for e in entries if e.name not in items}
    split = {name: two for name, two in parts.items() if len(two) == 2}
    if any(second in items for _, second in split.values()):
        side = 1
    elif any(first in items for first, _ in split.values()):
        side = 0
    elif len(split) == len(entries) and len({two[1] for two in split.values()}) < len(split):
        side = 1  # no part is an item, but "Ann: By cost" and "Bob: By cost" belong together
    else:
        return [Placement(entry, entry.name) for entry in entries]
    return [
        Placement(entry, split[entry.name][side], split[entry.name][1 - side])
        if entry.name in split
        else Placement(entry, entry.name)
        for entry in entries
    ]


def _by_title(placements: list[Placement]) -> tuple[list[Placement], list[str]]:
    """Place each entry that is named after no item at the criterion that the text over it names."""
    items = items_of(placements)
    candidates = [item for item in items if not item.isdigit()]  # "Table 2" is not item 2
    moved, notes = _by_mention(placements, candidates)
    if not _roots(moved):
        # The root's title names an alternative, as in "Should we leave Lyon?". The alternatives
        # are the items that the most nodes compare.
        ((leaves, _),) = Counter(map(frozenset, _children(moved).values())).most_common(1)
        return _by_mention(placements, [item for item in candidates if item not in leaves])
    return moved, notes


def _by_mention(
    placements: list[Placement], candidates: list[str]
) -> tuple[list[Placement], list[str]]:
    """The placements with "By cost" moved to "cost", if that is a candidate, and a note on it."""
    items = items_of(placements)
    # The longest name comes first, so "by fuel cost" mentions "fuel cost" and not also "cost".
    names = sorted((item.lower() for item in candidates if item.strip()), key=len, reverse=True)
    either = "|".join(map(re.escape, names))
    pattern = re.compile(f"(?<!{_WORD_CHARACTER})(?:{either})(?!{_WORD_CHARACTER})")
    moved = []
    reasons: dict[str, None] = {}
    for entry, node, person in placements:
        if node not in items:
            if entry.origin.person:  # the people who answer one question are one node
                node, person = entry.heading, entry.origin.person
            text, criteria = _nearest_mention(entry, pattern, candidates)
            if len(criteria) == 1:
                (node,) = criteria
                reasons[repr(node) if text == node else f"{text!r:.60} for {node!r}"] = None
                # The part of its name that did not name the node is the person.
                parts = entry.parts if len(entry.parts) == 2 else ("", "")
                person = entry.origin.person or (parts[1] if text == parts[0] else parts[0])
        moved.append(Placement(entry, node, person))
    note = f"Matched matrices to criteria by the text over them: {listing(list(reasons))}."
    return moved, [note] if reasons else []


def _nearest_mention(
    entry: NamedContent, pattern: re.Pattern[str], candidates: list[str]
) -> tuple[str, set[str]]:
    """The nearest text that names candidates other than the matrix's own items, and those.

    In a file's titles, capitals do not matter. A key that the user typed is taken as it stands.
    """
    for text in entry.texts:
        found = pattern.findall(text.lower())
        items = {c for c in candidates if c.lower() in found} - entry.items if found else set()
        if items := {item for item in items if entry.is_from_file or item in text}:
            return text, items
    return "", set()


def _without_copies(placements: list[Placement]) -> tuple[list[Placement], list[str]]:
    """Count an identical copy of a matrix once, and refuse two that differ but claim one place.

    Two people who happen to give the same answers are not copies of each other. Two different
    matrices for one criterion might be two people's, or a draft and its correction. So they are an
    error unless each one's person is known.
    """
    items, people = items_of(placements), named_people(placements)
    nodes_without_people = {p.node for p in placements if p.person not in people}
    at_criteria_first = sorted(placements, key=lambda placement: placement.node not in items)
    by_place: dict[tuple[str, str], NamedContent] = {}
    first_node: dict[frozenset[Any], str] = {}  # the first node at which each fingerprint occurs
    copies: dict[str, None] = {}
    for entry, node, person in at_criteria_first:
        answers = entry.fingerprint()
        is_elsewhere = first_node.setdefault(answers, node) != node
        rival = by_place.setdefault((node, "" if node in nodes_without_people else person), entry)
        if rival is not entry and rival.fingerprint() != answers:
            raise InputError(
                f"{rival.name!r} and {entry.name!r} both seem to belong to {node!r}, but they "
                "differ, and nothing says that they are two people's."
            )
        if rival is not entry or (is_elsewhere and node not in items):
            copies[entry.name] = None
    kept = [placement for placement in placements if placement.entry.name not in copies]
    note = f"Counted identical matrices once, and so left out {quoted(copies)}."
    return kept, [note] if copies else []


def _with_named_root(placements: list[Placement], root: str) -> list[Placement]:
    """Name the root by its title, not by a key such as "Sheet1: ride (4)"; or else "goal"."""
    entry = by_node(placements)[root][0].entry
    name = GOAL if entry.is_untitled else entry.heading
    if name in items_of(placements) or not (entry.is_untitled or name in root):
        return placements
    return [p._replace(node=name) if p.node == root else p for p in placements]


def _require_valid_entries(placements: list[Placement]) -> None:
    """Raise an entry's error if its node has no valid entry that could stand in for it."""
    for own in by_node(placements).values():
        faults = [p.entry.content for p in own if isinstance(p.entry.content, InputError)]
        if len(faults) < len(own):
            continue
        # If the sheets are scenarios, say so in the same error, to save the user a second run.
        # The nodes may not be known yet, so the entries are grouped by their titles.
        by_title = defaultdict(list)
        for entry, _, _ in placements:
            by_title[entry.parts[-1]].append(entry)
        fault = f"Under {own[0].entry.name!r}: " + faults[0]._message
        raise InputError(joined(" ", [fault, *scenario_advice(by_title.values())]))


def _require_common_items(placements: list[Placement]) -> None:
    """Refuse a node whose matrices from a file fall into groups with no item in common.

    Such matrices are not people's answers to one question. They may be two scenarios, or the sheet
    "Cost" may hold the matrices of the sub-criteria too.
    """
    for node, own in by_node(placements).items():
        valid = [p.entry for p in own if p.entry.labels]
        if any(entry.origin.person or not entry.is_from_file for entry in valid):
            continue
        item_sets, reached = {entry.items for entry in valid}, valid[0].items
        for _ in item_sets:  # each round adds at least one set, until none can be added
            reached = reached.union(*(items for items in item_sets if items & reached))
        if apart := [entry for entry in valid if not entry.items & reached]:
            raise InputError(
                f"{valid[0].name!r} and {apart[0].name!r} both seem to belong to {node!r}, but "
                "they have no item in common."
            )


def _children(placements: Sequence[Placement]) -> dict[str, tuple[str, ...]]:
    return {node: tuple(items_of(own)) for node, own in by_node(placements).items()}


def _roots(placements: Sequence[Placement]) -> list[str]:
    items = items_of(placements)
    return [node for node in by_node(placements) if node not in items]
