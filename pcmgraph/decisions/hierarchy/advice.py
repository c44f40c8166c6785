"""Advice for a hierarchy whose matrices could not be matched to its criteria, or only in doubt.

The error lists the matrices, and proposes a value of ``nodes=`` for the user to finish. A line that
looks finished gets pasted unread, so a criterion is filled in only where a matrix's name supports
that, and never from the order of the matrices. The others get "?". The warnings are about matrices
that are averaged but may not be different people's.
"""

from collections import defaultdict
from collections.abc import Iterable

from pcmgraph._support.display import Table, as_text, listing
from pcmgraph._support.messages import LINE_BREAK, Message, Option, Wording, joined
from pcmgraph.decisions.hierarchy.nodes import GOAL, NamedContent, Placement, by_node
from pcmgraph.decisions.hierarchy.shape import NO_ALTERNATIVES
from pcmgraph.decisions.names import is_named_after, quoted

_MOST_LISTED = 60
_MOST_CRITERIA_TRIED = 200  # since every title is tried against every criterion

_Proposal = dict[str, list[NamedContent]]
"""The entries that are proposed for each node; none for a blank."""

_NODES = Wording("nodes=", "--node")
_WITHOUT_A_HIERARCHY = Message(
    "weigh each matrix with ",
    Wording("pcmgraph.priorities", "pcmgraph priorities"),
    ", or if they are people's use ",
    Wording("pcmgraph.panel", "pcmgraph panel"),
    ".",
)


def how_to_match(entries: list[NamedContent], alternatives: bool) -> Message:
    """The rest of the error for names that do not fit: what was found, and what to do."""
    found = Message(list_of_matrices(entries), LINE_BREAK)
    valid = [entry for entry in _one_per_question(entries) if entry.labels]
    flag, doubt = Message(), ""
    if all(entry.is_unlabelled for entry in valid):
        proposal = _propose_without_labels(valid)
        if not proposal:
            fault = "Their items have no names, so nothing links them. Label their rows, or "
            return found + fault + _WITHOUT_A_HIERARCHY
        doubt = "Their items have no names, so C1 stands for the goal's first row, and so on. "
    elif len({entry.items for entry in valid}) == 1:
        fault = "They all compare the same items, so none compares criteria. "
        return found + fault + "Add a matrix that does, or " + _WITHOUT_A_HIERARCHY
    else:
        leaves = _alternatives(valid) if alternatives else frozenset()
        proposal = _propose(valid, leaves)
        if alternatives and not leaves:
            doubt = "No items stand out as alternatives, so this may be a tree of criteria alone. "
            flag = Message(NO_ALTERNATIVES, Wording(", ", " "))
        if not (leaves or all(proposal.values())):
            doubt += "Drop the criteria that have no matrix. "
    if all(proposal.values()):
        task = "The names suggest this line. Check it, since any other matrix is left out."
    else:
        task = "Replace each ? by its matrix's number, or by several to average people."
    return Message(found, doubt, task, LINE_BREAK, "  ", flag, _as_option(proposal))


def list_of_matrices(entries: list[NamedContent]) -> Message:
    """A table of the matrices, on lines of their own."""
    rows = []
    for entry in _one_per_question(entries):
        choice = _choice(entry)
        number, name = ("", choice) if isinstance(choice, str) else (str(choice), entry.name)
        rows.append([number, name, entry.origin.cells, listing(entry.labels, 4) or "(not valid)"])
    table = Table(["number", "name", "cells", "items"], rows)
    lines = ["The matrices are:", *as_text([table], _MOST_LISTED).split("\n")]
    return Message(LINE_BREAK, joined(Message(LINE_BREAK, "  "), lines))


def scenario_advice(groups: Iterable[list[NamedContent]]) -> list[str]:
    """Advice to read one sheet, if the entries for one node are from sheets with different items.

    The sheets are then more likely two scenarios than two people. Each group is one node's entries.
    """
    sheets: dict[str, None] = {}
    scenarios: dict[str, None] = {}
    for group in groups:
        on_sheets = [entry for entry in group if entry.origin.sheet]
        sheets |= dict.fromkeys(entry.origin.sheet for entry in on_sheets)
        valid = [entry for entry in on_sheets if entry.labels and not entry.origin.person]
        own_sheets = dict.fromkeys(entry.origin.sheet for entry in valid)
        if len(own_sheets) > 1 and len({entry.items for entry in valid}) > 1:
            scenarios |= own_sheets
    if not scenarios:
        return []
    first = next(iter(scenarios))
    one_decision = [sheet for sheet in sheets if sheet == first or sheet not in scenarios]
    doubt = (
        f"The sheets {quoted(scenarios)} compare different items under the same criteria, and "
        "count as people to be averaged. If they are separate decisions, read one at a time, as "
        "with "
    )
    return [Message(doubt, Option("sheet", one_decision), ".")]


