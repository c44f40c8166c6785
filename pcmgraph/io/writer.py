"""Saving a PCM or a graph as GraphML or DOT.

igraph writes the GraphML. It would drop an attribute of mixed types, so each attribute is first
given one type. DOT is written here, because igraph leaves text such as 1.1.1 without the quotes
that Graphviz needs. Every file is written under a scratch name and then renamed, so a failed write
leaves the old file as it was.
"""

import errno
import json
import math
import os
import shutil
import stat
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import igraph as ig
import numpy as np

from pcmgraph._support.display import Displayed
from pcmgraph.errors import InputError
from pcmgraph.io.formats.graphml import VERSION, VERSION_KEY
from pcmgraph.model.pcm import PCM, PCMLike, judgements
from pcmgraph.model.tables.graph_edges import (
    EXACT_RATIO,
    NAME_JSON,
    edge_attributes,
    exact_if_current,
    is_graph,
    original_name,
    vertex_attributes,
    xml_text,
)

FORMATS = ("graphml", "dot", "gv")

_GRAPHML_END = b"</graphml>"
_LONGEST_DOT_STRING = 2000  # characters; Graphviz takes 16 kB between two quotes
_DOT_ESCAPES = str.maketrans({"\\": "\\\\", '"': '\\"'})


def write(content: PCMLike | ig.Graph, path: str | os.PathLike[str]) -> None:
    """Save a PCM or a graph as GraphML or DOT. The file is written whole or not at all.

    `read` gives a PCM back from GraphML with every label and fraction as it was. A graph keeps all
    its attributes: floats keep 15 digits, lists become JSON text, and an attribute that holds
    fractions or a mixture of types becomes text.

    Args:
        content: A PCM or anything that `PCM` takes; any igraph or networkx graph; or a result that
            has ``to_igraph``, such as a `Solution`, which is saved as that graph.
        path: The file's name. Its ending chooses the format: ``.graphml``, ``.dot`` or ``.gv``.

    Returns:
        None.

    Raises:
        InputError: If the ending is not one of those, or the file is write-protected or cannot be
            written.

    Example:
        >>> pg.write(pg.examples.paper_4x4, "paper.graphml")
        >>> pg.read("paper.graphml") == pg.examples.paper_4x4
        True
    """
    suffix = suffix_of(path, FORMATS)
    graph = _new_graph(content)
    graph[VERSION_KEY] = VERSION
    _prepare_names(graph)
    _update_exact_ratios(graph)
    for key in graph.attributes():
        (graph[key],) = _of_one_type([graph[key]])
    for sequence in graph.vs, graph.es:
        for key in sequence.attributes():
            sequence[key] = _of_one_type(sequence[key])
    with replacing(path) as scratch:
        if suffix == "graphml":
            _write_graphml(graph, scratch)
        else:
            scratch.write_bytes(_as_dot(graph).encode())


@contextmanager
def replacing(path: str | os.PathLike[str]) -> Iterator[Path]:
    """Give a scratch path to write to, which takes the place of `path` if the block succeeds."""
    try:
        target = Path(os.path.realpath(path))  # on a loop of links, `resolve` varies by version
        with suppress(FileNotFoundError):
            mode = target.stat().st_mode
            # A rename ignores the file's permissions, and for root so does `os.access`.
            if not (stat.S_ISREG(mode) and mode & stat.S_IWUSR and os.access(target, os.W_OK)):
                fault = "write-protected" if stat.S_ISREG(mode) else "not a regular file"
                raise InputError(f"Cannot write {path}: it is {fault}. Choose another name.")
        with TemporaryDirectory(dir=target.parent, prefix=".pcmgraph-") as folder:
            scratch = Path(folder, target.name)
            yield scratch
            with scratch.open("r+b") as file:
                os.fsync(file.fileno())  # some file systems report a full disk only now
            if target.exists():
                shutil.copymode(target, scratch)
            scratch.replace(target)
    except OSError as error:
        raise InputError(f"Cannot write {path}: {error.strerror or error}.") from None


def suffix_of(path: str | os.PathLike[str], known: tuple[str, ...]) -> str:
    """The ending of an output file's name, which must be one of the `known` formats."""
    if not isinstance(path, str | os.PathLike):
        raise InputError(
            f"The path has the type {type(path).__name__}. Give what to save first, and then the "
            "name of the file."
        )
    suffix = Path(path).suffix.lower().removeprefix(".")
    if suffix not in known:
        endings = ", ".join(f".{ending}" for ending in known)
        raise InputError(f"Cannot tell what format {path} should have. End its name in {endings}.")
    return suffix


# The graph that is written.


def _new_graph(content: Any) -> ig.Graph:
    """The content as a new igraph graph, which `write` may change. A PCM gets one edge a pair."""
    if isinstance(content, ig.Graph):
        return content.copy()
    if is_graph(content):
        return _from_networkx(content)
    is_result = isinstance(content, Displayed) and not isinstance(content, PCM)
    if is_result and hasattr(content, "to_igraph"):
        return content.to_igraph()
    data = judgements(content)
    graph = data.subgraph(np.arange(data.pair_count), kind="pcm")
    graph.es[EXACT_RATIO] = [str(data.exact(pair)) for pair in range(data.pair_count)]
    return graph


