import csv
import io
import json
import os
import re
import subprocess
import sys

import igraph as ig
import pytest

import pcmgraph as pg
from pcmgraph._support.messages import Message, Option, Wording
from pcmgraph.cli.output import tell

CSV = ",A,B,C,D\nA,1,3,2/7,1.1\nB,1/3,1,1/7,0.9\nC,3.5,7,1,5\nD,10/11,10/9,0.2,1\n"


@pytest.fixture
def file(tmp_path):
    path = tmp_path / "matrix.csv"
    path.write_text(CSV)
    return path


def test_solve_explains_itself_in_words(cli, file):
    status, out, err = cli("solve", file)
    assert (status, err) == (0, "")
    assert "Worst error: 0.5." in out
    assert "not unique" in out
    assert "A is 3 times B; the weights say 2.5" in out
    assert "C is 7 times B; the weights say 7.5" in out


@pytest.mark.parametrize("method", ["auto", "cycle-cancelling", "bisection"])
def test_json_from_standard_input(cli, method):
    result = json.loads(cli("solve", "-", "--json", "--method", method, stdin=CSV.encode()).out)
    assert (result["labels"], result["dimension"]) == (list("ABCD"), 1)
    assert result["v"] == pytest.approx([1, 0.4, 3, 0.63468165829])
    assert [level["z"] for level in result["levels"]] == pytest.approx([0.5, 0.475593034614])


def test_consistent_input_has_no_judgements_to_blame(cli):
    assert "consistent" in cli("solve", "-", stdin=b"1,2\n1/2,1\n").out


def test_notes_stay_out_of_the_json(cli):
    _, out, err = cli("solve", "-", "--json", stdin=b"1,3\n0.33,1\n")
    assert json.loads(out)["weights"] == pytest.approx([0.75, 0.25])
    assert "0.33 was read as the reciprocal of 3" in err


@pytest.mark.parametrize(
    "argv", [[], ["solve"], ["solve", "absent.csv"], ["solve", "--example", "x"]]
)
def test_bad_arguments_exit_with_2(cli, argv):
    status, out, err = cli(*argv)
    assert (status, out) == (2, "")
    assert "error:" in err


@pytest.mark.slow
def test_python_dash_m_runs_without_the_heavy_imports():
    argv = [sys.executable, "-X", "importtime", "-m", "pcmgraph", "solve", "--example", "paper_4x4"]
    run = subprocess.run(argv, capture_output=True, text=True, check=True)
    assert "Worst error: 0.5." in run.stdout
    imported = {line.rpartition("|")[2].strip() for line in run.stderr.splitlines()}
    assert "igraph" in imported
    assert not imported & {"sympy", "numba", "scipy", "pandas"}


