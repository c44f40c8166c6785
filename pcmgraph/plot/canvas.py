"""What all the pictures share: axes, colours, titles, legends, and labels that can be drawn.

A user's label is not safe to hand to matplotlib: two dollar signs would start a formula, a long
label would squeeze the picture, and the default font lacks many scripts. `lettering` mends all
three. Every picture must end by calling `finish`, which stops the user's rcParams from undoing it.

A long label is wrapped, and a figure that was made here grows until its labels fit. A user's own
figure keeps its size, so there a label is cut if it has no room.
"""

import textwrap
from collections.abc import Callable, Iterable, Sequence
from functools import cache
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from pcmgraph._support.arrays import Bools, Floats, Ints
from pcmgraph._support.display import printable, text_width
from pcmgraph._support.imports import require
from pcmgraph.errors import InputError
from pcmgraph.lwae.solution import Solution
from pcmgraph.lwae.solver import solve
from pcmgraph.methods.priorities import Ranking
from pcmgraph.model.judgements import Judgements
from pcmgraph.model.pcm import PCMLike, judgements

Axes = Any
"""A ``matplotlib.axes.Axes``."""
Point = tuple[float, float]
Legend = list[tuple[Any, str]]
"""Entries for a legend: something that was drawn, and its text."""
Weighable: TypeAlias = "PCMLike | Solution | Ranking"
"""A PCM, which a picture solves, or weights that were already found for one."""

# From Okabe and Ito's palette, which stays distinct under colour blindness.
CRITICAL, PLAIN, FAINT = "#d55e00", "#0072b2", "#b8bec4"
GROUPS = ("#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#f0e442")
COLOURS = (PLAIN, *GROUPS[:-1], CRITICAL)  # for series; without yellow, which is faint as a line

MOST_ITEMS = 24
"""A picture of weights names no more items than this."""
_ROUNDING = 1e-12  # a smaller worst error is shown as a perfect fit
_MOST_TICKS = 13  # matplotlib chooses no more ticks than this for an axis

LINE_WIDTH, _MOST_LINES = 24, 5
"""A label is wrapped at so many letters, and cut if it needs more lines than this."""
_LETTER = np.array([0.58, 1.2])  # the mean width of a letter and the height of a line, in ems
_LARGEST_AXES = 14  # inches, each way
_OUR_OWN = "pcmgraph"  # the gid of a figure that was made here, and so may be enlarged


def matplotlib(module: str) -> Any:
    """One of matplotlib's modules, such as "ticker". matplotlib is an optional dependency."""
    return require(f"matplotlib.{module}", extra="plot", purpose="Drawing")


def expect(result: object, kind: type, maker: str) -> None:
    """Refuse a result of another kind than the picture is for. `maker` is what returns one."""
    if not isinstance(result, kind):
        raise InputError(
            f"A {kind.__name__} was expected, not {type(result).__name__}. "
            f"Give the result of {maker}."
        )


def axes(ax: Axes | None) -> Axes:
    """The given axes, or those of a new figure."""
    if ax is None:
        _, ax = matplotlib("pyplot").subplots(layout="constrained", gid=_OUR_OWN)
    return ax


def sheet(pictures: Sequence[Callable[..., Axes]]) -> Any:
    """A new figure with the pictures two abreast. Of an odd number, the first has a row to itself.

    Each function takes ``ax=``. The figure is not one of pyplot's, so it needs no screen.
    """
    down, is_odd = (len(pictures) + 1) // 2, len(pictures) % 2
    size = 12 if len(pictures) > 1 else 6.4, 4.2 * down
    figure = matplotlib("figure").Figure(size, layout="constrained", gid=_OUR_OWN)
    grid = figure.add_gridspec(down, 2)
    for k, draw in enumerate(pictures):
        cell = grid[0, :] if is_odd and k == 0 else grid[k + is_odd]
        draw(ax=figure.add_subfigure(cell).subplots())
    return figure


def make_room(ax: Axes, letters: float = 0, lines: float = 0) -> Floats:
    """Enlarge a figure of our own until the axes hold so many small letters across, and lines.

    Returns the letters and the lines that they then hold, which may be more or fewer.
    """
    figure = ax.figure.figure  # on a sheet, the first is a subfigure
    letter = _LETTER * matplotlib("font_manager").FontProperties(size="small").get_size() / 72
    if figure.get_gid() == _OUR_OWN:
        needed = np.minimum(letter * (letters, lines), _LARGEST_AXES)
        growth = np.maximum(needed * figure.dpi / ax.bbox.size, 1)
        figure.set_size_inches(figure.get_size_inches() * growth)
    return np.asarray(ax.bbox.size / figure.dpi / letter)


