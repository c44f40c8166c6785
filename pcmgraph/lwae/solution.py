"""What `solve` returns: the weights, their worst error, and the levels that led to them."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from numbers import Integral
from typing import TYPE_CHECKING, Any, cast

import igraph as ig
import numpy as np

from pcmgraph._support.arrays import Floats, Ints, frozen
from pcmgraph._support.display import Block, Table, counted
from pcmgraph._support.results import TabularResult
from pcmgraph.errors import InputError
from pcmgraph.graph.connectivity import digraph, members
from pcmgraph.graph.levels import Level, with_lazy_levels
from pcmgraph.lwae.digraphs import fitted_graph
from pcmgraph.lwae.levels import membership
from pcmgraph.model.advice import on_absolute_errors
from pcmgraph.model.judgements import Judgements
from pcmgraph.model.pcm import PCM, judgements, read_z
from pcmgraph.model.weights import WEIGHT_TOLERANCE, normalised, unlogged

if TYPE_CHECKING:
    import pandas

_MOST_ITEMS_WITH_GROUPS = 500  # past this, the levels' groups would make the JSON quadratic in n


@with_lazy_levels
@dataclass(frozen=True, eq=False, repr=False)
class Solution(TabularResult):
    """The weights whose worst error is least: the one Pareto-efficient optimum of Algorithm 4.

    In `to_dict`, an entry of `v` that is past the range of a float is None. With more than 500
    items, each level's ``groups`` are None there too, since they would take quadratic space. They
    can be rebuilt from the levels' ``joined``.

    Attributes:
        labels: The items' names, in the order of every vector here.
        weights: The weights, scaled to sum to 1.
        v: The weights in the paper's scale, where ``v[0]`` is 1.
        log_v: The logarithm of `v`. It is right even where `v` is past the range of a float.
        z: The worst error, max ``|a_ij - v_i / v_j|``. No weights have a smaller one.
        dimension: The dimension of the set of all weights with that worst error; 0 if the
            optimum is unique.
        levels: One `Level` for each round of Algorithm 4, from the error `z` downwards.
        pcm: The `PCM` that was solved.
    """

    labels: tuple[str, ...]
    weights: Floats
    v: Floats
    log_v: Floats
    z: float
    dimension: int
    levels: tuple[Level[float], ...]
    pcm: PCM

    def to_igraph(self) -> ig.Graph:
        """The comparisons as a new digraph, with the weights and their errors on it.

        As in `PCM.to_igraph`, each compared pair has an edge in both directions. `write` saves the
        graph for a viewer such as Gephi, and every function that takes a PCM takes it back.

        Returns:
            A digraph whose vertices have a ``name`` and a ``weight``. The edge i -> j has the
            judgement a_ij as ``ratio``, a_ji as ``reverse_ratio``, v_i / v_j as ``fitted``, and
            ``|ratio - fitted|`` as ``error``. It is ``critical`` if it lies on a critical cycle:
            a cycle of judgements that together force the worst error.

        Example:
            >>> g = pg.solve(pg.examples.paper_4x4).to_igraph()
            >>> round(max(g.es["error"]), 6), sorted(e.tuple for e in g.es if e["critical"])
            (0.5, [(0, 1), (1, 2), (2, 0)])
        """
        return fitted_graph(judgements(self.pcm), self.log_v, self._critical_arcs())

    def to_pandas(self) -> "pandas.Series":
        """The weights as a Series, indexed by label."""
        pandas = self._pandas()
        return pandas.Series(self.weights, index=list(self.labels), name="weight", copy=True)

    def reduced_network(self, level: int, z: float | None = None) -> ig.Graph:
        """The network that one level solves, in which each group of earlier levels is one vertex.

        Args:
            level: A position in `levels`.
            z: The error at which to give the lengths. By default, the level's own.

        Returns:
            A new digraph. A vertex has its group's ``members``, the ``name`` of the first member,
            and the members' ``offsets`` c_k = ln(v_k / v_first). An edge has the paper's
            ``length`` l*(z), and the ``arc`` between two items that gives that length. The graph
            has ``z``.

        Raises:
            InputError: If there is no such level, or z is not a number of 0 or more.

        Example:
            >>> reduced = pg.solve(pg.examples.paper_4x4).reduced_network(1)
            >>> reduced.vs["members"], reduced.es["arc"]
            ([('1', '2', '3'), ('4',)], [('2', '4'), ('4', '1')])
        """
        count = len(self.levels)
        if not (isinstance(level, Integral) and -count <= level < count):
            raise InputError(f"There is no level {level!r}. Give a number from 0 to {count - 1:,}.")
        z = self.levels[level].z if z is None else read_z(z)
        data = judgements(self.pcm)
        group = membership(data, self.levels[:level])
        first_items = np.unique(group, return_index=True)[1]
        offset = self.log_v - self.log_v[first_items][group]
        reduced, is_between_groups = data.network.moved(offset).contracted(group)

        # Of the parallel arcs from one group to another, the shortest gives the paper's l*(z).
        lengths = reduced.lengths(z)
        by_length = np.argsort(lengths, kind="stable")
        group_pair = (reduced.tail * reduced.n + reduced.head)[by_length]
        shortest = by_length[np.unique(group_pair, return_index=True)[1]]

        graph = digraph(reduced.n, reduced.tail[shortest], reduced.head[shortest])
        graph["kind"], graph["z"] = "reduced", z
        groups = members(data.labels, group)
        graph.vs["name"] = [labels[0] for labels in groups]
        graph.vs["members"] = list(groups)
        graph.vs["offsets"] = list(members(offset.tolist(), group))
        graph.es["length"] = lengths[shortest].tolist()
        graph.es["arc"] = list(map(data.ends, np.flatnonzero(is_between_groups)[shortest]))
        return graph

    def dendrogram(self) -> ig.VertexDendrogram:
        """The order in which Algorithm 4 merges the items into groups.

        Returns:
            An igraph dendrogram. Its ``as_clustering()`` gives the components of `cyclic_graph`.

        Example:
            >>> pg.solve(pg.examples.paper_4x4).dendrogram().as_clustering().membership
            [0, 0, 0, 1]
        """
        # igraph merges two clusters at a time, so a level that joins three groups is two merges. It
        # numbers the items from 0, and gives the cluster that merge k makes the number n + k.
        data = judgements(self.pcm)
        cluster = dict(data.index)  # igraph's number for each group, by the label of its first item
        merges: list[tuple[int, int]] = []
        for level in self.levels:
            for leader, *others in level.joined:
                for other in others:
                    merges.append((cluster[leader], cluster[other]))
                    cluster[leader] = data.n + len(merges) - 1
        return ig.VertexDendrogram(data.graph.copy(), merges, optimal_count=self.dimension + 1)

    def _critical_arcs(self) -> Ints:
        """The numbers of the arcs that lie on a critical cycle. Consistent judgements have none."""
        if not self.levels[0].cycle:
            return np.zeros(0, np.int64)
        data = judgements(self.pcm)
        network, component = data.network, membership(data, self.levels[:1])
        tight = network.moved(self.log_v).tight_arcs(self.levels[0].z, WEIGHT_TOLERANCE)
        return np.extract(component[network.tail[tight]] == component[network.head[tight]], tight)

    def _contents(self) -> Mapping[str, Any]:
        has_groups = len(self.labels) <= _MOST_ITEMS_WITH_GROUPS
        levels = [
            {
                "z": level.z,
                "cycle": level.cycle,
                "joined": level.joined,
                "groups": level.groups if has_groups else None,
            }
            for level in self.levels
        ]
        return {
            **self._attributes("labels", "weights"),
            "v": np.where(self.v > 0, self.v, np.nan),  # a 0 is a weight too small for a float
            **self._attributes("log_v", "z", "dimension"),
            "levels": levels,
        }

    def _table(self) -> Table:
        return Table(["item", "weight"], list(zip(self.labels, self.weights.tolist(), strict=True)))

    def _blocks(self) -> Iterator[Block]:
        if self.dimension:
            optimum = f"the best of an optimal set of dimension {self.dimension}"
        else:
            optimum = "the only optimum"
        yield f"Worst error z = {self.z:.6g}: {optimum} ({counted(len(self.levels), 'level')})"
        rows = zip(self.labels, self.weights.tolist(), self.v.tolist(), strict=True)
        yield Table(["item", "weight", "v"], list(rows), largest_by=1)
        yield from on_absolute_errors(judgements(self.pcm))


def solution(
    data: Judgements, w: Floats, z: float, dimension: int, make_levels: Callable[[], Any]
) -> Solution:
    """The `Solution` for log-weights at any scale. Its levels are made when they are first read."""
    log_v = w - w[0]
    return Solution(
        labels=data.labels,
        weights=frozen(normalised(log_v)),
        v=frozen(unlogged(log_v)),
        log_v=frozen(log_v),
        z=z,
        dimension=dimension,
        levels=cast(Any, make_levels),  # see `with_lazy_levels`
        pcm=PCM(data),
    )
