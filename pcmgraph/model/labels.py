"""The names of the items."""

from collections import Counter
from collections.abc import Iterable
from typing import Any

from pcmgraph._display import counted
from pcmgraph.errors import InputError


def read_labels(labels: Iterable[Any] | None, n: int | None = None) -> tuple[str, ...]:
    """Distinct labels as text: `n` of them if given, and by default "1" to "n"."""
    if labels is None:
        return tuple(str(item + 1) for item in range(n or 0))
    if isinstance(labels, str | set | frozenset) or not isinstance(labels, Iterable):
        raise InputError(f"The labels are {labels!r:.40}. Give a list with one for each item.")
    names = tuple(map(str, labels))
    if n is not None and len(names) != n:
        raise InputError(
            f"There are {counted(n, 'item')} but {counted(len(names), 'label')}. "
            "Give one label for each item."
        )
    if len(set(names)) < len(names):
        name, count = Counter(names).most_common(1)[0]
        raise InputError(f"The label {name!r} names {count} items. Give each item its own label.")
    return names
