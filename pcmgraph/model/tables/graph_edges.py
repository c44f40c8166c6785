"""Judgements from a digraph, whether it is in memory or comes from a file.

The edges are read as the rows of a list: the tail is the item a, the head is the item b, and each
edge attribute is a column. So a graph follows the same rules as a CSV file with those headings.
"""

import json
import math
import re
from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

import igraph as ig
import numpy as np

from pcmgraph._support.arrays import Ints
from pcmgraph._support.display import counted, printable
from pcmgraph._support.messages import Message, Option
from pcmgraph.errors import InputError
from pcmgraph.graph.digraphs import Digraph, EdgeValues, read_digraph
from pcmgraph.model.judgements import Judgements
from pcmgraph.model.labels import Labels, in_label_order, read_labels
from pcmgraph.model.numbers import FLOAT_NOISE, is_missing, read_judgement
from pcmgraph.model.reciprocity import Rule
from pcmgraph.model.tables.column_mapping import plan_by_name
from pcmgraph.model.tables.columns import Chosen, Column, RowPlace, column_of
from pcmgraph.model.tables.headers import named_roles
from pcmgraph.model.tables.list_schemas import Settings

EXACT_RATIO = "exact_ratio"
"""The edge attribute in which `write` keeps a judgement as a fraction, beside its 15 digits."""

NAME_JSON = "name_json"
"""The vertex attribute in which `write` keeps a name as JSON, if XML cannot hold the name."""

PARTIAL_KINDS = "tight", "cyclic", "reduced", "efficiency"
"""The values of the graph attribute "kind" on graphs that hold only some of a PCM's judgements."""

_NAME_ATTRIBUTES = "name", "label", "_nx_name"  # the last two come from Read_GML and from_networkx
_NOT_IN_XML = re.compile("[\ufffe\uffff]")
_UNDIRECTED = (
    "The graph is undirected, so an edge does not say which of its ends is ahead. Give a directed "
    "graph, where i -> j means that i is ratio times j, or that i beat j."
)


class Edges(NamedTuple):
    """A digraph as columns. Edge k runs from the item `tail[k]` to the item `head[k]`."""

    labels: tuple[str, ...]
    tail: Ints
    head: Ints
    attributes: Mapping[str, Any]
    """For each attribute, one value for each edge, with None where the edge has none."""
    place: RowPlace = "edge {}".format


def is_graph(source: Any) -> bool:
    """Whether this is an igraph or a networkx graph. networkx need not be installed."""
    return hasattr(type(source), "is_directed")


def from_edges(
    edges: Edges, layout: str, settings: Settings, chosen: Chosen | None = None
) -> Judgements:
    """Read the edges as a list with this layout, whose columns are the ends and the attributes.

    Under the layout "matches", the tail beat the head unless an attribute says who won.
    """
    names = list(edges.attributes)
    plan = None
    # A user who names just the count, or the draws, takes each edge for a win of its tail.
    is_tail_the_winner = layout == "matches" and chosen and set(chosen) <= {"count", "draw"}
    if not is_tail_the_winner:
        plan = plan_by_name(["a", "b", *names], layout, chosen)
    if plan is None and layout == "matches":
        plan = plan_by_name(["winner", "loser", *names], layout, chosen)
    if plan is None:
        raise InputError(
            Message(
                f"The edges have no attribute 'ratio', only {sorted(names)}. Name the one that "
                "holds the ratios, as in ",
                Option("columns", {"ratio": "weight"}),
                ", or choose ",
                Option("layout", "matches"),
                " if each edge runs from a winner to a loser.",
            )
        )

    def column(_role: str, k: int) -> Column:
        if k < 2:
            return Column(edges.labels, (edges.tail, edges.head)[k], edges.place)
        return column_of(edges.attributes[names[k - 2]], edges.place)

    labels = edges.labels if settings.labels is None else settings.labels
    data = plan.read(column, settings._replace(labels=labels))
    if "ratio" in plan.at and data.pair_count < len(edges.tail):
        ratios = column("ratio", plan.at["ratio"])
        return data.noting(_missing_ratio_notes(ratios))
    return data


def from_ratio_graph(
    graph: Any, ratio: EdgeValues, labels: str | Labels | None, rule: Rule
) -> Judgements:
    """Read each edge i -> j of an igraph or networkx digraph as "i is `ratio` times j".

    `labels` names a vertex attribute, or lists a new name for each vertex.
    """
    digraph = read_digraph(graph, _UNDIRECTED)
    names, notes = _vertex_names(digraph, labels)
    attributes = edge_attributes(graph)
    if not (isinstance(ratio, str) and digraph.edges):
        ratios = digraph.values(ratio, "ratio")
    elif ratio in attributes:
        ratios = attributes[ratio]
        if ratio == "ratio" and EXACT_RATIO in attributes:
            ratios = list(map(exact_if_current, attributes[EXACT_RATIO], ratios))
    elif ratio == "ratio" and is_weight_the_ratio(digraph.tail, digraph.head, attributes):
        ratios = attributes["weight"]
        notes.append(
            "The edges have no attribute 'ratio', so 'weight' was read as how many times the "
            "tail is the head. If it counts wins, use PCM.from_matches."
        )
    else:
        method = "from_igraph" if isinstance(graph, ig.Graph) else "from_networkx"
        raise InputError(
            f"The edges have no attribute {ratio!r}, only {list(attributes)}. If each edge runs "
            "from a winner to a loser, use PCM.from_matches(g). If another attribute holds the "
            f"ratios, name it in PCM.{method}(g, ratio=...)."
        )
    edges = Edges(names, digraph.tail, digraph.head, {"ratio": ratios})
    return from_edges(edges, "pairs", Settings(rule=rule)).noting(notes)


