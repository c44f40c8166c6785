"""Reading GraphML: pcmgraph's own files, and any digraph whose edges have a ratio."""

import json
from xml.etree.ElementTree import Element, ParseError, TreeBuilder, XMLParser

from pcmgraph.errors import InputError
from pcmgraph.model.judgements import Judgements
from pcmgraph.model.numbers import Number, read_judgement
from pcmgraph.model.pairs import from_pairs
from pcmgraph.model.reciprocity import Rule

VERSION = 1
VERSION_KEY = "pcmgraph_format"
EXACT = "exact_ratio"
"""The edge attribute with the judgement as a fraction, since GraphML's floats keep 15 digits."""
NAME_JSON = "name_json"
"""The vertex attribute with the label as a JSON string, where XML cannot hold some label."""


def read_graphml(content: bytes | str, rule: Rule) -> Judgements:
    """The judgements on a GraphML document's edges."""
    root = _parse(content)
    graphs = root.findall("{*}graph")
    if len(graphs) != 1:
        raise InputError(f"This XML holds {len(graphs)} graphs. Give GraphML with exactly one.")
    graph, attributes = graphs[0], _Attributes(root)
    _check_header(attributes.of(graph, "graph"))

    nodes = graph.findall("{*}node")
    labels = {node.get("id"): _label(node, attributes.of(node, "node")) for node in nodes}
    if len(labels) < len(nodes):
        raise InputError("Two nodes share an id. Give each its own.")
    is_directed = str(graph.get("edgedefault") != "undirected").lower()
    pairs = []
    for number, edge in enumerate(graph.iterfind("{*}edge"), start=1):
        if edge.get("directed", is_directed) not in ("true", "1"):
            raise InputError(
                f"Edge {number} is undirected, so it does not say which end is the larger. "
                "Save a directed graph, where i -> j means that i is ratio times j."
            )
        ends = [edge.get("source"), edge.get("target")]
        if not all(end in labels for end in ends):
            raise InputError(f"Edge {number} joins {ends}, which are not both nodes. Add them.")
        pairs.append((*map(labels.get, ends), _ratio(attributes.of(edge, "edge"), number)))
    return from_pairs(pairs, list(labels.values()), rule, lambda k: f"edge {k + 1}")


class _WithoutDoctype(TreeBuilder):
    def doctype(self, *_: object) -> None:
        raise InputError(
            "This XML has a DOCTYPE, whose entities could expand without limit. Remove it."
        )


def _parse(content: bytes | str) -> Element:
    parser = XMLParser(target=_WithoutDoctype())
    try:
        parser.feed(content)
        root: Element = parser.close()
    except InputError:
        raise
    except (ParseError, LookupError, ValueError) as error:
        raise InputError(f"This is not well-formed GraphML: {error}. Save it again.") from None
    return root


class _Attributes:
    """Looks up an element's data by attribute name, with the declared defaults."""

    def __init__(self, root: Element) -> None:
        keys = root.findall("{*}key")
        self._names = {key.get("id"): key.get("attr.name", key.get("id")) for key in keys}
        self._defaults: dict[str | None, dict[str | None, str]] = {}
        for key in keys:
            if (default := key.findtext("{*}default")) is not None:
                for kind in ("graph", "node", "edge"):
                    if key.get("for", "all") in (kind, "all"):
                        self._defaults.setdefault(kind, {})[self._names[key.get("id")]] = default

    def of(self, element: Element, kind: str) -> dict[str | None, str]:
        data = element.iterfind("{*}data")
        given = {self._names.get(datum.get("key")): datum.text or "" for datum in data}
        return self._defaults.get(kind, {}) | given


def _check_header(header: dict[str | None, str]) -> None:
    if VERSION_KEY not in header:
        return
    if header[VERSION_KEY].strip().removesuffix(".0") != str(VERSION):
        raise InputError(
            f"This file has format version {header[VERSION_KEY]:.20}, and this pcmgraph reads "
            f"version {VERSION}. Upgrade pcmgraph."
        )
    if header.get("kind") in ("tight", "cyclic", "reduced", "efficiency"):
        raise InputError(
            f"This is the {header['kind']} graph of a PCM, which holds only some of its "
            "judgements. Open it with igraph, or save the PCM itself."
        )


def _label(node: Element, attributes: dict[str | None, str]) -> str:
    if NAME_JSON not in attributes:
        return attributes.get("name", attributes.get("label", node.get("id", "")))
    try:
        return str(json.loads(attributes[NAME_JSON]))
    except (ValueError, RecursionError):
        raise InputError(
            f"The {NAME_JSON} of node {node.get('id')} is not JSON. Remove it."
        ) from None


def _ratio(attributes: dict[str | None, str], edge: int) -> str | float:
    """The exact ratio if there is one, unless an editor has changed only the float beside it."""
    exact, rounded = (_number(attributes.get(key), edge) for key in (EXACT, "ratio"))
    if exact and rounded and abs(exact.value / rounded.value - 1) > 1e-6:
        raise InputError(
            f"Edge {edge} has ratio {rounded.text} but {EXACT} {exact.text}. Remove the wrong one."
        )
    if exact or (rounded and not rounded.unit):
        return attributes[EXACT if exact else "ratio"]
    if rounded:
        return float(rounded.value)  # written from a float, so it stands for what that float did
    raise InputError(
        f"Edge {edge} has no attribute 'ratio', only {sorted(map(str, attributes))}. "
        "Give that name to the one that holds the judgements."
    )


def _number(text: str | None, edge: int) -> Number | None:
    try:
        return read_judgement(text or None)
    except InputError as fault:
        raise InputError(f"The ratio of edge {edge} {fault}.") from None
