"""Judgements from the nodes and edges of a graph file. GraphML and GML both come down to these.

The edges' attributes are text, and are read by their names as the columns of a list are. Two things
are decided here: which of an edge's two ratios to take in a file that `write` made, and whether
edges without a "ratio" stand for wins or have their ratio in "weight".
"""

import math
from collections import Counter
from collections.abc import Callable, Mapping
from itertools import chain
from typing import NamedTuple

import numpy as np

from pcmgraph._support.display import counted
from pcmgraph._support.messages import Message, Option
from pcmgraph.errors import InputError
from pcmgraph.io.cells import parse
from pcmgraph.io.grid import Grid
from pcmgraph.io.layouts.candidates import Candidate, Evidence
from pcmgraph.io.layouts.choose import choose
from pcmgraph.io.options import MAX_CELLS, Options, check_limit
from pcmgraph.model.judgements import Judgements
from pcmgraph.model.numbers import Number, read_judgement
from pcmgraph.model.tables.graph_edges import (
    EXACT_RATIO,
    Edges,
    edge_roles,
    from_edges,
    has_repeated_edges,
    is_weight_the_ratio,
)
from pcmgraph.model.tables.list_schemas import Settings
from pcmgraph.model.tables.vocabulary import EDGE_AMOUNTS

_EDGE_NUMBERS = "id", "key", "Edge Id"  # the attributes in which networkx and Gephi number edges
_SAME_RATIO = 1e-6  # Gephi saves a ratio again with only the 7 digits of a float32


class Node(NamedTuple):
    """A vertex. A group, which only holds other vertices, is no item unless an edge ends at it."""

    id: str
    label: str
    is_group: bool = False


class Edge(NamedTuple):
    """An edge between the ids of two nodes, with its attributes as they are written."""

    source: str
    target: str
    is_directed: bool
    attributes: Mapping[str, str]


Records = tuple[list[Node], list[Edge]]


class _Graph(NamedTuple):
    """The function that parses a graph file. It is not called until the edges are read."""

    records: Callable[[], Records]

    def extract(self, options: Options) -> Judgements:
        """Read the edges' ratios, or the wins that the edges stand for."""
        nodes, edges = self.records()
        table, notes = _as_columns(nodes, edges)
        settings = Settings(rule=options.reciprocal, smoothing=options.smoothing)
        layout = options.layout

        if not options.columns and layout not in ("matches", "wins", "rates"):
            if not edges or table.attributes.keys() & {"ratio", EXACT_RATIO}:
                return _read_ratios(table, edges, "ratio", settings).noting(notes)
            if is_weight_the_ratio(table.tail, table.head, table.attributes):
                return _read_weights(table, edges, settings).noting(notes)
        if _are_wins(table, options):
            if layout == "auto":
                notes.append("Each edge was read as a win of its source over its target.")
            layout = "matches"
        return from_edges(table, layout, settings, options.columns).noting(notes)


def tables_in_graph(records: Callable[[], Records], options: Options) -> list[Candidate]:
    """The one table of a graph file. Under the layout "table", it has a row for each edge."""
    if options.layout != "table":
        return [Candidate("graph", Evidence.STATED, None, _Graph(records))]
    table, notes = _as_columns(*records())
    ends = ([table.labels[item] for item in side] for side in (table.tail, table.head))
    rows = (
        [cell or "" for cell in row] for row in zip(*ends, *table.attributes.values(), strict=True)
    )
    grid = Grid(enumerate(chain([["a", "b", *table.attributes]], rows)), ".", notes)
    return choose({"": grid}, options._replace(cells=None))[""]


def _as_columns(nodes: list[Node], edges: list[Edge]) -> tuple[Edges, list[str]]:
    """The graph with its items labelled and numbered, and notes on what that took."""
    _check_structure(nodes, edges)
    notes = []
    ends = {end for edge in edges for end in (edge.source, edge.target)}
    items = [node for node in nodes if node.id in ends or not node.is_group]
    if groups := len(nodes) - len(items):
        notes.append(f"Read the nodes in {counted(groups, 'group')}, and not the grouping.")

    labels = tuple(node.label for node in items)
    if len(set(labels)) < len(labels):
        ((label, count),) = Counter(labels).most_common(1)
        notes.append(f"{count} nodes have the label {label!r:.40}, so all go by their ids.")
        labels = tuple(node.id for node in items)

    index = {node.id: item for item, node in enumerate(items)}
    tail = np.array([index[edge.source] for edge in edges], dtype=np.int64)
    head = np.array([index[edge.target] for edge in edges], dtype=np.int64)
    names = dict.fromkeys(name for edge in edges for name in edge.attributes)
    check_limit(len(names) * len(edges), MAX_CELLS, "cells")
    attributes = {
        name: [edge.attributes.get(name) for edge in edges]
        for name in names
        if name not in _EDGE_NUMBERS
    }
    return Edges(labels, tail, head, attributes, lambda k: f"edge {k + 1}"), notes


