"""The small table that each rule of the detectors exists for, and advice that works if followed."""

import io
from fractions import Fraction

import pytest

import pcmgraph as pg
from tests.helpers.advice import options_in
from tests.helpers.workbooks import workbook


def read_all(content, **options):
    data = content.encode() if isinstance(content, str) else content
    return pg.read_all(io.BytesIO(data), **options)


def read(content, **options):
    (pcm,) = read_all(content, **options).values()
    return pcm


# Each is a file, the options that it is first read with, and the ratio of its first item to its
# second that following each piece of advice must give, in order.
REFUSALS = {
    "no numbers": ("x,y\ny,z\n", {}, [2, "1/2"]),
    "years": ("x,y,2020\ny,z,2021\n", {}, [2, "1/2"]),
    "results": ("x,y,1\ny,z,0.5\nx,z,0\n", {}, [1, 2, 2, "1/2"]),
    "sides": ("left,right,label\nx,y,2\ny,z,1\n", {}, [2, "1/2", 3, 2, "1/2"]),
    "scores": ("p,q,g,h\nx,y,5,1\ny,z,2,2\n", {}, [5, 3, 2, 2, "1/2"]),
    "percentages": ("p,q,pct\nx,y,75\ny,z,40\n", {}, [75, 3, 76, 2, "1/2"]),
    "a far winner": ("p,q,city,won by\nx,y,Rome,y\ny,x,Oslo,y\n", {}, ["1/3", 1, 1]),
    "a winner after a number": ("p,q,set,round,winner\n1,2,0.5,1.5,1\n2,3,0.5,1.5,3\n", {}, None),
    "numbered items": ("u,v,r\n7,9,3\n9,4,2\n", {}, [3, 4, 2, "1/2"]),
    "people": ("name,team,answer\nAnn,red,3\nBob,blue,5\n", {}, [3, 4, 2, "1/2"]),
    "no count": ("x,y,1\ny,z,0\n", {"layout": "matches"}, [2, 2, 2, "1/2"]),
    "two winners": ("a,b,winner,winner\nx,y,x,y\n", {"layout": "matches"}, [2]),
    "standings": ("league,team,wins,losses\nE,p,5,1\nW,r,1,3\n", {}, [3]),
    "a list and not a square": ("winner,loser\nx,y\n", {"layout": "wins"}, [2]),
    "a column with no heading": ("winner,loser,\nx,y,\ny,z,,7\nx,y,5\n", {}, [3]),
}


@pytest.mark.parametrize("case", REFUSALS)
def test_every_piece_of_advice_works(case):
    content, options, expected = REFUSALS[case]
    with pytest.raises(pg.InputError) as refusal:
        read(content, **options)
    advice = options_in(refusal.value._message)
    pcms = [read(content, **options | {name: value}) for name, value in advice]
    first = "x" if "x" in pcms[0].labels else pcms[0].labels[0]
    second = "y" if "y" in pcms[0].labels else pcms[0].labels[1]
    if expected is not None:
        assert [pcm[first, second] for pcm in pcms] == list(map(Fraction, expected)), advice


@pytest.mark.parametrize(
    ("text", "options", "labels", "ratio"),
    [
        ("a,b,ratio\n1,x,y,3\n2,y,z,2\n", {}, "xyz", 3),  # as R writes a list
        ("p,q,value\n0,1,3\n2,0,2\n", {}, "012", 3),  # a list, though its rows start a diagonal
        ("city,home,away,winner\nRome,5,1,away\nRome,1,3,home\n", {}, "513", "1/2"),
        ("player1,player2\nx,y\ny,z\nx,y\n", {"layout": "matches"}, "xyz", 3),
        ("My list\n\na,b,ratio\nNo 1,No 2,3\nNo 1,No 3,1\n", {}, ("No 1", "No 2", "No 3"), 3),
        ("x,y\nx,y\ny,z\n", {"layout": "matches"}, "xyz", 3),  # no header, though it names sides
    ],
)
def test_a_reading(text, options, labels, ratio):
    pcm = read(text, **options)
    assert pcm.labels == tuple(labels)
    assert pcm.pairs()[0][2] == Fraction(ratio)


@pytest.mark.parametrize(
    ("text", "options", "note"),
    [
        ("p,q\nx,y\ny,z\n", {"layout": "matches"}, "Row 1 was read as a match"),
        ("x,y,3\ny,z,2\nTotal,,5\n", {}, "Ignored 1 row with no pair, from row 3"),
    ],
)
def test_a_note(text, options, note):
    assert note in " ".join(read(text, **options).notes)


def test_sheets_with_several_questions_have_their_own_people():
    rows = [["name", "x vs y wrt cost", "x vs y wrt size"], ["Ann", 3, 0.5]]
    assert list(read_all(workbook(May=rows, June=rows))) == [
        "May, Ann: cost",
        "May, Ann: size",
        "June, Ann: cost",
        "June, Ann: size",
    ]


@pytest.mark.parametrize(
    ("rows", "labels"),
    [
        (["p,q,value", "u,v,2", "u,w,4"], "uvw"),
        (["p,q,value", "x,y,2", "y,x,1/2"], "xy"),
        (["from,to,weight", "u,v,2", "v,x,4"], "uvx"),
        (["p,q,value", "x,hot,2", "y,cold,4"], None),
        (["p,q,value", "goal,x,2", "goal,y,4"], None),
    ],
)
def test_a_vague_list_beside_a_matrix_is_read_unless_it_describes_the_items(rows, labels):
    matrix = [",x,y", "x,1,3", "y,1/3,1"]
    pcm = read("".join(f"{row},,{line}\n" for row, line in zip(rows, matrix, strict=True)))
    assert pcm.labels == tuple(labels or "xy")
    assert pcm.pairs()[0][2] == (2 if labels else 3)


def test_a_sheet_of_results_is_no_list_of_pairs():
    results = [["criterion", "part", "weight"], ["cost", "rent", 0.4], ["size", "rooms", 0.6]]
    assert list(read_all(workbook(Goal=[[1, 3], [None, 1]], Results=results))) == ["Goal"]


def test_ranks_under_a_matrix_are_left_out():
    ranks = "A,B,C,D,E\n,3,hot,3,Hill\n,,,3,Vale\n,,,2,Moor\n,,,1,Fen\n,2,cold,2,Dale\n"
    assert read(f",x,y\nx,1,3\ny,1/3,1\n\n{ranks}").labels == ("x", "y")
