"""Read a user's digraph into arrays, and give results back in the terms of that digraph.

The algorithms number the vertices and the edges from 0, and hold the edges as two arrays, `tail`
and `head`. Users hold a digraph in one of four ways, and each way has a subclass of `Digraph`:

====================  =================  =========================
the user's digraph    a vertex is        an edge is
====================  =================  =========================
igraph                its id             its id
networkx              its node           (u, v) or (u, v, key)
a square matrix       its row number     (row, column)
a DataFrame of edges  its name           its row's index label
====================  =================  =========================

networkx, scipy and pandas are never imported here. Their objects are recognised by their methods.
"""

import math
import warnings
from abc import ABC, abstractmethod
from array import array
from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from functools import partial
from itertools import chain, repeat
from numbers import Integral, Number
from typing import Any, TypeAlias

import igraph as ig
import numpy as np
from numpy.typing import NDArray

from pcmgraph._support.arrays import Bools, Ints, frozen, is_frame, python_values
from pcmgraph._support.display import counted, listing
from pcmgraph.errors import InputError

DigraphLike: TypeAlias = Any
"""An igraph or networkx digraph, a scipy sparse matrix, a square array, or a DataFrame of edges."""

EdgeValues = str | Iterable[Any]
"""An edge attribute's name, one value for each edge in order, or a dict or Series by edge."""

Unchecked = list[Any] | NDArray[Any]
"""One value for each edge, as the user gave it."""

# The defaults length="length" and flow="flow" read "weight" if the edges lack that attribute.
_FALL_BACK_ON_WEIGHT = "length", "flow"


def read_digraph(graph: DigraphLike, if_undirected: str) -> "Digraph":
    """Read any kind of digraph. An undirected graph is refused with the message `if_undirected`."""
    is_igraph = isinstance(graph, ig.Graph)
    if is_frame(graph):
        return _EdgeFrame(graph)
    if is_igraph or all(hasattr(graph, name) for name in ("nodes", "edges", "is_directed")):
        if not graph.is_directed():
            raise InputError(if_undirected)
        return _Igraph(graph) if is_igraph else _Networkx(graph)
    if _is_sparse(graph):
        return _read_sparse(graph)
    if _is_dense(graph):
        return _read_dense(graph)
    if hasattr(graph, "to_igraph"):
        advice = "Its to_igraph() gives a digraph."
    else:
        advice = (
            "For a list of (tail, head, weight), give "
            "igraph.Graph.TupleList(edges, directed=True, weights=True)."
        )
    raise InputError(
        "An igraph or networkx digraph, a scipy sparse matrix, a square array or a DataFrame of "
        f"edges was expected, not {type(graph).__name__}. {advice}"
    )


