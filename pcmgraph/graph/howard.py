"""Howard's policy iteration, which usually finds the best mean cycle in a few quick rounds.

A *policy* chooses at most one arc into each vertex. Followed backwards, the chosen arcs lead every
vertex to a cycle, or to a vertex with no chosen arc. A round has two steps:

1. *Evaluate* the policy. Each vertex is labelled with the length of the shortest path of chosen
   arcs that ends there. The empty path counts, so no label is above 0. If the chosen arcs form a
   negative cycle, the round ends here and reports the cycle.
2. *Improve* the policy. Each vertex switches to any arc that offers it a lower label.

After a negative cycle, the caller (`pcmgraph.graph.cycle_ratio`) changes the lengths so that this
cycle has length 0, and the rounds go on from the same policy. Keeping the policy is what makes the
method fast: a Bellman-Ford search would start again from nothing. If a round changes no arc, the
labels are the shortest paths that `Search.run` would find, and prove that no cycle is negative.

No good bound on the number of rounds is known, and a long path can take one round for each vertex.
So the caller limits the rounds, and leaves the rest to `Search`.
"""

import math
import sys
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from pcmgraph._support.arrays import Floats, Ints
from pcmgraph.graph.bellman_ford import Forest, Search
from pcmgraph.graph.runtime import NONE, Engine, Kernel

_EPSILON = sys.float_info.epsilon
_ON_STACK = NONE - 1  # the `depth` that marks a vertex as being in `_Memory.stack`


class Policy:
    """A choice of one arc into each vertex. It starts with the shortest arc under `lengths`.

    Attributes:
        first_cycle: The edges of that first policy's cycle of least mean; None if it has no cycle.
    """

    def __init__(self, search: Search, lengths: Floats) -> None:
        self._search = search
        self._engine = _KERNEL.engine_for(search.n + len(lengths))
        arrays = search.first_arc, search.arc_head, search.by_arc(lengths)
        self._memory = _memory(self._engine, *arrays)
        self._engine.run(self._memory, True)
        self.first_cycle = self._cycle() if self._outcome("cycle_size") else None

    def set_lengths(self, lengths: Floats) -> None:
        """Use these finite lengths in the rounds that follow."""
        self._memory = self._memory._replace(
            length=self._engine.adopt(self._search.by_arc(lengths))
        )

    def run_round(self) -> Ints | Forest | None:
        """A negative cycle, or the shortest paths, or None if this round has found neither."""
        self._engine.run(self._memory, False)
        if self._outcome("cycle_mean") < 0:
            return self._cycle()
        if self._outcome("has_changed"):
            return None
        arcs, depths = (self._engine.column(self._memory.vertices, x) for x in ("arc", "depth"))
        has_arc = depths > 0
        edges = self._search.edges_of(arcs[has_arc])
        return Forest(np.array(self._memory.label), edges, depths[has_arc].astype(np.int64))

    def _outcome(self, name: str) -> Any:
        return self._engine.value(self._memory.outcome, name)

    def _cycle(self) -> Ints:
        return self._search.cycle_of(self._memory.cycle[: self._outcome("cycle_size")])


@dataclass(slots=True)
class _Vertex:
    arc: int = 0  # the chosen arc into this vertex, or NONE
    parent: int = 0  # the tail of that arc
    depth: int = 0  # the number of arcs on the path of its label; NONE until it has a label


@dataclass(slots=True)
class _Outcome:
    """What a round has found."""

    cycle_mean: float = 0.0  # of the policy's best cycle; infinite if the policy has no cycle
    cycle_size: int = 0
    has_changed: bool = False


class _Memory(NamedTuple):
    """All that the kernel works on."""

    first: Any  # as `Search.first_arc`
    head: Any
    length: Any
    label: Any
    stack: Any  # a vertex, its parent, and so on up to the first vertex that has a label
    cycle: Any  # the arcs of the policy's best cycle
    vertices: Any
    outcome: Any


def _memory(engine: Engine, first: NDArray[Any], head: NDArray[Any], length: Floats) -> _Memory:
    n = len(first) - 1
    arrays = first, head, length, np.zeros(n), np.zeros(n, np.uint32), np.zeros(n, np.uint32)
    first, head, length, label, stack, cycle = map(engine.adopt, arrays)
    records = engine.row(_Vertex, n), engine.row(_Outcome, 1)
    return _Memory(first, head, length, label, stack, cycle, *records)


