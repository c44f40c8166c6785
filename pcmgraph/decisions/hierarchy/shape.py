"""The shape of a hierarchy, worked out from the names of its nodes and of their items.

An item that has no node of its own is either an alternative, or a criterion whose matrix was
forgotten or misnamed. Taking such a criterion for an alternative would give a wrong decision
without any sign. So every node must compare either only criteria, or all the alternatives and
nothing else. Only if the user says that there are no alternatives is every such item a criterion.

A criterion may have an alternative's name, so it is the parent that says which of the two is meant.
"""

from collections import Counter
from collections.abc import Mapping
from graphlib import CycleError, TopologicalSorter
from typing import NamedTuple

from pcmgraph._support.messages import Message, Wording
from pcmgraph.decisions.names import nearest, quoted
from pcmgraph.errors import InputError

Children = Mapping[str, tuple[str, ...]]
"""The items that each node compares."""

NO_ALTERNATIVES = Wording("alternatives=False", "--no-alternatives")
CRITERIA_ALONE = Message(
    " If the tree has no alternatives, weigh its lowest criteria with ", NO_ALTERNATIVES, "."
)


class Shape(NamedTuple):
    """The names in a hierarchy, in an order that does not depend on the order of the input."""

    criteria: tuple[str, ...]
    """The root and the criteria as in an outline: each comes after all its parents."""
    nodes: tuple[str, ...]
    """Those of `criteria` that compare something. With alternatives, that is all of them."""
    covering: tuple[str, ...]
    """The nodes that compare the leaves."""
    leaves: tuple[str, ...]
    """The items that are not nodes: the alternatives, or else the lowest criteria."""

    @property
    def has_alternatives(self) -> bool:
        """Whether the leaves are alternatives, and not the lowest criteria."""
        return len(self.nodes) == len(self.criteria)


def find_shape(children: Children, has_alternatives: bool) -> Shape:
    """Check that the nodes make one hierarchy, and put them in order."""
    if not has_alternatives:
        leaves = {item: () for items in children.values() for item in items if item not in children}
        criteria = _outline({**children, **leaves}, _root(children))
        nodes = tuple(name for name in criteria if name in children)
        covering = tuple(node for node in nodes if not leaves.keys().isdisjoint(children[node]))
        return Shape(criteria, nodes, covering, tuple(name for name in criteria if name in leaves))
    above = {**children, **dict.fromkeys(_nodes_with_namesakes(children), ())}
    nodes = _outline(above, _root(above))
    covering = tuple(node for node in nodes if _compares_alternatives(above, node))
    _require_same_alternatives({node: children[node] for node in covering})
    return Shape(nodes, nodes, covering, children[covering[0]])


def _nodes_with_namesakes(children: Children) -> list[str]:
    """The nodes that compare the alternatives, if one of those has the name of a criterion.

    By names alone, such a criterion lies below itself. The alternatives are the items that the most
    nodes compare. Only the root may compare the same names as criteria.
    """
    ((commonest, count),) = Counter(map(frozenset, children.values())).most_common(1)
    if count < 2 or not _cycle(children):
        return []
    items = {item for own in children.values() for item in own}
    return [node for node, own in children.items() if node in items and commonest == set(own)]


def _cycle(children: Children) -> list[str]:
    """Names of which each is an item of the one before, and the last is the first; or []."""
    try:
        TopologicalSorter(children).prepare()
    except CycleError as error:
        return list(reversed(error.args[1]))
    return []


def _root(children: Children) -> str:
    """The one node that is no node's item, if the nodes have no cycle."""
    if cycle := _cycle(children):
        raise InputError(
            f"The hierarchy has a cycle, in which each is an item of the one before: "
            f"{' -> '.join(map(repr, cycle))}. Rename one of them, or take it out of the matrix "
            "above it. A criterion may have an alternative's name only if all the lowest criteria "
            "compare the same alternatives."
        )
    items = dict.fromkeys(item for items in children.values() for item in items)
    roots = [node for node in children if node not in items]
    if len(roots) == 1:
        return roots[0]
    message = (
        f"A hierarchy has one root, but {len(roots):,} matrices are named after no item: "
        f"{quoted(roots)}."
    )
    match = nearest(roots, (item for item in items if item not in children))
    if match and match[1] not in children[match[0]]:
        message += f" The nearest match to {match[0]!r} is the item {match[1]!r}."
    elif len(roots) == len(children) and sum(map(len, children.values())) == len(items):
        # Nothing links the matrices, as in a survey that asks only within each group of criteria.
        message += " If none of them is the goal's, add a matrix that compares them."
    raise InputError(message)


def _outline(children: Children, root: str) -> tuple[str, ...]:
    """The nodes in depth-first order, except that a node waits for the last of its parents."""
    parents_left = Counter(item for items in children.values() for item in items)
    order, stack = [], [root]
    while stack:  # each node is pushed once, when its last parent is placed
        node = stack.pop()
        order.append(node)
        parents_left.subtract(children[node])
        stack += (c for c in reversed(children[node]) if c in children and not parents_left[c])
    return tuple(order)


def _compares_alternatives(children: Children, node: str) -> bool:
    """Whether a node's items have no nodes of their own. It is an error if only some have."""
    criteria = [item for item in children[node] if item in children]
    leaves = [item for item in children[node] if item not in children]
    if criteria and leaves:
        match = nearest(leaves, children.keys() - {node, *criteria})
        hint = f" The nearest match to {match[0]!r} is the matrix {match[1]!r}." if match else ""
        raise InputError(
            f"No matrix is named after {quoted(leaves)}, which {node!r} compares with the "
            f"{'criterion' if len(criteria) == 1 else 'criteria'} {quoted(criteria)}.{hint} Give "
            "every criterion a matrix, and give an alternative none." + CRITERIA_ALONE
        )
    return not criteria


def _require_same_alternatives(covering: Children) -> None:
    """Refuse a lowest criterion whose items differ from those that most of them compare."""
    counts = Counter(map(frozenset, covering.values()))
    usual = max(covering, key=lambda node: counts[frozenset(covering[node])])
    expected = set(covering[usual])
    for node, items in covering.items():
        own = set(items)
        if own == expected:
            continue
        lacking = [item for item in covering[usual] if item not in own]
        extra = [item for item in items if item not in expected]
        if lacking:
            message = f"{node!r} lacks {quoted(lacking)}, which {usual!r} compares"
        else:
            message = f"{node!r} compares {quoted(extra)}, which {usual!r} lacks"
        if match := nearest(lacking, extra):
            message += f". Its nearest match to {match[0]!r} is {match[1]!r}"
        elif lacking and extra:
            message += f", and has {quoted(extra)} instead"
        message += (
            ". If these are alternatives, give each the same name under every lowest criterion. "
            "If they are criteria, give each a matrix of its own."
        )
        if own.isdisjoint(expected):
            message += CRITERIA_ALONE
        raise InputError(message)
