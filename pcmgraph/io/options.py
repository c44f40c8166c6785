"""What a user can settle about a file, and the limits on what is read."""

from collections.abc import Sequence
from fractions import Fraction
from types import MappingProxyType
from typing import Any, Literal, NamedTuple, get_args

from pcmgraph._support.progress import Report, silent
from pcmgraph.errors import LimitError
from pcmgraph.model.reciprocity import Rule
from pcmgraph.model.tables.columns import Chosen

Layout = Literal["auto", "matrix", "pairs", "counts", "matches", "wins", "rates", "survey"]
LAYOUTS: tuple[Layout, ...] = get_args(Layout)
Coding = Literal["ratio", "left-positive", "left-negative", "positions"]
CODINGS: tuple[Coding, ...] = get_args(Coding)
DECIMALS = ("auto", ".", ",")
Errors = Literal["raise", "keep"]
GROUPING_ROLES = "person", "question"
"""The roles in ``columns=`` that divide a table's rows among several matrices."""

MAX_BYTES = 100_000_000
MAX_CELLS = 5_000_000
MAX_MATRICES = 10_000
MAX_BALLOTS = 250_000


class Options(NamedTuple):
    """The keyword arguments of `read` and `read_all`, whose docstrings explain them."""

    layout: Layout | Literal["best-worst", "table"] = "auto"
    """The last two are the library's own. "table" detects nothing, and gives each sheet's cells."""
    encoding: str | None = None
    decimal: str = "auto"
    reciprocal: Rule = "check"
    smoothing: float | Fraction = 1
    columns: Chosen | None = None
    matrix: str | int | None = None
    coding: Coding | None = None
    question: str | None = None
    errors: Errors = "raise"
    sheet: str | Sequence[str] | None = None
    cells: str | None = None
    delimiter: str | None = None
    items: Sequence[str] | None = None
    grouping: Chosen = MappingProxyType({})
    """The part of ``columns=`` that names the `GROUPING_ROLES`. It is taken out of `columns`."""
    progress: Report = silent
    """Called with the number of lines of text that have been split, and their total."""

    @property
    def given(self) -> dict[str, Any]:
        """The keyword arguments as the user gave them, with ``columns=`` whole again."""
        return self._asdict() | {"columns": {**(self.columns or {}), **self.grouping}}


def check_limit(count: int, limit: int, unit: str) -> None:
    """Refuse a file that has more of something than the limit."""
    if count > limit:
        raise LimitError(
            f"It has more than {limit:,} {unit}, which is the limit. Split it, list only the "
            "compared pairs, or build the PCM in Python."
        )
