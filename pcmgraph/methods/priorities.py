"""The weighting methods, chosen by name, and the weights and ranks that they give.

`METHODS` is the table of methods. Each works on a whole `Stack` of matrices and returns
log-weights, so `priorities`, `ranking`, `compare` and `compare_many` all run the same code.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import igraph as ig
import numpy as np

from pcmgraph._support.arguments import check_choice
from pcmgraph._support.arrays import Floats, Ints, frozen
from pcmgraph._support.display import Block, Table, counted
from pcmgraph._support.messages import Message, Option
from pcmgraph._support.results import TabularResult
from pcmgraph.errors import InputError, LimitError
from pcmgraph.graph.balancing.kernel.driver import SEARCH
from pcmgraph.graph.balancing.rounds import balance_each
from pcmgraph.lwae.digraphs import fitted_graph
from pcmgraph.lwae.polytope import count_heavier
from pcmgraph.lwae.solver import balance, solve
from pcmgraph.methods.eigenvector import PAST_THE_LIMIT, Eigenpairs, principal
from pcmgraph.methods.least_squares import logarithmic_least_squares, weighted_least_squares
from pcmgraph.methods.stack import Stack
from pcmgraph.model.advice import on_wins
from pcmgraph.model.judgements import Judgements
from pcmgraph.model.network import Network
from pcmgraph.model.pcm import PCM, PCMLike, connected, judgements
from pcmgraph.model.weights import normalised

# The batch solver returns weights and not their logarithms. Along a chain of more items than this,
# each 1e9 times the next, the last weight would be too small for a float.
_MOST_ITEMS_IN_A_BATCH = 32


def priorities(pcm: PCMLike, method: str = "lwae") -> Floats:
    """Weigh the items by the method that you name. For labels and ranks too, use `ranking`.

    Args:
        pcm: A `PCM`, or anything that `PCM` takes.
        method: One of these.

            - ``"lwae"``: the least worst absolute error, as `solve` finds it.
            - ``"eigenvector"``: Saaty's principal eigenvector. With missing pairs, it is that of
              the matrix that `complete` gives, for up to 500 items.
            - ``"geometric-mean"``: logarithmic least squares, which on a complete matrix gives the
              geometric means of the rows.
            - ``"column-mean"``: the mean of the normalised columns. It needs every pair.
            - ``"weighted-least-squares"``: the least sum of (v_i - a_ij v_j)^2. It needs every
              pair.
            - ``"log-chebyshev"``: the least worst factor between a judgement and its fitted ratio,
              then the least second worst, and so on.

    Returns:
        An array of weights in item order, which sum to 1.

    Raises:
        InputError: If the matrix is not valid, or the method needs pairs that are missing.
        DisconnectedError: If the comparisons do not link all the items.
        LimitError: If the input is past the method's limit.

    Example:
        >>> pg.priorities([[1, 2, 7], ["1/2", 1, 9], ["1/7", "1/9", 1]], "eigenvector").round(3)
        array([0.559, 0.383, 0.058])
    """
    check_choice("method", method, METHODS)
    return normalised(weigh_by(connected(pcm), method))


def ranking(pcm: PCMLike, method: str = "geometric-mean") -> "Ranking":
    """Weigh and rank the items by the method that you name.

    Args:
        pcm: A `PCM`, or anything that `PCM` takes.
        method: Any method of `priorities`. For wins, use `pcmgraph.dominance`, which weighs
            each pair by its number of matches.

    Returns:
        The labels, weights and ranks, all in item order. It prints from the heaviest item down.

    Raises:
        InputError: If the matrix is not valid, or the method needs pairs that are missing.
        DisconnectedError: If the comparisons do not link all the items.
        LimitError: If the input is past the method's limit.

    Example:
        >>> pcm = pg.PCM.from_pairs([("Ben", "Cy", 2), ("Ada", "Ben", 3), ("Ada", "Cy", 6)])
        >>> result = pg.ranking(pcm)
        >>> result
        Ranking of 3 items by geometric-mean
        rank  item    weight
           1  Ada   0.666667
           2  Ben   0.222222
           3  Cy    0.111111
        >>> result.labels, result.ranks.tolist()
        (('Ben', 'Cy', 'Ada'), [2, 3, 1])
    """
    check_choice("method", method, METHODS)
    data = connected(pcm)
    w = weigh_by(data, method)
    # Ranks come from the logarithms, which keep the order of weights that round to 0.
    weights, ranks = frozen(normalised(w)), frozen(1 + count_heavier(w, than=w))
    return Ranking(method, data.labels, weights, ranks, frozen(w), PCM(data))


@dataclass(frozen=True, eq=False, repr=False)
class Ranking(TabularResult):
    """The weights and ranks that one method gives.

    Attributes:
        method: The name of the method.
        labels: The items' names, in the order of the PCM and of both arrays here.
        weights: The weights, which sum to 1.
        ranks: Each item's rank: 1 plus the number of heavier items. Weights within a relative
            1e-9 of each other tie, so two items that share rank 1 are followed by rank 3.
    """

    method: str
    labels: tuple[str, ...]
    weights: Floats
    ranks: Ints
    _log_v: Floats
    _pcm: PCM

    def to_igraph(self) -> ig.Graph:
        """The comparisons as a new digraph, with the weights, ranks and errors on it.

        Returns:
            The graph that `Solution.to_igraph` describes, with this method's ``weight``, ``fitted``
            and ``error``, and a ``rank`` on each vertex. The ``critical`` edges are a property of
            the judgements, so they are the same for every method, and take one `solve` to find.

        Example:
            >>> pg.ranking(pg.examples.paper_4x4).to_igraph().vs["rank"]
            [2, 4, 1, 3]
        """
        critical = solve(self._pcm)._critical_arcs()
        graph = fitted_graph(judgements(self._pcm), self._log_v, critical)
        graph.vs["rank"] = self.ranks.tolist()
        return graph

    def _heaviest_first(self) -> list[int]:
        """The items' positions by rank. Items that tie keep their order."""
        return list(np.argsort(self.ranks, kind="stable").tolist())

    def _ranked_rows(self) -> list[tuple[int, str, float]]:
        """The rank, label and weight of each item, from the heaviest down."""
        return [
            (self.ranks.item(item), self.labels[item], self.weights.item(item))
            for item in self._heaviest_first()
        ]

    def _table(self) -> Table:
        rows = zip(self.labels, self.weights.tolist(), self.ranks.tolist(), strict=True)
        return Table(["item", "weight", "rank"], list(rows))

    def _blocks(self) -> Iterator[Block]:
        yield f"Ranking of {counted(len(self.labels), 'item')} by {self.method}"
        yield Table(["rank", "item", "weight"], self._ranked_rows())
        yield from on_wins(judgements(self._pcm))


