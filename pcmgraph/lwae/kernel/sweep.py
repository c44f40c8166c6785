"""One turn of the kernel: take the worst arc, and improve it or contract its cycle."""

from pcmgraph.lwae.kernel.cycles import raise_floor
from pcmgraph.lwae.kernel.heap import lift, reset, sink
from pcmgraph.lwae.kernel.records import NONE, Arc, Memory
from pcmgraph.lwae.kernel.search import improve
from pcmgraph.lwae.tolerances import ROUNDING, TIE

# These steer the speed and never the result. A deep cut saves turns, but its search spreads
# further. So the cut grows while searches stay local, and falls back when one does not.
_LEAST_CUT = 0.15
_CUT_GROWTH = 1.2
_LOCAL = 2
_FEW_GROUPS = 32  # among more, levels lie so close that stopping at every floor wastes turns

_COARSE = 16.0  # past this, errors that are equal as floats can differ in a way that counts


def begin(memory: Memory) -> None:
    """Make each item a group of its own, once the arcs are in place."""
    _, items, worst, ahead, behind, _, states = memory
    for heap in worst, ahead, behind:
        reset(heap)
    for number, item in enumerate(items):
        item.group = item.next = number
    for number in range(len(items)):
        _rate(memory, number)
        lift(worst, number)
    state = states[0]
    state.groups, state.cut = len(items), _LEAST_CUT
    state.cycles = state.levels = state.dimension = state.start = state.stop = 0


def turn(memory: Memory) -> bool:
    """Take one step, or return False if no arc between two groups has an error."""
    worst, state = memory.worst, memory.state[0]
    item = worst[0].holder
    if state.groups == 1 or worst[item].key <= 0:
        return False
    arc = _rate(memory, item)
    sink(worst, item)
    if worst[0].holder == item and arc != NONE:
        z, remainder = worst[item].key, worst[item].remainder
        if _is_at_floor(memory, z, remainder) or _lower(memory, arc, z, remainder):
            _contract(memory)
    return True


def _rate(memory: Memory, item: int) -> int:
    """Find an item's worst arc to another group, and make its error the item's key."""
    arcs, own = memory.arcs, memory.items[item]
    found, z = NONE, 0.0
    for number in range(own.start, own.stop, 1):  # with a step, numba counts in the type of NONE
        error = _error(memory, arcs[number], own.group)
        found = number if error > z else found
        z = error if error > z else z
    if z > _COARSE:
        for number in range(own.start, own.stop, 1):
            is_tied = _error(memory, arcs[number], own.group) == z
            if is_tied and _remainder(arcs[number], z) > _remainder(arcs[found], z):
                found = number
    node = memory.worst[item]
    node.key, node.remainder = z, 0.0 if found == NONE else _remainder(arcs[found], z)
    return found


def _error(memory: Memory, arc: Arc, group: int) -> float:
    """The error of an arc from a group; 0 if it stays in the group, or fits to within `TIE`.

    It is taken at a ratio that is higher by `ROUNDING`. So any improvement is a real move, even on
    an arc so large that its error is mostly rounding.
    """
    linear, hyperbolic = arc.a - arc.ratio * (1 + ROUNDING), arc.inverse * (1 - ROUNDING) - arc.b
    counts = (memory.items[arc.head].group != group) & (arc.ratio * (1 + TIE) < arc.a)
    return (linear if linear > hyperbolic else hyperbolic) * counts


def _remainder(arc: Arc, error: float) -> float:
    """The digits of an arc's error that were lost in a - ratio."""
    ratio = arc.ratio * (1 + ROUNDING)
    return (arc.a - error) - ratio if arc.a - ratio == error else 0.0


def _is_at_floor(memory: Memory, z: float, remainder: float) -> bool:
    """Whether a cycle gives a floor, and is tight at z."""
    state = memory.state[0]
    height = (z - state.floor) + (remainder - state.floor_remainder)
    return state.stop > state.start and height * state.slope <= TIE


def _lower(memory: Memory, arc: int, z: float, remainder: float) -> bool:
    """Lower the worst arc's error z, or raise the floor. Say whether the two have met."""
    state = memory.state[0]
    target, rest = z * (1 - state.cut), 0.0
    if state.stop > state.start and state.floor >= target:
        target, rest = state.floor, state.floor_remainder
    involved = improve(memory, arc, target, rest)
    is_local = involved <= (_LOCAL if state.groups > _FEW_GROUPS else _FEW_GROUPS)
    state.cut = min(state.cut * _CUT_GROWTH, 1.0) if is_local else _LEAST_CUT
    if involved == NONE:
        raise_floor(memory, target, rest, z)
        return _is_at_floor(memory, z, remainder)
    if state.groups > _FEW_GROUPS:
        state.stop = state.start
    return False


def _contract(memory: Memory) -> None:
    """Record the floor's cycle, and merge its groups into the one with the most arcs."""
    arcs, items, _, _, _, links, states = memory
    state = states[0]
    drop = (state.level - state.floor) + (state.level_remainder - state.floor_remainder)
    if state.levels == 0 or drop * state.slope > TIE:
        state.level, state.level_remainder = state.floor, state.floor_remainder
        state.levels += 1

    leader = items[arcs[links[state.start].arc].head].group
    for k in range(state.start, state.stop):
        link = links[k]
        link.number, link.cycle = arcs[link.arc].number, state.cycles
        link.level, link.z = state.levels, state.level
        group = items[arcs[link.arc].head].group
        if items[group].degree > items[leader].degree:
            leader = group
    for k in range(state.start, state.stop):
        group = member = items[arcs[links[k].arc].head].group
        if group != leader:
            while items[member].group == group:  # once round the ring
                items[member].group, member = leader, items[member].next
            items[leader].next, items[group].next = items[group].next, items[leader].next
            items[leader].degree += items[group].degree
            state.groups -= 1
    state.start = state.stop
    state.cycles += 1
    if state.levels == 1:
        state.dimension = state.groups - 1
