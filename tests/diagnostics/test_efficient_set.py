import math
import pickle
from fractions import Fraction
from itertools import combinations, pairwise, permutations, product

import igraph as ig
import numpy as np
import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st

import pcmgraph as pg
from tests.helpers.cases import CASES, pcm_of
from tests.helpers.pictures import AWKWARD, drawn
from tests.helpers.strategies import EXTREME, SAATY, matrices

PUBLISHED = "bozoki_fulop_2018_example_1_1"
TIED = st.sampled_from([0.5, 1, 2])  # many cycles of these have a product of exactly 1


def is_strong(pcm, v):
    """The digraph test, exactly."""
    items = list(enumerate(pcm.labels))
    arcs = [(i, j) for (i, a), (j, b) in permutations(items, 2) if v[i] >= pcm[a, b] * v[j]]
    return ig.Graph(len(pcm), arcs, directed=True).is_connected("strong")


def is_in_a_piece(pcm, found, v):
    weight = dict(zip(pcm.labels, v, strict=True))
    met = {(i, j) for i, j in permutations(weight, 2) if weight[i] >= pcm[i, j] * weight[j]}
    return any(met.issuperset(piece.cycle) for piece in found.pieces)


def along(pcm, path):
    """The weights that meet the judgements along a path of labels, and sum to 1."""
    v = {path[0]: Fraction(1)}
    for i, j in pairwise(path):
        v[j] = v[i] / pcm[i, j]
    return tuple(v[label] / sum(v.values()) for label in pcm.labels)


def test_the_published_example():
    pcm, published = pcm_of(PUBLISHED), CASES[PUBLISHED]["published"]
    found = pg.efficient_set(pcm)
    assert {str(piece.product) for piece in found.pieces} == {"5/16", "20/63", "9/28"}
    assert not found.contains(published["eigenvector"])
    assert found.contains(published["efficient_dominating_vector"], tolerance=1e-6)
    assert found.contains(pg.solve(pcm))
    assert repr(found).startswith("Efficient set of dimension 3, in 3 pieces")


def test_the_house_has_2502_pieces():
    assert len(pg.efficient_set(pg.examples.saaty_house_buying).pieces) == 2502


@settings(max_examples=25)
@given(matrices(SAATY | EXTREME, min_n=3, max_n=5, complete=True) | matrices(TIED, 3, 5, True))
def test_the_corners_are_the_weights_of_all_paths(matrix):
    pcm = pg.PCM(matrix)
    found = pg.efficient_set(pcm)
    of_paths = {along(pcm, path) for path in permutations(pcm.labels)}
    assert all(is_in_a_piece(pcm, found, v) for v in of_paths)
    assert found.weight_bounds == tuple((min(x), max(x)) for x in zip(*of_paths, strict=True))
    for piece in found.pieces:
        items = [i for i, _ in piece.cycle]
        assert piece.product == math.prod(pcm[arc] for arc in piece.cycle)
        for k, corner in enumerate(piece.corners, 1):
            assert corner == along(pcm, items[k:] + items[:k])
            assert is_strong(pcm, corner)


@settings(max_examples=40)
@given(matrices(SAATY, 3, 6, complete=True) | matrices(TIED, 3, 6, complete=True), st.randoms())
def test_the_pieces_hold_just_the_efficient_weights(matrix, rng):
    pcm = pg.PCM(matrix)
    found = pg.efficient_set(pcm)
    inside = sum(rng.randint(1, 3) * np.array(v) for v in rng.choice(found.pieces).corners)
    anywhere = inside * [rng.choice([1, 1, 2, Fraction(4, 5)]) for _ in pcm.labels]
    assert is_strong(pcm, inside)
    for v in inside, anywhere:
        verdicts = found.contains(v), found.contains(v.astype(float)), is_strong(pcm, v)
        assert {*verdicts, pg.efficiency(pcm, v).efficient} == {is_in_a_piece(pcm, found, v)}


@pytest.mark.slow
@pytest.mark.parametrize("n", [4, 5])
def test_the_point_of_a_cycle_of_product_1_is_in_a_piece(n):
    """Equal weights meet a ring of 1s. Every other pair is above, at or below its judgement."""
    ring = [(k, (k + 1) % n, 1) for k in range(n)]
    chords = [(i, j) for i, j in combinations(range(n), 2) if 1 < j - i < n - 1]
    for ratios in product([2, 1, "1/2"], repeat=len(chords)):
        pcm = pg.PCM.from_pairs(ring + [(*pair, a) for pair, a in zip(chords, ratios, strict=True)])
        found = pg.efficient_set(pcm)
        assert is_in_a_piece(pcm, found, [1] * n)
        assert all(piece.product < 1 for piece in found.pieces) == (set(ratios) != {1})