def solved(pcm: PCMLike | Solution) -> Solution:
    """The `Solution` of a PCM. A `Solution` is returned as it is."""
    return pcm if isinstance(pcm, Solution) else solve(pcm)


class Fit(NamedTuple):
    """The judgements and the weights that a picture shows, by whichever method they were found."""

    data: Judgements
    log_weights: Floats
    z: float
    """The largest of the `errors`."""
    method: str
    solution: Solution | None
    """Only the paper's method has one, with its critical cycles, levels and optimal set."""

    @classmethod
    def of(cls, pcm: Weighable) -> "Fit":
        """The fit of a `Ranking` or a `Solution`. Anything else is solved first."""
        if isinstance(pcm, Ranking) and pcm.method != "lwae":
            fit = cls(judgements(pcm._pcm), pcm._log_v, 0.0, pcm.method, None)
            z = float(fit.errors().max(initial=0))
            return fit._replace(z=z) if z > _ROUNDING else fit
        result = solved(pcm._pcm if isinstance(pcm, Ranking) else pcm)
        return cls(judgements(result.pcm), result.log_v, result.z, "lwae", result)

    @property
    def is_by_factor(self) -> bool:
        """Whether the method minimised the worst factor, so that a picture should show factors."""
        return self.method == "log-chebyshev"

    def errors(self) -> Floats:
        """By how much the weights rate each arc's tail too low: the paper's error, or ln factor."""
        arcs = self.data.network.moved(self.log_weights)
        return np.log(arcs.a) - arcs.shift if self.is_by_factor else arcs.errors()


def finish(ax: Axes, title: str, thinning: str | None = None) -> Axes:
    """Set the title, with `thinning`, which says what was left out, as its second line."""
    ax.set_title(f"{title}\n({thinning})" if thinning else title, fontsize="medium")
    ax.spines[["top", "right"]].set_visible(False)
    bars = [drawn.colorbar.ax for drawn in (*ax.images, *ax.collections) if drawn.colorbar]
    # Make matplotlib treat each text as `lettering` expects, whatever the user's rcParams say. A
    # tick that matplotlib adds as it draws takes parse_math from the rcParams, so add them now.
    ticks = [
        tick
        for part in (ax, *bars)
        for axis in (part.xaxis, part.yaxis)
        for tick in (*axis.get_major_ticks(_MOST_TICKS), *axis.get_minor_ticks(1))
    ]
    for artist in ax, *bars, *ticks:
        for text in artist.findobj(matplotlib("text").Text):
            text.set(usetex=False, parse_math=True)
    return ax


class Lettering(NamedTuple):
    """Text for some items, and the keyword arguments to draw it with."""

    texts: list[str]
    style: dict[str, Any]

    @property
    def size(self) -> tuple[int, int]:
        """The letters in the longest line, and the lines in the tallest text."""
        split = [text.split("\n") for text in self.texts or [""]]
        return max(text_width(line) for lines in split for line in lines), max(map(len, split))


def lettering(
    labels: Sequence[str], items: Iterable[int], width: int = LINE_WIDTH, lines: int = _MOST_LINES
) -> Lettering:
    """Wrap the labels, keep dollar signs literal, and find fonts that have their characters.

    A label becomes its item's number if no installed font can draw it, or if it had to be cut and
    then looks like another.
    """
    fonts = matplotlib("font_manager")
    default = fonts.FontProperties()
    families = dict.fromkeys(default.get_family())
    known = fonts.get_font(fonts.findfont(default)).get_charmap()
    wrapped = {item: _wrapped(printable(labels[item]), width, lines) for item in items}
    texts = []
    for item, text in wrapped.items():
        needed = [_family_with(char) for char in text if ord(char) not in known and char != "\n"]
        if None in needed or ("…" in text and [*wrapped.values()].count(text) > 1):
            text = f"item {item + 1}"
        else:
            families.update(dict.fromkeys(needed))
        texts.append(text.replace("$", r"\$"))
    return Lettering(texts, {"fontfamily": list(families), "fontsize": "small"})


def stacked(
    ax: Axes,
    labels: Sequence[str],
    items: Sequence[int] | Ints,
    width: int = LINE_WIDTH,
    gap: float = 0.4,
    rows: float | None = None,
) -> Lettering:
    """The `lettering` of labels that stand in rows along the axes, `gap` lines apart.

    By default each item has a row of its own.
    """
    rows = rows or max(len(items), 1)
    _, lines = lettering(labels, items, width).size
    _, room = make_room(ax, lines=rows * (lines + gap))
    return lettering(labels, items, width, np.clip(int(room / rows - gap + 1e-6), 1, lines))


