"""Read and check the measurements on a digraph's edges, and put them on one additive scale."""

import sys
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property
from numbers import Number
from typing import Any

import numpy as np

from pcmgraph._support.arrays import Bools, Floats, Ints
from pcmgraph.errors import InputError
from pcmgraph.graph.connectivity import components
from pcmgraph.graph.connectivity import digraph as digraph_of
from pcmgraph.graph.digraphs import Digraph, EdgeValues
from pcmgraph.graph.edge_values import rounded, shown
from pcmgraph.graph.hodge_decomposition import WIDEST_WEIGHTS, Flow, least_squares

_LARGEST = 1e60  # squares of a number over an uncertainty then stay within the range of floats
_ROUNDING = 8 * sys.float_info.epsilon


@dataclass(frozen=True, eq=False)
class Measurements:
    """Edge k says that x[tail[k]] - x[head[k]] is y[k], give or take s[k].

    Attributes:
        labels: The vertices' names, as text.
        edges: What the user's digraph calls each edge.
        rows: Each edge's row in the file that it came from, if any.
        given: The numbers as given, with a column for each edge. Intervals have two rows: the lows
            and the highs.
        is_ratio: Whether ratios were given. x, y and s are then on the scale of logarithms.
        has_uncertainties: False if neither uncertainties nor intervals were given. Each s is 1.
    """

    labels: tuple[str, ...]
    edges: Sequence[Any]
    rows: Ints | None
    tail: Ints
    head: Ints
    given: Floats
    y: Floats
    s: Floats
    is_ratio: bool
    has_uncertainties: bool

    @property
    def n(self) -> int:
        """The number of vertices."""
        return len(self.labels)

    @property
    def is_interval(self) -> bool:
        """Whether each measurement is a low and a high."""
        return len(self.given) == 2

    @cached_property
    def component(self) -> Ints:
        """The number of each vertex's connected component."""
        return components(self.n, self.tail, self.head, "weak")

    @cached_property
    def last_digit(self) -> float:
        """The finest unit in which a measurement was written: 0.01 for 2.1 and 3.07.

        For ratios it is a share of the measurement.
        """
        numbers = self.given[0]
        powers = [Decimal(repr(one)).normalize().as_tuple().exponent for one in numbers.tolist()]
        units = 10.0 ** np.clip(powers, -100, 0)
        return float((units / numbers if self.is_ratio else units).min())

    def is_mirrored(self) -> bool:
        """Whether each edge has a reverse with just the opposite number, as in a full matrix."""
        y = self.y.round(10) if self.is_ratio else self.y  # a reciprocal has been rounded
        edges = set(zip(self.tail.tolist(), self.head.tolist(), y.tolist(), strict=True))
        return all((head, tail, -number) in edges for tail, head, number in edges)

    def bridges(self, edges: Ints | None = None) -> Ints:
        """The edges on no cycle, which nothing checks. Only these `edges` count, if given."""
        edges = np.arange(len(self.y)) if edges is None else edges
        return edges[sorted(digraph_of(self.n, self.tail[edges], self.head[edges]).bridges())]

    @property
    def cycle_count(self) -> int:
        """The number of independent cycles, which are the degrees of freedom of the residuals."""
        return len(self.y) - self.n + int(self.component.max()) + 1

    def least_squares(self, y: Floats) -> Floats:
        """The least-squares x for these differences, with mean 0 in each component."""
        return least_squares(Flow(self.n, self.tail, self.head, y, (self.s.min() / self.s) ** 2))

    def differences(self, x: Floats) -> Floats:
        """x[tail] - x[head] on each edge."""
        return x[self.tail] - x[self.head]

    def rounding(self, x: Floats) -> Floats:
        """How much of each y - `differences(x)` may be only rounding."""
        # A ratio's relative rounding error is an absolute one in its logarithm.
        sizes = np.abs(self.y) + np.abs(x[self.tail]) + np.abs(x[self.head]) + self.is_ratio
        return np.asarray(_ROUNDING * (sizes + self.s * self.is_interval))

    def in_units(self, x: Floats) -> Floats:
        """Values or differences on the user's scale, which for ratios undoes the logarithm."""
        with np.errstate(over="ignore"):
            return np.exp(x) if self.is_ratio else x + 0.0  # which turns -0.0 into 0.0


