"""Labels that matplotlib can draw as they are."""

from collections.abc import Iterable
from functools import cache
from typing import Any, NamedTuple

from pcmgraph._display import printable
from pcmgraph.plot.canvas import matplotlib

_LONGEST = 24


class Lettering(NamedTuple):
    """Text for some items, and the keyword arguments to draw it with."""

    texts: list[str]
    style: dict[str, Any]


def lettering(labels: tuple[str, ...], items: Iterable[int]) -> Lettering:
    """Shorten the labels, keep dollar signs literal, and find fonts that have their characters.

    A label that no installed font can draw becomes its item's number.
    """
    fonts = matplotlib("font_manager")
    default = fonts.FontProperties()
    families = dict.fromkeys(default.get_family())
    known = fonts.get_font(fonts.findfont(default)).get_charmap()
    texts = []
    for item in items:
        text = _shortened(printable(labels[item]))
        needed = [_family_with(char) for char in text if ord(char) not in known]
        if None in needed:
            text = f"item {item + 1}"
        else:
            families.update(dict.fromkeys(needed))
        texts.append(text.replace("$", r"\$"))
    return Lettering(texts, {"fontfamily": list(families), "fontsize": "small"})


def _shortened(text: str) -> str:
    """Cut from the middle, since long labels often differ only at one end."""
    keep = _LONGEST // 2
    return text if len(text) <= _LONGEST else f"{text[:keep]}…{text[1 - keep :]}"


@cache
def _family_with(char: str) -> str | None:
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
