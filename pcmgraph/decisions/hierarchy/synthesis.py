"""From the matrices of a hierarchy's nodes to the weights of its alternatives.

A node's *local weights* are the weights of its items against each other, and sum to 1.
`weigh_nodes` finds those, and `Synthesis` combines them in two passes over the hierarchy.

Going down, a node's *global weight* is the product of the local weights on its path from the root,
summed over the paths if it has several. Going up, a node's *scores* for the alternatives are its
children's scores, mixed by its local weights. The root's scores are the decision.

In a tree of criteria alone, the lowest criteria take the alternatives' place. Every node's scores
would then grow with the square of the tree, so a large tree works out only those that it needs.

Pickled results hold a `Synthesis`, so its fields and its cached properties keep their names.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property

import igraph as ig
import numpy as np

from pcmgraph._support.arguments import check_choice
from pcmgraph._support.arrays import Floats, frozen
from pcmgraph._support.messages import Message, Option
from pcmgraph.decisions.aggregation import Stats, stats_of_one
from pcmgraph.decisions.hierarchy.nodes import Numbers
from pcmgraph.decisions.hierarchy.shape import Shape
from pcmgraph.decisions.names import check_name
from pcmgraph.decisions.sensitivity import Sensitivity, sensitivity_from_ends, siblings_of
from pcmgraph.errors import InputError, located
from pcmgraph.methods.indices import RandomIndexLike
from pcmgraph.model.numbers import FLOAT_NOISE
from pcmgraph.model.pcm import PCM, connected

_ROUNDED_SUM = Fraction(2, 100)  # how far from 1 the sum of printed weights may be

MOST_LEAVES_IN_FULL = 300
"""A tree of criteria alone with more leaves is large, and gets no list of them for each node."""

Link = tuple[str, str, float]
"""A parent, one of its items, and that item's local weight."""
# A contender is a pair (score, rank). The first leaf has the highest rank, so that it wins a tie.
_NOBODY = -1.0, -1


def weigh_nodes(
    contents: Mapping[str, PCM | Numbers],
    shape: Shape,
    method: str,
    better: Mapping[str, str] | None,
    random_index: RandomIndexLike,
) -> dict[str, Stats]:
    """The local weights of every node, from the root down, with the z and CR of any matrix."""
    if not isinstance(better, Mapping | None):
        raise InputError(f"better is {better!r:.40}. Give a dict such as {{'price': 'less'}}.")
    directions = {str(node): direction for node, direction in (better or {}).items()}
    with_numbers = [node for node, content in contents.items() if isinstance(content, Numbers)]
    for node in directions:
        check_name(node, with_numbers, "a node with numbers, as each key of better must be")

    found, covering = {}, set(shape.covering)
    for node in shape.nodes:
        content = contents[node]
        with located(f"Under {node!r}"):
            if isinstance(content, Numbers):
                of_alternatives = shape.has_alternatives and node in covering
                found[node] = _weigh_numbers(content, node, directions.get(node), of_alternatives)
            else:
                found[node] = stats_of_one(connected(content), method, random_index)
    return found


