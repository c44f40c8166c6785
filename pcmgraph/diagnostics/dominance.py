"""`dominance`: what the counts in a network of wins show, and what they do not.

The scores come from `pcmgraph.methods.bradley_terry`. The cycles need no model.

A *majority* is a pair in which one side won more often. Its p is the one-sided sign test: the
chance of at least so many wins if each decided match were the toss of a fair coin. A cycle of
majorities is as strong as its weakest pair, so its p is the largest of theirs.
"""

import math
from bisect import bisect_left
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any, NamedTuple

import igraph as ig
import numpy as np

from pcmgraph._support.arrays import Floats, Ints, frozen, is_frame
from pcmgraph._support.display import Block, Table, counted, digits_apart, listing
from pcmgraph._support.messages import Message, Option
from pcmgraph._support.results import TabularResult
from pcmgraph.errors import InputError, LimitError
from pcmgraph.graph.connectivity import components, digraph, on_cycles
from pcmgraph.lwae.polytope import count_heavier
from pcmgraph.methods.bradley_terry import Contests
from pcmgraph.model.judgements import Judgements
from pcmgraph.model.pcm import PCM, Rows, judgements
from pcmgraph.model.tables.graph_edges import edge_attributes, is_graph

if TYPE_CHECKING:
    import networkx

_SIGNIFICANT = 0.05
_FEW_MATCHES = 5
_MOST_MATCHES = 10**7  # of one pair
_MOST_PRINTED_ERRORS = 3000  # items; the standard errors of more would take seconds
_PRINTED_CYCLES, _PRINTED_UPSETS = 3, 5
_MOST_CYCLES = 10
_MOST_TIED = 100  # of the majorities that share a p, only so many are tried for the shortest cycle
_BITS = 42  # a p is rounded to so many bits, so that 1-0 and 5-4 both give exactly 1/2


class WinCycle(NamedTuple):
    """Each item beat the next more often than it lost to it, and the last beat the first."""

    items: tuple[str, ...]
    records: tuple[tuple[float, float], ...]
    p: float


class Upset(NamedTuple):
    """A pair in which the item of the worse rank won more often."""

    winner: str
    loser: str
    record: tuple[float, float]
    p: float


def dominance(matches: "PCM | Rows | ig.Graph | networkx.DiGraph") -> "Dominance":
    """Rank items by their wins, and test whether the wins go round in cycles.

    Args:
        matches: A `PCM` that was made or read from wins, or anything that `PCM.from_matches`
            takes. Only the counts are used, so a PCM's smoothing has no effect. Counts may be
            fractions, and matches need not connect all the items.

    Returns:
        The scores and ranks, the strongest cycles of wins with their test, and the upsets.

    Raises:
        InputError: If there are no counts: for ratios, win rates, or a PCM that was stored by
            pcmgraph 0.1.
        LimitError: If a pair has more than 10 million matches.

    Example:
        >>> wins = [("rock", "scissors", 9), ("scissors", "paper", 8), ("paper", "rock", 7)]
        >>> d = pg.dominance(wins)
        >>> d.cycles[0].items, d.cycles[0].records, round(d.p_value, 4)
        (('paper', 'rock', 'scissors'), ((7, 0), (9, 0), (8, 0)), 0.0136)
    """
    data = judgements(matches if isinstance(matches, PCM) else _pcm_of(matches))
    counts = _checked_counts(data)
    contests = Contests.of(data.n, data.first, data.second, counts)
    scores = contests.scores()
    ends = np.append(data.first, data.second)
    played = np.bincount(ends, np.tile(counts.sum(axis=1), 2), data.n)
    majorities = Majorities.of(data.first, data.second, counts)
    cycles = tuple(
        WinCycle(
            tuple(data.labels[item] for item in majorities.winner[pairs]),
            tuple(map(_record, majorities.counts[pairs])),
            majorities.p.item(pairs[0]),
        )
        for pairs in _strongest_cycles(data.n, majorities)
    )
    return Dominance(
        data.labels,
        frozen(played if (played % 1).any() else played.astype(np.int64)),
        frozen(scores),
        frozen(1 + count_heavier(scores, than=scores)),
        cycles,
        _chance_of_a_cycle(counts, cycles[0].p) if cycles else 1.0,
        contests,
        majorities,
        () if isinstance(matches, PCM) else data.notes,
    )


