"""The report on how much the judgements of one PCM contradict each other.

The arithmetic of the indices is in `pcmgraph.methods.indices`, where `compare_many` shares it.
"""

from collections.abc import Iterator
from dataclasses import dataclass, field

from pcmgraph._support.display import Block, first_few
from pcmgraph._support.results import Result, or_none
from pcmgraph.diagnostics.transitivity import MOST_TRIADS, intransitive_cycles
from pcmgraph.methods.indices import DEFAULT_TABLE, RandomIndex, RandomIndexLike, indices
from pcmgraph.methods.priorities import SharedWork
from pcmgraph.methods.stack import Stack
from pcmgraph.model.advice import on_wins
from pcmgraph.model.pcm import PCMLike, connected


def consistency(pcm: PCMLike, random_index: RandomIndexLike = DEFAULT_TABLE) -> "Consistency":
    """Measure how inconsistent the judgements are, by Saaty's ratio and other indices.

    The indices are only reported. pcmgraph gives weights for a matrix however inconsistent it is.

    Args:
        pcm: A `PCM`, or anything that `PCM` takes.
        random_index: What the consistency index is divided by. One of these.

            - ``"alonso-lamata-2006"``: their table, and their fitted line past 10 items. It is for
              complete matrices.
            - ``"saaty-1980"``: his table, for complete matrices of up to 10 items.
            - ``"simulated"``: for a matrix with missing pairs, the mean consistency index of random
              matrices that lack the same pairs, for up to 100 items. The seed is fixed. A complete
              matrix gets the value of Alonso and Lamata.
            - A number of your own.

    Returns:
        The indices, and the cycles in which each item is preferred to the next.

    Raises:
        InputError: If the matrix or `random_index` is not valid.
        DisconnectedError: If the comparisons do not link all the items.

    Example:
        >>> result = pg.consistency([[1, 2, 7], ["1/2", 1, 9], ["1/7", "1/9", 1]], "saaty-1980")
        >>> round(result.lambda_max, 2), round(result.cr, 3)
        (3.1, 0.086)

    References:
        For missing pairs, Ágoston and Csató, arXiv:2102.10558 and arXiv:2510.27011.
    """
    data = connected(pcm)
    chosen = RandomIndex.choose(random_index, data.n)
    found = indices(SharedWork(Stack.of_one(data)), chosen)
    cr = or_none(found.cr.item())
    i, j, k = found.worst_triad[0].tolist()
    cycles, more_cycles = intransitive_cycles(data)
    return Consistency(
        lambda_max=or_none(found.lambda_max.item()),
        ci=or_none(found.ci.item()),
        cr=cr,
        reason=chosen.why_no_ratio(data) if cr is None else None,
        random_index=or_none(found.random_index.item()),
        table=chosen.table,
        gci=found.gci.item(),
        koczkodaj=or_none(found.koczkodaj.item()),
        worst_triad=None if i < 0 else (data.labels[i], data.labels[j], data.labels[k]),
        intransitive_cycles=cycles,
        more_cycles=more_cycles,
        _notes=tuple(on_wins(data)),
    )


@dataclass(frozen=True, repr=False)
class Consistency(Result):
    """Indices of inconsistency. For consistent judgements, `ci`, `cr`, `gci` and `koczkodaj` are 0.

    Attributes:
        lambda_max: The principal eigenvalue. With missing pairs, it is that of the matrix that
            `complete` gives, and None past 500 items.
        ci: Saaty's consistency index, (lambda_max - n) / (n - 1).
        cr: Saaty's consistency ratio, `ci` / `random_index`; or None.
        reason: Why `cr` is None, if it is.
        random_index: The mean `ci` of random matrices like this one, or None if none is known.
        table: The name of the table that `random_index` comes from, or ``"simulated"``, or
            ``"given"`` for a number of your own.
        gci: The geometric consistency index: the sum of squared log residuals at the geometric
            means, divided by the number of pairs beyond n - 1.
        koczkodaj: Koczkodaj's index: the largest 1 - min(t, 1/t) over all triples of items, where
            t = a_ij a_jk / a_ik. None if no three items are all compared with each other.
        worst_triad: The three items that give `koczkodaj`, if that is above 0.
        intransitive_cycles: Cycles in which each item is preferred to the next. The first 100
            cycles of three items are listed. So is one cycle from each strong component of the
            preferences that would otherwise have none listed.
        more_cycles: Whether there are intransitive cycles besides those listed.
    """

    lambda_max: float | None
    ci: float | None
    cr: float | None
    reason: str | None
    random_index: float | None
    table: str
    gci: float
    koczkodaj: float | None
    worst_triad: tuple[str, str, str] | None
    intransitive_cycles: tuple[tuple[str, ...], ...]
    more_cycles: bool = False
    _notes: tuple[str, ...] = field(default=(), compare=False)

    @property
    def consistency_ratio(self) -> float | None:
        """Another name for `cr`."""
        return self.cr

    def _blocks(self) -> Iterator[Block]:
        if self.reason is not None:
            yield f"No consistency ratio ({self.table}). " + self.reason
        else:
            yield f"CR = {self.cr:.4g}, with random index {self.random_index:.5g} ({self.table})"
        if self.lambda_max is not None:
            yield f"lambda_max = {self.lambda_max:.6g}, CI = {self.ci:.4g}"
        yield f"Geometric consistency index = {self.gci:.4g}"
        if self.koczkodaj is not None:
            triad = f", from {', '.join(self.worst_triad)}" if self.worst_triad else ""
            yield f"Koczkodaj's index = {self.koczkodaj:.4g}{triad}"
        cycles = self.intransitive_cycles
        yield "Intransitive cycles:" if cycles else "No intransitive cycles"
        yield from first_few(cycles, lambda cycle: " > ".join([*cycle, cycle[0]]), "cycle")
        if self.more_cycles and sum(len(cycle) == 3 for cycle in cycles) == MOST_TRIADS:
            yield f"This list is partial: it stops at {MOST_TRIADS} cycles of three items."
        elif self.more_cycles:
            yield "This list is partial: there are other cycles, of four items or more."
        yield from self._notes
