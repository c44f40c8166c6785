"""Delimited text: its rows, its comments, its separator and its encoding."""

import csv
import io

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import pcmgraph as pg
from pcmgraph.io.formats.text import text_grid

PIECES = ["x", "y z", "7", ",", ";", "|", "\t", '"', "\n", "\n#", "\n%", "\n//", "\n# a, 3\n"]
CELLS = st.lists(st.sampled_from(PIECES), max_size=4).map("".join)


def rows_of(text, delimiter=None):
    grid = text_grid(text, "auto", delimiter=delimiter)
    return {int(grid.numbers[k]): [cell.text for cell in grid.row(k)] for k in grid.rows}


@pytest.mark.slow
@settings(max_examples=300)
@given(st.lists(st.lists(CELLS, min_size=1, max_size=4), max_size=5), st.sampled_from(",;|\t"))
def test_the_rows_are_those_of_the_csv_module(rows, delimiter):
    file = io.StringIO()
    csv.writer(file, delimiter=delimiter, lineterminator="\n").writerows(rows)
    expected = {}
    for number, row in enumerate(csv.reader(io.StringIO(file.getvalue()), delimiter=delimiter), 1):
        cells = [" ".join(cell.split()) for cell in row]
        while cells and not cells[-1]:
            cells.pop()
        if cells:
            expected[number] = cells
    found = rows_of(file.getvalue(), delimiter)
    assert {k: [" ".join(cell.split()) for cell in row] for k, row in found.items()} == expected


@pytest.mark.parametrize(
    "remark",
    [
        "Price is\n#1 for me",
        "a;b\nc;d\ne;f\ng;h",
        "see\n%PDF-1.4\n<table>",
        "x\n// y\n% z",
        "like\nA = [1 3; 1/3 1]\n.",
        "so\n| |p|q|\n|---|---|---|\n|p|1|2|\n|q|1/2|1|\n.",
    ],
)
def test_a_remark_in_quotes_changes_no_answer(remark):
    text = f'name,a vs b,b vs c,remarks\nAnn,3,1/2,"{remark}"\nBob,5,1/3,ok\nCy,7,1/4,"{remark}"\n'
    people = pg.read_all(io.StringIO(text))
    assert {name: pcm["a", "b"] for name, pcm in people.items()} == {"Ann": 3, "Bob": 5, "Cy": 7}


def test_rows_are_numbered_as_a_spreadsheet_shows_them():
    text = 'sep=;\n# it is "odd\n"two\nlines";1\n\nlast;2\n'
    assert list(rows_of(text)) == [2, 4]


def test_a_lone_mark_can_head_a_column():
    assert rows_of("#,a,b\n1,2,3\n")[1] == ["#", "a", "b"]
    assert list(rows_of("#\tmy remark\n1\t2\t3\n")) == [2]


@pytest.mark.parametrize("line", ["#2,5,ok", "#x,y,3"])
def test_a_comment_that_could_be_data_is_noted(line):
    (note,) = text_grid(f"a,b,c\nd,e,f\n{line}\n", "auto").notes
    assert "from row 3" in note


@pytest.mark.parametrize("delimiter", ["", ";;", '"', "\n", 3])
def test_a_wrong_delimiter_is_refused(delimiter):
    with pytest.raises(pg.InputError, match="Give one character"):
        rows_of("1,2", delimiter)


@pytest.mark.parametrize(
    ("label", "code_page"),
    [("价格", "gbk"), ("価格", "cp932"), ("Łódź", "cp1250"), ("τιμή", "cp1253"), ("가격", "cp949")],
)
def test_the_note_on_a_code_page_names_one_that_gives_the_right_label(label, code_page):
    content = f"a,b,ratio\n{label},tea,3\n".encode(code_page)
    (note,) = pg.read(io.BytesIO(content)).notes
    assert code_page in note
    assert pg.read(io.BytesIO(content), encoding=code_page).labels[0] == label


@pytest.mark.parametrize("remark", ["A=[1 3;1/3 1]", r"\begin{pmatrix}1&3\\1/3&1\end{pmatrix}"])
def test_a_matrix_in_a_quoted_remark_is_not_the_table(remark, tmp_path):
    file = tmp_path / "remarks.csv"
    file.write_text(f'remark,a,b,ratio\n"two\nlines",tea,milk,3\n"{remark}",milk,soda,2\n')
    assert pg.read(file).pairs() == [("tea", "milk", 3), ("milk", "soda", 2)]


@pytest.mark.parametrize(
    "line", ["word ", "<html>\n", "A = [1 3; 1/3 1]\n", "a;b;c;d\n", '""hi""\n']
)
def test_a_very_long_cell_is_read_and_the_limit_of_csv_is_left_alone(line):
    limit = csv.field_size_limit()
    text = f'winner,loser,log\nx,y,"start\n{line * (300_000 // len(line))}"\ny,z,hi\n'
    pcm = pg.read(io.StringIO(text))
    assert pcm.pairs() == [("x", "y", 2), ("y", "z", 2)]
    assert pcm.notes == ("Ignored the column 'log'.",)
    assert csv.field_size_limit() == limit


@given(
    st.lists(st.sampled_from(["fine", "", '"', '"so so', 'a 27"', 'the "x" one']), max_size=6),
    st.sampled_from(",;\t"),
)
def test_no_row_is_lost_to_a_quote_in_silence(remarks, separator):
    rows = [("winner", "loser", "remark"), ("p", "q", "ok"), ("q", "r", "ok")]
    rows += [(f"w{k}", "p", remark) for k, remark in enumerate(remarks)]
    try:
        pcm = pg.read(io.StringIO("\n".join(map(separator.join, rows))))
    except pg.InputError as error:
        said = str(error)
    else:
        said = " ".join(pcm.notes)
        if len(pcm.pairs()) == len(rows) - 1:
            return
    assert "quote" in said
