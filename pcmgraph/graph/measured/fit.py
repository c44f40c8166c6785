"""The two fits of the measurements, and which measurements the evidence is against.

*Minimax* gives the values whose worst error is least, where an error is counted in uncertainties.
Each of the m edges is taken both ways: arc k runs along edge k, and arc m + k runs back. Round any
cycle the values cancel, so the measurements fail to close by a fixed amount, which its errors must
share. The least worst error z is therefore the greatest ratio, over all cycles, of that amount to
the sum of the cycle's uncertainties. This is the problem of Anholcer and Fülöp with linear lengths,
and their Algorithm 4 goes on from there: the vertices of the worst cycle become one group, whose
differences are final, and the problem is solved again for the edges between groups.

*Least squares* spreads one bad measurement over its neighbours, so a large residual accuses no one.
The studentized residual w does: w^2 is how much the sum of squares falls if that measurement is
left out. The search here is Baarda's data snooping. It tests the largest w, leaves that measurement
out, and looks again.
"""

import math
from functools import cached_property
from typing import NamedTuple

import numpy as np

from pcmgraph._support.arrays import Floats, Ints
from pcmgraph._support.progress import reporting
from pcmgraph.errors import ConvergenceError, LimitError
from pcmgraph.graph import laplacian
from pcmgraph.graph.bellman_ford import Search
from pcmgraph.graph.certificate_searches import on_no_cycle
from pcmgraph.graph.connectivity import digraph
from pcmgraph.graph.cycle_ratio import Problem, minimum_cycle_ratio
from pcmgraph.graph.levels import Step
from pcmgraph.graph.measured.measurements import Measurements

_FALSE_ALARMS = 0.01
"""At most this share of sound networks, with independent normal errors, have any suspect."""
MOST_GROUPS = 5

_RIVAL_ODDS = 20  # a measurement that is this much less likely than the best is no rival to it
_BARELY_CHECKED = 1e-6  # below this, computing 1 - leverage by subtraction loses too many digits
_MOST_LEVEL_WORK = 10**8  # vertices times edges
_LONGEST_CYCLE = 50  # the intervals of a longer cycle are not tried one by one
_TOLERANCE = 1e-9  # the certificate takes errors for equal if they differ by this share of z


class WorstCycle(NamedTuple):
    """The cycle that fails to close by the most uncertainties.

    Attributes:
        z: That number of uncertainties. It is 0, with no arcs, if it is only rounding.
        arcs: The cycle's arcs in order. Along them the measurements add up to more than 0.
        rounding: How much of z may be rounding.
        x: Values that are within z uncertainties of every measurement that was searched.
    """

    z: float
    arcs: Ints
    rounding: float
    x: Floats

    def allows(self, within: float) -> bool:
        """Whether the cycle allows values within so many uncertainties of every measurement."""
        return self.z - self.rounding <= within


class Residuals(NamedTuple):
    """Each least-squares residual over its uncertainty, and the variance of that: 1 - leverage."""

    scaled: Floats
    variances: Floats

    def studentized(self) -> Floats:
        """Each residual over its own standard deviation; NaN where nothing checks the edge."""
        return self.scaled / np.sqrt(np.where(self.variances > 0, self.variances, np.nan))


class _Precision(NamedTuple):
    standard_errors: Floats
    residuals: Residuals


