"""A proof that weights are optimal, or the arc that shows they are not.

This shares no code with the solvers. With r = v_i / v_j, the arc (i, j) has the error
e = max(a_ij - r, 1/r - a_ji). Weights are optimal if their worst arcs contain a cycle, since the
ratios around a cycle multiply to 1 and cannot all rise. They are the result of Algorithm 4 if every
arc with e > 0 lies on a cycle of arcs that are at least as bad.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import igraph as ig
import numpy as np

from pcmgraph._arrays import Floats, Ints
from pcmgraph._display import Block, Displayed, listing
from pcmgraph.model.pcm import PCMLike, connected
from pcmgraph.model.weights import WEIGHT_TOLERANCE, WeightsLike, log_weights, read_tolerance

_EPSILON = float(np.finfo(np.float64).eps)
_LARGEST_LOG = 700.0  # exp overflows soon after


@dataclass(frozen=True, repr=False)
class Certificate(Displayed):
    """The verdict on a weight vector, with its witness.

    Attributes:
        z: The worst error of the weights.
        optimal: Whether no weights have a smaller worst error.
        lexicographic: Whether the weights are the result of Algorithm 4.
        cycle: If they are optimal and z > 0, the arcs of a cycle on which every error is z.
        improvable: If they are not lexicographic, the worst arc ``(i, j)`` that can be improved.
        scale_up: The items whose weights to raise a little, by one factor, to improve that arc.
            Only errors smaller than its own grow.
    """

    z: float
    optimal: bool
    lexicographic: bool
    cycle: tuple[tuple[str, str], ...]
    improvable: tuple[str, str] | None
    scale_up: tuple[str, ...]

    def to_dict(self) -> dict[str, Any]:
        """The verdict as JSON types."""
        return {
            "z": self.z,
            "optimal": self.optimal,
            "lexicographic": self.lexicographic,
            "cycle": list(map(list, self.cycle)),
            "improvable": self.improvable and list(self.improvable),
            "scale_up": list(self.scale_up),
        }

    def _blocks(self) -> Iterator[Block]:
        verdict = "Optimal, but not lexicographic" if self.optimal else "Not optimal"
        if self.lexicographic:
            verdict = "Optimal and lexicographic"
        yield f"{verdict}: worst error z = {self.z:.6g}"
        if self.cycle:
            yield f"Critical cycle: {listing([f'{i} -> {j}' for i, j in self.cycle])}"
        if self.improvable:
            i, j = self.improvable
            yield f"To improve {i} against {j}, scale up: {listing(self.scale_up)}"


def certify(
    pcm: PCMLike, weights: WeightsLike, *, tolerance: float = WEIGHT_TOLERANCE
) -> Certificate:
    """Check anyone's weights, without solving, in O(m log m) time for m compared pairs.

    Args:
        pcm: A `PCM`, or anything that `PCM` takes.
        weights: Positive numbers at any scale, in item order or keyed by label; or a `Solution`.
        tolerance: The relative error allowed in each ratio v_i / v_j. Raise it for weights that
            were rounded for print.

    Example:
        >>> pg.certify(pg.examples.paper_4x4, [1, 0.4, 3, 0.625])
        Optimal, but not lexicographic: worst error z = 0.5
        Critical cycle: 1 -> 2, 2 -> 3, 3 -> 1
        To improve 4 against 1, scale up: 4
    """
    data = connected(pcm)
    arcs = data.network
    w = log_weights(data.labels, weights)
    log_ratio = w[arcs.tail] - w[arcs.head]
    doubt = read_tolerance(tolerance) + 4 * _EPSILON * float(np.abs(w).max() + 1)

    # Each error is known to lie in [least, most]. Rank the arcs that may be short, worst first.
    z = float(_errors(arcs.a, arcs.b, log_ratio).max(initial=0.0))
    most = _errors(arcs.a, arcs.b, log_ratio - doubt) * (1 + 4 * _EPSILON)
    ranked = np.flatnonzero(most > 0)
    ranked = ranked[np.argsort(-most[ranked], kind="stable")]
    least = _errors(arcs.a[ranked], arcs.b[ranked], log_ratio[ranked] + doubt)
    if not (least > 0).any():
        return Certificate(z, True, True, (), None, ())

    ends = np.column_stack([arcs.tail[ranked], arcs.head[ranked]])
    as_bad = np.searchsorted(-most[ranked], -least, side="right")  # arcs that may be as bad
    cycle = _some_cycle(data.n, ends[: as_bad.min()])
    named = tuple((data.labels[i], data.labels[j]) for i, j in pairwise(cycle))
    open_arcs = np.flatnonzero((least > 0) & (_closing_times(data.n, ends) >= as_bad))
    if not len(open_arcs):
        return Certificate(z, True, True, named, None, ())

    worst = open_arcs[np.argmax(least[open_arcs])]
    behind = _digraph(data.n, ends[: as_bad[worst]]).subcomponent(ends[worst, 0], mode="in")
    scale_up = tuple(data.labels[item] for item in sorted(behind))
    return Certificate(z, bool(cycle), False, named, data.ends(ranked[worst]), scale_up)


def _errors(a: Floats, b: Floats, log_ratio: Floats) -> Floats:
    ratio = np.exp(np.clip(log_ratio, -_LARGEST_LOG, _LARGEST_LOG))
    errors: Floats = np.maximum(a - ratio, 1 / ratio - b)
    return errors


def _digraph(n: int, ends: Ints) -> ig.Graph:
    return ig.Graph(n, zip(*ends.T.tolist(), strict=True), directed=True)


def _strong_components(n: int, ends: Ints) -> Ints:
    return np.array(_digraph(n, ends).connected_components("strong").membership)


def _some_cycle(n: int, ends: Ints) -> list[int]:
    """The vertices of a cycle among these arcs, with the first repeated last; [] if none."""
    component = _strong_components(n, ends)
    cyclic = ends[component[ends[:, 0]] == component[ends[:, 1]]]
    if not len(cyclic):
        return []
    tail, head = min(cyclic.tolist())
    return [tail, *_digraph(n, cyclic).get_shortest_paths(head, tail)[0]]


def _closing_times(n: int, ends: Ints) -> Ints:
    """For each arc, a time t such that arcs 0 to t connect its ends both ways; >= m if none does.

    The time is the earliest such t, or else no later than the arc's own number. All arcs search
    for theirs by bisection at once. Those that close in the earlier half of an interval form one
    subproblem, and the others a second with the earlier half's components contracted. The
    subproblems have separate vertices, so one call for strong components serves them all.
    """
    time = np.zeros(len(ends), dtype=np.int64)
    searching = np.arange(len(ends))
    for bit in reversed(range(len(ends).bit_length())):
        present = searching < time[searching] + (1 << bit)
        component = _strong_components(n, ends[present])
        early = component[ends[:, 0]] == component[ends[:, 1]]
        time[searching[~early]] += 1 << bit
        ends = np.where(early[:, None], ends, n + component[ends])
        needed = present | ~early
        searching = searching[needed]
        vertices, renumbered = np.unique(ends[needed], return_inverse=True)
        n, ends = len(vertices), renumbered.reshape(-1, 2)
    return time
