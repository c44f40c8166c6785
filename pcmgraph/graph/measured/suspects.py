"""Which measurements the evidence is against.

Least squares spreads one bad measurement over its neighbours, so a large residual accuses no one.
The *studentized* residual w does: w^2 is how much the sum of squares falls if that measurement is
left out. The search here is Baarda's data snooping. It tests the largest w, leaves that measurement
out, and looks again.
"""

import math
from typing import NamedTuple

import numpy as np

from pcmgraph._arrays import Floats, Ints
from pcmgraph._progress import Report
from pcmgraph.graph.measured.measurements import Measurements
from pcmgraph.graph.measured.minimax import WorstCycle, worst_cycle

FALSE_ALARMS = 0.01
"""At most this share of sound networks, with independent normal errors, have any suspect."""
MOST_GROUPS = 5

_RIVAL_ODDS = 20  # a measurement that is this much less likely than the best is no rival to it
_BARELY_CHECKED = 1e-6  # below this, computing 1 - leverage by subtraction loses too many digits
_LONGEST_CYCLE = 50  # the intervals of a longer cycle are not tried one by one


class Residuals(NamedTuple):
    """The least-squares residuals in uncertainties, and their variances: 1 - leverage, or 0."""

    sizes: Floats
    variances: Floats

    def studentized(self) -> Floats:
        """NaN where nothing checks the edge."""
        return self.sizes / np.sqrt(np.where(self.variances > 0, self.variances, np.nan))


def least_squares_residuals(
    data: Measurements, x: Floats, factor: Floats, report: Report
) -> Residuals:
    """The residuals of the least-squares `x`, whose covariance has this `factor`."""
    # If x is far larger than the residuals, a second fit takes its rounding out of them.
    sizes, variances = _misfit(data, data.y - data.differences(x)), np.zeros(len(data.y))
    for edge in np.setdiff1d(np.arange(len(sizes)), data.bridges()).tolist():
        spread = factor[data.tail[edge]] - factor[data.head[edge]]
        variances[edge] = 1 - spread @ spread / data.s[edge] ** 2
        if variances[edge] < _BARELY_CHECKED:  # it is far more precise than the rest of its cycles
            trace = _trace(data, edge)
            sizes[edge], variances[edge] = trace @ sizes, trace @ trace
        report(edge + 1, len(sizes))
    return Residuals(sizes, variances)


def _trace(data: Measurements, edge: int) -> Floats:
    """The residuals that an error of one uncertainty on this edge would leave on all the edges."""
    y = np.zeros(len(data.y))
    y[edge] = data.s[edge]
    return _misfit(data, y)


def _misfit(data: Measurements, y: Floats) -> Floats:
    """The least-squares residuals of these differences, in uncertainties."""
    return (y - data.differences(data.fit(y))) / data.s


def outliers(data: Measurements, residuals: Residuals, rounding: float) -> list[Ints]:
    """Groups of edges, of which one each is probably wrong. The data cannot say which one.

    `rounding` is the length that the vector of residuals could have from rounding alone.
    """
    groups: list[Ints] = []
    directions: list[Floats] = []  # the traces of the edges that were left out, made orthonormal
    now, kept = residuals, np.arange(len(data.y))
    for cycles in range(data.cycle_count, 0, -1)[:MOST_GROUPS]:
        drops, total = np.nan_to_num(now.studentized()) ** 2, float(now.sizes @ now.sizes)
        edge = int(drops.argmax())
        if total <= rounding**2:
            break
        chance, variance = _chance_and_variance(data, drops[edge], total, cycles)
        if chance * np.count_nonzero(now.variances) > FALSE_ALARMS:
            break
        # The log-likelihood that an edge is the bad one is its drop over twice the variance.
        least_drop = drops[edge] * (1 - 1e-8) - 2 * math.log(_RIVAL_ODDS) * variance
        rivals = np.flatnonzero((drops >= least_drop) & (now.variances > 0))
        groups.append(rivals[np.argsort(-(drops[rivals] / drops[edge]).round(8), kind="stable")])

        direction = _trace(data, edge)
        direction -= sum((direction @ earlier) * earlier for earlier in directions)
        direction /= np.linalg.norm(direction)
        directions.append(direction)
        variances = now.variances - direction**2
        variances[variances < _BARELY_CHECKED * residuals.variances] = 0
        kept = kept[kept != edge]
        variances[[edge, *data.bridges(kept)]] = 0
        now = Residuals(now.sizes - (now.sizes @ direction) * direction, variances)
    return groups


def _chance_and_variance(
    data: Measurements, drop: float, total: float, cycles: int
) -> tuple[float, float]:
    """How often a sound edge lowers the `total` of squares by `drop`, and the variance of noise.

    With no uncertainties, the other residuals must show the noise. drop / total then follows
    Beta(1/2, b), where b = (cycles - 1) / 2. Its tail is at most that of Beta(1, b), which is used.
    """
    if data.has_uncertainties:
        return math.erfc(math.sqrt(drop / 2)), 1.0
    rest = max(total - drop, 1e-12 * total)
    return (rest / total) ** ((cycles - 1) / 2), rest / max(cycles - 1, 1)


def impossible_intervals(data: Measurements, worst: WorstCycle) -> Ints:
    """Intervals of the worst cycle, of which at least one must be wrong.

    If leaving out just one lets all the others hold, these are the ones that would do that.
    Otherwise they are the whole cycle.
    """
    cycle, edges, vertices = worst.arcs % len(data.y), np.arange(len(data.y)), np.arange(data.n)
    if len(cycle) > _LONGEST_CYCLE:
        return cycle
    is_enough = [
        worst_cycle(data, worst.x, np.delete(edges, edge), vertices).holds(1) for edge in cycle
    ]
    return cycle[is_enough] if any(is_enough) else cycle
