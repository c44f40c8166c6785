"""All the weighting methods side by side on one PCM: their weights, errors and disagreements."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from pcmgraph._support.arrays import Floats, frozen
from pcmgraph._support.display import REPR_ROWS, Block, Table, first_few
from pcmgraph._support.results import TabularResult, error_cells
from pcmgraph.errors import InputError, LimitError
from pcmgraph.methods.fit import measure
from pcmgraph.methods.priorities import METHODS, SharedWork, weigh_by
from pcmgraph.methods.stack import Stack
from pcmgraph.model.judgements import Judgements
from pcmgraph.model.pcm import PCMLike, connected
from pcmgraph.model.weights import WEIGHT_TOLERANCE

_MOST_ITEMS_FOR_ALL_PAIRS = 500
_SIGNS = {1: ">", 0: "=", -1: "<"}


def compare(pcm: PCMLike) -> "Comparison":
    """Weigh the items by every method of `priorities` that can take this input.

    Args:
        pcm: A `PCM`, or anything that `PCM` takes.

    Returns:
        Each method's weights and errors, and the pairs of items that the methods rank differently.

    Raises:
        InputError: If the matrix is not valid.
        DisconnectedError: If the comparisons do not link all the items.

    Example:
        >>> result = pg.compare(pg.examples.bozoki_fulop_2018_example_1_1)
        >>> round(result.z["lwae"], 2), round(result.z["eigenvector"], 2)
        (2.39, 3.9)
        >>> result.efficient["eigenvector"]
        False
    """
    data = connected(pcm)
    work = SharedWork(Stack.of_one(data))
    log_weights, skipped = {}, {}
    for method in METHODS:
        try:
            log_weights[method] = weigh_by(data, method, work)
        except (InputError, LimitError) as refusal:
            skipped[method] = refusal._message
    fits = {method: measure(work.stack, w[None]) for method, w in log_weights.items()}
    return Comparison(
        labels=data.labels,
        weights={method: frozen(fit.weights[0]) for method, fit in fits.items()},
        g1={method: fit.g1.item() for method, fit in fits.items()},
        g2={method: fit.g2.item() for method, fit in fits.items()},
        z={method: fit.z.item() for method, fit in fits.items()},
        efficient={method: fit.efficient.item() for method, fit in fits.items()},
        disagreements=_disagreements(data, log_weights),
        skipped=skipped,
    )


@dataclass(frozen=True, eq=False, repr=False)
class Comparison(TabularResult):
    """What each method gives. Most fields are dicts, keyed by the methods of `priorities`.

    `to_pandas` gives the weights, with a row for each item and a column for each method.

    Attributes:
        labels: The items' names.
        weights: Each method's weights, which sum to 1.
        g1: Each method's mean absolute error, the paper's G1.
        g2: Each method's root mean square error, G2.
        z: Each method's worst error.
        efficient: Whether each method's weights are Pareto-efficient.
        disagreements: For each pair ``(a, b)`` that the methods rank differently, each method's
            verdict: 1 if a is above b, -1 if below, and 0 for a tie. Past 500 items, only the
            pairs that were compared are looked at.
        skipped: The methods that cannot take this input, each with the reason.
    """

    labels: tuple[str, ...]
    weights: dict[str, Floats]
    g1: dict[str, float]
    g2: dict[str, float]
    z: dict[str, float]
    efficient: dict[str, bool]
    disagreements: dict[tuple[str, str], dict[str, int]]
    skipped: dict[str, str]

    def _contents(self) -> Mapping[str, Any]:
        # A key in JSON cannot be a pair, so the disagreements become a list.
        disagreements = [
            {"a": a, "b": b, "verdicts": verdicts}
            for (a, b), verdicts in self.disagreements.items()
        ]
        return {**super()._contents(), "disagreements": disagreements}

    def _table(self) -> Table:
        columns = (weights.tolist() for weights in self.weights.values())
        rows = list(zip(self.labels, *columns, strict=True))
        return Table(["item", *self.weights], rows, digits=4, largest_by=1)

    def _blocks(self) -> Iterator[Block]:
        measures: list[list[str | float]] = [
            ["worst error z", *error_cells(*self.z.values())],
            ["mean error G1", *error_cells(*self.g1.values())],
            ["rms error G2", *error_cells(*self.g2.values())],
            ["efficient", *("yes" if it_is else "no" for it_is in self.efficient.values())],
        ]
        weights = self._table()
        if len(measures) + len(weights.rows) <= REPR_ROWS:
            yield Table(["", *self.weights], [*measures, *weights.rows], digits=4)
        else:  # a repr cuts a long table, so the measures get a table of their own
            yield from (Table(["", *self.weights], measures, digits=4), "", weights)
        yield ""
        if self.disagreements:
            yield "The methods rank these pairs differently:"
            yield from first_few(list(self.disagreements.items()), _in_words, "pair")
        else:
            yield "All the methods rank the items alike."
        for method, reason in self.skipped.items():
            yield f"Skipped {method}. " + reason


def _disagreements(
    data: Judgements, log_weights: dict[str, Floats]
) -> dict[tuple[str, str], dict[str, int]]:
    """The field `disagreements`, from each method's log-weights."""
    if data.n <= _MOST_ITEMS_FOR_ALL_PAIRS:
        first, second = np.triu_indices(data.n, 1)
    else:
        first, second = data.first, data.second
    leads = np.column_stack([w[first] - w[second] for w in log_weights.values()])
    verdicts = np.where(np.abs(leads) > WEIGHT_TOLERANCE, np.sign(leads), 0).astype(np.int64)
    found = {}
    for pair in np.flatnonzero(verdicts.min(axis=1) < verdicts.max(axis=1)):
        labels = data.labels[first[pair]], data.labels[second[pair]]
        found[labels] = dict(zip(log_weights, verdicts[pair].tolist(), strict=True))
    return found


def _in_words(disagreement: tuple[tuple[str, str], dict[str, int]]) -> str:
    """Such as "a > b by lwae; a < b by the rest". The commonest verdict is that of "the rest"."""
    (a, b), verdicts = disagreement
    methods_with: dict[int, list[str]] = {}
    for method, verdict in verdicts.items():
        methods_with.setdefault(verdict, []).append(method)
    *rarer, commonest = sorted(methods_with, key=lambda verdict: len(methods_with[verdict]))
    parts = [f"{a} {_SIGNS[one]} {b} by {', '.join(methods_with[one])}" for one in rarer]
    return "; ".join([*parts, f"{a} {_SIGNS[commonest]} {b} by the rest"])
