"""Reading GML, the Graph Modelling Language.

A GML document is a list of keys and values, where a value is a number, text in quotes, or another
such list in brackets: ``graph [ directed 1 node [ id 0 label "tea" ] ]``. It is parsed here because
igraph's reader needs a file on disk, and rounds every number to a float.
"""

import html
import re
from typing import TypeAlias

from pcmgraph.errors import InputError
from pcmgraph.io.formats.graph_records import Edge, Node, Records

_Bracketed: TypeAlias = "list[tuple[str, str | _Bracketed]]"
"""What stands between two brackets: keys and their values. A key can come any number of times."""

# One token, after any spaces and comments: a key with its value or its opening bracket, a closing
# bracket, a stray character, or the end.
_TOKEN = re.compile(
    r"""(?:\s++|\#.*+)*+(?:
        (?P<key>\w++) \s*+ (?: (?P<opens>\[) | "(?P<text>[^"]*+)" | (?P<number>[-+.\w]++) )
        | (?P<closes>\]) | (?P<other>\S) | \Z
    )""",
    re.VERBOSE,
)
_ENTITY = re.compile(r"&#?\w{1,10};")


def read_gml(text: str) -> Records:
    """A GML document's nodes and edges."""
    graphs = _blocks_in(_parse(text), "graph")
    if len(graphs) != 1:
        raise InputError(f"This GML holds {len(graphs)} graphs. Give it exactly one.")
    is_directed = _scalars_in(graphs[0]).get("directed") == "1"
    nodes = [_node(_scalars_in(node)) for node in _blocks_in(graphs[0], "node")]
    edges = [
        Edge(fields.pop("source", ""), fields.pop("target", ""), is_directed, fields)
        for fields in map(_scalars_in, _blocks_in(graphs[0], "edge"))
    ]
    return nodes, edges


def _parse(text: str) -> _Bracketed:
    """The whole document. A stack holds the blocks whose brackets are still open."""
    stack: list[_Bracketed] = [[]]
    for token in _TOKEN.finditer(text):
        if token["opens"]:
            stack.append([])
            stack[-2].append((token["key"], stack[-1]))
        elif token["key"]:
            value = _ENTITY.sub(lambda entity: html.unescape(entity[0]), token["text"] or "")
            stack[-1].append((token["key"], token["number"] or value))
        elif token["closes"] and len(stack) > 1:
            stack.pop()
        elif token.lastgroup:
            line = text.count("\n", 0, token.end()) + 1
            raise InputError(f"This is not well-formed GML at line {line}. Save it again.")
    if len(stack) > 1:
        raise InputError("This GML ends before its brackets close. Save it again.")
    return stack[0]


def _blocks_in(block: _Bracketed, name: str) -> list[_Bracketed]:
    """The nested blocks that have this key."""
    return [value for key, value in block if key == name and isinstance(value, list)]


def _scalars_in(block: _Bracketed) -> dict[str, str]:
    """The keys whose values are numbers or text, leaving out empty text."""
    return {key: value for key, value in block if isinstance(value, str) and value}


def _node(fields: dict[str, str]) -> Node:
    identity = fields.get("id", "")
    label = fields.get("name", fields.get("label", identity))
    return Node(identity, label, is_group=fields.get("isGroup") == "1")
