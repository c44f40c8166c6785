"""The weights whose worst error is least over the judgements of several people at once.

The paper's Algorithm 4 works on a network with an arc for each judgement, and does not need a pair
to have only one. So the judgements of several people on one pair become parallel arcs, and the
solver runs unchanged. Its critical cycle then shows whose judgements conflict.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from pcmgraph._support.arrays import Floats, Ints, frozen
from pcmgraph._support.display import Block, Table, first_few
from pcmgraph._support.results import TabularResult
from pcmgraph.decisions.aggregation import Pool, describe_disconnected, pooling_notes
from pcmgraph.decisions.people import (
    People,
    head_count,
    judgements_by_person,
    names_of,
    person_name,
)
from pcmgraph.errors import DisconnectedError
from pcmgraph.graph.connectivity import components, members
from pcmgraph.graph.levels import name_levels
from pcmgraph.lwae.solver import balance
from pcmgraph.model.network import Network
from pcmgraph.model.numbers import against_fit, exact_float
from pcmgraph.model.weights import normalised, unlogged


class Claim(NamedTuple):
    """The `person` judged item `a` to be `ratio` times item `b`, and the weights say `fitted`."""

    person: str
    a: str
    b: str
    ratio: float
    fitted: float

    def _in_words(self) -> str:
        claim = against_fit(self.a, self.b, exact_float(self.ratio), self.fitted)
        return f"{person_name(self.person)}: {claim}"


@dataclass(frozen=True, eq=False, repr=False)
class Consensus(TabularResult):
    """The weights whose worst error over everyone's judgements is least.

    `to_pandas` has a row for each item, with its weight.

    Attributes:
        labels: The items' names.
        weights: The weights, which sum to 1. Among all weights whose worst error is `z`, these
            have the least second worst error, and so on.
        z: The worst error, max ``|a_ij - v_i / v_j|`` over all the people.
        judgements: The judgements that together force the error `z`, each as
            ``(person, a, b, ratio, fitted)``; empty if `z` is 0. In each, ``ratio`` is above
            ``fitted``, and b is the a of the next. So they form a cycle, and not all the fitted
            ratios can rise. Where several people gave the same answer, the first of them is named.
        people: The people's names. The people of a list are ``"1"`` to ``"N"``.
        person_z: For each person, the worst error of `weights` in that person's judgements.
        notes: What was assumed.
    """

    labels: tuple[str, ...]
    weights: Floats
    z: float
    judgements: tuple[Claim, ...]
    people: tuple[str, ...]
    person_z: Floats
    notes: tuple[str, ...]

    def _table(self) -> Table:
        return Table(["item", "weight"], list(zip(self.labels, self.weights.tolist(), strict=True)))

    def _blocks(self) -> Iterator[Block]:
        yield f"Consensus of {head_count(len(self.people))}: worst error z = {self.z:.6g}"
        yield self._table()._replace(largest_by=1)
        if self.judgements:
            yield "These judgements together force that error:"
            yield from first_few(self.judgements, Claim._in_words, "judgement")
        else:
            yield "The weights fit every judgement exactly."
        yield from ("Note: " + note for note in self.notes)


def consensus(pcms: People) -> Consensus:
    """Find the weights whose worst error is least, as `solve` does, for several people at once.

    Only the highest and the lowest answer to each pair count, however many people lie between
    them. So this suits a small panel that can talk over its differences. For a survey, use `panel`.

    Args:
        pcms: The people's PCMs, as a list or as a dict by name. Items are matched by label, and
            anyone may skip pairs or items.

    Returns:
        The weights, their worst error, and the judgements that force that error.

    Raises:
        InputError: Naming a person whose matrix is not valid.
        DisconnectedError: If even all the judgements together do not link the items.

    Example:
        >>> ann = pg.PCM.from_pairs([("tea", "milk", 2)])
        >>> bob = pg.PCM.from_pairs([("tea", "milk", 8)])
        >>> pg.consensus({"Ann": ann, "Bob": bob})
        Consensus of 2 people: worst error z = 3
        item    weight
        tea   0.833333
        milk  0.166667
        These judgements together force that error:
          Bob: tea is 8 times milk; the weights say 5
          Ann: tea is 2 times milk; the weights say 5

    References:
        Anholcer and Fülöp, arXiv:1510.04315, Algorithm 4.
    """
    people = judgements_by_person(pcms)
    names = names_of(pcms, people)
    pool = Pool.of(list(people.values()))
    parts = members(pool.labels, components(len(pool.labels), pool.first, pool.second, "weak"))
    if len(parts) > 1:
        message = f"{describe_disconnected(parts)} Ask someone to compare items of different parts."
        raise DisconnectedError(message, sorted(parts, key=len, reverse=True))
    network, judgement_of_arc = _extreme_judgements(pool)
    w, steps = balance(network)

    def claim(arc: int) -> Claim:
        tail, head = network.tail[arc], network.head[arc]
        person = names[pool.person[judgement_of_arc[arc]]]
        ratio, fitted = network.a.item(arc), float(unlogged(w[tail] - w[head]))
        return Claim(person, pool.labels[tail], pool.labels[head], ratio, fitted)

    (first_level,) = name_levels(pool.labels, network.tail, network.head, steps[:1], claim)
    ratios = unlogged(w[pool.first] - w[pool.second])[pool.pair]  # the fit of each judgement
    errors = np.maximum(np.abs(pool.forward - ratios), np.abs(pool.backward - 1 / ratios))
    person_z = np.zeros(len(people))
    np.maximum.at(person_z, pool.person, errors)
    return Consensus(
        labels=pool.labels,
        weights=frozen(normalised(w)),
        z=first_level.z,
        judgements=first_level.cycle,
        people=names,
        person_z=frozen(person_z),
        notes=pooling_notes(pcms, people, pool),
    )


def _extreme_judgements(pool: Pool) -> tuple[Network, Ints]:
    """The network of each pair's highest and lowest judgement, and each arc's place in the pool.

    A judgement between those two has a smaller error than one of them whatever the weights are,
    so it cannot affect the result.
    """
    pair_starts = np.searchsorted(np.sort(pool.pair), np.arange(len(pool.first)))
    highest = np.lexsort((-pool.forward, pool.pair))[pair_starts]
    lowest = np.lexsort((-pool.backward, pool.pair))[pair_starts]
    kept = np.union1d(highest, lowest)
    first, second = pool.first[pool.pair[kept]], pool.second[pool.pair[kept]]
    forward, backward = pool.forward[kept], pool.backward[kept]
    network = Network(
        len(pool.labels),
        tail=np.concatenate([first, second]),
        head=np.concatenate([second, first]),
        a=np.concatenate([forward, backward]),
        b=np.concatenate([backward, forward]),
        shift=np.zeros(2 * len(kept)),
    )
    return network, np.tile(kept, 2)