def from_win_graph(graph: Any, settings: Settings, chosen: Chosen | None) -> Judgements:
    """Read each edge i -> j of an igraph or networkx digraph as a win of i over j.

    The `labels` of the settings name a vertex attribute, or list the graph's names in a new order.
    """
    digraph = read_digraph(graph, _UNDIRECTED)
    if isinstance(settings.labels, str):
        names, notes = _vertex_names(digraph, settings.labels)
        settings = settings._replace(labels=None)
    else:
        names, notes = _vertex_names(digraph, None)
    edges = Edges(names, digraph.tail, digraph.head, edge_attributes(graph))
    return from_edges(edges, "matches", settings, chosen).noting(notes)


def is_weight_the_ratio(tail: Ints, head: Ints, attributes: Mapping[str, Any]) -> bool:
    """Whether edges that have no "ratio" have a "weight" that can be taken for it.

    A graph of wins may have a weight too. It shows itself by an attribute such as "count", by
    weights that are all 1, or by repeated edges.
    """
    if "weight" not in attributes or edge_roles(attributes):
        return False
    if all(is_missing(weight) or str(weight) in ("1", "1.0") for weight in attributes["weight"]):
        return False
    return not has_repeated_edges(tail, head)


def edge_roles(names: Iterable[str], chosen: Chosen | None = None) -> set[str]:
    """The roles, such as "count" or "winner", that edge attributes of these names could play."""
    return named_roles(["a", "b", *names], chosen).keys() - {"a", "b"}


def has_repeated_edges(tail: Ints, head: Ints) -> bool:
    """Whether two edges have the same tail and the same head."""
    return len(np.unique(tail * (head.max(initial=0) + 1) + head)) < len(tail)


# The two attributes that `write` adds. `NAME_JSON` is out of date once a user edits the name, and
# `EXACT_RATIO` once a user edits the ratio.


def xml_text(text: str) -> str:
    """Text that XML can hold, with its control characters spelled out."""
    return _NOT_IN_XML.sub("\ufffd", printable(text))


def original_name(name: Any, name_json: Any) -> Any:
    """The text in a vertex's `NAME_JSON`, or its `name` if the vertex has been renamed since."""
    try:
        original = json.loads(name_json)
    except (TypeError, ValueError, RecursionError):
        return name
    return original if isinstance(original, str) and xml_text(original) == name else name


def exact_if_current(exact: Any, ratio: Any) -> Any:
    """An edge's `EXACT_RATIO`, or its `ratio` if that has been changed since."""
    try:
        number = read_judgement(exact)
    except InputError:
        return ratio
    if (
        number
        and isinstance(ratio, float)
        and math.isclose(number.value, ratio, rel_tol=FLOAT_NOISE)
    ):
        return exact
    return ratio


# A graph in memory.


def vertex_attributes(graph: Any) -> dict[str, list[Any]]:
    """Each attribute of an igraph or networkx graph's vertices, with None where one lacks it."""
    if isinstance(graph, ig.Graph):
        return {name: graph.vs[name] for name in graph.vs.attributes()}
    return _by_attribute([values for _, values in graph.nodes(data=True)])


def edge_attributes(graph: Any) -> dict[str, list[Any]]:
    """Each attribute of the edges, with None where an edge lacks it."""
    if isinstance(graph, ig.Graph):
        return {name: graph.es[name] for name in graph.es.attributes()}
    return _by_attribute([values for *_, values in graph.edges(data=True)])


def _by_attribute(records: list[dict[Any, Any]]) -> dict[str, list[Any]]:
    names = dict.fromkeys(name for record in records for name in record)
    return {str(name): [record.get(name) for record in records] for name in names}


def _vertex_names(
    digraph: Digraph, labels: str | Labels | None
) -> tuple[tuple[str, ...], list[str]]:
    """The items' labels, and a note if an attribute that seems to hold names was passed over."""
    graph = digraph.graph
    is_igraph = isinstance(graph, ig.Graph)
    if hasattr(labels, "items"):  # a dict or a Series by vertex
        vertices = graph.vs["name"] if is_igraph and graph.is_named() else digraph.vertices
        labels = in_label_order(labels, vertices, value="label")
    if labels is not None and not isinstance(labels, str):
        return read_labels(labels, digraph.n), []
    attributes = vertex_attributes(graph)
    if labels is None and is_igraph and "name" in attributes:
        labels = "name"
    if labels == "name" and attributes.keys() >= {"name", NAME_JSON}:
        return read_labels(map(original_name, attributes["name"], attributes[NAME_JSON])), []
    if labels in attributes:
        return read_labels(attributes[labels]), []
    if labels is not None:
        raise InputError(
            f"The vertices have no attribute {labels!r}, only {list(attributes)}. Name one of "
            "those, or give a list of labels."
        )

    names = read_labels(None if is_igraph else digraph.vertices, digraph.n)
    for attribute in _NAME_ATTRIBUTES:
        if attribute in attributes and tuple(map(str, attributes[attribute])) != names:
            used = "their numbers from 1" if is_igraph else "their nodes"
            note = (
                f"The items go by {used}, and not by the vertex attribute {attribute!r}. To use "
                f'that, choose labels="{attribute}".'
            )
            return names, [note]
    return names, []


def _missing_ratio_notes(ratios: Column) -> list[str]:
    suspects = ratios.take(np.flatnonzero(~np.isfinite(ratios.floats())))
    missing = np.flatnonzero(suspects.map(is_missing).array(np.bool_))
    if not len(missing):
        return []
    first = suspects.place(missing.item(0))
    return [f"Skipped {counted(len(missing), 'edge')} with no ratio, from {first}."]
