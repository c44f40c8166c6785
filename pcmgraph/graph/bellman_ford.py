"""The Bellman-Ford algorithm, which finds shortest paths or a negative cycle.

The algorithm keeps a forest of paths, and a vertex's *label* is the length of its path. To *scan* a
vertex is to offer its path, longer by one arc, to the head of each arc out of it. A head accepts an
offer that is below its label, and must then be scanned in turn. Two known ideas keep the scans few:

- As in Goldberg and Radzik's method, each pass scans in topological order, so that a lower label
  runs down a whole path in one pass. A depth-first search finds that order, usually along only the
  arcs whose offers would be accepted. After much work it follows all arcs for one pass, because in
  an acyclic digraph one such pass finds every shortest path.
- As in Tarjan's subtree disassembly, a vertex that accepts an offer detaches its subtree, whose
  labels are then out of date and not worth a scan. If the offer came from inside that subtree, the
  offer closes a negative cycle.

After k passes, a vertex that still needs a scan has a path of at least k arcs. So n passes are
enough for n vertices. Sums of floats are rounded up, so every reported cycle is truly negative.

`Search` is the interface. The functions from `_make_passes` on are a kernel: code that runs either
interpreted or compiled (see `pcmgraph.graph.runtime`). The kernel needs the edges sorted by tail.
So *edge* k is the caller's k-th edge, and *arc* k is the k-th after that sorting.
"""

import math
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from pcmgraph._support.arrays import Floats, Ints
from pcmgraph.errors import ConvergenceError
from pcmgraph.graph.connectivity import sums_from_roots
from pcmgraph.graph.runtime import NONE, Engine, Kernel

# A pass follows all arcs once the work since the last such pass is this many times n + m.
_SWEEPS = 4
_WIDE = 20  # with this many edges at each depth, numpy adds a forest up faster than a loop does


class Forest(NamedTuple):
    """Shortest paths: on every edge, labels[head] <= labels[tail] + length, apart from rounding.

    Attributes:
        labels: The length of each vertex's path, rounded up at each step; infinite if it has none.
        edges: The forest's edges.
        depths: For each of `edges`, the number of edges on the path that ends with it.
    """

    labels: Floats
    edges: Ints
    depths: Ints


