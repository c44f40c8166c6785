"""Ordinal transitivity: if A is preferred to B, and B to C, is A preferred to C?

An item i is *preferred* to j if a_ij > 1. `transitivity` tests the two conditions that section 4 of
the paper puts on every triple of items. `intransitive_cycles` lists cycles of any length in which
each item is preferred to the next, for the report of `consistency`.
"""

from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from fractions import Fraction
from itertools import pairwise
from typing import Any

import igraph as ig
import numpy as np

from pcmgraph._support.arrays import Ints
from pcmgraph._support.display import Block
from pcmgraph._support.results import Result
from pcmgraph.methods.indices import triads
from pcmgraph.model.judgements import Judgements
from pcmgraph.model.pcm import PCMLike, judgements

MOST_TRIADS = 100
"""The most cycles of three items that `intransitive_cycles` lists."""


def transitivity(pcm: PCMLike) -> "Transitivity":
    """Test weak and strong transitivity exactly, on every triple whose three pairs are compared.

    Args:
        pcm: A `PCM`, or anything that `PCM` takes.

    Returns:
        For each condition, whether it holds, and a triple that breaks it if not. The result is true
        if the weak condition holds, which is transitivity in its usual sense.

    Raises:
        InputError: If the matrix is not valid.

    Example:
        >>> result = pg.transitivity([[1, 2, 7], ["1/2", 1, 9], ["1/7", "1/9", 1]])
        >>> result
        Weak transitivity holds
        Strong transitivity fails at 1 > 2 > 3
        >>> bool(result), result.strong
        (True, False)

    References:
        Anholcer and Fülöp, arXiv:1510.04315, section 4.
    """
    data = judgements(pcm)
    strength, m = _strengths(data), data.pair_count
    violations: dict[str, tuple[str, str, str]] = {}
    for ij, jk, ik in triads(data.n, data.first, data.second, items_at_once=1):
        ji, kj, ki = ij + m, jk + m, ik + m
        # The six orders of three items, each as two arcs in a row and the direct arc beside them.
        orders = (ij, jk, ik), (ik, kj, ij), (ji, ik, jk), (jk, ki, ji), (ki, ij, kj), (kj, ji, ki)
        for first, second, direct in orders:
            is_chain = (strength[first] > 0) & (strength[second] > 0)
            stronger = np.maximum(strength[first], strength[second])
            fails = {"weak": strength[direct] <= 0, "strong": strength[direct] <= stronger}
            for condition, is_failed in fails.items():
                is_broken = is_chain & is_failed
                if condition not in violations and is_broken.any():
                    k = is_broken.argmax()
                    violations[condition] = *data.ends(first[k]), data.ends(second[k])[1]
        if "weak" in violations:  # that triple breaks the strong condition too
            break
    return Transitivity(violations.get("weak"), violations.get("strong"))


@dataclass(frozen=True, repr=False)
class Transitivity(Result):
    """Whether i is preferred to k, and how strongly, wherever i is preferred to j and j to k.

    The result is true if the weak condition holds.

    Attributes:
        weak_violation: Items (i, j, k) for which a_ik > 1 fails, or None.
        strong_violation: Items (i, j, k) for which a_ik > max(a_ij, a_jk) fails, or None.
    """

    weak_violation: tuple[str, str, str] | None
    strong_violation: tuple[str, str, str] | None

    @property
    def weak(self) -> bool:
        """Whether a_ik > 1 always follows."""
        return self.weak_violation is None

    @property
    def strong(self) -> bool:
        """Whether a_ik > max(a_ij, a_jk) always follows."""
        return self.strong_violation is None

    def __bool__(self) -> bool:
        return self.weak

    def _contents(self) -> Mapping[str, Any]:
        return self._attributes("weak", "strong", "weak_violation", "strong_violation")

    def _blocks(self) -> Iterator[Block]:
        for name, triple in ("Weak", self.weak_violation), ("Strong", self.strong_violation):
            verdict = "holds" if triple is None else f"fails at {' > '.join(triple)}"
            yield f"{name} transitivity {verdict}"


