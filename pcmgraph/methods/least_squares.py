"""The two least-squares methods whose weights come from a linear system.

Logarithmic least squares is the geometric mean method, extended to matrices with missing pairs.
Weighted least squares needs a complete matrix. Both work on a whole stack of matrices at once.
"""

import numpy as np

from pcmgraph._support.arrays import Floats
from pcmgraph.graph.laplacian import solve_laplacian
from pcmgraph.methods.stack import Stack


def logarithmic_least_squares(stack: Stack) -> Floats:
    """For each matrix, the log-weights w that minimise the sum of (ln a_ij - w_i + w_j)^2.

    On a complete matrix, the weights are the rows' geometric means. In general they solve L w = b,
    where L is the Laplacian of the graph of compared pairs and b holds each row's sum of ln a_ij.
    """
    count, n, is_given = len(stack), stack.n, stack.is_given
    rows = (n * np.arange(count)[:, None] + stack.tail)[is_given]
    row_sums = np.bincount(rows, stack.logs[is_given], count * n).reshape(count, n)
    # L w = b has a solution only if b sums to 0. The row sums do so only if a_ij * a_ji is exactly
    # 1 for every pair, so their mean is taken off.
    b = row_sums - row_sums.sum(axis=1, keepdims=True) / n
    w: Floats = b / n
    has_gaps = ~stack.is_complete
    if has_gaps.any():
        conductance = is_given[has_gaps].astype(np.float64)
        w[has_gaps] = solve_laplacian(stack.tail, stack.head, conductance, b[has_gaps])
    return w


def weighted_least_squares(matrices: Floats) -> Floats:
    """For each matrix, ln v up to a constant, where v minimises the sum of (v_i - a_ij v_j)^2.

    The sum is a quadratic form v' Q v, and it is minimised subject to sum(v) = 1. So v solves
    Q v + lambda = 0 together with that constraint, where lambda is the Lagrange multiplier. Rows
    and columns are scaled so that Q has 1 on its diagonal, since the a_ij^2 vary widely in size.
    A matrix's row of the result is NaN if rounding has left a weight that is not positive.
    """
    count, n, _ = matrices.shape
    form = -(matrices + matrices.transpose(0, 2, 1))
    diagonal = n - 2 + (matrices**2).sum(axis=1)
    form[:, range(n), range(n)] = diagonal
    scale = 1 / np.sqrt(np.maximum(diagonal, 1))
    system, right_side = np.zeros((count, n + 1, n + 1)), np.zeros((count, n + 1, 1))
    system[:, :n, :n] = form * scale[:, None] * scale[..., None]
    system[:, n, :n] = system[:, :n, n] = scale / scale.max(axis=1, keepdims=True)
    right_side[:, n] = 1
    v = scale * np.linalg.solve(system, right_side)[:, :n, 0]
    return np.log(np.where((v > 0).all(axis=1, keepdims=True), v, np.nan))
