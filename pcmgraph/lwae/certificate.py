"""`certify`: prove that weights are optimal, or find the arc that shows they are not.

The certificate checks the solvers, so it shares no code with them. A test holds it to that.

With r = v_i / v_j, the arc (i, j) has the error e = max(a_ij - r, 1/r - a_ji). That is positive if
r falls short of the judgement, and it falls as r rises. The ratios round a cycle multiply to 1, so
they cannot all rise. This gives two tests, of which the first is in Anholcer and Fülöp's section 4:

- The weights are *optimal* if the arcs with the worst error contain a cycle.
- They are *lexicographic*, the result of Algorithm 4, if every arc with e > 0 lies on a cycle of
  arcs whose errors are at least its own.

An arc with e > 0 that lies on no such cycle is *improvable*. Scale up its tail, along with every
item that has a path of such arcs to the tail. Its error falls, and only smaller errors grow.

Weights in floats never tie exactly. So each ratio is given a tolerance, which turns each error into
a range from `least` to `most`. One arc counts as at least as bad as another if the first's `most`
is at least the second's `least`.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from pcmgraph._support.arrays import Floats
from pcmgraph._support.display import Block, listing
from pcmgraph._support.results import Result
from pcmgraph.graph import certificate_searches as searches
from pcmgraph.model.network import Network
from pcmgraph.model.pcm import PCMLike, connected
from pcmgraph.model.weights import WEIGHT_TOLERANCE, WeightsLike, log_weights, read_tolerance

_EPSILON = float(np.finfo(np.float64).eps)
_LARGEST_LOG = 700.0  # exp overflows soon after


@dataclass(frozen=True, repr=False)
class Certificate(Result):
    """The verdict on a weight vector, with its witness. It is true if the weights are optimal.

    Attributes:
        z: The worst error of the weights.
        optimal: Whether no weights have a smaller worst error.
        lexicographic: Whether the weights are the result of Algorithm 4, which `solve` returns.
        cycle: If they are optimal and z > 0, the arcs of a cycle on which every error is z.
        improvable: If they are not lexicographic, the worst arc ``(i, j)`` that can be improved.
        scale_up: The items whose weights to raise a little, by one factor, to improve that arc.
            Only errors smaller than that arc's grow.
    """

    z: float
    optimal: bool
    lexicographic: bool
    cycle: tuple[tuple[str, str], ...]
    improvable: tuple[str, str] | None
    scale_up: tuple[str, ...]

    def __bool__(self) -> bool:
        return bool(self.optimal)

    def _blocks(self) -> Iterator[Block]:
        if self.lexicographic:
            verdict = "Optimal and lexicographic"
        elif self.optimal:
            verdict = "Optimal, but not lexicographic"
        else:
            verdict = "Not optimal"
        yield f"{verdict}: worst error z = {self.z:.6g}"
        if self.cycle:
            yield f"Critical cycle: {listing([f'{i} -> {j}' for i, j in self.cycle])}"
        if self.improvable:
            i, j = self.improvable
            yield f"To improve {i} against {j}, scale up: {listing(self.scale_up)}"


def certify(
    pcm: PCMLike, weights: WeightsLike, *, tolerance: float = WEIGHT_TOLERANCE
) -> Certificate:
    """Check whether anyone's weights have the least worst error, without solving.

    For m compared pairs it takes O(m log m) time. The exception is when the worst arc lies on no
    cycle of equally bad arcs, but ties with such a cycle within the tolerance. That takes a search
    for a negative cycle, which usually needs a few passes over the tied arcs, and at worst one pass
    for each item.

    Args:
        pcm: A `PCM`, anything that `PCM` takes, or a digraph with a ``ratio`` on each edge.
        weights: Positive numbers at any scale, in item order or keyed by label; or a result that
            has weights, such as a `Solution`.
        tolerance: The relative error allowed in each ratio v_i / v_j. Raise it for weights that
            were rounded for print.

    Returns:
        The verdict and its witness. It is true if the weights are optimal, so that
        ``assert pg.certify(pcm, weights)`` checks them.

    Raises:
        InputError: If the matrix is not valid, or there is not one positive weight for each item.
        DisconnectedError: If the comparisons do not link all the items.

    Example:
        >>> pg.certify(pg.examples.paper_4x4, [1, 0.4, 3, 0.625])
        Optimal, but not lexicographic: worst error z = 0.5
        Critical cycle: 1 -> 2, 2 -> 3, 3 -> 1
        To improve 4 against 1, scale up: 4
        >>> bool(pg.certify(pg.examples.paper_4x4, [1, 1, 1, 1]))
        False

    References:
        Lemmas 4.2 and 4.3 and Corollary 4.4 of Anholcer and Fülöp, arXiv:1510.04315.
    """
    data = connected(pcm)
    found = judge(data.network, log_weights(data.labels, weights), read_tolerance(tolerance))
    return Certificate(
        z=found.z,
        optimal=found.optimal,
        lexicographic=found.improvable is None,
        cycle=tuple(map(data.ends, found.cycle)),
        improvable=None if found.improvable is None else data.ends(found.improvable),
        scale_up=tuple(data.labels[item] for item in found.scale_up),
    )


class Verdict(NamedTuple):
    """The fields of a `Certificate`, with arcs and items by number."""

    z: float
    optimal: bool
    cycle: list[int]
    improvable: int | None
    scale_up: list[int]


def judge(network: Network, w: Floats, tolerance: float) -> Verdict:
    """The verdict on the log-weights `w`. The network may have parallel arcs and missing cells."""
    log_ratio = network.shift + (w[network.tail] - w[network.head])
    ratio = np.exp(np.minimum(np.maximum(log_ratio, -_LARGEST_LOG), _LARGEST_LOG))
    z, rounding = float(errors(network.a, network.b, ratio).max(initial=0.0)), rounding_of(w)
    least, most = error_range(network.a, network.b, ratio, z, tolerance + rounding)

    # Rank the arcs that may have an error, worst first. From here on, arcs go by their ranks, and
    # the arcs that count as at least as bad as arc k are the first as_bad[k].
    (ranked,) = (most.real > 0).nonzero()
    ranked = ranked[(-most[ranked]).argsort(kind="stable")]
    tail, head, least = network.tail[ranked], network.head[ranked], least[ranked]
    as_bad = (-most[ranked]).searchsorted(-least, side="right")
    if not (least.real > 0).any():
        return Verdict(z, True, [], None, [])  # every judgement fits

    worst = least.argmax()
    tied = slice(as_bad[worst])  # the arcs that tie with the worst one
    is_cyclic = searches.are_cyclic(network.n, tail[tied], head[tied])
    if is_cyclic[worst]:
        cycle = searches.some_cycle(network.n, tail[tied], head[tied], is_cyclic)
    else:
        # A cycle of the other tied arcs may still prove that the error cannot be lower. That they
        # tie is not enough, since the tolerance on a ratio of 1e9 can exceed the whole of a small
        # ratio. The cycle must have no slack left at the worst arc's error.
        slack = _slack(network.subset(ranked[tied]), ratio[ranked[tied]], complex(least[worst]))
        cycle = searches.negative_cycle(network.n, tail[tied], head[tied], slack - rounding)
    critical = ranked[cycle].tolist()

    improvable = searches.on_no_cycle(network.n, tail, head, as_bad)
    improvable = improvable[least[improvable].real > 0]
    if not len(improvable):
        return Verdict(z, True, critical, None, [])
    arc = improvable[least[improvable].argmax()]
    scale_up = searches.reaching(network.n, tail[: as_bad[arc]], head[: as_bad[arc]], tail[arc])
    return Verdict(z, bool(critical), critical, int(ranked[arc]), scale_up)


def errors(a: Floats, b: Floats, ratio: Floats) -> Floats:
    """The error e of each arc (i, j), for a = a_ij and b = a_ji. A cell that is NaN is ignored."""
    return np.fmax(a - ratio, 1 / ratio - b)


def error_range(
    a: Floats, b: Floats, ratio: Floats, z: float, tolerance: float
) -> tuple[NDArray[Any], NDArray[Any]]:
    """The least and the most that each error can be, if each ratio has this relative tolerance.

    A ratio can be as small as 1/z, where z is the worst error. With a = 1e9 and a ratio of 1e-9,
    the float a - ratio has lost all the ratio's digits. So for a large z, the errors are returned
    as complex numbers whose imaginary parts hold the lost digits. numpy orders complex numbers by
    their real parts first, so they compare and sort correctly.
    """
    is_one_float_enough = (1 + z) * (1 + z) * _EPSILON < tolerance / 100

    def errors_at(ratio: Floats) -> NDArray[Any]:
        found = errors(a, b, ratio)
        if is_one_float_enough:
            return found
        return found + 1j * np.where(found == a - ratio, (a - found) - ratio, 0.0)

    return errors_at(ratio * math.exp(tolerance)), errors_at(ratio * math.exp(-tolerance))


def rounding_of(w: Floats) -> float:
    """The most by which rounding changes a ratio of weights that have these logarithms."""
    return 4 * _EPSILON * (float(np.abs(w).max()) + 1)


def _slack(arcs: Network, ratio: Floats, error: complex) -> Floats:
    """The logarithm of the factor by which each ratio can fall before its arc has this error."""
    bound = np.fmax((arcs.a - error.real) - error.imag, 1 / (arcs.b + error.real))
    return np.log(ratio) - np.log(np.fmax(bound, np.exp(-_LARGEST_LOG)))
