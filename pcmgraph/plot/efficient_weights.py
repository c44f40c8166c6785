"""The picture of the efficient set of three or four items, with each method's weights.

The picture shows the logarithms of the weights, so that a small weight has as much room as a large
one. In logarithms, each piece of the set is still a triangle or a tetrahedron with the same
corners. The set is scaled to fit a unit square around the origin, and the rest of the picture is
placed in the same units.
"""

from fractions import Fraction
from itertools import combinations
from typing import Any, NamedTuple

import numpy as np

from pcmgraph._support.arrays import Floats
from pcmgraph._support.display import item_name
from pcmgraph.diagnostics import efficient_set as sets
from pcmgraph.diagnostics.efficiency import efficiency
from pcmgraph.errors import InputError
from pcmgraph.lwae.polytope import optimal_set
from pcmgraph.lwae.solution import Solution
from pcmgraph.methods.comparison import compare
from pcmgraph.model.numbers import spell
from pcmgraph.model.pcm import PCM, PCMLike, judgements
from pcmgraph.model.weights import WEIGHT_TOLERANCE
from pcmgraph.plot.canvas import (
    CRITICAL,
    GROUPS,
    PLAIN,
    Axes,
    Lettering,
    axes,
    callouts,
    finish,
    lettering,
    make_room,
)

# Orthogonal projections that ignore the weights' scale. Each row is the direction of one item.
_VIEWS = {
    3: np.array([[0, 2], [-1, -1], [1, -1]]) / np.sqrt([2, 6]),
    4: np.array([[-1, 1], [-1, -1], [1, 3], [1, -3]]) / np.sqrt([4, 20]),
}
_PIECE_COLOURS = PLAIN, GROUPS[1], GROUPS[2]
_LEAST_SPAN = 1e-6  # a smaller set is drawn as a point, or rounding would fill the picture


class _Mark(NamedTuple):
    """One method's weights in the picture."""

    method: str
    w: Floats
    """The logarithms of the weights."""
    improvement: Floats | None
    """The change of `w` that leads to dominating weights. None if the weights are efficient."""

    @property
    def colour(self) -> str:
        return "black" if self.improvement is None else CRITICAL


def efficient_set(pcm: PCMLike | Solution, *, ax: Axes | None = None) -> Axes:
    """Draw the Pareto-efficient weights of 3 or 4 items, with the optimal set and each method.

    Three items give a triangle, and four give up to three tetrahedra. A point can seem to lie in a
    tetrahedron and really lie behind it. So if a method's weights are not efficient, a small panel
    shows a plane cut through them, with an arrow to weights that dominate them.

    Args:
        pcm: A complete PCM of 3 or 4 items, or its `Solution`.
        ax: The axes to draw on. By default, those of a new figure.

    Returns:
        The axes.

    Raises:
        InputError: If the PCM has another size, or a missing pair.

    Example:
        >>> pg.plot.efficient_set(pg.examples.paper_4x4).get_title()
        'Efficient set'

    References:
        Furtado and Johnson, arXiv:2312.10481.
    """
    pcm = pcm.pcm if isinstance(pcm, Solution) else PCM(pcm)
    if (n := len(pcm)) not in _VIEWS:
        raise InputError(
            f"The efficient set can be drawn for 3 or 4 items, not {n:,}. "
            "Use pcmgraph.efficient_set, whose weight_bounds give the range of each weight."
        )
    if judgements(pcm).irrational:  # the exact set refuses these, but a picture can round them
        pcm = PCM(pcm.to_numpy(), pcm.labels)
    pieces, marks = sets.efficient_set(pcm).pieces, _marks(pcm)
    corners = np.log(np.array([piece.corners for piece in pieces], dtype=np.float64))
    shown = np.vstack([*corners, *(mark.w for mark in marks)]) @ _VIEWS[n]
    span = max(float(np.ptp(shown, axis=0).max()), _LEAST_SPAN)

    def place(w: Floats) -> Floats:
        """The point of the picture for each row of log-weights."""
        at: Floats = (w @ _VIEWS[n] - (shown.min(axis=0) + shown.max(axis=0)) / 2) / span
        return at

    ax, names = axes(ax), lettering(pcm.labels, range(n), 12 if n == 3 else 20)
    if names.size[1] > 1:
        names = _numbered_with_key(ax, pcm.labels)
    legend = [
        (_draw_piece(ax, place(corners[k]), _PIECE_COLOURS[k]), _piece_name(piece, k, pcm, names))
        for k, piece in enumerate(pieces)
    ]
    ends = place(np.log(optimal_set(pcm).vertices()))
    wide = {"linewidth": 7, "markersize": 11, "markeredgewidth": 0}  # to show around a method's dot
    (optima,) = ax.plot(*ends.T, "o-" if len(ends) > 1 else "o", color=GROUPS[4], **wide)
    handles, texts = zip(*legend, (optima, "optimal set"), strict=True)
    font = {"family": names.style["fontfamily"], "size": names.style["fontsize"]}
    ax.legend(handles, texts, loc="lower center", ncols=2, frameon=False, prop=font)
    _draw_methods(ax, marks, place(np.array([mark.w for mark in marks])), names)

    names = names._replace(texts=list(map(item_name, names.texts)))
    is_point = span == _LEAST_SPAN
    outside = [mark for mark in marks if mark.improvement is not None]
    if has_section := n == 4 and bool(outside):
        panel = ax.inset_axes([1.0, -0.85, 0.64, 0.64], transform=ax.transData)
        _draw_section(panel, corners, outside[0], names)
    if not is_point:
        _draw_directions(ax, np.array([0, -0.8] if has_section else [1.05, -0.3]), span, names)
    if not is_point and n == 3:
        _name_sides(ax, pcm, pieces[0], place(corners[0]), names)
    ax.set(xlim=(-0.6, 1.7), ylim=(-1.4 if has_section else -0.9, 0.6), aspect=1)
    ax.set_anchor("N")  # or the layout leaves no room for the title
    ax.set_axis_off()
    return finish(ax, "Efficient set: a single point" if is_point else "Efficient set")


