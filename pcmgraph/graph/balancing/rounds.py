"""Balance a graph, or many: run the kernel's local search, and take over where it gives up.

The local search is quick wherever a correction has not far to go, and it finishes most graphs in
one run. It gives up where corrections travel along long paths, as on a ring. So the work goes in
rounds, each of which does this:

1. Run the local search, whose work is limited to a multiple of the number of pairs.
2. Replace each group by one vertex, and split the graph into its biconnected blocks. A block of one
   pair is a bridge, which lies on no cycle and simply takes the ratio of its target.
3. If the search contracted only a few cycles, find the next critical cycles by cycle cancelling
   (the paper's Algorithm 3) on a whole block. That reads every arc of the block for each level, but
   long paths do not slow it.

Every round contracts a cycle or finishes a block, so the rounds come to an end. The terms are
defined in the docstring of `pcmgraph.graph.balancing`.
"""

from dataclasses import dataclass, field, replace
from itertools import chain
from operator import attrgetter
from typing import NamedTuple

import numpy as np

from pcmgraph._support.arrays import Bools, Floats, Ints
from pcmgraph._support.garbage_collector import collector_paused
from pcmgraph._support.progress import Report, silent
from pcmgraph.errors import ConvergenceError
from pcmgraph.graph.balancing.kernel.cycle_root import number_levels
from pcmgraph.graph.balancing.kernel.driver import root_of_cycle, search_each, search_one
from pcmgraph.graph.balancing.kernel.records import Cycle
from pcmgraph.graph.balancing.pairs import Pairs, starting_point
from pcmgraph.graph.bellman_ford import Forest, Search
from pcmgraph.graph.connectivity import potentials, spanning_tree
from pcmgraph.graph.levels import Step
from pcmgraph.graph.runtime import NONE, Engine
from pcmgraph.graph.tolerances import NO_BOUND

_FEW_CYCLES = 8  # a local search that contracts fewer has stalled
_SPARSE = 2  # pairs for each vertex; a sparser graph is split into blocks before the first search
_LENGTH_MARGIN = 4 * np.finfo(np.float64).eps  # more than rounding takes from an arc's length
_PRECISE_DISTANCE = 1.0  # a longer distance rounds by more than _LENGTH_MARGIN allows for


class TiedCycles(NamedTuple):
    """The critical cycles of one level, each as the numbers of its arcs in order.

    A cycle may pass through the groups that the cycles before it have formed.
    """

    z: float
    cycles: list[list[int]]


class Balanced(NamedTuple):
    """The solution for one connected graph."""

    log_scales: Floats
    levels: list[TiedCycles]
    """The levels whose z is above 0."""

    @property
    def z(self) -> float:
        """The least worst error."""
        return self.levels[0].z if self.levels else 0.0

    @property
    def dimension(self) -> int:
        """The dimension of the set of all scales whose worst error is z."""
        return self._groups_after(self.levels[:1]) - 1 if self.levels else 0

    def steps(self) -> list[Step[float]]:
        """All the levels. If several groups remain, a last level with z = 0 merges them."""
        steps = [
            Step(z, cycles[0], cycles[0] if len(cycles) == 1 else list(chain(*cycles)))
            for z, cycles in self.levels
        ]
        if not steps or self._groups_after(self.levels) > 1:
            steps.append(Step(0.0, [], []))
        return steps

    def _groups_after(self, levels: list[TiedCycles]) -> int:
        merges = sum(len(cycle) - 1 for level in levels for cycle in level.cycles)
        return len(self.log_scales) - merges


class BalancedStack(NamedTuple):
    """The solutions for many graphs: each array has a row or an entry for each graph.

    Where `is_connected` is false, the other values mean nothing.
    """

    scale: Floats
    """No scale overflows, but one may be too small for a float and so be 0."""
    z: Floats
    level_count: Ints
    dimension: Ints
    is_connected: Bools


def balance(pairs: Pairs, report: Report = silent, tree: Ints | None = None) -> Balanced:
    """The best scales of a connected graph, and its levels.

    Args:
        pairs: The graph.
        report: A function to call with the number of merges so far, and their total n - 1.
        tree: Each vertex's parent in a spanning tree, if the caller has one. It spares a search.
    """
    if pairs.n == 1:
        return Balanced(np.zeros(1), [])
    balanced = _run_rounds(pairs, *starting_point(pairs, tree), report)
    report(pairs.n - 1, pairs.n - 1)
    return balanced


