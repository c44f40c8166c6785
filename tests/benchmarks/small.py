"""Small matrices, in the paper's six settings."""

import sys
from functools import partial

import numpy as np

import pcmgraph as pg
from tests.benchmarks import rivals
from tests.benchmarks.timing import certify_all, each, header, peak_megabytes, race, row

# The mean #LW of the paper's Table 1, by n and a_max.
TABLE_1 = {
    (10, 3): 3.41,
    (10, 5): 4.43,
    (10, 10): 4.80,
    (20, 3): 1.86,
    (20, 5): 4.49,
    (20, 10): 8.67,
}


def batches(cells=8_000_000, sample=2000):
    header(
        "n", "a_max", "`solve_many`, µs", "`eig`, µs", "ratio", "power iteration, µs", "two cores"
    )
    for n, a_max in TABLE_1:
        count = cells // n**2
        stack = pg.random.paper(n, a_max, size=count, seed=1)
        certify_all(stack[:sample], pg.solve_many(stack).weights[:sample])
        one, two, eig, power = race(
            partial(pg.solve_many, stack, workers=1),
            partial(pg.solve_many, stack, workers=2),
            partial(np.linalg.eig, stack),
            partial(rivals.power_iteration, stack),
        )
        micro = 1e6 / count
        row(n, a_max, one * micro, eig * micro, one / eig, power * micro, f"{one / two:.2f}×")


def million(sample=10_000):
    stack = pg.random.paper(10, 10, size=10**6, seed=2)
    pg.solve_many(stack[:1000])
    before, batches = peak_megabytes(), []
    one, two = race(
        *(lambda k=k: batches.append(pg.solve_many(stack, k)) for k in (1, 2)), rounds=1
    )
    assert np.array_equal(batches[0].weights, batches[1].weights)
    step = len(stack) // sample
    certify_all(stack[::step], batches[0].weights[::step])
    results = sum(field.nbytes for batch in batches for field in vars(batch).values()) // 10**6
    header("one core, s", "two cores, s", "certified", "working memory, MB")
    row(one, two, f"{sample:,} of {sample:,}", peak_megabytes() - before - results)


def table_1(count=2000, timed=100):
    methods = "bisection", "cycle-cancelling", "auto"
    header("n", "a_max", *(f"{method}, ms" for method in methods), "#LW", "#LW in the paper")
    stacks = {setting: pg.random.paper(*setting, size=count, seed=3) for setting in TABLE_1}
    times = {}
    for setting, stack in stacks.items():
        jobs = [each(pg.solve, stack[:timed], method) for method in methods]
        for job in jobs:
            certify_all(stack[:timed], job())
        times[setting] = [seconds * 1e3 / timed for seconds in race(*jobs, rounds=3)]
    assert "numba" not in sys.modules
    for setting, stack in stacks.items():
        batch = pg.solve_many(stack)
        certify_all(stack, batch.weights)
        row(*setting, *times[setting], batch.level_count.mean(), TABLE_1[setting])


def one_solve(count=30):
    header("n", "`solve`, ms", "LP route, ms", "LP ÷ `solve`", "`eig`, ms", "ahpy, ms")
    for n in 10, 20:
        stack = pg.random.paper(n, 10, size=count, seed=4)
        functions = pg.solve, rivals.lp_route, np.linalg.eig, rivals.ahpy_weights
        jobs = [each(function, stack) for function in functions]
        results = jobs[0]()
        certify_all(stack, results)
        assert np.allclose([result.z for result in results], jobs[1](), rtol=0, atol=1e-5)
        own, lp, eig, ahpy = (seconds * 1e3 / count for seconds in race(*jobs, rounds=3))
        row(n, own, lp, lp / own, eig, ahpy)
    assert "numba" not in sys.modules
