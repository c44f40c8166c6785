"""A lower bound on the sum of the pairs' terms within one box of tensions.

The package's docstring defines these words. `Terms` evaluates each pair's term,
f(t) = |a - exp(t)|^p + |1/a - exp(-t)|^p. `Relaxation` tightens a box by shortest paths, replaces
each term by its convex envelope to get a linear program, and turns that program's dual solution
into a bound.
"""

from typing import Any, NamedTuple

import numpy as np

from pcmgraph._support.arrays import Floats, Ints
from pcmgraph._support.imports import require
from pcmgraph.model.judgements import Judgements

# Each interval is cut into a coarse grid for the linear program, and a fine one for the bound.
_LP_STEPS, _BOUND_STEPS = 12, 192
_ROUNDING = 1e-13
_HUGE = 1e15  # a cap on the program's costs, far above any sum of terms that could be the least


class Box(NamedTuple):
    """An interval for each pair's tension."""

    low: Floats
    high: Floats


class Terms(NamedTuple):
    """The terms f(t) of m pairs. Its methods take tensions of shape (m, k): k for each pair."""

    a: Floats
    """The judgements, of shape (m, 1)."""
    p: float
    unit: float
    """Errors are measured in this unit, so that the p-th power of a likely error is near 1."""

    def at(self, t: Floats) -> Floats:
        """The values f(t)."""
        with np.errstate(over="ignore", under="ignore"):
            (forward_error, _), (backward_error, _) = self._errors_and_slopes(t)
            values: Floats = forward_error**self.p + backward_error**self.p
        return values

    def grid(self, low: Floats, high: Floats, steps: int) -> Floats:
        """Sorted points across each interval. They include t = ln a, where f has its corner."""
        even = np.linspace(low, high, steps + 1, axis=1)
        corner = np.clip(np.log(self.a), low[:, None], high[:, None])
        return np.sort(np.hstack([even, corner]), axis=1)

    def sag(self, grid: Floats) -> Floats:
        """How far f can dip below its chord, on each step of a grid.

        The slope of one cell's part of f is the product of p error^(p - 1) and the error's own
        slope. Both factors are monotone on a step, so their values at its ends bracket the slope.
        A function dips below its chord by at most a quarter of the step times its range of slopes.
        """
        slope_range = np.zeros(np.diff(grid).shape)
        with np.errstate(over="ignore", under="ignore"):
            for error, error_slope in self._errors_and_slopes(grid):
                outer_least, outer_most = _range_on_each_step(self.p * error ** (self.p - 1))
                inner_least, inner_most = _range_on_each_step(error_slope)
                slope_range += outer_most * inner_most - outer_least * inner_least
        return slope_range * np.diff(grid) / 4

    def _errors_and_slopes(self, t: Floats) -> list[tuple[Floats, Floats]]:
        """For the cell a_ij and then for a_ji: the size of its error, and of that error's slope."""
        log_excess = t - np.log(self.a)
        cells = (self.a / self.unit, log_excess), (1 / self.a / self.unit, -log_excess)
        return [(judged * np.abs(np.expm1(x)), judged * np.exp(x)) for judged, x in cells]


def _range_on_each_step(values: Floats) -> tuple[Floats, Floats]:
    """The lesser and the greater of each two neighbours in a row."""
    left, right = values[:, :-1], values[:, 1:]
    return np.minimum(left, right), np.maximum(left, right)


class Relaxed(NamedTuple):
    """What the convex envelopes of the terms say about one box."""

    bound: float
    """No weights in the box have a lower sum of terms."""
    w: Floats
    """The log-weights at which the sum of the envelopes is least."""
    box: Box
    """The part of the box in which the sum of the terms can still be below the cut-off."""
    misfit: Floats
    """By how much each term, at `w`, exceeds its share of the bound."""