def critical_cycles(pairs: Pairs, report: Report = silent) -> list[TiedCycles]:
    """The levels of a connected graph whose z is above 0, searched for from equal scales."""
    return _run_rounds(pairs, pairs, np.zeros(pairs.n), report).levels


def balance_each(
    engine: Engine, n: int, first: Ints, second: Ints, a: Floats, b: Floats, ratio: Floats
) -> BalancedStack:
    """Balance many graphs on n vertices: one for each row of `a`, `b` and `ratio`.

    Column k is about the pair of `first[k]` and `second[k]`, which a graph lacks if its a is NaN.
    """
    found = search_each(engine, n, first, second, a, b, ratio)
    is_connected = found.component_count == 1
    for graph in np.flatnonzero(found.component_count == 0).tolist():  # 0: the kernel gave up
        is_present = ~np.isnan(a[graph])
        columns = first, second, a[graph], b[graph], ratio[graph]
        pairs = Pairs.of(n, *(column[is_present] for column in columns))
        tree = spanning_tree(n, pairs.first, pairs.second)
        if tree is not None:
            one = balance(pairs, tree=tree)
            found.scale[graph] = np.exp(one.log_scales - one.log_scales.max())
            found.z[graph], found.dimension[graph] = one.z, one.dimension
            found.level_count[graph] = len(one.steps())
            is_connected[graph] = True
    return BalancedStack(found.scale, found.z, found.level_count, found.dimension, is_connected)


@collector_paused()
def _run_rounds(whole: Pairs, rest: Pairs, start: Floats, report: Report) -> Balanced:
    """Balance the connected graph `whole`.

    `rest` is what remains to be solved, and `start` holds the logarithms of its starting scales.
    At first `rest` has all the pairs of `whole`, though they may have been rescaled.
    """
    settled = _Settled(whole, report)
    if len(whole) < _SPARSE * whole.n:
        rest, _ = _without_bridges(rest.scaled_by_logs(start), settled)
        start = np.zeros(rest.n)
    cancellations = 0
    for _ in range(2 * whole.n + 1):  # there are fewer than n merges, and fewer than n blocks
        if not len(rest):
            break
        found = search_one(rest, np.exp(start), settled.report_search)
        if found.group is None and rest is whole:  # the usual case: the first search finished
            return Balanced(np.log(found.scale), _by_level(found.cycles, found.arcs))
        rest = rest.scaled(found.scale)
        settled.add_cycles(rest, found.cycles, found.arcs)
        if found.group is None:  # a later search finished
            settled.final.append(rest)
            break
        rest, block = _without_bridges(rest.contracted(found.group), settled)

        # After a search that stalls, cycle cancelling finds 1 level; after another, 2; then 4 ...
        cancellations = max(2 * cancellations, 1) if len(found.cycles) < _FEW_CYCLES else 0
        for _ in range(cancellations):
            if len(rest):
                rest = _contract_in_worst_block(rest, block, settled)
        start = np.zeros(rest.n)
    else:
        raise ConvergenceError("Balancing did not finish within its bound on the rounds.")
    return Balanced(settled.log_scales(), settled.levels())


@dataclass
class _Settled:
    """What the rounds have settled so far, with pairs and arcs numbered as in the whole graph."""

    whole: Pairs
    report: Report
    merges: int = 0
    """A cycle through k groups counts as k - 1 merges, so there are n - 1 in all at most."""
    cycles: list[Cycle] = field(default_factory=list)
    arcs: list[list[int]] = field(default_factory=list)
    final: list[Pairs] = field(default_factory=list)
    """Pairs whose ratios are final. In the end they connect the whole graph."""

    def add_cycles(self, pairs: Pairs, cycles: list[Cycle], arcs: list[list[int]]) -> None:
        """Add contracted cycles, whose arcs are numbered as in `pairs` and have final ratios."""
        runs_back, pair = np.divmod(np.fromiter(chain.from_iterable(arcs), np.int64), len(pairs))
        self.final.append(pairs.subset(pair))
        renumbered = iter((pairs.number[pair] + runs_back * len(self.whole)).tolist())
        self.arcs += [[next(renumbered) for _ in cycle] for cycle in arcs]
        self.cycles += cycles
        self.merges += len(pair) - len(cycles)
        self.report(self.merges, self.whole.n - 1)

    def report_search(self, further_merges: int, _total: int) -> None:
        """Report the settled merges together with those of a search that is under way."""
        self.report(self.merges + further_merges, self.whole.n - 1)

    def log_scales(self) -> Floats:
        """The logarithms of the scales under which the whole graph has the final ratios."""
        number = np.concatenate([pairs.number for pairs in self.final])
        ratio = np.concatenate([pairs.ratio for pairs in self.final])
        given = self.whole.subset(number)
        return potentials(given.n, given.first, given.second, np.log(ratio / given.ratio))

    def levels(self) -> list[TiedCycles]:
        """The levels. The blocks were solved in any order, so the cycles are sorted by root."""
        if self.cycles:
            by_root = sorted(self.cycles, key=attrgetter("z", "remainder"), reverse=True)
            number_levels(by_root, len(by_root))
        return _by_level(self.cycles, self.arcs)


