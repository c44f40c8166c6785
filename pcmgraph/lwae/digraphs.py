"""The paper's digraphs of some weights, as igraph objects.

A worst error z puts a lower bound on each ratio v_i / v_j. The arc (i, j) is *tight* if the weights
v meet that bound exactly. The paper calls the digraph of tight arcs D(v, z), and the part of it
that lies on cycles D'(v, z). A cycle of tight arcs at the least worst error is a *critical cycle*:
no ratio on it can rise unless another falls below its bound, which proves that z cannot be lower.

Every function here builds a new graph, which the caller is free to change.
"""

import igraph as ig
import numpy as np

from pcmgraph._support.arrays import Floats, Ints
from pcmgraph.errors import InputError
from pcmgraph.graph.connectivity import components
from pcmgraph.model.judgements import Judgements
from pcmgraph.model.pcm import PCMLike, judgements, read_z
from pcmgraph.model.weights import (
    WEIGHT_TOLERANCE,
    WeightsLike,
    log_weights,
    normalised,
    read_tolerance,
    unlogged,
)


def tight_graph(
    pcm: PCMLike,
    v: WeightsLike | None = None,
    z: float | None = None,
    *,
    weights: WeightsLike | None = None,
    tolerance: float = WEIGHT_TOLERANCE,
) -> ig.Graph:
    """The paper's D(v, z): the arcs (i, j) on which v_i / v_j is the least that the error z allows.

    Args:
        pcm: A `PCM`, or anything that `PCM` takes.
        weights: Positive numbers at any scale, in item order or keyed by label; or a `Solution`.
            Give them as the second argument, or by this name.
        v: Another name for `weights`.
        z: The error. By default, the worst error of the weights.
        tolerance: The relative error within which a ratio counts as meeting its bound.

    Returns:
        A new digraph on all the items. Each vertex has a ``name``, and the number of its strong
        ``component``. The edge i -> j has a_ij as ``ratio`` and a_ji as ``reverse_ratio``. The
        graph has ``z``.

    Raises:
        InputError: If the matrix, the weights or z are not valid.

    Example:
        >>> d = pg.tight_graph(pg.examples.paper_4x4, weights=[1, 0.4, 3, 0.625], z=0.5)
        >>> sorted(d.get_edgelist())
        [(0, 1), (1, 2), (2, 0), (3, 0)]

    References:
        Anholcer and Fülöp, arXiv:1510.04315, section 4.
    """
    data = judgements(pcm)
    network = data.network.moved(log_weights(data.labels, weights_or_v(weights, v)))
    z = float(network.errors().max(initial=0.0)) if z is None else read_z(z)
    arcs = network.tight_arcs(z, read_tolerance(tolerance))
    graph = data.subgraph(arcs, kind="tight")
    graph.vs["component"] = components(data.n, network.tail[arcs], network.head[arcs]).tolist()
    graph["z"] = z
    return graph


def cyclic_graph(
    pcm: PCMLike,
    v: WeightsLike | None = None,
    z: float | None = None,
    *,
    weights: WeightsLike | None = None,
    tolerance: float = WEIGHT_TOLERANCE,
) -> ig.Graph:
    """The paper's D'(v, z): the arcs of `tight_graph` that lie on a cycle of that graph.

    All optimal weights give the same D'. The optimum is unique if and only if D' is connected.

    Args:
        pcm: A `PCM`, or anything that `PCM` takes.
        weights: Positive numbers at any scale, in item order or keyed by label; or a `Solution`.
            Give them as the second argument, or by this name.
        v: Another name for `weights`.
        z: The error. By default, the worst error of the weights.
        tolerance: The relative error within which a ratio counts as meeting its bound.

    Returns:
        A new digraph on all the items, with the attributes of `tight_graph`.

    Raises:
        InputError: If the matrix, the weights or z are not valid.

    Example:
        >>> pg.cyclic_graph(pg.examples.paper_4x4, [1, 0.4, 3, 0.625]).vs["component"]
        [0, 0, 0, 1]

    References:
        Anholcer and Fülöp, arXiv:1510.04315, section 4.
    """
    graph = tight_graph(pcm, v, z, weights=weights, tolerance=tolerance)
    is_between_components = graph.connected_components("strong").crossing()
    graph.delete_edges(np.flatnonzero(is_between_components).tolist())
    graph["kind"] = "cyclic"
    return graph


def weights_or_v(weights: WeightsLike | None, v: WeightsLike | None) -> WeightsLike:
    """The weights that a user gave to a function that takes them under either name."""
    if weights is None and v is None:
        raise InputError("No weights were given. Give one positive number for each item.")
    if weights is not None and v is not None:
        raise InputError(
            "The weights were given twice: as weights, and as v or by position. Give them once."
        )
    return v if weights is None else weights


def fitted_graph(data: Judgements, w: Floats, critical: Ints) -> ig.Graph:
    """The graph of `Solution.to_igraph` for any log-weights `w`, with these arcs as critical."""
    network = data.network
    arcs = np.arange(len(network.a))
    fitted = unlogged(w[network.tail] - w[network.head])
    graph = data.subgraph(arcs, kind="fit")
    graph.vs["weight"] = normalised(w).tolist()
    graph.es["fitted"] = fitted.tolist()
    graph.es["error"] = np.abs(network.a - fitted).tolist()
    graph.es["critical"] = np.isin(arcs, critical).tolist()
    return graph
