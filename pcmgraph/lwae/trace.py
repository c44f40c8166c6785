"""A record of the paper's Algorithms 2, 3 and 4 at work on one matrix.

Nothing is simulated. `trace` runs the same functions as `solve`, on a `Subproblem` that notes every
z that it is asked about, and every root that it is asked to find.
"""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, replace
from itertools import chain, groupby
from typing import Any, Literal

import numpy as np

from pcmgraph._support.arguments import check_choice
from pcmgraph._support.display import Block, Table, as_html, as_text, counted, listing
from pcmgraph._support.latex import decimal, escaped, tabular
from pcmgraph._support.results import TabularResult, number_cells
from pcmgraph.graph.levels import Level
from pcmgraph.lwae.algorithms import (
    LEVEL_SOLVERS,
    Optimum,
    Subproblem,
    Z,
)
from pcmgraph.lwae.solution import Solution
from pcmgraph.lwae.solver import by_the_paper
from pcmgraph.model.judgements import Judgements
from pcmgraph.model.pcm import PCMLike, connected

TraceMethod = Literal["cycle-cancelling", "bisection"]
Cycle = tuple[tuple[str, str], ...]

TITLES: Mapping[TraceMethod, str] = {
    "cycle-cancelling": "cycle cancelling (Algorithm 3)",
    "bisection": "bisection (Algorithm 2)",
}

_DIGITS = 9  # enough to tell the last steps of a bisection apart
_REPR_LEVELS = 6
_REPR_ARCS = 12
_REPR_STEPS = 40  # a level of bisection takes a little over 20
_NO_STEPS = "A single item has no pair to compare, so Algorithm 4 takes no step."


@dataclass(frozen=True)
class TraceStep:
    """One search for a negative cycle in the network N(z). `Trace.steps` describes the fields."""

    level: int
    z: float
    feasible: bool
    cycle: Cycle | None
    root: float | None


@dataclass(frozen=True, eq=False, repr=False)
class Trace(TabularResult):
    """Every value of z that the paper's algorithms tried on the way to a solution.

    Attributes:
        method: ``"cycle-cancelling"`` or ``"bisection"``.
        steps: One record for each search for a negative cycle, in order. Its ``level`` counts from
            0, ``z`` is the value tried, and ``feasible`` says whether N(z) had no negative cycle.
            ``cycle`` holds the arcs ``(i, j)`` of the negative cycle found, or is None. ``root`` is
            the z at which that cycle's length is 0. It is None unless the algorithm worked it out,
            which bisection does only to finish a level.
        solution: The `Solution` that the run reached. Its ``levels`` say what was contracted.
    """

    method: TraceMethod
    steps: tuple[TraceStep, ...]
    solution: Solution

    def to_latex(self) -> str:
        """The trace as LaTeX, with a table for each level, for a document that loads amsmath."""
        if not self.steps:
            return _NO_STEPS
        paragraphs = [f"Algorithm 4, with {TITLES[self.method]} at each level."]
        for number, level, steps in self._by_level():
            rows = [_row(step, _cycle_in_latex) for step in steps]
            table = Table(["$z$", "feasible", "negative cycle", "root"], rows, _DIGITS)
            groups = " and ".join(rf"\{{{escaped(', '.join(group))}\}}" for group in level.groups)
            paragraphs += [
                f"Level {number} has $z = {decimal(level.z, _DIGITS)}$, and contracts {groups}.",
                tabular(table, r"rlp{0.3\linewidth}r"),  # a long cycle takes several lines
            ]
        return "\n\n".join(paragraphs)

    def __repr__(self) -> str:
        return as_text(self._blocks(is_brief=True), _REPR_STEPS)

    def _repr_html_(self) -> str:
        return as_html(self._blocks(is_brief=True), _REPR_STEPS)

    def _blocks(self, is_brief: bool = False) -> Iterator[Block]:
        if not self.steps:
            yield _NO_STEPS
            return
        levels = list(self._by_level())
        yield (
            f"Algorithm 4, with {TITLES[self.method]} at each level: "
            f"{counted(len(self.steps), 'step')} in {counted(len(levels), 'level')}"
        )
        shown = levels[:_REPR_LEVELS] if is_brief else levels
        for number, level, steps in shown:
            groups = " and ".join(f"{{{listing(group, 12)}}}" for group in level.groups)
            rows = [_row(step, _cycle_in_brief if is_brief else _cycle_in_text) for step in steps]
            yield ""
            yield f"Level {number} has z = {level.z:.{_DIGITS}g}, and contracts {groups}."
            yield Table(["z", "feasible", "cycle", "root"], rows, _DIGITS)
        if len(shown) < len(levels):
            yield f"... and {counted(len(levels) - len(shown), 'more level')}"

    def _contents(self) -> Mapping[str, Any]:
        return self.solution.to_dict() | self._attributes("method", "steps")

    def _table(self) -> Table:
        rows = [
            (number, step.level, step.z, step.feasible, *_row(step, _cycle_in_text)[2:])
            for number, step in enumerate(self.steps)
        ]
        return Table(["step", "level", "z", "feasible", "cycle", "root"], rows, _DIGITS)

    def _by_level(self) -> Iterator[tuple[int, Level[float], list[TraceStep]]]:
        for number, steps in groupby(self.steps, key=lambda step: step.level):
            yield number, self.solution.levels[number], list(steps)


