"""Several people's matrices at once: their geometric mean, and each one's weights and consistency.

`Pool` lines up everyone's judgements by pair, for panels, hierarchies and the consensus.

The geometric mean is used because it keeps the matrix reciprocal. If Ann says that a is 2 times b
and Bob says 8, the mean is 4, and the mean of their 1/2 and 1/8 is 1/4. The arithmetic means, 5 and
5/16, would contradict each other.

A survey has thousands of small matrices, and `compare_many` weighs those over ten times faster than
a loop does. But `compare_many` stops at the first matrix that the method cannot take, whereas a
panel must go on and give each person's reason. So the people are weighed together first, and one
at a time only if that fails.
"""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any, NamedTuple, Self

import numpy as np

from pcmgraph._support.arguments import real_number
from pcmgraph._support.arrays import Bools, Floats, Ints
from pcmgraph._support.display import digits_apart, listing
from pcmgraph.decisions.names import quoted
from pcmgraph.decisions.people import (
    People,
    judgements_by_person,
    mixed_questions_note,
    origins,
)
from pcmgraph.errors import InputError, LimitError
from pcmgraph.methods.batch import compare_many
from pcmgraph.methods.fit import mean_error
from pcmgraph.methods.indices import RandomIndex, RandomIndexLike, saaty_indices
from pcmgraph.methods.priorities import SharedWork, weigh_by
from pcmgraph.methods.stack import Stack
from pcmgraph.model.judgements import Judgements
from pcmgraph.model.labels import in_label_order
from pcmgraph.model.numbers import FLOAT_NOISE, LARGEST
from pcmgraph.model.pcm import PCM
from pcmgraph.model.reciprocity import both_ways
from pcmgraph.model.weights import WEIGHT_TOLERANCE, normalised

_SHORT_DECIMALS = 4  # a mean with no more decimals than this is taken to be exact

PeopleWeights = Iterable[float] | Mapping[Any, float]
"""A number for each person: in the order of the PCMs, or by name in a dict or a Series."""
# With more items a batch gains little, and a stack of sparse matrices wastes memory.
_MOST_ITEMS_IN_A_STACK = 30


def aggregate(pcms: People, weights: PeopleWeights | None = None) -> PCM:
    """The geometric mean of several people's judgements, pair by pair.

    Items are matched by label. Each pair gets the mean over the people who judged it, and stays
    missing if nobody did.

    Args:
        pcms: The people's PCMs, as a list or as a dict by name, such as `read_all` returns.
        weights: How much each person counts, at any scale: in the order of `pcms`, or by name in
            a dict or a Series. By default everyone counts the same.

    Returns:
        The group's PCM, with every item that anyone compared. Its ``notes`` say if the people have
        different items, or if the matrices answer different questions. An irrational mean, such as
        sqrt(6) from 2 and 3, is rounded to a float, and the functions of `pcmgraph.exact` say so.

    Raises:
        InputError: If a PCM is not valid, or the weights do not match the people.

    Example:
        >>> ann = pg.PCM.from_pairs([("a", "b", 2), ("b", "c", 5)])
        >>> bob = pg.PCM.from_pairs([("b", "a", "1/8")])
        >>> pg.aggregate([ann, bob]).pairs()
        [('a', 'b', Fraction(4, 1)), ('b', 'c', Fraction(5, 1))]
    """
    people = judgements_by_person(pcms)
    pool = Pool.of(list(people.values()))
    mean = geometric_mean(pool, _shares(list(people), weights))
    return PCM(replace(mean, notes=pooling_notes(pcms, people, pool)))