class SharedWork:
    """A stack of connected PCMs, with the results that several methods and indices need.

    Each is found once, when it is first read. The eigenvector starts from the geometric mean, and
    the indices of inconsistency use both.
    """

    def __init__(self, stack: Stack) -> None:
        self.stack = stack

    @cached_property
    def least_squares(self) -> Floats:
        """The log-weights of the geometric mean."""
        return logarithmic_least_squares(self.stack)

    @cached_property
    def eigenpairs(self) -> Eigenpairs:
        """lambda_max, and the log-weights of the eigenvector."""
        return principal(self.stack, self.least_squares)


METHODS: dict[str, Callable[[SharedWork], Floats]] = {
    "lwae": lambda work: _lwae(work.stack),
    "eigenvector": lambda work: work.eigenpairs.w,
    "geometric-mean": lambda work: work.least_squares,
    "column-mean": lambda work: _where_complete(work.stack, _column_mean),
    "weighted-least-squares": lambda work: _where_complete(work.stack, weighted_least_squares),
    "log-chebyshev": lambda work: _log_chebyshev(work.stack),
}
"""Each method's log-weights, at any scale, with a row for each matrix. The row is NaN if the method
cannot take that matrix, and `refusal` then says why. For a single PCM, use `weigh_by`."""


def weigh_by(data: Judgements, method: str, work: SharedWork | None = None) -> Floats:
    """The log-weights of one connected PCM. Pass the same `work` to several calls to share it."""
    if method == "lwae":
        return balance(data.network, tree=data.tree)[0]  # the digits of `solve`
    if work is None:
        work = SharedWork(Stack.of_one(data))
    w: Floats = METHODS[method](work)[0]
    if np.isnan(w).any():
        raise refusal(data, method)
    return w