class Search:
    """A digraph, stored so that it can be searched with one set of lengths after another.

    Attributes:
        n: The number of vertices.
        tail, head: Edge k runs from `tail[k]` to `head[k]`.
        first_arc: The arcs out of vertex v are those from `first_arc[v]` up to `first_arc[v + 1]`.
        arc_head: The head of each arc.
    """

    def __init__(self, n: int, tail: Ints, head: Ints) -> None:
        self.n, self.tail, self.head = n, tail, head
        is_sorted = (tail[:-1] <= tail[1:]).all()  # as the edges of a matrix always are
        self._edge_of_arc = None if is_sorted else _stable_order(tail)
        self.first_arc = np.zeros(n + 1, np.uint32)
        self.first_arc[1:] = np.bincount(tail, minlength=n).cumsum()
        self.arc_head = self.by_arc(head).astype(np.uint32)

    def run(
        self, lengths: Floats, source: int | None = None, skips_cycles: bool = False
    ) -> Forest | Ints:
        """The shortest paths from `source`, or the edges of a negative cycle.

        With no source, a path may start at any vertex, so that no label is above 0. The lengths
        must be finite. A cycle's edges are in order, from the one with the lowest number.

        With `skips_cycles`, an offer that would close a cycle is not made, so the result is always
        a forest. That is for cycles that are negative by a rounding error: a path then exceeds the
        shortest by no more than the errors of the cycles that the shortest one runs along.
        """
        labels = np.full(self.n, 0.0 if source is None else np.inf)
        if source is not None:
            labels[source] = 0.0
        engine = _KERNEL.engine_for(self.n + len(lengths))
        memory = _memory(
            engine, skips_cycles, self.first_arc, self.arc_head, self.by_arc(lengths), labels
        )
        work_budget = engine.work_budget // 10  # arcs that are read out of order take longer
        if not any(engine.run(memory, work_budget) for _ in range(self.n + 1)):
            raise ConvergenceError("The shortest paths did not settle within n passes.")
        if size := engine.column(memory.progress, "cycle_size").item():
            return self.cycle_of(memory.cycle[:size][::-1])
        arcs, depths = (engine.column(memory.vertices, name) for name in ("arc", "depth"))
        has_arc = arcs != NONE
        edges = self.edges_of(arcs[has_arc])
        return Forest(np.asarray(memory.label), edges, depths[has_arc].astype(np.int64))

    def any_cycle(self) -> Ints | None:
        """The edges of some cycle, if there is one."""
        found = self.run(np.full(len(self.tail), -1.0))
        return None if isinstance(found, Forest) else found

    def within(self, edges: Ints) -> "Search":
        """The digraph of these edges alone. Its edge k is `edges[k]` of this one."""
        return Search(self.n, self.tail[edges], self.head[edges])

    def path_lengths(self, forest: Forest, lengths: NDArray[Any]) -> NDArray[Any]:
        """The length of each vertex's path in the forest, in the arithmetic of `lengths`."""
        if lengths.dtype == np.int64:
            edges = forest.edges
            return sums_from_roots(self.n, self.tail[edges], self.head[edges], lengths[edges])
        # Add along each path from its root. That takes the fewest additions, which matters for
        # Fractions, and floats come out as they would from `sum` over the path.
        edges = forest.edges[_stable_order(forest.depths)]
        totals: Any = np.zeros(self.n, lengths.dtype)
        if forest.depths.max(initial=0) * _WIDE <= len(edges):
            for level in np.split(edges, np.bincount(forest.depths).cumsum()):
                totals[self.head[level]] = totals[self.tail[level]] + lengths[level]
            return np.asarray(totals)
        totals = totals.tolist()
        columns = (column[edges].tolist() for column in (self.tail, self.head, lengths))
        for tail, head, length in zip(*columns, strict=True):
            totals[head] = totals[tail] + length
        return np.fromiter(totals, lengths.dtype, self.n)

    def by_arc(self, values: NDArray[Any]) -> NDArray[Any]:
        """One value for each edge, put in the order of the arcs."""
        return values if self._edge_of_arc is None else values[self._edge_of_arc]

    def edges_of(self, arcs: Any) -> Ints:
        """The edges that a kernel's list or array of arcs stands for."""
        numbers = np.array(arcs, np.int64)
        return numbers if self._edge_of_arc is None else self._edge_of_arc[numbers]

    def cycle_of(self, arcs: Any) -> Ints:
        """The edges for the arcs of a cycle, in order from the edge with the lowest number."""
        edges = self.edges_of(arcs)
        return np.roll(edges, -edges.argmin())


def _stable_order(keys: Ints) -> Ints:
    """The same as a stable `argsort` of keys below 2^31, but much faster.

    Each key and its position are packed into one integer, so that a plain sort will do.
    """
    order: Ints = np.sort(keys << 32 | np.arange(len(keys))) & (2**32 - 1)
    return order


@dataclass(slots=True)
class _Vertex:
    """A vertex's place in the forest.

    The vertices of each tree form a circular linked list in preorder. So the subtree of a vertex is
    the run of deeper vertices that follows it.
    """

    arc: int = 0  # the arc from its parent, or NONE
    parent: int = 0
    depth: int = 0  # NONE if the vertex is in no tree
    before: int = 0  # its neighbours in the linked list
    after: int = 0
    next_arc: int = 0  # where the depth-first search goes on from this vertex
    needs_scan: bool = False  # the vertex has not been scanned with its present label
    is_waiting: bool = False  # the vertex is in `_Memory.waiting`
    is_ordered: bool = False  # the vertex is in `_Memory.order`


@dataclass(slots=True)
class _Progress:
    """How far a search has come. All its numbers start from 0."""

    passes: int = 0
    work: float = 0.0  # the vertices and arcs visited since the last pass that followed all arcs
    waiting: int = 0  # the number of vertices in `_Memory.waiting`
    cycle_size: int = 0  # 0 until a negative cycle is found
    cycle_mean: float = 0.0
    skips_cycles: bool = False  # as in `Search.run`


class _Memory(NamedTuple):
    """All that the kernel works on."""

    first: Any  # as `Search.first_arc`
    head: Any
    length: Any
    label: Any  # at the start, each vertex with a finite label is a root
    vertices: Any
    progress: Any
    waiting: Any  # the vertices that the next pass starts from
    order: Any  # the depth-first search's stack at the front, and the order of scans at the back
    cycle: Any  # the arcs of a negative cycle, last first


