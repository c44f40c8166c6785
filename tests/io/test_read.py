"""Files in every layout and format give the same PCM as a clean one."""

import datetime
import io
import zipfile
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import pcmgraph as pg
from tests.helpers.strategies import SAATY, matrices
from tests.helpers.workbooks import workbook

ROWS = [[1, 3, "1/2"], ["1/3", 1, "5/2"], [2, "2/5", 1]]
BARE, ABC = pg.PCM(ROWS), pg.PCM(ROWS, ["A", "B", "C"])
BODY = "1,3,0.5\n1/3,1,2.5\n2,0.4,1\n"


def read(content, **options):
    return pg.read(io.BytesIO(content.encode() if isinstance(content, str) else content), **options)


@pytest.mark.parametrize(
    "labels",
    [
        ["0", "1", "2"],
        ["2021", "2020", "2019"],
        ["#1", "# of rooms", "% up"],
        ["a", "A", "b"],
        ["NA", "EU", "3-Jan"],
        ["price", "weight", "total"],
        ["a", "b", "value"],
        ["Item 1", "Item 2", "Item 3"],
    ],
    ids=" ".join,
)
@pytest.mark.parametrize("separator", [",", "\t", "; "])
def test_awkward_labels(labels, separator):
    rows = [
        ["", *labels],
        *([label, *map(str, row)] for label, row in zip(labels, ROWS, strict=True)),
    ]
    assert read("\n".join(map(separator.join, rows))) == pg.PCM(ROWS, labels)


def test_a_stray_byte_in_utf_8():
    assert read("é,ö,".encode() + b"\xf1\n" + BODY.encode()).labels == ("é", "ö", "ñ")


@pytest.mark.parametrize(
    ("text", "options", "expected"),
    [
        ("1,2,3\n2,3,2.5\n3,1,2\n", {"layout": "pairs"}, BARE),
        ("x,y,p,q\nA,B,3,1\nB,C,5,2\nC,A,2,1\n", {"layout": "counts", "smoothing": 0}, ABC),
        ("1,3,0.5,7\n1/3,1,2.5,8\n2,0.4,1,9\n", {"layout": "matrix"}, BARE),
        ("1,3,0.5\n9,1,2.5\n9,9,1\n", {"reciprocal": "upper"}, BARE),
    ],
)
def test_options_settle_doubt(text, options, expected):
    with pytest.raises(pg.InputError, match=next(iter(options))):
        read(text)
    assert read(text, **options) == expected


def test_one_of_several_matrices_is_chosen_by_name_or_number():
    text, names = f"Ann\n1,2\n1/2,1\nBob\n{BODY}", ["Ann", "Bob"]
    assert read(text, matrix=names[1]) == read(text, matrix=2) == BARE
    with pytest.raises(pg.InputError, match=f"has 2 matrices.*'{names[0]}', '{names[1]}'"):
        read(text)


def test_a_faulty_matrix_does_not_hide_the_others():
    text = "1,3\n3,1\n\n" + BODY
    assert read(text, matrix=2) == BARE
    with pytest.raises(pg.InputError, match="matrix '1': The entry at row 1, column 2"):
        pg.read_all(io.StringIO(text))


def test_a_workbook():
    header = [None, "A", "B", "C"]
    dated = [["A", 1, 3, datetime.time(1, 2)], ["B", datetime.date(2024, 1, 3), 1, 2.5]]
    content = workbook(
        about=[["Made by Ann"]],
        formulas=[[1, 3, 0.5], ["=1/B1", 1, 2.5], ["=1/C1", "=1/C2", 1]],
        two=[
            ["left", *[None] * 3, "right"],
            header * 2,
            *(row * 2 for row in dated),
            ["C", 2, "2/5", 1] * 2,
        ],
    )
    found = pg.read_all(io.BytesIO(content))
    assert list(found.items()) == [("formulas", BARE), ("two: left", ABC), ("two: right", ABC)]
    assert "'about'" in found["formulas"].notes[0]


def test_an_ods_workbook():
    cell = '<table:table-cell office:value-type="float" office:value="{}"/>'.format
    rows = (
        f"<table:table-row>{''.join(map(cell, row))}</table:table-row>" for row in BARE.to_numpy()
    )
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest/>")
        archive.writestr(
            "content.xml", f'<table:table table:name="S">{"".join(rows)}</table:table>'
        )
    assert read(file.getvalue()) == BARE


def test_a_large_matrix_of_floats():
    pcm = pg.random.noisy(120, seed=1)
    assert np.array_equal(read(pcm.to_pandas().to_csv()).to_numpy(), pcm.to_numpy())


@pytest.mark.slow
@settings(max_examples=300)
@given(
    matrices(SAATY, min_n=3, complete=True),
    st.sampled_from([",", ";", "\t"]),
    st.sampled_from(["none", "top", "side", "both"]),
    st.sampled_from([(False, False), (True, False), (False, True)]),
    st.sampled_from(["1", "0", "-"]),
    st.sampled_from(["", "Title\n", "Title\n\n"]),
)
def test_any_mix_of_layouts(matrix, separator, labelled, hidden, diagonal, title):
    labels = list("PQRSTUV")[: len(matrix)]
    expected = pg.PCM(matrix, None if labelled == "none" else labels)
    rows = [
        [
            diagonal if i == j else "" if hidden[i < j] else str(expected[a, b])
            for j, b in enumerate(expected.labels)
        ]
        for i, a in enumerate(expected.labels)
    ]
    if labelled in ("side", "both"):
        rows = [[label, *row] for label, row in zip(labels, rows, strict=True)]
    if labelled in ("top", "both"):
        rows.insert(0, [""] * (labelled == "both") + labels)
    assert read(title + "\n".join(map(separator.join, rows))) == expected


def test_a_long_list_of_floats_keeps_every_digit(monkeypatch):
    monkeypatch.setattr("pcmgraph.io.cell_index._PAGE", 1000)
    ratios = np.random.default_rng(2).lognormal(size=6000).tolist()
    rows = "".join(f"{k},{k + 1},{ratio}\n" for k, ratio in enumerate(ratios))
    edges = read("a,b,ratio\n" + rows + rows).to_igraph().es
    assert edges["ratio"][:6000] == ratios


def test_a_long_stack_of_small_matrices_is_no_list():
    assert len(pg.read_all(io.StringIO("1,3,5\n0,1,2\n0,0,1\n" * 20))) == 20


def test_a_large_matrix_keeps_its_fractions_and_says_when_it_was_rounded():
    def matrix(cell):
        rows = [["1" if i == j else "" for j in range(101)] for i in range(101)]
        rows[0][1] = cell
        return read("\n".join(map(",".join, rows)))

    assert matrix("1000003/7")["1", "2"] == Fraction(1000003, 7)
    assert matrix("1.23456789012345678901")._data.rounded_pairs() == [0]
    assert matrix("1.25")._data.rounded_pairs() == []
    with pytest.raises(pg.InputError, match="1e999, outside the allowed range"):
        matrix("1e999")


@pytest.mark.parametrize("missing", [None, float("nan")])
def test_a_missing_label_names_no_item(missing):
    with pytest.raises(pg.InputError, match="labels is missing"):
        pg.PCM(ROWS, ["A", missing, "C"])
