"""The scores of Bradley and Terry: i beats j with the odds exp(score[i] - score[j]).

A tie counts as half a win for each side. Each item also has one win and one loss against an extra
opponent of score 0, which keeps the score of an unbeaten item finite. That opponent is the vertex
n, and it connects all the items.

The log-likelihood is concave, and its second derivative is minus a Laplacian. So each step of
Newton's method is one solution by `pcmgraph.graph.laplacian`, and the same Laplacian gives the
standard errors.
"""

from typing import NamedTuple

import numpy as np

from pcmgraph._support.arrays import Floats, Ints
from pcmgraph._support.progress import reporting
from pcmgraph.errors import ConvergenceError
from pcmgraph.graph import laplacian

_MOST_STEPS = 200
_DAMPING = 1e-8  # keeps a step finite where the likelihood is flat; the optimum does not move
_CONVERGED = 1e-7  # the error after a Newton step of this size is about its square


class Contests(NamedTuple):
    """Pair k's `first` item has `won[k]` wins and `lost[k]` losses against its `second`.

    `n` counts the real items. The last n pairs set each of them against the extra opponent.
    """

    n: int
    first: Ints
    second: Ints
    won: Floats
    lost: Floats

    @classmethod
    def of(cls, n: int, first: Ints, second: Ints, counts: Floats) -> "Contests":
        """From rows of wins, losses and ties, with the extra opponent added."""
        won, lost = np.append(counts[:, :2] + counts[:, 2:] / 2, np.ones((n, 2)), axis=0).T
        return cls(n, np.append(first, np.arange(n)), np.append(second, np.full(n, n)), won, lost)

    def scores(self) -> Floats:
        """The likeliest scores of the n items."""
        tail, head = np.append(self.first, self.second), np.append(self.second, self.first)
        x = np.zeros(self.n + 1)
        for _ in range(_MOST_STEPS):
            to_win, to_lose = self._chances(x)
            surplus = self.won * to_lose - self.lost * to_win  # the wins beyond those expected
            slope = laplacian.precise_sums(tail, np.append(surplus, -surplus), self.n + 1)
            conductance = np.tile((self.won + self.lost) * to_win * to_lose + _DAMPING, 2)
            (step,) = laplacian.solve_laplacian(tail, head, conductance[None], slope[None])
            step -= step[-1]
            # A step that changes no pair's lead by more than 1 always raises the likelihood.
            while np.ptp(step) > 1 and self._log_likelihood(x + step) < self._log_likelihood(x):
                step /= 2
            x += step
            if np.ptp(step) <= _CONVERGED:
                return x[:-1]
        raise ConvergenceError("The Bradley-Terry scores did not settle within their bound.")

    def standard_errors(self, scores: Floats) -> Floats:
        """The standard error of each score less the mean of all the scores."""
        to_win, to_lose = self._chances(np.append(scores, 0))
        conductance, size = (self.won + self.lost) * to_win * to_lose, self.n + 1
        with reporting(True, "steps") as report:
            factor = laplacian.covariance_factor(size, self.first, self.second, conductance, report)
        shares = np.append(np.full(self.n, 1 / self.n), 0)
        return laplacian.standard_errors(factor, np.zeros(size, np.int64), shares)[:-1]

    def _chances(self, x: Floats) -> tuple[Floats, Floats]:
        """The chance that each pair's first item wins, and that it loses."""
        odds = np.exp((x[self.first] - x[self.second]).clip(-300, 300))  # which cannot overflow
        return odds / (1 + odds), 1 / (1 + odds)

    def _log_likelihood(self, x: Floats) -> float:
        lead = x[self.first] - x[self.second]
        return float(-self.won @ np.logaddexp(0, -lead) - self.lost @ np.logaddexp(0, lead))
