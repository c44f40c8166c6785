"""Files that hold a whole hierarchy."""

import io
import json

import pandas as pd
import pytest

import pcmgraph as pg

# Cost is 3/4 and size 1/4. So x gets 3/4 * 4/5 + 1/4 * 1/3.
WEIGHTS = pytest.approx([41 / 60, 19 / 60])
COST = "cost\n,x,y\nx,1,4\ny,1/4,1\n"
SIZE = "size\n,x,y\nx,1,1/2\ny,2,1\n"
GOAL = "flat\n,cost,size\ncost,1,3\nsize,1/3,1\n"
GIVEN = "flat\n,given weight\ncost,75\nsize,25\n"
VALUES = "flat,cost (less is better),Notes,size: more is better\nx,100,old,40\ny,400,new,80\n"
PYAHP = {
    "name": "flat",
    "method": "eigenvalue",
    "criteria": ["cost", "size"],
    "subCriteria": {"cost": ["rent", "bills"]},
    "alternatives": ["x", "y"],
    "preferenceMatrices": {
        "criteria": [[1, 3], [[1, 3], 1]],
        "subCriteria:cost": [[1, 9], [0.11, 1]],
        "alternatives:rent": [[1, 4], [[1, 4], 1]],
        "alternatives:bills": [[1, [8, 2]], [0.25, 1]],
        "alternatives:size": [[1, [1, 2]], [2, 1]],
    },
}
BY_NAME = {
    "flat": {"pairs": [["cost", "size", 3]]},
    "cost": [["", "less is better"], ["x", 1], ["y", 4]],
    "size": {"labels": ["x", "y"], "matrix": [[1, 0.5], [2, 1]]},
}
FILES = {
    "titled": f"{GOAL}\n{COST}\n{SIZE}",
    "given weights": f"{COST}\n{GIVEN}\n{SIZE}",
    "values": f"{GOAL}\n{VALUES}",
    "numbers alone": f"{GIVEN}\n{VALUES}",
    "pyahp": json.dumps(PYAHP),
    "json": json.dumps(BY_NAME),
    "survey": "id,cost vs size,x vs y wrt cost,x vs y wrt size\np,9,2,\nq,1,8,1/2\n",
    "list": "parent,a,b,ratio\nflat,cost,size,3\ncost,x,y,4\nsize,y,x,2\n",
}


def read_all(text, **options):
    return pg.read_all(io.StringIO(text), **options)


@pytest.mark.parametrize("text", FILES.values(), ids=FILES)
def test_each_kind_of_file(text, cli):
    assert pg.hierarchy(read_all(text)).weights == WEIGHTS
    status, out, _ = cli("hierarchy", "-", "--json", stdin=text.encode())
    assert (status, json.loads(out)["weights"]) == (0, WEIGHTS)


def write_book(path, sheets):
    with pd.ExcelWriter(path) as book:
        for name, text in sheets.items():
            rows = [line.split(",") for line in text.splitlines()]
            pd.DataFrame(rows).to_excel(book, sheet_name=name, header=False, index=False)
    return path


def test_values_on_sheets(tmp_path):
    sheets = {"flat": GOAL.removeprefix("flat\n"), "data": ",cost (lower is better)\nx,1\ny,4"}
    sheets["size"] = ",more is better\nx,1\ny,2"
    nodes = pg.read_all(write_book(tmp_path / "flat.xlsx", sheets))
    assert list(nodes) == ["flat", "data: cost", "size"]
    assert pg.hierarchy(nodes).weights == WEIGHTS


def test_a_survey_beside_its_workings(tmp_path, cli):
    sheets = {"answers": FILES["survey"] + "r,no,,\n", "workings": "1,3\n1/3,1"}
    path = write_book(tmp_path / "flat.xlsx", sheets)
    h = pg.hierarchy(pg.read_all(path, errors="keep"))
    assert h.weights == WEIGHTS
    assert "Left out 'workings'" in " ".join(h.notes)
    assert "Left out 'r: goal': The entry at row 4, column 2" in " ".join(h.notes)
    assert cli("hierarchy", path).out == f"{h!r}\n"
    assert "not the matrices 'workings'" in cli("panel", path).err


def test_a_node_that_is_not_valid_is_never_left_out(cli):
    text = FILES["titled"].replace("y,2,1", "y,5,1")
    assert "Under 'size': The entry at row 13" in cli("hierarchy", "-", stdin=text.encode()).err
