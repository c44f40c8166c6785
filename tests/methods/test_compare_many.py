import math
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context

import igraph as ig
import numpy as np
import pytest

import pcmgraph as pg
from pcmgraph._support import chunks as _chunks
from pcmgraph.methods import eigenvector
from pcmgraph.methods.priorities import METHODS

FITS = "weights", "g1", "g2", "z", "efficient"
INDICES = "lambda_max", "ci", "cr", "random_index", "gci", "koczkodaj"


def with_gaps(stack, share=0.3):
    """Drop some pairs at random, but never one of the path 0, 1, 2, ..."""
    gaps = np.triu(np.random.default_rng(0).random(stack.shape) < share, 2)
    return np.where(gaps | gaps.swapaxes(1, 2), np.nan, stack)


def extreme(n, size):
    upper = np.triu(np.random.default_rng(n).choice([-9, -8, -0.3, 0, 0.3, 8, 9], (size, n, n)), 1)
    return 10.0 ** (upper - upper.swapaxes(1, 2))


STACKS = {
    "one item": np.ones((2, 1, 1)),
    "two items": pg.random.saaty(2, size=3, seed=1),
    "saaty": pg.random.saaty(7, size=10, seed=2),
    "ties": pg.random.paper(6, 2, size=10, seed=3),
    "consistent": pg.random.noisy(5, 0, size=3, seed=4),
    "gaps": with_gaps(pg.random.saaty(5, size=15, seed=5)),
    "extreme": extreme(5, 15),
    "extreme gaps": with_gaps(extreme(6, 10)),
    "larger": with_gaps(pg.random.noisy(34, size=2, seed=6)),
}
each_stack = pytest.mark.parametrize("stack", STACKS.values(), ids=STACKS)


@each_stack
def test_each_row_is_what_the_single_functions_give(stack):
    batch = pg.compare_many(stack)
    assert len(batch) == len(stack)
    for k, matrix in enumerate(stack):
        single, figures = pg.compare(matrix), pg.consistency(matrix)
        assert {m for m, z in batch.z.items() if not np.isnan(z[k])} == set(single.weights)
        assert set(single.skipped) <= set(batch.skipped)
        for method, weights in single.weights.items():
            assert batch.weights[method][k] == pytest.approx(weights, rel=1e-9, abs=0)
            for field in FITS[1:]:
                found, expected = getattr(batch, field)[method][k], getattr(single, field)[method]
                assert found == pytest.approx(expected, rel=1e-9, abs=1e-12)
        for field in INDICES:
            expected = math.nan if getattr(figures, field) is None else getattr(figures, field)
            assert getattr(batch, field)[k] == pytest.approx(expected, nan_ok=True)
        triad = [int(label) - 1 for label in figures.worst_triad or "000"]
        assert batch.worst_triad[k].tolist() == triad


@each_stack
def test_log_chebyshev_is_max_balanced(stack):
    """Every arc lies on a cycle of arcs whose factor is at least its own."""
    v = pg.compare_many(stack, methods="log-chebyshev").weights["log-chebyshev"]
    widest = factor = np.nan_to_num(stack * v[:, None] / v[..., None])
    for k in range(v.shape[1]):
        widest = np.maximum(widest, np.minimum(widest[:, :, [k]], widest[:, [k]]))
    assert (factor * (1 - 1e-9) <= widest.swapaxes(1, 2)).all()


def test_complete_matrices_against_their_definitions():
    stack = pg.random.saaty(5, size=300, seed=7)
    batch = pg.compare_many(stack, random_index="saaty-1980")
    values, vectors = np.linalg.eig(stack)
    rows = np.eye(5)[:, None] - stack[..., None] * np.eye(5)  # v_i - a_ij v_j, as a row for (i, j)
    form = np.einsum("kija,kijb->kab", rows, rows)
    expected = {
        "eigenvector": vectors[range(300), :, values.real.argmax(axis=1)].real,
        "geometric-mean": stack.prod(axis=2) ** (1 / 5),
        "column-mean": (stack / stack.sum(axis=1, keepdims=True)).sum(axis=2),
        "weighted-least-squares": np.linalg.inv(form).sum(axis=2),
    }
    for method, v in expected.items():
        assert batch.weights[method] == pytest.approx(v / v.sum(axis=1, keepdims=True))
        errors = np.abs(stack - v[..., None] / v[:, None])
        assert batch.z[method] == pytest.approx(errors.max(axis=(1, 2)))
        assert batch.g1[method] == pytest.approx(errors.mean(axis=(1, 2)))
        assert batch.g2[method] == pytest.approx(np.sqrt((errors**2).mean(axis=(1, 2))))
    assert batch.cr == pytest.approx((values.real.max(axis=1) - 5) / 4 / 1.12)
    pairs = zip(stack, batch.weights["eigenvector"], strict=True)
    verdicts = [pg.efficiency(matrix, v).efficient for matrix, v in pairs]
    assert batch.efficient["eigenvector"].tolist() == verdicts
    assert 0 < sum(verdicts) < 300


def test_weights_too_small_for_a_float_keep_their_errors():
    chain = pg.PCM.from_pairs([(k, k + 1, 1e9) for k in range(40)]).to_numpy()
    batch = pg.compare_many([chain, chain])
    assert all(z.max() < 1e9 * 1e-9 for z in batch.z.values())
    assert all(efficient.all() for efficient in batch.efficient.values())


