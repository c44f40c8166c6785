"""How well each weighting method does, on matrices whose true weights are known."""

import numpy as np

import pcmgraph as pg
from tests.benchmarks.timing import header, row

TRUTH = np.array([9, 7, 5, 4, 3, 2, 1]) / 31


def with_one_slip(stack, rng):
    """The same matrices, each with one random pair entered the wrong way round."""
    slipped = stack.copy()
    for matrix in slipped:
        i, j = rng.choice(len(matrix), 2, replace=False)
        matrix[i, j], matrix[j, i] = matrix[j, i], matrix[i, j]
    return slipped


def miss(results, method):
    """The mean distance of the log-weights from the true ones, at the best scale."""
    return np.mean([np.log(result.weights[method] / TRUTH).std() for result in results])


def methods(count=1000):
    rng = np.random.default_rng(8)
    stack = pg.random.noisy(len(TRUTH), 0.3, weights=TRUTH, size=count, seed=rng)
    noisy, slipped = (list(map(pg.compare, each)) for each in (stack, with_one_slip(stack, rng)))
    header("method", "z", "G1", "G2", "efficient", "miss", "miss after one slip")
    for method in noisy[0].weights:
        z, g1, g2, efficient = (
            np.mean([getattr(result, field)[method] for result in noisy])
            for field in ("z", "g1", "g2", "efficient")
        )
        row(
            f"`{method}`", z, g1, g2, f"{efficient:.1%}", miss(noisy, method), miss(slipped, method)
        )
