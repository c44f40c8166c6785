"""Files of the Best-Worst Method."""

import io
import json

import pandas as pd
import pytest

import pcmgraph as pg
from tests.helpers.workbooks import workbook

# Consistent answers, so that the weights are as 4 : 2 : 1 for Ann, and 1 : 6 : 2 for Bob.
ANN, BOB = pytest.approx([4 / 7, 2 / 7, 1 / 7]), pytest.approx([1 / 9, 6 / 9, 2 / 9])
COLUMNS = "criterion,best_to_others,others_to_worst\ncost,1,4\nsize,2,2\nview,4,1\n"
ROWS = "who,vector,cost,size,view\nAnn,BO,1,2,4\nAnn,OW,4,2,1\nBob,OW,1,6,2\nBob,BO,6,1,3\n"
LONG = """expert,criterion,BO,OW
Ann,cost,1,4
Bob,view,3,2
Ann,size,2,2
Bob,size,1,6
Ann,view,4,1
Bob,cost,6,1
"""
SOLVER = """Criteria Number = 3,Criterion 1,Criterion 2,Criterion 3
Names of Criteria,cost,size,view

Select the Best,cost

Select the Worst,view

Best to Others,cost,size,view
cost,1,2,4

Others to the Worst,view
cost,4
size,2
view,1

Weights,cost,size,view
,0.571,0.286,0.143
"""
BEST_TO, TO_WORST = "Best to cost,Best to size,Best to view", "cost to Worst,size to Worst"
WIDE = f"""Expert,Best,Worst,{BEST_TO},{TO_WORST},View to Worst
Ann,cost,view,1,2,4,4,2,1
Bob,Size,cost,6,1,3,1,6,2
"""


@pytest.fixture
def run(cli):
    def run(text, *flags):
        content = text if isinstance(text, bytes) else text.encode()
        status, out, err = cli("best-worst", "-", "--json", *flags, stdin=content)
        return json.loads(out) if status == 0 else err

    return run


def test_the_command_weighs_each_person(run):
    assert [one["weights"] for one in run(ROWS)["results"]] == [ANN, BOB]


def test_sheets(run):
    ann = [line.split(",") for line in COLUMNS.split()]
    bob = [ann[0], ["view", 3, 2], ["size", 1, 6], ["cost", 6, 1]]
    assert [one["weights"] for one in run(workbook(Ann=ann, Bob=bob))["results"]] == [ANN, BOB]
    book = workbook(main=ann, cost=[ann[0], ["rent", 1, 2], ["bills", 2, 1]])
    assert "choose one: --sheet main or --sheet cost." in run(book)
    assert run(book, "--sheet", "main")["weights"] == ANN


@pytest.mark.parametrize("command", ["solve", "panel", "hierarchy"])
@pytest.mark.parametrize("text", [COLUMNS, ROWS, LONG, SOLVER, WIDE])
def test_other_commands_point_here(cli, command, text):
    assert "Use pcmgraph best-worst." in cli(command, "-", stdin=text.encode()).err


@pytest.mark.parametrize("text", [ROWS, LONG, WIDE])
def test_frames(text):
    group = pg.best_worst_panel(pd.read_csv(io.StringIO(text)), labels=["cost", "size", "view"])
    assert [one.weights for one in group.results.values()] == [ANN, BOB]


def test_the_best_that_a_file_names_breaks_a_tie():
    text = "Best to Others,a,b,c,d\n{},1,1,2,8\nOthers to Worst,d\na,8\nb,8\nc,2\nd,1\n"
    for best in "ab":
        (result,) = pg.best_worst_panel(io.StringIO(text.format(best))).results.values()
        assert result.best == best


def solver_sheet(text):
    """As Rezaei lays it out: from column B, with a table of thresholds beside it."""
    return [["", *line.split(","), *[""] * 6, k, 0.1667] for k, line in enumerate(text.split("\n"))]


def test_a_solver_workbook(run):
    other = "Best to Others,x,y\nx,1,2\n\nOthers to the Worst,y\nx,2\ny,1"
    empty = "Best to Others,Criterion 1,Criterion 2\n0\n\nOthers to the Worst,0\nCriterion 1"
    sheets = {"Example": other, "C=2": empty, "C=3": SOLVER}
    book = workbook(**{name: solver_sheet(text) for name, text in sheets.items()})
    assert "--sheet Example or --sheet C=3. For the weights" in run(book)
    assert run(book, "--sheet", "C=3", "--model", "linear")["weights"] == ANN
    notes = [pg.best_worst_panel(io.StringIO(SOLVER), m).notes for m in ("nonlinear", "linear")]
    assert 'model="linear"' in notes[0][0]
    assert notes[1] == ()


def test_several_solver_blocks_on_one_sheet(run):
    assert [one["weights"] for one in run(f"{SOLVER}\n{SOLVER}")["results"]] == [ANN, ANN]
    text = f"{SOLVER}\n{SOLVER.replace('size', 'age')}"
    assert "--cells A8:D14 or --cells A26:D32" in run(text)
    assert run(text, "--cells", "A26:D32")["labels"] == ["cost", "age", "view"]
