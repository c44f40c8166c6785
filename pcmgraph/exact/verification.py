"""`verify`: a proof of a matrix's optimum that can be read, stored or pasted into a paper.

The exact and the floating-point solvers make a claim, and the checks in `checks.py` test it.
"""

import inspect
import json
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any

import sympy as sp

from pcmgraph._support.deadline import Deadline
from pcmgraph._support.display import Table
from pcmgraph._support.results import TabularResult
from pcmgraph.errors import InputError
from pcmgraph.exact import checker
from pcmgraph.exact.checks import PROOF, Check, make_claim, run_checks
from pcmgraph.exact.cycle_roots import minimal_polynomial
from pcmgraph.exact.printing import Names, in_full, line, needs_a_name, separated, value_if_named
from pcmgraph.exact.reals import Expr
from pcmgraph.exact.reduction import TIME_LIMIT
from pcmgraph.exact.results import (
    ExactResult,
    Item,
    Items,
    Paragraph,
    Rows,
    fits_a_page,
    rounded_entries,
    with_exact,
)
from pcmgraph.model.pcm import PCM, PCMLike, connected

_NO_WITNESS = (
    "This proof was stored by a release that kept neither the matrix nor a witness. To get them, "
    "call pcmgraph.exact.verify on the matrix again."
)

# JSON escapes every quote in a label, and all that is not printable ASCII. So no label can end the
# raw string.
_SCRIPT = '''{checker}

WITNESS = r"""
{witness}
"""

if __name__ == "__main__":
    main(WITNESS)
'''

_DEFINITIONS = {
    "Problem": "Positive weights $v$ have the error $|a_{ij} - v_i/v_j|$ on each arc $(i, j)$, "
    "which is a compared pair in either order. The optimal set holds the weights with $v_1 = 1$ "
    "whose worst error is least.",
    "Least ratio": "Let $L_{ij}(z) = max(a_{ij} - z, 1/(a_{ji} + z))$, which falls as $z$ grows. "
    "No error is above $z$ exactly when $v_i/v_j >= L_{ij}(z)$ on every arc. An arc is tight if "
    "the two are equal.",
    "Critical cycles": "Around a cycle, the ratios $v_i/v_j$ multiply to 1. A cycle is critical if "
    "its least ratios do too, at the claimed $z$. The digraph $D'$ has all the items, and the arcs "
    "of all critical cycles.",
}


@dataclass(frozen=True, repr=False)
class Verification(ExactResult, TabularResult):
    """The checks that together prove the least worst error and the optimal set's dimension.

    It is true if every check holds, so ``assert verify(pcm)`` tests the proof. `to_pandas` has a
    row for each check. ``to_dict()["witness"]`` holds the proof as data, and `to_script` gives a
    program that checks it without pcmgraph.

    Attributes:
        labels: The items' names.
        z: The least worst error, as a sympy number.
        dimension: The dimension of the optimal set.
        checks: Each `Check`, with its evidence.
    """

    labels: tuple[str, ...]
    z: Expr
    dimension: int
    checks: tuple[Check, ...]
    _witness: str | None = field(default=None, repr=False, compare=False)
    """As JSON. None in a proof that was pickled before proofs had one."""
    _pcm: PCM | None = field(default=None, repr=False, compare=False)

    @property
    def ok(self) -> bool:
        """Whether every check holds."""
        return all(check.ok for check in self.checks)

    def __bool__(self) -> bool:
        return self.ok

    def to_script(self) -> str:
        """A Python program that checks this proof with the standard library alone.

        It holds the witness as JSON, and a short checker that says why its checks suffice. It
        prints what it proved, or exits with status 1 and names the check that failed.

        Raises:
            InputError: If the proof was pickled by a release that stored no witness.

        Example:
            >>> from pathlib import Path
            >>> proof = pg.exact.verify(pg.examples.paper_4x4)
            >>> _ = Path("check.py").write_text(proof.to_script())
        """
        if self._witness is None:
            raise InputError(_NO_WITNESS)
        return _SCRIPT.format(checker=inspect.getsource(checker), witness=self._witness)

    def _description(self) -> Iterator[Paragraph]:
        verdict = "Verified" if self.ok else "NOT verified"
        yield line(
            "{}: $z = {}{}$, and the optimal set has dimension {}.",
            f"{verdict} for the rounded entries below" if self._rounded else verdict,
            *(self.z, value_if_named(self.z), str(self.dimension)),
        )
        definitions = [Item(title, line(text)) for title, text in _DEFINITIONS.items()]
        if self._pcm is None:
            yield from (line(_NO_WITNESS), Items(definitions), _as_items(self.checks))
            return
        yield from _judgements(self._pcm)
        claim = line(
            "The least worst error is $z = {}${}, and the optimal set has dimension {}.",
            *(self.z, " (defined at the end)" if self._names() else "", str(self.dimension)),
        )
        yield Items([*definitions, Item("Claim", claim)])
        yield ("The proof has three steps.",)
        yield _as_items(check for check in self.checks if check.name in PROOF)
        yield ("These further checks are not needed for the proof.",)
        yield _as_items(check for check in self.checks if check.name not in PROOF)

    def _names(self) -> Names:
        return {"z1": self.z} if needs_a_name(self.z) else {}

    def _contents(self) -> Mapping[str, Any]:
        return {
            **self._attributes("ok", "labels"),
            **with_exact("z", self.z),
            "minimal_polynomial": in_full(minimal_polynomial(self.z).as_expr()),
            **self._attributes("dimension", "checks"),
            "witness": self._witness and json.loads(self._witness),
        }

    def _table(self) -> Table:
        rows = [(check.name, check.ok, check.evidence) for check in self.checks]
        return Table(["check", "ok", "evidence"], rows)