def _from_networkx(source: Any) -> ig.Graph:
    """The same graph in igraph. Each vertex's ``name`` is the node's ``name``, or else the node."""
    index = {node: k for k, node in enumerate(source.nodes)}
    ends = [(index[u], index[v]) for u, v, _ in source.edges(data=True)]
    attributes = vertex_attributes(source)
    names = zip(index, attributes.get("name", [None] * len(index)), strict=True)
    attributes["name"] = [node if name is None else name for node, name in names]
    return ig.Graph(
        len(index),
        ends,
        directed=source.is_directed(),
        graph_attrs={str(key): value for key, value in source.graph.items()},
        vertex_attrs=attributes,
        edge_attrs=edge_attributes(source),
    )


def _prepare_names(graph: ig.Graph) -> None:
    """Keep names that XML cannot hold as JSON, and show the names as the vertices' labels."""
    if not graph.is_named():
        return
    names = graph.vs["name"]
    if NAME_JSON in graph.vs.attributes():  # the graph was opened from such a file
        names = map(original_name, names, graph.vs[NAME_JSON])
        del graph.vs[NAME_JSON]
    graph.vs["name"] = names = list(map(str, names))
    if any(xml_text(name) != name for name in names):
        graph.vs[NAME_JSON] = list(map(json.dumps, names))
    if "label" not in graph.vs.attributes():  # the attribute that Gephi and Graphviz show
        graph.vs["label"] = names


def _update_exact_ratios(graph: ig.Graph) -> None:
    """Where a ratio was changed after the graph was opened, change its exact copy too."""
    if {EXACT_RATIO, "ratio"} <= set(graph.es.attributes()):
        graph.es[EXACT_RATIO] = list(
            map(exact_if_current, graph.es[EXACT_RATIO], graph.es["ratio"])
        )


def _of_one_type(values: list[Any]) -> list[Any]:
    """An attribute as truth values, as numbers, or else as text. igraph drops any mixture."""
    values = [
        value.tolist() if isinstance(value, np.generic | np.ndarray) else value for value in values
    ]
    if all(isinstance(value, bool) for value in values):
        return values
    if all(value is None for value in values):
        return [math.nan] * len(values)
    if all(value is None or _fits_a_float(value) for value in values):
        return values
    return list(map(_as_text, values))


def _fits_a_float(value: Any) -> bool:
    """Whether this is a float, or a whole number that loses nothing by being written as one."""
    return isinstance(value, float) or (type(value) is int and abs(value) < 10**15)


def _as_text(value: Any) -> str:
    if isinstance(value, tuple | list):
        return json.dumps(value, default=str)
    return "" if value is None else xml_text(str(value))


# The two formats.


def _write_graphml(graph: ig.Graph, path: Path) -> None:
    """Write GraphML, and check that it is whole.

    On a full disk igraph may raise an error of its own, or return as if all had gone well.
    """
    with path.open("wb") as file:
        try:
            graph.write_graphml(file)
        except ig.InternalError as error:
            raise OSError(errno.EIO, str(error).rpartition(": ")[2]) from None
    with path.open("rb") as file:
        file.seek(max(path.stat().st_size - 2 * len(_GRAPHML_END), 0))
        if not file.read().rstrip().endswith(_GRAPHML_END):
            raise OSError(errno.EIO, "only a part of it could be written. The disk may be full")


def _as_dot(graph: ig.Graph) -> str:
    """The graph with all its attributes. Vertices go by their numbers, and show their labels."""
    kind, link = ("digraph", "->") if graph.is_directed() else ("graph", "--")
    statements = [
        ("graph", {key: graph[key] for key in graph.attributes()}),
        *((vertex.index, vertex.attributes()) for vertex in graph.vs),
        *((f"{edge.source} {link} {edge.target}", edge.attributes()) for edge in graph.es),
    ]
    body = "".join(f"  {subject} [{_dot_attributes(values)}];\n" for subject, values in statements)
    return f"{kind} {{\n{body}}}\n"


def _dot_attributes(values: Mapping[str, Any]) -> str:
    texts = {key: str(value) for key, value in values.items() if value is not None}
    if "label" in texts:  # Graphviz would show &lt; in a label as <
        texts["label"] = texts["label"].replace("&", "&amp;")
    return ", ".join(f"{_dot_string(key)}={_dot_string(text)}" for key, text in texts.items())


def _dot_string(text: str) -> str:
    """Text in quotes. Long text is cut into pieces that DOT's + joins again."""
    starts = range(0, max(len(text), 1), _LONGEST_DOT_STRING)
    pieces = (text[start : start + _LONGEST_DOT_STRING] for start in starts)
    return " + ".join(f'"{piece.translate(_DOT_ESCAPES)}"' for piece in pieces)
