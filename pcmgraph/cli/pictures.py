"""What the commands that draw share: the flags --plot and --picture, and saving to a file."""

from argparse import ArgumentParser, Namespace
from collections.abc import Callable, Mapping, Sequence
from io import BytesIO
from typing import Any

from pcmgraph._support.display import listing
from pcmgraph.errors import InputError
from pcmgraph.io.writer import replacing, suffix_of

_PRINT_DPI = 300
_MOST_PIXELS = 6000  # along one side; a sheet that would have more is scaled down to fit a page


def add_plot_flag(parser: ArgumentParser) -> None:
    """Add --plot."""
    parser.add_argument("--plot", metavar="PATH", help="also draw it, as a .png, .svg or .pdf file")


def add_picture_flag(parser: ArgumentParser, names: str) -> None:
    """Add --picture, for a command that draws several. `names` says in the help what they are."""
    parser.add_argument("--picture", metavar="NAME", help=f"draw only this picture: {names}")


def check_flags(args: Namespace) -> None:
    """Refuse a wrong --plot, or --picture without it, before any work is done."""
    if args.plot is not None:
        picture_format(args.plot)
    elif args.picture is not None:
        raise InputError("--picture chooses what --plot draws. Name a file with --plot.")


def chosen(pictures: Mapping[str, Any], name: str | None) -> list[Any]:
    """The picture that --picture names, or without that flag all of them."""
    if name is not None and name not in pictures:
        names = listing([repr(one) for one in pictures if one], most=12)
        advice = f"Choose from {names}." if names else "There is only one, so leave out --picture."
        raise InputError(f"This result has no picture {name!r:.40}. {advice}")
    return [picture for own, picture in pictures.items() if name in (own, None)]


def picture_format(path: str) -> str:
    """The format that a path names. Ask before drawing, so that a wrong one wastes no time."""
    return suffix_of(path, ("png", "svg", "pdf"))


def save_sheet(path: str, pictures: Sequence[Callable[..., Any]]) -> None:
    """Draw on one sheet and write it, or leave the file as it was. Each function takes ``ax=``."""
    from pcmgraph.plot.canvas import sheet

    ending, figure = picture_format(path), sheet(pictures)
    dpi = min(_PRINT_DPI, _MOST_PIXELS / max(figure.get_size_inches()))
    content = BytesIO()  # matplotlib's PDF writer turns a full disk into errors of other kinds
    with replacing(path) as scratch:
        figure.savefig(content, format=ending, dpi=dpi)
        scratch.write_bytes(content.getvalue())
