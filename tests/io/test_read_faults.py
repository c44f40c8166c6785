"""A faulty or doubtful file gets a message that names the place and the cause."""

import contextlib
import datetime
import io
import json
import re

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import pcmgraph as pg
from pcmgraph.io import options
from tests.helpers.workbooks import workbook

FAULTS = {
    "binary": (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", "neither text nor a workbook"),
    "broken utf-8": (b"\xef\xbb\xbf1,\xff", "Byte 6 is not valid utf-8"),
    "not reciprocal": (
        ",a,b\na,1,3\nb,0.5,1",
        "row 2, column 3 .* row 3, column 2 .* --reciprocal",
    ),
    "thousands": ("1;1,250\n;1", "1,250, .* --decimal"),
    "digits": (f"1,{'3' * 5000}\n,1", "more than 1,000 digits"),
    "pair, bare comma, no header": ("x,y,3\ny,z,0,5\n", "more than one number follows.*--columns"),
    "json depth": ("[" * 100_000, "nested too deeply"),
    "broken workbook": (b"PK\x03\x04 and no more", "cannot be opened as a workbook"),
    "workbook cell": (workbook(S=[[], [1, 3], [3, 1]]), "sheet 'S': The entry at row 2, column 2"),
    "workbook date": (workbook(S=[[1, datetime.date(2024, 1, 3)], [None, 1]]), "date 2024-01-03"),
    "workbook, vast": (workbook(S={"A1": 1, "XFD1048576": 1}), "limit"),
    "workbook, wide": (workbook(S={"A1": 1, "Z500000": 1}), "more than 5,000,000 cells"),
    "cells": ("1," * (options.MAX_CELLS + 1), "more than 5,000,000 cells"),
    "lines": ("\n" * (options.MAX_CELLS + 1), "more than 5,000,000 lines"),
    "ragged": ("1," * 3000 + "\n7" * 3000, "more than 5,000,000 cells"),
    "matrices": ("1,2\n,1\n" * (options.MAX_MATRICES + 1), "more than 10,000 matrices"),
}


@pytest.mark.slow
@pytest.mark.parametrize("fault", FAULTS)
def test_a_fault_is_named_with_its_file_and_status_2(fault, cli, tmp_path):
    content, message = FAULTS[fault]
    path = tmp_path / "mine"
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    status, out, err = cli("solve", path)
    assert (status, out) == (2, "")
    assert err.startswith(f"pcmgraph: error: {path}")
    assert re.search(message, err), err


# Each file is broken at its start. So to name the limit, the reader must not have parsed it.
@pytest.mark.slow
@pytest.mark.parametrize(
    ("start", "piece", "count", "limit"),
    [
        ("A = [1 3; 1/3 1", " 1", 2_500_000, "5,000,000 characters of code"),
        ("[[?", ",1", 5_000_000, "5,000,000 cells"),
        ('{"a"?}', "\n{}", 5_000_000, "5,000,000 cells"),
        ("<graphml><?", "<edge />", 1_000_001, "1,000,000 edges"),
        ("<graphml><?", "<a/>", 5_000_000, "5,000,000 elements"),
        ("graph [ a ? ", "edge[]", 1_000_001, "1,000,000 edges"),
        ("\\begin{pmatrix}", "1&", 5_000_001, "5,000,000 cells"),
    ],
    ids=["matlab", "json", "json lines", "graphml edges", "graphml", "gml", "latex"],
)
def test_a_file_past_a_limit_is_refused_before_it_is_parsed(start, piece, count, limit):
    with pytest.raises(pg.LimitError, match=limit):
        pg.read(io.StringIO(start + piece * count))


def test_an_endless_file_is_refused():
    class Endless:
        def read(self, size):
            return b"1" * size

    with pytest.raises(pg.LimitError, match="100,000,000 bytes"):
        pg.read(Endless())


@pytest.mark.parametrize(
    "bad",
    [{"layout": "x"}, {"decimal": ";"}, {"reciprocal": 1}, {"encoding": "x"}, {"matrix": 2}],
    ids=str,
)
def test_a_bad_option_is_named(bad):
    with pytest.raises(pg.InputError, match=next(iter(bad))):
        pg.read(io.BytesIO(b"1"), **bad)


@pytest.mark.parametrize("path", [None, "absent.csv", ".", "a\0b"])
def test_a_bad_path_is_refused(path):
    with pytest.raises(pg.InputError, match="name"):
        pg.read(path)


CELLS = st.sampled_from(
    [
        "1",
        "1",
        "1",
        "0",
        "",
        "",
        "2",
        "3",
        "0.5",
        "1/3",
        "0,5",
        "1,250",
        "-",
        "-4",
        "a",
        "b",
        "c",
        "Total",
        "ratio",
        "wins_a",
        "wins_b",
        "3-Jan",
        '"',
        "#",
        "1e999",
        "1/0",
        "½",
    ]
)
TABLES = st.lists(st.lists(CELLS, max_size=6), max_size=7)
TEXTS = st.builds(
    lambda rows, separator: "\n".join(map(separator.join, rows)), TABLES, st.sampled_from(",;\t ")
)
DOCUMENTS = st.recursive(
    TABLES | CELLS | st.none() | st.floats(),
    lambda part: (
        st.lists(part, max_size=3)
        | st.dictionaries(
            st.sampled_from(["labels", "matrix", "pairs", "counts", "a", "ratio"]), part
        )
    ),
    max_leaves=5,
)
STARTS = st.sampled_from([b"", b"\xff\xfe", b"sep=", b"[[", b"<?xml"])


@pytest.mark.slow
@settings(max_examples=1000)
@given(
    st.builds(bytes.__add__, STARTS, st.binary())
    | (TEXTS | DOCUMENTS.map(json.dumps)).map(str.encode),
    st.sampled_from(options.LAYOUTS),
)
def test_any_bytes_give_pcms_or_a_pcm_error(content, layout):
    with contextlib.suppress(pg.InputError, pg.LimitError):
        found = pg.read_all(io.BytesIO(content), layout=layout)
        assert {type(pcm) for pcm in found.values()} == {pg.PCM}


@pytest.mark.slow
@settings(max_examples=15)
@given(st.data())
def test_a_damaged_workbook_gives_pcms_or_a_pcm_error(data):
    content = bytearray(workbook(S=[[1, 3], [None, 1]]))
    content[data.draw(st.integers(0, 3000))] = data.draw(st.integers(0, 255))
    with contextlib.suppress(pg.InputError, pg.LimitError):
        assert pg.read(io.BytesIO(content))["1", "2"] == 3
