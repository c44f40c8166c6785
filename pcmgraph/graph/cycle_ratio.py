"""The cycle with the least ratio of length to time: the engine of the mean cycle functions.

Give each edge the *reduced length* length - r * time. A cycle has a ratio below r exactly when its
reduced length is negative. So a search for shortest paths at the ratio of the best cycle so far
either finds a better cycle, or finds *potentials* p that prove that there is none: every edge's
*slack*, its reduced length + p[tail] - p[head], is then 0 or more.

The work has three stages, and each starts from the best cycle of the stage before:

1. A limited number of rounds of Howard's policy iteration, in floats. They are usually enough.
2. If they are not, Bellman-Ford searches in floats, whose number has a bound.
3. Exact arithmetic, which checks the answer and finds any cycle that rounding has hidden.

At the ratio 0, the same tests make `negative_cycle` and `shortest_paths` exact.
"""

import sys
from collections.abc import Callable
from fractions import Fraction
from typing import NamedTuple, TypeVar

import numpy as np

from pcmgraph._support.arrays import Floats, Ints
from pcmgraph.errors import ConvergenceError
from pcmgraph.graph.bellman_ford import Forest, Search
from pcmgraph.graph.connectivity import on_cycles
from pcmgraph.graph.edge_values import (
    LARGEST,
    Numbers,
    exact_sum,
    in_units,
    linear_combination,
    rounded,
)
from pcmgraph.graph.howard import Policy

_POLICY_ROUNDS = 200  # Howard's method stops after this many rounds
_IDLE_ROUNDS = 20  # it also stops after this many rounds in a row that find no better cycle
_NEWTON_STEPS = 12  # the searches before bisection begins; most digraphs need fewer

_ROUNDING = 4 * sys.float_info.epsilon  # a bound on the relative error of a few operations
_TINY = sys.float_info.min  # below this size, rounding errors are not relative
_WHOLE_FLOATS = 2**52  # floats add whole numbers up to this size exactly


class Cycle(NamedTuple):
    """A cycle's edges in order, and its exact ratio."""

    edges: Ints
    ratio: Fraction


class Proof(NamedTuple):
    """Why no cycle is better than the best one.

    Attributes:
        potentials: For each vertex, its potential as a multiple of `unit`.
        tight: Edges with no slack, sorted by number. A cycle is a best one exactly when all its
            edges are among these. Some of them may lie on no cycle.
    """

    potentials: Numbers
    unit: Fraction
    tight: Ints


class Problem(NamedTuple):
    """A digraph with a length and a time on each edge. Every cycle must take some time."""

    search: Search
    lengths: Numbers
    times: Numbers

    def cycle(self, edges: Ints) -> Cycle:
        """The cycle of these edges, with its ratio."""
        return Cycle(edges, exact_sum(self.lengths[edges]) / exact_sum(self.times[edges]))

    def compact_times(self) -> Numbers:
        """The times, in a form that numpy broadcasts against the lengths.

        For a mean, `times` is a view that repeats a single 1. Only that 1 is returned, which saves
        the arithmetic on a whole array.
        """
        is_one_number = self.times.strides == (0,)
        return self.times[:1] if is_one_number else self.times

    def within(self, edges: Ints) -> "Problem":
        """The problem of these edges alone. Its edge k is `edges[k]` of this one."""
        return Problem(self.search.within(edges), self.lengths[edges], self.times[edges])


def minimum_cycle_ratio(problem: Problem) -> tuple[Cycle, Proof] | None:
    """The best cycle and its proof; None if there is no cycle."""
    in_floats = _FloatTest(problem)
    policy = Policy(problem.search, in_floats.finite_lengths())
    edges = problem.search.any_cycle() if policy.first_cycle is None else policy.first_cycle
    if edges is None:
        return None
    best, forest = _iterate_policy(problem, policy, in_floats, problem.cycle(edges))
    if forest is None:
        best, forest = _descend(problem, in_floats.run, best)
    has_floats = np.float64 in (problem.lengths.dtype, problem.times.dtype)
    if forest is None or not has_floats:  # with no forest, the numbers are out of floats' range
        return _descend(problem, _ExactTest(problem, forest).run, best)
    # Exact arithmetic on floats needs long integers and is slow. So it is used only on the edges
    # whose slack is too near 0 for floats to decide.
    best, tight = _best_among(problem, in_floats.close_edges(best.ratio, forest), best, forest)
    return best, Proof(forest.labels, Fraction(1), tight)


