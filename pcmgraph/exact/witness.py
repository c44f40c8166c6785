"""The witness of a proof: the few numbers from which `checker.py` proves z and the dimension.

It is a stored format, which docs/exact.md describes. Besides the judgements and z, it holds one
optimum from inside the optimal set, and enough critical cycles to connect each component of D'.
"""

import json
from collections.abc import Iterable, Sequence
from fractions import Fraction
from functools import cmp_to_key
from typing import Any

import numpy as np
import sympy as sp

from pcmgraph._support.arrays import Ints
from pcmgraph.errors import LimitError
from pcmgraph.exact import checker
from pcmgraph.exact.cycle_roots import canonical_form, minimal_polynomial
from pcmgraph.exact.polytope import Closure
from pcmgraph.exact.printing import in_full
from pcmgraph.exact.products import ONE, Order, Product
from pcmgraph.exact.reals import MAX_BITS, Expr, Poly, Z, enclose, enclose_closely, rational_ends
from pcmgraph.graph.connectivity import digraph
from pcmgraph.model.judgements import Judgements

_PRECISIONS = [2**power for power in range(7, MAX_BITS.bit_length())]
_TOO_CLOSE = f"The proof needs more than the limit of {MAX_BITS:,} bits. Work in floating point."


def inner_point(closure: Closure, component: Ints, order: Order) -> list[Product]:
    """Optimal weights, with v[0] = 1, under which only the arcs of D' are tight.

    The first item of each component in turn gets a simple fraction, strictly inside the range that
    the earlier choices leave it. The closure makes sure that such a range is never a single point.
    """
    firsts, by_size = np.unique(component, return_index=True)[1], cmp_to_key(order.compare)
    chosen = {0: ONE}
    for item in firsts[1:].tolist():
        low = max((v / closure[item][other] for other, v in chosen.items()), key=by_size)
        high = min((v * closure[other][item] for other, v in chosen.items()), key=by_size)
        chosen[item] = Product.of(_simple_fraction_between(low.as_expr(), high.as_expr()))
    return [chosen[first] / closure[item][first] for item, first in enumerate(firsts[component])]


def connecting_cycles(n: int, tails: Ints, heads: Ints) -> list[list[int]]:
    """Short cycles that connect each component of D', given its arcs. Each lists its items."""
    graph, group, cycles = digraph(n, tails, heads), np.arange(n), []
    for tail, head in zip(tails.tolist(), heads.tolist(), strict=True):
        if group[tail] != group[head]:
            cycle = graph.get_shortest_path(head, tail)
            group[np.isin(group, group[cycle])] = group[tail]
            cycles.append(np.roll(cycle, -np.argmin(cycle)).tolist())
    return cycles


def checked_witness(
    data: Judgements, z: Expr, v: Sequence[Product], cycles: list[list[int]], dimension: int
) -> tuple[str, tuple[str, ...]]:
    """The witness as JSON; and the check that it fails, if any, with the reason.

    The checker halves the interval of z only so many times. If that is too few, the witness gets a
    narrower interval.
    """
    minimal = minimal_polynomial(z)
    root = canonical_form(z, minimal)
    pairs = enumerate(zip(data.first.tolist(), data.second.tolist(), strict=True))
    witness = {
        "version": 1,
        "labels": data.labels,
        "judgements": [[i, j, *_texts([data.exact(pair)])] for pair, (i, j) in pairs],
        "polynomial": _texts(reversed(minimal.all_coeffs())),
        "interval": _texts(
            (sp.ceiling(z) - 1, sp.floor(z) + 1) if z.is_Rational else root.interval
        ),
        "v": [_texts(reversed(weight.all_coeffs())) for weight in _as_polynomials(v, minimal)],
        "cycles": cycles,
        "dimension": dimension,
    }
    for bits in _PRECISIONS[3:]:
        text = _readable(witness)
        try:
            checker.check(json.loads(text))
        except checker.Failed as failure:
            if failure.args[0] != "precision":
                return text, failure.args
            witness["interval"] = _texts(rational_ends(enclose(root, bits)))
        else:
            return text, ()
    raise LimitError(_TOO_CLOSE)


def _simple_fraction_between(low: Expr, high: Expr) -> Fraction:
    """A fraction with a small denominator, strictly between two positive numbers."""
    for bits in _PRECISIONS:
        start = rational_ends(enclose_closely(low, bits // 2))[1]
        stop = rational_ends(enclose_closely(high, bits // 2))[0]
        if start < stop:
            middle = (start + stop) / 2
            limits = (2 ** (k * k // 4) for k in range(middle.denominator.bit_length() + 4))
            return next(x for x in map(middle.limit_denominator, limits) if start < x < stop)
    raise LimitError(_TOO_CLOSE)


def _as_polynomials(v: Sequence[Product], minimal: Poly) -> Iterable[Poly]:
    """The weights as polynomials in z, at a scale that clears all their denominators.

    Dividing modulo the minimal polynomial would keep the scale, but makes far longer coefficients.
    """
    terms = {term for weight in v for term in weight.powers}
    lowest = {term: min(weight.powers.get(term, 0) for weight in v) for term in terms}
    for weight in v:
        factors = (term.at(Z) ** (weight.powers.get(term, 0) - lowest[term]) for term in terms)
        yield sp.poly(sp.Mul(sp.Rational(weight.rational), *factors), Z).rem(minimal)


def _texts(numbers: Iterable[Fraction | Expr]) -> list[str]:
    return [in_full(sp.Rational(number)) for number in numbers]


def _readable(witness: dict[str, Any]) -> str:
    """JSON with a line for each field. A long list has a line for each of its entries."""
    texts = {key: json.dumps(value) for key, value in witness.items()}
    for key in "judgements", "v", "cycles":
        if len(texts[key]) > 120:
            texts[key] = texts[key].replace("], [", "],\n    [")
    return "{\n" + ",\n".join(f'  "{key}": {text}' for key, text in texts.items()) + "\n}"
