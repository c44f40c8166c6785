import io
import signal
import subprocess
import sys
import tracemalloc
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context

import igraph as ig
import numpy as np
import pytest
from hypothesis import given

import pcmgraph as pg
from pcmgraph._support.progress import reporting
from tests.helpers.engines import each_engine, running
from tests.helpers.strategies import EXTREME, MODERATE, SAATY, matrices


@pytest.fixture
def stack():
    """Enough for three tasks of an executor, and many chunks on threads."""
    return pg.random.paper(10, 10, size=25_000, seed=1)


def assert_same(one, other):
    for field in "weights", "z", "dimension", "level_count":
        assert np.array_equal(getattr(one, field), getattr(other, field))


@each_engine
@pytest.mark.parametrize("items", [1, 2, 7, ig.Graph.Famous("Petersen")])
def test_each_row_is_what_the_paper_method_gives(engine, items):
    stack = pg.random.saaty(items, size=25, seed=2)
    with running(engine):
        batch = pg.solve_many(stack)
    for k, matrix in enumerate(stack):
        one = pg.solve(matrix, "cycle-cancelling")
        assert batch.weights[k] == pytest.approx(one.weights, rel=1e-9)
        assert batch.z[k] == pytest.approx(one.z, rel=1e-9)
        assert (batch.dimension[k], batch.level_count[k]) == (one.dimension, len(one.levels))


@given(matrices(SAATY | MODERATE | EXTREME))
def test_any_matrix_ends_certified(matrix):
    weights = pg.solve_many([matrix, matrix.T]).weights
    assert pg.certify(matrix, weights[0]).lexicographic
    assert pg.certify(matrix.T, weights[1]).lexicographic


@pytest.mark.parametrize(
    ("n", "a_max", "mean"),
    [(10, 3, 3.32), (10, 5, 4.54), (10, 10, 4.90), (20, 3, 1.90), (20, 5, 4.79), (20, 10, 9.15)],
)
def test_mean_level_count_matches_an_independent_large_sample(n, a_max, mean):
    batch = pg.solve_many(pg.random.paper(n, a_max, size=2000, seed=3))
    assert batch.level_count.mean() == pytest.approx(mean, abs=0.2)


def test_cells_are_read_as_a_pcm_reads_them():
    nan = np.nan
    stack = np.array([[[1, 3], [0.33, 1]], [[nan, nan], [0.333333, 1]], [[1, 3], [nan, 1]]])
    before = stack.copy()
    for form in stack, stack.astype(np.float32), stack.tolist(), np.asfortranarray(stack):
        assert pg.solve_many(form).weights == pytest.approx(
            np.tile([0.75, 0.25], (3, 1)), rel=1e-13
        )
    assert np.array_equal(stack, before, equal_nan=True)


@pytest.mark.slow
def test_the_result_does_not_depend_on_the_workers(stack):
    assert_same(pg.solve_many(stack, workers=1), pg.solve_many(stack, workers=5))


@pytest.mark.slow
def test_on_processes(stack):
    with ProcessPoolExecutor(2, get_context("spawn")) as executor:
        assert_same(pg.solve_many(stack), pg.solve_many(stack, executor=executor))


@pytest.mark.slow
def test_on_a_dask_cluster(stack):
    from distributed import Client

    expected = pg.solve_many(stack)
    with Client(
        n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address="127.0.0.1:0"
    ) as client:
        assert_same(expected, pg.solve_many(stack, executor=client.get_executor()))
        stack[24_000, 0, 1] = -1
        with pytest.raises(pg.InputError, match="index 24000"):
            pg.solve_many(stack, executor=client.get_executor())


@pytest.mark.slow
@pytest.mark.parametrize("cell", [(1, 2), (3, 3)])
@pytest.mark.parametrize("value", [0, -2, np.inf, 77])
def test_a_bad_matrix_is_named_by_its_index(stack, cell, value):
    stack[(4321, *cell)] = stack[(9999, *cell)] = value
    with pytest.raises(pg.InputError, match=rf"index 4321: .*row {cell[0] + 1}, column"):
        pg.solve_many(stack)