@pytest.mark.slow
def test_the_digits_do_not_depend_on_chunks_threads_or_processes(monkeypatch):
    stack = with_gaps(pg.random.saaty(9, size=13, seed=8), share=0.03)
    whole, reports = pg.compare_many(stack, workers=1).to_pandas(), []
    with ProcessPoolExecutor(1, get_context("spawn")) as pool:
        assert pg.compare_many(stack, executor=pool).to_pandas().equals(whole)
    monkeypatch.setattr(_chunks, "_CELLS_IN_A_CHUNK", 6 * 81)
    batch = pg.compare_many(stack, workers=2, progress=lambda *done: reports.append(done))
    assert batch.to_pandas().equals(whole)
    assert reports == [(6, 13), (12, 13), (13, 13)]


def test_a_method_skips_the_matrices_that_it_cannot_take():
    stack = pg.random.saaty(4, size=3, seed=9)
    stack[1, 0, 3] = stack[1, 3, 0] = np.nan
    batch = pg.compare_many(stack)
    assert {"column-mean", "weighted-least-squares"} <= batch.skipped.keys()
    assert batch.skipped.keys() == {method for method, z in batch.z.items() if np.isnan(z[1])}
    assert "index 1: This method needs all 6 pairs" in batch.skipped["column-mean"]
    assert "index 1: The tables are for complete matrices" in batch.reason
    assert np.isnan(batch.cr).tolist() == [False, True, False]
    assert "nan" not in repr(batch)
    assert "column-mean" not in pg.compare_many(stack[1:2]).weights
    assert pg.compare_many(stack, random_index=2).cr == pytest.approx(batch.ci / 2)


@pytest.mark.slow
def test_the_limit_on_the_incomplete_eigenvector_blocks_nothing_else():
    stack = pg.random.saaty(ig.Graph.Ring(501), size=1, seed=1)
    assert np.isnan(pg.compare_many(stack, methods="geometric-mean").lambda_max).all()
    with pytest.raises(pg.LimitError, match=r"index 0: .* 500 items"):
        pg.compare_many(stack, methods="eigenvector")


@pytest.mark.parametrize(
    ("rows", "value", "error", "words"),
    [
        ([1], -1, pg.InputError, "positive"),
        ([1, 2], np.nan, pg.DisconnectedError, "2 parts"),
        ([1], np.nan, pg.InputError, "needs all 3 pairs"),
    ],
)
def test_an_error_names_the_index(monkeypatch, rows, value, error, words):
    monkeypatch.setattr(_chunks, "_CELLS_IN_A_CHUNK", 4 * 9)
    stack = np.ones((10, 3, 3))
    stack[6, rows, 0] = stack[6, 0, rows] = value
    with pytest.raises(error, match=f"^In the matrix at index 6: .*{words}"):
        pg.compare_many(stack, methods=["lwae", "column-mean"])


def test_an_iteration_that_fails_names_the_index(monkeypatch):
    monkeypatch.setattr(eigenvector, "_MAX_STEPS", 2)
    monkeypatch.setattr(eigenvector, "_SQUARINGS", 0)
    with pytest.raises(pg.ConvergenceError, match="index 1: The eigenvector"):
        pg.compare_many([np.ones((7, 7)), STACKS["saaty"][0]])


@pytest.mark.parametrize("methods", ["other", ["lwae", None], 3])
def test_an_unknown_method_is_refused(methods):
    with pytest.raises(pg.InputError, match="Choose from lwae"):
        pg.compare_many(STACKS["saaty"], methods=methods)


def test_the_frame_has_a_row_for_each_matrix_and_method_that_takes_it():
    batch = pg.compare_many(STACKS["gaps"])
    frame = batch.to_pandas()
    rows = frame["method"].value_counts()
    assert rows.to_dict() == {method: np.isfinite(z).sum() for method, z in batch.z.items()}
    assert (rows["lwae"], rows["column-mean"]) == (15, np.isfinite(batch.cr).sum())
    row = frame.set_index(["matrix", "method"]).loc[3, "eigenvector"]
    assert (row["z"], row["gci"]) == (batch.z["eigenvector"][3], batch.gci[3])
    assert row["weight_1":].tolist() == batch.weights["eigenvector"][3].tolist()


def test_no_matrices_and_no_methods():
    empty = pg.compare_many(np.ones((0, 4, 4)))
    assert empty.weights["lwae"].shape == (0, 4)
    assert (repr(empty), len(empty.to_pandas())) == (f"{len(METHODS)} methods on 0 matrices", 0)
    only_indices = pg.compare_many(STACKS["saaty"], methods=[])
    assert only_indices.to_pandas()["cr"].tolist() == pg.compare_many(STACKS["saaty"]).cr.tolist()


def test_a_dict_of_pcms_is_lined_up_by_label_and_keeps_its_names():
    ann, bob = pg.PCM.from_pairs([("x", "y", 3)]), pg.PCM.from_pairs([("y", "x", 4)])
    frame = pg.compare_many({"bob": bob, "ann": ann}, methods="lwae").to_pandas()
    assert frame["matrix"].tolist() == ["bob", "ann"]
    assert frame["weight_x"].tolist() == pytest.approx([0.2, 0.75])
    weights = pg.compare_many([ann, bob]).to_dict()["weights"]["lwae"]
    assert np.array(weights) == pytest.approx(np.array([[0.75, 0.25], [0.2, 0.8]]))


def test_an_error_names_the_matrix_and_the_items_as_the_user_did():
    chain = pg.PCM.from_pairs([("a", "b", 2), ("b", "c", 3), ("c", "d", 1)])
    split = pg.PCM.from_pairs([("a", "b", 2), ("c", "d", 1)])
    with pytest.raises(pg.DisconnectedError, match=r"matrix 'Bo': .*\{a, b\}, \{c, d\}"):
        pg.compare_many({"Al": chain, "Bo": split})
    assert pg.compare_many({"Al": chain}).reason.startswith("In the matrix 'Al': ")