class Relaxation:
    """The convex relaxation for one PCM, which is a minimum-cost tension problem."""

    def __init__(self, data: Judgements, terms: Terms) -> None:
        self._optimize = require("scipy.optimize", extra="scipy", purpose="minimize_mean_error")
        self._sparse = require("scipy.sparse", extra="scipy", purpose="minimize_mean_error")
        self._n, self._first, self._second, self._terms = data.n, data.first, data.second, terms

    def tensions(self, w: Floats) -> Floats:
        """w_i - w_j for each pair."""
        return w[self._first] - w[self._second]

    def tightened(self, box: Box) -> Box | None:
        """The box cut down to the tensions that some weights have, or None if no weights fit it.

        Tensions add up along a path, so shortest paths (Floyd-Warshall) narrow the intervals, and a
        negative cycle shows that they contradict each other.
        """
        first, second = self._first, self._second
        distance = np.full((self._n, self._n), np.inf)
        distance[first, second], distance[second, first] = -box.low, box.high
        for k in range(self._n):
            np.minimum(distance, distance[:, k, None] + distance[k], out=distance)
            if distance.diagonal().min() < -_ROUNDING:
                return None
        low, high = -distance[first, second], distance[second, first]
        return Box(np.minimum(low, high), np.maximum(low, high))

    def relax(self, box: Box, near: Floats, cut_off: float, seconds: float) -> Relaxed:
        """Bound the sum of the terms in a box, and drop the parts that cannot beat `cut_off`.

        `near` are log-weights in or close to the box, and `seconds` limits the linear program.
        """
        w, flow = self.solve(box, near, seconds)
        grid = self._terms.grid(*box, _BOUND_STEPS)
        values, t = self._terms.at(grid), self.tensions(w)[:, None]
        # The sum of y t is 0 at w too. Measuring t from there keeps y t and its rounding small.
        linear = flow[:, None] * (grid - t)
        reduced = values - linear - _ROUNDING * (values + np.abs(linear))
        step_bounds = np.minimum(reduced[:, :-1], reduced[:, 1:]) - self._terms.sag(grid)
        pair_bounds = step_bounds.min(axis=1)

        # The flow is balanced only up to the solver's tolerance. Within the box, no w_i - w_0 moves
        # further than all the tensions together, which limits what the imbalance can cost.
        out, into = (np.bincount(end, flow, self._n) for end in (self._first, self._second))
        imbalance = np.abs(out - into).sum()
        furthest_move = np.abs(grid - t).max(axis=1).sum()
        bound = float(pair_bounds.sum() - imbalance * furthest_move)

        # Confining a tension to one step raises the bound by this much. Drop the steps at either
        # end of its interval for which that passes the cut-off.
        is_open = step_bounds - pair_bounds[:, None] <= max(cut_off - bound, 0)
        low = np.where(is_open, grid[:, :-1], np.inf).min(axis=1)
        high = np.where(is_open, grid[:, 1:], -np.inf).max(axis=1)
        return Relaxed(bound, w, Box(low, high), self._terms.at(t)[:, 0] - pair_bounds)

    def solve(self, box: Box, near: Floats, seconds: float) -> tuple[Floats, Floats]:
        """The log-weights that solve the linear program, and the circulation that is its dual.

        Each tension is a weighted mean of its grid points, and costs the same mean of f there,
        which gives the convex envelope. The program is centred on `near` and scaled, so that it is
        as accurate on a tiny box as on a large one. If it fails, the answer is `near` and no flow.
        """
        n, m = self._n, len(self._first)
        grid = self._terms.grid(*box, _LP_STEPS)
        costs = np.minimum(self._terms.at(grid), _HUGE)
        costs -= costs.min(axis=1, keepdims=True)
        offsets = grid - self.tensions(near)[:, None]
        tension_unit = np.abs(offsets).max() or 1.0
        cost_unit = np.median(costs.max(axis=1)) or 1.0

        # The variables are the n changes of w, and then the share of each grid point.
        pairs, shares = np.arange(m), n + np.arange(grid.size)
        pair_of_share = pairs.repeat(grid.shape[1])
        matrix = self._sparse_matrix(
            # Row k: w_i - w_j of pair k, less the weighted mean of its points, is 0.
            (pairs, self._first, 1.0),
            (pairs, self._second, -1.0),
            (pair_of_share, shares, -offsets.ravel() / tension_unit),
            # Row m + k: the shares of pair k sum to 1.
            (m + pair_of_share, shares, 1.0),
        )
        bounds = np.tile([0, np.inf], (n + grid.size, 1))  # no share is negative,
        bounds[1:n, 0] = -np.inf  # the log-weights are free,
        bounds[0, 1] = 0  # and the first of them stays where it is
        result = self._optimize.linprog(
            np.concatenate([np.zeros(n), costs.ravel() / cost_unit]),
            A_eq=matrix,
            b_eq=np.repeat([0.0, 1.0], m),
            bounds=bounds,
            options={"presolve": False, "time_limit": seconds},
        )
        if not result.success:
            return near, np.zeros(m)
        flow = -result.eqlin.marginals[:m] * (cost_unit / tension_unit)
        return near + result.x[:n] * tension_unit, flow

    def _sparse_matrix(self, *parts: tuple[Ints, Ints, Floats | float]) -> Any:
        """A scipy matrix from parts that each give rows, columns and values."""
        rows, columns, values = np.hstack([np.broadcast_arrays(*part) for part in parts])
        return self._sparse.csc_array((values, (rows.astype(np.int32), columns.astype(np.int32))))
