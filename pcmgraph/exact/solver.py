"""`solve`: the one optimum that Algorithm 4 picks, in exact arithmetic."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from pcmgraph._support.deadline import Deadline
from pcmgraph._support.display import Table, counted
from pcmgraph._support.results import TabularResult
from pcmgraph.errors import LimitError
from pcmgraph.exact.printing import Names, line, needs_a_name, value_if_named
from pcmgraph.exact.reals import Expr
from pcmgraph.exact.reduction import TIME_LIMIT, Reduction
from pcmgraph.exact.results import (
    ExactResult,
    Paragraph,
    Rows,
    decimal_cell,
    rounded_entries,
    table_by_item,
    with_exact,
)
from pcmgraph.graph.levels import Level, dimension
from pcmgraph.model.pcm import PCMLike, connected


@dataclass(frozen=True, repr=False)
class Solution(ExactResult, TabularResult):
    """The Pareto-efficient optimum that Algorithm 4 picks, as sympy numbers.

    Attributes:
        labels: The items' names.
        v: The weights, with ``v[0]`` equal to 1.
        z: The least worst error.
        dimension: The dimension of the optimal set; 0 if the optimum is unique.
        levels: One `pcmgraph.Level` for each round of Algorithm 4. Its z is a rational, a radical
            if it is quadratic, a ``CRootOf``, or a `Root` if its polynomial is large. The last two
            kinds are printed as z1, z2 and so on, where z1 is ``levels[0].z``.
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

    def _description(self) -> Iterator[Paragraph]:
        yield line(
            "Worst error $z = {}{}$, exactly: optimal set of dimension {} ({}).",
            *(self.z, value_if_named(self.z), str(self.dimension)),
            counted(len(self.levels), "level"),
        )
        rows = [
            (label, decimal_cell(v), (v,)) for label, v in zip(self.labels, self.v, strict=True)
        ]
        all_fit_floats = all(isinstance(value, float) for _, value, _ in rows)
        yield Rows(["item", line("$v$"), "exactly"], rows, largest_by=1 if all_fit_floats else None)

    def _names(self) -> Names:
        numbered = enumerate(self.levels, start=1)
        return {f"z{number}": level.z for number, level in numbered if needs_a_name(level.z)}

    def _contents(self) -> Mapping[str, Any]:
        levels = [
            {
                **with_exact("z", level.z),
                "cycle": level.cycle,
                "joined": level.joined,
                "groups": level.groups,
            }
            for level in self.levels
        ]
        return {
            "labels": self.labels,
            **with_exact("weights", self.weights),
            **with_exact("v", self.v),
            **with_exact("z", self.z),
            "dimension": self.dimension,
            "levels": levels,
        }

    def _table(self) -> Table:
        return table_by_item(
            self.labels, {**with_exact("weight", self.weights), **with_exact("v", self.v)}
        )


def solve(pcm: PCMLike, *, time_limit: float = TIME_LIMIT) -> Solution:
    """Find the same weights as `pcmgraph.solve`, with every level in exact arithmetic.

    Args:
        pcm: A `PCM`, or anything that `PCM` takes. Its entries must be rational.
        time_limit: The seconds after which to give up.

    Returns:
        A `Solution`, whose numbers are sympy's.

    Raises:
        InputError: If the matrix is not valid, or has an irrational entry.
        DisconnectedError: If the comparisons do not link all the items.
        LimitError: After `time_limit` seconds, or at a tie of too high a degree to prove. The
            error's ``levels`` are those that were proved by then.

    Example:
        >>> pg.exact.solve(pg.examples.paper_4x4).v
        (1, 2/5, 3, 1/450 + sqrt(81001)/450)

    References:
        Anholcer and Fülöp, arXiv:1510.04315, Algorithm 4.
    """
    deadline, data = Deadline(time_limit), connected(pcm)
    rounded = rounded_entries(data)
    reduction = Reduction(data, deadline)

    def solve_all_levels() -> Solution:
        while not reduction.is_finished:  # each level contracts a cycle, or all that is left
            reduction.solve_level()
        levels = reduction.levels()
        v = tuple(offset.as_expr() for offset in reduction.offset)
        first = levels[0]
        return Solution(data.labels, v, first.z, dimension(data.n, first), levels, _rounded=rounded)

    try:
        return deadline.enforce(solve_all_levels)
    except LimitError as error:
        proved = reduction.levels()
        where = f" This error's .levels holds the {counted(len(proved), 'level')} proved."
        raise LimitError(error._message + where, proved) from None