class Digraph(ABC):
    """A digraph whose vertices and edges are numbered from 0, in the graph's own order.

    Attributes:
        graph: The user's graph.
        n: The number of vertices.
        tail, head: Edge k runs from `tail[k]` to `head[k]`.
        vertices: What the user calls each vertex. It is a `range` if the user's names are the same
            numbers, as igraph's ids are.
        edges: What the user calls each edge, in the same way.
    """

    def __init__(
        self, graph: Any, vertices: Sequence[Any], edges: Sequence[Any], tail: Ints, head: Ints
    ) -> None:
        self.graph, self.n, self.vertices, self.edges = graph, len(vertices), vertices, edges
        self.tail, self.head = tail, head

    def values(self, values: EdgeValues, argument: str) -> Unchecked:
        """One value for each edge, in order. `argument` is the name that errors give the values."""
        if isinstance(values, str):
            is_default = values == argument and argument in _FALL_BACK_ON_WEIGHT
            if is_default and not self.has_attribute(values) and self.has_attribute("weight"):
                values = "weight"
            return self._attribute(values, argument) if self.edges else []
        if isinstance(values, set | frozenset) or is_frame(values):
            raise InputError(
                f"{argument}= is a {type(values).__name__}, which does not say what belongs to "
                "which edge. Give one column in the order of the edges, or a dict by edge."
            )
        if isinstance(values, Mapping):
            return self._from_mapping(values, argument)
        if hasattr(values, "iloc"):
            return self._from_series(values, argument)
        found: Unchecked
        if type(values) is np.ndarray and values.ndim == 1:
            found = values
        elif np.ma.isMaskedArray(values) and np.ndim(values) == 1:
            found = np.ma.array(values).tolist()  # a masked entry becomes None, which is refused
        else:
            found = python_values(values) if np.iterable(values) else [values]
        if len(found) != len(self.edges):
            raise InputError(
                f"The graph has {counted(len(self.edges), 'edge')}, but {argument}= has "
                f"{counted(len(found), 'value')}. Give one for each edge, or an attribute's name."
            )
        return found

    def named(self, edges: Ints) -> list[Any]:
        """What the user calls the edges with these numbers."""
        return pick(self.edges, edges)

    def index(self, vertex: Hashable) -> int:
        """The number of a vertex that the user names."""
        return find_vertex(self.graph, self.vertices, vertex)

    def by_vertex(self, values: NDArray[Any]) -> Any:
        """One value for each vertex, in the form that `by_name` gives."""
        return by_name(self.vertices, values)

    def by_edge(self, values: NDArray[Any]) -> Any:
        """One value for each edge, in the form that `by_name` gives."""
        return by_name(self.edges, values)

    def labels(self) -> Sequence[Any]:
        """The vertices as a table shows them: by name, if they have names besides their ids."""
        return self.vertices

    @abstractmethod
    def subgraph(self, edges: Ints) -> Any:
        """A new digraph of the user's kind with only these edges, or a function that makes it."""

    @abstractmethod
    def has_attribute(self, name: str) -> bool:
        """Whether any edge has this attribute."""

    @abstractmethod
    def _attribute(self, name: str, argument: str) -> Unchecked:
        """The value of an attribute on each edge, or an error that says which attributes exist."""

    def _from_mapping(self, values: Mapping[Any, Any], argument: str) -> Unchecked:
        for edge in self.edges:
            if edge not in values:
                raise InputError(f"{argument}= has no value for edge {edge!r}. Give it one.")
        return [values[edge] for edge in self.edges]

    def _from_series(self, series: Any, argument: str) -> Unchecked:
        """Match a Series by its index, because sorting a Series changes the order of its values.

        The edges of networkx and of a matrix are named by tuples. The default index 0, 1, 2, ...
        names none of them, so such a Series is read like a list. That is right for a column of
        `networkx.to_pandas_edgelist`, but need not be for the table that the graph was built from,
        because networkx groups the edges by their tails. The two cannot be told apart.
        """
        labels = series.index.tolist()
        if labels == list(range(len(self.edges))):
            if len(labels) > 1:
                warnings.warn(
                    f"{argument}= is a Series whose index names no edges, so it is read in the "
                    "graph's order of edges, which groups them by tail. That may not be the order "
                    "in which they were added. Index it by edge, as frame.set_index(['source', "
                    "'target']) does, or give series.to_numpy() if its order is the graph's.",
                    stacklevel=1,
                )
            return list(series)
        if not (series.index.is_unique and all(isinstance(label, tuple) for label in labels)):
            raise _unmatched_series(self.edges, argument)
        return self._from_mapping(series.to_dict(), argument)


def by_name(names: Sequence[Any], values: NDArray[Any]) -> Any:
    """One value for each of the vertices or edges in `names`, for the user to look up by name.

    The result is a read-only array if `names` is a range, as igraph's ids are, and otherwise a
    dict.
    """
    if isinstance(names, range):
        return frozen(values)
    return dict(zip(names, values.tolist(), strict=True))


