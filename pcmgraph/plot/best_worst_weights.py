"""The picture of Best-Worst weights, each with its range over all the optimal weights.

A range says how far a weight can move without making the worst error any larger. It says nothing
about sampling, so it is drawn as a flat band with its own entry in the legend, and never as a
point with whiskers, which readers would take for a confidence interval.
"""

from typing import Any

import numpy as np

from pcmgraph._support.arrays import Floats, Ints
from pcmgraph.decisions.best_worst import BestWorst, BestWorstPanel
from pcmgraph.decisions.people import head_count
from pcmgraph.errors import InputError
from pcmgraph.plot.canvas import (
    COLOURS,
    MOST_ITEMS,
    PLAIN,
    Axes,
    Legend,
    axes,
    finish,
    largest,
    name_rows,
    side_legend,
    stacked,
    thinning,
)
from pcmgraph.plot.panels import dot_heights, draw_group_weights, draw_people

_RANGE_TEXT = "range with the same worst error\n(not a confidence interval)"
_RANGE_OPACITY = 0.3
_ROW_HEIGHT = 0.7  # of the 1 between two criteria


def best_worst(result: BestWorst | BestWorstPanel, *, ax: Axes | None = None) -> Axes:
    """Draw the weights of the Best-Worst Method, with the range of each over all the optima.

    The criteria are in order of weight. For a group, each criterion's row has a mark for every
    person, and a line at the geometric mean. Up to 6 people have their names and ranges shown.

    Args:
        result: What `pcmgraph.best_worst` or `pcmgraph.best_worst_panel` returned.
        ax: The axes to draw on. By default, those of a new figure.

    Returns:
        The axes.

    Raises:
        InputError: If `result` is anything else.

    Example:
        >>> r = pg.best_worst([2, 1, 4, 3, 8], [4, 8, 4, 2, 1])
        >>> pg.plot.best_worst(r).get_title()
        'Best-Worst weights: z = 1 (nonlinear model)'
    """
    if isinstance(result, BestWorstPanel) and len(result.people) == 1:
        (result,) = result.results.values()
    if isinstance(result, BestWorst):
        ax, items = axes(ax), largest(result.weights, MOST_ITEMS)
        legend, style = _draw_person(ax, result, items), {"fontsize": "small"}
        title = f"Best-Worst weights: z = {result.z:.4g}"
    elif isinstance(result, BestWorstPanel):
        ax, items = axes(ax), largest(result.mean_weights, MOST_ITEMS)
        legend, style = _draw_group(ax, result, items)
        title = f"Best-Worst weights of {head_count(len(result.people), len(result.left_out))}"
    else:
        raise InputError(
            "A Best-Worst result was expected. Give what best_worst or best_worst_panel returned."
        )
    side_legend(ax, [handle for handle, _ in legend], [text for _, text in legend], style)
    name_rows(ax, result.labels, items)
    ax.set(xlabel="weight", xlim=(0, None))
    return finish(ax, f"{title} ({result.model} model)", thinning(items, result.labels))


def _draw_person(ax: Axes, result: BestWorst, items: Ints) -> Legend:
    """A dot for each weight, on the band of its range, and its value after both."""
    rows, weights = np.arange(len(items), dtype=np.float64), result.weights[items]
    low, high = result.weight_bounds[items].T
    ax.hlines(rows, 0, low, color=PLAIN, linewidth=0.6, linestyle=":")
    (dots,) = ax.plot(weights, rows, "o", color=PLAIN)
    for row, weight, end in zip(rows, weights, high, strict=True):
        offset = {"xytext": (7, 0), "textcoords": "offset points"}
        ax.annotate(f"{weight:.3g}", (end, row), va="center", fontsize="small", **offset)
    ax.set_xlim(0, 1.2 * high.max())  # room for the values
    if result._is_unique:
        return [(dots, "weight (the only optimum)")]
    bands = _draw_ranges(ax, result, items, rows, _ROW_HEIGHT, PLAIN)
    return [(dots, "chosen weight"), (bands, _RANGE_TEXT)]


def _draw_group(ax: Axes, group: BestWorstPanel, items: Ints) -> tuple[Legend, dict[str, Any]]:
    """Give each person one height within every row. Return the legend, and its text style."""
    count = len(group.results)
    names, style = stacked(ax, tuple(group.results), range(min(count, len(COLOURS))), gap=1.5)
    weights = np.array([one.weights[items] for one in group.results.values()])
    mean = draw_group_weights(ax, group.mean_weights[items])
    legend = [(mean, "geometric mean"), *draw_people(ax, weights, np.full(count, True), names)]
    if count <= len(COLOURS):  # more bands would be thin lines, like confidence intervals
        people = zip(group.results.values(), dot_heights(weights), COLOURS, strict=False)
        bands = [
            _draw_ranges(ax, one, items, heights, 0.55 / (count + 1), colour)
            for one, heights, colour in people
            if not one._is_unique
        ]
        legend += [(band, _RANGE_TEXT) for band in bands[:1]]
    return legend, style


def _draw_ranges(
    ax: Axes, result: BestWorst, items: Ints, centres: Floats, height: float, colour: str
) -> Any:
    low, high = result.weight_bounds[items].T
    return ax.barh(centres, high - low, height, left=low, color=colour, alpha=_RANGE_OPACITY)
