"""Pictures of one set of weights: the weights, their errors, their levels, and an overview."""

from collections.abc import Callable
from functools import partial
from io import BytesIO
from typing import TYPE_CHECKING

import numpy as np

from pcmgraph._support.arrays import Floats, Ints
from pcmgraph.lwae.polytope import count_heavier, room_around
from pcmgraph.lwae.solution import Solution
from pcmgraph.model.pcm import PCMLike
from pcmgraph.model.weights import normalised, unlogged
from pcmgraph.plot.canvas import (
    CRITICAL,
    FAINT,
    MOST_ITEMS,
    PLAIN,
    Axes,
    Fit,
    Weighable,
    axes,
    finish,
    name_matrix,
    name_rows,
    sheet,
    solved,
)
from pcmgraph.plot.networks import Layout, network

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_LEAST_WEIGHT = 1e-200  # matplotlib cannot lay out an axis that spans all floats
_WIDEST_LINEAR_RANGE = 100  # the largest weight over the smallest; past it, the axis is logarithmic
_MOST_ITEMS_WITH_NUMBERS = 8
_BAR_COLOUR = "#8fc1e0"


def weights(pcm: Weighable, *, ax: Axes | None = None) -> Axes:
    """Draw the weights, largest first, with their values.

    If other weights have the same worst error, a hatched box shows each item's range over all of
    them. That range is exact, and is no confidence interval. The axis is logarithmic if the largest
    weight is more than 100 times the smallest.

    Args:
        pcm: A PCM or its `Solution`, or a `Ranking` to draw another method's weights.
        ax: The axes to draw on. By default, those of a new figure.

    Returns:
        The axes.

    Example:
        >>> pg.plot.weights(pg.examples.paper_4x4).figure.savefig("weights.png")
    """
    fit, ax = Fit.of(pcm), axes(ax)
    n, half = fit.data.n, MOST_ITEMS // 2
    heavier = count_heavier(fit.log_weights, than=fit.log_weights)
    items, thinning = np.argsort(heavier, kind="stable"), None  # ties keep the order of a ranking
    if n > MOST_ITEMS:
        items = np.concatenate([items[:half], items[-half:]])
        thinning = f"the {half} largest and {half} smallest of {n:,}"
        ax.axhline(half - 0.5, color=FAINT, linestyle=":")
    rows, values = np.arange(len(items)), normalised(fit.log_weights)[items]
    low = high = values
    if fit.solution and fit.solution.dimension:
        low, high = unlogged(room_around(fit.solution).log_weight_bounds(items)).T

    if high.max() <= _WIDEST_LINEAR_RANGE * values.min():
        ax.barh(rows, values, height=0.7, color=_BAR_COLOUR)
    else:  # a bar needs a zero to start from, and a logarithmic axis has none
        ax.plot(values.clip(_LEAST_WEIGHT), rows, "o", color=PLAIN, zorder=3)
        ax.set_xscale("log")
    caption = "weight, of a total of 1"
    if (low < high).any():
        _draw_ranges(ax, low.clip(_LEAST_WEIGHT), high.clip(_LEAST_WEIGHT))
        caption += "\nHatched: other weights with the same worst error.\nNot a confidence interval."
    ax.set_xlabel(caption, fontsize="small")

    name_rows(ax, fit.data.labels, items)
    beside = {"transform": ax.get_yaxis_transform(), "va": "center", "fontsize": "small"}
    for row, value in zip(rows, values, strict=True):
        ax.text(1.02, row, f"{value:.3g}", **beside)
    return finish(ax, "Weights" if fit.solution else f"Weights by {fit.method}", thinning)


def _draw_ranges(ax: Axes, low: Floats, high: Floats) -> None:
    style = {"fill": False, "hatch": "/////", "edgecolor": "#333333", "linewidth": 0.5}
    for box in ax.barh(np.arange(len(low)), high - low, height=0.35, left=low, **style):
        box.sticky_edges.x.clear()  # or the axis would end exactly at the leftmost box


