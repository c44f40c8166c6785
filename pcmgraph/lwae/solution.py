"""What `solve` returns."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from pcmgraph._arrays import Floats, frozen
from pcmgraph._display import Block, Displayed, Table, counted
from pcmgraph._extras import require
from pcmgraph.lwae.levels import Level, dimension
from pcmgraph.model.weights import normalised, unlogged

_MOST_ITEMS_WITH_GROUPS = 500


@dataclass(frozen=True, eq=False, repr=False)
class Solution(Displayed):
    """The one Pareto-efficient optimum that Algorithm 4 picks.

    Attributes:
        labels: The items' names, in the order of every vector here.
        weights: The weights, scaled to sum to 1.
        v: The weights in the paper's scale, where ``v[0]`` is 1.
        log_v: The logarithm of `v`. It is right even where `v` is past the range of a float.
        z: The worst error, max ``|a_ij - v_i / v_j|``. No weights have a smaller one.
        dimension: The dimension of the set of all weights with that worst error; 0 if the
            optimum is unique.
        levels: One `Level` for each LWAE subproblem, from `z` downwards.
    """

    labels: tuple[str, ...]
    weights: Floats
    v: Floats
    log_v: Floats
    z: float
    dimension: int
    levels: tuple[Level[float], ...]

    def to_dict(self) -> dict[str, Any]:
        """The result as JSON types, as ``pcmgraph solve --json`` prints it.

        An entry of ``v`` that is past the range of a float is None. So is each level's ``groups``
        past 500 items, where they would take quadratic space; ``joined`` says the same in brief.
        """
        with_groups = len(self.labels) <= _MOST_ITEMS_WITH_GROUPS
        return {
            "labels": list(self.labels),
            "weights": self.weights.tolist(),
            "v": [v if 0 < v < np.inf else None for v in self.v.tolist()],
            "log_v": self.log_v.tolist(),
            "z": self.z,
            "dimension": self.dimension,
            "levels": [
                {
                    "z": level.z,
                    "cycle": list(map(list, level.cycle)),
                    "joined": list(map(list, level.joined)),
                    "groups": list(map(list, level.groups)) if with_groups else None,
                }
                for level in self.levels
            ],
        }

    def to_pandas(self) -> Any:
        """The weights as a Series, indexed by label."""
        pandas = require("pandas", extra="pandas", purpose="Solution.to_pandas")
        return pandas.Series(self.weights, index=list(self.labels), name="weight", copy=True)

    def _blocks(self) -> Iterator[Block]:
        choice = f"the best of an optimal set of dimension {self.dimension}"
        yield (
            f"Worst error z = {self.z:.6g}: {choice if self.dimension else 'the only optimum'} "
            f"({counted(len(self.levels), 'level')})"
        )
        columns = self.labels, self.weights.tolist(), self.v.tolist()
        yield Table(["item", "weight", "v"], list(zip(*columns, strict=True)))


def solution(labels: tuple[str, ...], w: Floats, levels: tuple[Level[float], ...]) -> Solution:
    """Work out a result's other fields from its log-weights and levels."""
    log_v = w - w[0]
    vectors = frozen(normalised(log_v)), frozen(unlogged(log_v)), frozen(log_v)
    return Solution(labels, *vectors, levels[0].z, dimension(len(labels), levels[0]), levels)
