"""Each person's weights, worst error and consistency ratio (CR), and who passes a limit on the CR.

A survey has thousands of small matrices, and `compare_many` weighs those over ten times faster than
a loop does. But `compare_many` stops at the first matrix that the method cannot take, whereas a
panel must go on and give each person's reason. So the people are weighed together first, and one
at a time only if that fails.
"""

import math
from collections.abc import Iterator, Mapping
from typing import NamedTuple

import numpy as np

from pcmgraph._arrays import Floats
from pcmgraph._display import digits_apart
from pcmgraph.decisions.aggregation import Pool
from pcmgraph.decisions.names import quoted
from pcmgraph.errors import InputError, LimitError
from pcmgraph.methods.batch import compare_many
from pcmgraph.methods.fit import mean_error
from pcmgraph.methods.indices import RandomIndex, RandomIndexLike, saaty_indices
from pcmgraph.methods.priorities import SharedWork, weigh_by
from pcmgraph.methods.stack import Stack
from pcmgraph.model.judgements import Judgements
from pcmgraph.model.weights import WEIGHT_TOLERANCE, normalised

# With more items a batch gains little, and a stack of sparse matrices wastes memory.
_MOST_ITEMS_IN_A_STACK = 30


class Stats(NamedTuple):
    """The weights of one matrix, their worst error, and the matrix's CI and CR.

    `ci` and `cr` are NaN where `Consistency` has None.
    """

    weights: Floats
    z: float
    ci: float
    cr: float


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
            for name, data in batch.items():
                yield name, _weigh_alone(data, labels, method, random_index)
        else:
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
) -> list[Stats] | None:
    """Everyone's stats from one batch. None if a batch would not pay, or if anyone is refused."""
    if not people or len(labels) > _MOST_ITEMS_IN_A_STACK:
        return None
    stack = Pool.of(people, labels).stack(len(people))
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
