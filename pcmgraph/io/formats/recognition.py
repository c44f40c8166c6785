"""Tell a file's format from its content, and hand it to the module that reads that format.

Each format but delimited text is imported only when a file has it. Importing them all would add
about a tenth to the time of a command on a small CSV file.
"""

import re
from functools import partial
from typing import Any

from pcmgraph._support.messages import Message, Option
from pcmgraph.errors import InputError
from pcmgraph.io.formats.encoding import decode
from pcmgraph.io.formats.text import text_grid
from pcmgraph.io.formats.unsupported import refuse_foreign_text
from pcmgraph.io.layouts.candidates import Candidate
from pcmgraph.io.layouts.choose import choose
from pcmgraph.io.options import MAX_CELLS, Options, check_limit

_WORKBOOK_MARKS = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"  # xlsx and ods are zip files, and xls is OLE
_MAX_EDGES = 1_000_000
_XML = re.compile(r"\s*<(\?xml|!|(\w+:)?graphml)")
_GML = r'(\s*+(#.*+|\w++[ \t]++("[^"]*+"|[\d.]++))){0,99}\s*+graph\s*+\[\s*+[#\w]'
_JSON = re.compile(r'\s*(\[\s*[\[\]{]|\{\s*["}])')


def find_tables(content: Any, options: Options) -> tuple[dict[str, list[Candidate]], list[str]]:
    """The tables in bytes, text or a DataFrame by sheet, and the notes on the file as a whole.

    A format with no sheets has one that is called "".
    """
    if isinstance(content, bytes) and content.startswith(_WORKBOOK_MARKS):
        from pcmgraph.io.formats.workbook import tables_in_workbook

        return tables_in_workbook(content, options)
    if options.sheet is not None:
        raise InputError("It is no workbook, so it has no sheets. Name none.")
    if not isinstance(content, bytes | str):
        from pcmgraph.io.formats.dataframe import frame_grid

        return choose({"": frame_grid(content, options)}, options), []
    text, notes = decode(content, options.encoding)
    tables = _tables_in_other_formats(content, text, options) if options.delimiter is None else []
    if not tables:
        grid = text_grid(text, options.decimal, options.progress, options.delimiter)
        return choose({"": grid}, options), notes
    if options.cells is not None:
        advice = "Leave out ", Option("cells"), ", or choose a table with ", Option("matrix")
        raise InputError(Message("It is not laid out in rows and columns. ", *advice, "."))
    return {"": tables}, [] if _XML.match(text) else notes


def _tables_in_other_formats(content: bytes | str, text: str, options: Options) -> list[Candidate]:
    """The tables in GraphML, GML, JSON or pasted code; or none, if the text is just delimited."""
    refuse_foreign_text(text)
    if _XML.match(text):
        from pcmgraph.io.formats.graph_records import tables_in_graph
        from pcmgraph.io.formats.graphml import read_graphml

        _check_graph_size(text, r"<(?:\w+:)?edge\s", text.count("<") - text.count("</"))
        document = text if options.encoding else content  # XML can name its own encoding
        return tables_in_graph(partial(read_graphml, document), options)
    if "graph" in text and re.match(_GML, text):
        from pcmgraph.io.formats.gml import read_gml
        from pcmgraph.io.formats.graph_records import tables_in_graph

        _check_graph_size(text, r"edge\s*+\[", text.count("["))
        return tables_in_graph(partial(read_gml, text), options)
    if _JSON.match(text):
        from pcmgraph.io.formats.json import tables_in_json

        if tables := tables_in_json(text, options._replace(cells=None)):
            return tables
    if options.cells is None and any(mark in text for mark in "&|([{"):
        from pcmgraph.io.formats.pasted.finder import pasted_tables

        return pasted_tables(text, options)
    return []


def _check_graph_size(text: str, edge_pattern: str, element_count: int) -> None:
    """Refuse a graph that is too large before it is parsed, which takes about 700 bytes an edge."""
    check_limit(element_count, MAX_CELLS, "elements")
    check_limit(sum(1 for _ in re.finditer(edge_pattern, text)), _MAX_EDGES, "edges")
