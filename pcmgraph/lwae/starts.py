"""Weights to start from. They change the time that a solver takes, and never its result.

Each function takes a connected network whose arc m + k is the reverse of its arc k.
"""

import igraph as ig
import numpy as np

from pcmgraph._arrays import Floats
from pcmgraph.model.network import Network


def geometric_means(network: Network) -> Floats:
    """The logarithm of each row's geometric mean, over the entries that it has."""
    totals = np.bincount(network.tail, _fitting(network), network.n)
    means: Floats = totals / (np.bincount(network.tail, minlength=network.n) + 1)
    return means


def starting_ratios(network: Network) -> Floats:
    """For each pair, v[tail] / v[head] times exp(shift), at weights that suit a local search.

    Such a search is slow to pass a correction along a path. So the weights fit every bridge, and a
    whole spanning tree where that is better, as it is on nearly consistent comparisons.
    """
    pairs = len(network.tail) // 2
    start, bridges = network.moved(geometric_means(network)), []
    if 2 * pairs < network.n * (network.n - 1):
        ends = zip(network.tail[:pairs].tolist(), network.head[:pairs].tolist(), strict=True)
        graph = ig.Graph(network.n, ends)
        bridges = graph.bridges()
        on_tree = network.moved(_along_a_tree(network, graph))
        start = min(start, on_tree, key=lambda moved: moved.errors().max())
    ratios = np.exp(start.shift[:pairs])
    ratios[bridges] = network.a[bridges]
    return ratios


def _fitting(network: Network) -> Floats:
    """The w[tail] - w[head] at which each arc has no error."""
    return np.log(network.a) - network.shift


def _along_a_tree(network: Network, graph: ig.Graph) -> Floats:
    """The log-weights that fit the arcs of a breadth-first tree."""
    order, _, parent = graph.bfs(0)
    pairs = graph.get_eids([(parent[item], item) for item in order[1:]])
    rises = _fitting(network)[pairs] * np.where(network.tail[pairs] == order[1:], 1, -1)
    w = [0.0] * network.n
    for item, rise in zip(order[1:], rises.tolist(), strict=True):
        w[item] = w[parent[item]] + rise
    return np.array(w)
