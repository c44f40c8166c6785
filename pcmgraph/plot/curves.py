"""Pictures of the paper's mathematics, each a curve or a shape in the plane.

They show the two algorithms closing in on z*, z* as one judgement varies, one arc's length, and a
small optimal set. Legends stand beside the axes, where they cannot cover what is drawn.
"""

from itertools import cycle
from typing import TYPE_CHECKING, TypeAlias

import numpy as np

from pcmgraph._support.arguments import whole_number
from pcmgraph._support.arrays import Floats
from pcmgraph._support.display import counted, item_name
from pcmgraph.errors import InputError
from pcmgraph.lwae import trace as tracing
from pcmgraph.lwae.levels import membership
from pcmgraph.lwae.polytope import around
from pcmgraph.lwae.solution import Solution
from pcmgraph.model.numbers import read_ratio, spell
from pcmgraph.model.pcm import PCMLike, judgements
from pcmgraph.plot.canvas import (
    COLOURS,
    CRITICAL,
    FAINT,
    PLAIN,
    Axes,
    axes,
    expect,
    finish,
    matplotlib,
    sentence,
    side_legend,
    solved,
)

if TYPE_CHECKING:  # importing sympy takes longer than drawing, and only `sweep` needs it
    from pcmgraph.exact.lengths import JudgementLike
    from pcmgraph.exact.sweeps import Sweep

Traceable: TypeAlias = "PCMLike | Solution | tracing.Trace"
"""A PCM, its `Solution` or its `Trace`."""

_POINTS = 400  # on a curve


def trace(pcm: Traceable, level: int = 0, *, ax: Axes | None = None) -> Axes:
    """Draw each z that the paper's two algorithms try, as they close in on the optimum z*.

    Cycle cancelling climbs from below. Bisection jumps to either side, and halves its distance.

    Args:
        pcm: A PCM, its `Solution` or its `Trace`. Both algorithms are drawn in each case.
        level: Which level of Algorithm 4 to draw, counting from 0.
        ax: The axes to draw on. By default, those of a new figure.

    Returns:
        The axes.

    Raises:
        InputError: If the matrix is not valid, or has no such level.

    Example:
        >>> pg.plot.trace(pg.examples.paper_4x4).figure.savefig("trace.png")
    """
    given = pcm.solution if isinstance(pcm, tracing.Trace) else pcm
    matrix = given.pcm if isinstance(given, Solution) else given
    runs = [tracing.trace(matrix, method) for method in tracing.TITLES]
    count = min(len(run.solution.levels) for run in runs)
    if whole_number("level", level) >= count:
        raise InputError(f"There is no level {level}. Give a number from 0 to {count - 1:,}.")

    ax, handles, texts = axes(ax), [], []
    for run, colour, layer in zip(runs, (CRITICAL, PLAIN), (4, 3), strict=True):
        steps = [step for step in run.steps if step.level == level]
        numbers, zs = np.arange(1, len(steps) + 1), [step.z for step in steps]
        handles += ax.plot(numbers, zs, color=colour, linewidth=1.2)
        title = tracing.TITLES[run.method].replace(" (", "\n(")
        texts.append(f"{title}: {counted(len(steps), 'step')}")
        faces = [colour if step.feasible else "white" for step in steps]
        ax.scatter(numbers, zs, facecolors=faces, edgecolors=colour, zorder=layer)

    z = runs[0].solution.levels[level].z
    handles.append(ax.axhline(z, color=FAINT, linestyle="--", zorder=0))
    for face in "white", "black":
        handles += ax.plot([], [], "o", color="black", markerfacecolor=face)
    texts += [f"z* = {z:.6g}", "a negative cycle found", "no negative cycle"]
    side_legend(ax, handles, texts, {"fontsize": "small"})
    ax.xaxis.set_major_locator(matplotlib("ticker").MaxNLocator(integer=True, min_n_ticks=1))
    ax.set(xlabel="step", ylabel="z tried")
    return finish(ax, f"Closing in on z* at level {level}")


