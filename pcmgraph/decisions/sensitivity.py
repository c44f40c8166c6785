"""How the ranking of a hierarchy's alternatives depends on the local weight of one criterion.

Let that local weight t run from 0 to 1, while the criterion's siblings share the remaining 1 - t in
their present proportions. Every alternative's score is then a straight line in t. So the scores at
t = 0 and t = 1, called the *ends* here, determine everything, and the ranking changes exactly where
two lines cross.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from pcmgraph._support.arguments import real_number
from pcmgraph._support.arrays import Floats, Ints, frozen
from pcmgraph._support.display import Block, Table, item_name, listing, rounded_inward
from pcmgraph._support.results import TabularResult
from pcmgraph.errors import InputError
from pcmgraph.model.weights import WEIGHT_TOLERANCE

MOST_CROSSINGS = 20_000
"""The most crossings that a report or JSON lists. n lines can cross nearly n^2 / 2 times."""
_MOST_NEAREST_CROSSINGS = 100
_MOST_PAIRS_AT_ONCE = 1_000_000


class Crossing(NamedTuple):
    """As the local weight grows past `at`, the alternative `rises` overtakes `falls`."""

    at: float
    rises: str
    falls: str


@dataclass(frozen=True, eq=False, repr=False)
class Sensitivity(TabularResult):
    """What happens as a criterion's local weight runs from 0 to 1, with its siblings in proportion.

    `to_pandas` has a row for each of the `crossings`. `to_dict` lists them too, unless there are
    more than 20,000. It then lists only the leader's 100 crossings that are nearest to
    `local_weight`, and has the further key ``crossings_truncated``.

    Attributes:
        labels: The alternatives' names.
        criterion: The criterion whose weight varies.
        parent: The node under which the weight varies.
        local_weight: The criterion's present weight under that node.
        leaders: The alternative that leads at that weight, or all that tie for the lead.
        stable: The lowest and the highest local weight at which no leader is overtaken.
        unseating: The nearest crossing at which a leader is overtaken, as ``(at, rises, falls)``;
            or None if there is no such crossing.
    """

    labels: tuple[str, ...]
    criterion: str
    parent: str
    local_weight: float
    leaders: tuple[str, ...]
    stable: tuple[float, float]
    unseating: Crossing | None
    _ends: Floats = field(repr=False)
    """The alternatives' scores at the local weights 0 and 1, as two rows."""

    @property
    def crossings(self) -> tuple[Crossing, ...]:
        """Each point at which the ranking changes, as ``(at, rises, falls)``, from 0 upwards."""
        return self._crossings_of(np.concatenate(list(self._overtaking_pairs())))

    def weights_at(self, local_weight: float) -> Floats:
        """The alternatives' weights if the criterion had another local weight.

        Args:
            local_weight: A number from 0 to 1.

        Returns:
            The weights, in the order of `labels`. They sum to 1.

        Raises:
            InputError: If the number is not from 0 to 1.

        Example:
            >>> h = pg.hierarchy({
            ...     "lunch": {"taste": 3, "price": 1},
            ...     "taste": {"pie": 0.8, "soup": 0.2},
            ...     "price": {"pie": 0.4, "soup": 0.6},
            ... })
            >>> h.sensitivity("price").weights_at(0.5)
            array([0.6, 0.4])
        """
        t = real_number("The local weight", local_weight)
        if t > 1:
            raise InputError(f"The local weight is {t:g}. Give a number from 0 to 1.")
        scores = _scores_at(self._ends, t)
        return scores / float(scores.sum())

    def _contents(self, most_crossings: int = MOST_CROSSINGS) -> Mapping[str, Any]:
        crossings, is_truncated = self._listed_crossings(most_crossings)
        contents = {**super()._contents(), "crossings": crossings}
        if is_truncated:
            contents["crossings_truncated"] = True
        return contents

    def _table(self) -> Table:
        return Table(Crossing._fields, self.crossings)

    def _blocks(self) -> Iterator[Block]:
        yield (
            f"{in_the_lead(self.leaders)} while {self.criterion} has from {self._stable_in_words()}"
            f" of {self.parent}. It has {self.local_weight:.4g}."
        )
        yield self._unseating_in_words()
        crossings, is_truncated = self._listed_crossings(MOST_CROSSINGS)
        if is_truncated:
            yield f"Of over {MOST_CROSSINGS:,} crossings, only the leader's nearest are shown."
        yield Table(Crossing._fields, crossings) if crossings else "The ranking never changes."

    def _stable_in_words(self) -> str:
        return " to ".join(_short_limits(*self.stable))

    def _unseating_in_words(self) -> str:
        """The change of weight that would unseat a leader, with a limit that can be typed back."""
        if self.unseating is None:
            return "No weight for it changes the lead."
        at, rises, falls = self.unseating
        # Two tied leaders cross at the present weight, so a move either way breaks the tie.
        # The move is described as upwards, unless the weight is already 1.
        if falls in self.leaders and self.local_weight < 1:
            winner, loser = rises, falls
            limit = f"above {_short_limits(at, (at + 1) / 2)[0]}"
        else:
            winner, loser = falls, rises
            limit = f"below {_short_limits(at / 2, at)[1]}"
        return (
            f"Smallest change of the lead: {item_name(winner)} overtakes {item_name(loser)} if "
            f"{self.criterion} under {self.parent} goes from {self.local_weight:.4g} to {limit}."
        )

    def _listed_crossings(self, most: int) -> tuple[tuple[Crossing, ...], bool]:
        """All the crossings and False; or, beyond `most`, the leader's nearest ones and True."""
        count = 0
        for pairs in self._overtaking_pairs():
            count += len(pairs)
            if count > most:
                return self._nearest_crossings(min(most, _MOST_NEAREST_CROSSINGS)), True
        return self.crossings, False

    def _nearest_crossings(self, most: int) -> tuple[Crossing, ...]:
        """The first leader's crossings that are nearest to the present weight."""
        everyone = np.arange(len(self.labels))
        leader = np.full_like(everyone, self.labels.index(self.leaders[0]))
        pairs = np.column_stack([np.append(leader, everyone), np.append(everyone, leader)])
        pairs = pairs[_overtakes(self._ends, *pairs.T)]
        distances = np.abs(_crossing_points(self._ends, *pairs.T) - self.local_weight)
        return self._crossings_of(pairs[np.argsort(distances, kind="stable")[:most]])

    def _overtaking_pairs(self) -> Iterator[Ints]:
        """Rows (rises, falls) for all the lines that cross, in batches that bound the memory."""
        everyone, risers = np.arange(len(self.labels)), _risers(self._ends)
        batch_count = 1 + len(risers) * len(everyone) // _MOST_PAIRS_AT_ONCE
        for some in np.array_split(risers, batch_count):
            row, falls = np.nonzero(_overtakes(self._ends, some[:, None], everyone))
            yield np.column_stack([some[row], falls])

    def _crossings_of(self, pairs: Ints) -> tuple[Crossing, ...]:
        points = _crossing_points(self._ends, *pairs.T).tolist()
        in_order = sorted(zip(points, pairs.tolist(), strict=True))
        return tuple(Crossing(at, self.labels[i], self.labels[j]) for at, (i, j) in in_order)


