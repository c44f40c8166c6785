"""One large network at a time. Peak memory is the whole process's, before any rival runs."""

import random
import tracemalloc
from functools import partial

import igraph as ig
import numpy as np

import pcmgraph as pg
from tests.benchmarks.timing import certify_all, header, peak_megabytes, race, row


def solve_and_certify(pcm):
    """The solution, and the peak memory that it took."""
    result = pg.solve(pcm)
    peak = peak_megabytes()
    certify_all([pcm], [result])
    return result, peak


def dense(n=1000):
    (matrix,) = pg.random.noisy(n, 0.3, size=1, seed=5)
    result, peak = solve_and_certify(matrix)
    own, eig = race(partial(pg.solve, matrix), partial(np.linalg.eig, matrix))
    header("n", "levels", "`solve`, s", "`eig`, s", "ratio", "peak memory, MB")
    row(n, len(result.levels), own, eig, own / eig, peak)


def sparse(pairs_an_item=5):
    header("n", "levels", "`solve`, s", "memory allocated, MB")
    random.seed(6)  # igraph draws from this generator
    pg.solve(pg.random.noisy(200, seed=6))  # load the compiled kernel, so that both sizes use it
    for n in 2000, 20_000:
        graph = ig.Graph.Erdos_Renyi(n, m=pairs_an_item * n).connected_components().giant()
        pcm = pg.random.noisy(graph, 0.3, seed=6)
        result, _ = solve_and_certify(pcm)
        tracemalloc.start()
        pg.solve(pcm)
        allocated = tracemalloc.get_traced_memory()[1] / 1e6
        tracemalloc.stop()
        row(n, len(result.levels), *race(partial(pg.solve, pcm)), allocated)


def network(path):
    if path is None:
        print("Skipped: give a file with --network.")
        return
    pcm = pg.read(path).components()[0]
    result, peak = solve_and_certify(pcm)

    from tests.benchmarks.rivals import feasibility_lp

    is_feasible = partial(feasibility_lp(pcm), result.z * 1.001)
    assert is_feasible()
    own, lp = race(partial(pg.solve, pcm), is_feasible, rounds=3)
    header("items", "pairs", "levels", "`solve`, s", "one LP, s", "ratio", "peak memory, MB")
    row(len(pcm), len(pcm.pairs()), len(result.levels), own, lp, own / lp, peak)
