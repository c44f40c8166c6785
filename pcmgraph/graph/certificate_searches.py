"""The searches for cycles in the certificates of `certify` and `reconcile`.

The solvers have searches of their own, and these must stay apart from them: a fault in shared code
could make a wrong result and then approve it.

Each function takes a digraph on n vertices whose arc k runs from `tail[k]` to `head[k]`.
"""

import igraph as ig
import numpy as np

from pcmgraph._support.arrays import Bools, Floats, Ints


def are_cyclic(n: int, tail: Ints, head: Ints) -> Bools:
    """Whether each arc lies on a cycle."""
    component = _strong_components(n, tail, head)
    is_cyclic: Bools = component[tail] == component[head]
    return is_cyclic


def some_cycle(n: int, tail: Ints, head: Ints, is_cyclic: Bools) -> Ints:
    """The arcs of a shortest cycle through the cyclic arc that has the lowest ends, in order.

    `is_cyclic` is the result of `are_cyclic`, and must be true somewhere.
    """
    (arcs,) = is_cyclic.nonzero()
    tail, head = tail[arcs], head[arcs]
    first = int((tail * n + head).argmin())
    graph = _digraph(n, tail, head)
    (path,) = graph.get_shortest_paths(head.item(first), tail.item(first), output="epath")
    cycle: Ints = arcs[[first, *path]]
    return cycle


def reaching(n: int, tail: Ints, head: Ints, vertex: int) -> list[int]:
    """The vertices that have a path to `vertex`, itself included, in rising order."""
    return sorted(_digraph(n, tail, head).subcomponent(vertex, mode="in"))


def negative_cycle(n: int, tail: Ints, head: Ints, length: Floats) -> Ints:
    """The arcs of a cycle of negative length in order, or no arcs if there is none.

    This is the Bellman-Ford method. In the order of `_scanning_order`, one pass carries a shorter
    distance all the way round a ring, where an arbitrary order could need a pass for each arc.
    """
    arcs = np.flatnonzero(are_cyclic(n, tail, head))
    if not len(arcs):
        return arcs
    arcs = arcs[_scanning_order(n, tail[arcs], head[arcs])]
    columns = [column.tolist() for column in (arcs, tail[arcs], head[arcs], length[arcs])]
    distance, parent_arc = [0.0] * n, [-1] * n
    # n passes settle the distances if no cycle is negative. Twice as many include a power of 2.
    for passes in range(1, 2 * len(arcs) + 1):
        has_changed = False
        for arc, start, end, step in zip(*columns, strict=True):
            if distance[start] + step < distance[end]:
                distance[end], parent_arc[end], has_changed = distance[start] + step, arc, True
        if not has_changed:
            break
        if passes.bit_count() == 1:  # any cycle of parent arcs is negative; look at powers of 2
            parents = np.array([arc for arc in parent_arc if arc >= 0])
            is_cyclic = are_cyclic(n, tail[parents], head[parents])
            if is_cyclic.any():
                cycle: Ints = parents[some_cycle(n, tail[parents], head[parents], is_cyclic)]
                return cycle
    return arcs[:0]


def on_no_cycle(n: int, tail: Ints, head: Ints, prefix: Ints) -> Ints:
    """The arcs k that lie on no cycle within the first `prefix[k]` arcs, where prefix[k] > k.

    One search for each arc would take quadratic time. So the arcs are cut into *runs*, which are as
    short as they can be if no arc's prefix may end beyond its run. For the certificate, a run is a
    set of tied errors. If every arc of the earlier runs lies on a cycle, then whatever those arcs
    connect is strongly connected, and can be treated as one vertex. That leaves a small digraph for
    each run, and one search for strong components serves them all.

    The answer is therefore right up to and including the first run that has an arc on no cycle.
    That is enough, since the certificate needs only the worst such arc.
    """
    ends_run = np.maximum.accumulate(prefix) == np.arange(1, len(prefix) + 1)
    kept, n, tail, head = _digraphs_of_runs(n, tail, head, ends_run)
    is_acyclic = ~are_cyclic(n, tail, head)

    # Ties within a tolerance are not transitive, so an arc's prefix may end before its run does.
    # The cycle that was found for such an arc may then use arcs that it must not.
    prefix = prefix[kept]
    ends_early = ~ends_run[prefix - 1]
    if ends_early.any():
        run = (np.cumsum(ends_run) - ends_run)[kept]
        again = np.flatnonzero(np.isin(run, run[ends_early]))
        allowed = np.searchsorted(kept[again], prefix[again])  # the prefixes, among these arcs
        is_acyclic[again] = _closing_times(tail[again], head[again]) >= allowed
    return kept[is_acyclic]