def _pcm_of(matches: Any) -> PCM:
    """`PCM.from_matches`, which must not take a small matrix or a graph of ratios for matches."""
    if is_graph(matches) and (names := {"ratio", "losses"} & set(edge_attributes(matches))):
        raise InputError(
            f"The edges have the attribute {min(names)!r}, so they are not just wins. Give an edge "
            "from the winner to the loser for each win or count, or use PCM.from_counts."
        )
    if _is_small_matrix(matches.to_numpy() if is_frame(matches) else matches):
        raise InputError(
            "This looks like a square matrix. For a table of wins, give PCM.from_wins(table). If "
            "it is a list of matches, write each row as a tuple."
        )
    has_both_counts = is_frame(matches) and "wins_a" in matches.columns
    try:
        return PCM.from_counts(matches) if has_both_counts else PCM.from_matches(matches)
    except InputError as error:
        if "columns=" in str(error):
            error.args = (f"{error} Give that to PCM.from_matches, and its result to dominance.",)
        raise


def _is_small_matrix(rows: Any) -> bool:
    """Whether lists, or an array, of two or three rows have a diagonal of 0s or of 1s."""
    if not isinstance(rows, list | np.ndarray) or not np.iterable(rows) or len(rows) not in (2, 3):
        return False
    if not all(isinstance(row, list | np.ndarray) and len(row) == len(rows) for row in rows):
        return False
    return {str(row[k]).removesuffix(".0") for k, row in enumerate(rows)} in ({"0"}, {"1"})


def _checked_counts(data: Judgements) -> Floats:
    """A row for each pair: its first item's wins, losses and ties. Ratios alone are refused."""
    if data.counts is None:
        if data.is_from_wins:
            raise InputError(
                "This PCM has no counts of wins: it was made from win rates, or stored by "
                "pcmgraph 0.1. Make it again from the matches or from their counts."
            )
        raise InputError(
            Message(
                "These are ratios, and dominance needs counts of wins. Give the matches. "
                "To read the numbers in a file as wins, choose ",
                Option("layout", "wins"),
                " for a square, or ",
                Option("layout", "matches"),
                " for rows of winner, loser and count.",
            )
        )
    if (is_huge := data.counts.sum(axis=1) > _MOST_MATCHES).any():
        a, b = data.ends(int(is_huge.argmax()))
        raise LimitError(
            f"{a!r} and {b!r} have more than {_MOST_MATCHES:,} matches, which is the limit. "
            "Check that the numbers count matches, or take a sample."
        )
    return data.counts.astype(np.float64)


def _int_if_whole(number: float) -> float:
    """A count as an int, if it is whole."""
    return int(number) if number % 1 == 0 else float(number)


def _record(counts: Floats) -> tuple[float, float]:
    return _int_if_whole(counts[0]), _int_if_whole(counts[1])


def _beat(winner: str, loser: str, record: tuple[float, float]) -> str:
    return f"{winner} beat {loser} {record[0]:.8g}-{record[1]:.8g}"


