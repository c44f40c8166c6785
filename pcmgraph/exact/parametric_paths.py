"""How large one judgement can be at a given z, as an exact piecewise rational function of z.

This is the engine of `sweep`. Leave the pair (i, j) out, and let z0 be the least worst error of the
rest. At any z >= z0, the rest allows v_i / v_j to be at most 1 / Q(z), where Q(z) is the greatest
product of least ratios L(z) along a path from j to i. In the paper's terms, that is a shortest path
in N(z). A judgement a on the arc (i, j) closes the path into a cycle, whose length is 0 when

    a = min(1/Q + z, 1 / (Q - z)),  where the second term counts only if it is positive.

This a rises with z, so it is the inverse of the function that `sweep` wants.

Q(z) is found by parametric shortest paths. L(z) is the greater of two terms, so each term is made
an arc of its own. Just above the current z, build a tree of shortest paths in rational arithmetic.
The tree and its formulas stay valid until an arc outside the tree becomes tight. Each such event is
the root of a polynomial in z. Move to the first event, and start again from there. Finding a root
is slow, so a quick test first rules out the arcs that stay slack until the earliest event so far.

Two paths are tied for a whole interval of z only if they carry the same judgements, in any order,
because a product of terms a - z and 1 / (1/a + z) can be factored in only one way. So a path is
known here by its sorted terms, and a lasting tie is found by comparing those.
"""

import math
from collections import Counter
from fractions import Fraction
from functools import cmp_to_key
from typing import NamedTuple

import sympy as sp

from pcmgraph._support.deadline import Deadline
from pcmgraph.errors import ConvergenceError
from pcmgraph.exact.cycle_roots import positive_roots
from pcmgraph.exact.reals import FIRST_BITS, MAX_BITS, Expr, Poly, Z, enclose, rational_ends, sign
from pcmgraph.model.judgements import Judgements

_Z, _ONE = sp.Poly(Z, Z, domain="QQ"), sp.Poly(1, Z, domain="QQ")


class Segment(NamedTuple):
    """From z = `start` up to some greater z, the greatest judgement is numerator / denominator."""

    start: Expr
    numerator: Poly
    denominator: Poly
    path: list[int]
    """The items along a shortest path from j to i."""
    tied_items: int
    """How many items lie on some shortest path from j to i. They form one component of D'."""


