"""Pictures of a hierarchy: its tree, where its weights come from, and how they could move."""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from pcmgraph._support.display import text_width
from pcmgraph.decisions.hierarchy import Hierarchy
from pcmgraph.decisions.hierarchy.synthesis import Link
from pcmgraph.decisions.sensitivity import Sensitivity
from pcmgraph.plot.canvas import (
    COLOURS,
    CRITICAL,
    FAINT,
    LINE_WIDTH,
    MOST_ITEMS,
    PLAIN,
    Axes,
    Point,
    axes,
    expect,
    finish,
    largest,
    make_room,
    matplotlib,
    name_rows,
    sentence,
    side_legend,
    stacked,
    thinning,
)

_MOST_SERIES = 2 * len(COLOURS)  # each colour is used plain, and then hatched or dashed

# The tree has one column for each depth. Its columns are 1 apart, and so are its rows.
_BOX_WIDTH = 0.62
_GAP = 1 - _BOX_WIDTH
_MOST_CRITERIA = 40
_MOST_ALTERNATIVES = 8

_Weights = dict[str, float]
_Places = dict[str, Point]
"""The column and the row of each criterion's box."""
_Box = tuple[str, Point, float, bool]
"""A name, its place, its global weight, and whether it leads. Two boxes may share a name."""


def tree(result: Hierarchy, *, ax: Axes | None = None) -> Axes:
    """Draw the hierarchy from left to right: the goal, the criteria, and the alternatives.

    Each box has a name and its global weight, and the line to a criterion has its local weight.
    A line's width is the share of the whole decision that flows along it. A large hierarchy is
    thinned to its heaviest criteria and best alternatives.

    Args:
        result: The result of `pcmgraph.hierarchy`.
        ax: The axes to draw on. By default, those of a new figure.

    Returns:
        The axes.

    Raises:
        InputError: If `result` is not a `Hierarchy`.

    Example:
        >>> h = pg.hierarchy({"lunch": {"taste": 3, "price": 1}}, alternatives=False)
        >>> pg.plot.tree(h).get_title()
        'Global weights in the boxes, local weights on the lines'
    """
    expect(result, Hierarchy, "pcmgraph.hierarchy")
    flow = result._flow
    weights = dict(zip(result.labels, result.weights.tolist(), strict=True)) | flow.importance
    links = _heaviest_links(result, weights)
    places = _lay_out(result.root, links)
    omitted = []
    if len(places) < len(flow.shape.criteria):
        omitted.append(f"{len(places) - 1} of {len(flow.shape.criteria) - 1:,} criteria")

    ax = axes(ax)
    _criterion_lines(ax, places, links, weights)
    leaders = () if flow.shape.has_alternatives else result.leaders
    boxes = [(name, place, weights[name], name in leaders) for name, place in places.items()]
    if flow.shape.has_alternatives:
        boxes += _alternatives(ax, places, result)
        if len(result.labels) > _MOST_ALTERNATIVES:
            omitted.append(f"the best {_MOST_ALTERNATIVES} of {len(result.labels):,} alternatives")
    _draw_boxes(ax, boxes)
    title = "Global weights in the boxes, local weights on the lines"
    return finish(ax, title, ", ".join(omitted))


def hierarchy(result: Hierarchy, *, ax: Axes | None = None) -> Axes:
    """Draw each alternative's weight as a bar, stacked from the lowest criteria's contributions.

    Args:
        result: The result of `pcmgraph.hierarchy`.
        ax: The axes to draw on. By default, those of a new figure.

    Returns:
        The axes.

    Raises:
        InputError: If `result` is not a `Hierarchy`.

    Example:
        >>> h = pg.hierarchy({"lunch": {"taste": 3, "price": 1}}, alternatives=False)
        >>> [float(bar.get_width()) for bar in pg.plot.hierarchy(h).patches]
        [0.75, 0.25]
    """
    expect(result, Hierarchy, "pcmgraph.hierarchy")
    ax, items = axes(ax), largest(result.weights, MOST_ITEMS)
    parts = np.array([result._flow.direct_contribution(node) for node in result.covering])
    named = np.sort(largest(parts.sum(axis=1), _MOST_SERIES))  # the criteria that get a colour
    texts, style = stacked(ax, result.covering, named)
    rows, left, bars = np.arange(len(items)), np.zeros(len(items)), []
    for series, widths in enumerate(parts[named][:, items]):
        is_hatched, colour = divmod(series, len(COLOURS))
        look = {"color": COLOURS[colour], "hatch": "///" if is_hatched else None}
        bars.append(ax.barh(rows, widths, left=left, edgecolor="white", **look))
        left = left + widths
    if others := len(parts) - len(named):
        bars.append(ax.barh(rows, result.weights[items] - left, left=left, color=FAINT))
        texts.append(f"{others:,} more")
    totals = [f"{weight:.3g}" for weight in result.weights[items]]
    ax.bar_label(bars[-1], totals, padding=3, fontsize="small")
    side_legend(ax, bars, texts, style)
    name_rows(ax, result.labels, items)
    ax.set(xlabel="weight", xlim=(0, 1.2 * result.weights.max()))
    return finish(ax, "Contributions of the criteria", thinning(items, result.labels))