def _numbered_with_key(ax: Axes, labels: tuple[str, ...]) -> Lettering:
    """Numbers in place of labels that are too long for the picture, with a key at the side."""
    texts, style = lettering([f"{k}: {x}" for k, x in enumerate(labels, 1)], range(len(labels)))
    make_room(ax, letters=90)
    ax.text(1.02, 1, "\n\n".join(texts), transform=ax.transAxes, va="top", **style)
    return Lettering([str(item + 1) for item in range(len(labels))], style)


def _marks(pcm: PCM) -> list[_Mark]:
    marks = []
    for method, v in compare(pcm).weights.items():
        better = efficiency(pcm, v).dominating
        improvement = None if better is None else np.log(better / v)
        marks.append(_Mark(method, np.log(v), improvement))
    return marks


def _piece_name(piece: sets.Piece, index: int, pcm: PCM, names: Lettering) -> str:
    """A piece's cycle, or its index if the labels are long."""
    route = " → ".join(names.texts[pcm.labels.index(tail)] for tail, _ in piece.cycle)
    return f"cycle {route}" if len(route) <= 26 else f"pieces[{index}]"


def _draw_piece(ax: Axes, corners: Floats, colour: str) -> Any:
    """Draw a piece as see-through triangles. Those of a tetrahedron are paler, as two overlap."""
    tint = colour + ("20" if len(corners) == 4 else "40")
    for face in combinations(corners, min(3, len(corners))):
        (patch,) = ax.fill(*np.transpose(face), facecolor=tint, edgecolor=colour, linewidth=0.7)
    return patch


def _draw_methods(ax: Axes, marks: list[_Mark], points: Floats, names: Lettering) -> None:
    """Draw a small dot for each method, and name it at the side, since methods often agree."""
    for mark, point in zip(marks, points, strict=True):
        ax.plot(*point, "o", color=mark.colour, markersize=3)
    texts = [m.method if m.improvement is None else f"{m.method}: outside" for m in marks]
    colours = [mark.colour for mark in marks]
    callouts(ax, points, names._replace(texts=texts), colours, (0.565, 0.97), (0.565, 0.68))


def _name_sides(ax: Axes, pcm: PCM, piece: sets.Piece, corners: Floats, names: Lettering) -> None:
    """Write along each side of a triangle the judgement that is met there."""
    for k, arc in enumerate(piece.cycle):
        # Word the judgement in the direction in which it is 1 or more.
        ratio, *ends = max((pcm[pair] or Fraction(1), *pair) for pair in (arc, arc[::-1]))
        top, bottom = (names.texts[pcm.labels.index(label)] for label in ends)
        middle, (run, rise) = (corners[k - 1] + corners[k - 2]) / 2, corners[k - 1] - corners[k - 2]
        angle = (round(np.degrees(np.arctan2(rise, run))) + 89) % 180 - 89  # never upside down
        x, y = middle + 0.05 * (middle - corners[k])
        text = f"{top} / {bottom} = {spell(ratio)}"
        ax.text(x, y, text, rotation=angle, ha="center", va="center", **names.style)


