import json
import subprocess
import sys

import pytest

import pcmgraph as pg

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


def test_python_dash_m_runs_without_the_heavy_imports():
    argv = [sys.executable, "-X", "importtime", "-m", "pcmgraph", "solve", "--example", "paper_4x4"]
    run = subprocess.run(argv, capture_output=True, text=True, check=True)
    assert "Worst error: 0.5." in run.stdout
    imported = {line.rpartition("|")[2].strip() for line in run.stderr.splitlines()}
    assert "igraph" in imported
    assert not imported & {"sympy", "numba", "scipy", "pandas"}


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