def errors(pcm: Weighable, *, ax: Axes | None = None) -> Axes:
    """Draw the matrix of errors a_ij - v_i / v_j, with a frame around the worst.

    A pair that was not compared has no error, and is hatched. For a ranking by ``"log-chebyshev"``
    the cells hold the factors a_ij / (v_i / v_j), since that method minimises the worst factor.

    Args:
        pcm: A PCM or its `Solution`, or a `Ranking` to draw another method's errors.
        ax: The axes to draw on. By default, those of a new figure.

    Returns:
        The axes.

    Example:
        >>> pg.plot.errors(pg.examples.saaty_house_incomplete).get_xlabel()
        'Hatched: the pair was not compared.'
    """
    fit, ax = Fit.of(pcm), axes(ax)
    n, items = fit.data.n, _with_worst_errors(fit)
    arcs = fit.data.network.moved(fit.log_weights)
    arcs = arcs.subset(np.isin(arcs.tail, items) & np.isin(arcs.head, items))
    rows, columns = np.searchsorted(items, arcs.tail), np.searchsorted(items, arcs.head)
    # After `moved`, an arc's shift is ln(v_i / v_j).
    gaps = np.log(arcs.a) - arcs.shift if fit.is_by_factor else arcs.a - np.exp(arcs.shift)
    matrix = np.full((len(items), len(items)), np.nan)
    np.fill_diagonal(matrix, 0)
    matrix[rows, columns] = gaps

    limit = fit.z if fit.z > 0 else 1.0
    image = ax.imshow(matrix, cmap="RdBu_r", vmin=-limit, vmax=limit, aspect="auto")
    scale = ax.figure.colorbar(image, ax=ax, label="judged minus fitted, row against column")
    if fit.is_by_factor:
        scale.set_label("judged over fitted, row against column")
        scale.set_ticks([-limit, 0, limit], labels=[f"{x:.6g}" for x in np.exp([-limit, 0, limit])])
    if np.isnan(matrix).any():  # such cells are transparent, so the background shows
        ax.patch.set(hatch="xxx", edgecolor="#9aa1a8")
        ax.set_xlabel("Hatched: the pair was not compared.", fontsize="small")
    if n <= _MOST_ITEMS_WITH_NUMBERS:
        for row, column, gap in zip(rows, columns, gaps * (abs(gaps) > 1e-9 * limit), strict=True):
            ink = "white" if abs(gap) > 0.6 * limit else "black"
            text = f"{np.exp(gap):.4g}" if fit.is_by_factor else f"{gap or 0:.2g}"
            ax.text(column, row, text, ha="center", va="center", fontsize="x-small", color=ink)
    name_matrix(ax, fit.data.labels, items, framed=abs(matrix) >= limit * (1 - 1e-9))
    return finish(ax, "Errors, as factors" if fit.is_by_factor else "Errors", _thinning(n))


def levels(pcm: PCMLike | Solution, *, ax: Axes | None = None) -> Axes:
    """Draw the levels of the paper's Algorithm 4 as a dendrogram.

    Two groups of items join at the error z that fixes the ratio of their weights. The first level,
    which is the worst error, is on the left.

    Args:
        pcm: A PCM or its `Solution`.
        ax: The axes to draw on. By default, those of a new figure.

    Returns:
        The axes.

    Example:
        >>> pg.plot.levels(pg.examples.saaty_house_buying).figure.savefig("levels.png")
    """
    result, ax = solved(pcm), axes(ax)
    items = _in_merge_order(result)
    shown = {result.labels[item] for item in items}
    start = _start_of_branches(result, shown)
    # The (z, row) at which each group's branch ends so far, by the label of its first item.
    branch_ends = {result.labels[item]: (start, float(row)) for row, item in enumerate(items)}
    for number, level in enumerate(result.levels):
        for parts in level.joined:
            ends = [branch_ends.pop(label) for label in parts if label in branch_ends]
            if len(ends) > 1:
                zs, rows = zip(*ends, strict=True)
                colour = CRITICAL if number == 0 else PLAIN
                ax.hlines(rows, zs, level.z, color=colour)
                ax.vlines(level.z, min(rows), max(rows), color=colour)
                ends = [(level.z, (min(rows) + max(rows)) / 2)]
            if ends:
                branch_ends[parts[0]] = ends[0]
    name_rows(ax, result.labels, items)
    ax.set_xlim(start, ax.get_xlim()[0])
    ax.set_xlabel("z at which the ratios are fixed", fontsize="small")
    return finish(ax, "Levels", _thinning(len(result.labels)))