def read_measurements(
    digraph: Digraph,
    difference: Any = None,
    ratio: Any = None,
    uncertainty: Any = None,
    rows: Ints | None = None,
) -> Measurements:
    """Check the arguments of `reconcile`. An error names the first edge at fault."""
    if (difference is None) == (ratio is None):
        raise InputError(
            "Say what the edges measure, with either difference= for tail - head, or ratio= for "
            "tail / head. Give an edge attribute's name, or a number for each edge."
        )
    if not len(digraph.tail):
        raise InputError("The graph has no edges. Give at least one measurement.")
    kind, measured = ("difference", difference) if ratio is None else ("ratio", ratio)
    reader = _Reader(digraph, rows)
    reader.refuse(digraph.tail == digraph.head, "measurement", lambda _: "a loop. Remove it")

    if _is_interval(measured):
        if uncertainty is not None:
            raise InputError("An interval has its own uncertainty. Leave out uncertainty=.")
        given = np.stack([reader.numbers(end, kind) for end in measured])
        low, high = np.log(given) if kind == "ratio" else given
        advice = "Give a low that is below the high"
        reader.refuse(low >= high, "interval", lambda k: f"{given[:, k].tolist()}. {advice}")
        y, s = (low + high) / 2, (high - low) / 2
        reader.check_range(s, "half-width")
    else:
        given = reader.numbers(measured, kind)[None]
        y, s = np.log(given[0]) if kind == "ratio" else given[0], np.ones(len(digraph.tail))
        if uncertainty is not None:
            for_each = [uncertainty] * len(y) if isinstance(uncertainty, Number) else uncertainty
            s = reader.numbers(for_each, "uncertainty")
            reader.check_range(s, "uncertainty")
    ends = digraph.tail, digraph.head
    has_uncertainties = uncertainty is not None or len(given) == 2
    return Measurements(
        reader.labels, digraph.edges, rows, *ends, given, y, s, kind == "ratio", has_uncertainties
    )


def _is_interval(measured: Any) -> bool:
    """Whether an argument is two columns, as ("low", "high") is and (1.5, 2.5) is not."""
    return isinstance(measured, tuple | list) and list(map(np.iterable, measured)) == [True, True]


def place(edges: Sequence[Any], rows: Ints | None, edge: int) -> str:
    """Where the user finds an edge: "row 7" or "edge 5"."""
    return f"edge {edges[edge]!r}" if rows is None else f"row {rows[edge]}"


class _Reader:
    """Reads columns of numbers from a digraph, and words the errors about its edges."""

    def __init__(self, digraph: Digraph, rows: Ints | None) -> None:
        self._digraph, self._rows = digraph, rows
        self.labels = tuple(map(str, digraph.labels()))

    def refuse(self, is_bad: Bools, noun: str, fault: Callable[[int], str]) -> None:
        """Raise an error about the first bad edge. `fault` gives what follows "The ... is"."""
        if is_bad.any():
            k, digraph = int(is_bad.argmax()), self._digraph
            ends = f"{self.labels[digraph.tail[k]]} against {self.labels[digraph.head[k]]}"
            where = place(digraph.edges, self._rows, k)
            raise InputError(f"The {noun} of {where} ({ends}) is {fault(k)}.")

    def numbers(self, values: EdgeValues, argument: str) -> Floats:
        """A float for each edge, which must be positive unless it is a difference."""
        given = self._digraph.values(values, argument)
        found = rounded(given).copy()
        least = -_LARGEST if argument == "difference" else 1 / _LARGEST
        advice = f"Give a number from {least:g} to {_LARGEST:g}, or leave that measurement out"
        if argument == "uncertainty":
            advice = "Give a positive number, and a very small one for an exact measurement"
        self.refuse(
            ~((least <= found) & (found <= _LARGEST)),
            argument,
            lambda k: f"{'missing' if given[k] is None else shown(given[k])}. {advice}",
        )
        return found

    def check_range(self, s: Floats, noun: str) -> None:
        """Refuse uncertainties so uneven that floats would lose the light edges."""
        least = max(s.max() / WIDEST_WEIGHTS**0.5, 1 / _LARGEST)
        advice = f"which floats would lose beside {s.max():g}. Make it at least {least:g}"
        self.refuse(s < 0.99999 * least, noun, lambda k: f"{s[k]:g}, {advice}")  # `:g` rounds