@dataclass(frozen=True, eq=False, repr=False)
class Dominance(TabularResult):
    """A ranking from wins, and the results that go against it.

    A *record* is a pair (wins, losses), without the ties. Its p is the chance of at least so many
    wins from a fair coin. For that test alone, fractional counts are rounded against the winner.

    Attributes:
        labels: The items' names, in the order of every array here.
        played: Each item's number of matches, ties included.
        scores: The Bradley-Terry scores: i beats j with the odds exp(scores[i] - scores[j]). A tie
            is half a win, and each item also has a win and a loss against an opponent of score 0.
            That pulls the scores towards 0, and the standard errors do not allow for it.
            Between items that no chain of matches connects, only that opponent sets the order.
        ranks: 1 plus the number of items with a higher score.
        cycles: Up to ten cycles of wins, strongest first. Each has ``items``, of which each won
            more often against the next; their ``records``; and ``p``, that of its weakest record.
        p_value: A bound on the chance of a cycle as strong as the first, if the items are truly
            in some order and the matches are independent. It is 1 if there is no cycle. The test
            is cautious, so a large value is no proof of transitivity.
    """

    labels: tuple[str, ...]
    played: Ints | Floats
    scores: Floats
    ranks: Ints
    cycles: tuple[WinCycle, ...]
    p_value: float
    _contests: Contests
    _majorities: "Majorities"
    _notes: tuple[str, ...]

    @cached_property
    def standard_errors(self) -> Floats:
        """The standard error of each score less the mean score. It is computed on first use.

        Raises:
            LimitError: For 10,000 items or more. `to_dict` then has None.
        """
        return frozen(self._contests.standard_errors(self.scores))

    @cached_property
    def upsets(self) -> tuple[Upset, ...]:
        """The pairs whose majority goes against the ranks, strongest first.

        Each has a ``winner``, a ``loser``, the winner's ``record``, and its ``p``. Of equal p, the
        wider gap in scores comes first.
        """
        winner, loser, counts, p = self._majorities
        pairs = np.flatnonzero(self.ranks[winner] > self.ranks[loser])
        gaps = self.scores[loser[pairs]] - self.scores[winner[pairs]]
        return tuple(
            Upset(self.labels[winner[k]], self.labels[loser[k]], _record(counts[k]), p.item(k))
            for k in pairs[np.lexsort((-gaps, p[pairs]))].tolist()
        )

    def to_igraph(self) -> ig.Graph:
        """A new digraph with an edge from the side that won more often, for each such pair.

        Returns:
            A digraph whose vertices have ``name``, ``played``, ``score`` and ``rank``. Its edges
            have the tail's ``wins``, ``losses`` and ``ties``, and their ``p``.

        Example:
            >>> g = pg.dominance([("a", "b", 3), ("b", "c", 2), ("c", "a", 1)]).to_igraph()
            >>> [g.es[k]["wins"] for k in g.feedback_arc_set(weights="wins")]
            [1]
        """
        winner, loser, counts, p = self._majorities
        graph = digraph(len(self.labels), winner, loser)
        graph.vs["name"], graph.vs["played"] = self.labels, self.played.tolist()
        graph.vs["score"], graph.vs["rank"] = self.scores.tolist(), self.ranks.tolist()
        for name, column in zip(("wins", "losses", "ties"), counts.T.tolist(), strict=True):
            graph.es[name] = list(map(_int_if_whole, column))
        graph.es["p"] = p.tolist()
        return graph

    def _errors_if_known(self) -> Floats | None:
        try:
            return self.standard_errors
        except LimitError:
            return None

    def _contents(self) -> dict[str, Any]:
        errors = self._errors_if_known()
        return {**super()._contents(), "standard_errors": errors, "upsets": self.upsets}

    def _table(self, with_errors: bool = True) -> Table:
        columns = {"item": self.labels, "rank": self.ranks.tolist(), "played": self.played.tolist()}
        columns["score"] = self.scores.tolist()
        if with_errors and (errors := self._errors_if_known()) is not None:
            columns["standard error"] = errors.tolist()
        return Table(list(columns), list(zip(*columns.values(), strict=True)))

    def _blocks(self, top: int | None = None) -> Iterator[Block]:
        n, matches = len(self.labels), _int_if_whole(self.played.sum() / 2)
        yield f"Bradley-Terry scores of {counted(n, 'item')}, with {matches:,.12g} played:"
        header, rows, *_ = self._table(with_errors=n <= _MOST_PRINTED_ERRORS)
        ranked = sorted(rows, key=lambda row: row[1])[:top]
        shown = [(*row[:3], *(round(float(x), 3) + 0.0 for x in row[3:])) for row in ranked]
        yield Table(header, shown)
        if len(shown) < n:
            yield f"... and {counted(n - len(shown), 'more item')}"
        yield from self._cautions()
        yield ""
        yield from self._verdict()
        if self.upsets:
            yield ""
            yield f"{counted(len(self.upsets), 'upset')} against the ranks, strongest first:"
            for upset in self.upsets[:_PRINTED_UPSETS]:
                yield f"  {_beat(*upset[:3])} (p = {upset.p:.2g})"

    def _cautions(self) -> Iterator[str]:
        """What a reader must know before trusting the numbers."""
        yield from self._notes
        by_rank = np.argsort(self.ranks, kind="stable")
        if thin := [self.labels[item] for item in by_rank[self.played[by_rank] < _FEW_MATCHES]]:
            yield f"A rank says little after fewer than {_FEW_MATCHES} matches: {listing(thin)}."
        n, first, second, *_ = self._contests
        is_real = second < n  # the other pairs have the extra opponent
        if parts := int(components(n, first[is_real], second[is_real], "weak").max()):
            yield (
                f"The items fall into {parts + 1:,} groups that never met. No match says how an "
                "item of one group ranks against an item of another."
            )
        if (self._majorities.counts[:, :2] % 1).any():
            yield "Some counts are fractions. For each p, they were rounded against the winner."

    def _verdict(self) -> Iterator[str]:
        p_value = f"p-value {self.p_value:.{digits_apart(self.p_value, _SIGNIFICANT, 2)}g}"
        if not self.cycles:
            yield "There is no cycle of wins."
        elif self.p_value <= _SIGNIFICANT:
            which = "The first of these cycles" if len(self.cycles) > 1 else "This cycle"
            yield f"{which} of wins is more than luck could give ({p_value}):"
        else:
            yield f"No cycle of wins is more than luck could give ({p_value}). The strongest:"
        for items, records, p in self.cycles[:_PRINTED_CYCLES]:
            links = zip(items, [*items[1:], items[0]], records, strict=True)
            yield f"  {listing([_beat(*link) for link in links], 12)} (weakest p = {p:.2g})"
        if self.p_value > _SIGNIFICANT:
            yield "The test is cautious: finding nothing is no proof that the wins are transitive."


