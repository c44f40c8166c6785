"""The result of Algorithm 4, exactly."""

from collections.abc import Iterator
from dataclasses import dataclass

from pcmgraph._deadline import Deadline
from pcmgraph._display import Block, Displayed, Table, counted
from pcmgraph.errors import LimitError
from pcmgraph.exact.reals import Expr, Root
from pcmgraph.exact.reduction import TIME_LIMIT, Reduction
from pcmgraph.lwae.levels import Level, dimension, label_levels
from pcmgraph.model.pcm import PCMLike, connected


@dataclass(frozen=True, repr=False)
class Solution(Displayed):
    """The fields of `pcmgraph.Solution`, as sympy numbers.

    Attributes:
        labels: The items' names.
        v: The weights, with ``v[0]`` equal to 1.
        z: The least worst error.
        dimension: The dimension of the optimal set.
        levels: One `pcmgraph.Level` for each LWAE subproblem. Its z is a rational, a radical if
            quadratic, a ``CRootOf``, or a `Root` over the earlier levels if its degree is high.
    """

    labels: tuple[str, ...]
    v: tuple[Expr, ...]
    z: Expr
    dimension: int
    levels: tuple[Level[Expr], ...]

    @property
    def weights(self) -> tuple[Expr, ...]:
        """The weights, scaled to sum to 1."""
        total = sum(self.v)
        return tuple(v / total for v in self.v)

    def _blocks(self) -> Iterator[Block]:
        yield (
            f"Worst error z = {self.z}, exactly: optimal set of dimension {self.dimension} "
            f"({counted(len(self.levels), 'level')})"
        )
        rows = [(label, float(v), str(v)) for label, v in zip(self.labels, self.v, strict=True)]
        yield Table(["item", "v", "exactly"], rows)
        for z in (level.z for level in self.levels if isinstance(level.z, Root)):
            yield f"{z} = {float(z):.6g} solves {z.polynomial} = 0"


def solve(pcm: PCMLike, *, time_limit: float = TIME_LIMIT) -> Solution:
    """Run all the levels of Algorithm 4 in exact arithmetic.

    Raises:
        LimitError: After `time_limit` seconds, or at a tie of too high a degree to prove. Its
            ``levels`` are those proved by then.

    Example:
        >>> pg.exact.solve(pg.examples.paper_4x4).v
        (1, 2/5, 3, 1/450 + sqrt(81001)/450)
    """
    data = connected(pcm)
    reduction = Reduction(data, Deadline(time_limit))
    try:
        while not reduction.is_finished:  # each level contracts a cycle, or all that is left
            reduction.solve_level()
    except LimitError as error:
        proved = label_levels(data, reduction.steps)
        message = f"{error} This error's .levels holds the {counted(len(proved), 'level')} proved."
        raise LimitError(message, proved) from None
    levels = label_levels(data, reduction.steps)
    v = tuple(offset.as_expr() for offset in reduction.offset)
    return Solution(data.labels, v, levels[0].z, dimension(data.n, levels[0]), levels)
