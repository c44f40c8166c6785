"""Cycle problems on any digraph, against LEMON's Howard algorithm and igraph's Bellman-Ford.

Mean cycles are timed in CPU seconds, from a scipy sparse matrix or an igraph graph to the proved
result. LEMON is timed for its solve alone. The targets, for a sparse matrix, are 0.15 of LEMON's
time on the usual digraphs and twice its time on each hard shape.
"""

import math
import subprocess
import tempfile
import time
from functools import partial
from pathlib import Path

import numpy as np
from numpy.random import default_rng

import pcmgraph as pg
from tests.benchmarks.timing import header, peak_megabytes, race, row
from tests.helpers import shapes

USUAL = (shapes.random_arcs, 100_000), (shapes.grid, 300**2)
LEMON_SECONDS = 60


def build_lemon(folder):
    """The program that times LEMON, or None."""
    source, program = Path(__file__).with_name("lemon_mmc.cpp"), Path(folder, "lemon_mmc")
    try:
        argv = ["g++", "-O2", source, "-llemon", "-o", program]
        subprocess.run(argv, check=True, capture_output=True)
    except (OSError, subprocess.CalledProcessError):
        print("LEMON is skipped: it needs g++ and Debian's liblemon-dev.\n")
        return None
    return program


def run_lemon(program, rounds, n, tail, head, length):
    """LEMON's mean, and its best time; NaN if it runs out of time. The tails must be sorted."""
    with tempfile.TemporaryFile() as file:
        arcs = np.c_[tail, head, length]
        np.savetxt(file, arcs, "%d %d %.17g", header=f"{n} {len(tail)}", comments="")
        answers = []
        for _ in range(rounds):
            file.seek(0)
            try:
                output = subprocess.check_output(program, stdin=file, timeout=LEMON_SECONDS)
            except subprocess.TimeoutExpired:
                return math.nan, math.nan
            answers.append(tuple(map(float, output.split())))
    return min(answers)


def own_seconds(digraph, rounds):
    """The best time of so many runs."""
    seconds = []
    for _ in range(rounds):
        start = time.process_time()
        pg.graph.minimum_mean_cycle(digraph)
        seconds.append(time.process_time() - start)
    return min(seconds)


def measure(program, rounds, matrix):
    """The seconds from the matrix, from igraph and of LEMON, and the peak memory so far."""
    value = pg.graph.minimum_mean_cycle(matrix).value  # this run also loads the kernels
    cells = matrix.tocoo()
    arcs = cells.row, cells.col, cells.data
    own = own_seconds(matrix, rounds), own_seconds(shapes.as_igraph(*arcs), rounds)
    peak, mean, rival = peak_megabytes(), math.nan, math.nan
    if program:
        mean, rival = run_lemon(program, rounds, matrix.shape[0], *arcs)
    # LEMON ignores gains below 1e-10, so its mean can be a little too high.
    assert math.isnan(mean) or math.isclose(value, mean, rel_tol=1e-9, abs_tol=1e-9)
    return *own, rival, peak


def against_lemon(inputs, seeds, rounds):
    """Mean times over the seeds. Both ratios are for the sparse matrix."""
    with tempfile.TemporaryDirectory() as folder:
        program = build_lemon(folder)
        times = "from a matrix, s", "from igraph, s", "LEMON, s"
        header("digraph", "n", *times, "ratio", "worst seed's ratio", "peak memory, MB")
        for shape, n in inputs:
            matrices = (shapes.as_sparse(*shape(default_rng(seed), n)) for seed in range(seeds))
            own, from_igraph, rival, peak = np.transpose(
                [measure(program, rounds, matrix) for matrix in matrices]
            )
            compared = rival.mean(), own.sum() / rival.sum(), (own / rival).max()
            if np.isnan(rival).any():
                compared = f"over {LEMON_SECONDS}" if program else "skipped", "", ""
            name = shape.__name__.replace("_", " ")
            row(name, n, own.mean(), from_igraph.mean(), *compared, int(peak.max()))


def in_whole_numbers(shape):
    def whole(rng, n):
        tail, head, length = shape(rng, n)
        return tail, head, np.ceil(10_000 * length).astype(np.int64)

    whole.__name__ = f"{shape.__name__}, whole numbers"
    return whole


def mean_cycles():
    against_lemon([*USUAL, *((in_whole_numbers(shape), n) for shape, n in USUAL)], 5, rounds=3)


def hard_cycles():
    both = (one for shape in shapes.HARD for one in (shape, in_whole_numbers(shape)))
    against_lemon([(shape, 100_000) for shape in both], seeds=1, rounds=2)


def million_vertices():
    """The peak is the whole process's, with the igraph graph, so the smaller input goes first."""
    against_lemon([(shapes.grid, 1000**2), (shapes.random_arcs, 10**6)], seeds=2, rounds=1)


def negative_lengths():
    """The target is 1.5 times igraph's time. Both start from an igraph graph."""
    header("digraph", "n", "`shortest_paths`, s", "igraph's `distances`, s", "ratio")
    for shape, n in USUAL:
        rng = default_rng(8)
        graph = shapes.as_igraph(*shapes.disguised(rng, *shape(rng, n), spread=1))
        jobs = (
            partial(pg.graph.shortest_paths, graph),
            partial(graph.distances, 0, weights="length"),
        )
        np.testing.assert_allclose(jobs[0]().distances, jobs[1]()[0], rtol=1e-9)
        own, rival = race(*jobs)
        row(shape.__name__.replace("_", " "), n, own, rival, own / rival)
