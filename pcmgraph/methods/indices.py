"""The usual indices of inconsistency, for each matrix of a stack.

- Saaty's consistency index is CI = (lambda_max - n) / (n - 1). His consistency ratio CR divides it
  by a *random index*: the mean CI of matrices whose entries are drawn from 1/9, ..., 1, ..., 9.
- The geometric consistency index is the mean squared residual of logarithmic least squares.
- Koczkodaj's index looks at the worst *triad*: three items whose three pairs are all compared.

Published tables give the random index of complete matrices. With missing pairs it depends on which
pairs are compared (Ágoston and Csató, arXiv:2102.10558 and 2510.27011), so it is simulated here on
the matrix's own comparison graph.
"""

import math
from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple, Self, TypeAlias

import igraph as ig
import numpy as np

from pcmgraph._support.arguments import check_choice, real_number
from pcmgraph._support.arrays import Floats, Ints
from pcmgraph._support.messages import Message, Option
from pcmgraph.methods.eigenvector import PAST_THE_LIMIT, principal
from pcmgraph.methods.priorities import SharedWork
from pcmgraph.methods.stack import Stack
from pcmgraph.model.judgements import Judgements
from pcmgraph.model.matrices import read_stack
from pcmgraph.model.numbers import FLOAT_NOISE
from pcmgraph.random import saaty

RandomIndexLike: TypeAlias = str | float
"""``"alonso-lamata-2006"``, ``"saaty-1980"``, ``"simulated"``, or a positive number."""

DEFAULT_TABLE = "alonso-lamata-2006"
TABLES = {
    DEFAULT_TABLE: (0.5247, 0.8816, 1.1086, 1.2479, 1.3417, 1.4057, 1.4499, 1.4854),
    "saaty-1980": (0.58, 0.90, 1.12, 1.24, 1.32, 1.41, 1.45, 1.49),
}
"""The random index for n = 3 to 10."""
SIMULATED = "simulated"
CHOICES = (*TABLES, SIMULATED)
_GIVEN = "given"  # what results call a number of the user's own

MAX_SIMULATED = 100
"""The most items for which a random index is simulated."""
_SEED = 0
# A simulation draws its matrices in batches. It stops once its standard error is a small share of
# its mean, or once it has drawn the most matrices or the most cells.
_CELLS_IN_A_BATCH, _FEWEST_IN_A_BATCH = 20_000, 20
_RELATIVE_ERROR = 0.003
_MOST_MATRICES, _MOST_CELLS = 20_000, 2_000_000
# Rough completions take half the time, and move the mean by far less than its standard error.
_LEAST_GAIN_IN_A_SIMULATION = 1e-2
# On any graph with a cycle, the mean geometric index of random matrices is the variance of ln a_ij
# over the 17 values of the scale.
_MEAN_RANDOM_GCI = 2 * sum(math.log(value) ** 2 for value in range(2, 10)) / 17

Triads: TypeAlias = tuple[Ints, Ints, Ints]
"""For some triads i < j < k, the numbers of their pairs (i, j), (j, k) and (i, k)."""
_TRIADS_AT_ONCE = 2**15


class Indices(NamedTuple):
    """The fields of `Consistency` for each matrix. In place of None they have NaN, or -1."""

    lambda_max: Floats
    ci: Floats
    cr: Floats
    random_index: Floats
    gci: Floats
    koczkodaj: Floats
    worst_triad: Ints


