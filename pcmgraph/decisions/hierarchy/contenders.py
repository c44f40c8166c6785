"""The range in which each weight of a large tree of criteria keeps the lead, in linear time.

As one criterion's local weight grows, the leaves of a tree fall into three groups: those below the
criterion grow in proportion, those below its siblings shrink in proportion, and the rest stay. No
leaf passes another of its own group, so only each group's best leaf can lead. These three
*contenders* give the same stable range as all the leaves do.

This does not hold if a criterion has several parents, since a leaf may then be in two groups.
"""

from collections.abc import Iterable, Iterator, Mapping
from typing import NamedTuple

import numpy as np

from pcmgraph.decisions.hierarchy.shape import Shape
from pcmgraph.decisions.sensitivity import Sensitivity, sensitivity_from_ends, siblings_of
from pcmgraph.model.weights import WEIGHT_TOLERANCE


class _Contender(NamedTuple):
    """The best leaf of a group, by its position among the leaves, and its score."""

    leaf: int
    score: float


def sensitivities_of_contenders(
    shape: Shape, local: Mapping[str, Mapping[str, float]], importance: Mapping[str, float]
) -> Iterator[Sensitivity]:
    """The sensitivity to each weight that can vary, with only its contenders as `labels`."""

    def best_below(weights: Mapping[str, float], share: float = 1.0) -> list[_Contender]:
        """The best leaf below some criteria that have these parts of a share; [] if none."""
        return _best(
            _Contender(below[item].leaf, below[item].score * weight * share)
            for item, weight in weights.items()
        )

    # Going up: the best leaf below each criterion, with its score if that criterion were the root.
    below = {name: _Contender(leaf, 1.0) for leaf, name in enumerate(shape.leaves)}
    for node in reversed(shape.nodes):
        (below[node],) = best_below(local[node])

    # Going down: the best leaf that is not below each criterion, with its global weight.
    outside: dict[str, list[_Contender]] = {shape.nodes[0]: []}
    for parent in shape.nodes:
        weights, share = local[parent], importance[parent]
        (best,) = best_below(weights, share)
        for criterion, weight in weights.items():
            # Leaving out a criterion changes the best only if the best is its own, and 1 - weight
            # loses digits only if the weight is large. At most two criteria need the slow way.
            if best.leaf == below[criterion].leaf or weight > 0.5:
                others = {item: w for item, w in weights.items() if item != criterion}
                now, siblings = best_below(others, share), siblings_of(criterion, weights)
                total = sum(siblings.values())
                at_0 = best_below({item: w / total for item, w in siblings.items()}, share)
            else:
                now, at_0 = [best], [best._replace(score=best.score / (1 - weight))]
            outside[criterion] = _best(outside[parent] + now)
            if not at_0:
                continue
            lines = {leaf: (score, score) for leaf, score in outside[parent]}
            lines[at_0[0].leaf] = at_0[0].score, 0.0
            lines[below[criterion].leaf] = 0.0, share * below[criterion].score
            labels = tuple(shape.leaves[leaf] for leaf in sorted(lines))
            ends = np.array([lines[leaf] for leaf in sorted(lines)]).T
            yield sensitivity_from_ends(labels, criterion, parent, weight, ends)


def _best(contenders: Iterable[_Contender]) -> list[_Contender]:
    """The one with the highest score, and of those that tie the first leaf; [] if there is none."""
    in_order = sorted(contenders)
    least = max((one.score for one in in_order), default=0) * (1 - WEIGHT_TOLERANCE)
    return [one for one in in_order if one.score >= least][:1]
