"""The function `hierarchy` and its result: a decision from criteria and alternatives."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, Any

import igraph as ig
import numpy as np

from pcmgraph._support.arguments import check_choice, real_number
from pcmgraph._support.arrays import Floats
from pcmgraph._support.display import Block, Table, counted
from pcmgraph._support.messages import Message, Option, Wording
from pcmgraph._support.results import (
    TabularResult,
    distinct_headers,
    error_cells,
    number_cells,
    or_none,
)
from pcmgraph.decisions.hierarchy.matching import NodeChoices, match_nodes
from pcmgraph.decisions.hierarchy.nodes import PersonRow, pool_nodes, read_entries
from pcmgraph.decisions.hierarchy.shape import CRITERIA_ALONE, find_shape
from pcmgraph.decisions.hierarchy.synthesis import MOST_LEAVES_IN_FULL, Synthesis, weigh_nodes
from pcmgraph.decisions.names import check_name, quoted
from pcmgraph.decisions.sensitivity import MOST_CROSSINGS, Sensitivity, in_the_lead, leading
from pcmgraph.diagnostics.consistency import consistency
from pcmgraph.errors import InputError, LimitError
from pcmgraph.methods.indices import DEFAULT_TABLE, RandomIndex, RandomIndexLike
from pcmgraph.methods.priorities import METHODS
from pcmgraph.model.pcm import PCM, PCMLike
from pcmgraph.model.weights import WEIGHT_TOLERANCE

if TYPE_CHECKING:
    import pandas

SYNTHESES = ("distributive", "ideal")
TABLES = ("alternatives", "nodes", "people", "matrices")

NodeContents = Mapping[Any, PCMLike | Mapping[Any, float]]
"""By name, each node's matrix, or its number for each item, or a result that has weights."""
_FIGURES = "weight", "lambda_max", "ci", "ri", "cr"
_MOST_CELLS = 10_000_000