def pick(names: Sequence[Any], numbers: Ints) -> list[Any]:
    """The names of the vertices or edges with these numbers."""
    if isinstance(names, range):
        return list(numbers.tolist())
    if isinstance(names, _Cells):
        return list(_Cells(names.rows[numbers], names.columns[numbers]))
    return [names[number] for number in numbers.tolist()]


def find_vertex(graph: Any, vertices: Sequence[Any], vertex: Hashable) -> int:
    """The number of a vertex among the `vertices` of a graph. igraph's may be given by name too."""
    if not vertices:
        raise InputError(f"There is no vertex {vertex!r}. Give a graph that has vertices.")
    if not isinstance(vertices, range):
        number = {name: k for k, name in enumerate(vertices)}
        if not (isinstance(vertex, Hashable) and vertex in number):
            raise InputError(
                f"There is no node {vertex!r}. Give one of the graph's, such as {vertices[0]!r}."
            )
        return number[vertex]
    if isinstance(vertex, Integral) and int(vertex) in vertices:
        return int(vertex)
    names = graph.vs["name"] if isinstance(graph, ig.Graph) and graph.is_named() else []
    if isinstance(vertex, str) and vertex in names:
        return int(names.index(vertex))
    or_name = ", or a name" if names else ""
    raise InputError(f"There is no vertex {vertex!r}. Give an id below {len(vertices):,}{or_name}.")


def _no_attribute(subject: str, name: str, names: Iterable[Any], argument: str) -> InputError:
    way_out = f"nor any other. Give {argument}= as a list with one number for each edge"
    if others := sorted(names, key=str):
        way_out = f"only {others}. Name the right one with {argument}=, or give a list of values"
    return InputError(f"{subject} no attribute {name!r}, {way_out}.")


def _unmatched_series(edges: Sequence[Any], argument: str) -> InputError:
    such_as = f", such as {edges[0]!r}," if edges else ""
    return InputError(
        f"{argument}= is a Series whose index does not name each edge{such_as} once. Index it by "
        "edge, or give series.to_numpy() if its values are in the order of the edges."
    )


class _Igraph(Digraph):
    def __init__(self, graph: ig.Graph) -> None:
        tail, head = _igraph_ends(graph, ig.OUT), _igraph_ends(graph, ig.IN)
        super().__init__(graph, range(graph.vcount()), range(graph.ecount()), tail, head)

    def labels(self) -> Sequence[Any]:
        return self.graph.vs["name"] if self.graph.is_named() else self.vertices

    def subgraph(self, edges: Ints) -> Any:
        # A copy takes a sixth of the subgraph's time, and keeps later changes to the graph out.
        return partial(self.graph.copy().subgraph_edges, edges.tolist(), delete_vertices=False)

    def has_attribute(self, name: str) -> bool:
        return name in self.graph.es.attributes()

    def _attribute(self, name: str, argument: str) -> Unchecked:
        if not self.has_attribute(name):
            raise _no_attribute("The edges have", name, self.graph.es.attributes(), argument)
        values: list[Any] = self.graph.es[name]
        return values

    def _from_series(self, series: Any, argument: str) -> Unchecked:
        """The index must hold the edges' ids, in any order."""
        if len(series) != len(self.edges) or set(series.index) != set(self.edges):
            raise _unmatched_series(self.edges, argument)
        return list(series.sort_index())


def _igraph_ends(graph: ig.Graph, mode: int) -> Ints:
    """Each edge's tail if `mode` is OUT, or its head if `mode` is IN.

    The edges are read vertex by vertex, because the tuples of `get_edgelist` take 140 bytes each.
    """
    vertices, edges = range(graph.vcount()), array("q")
    for incident in map(graph.incident, vertices, repeat(mode)):
        edges.fromlist(incident)
    ends = np.empty(len(edges), np.int64)
    ends[np.asarray(edges)] = np.repeat(np.arange(len(vertices)), graph.degree(mode=mode))
    return ends


