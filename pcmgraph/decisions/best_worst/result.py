"""`best_worst`: from one person's answers to weights, their ranges, and their consistency.

Each of the two models finds the weights w whose worst error against the judgements a_Bj and a_jW is
least. Rezaei calls that error xi, and here it is z.

- The nonlinear model (Rezaei 2015) measures errors in the ratios, as `solve` does. So the solver
  of `lwae` finds its optimum, and no nonlinear program is needed.
- The linear model (Rezaei 2016) measures them in the weights. Its optimum has a closed form.

The measures of consistency are Rezaei's ratio, and the input-based ratio of Liang, Brunelli and
Rezaei (2020). All three papers are cited as other packages quote them.
"""

import math
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from pcmgraph._support.arguments import check_choice
from pcmgraph._support.arrays import Floats, frozen
from pcmgraph._support.display import Block, Table, digits_apart, item_name
from pcmgraph._support.messages import Wording, joined
from pcmgraph._support.results import TabularResult
from pcmgraph.decisions.best_worst.answers import (
    Answers,
    VectorLike,
    possible_answers,
    read_vectors,
)
from pcmgraph.decisions.names import quoted
from pcmgraph.errors import InputError
from pcmgraph.graph.connectivity import components
from pcmgraph.lwae.polytope import Room
from pcmgraph.lwae.solver import balance
from pcmgraph.model.network import Network
from pcmgraph.model.numbers import spell
from pcmgraph.model.weights import WEIGHT_TOLERANCE, normalised

# The largest acceptable input-based ratio, from Liang, Brunelli and Rezaei (2020).
# The rows are for a_BW = 3 to 9, and the columns for 3 to 9 criteria.
_THRESHOLDS = (
    (0.1667, 0.1667, 0.1667, 0.1667, 0.1667, 0.1667, 0.1667),
    (0.1121, 0.1529, 0.1898, 0.2206, 0.2527, 0.2577, 0.2683),
    (0.1354, 0.1994, 0.2306, 0.2546, 0.2716, 0.2844, 0.2960),
    (0.1330, 0.1990, 0.2643, 0.3044, 0.3144, 0.3221, 0.3262),
    (0.1294, 0.2457, 0.2819, 0.3029, 0.3144, 0.3251, 0.3403),
    (0.1309, 0.2521, 0.2958, 0.3154, 0.3408, 0.3620, 0.3657),
    (0.1359, 0.2681, 0.3062, 0.3337, 0.3517, 0.3620, 0.3662),
)
_THRESHOLD_RANGE = range(3, 10)