@dataclass(frozen=True, eq=False, repr=False)
class Hierarchy(TabularResult):
    """The weights of a decision's alternatives, and where those weights come from.

    A *node* is the root or a criterion. The dicts are keyed by node, from the root down. With
    ``alternatives=False``, the criteria that have no matrix stand in the alternatives' place.

    `to_dict` also holds the `sensitivity` of every criterion. These share the limit of 20,000
    crossings that `Sensitivity` describes, in equal parts. For a tree of criteria alone with more
    than 300 lowest criteria, those sensitivities have no ``labels``, ``leaders`` or ``crossings``,
    ``contributions`` is None, and there is the further key ``truncated``.

    Attributes:
        labels: The alternatives' names.
        weights: The alternatives' weights, which sum to 1.
        leaders: The alternative with the most weight, or all that tie for it.
        root: The node that is no other node's item: the goal.
        covering: The lowest criteria, which compare the alternatives.
        local_weights: For each node, the weights of its items by name. They sum to 1.
        global_weights: Each node's share of the whole decision, over all the paths to it.
        z: The worst error of each node's local weights; None if the node holds numbers.
        cr: Each node's consistency ratio; None if the node holds numbers, or if pairs are missing
            and ``random_index`` was a table.
        method: The method that weighed the matrices.
        synthesis: ``"distributive"`` or ``"ideal"``.
        table: The name of the table of random indices, ``"simulated"``, or ``"given"``.
        notes: What was assumed, and what was left out. Any warning comes first.
    """

    labels: tuple[str, ...]
    weights: Floats
    leaders: tuple[str, ...]
    root: str
    covering: tuple[str, ...]
    local_weights: dict[str, dict[str, float]]
    global_weights: dict[str, float]
    z: dict[str, float | None]
    cr: dict[str, float | None]
    method: str
    synthesis: str
    table: str
    notes: tuple[str, ...]
    _flow: Synthesis = field(repr=False)
    """How the weight flows from the root to the leaves."""
    _people: tuple[PersonRow, ...] = field(default=(), repr=False)
    _warnings: tuple[str, ...] = field(default=(), repr=False)
    """The notes that are shown above the tables."""
    _matrices: dict[str, PCM] | None = field(default=None, repr=False)
    """Each node's matrix after aggregation. None in a result that was pickled without them."""
    _random_index: RandomIndexLike = field(default=DEFAULT_TABLE, repr=False)

    @cached_property
    def contributions(self) -> dict[str, Floats]:
        """The part of `weights` that comes through each node.

        The contributions of the `covering` criteria add up to `weights`, unless one of them lies
        below another.
        """
        return {node: self._flow.contribution(node) for node in self._flow.shape.nodes}

    @property
    def graph(self) -> ig.Graph:
        """The hierarchy as a new igraph digraph, with an edge from each node to each of its items.

        A vertex has its ``name``, ``is_alternative``, ``global_weight``, ``z`` and ``cr``; the last
        two are NaN where there is none. An edge has the item's ``local_weight``, and the
        ``global_weight`` that reaches the item along that edge.
        """
        graph = self._flow.graph()
        for key, by_node in {"z": self.z, "cr": self.cr}.items():
            graph.vs[key] = np.array(list(map(by_node.get, graph.vs["name"])), float).tolist()
        return graph

    @property
    def most_sensitive(self) -> Sensitivity | None:
        """The sensitivity of the criterion whose local weight need move least to change the lead.

        It is None if no single criterion's weight can change the lead.
        """
        found, least_move = None, math.inf
        for result in self._sensitivities.values():
            move = abs(result.unseating.at - result.local_weight) if result.unseating else math.inf
            # If a node has just two children, both need the same move. The tolerance makes the
            # first one win, whatever the rounding errors are.
            if move < least_move - WEIGHT_TOLERANCE:
                found, least_move = result, move
        return self._flow.vary(found.parent, found.criterion) if found else None

    def sensitivity(self, criterion: str, parent: str | None = None) -> Sensitivity:
        """Let a criterion's local weight run from 0 to 1, with its siblings in proportion.

        Args:
            criterion: Any criterion below the root.
            parent: The node under which to vary the weight, if the criterion has several parents.

        Returns:
            The range in which the leader stays, and each point at which the ranking changes.

        Raises:
            InputError: If there is no such criterion or parent, if the parent must be chosen, or
                if the criterion has no sibling to share the weight with.

        Example:
            >>> h = pg.hierarchy({
            ...     "lunch": {"taste": 3, "price": 1},
            ...     "taste": {"pie": 0.8, "soup": 0.2},
            ...     "price": {"pie": 0.4, "soup": 0.6},
            ... })
            >>> h.sensitivity("price")
            pie leads while price has from 0 to 0.75 of lunch. It has 0.25.
            ...
        """
        criterion = str(criterion)
        check_name(criterion, self._flow.shape.criteria[1:], "a criterion below the root")
        parents = [node for node, items in self._flow.local.items() if criterion in items]
        if parent is None and len(parents) > 1:
            fault = f"{criterion!r} has a local weight under each of {quoted(parents)}."
            choose = Wording("parent=NAME", "--parent NAME")
            raise InputError(Message(fault, " Choose one with ", choose, "."))
        parent = parents[0] if parent is None else str(parent)
        check_name(parent, parents, f"a parent of {criterion!r}")
        result = self._flow.vary(parent, criterion)
        if result is None:
            raise InputError(
                f"{criterion!r} has all the weight of {parent!r}, so it has no siblings to keep in "
                "proportion. Choose another criterion."
            )
        return result

    def to_pandas(self, table: str = "alternatives") -> "pandas.DataFrame":
        """One of the result's four tables as a DataFrame, indexed by its first column.

        Args:
            table: ``"alternatives"`` has each alternative's weight, and the contributions of the
                `covering` criteria to it. ``"nodes"`` has a row for the root, and for each
                criterion under each of its parents: its local and global weight, z, CR, and the
                range of local weights in which the leader stays. ``"people"`` has a row for each
                person's matrix at each node: its CR, and the reason if it was left out. Where
                nothing says whose a matrix is, the matrix's name stands for the person.
                ``"matrices"`` is indexed by node and item. It has each node's matrix after
                aggregation and the local weights, and in each node's first row lambda_max, CI,
                the random index and CR.

        Returns:
            The table, with NaN where there is no value.

        Raises:
            InputError: If there is no such table.
            LimitError: If the table of matrices would have over 10,000,000 cells.

        Example:
            >>> h = pg.hierarchy({
            ...     "lunch": {"taste": 3, "price": 1},
            ...     "taste": {"pie": 0.8, "soup": 0.2},
            ...     "price": {"pie": 0.4, "soup": 0.6},
            ... })
            >>> h.to_pandas("nodes")["global_weight"].to_dict()
            {'lunch': 1.0, 'taste': 0.75, 'price': 0.25}
        """
        if table != "matrices":
            return self._as_frame(self._table(table))
        tables = self._matrix_tables()
        frames = {node: self._as_frame(own) for node, own in tables.items()}
        frame: pandas.DataFrame = self._pandas().concat(frames, names=["node", "item"])
        figures = list(tables[self.root].header[-len(_FIGURES) :])
        return frame[[*frame.columns.drop(figures), *figures]]

    def _matrix_tables(self) -> dict[str, Table]:
        """For each node, a table with a row for each item: its judgements and its local weight.

        The matrix's lambda_max, CI, random index and CR follow in the first row. A node that holds
        numbers has only its weights.
        """
        if self._matrices is None:
            raise InputError("This result was stored without its matrices. Run hierarchy again.")
        compared = {item for pcm in self._matrices.values() for item in pcm.labels}
        if sum(map(len, self._flow.local.values())) * len(compared) > _MOST_CELLS:
            raise LimitError(
                f"The table of matrices would have over {_MOST_CELLS:,} cells. The table of nodes "
                "has the weights and the CR of each."
            )
        figures = distinct_headers(_FIGURES, compared)
        tables = {}
        for node, weights in self._flow.local.items():
            header = [node, *figures]
            rows: list[list[str | float]] = [[*pair, "", "", "", ""] for pair in weights.items()]
            if node in self._matrices:
                header[1:1] = weights
                for row, cells in zip(rows, self._matrices[node].to_numpy().tolist(), strict=True):
                    row[1:1] = number_cells(cells)
                found = consistency(self._matrices[node], self._random_index)
                rows[0][-4:] = error_cells(found.lambda_max, found.ci, found.random_index, found.cr)
            tables[node] = Table(header, rows)
        return tables

    @cached_property
    def _sensitivities(self) -> dict[tuple[str, str], Sensitivity]:
        """`Synthesis.stabilities`, by parent and criterion."""
        return {(one.parent, one.criterion): one for one in self._flow.stabilities()}

    def _contents(self) -> Mapping[str, Any]:
        contents = dict(super()._contents())
        settings = {key: contents.pop(key) for key in ("method", "synthesis", "table", "notes")}
        varied, closest = self._sensitivities, self.most_sensitive
        most_crossings = MOST_CROSSINGS // max(len(varied), 1)
        if self._flow.shape.has_alternatives or len(self.labels) <= MOST_LEAVES_IN_FULL:
            whole = (self._flow.vary(*link) for link in varied)
            contents["sensitivity"] = [one._contents(most_crossings) for one in whole if one]
            contents["contributions"] = self.contributions
        else:
            brief = "criterion", "parent", "local_weight", "stable", "unseating"
            contents["sensitivity"] = [one._attributes(*brief) for one in varied.values()]
            contents |= {"contributions": None, "truncated": True}
        contents["most_sensitive"] = closest._contents(most_crossings) if closest else None
        return contents | settings

    def _table(self, name: str = "alternatives") -> Table:
        check_choice("table", name, TABLES)
        if name == "nodes":
            return self._node_table()
        if name == "people":
            place = {node: row for row, node in enumerate(self._flow.shape.nodes)}
            people = sorted(self._people, key=lambda row: place[row.node])
            cells = [[row.person, row.node, *error_cells(row.cr), row.left_out] for row in people]
            return Table(PersonRow._fields, cells)
        if not self._flow.shape.has_alternatives:
            weighed = zip(self.labels, self.weights.tolist(), strict=True)
            return Table(["criterion", "weight"], list(weighed), digits=4)
        columns = np.column_stack([self.weights, *(self.contributions[c] for c in self.covering)])
        rows = [[label, *row] for label, row in zip(self.labels, columns.tolist(), strict=True)]
        header = *distinct_headers(["alternative", "weight"], self.covering), *self.covering
        return Table(header, rows, digits=4)

    def _node_table(self) -> Table:
        rows = [[*row, *(one.stable if one else ("", ""))] for row, one in self._node_rows()]
        weights, stable = ("local_weight", "global_weight"), ("stable_low", "stable_high")
        return Table(["node", "parent", *weights, "z", "cr", *stable], rows)

    def _printed_node_table(self) -> Table:
        """`_node_table` with the stable range in one cell, rounded so that its ends are stable."""
        rows = [[*row, one._stable_in_words() if one else ""] for row, one in self._node_rows()]
        header = "node", "parent", "local_weight", "global_weight", "z", "CR", "stable"
        return Table(header, rows, digits=4)

    def _node_rows(self) -> Iterator[tuple[list[str | float], Sensitivity | None]]:
        """The figures of the root, and of each criterion under each parent, as in an outline."""
        place = {node: row for row, node in enumerate(self._flow.shape.criteria)}
        overall = dict(zip(self.labels, self.weights.tolist(), strict=True)) | self.global_weights
        links = sorted(self._flow.criterion_links(), key=lambda link: place[link[1]])
        for parent, node, weight in [("", self.root, 1.0), *links]:
            fit = error_cells(self.z.get(node), self.cr.get(node))
            yield (
                [node, parent, weight, overall[node], *fit],
                self._sensitivities.get((parent, node)),
            )

    def _blocks(self) -> Iterator[Block]:
        yield from ("Warning: " + warning for warning in self._warnings)
        if self._flow.shape.has_alternatives:
            among = f"{counted(len(self.labels), 'alternative')} ({self.method}, {self.synthesis})"
        else:
            among = f"the lowest criteria ({self.method})"
        yield f"{in_the_lead(self.leaders)} with {self.weights.max():.4g}, of {among}"
        if closest := self.most_sensitive:
            yield closest._unseating_in_words()
        else:
            yield "No one criterion's weight can change the lead."
        table = self._table()
        ranked = [table.rows[item] for item in np.argsort(-self.weights, kind="stable")]
        yield from ("", table._replace(rows=ranked), "", self._printed_node_table())
        yield from ("Note: " + note for note in self.notes if note not in self._warnings)