class _Networkx(Digraph):
    def __init__(self, graph: Any) -> None:
        nodes, edges = list(graph.nodes), list(graph.edges)
        number = {node: k for k, node in enumerate(nodes)}
        tail, head = (np.array([number[edge[end]] for edge in edges], np.int64) for end in (0, 1))
        super().__init__(graph, nodes, edges, tail, head)

    def subgraph(self, edges: Ints) -> Any:
        part = self.graph.edge_subgraph([]).copy()  # empty, with the class and graph attributes
        part.add_nodes_from(self.graph.nodes(data=True))
        part.add_edges_from((*edge, self.graph.edges[edge]) for edge in self.named(edges))
        return part

    def has_attribute(self, name: str) -> bool:
        return any(name in attributes for *_, attributes in self.graph.edges(data=True))

    def _attribute(self, name: str, argument: str) -> Unchecked:
        values = []
        for u, v, attributes in self.graph.edges(data=True):
            if name not in attributes:
                raise _no_attribute(f"The edge {u!r} -> {v!r} has", name, attributes, argument)
            values.append(attributes[name])
        return values


class _Matrix(Digraph):
    """A square matrix, whose cell (i, j) is an edge from i to j with the attribute "weight".

    Its edges are numbered row by row. `stored` is `matrix`, or the sparse matrix it was made from.
    """

    def __init__(
        self, matrix: Any, rows: Ints, columns: Ints, entries: NDArray[Any], stored: Any
    ) -> None:
        super().__init__(matrix, range(matrix.shape[0]), _Cells(rows, columns), rows, columns)
        self._entries, self._stored = entries, stored

    def values(self, values: Any, argument: str) -> Unchecked:
        """A second matrix, such as one of times, is read in the cells that are edges."""
        if _is_sparse(values) and values.ndim == 2:
            matrix = _in_rows(values)
        elif _is_dense(values) and _as_array(values).ndim == 2:
            matrix = _as_array(values)
        else:
            found = super().values(values, argument)
            if self._stored is not self.graph and not (
                isinstance(values, str) or hasattr(values, "items")
            ):
                self._check_order(found, argument)
            return found
        if matrix.shape != self.graph.shape:
            raise InputError(
                f"The digraph is a matrix of shape {self.graph.shape}, but {argument}= has the "
                f"shape {matrix.shape}. Give two matrices of one shape."
            )
        if not self.edges:
            return []
        cells = matrix[self.tail, self.head]
        return list(cells.tolist()) if np.ma.is_masked(cells) else np.asarray(cells).ravel()

    def _check_order(self, values: Unchecked, argument: str) -> None:
        """Refuse an array that may follow `matrix.data`, unless that order gives the same values.

        A list is less likely to have been made from `matrix.data`, and gets a warning.
        """
        cells, given = self._stored.tocoo(), np.fromiter(values, object)
        order = np.lexsort((cells.col, cells.row))
        if len(order) == len(given) and given[order].tolist() != given.tolist():
            message = (
                f"{argument}= goes row by row, but this sparse matrix is stored in another order. "
                f"Give {argument}= as a second matrix or a dict by (row, column); or use "
                "matrix.tocsr().sorted_indices(), whose data go row by row."
            )
            if isinstance(values, np.ndarray) or given.tolist() == cells.data.tolist():
                raise InputError(message)
            warnings.warn(message, stacklevel=1)

    def subgraph(self, edges: Ints) -> Any:
        cells, entries = (self.tail[edges], self.head[edges]), self._entries[edges]
        if _is_sparse(self.graph):
            return type(self.graph)((entries, cells), shape=self.graph.shape)
        part = np.full(self.graph.shape, np.inf, np.result_type(entries, float))
        part[cells] = entries
        return part

    def has_attribute(self, name: str) -> bool:
        return name == "weight"

    def _attribute(self, name: str, argument: str) -> Unchecked:
        if not self.has_attribute(name):
            raise InputError(
                f"A matrix has no attribute {name!r}, only its entries. "
                f"Give {argument}= as a second matrix of the same shape."
            )
        return self._entries