class Pool(NamedTuple):
    """Every judgement of every person, on items that are matched by label.

    `first` and `second` have an entry for each pair that anyone judged. As in `Judgements`, they
    are positions in `labels`, with first < second, and the pairs are sorted. The other arrays have
    an entry for each judgement: `person[k]` said that in the pair `pair[k]`, the first item is
    `forward[k]` times the second, and the second `backward[k]` times the first.
    """

    labels: tuple[str, ...]
    first: Ints
    second: Ints
    pair: Ints
    person: Ints
    forward: Floats
    backward: Floats
    is_rounded: Bools
    """Whether each judgement was rounded when it was read."""

    @classmethod
    def of(cls, people: Sequence[Judgements], labels: tuple[str, ...] | None = None) -> Self:
        """Pool some people. By default the items are all of theirs, in order of appearance."""
        orders = dict.fromkeys(data.labels for data in people)  # most people share one order
        labels = labels or tuple(dict.fromkeys(label for order in orders for label in order))
        position = {label: item for item, label in enumerate(labels)}
        pooled = {order: np.array([position[label] for label in order]) for order in orders}

        i = np.concatenate([pooled[data.labels][data.first] for data in people])
        j = np.concatenate([pooled[data.labels][data.second] for data in people])
        a_ij = np.concatenate([data.forward for data in people])
        a_ji = np.concatenate([data.backward for data in people])
        person = np.repeat(np.arange(len(people)), [data.pair_count for data in people])
        is_rounded = np.concatenate([_rounding_marks(data) for data in people])

        pair_codes = np.minimum(i, j) * len(labels) + np.maximum(i, j)
        distinct_codes, pair = np.unique(pair_codes, return_inverse=True)
        first, second = np.divmod(distinct_codes, len(labels))
        forward, backward = np.where(i < j, a_ij, a_ji), np.where(i < j, a_ji, a_ij)
        return cls(labels, first, second, pair, person, forward, backward, is_rounded)


def geometric_mean(pool: Pool, shares: Floats) -> Judgements:
    """The weighted geometric mean of each pair, given each person's share of the weight.

    A pair stays missing if everyone who judged it has the share 0.
    """
    share = shares[pool.person]
    totals = np.bincount(pool.pair, share)
    is_judged = totals > 0
    log_means = np.bincount(pool.pair, share * np.log(pool.forward))[is_judged] / totals[is_judged]
    # Of a pair's two cells, the one that is at least 1 is computed. The other is its reciprocal.
    is_forward = log_means >= 0
    means = np.minimum(np.exp(np.abs(log_means)), LARGEST)
    cells = both_ways(means, is_forward)

    def anyone(is_so: Bools) -> Bools:
        """For each judged pair, whether this holds for any judgement that counts."""
        return np.greater(np.bincount(pool.pair, share * is_so)[is_judged], 0)

    # The mean of 2 and 8 is exactly 4, and so is the mean of equal answers. The mean of 2 and 3
    # is sqrt(6), so it is marked as rounded, and an exact result then says that it was.
    mean_by_pair = np.ones(len(pool.first))
    mean_by_pair[is_judged] = cells[0]
    differs = ~np.isclose(pool.forward, mean_by_pair[pool.pair], rtol=FLOAT_NOISE, atol=0)
    is_short = np.isclose(means, means.round(_SHORT_DECIMALS), rtol=FLOAT_NOISE, atol=0)
    is_rounded = anyone(pool.is_rounded) | (anyone(differs) & ~is_short)
    ends = pool.first[is_judged], pool.second[is_judged]
    return Judgements(pool.labels, *ends, *cells, is_forward, {}, is_rounded=is_rounded)


def mean_weights(weights: Floats) -> Floats:
    """The geometric mean of rows of weights, scaled to sum to 1.

    A weight of 0 was too small for a float, so it counts as the smallest float.
    """
    return normalised(np.log(np.maximum(weights, np.finfo(np.float64).tiny)).mean(axis=0))


def pooling_notes(pcms: People, people: Mapping[Any, Judgements], pool: Pool) -> tuple[str, ...]:
    """Notes on matrices that may not belong together: other questions, or other items."""
    items = {str(key): data.labels for key, data in people.items()}
    notes = mixed_questions_note(origins(pcms, items), items)
    if any(data.n < len(pool.labels) for data in people.values()):
        notes.append("Not all the matrices have the same items. They were matched by label.")
    return tuple(notes)


def describe_disconnected(parts: Sequence[Sequence[str]]) -> str:
    """The sentence which says that no answer links these sets of items."""
    shown = listing([f"{{{listing(part, 4)}}}" for part in parts], 3)
    return f"The answers are disconnected: none links the parts {shown}."


def _rounding_marks(data: Judgements) -> Bools:
    return np.zeros(data.pair_count, bool) if data.is_rounded is None else data.is_rounded


def _shares(names: list[Any], weights: Any) -> Floats:
    """The people's weights, checked, in the order of `names`, and scaled to a largest of 1."""
    if weights is None:
        return np.ones(len(names))
    given = in_label_order(weights, names, owner="person")
    shares = np.array([real_number("A person's weight", weight) for weight in given])
    if not shares.any():
        raise InputError("Every person's weight is 0. Give someone a positive one.")
    scaled: Floats = shares / shares.max()
    return scaled