def exactly_negative_cycle(search: Search, lengths: Numbers) -> Ints | None:
    """The edges of a cycle whose exact length is below 0; None if there is none."""
    problem, edges = (
        Problem(search, lengths, np.ones_like(lengths, np.int64)),
        np.arange(len(lengths)),
    )
    in_floats = _FloatTest(problem)
    found = in_floats.run(Fraction(0))
    if isinstance(found, np.ndarray):
        return found
    if found is not None:
        edges = in_floats.close_edges(Fraction(0), found)
    edges = edges[on_cycles(search.n, search.tail[edges], search.head[edges])]
    verdict = _ExactTest(problem.within(edges), None).run(Fraction(0))
    return None if isinstance(verdict, Proof) else edges[verdict]


def exactly_tight_edges(search: Search, lengths: Numbers, tree: Forest, source: int) -> Ints | None:
    """The edges of all the exactly shortest paths from `source`; None if a cycle is negative.

    `tree` holds some path from the source to the tail of every edge.
    """
    problem = Problem(search, lengths, np.ones_like(lengths, np.int64))
    verdict = _ExactTest(problem, tree, source).run(Fraction(0))
    return verdict.tight if isinstance(verdict, Proof) else None


def _iterate_policy(
    problem: Problem, policy: Policy, in_floats: "_FloatTest", best: Cycle
) -> tuple[Cycle, Forest | None]:
    """The best cycle that Howard's method finds, and its shortest paths if the method finished."""
    idle_rounds = 0
    for _ in range(_POLICY_ROUNDS):
        if idle_rounds == _IDLE_ROUNDS or not in_floats.can_hold(best.ratio):
            break
        if idle_rounds == 0:
            policy.set_lengths(in_floats.reduced_lengths(best.ratio))
        found = policy.run_round()
        if isinstance(found, Forest):
            return best, found
        if found is None:
            idle_rounds += 1
        else:
            best, idle_rounds = problem.cycle(found), 0
    return best, None


_Evidence = TypeVar("_Evidence", Forest | None, Proof)


def _descend(
    problem: Problem, test: Callable[[Fraction], Ints | _Evidence], best: Cycle
) -> tuple[Cycle, _Evidence]:
    """Go from one cycle to ever better ones, until `test` finds none below the best ratio.

    `test(r)` gives the edges of a cycle whose ratio is below r, or else its evidence that there is
    none. The last such evidence is returned with the best cycle.

    At first, r is the best ratio so far. That is Newton's method, which at worst visits every
    cycle. So after `_NEWTON_STEPS` steps, r is put ever further below the best ratio, until a test
    finds no cycle and so gives a lower bound. From then on, r bisects the gap between that bound
    and the best ratio. Any three tests at least halve the gap, so the number of tests is bounded by
    the number of digits in the input.
    """
    steps, trial, lower_bound = 0, best.ratio, None
    while True:
        found = test(trial)
        if not isinstance(found, np.ndarray):
            if trial == best.ratio:
                return best, found
            trial, lower_bound = best.ratio, trial
            continue
        last, best, steps = best.ratio, problem.cycle(found), steps + 1
        if best.ratio >= trial:
            raise ConvergenceError("The search gave a cycle that is no better than the last.")
        if steps < _NEWTON_STEPS:
            trial = best.ratio
        elif lower_bound is None or lower_bound >= best.ratio:  # a float test's bound can be wrong
            trial = best.ratio - 4 * (last - best.ratio)
        else:
            trial = (lower_bound + best.ratio) / 2


def _best_among(problem: Problem, close: Ints, best: Cycle, forest: Forest) -> tuple[Cycle, Ints]:
    """The exactly best cycle among the `close` edges, and the edges for `Proof.tight`.

    The close edges are sorted, and include those of `best`.
    """
    search = problem.search
    is_in_forest = np.zeros(len(search.tail), np.bool_)
    is_in_forest[forest.edges] = True
    # A forest with one more edge has only one cycle, so that cycle is `best`.
    if np.count_nonzero(~is_in_forest[close]) == 1:
        return best, np.sort(best.edges)
    edges = close[on_cycles(search.n, search.tail[close], search.head[close])]
    if len(edges) == len(best.edges):  # the close edges form no other cycle
        return best, edges
    part, start = problem.within(edges), Cycle(np.searchsorted(edges, best.edges), best.ratio)
    found, proof = _descend(part, _ExactTest(part, None).run, start)
    return Cycle(edges[found.edges], found.ratio), edges[proof.tight]