class _Cells(Sequence[Any]):
    """The (row, column) of each edge of a matrix. A million tuples are only made if asked for."""

    def __init__(self, rows: Ints, columns: Ints) -> None:
        self.rows, self.columns = rows, columns

    def __len__(self) -> int:
        return len(self.rows)

    def __getitem__(self, edge: Any) -> Any:
        return int(self.rows[edge]), int(self.columns[edge])

    def __iter__(self) -> Iterator[Any]:
        return zip(self.rows.tolist(), self.columns.tolist(), strict=True)


def _is_sparse(value: Any) -> bool:
    return hasattr(value, "tocsr")


def _is_dense(value: Any) -> bool:
    """Whether a value is an array or a list of lists.

    A list of tuples does not count, because [(1, 2, 5), (2, 3, 1), (3, 1, 2)] may be three edges.
    """
    if isinstance(value, list):
        return bool(value) and all(isinstance(row, list | np.ndarray) for row in value)
    return isinstance(value, np.ndarray)


def _as_array(matrix: Any) -> NDArray[Any]:
    """Lists become an array of objects, so that the integers beside an `inf` stay exact."""
    if isinstance(matrix, list):
        return np.array([list(row) for row in matrix], object)
    return matrix if np.ma.isMaskedArray(matrix) else np.asarray(matrix)


def _require_square(shape: tuple[int, ...]) -> None:
    if len(shape) != 2 or shape[0] != shape[1]:
        raise InputError(
            f"The matrix has the shape {shape}. Give a square one, whose entry (i, j) is the edge "
            "from i to j. For a table of edges, give a DataFrame with 'source' and 'target'."
        )


def _read_sparse(given: Any) -> _Matrix:
    """Every stored entry is an edge, even a stored 0, as in `scipy.sparse.csgraph`.

    The formats BSR and DIA are the exception, since they store zeros to fill blocks or diagonals.
    """
    _require_square(given.shape)
    matrix = _in_rows(given)
    if given.format in ("bsr", "dia"):
        matrix.eliminate_zeros()
    rows = np.repeat(np.arange(matrix.shape[0]), np.diff(matrix.indptr))
    return _Matrix(matrix, rows, matrix.indices.astype(np.int64), matrix.data, given)


def _in_rows(given: Any) -> Any:
    """A sparse matrix in the format CSR, with each row sorted and repeated entries added up.

    scipy would add them in their own type, in which 100 + 100 may be -56. Here they get 64 bits.
    """
    if given.format == "csr" and given.has_canonical_format:
        return given
    cells = given.tocoo(copy=True)
    if (matrix := cells.tocsr()).nnz == cells.nnz:
        return matrix
    if cells.dtype.kind in "iu" and abs(cells.astype(float)).max() > 9e18:
        raise InputError(
            "The sparse matrix has repeated entries, and a cell adds up to more than 9e18, which "
            "its integers cannot hold. Give matrix.astype(float), or a DataFrame of edges."
        )
    cells.data = cells.data.astype(
        np.int64 if cells.dtype.kind in "biu" else np.result_type(cells.dtype, float)
    )
    return cells.tocsr()


def _read_dense(given: Any) -> _Matrix:
    """Every entry is an edge unless it is infinite, NaN, None or masked.

    A 0 means "no edge" to scipy and networkx, and an edge of length 0 in max-plus algebra. So an
    array with zeros is only read if it marks its missing edges in another way.
    """
    matrix = _as_array(given)
    _require_square(matrix.shape)
    entries = np.asarray(np.ma.getdata(matrix))
    is_missing, is_zero = _missing_and_zero(entries)
    is_missing |= np.ma.getmaskarray(matrix)
    if is_zero.any() and not (np.ma.isMaskedArray(matrix) or is_missing.any()):
        row, column = np.argwhere(is_zero)[0].tolist()
        raise InputError(
            f"The array has a 0 at ({row}, {column}) and no infinity or NaN, so a 0 could mean no "
            "edge or an edge of length 0. If it means no edge, write inf or NaN there, or give "
            "np.ma.masked_equal(array, 0) or a scipy sparse matrix. If every entry is an edge, "
            "give np.ma.array(array), which masks none of them."
        )
    rows, columns = np.nonzero(~is_missing)
    return _Matrix(entries, rows, columns, entries[rows, columns], entries)


