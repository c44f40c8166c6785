"""What people compute today."""

import numpy as np
from scipy.optimize import linprog
from scipy.sparse import coo_array

import pcmgraph as pg


def feasibility_lp(pcm):
    """A function that asks HiGHS whether some weights have no error above z."""
    graph = pg.PCM(pcm).to_igraph()
    a, b = np.array(graph.es["ratio"]), np.array(graph.es["reverse_ratio"])
    ends = np.array(graph.get_edgelist()).ravel()
    arcs = np.arange(len(a)).repeat(2)
    differences = coo_array((np.tile([-1.0, 1.0], len(a)), (arcs, ends))).tocsr()
    bounds = [(0, 0)] + [(None, None)] * (graph.vcount() - 1)

    def is_feasible(z):
        lengths = -np.log(np.maximum(a - z, 1 / (b + z)))
        return linprog(np.zeros(graph.vcount()), differences, lengths, bounds=bounds).success

    return is_feasible


def lp_route(matrix):
    """z* by bisection to 1e-6 from the geometric mean, with one LP a step: the first level only."""
    is_feasible = feasibility_lp(matrix)
    v = np.exp(np.log(matrix).mean(axis=1))
    low, high = 0.0, np.abs(matrix - v[:, None] / v).max()
    for _ in range(int(np.ceil(np.log2(high / 1e-6)))):
        z = (low + high) / 2
        low, high = (low, z) if is_feasible(z) else (z, high)
    return high


def power_iteration(stack):
    """The principal eigenvectors of a whole stack at once, to 1e-10."""
    v = np.full((*stack.shape[:2], 1), 1 / stack.shape[1])
    for _ in range(1000):
        before, v = v, stack @ v
        v /= v.sum(axis=1, keepdims=True)
        if np.abs(v - before).max() < 1e-10:
            return v
    raise AssertionError("the power iteration did not converge")


def ahpy_weights(matrix):
    import ahpy

    pairs = zip(*np.triu_indices(len(matrix), 1), strict=True)
    comparisons = {(str(i), str(j)): float(matrix[i, j]) for i, j in pairs}
    return ahpy.Compare("matrix", comparisons, cr=False).target_weights
