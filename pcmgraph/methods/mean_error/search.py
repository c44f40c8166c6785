"""`minimize_mean_error`, and its best-first branch and bound.

The package's docstring defines tensions, terms and boxes. The search keeps the best weights so far
and a heap of boxes, and always splits the box whose lower bound is least. It ends when that bound
is within the gap of the best weights' value, or when the time is up.
"""

import heapq
import itertools
import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from pcmgraph._support.arguments import real_number
from pcmgraph._support.arrays import Floats, frozen
from pcmgraph._support.deadline import Deadline
from pcmgraph._support.display import Block, Table, rounded_down
from pcmgraph._support.messages import Message, Wording
from pcmgraph._support.results import TabularResult
from pcmgraph.errors import InputError, LimitError
from pcmgraph.lwae.solver import solve
from pcmgraph.methods.fit import mean_error
from pcmgraph.methods.mean_error.relaxation import Box, Relaxation, Relaxed, Terms
from pcmgraph.methods.priorities import weigh_by
from pcmgraph.model.judgements import Judgements
from pcmgraph.model.pcm import PCMLike, judgements
from pcmgraph.model.weights import normalised

MAX_P, MAX_ITEMS, MAX_PAIRS = 100, 500, 5000
GAP, TIME_LIMIT = 1e-4, 60
_LEAST_GAP = 1e-9
_MAX_BOXES = 10**6
_POLISH_RADII = [0.5 / 3**k for k in range(16)]
_SHRUNK_ENOUGH = 0.6  # a box whose intervals shrink to this share is bounded again, not split


def minimize_mean_error(
    pcm: PCMLike, p: float = 2, *, gap: float = GAP, time_limit: float = TIME_LIMIT
) -> "MeanErrorFit":
    """Find the weights whose mean error G_p is least, with a lower bound that proves it.

    G_p is ``(sum |a_ij - v_i / v_j|^p / n^2)^(1/p)``, over the cells that are given. It can have
    several local minima. This search is global, and its time can grow exponentially with n. It
    needs the extra ``scipy``.

    Args:
        pcm: A `PCM`, or anything that `PCM` takes.
        p: From 1 to 100: 1 for the mean absolute error, 2 for least squares.
        gap: The search stops once the lower bound is within this share of the best value.
        time_limit: Seconds after which to return the best weights so far, with their bound.

    Returns:
        The best weights found, their G_p, the lower bound, and whether the two are within `gap`.

    Raises:
        InputError: If the matrix or an option is not valid.
        DisconnectedError: If the comparisons do not link all the items.
        LimitError: Past 500 items or 5,000 pairs.
        MissingExtraError: If scipy is not installed.

    Example:
        >>> fit = pg.minimize_mean_error([[1, 2, 7], ["1/2", 1, 9], ["1/7", "1/9", 1]], p=2)
        >>> fit.certified, fit.weights.round(4)
        (True, array([0.4255, 0.5158, 0.0587]))
    """
    p, gap = real_number("p", p, 1), real_number("gap", gap, _LEAST_GAP)
    if p > MAX_P:
        advice = Wording("pcmgraph.solve", "pcmgraph solve")
        raise InputError(
            Message(f"p is {p:g}. Give a p up to {MAX_P}. For the worst error, use ", advice, ".")
        )
    if gap >= 1:
        raise InputError(f"gap is {gap:g}. Give a gap below 1, such as {GAP:g}.")
    deadline, data = Deadline(time_limit), judgements(pcm)
    if data.n > MAX_ITEMS or data.pair_count > MAX_PAIRS:
        raise LimitError(
            Message(
                f"The search is limited to {MAX_ITEMS} items and {MAX_PAIRS:,} pairs, and "
                "certifies far fewer. Use ",
                Wording("pcmgraph.compare", "pcmgraph compare"),
                " to find the method with the least mean error.",
            )
        )
    minimax = solve(data, progress=False)
    if minimax.z == 0:  # the judgements are consistent
        return MeanErrorFit(data.labels, p, minimax.weights, 0.0, 0.0, certified=True)
    terms = Terms(data.forward[:, None], p, unit=minimax.z)
    w, bound_share = _BranchAndBound(data, terms, gap, deadline, minimax.log_v).run()
    value = mean_error(data, w, p)
    certified = value * (1 - bound_share) <= gap * value
    weights = frozen(normalised(w))
    return MeanErrorFit(data.labels, p, weights, value, value * bound_share, certified)


@dataclass(frozen=True, eq=False, repr=False)
class MeanErrorFit(TabularResult):
    """The best weights that `minimize_mean_error` found, and how far from optimal they can be.

    Attributes:
        labels: The items' names.
        p: The power of the mean.
        weights: The weights, which sum to 1.
        value: The mean error G_p of these weights.
        lower_bound: No weights have a G_p below this.
        certified: Whether `value` - `lower_bound` is at most the gap times `value`.
    """

    labels: tuple[str, ...]
    p: float
    weights: Floats
    value: float
    lower_bound: float
    certified: bool

    def _table(self) -> Table:
        rows = zip(self.labels, self.weights.tolist(), strict=True)
        return Table(["item", "weight"], list(rows), largest_by=1)

    def _blocks(self) -> Iterator[Block]:
        verdict = "Certified" if self.certified else "Not certified"
        bound = rounded_down(self.lower_bound, 6)
        yield f"{verdict}: G{self.p:g} = {self.value:.6g}, and none is below {bound:.6g}"
        yield self._table()


