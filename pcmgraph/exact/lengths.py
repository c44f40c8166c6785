"""`arc_length`: the shape of an arc's length l(z), which is Proposition 3.2 of the paper.

Nothing here states the proposition. sympy solves for the breakpoint, picks the greater branch on
each side of it, differentiates, and decides the signs. The same steps serve a number and a symbol.

sympy cannot be told that a > 1, or that z is below a - 1/a, but it can decide the sign of an
expression in positive symbols. So a symbolic a is written as 1 + p, and z as a point that runs
through its interval while t runs through the positive numbers. A sign that holds for every positive
p and t then holds for every a > 1, on the whole interval.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple, TypeAlias

import sympy as sp

from pcmgraph.errors import ConvergenceError, InputError
from pcmgraph.exact.printing import in_full, line
from pcmgraph.exact.reals import Expr, Z
from pcmgraph.exact.results import ExactResult, Paragraph, with_exact
from pcmgraph.model.numbers import is_irrational, read_ratio

JudgementLike: TypeAlias = Any
"""A positive number, text such as ``"7/2"``, or a sympy rational."""

_P, _T = sp.Dummy("p", positive=True), sp.Dummy("t", positive=True)


@dataclass(frozen=True, repr=False)
class ArcLength(ExactResult):
    """The length l(z) = -ln max(a - z, 1 / (1/a + z)) of an arc, as a function of z >= 0.

    Attributes:
        a: The judgement on the arc: a rational, or a symbol that stands for any number above 1.
        expr: l(z) as a sympy ``Piecewise`` in the symbol z; a plain expression if a <= 1.
        breakpoint: The z > 0 at which the two branches meet; None if a <= 1.
        slopes: The left and right derivatives at the breakpoint; None if there is none.
        convex: The interval on which l is strictly convex; the empty set if a <= 1.
        concave: The interval on which l is strictly concave.
        continuous: Whether l is continuous.
        increasing: Whether l is strictly increasing.
    """

    a: Expr
    expr: Expr
    breakpoint: Expr | None
    slopes: tuple[Expr, Expr] | None
    convex: Expr
    concave: Expr
    continuous: bool
    increasing: bool

    def _description(self) -> Iterator[Paragraph]:
        judgement = line("${} > 1$" if self.a.is_Symbol else "$a = {}$", self.a)
        yield line("For {}, $l(z) = {}$.", judgement, self.expr)
        if self.slopes is None:
            yield line("It has no breakpoint, and is concave on {}.", self.concave)
        else:
            yield line(
                "Its breakpoint is at $z = {}$, where the slopes are {} on the left and {} on the "
                "right.",
                *(self.breakpoint, *self.slopes),
            )
            yield line("It is convex on {}, and concave on {}.", self.convex, self.concave)

    def _contents(self) -> Mapping[str, Any]:
        return {
            **with_exact("a", self.a),
            "expr": in_full(self.expr),
            **with_exact("breakpoint", self.breakpoint),
            **with_exact("slopes", self.slopes),
            "convex": in_full(self.convex),
            "concave": in_full(self.concave),
            **self._attributes("continuous", "increasing"),
        }


def arc_length(a: JudgementLike) -> ArcLength:
    """Derive the shape of the length l(z) of an arc whose judgement is `a`.

    Args:
        a: A positive rational number, in any form that a `PCM` takes for an entry. Or a
            ``sympy.Symbol``, which stands for any judgement above 1.

    Returns:
        An `ArcLength`, with the breakpoint, the slopes there, and where l is convex and concave.

    Raises:
        InputError: If `a` is irrational or no valid judgement, or is a symbol that cannot be
            above 1.

    Example:
        >>> import sympy
        >>> shape = pg.exact.arc_length(sympy.Symbol("a", positive=True))
        >>> shape.breakpoint, shape.slopes, shape.convex
        (a - 1/a, (a, 1/a), Interval(0, a - 1/a))
        >>> pg.exact.arc_length(3).expr
        Piecewise((-log(3 - z), z <= 8/3), (log(z + 1/3), True))

    References:
        Anholcer and Fülöp, arXiv:1510.04315, Proposition 3.2.
    """
    a = _read_symbol(a) if getattr(a, "free_symbols", None) else read_rational(a)
    kink = breakpoint_of(a)
    if kink is None:
        pieces = [_piece(a, sp.S.Zero, sp.oo)]
        expr, slopes, is_joined = pieces[0].length, None, True
    else:
        left, right = pieces = [_piece(a, sp.S.Zero, kink), _piece(a, kink, sp.oo)]
        expr = sp.Piecewise((left.length, sp.Le(Z, kink)), (right.length, True))
        slopes = _at(left.length.diff(Z), kink), _at(right.length.diff(Z), kink)
        is_joined = _at(left.ratio - right.ratio, kink) == 0

    def where(curvature: int) -> Expr:
        matching = (
            p for p in pieces if _sign_on(p.length.diff(Z, 2), a, p.low, p.high) == curvature
        )
        return sp.Union(*(sp.Interval(p.low, p.high) for p in matching))

    # The logarithm is continuous where its argument is positive, at a piece's start too.
    continuous = is_joined and all(
        _sign_on(p.ratio, a, p.low, p.high) == _sign(_at(p.ratio, p.low), a) == 1 for p in pieces
    )
    increasing = continuous and all(
        _sign_on(p.length.diff(Z), a, p.low, p.high) == 1 for p in pieces
    )
    return ArcLength(a, expr, kink, slopes, where(1), where(-1), continuous, increasing)


def breakpoint_of(a: Expr) -> Expr | None:
    """The positive solution z of a - z = 1 / (1/a + z), if there is one."""
    crossing = sp.Poly((a - Z) * (1 / a + Z) - 1, Z)
    slope, constant = crossing.exquo(sp.Poly(Z)).all_coeffs()  # z = 0 is the other solution
    z = sp.expand(-constant / slope)
    return z if _sign(z, a) > 0 else None


def read_rational(a: JudgementLike) -> Expr:
    """A judgement that is given on its own. An irrational one is refused, and never rounded."""
    if is_irrational(a):
        raise InputError(
            f"The judgement is {a!s:.40}, which is not rational. Exact results need a rational "
            "number. Write a fraction, or round on purpose with float()."
        )
    return sp.Rational(read_ratio(a))


class _Piece(NamedTuple):
    """An interval of z on which one branch of L(z) is the greater."""

    low: Expr
    high: Expr
    ratio: Expr
    """That branch of L(z)."""
    length: Expr
    """l(z) = -ln L(z)."""


def _piece(a: Expr, low: Expr, high: Expr) -> _Piece:
    linear, reciprocal = a - Z, 1 / (1 / a + Z)
    if _sign_on(linear - reciprocal, a, low, high) > 0:
        return _Piece(low, high, linear, -sp.log(linear))
    return _Piece(low, high, reciprocal, sp.log(1 / reciprocal))


def _at(expr: Expr, z: Expr) -> Expr:
    return sp.cancel(expr.subs(Z, z))


def _sign_on(expr: Expr, a: Expr, low: Expr, high: Expr) -> int:
    """The sign that an expression has for every z strictly between `low` and `high`."""
    z = low + _T if high == sp.oo else (low + high * _T) / (1 + _T)
    return _sign(expr.subs(Z, z), a)


def _sign(expr: Expr, a: Expr) -> int:
    """The sign that a rational function has for every positive t, and if `a` is a symbol, a > 1."""
    if a.is_Symbol:
        expr = expr.subs(a, 1 + _P)
    if not expr.is_Rational:
        expr = sp.cancel(expr)  # a quotient of two expanded polynomials, whose signs sympy can tell
    top, bottom = (sp.sign(part) for part in expr.as_numer_denom())
    if not (top * bottom).is_Integer:
        raise ConvergenceError("sympy could not decide the sign of a branch of l(z).")
    return int(top * bottom)


def _read_symbol(a: Any) -> Expr:
    if not isinstance(a, sp.Symbol):
        raise InputError(
            f"The judgement is {a!s:.40}. Give a number or a single symbol, and substitute an "
            "expression for that symbol in the result."
        )
    if a.name == Z.name:
        raise InputError("The symbol z is the variable of l(z). Give the judgement another name.")
    if a.is_positive is False:
        raise InputError(
            f"The symbol {a} stands for a judgement above 1, which its assumptions rule out. "
            f"Give sympy.Symbol({a.name!r}, positive=True)."
        )
    return a
