"""Least squares on a graph, which is a linear system in the graph's Laplacian.

Suppose that each edge asks for x[tail] - x[head] = y, with the weight c. The x that minimises the
sum of c (y - x[tail] + x[head])^2 solves L x = b. Here L is the Laplacian with the weights as its
*conductances*, and b[v] is the sum of c y over the edges out of v, less that over the edges into v.

The system is solved by conjugate gradients, which need no n x n matrix. Each step carries
information only one edge further, so a graph with long paths needs a preconditioner. That is
`approximate_inverse`, after Kyng and Sachdeva's approximate Cholesky factorisation.

Only the standard errors of x need an n x n matrix, which `covariance_factor` makes.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from pcmgraph._support.arrays import Bools, Floats, Ints
from pcmgraph._support.progress import Report
from pcmgraph.errors import ConvergenceError, LimitError

LinearMap = Callable[[Floats], Floats]

_ACCURACY = 1e-14
_PLAIN_STEPS = 100  # a graph that needs more steps than this starts again with the preconditioner
_GOOD_PROGRESS = 1e-5  # the share of the residual that those steps may leave
# Elimination stops when a round would remove no more than this share of the vertices. What is left
# is then so dense that dividing by the degrees is a good enough preconditioner for it.
_LEAST_PIVOT_SHARE = 0.005
_BLOCK = 64  # vertices
_MOST_FOR_COVARIANCE = 10_000  # vertices; so many take 800 MB


def solve_laplacian(
    tail: Ints, head: Ints, conductance: Floats, b: Floats, component: Ints | None = None
) -> Floats:
    """Solve L x = b for several graphs at once, which share their vertices and possible edges.

    Args:
        tail, head: The arcs. Each edge is given both ways. There are no loops or parallel edges.
        conductance: A row for each graph, with the weight of each arc, or 0 if it lacks the arc.
        b: A row for each graph, with a number for each vertex. They sum to 0 in each component.
        component: For a single graph that is not connected, the number of each vertex's component.

    Returns:
        A row x for each graph. It is fixed only up to a constant in each component.
    """
    n = b.shape[1]
    laplacians = _Laplacians(n, tail, head, conductance, component)
    x, is_unsolved = conjugate_gradients(
        laplacians.multiply, b, laplacians.divide_by_degrees, _PLAIN_STEPS, laplacians.project
    )
    for k in np.flatnonzero(is_unsolved):
        one = _Laplacians(n, tail, head, conductance[k : k + 1], component)
        own_b, has_failed = b[k : k + 1], True
        # The preconditioner can cost as much as 700 plain steps, so good progress gets more time.
        if np.linalg.norm(own_b - one.multiply(x[k])) < _GOOD_PROGRESS * np.linalg.norm(own_b):
            (x[k],), (has_failed,) = conjugate_gradients(
                one.multiply, own_b, one.divide_by_degrees, 4 * _PLAIN_STEPS, one.project
            )
        if has_failed:
            inverse = approximate_inverse(n, one.tail, one.head, one.conductance)
            (x[k],), (has_failed,) = conjugate_gradients(
                one.multiply, own_b, inverse, _PLAIN_STEPS + 10 * n, one.project
            )
        if has_failed:
            raise ConvergenceError("Conjugate gradients did not converge within their bound.")
    return x


def precise_sums(vertex: Ints, values: Floats, n: int) -> Floats:
    """The sum of the values at each vertex, which stays accurate where large values cancel.

    Adding a huge number rounds each value to its leading digits, and floats add those exactly.
    """
    huge = 2.0**26 * np.abs(values).max()
    leading = (values + huge) - huge
    sums = np.bincount(vertex, leading, n) + np.bincount(vertex, values - leading, n)
    return sums.astype(np.float64)


def covariance_factor(
    n: int, tail: Ints, head: Ints, conductance: Floats, report: Report
) -> Floats:
    """An n x n matrix F whose rows say how uncertain the least-squares x is.

    If each y has the variance 1 / conductance, then x[u] - x[v] has the variance
    ``sum((F[u] - F[v]) ** 2)``, for u and v in one component. Each edge is given once, and there
    are no loops. `report` is told of the vertices done, each of which is visited twice.

    This is Gaussian elimination, in blocks so that matrix products do the work. A vertex that is
    eliminated becomes a weighted mean of later vertices, plus noise of the variance 1 / degree.
    Each degree is summed afresh from the remaining conductances, as in the method of Grassmann,
    Taksar and Heyman. So nothing is ever subtracted, and uneven conductances cost no digits.
    """
    if n > _MOST_FOR_COVARIANCE:
        raise LimitError(
            f"Standard errors are computed for at most {_MOST_FOR_COVARIANCE:,} vertices, and so "
            "is all that needs them. Take a part of the network."
        )
    matrix, degrees = np.zeros((n, n)), np.zeros(n)
    np.add.at(matrix, (np.minimum(tail, head), np.maximum(tail, head)), conductance)
    blocks = [(start, min(start + _BLOCK, n)) for start in range(0, n, _BLOCK)]
    for start, stop in blocks:  # row v becomes the shares of the later vertices in the mean for v
        earlier = matrix[:start, start:]
        matrix[start:stop, start:] += (earlier[:, : stop - start].T * degrees[:start]) @ earlier
        for v in range(start, stop):
            matrix[v, : v + 1] = 0
            matrix[v, v + 1 :] += (matrix[start:v, v] * degrees[start:v]) @ matrix[start:v, v + 1 :]
            degrees[v] = matrix[v].sum()
            matrix[v] /= degrees[v] or 1  # the last vertex of a component has no edges left
        report(stop, 2 * n)
    noise = np.sqrt(_reciprocals(degrees))
    for start, stop in reversed(blocks):  # row v becomes that mean of their rows, plus its noise
        shares = matrix[start:stop, start:stop].copy()
        matrix[start:stop, stop:] = matrix[start:stop, stop:] @ matrix[stop:, stop:]
        matrix[start:stop, start:stop] = np.diag(noise[start:stop])
        for v in reversed(range(start, stop)):
            matrix[v, v:] += shares[v - start] @ matrix[start:stop, v:]
        report(2 * n - start, 2 * n)
    return matrix


def standard_errors(factor: Floats, component: Ints, shares: Floats) -> Floats:
    """The standard error of each x[v] less a weighted mean of the x in its component.

    `factor` is from `covariance_factor`. `shares` are the weights, and sum to 1 in each component.
    """
    mean = shares @ factor  # a row is 0 outside its own component, so the means do not overlap
    rows = zip(factor, component, strict=True)
    return np.array([np.linalg.norm((row - mean)[component == own]) for row, own in rows])


def conjugate_gradients(
    multiply: LinearMap,
    b: Floats,
    precondition: LinearMap,
    steps: int,
    project: LinearMap | None = None,
    scale: Floats | None = None,
) -> tuple[Floats, Bools]:
    """Solve A x = b for each row of `b`, where each A is symmetric and positive semidefinite.

    Args:
        multiply: The map from x to A x, on all rows at once.
        b: A row for each system.
        precondition: A symmetric, positive approximation to the inverse of `multiply`.
        steps: The most steps to take.
        project: Removes from a residual what rounding has put outside the range of A.
        scale: A row for each system, by default `b`. A system counts as solved once the norm of its
            residual is at most 1e-14 times the norm of this row.

    Returns:
        The rows x, and whether each system needs more steps.
    """
    x, direction, residual = np.zeros(b.shape), np.zeros(b.shape), b.copy()
    scale = b if scale is None else scale
    small_enough = _ACCURACY**2 * _dot(scale, precondition(scale))
    size, is_unsolved = np.full((len(b), 1), np.inf), np.ones((len(b), 1), np.bool_)
    for _ in range(steps):
        if project is not None:
            residual = project(residual)
        descent = precondition(residual)
        size, last_size = _dot(residual, descent), size
        is_unsolved &= size > small_enough
        if not is_unsolved.any():
            break
        direction = descent + _divide(size, last_size, is_unsolved) * direction
        image = multiply(direction)
        step = _divide(size, _dot(direction, image), is_unsolved)  # 0 for a system that is solved
        x += step * direction
        residual -= step * image
    return x, is_unsolved[:, 0]


def approximate_inverse(
    n: int, tail: Ints, head: Ints, conductance: Floats | None = None
) -> LinearMap:
    """A symmetric, positive map from b to about the x with L x = b. Edges are given both ways.

    This is Gaussian elimination, kept sparse. Eliminating a vertex, the *pivot*, would join
    all its neighbours to each other. Here a random tree on those neighbours, with the same
    conductances on average, stands in for that clique, so the graph only shrinks. With one or two
    neighbours the tree is the clique, so paths and rings are solved exactly.
    """
    graph = _Graph(n, tail, head, np.ones(len(tail)) if conductance is None else conductance)
    rng = np.random.default_rng(0)
    rounds: list[tuple[Ints, _Graph, Floats]] = []
    while (is_pivot := _choose_pivots(graph, rng)).sum() > _LEAST_PIVOT_SHARE * graph.n:
        stars = _arcs_out_of(graph, is_pivot)
        rounds.append((np.flatnonzero(~is_pivot), stars, _reciprocals(stars.degrees())))
        graph = _eliminate(graph, is_pivot, _random_trees(stars, rng))
    last_resistance = _reciprocals(graph.degrees())

    def solve(right_side: Floats) -> Floats:
        b, partial_solutions = right_side.ravel(), []
        for kept, stars, resistance in rounds:  # each pivot hands its b on to its neighbours
            partial_solutions.append(x := b * resistance)
            b = (b + np.bincount(stars.head, stars.conductance * x[stars.tail], stars.n))[kept]
        solution = b * last_resistance
        for (kept, stars, resistance), x in zip(rounds[::-1], partial_solutions[::-1], strict=True):
            x[kept] = solution  # each pivot then adds the weighted mean of its neighbours' x
            from_neighbours = np.bincount(stars.tail, stars.conductance * x[stars.head], stars.n)
            solution = x + from_neighbours * resistance
        return solution.reshape(right_side.shape)

    return solve


class _Laplacians:
    """The Laplacians of several graphs, held as one graph in which graph k starts at vertex k n."""

    def __init__(
        self, n: int, tail: Ints, head: Ints, conductance: Floats, component: Ints | None
    ) -> None:
        self._shape, self._component = (len(conductance), n), component
        is_present, offset = conductance > 0, n * np.arange(len(conductance))[:, None]
        self.tail, self.head = (offset + tail)[is_present], (offset + head)[is_present]
        self.conductance = conductance[is_present]
        degrees = self._sums_by_tail(self.conductance)
        self._resistance = _reciprocals(degrees)
        self._share_of_degree = degrees * _reciprocals(self._component_sums(degrees))

    def multiply(self, x: Floats) -> Floats:
        return self._sums_by_tail(self.conductance * (x.take(self.tail) - x.take(self.head)))

    def divide_by_degrees(self, b: Floats) -> Floats:
        return b * self._resistance

    def project(self, b: Floats) -> Floats:
        """Make b sum to 0 in each component. Each vertex changes in proportion to its degree."""
        return b - self._share_of_degree * self._component_sums(b)

    def _sums_by_tail(self, values: Floats) -> Floats:
        sums = np.bincount(self.tail, values, self._shape[0] * self._shape[1])
        return sums.reshape(self._shape).astype(np.float64, copy=False)

    def _component_sums(self, values: Floats) -> Floats:
        if self._component is None:
            return np.asarray(values.sum(axis=1, keepdims=True))
        return np.asarray(np.bincount(self._component, values[0])[self._component], np.float64)


class _Graph(NamedTuple):
    """Arcs with conductances. A whole graph has each edge both ways."""

    n: int
    tail: Ints
    head: Ints
    conductance: Floats

    def degrees(self) -> Floats:
        return np.bincount(self.tail, self.conductance, self.n).astype(np.float64)


def _choose_pivots(graph: _Graph, rng: np.random.Generator) -> Bools:
    """The vertices with fewer neighbours than any of their neighbours has, with ties at random.

    No two of them are adjacent, so they can all be eliminated at once.
    """
    counts = np.bincount(graph.tail, minlength=graph.n)
    key, is_pivot = counts * graph.n + rng.permutation(graph.n), counts > 0
    is_pivot[graph.tail[key[graph.tail] > key[graph.head]]] = False
    return is_pivot


def _arcs_out_of(graph: _Graph, is_pivot: Bools) -> _Graph:
    """Each pivot's *star* of arcs, sorted by pivot and then by conductance."""
    arcs = np.flatnonzero(is_pivot[graph.tail])
    arcs = arcs[np.lexsort((graph.conductance[arcs], graph.tail[arcs]))]
    return _Graph(graph.n, graph.tail[arcs], graph.head[arcs], graph.conductance[arcs])