def _strengths(data: Judgements) -> Ints:
    """An integer for each arc, in the exact order of the judgements, with 0 for a judgement of 1.

    For example, the judgements 1/5, 1/2, 1, 2 and 5 become -2, -1, 0, 1 and 2. numpy can then
    compare judgements exactly, even two fractions that round to the same float.
    """
    values = [data.exact(pair) for pair in range(data.pair_count)]
    sizes = sorted({Fraction(1), *(max(value, 1 / value) for value in set(values))})
    strength = {size: k for k, size in enumerate(sizes)}
    strength |= {1 / size: -k for k, size in enumerate(sizes)}
    forward = np.array([strength[value] for value in values], dtype=np.int64)
    return np.concatenate([forward, -forward])


def intransitive_cycles(data: Judgements) -> tuple[tuple[tuple[str, ...], ...], bool]:
    """Some cycles in which each item is preferred to the next, and whether there are others.

    There can be exponentially many cycles. The list has the first `MOST_TRIADS` of three items,
    and then one cycle for each strong component of the preferences that has no cycle listed yet.
    """
    network = data.network
    is_preferred = network.a > 1
    tails, heads = network.tail[is_preferred].tolist(), network.head[is_preferred].tolist()
    arcs = list(zip(tails, heads, strict=True))
    graph = ig.GraphBase(data.n, arcs, True)  # directed; this base class is quicker to build
    component = graph.connected_components("strong")
    cyclic_arcs = [(i, j) for i, j in arcs if component[i] == component[j]]
    if not cyclic_arcs:
        return (), False

    cycles = _first_cyclic_triads(data)
    covered = {component[cycle[0]] for cycle in cycles}
    for i, j in cyclic_arcs:
        if component[i] not in covered:
            covered.add(component[i])
            path_back = graph.get_shortest_paths(j, i)[0]
            cycles.append([i, *path_back[:-1]])
    listed_arcs = {arc for cycle in cycles for arc in pairwise([*cycle, cycle[0]])}
    has_more = len(listed_arcs) < len(cyclic_arcs) or _form_another_cycle(cycles)
    return tuple(tuple([data.labels[item] for item in cycle]) for cycle in cycles), has_more


def _first_cyclic_triads(data: Judgements) -> list[list[int]]:
    """Up to `MOST_TRIADS` cycles of three items, each in the direction of the preferences."""
    preference = np.sign(data.forward - 1)
    cycles: list[list[int]] = []
    for ij, jk, ik in triads(data.n, data.first, data.second):
        # This is 3 for i > j > k > i, and -3 for the same cycle the other way round.
        turn = preference[ij] + preference[jk] - preference[ik]
        found = (np.abs(turn) == 3).nonzero()[0][: MOST_TRIADS - len(cycles)]
        columns = data.first[ij[found]], data.first[jk[found]], data.second[jk[found]], turn[found]
        for i, j, k, direction in zip(*(column.tolist() for column in columns), strict=True):
            cycles.append([i, j, k] if direction > 0 else [i, k, j])
        if len(cycles) == MOST_TRIADS:
            break
    return cycles


def _form_another_cycle(cycles: list[list[int]]) -> bool:
    """Whether the arcs of the listed cycles also form a cycle that is not listed.

    For example, the triads a b x, b c y and c a z also form a b c. Only triads can do so, since any
    other listed cycle is alone in its component. An arc (i, j) lies on an unlisted cycle if there
    are more paths from j back to i than listed cycles through the arc.
    """
    listed_triads = [cycle for cycle in cycles[:MOST_TRIADS] if len(cycle) == 3]
    vertex: dict[int, int] = {}  # the items of these triads, numbered from 0
    cycles_through = Counter(
        (vertex.setdefault(i, len(vertex)), vertex.setdefault(j, len(vertex)))
        for cycle in listed_triads
        for i, j in pairwise([*cycle, cycle[0]])
    )
    graph = ig.GraphBase(len(vertex), list(cycles_through), True)
    return any(
        len(graph.get_k_shortest_paths(j, i, k=count + 1)) > count
        for (i, j), count in cycles_through.items()
    )