class Stats(NamedTuple):
    """The weights of one matrix, their worst error, and the matrix's CI and CR.

    `ci` and `cr` are NaN where `Consistency` has None. So is `z` if the weights have no matrix.
    """

    weights: Floats
    z: float = math.nan
    ci: float = math.nan
    cr: float = math.nan


def stats_of_one(data: Judgements, method: str, random_index: RandomIndexLike) -> Stats:
    """Weigh a connected PCM. The weights are in the order of its own labels."""
    work = SharedWork(Stack.of_one(data))
    w = weigh_by(data, method, work)
    _, ci, cr, _ = saaty_indices(work, RandomIndex.choose(random_index, data.n))
    return Stats(normalised(w), mean_error(data, w, math.inf), ci.item(), cr.item())


def stats_of_all(
    people: Mapping[str, Judgements],
    labels: tuple[str, ...],
    method: str,
    random_index: RandomIndexLike,
) -> Iterator[tuple[str, Stats | str]]:
    """Each person's name with their stats, or with the reason why the method cannot weigh them.

    Everyone's judgements must link exactly the items `labels`, and the weights are in that order.
    """
    # Two batches, so that a method that needs every pair still takes the complete matrices at once.
    for is_complete in True, False:
        batch = {name: data for name, data in people.items() if data.is_complete == is_complete}
        found = _weigh_together(list(batch.values()), labels, method, random_index)
        if found is None:
            found = [_weigh_alone(data, labels, method, random_index) for data in batch.values()]
        yield from zip(batch, found, strict=True)


def why_too_inconsistent(stats: Stats, index: RandomIndex, max_cr: float) -> str | None:
    """The reason to leave out a person whose CR is above `max_cr`, or None to keep the person.

    A matrix with missing pairs may have no CR. Its CI is the least that any filling of the gaps
    has, so the CI divided by the random index of a complete matrix is a lower bound on the CR.
    """
    has_cr = not math.isnan(stats.cr)
    if not has_cr and not index.value > 0:
        return None
    cr = stats.cr if has_cr else stats.ci / index.value
    if not cr > max_cr + WEIGHT_TOLERANCE:  # NaN, for a CI that is not known, is not above
        return None
    shown = f"{cr:.{digits_apart(cr, max_cr)}g}"
    if has_cr:
        return f"CR is {shown}, above {max_cr:.15g}."
    return f"CR is at least {shown} whatever the missing pairs are, above {max_cr:.15g}."


def no_cr_note(
    without_cr: Mapping[str, Judgements], max_cr: float | None, random_index: RandomIndexLike
) -> list[str]:
    """A note on matrices that are used although they have no CR, with the reason."""
    if not without_cr:
        return []
    start = "No CR for" if max_cr is None else "Kept without a CR to set against the limit:"
    # The matrix with the most answers is the likeliest to get a CR by the reason's advice.
    fullest = max(without_cr.values(), key=lambda data: data.pair_count)
    reason = RandomIndex.choose(random_index, fullest.n).why_no_ratio(fullest)
    return [f"{start} {quoted(without_cr)}. " + reason]


def _weigh_together(
    people: list[Judgements], labels: tuple[str, ...], method: str, random_index: RandomIndexLike
) -> Sequence[Stats | str] | None:
    """Everyone's stats from one batch. None if a batch would not pay, or if anyone is refused."""
    if not people or len(labels) > _MOST_ITEMS_IN_A_STACK:
        return None
    pool = Pool.of(people, labels)
    i, j = pool.first[pool.pair], pool.second[pool.pair]
    stack = np.full((len(people), len(labels), len(labels)), np.nan)
    stack[pool.person, i, j], stack[pool.person, j, i] = pool.forward, pool.backward
    try:
        batch = compare_many(stack, methods=method, random_index=random_index)
    except (InputError, LimitError):
        return None
    numbers = batch.z[method].tolist(), batch.ci.tolist(), batch.cr.tolist()
    return list(map(Stats, batch.weights[method], *numbers))


def _weigh_alone(
    data: Judgements, labels: tuple[str, ...], method: str, random_index: RandomIndexLike
) -> Stats | str:
    try:
        stats = stats_of_one(data, method, random_index)
    except (InputError, LimitError) as refusal:
        return refusal._message
    order = np.array([data.index[label] for label in labels])
    return stats._replace(weights=stats.weights[order])
