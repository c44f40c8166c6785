"""A `Reconciliation` in words: the values, the worst cycle and the suspects."""

import math
from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np

from pcmgraph._arrays import Ints
from pcmgraph._display import Block, Table, counted, digits_apart, listing
from pcmgraph.errors import LimitError
from pcmgraph.graph.measured.measurements import Measurements
from pcmgraph.graph.measured.minimax import arc_ends
from pcmgraph.graph.measured.suspects import MOST_GROUPS

if TYPE_CHECKING:
    from pcmgraph.graph.measured.reconciliation import Reconciliation

_MOST_WORK_FOR_LEVELS = 20_000  # vertices times edges; so few take a moment even without numba
_USUAL_DIGITS, _MOST_DIGITS = 6, 15


def blocks(result: "Reconciliation") -> Iterator[Block]:
    """All that is printed."""
    data = result._fit.data
    yield from _values(result)
    yield ""
    if data.cycle_count == 0:
        yield "The network has no cycle, so nothing checks any measurement."
        return
    if result.z == 0 and not data.is_interval:
        yield "Every cycle closes, so no measurement is suspect."
    else:
        yield from _worst_cycle(result)
        yield ""
        yield from _verdict_on_intervals(result) if data.is_interval else _verdict(result)
    if unchecked := [_name(data, edge) for edge in data.bridges()]:
        yield f"On no cycle, so checked by nothing: {listing(unchecked, 10)}."


def _values(result: "Reconciliation") -> Iterator[Block]:
    data, reference = result._fit.data, result._fit.reference
    one, mean = ("1", "geometric mean 1") if data.is_ratio else ("0", "mean 0")
    anchor = mean if reference is None else f"{data.labels[reference]} = {one}"
    yield (
        f"Values by {result.method}, with {anchor}, from {counted(len(data.y), 'measurement')} "
        f"such as {_name(data, 0)}:"
    )
    table = result._table()
    yield table._replace(rows=[(str(v), *row) for v, *row in table.rows], digits=_digits(result))
    if "least" in table.header:
        held = "each part's first vertex" if data.component.any() else data.labels[0]
        held = held if reference is None else data.labels[reference]
        yield f"The bounds are the extremes that all the intervals allow, with {held} held fixed."
    if parts := int(data.component.max()):
        each = "Each" if reference is None else "Each other"
        yield (
            f"The network has {parts + 1:,} parts with no measurement between them, so compare "
            f"values only within a part. {each} part has {mean}."
        )


def _digits(result: "Reconciliation") -> int:
    """Enough significant digits to show a tenth of the least uncertainty in the largest value."""
    data = result._fit.data
    largest = 1.0 if data.is_ratio else np.abs(result._x).max()
    needed = math.log10(max(largest / data.s.min(), 1)) + 2
    return min(max(int(needed), _USUAL_DIGITS), _MOST_DIGITS)


def _worst_cycle(result: "Reconciliation") -> Iterator[Block]:
    data, arcs, edges = result._fit.data, result._fit.worst.arcs, result._fit.worst_edges
    if not len(arcs):
        yield "The centres of the intervals close on every cycle."
        return
    gap = float(np.append(data.y, -data.y)[arcs].sum())
    stops = [data.labels[vertex] for vertex in arc_ends(data)[0][arcs]]
    yield f"The worst cycle, through {listing(stops, 12)}, fails to close by {_amount(data, gap)}:"
    yield _edge_table(result, edges)
    z = f"{result.z:.{digits_apart(result.z, 1, 3)}g}"
    if data.is_interval:
        yield f"That gap, between the centres, is z = {z} times the sum of their half-widths."
    elif data.has_uncertainties:
        yield f"That is z = {z} times the sum of their uncertainties."
    else:
        yield f"So any values miss one of these by {_amount(data, result.z)} or more."
    if data.n * len(data.y) <= _MOST_WORK_FOR_LEVELS and len(result.levels) > 1:
        later = [level.z for level in result.levels[1:]]
        sizes = [f"{z:.3g}" if data.has_uncertainties else _amount(data, z) for z in later]
        yield f"The later levels, or next worst cycles, give {listing(sizes)}."


def _verdict_on_intervals(result: "Reconciliation") -> Iterator[Block]:
    if not result._fit.suspects:
        yield "All the intervals can hold together, so none is suspect."
        return
    yield "The intervals cannot all hold: each would have to be z times as wide. Check these first:"
    yield _edge_table(result, result._fit.suspects[0])


def _verdict(result: "Reconciliation") -> Iterator[Block]:
    fit, data = result._fit, result._fit.data
    try:
        groups = fit.outliers
    except LimitError as error:
        yield f"No suspects were sought. {error}"
        return
    if not groups:
        against = "the uncertainties" if data.has_uncertainties else "the scatter of the others"
        yield f"No measurement is suspect: none stands out against {against}."
    elif not fit.suspects:
        yield (
            "No measurement is suspect, since all can be within their uncertainties. But errors "
            f"seldom add up as they would have to along {_names(data, groups[0])}."
        )
    for number, group in enumerate(fit.suspects):
        start = "Even without that, redo" if number else "Suspect: redo"
        if len(group) == 1:
            yield f"{start} this measurement:"
        else:
            yield f"{start} these {len(group):,}. One is off, and the data cannot tell which:"
        yield _edge_table(result, group, with_studentized=True)
    if fit.suspects:
        yield "The values above still include every measurement."
    if len(fit.suspects) == MOST_GROUPS:
        yield "The search stops there. With so many suspects, the uncertainties may be too small."


def _edge_table(result: "Reconciliation", edges: Ints, with_studentized: bool = False) -> Table:
    """Some measurements as they were given, beside what the values say."""
    data = result._fit.data
    columns = {"measurement": [_name(data, edge) for edge in edges]}
    headings = ["low", "high"] if data.is_interval else ["measured"]
    columns |= zip(headings, data.given[:, edges].tolist(), strict=True)
    if data.has_uncertainties and not data.is_interval:
        columns["uncertainty"] = [_amount(data, s) for s in data.s[edges]]
    columns["fitted"] = data.in_units(data.differences(result._x)[edges]).tolist()
    if with_studentized and data.has_uncertainties:
        columns["studentized"] = (
            result._fit.precision.residuals.studentized()[edges].round(1).tolist()
        )
    return Table(list(columns), list(zip(*columns.values(), strict=True)), _digits(result))


def _name(data: Measurements, edge: int) -> str:
    """An edge, and which way it runs: "EUR / USD (row 3)"."""
    tail, head = data.labels[data.tail[edge]], data.labels[data.head[edge]]
    name = f"{tail} {'/' if data.is_ratio else '-'} {head}"
    is_named_by_ends = data.edges[edge] == (tail, head)  # as in networkx
    return name if is_named_by_ends else f"{name} ({data.place(edge)})"


def _names(data: Measurements, edges: Ints) -> str:
    return listing([_name(data, edge) for edge in edges], 3)


def _amount(data: Measurements, size: float) -> str:
    """A size on the additive scale, in the user's units. For ratios that is "2%" or a factor."""
    if not data.is_ratio:
        return f"{size:.4g}"
    factor = data.in_units(np.array(size))
    return f"{100 * math.expm1(size):.3g}%" if factor < 2 else f"a factor of {factor:.4g}"