@dataclass(frozen=True, eq=False, repr=False)
class BestWorst(TabularResult):
    """One person's weights by the Best-Worst Method, and how consistent their answers are.

    Below, a_Bj is the judgement of the best criterion against criterion j, a_jW that of j against
    the worst, and a_BW that of the best against the worst. `to_pandas` has a row for each
    criterion, with its weight and the ends of its range.

    Attributes:
        labels: The criteria's names.
        weights: Their weights, which sum to 1. If several weight vectors reach `z`, this is the one
            whose second worst error is least, then its third worst, and so on.
        z: The least worst error, which Rezaei calls xi. The two models measure it differently, so
            their values cannot be compared.
        weight_bounds: An n x 2 array with each weight's lowest and highest value among all the
            weight vectors that reach `z`. These ranges are not confidence intervals.
        best: The label of the best criterion.
        worst: The label of the worst criterion.
        consistency_ratio: Another name for `cr`.
        input_ratio: The input-based consistency ratio, which needs no model: the largest
            ``|a_Bj a_jW - a_BW| / (a_BW^2 - a_BW)``. None if a_BW is 1 and the answers are
            inconsistent.
        threshold: The largest acceptable `input_ratio`. None unless a_BW and the number of
            criteria are both whole numbers from 3 to 9.
        revisit: The criterion whose two judgements give `input_ratio`, and so fit a_BW least. None
            if the answers are consistent.
        model: ``"nonlinear"`` or ``"linear"``.
        notes: What was assumed, and what is odd in the answers or the weights.
    """

    labels: tuple[str, ...]
    weights: Floats
    z: float
    weight_bounds: Floats
    best: str
    worst: str
    consistency_ratio: float | None
    input_ratio: float | None
    threshold: float | None
    revisit: str | None
    model: str
    notes: tuple[str, ...]
    _answers: Answers = field(repr=False)

    @property
    def cr(self) -> float | None:
        """The consistency ratio: `z` over Rezaei's consistency index for this a_BW.

        None for the linear model, and if a_BW is 1 and the answers are inconsistent.
        """
        return self.consistency_ratio

    @property
    def acceptable(self) -> bool | None:
        """Whether `input_ratio` is within `threshold`.

        Consistent answers are always acceptable. For other answers with no threshold, it is None.
        """
        if self.revisit is None:
            return True
        if self.input_ratio is None or self.threshold is None:
            return None
        return self.input_ratio <= self.threshold

    @property
    def _is_unique(self) -> bool:
        """Whether only one weight vector reaches `z`."""
        return _are_close(*self.weight_bounds.T)

    def _contents(self) -> Mapping[str, Any]:
        return {**super()._contents(), **self._attributes("cr", "acceptable")}

    def _table(self) -> Table:
        rows = zip(self.labels, self.weights.tolist(), *self.weight_bounds.T.tolist(), strict=True)
        return Table(["criterion", "weight", "lowest", "highest"], list(rows), 4, largest_by=1)

    def _blocks(self) -> Iterator[Block]:
        choice = "the only optimum" if self._is_unique else "the best of many optima"
        yield f"Worst error z = {self.z:.6g} (Rezaei's xi): {choice} ({self.model} model)"
        table = self._table()
        if self._is_unique:  # the ranges would only repeat the weights
            table = table._replace(header=table.header[:2], rows=[row[:2] for row in table.rows])
        yield table
        yield from self._consistency_lines()
        yield from ("Note: " + note for note in self.notes)

    def _consistency_lines(self) -> Iterator[str]:
        if self.revisit is None:
            yield "The answers are consistent."
            return
        if self.cr is not None:
            yield f"Consistency ratio CR = {self.cr:.4g}"
        if self.input_ratio is None:
            yield "There is no consistency ratio, since the best and the worst are judged equal."
        elif self.threshold is None:
            yield (
                f"Input ratio = {self.input_ratio:.4g}, with no threshold: thresholds are "
                "published only for 3 to 9 criteria and a_BW = 3 to 9"
            )
        else:
            verdict = "within" if self.acceptable else "above"
            digits = 4 if self.acceptable else digits_apart(self.input_ratio, self.threshold)
            yield (
                f"Input ratio = {self.input_ratio:.{digits}g}, {verdict} its threshold of "
                f"{self.threshold:.4f}"
            )
        answers, j = self._answers, self.labels.index(self.revisit)
        best, middle, worst = map(item_name, (self.best, self.revisit, self.worst))
        yield (
            f"{'Least consistent is' if self.acceptable else 'Revisit'} {middle}: through it, "
            f"{best} is {spell(answers.from_best[j])} x {spell(answers.to_worst[j])} times "
            f"{worst}, but directly {spell(answers.best_to_worst)} times."
        )


def best_worst(
    best_to_others: VectorLike,
    others_to_worst: VectorLike,
    labels: Iterable[object] | None = None,
    best: str | None = None,
    worst: str | None = None,
    model: str = "nonlinear",
) -> BestWorst:
    """Weigh criteria by the Best-Worst Method, from one person's answers.

    The person picks the best and the worst criterion, compares the best with each criterion, and
    compares each criterion with the worst. For a file or several people, see `best_worst_panel`.

    Args:
        best_to_others: How many times as important the best criterion is as each criterion, itself
            included. Numbers of 1 or more, in a list, or by label in a dict or a Series.
        others_to_worst: How many times as important each criterion is as the worst, in that form.
        labels: The criteria's names. By default the vectors' own, or else ``"1"`` to ``"n"``.
        best: The label of the best criterion, which has a 1 in `best_to_others`. It is needed only
            if several criteria have a 1 there, and the choice among them changes the result.
        worst: Likewise, the label of the worst criterion, which has a 1 in `others_to_worst`.
        model: ``"nonlinear"`` minimises the worst ``|a - w_i / w_j|`` over the judgements a, by the
            algorithm of `solve`. ``"linear"`` minimises the worst ``|w_i - a w_j|``, as Rezaei's
            Excel solver does.

    Returns:
        The weights, the range of each over all the optima, and the consistency ratios.

    Raises:
        InputError: If an entry is missing or below 1, if the vectors give two values for the best
            against the worst, or if a tie for best or worst changes the result.

    Example:
        >>> r = pg.best_worst([8, 2, 1], [1, 5, 8], ["flexibility", "access", "cost"])
        >>> r.weights.round(4), round(r.z, 2), round(r.cr, 3)
        (array([0.0714, 0.3387, 0.5899]), 0.26, 0.058)

    References:
        Rezaei (2015), Omega 53:49, for the nonlinear model, and Rezaei (2016), Omega 64:126, for
        the linear one. Liang, Brunelli and Rezaei (2020) for the input-based ratio. They are cited
        as other packages quote them.
    """
    check_choice("model", model, MODELS)
    names, from_best, to_worst = read_vectors(best_to_others, others_to_worst, labels)
    (answers, *alternatives), is_tie = possible_answers(names, from_best, to_worst, best, worst)
    optimum = MODELS[model](answers)
    input_ratio, least_consistent = _input_ratio(answers)
    if least_consistent is None:
        # Consistent answers fit exactly, and give the same weights however a tie is broken.
        optimum = optimum._replace(z=0.0)
    elif not all(_is_same(optimum, MODELS[model](other)) for other in alternatives):
        raise _tie_error([answers, *alternatives])

    notes = [_tie_note(answers, alternatives)] if is_tie else []
    notes += _order_notes(answers, optimum.weights)
    cr = _consistency_ratio(answers, optimum.z) if model == "nonlinear" else None
    return BestWorst(
        labels=names,
        weights=frozen(optimum.weights),
        z=optimum.z,
        weight_bounds=frozen(optimum.weight_bounds),
        best=names[answers.best],
        worst=names[answers.worst],
        consistency_ratio=cr,
        input_ratio=input_ratio,
        threshold=_threshold(answers),
        revisit=None if least_consistent is None else names[least_consistent],
        model=model,
        notes=tuple(notes),
        _answers=answers,
    )