def sensitivity_from_ends(
    labels: tuple[str, ...], criterion: str, parent: str, local_weight: float, ends: Floats
) -> Sensitivity:
    """The sensitivity of scores that are `ends[0]` at the local weight 0 and `ends[1]` at 1."""
    leaders = leading(_scores_at(ends, local_weight))
    below = _first_change_of_lead(labels, ends, leaders, local_weight, towards=0)
    above = _first_change_of_lead(labels, ends, leaders, local_weight, towards=1)
    low = 0.0 if below is None else min(below.at, local_weight)
    high = 1.0 if above is None else max(above.at, local_weight)
    changes = [crossing for crossing in (above, below) if crossing is not None]
    return Sensitivity(
        labels=labels,
        criterion=criterion,
        parent=parent,
        local_weight=local_weight,
        leaders=tuple(labels[item] for item in leaders),
        stable=(low, high),
        unseating=min(changes, key=lambda one: abs(one.at - local_weight), default=None),
        _ends=frozen(ends),
    )


def siblings_of(criterion: str, weights: Mapping[str, float]) -> dict[str, float]:
    """The proportions in which a criterion's siblings take up its weight; empty if they cannot.

    An only sibling takes all the rest, even if it now has the weight 0.
    """
    siblings = {item: weight for item, weight in weights.items() if item != criterion}
    if len(siblings) == 1:
        return dict.fromkeys(siblings, 1.0)
    return siblings if any(siblings.values()) else {}