def doubts_about(placements: list[Placement]) -> list[str]:
    """Warnings on a file's matrices that are averaged as people's, but may be a draft or a copy."""
    from_file = [p for p in placements if p.entry.is_from_file and not p.entry.origin.person]
    groups = by_node(from_file)
    warnings: list[str] = []
    # If one criterion's sheet has two untitled matrices, while other nodes have just one matrix,
    # the second is more likely a draft than another person's.
    untitled = [n for n, own in groups.items() if sum(p.entry.is_untitled for p in own) > 1]
    if untitled and any(len(own) == 1 for own in groups.values()):
        doubt = f"Several untitled matrices are averaged as people for {quoted(untitled)}."
        warnings.append(Message(doubt, " To use just one, choose it with ", _NODES, "."))

    answers = defaultdict(set)
    for entry, node, person in from_file:
        if person and len(groups[node]) > 2:  # a copy tilts the mean only against a third person
            answers[person].add((node, entry.fingerprint()))
    alike = defaultdict(list)
    for person, own in answers.items():
        alike[frozenset(own)].append(person)
    if twins := [people for people in alike.values() if 1 < len(people) < len(answers)]:
        doubt = f"{quoted(twins[0])} have identical matrices, and each counts as a person."
        warnings.append(Message(doubt, " If one is a copy, leave it out with ", _NODES, "."))
    return warnings


def _propose_without_labels(entries: list[NamedContent]) -> _Proposal:
    """Blanks for one level of criteria. The root must have a row for each of the other matrices."""
    roots = [entry for entry in entries if len(entry.labels) == len(entries) - 1]
    if not roots:
        return {}
    criteria: _Proposal = {f"C{row}": [] for row in range(1, len(entries))}
    return {GOAL: _root_among(roots), **criteria}


def _alternatives(entries: list[NamedContent]) -> frozenset[str]:
    """The items that more matrices compare than any others, if there are such items.

    Many people may have judged the criteria, so items that matrices are named after come last. Of
    equal counts, the one with more titles wins, since several people repeat one title.
    """
    everything = list(dict.fromkeys(item for entry in entries for item in entry.labels))
    named = {_named_after(entry, everything, entry.items) for entry in entries}
    titles = defaultdict(list)
    for entry in entries:
        titles[entry.items].append(entry.heading)
    ranks = {
        items: (len(items & named) < 2 <= len(own), len(own), len(set(own)))
        for items, own in titles.items()
    }
    best = max(ranks.values())
    # If an alternative is missing or misspelt under one criterion, the others are still in common.
    return frozenset.intersection(*(items for items, rank in ranks.items() if rank == best))


def _propose(entries: list[NamedContent], leaves: frozenset[str]) -> _Proposal:
    """The root and each criterion, with the entries whose names leave no doubt.

    With no `leaves`, the hierarchy is taken for criteria alone, of which only some have a matrix.
    """
    # A matrix that lacks or misspells an alternative still compares the alternatives.
    upper = [e for e in entries if 2 * len(leaves & e.items) <= min(len(leaves), len(e.items))]
    upper = upper or [entry for entry in entries if entry.items != leaves]
    criteria = list(dict.fromkeys(item for entry in upper for item in entry.labels))
    named = defaultdict(list)
    for entry in entries:
        named[_named_after(entry, criteria, entry.items - leaves)].append(entry)

    unnamed = [entry for entry in named[None] if entry in upper]
    root = _root_among(unnamed)
    if not leaves and len(root) == len(unnamed) > 0:  # every matrix has its place
        criteria = [criterion for criterion in criteria if criterion in named]
    goal = f"({GOAL})" if GOAL in criteria else GOAL
    return {goal: root} | {criterion: _undisputed(named[criterion]) for criterion in criteria}


def _named_after(entry: NamedContent, criteria: list[str], own: frozenset[str]) -> str | None:
    """The criterion that an entry is named after, if there is just one apart from its `own`.

    A number is no such name, because "2" and "Table 2" may only count the matrices.
    """
    possible = [c for c in criteria[:_MOST_CRITERIA_TRIED] if not (c in own or c.isdigit())]
    for text in entry.texts:
        if fits := [text] if text in possible else [c for c in possible if is_named_after(text, c)]:
            return fits[0] if len(fits) == 1 else None
    return None


def _undisputed(entries: list[NamedContent]) -> list[NamedContent]:
    """A node's entries if they have one title and a sheet each, as people's do; otherwise none."""
    titles, sheets = {e.heading for e in entries}, {e.origin.sheet for e in entries}
    return entries if len(titles) == 1 and len(sheets) == len(entries) else []


def _root_among(entries: list[NamedContent]) -> list[NamedContent]:
    """The entries that are called the goal, or else all of them if they compare the same items."""
    entries = [e for e in entries if e.heading.casefold() == GOAL] or entries
    return _undisputed(entries) if len({entry.items for entry in entries}) == 1 else []


def _as_option(proposal: _Proposal) -> Wording:
    """Such as ``nodes={"goal": 1, "cost": "?"}`` and ``--node goal=1 --node 'cost=?'``."""
    choices = {node: list(map(_choice, own)) or ["?"] for node, own in proposal.items()}
    python = {node: own[0] if len(own) == 1 else own for node, own in choices.items()}
    settings = [f"{node}={','.join(map(str, own))}" for node, own in choices.items()]
    return Wording(Option("nodes", python).python, Option("node", settings).shell)


def _one_per_question(entries: list[NamedContent]) -> list[NamedContent]:
    """The entries, with a survey's many answers to one question reduced to the first valid one."""
    first: dict[str | int, NamedContent] = {}
    for entry in entries:
        choice = _choice(entry)
        if choice not in first or not first[choice].labels:
            first[choice] = entry
    return list(first.values())


def _choice(entry: NamedContent) -> str | int:
    """How the proposal names an entry: a survey's by their question, and others by number."""
    if entry.origin.person and not entry.heading.isdecimal():
        return entry.heading
    return entry.number
