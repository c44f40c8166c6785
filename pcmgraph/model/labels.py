"""The names of the items: checking them, comparing them, and matching values to them.

A label is always text. Where a user gives the number 17, the label is "17".
"""

import unicodedata
from collections import Counter
from collections.abc import Iterable, Sequence
from typing import Any, TypeAlias

import numpy as np

from pcmgraph._support.arrays import is_frame, python_values
from pcmgraph._support.display import Displayed, counted, listing
from pcmgraph.errors import InputError
from pcmgraph.model.numbers import is_missing

Labels: TypeAlias = Iterable[object]
"""The items' names in order. Each is turned into text."""


def read_labels(labels: Labels | None, n: int | None = None) -> tuple[str, ...]:
    """Check a user's labels: they must be distinct, and there must be `n` if `n` is given.

    With no labels, the items are called "1" to "n".
    """
    if labels is None:
        return tuple(str(item + 1) for item in range(n or 0))
    if isinstance(labels, str | set | frozenset) or not isinstance(labels, Iterable):
        raise InputError(f"The labels are {labels!r:.40}. Give a list with one for each item.")
    given = python_values(labels)
    if set(map(type, given)) != {str} and any(map(is_missing, given)):
        raise InputError("One of the labels is missing. Give each item a label.")
    names = tuple(map(str, given))
    if n is not None and len(names) != n:
        raise InputError(
            f"There are {counted(n, 'item')} but {counted(len(names), 'label')}. "
            "Give one label for each item."
        )
    if len(set(names)) < len(names):
        name, count = Counter(names).most_common(1)[0]
        raise InputError(f"The label {name!r} names {count} items. Give each item its own label.")
    return names


def label_of(cell: Any) -> str | None:
    """The label that a cell names, or None if the cell is missing.

    The float 2.0 names the item "2", because pandas makes floats of ids if one of them is NaN.
    """
    if isinstance(cell, str) or type(cell) is int:
        return str(cell)
    if is_missing(cell):
        return None
    is_whole = isinstance(cell, float | np.floating) and float(cell).is_integer()
    return str(int(cell) if is_whole else cell)


def key_of(label: str) -> str:
    """A label in a form for comparing spellings: "Ayr United" becomes "ayrunited".

    Unicode's NFKC also turns full-width letters and ligatures into plain ones.
    """
    return "".join(unicodedata.normalize("NFKC", label).casefold().split())


def is_default_index(index: Iterable[Any]) -> bool:
    """Whether a pandas index is just 0, 1, 2, ... in order, and so names nothing."""
    keys = list(index)
    return keys == list(range(len(keys)))


def in_label_order(
    values: Any, labels: Sequence[object], *, value: str = "weight", owner: str = "item"
) -> list[Any]:
    """One unchecked value for each label, from a sequence, a mapping or a pandas Series.

    A mapping or a Series is matched by its keys, as text: the keys 17 and 17.0 both match the label
    "17". If the keys are not the labels, it is refused. The one exception is a Series with the
    default index 0, 1, 2, ..., which is taken in order like any sequence.

    Args:
        values: What the user gave.
        labels: The distinct names of the items, or of the people.
        value, owner: What messages call one of the values, and what each label names.

    Example:
        >>> from pcmgraph.model.labels import in_label_order
        >>> in_label_order({23: 0.1, 17: 0.9}, ["17", "23"], owner="person")
        [0.9, 0.1]
    """
    owners = "people" if owner == "person" else f"{owner}s"
    if isinstance(values, Displayed) or is_frame(values):
        raise InputError(
            f"The {value}s are a whole {type(values).__name__}. Give the one column or field that "
            f"holds them, with one {value} for each {owner}."
        )
    if hasattr(values, "items"):
        names = [str(label) for label in labels]
        entries = list(values.items())
        known = set(names)
        keys = [str(key) if str(key) in known else label_of(key) or str(key) for key, _ in entries]
        if len(keys) == len(names) and set(keys) == known:
            by_name = {key: entry for key, (_, entry) in zip(keys, entries, strict=True)}
            return [by_name[name] for name in names]
        if not (hasattr(values, "iloc") and is_default_index(values.index)):
            repeated = {key for key, count in Counter(keys).items() if count > 1}
            odd = listing(sorted(map(repr, (set(keys) ^ known) | repeated)))
            raise InputError(
                f"The {value}s and the {owners} differ in {odd}. Give each {owner} one {value}."
            )
    if isinstance(values, str | set | frozenset) or not np.iterable(values):
        raise InputError(
            f"The {value}s are {values!r:.40}. Give a list with one for each {owner}, or a dict."
        )
    given = python_values(values)
    if len(given) != len(labels):
        raise InputError(
            f"There are {len(labels):,} {owner if len(labels) == 1 else owners} but "
            f"{counted(len(given), value)}. Give one {value} for each {owner}."
        )
    return given