def verify(pcm: PCMLike, *, time_limit: float = TIME_LIMIT) -> Verification:
    """Prove a matrix's least worst error and the dimension of its optimal set, step by step.

    Args:
        pcm: A `PCM`, or anything that `PCM` takes. Its entries must be rational.
        time_limit: The seconds after which to give up.

    Returns:
        A `Verification`, which is true if every check holds.

    Raises:
        InputError: If the matrix is not valid, or has an irrational entry.
        DisconnectedError: If the comparisons do not link all the items.
        LimitError: After `time_limit` seconds, past 200 items, or if the equation for z has a
            degree past 64.

    Example:
        >>> proof = pg.exact.verify(pg.examples.paper_4x4)
        >>> bool(proof), proof.checks[1].evidence
        (True, 'With v = (1, 2/5, 3, 7/11) no error is above z = 1/2.')

    References:
        Anholcer and Fülöp, arXiv:1510.04315, Proposition 3.2 and section 4.
    """
    deadline, data = Deadline(time_limit), connected(pcm)
    rounded = rounded_entries(data)

    def prove() -> Verification:
        claim = make_claim(data, deadline)
        found = claim.optima.z, claim.optima.dimension, run_checks(claim), claim.witness[0]
        return Verification(data.labels, *found, PCM(data), _rounded=rounded)

    return deadline.enforce(prove)


def _judgements(pcm: PCM) -> Iterator[Paragraph]:
    """The judgements as a matrix, or pair by pair if that would not fit a page."""
    rows = [
        [label, *("*" if a is None else (sp.Rational(a),) for a in row)]
        for label, row in zip(pcm.labels, pcm._entries(), strict=True)
    ]
    legend = "" if pcm._data.is_complete else " A star is a pair that was not compared."
    headers = {"": pcm.labels, ", with the columns in the rows' order": [""] * len(pcm)}
    for order, header in headers.items():
        if fits_a_page(matrix := Rows(["", *header], rows), lambda parts: parts):
            yield line("The judgements $a_{ij}$ form this matrix{}.{}", order, legend)
            yield matrix
            return
    pairs = (line("{} against {} is {}", i, j, sp.Rational(a)) for i, j, a in pcm.pairs())
    yield line("The items, in order, are {}.", separated(", ", pcm.labels))
    yield line("The judgements $a_{ij}$, with $a_{ji} = 1/a_{ij}$: {}.", separated("; ", pairs))


def _as_items(checks: Iterable[Check]) -> Items:
    items = []
    for check in checks:
        items.append(Item(check.name, check._parts, "ok" if check.ok else "FAILED"))
        items += (Item("", parts) for parts in check._more)
    return Items(items)
