"""The paper's digraphs D(v, z) and D'(v, z), as igraph graphs."""

import igraph as ig
import numpy as np

from pcmgraph._arrays import Ints
from pcmgraph.graph.components import components
from pcmgraph.model.pcm import PCMLike, judgements, read_z
from pcmgraph.model.weights import WEIGHT_TOLERANCE, WeightsLike, log_weights, read_tolerance


def tight_graph(
    pcm: PCMLike, v: WeightsLike, z: float | None = None, *, tolerance: float = WEIGHT_TOLERANCE
) -> ig.Graph:
    """D(v, z): the arcs (i, j) on which v_i / v_j is exactly the least that the error z allows.

    Vertices have a ``name`` and the number of their strong ``component``. Edges have the
    judgements a_ij and a_ji as ``ratio`` and ``reverse_ratio``. The graph has ``z``.

    Args:
        pcm: A `PCM`, or anything that `PCM` takes.
        v: Weights at any scale, in item order or keyed by label; or a `Solution`.
        z: The error; by default the worst error of `v`.
        tolerance: The relative error allowed in each ratio.

    Example:
        >>> d = pg.tight_graph(pg.examples.paper_4x4, [1, 0.4, 3, 0.625], 0.5)
        >>> sorted(d.get_edgelist())
        [(0, 1), (1, 2), (2, 0), (3, 0)]
    """
    data = judgements(pcm)
    network = data.network.moved(log_weights(data.labels, v))
    z = float(network.errors().max(initial=0.0)) if z is None else read_z(z)
    arcs = network.tight_arcs(z, read_tolerance(tolerance))
    graph = data.subgraph(arcs, kind="tight")
    graph.vs["component"] = components(data.n, network.tail[arcs], network.head[arcs]).tolist()
    graph["z"] = z
    return graph


def cyclic_graph(
    pcm: PCMLike, v: WeightsLike, z: float | None = None, *, tolerance: float = WEIGHT_TOLERANCE
) -> ig.Graph:
    """D'(v, z): the arcs of `tight_graph` that lie on its cycles, with the same attributes.

    It is the same for every optimal v. The optimum is unique if and only if it is connected.

    Example:
        >>> pg.cyclic_graph(pg.examples.paper_4x4, [1, 0.4, 3, 0.625]).vs["component"]
        [0, 0, 0, 1]
    """
    graph = tight_graph(pcm, v, z, tolerance=tolerance)
    component: Ints = np.array(graph.vs["component"])
    tail, head = np.array(graph.get_edgelist(), dtype=np.int64).reshape(-1, 2).T
    graph.delete_edges(np.flatnonzero(component[tail] != component[head]).tolist())
    graph["kind"] = "cyclic"
    return graph
