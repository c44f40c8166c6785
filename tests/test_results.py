"""Every result has the same interface, and none shares state with another."""

import dataclasses
import gc
import inspect
import json
import threading

import networkx as nx
import pytest

import pcmgraph as pg
from pcmgraph._support.garbage_collector import collector_paused
from pcmgraph._support.results import Result
from tests.helpers.results import released_results

# These are parts of a result, which its `to_dict` turns into JSON.
PARTS = {pg.Level, pg.Revision, pg.exact.Check}
WITHOUT_ROWS = {
    "consistency",
    "transitivity",
    "certify",
    "arc_length",
    "minimum_mean_cycle",
    "piece",
}


@pytest.fixture(scope="module")
def results():
    return {name: one for name, one in released_results().items() if not name.startswith("PCM")}


def test_every_public_record_is_a_result_and_is_tested_here(results):
    public = {getattr(m, name) for m in (pg, pg.exact, pg.graph) for name in m.__all__}
    records = {one for one in public if inspect.isclass(one) and dataclasses.is_dataclass(one)}
    assert all(issubclass(one, Result) for one in records - PARTS)
    assert records - PARTS <= set(map(type, results.values()))


def test_to_dict_holds_only_json_types(results):
    for name, result in results.items():
        content = result.to_dict()
        assert json.loads(json.dumps(content, allow_nan=False)) == content, name


def test_a_result_with_rows_has_to_pandas(results):
    for name in results.keys() - WITHOUT_ROWS:
        assert len(results[name].to_pandas()) > 0, name


def test_changing_what_a_result_returned_does_not_change_the_result(results):
    for name, result in results.items():
        before = json.dumps(result.to_dict())
        for value in result.to_dict().values():
            if isinstance(value, list | dict):
                value.clear()
        assert json.dumps(result.to_dict()) == before, name


def test_a_result_in_place_of_a_pcm_is_told_what_to_pass(results):
    for result in results.values():
        with pytest.raises(pg.InputError, match=type(result).__name__):
            pg.solve(result)


def test_overlapping_pauses_leave_the_garbage_collector_on():
    entered, may_leave = threading.Event(), threading.Event()

    def pause():
        with collector_paused():
            entered.set()
            may_leave.wait(10)

    thread = threading.Thread(target=pause)
    with collector_paused():
        thread.start()
        entered.wait(10)
    assert not gc.isenabled()
    may_leave.set()
    thread.join()
    assert gc.isenabled()


def test_keys_that_print_alike_stay_apart_in_json():
    g = nx.DiGraph([(1, "1", {"length": 5})])
    assert pg.graph.shortest_paths(g, source=1).to_dict()["distances"] == {"1": 0, "'1'": 5}
