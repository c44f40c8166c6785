"""Priority weights from a pairwise comparison matrix, with the least worst error and a proof.

The public interface is what ``__all__`` lists, here and in the modules that it names.

Example:
    >>> import pcmgraph as pg
    >>> result = pg.solve(pg.examples.paper_4x4)
    >>> bool(pg.certify(pg.examples.paper_4x4, result.weights))
    True
"""

import typing as _typing

from pcmgraph._support.imports import on_first_use as _on_first_use

__version__ = "0.2.0"

# Each name is imported on first use, so that solving never waits for sympy, numba or matplotlib.
_MODULES = ("exact", "examples", "graph", "plot", "random")
_NAMES = {
    "decisions.aggregation": ("aggregate",),
    "decisions.best_worst": ("BestWorstPanel", "BestWorst", "best_worst"),
    "decisions.consensus": ("Consensus", "consensus"),
    "decisions.hierarchy": ("Hierarchy", "hierarchy"),
    "decisions.panel": ("Panel", "panel"),
    "decisions.sensitivity": ("Sensitivity",),
    "diagnostics.consistency": ("Consistency", "consistency"),
    "diagnostics.dominance": ("Dominance", "dominance"),
    "diagnostics.efficiency": ("Efficiency", "efficiency"),
    "diagnostics.efficient_set": ("EfficientSet", "Piece", "efficient_set"),
    "diagnostics.revision": ("Revision", "Revisions", "revisit"),
    "diagnostics.transitivity": ("Transitivity", "transitivity"),
    "errors": (
        "ConvergenceError",
        "DisconnectedError",
        "InputError",
        "LimitError",
        "MissingExtraError",
        "NegativeCycleError",
        "PCMError",
    ),
    "io.reader": ("read", "read_all"),
    "io.writer": ("write",),
    "lwae.batch": ("Batch", "solve_many"),
    "lwae.certificate": ("Certificate", "certify"),
    "lwae.certificate_batch": ("CertificateBatch", "certify_many"),
    "lwae.digraphs": ("cyclic_graph", "tight_graph"),
    "graph.levels": ("Level",),
    "lwae.polytope": ("OptimalSet", "optimal_set"),
    "lwae.solution": ("Solution",),
    "lwae.solver": ("solve",),
    "methods.batch": ("ComparisonBatch", "compare_many"),
    "methods.comparison": ("Comparison", "compare"),
    "methods.mean_error.search": ("MeanErrorFit", "minimize_mean_error"),
    "methods.priorities": (
        "Ranking",
        "ranking",
        "priorities",
    ),
    "io.best_worst": ("best_worst_panel",),
    "methods.eigenvector": ("complete",),
    "io.inspection": ("inspect",),
    "lwae.trace": ("Trace", "trace"),
    "model.pcm": ("PCM",),
}

if _typing.TYPE_CHECKING:  # the same names, for type checkers and editors
    from pcmgraph import exact as exact
    from pcmgraph import examples as examples
    from pcmgraph import graph as graph
    from pcmgraph import plot as plot
    from pcmgraph import random as random
    from pcmgraph.decisions.aggregation import aggregate as aggregate
    from pcmgraph.decisions.best_worst import BestWorst as BestWorst
    from pcmgraph.decisions.best_worst import BestWorstPanel as BestWorstPanel
    from pcmgraph.decisions.best_worst import best_worst as best_worst
    from pcmgraph.decisions.consensus import Consensus as Consensus
    from pcmgraph.decisions.consensus import consensus as consensus
    from pcmgraph.decisions.hierarchy import Hierarchy as Hierarchy
    from pcmgraph.decisions.hierarchy import hierarchy as hierarchy
    from pcmgraph.decisions.panel import Panel as Panel
    from pcmgraph.decisions.panel import panel as panel
    from pcmgraph.decisions.sensitivity import Sensitivity as Sensitivity
    from pcmgraph.diagnostics.consistency import Consistency as Consistency
    from pcmgraph.diagnostics.consistency import consistency as consistency
    from pcmgraph.diagnostics.dominance import Dominance as Dominance
    from pcmgraph.diagnostics.dominance import dominance as dominance
    from pcmgraph.diagnostics.efficiency import Efficiency as Efficiency
    from pcmgraph.diagnostics.efficiency import efficiency as efficiency
    from pcmgraph.diagnostics.efficient_set import EfficientSet as EfficientSet
    from pcmgraph.diagnostics.efficient_set import Piece as Piece
    from pcmgraph.diagnostics.efficient_set import efficient_set as efficient_set
    from pcmgraph.diagnostics.revision import Revision as Revision
    from pcmgraph.diagnostics.revision import Revisions as Revisions
    from pcmgraph.diagnostics.revision import revisit as revisit
    from pcmgraph.diagnostics.transitivity import Transitivity as Transitivity
    from pcmgraph.diagnostics.transitivity import transitivity as transitivity
    from pcmgraph.errors import ConvergenceError as ConvergenceError
    from pcmgraph.errors import DisconnectedError as DisconnectedError
    from pcmgraph.errors import InputError as InputError
    from pcmgraph.errors import LimitError as LimitError
    from pcmgraph.errors import MissingExtraError as MissingExtraError
    from pcmgraph.errors import NegativeCycleError as NegativeCycleError
    from pcmgraph.errors import PCMError as PCMError
    from pcmgraph.graph.levels import Level as Level
    from pcmgraph.io.best_worst import best_worst_panel as best_worst_panel
    from pcmgraph.io.inspection import inspect as inspect
    from pcmgraph.io.reader import read as read
    from pcmgraph.io.reader import read_all as read_all
    from pcmgraph.io.writer import write as write
    from pcmgraph.lwae.batch import Batch as Batch
    from pcmgraph.lwae.batch import solve_many as solve_many
    from pcmgraph.lwae.certificate import Certificate as Certificate
    from pcmgraph.lwae.certificate import certify as certify
    from pcmgraph.lwae.certificate_batch import CertificateBatch as CertificateBatch
    from pcmgraph.lwae.certificate_batch import certify_many as certify_many
    from pcmgraph.lwae.digraphs import cyclic_graph as cyclic_graph
    from pcmgraph.lwae.digraphs import tight_graph as tight_graph
    from pcmgraph.lwae.polytope import OptimalSet as OptimalSet
    from pcmgraph.lwae.polytope import optimal_set as optimal_set
    from pcmgraph.lwae.solution import Solution as Solution
    from pcmgraph.lwae.solver import solve as solve
    from pcmgraph.lwae.trace import Trace as Trace
    from pcmgraph.lwae.trace import trace as trace
    from pcmgraph.methods.batch import ComparisonBatch as ComparisonBatch
    from pcmgraph.methods.batch import compare_many as compare_many
    from pcmgraph.methods.comparison import Comparison as Comparison
    from pcmgraph.methods.comparison import compare as compare
    from pcmgraph.methods.eigenvector import complete as complete
    from pcmgraph.methods.mean_error.search import MeanErrorFit as MeanErrorFit
    from pcmgraph.methods.mean_error.search import minimize_mean_error as minimize_mean_error
    from pcmgraph.methods.priorities import Ranking as Ranking
    from pcmgraph.methods.priorities import priorities as priorities
    from pcmgraph.methods.priorities import ranking as ranking
    from pcmgraph.model.pcm import PCM as PCM
else:
    __all__, __getattr__, __dir__ = _on_first_use(__name__, _NAMES, _MODULES)
