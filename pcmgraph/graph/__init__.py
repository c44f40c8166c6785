"""Shortest paths and negative cycles, on any igraph digraph.

igraph's own functions report that a negative cycle exists but not where, and can hang on a cycle
whose length is nearly 0. These run on the network simplex method instead.
"""

from pcmgraph.graph.paths import ShortestPaths, negative_cycle, shortest_paths

__all__ = ["ShortestPaths", "negative_cycle", "shortest_paths"]
