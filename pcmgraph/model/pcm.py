"""The pairwise comparison matrix (PCM) that users hold.

`PCM` is a thin, immutable wrapper around `Judgements`. Each public function unwraps its argument
with `judgements` or `connected`, so input is checked once, and the code below them trusts it.
"""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from fractions import Fraction
from typing import TYPE_CHECKING, Any, Self, TypeAlias

import igraph as ig

from pcmgraph._support import latex
from pcmgraph._support.arrays import Floats
from pcmgraph._support.display import REPR_ROWS, Block, Displayed, Table, counted, listing
from pcmgraph._support.imports import require
from pcmgraph.errors import InputError
from pcmgraph.graph.digraphs import EdgeValues
from pcmgraph.model.judgements import Judgements
from pcmgraph.model.labels import Labels, read_labels
from pcmgraph.model.matrices import MatrixLike, judgements_in, square_of
from pcmgraph.model.numbers import is_rounded_float, spell
from pcmgraph.model.reciprocity import Rule
from pcmgraph.model.tables.columns import Chosen
from pcmgraph.model.tables.graph_edges import from_ratio_graph, from_win_graph, is_graph
from pcmgraph.model.tables.in_memory import from_list, with_winners_as_rows
from pcmgraph.model.tables.list_schemas import Settings
from pcmgraph.model.tables.ratios import wins_in

if TYPE_CHECKING:
    import networkx
    import pandas

PCMLike: TypeAlias = Any
"""A `PCM`, or anything that `PCM()` takes: a square matrix, or a digraph with ratios."""

Rows: TypeAlias = "Iterable[Sequence[Any]] | Mapping[Any, Any] | pandas.DataFrame"
"""A list of comparisons: rows, a mapping from pairs of items, or a DataFrame."""

_CHARACTERS_ACROSS_A_PAGE = 62  # the text of LaTeX's article is 345 pt wide, and a letter about 5.5


