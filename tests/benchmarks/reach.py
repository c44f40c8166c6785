"""How far the methods reach whose cost can explode."""

import math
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


def exact_sweep():
    """The first judgement from 1/9 to 9. Each figure is the worst over the matrices of its row."""
    header("judgements", "n", "matrices", "pieces", "`verify`, s", "`sweep`, s", "ratio")
    sizes = (10, 10), (20, 10), (30, 5), (50, 3)
    for family, n, count in [(name, *size) for name in ("saaty", "noisy") for size in sizes]:
        runs = []
        for seed in range(count):
            pcm = getattr(pg.random, family)(n, seed=seed)
            proof, to_verify = cpu_time(pg.exact.verify, pcm)
            result, to_sweep = cpu_time(pg.exact.sweep, pcm, "1", "2")
            assert proof.ok
            assert_ends_agree_with_floats(pcm, result)
            runs.append((len(result.pieces), to_verify, to_sweep, to_sweep / to_verify))
        row(f"`{family}`", n, count, *map(max, zip(*runs, strict=True)))


def cpu_time(function, *args):
    start = time.process_time()
    return function(*args, time_limit=600), time.process_time() - start


def assert_ends_agree_with_floats(pcm, result):
    others = [pair for pair in pcm.pairs() if set(pair[:2]) != set(result.pair)]
    for piece in result.to_dict()["pieces"]:
        floats = pg.solve(pg.PCM.from_pairs([*others, (*result.pair, piece["high"])]))
        assert math.isclose(floats.z, piece["z_at_high"], rel_tol=1e-9)


def efficient_set():
    header("judgements", "n", "pieces", "the set, s", "all its corners, s")
    for family, n in [(family, n) for family in ("saaty", "noisy") for n in (7, 8, 9)]:
        pcm, start = getattr(pg.random, family)(n, seed=0), time.perf_counter()
        pieces, described = pg.efficient_set(pcm).pieces, time.perf_counter()
        assert all(len(piece.corners) == n for piece in pieces)
        row(f"`{family}`", n, len(pieces), described - start, time.perf_counter() - described)


def mean_error(count=5, time_limit=20):
    header("matrices", "n", *(f"G{p}: certified; median, s; worst gap" for p in (1, 2)))
    sizes = {"noisy": (6, 10, 15, 20, 30), "saaty": (4, 6, 8, 10, 12)}
    for family, n in [(name, n) for name in sizes for n in sizes[name]]:
        cells = []
        for p in 1, 2:
            times, fits = [], []
            for seed in range(count):
                pcm, start = getattr(pg.random, family)(n, seed=seed), time.perf_counter()
                fits.append(pg.minimize_mean_error(pcm, p, time_limit=time_limit))
                times.append(time.perf_counter() - start)
            certified = sum(fit.certified for fit in fits)
            gap = max(1 - fit.lower_bound / fit.value for fit in fits)
            cells.append(f"{certified} of {count}; {statistics.median(times):.2g}; {gap:.2%}")
        row(f"`{family}`", n, *cells)
