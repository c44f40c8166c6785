"""Reconcile a network whose edges are measurements with uncertainties.

Edge k says that x[tail] - x[head] is y[k], give or take s[k]. Ratios are taken as differences of
logarithms, and an interval as its centre, give or take half its width.

- `measurements`: the checked input.
- `minimax`: the worst cycle, the later levels, the minimax values and their certificate.
- `suspects`: the studentized residuals, and the measurements that the evidence is against.
- `reconciliation`: the public function and its result.
- `report`: the result in words.
"""