class PCM(Displayed):
    """A pairwise comparison matrix: entry (i, j) says how many times item i is item j.

    A PCM is immutable and exactly reciprocal, and stores only the pairs that were compared.
    ``pcm["a", "b"]`` is the exact judgement for two labels, and ``len(pcm)`` the number of items.

    Args:
        rows: A square matrix as nested lists, an array, a DataFrame or a sympy Matrix. Entries are
            numbers or text such as ``"1/3"``, from 1e-9 to 1e9. None or NaN marks a missing cell,
            and one cell of a pair is enough. An igraph or networkx digraph is read as
            `from_igraph` reads it.
        labels: The items' names in the order of the rows, which are kept as text. By default a
            DataFrame's or a graph's own, or else ``"1"`` to ``"n"``. For a graph, this may also be
            the vertex attribute that holds the names.
        reciprocal: What to do where a cell and its mirror disagree by more than rounding.
            ``"check"`` refuses the matrix, ``"upper"`` and ``"lower"`` trust that triangle, and
            ``"mean"`` takes the geometric mean of the two.

    Attributes:
        labels: The items' names, in order.
        notes: What was repaired or assumed while reading the input.

    Raises:
        InputError: Naming the cell or label at fault.

    Example:
        >>> pcm = pg.PCM([[1, 3, 5], ["1/3", 1, None], [0.2, None, 1]], labels=["a", "b", "c"])
        >>> pcm
        PCM of 3 items, with 2 of 3 pairs compared
           a    b  c
        a  1    3  5
        b  1/3  1  -
        c  1/5  -  1
        >>> pcm["c", "a"]
        Fraction(1, 5)
    """

    _data: Judgements

    def __init__(
        self, rows: PCMLike, labels: Labels | None = None, reciprocal: Rule = "check"
    ) -> None:
        object.__setattr__(self, "_data", judgements_in(rows, labels, reciprocal))

    @classmethod
    def from_pairs(
        cls, comparisons: Rows, labels: Labels | None = None, reciprocal: Rule = "check"
    ) -> Self:
        """Build a PCM from a list of ratios.

        Args:
            comparisons: Rows ``(a, b, ratio)``, each saying that a is `ratio` times b; a mapping
                ``{(a, b): ratio}``; or a DataFrame. A DataFrame is read by its headings as a file
                is, or else by the order of its columns.
            labels: The items in order. By default, as they first appear.
            reciprocal: What to do with a pair that comes in both directions with ratios that are
                not reciprocal, as in `PCM`.

        Returns:
            A PCM in which the pairs that are not listed are missing.

        Raises:
            InputError: Naming the row at fault, or a pair that comes twice with two ratios.

        Example:
            >>> pg.PCM.from_pairs([("a", "b", 3), ("b", "c", "1/2")])["c", "b"]
            Fraction(2, 1)
        """
        return cls(from_list(comparisons, "pairs", Settings(labels, reciprocal)))

    @classmethod
    def from_counts(
        cls, counts: Rows, smoothing: float | Fraction = 1, labels: Labels | None = None
    ) -> Self:
        """Build a PCM from how often each item of a pair won.

        The ratio is ``(wins_a + smoothing) / (wins_b + smoothing)``, where a tie is half a win for
        each. Rows about the same pair add up.

        Args:
            counts: Rows ``(a, b, wins_a, wins_b)``, with the ties as an optional fifth field. A
                mapping or a DataFrame is read as in `from_pairs`.
            smoothing: What is added to the wins of both items, so that 3 to 0 has a finite ratio.
            labels: The items in order. By default, as they first appear.

        Returns:
            A PCM in which the pairs that never met are missing.

        Raises:
            InputError: Naming the row at fault; or a pair in which one item never won, if
                `smoothing` is 0.

        Example:
            >>> pg.PCM.from_counts([("a", "b", 7, 2)])["a", "b"]
            Fraction(8, 3)
        """
        return cls(from_list(counts, "counts", Settings(labels, smoothing=smoothing)))

    @classmethod
    def from_matches(
        cls,
        matches: "Rows | ig.Graph | networkx.DiGraph",
        smoothing: float | Fraction = 1,
        labels: Labels | None = None,
        columns: Chosen | None = None,
    ) -> Self:
        """Build a PCM from the results of contests, with the ratio of `from_counts`.

        Unplayed matches, and those of an item against itself, are skipped with a note.

        Args:
            matches: Rows ``(winner, loser)`` or ``(winner, loser, count)``; a DataFrame with the
                headings of any list of matches that `read` takes; or an igraph or networkx digraph
                with an edge from the winner to the loser for each win, or for each ``count``.
            smoothing: What is added to the wins of both items of a pair that met.
            labels: The items in order. By default a graph's own, or else as they first appear.
                For a graph, this may also name the vertex attribute that holds the names.
            columns: The roles of other headings or edge attributes, as in `read`.

        Returns:
            A PCM in which the pairs that never met are missing.

        Raises:
            InputError: Naming the row at fault, or a column whose role `columns` must settle.

        Example:
            >>> pg.PCM.from_matches([("a", "b"), ("a", "b"), ("b", "c", 4)]).pairs()
            [('a', 'b', Fraction(3, 1)), ('b', 'c', Fraction(5, 1))]
        """
        settings = Settings(labels, smoothing=smoothing)
        if is_graph(matches):
            return cls(from_win_graph(matches, settings, columns))
        return cls(from_list(matches, "matches", settings, columns))

    @classmethod
    def from_wins(
        cls, table: MatrixLike, labels: Labels | None = None, smoothing: float | Fraction = 1
    ) -> Self:
        """Build a PCM from a square table of wins, with the ratio of `from_counts`.

        Args:
            table: A square in which ``table[i][j]`` is how often i beat j, as nested lists, an
                array or a DataFrame. A missing cell counts as 0. If a DataFrame's axes are named
                for winners and losers, as those of ``pandas.crosstab`` are, the names say which
                axis is which, and an item may be absent from one of them.
            labels: The items' names, as in `PCM`. If they include all the items of such a
                crosstab, they give the order of those items instead.
            smoothing: What is added to the wins of both items of a pair that met.

        Returns:
            A PCM in which the pairs that never met are missing.

        Raises:
            InputError: Naming the cell at fault.

        Example:
            >>> pg.PCM.from_wins([[0, 7], [2, 0]], labels=["a", "b"])["a", "b"]
            Fraction(8, 3)
        """
        labels = None if labels is None else read_labels(labels)
        table, notes = with_winners_as_rows(table, labels or ())
        return cls(wins_in(square_of(table, labels), smoothing).noting(notes))

    @classmethod
    def from_igraph(
        cls,
        g: ig.Graph,
        ratio: EdgeValues = "ratio",
        reciprocal: Rule = "check",
        *,
        labels: str | Labels | None = None,
    ) -> Self:
        """Build a PCM from a digraph whose edge i -> j says that i is `ratio` times j.

        One direction of a pair is enough. An edge whose ratio is None or NaN is skipped.

        Args:
            g: A directed igraph graph. For a graph of wins, use `from_matches`.
            ratio: The edge attribute that holds the ratios, or a value for each edge. If the edges
                have no ``ratio`` but have a ``weight``, that is used, with a note.
            reciprocal: What to do with opposite edges whose ratios are not reciprocal, as in `PCM`.
            labels: The vertex attribute that holds the names, such as ``"label"``; or a name for
                each vertex, in order or in a dict. By default ``name``, or else ``"1"`` to ``"n"``.

        Returns:
            A PCM whose items are in the order of the vertices.

        Raises:
            InputError: If the graph is undirected or lacks the attribute, or naming a bad edge.

        Example:
            >>> import igraph as ig
            >>> g = ig.Graph.TupleList([("a", "b", 3)], directed=True, edge_attrs="times")
            >>> pg.PCM.from_igraph(g, ratio="times")["b", "a"]
            Fraction(1, 3)
        """
        if not isinstance(g, ig.Graph):
            raise InputError(f"An igraph.Graph was expected, not {type(g).__name__}.")
        return cls(from_ratio_graph(g, ratio, labels, reciprocal))

    @classmethod
    def from_networkx(
        cls,
        g: "networkx.DiGraph",
        ratio: str = "ratio",
        reciprocal: Rule = "check",
        *,
        labels: str | Labels | None = None,
    ) -> Self:
        """Build a PCM from a networkx digraph, which is read as in `from_igraph`.

        Args:
            g: A ``DiGraph`` or a ``MultiDiGraph``.
            ratio: The edge attribute that holds the ratios.
            reciprocal: As in `from_igraph`.
            labels: The node attribute that holds the names, or a name for each node. By default,
                the nodes themselves as text.

        Returns:
            A PCM whose items are in the order of the nodes.

        Raises:
            InputError: If the graph is undirected or lacks the attribute, or naming a bad edge.

        Example:
            >>> import networkx as nx
            >>> pg.PCM.from_networkx(nx.DiGraph([("a", "b", {"ratio": 3})]))["b", "a"]
            Fraction(1, 3)
        """
        if isinstance(g, ig.Graph) or not is_graph(g):
            raise InputError(f"A networkx digraph was expected, not {type(g).__name__}.")
        return cls(from_ratio_graph(g, ratio, labels, reciprocal))

    @property
    def labels(self) -> tuple[str, ...]:
        """The items' names, in order."""
        return self._data.labels

    @property
    def notes(self) -> tuple[str, ...]:
        """What was repaired or assumed while reading the input."""
        return self._data.notes

    def pairs(self) -> list[tuple[str, str, Fraction]]:
        """Each compared pair once, exactly, in the form that `from_pairs` takes."""
        data = self._data
        return [(*data.ends(pair), data.exact(pair)) for pair in range(data.pair_count)]

    def components(self) -> list[Self]:
        """The connected components, each as a PCM, largest first."""
        return [type(self)(part) for part in self._data.components()]

    def network(self, z: float) -> ig.Graph:
        """The paper's network N(z), as an igraph digraph.

        It has no negative cycle exactly if some weights have a worst error of at most z.

        Args:
            z: An allowed worst error, 0 or more.

        Returns:
            The digraph of `to_igraph`, with the length l_ij(z) of each arc in ``es["length"]``.

        Raises:
            InputError: If z is negative or not a finite number.

        Example:
            >>> pg.graph.negative_cycle(pg.examples.paper_4x4.network(0.6)) is None
            True

        References:
            Anholcer and Fülöp, arXiv:1510.04315, section 3.
        """
        graph = self.to_igraph()
        graph["kind"], graph["z"] = "network", read_z(z)
        graph.es["length"] = self._data.network.lengths(graph["z"]).tolist()
        return graph

    def to_igraph(self) -> ig.Graph:
        """A new digraph with two edges for each compared pair.

        Vertices have a ``name``. The edge i -> j has a_ij as ``ratio`` and a_ji as
        ``reverse_ratio``.
        """
        return self._data.graph.copy()

    def to_networkx(self) -> "networkx.DiGraph":
        """A ``networkx.DiGraph`` on the labels, with each pair's two edges and their ``ratio``."""
        graph = require("networkx", extra="networkx", purpose="PCM.to_networkx").DiGraph()
        graph.add_nodes_from(self.labels)
        ratios = enumerate(self._data.network.a.tolist())
        graph.add_weighted_edges_from(((*self._data.ends(arc), a) for arc, a in ratios), "ratio")
        return graph

    def to_numpy(self) -> Floats:
        """A new n x n array, with NaN where a pair is missing."""
        return self._data.matrix()

    def to_pandas(self) -> "pandas.DataFrame":
        """`to_numpy` as a DataFrame, with the labels on both axes."""
        frame = require("pandas", extra="pandas", purpose="PCM.to_pandas").DataFrame
        return frame(self.to_numpy(), index=list(self.labels), columns=list(self.labels))

    def to_sympy(self) -> Any:
        """A ``sympy.Matrix`` of exact rationals, with ``sympy.nan`` where a pair is missing.

        `PCM` reads it back. An entry that was given as an irrational number has been rounded.

        Example:
            >>> pg.PCM([[1, 2.5], [None, 1]]).to_sympy()
            Matrix([
            [  1, 5/2],
            [2/5,   1]])
        """
        import sympy  # it takes a third of a second, so only those who need it wait for it

        return sympy.Matrix(
            [[sympy.nan if a is None else a for a in row] for row in self._entries()]
        )

    def to_latex(self) -> str:
        r"""The matrix as a displayed formula, for a LaTeX document that loads amsmath.

        The labels head the rows, unless they are just "1" to "n". They head the columns too if
        they fit across a page. A missing pair is a star. Entries are exact, except that a float
        which fills all its digits, such as a geometric mean, is shown to four digits after the
        sign for "approximately".

        Example:
            >>> print(pg.PCM([[1, 3], [None, 1]]).to_latex())
            \[
            \left(\begin{array}{cc}
              1 & 3 \\[3pt]
              \frac{1}{3} & 1
            \end{array}\right)
            \]
        """
        rows = [list(map(_latex_entry, row)) for row in self._entries()]
        columns = "c" * len(self)
        if self.labels == read_labels(None, len(self)):
            opening, closing = rf"\left(\begin{{array}}{{{columns}}}", r"\end{array}\right)"
        else:
            names = [rf"\text{{{latex.escaped(label)}}}" for label in self.labels]
            rows = [[name, *row] for name, row in zip(names, rows, strict=True)]
            opening, closing = rf"\begin{{array}}{{l|{columns}}}", r"\end{array}"
            if _fit_across_a_page(self.labels):
                opening += "\n" + " & ".join([" ", *names]) + r" \\ \hline"
        body = " \\\\[3pt]\n".join("  " + " & ".join(row) for row in rows)
        return "\n".join([r"\[", opening, body, closing, r"\]"])

    def __len__(self) -> int:
        return self._data.n

    def __getitem__(self, pair: tuple[str, str]) -> Fraction | None:
        """The exact judgement for two labels, or None if they were not compared."""
        if not (isinstance(pair, tuple) and len(pair) == 2):
            raise InputError(f"A PCM is indexed by two labels, as in pcm['a', 'b'], not {pair!r}.")
        for label in pair:
            if not isinstance(label, str) or label not in self._data.index:
                raise InputError(
                    f"{label!r} is not a label. Labels are text, and those of this PCM are "
                    f"{listing(list(map(repr, self.labels)))}."
                )
        i, j = (self._data.index[label] for label in pair)
        if i == j:
            return Fraction(1)
        arc = self._data.arc(i, j)
        return None if arc is None else self._data.exact(arc)

    def __eq__(self, other: object) -> bool:
        """Whether both have the same labels in the same order, and exactly the same judgements."""
        if not isinstance(other, PCM):
            return NotImplemented
        return self.labels == other.labels and self.pairs() == other.pairs()

    def __hash__(self) -> int:
        return hash((self.labels, self._data.pair_count))

    def __setattr__(self, name: str, value: object) -> None:
        raise AttributeError("A PCM is immutable. Build a new one instead.")

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (replace(self._data),)  # a copy without the cached graphs

    def _entries(self) -> list[list[Fraction | None]]:
        return [[self[a, b] for b in self.labels] for a in self.labels]

    def _blocks(self) -> Iterator[Block]:
        data, n = self._data, len(self)
        size = f"PCM of {counted(n, 'item')}"
        if not data.is_complete:
            size += f", with {data.pair_count:,} of {n * (n - 1) // 2:,} pairs compared"
        yield size
        if n <= REPR_ROWS:
            entries = zip(self.labels, self._entries(), strict=True)
            rows = [[a, *("-" if x is None else spell(x) for x in row)] for a, row in entries]
            yield Table(["", *self.labels], rows)
        else:
            shown = range(min(data.pair_count, REPR_ROWS))
            yield Table(["a", "b", "ratio"], [(*data.ends(k), spell(data.exact(k))) for k in shown])
            if hidden := data.pair_count - len(shown):
                yield f"... and {counted(hidden, 'more pair')}"