def _memory(engine: Engine, skips_cycles: bool, *arrays: NDArray[Any]) -> _Memory:
    """The memory for a new search, from the arrays `first`, `head`, `length` and `label`."""
    first, head, length, label = map(engine.adopt, arrays)
    n = len(label)
    waiting, order, cycle = (engine.adopt(np.zeros(n, np.uint32)) for _ in range(3))
    records = engine.row(_Vertex, n), engine.filled(_Progress, skips_cycles=[skips_cycles])
    return _Memory(first, head, length, label, *records, waiting, order, cycle)


def _make_passes(memory: _Memory, work_budget: int) -> bool:
    """Make passes until about `work_budget` arcs are visited. Return whether the search is over."""
    progress, n = memory.progress[0], len(memory.label)
    if progress.passes == 0:
        _make_roots(memory)
    while work_budget > 0:
        progress.passes += 1
        follows_all = progress.work > _SWEEPS * (n + len(memory.head))
        work = 0
        for place in range(_order_scans(memory, follows_all), n):
            vertex = memory.order[place]
            memory.vertices[vertex].is_ordered = False
            work += 1 + int(memory.first[vertex + 1]) - int(memory.first[vertex])
            if memory.vertices[vertex].needs_scan:
                _scan(memory, vertex)
        if progress.waiting == 0 or progress.cycle_size > 0:
            return True
        progress.work = 0.0 if follows_all else progress.work + work
        work_budget -= work + 1
    return False


def _make_roots(memory: _Memory) -> None:
    """Start the forest with a tree of one vertex for each finite label."""
    for vertex in range(len(memory.label)):
        record = memory.vertices[vertex]
        record.arc = record.depth = NONE
        record.needs_scan = record.is_waiting = record.is_ordered = False
        if memory.label[vertex] < math.inf:
            record.depth, record.before, record.after = 0, vertex, vertex
            _request_scan(memory, vertex)


def _request_scan(memory: _Memory, vertex: int) -> None:
    record, progress = memory.vertices[vertex], memory.progress[0]
    record.needs_scan = True
    if not record.is_waiting:
        record.is_waiting = True
        memory.waiting[progress.waiting] = vertex
        progress.waiting += 1


def _accepts(memory: _Memory, vertex: int, offer: float) -> Any:
    """Whether a vertex accepts an offer.

    A detached vertex accepts an equal offer too. Its parent's label has fallen, but rounding can
    hide that: 1 + 1e20 is no less than 3 + 1e20. The vertex would then never rejoin the forest.
    """
    label = memory.label[vertex]
    return offer < label or (offer == label and memory.vertices[vertex].depth == NONE)


def _order_scans(memory: _Memory, follows_all: bool) -> int:
    """Write this pass's vertices at the back of `order`, and return the place where they start.

    They are the waiting vertices that have an offer to make, and all that those offers will reach.
    """
    start, progress = len(memory.order), memory.progress[0]
    for place in range(progress.waiting):
        vertex = memory.waiting[place]
        record = memory.vertices[vertex]
        record.is_waiting = False
        if follows_all:
            start = _order_from(memory, vertex, start, True)
        elif record.needs_scan and not record.is_ordered:
            record.needs_scan = False
            for arc in range(memory.first[vertex], memory.first[vertex + 1]):
                if _accepts(memory, memory.head[arc], memory.label[vertex] + memory.length[arc]):
                    record.needs_scan = True
                    start = _order_from(memory, memory.head[arc], start, False)
            if record.needs_scan and not record.is_ordered:
                record.is_ordered = True
                start -= 1
                memory.order[start] = vertex
    progress.waiting = 0
    return start