def hierarchy(
    pcms: NodeContents,
    method: str = "lwae",
    synthesis: str = "distributive",
    *,
    alternatives: bool = True,
    better: Mapping[str, str] | None = None,
    random_index: RandomIndexLike = DEFAULT_TABLE,
    nodes: NodeChoices | None = None,
    max_cr: float | None = None,
) -> Hierarchy:
    """Weigh alternatives by criteria, which may have criteria of their own, as in the AHP.

    A matrix that is named after an item compares that item's children, and the root is the matrix
    that is named after no item. Names such as ``"Ann: cost"`` and ``"Bob: cost"`` are two people's
    matrices for one node, and are aggregated. If the names do not fit, a title that contains
    exactly one criterion's name is used, with a note. Failing that, say which matrix is which with
    `nodes`.

    Args:
        pcms: The matrices by name, in any order, such as `read_all` returns. In place of a matrix
            there may be a dict or Series with a number for each item, or the result of `solve`,
            `best_worst` or `consensus`.
        method: A method of `priorities`.
        synthesis: ``"distributive"`` shares each lowest criterion's weight among the alternatives.
            ``"ideal"`` gives all of that weight to the best alternative there, and to the others
            in proportion.
        alternatives: False for a tree of criteria alone. Each item with no matrix is then a lowest
            criterion, and the result has the global weights of those.
        better: ``"more"`` or ``"less"`` for each node that holds measured values. The weights are
            then in proportion to the values, or to their reciprocals. Numbers for the alternatives
            need this unless they sum to 1.
        random_index: As in `consistency`. With ``"simulated"``, matrices with gaps get a CR.
        nodes: For the root and each criterion, its matrix in `pcms`: by name, title, or number
            from 1. A list is several people's matrices. Matrices that are not named are left out.
            If the root's matrix has no labels, give it first, and then its rows' criteria in order.
        max_cr: At each node, leave out the people whose consistency ratio (CR) there is above
            this, as `panel` does. They still count at the other nodes. Without a limit, a note
            says how many of several people's matrices are above 0.1.

    Returns:
        The alternatives' weights, each node's weights and consistency, and their sensitivity.

    Raises:
        InputError: If the matrices do not form one hierarchy, naming the fault and proposing a
            value of `nodes` where that would help; or if everyone is left out at some node.

    Example:
        >>> pcms = {
        ...     "lunch": pg.PCM.from_pairs([("taste", "price", 3)]),
        ...     "taste": pg.PCM.from_pairs([("pie", "soup", 4)]),
        ...     "price": {"pie": 9, "soup": 3},
        ... }
        >>> h = pg.hierarchy(pcms, better={"price": "less"})
        >>> h.labels, h.weights
        (('pie', 'soup'), array([0.6625, 0.3375]))
        >>> h.sensitivity("price").stable
        (0.0, 0.5454...)
    """
    check_choice("method", method, METHODS)
    check_choice("synthesis", synthesis, SYNTHESES)
    if synthesis == "ideal" and not alternatives:
        fault = "Ideal synthesis is for alternatives. For criteria alone, leave out "
        raise InputError(Message(fault, Option("synthesis", "ideal"), "."))
    limit = None if max_cr is None else real_number("max_cr", max_cr)
    table = RandomIndex.choose(random_index, 1).table

    placements, matching_notes, warnings = match_nodes(
        read_entries(pcms), nodes, bool(alternatives)
    )
    contents, people, pooling_notes = pool_nodes(placements, limit, random_index)
    shape = find_shape(
        {node: content.labels for node, content in contents.items()}, bool(alternatives)
    )
    notes = [*warnings, *pooling_notes, *matching_notes]
    if alternatives and len(shape.covering) == 1:
        notes.append(
            f"Only {shape.covering[0]!r} compares {quoted(shape.leaves)}, which were taken for "
            "alternatives. If they are criteria, give each a matrix." + CRITERIA_ALONE
        )
    if namesakes := [leaf for leaf in shape.leaves if leaf in contents and leaf != shape.nodes[0]]:
        notes.append(f"Took {quoted(namesakes)} for both a criterion and an alternative.")

    weighed = weigh_nodes(contents, shape, method, better, random_index)
    local = {
        node: dict(zip(contents[node].labels, own.weights.tolist(), strict=True))
        for node, own in weighed.items()
    }
    flow = Synthesis(shape, local, synthesis == "ideal")
    return Hierarchy(
        labels=shape.leaves,
        weights=flow.weights,
        leaders=tuple(shape.leaves[item] for item in leading(flow.weights)),
        root=shape.nodes[0],
        covering=shape.covering,
        # Copies, so that a caller who edits these dicts does not change later sensitivities.
        local_weights={node: dict(own) for node, own in local.items()},
        global_weights=dict(flow.importance),
        z={node: or_none(own.z) for node, own in weighed.items()},
        cr={node: or_none(own.cr) for node, own in weighed.items()},
        method=method,
        synthesis=synthesis,
        table=table,
        notes=tuple(notes),
        _flow=flow,
        _people=tuple(people),
        _warnings=tuple(warnings),
        _matrices={node: pcm for node, pcm in contents.items() if isinstance(pcm, PCM)},
        _random_index=random_index,
    )
