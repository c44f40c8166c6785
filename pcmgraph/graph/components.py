"""igraph's connected components, for digraphs held as arrays."""

import igraph as ig
import numpy as np

from pcmgraph._arrays import Ints


def digraph(n: int, tail: Ints, head: Ints) -> ig.Graph:
    """The digraph on `n` vertices whose edge k runs from `tail[k]` to `head[k]`."""
    return ig.Graph(n, zip(tail.tolist(), head.tolist(), strict=True), directed=True)


def components(n: int, tail: Ints, head: Ints, mode: str = "strong") -> Ints:
    """The index of each vertex's strong (or "weak") component, in order of first vertices."""
    rank: dict[int, int] = {}
    found = digraph(n, tail, head).connected_components(mode).membership
    return np.array([rank.setdefault(component, len(rank)) for component in found], dtype=np.int64)
