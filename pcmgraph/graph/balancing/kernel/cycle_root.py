"""The root of a cycle, and which roots are so close that they make one level.

The root is the z at which the product of L(z) / r over the cycle's arcs is 1. The paper's
Algorithm 1 finds it by false position, as `lwae/algorithms.py` does. The kernel uses Newton's
method, which takes about four steps, because one pass over the arcs gives the derivative too.
"""

import math
from collections.abc import Sequence

from pcmgraph.graph.balancing.kernel.records import Cycle, CycleArc
from pcmgraph.graph.runtime import NONE
from pcmgraph.graph.tolerances import NO_BOUND, ROUNDING, TIE

_HUGE_LOG = 90.0
_HUGE = math.exp(_HUGE_LOG)  # a product past this could overflow with its next factor
_CONVERGED = 1e-8  # the Newton step from a product this close to 1 leaves an error of 1e-16
_FAR_ABOVE_ONE = 4.0  # from a product above this, Newton's method climbs slowly
_MAX_STEPS = 800  # enough to bisect from 1e90 down to the last digit of 1e-90


def least_allowed_ratio(a: float, b: float, z: float, remainder: float) -> float:
    """L(z): the least ratio at which an arc's error is at most z. A missing target drops out."""
    linear, hyperbolic = (a - z) - remainder, 1.0 / (b + z)
    linear = linear if linear > NO_BOUND else NO_BOUND
    return hyperbolic if hyperbolic > linear else linear


def find_root(arcs: Sequence[CycleArc], cycle: Cycle, upper_bound: float) -> None:
    """Raise `cycle.z`, at which the cycle must be negative, to its root, and set `cycle.slope`.

    The product of L(z) / r is convex and falls as z grows. So a Newton step from anywhere lands at
    or below the root, and the steps after it climb towards the root without passing it.
    """
    z, remainder = upper_bound, 0.0
    for _ in range(_MAX_STEPS):
        product, slope = _product_and_slope(arcs, cycle, z, remainder)
        excess = product - 1
        z, remainder = _add(z, remainder, excess / (product * slope))
        if excess < -ROUNDING and (z - cycle.z) + (remainder - cycle.remainder) < 0:
            z, remainder = cycle.z, cycle.remainder  # the step fell below the known lower bound
        elif abs(excess) < _CONVERGED:
            break
        elif product > _FAR_ABOVE_ONE:  # so bisect as well
            middle = (z + upper_bound) / 2
            if _product_and_slope(arcs, cycle, middle, 0.0)[0] <= 1:
                upper_bound = middle
            elif middle > z:
                z, remainder = middle, 0.0

    # z must rise, or rounding could let the search find this same cycle for ever.
    least_rise = ROUNDING / 4 / slope + abs(cycle.remainder) * 2.0**-51
    if (z - cycle.z) + (remainder - cycle.remainder) < least_rise:
        z, remainder = _add(cycle.z, cycle.remainder, least_rise)
    cycle.z, cycle.remainder, cycle.slope = z, remainder, slope / (cycle.stop - cycle.start)


def number_levels(cycles: Sequence[Cycle], count: int) -> int:
    """Set the `level` of the first `count` cycles, which must be in order of falling roots.

    Cycles at the end whose roots differ from 0 only by rounding get the level `NONE`. Return the
    number of the other cycles.
    """
    cycles[0].level = 0
    while count > 0 and cycles[count - 1].z * cycles[count - 1].slope <= TIE:
        count -= 1
        cycles[count].level = NONE
    for k in range(1, count):
        previous, cycle = cycles[k - 1], cycles[k]
        drop = (previous.z - cycle.z) + (previous.remainder - cycle.remainder)
        is_tied = drop * min(previous.slope, cycle.slope) <= TIE
        cycle.level = previous.level if is_tied else previous.level + 1
    return count


def _product_and_slope(
    arcs: Sequence[CycleArc], cycle: Cycle, z: float, remainder: float
) -> tuple[float, float]:
    """The product of L(z) / r round a cycle, and the rate at which its logarithm falls with z.

    The product is above 1 if the cycle is negative. It is clipped to between 1 / _HUGE and _HUGE.
    """
    product, log_set_aside, slope = 1.0, 0.0, 0.0
    for k in range(cycle.start, cycle.stop):
        arc = arcs[k]
        bound = least_allowed_ratio(arc.a, arc.b, z, remainder)
        is_linear = bound == (arc.a - z) - remainder
        slope += 1.0 / bound if is_linear else bound
        product *= bound * arc.inverse
        if not 1 / _HUGE < product < _HUGE:
            product, log_set_aside = 1.0, log_set_aside + math.log(product)
    if log_set_aside != 0:
        product = math.exp(min(max(log_set_aside + math.log(product), -_HUGE_LOG), _HUGE_LOG))
    return product, slope


def _add(z: float, remainder: float, step: float) -> tuple[float, float]:
    """z + remainder + step, as a float and the remainder that it leaves out (Knuth's two-sum)."""
    step += remainder
    total = z + step
    added = total - z
    return total, (z - (total - added)) + (step - added)
