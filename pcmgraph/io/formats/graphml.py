"""Reading GraphML: pcmgraph's own files, and those of igraph, networkx, Gephi and yEd.

It is parsed here because igraph's reader needs a file on disk, rounds every number to a float, and
does not see the labels that yEd draws. Tags are matched in any XML namespace, by ``{*}``.
"""

from collections import defaultdict
from xml.etree.ElementTree import Element, ParseError, TreeBuilder, XMLParser

from pcmgraph.errors import InputError
from pcmgraph.io.formats.graph_records import Edge, Node, Records
from pcmgraph.model.tables.graph_edges import NAME_JSON, PARTIAL_KINDS, original_name

VERSION = 1
"""The version of the attributes that `write` saves. A file with a later one is refused."""

VERSION_KEY = "pcmgraph_format"


def read_graphml(content: bytes | str) -> Records:
    """A GraphML document's nodes and edges, those in nested graphs included."""
    root = _parse(content)
    graphs = root.findall("{*}graph")
    if len(graphs) != 1:
        raise InputError(f"This XML holds {len(graphs)} graphs. Give GraphML with exactly one.")
    if root.find(".//{*}hyperedge") is not None:
        raise InputError("It has a hyperedge, which is no comparison of two items. Remove it.")
    attributes = _Attributes(root)
    _check_version_and_kind(attributes.of(graphs[0], "graph"))

    nodes = [
        Node(
            node.get("id", ""),
            _label(node, attributes.of(node, "node")),
            is_group=node.find("{*}graph") is not None,
        )
        for node in root.iterfind(".//{*}graph/{*}node")
    ]
    edges = [
        _edge(edge, graph, attributes.of(edge, "edge"))
        for graph in root.iterfind(".//{*}graph")
        for edge in graph.iterfind("{*}edge")
    ]
    return nodes, edges


def _edge(edge: Element, graph: Element, attributes: dict[str, str]) -> Edge:
    """An edge, which is directed or not as its graph is, unless it says otherwise."""
    default = "false" if graph.get("edgedefault") == "undirected" else "true"
    given = {"label": _drawn_label(edge)} | attributes
    return Edge(
        edge.get("source", ""),
        edge.get("target", ""),
        edge.get("directed", default) in ("true", "1"),
        {name: text for name, text in given.items() if text.strip()},
    )


def _drawn_label(element: Element) -> str:
    """The first text that yEd shows on a node or an edge."""
    for part in element.iterfind("{*}data//*"):
        is_label = part.tag.rpartition("}")[2] in ("NodeLabel", "EdgeLabel", "Label", "Label.Text")
        if is_label and (words := part.get("Text", part.text or "").split()):
            return " ".join(words)
    return ""


class _WithoutDoctype(TreeBuilder):
    """Builds the tree of elements, but refuses a document that could define entities."""

    def doctype(self, *_: object) -> None:
        raise InputError(
            "This XML has a DOCTYPE, whose entities could expand without limit. Remove it."
        )


def _parse(content: bytes | str) -> Element:
    parser = XMLParser(target=_WithoutDoctype())
    try:
        parser.feed(content)
        root: Element = parser.close()
    except InputError:  # which is a ValueError too
        raise
    except (ParseError, LookupError, ValueError) as error:
        raise InputError(f"This is not well-formed GraphML: {error}. Save it again.") from None
    return root


class _Attributes:
    """Looks up an element's data by attribute name, with the declared defaults."""

    def __init__(self, root: Element) -> None:
        keys = root.findall("{*}key")
        self._names = {key.get("id"): key.get("attr.name", key.get("id", "")) for key in keys}
        self._defaults: dict[str, dict[str, str]] = defaultdict(dict)  # by the kind they are for
        for key in keys:
            if (default := key.findtext("{*}default")) is not None:
                self._defaults[key.get("for", "all")][self._names[key.get("id")]] = default

    def of(self, element: Element, kind: str) -> dict[str, str]:
        """The attributes of an element, whose `kind` is "graph", "node" or "edge"."""
        data = element.iterfind("{*}data")
        given = {self._names.get(datum.get("key"), ""): datum.text or "" for datum in data}
        return self._defaults["all"] | self._defaults[kind] | given


def _check_version_and_kind(header: dict[str, str]) -> None:
    """Refuse a file from `write` that is too new, or that holds only a part of a PCM."""
    if VERSION_KEY not in header:
        return
    if header[VERSION_KEY].strip().removesuffix(".0") != str(VERSION):
        raise InputError(
            f"This file has format version {header[VERSION_KEY]:.20}, and this pcmgraph reads "
            f"version {VERSION}. Upgrade pcmgraph."
        )
    if header.get("kind") in PARTIAL_KINDS:
        raise InputError(
            f"This is the {header['kind']} graph of a PCM, which holds only some of its "
            "judgements. Open it with igraph, or save the PCM itself."
        )


def _label(node: Element, attributes: dict[str, str]) -> str:
    """A node's name, or else its label, or else the text that yEd draws on it, or else its id."""
    if "name" in attributes:
        return str(original_name(attributes["name"], attributes.get(NAME_JSON)))
    return attributes.get("label", _drawn_label(node) or node.get("id", ""))
