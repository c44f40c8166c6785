"""The picture of the comparisons as a network, and the ways to lay a network out."""

import math
from collections.abc import Mapping, Sequence
from contextlib import suppress
from typing import Any, TypeAlias

import igraph as ig
import numpy as np

from pcmgraph._support.arrays import Floats, Ints, is_frame
from pcmgraph.errors import InputError
from pcmgraph.lwae.digraphs import cyclic_graph
from pcmgraph.model.judgements import Judgements
from pcmgraph.model.labels import in_label_order
from pcmgraph.plot.canvas import (
    CRITICAL,
    FAINT,
    GROUPS,
    MOST_ITEMS,
    Axes,
    Fit,
    Weighable,
    axes,
    callouts,
    finish,
    largest,
    make_room,
    matplotlib,
    stacked,
)

Layout: TypeAlias = "str | ig.Layout | Sequence[Sequence[float]] | Mapping[Any, Sequence[float]]"
"""The name of a layout, or the position (x, y) of each item: in the items' order, or by label."""

_ON_NO_CYCLE = "#6b7580"
_MOST_PAIRS = 1500
_MOST_ARROWS = 100
_MOST_CALLOUTS = 8  # for the critical items, and again for the heaviest
_SMOOTHING_STEPS = 60


def network(pcm: Weighable, *, ax: Axes | None = None, layout: "Layout | None" = None) -> Axes:
    """Draw the comparisons as a network, with the worst errors on top as arrows.

    A grey line is a compared pair. An arrow from i to j says that the weights rate i too low
    against j, by the worst error z. For the optimal weights, the arrows are the arcs of the paper's
    digraph D'. They form the critical cycles, whose items are coloured. For a ranking by
    ``"log-chebyshev"``, the arrows have the worst factor, which is what that method minimises.

    On ratios that come from wins, a critical cycle shows where one score for each item fits worst.
    It need not be a cycle of wins: it arises even where the stronger side won every match.

    Args:
        pcm: A PCM or its `Solution`, or a `Ranking` to draw another method's weights.
        ax: The axes to draw on. By default, those of a new figure.
        layout: Where the items go. ``"circle"`` is the default for up to 24 items. ``"weight"`` is
            the default for more: heavier items are higher, and items that are compared with each
            other stand near each other. Any other name goes to igraph's ``Graph.layout``, such as
            ``"fr"``. You can also give each item's (x, y): in order, or by label in a dict, a
            Series or a DataFrame of two columns.

    Returns:
        The axes.

    Raises:
        InputError: If the layout is not known, or does not give each item a position.

    Example:
        >>> pg.plot.network(pg.examples.paper_4x4, layout="weight").get_title()
        'Critical cycles at z = 0.5'
    """
    fit = Fit.of(pcm)
    data, arrows = fit.data, _worst_arcs(fit)
    if layout is None:
        layout = "circle" if data.n <= MOST_ITEMS else "weight"
    name = layout if isinstance(layout, str) else ""
    named = _items_to_name(fit, arrows)
    place = _positions(fit, layout, named)

    ax = axes(ax)
    pairs_drawn = _draw_pairs(ax, data, place)
    _draw_items(ax, fit, place, named)
    gap = 7 if data.n <= MOST_ITEMS else 3
    style = {"arrowstyle": "-|>", "color": CRITICAL, "linewidth": 1.8}
    for tail, head in arrows[:_MOST_ARROWS]:
        arrow = style | {"shrinkA": gap, "shrinkB": gap}
        ax.annotate("", place[head], place[tail], arrowprops=arrow, zorder=4)
    if name == "circle":
        _name_around_circle(ax, data.labels, named, place)
    else:
        colours = [CRITICAL if any(item in arc for arc in arrows) else "#333333" for item in named]
        names = stacked(ax, data.labels, named)
        callouts(ax, place[named], names, colours, top=(1.02, 0.97), bottom=(1.02, 0.03))
    _label_axes(ax, fit, is_by_weight=name == "weight")

    counts = [
        (len(named), data.n, "items named"),
        (pairs_drawn, data.pair_count, "pairs drawn"),
        (len(arrows[:_MOST_ARROWS]), len(arrows), "arrows"),
    ]
    left_out = [f"{shown:,} of {total:,} {what}" for shown, total, what in counts if shown < total]
    if fit.z == 0:
        title = "Consistent: no critical cycle"
    elif fit.is_by_factor:
        title = f"Worst factor of {fit.method}: {np.exp(fit.z):.6g}"
    elif fit.solution:
        what = "Worst misfit to one score" if data.is_from_wins else "Critical cycles"
        title = f"{what} at z = {fit.z:.4g}"
    else:
        title = f"Worst error of {fit.method}: z = {fit.z:.4g}"
    return finish(ax, title, ", ".join(left_out))


