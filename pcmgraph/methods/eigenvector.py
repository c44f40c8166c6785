"""The principal eigenvector of a PCM, and the completion of a PCM that has missing pairs.

Saaty's weights are the right eigenvector for the largest eigenvalue, lambda_max. It is found here
by Noda's iteration, a form of inverse iteration that keeps every weight positive and accurate even
where the weights span many orders of magnitude.

With missing pairs, Bozóki, Fülöp and Rónyai (2010) fill the gaps so that lambda_max is least. That
is a convex problem in the logarithms of the missing cells. Its derivative vanishes where each
missing a_ij equals s_i / s_j, with s = sqrt(right eigenvector / left eigenvector). So Newton's
method needs only the n unknowns ln s, however many cells are missing.

Everything works on a stack. Each matrix leaves an iteration as soon as it has converged, so its
digits do not depend on the other matrices.
"""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from pcmgraph._support.arrays import Bools, Floats
from pcmgraph._support.display import counted
from pcmgraph.errors import ConvergenceError, LimitError
from pcmgraph.methods.least_squares import logarithmic_least_squares
from pcmgraph.methods.stack import Stack
from pcmgraph.model.judgements import Judgements
from pcmgraph.model.numbers import LARGEST
from pcmgraph.model.pcm import PCM, PCMLike, connected
from pcmgraph.model.reciprocity import both_ways

MAX_INCOMPLETE = 500
"""The most items of a matrix with missing pairs. Each Newton step takes time cubic in n."""
PAST_THE_LIMIT = (
    f"With missing pairs, the eigenvector is limited to {MAX_INCOMPLETE} items, since it needs "
    "the whole completed matrix."
)

_ACCURACY = 1e-13
_LAST_STEP = 1e-6  # a completion is done after a step that changes no entry by a larger share
_MAX_STEPS = 300
_MAX_HALVINGS = 60
# The first guess at an eigenvector comes from the 64th power of the matrix. A larger matrix goes
# without that guess, since the powers of a long chain of extreme entries could underflow.
_SQUARINGS = 6
_MOST_ITEMS_TO_SQUARE = 16


def complete(pcm: PCMLike) -> PCM:
    """Fill in the missing pairs so that the matrix is as consistent as it can be.

    The filled entries are those that make lambda_max, and so the consistency index, least. They
    need not lie on the 1-9 scale. They are not the ratios of the eigenvector's weights either,
    unless the judgements are consistent.

    Args:
        pcm: A `PCM`, or anything that `PCM` takes.

    Returns:
        A PCM with every pair. It has the same labels, and exactly the judgements that were given.

    Raises:
        InputError: If the matrix is not valid.
        DisconnectedError: If the comparisons do not link all the items.
        LimitError: Past 500 items, or if a filled entry would lie outside 1e-9 to 1e9.

    Example:
        >>> pg.complete(pg.PCM.from_pairs([("a", "b", 2), ("b", "c", 3)]))["a", "c"]
        Fraction(6, 1)

    References:
        Bozóki, Fülöp and Rónyai (2010), as applied by Ágoston and Csató, arXiv:2102.10558.
    """
    data = connected(pcm)
    if data.is_complete:
        return PCM(data)
    if data.n > MAX_INCOMPLETE:
        raise LimitError(
            f"There are {data.n:,} items, and a completion is limited to {MAX_INCOMPLETE}. "
            "pcmgraph.solve and pcmgraph.ranking take missing pairs as they are, at any size."
        )
    stack = Stack.of_one(data)
    start = logarithmic_least_squares(stack)
    rescaled_logs, _ = _best_completions(stack, start)
    return PCM(_with_gaps_filled(data, (rescaled_logs + _log_ratios(start))[0]))


def _with_gaps_filled(data: Judgements, logs: Floats) -> Judgements:
    """The judgements, with each missing pair taken from a matrix of logarithms."""
    first, second = np.triu_indices(data.n, 1)
    # The position of each given pair in this list of all the pairs.
    given = np.searchsorted(first * data.n + second, data.first * data.n + data.second)
    upper = logs[first, second]
    upper[given] = 0  # only the filled entries need their range checked
    extreme = np.abs(upper).argmax()
    if abs(upper[extreme]) > math.log(LARGEST) + _ACCURACY:
        raise LimitError(
            f"The best completion makes {data.labels[first[extreme]]!r} about "
            f"1e{upper[extreme] / math.log(10):.1f} times {data.labels[second[extreme]]!r}, and a "
            "PCM holds entries from 1e-9 to 1e9. pcmgraph.solve and pcmgraph.ranking take missing "
            "pairs as they are."
        )
    is_forward = upper >= 0  # the cell of each pair that is 1 or more counts as the judged one
    forward, backward = both_ways(np.exp(np.abs(upper)), is_forward)
    forward[given], backward[given] = data.forward, data.backward
    is_forward[given] = data.is_forward
    is_rounded = np.zeros(len(first), dtype=bool)
    is_rounded[given[data.rounded_pairs()]] = True
    filled = counted(len(first) - data.pair_count, "missing pair")
    return replace(
        data,
        first=first,
        second=second,
        forward=forward,
        backward=backward,
        is_forward=is_forward,
        fractions={given.item(pair): value for pair, value in data.fractions.items()},
        notes=(*data.notes, f"Filled in {filled} so that lambda_max is least."),
        is_rounded=is_rounded,
        irrational=tuple((given.item(pair), cell) for pair, cell in data.irrational),
    )


