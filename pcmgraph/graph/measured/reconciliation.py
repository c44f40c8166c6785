"""`reconcile`, its result, and that result in words: the values, worst cycle and suspects."""

import math
from collections.abc import Hashable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import igraph as ig
import numpy as np

from pcmgraph._support.arguments import check_choice, real_number
from pcmgraph._support.arrays import Floats, Ints
from pcmgraph._support.display import Block, Table, counted, digits_apart, listing
from pcmgraph._support.results import TabularResult
from pcmgraph.errors import InputError, LimitError
from pcmgraph.graph.connectivity import digraph as digraph_of
from pcmgraph.graph.digraphs import Digraph, DigraphLike, EdgeValues, pick, read_digraph
from pcmgraph.graph.hodge_decomposition import like
from pcmgraph.graph.levels import Level, name_levels
from pcmgraph.graph.measured.fit import MOST_GROUPS, Fit, arc_ends, moves_within
from pcmgraph.graph.measured.measurements import Measurements, place, read_measurements

METHODS = "least-squares", "minimax"

_LARGEST_LOG = 700  # floats hold the exponential of this
_RARE_DEVIATION = 2.6  # a normal variable is so many deviations too high one time in 200
_MOST_WORK_FOR_LEVELS = 20_000  # vertices times edges; so few take a moment even without numba
_USUAL_DIGITS, _MOST_DIGITS = 6, 15


def reconcile(
    g: DigraphLike,
    *,
    difference: EdgeValues | None = None,
    ratio: EdgeValues | None = None,
    uncertainty: EdgeValues | float | None = None,
    reference: Hashable | None = None,
    method: str = "least-squares",
) -> "Reconciliation":
    """Find consistent values, the worst contradiction and the suspects in a measured network.

    Args:
        g: An igraph or networkx digraph, a scipy sparse matrix, a square array, or a DataFrame
            with the columns "source" and "target". Edges may be repeated or opposite, and the
            graph need not be connected.
        difference: What each edge measures of tail - head: an edge attribute's name, one number
            for each edge, or a dict or Series by edge. Two of these, as in ``("low", "high")``,
            give an interval.
        ratio: The same for tail / head. Give either this or `difference`.
        uncertainty: Each measurement's standard deviation, given in the same way or as one number
            for all. For a ratio it is that of the logarithm, so 0.01 is about 1%. An interval
            takes none: it counts as its centre, with half its width as the uncertainty.
        reference: The vertex whose value is 0, or for ratios 1. In a component without it, the
            values have mean 0, or for ratios the geometric mean 1.
        method: ``"least-squares"``, or ``"minimax"`` for the values whose worst residual is least,
            then the next worst, and so on. Minimax values are certified before they are returned.

    Returns:
        The values, the worst cycle and the suspects.

    Raises:
        InputError: Naming an edge that is a loop, or has a missing number, a ratio or uncertainty
            that is not positive, an uncertainty below 1e-5 of the largest, or an empty interval.
        LimitError: For ``"minimax"``, if the vertices times the edges are above 100 million.

    Example:
        >>> import igraph as ig
        >>> g = ig.Graph([(1, 0), (2, 1), (2, 0)], directed=True)
        >>> r = pg.graph.reconcile(g, difference=[1, 2, 3.6], uncertainty=0.1, reference=0)
        >>> r.values.round(6), round(r.z, 6)
        (array([0. , 1.2, 3.4]), 2.0)
    """
    digraph = read_digraph(
        g,
        "The graph is undirected, so its edges do not say which way a measurement runs. "
        "Give a directed graph.",
    )
    data = read_measurements(digraph, difference, ratio, uncertainty)
    return reconciled(digraph, data, reference, method)


def reconciled(
    digraph: Digraph, data: Measurements, reference: Hashable | None, method: str
) -> "Reconciliation":
    """Fit the checked measurements, and name the result as `digraph` names its parts."""
    check_choice("method", method, METHODS)
    fit = Fit(data, None if reference is None else digraph.index(reference), method)
    if data.is_ratio and np.abs(fit.x).max() > _LARGEST_LOG:
        raise InputError(
            f"The value of {data.labels[np.abs(fit.x).argmax()]} is past the range of a float. "
            "Give the logarithms of the ratios as differences."
        )
    return Reconciliation(
        method,
        digraph.by_vertex(data.in_units(fit.x)),
        digraph.by_edge(data.in_units(data.differences(fit.x))),
        digraph.by_edge((data.y - data.differences(fit.x)) / data.s),
        fit.worst.z,
        digraph.named(fit.worst_edges),
        fit,
    )


