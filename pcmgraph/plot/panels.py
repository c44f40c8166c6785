"""The picture of a panel: how the people's weights spread around the group's.

Each item has a row. Up to six people get a colour and a name each. Up to 100 are dots of one
colour, and more are summarised by quantiles, because their dots would merge into a band.
"""

import numpy as np

from pcmgraph._support.arrays import Bools, Floats
from pcmgraph.decisions.panel import Panel
from pcmgraph.decisions.people import person_name
from pcmgraph.plot.canvas import (
    COLOURS,
    CRITICAL,
    FAINT,
    MOST_ITEMS,
    PLAIN,
    Axes,
    Legend,
    axes,
    expect,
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
    expect(result, Panel, "pcmgraph.panel")
    return draw_panel(result, result._question, axes(ax))


def draw_panel(result: Panel, question: str, ax: Axes) -> Axes:
    """Draw a panel, with its question in the title unless that is ""."""
    items = largest(result.group_weights, MOST_ITEMS)
    rows, weights = np.arange(len(items)), result.weights[:, items]
    weighed = np.flatnonzero(~np.isnan(weights[:, 0]))  # the people who have weights of their own
    names, style = stacked(ax, result.people, weighed[: len(COLOURS)], gap=1.5)
    if len(weighed) <= _MOST_DOTS:
        people = draw_people(ax, weights[weighed], result.included[weighed], names)
    else:
        people = _quantile_bars(ax, weights[result.included])

    group = draw_group_weights(ax, result.group_weights[items])
    (mean,) = ax.plot(result.mean_weights[items], rows, "x", color=CRITICAL, markeredgewidth=2)
    legend = [(group, "group weights"), (mean, "mean weights"), *people]
    side_legend(ax, [handle for handle, _ in legend], [text for _, text in legend], style)

    name_rows(ax, result.labels, items)
    ax.set(xlabel="weight", xlim=(0, None))
    title = f"Weights of {result._size()}"
    if question:
        ax.title.set(**sentence("{}", question))
        title = f"{ax.get_title()}\n{title}"
    return finish(ax, title, thinning(items, result.labels))


def draw_group_weights(ax: Axes, weights: Floats) -> object:
    """Draw a stroke across each item's row at the group's weight, and a rule between the rows."""
    rows = np.arange(len(weights))
    ax.hlines(rows[1:] - 0.5, 0, 1, FAINT, linewidth=0.5, transform=ax.get_yaxis_transform())
    return ax.vlines(weights, rows - 0.4, rows + 0.4, color="black", linewidth=2, zorder=3)


def dot_heights(weights: Floats) -> Floats:
    """The height of each dot. A person is at the same offset within every item's row."""
    people, items = weights.shape
    offsets = np.linspace(-_HALF_HEIGHT, _HALF_HEIGHT, people + 2)[1:-1]
    heights: Floats = np.arange(items) + offsets[:, None]
    return heights


def draw_people(ax: Axes, weights: Floats, is_member: Bools, names: list[str]) -> Legend:
    """Draw a dot for each weight, hollow if its person is left out. A few people get colours."""
    heights, legend = dot_heights(weights), []
    # Each set of people shares a colour and an entry of the legend.
    if len(weights) <= len(COLOURS):
        everyone = np.arange(len(weights))
        sets = [(everyone == k, COLOURS[k], person_name(name)) for k, name in enumerate(names)]
    else:
        sets = [(who, PLAIN, "a person") for who in (is_member, ~is_member) if who.any()]
    for who, colour, text in sets:
        fill, remark = ("full", "") if is_member[who].all() else ("none", " (left out)")
        x, y = weights[who].ravel(), heights[who].ravel()
        look = {"markersize": 4, "alpha": 0.55} if len(weights) > len(COLOURS) else {}
        (dots,) = ax.plot(x, y, "o", color=colour, fillstyle=fill, **look)
        legend.append((dots, text + remark))
    return legend


def _quantile_bars(ax: Axes, weights: Floats) -> Legend:
    rows, legend = np.arange(weights.shape[1]), []
    for share, height, colour in (90, 0.2, FAINT), (50, 2 * _HALF_HEIGHT, COLOURS[4]):
        low, high = np.percentile(weights, [50 - share / 2, 50 + share / 2], axis=0)
        bars = ax.barh(rows, high - low, height, left=low, color=colour)
        legend.append((bars, f"middle {share}% of people"))
    return legend
