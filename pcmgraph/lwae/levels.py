"""The levels of Algorithm 4 for a PCM: naming them by label, and finding the groups that they make.

A level fixes the ratios along some cycles of judgements. Items whose ratios are fixed form a group.
`pcmgraph.graph.levels` records this for any digraph, and this module applies it to `Judgements`.
"""

from collections.abc import Iterable

import numpy as np

from pcmgraph._support.arrays import Ints
from pcmgraph.graph.connectivity import components
from pcmgraph.graph.levels import Level, Step, Value, name_levels
from pcmgraph.graph.levels import _Chain as _Chain  # stored pickles look for these two here
from pcmgraph.graph.levels import _Span as _Span
from pcmgraph.model.judgements import Judgements


def label_levels(data: Judgements, steps: Iterable[Step[Value]]) -> tuple[Level[Value], ...]:
    """Turn a solver's steps, which name arcs by number, into levels that name items by label."""
    return name_levels(data.labels, data.network.tail, data.network.head, steps)


def membership(data: Judgements, levels: Iterable[Level[Value]]) -> Ints:
    """The number of each item's group after these levels.

    Groups are numbered in the order of their first items. After the first level alone, the groups
    are the components of the paper's digraph D'.
    """
    links = [
        (data.index[leader], data.index[other])
        for level in levels
        for leader, *others in level.joined
        for other in others
    ]
    first, second = np.array(links, np.int64).reshape(-1, 2).T
    return components(data.n, first, second, "weak")
