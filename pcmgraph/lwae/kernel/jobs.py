"""Take each matrix of a job through the kernel: load it, sweep it, and store its result."""

import math

from pcmgraph.lwae.kernel.records import NONE, Job, Memory
from pcmgraph.lwae.kernel.sweep import begin, turn

BUSY, DONE, DISCONNECTED, STUCK = range(4)

_TURNS_PER_ARC = 1000


def advance(memory: Memory, job: Job, turns: int) -> int:
    """Go on for at most so many turns, and return one of the four states above."""
    state = memory.state[0]
    most_turns = min(_TURNS_PER_ARC * (len(memory.arcs) + 1), NONE - 1)
    for _ in range(turns):
        if state.turns == 0:
            _load(memory, job, state.solved)
            begin(memory)
        if state.turns == most_turns:
            return STUCK
        state.turns += 1
        if not turn(memory):
            if not _store(memory, job, state.solved):
                return DISCONNECTED
            state.solved, state.turns = state.solved + 1, 0
            if state.solved == len(job.z):
                return DONE
    return BUSY


def _load(memory: Memory, job: Job, matrix: int) -> None:
    """Lay out the arcs of the pairs that are not missing, by their tails."""
    arcs, items = memory.arcs, memory.items
    first, second = job.first, job.second
    forward, backward = job.forward[matrix], job.backward[matrix]
    for item in items:
        item.degree = 0
    for pair in range(len(first)):
        if not math.isnan(forward[pair]):
            items[first[pair]].degree += 1
            items[second[pair]].degree += 1
    start = 0
    for item in items:
        item.start = item.stop = start
        start += item.degree
    for pair in range(len(first)):
        if not math.isnan(forward[pair]):
            tail, head = items[first[pair]], items[second[pair]]
            out, back = arcs[tail.stop], arcs[head.stop]
            out.head, out.reverse, out.number = second[pair], head.stop, pair
            back.head, back.reverse, back.number = first[pair], tail.stop, len(first) + pair
            out.a = back.b = forward[pair]
            out.b = back.a = backward[pair]
            out.ratio = back.inverse = job.start[pair]
            out.inverse = back.ratio = 1.0 / job.start[pair]
            tail.stop += 1
            head.stop += 1


def _store(memory: Memory, job: Job, matrix: int) -> bool:
    """Read the weights off a spanning tree, and say whether it reaches every item."""
    arcs, items, queue, _, _, links, states = memory  # the heap's row is free by now
    state, log_v = states[0], job.log_v[matrix]
    job.z[matrix] = links[0].z if state.levels else 0.0
    job.dimension[matrix] = state.dimension
    job.level_count[matrix] = max(state.levels + (state.groups > 1), 1)

    for item in items:
        item.parent = NONE
    queue[0].holder, done, reached = 0, 0, 1
    while done < reached < len(items):
        tail = queue[done].holder
        done += 1
        for number in range(items[tail].start, items[tail].stop):
            arc = arcs[number]
            if arc.head != 0 and items[arc.head].parent == NONE:
                log_v[arc.head] = log_v[tail] + (job.shift[arc.number] - math.log(arc.ratio))
                items[arc.head].parent, queue[reached].holder = arc.number, arc.head
                reached += 1
    return reached == len(items)
