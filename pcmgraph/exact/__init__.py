"""Exact results, as sympy numbers.

Floats propose each answer, and only exact arithmetic accepts it or corrects it.
"""

from pcmgraph.exact.checks import Check
from pcmgraph.exact.lengths import ArcLength, arc_length
from pcmgraph.exact.polytope import OptimalSet, optimal_set
from pcmgraph.exact.reals import Root
from pcmgraph.exact.solver import Solution, solve
from pcmgraph.exact.verification import Verification, verify

__all__ = [
    "ArcLength",
    "Check",
    "OptimalSet",
    "Root",
    "Solution",
    "Verification",
    "arc_length",
    "optimal_set",
    "solve",
    "verify",
]
