"""The root of the cycle that a search found."""

import math

from pcmgraph.lwae.kernel.records import Memory
from pcmgraph.lwae.tolerances import ROUNDING

_HUGE_LOG = 300.0
_HUGE = math.exp(_HUGE_LOG)
_NEAR = 1e-8  # one more Newton step leaves about the square of this
_MAX_STEPS = 400  # enough to halve from 1e30 down to the last digit of 1e-25


def least_ratio(a: float, b: float, z: float, remainder: float) -> float:
    """The paper's L(z), as in `Network.lengths`."""
    linear, hyperbolic = (a - z) - remainder, 1.0 / (b + z)
    return linear if linear > hyperbolic else hyperbolic


def raise_floor(memory: Memory, below: float, below_remainder: float, above: float) -> None:
    """Make the cycle's root the floor. The cycle is negative at `below`, and not at `above`.

    The product of its L(z) is convex and falling. So Newton's method lands below the root from
    anywhere, and then climbs to it. Where the product is large that is slow, and bisection helps.
    """
    z, remainder = above, 0.0
    for _ in range(_MAX_STEPS):
        product, slope = _product(memory, z, remainder)
        gap = 1 - 1 / product
        z, remainder = _plus(z, remainder, gap / slope)
        if abs(gap) < _NEAR:
            break
        if z < below:
            z, remainder = below, below_remainder
        elif product > 4:
            middle = (z + above) / 2
            if _product(memory, middle, 0.0)[0] <= 1:
                above = middle
            elif middle > z:
                z, remainder = middle, 0.0
    least_step = ROUNDING / 4 / slope  # or rounding could let the search find this cycle for ever
    if (z - below) + (remainder - below_remainder) < least_step:
        z, remainder = _plus(below, below_remainder, least_step)
    state = memory.state[0]
    state.floor, state.floor_remainder, state.slope = z, remainder, slope


def _plus(z: float, remainder: float, step: float) -> tuple[float, float]:
    """z + remainder + step, again as a float and the remainder that it leaves out."""
    step += remainder
    total = z + step
    taken = total - z
    return total, (z - (total - taken)) + (step - taken)


def _product(memory: Memory, z: float, remainder: float) -> tuple[float, float]:
    """exp(-l_C(z)), which is above 1 on a negative cycle, and the slope of l_C."""
    product, overflow, slope = 1.0, 0.0, 0.0
    for link in range(memory.state[0].start, memory.state[0].stop):
        arc = memory.arcs[memory.links[link].arc]
        least = least_ratio(arc.a, arc.b, z, remainder)
        is_linear = least == (arc.a - z) - remainder
        slope += 1.0 / least if is_linear else least
        product *= least * arc.inverse
        if not 1 / _HUGE < product < _HUGE:
            product, overflow = 1.0, overflow + math.log(product)
    if overflow:
        product = math.exp(min(max(overflow + math.log(product), -_HUGE_LOG), _HUGE_LOG))
    return product, slope