class RandomIndex(NamedTuple):
    """A user's choice of random index, for matrices of one size."""

    value: float
    """The random index of a complete matrix. It is NaN past the end of the chosen table."""
    table: str
    """One of `CHOICES`, or "given" for a number."""

    @classmethod
    def choose(cls, choice: RandomIndexLike, n: int) -> Self:
        """Check the argument ``random_index``, and look up its value for `n` items."""
        if not isinstance(choice, str):
            return cls(real_number("random_index", choice, 1e-9), _GIVEN)
        check_choice("random_index", choice, CHOICES)
        # A complete matrix needs no simulation: the default table is the result of one.
        table = DEFAULT_TABLE if choice == SIMULATED else choice
        values = 0.0, 0.0, *TABLES[table]  # from n = 1
        if n <= len(values):
            return cls(values[n - 1], choice)
        if table == DEFAULT_TABLE:  # Alonso and Lamata's fitted line
            return cls((1.7699 * n - 4.3513) / (n - 1), choice)
        return cls(math.nan, choice)

    def for_each(self, stack: Stack) -> Floats:
        """The random index of each matrix, or NaN for a matrix that has none."""
        if self.table == _GIVEN:
            return np.full(len(stack), self.value)
        values = np.where(stack.is_complete, self.value, np.nan)
        if self.table == SIMULATED and stack.n <= MAX_SIMULATED:
            has_cycle = stack.pair_count >= stack.n
            is_simulated = has_cycle & ~stack.is_complete
            if is_simulated.any():
                values[is_simulated] = _simulated_indices(stack.subset(is_simulated))
        return values

    def why_no_ratio(self, data: Judgements) -> str:
        """Why this connected PCM has no consistency ratio, with the way out if there is one."""
        if self.table == _GIVEN:  # there is a random index, so it is lambda_max that is missing
            return PAST_THE_LIMIT
        if data.is_complete:
            last = len(TABLES[self.table]) + 2
            advice = Option("random_index", DEFAULT_TABLE)
            return Message(f"This table stops at {last} items. Use ", advice, ", which goes on.")
        if data.pair_count < data.n:
            return (
                "So many pairs are missing that no judgement can contradict another: the compared "
                "pairs form a tree, with only one chain of judgements between any two items."
            )
        reason = "The tables are for complete matrices, and some pairs are missing."
        if data.n > MAX_SIMULATED:
            return f"{reason} A random index is simulated only for up to {MAX_SIMULATED} items."
        advice = Option("random_index", SIMULATED)
        return Message(f"{reason} Use ", advice, ", which allows for them.")


def indices(work: SharedWork, chosen: RandomIndex) -> Indices:
    """Measure how inconsistent each matrix is, by every index."""
    return Indices(*saaty_indices(work, chosen), _geometric_index(work), *_koczkodaj(work.stack))


def saaty_indices(work: SharedWork, chosen: RandomIndex) -> tuple[Floats, Floats, Floats, Floats]:
    """lambda_max, CI, CR and the random index of each matrix."""
    n, eigenvalue = work.stack.n, work.eigenpairs.value
    # An eigenvalue within rounding of n counts as n, so that consistent judgements get CI = 0.
    lambda_max = np.where(eigenvalue < n * (1 + FLOAT_NOISE), n, eigenvalue)
    ci = (lambda_max - n) / max(n - 1, 1)
    random_index = chosen.for_each(work.stack)
    # One or two items are always consistent. Their random index is 0, and so is their CR.
    cr = ci / np.where(random_index == 0, np.inf, random_index)
    return lambda_max, ci, cr, random_index


def consistency_ratio(data: Judgements, chosen: RandomIndex) -> float | None:
    """The CR of one connected PCM. If it has no random index, no eigenvalue is computed."""
    stack = Stack.of_one(data)
    if np.isnan(chosen.for_each(stack)[0]):
        return None
    _, _, (cr,), _ = saaty_indices(SharedWork(stack), chosen)
    return None if math.isnan(cr) else float(cr)


def _simulated_indices(stack: Stack) -> Floats:
    """The random index of each matrix's comparison graph.

    Numbering the items differently changes no random index. So each graph is put in its canonical
    form, and a panel in which 21 people each skip a different pair needs one simulation.
    """
    pairs = np.column_stack([stack.first, stack.second])
    patterns, pattern_of = np.unique(stack.is_given[:, : len(pairs)], axis=0, return_inverse=True)
    values = []
    for is_given in patterns:
        graph = ig.Graph(stack.n, pairs[is_given].tolist())
        canonical = graph.permute_vertices(graph.canonical_permutation())
        values.append(_simulate(stack.n, tuple(sorted(canonical.get_edgelist()))))
    return np.array(values)[pattern_of.ravel()]