@each_engine
def test_a_disconnected_matrix_is_named_by_its_index(engine, stack):
    stack[7, 9, :9] = stack[7, :9, 9] = np.nan
    with running(engine), pytest.raises(pg.DisconnectedError, match="index 7") as caught:
        pg.solve_many(stack[:20])
    assert caught.value.components[1] == ("10",)


@pytest.mark.parametrize(
    "bad",
    [
        np.ones((3, 3)),
        np.ones((2, 3, 4)),
        np.ones((2, 0, 0)),
        "abc",
        [[[1]], [[1, 1], [1, 1]]],
        None,
    ],
)
def test_other_shapes_are_refused(bad):
    with pytest.raises(pg.InputError, match="Give"):
        pg.solve_many(bad)


@pytest.mark.parametrize("options", [{"workers": 0}, {"workers": 1.5}, {"executor": 4}])
def test_bad_options_are_refused(options):
    with pytest.raises(pg.InputError, match=next(iter(options))):
        pg.solve_many(np.ones((1, 2, 2)), **options)


def test_an_empty_stack():
    batch = pg.solve_many(np.ones((0, 4, 4)))
    assert (batch.weights.shape, repr(batch)) == ((0, 4), "0 solutions for 4 items")


def test_progress_counts_the_matrices(stack):
    calls = []
    pg.solve_many(stack, progress=lambda *call: calls.append(call))
    assert len(calls) > 1
    assert calls == sorted(calls)
    assert calls[-1] == (25_000, 25_000)


@pytest.mark.slow
def test_a_stack_is_never_copied_whole(stack):
    pg.solve_many(stack)
    repeated = np.broadcast_to(stack[0], (100_000, 10, 10))  # 80 MB if it were copied
    tracemalloc.start()
    pg.solve_many(repeated, workers=2)
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert peak < repeated.nbytes / 2


@pytest.mark.slow
@pytest.mark.skipif(sys.platform == "win32", reason="it sends SIGINT")
def test_ctrl_c_stops_the_work():
    code = (
        "import signal, numpy as np, pcmgraph as pg;"
        "signal.signal(signal.SIGINT, signal.default_int_handler);"
        "stack = np.broadcast_to(pg.random.saaty(30, size=1, seed=1), (10**6, 30, 30));"
        "pg.solve_many(stack, workers=2, progress=lambda done, total: print(done, flush=True))"
    )
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    with subprocess.Popen([sys.executable, "-c", code], **pipes) as process:
        process.stdout.readline()
        process.send_signal(signal.SIGINT)
        out, err = process.communicate()
    assert "KeyboardInterrupt" in err
    assert "1000000" not in out


def test_a_batch_keeps_the_keys_and_labels_of_its_pcms():
    ann, bob = pg.PCM.from_pairs([("a", "b", 3)]), pg.PCM.from_pairs([("b", "a", 4)])
    batch = pg.solve_many({"ann": ann, "bob": bob})
    table = batch.to_pandas()
    assert list(table) == ["z", "dimension", "level_count", "weight_a", "weight_b"]
    assert table["weight_a"].to_dict() == pytest.approx({"ann": 0.75, "bob": 0.2})
    assert (batch.to_dict()["names"], batch.to_dict()["labels"]) == (["ann", "bob"], ["a", "b"])
    plain = pg.solve_many([ann.to_numpy()]).to_pandas()
    assert plain.loc[0, ["weight_1", "weight_2"]].tolist() == pytest.approx([0.75, 0.25])


def test_a_quick_solve_leaves_an_outer_progress_bar_alone(monkeypatch):
    terminal = io.StringIO()
    terminal.isatty = lambda: True
    monkeypatch.setattr("sys.stderr", terminal)
    with monkeypatch.context() as patch:
        patch.setattr("pcmgraph._support.progress._QUIET_SECONDS", 0)
        outer = reporting(True, "files")
    monkeypatch.setattr("pcmgraph._support.progress._QUIET_SECONDS", 1e9)
    with outer as report, running("interpreted"):
        report(1, 2)
        pg.solve_many([[[1, 2], [0.5, 1]]])
        assert terminal.getvalue().endswith("1 of 2 files")
    assert terminal.getvalue().endswith(" \r")
