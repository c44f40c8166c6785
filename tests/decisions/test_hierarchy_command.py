import csv
import io
import json
from itertools import groupby

import numpy as np
import pytest

import pcmgraph as pg
from tests.helpers.studies import CASES, LEADER, even, text_of
from tests.helpers.workbooks import workbook

SHARED = {
    "goal": even("cost", "weight"),
    "cost": even("price", "fuel"),
    "weight": pg.PCM.from_pairs([("x", "y", 3)]),
    "price": pg.PCM.from_pairs([("fuel", "tax", 3)]),
    "fuel": pg.PCM.from_pairs([("y", "x", 4)]),
    "tax": even("x", "y"),
}


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["name"])
def test_published_hierarchies_from_a_workbook(cli, case):
    sheets = {
        name: [[None, *node["labels"]]]
        + [[label, *row] for label, row in zip(node["labels"], node["matrix"], strict=True)]
        for name, node in case["nodes"].items()
    }
    out = cli("hierarchy", "-", "--method", "eigenvector", "--csv", stdin=workbook(**sheets)).out
    found = {row["alternative"]: float(row["weight"]) for row in csv.DictReader(io.StringIO(out))}
    assert found == pytest.approx(case["published"], abs=1e-3)


def test_json_and_the_picture(cli, tmp_path):
    flags = "--synthesis", "ideal", "--json", "--plot", tmp_path / "a.svg"
    found = json.loads(cli("hierarchy", "-", *flags, stdin=text_of(LEADER)).out)
    expected = pg.hierarchy(LEADER, synthesis="ideal")
    assert found["weights"] == pytest.approx(expected.weights)
    picture = (tmp_path / "a.svg").read_text()
    assert "Contributions of the criteria" in picture
    assert f"local weight of {expected.most_sensitive.criterion}" in picture


def test_sensitivity(cli):
    def run(*flags):
        return cli("hierarchy", "-", *flags, stdin=text_of(SHARED))

    expected = pg.hierarchy(SHARED).sensitivity("fuel", "cost")
    assert run("--sensitivity", "fuel", "--parent", "cost").out == f"{expected!r}\n"
    header, row = csv.reader(io.StringIO(run("--sensitivity", "weight", "--csv").out))
    assert header == ["at", "rises", "falls"]
    assert (float(row[0]), *row[1:]) == (pytest.approx(21 / 41), "x", "y")
    assert "'cost', 'price'. Choose one with --parent NAME" in run("--sensitivity", "fuel").err
    assert "nearest match is 'fuel'" in run("--sensitivity", "fule").err
    assert run("--parent", "cost").status == 2


def test_a_criterion_called_weight_keeps_its_column(cli):
    out = cli("hierarchy", "-", "--csv", stdin=text_of(SHARED)).out
    assert out.startswith("alternative,(weight),fuel,tax,weight\n")


def test_each_matrix_is_printed_under_its_own_header(cli):
    flags = "--table", "matrices", "--method", "eigenvector"
    rows = list(csv.reader(io.StringIO(cli("hierarchy", "-", *flags, stdin=text_of(LEADER)).out)))
    assert len({len(row) for row in rows}) == 1
    blocks = [list(block) for is_filled, block in groupby(rows, key=any) if is_filled]
    assert {header[0] for header, *_ in blocks} == set(LEADER)
    for header, *body in blocks:
        pcm = LEADER[header[0]]
        assert [cell for cell in header[1:] if cell] == [
            *pcm.labels,
            "weight",
            "lambda_max",
            "ci",
            "ri",
            "cr",
        ]
        cells = np.array([row[1 : len(pcm) + 2] for row in body], float)
        assert cells[:, :-1] == pytest.approx(pcm.to_numpy())
        lambda_max = float(body[0][len(pcm) + 2])
        assert cells[:, :-1] @ cells[:, -1] == pytest.approx(lambda_max * cells[:, -1])


def test_notes_reach_the_reader_of_a_csv(cli):
    _, out, err = cli("hierarchy", "--example", "saaty_drinks", "--csv")
    assert "taken for alternatives" in err
    assert "taken" not in out


def test_the_advice_on_criteria_alone_can_be_followed(cli):
    file = text_of({"goal": even("a", "b"), "a": even("p", "q")})
    assert "with --no-alternatives." in cli("hierarchy", "-", stdin=file).err
    out = cli("hierarchy", "-", "--no-alternatives", "--csv", stdin=file).out
    assert out.split() == ["criterion,weight", "p,0.25", "q,0.25", "b,0.5"]
