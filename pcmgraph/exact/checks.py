"""The checks of `verify`, each of which tests one part of a claim against the judgements.

A `Claim` is what the solvers say about a matrix. Three checks prove it, and their verdicts are
those of `checker.py` on the claim's witness. This file puts them into words:

- The weights v have no error above z, so the optimum is at most z (feasibility).
- Some cycle has length 0 at z, so the optimum is at least z (critical cycle).
- The critical cycles connect the components of the paper's digraph D', and no arc between two
  components is tight under v (dimension).

The other checks compare the claim with what the paper and the floating-point solver say.
"""

from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property
from itertools import pairwise
from typing import cast

import numpy as np
import sympy as sp

from pcmgraph._support.deadline import Deadline
from pcmgraph._support.display import Block, counted, item_name
from pcmgraph._support.latex import decimal
from pcmgraph._support.results import Result
from pcmgraph.exact.lengths import breakpoint_of
from pcmgraph.exact.polytope import OptimalSet, describe_optima, first_level
from pcmgraph.exact.printing import Line, Math, abridged, cycle_line, in_full, line, separated
from pcmgraph.exact.products import Product, least_ratio
from pcmgraph.exact.reals import Expr, approximate, sign
from pcmgraph.exact.witness import checked_witness, connecting_cycles, inner_point
from pcmgraph.graph.connectivity import components
from pcmgraph.lwae.solution import Solution
from pcmgraph.lwae.solver import solve
from pcmgraph.model.judgements import Judgements
from pcmgraph.model.weights import WEIGHT_TOLERANCE


@dataclass(frozen=True, repr=False)
class Check(Result):
    """One step of a verification. It is true if it holds.

    Attributes:
        name: What was checked.
        ok: Whether it holds.
        evidence: What was found, in words and exact numbers.
    """

    name: str
    ok: bool
    evidence: str
    _parts: Line = field(repr=False, compare=False)
    """The evidence, with its formulas kept apart from its words."""
    _more: tuple[Line, ...] = field(default=(), repr=False, compare=False)
    """The rest of the evidence, in lines that are shown one by one, such as more cycles."""

    def __bool__(self) -> bool:
        return self.ok

    def _blocks(self) -> Iterator[Block]:
        evidence = "".join(map(in_full, abridged(self._parts, {})))
        yield f"Check(name={self.name!r}, ok={self.ok}, evidence={evidence!r})"


@dataclass(frozen=True)
class Claim:
    """What the solvers say about a matrix, for the checks to test."""

    data: Judgements
    optima: OptimalSet
    v: list[Product]
    """Weights that are said to lie inside the optimal set."""
    critical_arcs: list[int]
    """The arcs of D'."""
    cycles: list[list[int]]
    """The items of some critical cycles, which are said to connect each component of D'."""
    floats: Solution
    """What the floating-point solver found."""
    deadline: Deadline

    @cached_property
    def witness(self) -> tuple[str, tuple[str, ...]]:
        """The witness as JSON; and the check that it fails, if any, with the reason."""
        return checked_witness(self.data, self.optima.z, self.v, self.cycles, self.optima.dimension)


def make_claim(data: Judgements, deadline: Deadline) -> Claim:
    """What the exact and the floating-point solvers say, ready to be checked."""
    reduction = first_level(data, deadline)
    optima, arcs = describe_optima(reduction), list(reduction.steps[0].joining)
    v = inner_point(optima._closure, reduction.group, reduction.order)
    cycles = connecting_cycles(data.n, data.network.tail[arcs], data.network.head[arcs])
    return Claim(data, optima, v, arcs, cycles, solve(data), deadline)


PROOF = ("feasibility", "critical cycle", "dimension")
"""The checks that make up the proof. They hold if the checker accepts the witness."""


def run_checks(claim: Claim) -> tuple[Check, ...]:
    """Every check."""
    checks = {
        "breakpoints": _breakpoints,
        "feasibility": _feasibility,
        "critical cycle": _critical_cycle,
        "dimension": _dimension,
        "uniqueness": _uniqueness,
        "dimension bound": _dimension_bound,
        "witness": _witness,
        "floating point": _floating_point,
    }
    _, failure = claim.witness
    results = []
    for name, check in checks.items():
        ok, first, *more = _witness(claim) if failure and name in PROOF else check(claim)
        evidence = " ".join("".join(map(in_full, parts)) for parts in (first, *more))
        results.append(Check(name, bool(ok), evidence, first, tuple(more)))
    return tuple(results)


_Finding = tuple[bool, Line, *tuple[Line, ...]]
"""Whether a check holds, and the lines of its evidence.

The three functions for `PROOF` are called only if the checker has accepted the witness.
"""


def _breakpoints(claim: Claim) -> _Finding:
    """Proposition 3.2: the two terms of L(z) meet at z = a - 1/a, where that is positive."""
    entries = {sp.Rational(claim.data.exact(arc)) for arc in range(2 * claim.data.pair_count)}
    found = {a: breakpoint_of(a) for a in sorted(entries)}
    holds = all(z == (a - 1 / a if a > 1 else None) for a, z in found.items())
    meetings = (line(" at {} for $a = {}$;", z, a) for a, z in found.items() if z is not None)
    return holds, line(
        "The two terms of $L(z)$ cross{} at no positive $z$ for $a <= 1$.", separated("", meetings)
    )


def _feasibility(claim: Claim) -> _Finding:
    """The weights are positive, and none of their errors is above z."""
    v = sp.Tuple(*(weight.as_expr() for weight in claim.v))
    return True, line("With $v = {}$ no error is above $z = {}$.", v, claim.optima.z)


