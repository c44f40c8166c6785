"""Reading a user's igraph graph."""

from collections.abc import Iterable
from typing import Any

import igraph as ig

from pcmgraph._display import counted
from pcmgraph.errors import InputError


def require_igraph(g: Any) -> None:
    """Refuse anything but an igraph graph."""
    if not isinstance(g, ig.Graph):
        raise InputError(f"An igraph.Graph was expected, not {type(g).__name__}.")


def edge_values(g: ig.Graph, values: str | Iterable[Any], argument: str) -> list[Any]:
    """One value for each edge, from an attribute's name or from a sequence."""
    if isinstance(values, str):
        if values in g.es.attributes():
            return list(g.es[values])
        if g.ecount():
            raise InputError(
                f"The edges have no attribute {values!r}, only {sorted(g.es.attributes())}. "
                f"Name the right one with {argument}=, or give the values as a list."
            )
        return []
    found = list(values) if isinstance(values, Iterable) else [values]
    if len(found) != g.ecount():
        raise InputError(
            f"The graph has {counted(g.ecount(), 'edge')}, but {argument}= has "
            f"{counted(len(found), 'value')}. Give one for each edge."
        )
    return found
