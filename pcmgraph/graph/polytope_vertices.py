"""The vertices of a polytope that is given by bounds on differences: x[j] - x[i] <= d[i][j].

The set of optimal log-weights is such a polytope, with the distances in N(z*) as the bounds d.

The search reaches a vertex by fixing one coordinate after another, each at an end of the range that
the coordinates fixed so far allow it. When d holds shortest distances, that range is never empty:
if some coordinates respect the bounds among themselves, the others can always be filled in.

The search only adds, subtracts and compares. The floating-point optimal set runs it on logarithms,
and the exact one on ratios, where adding means multiplying. `Arithmetic` holds those operations.
"""

from collections.abc import Callable, Iterator, Sequence
from itertools import compress
from typing import Generic, NamedTuple, TypeVar

from pcmgraph.errors import LimitError

T = TypeVar("T")

MAX_DIMENSION = 7
"""A polytope of dimension d has up to C(2d, d) vertices: 3,432 at this limit."""


class Arithmetic(NamedTuple, Generic[T]):
    """The arithmetic of the coordinates, which form an ordered group in the sense of algebra.

    `compare(x, y)` is the sign of x - y: -1, 0 or 1.
    """

    add: Callable[[T, T], T]
    subtract: Callable[[T, T], T]
    compare: Callable[[T, T], int]


class _Range(NamedTuple, Generic[T]):
    """The values that the fixed coordinates allow a free one, and which ends are still to try."""

    low: T
    high: T
    try_low: bool = True
    try_high: bool = True


def check_dimension(dimension: int) -> None:
    """Refuse a polytope whose vertices could be too many to list."""
    if dimension > MAX_DIMENSION:
        raise LimitError(
            f"The optimal set has dimension {dimension:,}, and vertices are listed only up to "
            f"dimension {MAX_DIMENSION}, as their number grows like 4^d. Use bounds and contains."
        )


def vertices(distance: Sequence[Sequence[T]], arithmetic: Arithmetic[T]) -> Iterator[list[T]]:
    """Each vertex of {x : x[0] = 0, x[j] - x[i] <= distance[i][j]}, once.

    `distance` must hold shortest distances.
    """

    def narrowed(allowed: _Range[T], j: int, i: int, value: T) -> _Range[T]:
        """The range of x[j] once x[i] is fixed at `value`. An end that moves is new, so try it."""
        low = arithmetic.subtract(value, distance[j][i])
        high = arithmetic.add(value, distance[i][j])
        if arithmetic.compare(low, allowed.low) > 0:
            allowed = allowed._replace(low=low, try_low=True)
        if arithmetic.compare(high, allowed.high) < 0:
            allowed = allowed._replace(high=high, try_high=True)
        return allowed

    def extend(fixed: dict[int, T], free: dict[int, _Range[T]]) -> Iterator[list[T]]:
        """The vertices that have these fixed coordinates."""
        if not free:
            yield [fixed[i] for i in range(len(distance))]
        for i, allowed in list(free.items()):
            for value in _ends_to_try(allowed, arithmetic):
                rest = {j: narrowed(other, j, i, value) for j, other in free.items() if j != i}
                yield from extend(fixed | {i: value}, rest)
            # Every vertex with x[i] at either end has been listed, so later branches skip both.
            free[i] = allowed._replace(try_low=False, try_high=False)

    zero = distance[0][0]
    others = range(1, len(distance))
    start = {j: _Range(arithmetic.subtract(zero, distance[j][0]), distance[0][j]) for j in others}
    return extend({0: zero}, start)


def _ends_to_try(allowed: _Range[T], arithmetic: Arithmetic[T]) -> list[T]:
    """The ends of a range that no earlier branch has tried."""
    ends = list(compress((allowed.low, allowed.high), (allowed.try_low, allowed.try_high)))
    if ends and arithmetic.compare(allowed.low, allowed.high) == 0:
        # The two ends are one value, which is new only if it was tried as neither end.
        return [allowed.low] if len(ends) == 2 else []
    return ends
