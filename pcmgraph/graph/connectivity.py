"""Components, blocks and spanning trees of graphs that are held as arrays.

A graph has the vertices 0 to n - 1. Edge k runs from `tail[k]` to `head[k]`, or, where direction
does not matter, joins `first[k]` and `second[k]`. igraph does the searching.
"""

from collections.abc import Sequence
from itertools import chain
from typing import Any, TypeVar

import igraph as ig
import numpy as np
from numpy.typing import NDArray

from pcmgraph._support.arrays import Floats, Ints

Label = TypeVar("Label")


def digraph(n: int, tail: Ints, head: Ints) -> ig.Graph:
    """The igraph digraph on `n` vertices whose edge k runs from `tail[k]` to `head[k]`."""
    return ig.Graph(n, zip(tail.tolist(), head.tolist(), strict=True), directed=True)


def components(n: int, tail: Ints, head: Ints, mode: str = "strong") -> Ints:
    """The number of each vertex's "strong" or "weak" component.

    The components are numbered from 0 in the order of their lowest vertices.
    """
    # `GraphBase` returns a plain list, where `Graph` would first build a clustering object.
    membership = ig.GraphBase.connected_components(digraph(n, tail, head), mode)
    component = np.fromiter(membership, np.int64, n)
    lowest_vertex = np.full(n, n)
    np.minimum.at(lowest_vertex, component, np.arange(n))
    renumbered: Ints = np.unique(lowest_vertex[component], return_inverse=True)[1]
    return renumbered


def members(labels: Sequence[Label], group: Ints) -> tuple[tuple[Label, ...], ...]:
    """The labels of the vertices in each group, with the groups in order of lowest vertex."""
    found: dict[int, list[Label]] = {}
    for label, number in zip(labels, group.tolist(), strict=True):
        found.setdefault(number, []).append(label)
    return tuple(map(tuple, found.values()))


def on_cycles(n: int, tail: Ints, head: Ints) -> Ints:
    """The edges that lie on a cycle, which are those inside a strong component."""
    component = components(n, tail, head)
    return np.flatnonzero(component[tail] == component[head])


def blocks(n: int, first: Ints, second: Ints) -> Ints:
    """The number of each edge's block (biconnected component). There must be no loops.

    igraph gives only a spanning tree of each block. Together these trees are a spanning forest of
    the graph, which is given a root in each component. Every edge is then in the same block as the
    forest's edge from its deeper end to that end's parent.
    """
    trees = ig.GraphBase.biconnected_components(digraph(n, first, second), False)
    tree_edges = np.fromiter(chain.from_iterable(trees), np.int64)
    ends = first[tree_edges], second[tree_edges]
    # An extra vertex n above one root of each component lets a single search order all vertices.
    roots = np.unique(components(n, *ends, "weak"), return_index=True)[1]
    joined = digraph(n + 1, np.append(ends[0], np.full(len(roots), n)), np.append(ends[1], roots))
    rank = np.argsort(joined.bfs(n, mode="all")[0])
    deeper_end = np.where(rank[first] > rank[second], first, second)
    block_above = np.zeros(n, np.int64)
    block_above[deeper_end[tree_edges]] = np.repeat(np.arange(len(trees)), list(map(len, trees)))
    return block_above[deeper_end]


def spanning_tree(n: int, first: Ints, second: Ints) -> Ints | None:
    """Each vertex's parent in a spanning tree; None if the graph is not connected.

    The root is vertex 0, which is its own parent.
    """
    reached, _, parents = digraph(n, first, second).bfs(0, mode="all")
    return np.array([0, *parents[1:]]) if len(reached) == n else None


def potentials(n: int, first: Ints, second: Ints, rise: Floats, tree: Ints | None = None) -> Floats:
    """The p with p[0] = 0 and p[first] - p[second] = `rise` on the edges of a spanning tree.

    `tree` is a result of `spanning_tree`, for a caller that already has one.
    """
    parent = spanning_tree(n, first, second) if tree is None else tree
    assert parent is not None, "the graph must be connected"
    above_parent = np.zeros(n)
    first_is_child, second_is_child = parent[first] == second, parent[second] == first
    above_parent[first[first_is_child]] = rise[first_is_child]
    above_parent[second[second_is_child]] = -rise[second_is_child]
    return _sums_over_ancestors(parent, above_parent)


def sums_from_roots(n: int, tail: Ints, head: Ints, values: NDArray[Any]) -> NDArray[Any]:
    """For each vertex of a forest, the sum of the edges' values on the path from its root."""
    parent, on_last_edge = np.arange(n), np.zeros(n, values.dtype)
    parent[head], on_last_edge[head] = tail, values
    return _sums_over_ancestors(parent, on_last_edge)


def _sums_over_ancestors(parent: Ints, values: NDArray[Any]) -> NDArray[Any]:
    """Each vertex's value plus those of its ancestors. A root is its own parent, and has value 0.

    This is pointer jumping: each round doubles the number of ancestors that are summed.
    """
    for _ in range(len(parent).bit_length()):
        grandparent = parent[parent]
        if (grandparent == parent).all():
            break
        values, parent = values + values[parent], grandparent
    return values