class Fit:
    """The work behind a result, by number of vertex and edge. Each part is done at most once.

    `x` holds the method's values, with 0 at the reference and mean 0 in every other component.
    """

    def __init__(self, data: Measurements, reference: int | None, method: str) -> None:
        self.data, self.reference = data, reference
        self.least_squares = data.least_squares(data.y)
        everything = np.arange(len(data.y)), np.arange(data.n)
        self.worst = _worst_cycle(data, self.least_squares, *everything)
        self.worst_edges = self.worst.arcs % len(data.y)

        # A value is given against a mean over its component, in which each vertex has this share.
        self._shares = 1 / np.bincount(data.component)[data.component]
        if reference is not None:
            self._shares[data.component == data.component[reference]] = 0
            self._shares[reference] = 1
        x = self.levels_and_values[1] if method == "minimax" else self.least_squares
        self.x = x - np.bincount(data.component, self._shares * x)[data.component]

    @cached_property
    def levels_and_values(self) -> tuple[list[Step[float]], Floats]:
        """Algorithm 4, from the worst cycle: the levels above 0, and the certified values."""
        data = self.data
        if data.n * len(data.y) > _MOST_LEVEL_WORK:
            raise LimitError(
                f"The network has {data.n:,} vertices and {len(data.y):,} edges. The levels and "
                f"minimax values are found only if their product is at most {_MOST_LEVEL_WORK:,}. "
                "Least squares gives values, z and the worst cycle at any size."
            )
        steps: list[Step[float]] = []
        tails, worst, group = arc_ends(data)[0], self.worst, np.arange(data.n)
        with reporting(True, "vertices") as report:
            while worst.z:  # each turn merges at least two groups
                arcs = worst.arcs.tolist()
                if steps and worst.z + worst.rounding >= steps[-1].z * (1 - 1e-12):
                    steps[-1] = steps[-1]._replace(joining=[*steps[-1].joining, *arcs])
                else:
                    steps.append(Step(worst.z, arcs, arcs))
                parts = group[tails[worst.arcs]]
                merged = np.where(np.isin(group, parts), parts[0], group)
                group = np.unique(merged, return_inverse=True)[1]  # numbered from 0 again
                report(data.n - int(group.max()), data.n)
                between = np.flatnonzero(group[data.tail] != group[data.head])
                if not len(between):
                    break
                worst = _worst_cycle(data, worst.x, between, group)
        if not is_lexicographic(data, worst.x):
            raise ConvergenceError("The minimax values did not pass their certificate.")
        return steps, worst.x

    @cached_property
    def precision(self) -> _Precision:
        """The standard errors and the residuals, both of least squares."""
        data = self.data
        with reporting(True, "steps") as progress:
            factor = laplacian.covariance_factor(data.n, data.tail, data.head, data.s**-2, progress)
        residuals = _residuals(data, self.least_squares, factor)
        errors = laplacian.standard_errors(factor, data.component, self._shares)
        if not data.has_uncertainties:
            errors *= np.linalg.norm(residuals.scaled) / np.sqrt(data.cycle_count or np.nan)
        return _Precision(errors, residuals)

    @cached_property
    def outliers(self) -> list[Ints]:
        """Groups of edges, of which one each is off by more than chance. No data say which one."""
        data, residuals = self.data, self.precision.residuals
        # The vector of residuals could have this length from rounding alone.
        rounding = np.linalg.norm(data.rounding(self.least_squares) / data.s)
        groups: list[Ints] = []
        directions: list[Floats] = []  # the footprints of the edges left out, made orthonormal
        now, kept = residuals, np.arange(len(data.y))
        for cycles in range(data.cycle_count, 0, -1)[:MOST_GROUPS]:
            drops, total = np.nan_to_num(now.studentized()) ** 2, float(now.scaled @ now.scaled)
            edge = int(drops.argmax())
            if total <= rounding**2:
                break
            chance, variance = _chance_and_variance(data, drops[edge], total, cycles)
            if chance * np.count_nonzero(now.variances) > _FALSE_ALARMS:
                break
            # The log-likelihood that an edge is the bad one is its drop over twice the variance.
            least_drop = drops[edge] * (1 - 1e-8) - 2 * math.log(_RIVAL_ODDS) * variance
            rivals = np.flatnonzero((drops >= least_drop) & (now.variances > 0))
            groups.append(
                rivals[np.argsort(-(drops[rivals] / drops[edge]).round(8), kind="stable")]
            )

            direction = _footprint(data, edge)
            direction -= sum((direction @ earlier) * earlier for earlier in directions)
            direction /= np.linalg.norm(direction)
            directions.append(direction)
            variances = now.variances - direction**2
            variances[variances < _BARELY_CHECKED * residuals.variances] = 0
            kept = kept[kept != edge]
            variances[[edge, *data.bridges(kept)]] = 0
            now = Residuals(now.scaled - (now.scaled @ direction) * direction, variances)
        return groups

    @cached_property
    def suspects(self) -> list[Ints]:
        """The groups to redo. Unlike `outliers`, there are none if every measurement can hold."""
        if self.worst.allows(1 if self.data.has_uncertainties else 0):
            return []
        if self.data.is_interval:
            return [_impossible_intervals(self.data, self.worst)]
        return self.outliers


def arc_ends(data: Measurements) -> tuple[Ints, Ints]:
    """The tails and the heads of all 2m arcs."""
    return np.append(data.tail, data.head), np.append(data.head, data.tail)


def _worst_cycle(data: Measurements, x: Floats, edges: Ints, group: Ints) -> WorstCycle:
    """The worst cycle of these edges, if each vertex can move from `x` only with its `group`."""
    residuals, s = (data.y - data.differences(x))[edges], data.s[edges]
    tail, head = group[data.tail[edges]], group[data.head[edges]]
    search = Search(int(group.max()) + 1, np.append(tail, head), np.append(head, tail))
    # The engine minimises, so an arc's length is the opposite of its residual.
    found = minimum_cycle_ratio(Problem(search, np.append(-residuals, residuals), np.tile(s, 2)))
    assert found is not None, "an edge and its reverse are a cycle"
    cycle, proof = found
    potentials = proof.potentials if proof.unit == 1 else proof.potentials * proof.unit
    runs_back, on_cycle = np.divmod(cycle.edges, len(edges))
    z, arcs = float(-cycle.ratio), edges[on_cycle] + runs_back * len(data.y)
    rounding = float(data.rounding(x)[edges[on_cycle]].sum() / s[on_cycle].sum())
    moved = x + potentials.astype(np.float64)[group]
    if z <= rounding:
        return WorstCycle(0.0, arcs[:0], rounding, moved)
    if data.is_interval and 1 < z <= 1 + rounding:  # intervals that touch do hold together
        z = 1.0
    return WorstCycle(z, np.roll(arcs, -arc_ends(data)[0][arcs].argmin()), rounding, moved)