@dataclass(frozen=True, eq=False, repr=False)
class Reconciliation(TabularResult):
    """Values for the vertices of a measured network, and how well each measurement fits them.

    Results by vertex or by edge are arrays, dicts or Series, as in `HodgeDecomposition`.

    The properties are computed when they are first read, and raise `LimitError` for a network past
    their limit: 100 million vertices times edges for `levels`, and 10,000 vertices for the others.
    The printed text then leaves them out, and `to_dict` has None.

    Attributes:
        method: ``"least-squares"`` or ``"minimax"``.
        values: The value of each vertex.
        fitted: For each edge, the difference or the ratio of its ends' values.
        residuals: For each edge, (measured - fitted) / uncertainty, in logarithms for ratios.
        z: The least k for which some values are within k uncertainties of every measurement. It is
            the same under both methods. It is no test, since it grows with the number of cycles.
        cycle: The edges of the worst cycle, which forces z, in order; empty if z is 0. The cycle
            may pass an edge in either direction.
    """

    method: str
    values: Any
    fitted: Any
    residuals: Any
    z: float
    cycle: list[Any]
    _fit: Fit

    @property
    def standard_errors(self) -> Any:
        """For each vertex, the standard error of its value, or for ratios of its logarithm.

        With no uncertainties, they come from the scatter of the residuals, and are NaN if there is
        no cycle. They are NaN under minimax, whose values they do not describe.
        """
        if self.method == "minimax":
            return like(self.values, np.full(len(self._fit.x), np.nan))
        return like(self.values, self._fit.precision.standard_errors.copy())

    @property
    def studentized(self) -> Any:
        """For each edge, its least-squares residual over that residual's own standard deviation.

        It is the same under both methods, and NaN for an edge on no cycle, which nothing checks.
        With no uncertainties it is in the units of the measurements, or of their logarithms.
        """
        return like(self.fitted, self._fit.precision.residuals.studentized())

    @property
    def suspects(self) -> list[list[Any]]:
        """Up to five groups of edges. One of each group is probably wrong, and worth redoing.

        The data cannot tell the edges of a group apart. There are none if z is 0, or if there are
        uncertainties or intervals and z is at most 1.
        """
        return [pick(self._fit.data.edges, group) for group in self._fit.suspects]

    @cached_property
    def levels(self) -> tuple[Level[float], ...]:
        """The worst cycle, then the worst that is left once its vertices are one, and so on.

        Only levels above 0 are listed. A level's ``cycle`` holds edges.
        """
        data = self._fit.data
        vertices = list(self.values) if isinstance(self.values, dict) else range(data.n)
        edges = [*data.edges] * 2  # the name of each arc
        steps, _ = self._fit.levels_and_values
        return name_levels(vertices, *arc_ends(data), steps, edges.__getitem__)

    def bounds(self, within: float = 1) -> Any:
        """The least and the greatest value of each vertex that the measurements allow.

        Args:
            within: How many uncertainties each measurement may be off. For intervals, 1 means that
                all of them hold.

        Returns:
            A pair for each vertex: an array of two columns, or a dict. The reference keeps its
            value, and a vertex that no path joins to it is unbounded. With no reference, the first
            vertex of each component keeps its value.

        Raises:
            InputError: If `within` is below `z`, so that no values are allowed.
        """
        within = real_number("within", within)
        if not self._fit.worst.allows(within):
            raise InputError(
                f"No values are within {within:g} uncertainties of every measurement. Give "
                f"within={self.z!r} or more, or correct a measurement of the worst cycle."
            )
        ends = self._bounds(within)
        if isinstance(self.values, dict):
            return dict(zip(self.values, map(tuple, ends.tolist()), strict=True))
        return ends

    def to_igraph(self) -> ig.Graph:
        """The measurements as a new digraph, with the result on it.

        Returns:
            A digraph with the same edges in the same order. Its vertices have a ``name``, a
            ``value`` and a ``standard_error``. Its edges have ``measured``, ``uncertainty``,
            ``fitted``, ``residual`` and ``studentized``, and are ``critical`` on the worst cycle.
            Past their limit, the standard errors and the studentized residuals are left out.
        """
        data = self._fit.data
        graph = digraph_of(data.n, data.tail, data.head)
        graph.vs["name"], graph.vs["value"] = data.labels, _listed(self.values)
        graph.es["measured"] = data.in_units(data.y).tolist()
        graph.es["uncertainty"] = data.s.tolist()
        graph.es["fitted"], graph.es["residual"] = _listed(self.fitted), _listed(self.residuals)
        graph.es["critical"] = np.isin(range(len(data.y)), self._fit.worst_edges).tolist()
        with suppress(LimitError):
            graph.es["studentized"] = _listed(self.studentized)
            graph.vs["standard_error"] = _listed(self.standard_errors)
        return graph

    def _bounds(self, within: float) -> Floats:
        fit, data = self._fit, self._fit.data
        firsts = np.unique(data.component, return_index=True)[1]
        held = firsts if fit.reference is None else np.array([fit.reference])
        shift = np.zeros(len(firsts))  # which gives each held vertex its own value
        shift[data.component[held]] = (fit.x - fit.worst.x)[held]
        moves = moves_within(data, fit.worst.x, within, held)
        return data.in_units((fit.worst.x + shift[data.component])[:, None] + moves)

    def _contents(self) -> dict[str, Any]:
        data = self._fit.data
        ends = np.column_stack([data.tail, data.head])
        contents = {"labels": data.labels, "ends": ends, **super()._contents()}
        for name in "standard_errors", "studentized", "suspects", "levels":
            try:
                contents[name] = getattr(self, name)
            except LimitError:
                contents[name] = None
        has_bounds = data.is_interval and self._fit.worst.allows(1)
        return contents | {"bounds": self.bounds() if has_bounds else None}

    def _table(self) -> Table:
        data = self._fit.data
        vertices = list(self.values) if isinstance(self.values, dict) else data.labels
        columns = {"vertex": vertices, "value": _listed(self.values)}
        if data.is_interval and self._fit.worst.allows(1):
            columns["least"], columns["greatest"] = self._bounds(1).T.tolist()
        if not data.is_interval and self.method != "minimax":
            name = "relative error" if data.is_ratio else "standard error"
            with suppress(LimitError):
                errors = _listed(self.standard_errors)
                columns[name] = ["" if np.isnan(error) else error for error in errors]
        return Table(list(columns), list(zip(*columns.values(), strict=True)))

    def _blocks(self) -> Iterator[Block]:
        data = self._fit.data
        yield from _values_in_words(self)
        yield ""
        if data.cycle_count == 0:
            yield "The network has no cycle, so nothing checks any measurement."
            return
        if self.z == 0 and not data.is_interval:
            yield "Every cycle closes, so no measurement is suspect."
        else:
            yield from _worst_cycle_in_words(self)
            yield ""
            yield from _verdict_on_intervals(self) if data.is_interval else _verdict(self)
        if unchecked := [_name(data, edge) for edge in data.bridges()]:
            yield f"On no cycle, so checked by nothing: {listing(unchecked, 10)}."