def judgements(pcm: PCMLike) -> Judgements:
    """The checked content of a PCM, or of anything that `PCM()` takes."""
    return pcm._data if isinstance(pcm, PCM) else judgements_in(pcm)


def connected(pcm: PCMLike) -> Judgements:
    """`judgements`, for work that needs the comparisons to link all the items."""
    data = judgements(pcm)
    data.require_connected()
    return data


def read_z(z: Any) -> float:
    """Check an allowed worst error that a user gave."""
    try:
        value = float(z)
    except (TypeError, ValueError):
        value = math.nan
    if not 0 <= value < math.inf:
        raise InputError(f"z is {z!r:.40}. Give a finite number of 0 or more.")
    return value


def _fit_across_a_page(labels: tuple[str, ...]) -> bool:
    """Whether a LaTeX array that has these labels over its columns is no wider than the text."""
    lengths = [len(label) for label in labels]
    # An entry such as 11/10 is two characters wide, and so is the gap between two columns.
    columns = sum(max(length, 2) + 2 for length in lengths)
    return max(lengths) + columns <= _CHARACTERS_ACROSS_A_PAGE


def _latex_entry(a: Fraction | None) -> str:
    if a is None:
        return r"\ast"
    for judged in a, 1 / a:  # the float may have been given in this cell or in its mirror
        if is_rounded_float(float(judged)) and judged == Fraction(repr(float(judged))):
            return rf"{{\approx}}{latex.decimal(float(a), digits=4)}"
    return latex.fraction(a)
