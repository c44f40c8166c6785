"""What each release offered still holds, and what users pickled with it opens whole.

`tests/helpers/release.py` records both. A field that is added to a result needs a default, because
the stored pickles do not hold it.
"""

import json
import pickle

import pytest

import pcmgraph as pg
from tests.helpers import DATA
from tests.helpers.release import INTERFACE, contents, interface

RELEASES = sorted(path.stem for path in DATA.glob("results-*.pickle"))
# That release did not store the digraph, and reading this attribute says so.
NOT_STORED = {("results-d6f183f", "minimum_mean_cycle", "critical_edges")}


def assert_holds(now, then, where):
    """Everything in `then` is in `now`, which may have more keys."""
    if isinstance(then, dict):
        for key, value in then.items():
            assert_holds(now[key], value, f"{where}.{key}")
    elif isinstance(then, list):
        for one, value in zip(now, then, strict=True):
            assert_holds(one, value, where)
    else:
        assert now == (pytest.approx(then) if isinstance(then, float) else then), where


def test_every_released_name_parameter_flag_and_json_key_is_still_there():
    assert set(INTERFACE.read_text(encoding="utf-8").splitlines()) - interface() == set()


@pytest.mark.parametrize("release", RELEASES)
def test_stored_results_open_whole(release):
    held = json.loads((DATA / f"{release}.json").read_text(encoding="utf-8"))
    for name, result in pickle.loads((DATA / f"{release}.pickle").read_bytes()).items():
        assert_holds(contents(result), held[name], name)
        assert repr(result)
        assert result._repr_html_()
        for attribute in {*dir(result), *getattr(result, "__dataclass_fields__", ())}:
            if not attribute.startswith("_") and (release, name, attribute) not in NOT_STORED:
                getattr(result, attribute)
        if hasattr(result, "to_pandas"):
            assert len(result.to_pandas())


def test_wins_that_were_stored_without_their_counts_are_refused():
    wins = pickle.loads((DATA / "results-7ed4dbc.pickle").read_bytes())["PCM of wins"]
    with pytest.raises(pg.InputError, match="Make it again from the matches"):
        pg.dominance(wins)
