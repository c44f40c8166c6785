"""Checking the names that users type, and suggesting the name that was probably meant.

A similar spelling or an abbreviation is only a hint in an error. It never chooses anything, because
"site 1" and "site 2" are more alike than "fuel" and "fule".
"""

import re
from collections.abc import Collection, Iterable, Mapping
from difflib import SequenceMatcher
from typing import Any

from pcmgraph._support.display import listing
from pcmgraph.errors import InputError
from pcmgraph.model.labels import is_default_index

_LEAST_SIMILARITY = 0.6  # from 0 to 1, as in difflib. "goal" and "Graz" already have 0.5.
_MOST_COMPARED = 200  # names on each side, since every name is compared with every other
_LEAST_LETTERS = 3  # of an abbreviation; "C1" could stand for "Comparison 1" as for "Criterion 1"
_WORD = re.compile(r"\d+|[^\W\d_][^\W\d_A-Z]+|[^\W\d_]+")  # "FuelCost2" has three
_ASIDE = re.compile(r"\s[(\[].*")  # the " (EUR)" of "Cost (EUR)"
_NUMBERING = re.compile(r"^[A-Za-z]* ?\d[\d\W_]*")  # the "Level2_" of "Level2_Tech"


def check_name(name: Any, known: Collection[str], kind: str) -> None:
    """Refuse a name that is not among the known names.

    `kind` says what the known names are, so that it completes "'x' is not ...": "a criterion".
    """
    if isinstance(name, str) and name in known:
        return
    match = nearest([str(name)], known)
    hint = f" The nearest match is {match[1]!r}." if match else ""
    choice = f"Choose from {quoted(known)}" if known else "There is none"
    raise InputError(f"{name!r:.60} is not {kind}.{hint} {choice}.")


def nearest(
    names: Iterable[str], known: Iterable[str], least_similarity: float = _LEAST_SIMILARITY
) -> tuple[str, str] | None:
    """The most similar pair of a name and a known name, or None if no pair looks like a typo.

    Example:
        >>> from pcmgraph.decisions.names import nearest
        >>> nearest(["goal", "fule"], ["price", "fuel"])
        ('fule', 'fuel')
    """
    candidates = list(known)[:_MOST_COMPARED]
    similarity = {
        (name, other): SequenceMatcher(None, name.casefold(), other.casefold()).ratio()
        for name in list(names)[:_MOST_COMPARED]
        for other in candidates
    }
    pair = max(similarity, key=similarity.__getitem__, default=None)
    return pair if pair and similarity[pair] >= least_similarity else None


def is_named_after(title: str, name: str) -> bool:
    """Whether a title holds a name, or one of the two is a plain abbreviation of the other.

    Example:
        >>> from pcmgraph.decisions.names import is_named_after
        >>> is_named_after("Level2_Technical", "Tech"), is_named_after("Level2_Infra", "Tech")
        (True, False)
    """
    name, bare = _ASIDE.sub("", name), _NUMBERING.sub("", _ASIDE.sub("", title))
    # A title must abbreviate the name from its start: the sheet "Data" is not for "Big data".
    starts_alike = bare[:1].casefold() == name[:1].casefold()
    return _abbreviates(name, title) or (starts_alike and _abbreviates(bare, name))


def _abbreviates(short: str, long: str) -> bool:
    """Whether the words of `short` are words of `long`, or the starts of such words, in order."""
    starts = [word.casefold() for word in _WORD.findall(short)]
    rest = map(str.casefold, _WORD.findall(long))  # each search goes on from the last one's end
    return bool(starts) and all(any(_begins(start, word) for word in rest) for start in starts)


def _begins(start: str, word: str) -> bool:
    can_be_short = len(start) >= _LEAST_LETTERS and not start.isdigit()
    return word.startswith(start) if can_be_short else word == start


def quoted(names: Iterable[str]) -> str:
    """The first few names, each in quotes so that a stray space shows."""
    return listing(list(map(repr, names)))


def has_names(collection: Any) -> bool:
    """Whether a collection is a mapping, or a pandas Series whose index is not just 0, 1, 2, ..."""
    if hasattr(collection, "iloc") and collection.ndim == 1:
        return not is_default_index(collection.index)
    return isinstance(collection, Mapping)
