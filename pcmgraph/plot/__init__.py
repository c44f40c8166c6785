"""Pictures, drawn with matplotlib (the extra ``plot``).

Each function draws on ``ax``, or on a new figure, and returns the axes. Only `overview` returns a
whole figure. A function that takes a PCM also takes its `pcmgraph.Solution`, which saves solving it
again. A picture of many items shows only as many as can be read, and its title says which.
"""

from pcmgraph.plot.best_worst_weights import best_worst
from pcmgraph.plot.curves import arc_length, optimal_set, sweep, trace
from pcmgraph.plot.efficient_weights import efficient_set
from pcmgraph.plot.evidence import residuals, wins
from pcmgraph.plot.hierarchies import hierarchy, sensitivity, tree
from pcmgraph.plot.networks import network
from pcmgraph.plot.panels import panel
from pcmgraph.plot.solution import errors, levels, overview, weights

__all__ = [
    "arc_length",
    "best_worst",
    "efficient_set",
    "errors",
    "hierarchy",
    "levels",
    "network",
    "optimal_set",
    "overview",
    "panel",
    "residuals",
    "sensitivity",
    "sweep",
    "trace",
    "tree",
    "weights",
    "wins",
]
