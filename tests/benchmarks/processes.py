"""The time that a whole process takes."""

import os
import subprocess
import sys
import tempfile
from functools import partial
from pathlib import Path

import pcmgraph as pg
from tests.benchmarks.timing import header, race, row


def process(*argv, **env):
    return partial(subprocess.run, argv, env=os.environ | env, check=True, capture_output=True)


def start_up():
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder, "4x4.csv")
        pcm = pg.examples.paper_4x4
        file.write_text("\n".join(",".join(str(pcm[a, b]) for b in pcm.labels) for a in pcm.labels))
        own, imports = race(
            process(Path(sys.executable).with_name("pcmgraph"), "solve", file),
            process(sys.executable, "-c", "import igraph, numpy"),
            rounds=30,
        )
    header("`pcmgraph solve`, ms", "`import igraph, numpy`, ms", "ratio")
    row(own * 1e3, imports * 1e3, own / imports)


def first_use():
    code = "import pcmgraph as pg; pg.solve_many(pg.random.saaty(10, size=1000, seed=7))"
    with tempfile.TemporaryDirectory() as cache:
        job = process(sys.executable, "-c", code, NUMBA_CACHE_DIR=cache)
        header("first process, s", "later ones, s")
        row(*race(job, rounds=1), *race(job))