class _FloatTest:
    """Tests in floats whether some cycle has a ratio below a given one.

    Every reduced length is raised by more than its rounding error. So a cycle that is found is
    truly better, but a cycle that is better by only a rounding error can be missed.
    """

    def __init__(self, problem: Problem) -> None:
        self._search = problem.search
        self._lengths, times = rounded(problem.lengths), problem.compact_times()
        self._times = rounded(times)
        # On a large digraph, a new array costs more than the arithmetic, so one buffer is reused.
        self._buffer = np.abs(self._lengths)
        self._max_length = float(self._buffer.max(initial=0))  # NaN if one is beyond floats
        self._max_time = float(self._times.max(initial=0))
        self._has_tiny_times = bool(times[self._times < _TINY].any())
        with np.errstate(over="ignore"):  # `can_hold` refuses such lengths
            self._raised_lengths = _raised(self._lengths, _ROUNDING)

    def run(self, ratio: Fraction) -> Ints | Forest | None:
        """A cycle below the ratio, or the shortest paths; None if the numbers overflow floats."""
        return self._search.run(self.reduced_lengths(ratio)) if self.can_hold(ratio) else None

    def can_hold(self, ratio: Fraction) -> bool:
        """Whether the reduced lengths at this ratio neither overflow nor lose digits."""
        if self._has_tiny_times or (ratio != 0 and not _TINY <= abs(ratio) <= LARGEST):
            return False
        return self._max_length + abs(float(ratio)) * self._max_time <= LARGEST

    def finite_lengths(self) -> Floats:
        """The lengths, clipped so that no sum overflows. They only choose the first policy."""
        if self._max_length <= LARGEST:
            return self._lengths
        return np.clip(np.nan_to_num(self._lengths), -LARGEST, LARGEST)

    def reduced_lengths(self, ratio: Fraction) -> Floats:
        """An upper bound on each length - ratio * time. The next call overwrites the array."""
        per_time = _ROUNDING * abs(float(ratio)) - float(ratio)
        return np.add(self._raised_lengths, per_time * self._times, out=self._buffer)

    def close_edges(self, ratio: Fraction, forest: Forest) -> Ints:
        """The edges whose slack is close to 0. They include every cycle of at most this ratio.

        The potentials are the labels of `forest`, the shortest paths at this ratio. The slacks of
        such a cycle add up to 0 or less. So none of them is greater than the total size of all the
        negative slacks in the digraph, which are only rounding errors.
        """
        # Every term is lowered by more than its rounding error. No label is positive.
        slack = _raised(self._lengths, -2 * _ROUNDING, out=self._buffer)
        slack -= (float(ratio) + 2 * _ROUNDING * abs(float(ratio))) * self._times
        slack += (forest.labels * (1 + _ROUNDING))[self._search.tail]
        slack -= (forest.labels * (1 - _ROUNDING))[self._search.head]
        return np.flatnonzero(slack <= -2 * slack[slack < 0].sum())


def _raised(values: Floats, share: float, out: Floats | None = None) -> Floats:
    """Each value + share * |value|. A value nearer to 0 than `_TINY` moves as if it were that."""
    raised: Floats = np.abs(values, out=out)
    raised += _TINY
    raised *= share
    raised += values
    return raised


class _ExactTest:
    """Tests in exact arithmetic whether some cycle has a ratio below a given one.

    It starts from the potentials along a forest that floats have found, and usually has only to
    check that no slack is negative. Otherwise it improves the potentials by a Bellman-Ford search
    with the slacks as lengths. That search works in floats, so the slacks are first rounded up to
    whole multiples of a small *step*, which floats add exactly. Afterwards no slack is below
    -n steps, which is nearer to 0 than before by a factor of 2^52 / n^2. So a few searches either
    find a cycle or remove the negative slacks.

    With a `source`, every forest is a tree from there, so the potentials are distances from it.
    """

    def __init__(self, problem: Problem, guess: Forest | None, source: int | None = None) -> None:
        self._search, self._guess, self._source = problem.search, guess, source
        self._lengths, self._length_unit = in_units(problem.lengths)
        self._times, self._time_unit = in_units(problem.compact_times())

    def run(self, ratio: Fraction) -> Ints | Proof:
        """A cycle below the ratio, or the proof that there is none."""
        search, forest = self._search, self._guess
        p, q = (ratio * self._time_unit / self._length_unit).as_integer_ratio()
        slack = linear_combination(q, self._lengths, -p, self._times, terms=2 * search.n + 1)
        potentials = np.zeros(search.n, slack.dtype)
        while True:
            if forest is not None:
                shift = search.path_lengths(forest, slack)
                potentials = potentials + shift
                slack += shift[search.tail]
                slack -= shift[search.head]
            if slack.min(initial=0) >= 0:
                return Proof(potentials, self._length_unit / q, np.flatnonzero(slack == 0))
            slack = slack.astype(object)
            found = search.run(_in_steps(slack, search.n), self._source)
            if not isinstance(found, Forest):
                return found
            forest = found


def _in_steps(slack: Numbers, n: int) -> Floats:
    """The slacks as whole numbers of a step, rounded up.

    The step is chosen so that a path of n edges, each with the most negative slack, is -2^52 steps
    long. A slack above 2^52 steps then lies on no negative cycle, so it is cut down to 2^52.
    """
    step = Fraction(-slack.min() * n, _WHOLE_FLOATS)
    steps = -(-slack * step.denominator // step.numerator)
    return np.asarray(np.minimum(steps, _WHOLE_FLOATS), np.float64)
