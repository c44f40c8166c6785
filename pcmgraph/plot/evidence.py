"""The pictures of `reconcile` and `dominance`: which measurements or wins go against the rest."""

import math
from collections import Counter

import igraph as ig
import numpy as np

from pcmgraph._support.arrays import Floats, Ints
from pcmgraph.diagnostics.dominance import Dominance
from pcmgraph.graph.measured.reconciliation import Reconciliation
from pcmgraph.plot.canvas import (
    CRITICAL,
    MOST_ITEMS,
    Axes,
    axes,
    expect,
    finish,
    largest,
    lettering,
    make_room,
    matplotlib,
    name_matrix,
    thinning,
)

_MOST_VERTICES, _MOST_EDGES = 80, 400
_MOST_PLAYERS = 40
_SPREADING_STEPS = 50
_USUAL_STUDENTIZED = 4  # the colours reach at least this far, so that sound data look pale


def residuals(result: Reconciliation, *, ax: Axes | None = None) -> Axes:
    """Draw a measured network, with each edge coloured by the size of its studentized residual.

    The worst cycle has a broad border, and an edge that nothing checks is dashed. Of a network of
    more than 80 vertices, those nearest to the worst cycle and the suspects are shown.

    Args:
        result: What `pcmgraph.graph.reconcile` returned.
        ax: The axes to draw on. By default, those of a new figure.

    Returns:
        The axes.

    Raises:
        InputError: For any other kind of result.
        LimitError: If the network is too large for studentized residuals.

    Example:
        >>> import igraph as ig
        >>> g = ig.Graph([(1, 0), (2, 1), (2, 0)], directed=True)
        >>> r = pg.graph.reconcile(g, difference=[1, 2, 3.6], uncertainty=0.1)
        >>> pg.plot.residuals(r).get_title()
        'Residuals, and the worst cycle at z = 2'
    """
    expect(result, Reconciliation, "pcmgraph.graph.reconcile")
    fit, data = result._fit, result._fit.data
    sizes = np.abs(fit.precision.residuals.studentized()) * (result.z > 0)  # or it is rounding
    is_worst = np.isin(range(len(sizes)), fit.worst_edges)
    graph = ig.Graph(data.n, np.column_stack([data.tail, data.head]).tolist())
    vertices = _nearest(graph, data.tail[np.concatenate([fit.worst_edges, *fit.suspects])])
    inside = np.flatnonzero(np.isin(data.tail, vertices) & np.isin(data.head, vertices))
    edges = inside[largest(np.where(is_worst, np.inf, sizes)[inside], _MOST_EDGES)][::-1]
    place = np.zeros((data.n, 2))
    across = math.sqrt(len(vertices)) + 1  # so many labels fit across the picture, and down it
    place[vertices] = _spread_out(graph.induced_subgraph(vertices.tolist()).simplify(), 1 / across)

    ax = axes(ax)
    names = lettering(data.labels, vertices, width=16)
    make_room(ax, letters=across * (names.size[0] + 10), lines=across * (names.size[1] + 5))
    top = np.nanmax(sizes, initial=_USUAL_STUDENTIZED if data.has_uncertainties else 0) or 1
    shades = matplotlib("colors").LinearSegmentedColormap.from_list("", ["#c4cad0", "#3d8fd1", "k"])
    colours = matplotlib("cm").ScalarMappable(matplotlib("colors").Normalize(0, top), shades)
    drawn: Counter[tuple[int, ...]] = Counter()
    for edge in edges.tolist():
        ends = tuple(sorted((data.tail.item(edge), data.head.item(edge))))
        drawn[ends] += 1
        # A slight bend keeps the edges of vertices in a line apart. Repeats bend further.
        bend = (-1) ** drawn[ends] * (0.6 - 0.52 / (1 + drawn[ends] // 2))
        if is_worst[edge]:
            _line(ax, place[list(ends)], bend, color=CRITICAL, linewidth=8, alpha=0.55)
        if np.isnan(sizes[edge]):
            _line(ax, place[list(ends)], bend, color="grey", linewidth=1, linestyle="--")
        else:
            _line(ax, place[list(ends)], bend, color=colours.to_rgba(sizes[edge]), linewidth=2.5)
    box = {"boxstyle": "round,pad=0.2", "facecolor": "white", "edgecolor": "grey"}
    for text, (x, y) in zip(names.texts, place[vertices], strict=True):
        ax.text(x, y, text, ha="center", va="center", bbox=box, **names.style)
    ax.update_datalim(place[vertices])
    ax.margins(0.08)
    ax.figure.colorbar(colours, ax=ax, label="size of the studentized residual", shrink=0.7)
    ax.set(xticks=[], yticks=[], frame_on=False)
    ax.set_xlabel("Orange border: the worst cycle. Dashed: checked by nothing.", fontsize="small")
    title = (
        f"Residuals, and the worst cycle at z = {result.z:.3g}" if result.z else "No cycle fails"
    )
    part = f"{len(vertices)} of {data.n:,} vertices, {len(edges)} of {len(sizes):,} edges"
    return finish(ax, title, part if len(edges) < len(sizes) or len(vertices) < data.n else None)


def _nearest(graph: ig.Graph, centres: Ints) -> Ints:
    """The vertices to draw, in rising order: all of them, or those nearest to the `centres`."""
    sources = list(dict.fromkeys(centres.tolist()))[:_MOST_VERTICES] or [0]
    return np.sort(largest(-np.min(graph.distances(sources), axis=0), _MOST_VERTICES))


def _spread_out(graph: ig.Graph, gap: float) -> Floats:
    """Kamada and Kawai's layout in a unit square, with close vertices pushed about `gap` apart."""
    place = np.array(graph.layout("kk").coords)
    place /= np.ptp(place, axis=0).clip(1e-9)
    for _ in range(_SPREADING_STEPS):
        offsets = place[:, None] - place
        distances = np.linalg.norm(offsets, axis=2, keepdims=True).clip(1e-9)
        place += (offsets / distances * (0.8 * gap - distances).clip(0)).sum(axis=1) / 4
    return place


def _line(ax: Axes, ends: Floats, bend: float, **style: object) -> None:
    arc = {"arrowstyle": "-", "connectionstyle": f"arc3,rad={bend}", "shrinkA": 0, "shrinkB": 0}
    ax.add_patch(matplotlib("patches").FancyArrowPatch(*ends, **arc, **style))


def wins(result: Dominance, *, ax: Axes | None = None) -> Axes:
    """Draw the matrix of wins in the order of the ranks, with a frame round each upset.

    A cell has the row's wins over the column, where a tie counts half. Its colour is their share of
    that pair's matches. Of more than 40 items, the best 24 are shown.

    Args:
        result: What `pcmgraph.dominance` returned.
        ax: The axes to draw on. By default, those of a new figure.

    Returns:
        The axes.

    Raises:
        InputError: For any other kind of result.

    Example:
        >>> pg.plot.wins(pg.dominance([("a", "b", 3), ("b", "c", 2), ("c", "a", 1)])).get_title()
        'Wins of the row over the column'
    """
    expect(result, Dominance, "pcmgraph.dominance")
    n, first, second, won, lost = result._contests
    items = largest(-result.ranks.astype(np.float64), n if n <= _MOST_PLAYERS else MOST_ITEMS)
    position = np.full(n + 1, len(items))  # the items that are not shown go to an extra row
    position[items] = range(len(items))
    table = np.zeros((len(items) + 1,) * 2)
    table[position[first], position[second]], table[position[second], position[first]] = won, lost
    table = table[:-1, :-1]
    shares = table / np.where(table + table.T > 0, table + table.T, np.nan)

    ax = axes(ax)
    image = ax.imshow(shares, cmap="PRGn", vmin=-0.5, vmax=1.5, aspect="auto")
    bar = ax.figure.colorbar(image, ax=ax, label="the row's share of the wins", shrink=0.7)
    bar.ax.set_ylim(0, 1)
    for row, column in np.argwhere(table + table.T > 0).tolist():
        ax.text(column, row, f"{table[row, column]:g}", ha="center", va="center", size="x-small")
    make_room(ax, letters=len(items) * (len(f"{table.max():g}") + 1))
    is_below = np.greater.outer(result.ranks[items], result.ranks[items])
    name_matrix(ax, result.labels, items, framed=is_below & (table > table.T))
    ax.set_xlabel("Framed: an upset. Blank: never met. A tie counts half.", fontsize="small")
    return finish(ax, "Wins of the row over the column", thinning(items, result.labels))
