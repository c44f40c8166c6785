import json

import pytest

from pcmgraph.cli.output import tell_notes
from tests.helpers.workbooks import workbook


def matrix(title, labels, k, digits=3, beside=()):
    first, second = labels
    rows = [[title], [None, *labels], [first, 1, k], [second, round(1 / k, digits), 1]]
    return [*rows[:2], *([*row, None, *beside] for row in rows[2:]), []]


def test_a_warning_stands_out_among_the_notes_of_five_respondents(cli, tmp_path):
    sheets = {}
    for number, person in enumerate(["Ann", "Bob", "Cy", "Dee", "Eli"]):
        beside = [0.25] * (3 if person == "Bob" else 1)
        sheets[person] = [
            *matrix("goal", ["cost", "fit"], 3, beside=beside),
            *matrix("cost", ["van", "car"], 7, digits=2 + number % 2),
            *matrix("fit", ["van", "car"], 9),
        ]
    sheets["Dee"][3][0] = "looks"
    (tmp_path / "five.xlsx").write_bytes(workbook(**sheets))
    status, _, err = cli("hierarchy", tmp_path / "five.xlsx")
    rounded, ignored, warning = [line for line in err.splitlines() if line.startswith("note")][:3]
    assert status == 0
    assert rounded.endswith(": 0.333 as 1/3, 0.14 as 1/7, 0.111 as 1/9, 0.143 as 1/7.")
    assert ignored.endswith("(Ann: goal and 11 more), 6 from row 3 (Bob: goal and 2 more).")
    assert warning.startswith("note: Dee: goal: The rows were matched to the header by position")
    assert err.count("Ignored") == 1
    assert "was read as" not in err


def test_decimals_that_were_not_repaired_have_a_line_of_their_own(cli):
    file = b"a,b,ratio\na,b,0.33\nb,c,0.14\nc,d,0.333333\nd,e,0.142857\n"
    repaired, doubted = cli("solve", "-", stdin=file).err.splitlines()
    assert repaired.endswith("exact reciprocals: 0.333333 as 1/3, 0.142857 as 1/7.")
    assert doubted.endswith("may be rounded reciprocals: 0.33 for 1/3, 0.14 for 1/7.")


def test_a_contradiction_that_a_rule_settled_is_never_gathered(cli):
    file = b"1,3,7,2\n0.33,1,5,4\n0.14,3,1,1\n1/2,6,1,1\n"
    err = cli("solve", "-", "--reciprocal", "upper", stdin=file).err
    assert "5 opposite 3 was read as 5, by --reciprocal upper" in err
    assert "4 opposite 6 was read as 4, by --reciprocal upper" in err


def test_a_hundred_rounded_matrices_get_one_note(cli):
    rounded = "".join(f"P{k}\n1,{3 + k % 5}\n{1 / (3 + k % 5):.2f},1\n\n" for k in range(100))
    _, out, err = cli("solve", "-", "--json", stdin=f"{rounded}Odd\n1,2\n1/2,1\n".encode())
    assert (len(json.loads(out)), len(err.splitlines())) == (101, 1)
    assert "0.33 as 1/3, 0.17 as 1/6, 0.14 as 1/7." in err


@pytest.mark.parametrize(
    ("notes", "lines"),
    [
        ({"p": ["Odd."], "q": ["Odd."]}, ["Odd."]),
        ({"p": ["Odd."], "q": ["Odd."], "r": ["Even."]}, ["p, q: Odd.", "r: Even."]),
        ({"p": [], "q": []}, []),
    ],
)
def test_a_note_is_printed_once_with_whose_it_is(capsys, notes, lines):
    tell_notes(notes)
    assert capsys.readouterr().err.splitlines() == [f"note: {line}" for line in lines]


def test_among_many_notes_the_rarest_kind_comes_first(capsys):
    tell_notes({f"P{k}": [f"Skipped row {k}."] for k in range(30)} | {"Q": ["Odd."]})
    rare, common, rest = capsys.readouterr().err.splitlines()
    assert (rare, common) == ("note: Q: Odd.", "note: P0: Skipped row 0. (29 more like it)")
    assert "Left out 29 notes" in rest
