"""Algorithms 1 to 4 of the paper, written to be read beside it.

The least worst absolute error (LWAE) problem asks for the least z for which the network N(z) has
no negative cycle. Every arc gets longer as z grows, so there is one threshold z*: below it some
cycle is negative, and from it on none is.

- Algorithm 3, `cycle_cancelling`, climbs to z* from below.
- Algorithm 2, `bisection`, halves an interval around z*.
- Algorithm 4, `unique_optimum`, solves that problem, contracts the cycles of length 0, and solves
  again on the smaller network, until one vertex is left.
- Algorithm 1, `cycle_root`, serves them all. It finds the z at which a cycle's length reaches 0.

Algorithms 3 and 2 are the methods ``"cycle-cancelling"`` and ``"bisection"`` of `pcmgraph.solve`.
The default method gives the same result faster, and is in `pcmgraph.graph.balancing`.
"""

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from pcmgraph._support.arrays import Floats, Ints
from pcmgraph._support.progress import Report
from pcmgraph.errors import ConvergenceError
from pcmgraph.graph.connectivity import components
from pcmgraph.graph.levels import Step
from pcmgraph.graph.simplex import NetworkSimplex
from pcmgraph.graph.tolerances import ROUNDING, TIE
from pcmgraph.model.network import Network

_BISECTION_ACCURACY = 1e-6  # the paper's epsilon, here as a share of the first z_max
_ROOT_ACCURACY = 4e-16  # the search for a root stops once the value at the high end is at most this
_STEPS_PER_HALVING = 4  # if this many steps do not halve the bracket, the next one bisects it
_MAX_HALVINGS = 250  # enough to go from 1e30 down to the last digit of 1e-25
_LOW, _HIGH = 0, 1  # the two ends of a bracket


class Z(NamedTuple):
    """A value of z as the sum of two floats, for when one float has too few digits.

    With a judgement a = 1e9 and a fitted ratio near 1, z is near 1e9 too, and a - z keeps only
    seven digits. `remainder` holds the digits of z that come after those of `value`.
    """

    value: float
    remainder: float = 0.0


class Subproblem:
    """One LWAE problem, with the two questions that Algorithms 2 and 3 ask about it.

    `pcmgraph.trace` passes a subclass that notes each answer, so the algorithms themselves hold no
    code for tracing.
    """

    def __init__(self, network: Network, original: Ints | Sequence[int] = ()) -> None:
        self.network = network
        self.original = original  # for each arc, its number before any level was contracted
        self.simplex = NetworkSimplex(network.n, network.tail, network.head)

    def negative_cycle(self, z: Z, tolerance: float) -> list[int] | None:
        """The arcs of a cycle in N(z) whose length is below `-tolerance`, or None."""
        return self.simplex.solve(self.network.lengths(*z), tolerance)

    def root(self, cycle: list[int], negative_at: Z) -> Z:
        """The z at which the length of a negative cycle has risen to 0 (Algorithm 1)."""
        return cycle_root(self.network.subset(cycle), negative_at)


class Optimum(NamedTuple):
    """The solution of one LWAE problem, with the proof that z cannot be lower."""

    z: Z
    w: Floats
    """Log-weights whose worst error is z: the potentials of the shortest paths in N(z)."""
    cycle: list[int]
    """The arcs of a critical cycle, whose length is 0 at z. It is empty if z is 0."""


Solver = Callable[[Subproblem], Optimum]
"""`cycle_cancelling` or `bisection`."""


def cycle_cancelling(problem: Subproblem) -> Optimum:
    """Algorithm 3: from z = 0, raise z to the root of a negative cycle until there is none."""
    return _cancel_cycles(problem, Z(0.0), problem.negative_cycle(Z(0.0), TIE))


def bisection(problem: Subproblem) -> Optimum:
    """Algorithm 2: halve [0, z_max], where z_max is the worst error of the starting weights.

    The paper stops at a z that is within epsilon of z*. No cycle has length 0 there, which would
    leave Algorithm 4 nothing to contract. So this ends with the steps of Algorithm 3, from the
    last negative cycle that it found. One such step is usually enough to reach z*.
    """
    z_min, z_max = 0.0, float(problem.network.errors().max())
    cycle = problem.negative_cycle(Z(z_min), TIE)
    if cycle is not None:
        for _ in range(math.ceil(math.log2(1 / _BISECTION_ACCURACY))):
            z = (z_min + z_max) / 2
            negative = problem.negative_cycle(Z(z), TIE)
            if negative is None:
                z_max = z
            else:
                z_min, cycle = z, negative
    return _cancel_cycles(problem, Z(z_min), cycle)


LEVEL_SOLVERS = {"cycle-cancelling": cycle_cancelling, "bisection": bisection}


def _cancel_cycles(problem: Subproblem, z: Z, cycle: list[int] | None) -> Optimum:
    """Raise z to the root of `cycle`, which is negative at z, and so on until no cycle is."""
    critical: list[int] = []
    # z rises at each step, so no cycle comes twice. In practice it takes at most a few dozen steps.
    for _ in range(1000 + 10 * len(problem.network.tail)):
        if cycle is None:
            return Optimum(z, problem.simplex.potentials, critical)
        critical, z = cycle, problem.root(cycle, z)
        cycle = problem.negative_cycle(z, ROUNDING)
    raise ConvergenceError("Cycle cancelling did not reach the optimum within its bound.")