class _OpenBox(NamedTuple):
    """A box that may still hold better weights. The heap orders these by their first two fields."""

    bound: float
    serial: int
    box: Box
    near: Floats
    """The log-weights that were best in the box that this one was cut from."""


class _BranchAndBound:
    """The state of the branch and bound. Its values and bounds are sums of terms, not yet G_p."""

    def __init__(
        self, data: Judgements, terms: Terms, gap: float, deadline: Deadline, start: Floats
    ) -> None:
        self._data, self._terms, self._deadline = data, terms, deadline
        self._relaxation = Relaxation(data, terms)
        # Aim at 99% of the gap, so that rounding cannot take the result past the whole of it.
        self._cut_off_share = math.pow(1 - 0.99 * gap, terms.p)
        self._best_w, self._best_sum = start, self._sum_of_terms(start)
        self._open: list[_OpenBox] = []
        self._serial = itertools.count()

    def run(self) -> tuple[Floats, float]:
        """The best log-weights, and the lower bound on G_p as a share of their own G_p."""
        self._keep_if_better(weigh_by(self._data, "geometric-mean"))
        self._add(0.0, self._first_box(), self._best_w)
        for _ in range(_MAX_BOXES):
            if self._least_bound >= self._cut_off or self._deadline.passed:
                break
            self._branch(heapq.heappop(self._open))
        bound = min(self._least_bound, self._cut_off)
        self._polish()
        return self._best_w, min(bound / self._best_sum, 1) ** (1 / self._terms.p)

    @property
    def _least_bound(self) -> float:
        return self._open[0].bound if self._open else math.inf

    @property
    def _cut_off(self) -> float:
        """A box whose bound reaches this cannot beat the best weights by more than the gap."""
        return self._best_sum * self._cut_off_share

    def _first_box(self) -> Box:
        """A box that holds all weights that are better than the best so far.

        No single error of such weights exceeds z, the p-th root of the best sum. The arc lengths of
        the paper's network N(z) bound the tensions of all weights whose errors are within z.
        """
        z = self._terms.unit * self._best_sum ** (1 / self._terms.p)
        forward, backward = self._data.network.lengths(z * (1 + 1e-9)).reshape(2, -1)
        return Box(-forward, backward)

    def _sum_of_terms(self, w: Floats) -> float:
        return float(self._terms.at(self._relaxation.tensions(w)[:, None]).sum())

    def _keep_if_better(self, w: Floats) -> None:
        total = self._sum_of_terms(w)
        if total < self._best_sum:
            self._best_w, self._best_sum = w, total

    def _polish(self) -> None:
        """Descend from the best weights, by the same linear program on ever smaller boxes."""
        for radius in _POLISH_RADII:
            if self._deadline.passed:
                break
            t = self._relaxation.tensions(self._best_w)
            box = Box(t - radius, t + radius)
            w, _ = self._relaxation.solve(box, self._best_w, self._deadline.seconds_left)
            self._keep_if_better(w)

    def _add(self, bound: float, box: Box, near: Floats) -> None:
        """Put a box on the heap, unless no weights fit it."""
        tightened = self._relaxation.tightened(box)
        if tightened is not None:
            heapq.heappush(self._open, _OpenBox(bound, next(self._serial), tightened, near))

    def _branch(self, one: _OpenBox) -> None:
        """Bound a box. If it may still hold better weights, put its parts on the heap."""
        seconds = self._deadline.seconds_left
        relaxed = self._relaxation.relax(one.box, one.near, self._cut_off, seconds)
        if self._sum_of_terms(relaxed.w) < self._cut_off:
            self._keep_if_better(relaxed.w)
            self._polish()
        bound = max(one.bound, relaxed.bound)
        if bound < self._cut_off:
            for part in self._parts(one.box, relaxed):
                self._add(bound, part, relaxed.w)

    def _parts(self, before: Box, relaxed: Relaxed) -> list[Box]:
        """What is left of a box: whole if it has shrunk a lot, and otherwise cut in two.

        The cut is across the pair whose term lies furthest above its share of the bound. It is made
        at that pair's relaxed tension, but within the middle half of its interval.
        """
        low, high = relaxed.box
        if (high - low).sum() < _SHRUNK_ENOUGH * (before.high - before.low).sum():
            return [relaxed.box]
        pair = (relaxed.misfit * (high > low)).argmax()
        margin = (high[pair] - low[pair]) / 4
        t = self._relaxation.tensions(relaxed.w)[pair]
        cut = np.clip(t, low[pair] + margin, high[pair] - margin)
        high_of_lower_part, low_of_upper_part = high.copy(), low.copy()
        high_of_lower_part[pair] = low_of_upper_part[pair] = cut
        return [Box(low, high_of_lower_part), Box(low_of_upper_part, high)]
