"""The commands `reconcile` and `dominance`, their pictures, and the notes that lead to them."""

import json

import igraph as ig
import pandas as pd
import pytest

import pcmgraph as pg

ROWS = [("B", "A", 1.0, 0.1), ("C", "B", 2.0, 0.1), ("C", "A", 3.6, 0.1)]
FRAME = pd.DataFrame(ROWS, columns=["a", "b", "difference", "uncertainty"])
BODY = FRAME.to_csv(index=False, header=False)
WINS = b"winner,loser,count\na,b,9\nb,c,8\nc,a,7\nd,a,1\n"


def graph():
    return ig.Graph.TupleList(ROWS, directed=True, edge_attrs=["difference", "uncertainty"])


def markdown():
    lines = [FRAME.columns, ["---"] * 4, *ROWS]
    return "".join(f"| {' | '.join(map(str, line))} |\n" for line in lines)


@pytest.mark.parametrize(
    ("save", "columns"),
    [
        (lambda path: FRAME.to_csv(path, index=False), None),
        (lambda path: FRAME.to_csv(path, sep=";", decimal=",", encoding="utf-16"), None),
        (lambda path: FRAME.to_json(path, orient="records"), None),
        (lambda path: FRAME.to_excel(path.open("wb"), engine="openpyxl", startrow=2), None),
        (lambda path: graph().write_graphml(str(path)), None),
        (lambda path: graph().write_gml(str(path)), None),
        (lambda path: path.write_text(markdown()), None),
        (lambda path: path.write_text(BODY), "a=1,b=2,difference=3,uncertainty=4"),
        (
            lambda path: path.write_text("Loop 7\nb,a,dh,sd\n" + BODY),
            "a=b,b=a,difference=dh,uncertainty=4",
        ),
    ],
)
def test_reconcile_reads_every_format(cli, tmp_path, save, columns):
    save(tmp_path / "data")
    flags = ["--columns", columns] if columns else []
    status, out, err = cli("reconcile", tmp_path / "data", "--reference", "A", "--json", *flags)
    assert status == 0, err
    result = json.loads(out)
    values = dict(zip(result["labels"], result["values"], strict=True))
    assert (values, result["z"]) == (pytest.approx({"A": 0, "B": 1.2, "C": 3.4}), pytest.approx(2))


def test_reconcile_as_csv_with_the_bounds_of_intervals(cli):
    text = b"a,b,low,high\nx,y,2,8\n"
    out = cli("reconcile", "-", "--intervals", "ratio", "--reference", "y", "--csv", stdin=text).out
    header, x, _ = (line.split(",") for line in out.splitlines())
    assert header == ["vertex", "value", "least", "greatest"]
    assert list(map(float, x[1:])) == pytest.approx([4, 2, 8])


def test_numbered_points_need_no_header(cli):
    flags = "--columns", "a=1,b=2,difference=3", "--reference", "1", "--csv"
    assert cli("reconcile", "-", *flags, stdin=b"2,1,3\n").out.splitlines()[1] == "2,3.0,"


@pytest.mark.parametrize(("label", "is_noted"), [("mill", True), ("Mill.", True), ("Hill", False)])
def test_points_that_are_spelt_nearly_alike_are_kept_apart_with_a_note(cli, label, is_noted):
    text = f"A,B,Difference\nMill,Ford,2\n{label},Ford,3\n".encode()
    _, out, err = cli("reconcile", "-", "--json", stdin=text)
    assert (len(json.loads(out)["labels"]), f"'Mill' and '{label}'" in err) == (3, is_noted)


def test_a_column_of_uncertainties_is_never_guessed_or_dropped_in_silence(cli):
    status, out, err = cli("reconcile", "-", stdin=f"a,b,difference,sigma\n{BODY}".encode())
    assert (status, "uncertainty" in out) == (0, False)
    assert "'sigma'" in err
    assert "--columns uncertainty=" in err