def _random_trees(stars: _Graph, rng: np.random.Generator) -> _Graph:
    """For each pivot, the random tree that stands in for the clique on its neighbours.

    Each neighbour but the last is joined to one that comes later in the star, which is drawn with a
    probability in proportion to its conductance.
    """
    last_in_star = np.searchsorted(stars.tail, stars.tail, side="right") - 1
    arc = np.flatnonzero(np.arange(len(last_in_star)) < last_in_star)
    last = last_in_star[arc]
    shares = np.cumsum(stars.conductance / stars.degrees()[stars.tail])
    later_share = shares[last] - shares[arc]
    drawn = np.searchsorted(shares, shares[arc] + later_share * rng.random(len(arc)))
    partner = stars.head[drawn.clip(arc + 1, last)]
    return _Graph(stars.n, stars.head[arc], partner, stars.conductance[arc] * later_share)


def _eliminate(graph: _Graph, is_pivot: Bools, trees: _Graph) -> _Graph:
    """Put the trees in place of the pivots, merge parallel edges, and renumber the vertices."""
    stays, number = ~(is_pivot[graph.tail] | is_pivot[graph.head]), np.cumsum(~is_pivot) - 1
    n = int(number[-1]) + 1
    tail = number[np.concatenate([graph.tail[stays], trees.tail, trees.head])]
    head = number[np.concatenate([graph.head[stays], trees.head, trees.tail])]
    conductance = np.concatenate([graph.conductance[stays], trees.conductance, trees.conductance])
    cells, cell = np.unique(tail * n + head, return_inverse=True)
    return _Graph(n, cells // n, cells % n, np.bincount(cell, conductance).astype(np.float64))


def _reciprocals(degrees: Floats) -> Floats:
    """1 / degree, and 0 for a vertex with no edges."""
    return 1 / np.where(degrees > 0, degrees, np.inf)


def _dot(x: Floats, y: Floats) -> Floats:
    """The dot product of each pair of rows, as a column."""
    products: Floats = (x * y).sum(axis=1, keepdims=True)
    return products


def _divide(x: Floats, y: Floats, where: Bools) -> Floats:
    """x / y where it is wanted, and 0 elsewhere."""
    quotients: Floats = np.divide(x, y, out=np.zeros(x.shape), where=where)
    return quotients