class Majorities(NamedTuple):
    """The pairs in which one side won more often, in rising order of p."""

    winner: Ints
    loser: Ints
    counts: Floats
    """A row for each pair: the winner's wins, losses and ties."""
    p: Floats

    @classmethod
    def of(cls, first: Ints, second: Ints, counts: Floats) -> "Majorities":
        """From rows of the first item's wins, losses and ties."""
        is_reversed = counts[:, 0] < counts[:, 1]
        winner, loser = np.where(is_reversed, [second, first], [first, second])
        counts = np.where(is_reversed[:, None], counts[:, [1, 0, 2]], counts)
        wins, tosses = _wins_and_tosses(counts)
        p = np.ones(len(wins))
        for pairs, least_wins, tail in _sign_tests(tosses):
            p[pairs] = tail[(wins[pairs] - least_wins).clip(0, len(tail) - 1)]
        pairs = np.flatnonzero(counts[:, 0] > counts[:, 1])
        pairs = pairs[np.argsort(p[pairs], kind="stable")]
        return cls(winner[pairs], loser[pairs], counts[pairs], p[pairs])


def _chance_of_a_cycle(counts: Floats, p: float) -> float:
    """A bound on the chance of a cycle as strong as `p`, if the items are truly in some order.

    Every cycle has a majority that goes against the order, where the winner's chance is at best
    even. A pair gives so strong a majority with a chance of at most q, the largest value not above
    `p` that its sign test can take. The pairs are independent, so the bound is 1 - prod(1 - q).
    """
    log_of_none = 0.0
    for pairs, _, tail in _sign_tests(_wins_and_tosses(counts)[1]):
        q = tail[tail <= p].max(initial=0)
        log_of_none += len(pairs) * math.log1p(-q) if q < 1 else -math.inf
    return 0.0 - math.expm1(log_of_none)