def _by_level(cycles: list[Cycle], arcs: list[list[int]]) -> list[TiedCycles]:
    """Gather cycles by the `level` that `number_levels` gave them, and drop those that have none.

    `cycles` and their `arcs` are in the order of contraction, which is kept within each level.
    """
    levels: dict[int, TiedCycles] = {}
    for cycle, cycle_arcs in zip(cycles, arcs, strict=True):
        if cycle.level in levels:
            levels[cycle.level].cycles.append(cycle_arcs)
        elif cycle.level != NONE:
            levels[cycle.level] = TiedCycles(cycle.z, [cycle_arcs])
    return [levels[level] for level in range(len(levels))]


def _without_bridges(pairs: Pairs, settled: _Settled) -> tuple[Pairs, Ints]:
    """Split a graph into blocks, and settle its bridges. Also return each vertex's block."""
    pairs, block = pairs.split_into_blocks()
    block_of_pair = block[pairs.first]
    is_bridge = np.bincount(block_of_pair)[block_of_pair] == 1
    settled.final.append(replace(pairs, ratio=pairs.a).subset(is_bridge))
    return pairs.subset(~is_bridge), block


def _contract_in_worst_block(pairs: Pairs, block: Ints, settled: _Settled) -> Pairs:
    """Contract a critical cycle of the block that has the worst error, and return what remains."""
    worst_block = block[pairs.first[pairs.errors().argmax()]]
    is_inside = block[pairs.first] == worst_block
    solved, cycle, arcs = _cancel_cycles(pairs.subset(is_inside))
    if not len(arcs):
        settled.final.append(solved)
        return pairs.subset(~is_inside)
    settled.add_cycles(solved, [cycle], [arcs.tolist()])
    ratio, group = pairs.ratio.copy(), np.arange(pairs.n)
    ratio[is_inside] = solved.ratio
    tails, _ = solved.arcs()
    group[tails[arcs]] = tails[arcs[-1]]
    return replace(pairs, ratio=ratio).contracted(group)


def _cancel_cycles(pairs: Pairs) -> tuple[Pairs, Cycle, Ints]:
    """Algorithm 3: from z = 0, raise z to the root of a negative cycle until there is none.

    Return the pairs rescaled so that their worst error is least, a critical cycle, and its arcs in
    order. If every pair can meet its target, the cycle has no arcs.
    """
    a, b = np.concatenate([pairs.a, pairs.b]), np.concatenate([pairs.b, pairs.a])
    search, upper_bound = Search(pairs.n, *pairs.arcs()), float(pairs.errors().max())
    critical, arcs = Cycle(), np.zeros(0, np.int64)
    # z rises with each cycle, so none comes back. In practice a few dozen steps are the most.
    for _ in range(1000 + 10 * len(pairs)):
        ratio = np.concatenate([pairs.ratio, 1 / pairs.ratio])
        found = search.run(_lengths(a, b, ratio, critical))
        if isinstance(found, Forest):
            pairs = pairs.scaled_by_logs(found.labels)
            if found.labels.min() > -_PRECISE_DISTANCE:  # if not, search again from the new ratios
                return pairs, critical, arcs
        else:
            arcs = found
            critical = root_of_cycle(a[arcs], b[arcs], ratio[arcs], critical, upper_bound)
    raise ConvergenceError("Cycle cancelling did not reach the optimum within its bound.")


def _lengths(a: Floats, b: Floats, ratio: Floats, cycle: Cycle) -> Floats:
    """Each arc's length ln(r / L(z)) at the root of `cycle`.

    The lengths are raised by a margin, so that rounding cannot leave that cycle negative.
    """
    bound = np.fmax(np.fmax((a - cycle.z) - cycle.remainder, NO_BOUND), 1 / (b + cycle.z))
    lengths = np.log(ratio / bound)
    raised: Floats = lengths + _LENGTH_MARGIN * (1 + np.abs(lengths))
    return raised
