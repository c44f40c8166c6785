"""The picture of a panel: how the people's weights spread around the group's.

Each item has a row. Up to six people get a colour and a name each. Up to 100 are dots of one
colour, and more are summarised by quantiles, because their dots would merge into a band.
"""

from typing import Any

import numpy as np

from pcmgraph._arrays import Bools, Floats
from pcmgraph.decisions.panel import Panel
from pcmgraph.decisions.people import person_name
from pcmgraph.errors import InputError
from pcmgraph.plot.canvas import (
    COLOURS,
    CRITICAL,
    FAINT,
    MOST_ITEMS,
    PLAIN,
    Axes,
    axes,
    finish,
    largest,
    name_rows,
    sentence,
    side_legend,
    stacked,
    thinning,
)

_MOST_DOTS = 100  # in one row
_HALF_HEIGHT = 0.28  # of the band that the dots fill, where rows are 1 apart

_Legend = list[tuple[Any, str]]
"""Entries for the legend: something that was drawn, and its text."""


def panel(result: Panel, *, ax: Axes | None = None) -> Axes:
    """Draw the people's weights for each item, with the group's weights found in both ways.

    Each person is a dot, which is named if there are few and hollow if the person is left out.
    Beyond 100 people, bars show the quantiles of the people who count in the group.

    Args:
        result: The result of `pcmgraph.panel`.
        ax: The axes to draw on. By default, those of a new figure.

    Returns:
        The axes.

    Raises:
        InputError: If `result` is not a `Panel`.

    Example:
        >>> ax = pg.plot.panel(pg.panel(pg.random.saaty(4, size=5, seed=1)))
        >>> ax.get_title()
        'Weights of 5 people'
    """
    if not isinstance(result, Panel):
        raise InputError("A Panel was expected. Give the result of pcmgraph.panel.")
    return draw_panel(result, result._question, axes(ax))


def draw_panel(result: Panel, question: str, ax: Axes) -> Axes:
    """Draw a panel, with its question in the title unless that is ""."""
    items = largest(result.group_weights, MOST_ITEMS)
    rows, weights = np.arange(len(items)), result.weights[:, items]
    weighed = np.flatnonzero(~np.isnan(weights[:, 0]))  # the people who have weights of their own
    is_member = result.included[weighed]
    names, style = stacked(ax, result.people, weighed[: len(COLOURS)], gap=1.5)
    if len(weighed) <= len(COLOURS):
        people = _named_dots(ax, weights[weighed], is_member, names)
    elif len(weighed) <= _MOST_DOTS:
        people = _plain_dots(ax, weights[weighed], is_member)
    else:
        people = _quantile_bars(ax, weights[result.included])

    ends = rows - 1.4 * _HALF_HEIGHT, rows + 1.4 * _HALF_HEIGHT
    group = ax.vlines(result.group_weights[items], *ends, color="black", linewidth=2)
    (mean,) = ax.plot(result.mean_weights[items], rows, "x", color=CRITICAL, markeredgewidth=2)
    legend = [(group, "group weights"), (mean, "mean weights"), *people]
    side_legend(ax, [handle for handle, _ in legend], [text for _, text in legend], style)

    name_rows(ax, result.labels, items)
    for row in rows[1:]:
        ax.axhline(row - 0.5, color=FAINT, linewidth=0.5)
    ax.set(xlabel="weight", xlim=(0, None))
    title = f"Weights of {result._size()}"
    if question:
        ax.title.set(**sentence("{}", question))
        title = f"{ax.get_title()}\n{title}"
    return finish(ax, title, thinning(items, result.labels))


def _dot_heights(weights: Floats) -> Floats:
    """The height of each dot. A person is at the same offset within every item's row."""
    people, items = weights.shape
    offsets = np.linspace(-_HALF_HEIGHT, _HALF_HEIGHT, people + 2)[1:-1]
    heights: Floats = np.arange(items) + offsets[:, None]
    return heights


def _named_dots(ax: Axes, weights: Floats, is_member: Bools, names: list[str]) -> _Legend:
    heights, legend = _dot_heights(weights), []
    for k, name in enumerate(map(person_name, names)):
        fill, text = ("full", name) if is_member[k] else ("none", f"{name} (left out)")
        (dots,) = ax.plot(weights[k], heights[k], "o", color=COLOURS[k], fillstyle=fill)
        legend.append((dots, text))
    return legend


def _plain_dots(ax: Axes, weights: Floats, is_member: Bools) -> _Legend:
    heights, legend = _dot_heights(weights), []
    for who, fill, text in (is_member, "full", "a person"), (~is_member, "none", "left out"):
        if who.any():
            x, y = weights[who].ravel(), heights[who].ravel()
            (dots,) = ax.plot(x, y, "o", color=PLAIN, fillstyle=fill, markersize=4, alpha=0.55)
            legend.append((dots, text))
    return legend


def _quantile_bars(ax: Axes, weights: Floats) -> _Legend:
    rows, legend = np.arange(weights.shape[1]), []
    for share, height, colour in (90, 0.2, FAINT), (50, 2 * _HALF_HEIGHT, COLOURS[4]):
        low, high = np.percentile(weights, [50 - share / 2, 50 + share / 2], axis=0)
        bars = ax.barh(rows, high - low, height, left=low, color=colour)
        legend.append((bars, f"middle {share}% of people"))
    return legend
