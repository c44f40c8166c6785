"""How far the methods reach whose cost can explode."""

import statistics
import time

import pcmgraph as pg
from tests.benchmarks.timing import header, row


def exact():
    header("n", "solved within the default limits", "median, s", "longest, s")
    for n, count in (5, 100), (10, 50), (20, 10), (30, 5):
        times = []
        for seed in range(count):
            pcm, start = pg.random.saaty(n, seed=seed), time.perf_counter()
            try:
                result = pg.exact.solve(pcm)
            except pg.LimitError:
                continue
            times.append(time.perf_counter() - start)
            assert pg.certify(pcm, [float(v) for v in result.v]).lexicographic
        row(n, f"{len(times)} of {count}", statistics.median(times), max(times))
