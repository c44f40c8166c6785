"""A survey on 7 items, as one panel and person by person; and large trees of criteria as JSON."""

import json
import tracemalloc

import numpy as np

import pcmgraph as pg
from tests.benchmarks.timing import each, header, race, row
from tests.helpers.studies import tree_of_criteria


def alone(pcm, method):
    return pg.priorities(pcm, method), pg.consistency(pcm)


def blanked(stack, share, rng):
    """Blank a share of the answers, but never the chain of neighbours that links the items."""
    skipped = np.triu(rng.random(stack.shape) < share, 2)
    return np.where(skipped | skipped.transpose(0, 2, 1), np.nan, stack)


def panels(count=10_000, sample=200):
    rng = np.random.default_rng(14)
    complete = pg.random.noisy(7, 0.5, size=count, seed=rng)
    with_gaps = blanked(complete, 0.2, rng)
    header("answers", "method", "`panel`, s", f"one by one, s (scaled from {sample})")
    for name, stack in {"complete": complete, "with gaps": with_gaps}.items():
        pcms = list(map(pg.PCM, stack))
        for method in "lwae", "eigenvector":
            jobs = each(pg.panel, [pcms], method), each(alone, pcms[:sample], method)
            together, apart = race(*jobs, rounds=2)
            row(name, f"`{method}`", together, apart * count / sample)


def tree_as_json(tree):
    return json.dumps(pg.hierarchy(tree, alternatives=False).to_dict())


def megabytes(tree):
    tracemalloc.start()
    tree_as_json(tree)
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    return peak / 1e6


def trees(count=10_000):
    """Ten times the criteria should cost at most 16 times the time and the memory."""
    rng = np.random.default_rng(28)
    shapes = {
        "one level": (count, False),
        "10 to a node": (10, False),
        "2 to a node": (2, False),
        "a chain, 2 to a node": (2, True),
    }
    header("tree", f"{count:,} criteria, s", "times a tenth's", "peak, MB", "times a tenth's")
    for name, shape in shapes.items():
        small, large = (tree_of_criteria(size, *shape, rng) for size in (count // 10, count))
        short, long = race(each(tree_as_json, [small]), each(tree_as_json, [large]), rounds=3)
        peak = megabytes(large)
        row(name, long, long / short, peak, peak / megabytes(small))