def _listed(values: Any) -> list[Any]:
    """A result by vertex or by edge, as a list."""
    return list(values.values() if isinstance(values, dict) else values.tolist())


def _values_in_words(result: Reconciliation) -> Iterator[Block]:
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
    if data.is_mirrored() and not data.is_interval:
        yield (
            "Each measurement has an exact reverse, and counts twice. If the two are one "
            "measurement, give only one, or the standard errors are too small."
        )


def _digits(result: Reconciliation) -> int:
    """Enough significant digits to show a tenth of the least uncertainty in the largest value."""
    data = result._fit.data
    largest = 1.0 if data.is_ratio else np.abs(result._fit.x).max()
    needed = math.log10(max(largest / data.s.min(), 1)) + 2
    return min(max(int(needed), _USUAL_DIGITS), _MOST_DIGITS)


def _worst_cycle_in_words(result: Reconciliation) -> Iterator[Block]:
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
        yield f"The next worst cycles, or later levels, have z = {listing(sizes)}."


def _verdict_on_intervals(result: Reconciliation) -> Iterator[Block]:
    if result._fit.suspects:
        yield (
            "The intervals cannot all hold: each would have to be z times as wide. "
            "Check these first:"
        )
        yield _edge_table(result, result._fit.suspects[0])
    else:
        yield "All the intervals can hold together, so none is suspect."


