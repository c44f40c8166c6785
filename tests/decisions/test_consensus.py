import json
from itertools import combinations, pairwise, permutations, product

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.optimize import brentq

import pcmgraph as pg
from pcmgraph.lwae.certificate import judge
from pcmgraph.model.network import Network
from tests.helpers.strategies import matrices


@st.composite
def panels(draw, max_n=5):
    """People who skip pairs and items, and list the items in orders of their own."""
    people = []
    for matrix in draw(st.lists(matrices(max_n=max_n), min_size=1, max_size=3)):
        order = draw(st.permutations(range(len(matrix))))
        people.append(pg.PCM(matrix, ["abcdef"[item] for item in order]))
    return people


def arcs_of(people):
    """Every judgement both ways, as (person, i, j, a_ij)."""
    return [
        arc
        for person, pcm in enumerate(people, 1)
        for i, j, a in pcm.pairs()
        for arc in ((str(person), i, j, float(a)), (str(person), j, i, float(1 / a)))
    ]


def error(a, ratio):
    return max(a - ratio, 1 / ratio - 1 / a)


@given(panels())
def test_the_certificate_holds_over_all_the_parallel_arcs(people):
    result = pg.consensus(people)
    w, at = result.weights, {label: item for item, label in enumerate(result.labels)}
    arcs = [(person, at[i], at[j], a) for person, i, j, a in arcs_of(people)]
    _, tail, head, a = map(np.array, zip(*arcs, strict=True))
    verdict = judge(Network(len(w), tail, head, a, 1 / a, 0 * a), np.log(w), 1e-9)
    assert (verdict.optimal, verdict.improvable) == (True, None)
    errors = [(person, error(a, w[i] / w[j])) for person, i, j, a in arcs]
    own = [max(e for p, e in errors if p == person) for person in result.people]
    assert result.person_z == pytest.approx(own, abs=1e-9)
    assert result.z == pytest.approx(max(own), abs=1e-9)


@settings(max_examples=20)
@given(panels(max_n=3))
def test_z_is_the_largest_root_of_any_cycle(people):
    result, arcs, largest = pg.consensus(people), arcs_of(people), 0
    tours = [*combinations(result.labels, 2), *permutations(result.labels, 3)]
    for tour in tours:
        steps = pairwise([*tour, tour[0]])
        for a in product(*([a for _, *ends, a in arcs if tuple(ends) == step] for step in steps)):

            def excess(z, a=a):
                return np.prod([max(x - z, 1 / (1 / x + z)) for x in a]) - 1

            if excess(largest) > 0:
                largest = brentq(excess, largest, 100, xtol=1e-14)
    assert result.z == pytest.approx(largest, abs=1e-9)


@given(panels())
def test_the_cycle_is_made_of_real_judgements_with_the_worst_error(people):
    result = pg.consensus(people)
    assert bool(result.judgements) == (result.z > 0)
    for claim, following in pairwise([*result.judgements, *result.judgements[:1]]):
        assert claim.b == following.a
        assert claim.ratio == pytest.approx(people[int(claim.person) - 1][claim.a, claim.b])
        assert error(claim.ratio, claim.fitted) == pytest.approx(result.z)


@pytest.mark.slow
@given(matrices())
def test_people_who_split_one_matrix_get_its_certified_solution(matrix):
    pcm = pg.PCM(matrix)
    result = pg.consensus([pcm, *(pg.PCM.from_pairs([pair]) for pair in pcm.pairs())])
    assert pg.certify(pcm, result.weights).lexicographic


def test_whose_judgements_collide():
    answers = {"Ann": ("a", "b", 2), "Bob": ("b", "c", 2), "Cy": ("c", "a", 2), "Di": ("a", "b", 1)}
    result = pg.consensus({name: pg.PCM.from_pairs([pair]) for name, pair in answers.items()})
    assert [claim[:3] for claim in result.judgements] == [
        (n, *answers[n][:2]) for n in list(answers)[:3]
    ]
    assert result.person_z == pytest.approx([1, 1, 1, 0])
    assert "  Cy: c is 2 times a; the weights say 1" in repr(result)
    assert json.loads(json.dumps(result.to_dict()))["judgements"][1]["person"] == "Bob"
    assert result.to_pandas()["weight"].to_dict() == pytest.approx(dict.fromkeys("abc", 1 / 3))
    assert "matched by label" in result.notes[0]


def test_one_item():
    assert pg.consensus([[[1]], [[1]]]).weights.tolist() == [1]


def test_bad_panels():
    apart = [pg.PCM.from_pairs([(a, b, 2)]) for a, b in ("ab", "cd")]
    with pytest.raises(pg.DisconnectedError, match=r"parts \{a, b\}, \{c, d\}"):
        pg.consensus(apart)
    with pytest.raises(pg.InputError, match=r"pcms\['Bob'\]"):
        pg.consensus({"Ann": apart[0], "Bob": [[1, -2], [None, 1]]})