class Optimum(NamedTuple):
    """The least worst error, the chosen weights, and each weight's range over all the optima."""

    z: float
    weights: Floats
    weight_bounds: Floats


def _are_close(one: Floats, other: Floats) -> bool:
    return np.allclose(one, other, rtol=WEIGHT_TOLERANCE, atol=0)


def _is_same(one: Optimum, other: Optimum) -> bool:
    """Whether two optima agree in z, in the weights and in their ranges."""
    return all(_are_close(np.asarray(a), np.asarray(b)) for a, b in zip(one, other, strict=True))


def _tie_error(choices: list[Answers]) -> InputError:
    """The error for a tie for best or worst, where the `choices` give different results."""
    labels = choices[0].labels
    positions = {"best": {c.best for c in choices}, "worst": {c.worst for c in choices}}
    tied = {role: sorted(found) for role, found in positions.items() if len(found) > 1}
    ties = (f"{quoted(labels[j] for j in found)} tie for {role}" for role, found in tied.items())
    return InputError(
        f"{', and '.join(ties)}, and the choice changes the result. Say which the others were "
        "compared with, by "
        + joined(" and ", (Wording(f"{role}=NAME", f"--{role} NAME") for role in tied))
        + "."
    )


def _tie_note(taken: Answers, alternatives: list[Answers]) -> str:
    """The note for a tie that needed no decision from the user."""
    if alternatives:
        reason = "Another choice gives the same result"
    else:
        reason = "No other gives a_BW one value"
    best, worst = taken.labels[taken.best], taken.labels[taken.worst]
    return (
        f"Several criteria have a 1. Took {best!r} as the best and {worst!r} as the worst. "
        f"{reason}."
    )


def _order_notes(answers: Answers, weights: Floats) -> Iterator[str]:
    """Notes on the answers and weights that put a criterion above the best or below the worst."""
    labels, a = answers.labels, answers.best_to_worst
    best, worst = labels[answers.best], labels[answers.worst]
    is_above_best = weights > weights[answers.best] * (1 + WEIGHT_TOLERANCE)
    is_below_worst = weights * (1 + WEIGHT_TOLERANCE) < weights[answers.worst]
    too_large = f"the entry is above a_BW = {spell(a)} for"
    findings = {
        f"In best_to_others, {too_large}": [value > a for value in answers.from_best],
        f"In others_to_worst, {too_large}": [value > a for value in answers.to_worst],
        f"The best, {best!r}, ends with less weight than": is_above_best,
        f"The worst, {worst!r}, ends with more weight than": is_below_worst,
    }
    for finding, holds in findings.items():
        if names := [labels[j] for j in np.flatnonzero(holds)]:
            yield f"{finding} {quoted(names)}."