def _verdict(result: Reconciliation) -> Iterator[Block]:
    fit, data = result._fit, result._fit.data
    try:
        groups = fit.outliers
    except LimitError as error:
        yield f"No suspects were sought. {error}"
        return
    if not groups:
        against = "the uncertainties" if data.has_uncertainties else "the scatter of the others"
        yield f"No measurement is suspect: none stands out against {against}."
        yield from _scatter_in_words(fit)
    elif not fit.suspects:
        names = listing([_name(data, edge) for edge in groups[0]], 3)
        yield (
            "No measurement is suspect, since all can be within their uncertainties. But errors "
            f"seldom add up as they would have to along {names}."
        )
    for number, group in enumerate(fit.suspects):
        start = "Even without that, redo" if number else "Suspect: redo"
        if len(group) == 1:
            yield f"{start} this measurement:"
        else:
            yield f"{start} these {len(group):,}. One or more is off; the data cannot tell which:"
        yield _edge_table(result, group, with_studentized=True)
    if fit.suspects:
        yield "The values above still include every measurement."
    if len(fit.suspects) > 1:
        yield "Several bad measurements can put the blame on a good one. Redo these, and run again."
    if len(fit.suspects) == MOST_GROUPS:
        doubt = (
            "the uncertainties may be too small" if data.has_uncertainties else "there may be more"
        )
        yield f"The search stops there. With so many suspects, {doubt}."


def _scatter_in_words(fit: Fit) -> Iterator[str]:
    """A warning if the residuals together are too large, by Fisher's form of chi-square."""
    size, cycles = np.linalg.norm(fit.precision.residuals.scaled), fit.data.cycle_count
    is_too_large = math.sqrt(2) * size - math.sqrt(2 * cycles - 1) > _RARE_DEVIATION
    if fit.data.has_uncertainties and fit.worst.z > 1 and is_too_large:
        yield (
            f"But together the residuals are {size / math.sqrt(cycles):.1f} times what the "
            "uncertainties suggest. So those, and the standard errors, may be too small."
        )


def _edge_table(result: Reconciliation, edges: Ints, with_studentized: bool = False) -> Table:
    """Some measurements as they were given, beside what the values say."""
    data = result._fit.data
    columns = {"measurement": [_name(data, edge) for edge in edges]}
    headings = ["low", "high"] if data.is_interval else ["measured"]
    columns |= zip(headings, data.given[:, edges].tolist(), strict=True)
    if data.has_uncertainties and not data.is_interval:
        columns["uncertainty"] = [_amount(data, s) for s in data.s[edges]]
    columns["fitted"] = data.in_units(data.differences(result._fit.x)[edges]).tolist()
    if with_studentized and data.has_uncertainties:
        columns["studentized"] = (
            result._fit.precision.residuals.studentized()[edges].round(1).tolist()
        )
    return Table(list(columns), list(zip(*columns.values(), strict=True)), _digits(result))


def _name(data: Measurements, edge: int) -> str:
    """An edge, and which way it runs: "EUR / USD (row 3)"."""
    tail, head = data.labels[data.tail[edge]], data.labels[data.head[edge]]
    name = f"{tail} {'/' if data.is_ratio else '-'} {head}"
    key = data.edges[edge]  # in networkx and in a matrix, this only repeats the ends
    is_named_by_ends = isinstance(key, tuple) and tuple(map(str, key)) == (tail, head)
    return name if is_named_by_ends else f"{name} ({place(data.edges, data.rows, edge)})"


def _amount(data: Measurements, size: float) -> str:
    """A size on the additive scale, in the user's units. For ratios that is "2%" or a factor."""
    if not data.is_ratio:
        return f"{size:.4g}"
    factor = data.in_units(np.array(size))
    return f"{100 * math.expm1(size):.3g}%" if factor < 2 else f"a factor of {factor:.4g}"