class Eigenpairs(NamedTuple):
    """For each matrix, lambda_max and the logarithm of its right eigenvector."""

    value: Floats
    w: Floats


def principal(stack: Stack, start: Floats, least_gain: float = 0.0) -> Eigenpairs:
    """The eigenpairs of connected PCMs, or of their best completions where pairs are missing.

    `start` holds the log-weights of the geometric mean. An incomplete matrix with more than
    `MAX_INCOMPLETE` items gets NaN. For a rough completion, the search ends after a Newton step
    that was expected to lower lambda_max by less than the share `least_gain`.
    """
    if stack.n <= MAX_INCOMPLETE:
        _, (value, w) = _best_completions(stack, start, least_gain)
        return Eigenpairs(value, w + start)
    value, w = np.full(len(stack), np.nan), np.full(start.shape, np.nan)
    if (taken := stack.is_complete).any():
        _, (value[taken], w[taken]) = _best_completions(stack.subset(taken), start[taken])
    return Eigenpairs(value, w + start)


def _best_completions(
    stack: Stack, start: Floats, least_gain: float = 0.0
) -> tuple[Floats, Eigenpairs]:
    """The logarithms of the completed matrices and their eigenpairs, both relative to `start`.

    Dividing each a_ij by the ratio that `start` fits to it keeps the eigenvalues. It brings the
    entries near 1, so that nothing overflows, and it makes 1 a good first guess for a missing cell.
    """
    logs = np.log(stack.matrices()) - _log_ratios(start)
    if stack.is_complete.all():
        return logs, _perron(logs, np.zeros(start.shape))
    is_missing = np.isnan(logs)
    logs[is_missing] = 0
    pairs = _perron(logs, np.zeros(start.shape))
    _minimise_eigenvalue(logs, is_missing, pairs, least_gain)
    return logs, pairs


def _log_ratios(w: Floats) -> Floats:
    """ln(v_i / v_j) in every cell, given a row of log-weights for each matrix."""
    return w[..., None] - w[:, None]


def _rescaled(logs: Floats, w: Floats) -> Floats:
    """The matrices a_ij v_j / v_i. If v is the eigenvector, every row sums to lambda_max."""
    return np.exp(logs - _log_ratios(w))


def _perron(logs: Floats, start: Floats) -> Eigenpairs:
    """The principal eigenpairs of the positive matrices exp(logs), by Noda's iteration.

    lambda_max lies between the least and the largest row sum of the rescaled matrix. Each step is
    one of inverse iteration, shifted by the largest row sum, and the two sums close in on it.
    """
    count, n, _ = logs.shape
    found = Eigenpairs(np.empty(count), np.empty((count, n)))
    active = np.arange(count)  # the matrices that have not converged
    w = start
    if n <= _MOST_ITEMS_TO_SQUARE:
        w = start + _power_method(_rescaled(logs, start))
    for _ in range(_MAX_STEPS):
        matrices = _rescaled(logs, w)
        sums = matrices.sum(axis=2)
        largest = sums.max(axis=1)
        goes_on = largest - sums.min(axis=1) > _ACCURACY * largest
        found.value[active], found.w[active] = sums.sum(axis=1) / n, w
        if not goes_on.any():
            return found
        if not goes_on.all():
            state = active, logs, w, matrices, sums, largest
            active, logs, w, matrices, sums, largest = (array[goes_on] for array in state)
        shift = largest[:, None, None] * (1 + _ACCURACY / 10)  # just above, to stay invertible
        w = w + np.log(np.linalg.solve(np.eye(n) * shift - matrices, sums[..., None])[..., 0])
        w -= w.sum(axis=1, keepdims=True) / n
    raise ConvergenceError("The eigenvector did not converge within its bound.")


def _power_method(matrices: Floats) -> Floats:
    """A first guess at each log-eigenvector: the row sums of a high power of the matrix."""
    for _ in range(_SQUARINGS):
        matrices = matrices / matrices.max(axis=(1, 2), keepdims=True)
        matrices = matrices @ matrices
    w: Floats = np.log(matrices.sum(axis=2))
    return w


