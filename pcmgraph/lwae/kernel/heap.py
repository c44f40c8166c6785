"""A binary max-heap of numbered nodes, whose keys can change.

A row of n + 1 records holds nodes 0 to n - 1. In the last record, `place` is the heap's size and
`popped` counts the nodes that have left it.
"""

from collections.abc import Sequence

from pcmgraph.lwae.kernel.records import NONE, Node

Heap = Sequence[Node]


def reset(heap: Heap) -> None:
    """Make any row of records an empty heap whose keys are 0."""
    for node in heap:
        node.key, node.remainder, node.place = 0.0, 0.0, NONE
    heap[-1].place = heap[-1].popped = 0


def clear(heap: Heap) -> None:
    """`reset`, in time proportional to the nodes that were used."""
    for k in range(heap[-1].popped):
        heap[heap[k].popped].key = 0.0
    for k in range(heap[-1].place):
        node = heap[heap[k].holder]
        node.key, node.place = 0.0, NONE
    heap[-1].place = heap[-1].popped = 0


def top_key(heap: Heap) -> float:
    """The largest key, or 0 if the heap is empty."""
    return heap[heap[0].holder].key if heap[-1].place else 0.0


def lift(heap: Heap, number: int) -> None:
    """Add a node, or restore the order after its key rose."""
    node = heap[number]
    place = node.place
    if place == NONE:
        place = heap[-1].place
        heap[-1].place += 1
    while place > 0:
        parent = heap[(place - 1) >> 1].holder
        if not _is_above(node, heap[parent]):
            break
        heap[place].holder, heap[parent].place = parent, place
        place = (place - 1) >> 1
    heap[place].holder, node.place = number, place


def sink(heap: Heap, number: int) -> None:
    """Put a node at the top, and restore the order from there."""
    node, size, place = heap[number], heap[-1].place, 0
    while 2 * place + 1 < size:
        left, right = 2 * place + 1, min(2 * place + 2, size - 1)
        below = left + _is_above(heap[heap[right].holder], heap[heap[left].holder])
        child = heap[below].holder
        if not _is_above(heap[child], node):
            break
        heap[place].holder, heap[child].place = child, place
        place = below
    heap[place].holder, node.place = number, place


def pop(heap: Heap) -> int:
    """Remove the node with the largest key. It keeps that key until `clear`."""
    top, counts = heap[0].holder, heap[-1]
    counts.place -= 1
    sink(heap, heap[counts.place].holder)
    heap[top].place, heap[counts.popped].popped = NONE, top
    counts.popped += 1
    return top


def _is_above(one: Node, other: Node) -> bool:
    # Here and in the other inner loops, `|` and `&` spare the processor a branch to mispredict.
    return (one.key > other.key) | ((one.key == other.key) & (one.remainder > other.remainder))