def _read_ratios(table: Edges, edges: list[Edge], name: str, settings: Settings) -> Judgements:
    """Read the attribute `name` as the ratios, and no other attribute but `EXACT_RATIO`."""
    ratios = [_ratio(edge.attributes, name, k) for k, edge in enumerate(edges, 1)]
    return from_edges(table._replace(attributes={"ratio": ratios}), "pairs", settings)


def _read_weights(table: Edges, edges: list[Edge], settings: Settings) -> Judgements:
    """Read "weight" as the ratios, with a note, unless the weights may count wins.

    Published networks of wins keep their counts in "weight", so whole numbers are refused.
    """
    weights = (parse(weight) for weight in table.attributes["weight"] if weight)
    if all(weight.is_whole for weight in weights if weight.is_number):
        raise InputError(_unstated_meaning("weight"))
    try:
        data = _read_ratios(table, edges, "weight", settings)
    except InputError:
        raise InputError(_unstated_meaning("weight")) from None
    note = Message(
        "The edges have no attribute 'ratio', so 'weight' was read as how many times the source is "
        "the target. If it counts wins, choose ",
        Option("columns", {"count": "weight"}),
        ".",
    )
    return data.noting([note])


def _check_structure(nodes: list[Node], edges: list[Edge]) -> None:
    ids = {node.id for node in nodes}
    if len(ids) < len(nodes):
        raise InputError("Two nodes share an id. Give each its own.")
    for number, (*ends, is_directed, _) in enumerate(edges, 1):
        if not is_directed:
            raise InputError(
                f"Edge {number} is undirected, so it does not say which end is the larger. Save a "
                "directed graph, where i -> j means that i is ratio times j, or that i beat j."
            )
        if not ids.issuperset(ends):
            raise InputError(f"Edge {number} joins {ends}, which are not both nodes. Add them.")


def _are_wins(table: Edges, options: Options) -> bool:
    """Whether each edge is a win of its source, or a count of such wins.

    With no option and no attribute to go by, only a multigraph whose edges carry no numbers is
    taken for wins. A number of unstated meaning, such as "strength", is refused.
    """
    chosen = options.columns or {}
    if options.layout not in ("auto", "matches", "wins"):
        return False
    roles = edge_roles(table.attributes, chosen)
    if roles - {"count", "draw", "ties"}:
        # The attributes say who won, or by how much, and `from_edges` finds their layout. Only the
        # layout "wins", which no list has, needs turning into "matches".
        return options.layout == "wins"
    if "count" in roles or "count" in chosen:
        return True
    numeric = [
        name
        for name, cells in table.attributes.items()
        if any(parse(cell or "").is_number for cell in cells)
    ]
    for name in numeric:
        if name.lower() in EDGE_AMOUNTS:
            raise InputError(_unstated_meaning(name))
    if options.layout != "auto":
        return True
    return has_repeated_edges(table.tail, table.head) and not numeric


def _unstated_meaning(name: str) -> Message:
    return Message(
        f"The edges have no attribute 'ratio', and {name!r} does not say what it measures. Choose ",
        Option("columns", {"ratio": name}),
        " if the source is so many times the target, ",
        Option("columns", {"count": name}),
        " if it beat the target so many times, or ",
        Option("columns", {"count": None}),
        " if it beat it once.",
    )


def _ratio(attributes: Mapping[str, str], name: str, edge: int) -> str | float | None:
    """An edge's `EXACT_RATIO` if it has one, and otherwise its attribute `name` or None."""
    exact, rounded = (_number(attributes.get(key), edge) for key in (EXACT_RATIO, name))
    if exact is not None:
        if rounded is not None and not math.isclose(
            exact.value, rounded.value, rel_tol=_SAME_RATIO
        ):
            raise InputError(
                f"Edge {edge} has ratio {rounded.text} but {EXACT_RATIO} {exact.text}. "
                "Remove the wrong one."
            )
        return exact.text
    if rounded is None:
        return None
    # A decimal was written from a float, so it stands for what that float did in memory.
    is_fraction = rounded.unit == 0
    return rounded.text if is_fraction else float(rounded.value)


def _number(text: str | None, edge: int) -> Number | None:
    if text is None or text.strip().lower() in ("", "nan", "none"):  # igraph writes "None"
        return None
    try:
        return read_judgement(text)
    except InputError as fault:
        raise InputError(f"The ratio of edge {edge} {fault}.") from None
