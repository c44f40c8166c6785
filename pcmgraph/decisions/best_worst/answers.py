"""Check one person's answers to the Best-Worst Method, and find their best and worst criterion.

The person picks the best criterion B and the worst W, and gives two vectors. For each criterion j:

- ``best_to_others`` holds a_Bj: how many times as important B is as j.
- ``others_to_worst`` holds a_jW: how many times as important j is as W.

So B has a 1 in the first vector, W has a 1 in the second, and both vectors hold a_BW.
"""

from collections.abc import Iterable, Mapping
from fractions import Fraction
from itertools import product
from typing import Any, NamedTuple, TypeAlias

from pcmgraph._support.display import counted
from pcmgraph.decisions.names import check_name, has_names, quoted
from pcmgraph.errors import InputError
from pcmgraph.model.labels import read_labels
from pcmgraph.model.numbers import LARGEST, read_number, spell

VectorLike: TypeAlias = Iterable[float | Fraction | str] | Mapping[Any, float | Fraction | str]
"""A number for each criterion: in a list or an array, or by label in a dict or a Series."""

Vector = tuple[Fraction, ...]
"""A checked vector, in the order of the labels."""


class Answers(NamedTuple):
    """One person's checked vectors, with one choice of the best and the worst criterion."""

    labels: tuple[str, ...]
    from_best: Vector
    """a_Bj for each criterion j."""
    to_worst: Vector
    """a_jW for each criterion j."""
    best: int
    """The position of B among the labels."""
    worst: int
    """The position of W."""

    @property
    def best_to_worst(self) -> Fraction:
        """a_BW, the judgement of the best criterion against the worst."""
        return self.from_best[self.worst]

    @property
    def products(self) -> list[Fraction]:
        """a_Bj * a_jW for each criterion j. In consistent answers, every product equals a_BW."""
        return [p * q for p, q in zip(self.from_best, self.to_worst, strict=True)]


def read_vectors(
    best_to_others: VectorLike, others_to_worst: VectorLike, labels: Iterable[object] | None
) -> tuple[tuple[str, ...], Vector, Vector]:
    """The criteria's labels, and both vectors in the order of those labels."""
    given: dict[str, Any] = {"best_to_others": best_to_others, "others_to_worst": others_to_worst}
    cells = {name: _cells(name, vector) for name, vector in given.items()}
    if labels is None:
        numbered = read_labels(None, max(map(len, cells.values())))
        labels = next((own for own in cells.values() if isinstance(own, dict)), numbered)
    names = read_labels(labels)
    for name, vector in given.items():
        # A Series with the index 0, 1, 2 counts as a list, unless the criteria have those names.
        if hasattr(vector, "iloc") and set(map(str, vector.index)) == set(names):
            cells[name] = dict(zip(read_labels(vector.index), vector, strict=True))
    from_best, to_worst = (_checked_vector(name, vector, names) for name, vector in cells.items())
    if len(names) < 2:
        raise InputError(f"There is only the criterion {names[0]!r}. Give two or more.")
    return names, from_best, to_worst


def possible_answers(
    labels: tuple[str, ...], from_best: Vector, to_worst: Vector, best: object, worst: object
) -> tuple[list[Answers], bool]:
    """The answers under each valid choice of B and W, and whether several choices were tried.

    Any criterion with a 1 in its vector may be B or W, unless `best` or `worst` names one. A choice
    is valid if the two vectors agree on its a_BW.
    """
    bests = _candidates("best", best, "best_to_others", from_best, labels)
    worsts = _candidates("worst", worst, "others_to_worst", to_worst, labels)
    choices = [(b, w) for b, w in product(bests, worsts) if b != w]
    if not choices:
        raise InputError(
            f"{labels[bests[0]]!r} is both the best and the worst. Give the best a 1 in "
            "best_to_others, and another criterion, the worst, a 1 in others_to_worst."
        )
    valid = [(b, w) for b, w in choices if from_best[w] == to_worst[b]]
    if not valid:
        b, w = choices[0]
        raise InputError(
            f"The best, {labels[b]!r}, is {spell(from_best[w])} times the worst, {labels[w]!r}, in "
            f"best_to_others, but {spell(to_worst[b])} times in others_to_worst. That is one "
            "judgement, a_BW, so give it the same value in both."
        )
    return [Answers(labels, from_best, to_worst, b, w) for b, w in valid], len(choices) > 1


def _cells(name: str, vector: Any) -> list[Any] | dict[str, Any]:
    """A vector's unchecked cells: a dict if the vector has labels, and otherwise a list."""
    cells: list[Any] | dict[str, Any] = []
    if has_names(vector):
        entries = list(vector.items())
        keys = read_labels(key for key, _ in entries)
        cells = {key: cell for key, (_, cell) in zip(keys, entries, strict=True)}
    elif isinstance(vector, Iterable) and not isinstance(vector, str | set | frozenset):
        cells = list(vector) if getattr(vector, "ndim", 1) == 1 else []
    if not cells:
        raise InputError(
            f"{name} is {vector!r:.40}. Give a number for each criterion, in a list or by label."
        )
    return cells


def _checked_vector(
    name: str, cells: list[Any] | dict[str, Any], labels: tuple[str, ...]
) -> Vector:
    advice = "Give each criterion one number in each vector, the best and the worst too."
    if isinstance(cells, dict):
        if unmatched := sorted(cells.keys() ^ set(labels)):
            raise InputError(f"{name} and the criteria differ in {quoted(unmatched)}. {advice}")
        cells = [cells[label] for label in labels]
    if len(cells) != len(labels):
        raise InputError(
            f"{name} has {counted(len(cells), 'number')} for {len(labels):,} criteria. {advice}"
        )
    return tuple(_checked_entry(name, *entry) for entry in zip(labels, cells, strict=True))


def _checked_entry(name: str, label: str, cell: Any) -> Fraction:
    where = f"The entry for {label!r} in {name}"
    try:
        number = read_number(cell)
    except InputError as fault:
        raise InputError(f"{where} " + fault._message + ".") from None
    if number is None or not 1 <= number.value <= LARGEST:
        if name == "best_to_others":
            question = f"the best criterion is as {label!r}"
        else:
            question = f"{label!r} is as the worst criterion"
        raise InputError(
            f"{where} is {number.text if number else 'missing'}. Say how many times as important "
            f"{question}, by a number from 1 to 1e9."
        )
    return number.value


def _candidates(
    role: str, chosen: object, name: str, vector: Vector, labels: tuple[str, ...]
) -> list[int]:
    """The positions of the criteria that can play a `role`, which is "best" or "worst".

    Such a criterion is compared with itself in `vector`, and so has a 1 there.
    """
    if chosen is None:
        if 1 not in vector:
            raise InputError(
                f"{name} has no 1, so no criterion is the {role}. Write 1 where the {role} is "
                "compared with itself."
            )
        return [j for j, value in enumerate(vector) if value == 1]

    # With the default labels "1" to "n", best=2 is refused: it could be a label or an index.
    if labels != read_labels(None, len(labels)):
        chosen = str(chosen)
    check_name(chosen, labels, f"the label of a criterion, as the {role} must be")
    position = labels.index(str(chosen))
    if vector[position] != 1:
        raise InputError(
            f"{chosen!r} is named the {role}, but its entry in {name} is "
            f"{spell(vector[position])}. That compares it with itself, so write 1 there, or name "
            f"another as the {role}."
        )
    return [position]
