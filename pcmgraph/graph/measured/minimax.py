"""The values whose worst error is least, where an error is counted in uncertainties.

Each of the m edges is taken both ways: arc k runs along edge k, and arc m + k runs back. Round any
cycle the values cancel, so the measurements fail to close by a fixed amount, which its errors must
share. The least worst error z is therefore the greatest ratio, over all cycles, of that amount to
the sum of the cycle's uncertainties. This is the problem of Anholcer and Fülöp with linear lengths,
and their Algorithm 4 goes on from there: the vertices of the worst cycle become one group, whose
differences are final, and the problem is solved again for the edges between groups.
"""

from typing import NamedTuple

import numpy as np

from pcmgraph._arrays import Floats, Ints
from pcmgraph._progress import Report
from pcmgraph.errors import ConvergenceError
from pcmgraph.graph.bellman_ford import Search
from pcmgraph.graph.certificate_searches import on_no_cycle
from pcmgraph.graph.connectivity import digraph
from pcmgraph.graph.cycle_ratio import Problem, minimum_cycle_ratio
from pcmgraph.graph.levels import Step
from pcmgraph.graph.measured.measurements import Measurements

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

    def holds(self, within: float) -> bool:
        """Whether some values are within so many uncertainties of every measurement."""
        return self.z - self.rounding <= within


def arc_ends(data: Measurements) -> tuple[Ints, Ints]:
    """The tails and the heads of all 2m arcs."""
    return np.append(data.tail, data.head), np.append(data.head, data.tail)


def worst_cycle(data: Measurements, x: Floats, edges: Ints, group: Ints) -> WorstCycle:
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
    return WorstCycle(z, np.roll(arcs, -arc_ends(data)[0][arcs].argmin()), rounding, moved)


def levels(
    data: Measurements, first: WorstCycle, report: Report
) -> tuple[list[Step[float]], Floats]:
    """Algorithm 4, from the worst cycle of all: the levels above 0, and the certified values."""
    steps: list[Step[float]] = []
    tails, worst, group = arc_ends(data)[0], first, np.arange(data.n)
    while worst.z:  # each turn merges at least two groups
        arcs = worst.arcs.tolist()
        if steps and worst.z + worst.rounding >= steps[-1].z * (1 - 1e-12):
            steps[-1] = steps[-1]._replace(joining=[*steps[-1].joining, *arcs])
        else:
            steps.append(Step(worst.z, arcs, arcs))
        group = _merged(group, group[tails[worst.arcs]])
        report(data.n - int(group.max()), data.n)
        between = np.flatnonzero(group[data.tail] != group[data.head])
        if not len(between):
            break
        worst = worst_cycle(data, worst.x, between, group)
    if not is_lexicographic(data, worst.x):
        raise ConvergenceError("The minimax values did not pass their certificate.")
    return steps, worst.x


def _merged(group: Ints, parts: Ints) -> Ints:
    """Each vertex's group once the groups `parts` are one. Groups are still numbered from 0."""
    stays = np.ones(group.max() + 1, np.bool_)
    stays[parts[1:]] = False
    number: Ints = np.cumsum(stays) - 1
    number[parts] = number[parts[0]]
    return number[group]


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


def bounds(data: Measurements, x: Floats, within: float, held: Ints) -> Floats:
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