@lru_cache(maxsize=1024)
def _simulate(n: int, pairs: tuple[tuple[int, int], ...]) -> float:
    """The mean CI of random matrices that compare these pairs. The seed is fixed.

    The geometric index serves as a control variate. It follows CI closely, and its true mean is
    known, so it shows how far a sample happens to be from typical. Correcting for that gives the
    same accuracy from about a tenth as many matrices.
    """
    graph, generator = ig.Graph(n, pairs), np.random.default_rng(_SEED)
    size = max(_CELLS_IN_A_BATCH // n**2, _FEWEST_IN_A_BATCH)
    ci, gci = np.zeros(0), np.zeros(0)
    for _ in range(min(_MOST_MATRICES, _MOST_CELLS // n**2) // size):
        matrices = saaty(graph, size=size, seed=generator)
        work = SharedWork(Stack.of_pairs(n, *read_stack(matrices, 0)))
        lambda_max, _ = principal(work.stack, work.least_squares, _LEAST_GAIN_IN_A_SIMULATION)
        ci = np.append(ci, (lambda_max - n) / (n - 1))
        gci = np.append(gci, _geometric_index(work))
        slope = np.cov(ci, gci)[0, 1] / gci.var(ddof=1)
        corrected = ci - slope * (gci - _MEAN_RANDOM_GCI)
        if corrected.std() / math.sqrt(len(corrected)) <= _RELATIVE_ERROR * corrected.mean():
            break
    return float(corrected.mean())


def _geometric_index(work: SharedWork) -> Floats:
    """The sum of the squared log residuals, divided by the number of pairs beyond n - 1."""
    stack = work.stack
    residuals = stack.logs - stack.log_ratios(work.least_squares)
    squares = np.where(stack.is_given, residuals**2, 0).sum(axis=1) / 2  # a pair has two arcs
    spare_pairs = stack.pair_count - (stack.n - 1)
    return np.where(spare_pairs > 0, squares / np.maximum(spare_pairs, 1), 0.0)


def _koczkodaj(stack: Stack) -> tuple[Floats, Ints]:
    """Koczkodaj's index of each matrix, and the items of the triad that gives it.

    A triad's deviation is |ln(a_ij a_jk / a_ik)|, and the index is 1 - exp(-largest deviation).
    """
    logs, first, second = stack.logs, stack.first, stack.second
    worst, worst_triad = np.zeros(len(stack)), np.full((len(stack), 3), -1)
    has_triad = np.zeros(len(stack), dtype=bool)
    for ij, jk, ik in triads(stack.n, first, second):
        log_product = logs.take(ij, axis=1) + logs.take(jk, axis=1) - logs.take(ik, axis=1)
        deviations = np.fmax(np.abs(log_product), -1)  # -1 where a matrix lacks one of the pairs
        largest = deviations.max(axis=1)
        has_triad |= largest >= 0
        is_worse = largest > worst + FLOAT_NOISE
        # Of the triads that tie to within rounding, take one that starts at the earliest item.
        is_tied = deviations >= largest[:, None] - FLOAT_NOISE
        starts = first[ij]
        earliest = starts[is_tied.argmax(axis=1)]
        k = np.where(starts == earliest[:, None], deviations, -1).argmax(axis=1)
        items = np.array([earliest, first[jk[k]], second[jk[k]]]).T
        worst = np.where(is_worse, largest, worst)
        worst_triad = np.where(is_worse[:, None], items, worst_triad)
    return np.where(has_triad, -np.expm1(-worst), np.nan), worst_triad


def triads(n: int, first: Ints, second: Ints, items_at_once: int | None = None) -> Iterator[Triads]:
    """Every triad i < j < k of these pairs, in sorted order.

    It lists the paths i, j, k and keeps those whose ends are compared too. The pairs must be
    sorted, as in `Judgements`. A large network can have millions of triads, so they come in
    batches, each for `items_at_once` values of i. By default, a small matrix gives a single batch.
    """
    if items_at_once is None:
        items_at_once = min(max(_TRIADS_AT_ONCE // max(n, len(first)), 1), n)
    # The pairs (i, j) of item i have the numbers from start[i] to start[i + 1] - 1.
    start = first.searchsorted(np.arange(n + 1))
    later_neighbours = start[1:] - start[:-1]
    # For each item i of the batch, a row with the number of each pair (i, k), or -1.
    pair_number = np.full((items_at_once, n), -1)
    for low in range(0, n, items_at_once):
        own = np.arange(start[low], start[min(low + items_at_once, n)])
        row, j = first[own] - low, second[own]
        # Follow each pair (i, j) by each pair (j, k). Those are consecutive, from start[j] on.
        counts = later_neighbours[j]
        ij = own.repeat(counts)
        jk = np.arange(len(ij)) + (start[j] - (counts.cumsum() - counts)).repeat(counts)
        pair_number[row, j] = own
        ik = pair_number[row.repeat(counts), second[jk]]
        pair_number[row, j] = -1
        is_triad = ik >= 0
        if is_triad.any():
            yield ij[is_triad], jk[is_triad], ik[is_triad]