def sensitivity(result: Sensitivity, *, ax: Axes | None = None) -> Axes:
    """Draw the alternatives' weights against a criterion's, and shade where the leader stays.

    Args:
        result: The result of `Hierarchy.sensitivity`.
        ax: The axes to draw on. By default, those of a new figure.

    Returns:
        The axes.

    Raises:
        InputError: If `result` is not a `Sensitivity`.

    Example:
        >>> h = pg.hierarchy({"lunch": {"taste": 3, "price": 1}}, alternatives=False)
        >>> pg.plot.sensitivity(h.sensitivity("price")).get_xlabel()
        'local weight of price under lunch'
    """
    expect(result, Sensitivity, "Hierarchy.sensitivity")
    ax, points = axes(ax), np.linspace(0, 1, 101)
    curves = np.array([result.weights_at(point) for point in points])
    # Show the alternatives that come nearest to the lead anywhere, in their present order.
    best_share_of_leader = (curves / curves.max(axis=1, keepdims=True)).max(axis=0)
    items = largest(best_share_of_leader, _MOST_SERIES)
    items = items[largest(result.weights_at(result.local_weight)[items], _MOST_SERIES)]
    lines = []
    for series, item in enumerate(items):
        is_dashed, colour = divmod(series, len(COLOURS))
        lines += ax.plot(points, curves[:, item], "--" if is_dashed else "-", c=COLOURS[colour])
    now = ax.axvline(result.local_weight, color="black", linestyle=":", linewidth=1)
    stable = ax.axvspan(*result.stable, color=FAINT, alpha=0.35, linewidth=0)
    texts, style = stacked(ax, result.labels, items, gap=1)
    side_legend(ax, [*lines, now, stable], [*texts, "now", "the lead stays"], style)
    ax.xaxis.label.set(**sentence("local weight of {} under {}", result.criterion, result.parent))
    ax.set(ylabel="weight", xlim=(0, 1), ylim=(0, None))
    return finish(ax, "Sensitivity", thinning(items, result.labels))


def _heaviest_links(result: Hierarchy, weights: _Weights) -> list[Link]:
    """The links among as many of the heaviest criteria as fit into `MOST_ITEMS` rows."""
    links = list(result._flow.criterion_links())
    heaviest = sorted(result._flow.shape.criteria[1:], key=lambda name: -weights[name])
    kept: list[Link] = []
    for count in range(min(len(heaviest), _MOST_CRITERIA), 0, -1):
        chosen, reached, kept = set(heaviest[:count]), {result.root}, []
        for link in links:  # from the root down
            if link[0] in reached and link[1] in chosen:
                reached.add(link[1])
                kept.append(link)
        if len(reached - {parent for parent, _, _ in kept}) <= MOST_ITEMS:
            break
    return kept


def _lay_out(root: str, links: list[Link]) -> _Places:
    """Give each lowest criterion a row, and centre each parent on its children.

    A criterion with several parents is placed under the last of them, which is to its left.
    """
    column, main_parent = {root: 0}, {}
    for parent, criterion, _ in links:
        if column[parent] + 1 >= column.get(criterion, 0):
            column[criterion], main_parent[criterion] = column[parent] + 1, parent
    children = defaultdict(list)
    for criterion, parent in main_parent.items():
        children[parent].append(criterion)

    lowest: list[str] = []
    places: _Places = {}

    def place(name: str) -> float:
        rows = [place(child) for child in children[name]]
        if not rows:
            rows = [len(lowest)]
            lowest.append(name)
        places[name] = column[name], (rows[0] + rows[-1]) / 2
        return places[name][1]

    place(root)
    return places


