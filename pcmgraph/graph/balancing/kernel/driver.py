"""The Python around the kernel: allocate its memory, run it, and collect what it found."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from pcmgraph._support.arrays import Floats, Ints
from pcmgraph._support.progress import Report, silent
from pcmgraph.graph.balancing.kernel.cycle_root import find_root
from pcmgraph.graph.balancing.kernel.main_loop import run_job
from pcmgraph.graph.balancing.kernel.records import (
    Arc,
    Cycle,
    CycleArc,
    Job,
    Memory,
    Outcome,
    State,
    Vertex,
)
from pcmgraph.graph.balancing.pairs import Pairs
from pcmgraph.graph.heap import Entry
from pcmgraph.graph.runtime import Engine, Kernel


class Found(NamedTuple):
    """What the kernel found in one graph.

    Attributes:
        scale: The scales that it reached.
        cycles: The cycles that it contracted, in that order. If it finished, each has its level.
        arcs: For each of those cycles, the numbers of its arcs in order.
        group: The leader of each vertex's group if the kernel gave up, and None if it finished.
    """

    scale: Floats
    cycles: list[Cycle]
    arcs: list[list[int]]
    group: Ints | None


class Outcomes(NamedTuple):
    """For each graph of a job, its scales and the fields of its `Outcome`."""

    scale: Floats
    z: Floats
    level_count: Ints
    dimension: Ints
    component_count: Ints


def search_one(pairs: Pairs, scale: Floats, report: Report) -> Found:
    """Run the kernel on one graph, from these scales, which it may overwrite."""
    engine = SEARCH.engine_for(len(pairs))
    rows = pairs.a[None], pairs.b[None], pairs.ratio[None], scale[None]
    job = _new_job(engine, pairs.first, pairs.second, *rows)
    memory = _run(engine, job, report)

    cycles = engine.records(Cycle, memory.cycles[: engine.value(memory.state, "contracted")])
    arc_count = cycles[-1].stop if cycles else 0
    numbers = engine.column(memory.cycle_arcs[:arc_count], "number").tolist()
    arcs = [numbers[cycle.start : cycle.stop][::-1] for cycle in cycles]
    gave_up = engine.value(job.outcomes, "component_count") == 0
    group = engine.column(memory.vertices, "group").astype(np.int64) if gave_up else None
    return Found(np.asarray(job.scale[0]), cycles, arcs, group)


def search_each(
    engine: Engine, n: int, first: Ints, second: Ints, a: Floats, b: Floats, ratio: Floats
) -> Outcomes:
    """Run the kernel on many graphs, each from equal scales. The arguments are as in `Job`."""
    job = _new_job(engine, first, second, a, b, ratio, np.ones((len(a), n)))
    if len(a):
        _run(engine, job, silent)
    counts = (
        engine.column(job.outcomes, name).astype(np.int64)
        for name in ("level_count", "dimension", "component_count")
    )
    return Outcomes(np.reshape(job.scale, (len(a), n)), engine.column(job.outcomes, "z"), *counts)


def root_of_cycle(a: Floats, b: Floats, ratio: Floats, below: Cycle, upper_bound: float) -> Cycle:
    """The root of the cycle that has these targets and ratios.

    The root must lie above that of the cycle `below`, and be at most `upper_bound`.
    """
    engine = _ROOT.engine_for(len(a))
    arcs = engine.filled(CycleArc, a=a, b=b, inverse=1 / ratio)
    cycles = engine.filled(Cycle, z=[below.z], remainder=[below.remainder], stop=[len(a)])
    engine.run(arcs, cycles, upper_bound)
    return engine.records(Cycle, cycles)[0]


def _new_job(
    engine: Engine, first: Ints, second: Ints, a: Floats, b: Floats, ratio: Floats, scale: Floats
) -> Job:
    return Job(
        first=engine.adopt(first.astype(np.uint32)),
        second=engine.adopt(second.astype(np.uint32)),
        a=engine.adopt(a),
        b=engine.adopt(b),
        ratio=engine.adopt(ratio),
        scale=engine.adopt(scale),
        outcomes=engine.row(Outcome, len(scale)),
    )


def _new_memory(engine: Engine, job: Job) -> Memory:
    n = len(job.scale[0])
    return Memory(
        arcs=engine.row(Arc, 2 * len(job.first)),
        vertices=engine.row(Vertex, n),
        worst=engine.row(Entry, n + 1),
        forward=engine.row(Entry, n + 1),
        backward=engine.row(Entry, n + 1),
        cycle_arcs=engine.row(CycleArc, 2 * n),  # a cycle of k arcs makes k - 1 of n - 1 merges
        cycles=engine.row(Cycle, n),
        state=engine.row(State, 1),
    )


def _run(engine: Engine, job: Job, report: Report) -> Memory:
    """Run a job to its end, and report the merges in its present graph now and then."""
    memory, n = _new_memory(engine, job), len(job.scale[0])
    # The loop ends, because the kernel gives up on a graph that reaches its work limit.
    while not engine.run(memory, job, engine.work_budget // 4):
        report(n - engine.value(memory.state, "group_count"), n - 1)
    return memory


def _sample_job(engine: Engine) -> tuple[Any, ...]:
    job = _new_job(engine, *np.zeros((2, 1), np.int64), *np.ones((4, 1, 1)))
    return _new_memory(engine, job), job, 0


def _find_first_root(arcs: Sequence[CycleArc], cycles: Sequence[Cycle], upper_bound: float) -> None:
    find_root(arcs, cycles[0], upper_bound)


def _sample_cycle(engine: Engine) -> tuple[Any, ...]:
    return engine.row(CycleArc, 1), engine.row(Cycle, 1), 0.0


SEARCH = Kernel(run_job, _sample_job, worth_compiling=10_000)
"""The local search. The size of its work is the number of pairs."""

_ROOT = Kernel(_find_first_root, _sample_cycle, worth_compiling=5_000)