def _order_from(memory: _Memory, root: int, start: int, follows_all: bool) -> int:
    """Put what `root` reaches in topological order just before `start`. Return the new start.

    This is a depth-first search. Unless it follows all arcs, it follows those whose offer is at
    most the head's label, because the head will accept as soon as the tail's label falls.
    """
    first, head, length, label = memory.first, memory.head, memory.length, memory.label
    vertices, order = memory.vertices, memory.order
    if vertices[root].is_ordered:
        return start
    vertices[root].is_ordered, vertices[root].next_arc = True, first[root]
    order[0], height = root, 1
    while height > 0:
        vertex = order[height - 1]
        for arc in range(vertices[vertex].next_arc, first[vertex + 1]):
            other = head[arc]
            offer = label[vertex] + length[arc]
            is_followed = follows_all or (offer <= label[other] and offer < math.inf)
            if is_followed and not vertices[other].is_ordered:
                vertices[vertex].next_arc = arc + 1
                vertices[other].is_ordered, vertices[other].next_arc = True, first[other]
                order[height] = other
                height += 1
                break
        else:  # no arc is left to follow, so the vertex goes before all that it reaches
            height -= 1
            start -= 1
            order[start] = vertex
    return start


def _scan(memory: _Memory, tail: int) -> None:
    """Make an offer to the head of each arc out of `tail`."""
    memory.vertices[tail].needs_scan = False
    label = memory.label[tail]
    for arc in range(memory.first[tail], memory.first[tail + 1]):
        head, length = memory.head[arc], memory.length[arc]
        offer = label + length
        if offer > memory.label[head]:
            continue
        if offer - label < length or offer - length < label:  # the sum was rounded down
            offer = math.nextafter(offer, math.inf)
        if _accepts(memory, head, offer):
            if memory.progress[0].skips_cycles and _is_in_subtree(memory, head, tail):
                continue
            if _detach_subtree(memory, head, tail):
                _record_cycle(memory, tail, arc, offer - memory.label[head])
                return
            memory.label[head] = offer
            _attach(memory, tail, arc)


def _is_in_subtree(memory: _Memory, top: int, sought: int) -> bool:
    """Whether `sought` is `top` or lies below it."""
    vertices, vertex = memory.vertices, top
    while vertex != sought and vertices[top].depth != NONE:
        vertex = vertices[vertex].after
        if vertices[vertex].depth <= vertices[top].depth:
            return False
    return vertex == sought


def _detach_subtree(memory: _Memory, top: int, sought: int) -> bool:
    """Take `top` and its subtree out of the forest. Return whether `sought` was among them."""
    vertices = memory.vertices
    depth, before, vertex = vertices[top].depth, vertices[top].before, vertices[top].after
    if depth == NONE:
        return False
    is_found = top == sought
    while vertices[vertex].depth > depth:
        is_found |= vertex == sought
        vertices[vertex].depth, vertices[vertex].needs_scan = NONE, False
        vertex = vertices[vertex].after
    vertices[top].depth, vertices[top].needs_scan = NONE, False
    vertices[before].after, vertices[vertex].before = vertex, before
    return is_found


def _attach(memory: _Memory, tail: int, arc: int) -> None:
    """Make the head of `arc` a child of `tail`."""
    head = memory.head[arc]
    parent, child = memory.vertices[tail], memory.vertices[head]
    child.arc, child.parent, child.depth = arc, tail, parent.depth + 1
    child.before, child.after = tail, parent.after
    memory.vertices[parent.after].before = head
    parent.after = head
    _request_scan(memory, head)


def _record_cycle(memory: _Memory, tail: int, arc: int, total: float) -> None:
    """Keep the negative cycle that `arc` closes, if its mean is the least so far.

    `total` is the cycle's length. The pass goes on to look for a better cycle. This cycle's
    vertices get the label minus infinity, so that they accept no more offers and no later cycle
    runs through them.
    """
    head, progress = memory.head[arc], memory.progress[0]
    memory.vertices[head].arc, memory.vertices[head].parent = arc, tail
    vertex, size = head, 0
    while memory.label[vertex] > -math.inf:
        memory.label[vertex] = -math.inf
        vertex = memory.vertices[vertex].parent
        size += 1
    if progress.cycle_size == 0 or total / size < progress.cycle_mean:
        progress.cycle_size, progress.cycle_mean = size, total / size
        for place in range(size):
            memory.cycle[place] = memory.vertices[vertex].arc
            vertex = memory.vertices[vertex].parent


def _sample_arguments(engine: Engine) -> tuple[Any, ...]:
    indices, numbers = np.zeros(1, np.uint32), np.zeros(1)
    return _memory(engine, False, indices, indices, numbers, numbers), 0


_KERNEL = Kernel(_make_passes, _sample_arguments, worth_compiling=100_000)