def unique_optimum(
    network: Network, solver: Solver, report: Report
) -> tuple[Floats, list[Step[float]]]:
    """Algorithm 4: the log-weights whose sorted errors are lexicographically least, and the levels.

    Each level fixes the ratios within the strong components of the tight arcs, which are the arcs
    with no slack. A set of items whose ratios are fixed is a group, and is one vertex from then on.
    """
    n = network.n
    w = np.zeros(n)
    group = np.arange(n)  # for each item, its vertex in the reduced network
    original = np.arange(len(network.tail))  # for each arc left, its number in the first network
    steps = []
    while network.n > 1:  # each level contracts at least its critical cycle
        z, potentials, cycle = solver(Subproblem(network, original))
        w += potentials[group] - potentials[group[0]]
        network = network.moved(potentials)  # each arc's length becomes its slack

        if cycle:
            # All the rounding error of a cycle, which has up to n arcs, may sit on one of them.
            tight = network.lengths(*z) <= TIE * (network.n + np.abs(potentials).max())
            tight[cycle] = True
        else:  # z is 0, so every judgement that is left fits exactly
            tight = np.ones(len(original), dtype=np.bool_)
        component = components(network.n, network.tail[tight], network.head[tight])
        network, between = network.contracted(component)

        steps.append(Step(z.value, original[cycle].tolist(), original[tight & ~between].tolist()))
        group, original = component[group], original[between]
        report(n - network.n, n - 1)
    return w, steps


def cycle_root(cycle: Network, negative_at: Z) -> Z:
    """Algorithm 1: the root of the cycle's length l_C(z), given a z at which that is below 0.

    l_C rises strictly with z, so it has one root. The root is always returned from the side where
    l_C >= 0, so Algorithm 3 never meets the same cycle twice.
    """

    def length(z: float, remainder: float = 0.0) -> float:
        return math.fsum(cycle.lengths(z, remainder).tolist())

    # No arc is negative once z reaches the largest error on the cycle, so the root is below that.
    # The small factors add a margin for rounding.
    above = float(cycle.errors().max()) * (1 + 1e-9) + 1e-14 * float((cycle.a + cycle.b).max())
    low, high = anderson_bjorck(length, math.nextafter(negative_at.value, 0), above)
    step = high - low
    if length(high) <= ROUNDING / 4 or length(high, -step) >= 0:
        return Z(high)

    # l_C jumps over 0 between two neighbouring floats, so search for a remainder from -step to 0.
    # The search runs over t from 1 to 2, where floats are evenly spaced and so it soon ends.
    def remainder_at(t: float) -> float:
        return (t - 2) * step

    _, t = anderson_bjorck(lambda t: length(high, remainder_at(t)), 1.0, 2.0)
    return Z(high, remainder_at(t))


def anderson_bjorck(h: Callable[[float], float], low: float, high: float) -> tuple[float, float]:
    """Narrow a bracket h(low) < 0 <= h(high) until h(high) is 0 or no float lies between the ends.

    This is false position, changed so that both ends keep moving. Each step tries the zero of the
    secant through the two ends. If the same end moves twice running, the value at the other end is
    scaled down, which pulls the next trial towards it.

    Two safeguards are added to the paper's version: a scale factor that is not positive is replaced
    by 1/2, and a bracket that is slow to shrink is bisected.
    """
    z, value = [low, high], [h(low), h(high)]
    if not value[_LOW] < 0 <= value[_HIGH]:
        raise ConvergenceError(f"No root lies between {low} and {high}.")
    h_at_high = value[_HIGH]  # kept apart from `value`, which gets scaled
    last_moved, earlier_width = None, math.inf
    for step in range(_STEPS_PER_HALVING * _MAX_HALVINGS):
        first, last = math.nextafter(z[_LOW], math.inf), math.nextafter(z[_HIGH], -math.inf)
        if h_at_high <= _ROOT_ACCURACY or first > last:
            return z[_LOW], z[_HIGH]

        width = z[_HIGH] - z[_LOW]
        trial = z[_HIGH] - value[_HIGH] * width / (value[_HIGH] - value[_LOW])
        if step % _STEPS_PER_HALVING == 0:
            if width > earlier_width / 2:
                trial = (z[_LOW] + z[_HIGH]) / 2
            earlier_width = width
        trial = min(max(trial, first), last)  # strictly inside the bracket

        found = h(trial)
        moved, stayed = (_HIGH, _LOW) if found >= 0 else (_LOW, _HIGH)
        if moved == last_moved:
            factor = 1 - found / value[moved]
            value[stayed] *= factor if factor > 0 else 0.5
        z[moved], value[moved], last_moved = trial, found, moved
        if moved == _HIGH:
            h_at_high = found
    raise ConvergenceError("The Anderson-Björck method did not reach the root within its bound.")