@pytest.mark.parametrize("n", [1, 2, 3, 6])
def test_a_consistent_matrix_has_one_point(n):
    v = [Fraction(2 * k, n * (n + 1)) for k in range(1, n + 1)]
    found = pg.efficient_set([[x / y for y in v] for x in v])
    (piece,) = found.pieces
    assert (piece.product, piece.corners) == (1, (tuple(v),))
    assert found.weight_bounds == tuple(zip(v, v, strict=True))
    assert found.contains(v)
    assert found.contains([*v[:-1], v[-1] + Fraction(1, 10**30)]) == (n == 1)
    assert "one point" in repr(found)


def test_long_fractions_stay_exact():
    hair = Fraction(1, 3**2000)
    pcm = pg.PCM.from_pairs([(i, j, 1 + hair / (i + j)) for i, j in combinations(range(6), 2)])
    found = pickle.loads(pickle.dumps(pg.efficient_set(pcm)))
    corner = found.pieces[0].corners[0]
    assert found.contains(corner)
    assert not found.contains([corner[0] * (1 + 10 * hair), *corner[1:]])
    assert len(repr(found) + repr(found.pieces[0])) < 500


def test_refusals_give_the_reason():
    with pytest.raises(pg.InputError, match=r"'1' and '3' are not compared.*pcmgraph\.efficiency"):
        pg.efficient_set([[1, 2, None], [None, 1, 2], [None, None, 1]])
    with pytest.raises(pg.LimitError, match=r"10 items.*limited to 9"):
        pg.efficient_set(pg.random.saaty(10, seed=0))
    with pytest.raises(pg.InputError, match="3 or 4 items, not 8"):
        pg.plot.efficient_set(pg.examples.saaty_house_buying)


def test_the_cut_shows_just_the_efficient_weights():
    pcm = pcm_of(PUBLISHED)
    ax = drawn(pg.plot.efficient_set, pcm)
    assert "eigenvector: outside" in [text.get_text() for text in ax.texts]
    (cut,) = ax.child_axes
    assert cut.lines[0].get_xydata().tolist() == [[0, 0]]
    free = [pcm.labels.index(text.split()[-1]) for text in (cut.get_xlabel(), cut.get_ylabel())]
    painted = []
    for point in [(0, 0), *np.random.default_rng(0).uniform(*cut.get_xlim(), (60, 2))]:
        v = pg.priorities(pcm, "eigenvector").copy()
        v[free] *= np.exp(point)
        painted.append(any(patch.get_path().contains_point(point) for patch in cut.patches))
        assert painted[-1] == pg.efficiency(pcm, v).efficient
    assert any(painted)
    assert not painted[0]


def test_each_side_of_the_triangle_names_its_judgement():
    ax = drawn(pg.plot.efficient_set, pg.PCM([[1, 2, 7], [None, 1, 9], [None, None, 1]], [*"abc"]))
    sides = {text.get_text(): np.array(text.get_position()) for text in ax.texts}
    (triangle,), centre = ax.patches, ax.lines[3].get_xydata()[0]  # the geometric mean
    assert triangle.get_xy()[:3].mean(axis=0) == pytest.approx(centre)
    # Inside, a / b is below 2, a / c is above 7 and b / c is below 9. An arrow shows each item.
    a, b, c = (sides[name] for name in "abc")
    for text, outwards in {"a / b = 2": a - b, "a / c = 7": c - a, "b / c = 9": b - c}.items():
        offset = sides[text] - centre
        assert offset / np.linalg.norm(offset) == pytest.approx(outwards / np.linalg.norm(outwards))


@pytest.mark.slow
@pytest.mark.parametrize(
    "pcm",
    [
        np.ones((3, 3)),
        pg.solve(pg.PCM(pcm_of(PUBLISHED), AWKWARD)),
        [[1, 1e9, 2, 1e-9], [None, 1, 1e8, 1], [None, None, 1, 1e9], [None, None, None, 1]],
    ],
    ids=["consistent", "awkward", "extreme"],
)
def test_any_small_matrix_can_be_drawn(pcm):
    ax = drawn(pg.plot.efficient_set, pcm)
    points = np.vstack([line.get_xydata() for line in ax.lines])
    assert len(ax.lines) == 7
    assert np.abs(points).max() <= 0.5 + 1e-6


def test_an_irrational_entry_is_refused_until_it_is_rounded_on_purpose():
    """These judgements are consistent, but their floats are not."""
    pcm = pg.PCM([[1, sympy.sqrt(2), 2], [None, 1, sympy.sqrt(2)], [None, None, 1]])
    with pytest.raises(pg.InputError, match=r"row 1, column 2.*sqrt\(2\).*to_numpy"):
        pg.efficient_set(pcm)
    assert "2 judgements rounded" in repr(pg.efficient_set(pg.PCM(pcm.to_numpy(), pcm.labels)))
    assert drawn(pg.plot.efficient_set, pcm).get_title() == "Efficient set: a single point"