def _worst_arcs(fit: Fit) -> list[tuple[int, int]]:
    """The arcs on critical cycles, or for another method's weights the arcs of the worst error."""
    if fit.z == 0:
        return []
    if fit.solution:
        return list(cyclic_graph(fit.solution.pcm, fit.solution, fit.z).get_edgelist())
    worst = fit.data.network.subset(fit.errors() >= fit.z * (1 - 1e-9))
    return list(zip(worst.tail.tolist(), worst.head.tolist(), strict=True))


def _items_to_name(fit: Fit, arrows: list[tuple[int, int]]) -> list[int]:
    """All the items of a small network. Of a large one, the heaviest and some at the arrows."""
    if fit.data.n <= MOST_ITEMS:
        return list(range(fit.data.n))
    at_arrows = list(dict.fromkeys(item for arc in arrows for item in arc))[:_MOST_CALLOUTS]
    return list(dict.fromkeys([*at_arrows, *largest(fit.log_weights, _MOST_CALLOUTS).tolist()]))


# Layouts


def _positions(fit: Fit, layout: Layout, named: list[int]) -> Floats:
    """A row (x, y) for each item."""
    data = fit.data
    if isinstance(layout, str):
        if layout == "circle":
            return _on_circle(fit, named)
        if layout == "weight":
            heights = fit.log_weights - fit.log_weights.max()
            return np.column_stack([_neighbours_together(data), heights / math.log(10)])
        return _igraph_layout(data, layout)
    positions = _in_item_order(layout, data.labels)
    try:
        place = np.array(positions, dtype=np.float64)
    except (TypeError, ValueError):
        place = np.empty(0)
    if place.shape != (data.n, 2) or not np.isfinite(place).all():
        raise InputError(f"The layout must be a name, or give (x, y) for each of {data.n:,} items.")
    return place


def _in_item_order(layout: Any, labels: tuple[str, ...]) -> Any:
    """A user's positions in the order of the items. The positions themselves are not checked."""
    if isinstance(layout, ig.Layout):
        return layout.coords
    if isinstance(layout, Mapping):  # it may have other keys too, such as those of a larger graph
        by_label = {str(label): position for label, position in layout.items()}
        if missing := [label for label in labels if label not in by_label]:
            raise InputError(f"The layout has no position for {missing[0]!r}. Give each item one.")
        return [by_label[label] for label in labels]
    if is_frame(layout) or hasattr(layout, "iloc"):  # a DataFrame or a Series
        rows = layout.apply(tuple, axis=1) if layout.ndim == 2 else layout
        return in_label_order(rows, labels, value="position")
    return layout


def _igraph_layout(data: Judgements, name: str) -> Floats:
    graph = ig.Graph(data.n, list(zip(data.first.tolist(), data.second.tolist(), strict=True)))
    with suppress(KeyError, TypeError, ValueError, ig.InternalError):
        place = np.array(graph.layout(name).coords, dtype=np.float64)
        if place.shape == (data.n, 2):  # a layout such as "sphere" has three dimensions
            return place
    raise InputError(
        f"The layout {name!r:.40} is not known, or does not suit this network. Choose circle, "
        "weight, or one of igraph's, such as fr or kk."
    )