def _draw_directions(ax: Axes, centre: Floats, span: float, names: Lettering) -> None:
    """Draw an arrow for each item: how a point moves if that weight grows by a round factor."""
    factor = _round_factor(0.18 * span)
    moves = _VIEWS[len(names.texts)] * np.log(factor) / span
    arrow = {"arrowstyle": "<-", "color": "grey", "shrinkA": 1, "shrinkB": 0}
    for move, name in zip(moves, names.texts, strict=True):
        ax.annotate("", centre, centre + move, arrowprops=arrow)
        align = {-1: "right", 0: "center", 1: "left"}[int(np.sign(move[0]))]
        ax.text(*(centre + 1.15 * move), name, ha=align, va="center", **names.style)
    ax.text(*(centre - (0, 0.25)), f"one weight ×{factor:.12g}", ha="center", fontsize="small")


# The cut through the tetrahedra of four items


def _draw_section(ax: Axes, pieces: Floats, mark: _Mark, names: Lettering) -> None:
    """Draw a plane cut through the tetrahedra and a method's weights, which are at the origin.

    In the plane, two items' weights vary and the other two stay. Of the six such planes, prefer one
    that holds the arrow of the improvement, and then the one that cuts the largest area.
    """
    tetrahedra, improvement = pieces - mark.w, np.asarray(mark.improvement)

    def holds_improvement(free: list[int]) -> bool:
        return bool(np.ptp(np.delete(improvement, free)) <= WEIGHT_TOLERANCE)

    def preference(free: list[int]) -> tuple[bool, float]:
        return holds_improvement(free), sum(_area(_cut(corners, free)) for corners in tetrahedra)

    free = max((list(pair) for pair in combinations(range(4), 2)), key=preference)
    for corners, colour in zip(tetrahedra, _PIECE_COLOURS, strict=False):
        ax.fill(*_cut(corners, free).T, facecolor=f"{colour}40", edgecolor=colour, linewidth=0.7)
    if holds_improvement(free):
        arrow = {"arrowstyle": "->", "color": CRITICAL, "shrinkA": 4, "shrinkB": 0}
        ax.annotate(
            "", improvement[free] - np.delete(improvement, free)[0], (0, 0), arrowprops=arrow
        )

    reach = 3 * float(np.ptp(improvement))
    factor = _round_factor(0.65 * reach)
    ticks = np.log(factor) * np.array([-1, 0, 1])
    for axis, item in zip((ax.xaxis, ax.yaxis), free, strict=True):
        axis.set_ticks(ticks, [f"÷{factor:.12g}", "×1", f"×{factor:.12g}"], fontsize="small")
        axis.set_label_text(f"weight of {names.texts[item]}", **names.style)
    ax.set(xlim=(-reach, reach), ylim=(-reach, reach))
    ax.plot(0, 0, "o", color=mark.colour, markersize=4)
    ax.set_title(f"A cut through {mark.method}", fontsize="small")


def _round_factor(log: float) -> float:
    """A factor such as 1.03, 1.5 or 20, whose logarithm is about `log`."""
    return 1 + float(f"{np.expm1(log):.1g}") if log < 1 else float(f"{np.exp(log):.1g}")


def _cut(corners: Floats, free: list[int]) -> Floats:
    """The polygon, perhaps empty, where a tetrahedron meets the plane of the two `free` items.

    Of the other two items, one sets the scale, and the plane is where the last has log-weight 0.
    The polygon's corners are where the tetrahedron's edges cross that plane.
    """
    held, unit = (item for item in range(4) if item not in free)
    corners = corners - corners[:, [unit]]
    found = [corner for corner in corners if corner[held] == 0]
    for p, q in combinations(corners, 2):
        if p[held] * q[held] < 0:
            found.append(p + (q - p) * p[held] / (p[held] - q[held]))
    points = np.reshape(found, (-1, 4))[:, free]
    x, y = (points - points.sum(axis=0) / max(len(points), 1)).T
    polygon: Floats = points[np.argsort(np.arctan2(y, x))]
    return polygon


def _area(polygon: Floats) -> float:
    """The shoelace formula, for corners in anticlockwise order."""
    x, y = polygon.T
    return float(x @ np.roll(y, -1) - y @ np.roll(x, -1)) / 2