def sweep(result: "Sweep", *, ax: Axes | None = None) -> Axes:
    """Draw the least worst error z* against the judgement that was swept, with the pieces marked.

    Each piece has its number, and a colour for the dimension of its optimal set.

    Args:
        result: What `pcmgraph.exact.sweep` returned.
        ax: The axes to draw on. By default, those of a new figure.

    Returns:
        The axes.

    Raises:
        InputError: If `result` is anything else, such as a PCM.

    Example:
        >>> family = pg.exact.sweep(pg.examples.paper_4x4, "1", "4", between=("1/9", 9))
        >>> pg.plot.sweep(family).figure.savefig("sweep.png")
    """
    from pcmgraph.exact.sweeps import Sweep

    expect(result, Sweep, "pcmgraph.exact.sweep")
    dimensions = sorted({piece.dimension for piece in result.pieces})
    colours = dict(zip(dimensions, cycle(COLOURS)))
    ax, by_dimension = axes(ax), {}
    curves = [piece._points(_POINTS // 4) for piece in result.pieces]
    for piece, points in zip(result.pieces, curves, strict=True):
        colour = colours[piece.dimension]
        (by_dimension[piece.dimension],) = ax.plot(*points.T, color=colour, linewidth=2)
        ax.plot(*points[[0, -1]].T, "o", color="black", markersize=3, zorder=3)

    texts = [f"dimension {d}" if d else "a unique optimum" for d in dimensions]
    side_legend(ax, [by_dimension[d] for d in dimensions], texts, {"fontsize": "small"})
    _ratio_axis(ax)
    ax.margins(y=0.15)
    _number_pieces(ax, curves)
    ax.xaxis.label.set(
        **sentence("a, the judgement of {} against {}", *map(item_name, result.pair))
    )
    ax.set_ylabel("least worst error z*")
    return finish(ax, f"z* as one judgement varies: {counted(len(result.pieces), 'piece')}")


def arc_length(a: "JudgementLike", *, ax: Axes | None = None) -> Axes:
    """Draw the length l(z) of an arc whose judgement is `a`, with its breakpoint if a > 1.

    Args:
        a: A positive number, or text such as ``"7/2"``.
        ax: The axes to draw on. By default, those of a new figure.

    Returns:
        The axes.

    Raises:
        InputError: If `a` is no valid judgement.

    Example:
        >>> pg.plot.arc_length(3).figure.savefig("length.png")

    References:
        Anholcer and Fülöp, arXiv:1510.04315, Proposition 3.2.
    """
    entry, ax = read_ratio(a), axes(ax)
    arc = judgements([[1, entry], [None, 1]]).network.subset([0])
    kink = float(entry - 1 / entry)
    z = np.union1d(np.linspace(0, 2 * float(max(entry, 1 / entry)), _POINTS), max(kink, 0))
    ax.plot(z, [arc.lengths(value)[0] for value in z], color=PLAIN)
    if kink > 0:
        label = f"breakpoint z = {spell(entry - 1 / entry)}"
        ax.plot(kink, arc.lengths(kink)[0], "o", color=CRITICAL, label=label)
        ax.legend(loc="lower right")  # l(z) rises, so this corner is always free
    ax.axhline(0, color=FAINT, linewidth=0.8, zorder=0)
    ax.set(xlabel="z", ylabel="l(z)", xlim=(0, z[-1]))
    return finish(ax, f"Arc length for a = {spell(entry)}")


def optimal_set(pcm: PCMLike | Solution, *, ax: Axes | None = None) -> Axes:
    """Draw an optimal set of dimension 1 or 2, with the point that Algorithm 4 picks.

    A set of dimension 2 is drawn as a polygon. A set of dimension 1 is a segment, which lies along
    the horizontal axis. The curve over it is the worst error among the pairs whose ratio varies on
    the segment. Algorithm 4 picks the lowest point of that curve.

    Args:
        pcm: A PCM or its `Solution`.
        ax: The axes to draw on. By default, those of a new figure.

    Returns:
        The axes.

    Raises:
        InputError: If the optimal set has another dimension.

    Example:
        >>> pg.plot.optimal_set(pg.examples.paper_4x4).figure.savefig("optima.png")
    """
    result = solved(pcm)
    if result.dimension not in (1, 2):
        raise InputError(
            f"The optimal set has dimension {result.dimension:,}, and only 1 and 2 can be drawn. "
            "Use pcmgraph.plot.weights, which shows the range of each weight."
        )
    optima, ax = around(result), axes(ax)
    # The first component of D' holds v[0] = 1. The first item of each other one gets an axis.
    free = [result.labels.index(component[0]) for component in optima.components[1:]]
    corners = optima.vertices()
    for axis, item in zip((ax.xaxis, ax.yaxis), free, strict=False):
        names = item_name(result.labels[item]), item_name(result.labels[0])
        axis.label.set(**sentence("v of {}, with {} at 1", *names))
    if result.dimension == 1:
        segment = np.linspace(corners[0], corners[-1], _POINTS)
        curve = np.column_stack([segment[:, free[0]], _worst_free_error(result, segment)])
        vertices, chosen = curve[[0, -1]], (result.v[free[0]], result.levels[1].z)
        ax.set_ylabel("worst error among the free pairs")
        ax.plot(*curve.T, color=PLAIN)
    else:
        vertices, chosen = corners[:, free], tuple(result.v[free])
        x, y = (vertices - vertices.mean(axis=0)).T
        by_angle = vertices[np.argsort(np.arctan2(y, x))]
        ax.fill(*by_angle.T, facecolor=f"{PLAIN}30", edgecolor=PLAIN)
    handles = ax.plot(*vertices.T, "o", color=PLAIN)
    handles += ax.plot(*chosen, "*", color=CRITICAL, markersize=14)
    side_legend(ax, handles, ["vertices", "chosen by\nAlgorithm 4"], {"fontsize": "small"})
    ax.locator_params(axis="x", nbins=5)  # a narrow range has long tick labels, such as 0.6275
    return finish(ax, f"Optimal set at z = {result.z:.4g}")


def _worst_free_error(result: Solution, points: Floats) -> list[float]:
    """For each row of weights, the worst error of the pairs that lie between components of D'."""
    data = judgements(result.pcm)
    _, is_free = data.network.contracted(membership(data, result.levels[:1]))
    free = data.network.subset(is_free)
    return [free.moved(np.log(v)).errors().max() for v in points]


def _number_pieces(ax: Axes, curves: list[Floats]) -> None:
    """Write the pieces' numbers in a row at the bottom, each with a line to its piece's middle."""
    start, stop = np.log(ax.get_xlim())
    for k, points in enumerate(curves):
        log_a, z = np.log(points[:, 0]), points[:, 1]
        middle = (log_a[0] + log_a[-1]) / 2
        # Right below their pieces, the numbers of short ones would collide. So each is moved
        # halfway to where even spacing would put it.
        place = ((middle - start) / (stop - start) + (k + 0.5) / len(curves)) / 2
        ax.annotate(
            str(k + 1),
            (np.exp(middle), np.interp(middle, log_a, z)),
            (place, 0.03),
            textcoords="axes fraction",
            arrowprops={"arrowstyle": "-", "color": FAINT, "linewidth": 0.7, "linestyle": ":"},
            bbox={"boxstyle": "circle,pad=0.2", "facecolor": "white", "edgecolor": FAINT},
            ha="center",
            fontsize="small",
        )


def _ratio_axis(ax: Axes) -> None:
    """A logarithmic axis on which a and 1/a are equally far from 1."""
    ticker = matplotlib("ticker")
    ax.set_xscale("log")
    low, high = ax.get_xlim()
    if high > 1000 * low:
        return  # matplotlib's own powers of ten are shorter
    locator = ticker.MaxNLocator(5) if high < 8 * low else ticker.LogLocator(subs=(1, 2, 5))
    ax.xaxis.set_major_locator(locator)
    ax.xaxis.set_major_formatter(ticker.FormatStrFormatter("%.8g"))
    ax.xaxis.set_minor_locator(ticker.NullLocator())