def _run_round(memory: _Memory, is_first: bool) -> None:
    """The kernel. A round visits each arc once, so it needs no budget of work."""
    outcome = memory.outcome[0]
    outcome.cycle_mean, outcome.cycle_size, outcome.has_changed = math.inf, 0, False
    if is_first:
        _choose_shortest_arcs(memory)
    _evaluate(memory)
    if not is_first and outcome.cycle_mean >= 0:
        _improve(memory)


def _choose_shortest_arcs(memory: _Memory) -> None:
    """Choose the shortest arc into each vertex. Meanwhile `label` holds the length of that arc."""
    for vertex in range(len(memory.label)):
        memory.label[vertex], memory.vertices[vertex].arc = math.inf, NONE
    for tail in range(len(memory.label)):
        for arc in range(memory.first[tail], memory.first[tail + 1]):
            head = memory.head[arc]
            if memory.length[arc] < memory.label[head]:
                memory.label[head] = memory.length[arc]
                memory.vertices[head].arc, memory.vertices[head].parent = arc, tail


def _evaluate(memory: _Memory) -> None:
    """Label every vertex after its parent: climb to a labelled vertex, and label the way down."""
    vertices, label, stack = memory.vertices, memory.label, memory.stack
    for vertex in range(len(label)):
        label[vertex] = 0.0
        vertices[vertex].depth = 0 if vertices[vertex].arc == NONE else NONE
    for start in range(len(label)):
        while vertices[start].depth == NONE:  # a second time if the first climb met a cycle
            stack[0], vertices[start].depth, height = start, _ON_STACK, 1
            top = vertices[start].parent
            while vertices[top].depth == NONE:
                stack[height], vertices[top].depth = top, _ON_STACK
                top, height = vertices[top].parent, height + 1
            if vertices[top].depth == _ON_STACK:
                _cut_cycle(memory, top, height)
                continue
            for place in range(height - 1, -1, -1):
                record = vertices[stack[place]]
                offer = _upper_sum(label[record.parent], memory.length[record.arc])
                label[stack[place]] = min(offer, 0.0)
                record.depth = vertices[record.parent].depth + 1 if offer < 0 else 0


def _cut_cycle(memory: _Memory, top: int, height: int) -> None:
    """Measure the cycle from `top` to the end of the stack, and make one of its vertices a root.

    On a cycle every vertex waits for its parent's label, so one vertex must get its label first.
    That root is where the running total of the lengths round the cycle is greatest. Unless the
    cycle is negative, no path along the cycle to the root is negative, so the root's label is 0.
    The other vertices on the stack are left without a label, to be climbed again.
    """
    vertices, stack, outcome = memory.vertices, memory.stack, memory.outcome[0]
    total, greatest, root, size = 0.0, -math.inf, top, 0
    while size == 0 or stack[height - size] != top:
        size += 1
        total = _upper_sum(total, memory.length[vertices[stack[height - size]].arc])
        if total >= greatest:
            greatest, root = total, stack[height - size]
    if total / size < outcome.cycle_mean:
        outcome.cycle_mean, outcome.cycle_size = total / size, size
        for place in range(size):
            memory.cycle[place] = vertices[stack[height - 1 - place]].arc
    for place in range(height):
        vertices[stack[place]].depth = NONE
    vertices[root].depth = 0


def _improve(memory: _Memory) -> None:
    """Let each vertex switch to any arc that lowers its label. Later arcs see the lower label."""
    vertices, label = memory.vertices, memory.label
    for tail in range(len(label)):
        tail_label = label[tail]
        # Drop a chosen arc that is no better than the empty path, to shorten the next evaluation.
        vertices[tail].arc = vertices[tail].arc if tail_label < 0 else NONE
        for arc in range(memory.first[tail], memory.first[tail + 1]):
            head, offer = memory.head[arc], _upper_sum(tail_label, memory.length[arc])
            if offer < label[head]:
                label[head], memory.outcome[0].has_changed = offer, True
                vertices[head].arc, vertices[head].parent = arc, tail


def _upper_sum(x: float, y: float) -> float:
    """x + y, raised by more than its rounding error, so that no cycle is falsely negative."""
    total = x + y
    return total + _EPSILON * abs(total)


def _sample_arguments(engine: Engine) -> tuple[Any, ...]:
    indices = np.zeros(1, np.uint32)
    return _memory(engine, indices, indices, np.zeros(1)), True


# `worth_compiling` assumes that a digraph takes about 20 rounds.
_KERNEL = Kernel(_run_round, _sample_arguments, worth_compiling=50_000)