def overview(pcm: Weighable, *, layout: "Layout | None" = None) -> "Figure":
    """Draw `weights`, `network`, `levels` and `errors` on one sheet.

    Args:
        pcm: A PCM or its `Solution`, or a `Ranking` to draw another method's weights. Other methods
            have no levels, so their sheet has three pictures.
        layout: As in `network`.

    Returns:
        A matplotlib figure that is not one of pyplot's, so it needs no screen.

    Example:
        >>> pg.plot.overview(pg.examples.saaty_house_buying).savefig("house.png")
    """
    figure: Figure = sheet(list(overview_pictures(pcm, layout).values()))
    # A notebook learns to show figures when pyplot makes its first one. This figure does not come
    # from pyplot, so it needs a method of its own.
    vars(figure)["_repr_png_"] = partial(_png, figure)
    return figure


def overview_pictures(
    pcm: Weighable, layout: "Layout | None" = None
) -> dict[str, Callable[..., Axes]]:
    """The pictures of `overview` by name, each as a function that takes ``ax=``."""
    solution = Fit.of(pcm).solution
    pictures = {
        "weights": partial(weights, solution or pcm),
        "network": partial(network, solution or pcm, layout=layout),
    }
    if solution:
        pictures["levels"] = partial(levels, solution)
    return {**pictures, "errors": partial(errors, solution or pcm)}


def _start_of_branches(result: Solution, shown: set[str]) -> float:
    """The z at the left edge of a dendrogram: before the first level, by a tenth of the width."""
    # The levels that join a shown item to others.
    joining = (one for one in result.levels if any(parts[-1] in shown for parts in one.joined))
    last_z = min((level.z for level in joining), default=0.0)
    if last_z < result.z:
        return result.z + 0.1 * (result.z - last_z)
    return 1.1 * result.z if result.z > 0 else 0.1


def _png(figure: "Figure") -> bytes:
    image = BytesIO()
    figure.savefig(image, format="png")
    return image.getvalue()


def _with_worst_errors(fit: Fit) -> list[int]:
    """As many items as a picture can name, in their own order: those with the worst errors."""
    if fit.solution:
        return _first_fixed(fit.solution)
    arcs = fit.data.network
    worst_first: Ints = np.argsort(-fit.errors(), kind="stable")
    ends = np.column_stack([arcs.tail, arcs.head])[worst_first].ravel().tolist()
    ends.append(0)  # a single item is the end of no arc
    return sorted(list(dict.fromkeys(ends))[:MOST_ITEMS])


def _first_fixed(result: Solution) -> list[int]:
    """As many items as a picture can name, in their own order: those of the first levels."""
    on_cycle = (label for arc in result.levels[0].cycle for label in arc)
    joined = (label for level in result.levels for parts in level.joined for label in parts)
    chosen = set(list(dict.fromkeys([*on_cycle, *joined, *result.labels]))[:MOST_ITEMS])
    return [item for item, label in enumerate(result.labels) if label in chosen]


def _thinning(n: int) -> str | None:
    return f"the {MOST_ITEMS} of {n:,} items with the worst errors" if n > MOST_ITEMS else None


def _in_merge_order(result: Solution) -> list[int]:
    """The items to name, in an order that keeps each group together."""
    groups = {result.labels[item]: [item] for item in _first_fixed(result)}
    for level in result.levels:
        for parts in level.joined:
            groups[parts[0]] = [item for label in parts for item in groups.pop(label, [])]
    return groups[result.labels[0]]