def name_rows(ax: Axes, labels: Sequence[str], items: Sequence[int] | Ints) -> None:
    """Give each item a row, from the top down, with its label on the left.

    Call it after `side_legend`, so that it leaves room for the legend too.
    """
    width = LINE_WIDTH if len(items) <= 12 else 36  # many rows would grow very tall
    names = stacked(ax, labels, items, width)
    make_room(ax, letters=names.size[0] + max(64 if ax.get_legend() else 40, 2.4 * len(items)))
    ax.set_yticks(range(len(items)), names.texts, **names.style)
    ax.set_ylim(len(items) - 0.5, -0.5)


def name_matrix(
    ax: Axes, labels: Sequence[str], items: Sequence[int] | Ints, framed: Bools
) -> None:
    """Name the rows and the columns of a matrix, and put a frame round some of its cells.

    Labels that are too wide for a column get numbers: the row "price (2)" has the column "2".
    """
    columns, rows = lettering(labels, items), range(len(items))
    if columns.size[0] > max(48 / len(items) - 1, 2):
        labels, items = [f"{labels[items[row]]} ({row + 1})" for row in rows], rows
        columns = columns._replace(texts=[str(row + 1) for row in rows])
    ax.set_xticks(rows, columns.texts, **columns.style)
    name_rows(ax, labels, items)
    frame = {"fill": False, "edgecolor": CRITICAL, "linewidth": 2, "clip_on": False}
    for row, column in np.argwhere(framed).tolist():
        ax.add_patch(matplotlib("patches").Rectangle((column - 0.5, row - 0.5), 1, 1, **frame))


def sentence(template: str, *labels: str) -> dict[str, Any]:
    """The arguments for `Text.set` that write the labels into the template's braces, wrapped."""
    texts, style = lettering(labels, range(len(labels)), LINE_WIDTH * _MOST_LINES, lines=1)
    text = textwrap.fill(template.format(*texts), 2 * LINE_WIDTH)
    return {"text": text, "fontfamily": style["fontfamily"]}


def _wrapped(text: str, width: int, lines: int) -> str:
    """Wrap a text. If it is too long, cut its middle, since labels often differ only at one end."""
    width = max(width * len(text) // max(text_width(text), 1), 2)  # a Chinese character takes two
    wrapped = textwrap.wrap(text, width)
    for keep in range(min(len(text), width * lines) // 2, 1, -1):
        if len(wrapped) <= lines:
            break
        wrapped = textwrap.wrap(f"{text[:keep]}…{text[1 - keep :]}", width)
    return "\n".join(wrapped)


@cache
def _family_with(char: str) -> str | None:
    """The name of an installed font that has this character, if any has."""
    fonts = matplotlib("font_manager")
    for entry in sorted(fonts.fontManager.ttflist, key=lambda e: ("Sans" not in e.name, e.name)):
        # The Last Resort font has every character, each drawn as a placeholder.
        if (
            entry.style == "normal"
            and entry.weight in (400, "normal")
            and "Resort" not in entry.name
        ):
            try:
                if fonts.get_font(entry.fname).get_char_index(ord(char)):
                    return str(entry.name)
            except (OSError, RuntimeError):
                continue  # a font that was removed or is damaged
    return None


def largest(values: Floats, most: int) -> Ints:
    """The positions of the largest values, largest first."""
    return np.argsort(-values, kind="stable")[:most]


def thinning(items: Ints, labels: tuple[str, ...]) -> str | None:
    """A caption that says how many items are shown, if that is not all of them."""
    return f"the best {len(items)} of {len(labels):,}" if len(items) < len(labels) else None


def side_legend(ax: Axes, handles: list[Any], texts: list[str], style: dict[str, Any]) -> None:
    """Put a legend to the right of the axes.

    The texts are set afterwards, because matplotlib would skip a label that starts with "_".
    """
    legend = ax.legend(
        handles, ["-"] * len(texts), loc="upper left", bbox_to_anchor=(1, 1), frameon=False
    )
    for entry, text in zip(legend.get_texts(), texts, strict=True):
        entry.set(text=text, **style)


def callouts(
    ax: Axes, points: Floats, names: Lettering, colours: Sequence[str], top: Point, bottom: Point
) -> None:
    """Name points that may lie close together, in a column with a line to each point.

    `top` and `bottom` are the column's ends, as fractions of the axes. The names are in the order
    of their points' heights, so that the lines seldom cross.
    """
    order = np.argsort(-points[:, 1], kind="stable")
    for k, place in zip(order, np.linspace(top, bottom, len(order)), strict=True):
        line = {"arrowstyle": "-", "color": colours[k], "linewidth": 0.6, "linestyle": ":"}
        ax.annotate(
            names.texts[k],
            points[k],
            place,
            textcoords="axes fraction",
            arrowprops=line | {"relpos": (0, 0.5), "shrinkB": 2, "alpha": 0.55},
            color=colours[k],
            va="center",
            **names.style,
        )
