"""Check a proof of the least worst error z of pairwise comparisons, with the standard library.

A judgement [i, j, a] says that a_ij = a and a_ji = 1/a, counting items from 0. Positive weights v
have the errors |a_ij - v_i/v_j|. None is above z exactly when, on every arc (i, j), the ratio
v_i/v_j is at least L = max(a_ij - z, 1/(a_ji + z)). The arc is tight if the two are equal.

The witness gives z as the only root of a polynomial in an interval, and each v_i as a polynomial
in z. Coefficients start at the constant term. These checks prove z and the dimension:

- Feasibility: v is positive and no error is above z, so the least worst error is at most z.
- Critical cycle: each cycle is tight, so its L multiply to 1, as the ratios of any weights do. At
  a smaller z every L is larger, so no weights do better. (At z = 0 that needs no cycle.)
- Dimension: likewise, every optimum is tight on the cycles, which fixes all ratios in each group
  that they connect. No arc between groups is tight under v, so each group can be scaled a little
  on its own. With one weight fixed, the optima have one dimension less than there are groups.
"""

import json
import math
import re
import sys
from decimal import Decimal
from fractions import Fraction
from itertools import pairwise, zip_longest
from typing import Any


class Failed(Exception):
    """Its arguments are the name of the check that failed, and the reason."""


def need(holds: object, check: str, otherwise: str) -> None:
    if not holds:
        raise Failed(check, otherwise)


def fractions(texts: Any) -> list[Fraction]:
    holds = type(texts) is list and all(re.fullmatch("-?[0-9]+(/[0-9]+)?", t) for t in texts)
    need(holds, "format", f"{texts!a:.60} must be whole numbers or fractions")
    return [Fraction(*(int(Decimal(part)) for part in text.split("/"))) for text in texts]


def add(p: list[Any], factor: Fraction | int, q: list[Any]) -> list[Any]:
    """The polynomial p + factor * q. Note that [0, *q] is q times the variable."""
    return [x + factor * y for x, y in zip_longest(p, q, fillvalue=0)]


def groups(n: int, links: Any) -> list[int]:
    """A number for each item, shared by the items that the links connect."""
    group = list(range(n))
    for i, j in links:
        group = [group[i] if number == group[j] else number for number in group]
    return group


class Root:
    """The only root of a polynomial between `low` and `high`."""

    def __init__(self, polynomial: list[Fraction], low: Fraction, high: Fraction) -> None:
        moved: list[Fraction] = []  # put z = (low + high t) / (1 + t), for Descartes' rule of signs
        for k, coefficient in enumerate(reversed(polynomial)):
            term = [coefficient * math.comb(k, power) for power in range(k + 1)]
            moved = add(add(term, low, moved), high, [0, *moved])
        changes = sum(x * y < 0 for x, y in pairwise(filter(None, moved)))
        holds = low < high and changes == 1 and moved[0] and moved[-1] and polynomial[-1]
        need(holds, "root", "the interval does not isolate one root of the polynomial")
        self.polynomial, self.low, self.high, self.rises = polynomial, low, high, moved[0] < 0

    def narrow(self) -> None:
        for _ in range(16):
            middle = (self.low + self.high) / 2
            is_past = (sum(c * middle**k for k, c in enumerate(self.polynomial)) > 0) == self.rises
            self.low, self.high = (self.low, middle) if is_past else (middle, self.high)

    def sign(self, p: list[Any]) -> int:
        """The sign of p(z): 0 if p's remainder is 0, and otherwise by interval arithmetic."""
        while (shift := len(p) - len(self.polynomial)) >= 0:
            p = add(p, -p[-1] / self.polynomial[-1], [0] * shift + self.polynomial)[:-1]
        for _ in range(32):
            least = most = Fraction(0)
            for coefficient in reversed(p):
                products = [x * y for x in (least, most) for y in (self.low, self.high)]
                least, most = min(products) + coefficient, max(products) + coefficient
            has_digits = len(self.polynomial) == 2 or self.high - self.low < abs(self.low) / 10**15
            if has_digits and (least > 0 or most < 0 or not any(p)):  # `main` prints z's digits
                return (least > 0) - (most < 0)
            self.narrow()
        raise Failed("precision", "the interval is too wide, or the polynomial has a spare factor")


def check(witness: Any) -> Root:
    """Return z if the witness proves it and the dimension."""
    n, judgements, cycles = len(witness["labels"]), witness["judgements"], witness["cycles"]
    need(repr(witness["version"]) == "1", "format", "the version is not 1")
    for items in [*(judgement[:2] for judgement in judgements), *cycles]:
        known = {i for i in items if type(i) is int and 0 <= i < n}
        need(len(known) == len(items) > 1, "format", f"{items!a:.60} is no pair or cycle of items")
    a = {(i, j): fractions([text])[0] for i, j, text in judgements}
    need(all(value > 0 for value in a.values()), "format", "a judgement is not positive")
    a |= {(j, i): 1 / value for (i, j), value in a.items()}
    need(len(a) == 2 * len(judgements), "format", "a pair is judged twice")
    need(len(set(groups(n, a))) == 1, "format", "the judgements do not link all the items")
    z = Root(fractions(witness["polynomial"]), *fractions(witness["interval"]))

    v = [fractions(weight) for weight in witness["v"]]
    need(len(v) == n and min(map(z.sign, v)) > 0, "feasibility", f"v is not {n} positive weights")
    slack = {}
    for i, j in a:  # the signs of v_i - (a_ij - z) v_j and of (a_ji + z) v_i - v_j
        first = add(add(v[i], -a[i, j], v[j]), 1, [0, *v[j]])
        second = add(add([0, *v[i]], a[j, i], v[i]), -1, v[j])
        slack[i, j] = min(z.sign(first), z.sign(second))
        need(slack[i, j] >= 0, "feasibility", f"the pair {i, j} has an error above z")

    need(cycles or z.sign([0, 1]) == 0, "critical cycle", "there is none, and z is not 0")
    on_cycles = [arc for cycle in cycles for arc in pairwise([*cycle, cycle[0]])]
    for arc in on_cycles:
        need(slack.get(arc) == 0, "critical cycle", f"{arc} is not a tight arc")

    group = groups(n, on_cycles)
    for i, j in a:
        need(slack[i, j] or group[i] == group[j], "dimension", f"{i, j} is tight between groups")
    dimension = len(set(group)) - 1
    need(repr(witness["dimension"]) == str(dimension), "dimension", f"it is {dimension}")
    return z


def main(text: str) -> None:
    sys.set_int_max_str_digits(0)
    try:
        z = check(witness := json.loads(text))
    except Failed as failure:
        sys.exit('NOT proved. The check "{}" failed: {}.'.format(*failure.args))
    except (ArithmeticError, LookupError, RecursionError, TypeError, ValueError) as error:
        sys.exit(f'NOT proved. The check "format" failed: {error!a:.200}.')
    value = str(-z.polynomial[0] / z.polynomial[-1])
    if len(z.polynomial) > 2:
        value = f"{Decimal(z.low.numerator) / z.low.denominator:.12g} (rounded; see the polynomial)"
    print(f"Proved for the {len(witness['judgements'])} judgements in this file:", end=" ")
    print(f"z = {value}, and the optimal set has dimension {witness['dimension']}.")
