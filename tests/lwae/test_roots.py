import math

import pytest

import pcmgraph as pg
from pcmgraph.lwae.algorithms import anderson_bjorck


@pytest.mark.parametrize(
    ("h", "high", "root"),
    [
        (lambda z: z * z - 2, 2, math.sqrt(2)),
        (lambda z: math.log(1e-9 + z), 1e9, 1 - 1e-9),
        (lambda z: math.expm1(40 * (z - 0.1)), 10, 0.1),  # false position stalls here
        (lambda z: min(1e9 * (z - 3), 1e-3 * (z - 3)), 1e6, 3),  # a kink at the root
        (lambda z: -1 if z < 0.7 else 1, 1, 0.7),  # no slope to follow at all
    ],
)
def test_the_root_is_found_from_the_feasible_side(h, high, root):
    _, found = anderson_bjorck(h, 0, high)
    assert h(found) >= 0
    assert found == pytest.approx(root, rel=1e-12)


def test_a_smooth_function_takes_few_steps():
    calls = []
    anderson_bjorck(lambda z: calls.append(z) or z**3 - 5, 0, 3)
    assert len(calls) <= 15  # bisection would take 53


def test_a_bracket_without_a_root_is_refused():
    with pytest.raises(pg.ConvergenceError):
        anderson_bjorck(lambda z: z - 5, 0, 1)
