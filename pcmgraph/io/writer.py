"""Saving a PCM or a graph as GraphML or DOT."""

import json
import re
from os import PathLike
from typing import Any

import igraph as ig
import numpy as np

from pcmgraph._display import printable
from pcmgraph.io.atomic import replacing, suffix_of
from pcmgraph.io.graphml import EXACT, NAME_JSON, VERSION, VERSION_KEY
from pcmgraph.model.pcm import PCMLike, judgements

FORMATS = ("graphml", "dot", "gv")

_NOT_IN_XML = re.compile("[\ufffe\uffff]")


def write(content: PCMLike | ig.Graph, path: str | PathLike[str]) -> None:
    """Save a PCM or an igraph graph, as GraphML or DOT by the ending of `path`.

    `read` gives a PCM back from GraphML with every label and fraction as it was. In a graph,
    floats keep 15 digits and lists become JSON text. The file is written whole or not at all.

    Example:
        >>> pg.write(pg.examples.paper_4x4, "paper.graphml")
        >>> pg.read("paper.graphml") == pg.examples.paper_4x4
        True
    """
    suffix = suffix_of(path, FORMATS)
    graph = content.copy() if isinstance(content, ig.Graph) else _pcm_graph(content)
    graph[VERSION_KEY] = VERSION
    if graph.is_named():
        names = list(map(str, graph.vs["name"]))
        if any(_portable(name) != name for name in names):
            graph.vs[NAME_JSON] = list(map(json.dumps, names))
        if "label" not in graph.vs.attributes():  # the attribute that viewers show
            graph.vs["label"] = names
    for key in graph.attributes():
        graph[key] = _portable(graph[key])
    for sequence in graph.vs, graph.es:
        for key in sequence.attributes():
            sequence[key] = list(map(_portable, sequence[key]))
    with replacing(path) as scratch, scratch.open("wb") as file:
        (graph.write_graphml if suffix == "graphml" else graph.write_dot)(file)


def _pcm_graph(pcm: PCMLike) -> ig.Graph:
    data = judgements(pcm)
    graph = data.subgraph(np.arange(data.pair_count), kind="pcm")
    graph.es[EXACT] = [str(data.exact(pair)) for pair in range(data.pair_count)]
    return graph


def _portable(value: Any) -> Any:
    """A value that igraph's writers neither drop nor refuse."""
    if isinstance(value, np.generic):
        value = value.item()
    if value is None or isinstance(value, bool | int | float):
        return value
    if isinstance(value, tuple | list):
        return json.dumps(value, default=str)
    return _NOT_IN_XML.sub("\ufffd", printable(str(value)))
