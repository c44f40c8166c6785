"""How well weights fit the judgements: their mean and worst errors, and whether they are efficient.

The error of a cell is |a_ij - v_i / v_j|. The paper's G_p is the p-th root of the mean p-th power
of the errors over all n^2 cells. G_1 is the mean error, G_2 the root mean square error, and
G_infinity the worst error z. A missing cell counts as an error of 0.
"""

import math
from typing import NamedTuple

import numpy as np

from pcmgraph._support.arrays import Bools, Floats
from pcmgraph.methods.stack import Stack
from pcmgraph.model.judgements import Judgements
from pcmgraph.model.weights import WEIGHT_TOLERANCE, normalised, unlogged


class Fit(NamedTuple):
    """The fields of `Comparison` for one method, with a row or entry for each matrix."""

    weights: Floats
    g1: Floats
    g2: Floats
    z: Floats
    efficient: Bools


def measure(stack: Stack, w: Floats) -> Fit:
    """Measure the fit of a row of log-weights for each matrix. A row of NaN gets errors of NaN.

    Weights are efficient if the arcs with v_i / v_j >= a_ij make a strongly connected digraph.
    """
    log_ratios = stack.log_ratios(w)
    g1, g2, z = _mean_errors(stack, log_ratios, 1, 2, math.inf)
    reaches_judgement = log_ratios - stack.logs >= -WEIGHT_TOLERANCE
    return Fit(normalised(w), g1, g2, z, stack.is_strongly_connected(reaches_judgement))


def mean_error(data: Judgements, w: Floats, p: float) -> float:
    """G_p of some log-weights for one PCM. With p = infinity, it is the worst error z."""
    stack = Stack.of_one(data)
    (errors,) = _mean_errors(stack, stack.log_ratios(w[None]), p)
    return float(errors[0])


def _mean_errors(stack: Stack, log_ratios: Floats, *powers: float) -> list[Floats]:
    """G_p of each matrix, for each of the powers p."""
    errors = np.where(stack.is_given, np.abs(stack.a - unlogged(log_ratios)), 0.0)
    worst = errors.max(axis=1, initial=0.0)
    # Divide the errors by the worst one, so that their powers cannot overflow.
    unit = np.where((worst > 0) & (worst < math.inf), worst, 1.0)
    with np.errstate(over="ignore", under="ignore"):
        scaled = errors / unit[:, None]
        return [
            worst if math.isinf(p) else unit * ((scaled**p).sum(axis=1) / stack.n**2) ** (1 / p)
            for p in powers
        ]