def is_lexicographic(data: Measurements, x: Floats) -> bool:
    """The certificate: whether no error can fall unless an equal or greater one rises.

    Point each edge the way in which its measurement exceeds the values. The errors round a cycle of
    such arcs have a fixed weighted sum. So the values are optimal exactly if every arc lies on a
    cycle of arcs whose errors are no smaller. This uses nothing that the solver found but `x`.
    """
    residuals = (data.y - data.differences(x)) / data.s
    worst_first = np.argsort(-np.abs(residuals))
    errors = np.abs(residuals[worst_first])
    # The rounding of a whole cycle, of up to n edges, can fall on its most precise edge.
    tolerance = _TOLERANCE * errors[0] + data.n * data.rounding(x).max() / data.s.min()
    arcs = worst_first + (residuals[worst_first] < 0) * len(errors)
    no_smaller = np.searchsorted(-errors, tolerance - errors, side="right")
    tails, heads = arc_ends(data)
    unproved = on_no_cycle(data.n, tails[arcs], heads[arcs], no_smaller)
    return bool((errors[unproved] <= tolerance).all())


def moves_within(data: Measurements, x: Floats, within: float, held: Ints) -> Floats:
    """A row for each vertex: how far it can fall and rise from `x`, if the `held` ones stay.

    No error may exceed `within`, and none does at `x`. So each arc has some room, and a vertex can
    move by the room on its shortest path from a held vertex.
    """
    residuals = data.y - data.differences(x)
    room = (within * np.tile(data.s, 2) - np.append(residuals, -residuals)).clip(0)
    tails, heads = arc_ends(data)
    # An extra vertex n, joined both ways to each held one, lets a single search serve them all.
    extra = np.full(len(held), data.n)
    ends = np.concatenate([tails, extra, held]), np.concatenate([heads, held, extra])
    graph, lengths = digraph(data.n + 1, *ends), [*room.tolist(), *[0.0] * (2 * len(held))]
    fall, rise = (graph.distances(data.n, weights=lengths, mode=way)[0] for way in ("in", "out"))
    return np.column_stack([np.negative(fall), rise])[:-1]


def _residuals(data: Measurements, x: Floats, factor: Floats) -> Residuals:
    """The residuals of the least-squares `x`, whose covariance has this `factor`."""
    # If x is far larger than the residuals, a second fit takes its rounding out of them.
    scaled, variances = _misfit(data, data.y - data.differences(x)), np.zeros(len(data.y))
    with reporting(True, "edges") as report:
        for edge in np.setdiff1d(np.arange(len(scaled)), data.bridges()).tolist():
            spread = factor[data.tail[edge]] - factor[data.head[edge]]
            variances[edge] = 1 - spread @ spread / data.s[edge] ** 2
            if variances[edge] < _BARELY_CHECKED:  # it is far more precise than its cycles
                footprint = _footprint(data, edge)
                scaled[edge], variances[edge] = footprint @ scaled, footprint @ footprint
            report(edge + 1, len(scaled))
    return Residuals(scaled, variances)


def _footprint(data: Measurements, edge: int) -> Floats:
    """The residuals that an error of one uncertainty on this edge would leave on all the edges."""
    y = np.zeros(len(data.y))
    y[edge] = data.s[edge]
    return _misfit(data, y)


def _misfit(data: Measurements, y: Floats) -> Floats:
    """The least-squares residuals of these differences, in uncertainties."""
    return (y - data.differences(data.least_squares(y))) / data.s


def _chance_and_variance(
    data: Measurements, drop: float, total: float, cycles: int
) -> tuple[float, float]:
    """How often a sound edge lowers the `total` of squares by `drop`, and the variance of noise.

    With no uncertainties, the other residuals must show the noise. drop / total then follows
    Beta(1/2, b), where b = (cycles - 1) / 2. Its tail is at most that of Beta(1, b), which is used.
    But rounded measurements can agree exactly by chance, so the noise is also taken to be at least
    two thirds of a unit in their last digit.
    """
    if data.has_uncertainties:
        return math.erfc(math.sqrt(drop / 2)), 1.0
    rest = max(total - drop, 1e-12 * total)
    by_scatter = (rest / total) ** ((cycles - 1) / 2)
    by_rounding = math.erfc(math.sqrt(drop / 2) / (2 / 3 * data.last_digit))
    return max(by_scatter, by_rounding), rest / max(cycles - 1, 1)


def _impossible_intervals(data: Measurements, worst: WorstCycle) -> Ints:
    """Intervals of the worst cycle, of which at least one must be wrong.

    If leaving out just one lets all the others hold, these are the ones that would do that.
    Otherwise they are the whole cycle.
    """
    cycle, edges, vertices = worst.arcs % len(data.y), np.arange(len(data.y)), np.arange(data.n)
    if len(cycle) > _LONGEST_CYCLE:
        return cycle
    is_enough = [
        _worst_cycle(data, worst.x, np.delete(edges, edge), vertices).allows(1) for edge in cycle
    ]
    return cycle[is_enough] if any(is_enough) else cycle