def _critical_cycle(claim: Claim) -> _Finding:
    """Lemma 4.5: the least ratios around a cycle multiply to 1, so z cannot be lower."""
    if claim.optima.z == 0:
        return True, line(
            "No error can be below $z = 0$. There, each compared pair is a critical cycle of two "
            "arcs, since $a_{ij} a_{ji} = 1$."
        )
    lines = []
    for cycle in claim.cycles:
        arcs = list(pairwise([*cycle, cycle[0]]))
        entries = (claim.data.exact(cast(int, claim.data.arc(i, j))) for i, j in arcs)
        ratios = (least_ratio(a, claim.optima.z, claim.deadline).as_expr() for a in entries)
        labelled = [(claim.data.labels[i], claim.data.labels[j]) for i, j in arcs]
        around = cycle_line(labelled), sp.Tuple(*ratios)
        lines.append(line("Around {} the least ratios $L(z)$ are {}, whose product is 1.", *around))
    first = line("{} It is above 1 at any smaller $z$, which no weights allow.", lines[0])
    return True, first, *lines[1:]


def _dimension(claim: Claim) -> _Finding:
    """Lemma 4.5: the dimension is one less than the number of components of D'."""
    parts = (("{", *separated(", ", part), "}") for part in claim.optima.components)
    groups = line("The cycles above group the items as {}.", separated(", ", parts))
    argument = line(
        "The ratios of any optimum multiply to 1 too, so it is tight on those cycles, which fixes "
        "its ratios within a group. Under $v$ no tight arc leaves a group. So the groups are the "
        "components of $D'$, and any but the first can be scaled a little on its own. With {}, the "
        "dimension is {}.",
        *(counted(len(claim.optima.components), "component"), str(claim.optima.dimension)),
    )
    return True, groups, argument


def _witness(claim: Claim) -> _Finding:
    """The stand-alone checker accepts the witness."""
    _, failure = claim.witness
    if failure:
        return False, line("The checker, which counts items from 0, stops at {}: {}.", *failure)
    return True, line(
        "A checker that shares no code with the solvers confirms the three steps of the proof."
    )


def _uniqueness(claim: Claim) -> _Finding:
    """Theorem 4.9: the optimum is unique if and only if D' is connected."""
    is_connected = len(claim.optima.components) == 1
    premise = line("$D'$ is connected" if is_connected else "$D'$ is not connected")
    for label, (low, high) in zip(claim.data.labels, claim.optima.bounds, strict=True):
        if sign(high - low, claim.deadline) != 0:
            return not is_connected, line(
                "{}, and the optimum is not unique: the weight of {} runs from {} to {}.",
                *(premise, item_name(label), low, high),
            )
    return is_connected, line("{}, and the optimum is unique: each weight has one value.", premise)


def _dimension_bound(claim: Claim) -> _Finding:
    """Corollary 4.7: a critical cycle has at least 3 items, so the dimension is at most n - 3."""
    dimension, most = claim.optima.dimension, 0 if claim.optima.z == 0 else claim.data.n - 3
    reason = line("$z = 0$" if claim.optima.z == 0 else "a critical cycle of 3 or more items")
    return dimension <= most, line(
        "The dimension is {}, and {} allows at most {}.", str(dimension), reason, str(most)
    )


def _floating_point(claim: Claim) -> _Finding:
    """`pcmgraph.solve` agrees with the exact result, as far as floats can."""
    floats, z = claim.floats, float(approximate(claim.optima.z))
    float_z = Math(f"{floats.z:.12g}", decimal(floats.z, 12))
    found = line(
        "The floating-point solver finds $z = {}$ and dimension {}", float_z, str(floats.dimension)
    )
    # The floating-point solver may report z = 0 where the exact z is tiny beside the entries, such
    # as 4e-17 for rounded square roots. The second term of the tolerance allows for that.
    if abs(floats.z - z) > WEIGHT_TOLERANCE * z + 1e-10 * claim.data.network.a.max(initial=1.0):
        return False, line("{}, but $z = {}$.", found, claim.optima.z)
    low, high = np.array([[_log(end) for end in ends] for ends in claim.optima.bounds]).T
    if not (np.abs(floats.log_v - np.clip(floats.log_v, low, high)) <= 1e-7).all():
        return False, line("{}, but its weights are outside the exact bounds.", found)
    if floats.dimension == claim.optima.dimension:
        return True, line("{}, with weights inside the exact bounds.", found)
    if _is_near_tie(claim):
        return True, line("{}: a near tie, too close for floats to see.", found)
    return False, line("{}, but the dimension is {}.", found, str(claim.optima.dimension))


def _is_near_tie(claim: Claim) -> bool:
    """Whether rounding explains why floats found another dimension."""
    floats, network = claim.floats, claim.data.network.moved(np.array([v.log() for v in claim.v]))
    is_tight = np.isin(np.arange(len(network.tail)), claim.critical_arcs)
    looks_tight = is_tight | (
        network.lengths(float(approximate(claim.optima.z))) <= WEIGHT_TOLERANCE
    )
    group = components(network.n, network.tail[looks_tight], network.head[looks_tight])
    if floats.dimension < claim.optima.dimension:
        # Floats found too few components of D'. Rounding explains that if there are as few once the
        # nearly tight arcs are counted as tight.
        return int(group.max()) <= floats.dimension
    # Floats found too many components. Rounding explains that if they could have taken a nearly
    # tight cycle for the critical one, or if they split one level into two with almost the same z.
    on_near_cycle = looks_tight & ~is_tight & (group[network.tail] == group[network.head])
    return bool(on_near_cycle.any()) or floats.levels[1].z >= floats.z * (1 - WEIGHT_TOLERANCE)


def _log(number: Expr) -> float:
    return float(sp.log(approximate(number)))