def _minimise_eigenvalue(
    logs: Floats, is_missing: Bools, pairs: Eigenpairs, least_gain: float
) -> None:
    """Newton's method on ln s. It updates the missing `logs`, and `pairs`, in place."""
    value, w = pairs
    log_s, active = np.zeros(w.shape), np.flatnonzero(is_missing.any(axis=(1, 2)))
    for _ in range(_MAX_STEPS):
        if len(active) == 0:
            return
        current, gaps = Eigenpairs(value[active], w[active]), is_missing[active]
        step, expected_gain = _newton_step(logs[active], gaps, current, log_s[active])
        longest = np.abs(gaps * _log_ratios(step)).max(axis=(1, 2))
        step /= np.maximum(longest, 1)[:, None]  # so that no entry changes by more than a factor e
        logs[active], (value[active], w[active]) = _line_search(logs[active], gaps, step, current)
        log_s[active] += step
        goes_on = (expected_gain >= _ACCURACY) | (longest > _LAST_STEP)
        active = active[goes_on & (expected_gain >= least_gain)]
    raise ConvergenceError("The best completion was not found within its bound.")


def _line_search(
    logs: Floats, is_missing: Bools, step: Floats, current: Eigenpairs
) -> tuple[Floats, Eigenpairs]:
    """Take a step in ln s, which is halved in place until lambda_max does not rise."""
    change = is_missing * _log_ratios(step)
    value, w = _perron(logs + change, current.w)
    for _ in range(_MAX_HALVINGS):
        is_worse = value > current.value * (1 + 2 * _ACCURACY)
        if not is_worse.any():
            break
        change[is_worse] /= 2
        step[is_worse] /= 2
        trial = logs[is_worse] + change[is_worse]
        value[is_worse], w[is_worse] = _perron(trial, current.w[is_worse])
    return logs + change, Eigenpairs(value, w)


def _newton_step(
    logs: Floats, is_missing: Bools, pairs: Eigenpairs, log_s: Floats
) -> tuple[Floats, Floats]:
    """The next step in ln s, and the share by which lambda_max is expected to fall.

    The rescaled matrix, divided by lambda_max, has rows that sum to 1, so it is a Markov chain.
    Keep a score for each item while the chain runs: a move along a missing cell (i, j) adds 1 to
    the score of i and takes 1 from that of j. The gradient of ln lambda_max is the mean change of
    the scores in one move. The Hessian is their covariance after a long run, divided by its length.

    Beside extreme entries, a cell that is far off may change lambda_max by less than its rounding.
    So once nothing is left to gain, the step solves s = sqrt(right / left eigenvector) instead.
    """
    identity = np.eye(logs.shape[1])
    chain = _rescaled(logs, pairs.w) / pairs.value[:, None, None]
    left_w = _perron(logs.swapaxes(1, 2).copy(), -pairs.w).w
    stationary = np.exp(pairs.w + left_w)
    stationary /= stationary.sum(axis=1, keepdims=True)

    flow = stationary[..., None] * (chain * is_missing)  # the share of all moves along each cell
    out, into = flow.sum(axis=2), flow.sum(axis=1)
    gradient, leads = out - into, _leads(chain, is_missing, stationary)
    # The covariance is a symmetric part, plus a cross term and its transpose.
    symmetric = identity * (out + into)[:, None] - gradient[..., None] * gradient[:, None]
    cross = (flow - identity * into[:, None]) @ leads - flow
    hessian = symmetric + cross + cross.swapaxes(1, 2)
    # The Hessian is singular, since a common factor of all the s changes no ratio.
    step = -(np.linalg.pinv(hessian, _ACCURACY, hermitian=True) @ gradient[..., None])[..., 0]
    expected_gain = np.abs((gradient * step).sum(axis=1))

    if (flat := expected_gain < _ACCURACY).any():
        back = _rescaled(logs[flat].swapaxes(1, 2), left_w[flat]) / pairs.value[flat, None, None]
        slope = identity - (leads[flat] + _leads(back, is_missing[flat], stationary[flat])) / 2
        miss = (pairs.w - left_w) / 2 - log_s
        step[flat] = np.linalg.solve(slope, miss[flat, :, None])[..., 0]
    return step, expected_gain


def _leads(chain: Floats, is_missing: Bools, stationary: Floats) -> Floats:
    """How far each score of `_newton_step` is expected to run ahead of its mean, from each state.

    This is also the derivative of the chain's log-eigenvector with respect to ln s.
    """
    identity, scoring = np.eye(chain.shape[1]), chain * is_missing
    next_move = identity * scoring.sum(axis=2)[:, None] - scoring
    # The chain's fundamental matrix adds up the leads of all the moves.
    return np.linalg.solve(
        identity - chain + stationary[:, None], next_move - stationary[:, None] @ next_move
    )