def _wins_and_tosses(counts: Floats) -> tuple[Ints, Ints]:
    """The leader's wins and the decided matches. Fractions are rounded against the leader."""
    wins, losses = np.floor(counts[:, :2].max(axis=1)), np.ceil(counts[:, :2].min(axis=1))
    return wins.astype(np.int64), (wins + losses).astype(np.int64)


def _sign_tests(tosses: Ints) -> Iterator[tuple[Ints, int, Floats]]:
    """For each number of tosses: the pairs that have it, a number w of wins, and the tail from w.

    Entry k of the tail is the chance of at least w + k wins. The numbers of wins that are left out
    have a chance too small for a float.
    """
    order = np.argsort(tosses, kind="stable")
    sizes, starts = np.unique(tosses[order], return_index=True)
    for size, pairs in zip(sizes.tolist(), np.split(order, starts)[1:], strict=True):
        upper_half = np.arange((size + 1) // 2, min(size, size // 2 + 20 * math.isqrt(size)) + 1)
        # Each binomial coefficient comes from the one before, starting with the middle one as 1.
        terms = np.cumprod(np.append(1.0, (size + 1 - upper_half[1:]) / upper_half[1:]))
        mirrored = terms[upper_half > size / 2][::-1]
        sums = np.cumsum(np.append(mirrored, terms)[::-1])[::-1]
        digits, exponents = np.frexp(sums / sums[0])
        tail = np.ldexp(np.round(digits * 2**_BITS), exponents - _BITS)
        yield pairs, size - upper_half.item(-1), tail


def _strongest_cycles(n: int, majorities: Majorities) -> list[Ints]:
    """Up to ten cycles, as positions in `majorities`, each starting with its weakest pair.

    The majorities are added in order of p. The first that closes a cycle gives the strongest, and
    each later one that merges strong components gives the next. Of the cycles that majorities of
    one p close, the shortest is taken.
    """
    edges = on_cycles(n, majorities.winner, majorities.loser)
    tail, head, p = majorities.winner[edges], majorities.loser[edges], majorities.p[edges]
    # For each value of p, how many of the edges are at least that strong.
    stops = np.searchsorted(p, np.unique(p), side="right").tolist()
    cycles: list[Ints] = []
    group = np.arange(n)  # the items that the cycles so far connect have one number

    def closing(stop: int) -> Ints:
        """The edges before `stop` that are on cycles of groups."""
        between = np.flatnonzero(group[tail[:stop]] != group[head[:stop]])
        return between[on_cycles(n, group[tail[between]], group[head[between]])]

    while len(cycles) < _MOST_CYCLES:
        stops = stops[bisect_left(stops, True, key=lambda stop: len(closing(stop)) > 0) :]
        if not stops:
            break
        stop = stops[0]
        graph, closers = digraph(n, tail[:stop], head[:stop]), closing(stop)
        found = (
            [edge, *graph.get_shortest_path(head.item(edge), tail.item(edge), output="epath")]
            for edge in closers[p[closers] == p[stop - 1]][:_MOST_TIED].tolist()
        )
        cycles.append(np.array(min(found, key=lambda cycle: (len(cycle), p[cycle].prod()))))
        added = np.concatenate([np.flatnonzero(p < p[stop - 1]), *cycles])
        group = components(n, tail[added], head[added])
    return [edges[cycle] for cycle in cycles]
