"""Judgements from a user's igraph or networkx digraph."""

from collections.abc import Iterable
from typing import Any

import igraph as ig

from pcmgraph.errors import InputError
from pcmgraph.graph.attributes import edge_values, require_igraph
from pcmgraph.model.judgements import Judgements
from pcmgraph.model.labels import read_labels
from pcmgraph.model.pairs import from_pairs
from pcmgraph.model.reciprocity import Rule


def from_igraph(graph: ig.Graph, ratio: str | Iterable[Any], rule: Rule) -> Judgements:
    """Read each edge i -> j as "i is `ratio` times j"."""
    require_igraph(graph)
    _require_directed(graph)
    ratios = edge_values(graph, ratio, "ratio")
    labels = read_labels(graph.vs["name"] if graph.is_named() else None, graph.vcount())
    edges = zip(graph.get_edgelist(), ratios, strict=True)
    pairs = ((labels[i], labels[j], value) for (i, j), value in edges)
    return from_pairs(pairs, labels, rule, lambda edge: f"edge {edge}")


def from_networkx(graph: Any, ratio: str, rule: Rule) -> Judgements:
    """Read each edge u -> v as "u is `ratio` times v"."""
    if not (hasattr(graph, "nodes") and hasattr(graph, "edges")):
        raise InputError(f"A networkx digraph was expected, not {type(graph).__name__}.")
    _require_directed(graph)
    edges = list(graph.edges(data=True))
    for u, v, attributes in edges:
        if ratio not in attributes:
            raise InputError(
                f"The edge {u!r} -> {v!r} has no attribute {ratio!r}, only {list(attributes)}. "
                "Name the right one with ratio=."
            )
    pairs = ((u, v, attributes[ratio]) for u, v, attributes in edges)
    return from_pairs(pairs, list(graph.nodes), rule, lambda edge: f"edge {edge}")


def _require_directed(graph: Any) -> None:
    if not graph.is_directed():
        raise InputError(
            "The graph is undirected, so an edge with ratio 3 does not say which of its ends is "
            "3 times the other. Give a directed graph, where i -> j means that i is ratio times j."
        )
