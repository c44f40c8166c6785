"""Measured networks, mean cycles, max-balancing, shortest paths and the Hodge decomposition.

Each function takes any digraph: one of igraph or networkx, a scipy sparse matrix, a square array,
or a DataFrame of edges. It names vertices and edges in its answer as that digraph does.
"""

import typing as _typing

from pcmgraph._support.imports import on_first_use as _on_first_use

_NAMES = {
    "hodge_decomposition": ("HodgeDecomposition", "hodge"),
    "max_balancing": ("MaxBalance", "max_balance"),
    "mean_cycles": ("MeanCycle", "maximum_mean_cycle", "minimum_mean_cycle"),
    "measured.reconciliation": ("Reconciliation", "reconcile"),
    "paths": ("ShortestPaths", "negative_cycle", "shortest_paths"),
}

if _typing.TYPE_CHECKING:  # the same names, for type checkers and editors
    from pcmgraph.graph.hodge_decomposition import HodgeDecomposition as HodgeDecomposition
    from pcmgraph.graph.hodge_decomposition import hodge as hodge
    from pcmgraph.graph.max_balancing import MaxBalance as MaxBalance
    from pcmgraph.graph.max_balancing import max_balance as max_balance
    from pcmgraph.graph.mean_cycles import MeanCycle as MeanCycle
    from pcmgraph.graph.mean_cycles import maximum_mean_cycle as maximum_mean_cycle
    from pcmgraph.graph.mean_cycles import minimum_mean_cycle as minimum_mean_cycle
    from pcmgraph.graph.measured.reconciliation import Reconciliation as Reconciliation
    from pcmgraph.graph.measured.reconciliation import reconcile as reconcile
    from pcmgraph.graph.paths import ShortestPaths as ShortestPaths
    from pcmgraph.graph.paths import negative_cycle as negative_cycle
    from pcmgraph.graph.paths import shortest_paths as shortest_paths
else:
    __all__, __getattr__, __dir__ = _on_first_use(__name__, _NAMES)