@dataclass(frozen=True, eq=False)
class Synthesis:
    """The local weights of a hierarchy, and all that follows from them."""

    shape: Shape
    local: dict[str, dict[str, float]]
    """For each node, the local weights of its items."""
    is_ideal: bool
    """True if a lowest criterion scores its best alternative 1. Otherwise its scores sum to 1."""

    def criterion_links(self) -> Iterator[Link]:
        """The links to criteria. All the links into a node come before the links out of it."""
        of_alternatives = set(self.shape.covering if self.shape.has_alternatives else ())
        for parent in self.shape.nodes:
            if parent not in of_alternatives:
                yield from ((parent, item, weight) for item, weight in self.local[parent].items())

    def node_links(self) -> list[Link]:
        """The links between nodes. These are all of `criterion_links` if there are alternatives."""
        return [link for link in self.criterion_links() if link[1] in self.local]

    @cached_property
    def importance(self) -> dict[str, float]:
        """Each node's global weight."""
        found = dict.fromkeys(self.shape.nodes, 0.0) | {self.shape.nodes[0]: 1.0}
        for parent, criterion, weight in self.node_links():
            found[criterion] += found[parent] * weight
        return found

    @cached_property
    def scores(self) -> dict[str, Floats]:
        """For each node, the scores that the leaves would have if that node were the root."""
        found = {node: np.zeros(len(self.shape.leaves)) for node in self.shape.nodes}
        found |= {node: self._direct_scores(node) for node in self.shape.covering}
        for parent, criterion, weight in reversed(self.node_links()):
            found[parent] += weight * found[criterion]
        return found

    @cached_property
    def overall(self) -> Floats:
        """The root's scores. They sum to 1, except in ideal synthesis."""
        return self._mixed_scores({self.shape.nodes[0]: 1.0})

    @property
    def weights(self) -> Floats:
        """The leaves' weights."""
        return self._share_of_total(self.shape.nodes[0], self.overall)

    def contribution(self, node: str) -> Floats:
        """The part of the leaves' weights that comes through a node."""
        return self._share_of_total(node, self.scores[node])

    def direct_contribution(self, node: str) -> Floats:
        """The part that a node gives to the leaves that it compares itself.

        This differs from `contribution` only in a tree of criteria alone, where one node may
        compare leaves with other nodes.
        """
        return self._share_of_total(node, self._direct_scores(node))

    def vary(self, parent: str, criterion: str) -> Sensitivity | None:
        """The sensitivity to one local weight; None if no sibling could take up the rest."""
        siblings = siblings_of(criterion, self.local[parent])
        if not siblings:
            return None
        at_0 = self._mixed_scores(siblings) / sum(siblings.values())
        at_1, now = self._mixed_scores({criterion: 1.0}), self._mixed_scores({parent: 1.0})
        ends = self.overall + self.importance[parent] * (np.array([at_0, at_1]) - now)
        ends[ends < FLOAT_NOISE * self.overall] = 0  # the rounding error of a score that cancels
        local_weight = self.local[parent][criterion]
        return sensitivity_from_ends(self.shape.leaves, criterion, parent, local_weight, ends)

    def stabilities(self) -> Iterator[Sensitivity]:
        """The sensitivity to each weight that can vary, for its `stable` and `unseating` alone.

        To save memory, these do not keep every leaf's scores. `vary` gives the whole result.
        """
        if self._is_large_tree:
            return self._stabilities_of_contenders()
        varied = (self.vary(parent, criterion) for parent, criterion, _ in self.criterion_links())
        return (replace(one, leaders=(), _ends=np.empty((2, 0))) for one in varied if one)

    def graph(self) -> ig.Graph:
        """A new directed acyclic graph of the hierarchy, with the local and global weights."""
        nodes, leaves = self.shape.nodes, self.shape.leaves
        graph = ig.Graph(len(nodes) + len(leaves), directed=True)
        graph["kind"] = "hierarchy"
        graph.vs["name"] = [*nodes, *leaves]
        graph.vs["is_alternative"] = self.shape.has_alternatives
        graph.vs[: len(nodes)]["is_alternative"] = False
        graph.vs["global_weight"] = [*self.importance.values(), *self.weights.tolist()]

        # By position, since a criterion and an alternative may have the same name.
        vertex = {node: position for position, node in enumerate(nodes)}
        edges = [(vertex[p], vertex[c], w, self.importance[p] * w) for p, c, w in self.node_links()]
        for node in self.shape.covering:
            local, parts = self.local[node], self.direct_contribution(node).tolist()
            own = (k for k, leaf in enumerate(leaves) if leaf in local)
            edges += ((vertex[node], len(nodes) + k, local[leaves[k]], parts[k]) for k in own)
        graph.add_edges([edge[:2] for edge in edges])
        graph.es["local_weight"] = [edge[2] for edge in edges]
        graph.es["global_weight"] = [edge[3] for edge in edges]
        return graph

    @cached_property
    def _is_large_tree(self) -> bool:
        """Whether these are many criteria alone, each with one parent."""
        is_tree = sum(map(len, self.local.values())) == len(self.shape.criteria) - 1
        return is_tree and len(self.shape.leaves) > MOST_LEAVES_IN_FULL

    def _stabilities_of_contenders(self) -> Iterator[Sensitivity]:
        """`stabilities` in linear time, for a tree in which each criterion has one parent.

        As one criterion's local weight grows, the leaves fall into three groups: those below the
        criterion grow in proportion, those below its siblings shrink in proportion, and the rest
        stay. No leaf passes another of its own group, so only each group's best leaf can lead.
        These three *contenders* give the same stable range as all the leaves do.
        """

        def best_below(weights: Mapping[str, float], share: float) -> tuple[float, int]:
            """The best leaf below some criteria that have these parts of a share."""
            contenders = ((below[c][0] * w * share, below[c][1]) for c, w in weights.items())
            return max(contenders, default=_NOBODY)

        # Going up: the best leaf below each criterion, with its score if that were the root.
        by_rank = self.shape.leaves[::-1]
        below = {name: (1.0, rank) for rank, name in enumerate(by_rank)}
        for node in reversed(self.shape.nodes):
            below[node] = best_below(self.local[node], 1.0)

        # Going down: the best leaf that is not below each criterion, with its global weight.
        outside = {self.shape.nodes[0]: _NOBODY}
        for parent in self.shape.nodes:
            weights, share = self.local[parent], self.importance[parent]
            best_score, best = below[parent]
            for criterion, weight in weights.items():
                own_score, own = below[criterion]
                # Leaving out a criterion changes the best only if the best is its own, and
                # 1 - weight loses digits only if the weight is large. So at most two criteria take
                # the slow way.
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
                lines = {
                    own: (0, own_score * share),
                    at_0[1]: (at_0[0], 0),
                    still: (still_score,) * 2,
                }
                ranks = sorted((rank for rank in lines if rank >= 0), reverse=True)
                labels, ends = (
                    tuple(by_rank[k] for k in ranks),
                    np.array([lines[k] for k in ranks]).T,
                )
                yield sensitivity_from_ends(labels, criterion, parent, weight, ends)

    def _share_of_total(self, node: str, scores: Floats) -> Floats:
        return frozen(self.importance[node] * scores / float(self.overall.sum()))

    def _direct_scores(self, node: str) -> Floats:
        """A covering node's scores for the leaves that it compares itself, and 0 for the others."""
        scores = np.array([self.local[node].get(leaf, 0.0) for leaf in self.shape.leaves])
        return scores / scores.max() if self.is_ideal else scores

    def _mixed_scores(self, weights: dict[str, float]) -> Floats:
        """The weighted sum of some criteria's scores. A leaf scores 1 for itself, and else 0."""
        if self._is_large_tree:
            reached = dict(weights)
            for parent, criterion, weight in self.criterion_links():
                if parent in reached:
                    reached[criterion] = reached[parent] * weight
            return np.array([reached.get(leaf, 0.0) for leaf in self.shape.leaves])
        of_leaves = {item: weight for item, weight in weights.items() if item not in self.local}
        total = np.array([of_leaves.get(leaf, 0.0) for leaf in self.shape.leaves])
        return sum(
            (w * self.scores[node] for node, w in weights.items() if node in self.local), total
        )


def _weigh_numbers(numbers: Numbers, node: str, better: str | None, of_alternatives: bool) -> Stats:
    """Turn numbers into weights.

    The numbers of criteria are weights at any scale. The numbers of alternatives may be prices,
    where less is better, so they must either sum to 1 or come with a direction.
    """
    values = numbers.values
    if better is not None:
        check_choice("better", better, ("more", "less"))
    elif of_alternatives and abs(sum(values, Fraction(0)) - 1) > _ROUNDED_SUM:
        more, less = (Option("better", {node: direction}) for direction in ("more", "less"))
        doubt = "The numbers do not sum to 1, so they may be measured values."
        ask = " Say whether more or less is better, with "
        raise InputError(Message(doubt, ask, more, " or ", less, "."))
    if better == "less":
        if 0 in values:
            raise InputError(
                f"The value of {numbers.labels[values.index(Fraction(0))]!r} is 0. Where less is "
                "better, weights go as 1 / value. Give positive values, or a matrix."
            )
        values = [1 / value for value in values]
    largest = max(values)  # dividing by it first keeps huge fractions within the range of a float
    weights = np.array([float(value / largest) for value in values])
    return Stats(weights / weights.sum())