@pytest.mark.parametrize(
    ("text", "flags", "message"),
    [
        ("from,to,delta\nx,y,1\n", "", "'from', 'to', 'delta'. Give the columns their roles"),
        ("a,b,ratio\nx,y,1\n", "--columns uncertainty=sd", "Give the columns their roles"),
        ("a,b,ratio\nx,y,1\n", "--columns sigma=3", "is not known"),
        ("a,b,ratio\nx,y,1\n", "--columns a=1,b=1", "two roles"),
        ("a,b,ratio\nx,y,1\n", "--reference q", "No item is called 'q'"),
        ("a,b,ratio\nx,y,1\n", "--intervals ratio", "needs columns for low and high"),
        ("a,b,ratio\nx,y,1\ny,z,soon\n", "", "row 3, column 3 is 'soon'"),
        ("a,b,ratio\nx,,1\n", "", "row 2, column 2 is blank"),
        ("a,b,ratio\n", "", "empty"),
        ("a,b,ratio,uncertainty\nx,y,1,\n", "", "row 2, column 4 is missing"),
        ("a,b,ratio,uncertainty\nx,y,1,1\n\ny,z,1,0\n", "", "row 4 (y against z) is 0"),
        ("a,b,ratio,difference\nx,y,1,1\n", "", "To drop a role"),
        ("a,b,low,high\nx,y,1,2\n", "", "--intervals difference"),
    ],
)
def test_reconcile_refuses_what_it_would_have_to_guess(cli, text, flags, message):
    status, _, err = cli("reconcile", "-", *flags.split(), stdin=text.encode())
    assert (status, message in err) == (2, True), err


def test_dominance_in_each_form(cli):
    text = cli("dominance", "-", "--top", "1", stdin=WINS).out
    assert "and 3 more items" in text
    assert "c beat a 7-0, a beat b 9-0, b beat c 8-0" in text
    result = json.loads(cli("dominance", "-", "--json", stdin=WINS).out)
    assert result["cycles"] == [
        {"items": list("cab"), "records": [[7, 0], [9, 0], [8, 0]], "p": 2**-7}
    ]
    assert cli("dominance", "-", "--csv", stdin=WINS).out.startswith("item,rank,played,score,stand")
    assert "--layout wins" in cli("dominance", "--example", "paper_4x4").err


@pytest.mark.parametrize("command", ["solve", "priorities", "consistency"])
@pytest.mark.parametrize("flags", [[], ["--json"]])
def test_wins_are_pointed_to_dominance(cli, command, flags):
    assert "".join(cli(command, "-", *flags, stdin=WINS)[1:]).count("pcmgraph dominance") == 1


@pytest.mark.parametrize(
    ("method", "count"), [("lwae", 1), ("log-chebyshev", 1), ("eigenvector", 0)]
)
def test_a_minimax_ranking_of_wins_is_pointed_to_the_geometric_mean(cli, method, count):
    notes = cli("priorities", "-", "--method", method, stdin=WINS)[2]
    assert notes.partition("pcmgraph dominance")[2].count("--method geometric-mean") == count
    assert "geometric-mean" not in cli("priorities", "--example", "paper_4x4")[2]


@pytest.mark.parametrize("command", ["solve", "revisit"])
@pytest.mark.parametrize(("largest", "notes"), [(9, 0), (150, 1)])
def test_ratios_far_off_the_scale_are_pointed_to_reconcile(cli, command, largest, notes):
    text = f"a,b,ratio\nx,y,2\ny,z,3\nx,z,{largest}\n".encode()
    assert "".join(cli(command, "-", stdin=text)[1:]).count("pcmgraph reconcile") == notes


def new_axes():
    return pytest.importorskip("matplotlib.figure").Figure().subplots()


def test_the_picture_of_wins_frames_the_upsets_and_says_what_it_leaves_out():
    d = pg.dominance([("a", "b", 9), ("b", "c", 5), ("c", "a", 1)])
    ax = pg.plot.wins(d, ax=new_axes())
    assert [label.get_text() for label in ax.get_yticklabels()] == ["a", "b", "c"]
    assert [frame.get_xy() for frame in ax.patches] == [(-0.5, 1.5)]
    many = pg.dominance([(k, k + 1) for k in range(50)])
    assert "the best 24 of 51" in pg.plot.wins(many, ax=new_axes()).get_title()


def test_the_picture_of_residuals_marks_the_worst_cycle_and_the_unchecked_edge():
    g = ig.Graph([(0, 1), (1, 2), (0, 2), (2, 3)], directed=True)
    ax = pg.plot.residuals(pg.graph.reconcile(g, difference=[1, 1, 1, 1]), ax=new_axes())
    assert sorted(line.get_linewidth() for line in ax.patches) == [1, 2.5, 2.5, 2.5, 8, 8, 8]
    ring = pg.graph.reconcile(ig.Graph.Ring(100, directed=True), difference=[1] * 100)
    assert "80 of 100 vertices" in pg.plot.residuals(ring, ax=new_axes()).get_title()


@pytest.mark.slow
@pytest.mark.parametrize(
    ("command", "text"), [("dominance", WINS), ("reconcile", b"a,b,ratio\nx,y,2\n")]
)
def test_both_commands_draw(cli, tmp_path, command, text):
    assert cli(command, "-", "--plot", tmp_path / "out.svg", stdin=text).status == 0
    assert "<svg" in (tmp_path / "out.svg").read_text()