@pytest.mark.slow
def test_a_closed_pipe_is_no_traceback():
    argv = [sys.executable, "-m", "pcmgraph", "solve", "--example", "paper_4x4"]
    with subprocess.Popen(argv, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        process.stdout.close()
        assert process.stderr.read() == b""


def test_version(cli):
    assert cli("--version").out == f"pcmgraph {pg.__version__}\n"


TWO = b"Ann\n1,3\n1/3,1\n\nBob\n1,4\n0.25,1\n"


def test_several_matrices_are_solved_in_turn(cli):
    results = json.loads(cli("solve", "-", "--json", stdin=TWO).out)
    assert [(one["name"], round(one["weights"][0], 9)) for one in results] == [
        ("Ann", 0.75),
        ("Bob", 0.8),
    ]
    assert "== Bob ==" in cli("solve", "-", stdin=TWO).out
    assert cli("solve", "-", "--csv", stdin=TWO).out.startswith("matrix,item,weight\nAnn,1,0.7")
    chosen = json.loads(cli("solve", "-", "--json", "--matrix", "Bob", stdin=TWO).out)
    assert chosen["weights"] == pytest.approx([0.8, 0.2])


def test_a_command_for_one_matrix_asks_which(cli, tmp_path):
    status, _, err = cli("graph", "-", "-o", tmp_path / "a.dot", stdin=TWO)
    assert status == 2
    assert "--matrix NAME" in err


def test_the_largest_component(cli):
    pairs = b"a,b,2\nx,y,2\ny,z,2\n"
    assert "--component largest" in cli("solve", "-", stdin=pairs).err
    _, out, err = cli("solve", "-", "--json", "--component", "largest", stdin=pairs)
    assert json.loads(out)["labels"] == ["x", "y", "z"]
    assert "left out 2 items of 5" in err


def test_smoothing(cli):
    out = cli("solve", "-", "--json", "--smoothing", "1/2", stdin=b"a,b,1,0\n").out
    assert json.loads(out)["weights"] == pytest.approx([0.75, 0.25])


def test_a_label_stays_text_in_csv(cli):
    out = cli("solve", "-", "--csv", stdin=b'=SUM(A1),"@a,b",1\n').out
    assert out == "item,weight\n'=SUM(A1),0.5\n\"'@a,b\",0.5\n"


@pytest.mark.parametrize("ratio", [b"2", b"-2"])
@pytest.mark.parametrize("form", [[], ["--csv"], ["--json"]])
def test_control_characters_stay_off_the_terminal(cli, ratio, form):
    _, out, err = cli("solve", "-", *form, stdin=b"\x1b[2Ja,b," + ratio)
    assert "[2Ja" in out + err
    assert "\x1b" not in out + err


def test_priorities_ranks_by_the_method(cli):
    rows = b"a,b,1/4\nb,c,2\nc,a,1\n"  # the rows' products are 1/4, 8 and 1/2
    means = {"a": 0.25 ** (1 / 3), "b": 2, "c": 0.5 ** (1 / 3)}
    expected = {item: mean / sum(means.values()) for item, mean in means.items()}

    def run(*flags):
        return cli("priorities", "-", "--method", "geometric-mean", *flags, stdin=rows).out

    assert json.loads(run("--json")) == {
        "method": "geometric-mean",
        "labels": ["a", "b", "c"],
        "weights": pytest.approx(list(expected.values())),
        "ranks": [3, 1, 2],
    }
    top = json.loads(run("--json", "--top", "2"))
    assert (top["labels"], top["ranks"]) == (["b", "c"], [1, 2])
    assert top["weights"] == pytest.approx([expected["b"], expected["c"]])
    assert run("--csv", "--top", "1").startswith(f"item,weight\nb,{expected['b']:.20}"[:24])
    assert [line.split()[1] for line in run("--top", "9").splitlines()] == ["item", "b", "c", "a"]


def test_priorities_ranks_weights_too_small_for_a_float(cli):
    chain = "".join(f"i{k},i{k + 1},1e9\n" for k in range(50)).encode()
    assert json.loads(cli("priorities", "-", "--json", stdin=chain).out)["ranks"] == [*range(1, 52)]


def test_priorities_says_when_top_cuts_a_tie(cli):
    out = cli("priorities", "-", "--top", "2", stdin=b"a,b,3\nb,c,1\nd,a,1/3\ne,a,1/9\n").out
    assert out.endswith("... and 3 more items, 2 of them also at rank 2\n")


@pytest.mark.parametrize(
    ("argv", "advice"),
    [
        (["solve", "--method", "eigenvector"], "pcmgraph priorities FILE --method eigenvector"),
        (["solve", "--method", "other"], "invalid choice"),
        (["priorities", "--top", "0"], "from 1 up"),
        (["priorities", "--top", "-1"], "from 1 up"),
        (["priorities", "--method", "column-mean"], "Use --method geometric-mean"),
    ],
)
def test_a_wrong_method_or_count_gets_advice(cli, argv, advice):
    status, out, err = cli(*argv, "--example", "saaty_house_incomplete")
    assert (status, out) == (2, "")
    assert advice in err


@pytest.mark.parametrize(
    ("advice", "python", "shell"),
    [
        (Option("layout", "wins"), 'layout="wins"', "--layout wins"),
        (Option("max_cr", 0.1), "max_cr=0.1", "--max-cr 0.1"),
        (Option("delimiter", ";"), 'delimiter=";"', "--delimiter ';'"),
        (
            Option("columns", {"a": "my side", "b": 2, "count": None}),
            'columns={"a": "my side", "b": 2, "count": None}',
            "--columns 'a=my side,b=2,count='",
        ),
        (Wording("pcmgraph.solve", "pcmgraph solve"), "pcmgraph.solve", "pcmgraph solve"),
    ],
)
def test_advice_is_worded_for_python_and_for_the_shell(capsys, advice, python, shell):
    note = "File: " + Message("choose ", advice) + "."
    tell("note", note)
    assert note == f"File: choose {python}."
    assert capsys.readouterr().err == f"note: File: choose {shell}.\n"


@pytest.mark.parametrize("label", ["my best=x", "layout=wins", "a (on the command line: b)"])
def test_an_error_quotes_a_label_as_it_is(cli, label):
    assert label in cli("solve", "-", stdin=f"a,b,ratio\n{label},q,2\nr,s,3\n".encode()).err


@pytest.mark.parametrize("label", ["x;=1+1", "x; @A1", 'x;"=1', "x;-1;+2"])
@pytest.mark.parametrize("separator", ",;")
def test_no_cell_is_a_formula_whichever_mark_separates(cli, label, separator):
    file = io.StringIO()
    csv.writer(file).writerows([["a", "b", "ratio"], [label, "y", 2]])
    out = cli("solve", "-", "--csv", stdin=file.getvalue().encode()).out
    cells = [cell for row in csv.reader(io.StringIO(out), delimiter=separator) for cell in row]
    assert not any(cell.strip().startswith(tuple("=+-@")) for cell in cells)
    assert "x;" in out


def in_a_shell(redirections, *argv):
    """Run a command on a matrix that gets a note, with its streams buffered as usual."""
    command = ["sh", "-c", f'"$@" {redirections}', "sh", sys.executable, "-m", "pcmgraph", *argv]
    environment = {key: value for key, value in os.environ.items() if key != "PYTHONUNBUFFERED"}
    text = "1,3\n0.33,1\n"
    return subprocess.run(command, input=text, capture_output=True, text=True, env=environment)


on_linux = pytest.mark.skipif(sys.platform != "linux", reason="needs /dev/full")


@pytest.mark.slow
@on_linux
@pytest.mark.parametrize(
    ("redirections", "argv"),
    [
        (">/dev/full", ["solve", "-"]),
        (">/dev/full", ["--help"]),
        (">&-", ["solve", "-", "--csv"]),
        ("<&-", ["solve", "-"]),
    ],
)
def test_a_full_or_closed_stream_is_an_error_like_any_other(redirections, argv):
    done = in_a_shell(redirections, *argv)
    assert done.returncode == 2
    assert done.stderr.splitlines()[-1].startswith("pcmgraph: error: Cannot")


@pytest.mark.slow
@on_linux
@pytest.mark.parametrize("redirections", ["2>/dev/full", "2>&-"])
def test_notes_that_cannot_be_printed_leave_the_result_alone(redirections):
    done = in_a_shell(redirections, "solve", "-", "--csv")
    assert done.returncode == 0
    assert [line.split(",")[0] for line in done.stdout.splitlines()] == ["item", "1", "2"]


def test_reading_flags_beside_an_example_get_a_note(cli):
    status, _, err = cli("solve", "--example", "paper_4x4", "--layout", "wins", "--smoothing", "1")
    assert status == 0
    assert "Ignored --layout, --smoothing" in err


def test_many_matrices_show_progress_on_a_terminal_only(cli, monkeypatch):
    monkeypatch.setattr("pcmgraph._support.progress._QUIET_SECONDS", 0)
    assert cli("solve", "-", stdin=TWO).err == ""
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    assert "1 of 2 matrices" in cli("solve", "-", stdin=TWO).err


@pytest.mark.parametrize(
    "argv", [("verify", "--latex"), ("solve", "--csv"), ("priorities", "--csv")], ids=" ".join
)
def test_a_document_is_utf_8_on_any_pipe(cli, monkeypatch, argv):
    pipe = io.TextIOWrapper(io.BytesIO(), encoding="cp1252")
    monkeypatch.setattr(sys, "stdout", pipe)
    assert cli(*argv, "-", stdin="é,Łódź,2\nŁódź,c,2\nc,é,2\n".encode()).status == 0
    assert "Łódź".encode() in pipe.buffer.getvalue()


@pytest.mark.parametrize(
    "flags",
    [
        ["--columns", "a=red,b=blue, dark,winner=took"],
        ["--columns", "a=1, b=2", "--columns", "winner=took,count="],
    ],
)
def test_columns(cli, flags):
    rows = b'red,"blue, dark",took,n\nx,y,y,1\n'
    result = json.loads(cli("solve", "-", "--json", *flags, stdin=rows).out)
    assert (result["labels"], result["weights"]) == (["x", "y"], pytest.approx([1 / 3, 2 / 3]))


@pytest.mark.parametrize(
    ("flag", "message"),
    [("red", "names no role"), ("a=1,a=2", "twice"), ("who=1", "--columns who is not known")],
)
def test_wrong_columns(cli, flag, message):
    status, _, err = cli("solve", "-", "--columns", flag, stdin=b"red,blue\nx,y\n")
    assert status == 2
    assert message in err


def test_advice_on_columns_can_be_typed_back(cli):
    gml = b"graph [ directed 1 node [ id 0 ] node [ id 1 ] edge [ source 0 target 1 weight 3 ] ]"
    advice = re.findall(r"(--columns) (\S+)", cli("solve", "-", stdin=gml).err)
    results = [json.loads(cli("solve", "-", "--json", *flag, stdin=gml).out) for flag in advice]
    assert [1 / result["v"][1] for result in results] == pytest.approx([3, 4, 2])


def test_the_fit_is_saved_as_a_graph(cli, tmp_path):
    path = tmp_path / "fit.graphml"
    assert cli("graph", "-", "--kind", "fit", "-o", path, stdin=b"a,b,3\n").status == 0
    assert ig.Graph.Read_GraphML(str(path)).vs["weight"] == pytest.approx([0.75, 0.25])


@pytest.mark.parametrize(
    ("command", "flag", "name"),
    [("graph", "-o", "in.graphml"), ("plot", "-o", "in.svg"), ("panel", "--plot", "in.svg")],
)
@pytest.mark.parametrize("link", [None, "symlink_to", "hardlink_to"])
def test_an_output_that_is_the_input_is_refused(cli, tmp_path, command, flag, name, link):
    source = output = tmp_path / name
    source.write_text("1,2\n1/2,1\n")
    if link:
        output = tmp_path / f"other-{name}"
        getattr(output, link)(source)
    status, _, err = cli(command, source, flag, output)
    assert (status, source.read_text()) == (2, "1,2\n1/2,1\n")
    assert "is the file that is read" in err


@pytest.mark.slow
def test_an_output_that_is_standard_input_is_refused(tmp_path):
    path = tmp_path / "in.graphml"
    pg.write(pg.examples.paper_4x4, path)
    with path.open() as stdin:
        argv = [sys.executable, "-m", "pcmgraph", "graph", "-", "--kind", "tight", "-o", path]
        assert subprocess.run(argv, stdin=stdin, capture_output=True).returncode == 2
    assert pg.read(path) == pg.examples.paper_4x4