def trace(pcm: PCMLike, method: TraceMethod = "cycle-cancelling") -> Trace:
    """Solve a matrix by the paper's algorithms, and record each step.

    At each level, Algorithm 4 looks for the least z at which the network N(z) has no negative
    cycle. It then contracts the cycles of length 0, and starts the next level on what is left.

    Args:
        pcm: A `PCM`, or anything that `PCM` takes.
        method: How each level is solved. ``"cycle-cancelling"`` (Algorithm 3) raises z to the root
            of one negative cycle after another. ``"bisection"`` (Algorithm 2) halves an interval.

    Returns:
        A `Trace`, with the steps and the solution.

    Raises:
        InputError: If the matrix or the method is not valid.
        DisconnectedError: If the comparisons do not link all the items.

    Example:
        >>> run = pg.trace([[1, 2, 7], ["1/2", 1, 9], ["1/7", "1/9", 1]])
        >>> [(round(step.z, 9), step.feasible) for step in run.steps]
        [(0.0, False), (1.0, True)]
        >>> run.steps[0].cycle
        (('1', '2'), ('2', '3'), ('3', '1'))

    References:
        Anholcer and Fülöp, *Deriving priorities from inconsistent PCM using the network
        algorithms*, arXiv:1510.04315, Algorithms 2 to 4.
    """
    check_choice("method", method, LEVEL_SOLVERS)
    data = connected(pcm)
    by_level: list[list[TraceStep]] = []

    def solve_and_record(problem: Subproblem) -> Optimum:
        recorded = _RecordedSubproblem(problem, data, level=len(by_level))
        by_level.append(recorded.steps)
        return LEVEL_SOLVERS[method](recorded)

    found = by_the_paper(data, solve_and_record)
    return Trace(method, tuple(chain(*by_level)), found)


class _RecordedSubproblem(Subproblem):
    """One level's subproblem, which notes its answers."""

    def __init__(self, problem: Subproblem, data: Judgements, level: int) -> None:
        super().__init__(problem.network, problem.original)
        self._data = data
        self._level = level
        self.steps: list[TraceStep] = []

    def negative_cycle(self, z: Z, tolerance: float) -> list[int] | None:
        cycle = super().negative_cycle(z, tolerance)
        named = None if cycle is None else self._by_label(cycle)
        self.steps.append(TraceStep(self._level, z.value, cycle is None, named, None))
        return cycle

    def root(self, cycle: list[int], negative_at: Z) -> Z:
        root = super().root(cycle, negative_at)
        # The cycle is the last that was found. Bisection may have tried feasible values since.
        last = max(k for k, step in enumerate(self.steps) if not step.feasible)
        self.steps[last] = replace(self.steps[last], root=root.value)
        return root

    def _by_label(self, cycle: list[int]) -> Cycle:
        """A cycle's arcs by label, starting from the earliest item, as in a `Level`."""
        arcs = np.take(self.original, cycle)
        start = self._data.network.tail[arcs].argmin()
        return tuple(map(self._data.ends, np.roll(arcs, -start).tolist()))


def _row(step: TraceStep, write_cycle: Callable[[Cycle], str]) -> list[str | float]:
    cycle = "" if step.cycle is None else write_cycle(step.cycle)
    return [step.z, "yes" if step.feasible else "no", cycle, *number_cells([step.root])]


def _paths(cycle: Cycle) -> list[list[str]]:
    """A cycle's arcs, joined into paths of items.

    After the first level, a cycle may enter a group at one item and leave it at another. With 1 and
    2 in one group, the arcs (2, 4) and (4, 1) are a whole cycle, which is the path 2, 4, 1.
    """
    paths: list[list[str]] = []
    for tail, head in cycle:
        if paths and paths[-1][-1] == tail:
            paths[-1].append(head)
        else:
            paths.append([tail, head])
    if len(paths) > 1 and paths[-1][-1] == paths[0][0]:  # the last path runs on into the first
        paths[0] = paths.pop()[:-1] + paths[0]
    return paths


def _cycle_in_text(cycle: Cycle) -> str:
    return ", ".join(" -> ".join(path) for path in _paths(cycle))


def _cycle_in_brief(cycle: Cycle) -> str:
    if len(cycle) <= _REPR_ARCS:
        return _cycle_in_text(cycle)
    return f"{_cycle_in_text(cycle[:_REPR_ARCS])} ... ({counted(len(cycle), 'arc')})"


def _cycle_in_latex(cycle: Cycle) -> str:
    paths = (r" $\to$ ".join(map(escaped, path)) for path in _paths(cycle))
    return rf"\raggedright {', '.join(paths)}"