def refusal(data: Judgements, method: str) -> InputError | LimitError:
    """The error that says why a method gave NaN for this PCM."""
    advice = Message("Use ", Option("method", "geometric-mean"))
    if method == "eigenvector":
        return LimitError(f"{PAST_THE_LIMIT} " + advice + ", which has no limit.")
    if data.is_complete:
        return LimitError(
            "The entries span too many orders of magnitude for weighted least squares in floating "
            "point. " + advice + "."
        )
    return InputError(
        f"This method needs all {data.n * (data.n - 1) // 2:,} pairs, and {data.pair_count:,} are "
        "compared. " + advice + ", which takes missing pairs."
    )


def _lwae(stack: Stack) -> Floats:
    """The log-weights of `solve`."""
    if stack.n > _MOST_ITEMS_IN_A_BATCH:
        return stack.one_by_one(lambda network: balance(network)[0])
    forward, backward = np.hsplit(stack.a, 2)
    return _balance_batch(stack, forward, backward, np.ones_like(forward))


def _log_chebyshev(stack: Stack) -> Floats:
    """The log-weights that make the largest factor a_ij v_j / v_i least, then the next, and so on.

    Every factor is at most 1 + z if w_j - w_i <= ln(1 + z) - ln a_ij on each arc. Those are the
    lengths of the paper's network for judgements of 1, shifted by -ln a_ij, so Algorithm 4 applies.
    """
    if stack.n > _MOST_ITEMS_IN_A_BATCH:
        return stack.one_by_one(_log_chebyshev_of_one)
    _, backward = np.hsplit(stack.a, 2)
    ones = np.where(np.isnan(backward), np.nan, 1.0)
    return _balance_batch(stack, ones, ones, backward)


def _log_chebyshev_of_one(network: Network) -> Floats:
    ones = np.ones(len(network.a))
    return balance(replace(network, a=ones, b=ones, shift=-np.log(network.a)))[0]


def _balance_batch(stack: Stack, a: Floats, b: Floats, exp_shift: Floats) -> Floats:
    """Run the paper's Algorithm 4 on each matrix, and return its log-weights.

    The arrays have a row for each matrix and a column for each pair. They hold the fields `a` and
    `b` of `Network`, and the exponential of its `shift`.
    """
    engine = SEARCH.engine_for(a.size)
    a, b, exp_shift = map(np.ascontiguousarray, (a, b, exp_shift))
    return np.log(balance_each(engine, stack.n, stack.first, stack.second, a, b, exp_shift).scale)


def _where_complete(stack: Stack, method: Callable[[Floats], Floats]) -> Floats:
    """Apply a method that needs every pair to the complete matrices, and give the others NaN."""
    w = np.full((len(stack), stack.n), np.nan)
    if stack.is_complete.any():
        w[stack.is_complete] = method(stack.subset(stack.is_complete).matrices())
    return w


def _column_mean(matrices: Floats) -> Floats:
    """Scale each column to sum to 1, and take the logarithm of each row's mean."""
    w: Floats = np.log((matrices / matrices.sum(axis=1, keepdims=True)).mean(axis=2))
    return w
