"""`reconcile`, and its result, which computes its costly fields when they are first read."""

from collections.abc import Hashable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import igraph as ig
import numpy as np

from pcmgraph._arguments import check_choice, real_number
from pcmgraph._arrays import Floats, Ints
from pcmgraph._display import Block, Table
from pcmgraph._progress import reporting
from pcmgraph._results import TabularResult
from pcmgraph.errors import InputError, LimitError
from pcmgraph.graph import laplacian
from pcmgraph.graph.connectivity import digraph as digraph_of
from pcmgraph.graph.digraphs import Digraph, DigraphLike, EdgeValues, pick, read_digraph
from pcmgraph.graph.hodge_decomposition import like
from pcmgraph.graph.levels import Level, Step, name_levels
from pcmgraph.graph.measured import minimax, report, suspects
from pcmgraph.graph.measured.measurements import Measurements, read_measurements

METHODS = "least-squares", "minimax"

_MOST_LEVEL_WORK = 10**8  # vertices times edges
_LARGEST_LOG = 700  # floats hold the exponential of this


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
    fit = _Fit(data, None if reference is None else digraph.index(reference))
    x = fit.anchored(fit.levels.x if method == "minimax" else fit.least_squares)
    if data.is_ratio and np.abs(x).max() > _LARGEST_LOG:
        raise InputError(
            f"The value of {data.labels[np.abs(x).argmax()]} is past the range of a float. Give "
            "the logarithms of the ratios as differences."
        )
    return Reconciliation(
        method,
        digraph.by_vertex(data.in_units(x)),
        digraph.by_edge(data.in_units(data.differences(x))),
        digraph.by_edge((data.y - data.differences(x)) / data.s),
        fit.worst.z,
        digraph.named(fit.worst.arcs % len(data.y)),
        x,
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
    _x: Floats
    _fit: "_Fit"

    @property
    def standard_errors(self) -> Any:
        """For each vertex, the standard error of its value, or for ratios of its logarithm.

        With no uncertainties, they come from the scatter of the residuals, and are NaN if there is
        no cycle. They are NaN under minimax, whose values they do not describe.
        """
        if self.method == "minimax":
            return like(self.values, np.full(len(self._x), np.nan))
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

        The data cannot tell the edges of a group apart. There are none if z is at most 1.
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
        steps = self._fit.levels.steps
        return name_levels(vertices, *minimax.arc_ends(data), steps, edges.__getitem__)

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
        if not self._fit.worst.holds(real_number("within", within)):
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
        shift[data.component[held]] = (self._x - fit.worst.x)[held]
        moves = minimax.bounds(data, fit.worst.x, within, held)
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
        has_bounds = data.is_interval and self._fit.worst.holds(1)
        return contents | {"bounds": self.bounds() if has_bounds else None}

    def _table(self) -> Table:
        data = self._fit.data
        vertices = list(self.values) if isinstance(self.values, dict) else data.labels
        columns = {"vertex": vertices, "value": _listed(self.values)}
        if data.is_interval and self._fit.worst.holds(1):
            columns["least"], columns["greatest"] = self._bounds(1).T.tolist()
        if not data.is_interval and self.method != "minimax":
            name = "relative error" if data.is_ratio else "standard error"
            with suppress(LimitError):
                errors = _listed(self.standard_errors)
                columns[name] = ["" if np.isnan(error) else error for error in errors]
        return Table(list(columns), list(zip(*columns.values(), strict=True)))

    def _blocks(self) -> Iterator[Block]:
        return report.blocks(self)


def _listed(values: Any) -> list[Any]:
    """A result by vertex or by edge, as a list."""
    return list(values.values() if isinstance(values, dict) else values.tolist())


class _Levels(NamedTuple):
    steps: list[Step[float]]
    x: Floats


class _Precision(NamedTuple):
    standard_errors: Floats
    residuals: suspects.Residuals


class _Fit:
    """The work behind a result, by number of vertex and edge. Each part is done at most once."""

    def __init__(self, data: Measurements, reference: int | None) -> None:
        self.data, self.reference = data, reference
        self.least_squares = data.fit(data.y)
        everything = np.arange(len(data.y)), np.arange(data.n)
        self.worst = minimax.worst_cycle(data, self.least_squares, *everything)
        self.worst_edges = self.worst.arcs % len(data.y)

        # A value is given against a mean over its component, in which each vertex has this share.
        self._shares = 1 / np.bincount(data.component)[data.component]
        if reference is not None:
            self._shares[data.component == data.component[reference]] = 0
            self._shares[reference] = 1

    def anchored(self, x: Floats) -> Floats:
        """The same differences, with 0 at the reference and mean 0 in every other component."""
        return x - np.bincount(self.data.component, self._shares * x)[self.data.component]

    @cached_property
    def levels(self) -> _Levels:
        data = self.data
        if data.n * len(data.y) > _MOST_LEVEL_WORK:
            raise LimitError(
                f"The network has {data.n:,} vertices and {len(data.y):,} edges. The levels and "
                f"minimax values are found only if their product is at most {_MOST_LEVEL_WORK:,}. "
                "Least squares gives values, z and the worst cycle at any size."
            )
        with reporting(True, "vertices") as progress:
            return _Levels(*minimax.levels(data, self.worst, progress))

    @cached_property
    def precision(self) -> _Precision:
        data = self.data
        with reporting(True, "steps") as progress:
            factor = laplacian.covariance_factor(data.n, data.tail, data.head, data.s**-2, progress)
        with reporting(True, "edges") as progress:
            residuals = suspects.least_squares_residuals(data, self.least_squares, factor, progress)
        errors = laplacian.standard_errors(factor, data.component, self._shares)
        if not data.has_uncertainties:
            errors *= np.linalg.norm(residuals.sizes) / np.sqrt(data.cycle_count or np.nan)
        return _Precision(errors, residuals)

    @cached_property
    def outliers(self) -> list[Ints]:
        """The groups of edges whose studentized residuals are more than chance."""
        rounding = np.linalg.norm(self.data.rounding(self.least_squares) / self.data.s)
        return suspects.outliers(self.data, self.precision.residuals, float(rounding))

    @cached_property
    def suspects(self) -> list[Ints]:
        if self.worst.holds(1 if self.data.has_uncertainties else 0):
            return []
        if self.data.is_interval:
            return [suspects.impossible_intervals(self.data, self.worst)]
        return self.outliers
