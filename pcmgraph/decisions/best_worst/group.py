"""The Best-Worst Method for several people: each person's weights, and their means.

Each person is weighed alone, since people pick different criteria as best and worst. Someone whose
answers are not valid is left out with the reason, so that one slip does not stop a whole survey.
The public function is `best_worst_panel` in `io/best_worst.py`, because it also reads files.
"""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from pcmgraph._support.arguments import check_choice
from pcmgraph._support.arrays import Floats, frozen
from pcmgraph._support.display import Block, Table
from pcmgraph._support.results import TabularResult, distinct_headers, number_cells
from pcmgraph.decisions.aggregation import mean_weights
from pcmgraph.decisions.best_worst.answers import Vector, VectorLike, read_vectors
from pcmgraph.decisions.best_worst.result import MODELS, BestWorst, best_worst
from pcmgraph.decisions.names import check_name
from pcmgraph.decisions.people import head_count, nobody_left
from pcmgraph.errors import InputError
from pcmgraph.model.labels import read_labels

_FIGURES = "best", "worst", "z", "consistency_ratio", "input_ratio", "threshold", "revisit"
"""The fields of `BestWorst` that follow a person's weights in the table."""


class Response(NamedTuple):
    """What one person gave, unchecked: the arguments of `best_worst` that are their own."""

    best_to_others: VectorLike
    others_to_worst: VectorLike
    best: str | None = None
    worst: str | None = None


@dataclass(frozen=True, eq=False, repr=False)
class BestWorstPanel(TabularResult):
    """Several people's weights by the Best-Worst Method, and the group's.

    `to_pandas` has a row for each person, with their weights and consistency, or the reason why
    they were left out.

    Attributes:
        labels: The criteria's names, in the order of every array of weights.
        people: Everyone's name, including those who are left out.
        results: The `BestWorst` of each person whose answers are valid, by name.
        left_out: The reason for each other person, by name.
        mean_weights: The geometric mean of the people's weights, scaled to sum to 1, as in `Panel`.
        arithmetic_mean_weights: Their arithmetic mean, which many studies report.
        model: ``"nonlinear"`` or ``"linear"``.
        notes: What was assumed in reading the file. Notes on a person's answers are in `results`.
    """

    labels: tuple[str, ...]
    people: tuple[str, ...]
    results: dict[str, BestWorst]
    left_out: dict[str, str]
    mean_weights: Floats
    arithmetic_mean_weights: Floats
    model: str
    notes: tuple[str, ...] = ()

    def _contents(self) -> Mapping[str, Any]:
        results = [{"name": name, **one.to_dict()} for name, one in self.results.items()]
        return {**super()._contents(), "results": results}

    def _table(self) -> Table:
        person, *figures = distinct_headers(["person", *_FIGURES, "left_out"], self.labels)
        header = [person, *self.labels, *figures]
        rows: list[list[str | float]] = []
        for name in self.people:
            if name in self.results:
                result = self.results[name]
                values = result._attributes(*_FIGURES).values()
                cells = ["" if value is None else value for value in values]
                rows.append([name, *result.weights.tolist(), *cells, ""])
            else:
                rows.append([name, *[""] * (len(header) - 2), self.left_out[name]])
        return Table(header, rows)

    def _table_with_means(self) -> Table:
        """The table for ``--csv``, which ends with a row for each of the two means."""
        table, means = self._table(), self._attributes("mean_weights", "arithmetic_mean_weights")
        blanks = [""] * (len(table.header) - len(self.labels) - 1)
        rows = [
            [name, *mean.tolist(), *blanks]
            for name, mean in zip(distinct_headers(means, self.people), means.values(), strict=True)
        ]
        return table._replace(rows=[*table.rows, *rows])

    def _blocks(self) -> Iterator[Block]:
        size = head_count(len(self.people), len(self.left_out))
        yield f"Group weights of {size} ({self.model} model)"
        means = self.mean_weights.tolist(), self.arithmetic_mean_weights.tolist()
        header = ["criterion", "mean_weights", "arithmetic_mean_weights"]
        yield Table(header, list(zip(self.labels, *means, strict=True)), digits=4, largest_by=1)

        rows = [
            [
                name,
                *one.weights.tolist(),
                *number_cells([one.z, one.input_ratio, one.threshold]),
                "" if one.acceptable else str(one.revisit),
            ]
            for name, one in self.results.items()
        ]
        yield ""
        header = ["person", *self.labels, "z", "input_ratio", "threshold", "revisit"]
        yield Table(header, rows, digits=4)
        if self.left_out:
            yield ""
            yield Table(["left out", "reason"], list(self.left_out.items()))
        yield from ("Note: " + note for note in self.notes)


def weigh_people(
    people: Mapping[str, Response | InputError],
    labels: Iterable[object] | None,
    best: str | None,
    worst: str | None,
    model: str,
    notes: Sequence[str] = (),
) -> BestWorstPanel:
    """Weigh each person. An error in place of a response is the reason to leave that person out.

    One person alone is no group, so their error is raised, and `best` and `worst` hold for them as
    in `best_worst`. Among several people, those two only break ties.
    """
    check_choice("model", model, MODELS)
    criteria = _usual_labels(people.values()) if labels is None else read_labels(labels)
    is_group = len(people) > 1
    for chosen in best, worst:
        if is_group and criteria and chosen is not None:
            check_name(chosen, criteria, "a criterion")

    results, left_out = {}, {}
    for name, response in people.items():
        try:
            if isinstance(response, InputError):
                raise response
            results[name] = _weigh(response, criteria, best, worst, model, is_group)
        except InputError as fault:
            if not is_group:
                raise
            left_out[name] = fault._message
    if not results:
        raise nobody_left(left_out)

    weights = np.array([result.weights for result in results.values()])
    return BestWorstPanel(
        labels=next(iter(results.values())).labels,
        people=tuple(people),
        results=results,
        left_out=left_out,
        mean_weights=frozen(mean_weights(weights)),
        arithmetic_mean_weights=frozen(weights.mean(axis=0)),
        model=model,
        notes=tuple(notes),
    )


def _usual_labels(responses: Iterable[Response | InputError]) -> tuple[str, ...] | None:
    """The criteria that most valid responses have, so that a misspelling costs only one person."""
    found = []
    for response in responses:
        if isinstance(response, Response):
            with suppress(InputError):  # it is raised again when this person is weighed
                found.append(read_vectors(*response[:2], None)[0])
    counts = Counter(map(frozenset, found))
    return max(found, key=lambda labels: counts[frozenset(labels)], default=None)


def _weigh(
    response: Response,
    labels: tuple[str, ...] | None,
    best: str | None,
    worst: str | None,
    model: str,
    is_group: bool,
) -> BestWorst:
    """One person's result, given the `best` and `worst` that the caller chose for everyone."""
    labels, from_best, to_worst = read_vectors(*response[:2], labels)

    def choice(own: str | None, callers: str | None, vector: Vector) -> str | None:
        if callers is None:
            return own
        if not is_group:
            return callers
        return callers if own is None and vector[labels.index(callers)] == 1 else own

    best, worst = choice(response.best, best, from_best), choice(response.worst, worst, to_worst)
    return best_worst(from_best, to_worst, labels, best, worst, model)