def _nonlinear(answers: Answers) -> Optimum:
    """Minimise the largest of |a_Bj - w_B / w_j| and |a_jW - w_j / w_W|, by Algorithm 4."""
    network = _network(answers)
    w, (first_level, *_) = balance(network)

    # The arcs with the worst error fix the ratios within each of their components. The ranges come
    # from how far those components can move against each other.
    tight = network.subset(list(first_level.joining))
    component = components(network.n, tight.tail, tight.head, "weak")
    low, high = Room(network, first_level.z, w, component).weight_bounds.T

    # Rounding can leave a weight just outside its own range, so widen the range to hold it.
    weights = normalised(w)
    bounds = np.column_stack([np.minimum(low, weights), np.maximum(high, weights)])
    return Optimum(first_level.z, weights, bounds)


def _network(answers: Answers) -> Network:
    """The constraints |a - r| <= z, for each judgement a of a ratio r, as two arcs each.

    One arc says r >= a - z, and the opposite arc says 1 / r >= 1 / (a + z). The network of a PCM
    also bounds the error in 1 / a, which this model does not count: those entries are NaN here.
    """
    best, worst = answers.best, answers.worst
    others = [j for j in range(len(answers.labels)) if j not in (best, worst)]
    judged = [(best, j, answers.from_best[j]) for j in (worst, *others)]
    judged += [(j, worst, answers.to_worst[j]) for j in others]
    better, worse, values = zip(*judged, strict=True)
    a, uncounted = np.array(values, dtype=np.float64), np.full(len(values), np.nan)
    return Network(
        len(answers.labels),
        tail=np.array(better + worse),
        head=np.array(worse + better),
        a=np.concatenate([a, uncounted]),
        b=np.concatenate([uncounted, a]),
        shift=np.zeros(2 * len(a)),
    )


def _linear(answers: Answers) -> Optimum:
    """Minimise the largest of |w_B - a_Bj w_j| and |w_j - a_jW w_W|, where the weights sum to 1.

    Work with v, the weights scaled so that v_W = 1, and let t be the largest error in that scale.
    Then z = t / sum(v).

    1. Some v_j meets both of criterion j's constraints exactly if v_B lies within (a_Bj + 1) t of
       a_Bj a_jW. Also, v_B must lie within t of a_BW. So each criterion gives v_B an interval.
    2. Intervals have a common point if every two of them overlap. That gives the least t, and at
       that t there is only one value for v_B.
    3. z is least when sum(v) is greatest, so every other v_j takes its upper bound.

    The optimum is therefore unique.
    """
    from_best, to_worst = np.array([answers.from_best, answers.to_worst], dtype=np.float64)
    centres, radii = np.array(answers.products, dtype=np.float64), from_best + 1  # radii in t
    radii[[answers.best, answers.worst]] = 1
    t = max(
        float(((centres - centre) / (radii + radius)).max())
        for centre, radius in zip(centres, radii, strict=True)
    )
    v_best = (centres + radii * t).min()
    v = np.minimum((v_best + t) / from_best, to_worst + t)
    v[[answers.best, answers.worst]] = v_best, 1
    weights = v / v.sum()
    return Optimum(t / float(v.sum()), weights, np.column_stack([weights, weights]))


MODELS = {"nonlinear": _nonlinear, "linear": _linear}


def _consistency_ratio(answers: Answers, z: float) -> float | None:
    """The nonlinear model's z over Rezaei's index, (1 + 2a - sqrt(1 + 8a)) / 2 for a = a_BW."""
    a = answers.best_to_worst
    # The same index, in a form that loses no digits when a is close to 1.
    index = 2 * float(a * a - a) / (1 + 2 * a + math.sqrt(1 + 8 * a))
    return _relative(z, index)


def _input_ratio(answers: Answers) -> tuple[float | None, int | None]:
    """The largest |a_Bj a_jW - a| / (a^2 - a) for a = a_BW, and the first criterion j to reach it.

    The criterion is None if the answers are consistent.
    """
    a = answers.best_to_worst
    errors = [abs(product - a) for product in answers.products]
    largest = max(errors)
    criterion = errors.index(largest) if largest else None
    return _relative(float(largest), float(a * a - a)), criterion


def _threshold(answers: Answers) -> float | None:
    """The largest acceptable `input_ratio`, or None if the published table has no entry."""
    a, n = answers.best_to_worst, len(answers.labels)
    if a in _THRESHOLD_RANGE and n in _THRESHOLD_RANGE:
        return _THRESHOLDS[_THRESHOLD_RANGE.index(int(a))][_THRESHOLD_RANGE.index(n)]
    return None


def _relative(error: float, scale: float) -> float | None:
    """error / scale. The scale is 0 if a_BW is 1, and then only an error of 0 has a ratio."""
    if scale:
        return error / scale
    return None if error else 0.0