def _missing_and_zero(entries: NDArray[Any]) -> tuple[Bools, Bools]:
    """Which entries are infinite, NaN or None, and which are 0."""
    if entries.dtype.kind in "biuf":
        return ~np.isfinite(entries), entries == 0
    is_missing, is_zero = np.zeros((2, *entries.shape), np.bool_)
    for cell, value in np.ndenumerate(entries):
        is_number = isinstance(value, Number)  # pandas' NA, for one, cannot be compared
        is_infinite_or_nan = is_number and (value != value or value in (math.inf, -math.inf))
        is_missing[cell] = value is None or is_infinite_or_nan
        is_zero[cell] = is_number and value == 0
    return is_missing, is_zero


class _EdgeFrame(Digraph):
    """A DataFrame with a row for each edge, and the columns "source", "target" and attributes."""

    def __init__(self, frame: Any) -> None:
        if not (frame.columns.is_unique and {"source", "target"} <= set(frame.columns)):
            raise InputError(
                "A DataFrame of edges needs the columns 'source' and 'target', and no two columns "
                f"of one name. This one has {listing(list(map(repr, frame.columns))) or 'none'}. "
                "Rename its columns, or give frame.reset_index() if they are in its index, or "
                "frame.to_numpy() if it is a square matrix."
            )
        # If labels repeat, as after `pandas.concat`, or are missing, positions name the edges.
        has_labels = frame.index.is_unique and not frame.index.to_flat_index().hasnans
        edges = frame.index.tolist() if has_labels else range(len(frame))
        for column in "source", "target":
            if (is_blank := frame[column].isna().to_numpy()).any():
                raise InputError(
                    f"The {column} of edge {edges[int(is_blank.argmax())]!r} is missing. "
                    "Fill it in, or drop that row."
                )
        sources, targets = frame["source"].tolist(), frame["target"].tolist()
        try:
            vertices = list(dict.fromkeys(chain.from_iterable(zip(sources, targets, strict=True))))
        except TypeError as error:
            raise InputError(
                f"A source or target cannot be the name of a vertex ({error}). "
                "Give text, numbers or tuples."
            ) from None
        number = {vertex: k for k, vertex in enumerate(vertices)}
        tail, head = (np.array([number[v] for v in ends], np.int64) for ends in (sources, targets))
        super().__init__(frame, vertices, edges, tail, head)

    def by_edge(self, values: NDArray[Any]) -> Any:
        """A Series that can be assigned to the DataFrame as a column."""
        return type(self.graph["source"])(values, self.graph.index, copy=True)

    def subgraph(self, edges: Ints) -> Any:
        return self.graph.iloc[np.sort(edges)].copy()

    def has_attribute(self, name: str) -> bool:
        return name in self.graph.columns

    def _attribute(self, name: str, argument: str) -> Unchecked:
        if not self.has_attribute(name):
            raise _no_attribute(
                "The edges have", name, set(self.graph.columns) - {"source", "target"}, argument
            )
        return list(self.graph[name].tolist())

    def _from_series(self, series: Any, argument: str) -> Unchecked:
        """Align the Series with the frame's own index, as pandas would."""
        if series.index.equals(self.graph.index):
            return list(series.tolist())
        if isinstance(self.edges, range) or not series.index.is_unique:
            raise _unmatched_series(self.edges, argument)
        return self._from_mapping(series.to_dict(), argument)
