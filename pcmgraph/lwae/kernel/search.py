"""Lower one arc's error by moving the groups near it, or find the cycle that prevents it.

The arc's ratio rises if its head is lowered or its tail raised. Lowering a group strains the arcs
that leave it, and raising one strains those that enter it, so the move spreads along paths of
little slack. Dijkstra's algorithm follows them ahead of the head and behind the tail. A group's key
is exp(-slack) of the best path to it. An arc that is already worse than the target counts as having
no slack, so it gets no worse.
"""

import math

from pcmgraph.lwae.kernel.cycles import least_ratio
from pcmgraph.lwae.kernel.heap import Heap, clear, lift, pop, top_key
from pcmgraph.lwae.kernel.records import NONE, Memory
from pcmgraph.lwae.tolerances import ROUNDING


def improve(memory: Memory, arc: int, z: float, remainder: float) -> int:
    """Bring an arc's error down to z, and return how many groups the larger front took.

    If it cannot be done, return `NONE` and leave a cycle that is negative at z in the links.
    """
    arcs, items, _, ahead, behind, _, _ = memory
    goal = arcs[arc].ratio / least_ratio(arcs[arc].a, arcs[arc].b, z, remainder)
    _start(ahead, items[arcs[arc].head].group)
    _start(behind, _tail_group(memory, arc))

    # Work on the side that has had less, counting its next group: so a large group stays put.
    best, meeting, lead = goal * (1 + ROUNDING / 2), NONE, 0
    while top_key(ahead) * top_key(behind) > best:  # each round pops a group
        forward, backward = items[ahead[0].holder].degree, items[behind[0].holder].degree
        is_ahead = lead + forward <= backward
        lead = lead + forward if is_ahead else lead - backward
        best, meeting = _expand(memory, is_ahead, z, remainder, best, meeting)

    if meeting == NONE:
        reach = max(top_key(ahead), goal)
        _move(memory, True, reach, z)
        _move(memory, False, goal / reach, z)
    else:
        _write_cycle(memory, arc, meeting)
    involved = max(ahead[-1].popped, behind[-1].popped)
    clear(ahead)
    clear(behind)
    return involved if meeting == NONE else NONE


def _start(front: Heap, group: int) -> None:
    front[group].key, front[group].via = 1.0, NONE
    lift(front, group)


def _tail_group(memory: Memory, arc: int) -> int:
    return memory.items[memory.arcs[memory.arcs[arc].reverse].head].group


def _expand(
    memory: Memory, is_ahead: bool, z: float, remainder: float, best: float, meeting: int
) -> tuple[float, int]:
    """Pop a front's nearest group, and update the best path between the two fronts."""
    arcs, items, _, ahead, behind, _, _ = memory
    front, other = (ahead, behind) if is_ahead else (behind, ahead)
    group = member = pop(front)
    key = front[group].key
    for _ in range(len(items)):
        for number in range(items[member].start, items[member].stop):
            arc = arcs[number]
            if is_ahead:
                pull = least_ratio(arc.a, arc.b, z, remainder) * arc.inverse
            else:
                pull = least_ratio(arc.b, arc.a, z, remainder) * arc.ratio
            offer = key * (pull if pull < 1 else 1.0)
            reached = items[arc.head].group
            node = front[reached]
            if (offer > best) & (offer > node.key):
                node.key, node.via = offer, number
                lift(front, reached)
                if offer * other[reached].key > best:
                    best, meeting = offer * other[reached].key, reached
        member = items[member].next
        if member == group:
            break
    return best, meeting


def _move(memory: Memory, is_ahead: bool, reach: float, z: float) -> None:
    """Lower the groups ahead, or raise those behind, by the part of `reach` that gets to them."""
    arcs, items, worst, ahead, behind, _, _ = memory
    front = ahead if is_ahead else behind
    for k in range(front[-1].popped):
        group = member = front[k].popped
        if front[group].key <= reach:
            break
        factor = reach / front[group].key if is_ahead else front[group].key / reach
        for _ in range(len(items)):
            for number in range(items[member].start, items[member].stop):
                arc = arcs[number]
                if items[arc.head].group != group:
                    reverse = arcs[arc.reverse]
                    arc.ratio = reverse.inverse = arc.ratio * factor
                    arc.inverse = reverse.ratio = 1.0 / arc.ratio
                    strained, tail = (arc, member) if is_ahead else (reverse, arc.head)
                    error = max(strained.a - strained.ratio, strained.inverse - strained.b)
                    if min(error, z) >= worst[tail].key:
                        worst[tail].key, worst[tail].remainder = min(error, z), math.inf
                        lift(worst, tail)
            member = items[member].next
            if member == group:
                break


def _write_cycle(memory: Memory, arc: int, meeting: int) -> None:
    """Write out, last arc first, the cycle from `arc` through the group where the fronts met."""
    arcs, _, _, _, behind, links, state = memory
    link = _trace(memory, memory.ahead, meeting, state[0].start)
    links[link].arc = arc
    stop = _trace(memory, behind, meeting, link + 1)
    for k in range((stop - link) // 2):  # that front ran against the arcs: turn its path round
        one, other = links[link + 1 + k], links[stop - 1 - k]
        one.arc, other.arc = arcs[other.arc].reverse, arcs[one.arc].reverse
    state[0].stop = stop


def _trace(memory: Memory, front: Heap, group: int, link: int) -> int:
    """Write out the arcs by which a front reached a group, last first."""
    while front[group].via != NONE:  # these arcs form a tree
        memory.links[link].arc = front[group].via
        group = _tail_group(memory, front[group].via)
        link += 1
    return link
