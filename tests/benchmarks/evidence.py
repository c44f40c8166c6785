"""`reconcile` against a dense pseudo-inverse, and `dominance` against other rankings."""

import tracemalloc

import igraph as ig
import numpy as np

import pcmgraph as pg
from pcmgraph.model.pcm import judgements
from tests.benchmarks.timing import header, race, row


def measured(shape, n):
    """A connected digraph, with noisy differences and their uncertainties."""
    rng, ring = np.random.default_rng(1), np.arange(n)
    chords = {"random": 2 * n, "ring with chords": n // 50}.get(shape, 0)
    starts = rng.integers(n, size=chords)
    tail = np.append(ring, starts)
    head = np.append(ring + 1, starts + rng.integers(1, n, size=chords)) % n
    if shape == "ring with near chords":  # three edges for each vertex, and only long paths across
        tail, head = np.tile(ring, 3), np.concatenate([ring + 1, ring + 2, ring + 5]) % n
    x, s = rng.normal(size=n), rng.uniform(0.1, 1, len(tail))
    g = ig.Graph(n, np.c_[tail, head].tolist(), directed=True)
    return g, x[tail] - x[head] + rng.normal(0, s), s


def reconcile():
    laplacian = np.array(measured("random", 2000)[0].as_undirected().laplacian(), float)
    (unit,) = race(lambda: np.linalg.pinv(laplacian), rounds=2)
    print(f"One pinv on 2,000 vertices takes {unit:.2f} s. Times are multiples of that.\n")
    header(
        "shape", "values and z", "studentized", "levels", "100,000 vertices", "MB", "MB at 10,000"
    )
    for shape in "random", "ring with chords", "ring with near chords":

        def job(n, field="z", shape=shape):
            g, y, s = measured(shape, n)
            return lambda: getattr(pg.graph.reconcile(g, difference=y, uncertainty=s), field)

        jobs = job(2000), job(2000, "studentized"), job(2000, "levels"), job(100_000)
        times = [seconds / unit for seconds in race(*jobs, rounds=2)]
        row(shape, *times, megabytes(jobs[-1]), megabytes(job(10_000)))


def megabytes(job):
    """The most memory that Python and numpy hold for a job."""
    tracemalloc.start()
    job()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return round(peak / 1e6)


def dominance(path):
    if path is None:
        print("Give a file of win counts with --network.")
        return
    pcm = pg.read(path).components()[0]
    ours, mean = race(lambda: pg.dominance(pcm), lambda: pg.ranking(pcm, "geometric-mean"))
    result = pg.dominance(pcm)
    (errors,) = race(lambda: result.standard_errors, rounds=1)
    header("items", "dominance", "geometric mean", "standard errors", "choix ilsr", "choix opt")
    row(f"{len(pcm):,}", ours, mean, errors, *(choix_times(pcm) if len(pcm) < 1000 else "--"))


def choix_times(pcm):
    """Two of choix's fits to the decided matches, with its regularisation for unbeaten items."""
    import choix

    data = judgements(pcm)
    ends = np.c_[data.first, data.second]
    wins = np.repeat(np.r_[ends, ends[:, ::-1]], data.counts[:, :2].T.ravel(), axis=0).tolist()
    fits = choix.ilsr_pairwise, choix.opt_pairwise
    return race(*(lambda fit=fit: fit(data.n, wins, alpha=0.01) for fit in fits), rounds=1)
