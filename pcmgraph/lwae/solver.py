"""`solve`: from the judgements of a pairwise comparison matrix (PCM) to their weights.

Two solvers give the same result. `lwae/algorithms.py` follows the paper step by step, and
`graph/balancing/` is the fast one. This module chooses between them.
"""

from typing import Literal, get_args

import numpy as np

from pcmgraph._support.arguments import check_choice
from pcmgraph._support.arrays import Floats, Ints
from pcmgraph._support.progress import Report, reporting, silent
from pcmgraph.graph.balancing import rounds
from pcmgraph.graph.balancing.pairs import Pairs, geometric_means
from pcmgraph.graph.levels import Step, dimension
from pcmgraph.lwae.algorithms import (
    LEVEL_SOLVERS,
    Solver,
    unique_optimum,
)
from pcmgraph.lwae.levels import label_levels
from pcmgraph.lwae.solution import Solution, solution
from pcmgraph.model.judgements import Judgements
from pcmgraph.model.network import Network
from pcmgraph.model.pcm import PCM, PCMLike, connected

Method = Literal["auto", "cycle-cancelling", "bisection"]
METHODS: tuple[Method, ...] = get_args(Method)


def solve(pcm: PCMLike, method: Method = "auto", *, progress: bool | Report = True) -> Solution:
    """Find the weights v whose worst error ``|a_ij - v_i / v_j|`` is least.

    Where many weights share that worst error, take the one whose next worst error is least, and
    so on. The result is unique and Pareto-efficient: no other weights fit some judgement better
    and none worse.

    Args:
        pcm: A `PCM`, anything that `PCM` takes, or a digraph with a ``ratio`` on each edge.
        method: ``"cycle-cancelling"`` and ``"bisection"`` solve each level by the paper's
            Algorithms 3 and 2. ``"auto"`` is a local search, which on large inputs is far
            faster, and compiled if numba is installed. All give the same weights and levels.
        progress: True shows a bar if the work is slow and standard error is a terminal. A
            function is called with the merges done so far and their total, n - 1.

    Returns:
        The weights, their worst error z, and the levels that prove them optimal.

    Raises:
        InputError: If the matrix is not valid.
        DisconnectedError: If the comparisons do not link all the items.

    Example:
        >>> pg.solve([[1, 2, 7], ["1/2", 1, 9], ["1/7", "1/9", 1]])
        Worst error z = 1: the only optimum (1 level)
        item     weight      v
        1      0.470588      1
        2      0.470588      1
        3     0.0588235  0.125

    References:
        Algorithm 4 of M. Anholcer and J. Fülöp, *Deriving priorities from inconsistent PCM using
        the network algorithms*, arXiv:1510.04315.
    """
    check_choice("method", method, METHODS)
    data = connected(pcm)
    with reporting(progress, "merges") as report:
        if method != "auto":
            return by_the_paper(data, LEVEL_SOLVERS[method], report)
        ones = np.ones(data.pair_count)
        pairs = Pairs.of(data.n, data.first, data.second, data.forward, data.backward, ones)
        found = rounds.balance(pairs, report, data.tree)
    return solution(
        data, found.log_scales, found.z, found.dimension, lambda: label_levels(data, found.steps())
    )


def balance(network: Network, tree: Ints | None = None) -> tuple[Floats, list[Step[float]]]:
    """The log-weights and levels of a connected network whose arc m + k reverses its arc k.

    `tree` gives each vertex's parent in a spanning tree, if the caller has one. It spares a search.
    """
    found = rounds.balance(_as_pairs(network), tree=tree)
    return found.log_scales, found.steps()


def by_the_paper(data: Judgements, level_solver: Solver, report: Report = silent) -> Solution:
    """Algorithm 4 with each level solved by `level_solver`, starting from the geometric means."""
    if data.n == 1:  # there is no level for it to solve
        return solve(PCM(data))
    start = geometric_means(_as_pairs(data.network))
    w, steps = unique_optimum(data.network.moved(start), level_solver, report)
    levels = label_levels(data, steps)
    return solution(data, start + w, levels[0].z, dimension(data.n, levels[0]), lambda: levels)


def _as_pairs(network: Network) -> Pairs:
    """The first half of the arcs, which has one arc of each pair."""
    m = len(network.tail) // 2
    columns = network.tail[:m], network.head[:m], network.a[:m], network.b[:m]
    return Pairs.of(network.n, *columns, np.exp(network.shift[:m]))