class ParametricPaths:
    """The segments of the greatest judgement a_ij, given a connected `rest` that lacks the pair.

    Every z is in `canonical_form`, and is at least the least worst error of `rest`.
    """

    def __init__(self, rest: Judgements, i: int, j: int, deadline: Deadline) -> None:
        self.i, self.j, self.deadline = i, j, deadline
        self.arcs = []
        ends = zip(rest.network.tail.tolist(), rest.network.head.tolist(), strict=True)
        for arc, (tail, head) in enumerate(ends):
            p, q = rest.exact(arc).as_integer_ratio()
            self.arcs.append(_Arc(tail, head, _Term(p, q, is_linear=False)))
            if p > q:  # otherwise a - z is never the greater term
                self.arcs.append(_Arc(tail, head, _Term(p, q, is_linear=True)))

    def segment_from(self, z: Expr) -> Segment:
        """The segment that holds just above z."""
        tree, _ = self._tree_above(z, limit=z)
        return Segment(z, *tree.judgement(), tree.path(), len(tree.tied_items()))

    def end_of(self, segment: Segment, limit: Expr) -> Expr:
        """The z at which a segment ends, or `limit` if it lasts that long."""
        z = segment.start
        while True:  # each turn passes one of finitely many events, and checks the deadline
            _, event = self._tree_above(z, limit)
            if event is None or not _is_below(event.z, limit, self.deadline):
                return limit
            if event.ends_segment:
                return event.z
            z = event.z

    def _tree_above(self, z: Expr, limit: Expr) -> tuple["_Tree", "_Event | None"]:
        """The tree that is valid just above z, and the event that ends it, if that is by `limit`.

        The tree is built at a rational point slightly above z. If one of its events then turns out
        to lie between z and that point, the point was too far, and a nearer one is tried.
        """
        bits = FIRST_BITS
        while bits <= MAX_BITS:
            scale = 2 ** (bits // 2)
            point = Fraction(math.floor(rational_ends(enclose(z, bits))[1] * scale) + 1, scale)
            tree = _Tree(self.arcs, self.i, self.j, point, self.deadline)
            bound = max(point, rational_ends(enclose(limit, FIRST_BITS))[1])
            event = _first_event(tree, z, bound, self.deadline)
            if event is None or _is_below(sp.Rational(point), event.z, self.deadline):
                return tree, event
            bits *= 2
        raise ConvergenceError("Two events of a sweep are too close to tell apart.")


def first_root_above(z: Expr, polynomial: Poly, deadline: Deadline) -> Expr | None:
    """The least root of a polynomial that is above z, or None if it has none."""
    above = (root for root in positive_roots(polynomial) if _is_below(z, root, deadline))
    return min(
        above, key=cmp_to_key(lambda x, y: -1 if _is_below(x, y, deadline) else 1), default=None
    )


class _Term(NamedTuple):
    """A term of L(z) for the judgement a = p/q: a - z if it is linear, and else 1 / (1/a + z)."""

    p: int
    q: int
    is_linear: bool

    def quotient(self, top: int, bottom: int) -> tuple[int, int]:
        """The term's numerator and denominator at z = top / bottom. Both are linear in `top`."""
        if self.is_linear:
            return self.p * bottom - self.q * top, self.q * bottom
        return self.p * bottom, self.q * bottom + self.p * top


_Path = tuple[_Term, ...]
"""A path's terms, sorted."""


class _Arc(NamedTuple):
    tail: int
    head: int
    term: _Term


class _Event(NamedTuple):
    """The z at which a tree stops being valid, and whether the paths from j to i change there."""

    z: Expr
    ends_segment: bool


class _Tree:
    """The shortest paths from j in N(z), at one rational z above z0."""

    def __init__(self, arcs: list[_Arc], i: int, j: int, z: Fraction, deadline: Deadline) -> None:
        self.arcs, self.i, self.j, self.z = arcs, i, j, z
        self.product = {j: Fraction(1)}  # for each item, the greatest product along a path to it
        self.terms: dict[int, _Path] = {j: ()}
        self.parent: dict[int, int] = {}
        ratios = [Fraction(*arc.term.quotient(*z.as_integer_ratio())) for arc in arcs]
        for _ in range(len(arcs) + 1):  # Bellman-Ford, which meets no negative cycle above z0
            deadline.check()
            before = dict(self.product)
            for arc, ratio in zip(arcs, ratios, strict=True):
                via_arc = self.product.get(arc.tail, 0) * ratio
                if via_arc > self.product.get(arc.head, 0):
                    self.product[arc.head], self.parent[arc.head] = via_arc, arc.tail
                    self.terms[arc.head] = self.terms_via(arc)
            if self.product == before:
                return
        raise ConvergenceError("The shortest paths of a sweep did not settle.")

    def path(self) -> list[int]:
        """The items along the tree's path from j to i."""
        items = [self.i]
        while items[-1] != self.j:
            items.append(self.parent[items[-1]])
        return items[::-1]

    def tied_items(self) -> set[int]:
        """The items on any path from j to i that has the same terms as the tree's path."""
        tight = [arc for arc in self.arcs if self.terms_via(arc) == self.terms[arc.head]]
        items = {self.i}
        for _ in self.terms[self.i]:  # such a path has one arc for each term
            items |= {arc.tail for arc in tight if arc.head in items}
        return items

    def judgement(self) -> tuple[Poly, Poly]:
        """The numerator and denominator of the a that closes the path to a cycle of length 0."""
        top, bottom = _as_quotient(self.terms[self.i])
        q = self.product[self.i]
        if 1 + self.z * q >= q * q:  # the swept arc's L(z) is a - z
            return bottom + _Z * top, top  # 1/Q + z
        return bottom, top - _Z * bottom  # 1 / (Q - z)

    def terms_via(self, arc: _Arc) -> _Path:
        """The tree's path to an arc's tail, and then that arc."""
        return tuple(sorted((*self.terms[arc.tail], arc.term)))


def _first_event(tree: _Tree, z: Expr, bound: Fraction, deadline: Deadline) -> _Event | None:
    """A tree's first event above z. If it has none up to `bound`: None, or some later event."""
    top, bottom = _as_quotient(tree.terms[tree.i])
    swept_breakpoint = first_root_above(z, bottom**2 + _Z * top * bottom - top**2, deadline)
    first = None if swept_breakpoint is None else _Event(swept_breakpoint, True)

    # An arc outside the tree becomes tight when the path through it equals the tree's path.
    tied, start = tree.tied_items(), rational_ends(enclose(z, FIRST_BITS))[0]
    for arc in tree.arcs:
        deadline.check()
        via_arc, in_tree = Counter(tree.terms_via(arc)), Counter(tree.terms[arc.head])
        path, other = tuple((via_arc - in_tree).elements()), tuple((in_tree - via_arc).elements())
        if path == other or _stays_below(path, other, start, bound):
            continue
        (top, bottom), (other_top, other_bottom) = _as_quotient(path), _as_quotient(other)
        root = first_root_above(z, top * other_bottom - other_top * bottom, deadline)
        if root is None:
            continue
        if first is None or _is_below(root, first.z, deadline):
            first = _Event(root, arc.head in tied)
            bound = min(bound, rational_ends(enclose(root, FIRST_BITS))[1])
        elif root == first.z and arc.head in tied:
            first = _Event(root, True)
    return first


def _stays_below(path: _Path, other: _Path, start: Fraction, stop: Fraction) -> bool:
    """A quick proof that one product is below another for start < z <= stop. It may miss a case.

    Put z = (start + stop t) / (1 + t), which runs through that range as t runs from 0 upwards. Each
    term is then a quotient of two linear polynomials in t, whose coefficients are the term's own at
    the two ends. Cross-multiply the products, and compare them one power of t at a time.
    """
    bottom = math.lcm(start.denominator, stop.denominator)
    tops = [end.numerator * (bottom // end.denominator) for end in (start, stop)]
    sides = [[1], [1]]
    for side, terms in enumerate([path, other]):
        for term in terms:
            above, below = zip(*(term.quotient(top, bottom) for top in tops), strict=True)
            sides[side] = _times_linear(sides[side], *above)
            sides[1 - side] = _times_linear(sides[1 - side], *below)
    less, more = sides
    return less[-1] < more[-1] and all(x <= y for x, y in zip(less, more, strict=True))


def _times_linear(coefficients: list[int], constant: int, slope: int) -> list[int]:
    pairs = zip([*coefficients, 0], [0, *coefficients], strict=True)
    return [constant * same + slope * lower for same, lower in pairs]


def _is_below(x: Expr, y: Expr, deadline: Deadline) -> bool:
    """Whether x < y, for numbers in `canonical_form`. Equal ones are ``==``, with no proof."""
    return x != y and sign(y - x, deadline) > 0


def _as_quotient(terms: _Path) -> tuple[Poly, Poly]:
    """The numerator and the denominator of a product of terms."""
    linear = (-_Z + sp.Rational(term.p, term.q) for term in terms if term.is_linear)
    reciprocal = (_Z + sp.Rational(term.q, term.p) for term in terms if not term.is_linear)
    return math.prod(linear, start=_ONE), math.prod(reciprocal, start=_ONE)
