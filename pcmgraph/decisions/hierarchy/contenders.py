"""The range in which each weight of a large tree of criteria keeps the lead, in linear time.

As one criterion's local weight grows, the leaves of a tree fall into three groups: those below the
criterion grow in proportion, those below its siblings shrink in proportion, and the rest stay. No
leaf passes another of its own group, so only each group's best leaf can lead. These three
*contenders* give the same stable range as all the leaves do.

This does not hold if a criterion has several parents, since a leaf may then be in two groups.
"""

from collections.abc import Iterator, Mapping

import numpy as np

from pcmgraph.decisions.hierarchy.shape import Shape
from pcmgraph.decisions.sensitivity import Sensitivity, sensitivity_from_ends, siblings_of

# A contender is a pair (score, rank). The first leaf has the highest rank, so that it wins a tie.
_NOBODY = -1.0, -1


def sensitivities_of_contenders(
    shape: Shape, local: Mapping[str, Mapping[str, float]], importance: Mapping[str, float]
) -> Iterator[Sensitivity]:
    """The sensitivity to each weight that can vary, with only its contenders as `labels`."""

    def best_below(weights: Mapping[str, float], share: float) -> tuple[float, int]:
        """The best leaf below some criteria that have these parts of a share."""
        contenders = ((below[c][0] * weight * share, below[c][1]) for c, weight in weights.items())
        return max(contenders, default=_NOBODY)

    # Going up: the best leaf below each criterion, with its score if that criterion were the root.
    by_rank = shape.leaves[::-1]
    below = {name: (1.0, rank) for rank, name in enumerate(by_rank)}
    for node in reversed(shape.nodes):
        below[node] = best_below(local[node], 1.0)

    # Going down: the best leaf that is not below each criterion, with its global weight.
    outside = {shape.nodes[0]: _NOBODY}
    for parent in shape.nodes:
        weights, share = local[parent], importance[parent]
        best_score, best = below[parent]
        for criterion, weight in weights.items():
            own_score, own = below[criterion]
            # Leaving out a criterion changes the best only if the best is its own, and 1 - weight
            # loses digits only if the weight is large. So at most two criteria take the slow way.
            if own == best or weight > 0.5:
                rival = best_below({c: w for c, w in weights.items() if c != criterion}, share)
                siblings = siblings_of(criterion, weights)
                at_0 = best_below(siblings, share / (sum(siblings.values()) or 1))
            else:
                rival = best_score * share, best
                at_0 = rival[0] / (1 - weight), best
            outside[criterion] = max(outside[parent], rival)
            if at_0 == _NOBODY:
                continue
            still_score, still = outside[parent]
            lines = {own: (0, own_score * share), at_0[1]: (at_0[0], 0), still: (still_score,) * 2}
            ranks = sorted((rank for rank in lines if rank >= 0), reverse=True)
            labels, ends = tuple(by_rank[k] for k in ranks), np.array([lines[k] for k in ranks]).T
            yield sensitivity_from_ends(labels, criterion, parent, weight, ends)
