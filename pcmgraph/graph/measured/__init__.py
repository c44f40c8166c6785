"""Reconcile a network whose edges are measurements with uncertainties.

Edge k says that x[tail] - x[head] is y[k], give or take s[k]. Ratios are taken as differences of
logarithms, and an interval as its centre, give or take half its width.

- `measurements`: the checked input.
- `fit`: the worst cycle, the minimax and least-squares values, and the suspects.
- `reconciliation`: the public function, its result, and that result in words.
"""