def _criterion_lines(ax: Axes, places: _Places, links: list[Link], weights: _Weights) -> None:
    """Draw each link so that it arrives level, with its local weight just before the box."""
    arriving = defaultdict(list)
    for link in links:
        arriving[link[1]].append(link)
    backing = {"facecolor": "white", "edgecolor": "none", "pad": 0.6}
    for criterion, own in arriving.items():
        x, y = places[criterion]
        own.sort(key=lambda link: places[link[0]][1])
        for k, (parent, _, local_weight) in enumerate(own):
            height = y + 0.55 * ((k + 0.5) / len(own) - 0.5)  # several parents arrive apart
            level_from, end = x - _BOX_WIDTH / 2 - 0.68 * _GAP, x - _BOX_WIDTH / 2
            share = weights[parent] * local_weight
            _line(ax, places[parent], [(level_from, height), (end, height)], share)
            look = {"ha": "center", "va": "center", "fontsize": "x-small", "bbox": backing}
            ax.text((level_from + end) / 2, height, f"{local_weight:.3f}", **look)


def _alternatives(ax: Axes, places: _Places, result: Hierarchy) -> Iterator[_Box]:
    """Give the best alternatives a last column, and draw the lowest criteria's lines to them."""
    best = largest(result.weights, _MOST_ALTERNATIVES)
    last_column, last_row = np.max(list(places.values()), axis=0).tolist()
    x, spacing = last_column + 1, max((last_row + 1) / len(best), 1)
    covering = [node for node in result.covering if node in places]
    for rank, item in enumerate(best.tolist()):
        y = last_row / 2 + spacing * (rank - (len(best) - 1) / 2)
        name = result.labels[item]
        yield name, (x, y), result.weights[item], name in result.leaders
        for node in covering:
            _line(ax, places[node], [(x - _BOX_WIDTH / 2, y)], result.contributions[node][item])


def _line(ax: Axes, box: Point, arrival: list[Point], share: float) -> None:
    """Draw a line from a box, level up to the last gap, and on through the points of `arrival`."""
    x, y = box
    path = [(x + _BOX_WIDTH / 2, y), (arrival[-1][0] - _GAP, y), *arrival]
    ax.plot(*zip(*path, strict=True), color=FAINT, linewidth=0.4 + 8 * share, zorder=1)


def _draw_boxes(ax: Axes, boxes: list[_Box]) -> None:
    """Draw each name with its weight, and fit the axes around the boxes."""
    columns, rows = np.array([place for _, place, _, _ in boxes]).T
    top, bottom = rows.min() - 0.5, rows.max() + 0.5
    labels = [name for name, *_ in boxes]
    width = _letters_in_a_box(ax, labels, columns.max() + 0.7)
    # The gap between two names holds a weight and the boxes' margins.
    names = stacked(ax, labels, range(len(labels)), width, gap=1.5, rows=bottom - top)
    height = min(0.86, (bottom - top) * (names.size[1] + 2) / make_room(ax)[1])
    for text, (_, (x, y), weight, leads) in zip(names.texts, boxes, strict=True):
        corner = x - _BOX_WIDTH / 2, y - height / 2
        colour = CRITICAL if leads else PLAIN
        look = {"facecolor": "white", "edgecolor": colour, "zorder": 2}
        ax.add_patch(matplotlib("patches").Rectangle(corner, _BOX_WIDTH, height, **look))
        ax.text(x, y, f"{text}\n{weight:.3f}", ha="center", va="center", **names.style)
    ax.set(xlim=(-0.35, columns.max() + 0.35), ylim=(bottom, top))
    ax.set_axis_off()


def _letters_in_a_box(ax: Axes, names: list[str], columns: float) -> int:
    """The width at which to wrap the names, after making room for their longest word."""
    longest_word = max(text_width(word) for name in names for word in name.split(" "))
    wanted = np.clip(max(longest_word, max(map(text_width, names)) / 3.5), 12, LINE_WIDTH)
    # The tree has no axis labels, so it has more room than is counted. Capitals use that up.
    boxes_across = (1.05 if any(map(str.isupper, names)) else 0.85) * columns / _BOX_WIDTH
    return max(round(float(make_room(ax, letters=wanted * boxes_across)[0]) / boxes_across), 6)