def _on_circle(fit: Fit, named: list[int]) -> Floats:
    """Items on the unit circle. Some are spread evenly round it first, and the rest fill the gaps.

    In a small network, those are the items of a critical cycle, so that its arrows are long. In a
    large network they are the named items, so that their names do not overlap.
    """
    n = fit.data.n
    if n > MOST_ITEMS:
        first = named
    elif fit.solution:
        first = [fit.data.index[tail] for tail, _ in fit.solution.levels[0].cycle]
    else:
        first = []
    order = sorted(set(range(n)) - set(first))
    for k, item in enumerate(first):
        order.insert(k * n // len(first), item)
    angles = 2 * math.pi * (np.argsort(order) + 0.5) / n
    return np.column_stack([np.sin(angles), np.cos(angles)])


def _neighbours_together(data: Judgements) -> Floats:
    """A position from 0 to 1 for each item, near those of the items that it was compared with.

    Each step moves every item halfway to the mean of its neighbours, which draws a community
    together, and then spreads the items evenly again in their new order.
    """
    ends = np.concatenate([data.first, data.second])
    other_ends = np.concatenate([data.second, data.first])
    degrees = np.bincount(ends, minlength=data.n).clip(1)
    x = np.linspace(0, 1, data.n)
    for _ in range(_SMOOTHING_STEPS):
        smoothed = x + np.bincount(ends, x[other_ends], data.n) / degrees
        ranks: Ints = np.argsort(np.argsort(smoothed, kind="stable"))
        x = (ranks + 0.5) / data.n
    return x


# Drawing


def _draw_pairs(ax: Axes, data: Judgements, place: Floats) -> int:
    """Draw a line for each compared pair, or for an even sample of them. Returns how many."""
    sample = slice(None, None, max(math.ceil(data.pair_count / _MOST_PAIRS), 1))
    lines = np.stack([place[data.first[sample]], place[data.second[sample]]], axis=1)
    width = 0.8 * math.sqrt(100 / max(len(lines), 100))  # thinner as the lines pass 100
    style = {"color": FAINT, "linewidth": width, "zorder": 1}
    ax.add_collection(matplotlib("collections").LineCollection(lines, **style))
    return len(lines)


def _draw_items(ax: Axes, fit: Fit, place: Floats, named: list[int]) -> None:
    """Draw a dot for each item, with a colour for each group that critical cycles tie together."""
    n = fit.data.n
    colours = [_ON_NO_CYCLE] * n
    groups = fit.solution.levels[0].groups if fit.solution else ()
    for number, group in enumerate(groups):
        for label in group:
            colours[fit.data.index[label]] = GROUPS[number % len(GROUPS)]
    sizes = np.full(n, min(12.0, max(6000 / n, 1.5)))
    sizes[named] = np.clip(1560 / n, 25, 130)
    ax.scatter(*place.T, s=sizes, c=colours, linewidths=0, zorder=2)


def _name_around_circle(ax: Axes, labels: tuple[str, ...], named: list[int], place: Floats) -> None:
    """Write the labels outside the circle: horizontally for a few items, and as spokes for many."""
    as_spokes = len(named) > 12
    texts, style = names = stacked(ax, labels, named, rows=len(named) / 2)
    letters, lines = names.size
    # The radius is in lines of text, and the limits in radii. A line is as high as two letters.
    radius = max((lines + 0.5) * len(named) / (7 if as_spokes else 4.5), 6)
    across = 1.15 + 0.42 * letters / radius
    up = across if as_spokes else 1.15 + lines / radius
    make_room(ax, letters=4 * across * radius, lines=2 * up * radius)
    for text, (x, y) in zip(texts, place[named], strict=True):
        side: dict[str, Any] = {"ha": "left" if x > 0 else "right", "va": "center"}
        if as_spokes:
            angle = math.degrees(math.atan2(y, x))
            side |= {"rotation": angle if x > 0 else angle + 180, "rotation_mode": "anchor"}
        elif abs(y) > 0.8:  # or a label of several lines would cover its dot
            side["va"] = "bottom" if y > 0 else "top"
        ax.text(1.12 * x, 1.12 * y, text, **side, **style)
    ax.set(xlim=(-across, across), ylim=(-up, up), aspect="equal")


def _label_axes(ax: Axes, fit: Fit, is_by_weight: bool) -> None:
    """Say what an arrow means, and give the height a scale if it shows the weights."""
    ax.set_xticks([])
    ax.spines["bottom"].set_visible(False)
    if is_by_weight:
        ax.yaxis.set_major_formatter(lambda y, _: f"{10**y:.2g}" if y > -4 else f"1e{y:.0f}")
        ax.set_ylabel("weight / largest weight (log scale)")
        low, high = ax.get_ylim()
        steps = (1, 2, 5) if high - low < 3 else (1,)
        powers = range(math.floor(low), 1, math.ceil((high - low) / 10))
        ticks = (power + math.log10(step) for power in powers for step in steps)
        ax.set_yticks([tick for tick in ticks if low <= tick <= 0])
    else:
        ax.set_yticks([])
        ax.spines["left"].set_visible(False)
    if fit.z > 0:
        size = "by that factor" if fit.is_by_factor else "with error z"
        meaning = f"Arrow i → j: the weights rate i too low against j, {size}."
        if fit.data.is_from_wins:
            meaning += "\nIt does not mean that i beat j, so this is no test for a cycle of wins."
        ax.set_xlabel(meaning, fontsize="small", color=CRITICAL)
