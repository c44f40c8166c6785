import io
import re

import numpy as np
import pytest

import pcmgraph as pg
from pcmgraph._support import progress as _progress

PCM = pg.PCM(pg.examples.paper_4x4, ["<script>", "a\x1b[2Jb", "価格", "\u202eevil"])


@pytest.mark.parametrize(
    "show",
    [
        pg.PCM,
        pg.solve,
        pg.optimal_set,
        pg.exact.solve,
        pg.exact.optimal_set,
        lambda pcm: pg.certify(pcm, pg.solve(pcm)),
        lambda pcm: pg.efficiency(pcm, [100, 1, 1, 1]),
    ],
)
def test_labels_are_escaped(show):
    result = show(PCM)
    assert "&lt;script&gt;" in result._repr_html_()
    assert not {"\x1b", "\u202e"} & set(repr(result) + result._repr_html_())


def test_a_long_table_is_cut_short():
    pcm = pg.PCM(np.ones((30, 30)))
    assert repr(pcm).endswith("415 more pairs")
    assert repr(pg.solve(pcm)).endswith("10 more rows, none with a larger weight")
    assert pg.solve(pcm)._repr_html_().count("<tr>") == 21


def test_a_long_result_shows_its_largest_items():
    result = pg.solve(pg.PCM.from_pairs([(f"i{k + 1}", f"i{k}", 2) for k in range(29)]))
    shown = [f"i{k}" for k in range(29, 9, -1)]
    assert re.findall(r"\bi\d+", repr(result)) == shown
    assert re.findall(r"\bi\d+", result._repr_html_()) == shown


def test_wide_characters_keep_columns_aligned():
    lines = repr(pg.solve(pg.PCM(np.ones((2, 2)), ["価格", "abcd"]))).splitlines()
    assert lines[2].removeprefix("価格") == lines[3].removeprefix("abcd")


@pytest.mark.parametrize("is_terminal", [True, False])
def test_the_progress_bar_is_for_terminals(is_terminal, monkeypatch):
    screen = io.StringIO()
    screen.isatty = lambda: is_terminal
    monkeypatch.setattr("sys.stderr", screen)
    monkeypatch.setattr(_progress, "_QUIET_SECONDS", 0)
    pg.solve(pg.examples.paper_4x4)
    assert ("of 3 merges" in screen.getvalue()) == is_terminal


def test_one_long_label_does_not_pad_the_other_rows():
    lines = repr(pg.solve(pg.PCM(np.ones((4, 4)), ["a", "x" * 500, "bcdef", "g"]))).splitlines()
    assert lines[2:5] == ["a        0.25  1", "x" * 500 + "    0.25  1", "bcdef    0.25  1"]


def test_labels_that_are_all_long_stay_aligned():
    lines = repr(pg.solve(pg.PCM(np.ones((3, 3)), ["a" * 50, "b" * 60, "c" * 70]))).splitlines()
    assert len(set(map(len, lines[1:]))) == 1


def test_a_notebook_keeps_the_indentation():
    html = pg.revisit(pg.examples.paper_4x4)._repr_html_()
    assert '<p style="margin-left: 2em">  item ' in html