def _digraphs_of_runs(
    n: int, tail: Ints, head: Ints, ends_run: Bools
) -> tuple[Ints, int, Ints, Ints]:
    """One digraph in which each run has vertices of its own: the groups that earlier runs connect.

    An arc within one such group is left out. Return the numbers of the other arcs, and then the new
    digraph's vertex count, tails and heads.
    """
    leader = list(range(n))  # a union-find forest of the groups

    def find(vertex: int) -> int:
        while leader[vertex] != vertex:
            leader[vertex] = leader[leader[vertex]]
            vertex = leader[vertex]
        return vertex

    kept: list[int] = []
    new_ends: list[int] = []
    links: list[tuple[int, int]] = []  # the groups that the arcs of the present run join
    new_vertex: dict[int, int] = {}  # for each of those groups
    vertex_count = 0
    rows = zip(tail.tolist(), head.tolist(), ends_run.tolist(), strict=True)
    for arc, (start, end, is_last) in enumerate(rows):
        if leader[start] != leader[end]:  # a quick test that rules out most arcs
            link = find(start), find(end)
            if link[0] != link[1]:
                kept.append(arc)
                links.append(link)
                for group in link:
                    new_ends.append(vertex_count + new_vertex.setdefault(group, len(new_vertex)))
        if is_last and links:
            for one, other in links:
                one, other = find(one), find(other)
                leader[max(one, other)] = min(one, other)
            vertex_count += len(new_vertex)
            links, new_vertex = [], {}
    ends = np.array(new_ends, np.int64)
    return np.array(kept, np.int64), vertex_count, ends[::2], ends[1::2]


def _closing_times(tail: Ints, head: Ints) -> Ints:
    """For each of m arcs, the first t at which arcs 0 to t make its ends strongly connected.

    It is m or more if they never do. For an arc whose ends are strongly connected before the arc
    itself is added, it is only some t that is no later than the arc's own number.

    All the arcs search for their times by bisection at once, one bit after another. The arcs that
    close in the earlier half of their interval form one subproblem. The others form a second, in
    which the strong components of the earlier half are contracted. The subproblems have separate
    vertices, so one search for strong components serves them all, and log2(m) searches are enough.
    """
    time = np.zeros(len(tail), dtype=np.int64)
    searching, ends = np.arange(len(tail)), np.stack([tail, head])
    for bit in reversed(range(len(time).bit_length())):
        vertices, renumbered = np.unique(ends, return_inverse=True)
        n, ends = len(vertices), renumbered.reshape(2, -1)
        is_present = searching < time[searching] + (1 << bit)
        component = _strong_components(n, *ends[:, is_present])
        is_early = component[ends[0]] == component[ends[1]]
        time[searching[~is_early]] += 1 << bit
        ends = np.where(is_early, ends, n + component[ends])
        goes_on = is_present | ~is_early
        searching, ends = searching[goes_on], ends[:, goes_on]
    return time


def _scanning_order(n: int, tail: Ints, head: Ints) -> Ints:
    """An order of the arcs in which most paths are scanned from their start to their end.

    The vertices are ranked in reverse postorder of a depth-first search, so that only the arcs that
    close a cycle run backward. The forward arcs come first, by rising rank of their tails, and then
    the backward arcs by falling rank.
    """
    graph = _digraph(n, tail, head)
    unfollowed = [graph.neighbors(vertex, "out") for vertex in range(n)]
    is_seen, postorder = [False] * n, []
    for root in range(n):
        path = [] if is_seen[root] else [root]
        is_seen[root] = True
        while path:  # each turn follows an arc or finishes a vertex
            if not unfollowed[path[-1]]:
                postorder.append(path.pop())
            elif not is_seen[successor := unfollowed[path[-1]].pop()]:
                is_seen[successor] = True
                path.append(successor)
    rank = np.argsort(postorder[::-1])
    return np.argsort(np.where(rank[tail] < rank[head], rank[tail], 2 * n - rank[tail]))


def _digraph(n: int, tail: Ints, head: Ints) -> ig.GraphBase:
    """igraph's base class is used, since `Graph` takes several times as long on a small digraph."""
    return ig.GraphBase(n, zip(tail.tolist(), head.tolist(), strict=True), directed=True)


def _strong_components(n: int, tail: Ints, head: Ints) -> Ints:
    return np.array(_digraph(n, tail, head).connected_components("strong"), np.int64)