def leading(scores: Floats) -> Ints:
    """The positions of the highest score and of those that tie with it."""
    return np.flatnonzero(scores >= scores.max() * (1 - WEIGHT_TOLERANCE))


def in_the_lead(leaders: tuple[str, ...]) -> str:
    """Write "A leads" or "A, B share the lead"."""
    names = listing(list(map(item_name, leaders)))
    return f"{names} {'leads' if len(leaders) == 1 else 'share the lead'}"


def _first_change_of_lead(
    labels: tuple[str, ...], ends: Floats, leaders: Ints, local_weight: float, towards: int
) -> Crossing | None:
    """Where a leader is first overtaken as the local weight moves towards 0, or towards 1."""
    final_scores = ends[towards]
    weakest = leaders[final_scores[leaders].argmin()]  # of tied leaders, the first to fall behind
    rivals = np.argsort(-final_scores, kind="stable")
    rivals = rivals[final_scores[rivals] > final_scores[weakest] * (1 + WEIGHT_TOLERANCE)]
    if not len(rivals):
        return None
    points = _crossing_points(ends, rivals, np.array([weakest]))
    distances = np.abs(points - local_weight)
    # Of rivals that cross at one point, the first ends highest, and so leads from there on.
    first = np.argmax(distances <= distances.min() + WEIGHT_TOLERANCE)
    at, rival, leader = float(points[first]), labels[rivals[first]], labels[weakest]
    return Crossing(at, rival, leader) if towards == 1 else Crossing(at, leader, rival)


def _scores_at(ends: Floats, local_weight: float) -> Floats:
    scores: Floats = np.array([1 - local_weight, local_weight]) @ ends
    return scores


def _overtakes(ends: Floats, rises: Ints, falls: Ints) -> Any:
    """Whether each of `rises` starts clearly behind its partner in `falls`, and ends ahead."""
    start, end = ends
    margin = 1 + WEIGHT_TOLERANCE
    return (start[rises] * margin < start[falls]) & (end[rises] > end[falls] * margin)


def _risers(ends: Floats) -> Ints:
    """The lines that overtake any other, found by sorting and not by trying every pair."""
    start, end = ends
    order, margin = np.argsort(start), 1 + WEIGHT_TOLERANCE
    lowest_end_from = np.append(np.minimum.accumulate(end[order][::-1])[::-1], np.inf)
    first_ahead = np.searchsorted(start[order], start * margin, side="right")
    return np.flatnonzero(end > lowest_end_from[first_ahead] * margin)


def _crossing_points(ends: Floats, some: Ints, others: Ints) -> Floats:
    """The local weight at which each line of `some` meets its partner in `others`."""
    gaps = np.abs(ends[:, some] - ends[:, others])
    points: Floats = gaps[0] / gaps.sum(axis=0)
    return points


def _short_limits(low: float, high: float) -> list[str]:
    """The ends of a range with few digits, rounded inward so that they lie within the range.

    Float noise is removed first. Otherwise 0.5000000000000001 would be rounded up to 0.5001.
    """
    return [f"{end:.12g}" for end in rounded_inward(float(f"{low:.12g}"), float(f"{high:.12g}"))]
